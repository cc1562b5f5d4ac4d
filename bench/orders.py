"""Orders a second, and the time from an order to its acknowledgment."""

import itertools
import time
from collections.abc import Iterator
from random import Random
from statistics import quantiles

from bench.rig import Link, exchange, symbols
from exchange.prices import PENNY
from gateways.boe.dialects import Dialect

SERIES = 100
MIDDLE = 500 * PENNY
RESTING = 2000


def _order(
    link: Link, name: str, symbol: str, side: int, size: int, price: int, **more: str
) -> bytes:
    order = {"ClOrdID": name, "Symbol": symbol, "Side": "1" if side > 0 else "2", "OrderQty": size}
    return link.frame("New Order", Price=price, OpenClose="O", RoutingInst="B", **order, **more)


def mix(link: Link) -> Iterator[bytes]:
    """Near-even adds and cancels around a fixed price. A tenth of the adds are IOCs that cross."""
    rng, names = Random(1), symbols(SERIES)
    resting: list[str] = []
    for name in map(str, itertools.count()):
        symbol, side = rng.choice(names), rng.choice((1, -1))
        if len(resting) > RESTING:
            yield link.frame("Cancel Order", OrigClOrdID=resting.pop(rng.randrange(RESTING)))
        elif rng.random() < 0.1:
            price, size = MIDDLE + side * 5 * PENNY, rng.randint(1, 10)
            yield _order(link, name, symbol, side, size, price, Capacity="C", TimeInForce="3")
        else:
            price, size = MIDDLE - side * rng.randint(1, 5) * PENNY, rng.randint(20, 100)
            yield _order(link, name, symbol, side, size, price, Capacity=rng.choice("FFMC"))
            resting.append(name)


def send(link: Link, frames: Iterator[bytes], count: int) -> float:
    """The seconds that the next `count` take."""
    seconds, answers = link.stream(b"".join(itertools.islice(frames, count)))
    if link.count(answers, "Order Rejected") or not link.count(answers, "Order Execution"):
        raise SystemExit("the orders were not accepted and traded as planned")
    return seconds


def throughput(dialect: Dialect, count: int) -> float:
    with exchange(dialect, SERIES, "order") as link:
        return count / send(link, mix(link), count)


def round_trip(dialect: Dialect, count: int) -> tuple[float, float]:
    """The median and the 99th percentile, in microseconds, with one order in flight."""
    with exchange(dialect, SERIES, "order") as link:
        names, times = symbols(SERIES), []
        for number in range(count):
            frame = _order(link, str(number), names[number % SERIES], 1, 10, MIDDLE, Capacity="F")
            started = time.perf_counter_ns()
            link.socket.sendall(frame)
            answer = link.socket.recv(4096)
            times.append((time.perf_counter_ns() - started) / 1000)
            if link.count(answer, "Order Acknowledgment") != 1:
                raise SystemExit("an order was not acknowledged")
    percentiles = quantiles(times, n=100)
    return percentiles[49], percentiles[98]
