"""Ready-made quote updates."""

from bench.orders import MIDDLE
from bench.rig import Link, symbols
from exchange.model.prices import PENNY

MOVING_SERIES = 50
PER_UPDATE = 20


def updates(link: Link, names: list[str], offset: int) -> bytes:
    """A bid and an offer for each series, in full updates."""
    quotes = [
        {
            "Symbol": name,
            "QuoteSymbol": name,
            "Side": side,
            "OpenClose": "O",
            "OrderQty": 10,
            "Price": price,
        }
        for name in names
        for side, price in (("1", MIDDLE - offset * PENNY), ("2", MIDDLE + offset * PENNY))
    ]
    header = {"QuoteUpdateID": "q", "Capacity": "M", "PostingInstruction": "P"}
    return b"".join(
        link.frame("Quote Update", Quotes=quotes[at : at + PER_UPDATE], **header)
        for at in range(0, len(quotes), PER_UPDATE)
    )


def move(link: Link, count: int) -> float:
    """The seconds that `count` quotes take. Each must change its price, so all must rest first."""
    names = symbols(MOVING_SERIES)
    there_and_back = updates(link, names, 2) + updates(link, names, 1)
    seconds, answers = link.stream(there_and_back * (count // (4 * MOVING_SERIES)))
    outbound = link.dialect.outbound
    acks = [outbound.decode(*each)[1] for each in outbound.split(answers)]
    if sum(q["QuoteResult"] == "L" for ack in acks for q in ack.get("Quotes", ())) != count:
        raise SystemExit("not every quote moved")
    return seconds
