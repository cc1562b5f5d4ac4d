"""Orders, quotes and the round trip, each against its yardstick."""

from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice
from statistics import median

from bench import latency, orders, quotes
from bench.rig import Build, exchange, symbols
from bench.yardsticks import Liquibook

ROUNDS = 15


def ratios(build: Build) -> Iterator[str]:
    """Exchange and yardstick take turns, so that the machine's noise falls on both alike."""
    count, requests, book, runs = orders.BURST, orders.mix(), Liquibook(), []
    with ExitStack() as stack:
        link, broker, bulk = (
            stack.enter_context(exchange(build, orders.SERIES)).connect(port)
            for port in ("order", "order", "bulk")
        )
        bulk.stream(quotes.updates(bulk, symbols(quotes.MOVING_SERIES), 1))
        for _ in range(ROUNDS):
            burst = list(islice(requests, count))
            runs.append([book.take(burst), orders.send(link, burst, count)])
            runs[-1].append(quotes.move(bulk, count))
            runs[-1].append(orders.send(broker, orders.with_own_accounts(burst), count))
    yardstick, *rates, varied = (count / median(seconds) for seconds in zip(*runs, strict=True))
    for name, rate in zip(("orders", "quotes"), rates, strict=True):
        yield f"{rate:,.0f} {name} a second: {rate / yardstick:.3f}x liquibook's {yardstick:,.0f}"
    yield f"{varied:,.0f} orders a second with an Account each: {varied / rates[0]:.0%} of that mix"
    ours, echo = latency.round_trips(build)
    yield f"order to acknowledgment {ours:.1f} us: {ours / echo:.1f}x the echo's {echo:.1f} us"
