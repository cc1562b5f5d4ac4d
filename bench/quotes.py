"""Quotes a second, among few or many resting quotes."""

from bench.orders import MIDDLE
from bench.rig import Link, exchange, symbols
from exchange.prices import PENNY
from gateways.boe.dialects import Dialect

MOVING_SERIES = 50
PER_UPDATE = 20


def _updates(link: Link, names: list[str], offset: int) -> bytes:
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


def throughput(dialect: Dialect, count: int, resting: int) -> float:
    """Each quote changes its price, while `resting` others stand in other series."""
    names = symbols(MOVING_SERIES + resting // 2)
    moving, rounds = names[:MOVING_SERIES], count // (4 * MOVING_SERIES)
    with exchange(dialect, len(names), "bulk") as link:
        link.stream(_updates(link, names, 1))
        seconds, answers = link.stream(
            (_updates(link, moving, 2) + _updates(link, moving, 1)) * rounds
        )
    acks = [dialect.outbound.decode(*frame)[1] for frame in dialect.outbound.split(answers)]
    if sum(q["QuoteResult"] == "L" for ack in acks for q in ack.get("Quotes", ())) != count:
        raise SystemExit("not every quote moved")
    return count / seconds
