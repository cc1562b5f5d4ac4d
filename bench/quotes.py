"""Quotes a second, among few or many resting quotes."""

from contextlib import ExitStack
from itertools import islice, permutations, product
from statistics import median

from bench.orders import MIDDLE
from bench.rig import Link, exchange, symbols
from exchange.prices import PENNY
from gateways.boe.dialects import V2, Dialect

MOVING_SERIES = 50
PER_UPDATE = 20
BURSTS = 15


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


def _strategies(link: Link, names: list[str], count: int) -> bytes:
    prefix = "Leg" if link.dialect is V2 else ""
    pairs = product(((1, 1), (1, 2), (2, 1), (1, 3), (3, 1)), permutations(names, 2))
    return b"".join(
        link.frame(
            "New Complex Instrument",
            ClOrdID="s",
            Legs=[
                {f"{prefix}Symbol": name, f"{prefix}RatioQty": ratio, f"{prefix}Side": side}
                for name, ratio, side in zip(legs, ratios, "12", strict=True)
            ],
        )
        for ratios, legs in islice(pairs, count)
    )


def throughputs(dialect: Dialect, count: int, markets: list[tuple[int, int]]) -> list[float]:
    """Each quote changes its price. A market is its other resting quotes and its idle strategies.

    The markets take turns in short bursts, so that the machine's noise falls on all alike.
    """
    moving, rounds = symbols(MOVING_SERIES), count // (4 * MOVING_SERIES)
    with ExitStack() as stack:
        links = []
        for resting, strategies in markets:
            names = symbols(MOVING_SERIES + resting // 2)
            link = stack.enter_context(exchange(dialect, len(names), "bulk"))
            setup = _updates(link, names, 1) + _strategies(link, moving, strategies)
            if link.count(link.stream(setup)[1], "New Complex Instrument Accepted") != strategies:
                raise SystemExit("the strategies were not accepted")
            links.append(link)
            for each in links:
                each.beat()
        burst = (_updates(link, moving, 2) + _updates(link, moving, 1)) * rounds
        runs = [[link.stream(burst) for link in links] for _ in range(BURSTS)]
    for _, answers in runs[-1]:
        acks = [dialect.outbound.decode(*frame)[1] for frame in dialect.outbound.split(answers)]
        if sum(q["QuoteResult"] == "L" for ack in acks for q in ack.get("Quotes", ())) != count:
            raise SystemExit("not every quote moved")
    return [count / median(seconds for seconds, _ in own) for own in zip(*runs, strict=True)]
