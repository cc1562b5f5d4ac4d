"""The inputs that cost the most, each at two sizes, and how long a bystander waits meanwhile."""

import json
import resource
import socket
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from bench.rig import Build, Exchange, Link, served, symbols, write_venue
from bench.strategies import define
from exchange.model.prices import PENNY

Check = Callable[[], None]
Run = Callable[[], Check | None]
"""Sends an input. What it returns checks the answers, once the timing is over."""
Case = Callable[[Exchange, Link, int], Run]
"""Prepares an input of a given size, and returns what sends it."""

SERIES = 400
NAMES = symbols(SERIES)
FIRST, SECOND, APART = NAMES[0], NAMES[1], NAMES[-1]
BUY, SELL = "1", "2"


def _orders(link: Link, count: int, side: str, size: int, cents: int, **more: Any) -> bytes:
    fields = {"Side": side, "OrderQty": size, "Price": cents * PENNY, "Symbol": FIRST}
    fields |= {"Capacity": "F", "OpenClose": "O", "RoutingInst": "B"} | more
    name = "New Complex Order" if "Legs" in more else "New Order"
    if "Legs" in more:
        del fields["OpenClose"]
    stem = f"{fields['Symbol']}{side}{cents}"
    return b"".join(link.frame(name, ClOrdID=f"{stem}-{n}", **fields) for n in range(count))


def _sends(link: Link, data: bytes, report: str, count: int) -> Run:
    return lambda: partial(link.expect, link.stream(data)[1], report, count)


def _call(running: Exchange, method: str, path: str, **body: Any) -> None:
    control = HTTPConnection(running.info["control"].removeprefix("http://"))
    control.request(method, path, json.dumps(body))
    if control.getresponse().status != 200:
        raise SystemExit(f"the run did not go as planned: {path} was refused")
    control.close()


def _quote_away(running: Exchange, size: int) -> None:
    sides = {"bid": "1.00", "bid_size": size, "ask": "1.05", "ask_size": size}
    _call(running, "PUT", f"/v1/away/{FIRST}", venue="CBOE", **sides)


def _legs(link: Link, names: list[str]) -> None:
    for name in names:
        link.stream(_orders(link, 1, BUY, 10, 300, Symbol=name))
        link.stream(_orders(link, 1, SELL, 10, 330, Symbol=name))


def own_orders(running: Exchange, link: Link, count: int) -> Run:
    link.stream(_orders(link, count, SELL, 1, 100, PreventMatch="SF"))
    sweep = _orders(link, 1, BUY, count + 1, 100, PreventMatch="SF")
    return _sends(link, sweep, "Order Cancelled", count)


def deep_price(running: Exchange, link: Link, count: int) -> Run:
    link.stream(_orders(link, 12 * count, SELL, 10, 100))
    takers = _orders(link, count, BUY, 1, 100, TimeInForce="3")
    return _sends(link, takers, "Order Execution", 2 * count)


def shared_leg(running: Exchange, link: Link, count: int) -> Run:
    _legs(link, NAMES[:-1])
    legs = [{"LegPositionEffect": "O"}] * 2
    strategies = define(
        link, [(FIRST, other) for other in NAMES[1:-1]], count, [(1, 2), (2, 1), (3, 1)]
    )
    spread = {"Legs": legs, "RoutingInst": "BL"}
    offers = [_orders(link, 1, SELL, 1, 900, Symbol=each, **spread) for each in strategies]
    link.expect(link.stream(b"".join(offers))[1], "Order Acknowledgment", count)
    return _sends(link, _orders(link, count, BUY, 1, 100), "Order Acknowledgment", count)


def all_or_none(running: Exchange, link: Link, count: int) -> Run:
    _legs(link, NAMES[:2])
    [symbol], legs = define(link, [(FIRST, SECOND)], 1), [{"LegPositionEffect": "O"}] * 2
    bids = _orders(link, count, BUY, 5, -100, Symbol=symbol, Legs=legs, ExecInst="G")
    return _sends(link, bids, "Order Acknowledgment", count)


def adjusted(running: Exchange, link: Link, count: int) -> Run:
    _quote_away(running, 10)
    return _sends(link, _orders(link, count, BUY, 1, 110), "Order Acknowledgment", count)


