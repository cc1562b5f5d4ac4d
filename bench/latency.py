"""The time from an order to its acknowledgment."""

import gc
import os
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from statistics import median, quantiles

from bench import orders
from bench.rig import Build, Link, exchange
from bench.yardsticks import echo

ROUNDS, TRIPS = 10, 2000
RATE, SECONDS, RESTING, SERIES = 5000, 60, 1_000_000, 10_000


@contextmanager
def _on_one_core(*others: int) -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    for pid in (0, *others):
        os.sched_setaffinity(pid, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def _trips(link: socket.socket, frames: list[bytes]) -> tuple[list[int], list[bytes]]:
    times, answers = [], []
    for frame in frames:
        started = time.perf_counter_ns()
        link.sendall(frame)
        answer = link.recv(4096)
        times.append(time.perf_counter_ns() - started)
        answers.append(answer)
    return times, answers


def round_trips(build: Build) -> tuple[float, float]:
    """The exchange's median and the echo's, in microseconds, with one resting order in flight."""
    with exchange(build, orders.SERIES) as running, echo() as (mirror, pid):
        link, ours, echoes = running.connect(), [], []
        adds = (e for e in orders.mix() if isinstance(e, orders.Add) and not e.crosses)
        with _on_one_core(running.pid, pid):
            for _ in range(ROUNDS):
                frames = [orders.frame(link, each) for each in islice(adds, TRIPS)]
                echoes += _trips(mirror, frames)[0]
                link.stream(b"")  # clears any heartbeat
                times, answers = _trips(link.socket, frames)
                link.expect(b"".join(answers), "Order Acknowledgment", TRIPS)
                ours += times
    return median(ours) / 1000, median(echoes) / 1000


def tail(build: Build) -> Iterator[str]:
    with exchange(build, SERIES) as running:
        link = running.connect()
        orders.send(link, orders.far_from_the_market(RESTING, SERIES), RESTING)
        requests = list(islice(orders.mix(), RATE * SECONDS))
        times = _paced(link, requests, [orders.frame(link, each) for each in requests])
    cuts = quantiles(times, n=1000)
    yield (
        f"at {RATE:,} a second with {RESTING:,} resting: median {cuts[499]:.0f} us, "
        f"99% {cuts[989]:.0f} us, 99.9% {cuts[998]:.0f} us, worst {max(times):,.0f} us"
    )


def _paced(link: Link, requests: list[orders.Request], frames: list[bytes]) -> list[float]:
    """Microseconds to each acknowledgment, from when its order was meant to be sent."""
    chunks, sent, period = [], 0, 1e9 / RATE
    link.stream(b"")
    gc.disable()
    with link.sending:
        link.socket.setblocking(False)
        started = time.perf_counter_ns()
        while (now := time.perf_counter_ns() - started) < (SECONDS + 2) * 1e9:
            if sent < len(frames) and now >= sent * period:
                link.socket.sendall(frames[sent])
                sent += 1
            try:
                chunks.append((link.socket.recv(2**16), time.perf_counter_ns() - started))
            except BlockingIOError:
                continue
    gc.enable()
    due = [n * period for n, each in enumerate(requests) if isinstance(each, orders.Add)]
    wanted, arrivals, data = link.dialect.message("Order Acknowledgment").code, [], b""
    for chunk, at in chunks:
        found = list(link.dialect.outbound.split(data := data + chunk))
        data = data[sum(len(frame) for _, frame in found) :]
        arrivals += [at for code, _ in found if code == wanted]
    return [(at - meant) / 1000 for at, meant in zip(arrivals, due, strict=True)]
