"""The order mix, and how fast an exchange takes it."""

import itertools
from collections.abc import Iterable, Iterator
from random import Random
from typing import NamedTuple

from bench.rig import Link, symbols
from exchange.model.prices import PENNY

SERIES = 100
RESTING = 2000
MIDDLE = 500 * PENNY
BURST = 20_000


class Add(NamedTuple):
    name: str
    symbol: str
    side: int
    size: int
    price: int
    capacity: str = "F"
    crosses: bool = False
    account: str = ""


Request = Add | str  # or the name of an order to cancel


def mix(series: int = SERIES, resting: int = RESTING, seed: int = 1) -> Iterator[Request]:
    """Near-even adds and cancels around a fixed price. A tenth of the adds are IOCs that cross."""
    rng, names = Random(seed), symbols(series)
    live: list[str] = []
    for name in map(str, itertools.count()):
        symbol, side = rng.choice(names), rng.choice((1, -1))
        if len(live) > resting:
            at = rng.randrange(resting)
            live[at], live[-1] = live[-1], live[at]
            yield live.pop()
        elif rng.random() < 0.1:
            yield Add(name, symbol, side, rng.randint(1, 10), MIDDLE + side * 5 * PENNY, "C", True)
        else:
            price, size = MIDDLE - side * rng.randint(1, 5) * PENNY, rng.randint(20, 100)
            yield Add(name, symbol, side, size, price, rng.choice("FFMC"))
            live.append(name)


def with_own_accounts(requests: Iterable[Request]) -> Iterator[Request]:
    """No two orders have the same Account, as in a broker's flow."""
    for each in requests:
        yield each._replace(account=f"ACCOUNT{each.name}") if isinstance(each, Add) else each


def far_from_the_market(count: int, series: int) -> Iterator[Add]:
    """Orders that the mix never reaches, on fifty prices a side."""
    rng, names = Random(2), symbols(series)
    for number in range(count):
        side = rng.choice((1, -1))
        price = MIDDLE - side * rng.randint(10, 59) * PENNY
        yield Add(f"far{number}", rng.choice(names), side, rng.randint(20, 100), price)


def frame(link: Link, request: Request) -> bytes:
    if isinstance(request, str):
        return link.frame("Cancel Order", OrigClOrdID=request)
    return link.frame(
        "New Order",
        **{"Account": request.account} if request.account else {},
        ClOrdID=request.name,
        Symbol=request.symbol,
        Side="1" if request.side > 0 else "2",
        OrderQty=request.size,
        Price=request.price,
        Capacity=request.capacity,
        TimeInForce="3" if request.crosses else "0",
        OpenClose="O",
        RoutingInst="B",
    )


def send(link: Link, requests: Iterable[Request], count: int) -> float:
    """The seconds that the next `count` take. Every add must be acknowledged."""
    seconds, requests = 0.0, iter(requests)
    for left in range(count, 0, -BURST):
        burst = list(itertools.islice(requests, min(left, BURST)))
        taken, answers = link.stream(b"".join(frame(link, each) for each in burst))
        link.expect(answers, "Order Acknowledgment", sum(isinstance(e, Add) for e in burst))
        seconds += taken
    return seconds