def stops(running: Exchange, link: Link, count: int) -> Run:
    _quote_away(running, count)
    link.stream(_orders(link, count, BUY, 1, 105, OrdType="4", StopPx=103 * PENNY, RoutingInst="R"))

    def run() -> Check:
        _call(running, "POST", f"/v1/away/{FIRST}/trades", price="1.03", size=1)
        _call(running, "POST", "/v1/clock/advance", ms=100)
        return partial(link.expect, link.stream(b"")[1], "Order Execution", count)

    return run


def advance(running: Exchange, link: Link, count: int) -> Run:
    return lambda: _call(running, "POST", "/v1/clock/advance", ms=28 * 86_400_000)


def _hold_open(running: Exchange, port: str, count: int, data: bytes) -> None:
    for _ in range(count):
        own = running.stack.enter_context(socket.create_connection(running.address(port)))
        with suppress(ConnectionError):
            own.sendall(data)
    time.sleep(0.2)  # so that the bystander comes while they are all open


def wrong_passwords(running: Exchange, link: Link, count: int) -> Run:
    login = link.frame("Login Request", SessionID="LOAD", SessionSubID="0001", Password="WRONG")
    return lambda: _hold_open(running, "order", count, login)


def idle_callers(running: Exchange, link: Link, count: int) -> Run:
    return lambda: _hold_open(running, "control", count, b"")


CASES: list[tuple[str, Case, int]] = [
    ("own one-lots met under Cancel Smallest", own_orders, 4000),
    ("one-lot IOCs, against 12 times as many at one price", deep_price, 1000),
    ("far orders, in a leg of as many strategies", shared_leg, 1000),
    ("far all-or-none bids on Arca", all_or_none, 600),
    ("price-adjusted orders", adjusted, 2500),
    ("routable stops elected together", stops, 2500),
    ("series, with the clock advanced 28 days", advance, 20_000),
    ("refused logins left open", wrong_passwords, 460),
    ("idle control connections, with 1,024 files allowed", idle_callers, 1100),
]


def _bystand(running: Exchange, probe: bytes) -> float:
    """Connects, logs in and sends an order. The end of a day may log it out first."""
    started, answers = time.perf_counter(), b""
    with socket.create_connection(running.address("order")) as own:
        own.sendall(probe)
        while b"bystander" not in answers and b"End of day" not in answers:
            if not (data := own.recv(2**16)):
                raise SystemExit("the bystander was refused")
            answers += data
    return time.perf_counter() - started


def _measure(build: Build, case: Case, count: int) -> tuple[float, float]:
    """The seconds that the input takes, and the bystander's longest wait."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        more = '[[classes]]\nunderlying = "XYA"\nrulebook = "arca"\n' if case is all_or_none else ""
        write_venue(folder, build.dialect, count if case is advance else SERIES, 2, more, "manual")
        running = stack.enter_context(served(build, folder, files=1024))
        link = running.connect()
        run, probe = case(running, link, count), link.login(2)
        order = {"Side": BUY, "OrderQty": 1, "Price": PENNY, "Capacity": "F", "TimeInForce": "3"}
        probe += link.frame("New Order", ClOrdID="bystander", Symbol=APART, **order)

        def timed() -> tuple[Check | None, float]:
            started = time.perf_counter()
            return run(), time.perf_counter() - started

        job, waits = stack.enter_context(ThreadPoolExecutor(1)).submit(timed), [0.0]
        while not job.done():
            waits.append(_bystand(running, probe))
            time.sleep(0.002)
        waits.append(_bystand(running, probe))
        check, seconds = job.result()
        if check is not None:
            check()
        return seconds, max(waits)


def waits(build: Build) -> Iterator[str]:
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(hard, 4096), hard))
    for name, case, count in CASES:
        sizes = (count // 10, count)
        times, longest = zip(*(_measure(build, case, size) for size in sizes), strict=True)
        yield (
            f"{sizes[0]:,} and {sizes[1]:,} {name}: {times[0] * 1000:,.0f} and "
            f"{times[1] * 1000:,.0f} ms; a bystander waited at most {max(longest) * 1000:.0f} ms"
        )
