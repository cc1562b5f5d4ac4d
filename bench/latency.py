"""The time from an order to its acknowledgment."""

import gc
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from select import select
from statistics import median, quantiles

from bench import orders
from bench.rig import Build, exchange
from bench.yardsticks import echo
from protocol.boe import Direction

ROUNDS, TRIPS = 10, 2000
RATE, SECONDS, RESTING, SERIES = 5000, 30, 1_000_000, 10_000


@contextmanager
def _on_one_core(*others: int) -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    for pid in (0, *others):
        os.sched_setaffinity(pid, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


@contextmanager
def _awake() -> Iterator[None]:
    """Spins on each core at idle priority: a virtual core can take milliseconds to wake."""
    spin = f"import time\nend = time.time() + {SECONDS + 5}\nwhile time.time() < end: pass"
    with ExitStack() as stack:
        for core in os.sched_getaffinity(0):
            spinner = stack.enter_context(subprocess.Popen([sys.executable, "-c", spin]))
            stack.callback(spinner.kill)
            os.sched_setaffinity(spinner.pid, {core})
            os.sched_setscheduler(spinner.pid, os.SCHED_IDLE, os.sched_param(0))
        yield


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
    """The echo takes the same frames at the same pace, to show what the machine adds."""
    with exchange(build, SERIES) as running, echo() as (mirror, _):
        link = running.connect()
        orders.send(link, orders.far_from_the_market(RESTING, SERIES), RESTING)
        requests = list(islice(orders.mix(), RATE * SECONDS))
        frames = [orders.frame(link, each) for each in requests]
        due = [n / RATE for n, each in enumerate(requests) if isinstance(each, orders.Add)]
        with link.sending:
            ours = _arrivals(
                _paced(link.socket, frames), link.dialect.outbound, "Order Acknowledgment"
            )
        echoes = _arrivals(_paced(mirror, frames), link.dialect.inbound, "New Order")
    for name, arrivals in ((f"with {RESTING:,} resting", ours), ("by the echo", echoes)):
        times = [(at - meant) * 1e6 for at, meant in zip(arrivals, due, strict=True)]
        cuts = quantiles(times, n=1000)
        yield (
            f"{RATE:,} a second {name}: median {cuts[499]:.0f} us, 99% {cuts[989]:,.0f} us, "
            f"99.9% {cuts[998]:,.0f} us, worst {max(times):,.0f} us"
        )


@_awake()
def _paced(link: socket.socket, frames: list[bytes]) -> list[tuple[bytes, float]]:
    """Sends each frame when it is due, however late the answers are. Returns them, timed."""
    chunks, sent = [], 0
    gc.disable()
    started = time.perf_counter()
    while (now := time.perf_counter() - started) < SECONDS + 1:
        if sent < len(frames) and now >= sent / RATE:
            link.sendall(frames[sent])
            sent += 1
        elif select([link], [], [], sent / RATE - now if sent < len(frames) else 0.1)[0]:
            chunks.append((link.recv(2**16), time.perf_counter() - started))
    gc.enable()
    return chunks


def _arrivals(chunks: list[tuple[bytes, float]], way: Direction, name: str) -> list[float]:
    arrivals, data = [], b""
    for chunk, at in chunks:
        found = list(way.split(data := data + chunk))
        data = data[sum(len(frame) for _, frame in found) :]
        arrivals += [at for code, _ in found if code == way.by_name[name].code]
    return arrivals
