"""Sends a capture's feed packets again, unchanged. All are read before the first is sent."""

import errno
import socket
import sys
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from ipaddress import IPv4Address
from itertools import accumulate
from math import inf
from pathlib import Path
from time import perf_counter, sleep
from typing import NamedTuple

from rich.console import Console
from rich.progress import Progress

from feeds.udp import open_socket
from protocol import feeds
from protocol.feed import UNIT_HEADER
from strikebook.captures.messages import feeds_of
from strikebook.captures.packets import Flow, Packet
from strikebook.captures.source import Source
from strikebook.client.messages import split_address
from strikebook.errors import UserError
from strikebook.venue.parse import suggest

_BURST = 2000  # packets, between looks at the clock and the progress bar
_CLUES = 2000  # packets of each flow, and again of its sequenced ones, that tell which feed it is
_REFRESH_SECONDS = 0.2
_LONGEST_SLEEP = 0.2
_SPIN_SECONDS = 0.0005  # a shorter wait is not slept, as a sleep may overrun by more


class Choice(NamedTuple):
    feed: str | None = None
    unit: int | None = None
    line: str | None = None


def replay_feeds(path: Path, choice: Choice, to: str, speed: str, interface: str, ttl: int) -> None:
    factor, target = _read_speed(speed), _read_target(to)
    if choice.feed not in (None, *feeds.MESSAGES):
        raise UserError(
            f"there is no feed {choice.feed!r}: {suggest(str(choice.feed), list(feeds.MESSAGES))}"
        )
    if path.is_dir() and choice.feed is None:
        raise UserError(f"{path} is a folder: choose one of its feeds, as with --feed pitch")
    source = Source(path / f"{choice.feed}.pcap" if path.is_dir() else path)
    # The file that `history` names for a feed holds no other, even if nothing in it shows that.
    packets = _choose(source, choice._replace(feed=None) if path.is_dir() else choice, target)
    sent, began = 0, perf_counter()
    with closing(_open(target[0], interface, ttl)) as udp, suppress(KeyboardInterrupt):
        data, due = [each.data for each in packets], _schedule(packets, factor)
        with Progress(console=Console(stderr=True), auto_refresh=False, transient=True) as bar:
            task, refreshed = bar.add_task(source.name.replace("[", r"\["), total=len(data)), 0.0
            began = perf_counter()
            for sent in _send(udp.sendto, data, due, target):
                if perf_counter() - refreshed > _REFRESH_SECONDS:
                    bar.update(task, completed=sent, refresh=True)
                    refreshed = perf_counter()
            seconds = perf_counter() - began
        _report(packets, to, seconds, due[-1])
        return
    print(f"Stopped after {sent:,} of {len(packets):,} packets, in {perf_counter() - began:.1f} s.")


def _read_speed(text: str) -> float:
    try:
        factor = inf if text.lower() == "max" else float(text.lower().removesuffix("x"))
    except ValueError:
        factor = 0
    if not factor >= 1e-6:
        raise UserError(f"--speed {text!r} must be a number above zero, or max")
    return factor


def _read_target(text: str) -> tuple[str, int]:
    try:
        host, port = split_address(text)
        if not port:
            raise ValueError(f"{text!r} needs a port from 1 to 65535")
        return socket.gethostbyname(host), port
    except ValueError as error:
        raise UserError(f"--to: {error}") from None
    except OSError:
        raise UserError(f"--to: {text!r} has no IPv4 address") from None


def _choose(source: Source, choice: Choice, target: tuple[str, int]) -> list[Packet]:
    packets, sample, counts = list[Packet](), list[Packet](), Counter[tuple[Flow, bool]]()
    for each in source.packets():
        data = each.data
        if (
            each.sequence is None
            and len(data) >= UNIT_HEADER.size
            and data[0] | data[1] << 8 == len(data)
        ):
            packets.append(each)
            key = each.flow, data[4:8] != b"\0\0\0\0" and data[2] > 0
            counts[key] += 1
            if counts[key] <= _CLUES:
                sample.append(each)
    source.warn()
    named = feeds_of(sample)
    if "{}:{}".format(*target) in {flow[1] for flow, _ in counts}:
        raise UserError(
            "--to is an address that the capture was made on, where old packets could pass for "
            "live ones: choose another port or group"
        )
    flows = {
        flow
        for flow, feed in named.items()
        if choice.feed in (None, feed) and choice.line in (None, flow[1])
    }
    chosen = [e for e in packets if e.flow in flows and choice.unit in (None, e.data[3])]
    if not chosen:
        held = _lines([each for each in packets if each.flow in named], named)
        cure = f"it has {'; '.join(held[:12])}" if held else "capture the feed's UDP traffic"
        raise UserError(f"{source.name} has no such feed packets: {cure}")
    if len(lines := _lines(chosen, named)) > 1:
        note = (
            f"{len(lines)} lines go to the one address. --feed, --unit and --line choose among them"
        )
        print(f"strikebook: {note}: {'; '.join(lines[:12])}", file=sys.stderr)
    return chosen


def _lines(packets: list[Packet], named: dict[Flow, str]) -> list[str]:
    """Those that carry only heartbeats are not worth naming."""
    found = dict.fromkeys((each.flow, each.data[3]) for each in packets if each.data[2])
    return [f"{named[flow]} unit {unit} on {flow[1]}" for flow, unit in found]


def _open(host: str, interface: str, ttl: int) -> socket.socket:
    try:
        return open_socket(host, interface if IPv4Address(host).is_multicast else "", ttl)
    except OSError as error:
        raise UserError(f"--interface {interface}: cannot send from it: {error.strerror}") from None


def _schedule(packets: list[Packet], factor: float) -> list[float]:
    """When each is due, in seconds from the start. A time that goes back is due at once."""
    first = packets[0].time
    return [(time - first) / 1e9 / factor for time in accumulate((e.time for e in packets), max)]


def _send(
    sendto: Callable[[bytes, tuple[str, int]], int],
    data: list[bytes],
    due: list[float],
    target: tuple[str, int],
) -> Iterator[int]:
    """Yields how many have gone, after each burst or pause."""
    began, sent = perf_counter(), 0
    while sent < len(data):
        now = perf_counter() - began
        end = bisect_right(due, now, sent, min(sent + _BURST, len(data)))
        if end == sent and due[sent] - now > _SPIN_SECONDS:
            sleep(min(due[sent] - now - _SPIN_SECONDS, _LONGEST_SLEEP))
        burst = iter(data[sent:end])
        try:
            for packet in burst:
                sendto(packet, target)
        except OSError as error:
            if error.errno != errno.ENOBUFS:  # with which macOS says that its queue is full
                raise UserError(f"--to: cannot send there: {error.strerror}") from None
            end -= len(list(burst)) + 1
        yield (sent := end)


def _report(packets: list[Packet], to: str, seconds: float, planned: float) -> None:
    messages, size = sum(e.data[2] for e in packets), sum(len(e.data) for e in packets)
    seconds = max(seconds, 1e-6)
    print(
        f"Sent {len(packets):,} packets, with {messages:,} messages, to {to} in {seconds:.3f} s: "
        f"{len(packets) / seconds:,.0f} packets a second, {messages / seconds:,.0f} messages a "
        f"second, {size * 8 / seconds / 1e6:,.1f} Mbit/s."
    )
    if planned and seconds > 1.1 * planned + 0.05:
        print(f"The speed asked for was not reached: at that, it would have taken {planned:.3f} s.")
