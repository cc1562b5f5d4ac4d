"""The messages in a capture. Each flow's protocol is worked out from its own bytes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from protocol import boe2, boe3, complex_pitch, drop, feeds, pitch, recovery, top
from protocol import message as wire
from protocol.feed import UNIT_HEADER, split_packet
from protocol.packets import sequence_after
from protocol.wire import MalformedError
from strikebook.captures.packets import Packet
from strikebook.captures.streams import Stream
from strikebook.client.messages import Message, from_wire

Flow = tuple[str, str]
_VERSIONS = {boe2.INBOUND.start: ("boe2", boe2), boe3.INBOUND.start: ("boe3", boe3)}
_BOE_START = re.compile(b"|".join(map(re.escape, _VERSIONS)))
_TOP_CODES = top.MESSAGES.keys() - pitch.MESSAGES.keys()
_KNOWN = top.COMPLEX_MESSAGES | recovery.MESSAGES | drop.MESSAGES


@dataclass(slots=True)
class Seen:
    time: float
    flow: Flow
    protocol: str
    message: Message


@dataclass(slots=True)
class _Frame:
    """A feed message, which cannot be read until it is known whether its feed is a complex one."""

    time: float
    flow: Flow
    unit: int
    sequence: int
    data: bytes  # empty for a heartbeat
    is_tcp: bool


def read_messages(packets: Callable[[], Iterable[Packet]]) -> Iterator[Seen]:
    """Reads the capture twice: first to tell which feed each flow is."""
    clues = _Clues()
    for item in _items(packets(), with_boe=False):
        if isinstance(item, _Frame):
            clues.take(item)
    for item in _items(packets(), with_boe=True):
        if isinstance(item, Seen):
            yield item
        elif (feed := clues.feed_of(item.flow)) is not None:
            protocol = "recovery" if item.is_tcp else feed
            yield Seen(item.time, item.flow, protocol, _feed_message(feed, item))


class _Clues:
    def __init__(self) -> None:
        self._found: defaultdict[Flow, set[str]] = defaultdict(set)
        self._symbols: defaultdict[Flow, set[str]] = defaultdict(set)
        self._strategies: set[str] = set()
        self._feeds: dict[Flow, str | None] = {}

    def take(self, frame: _Frame) -> None:
        found, code = self._found[frame.flow], frame.data[1] if frame.data else None
        found.update(["sequenced"] * bool(frame.sequence), ["feed"] * (code in (None, *_KNOWN)))
        found.update(["top"] * (code in _TOP_CODES), ["drop"] * (code == drop.REPORT.code))
        fields = _feed_message("complex_top", frame).fields
        symbol = fields.get(complex_pitch.INSTRUMENT)
        if code == complex_pitch.DEFINITION.code and symbol:
            self._strategies.add(symbol)
        if symbol:
            self._symbols[frame.flow].add(symbol)
        # No series has a COA, or rests at a price of zero.
        is_free = code in (pitch.ADD_LONG.code, pitch.ADD_SHORT.code) and fields.get("Price") == 0
        is_long = "Short" not in getattr(_KNOWN.get(code or 0), "name", "")
        is_negative = is_long and any(
            name.endswith("Price") and fields[name] < 0 for name in fields
        )
        is_coa = code == pitch.AUCTION_NOTIFICATION.code and fields.get("Auction Type") in (
            "C",
            "O",
        )
        found.update(["complex"] * (is_free or is_negative or is_coa))

    def feed_of(self, flow: Flow) -> str | None:
        """None for other traffic that only happens to look like a unit header."""
        if flow not in self._feeds:
            found = self._found[flow]
            kind = "top" if "top" in found else "pitch" if "sequenced" in found else "auction"
            is_complex = "complex" in found or self._symbols[flow] & self._strategies
            feed = "drop" if "drop" in found else f"complex_{kind}" if is_complex else kind
            self._feeds[flow] = feed if found & {"feed", "sequenced"} else None
        return self._feeds[flow]


def _feed_message(feed: str, frame: _Frame) -> Message:
    if not frame.data:
        return Message("Heartbeat", {}, frame.unit, frame.sequence)
    code = frame.data[1]
    message = (frame.is_tcp and recovery.MESSAGES.get(code)) or feeds.MESSAGES[feed].get(code)
    return _message(message, frame.data, frame.unit, frame.sequence)


def _message(message: wire.Message | None, data: bytes, unit: int, sequence: int) -> Message:
    if message is not None:
        with suppress(MalformedError):
            return _shown(message, message.decode_older(data), unit, sequence)
    return Message("Unknown", {"Bytes": data.hex()}, unit, sequence)


def _shown(message: wire.Message, fields: dict[str, object], unit: int, sequence: int) -> Message:
    if fields.get("Password"):
        fields["Password"] = "(hidden)"
    return from_wire(message, fields, unit, sequence)


def _items(packets: Iterable[Packet], with_boe: bool) -> Iterator[Seen | _Frame]:
    connections: dict[Flow, _Connection] = {}
    for packet in packets:
        if packet.sequence is None:
            with suppress(MalformedError):
                yield from _frames(packet, packet.data, is_tcp=False)
            continue
        start, old = (packet.sequence + packet.is_syn) % 2**32, connections.get(packet.flow)
        if old is None or (packet.is_syn and start != old.stream.first):
            yield from old.finish() if old else ()
            connections[packet.flow] = _Connection(Stream(start), packet, with_boe)
        if packet.data:
            yield from connections[packet.flow].take(packet, start)
    for connection in connections.values():
        yield from connection.finish()


def _frames(packet: Packet, data: bytes, is_tcp: bool) -> Iterator[_Frame]:
    header, messages = split_packet(data)
    first = header["Hdr Sequence"]
    for index, message in enumerate(messages or [b""]):
        sequence = first and sequence_after(first, index)
        yield _Frame(packet.time, packet.flow, header["Hdr Unit"], sequence, message, is_tcp)


class _Connection:
    def __init__(self, stream: Stream, packet: Packet, with_boe: bool) -> None:
        self.stream = stream
        self._packet = packet
        self._with_boe = with_boe
        self._data = b""
        self._start = b""  # of a BOE dialect, once one of its messages has been seen

    def take(self, packet: Packet, start: int) -> Iterator[Seen | _Frame]:
        self._packet = packet
        return self._read(self.stream.add(start, packet.data))

    def finish(self) -> Iterator[Seen | _Frame]:
        return self._read(self.stream.drain())

    def _read(self, parts: Iterator[bytes | None]) -> Iterator[Seen | _Frame]:
        for part in parts:
            data, at = b"" if part is None else self._data + part, 0
            while len(data) - at >= UNIT_HEADER.size:
                size, items = self._next(data, at)
                if not size:
                    break
                yield from items
                at += size
            self._data = data[at:]

    def _next(self, data: bytes, at: int) -> tuple[int, Iterable[Seen | _Frame]]:
        """What starts at `at`, and its size: zero if more bytes are needed."""
        with suppress(MalformedError):
            if data[at : at + 2] in _VERSIONS:
                return self._boe(data, at)
            header = UNIT_HEADER.decode(data[at : at + UNIT_HEADER.size])[0]
            if (
                not (self._start or header["Hdr Sequence"])
                and header["Hdr Length"] <= 8 + 255 * header["Hdr Count"]
            ):
                packet = data[at : at + header["Hdr Length"]]
                if len(packet) < header["Hdr Length"]:
                    return 0, ()
                return len(packet), list(_frames(self._packet, packet, is_tcp=True))
        # The capture began in the middle of a message, or this is some other protocol.
        following = _BOE_START.search(data, at + 1)
        return (following.start() if following else len(data) - (data[-1] in b"\xba\xb0")) - at, ()

    def _boe(self, data: bytes, at: int) -> tuple[int, Iterable[Seen]]:
        protocol, version = _VERSIONS[data[at : at + 2]]
        if len(data) - at < version.INBOUND.header_size:
            return 0, ()
        size, code = version.INBOUND.peek(data, at)
        direction = version.INBOUND if version.INBOUND.by_code(code) else version.OUTBOUND
        known, frame = direction.by_code(code), data[at : at + size]
        if not (known or self._start or size < 256):
            raise MalformedError("these only looked like start bytes")
        if len(frame) < size:
            return 0, ()
        self._start = frame[:2]
        if not self._with_boe:
            return size, ()
        try:
            known, fields = direction.decode(code, frame)
            message = _shown(known, fields, fields["MatchingUnit"], fields["SequenceNumber"])
        except MalformedError:
            is_login = known is not None and "Password" in known.kinds
            message = _message(known, frame[: direction.header_size] if is_login else frame, 0, 0)
        return size, [Seen(self._packet.time, self._packet.flow, protocol, message)]
