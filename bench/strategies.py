"""Legging and auctions a second."""

import json
import time
from collections.abc import Iterable, Iterator
from http.client import HTTPConnection
from itertools import islice, product

from bench import orders
from bench.orders import MIDDLE, Add
from bench.rig import Build, Exchange, Link, exchange, symbols
from exchange.model.prices import PENNY
from gateways.boe.dialects import V2

COUNT = 20_000
AT_ONCE = 100
RATIOS = ((1, 1), (1, 2), (2, 1), (1, 3), (3, 1))


def define(
    link: Link,
    pairs: Iterable[tuple[str, ...]],
    count: int,
    ratios: Iterable[tuple[int, int]] = RATIOS,
) -> list[str]:
    """Makes strategies of two legs, and returns their symbols."""
    prefix, accepted = "Leg" if link.dialect is V2 else "", "New Complex Instrument Accepted"
    kinds = product(ratios, pairs)
    frames = [
        link.frame(
            "New Complex Instrument",
            ClOrdID="s",
            Legs=[
                {f"{prefix}Symbol": name, f"{prefix}RatioQty": ratio, f"{prefix}Side": side}
                for name, ratio, side in zip(legs, sizes, "12", strict=True)
            ],
        )
        for sizes, legs in islice(kinds, count)
    ]
    answers, outbound = link.stream(b"".join(frames))[1], link.dialect.outbound
    link.expect(answers, accepted, count)
    code = link.dialect.message(accepted).code
    return [outbound.decode(*e)[1].get("Symbol") for e in outbound.split(answers) if e[0] == code]


def _market(link: Link, names: list[str]) -> None:
    """Five cents either side of the middle, too large to be used up."""
    adds = [
        Add(f"{name}{side}", name, side, 25_000, MIDDLE - side * 5 * PENNY)
        for name in names
        for side in (1, -1)
    ]
    orders.send(link, adds, len(adds))


def _legging(running: Exchange, link: Link) -> float:
    [symbol], legs = define(link, [tuple(symbols(2))], 1), [{"LegPositionEffect": "O"}] * 2
    order = {"ClOrdID": "c", "Side": "1", "OrderQty": 1, "Capacity": "F", "TimeInForce": "3"}
    order |= {"Symbol": symbol, "Price": 10 * PENNY, "RoutingInst": "B"}
    frame = link.frame("New Complex Order", Legs=legs, **order)
    seconds, answers = link.stream(frame * COUNT)
    link.expect(answers, "Order Execution", 5 * COUNT)  # the package, two legs and two contras
    return COUNT / seconds


def _auctions(running: Exchange, link: Link) -> float:
    """One BAM in each series, and then the clock is moved to their end."""
    crosses = b"".join(
        link.frame(
            "New Order Cross",
            CrossID=name,
            CrossType="1",
            CrossPrioritization="1",
            Price=MIDDLE,
            OrderQty=50,
            Symbol=name,
            Groups=[
                {"ClOrdID": role + name, "Side": side, "Capacity": role, "AllocQty": 50}
                for side, role in ("1C", "2F")
            ],
        )
        for name in symbols(AT_ONCE)
    )
    control = HTTPConnection(running.info["control"].removeprefix("http://"))
    answers, started = [], time.perf_counter()
    for _ in range(COUNT // AT_ONCE):
        answers.append(link.stream(crosses)[1])
        control.request("POST", "/v1/clock/advance", json.dumps({"ms": 100}))
        control.getresponse().read()
    answers.append(link.stream(b"")[1])
    seconds = time.perf_counter() - started
    control.close()
    link.expect(b"".join(answers), "Order Execution", 2 * COUNT)
    return COUNT / seconds


def rates(build: Build) -> Iterator[str]:
    for name, measure in (("two-leg orders legged", _legging), ("BAM auctions", _auctions)):
        with exchange(build, AT_ONCE) as running:
            _market(link := running.connect(), symbols(AT_ONCE))
            yield f"{measure(running, link):,.0f} {name} a second"
