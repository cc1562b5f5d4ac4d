"""The messages in a capture. Each flow's protocol is worked out from its own bytes."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from protocol import boe2, boe3, complex_pitch, drop, feeds, fix, pitch, recovery, top
from protocol import message as wire
from protocol.feed import UNIT_HEADER, split_packet
from protocol.fix import framing, reading
from protocol.packets import sequence_after
from protocol.wire import MalformedError
from strikebook.captures import losses
from strikebook.captures.losses import Losses
from strikebook.captures.packets import Flow, Packet
from strikebook.captures.source import Source
from strikebook.captures.streams import Stream
from strikebook.client.messages import Message, from_fix, from_wire

_VERSIONS = {boe2.INBOUND.start: ("boe2", boe2), boe3.INBOUND.start: ("boe3", boe3)}
_START = re.compile(b"|".join(map(re.escape, [*_VERSIONS, framing.START])))
_TOP_CODES = top.MESSAGES.keys() - pitch.MESSAGES.keys()
_ENOUGH_CLUES = 5000  # messages of one flow: later ones are known by their types alone
_KNOWN = top.COMPLEX_MESSAGES | recovery.MESSAGES | drop.MESSAGES


@dataclass(slots=True)
class Seen:
    packet: Packet  # the one that completed it
    protocol: str
    message: Message
    frame: bytes = b""  # of a BOE message
    is_from_member: bool = False


@dataclass(slots=True)
class Mark:
    """What befell one direction of a TCP connection."""

    packet: Packet
    event: Literal["opened", "closed", "gap"]


@dataclass(slots=True)
class _Frame:
    """A feed message, which cannot be read until it is known whether its feed is a complex one."""

    packet: Packet
    unit: int
    sequence: int
    data: bytes  # empty for a heartbeat


def read_messages(source: Source, preview: Callable[[Seen], None] | None = None) -> Iterator[Seen]:
    return (each for each in read_all(source, preview) if isinstance(each, Seen))


def read_all(
    source: Source, preview: Callable[[Seen], None] | None = None
) -> Iterator[Seen | Mark]:
    """Each batch is read first to tell which feed each flow is, and then for `preview`."""
    clues, scout, reader = Clues(), _Reader(Losses(), False), _Reader(source.losses, True)
    ahead = _Reader(Losses(), True)
    for batch in source.batches():
        for item in scout.items(batch()):
            if isinstance(item, _Frame):
                clues.take(item)
        for seen in _named(ahead.items(batch()), clues) if preview else ():
            if preview and isinstance(seen, Seen):
                preview(seen)
        yield from _named(reader.items(batch()), clues)
    yield from _named(reader.finish(), clues)
    for flow, count in reader.unread.items():
        if clues.feed_of(flow):
            source.losses.add(losses.MALFORMED, count)


def feeds_of(packets: Iterable[Packet]) -> dict[Flow, str]:
    """The name of each flow of these datagrams that is a feed."""
    clues = Clues()
    for item in _Reader(Losses(), False).items(packets):
        if isinstance(item, _Frame):
            clues.take(item)
    return {flow: feed for flow in clues.flows() if (feed := clues.feed_of(flow))}


def _named(items: Iterable[Seen | Mark | _Frame], clues: "Clues") -> Iterator[Seen | Mark]:
    for item in items:
        if not isinstance(item, _Frame):
            yield item
        elif (feed := clues.feed_of(item.packet.flow)) is not None:
            protocol = feed if item.packet.sequence is None else "recovery"
            yield Seen(item.packet, protocol, _feed_message(feed, item))


class Clues:
    def __init__(self) -> None:
        self._found: defaultdict[Flow, set[str]] = defaultdict(set)
        self._symbols: defaultdict[Flow, set[str]] = defaultdict(set)
        self._strategies: set[str] = set()
        self._read: Counter[Flow] = Counter()
        self._feeds: dict[Flow, str | None] = {}

    def flows(self) -> list[Flow]:
        return list(self._found)

    def take(self, frame: _Frame) -> None:
        self._feeds.clear()
        found, code = self._found[frame.packet.flow], frame.data[1] if frame.data else None
        found.update(["sequenced"] * bool(frame.sequence), ["feed"] * (code in (None, *_KNOWN)))
        found.update(["top"] * (code in _TOP_CODES), ["drop"] * (code == drop.REPORT.code))
        if code == pitch.SYMBOL_MAPPING.code:
            return
        self._read[frame.packet.flow] += 1
        if self._read[frame.packet.flow] > _ENOUGH_CLUES and code != complex_pitch.DEFINITION.code:
            return
        fields = _feed_message("complex_top", frame).fields
        symbol = fields.get(complex_pitch.INSTRUMENT)
        if code == complex_pitch.DEFINITION.code and symbol:
            self._strategies.add(symbol)
        if symbol:
            self._symbols[frame.packet.flow].add(symbol)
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
    message = (frame.packet.sequence is not None and recovery.MESSAGES.get(code)) or feeds.MESSAGES[
        feed
    ].get(code)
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


class _Reader:
    def __init__(self, lost: Losses, with_boe: bool) -> None:
        self.unread: Counter[Flow] = Counter()  # datagrams that are not a feed's packets
        self._lost, self._with_boe = lost, with_boe
        self._connections: dict[Flow, _Connection] = {}

    def items(self, packets: Iterable[Packet]) -> Iterator[Seen | Mark | _Frame]:
        for packet in packets:
            if packet.sequence is not None:
                yield from self._segment(packet, (packet.sequence + packet.is_syn) % 2**32)
                continue
            try:
                yield from _frames(packet, _whole_part(packet) if packet.missing else packet.data)
            except MalformedError:
                self.unread[packet.flow] += not packet.missing

    def _segment(self, packet: Packet, start: int) -> Iterator[Seen | Mark | _Frame]:
        old = self._connections.get(packet.flow)
        if old is None or (packet.is_syn and start != old.stream.first):
            yield from old.finish() if old else ()
            self._connections[packet.flow] = _Connection(
                Stream(start), packet, self._lost, self._with_boe
            )
            yield Mark(packet, "opened")
        if packet.data or packet.missing:
            yield from self._connections[packet.flow].take(packet, start)
        if packet.is_end:
            yield Mark(packet, "closed")

    def finish(self) -> Iterator[Seen | Mark | _Frame]:
        for connection in self._connections.values():
            yield from connection.finish()


def _whole_part(packet: Packet) -> bytes:
    """A packet of the messages that are left whole in one that was cut short."""
    data, end, count = packet.data, UNIT_HEADER.size, 0
    while end < len(data) and data[end] and end + data[end] <= len(data):
        end, count = end + data[end], count + 1
    if not count or count > data[2] or data[0] + 256 * data[1] != len(data) + packet.missing:
        raise MalformedError("none is left")
    return end.to_bytes(2, "little") + bytes([count]) + data[3:end]


def _frames(packet: Packet, data: bytes) -> Iterator[_Frame]:
    header, messages = split_packet(data)
    first = header["Hdr Sequence"]
    for index, message in enumerate(messages or [b""]):
        yield _Frame(packet, header["Hdr Unit"], first and sequence_after(first, index), message)


class _Connection:
    def __init__(self, stream: Stream, packet: Packet, lost: Losses, with_boe: bool) -> None:
        self.stream = stream
        self._lost = lost
        self._packet = packet
        self._with_boe = with_boe
        self._data = b""
        self._start = b""  # of FIX or a BOE dialect, once one of its messages has been seen

    def take(self, packet: Packet, start: int) -> Iterator[Seen | Mark | _Frame]:
        self._packet = packet
        return self._read(self.stream.add(start, packet.data, packet.missing))

    def finish(self) -> Iterator[Seen | Mark | _Frame]:
        yield from self._read(self.stream.drain())
        if self._start and self._data:
            self._lost.add(losses.UNFINISHED)

    def _read(self, parts: Iterator[bytes | None]) -> Iterator[Seen | Mark | _Frame]:
        for part in parts:
            if part is None:
                self._lost.add(losses.GAP, bool(self._start) and not self._packet.missing)
                yield Mark(self._packet, "gap")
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
            if data.startswith(framing.START, at):
                return self._fix(data, at)
            header = UNIT_HEADER.decode(data[at : at + UNIT_HEADER.size])[0]
            if (
                not (self._start or header["Hdr Sequence"])
                and header["Hdr Length"] <= 8 + 255 * header["Hdr Count"]
            ):
                packet = data[at : at + header["Hdr Length"]]
                if len(packet) < header["Hdr Length"]:
                    return 0, ()
                return len(packet), list(_frames(self._packet, packet))
        # The capture began in the middle of a message, or this is some other protocol.
        following = _START.search(data, at + 1)
        self._lost.add(losses.SKIPPED, bool(self._start or following) and not self._packet.missing)
        return (following.start() if following else len(data) - (data[-1] in b"\xba\xb0")) - at, ()

    def _fix(self, data: bytes, at: int) -> tuple[int, Iterable[Seen]]:
        pairs, size = fix.take(data, at)
        self._start = framing.START
        self._lost.add(losses.SKIPPED, size > 0 and pairs is None)
        if pairs is None or not self._with_boe:
            return size, ()
        message = reading.Message(pairs)
        return size, [Seen(self._packet, "fix", from_fix(message), b"", message.get(56) == "EDGX")]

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
        return size, [Seen(self._packet, protocol, message, frame, direction is version.INBOUND)]
