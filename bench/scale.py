"""Throughput as the series, resting orders, sessions and idle strategies grow."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import islice, permutations
from statistics import median

from bench import orders, quotes, strategies
from bench.rig import Build, Exchange, Link, exchange, symbols

ROUNDS = 15
Burst = Callable[[], float]


def _order_bursts(running: Exchange, series: int, resting: int, sessions: int) -> Burst:
    links = [running.connect(session=number) for number in range(1, sessions + 1)]
    orders.send(links[0], orders.far_from_the_market(resting, series), resting)
    # Twenty orders a series are near the market, so that a crossing order meets as many in each.
    near = 20 * series // sessions
    mixes = [orders.mix(series, near, seed) for seed in range(sessions)]
    for link, own in zip(links, mixes, strict=True):
        orders.send(link, own, 2 * near)

    def burst() -> float:
        share = orders.BURST // sessions
        data = [
            b"".join(orders.frame(link, each) for each in islice(own, share)) + link.mark
            for link, own in zip(links, mixes, strict=True)
        ]
        with ThreadPoolExecutor(1) as sender:
            started = time.perf_counter()
            sender.map(Link.send, links, data)
            answers = [link.read_to_mark() for link in links]
            seconds = time.perf_counter() - started
        for link, own in zip(links, answers, strict=True):
            if link.dialect.message("Order Rejected").code in _codes(link, own):
                raise SystemExit("an order was rejected")
        return seconds

    return burst


def _codes(link: Link, answers: bytes) -> set[int]:
    return {code for code, _ in link.dialect.outbound.split(answers)}


def _quote_bursts(running: Exchange, series: int, idle: int) -> Burst:
    link = running.connect("bulk")
    link.stream(quotes.updates(link, symbols(series), 1))
    strategies.define(link, permutations(symbols(quotes.MOVING_SERIES), 2), idle)
    return lambda: quotes.move(link, orders.BURST)


def _compare(unit: str, bursts: dict[str, Burst]) -> Iterator[str]:
    """The markets take turns, so that the machine's noise falls on all alike."""
    runs = [[burst() for burst in bursts.values()] for _ in range(ROUNDS)]
    rates = [orders.BURST / median(seconds) for seconds in zip(*runs, strict=True)]
    for name, rate in zip(bursts, rates, strict=True):
        yield f"{rate:,.0f} {unit} a second ({rate / rates[0]:.0%}) with {name}"


def growth(build: Build) -> Iterator[str]:
    markets = {
        "100 series, 20,000 resting and 20 sessions": (100, 20_000, 20),
        "ten times the series": (1000, 20_000, 20),
        "ten times the resting orders": (100, 200_000, 20),
        "ten times the sessions": (100, 20_000, 200),
        "ten times all three": (1000, 200_000, 200),
    }
    with ExitStack() as stack:
        bursts = {
            name: _order_bursts(stack.enter_context(exchange(build, each[0], each[2])), *each)
            for name, each in markets.items()
        }
        yield from _compare("orders", bursts)
    quoted = {
        "200 resting": (100, 0),
        "100,000 resting": (50_000, 0),
        "10,000 idle strategies": (100, 10_000),
    }
    with ExitStack() as stack:
        bursts = {
            name: _quote_bursts(stack.enter_context(exchange(build, each[0])), *each)
            for name, each in quoted.items()
        }
        yield from _compare("quotes", bursts)
