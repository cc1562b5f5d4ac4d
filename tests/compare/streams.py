"""The same connection or feed line of both exchanges, cut into items that must be equal.

This is the only place where any of their output is left out or masked.
"""

import re
from collections import deque
from contextlib import suppress
from time import monotonic

from protocol import boe2, boe3, feeds, recovery
from protocol.feed import split_packet

DIALECTS = {"boe2": boe2, "boe3": boe3}
END = b""  # the item that stands for the end of a connection
_SYMBOL_MAPPING, _DEFINITION, _IMAGE_AVAILABLE = 0x2E, 0x9A, 0x80


class DifferenceError(Exception):
    def __init__(self, where, release, candidate):
        text = f"{where}\n  release:   {release}\n  candidate: {candidate}"
        if isinstance(release, dict) and isinstance(candidate, dict):
            for key in release | candidate:
                if release.get(key) != candidate.get(key) and key != "bytes":
                    text += f"\n  {key}: {release.get(key)!r} became {candidate.get(key)!r}"
        super().__init__(text)


class Stream:
    heartbeat = b""  # what keeps the connection alive, if it needs anything

    def __init__(self, name, take):
        """`take` is given each item once both exchanges have sent it."""
        self.name, self.take = name, take
        self.sockets = []
        self.unmatched = deque(), deque()
        self.items = []  # those matched since the last write
        self.has_ended = False
        self.last_write = monotonic()
        self._buffers = [b"", b""]

    def write(self, data):
        self.items.clear()
        self.send(data)

    def send(self, data):
        self.last_write = monotonic()
        for each in self.sockets:
            with suppress(OSError):  # its end is an item, and is compared
                each.sendall(data)

    def receive(self, side, data):
        """Empty `data` is the end of the connection."""
        buffer, queue = self._buffers[side] + data, self.unmatched[side]
        at = 0
        while (size := self.size_at(buffer, at)) and at + size <= len(buffer):
            if item := self.clean(side, buffer[at : at + size]):
                queue.append(item)
            at += size
        self._buffers[side] = buffer[at:]
        if not data:
            queue.extend([buffer[at:], END] if buffer[at:] else [END])
        while all(self.unmatched):
            if self.unmatched[0][0] != self.unmatched[1][0]:
                raise self.difference()
            item = self.unmatched[0].popleft()
            self.unmatched[1].popleft()
            if item == END:
                self.has_ended = True
            else:
                self.items.append(item)
                self.take(item)

    def difference(self):
        heads = [queue[0] if queue else None for queue in self.unmatched]
        return DifferenceError(self.name, *map(self._show, heads, reversed(heads)))

    def _show(self, item, other):
        if not item:
            return "nothing" if item is None else "the end of the connection"
        try:
            return self.describe(item, other)
        except Exception as error:
            return f"unreadable ({error}): {item.hex()}"


class BoeStream(Stream):
    def __init__(self, name, take, dialect):
        super().__init__(name, take)
        self.outbound = DIALECTS[dialect].OUTBOUND
        self._ignored = self.outbound.by_name["Server Heartbeat"].encode({})

    def size_at(self, data, at):
        return len(data) - at >= 4 and 2 + int.from_bytes(data[at + 2 : at + 4], "little")

    def clean(self, side, frame):
        return frame != self._ignored and frame

    def describe(self, frame, other):
        return describe_boe(self.outbound, frame)


def describe_boe(direction, frame):
    message, fields = direction.decode(*next(iter(direction.split(frame))))
    return {"message": message.name, **fields, "bytes": frame.hex()}


class FixStream(Stream):
    _TRAILER = re.compile(rb"\x0110=\d{3}\x01")
    _REAL_TIMES = re.compile(rb"\x01(52|122)=\d{8}-\d\d:\d\d:\d\d\.\d{3}(?=\x01)")

    def size_at(self, data, at):
        return (found := self._TRAILER.search(data, at)) and found.end() - at

    def clean(self, side, message):
        is_sound = int(message[-4:-1]) == sum(message[:-7]) % 256
        masked = self._REAL_TIMES.sub(b"\x01\\1=*", message[:-4])
        return masked + (b"*" if is_sound else b"wrong")

    def describe(self, message, other):
        return fix_tags(message) | {"bytes": message}


def fix_tags(message):
    return dict(field.split("=", 1) for field in message.decode("latin-1").split("\x01"))


class FeedStream(Stream):
    """An item is a whole packet, so its header and boundaries are compared too."""

    def __init__(self, name, take, feed):
        super().__init__(name, take)
        self.known = feeds.MESSAGES[feed]

    def size_at(self, data, at):
        return len(data) - at

    def clean(self, side, packet):
        if any(packet[4:8]):
            return not _is_heartbeat(packet) and packet
        with suppress(Exception):
            if all(map(_is_looped, split_packet(packet)[1])):
                return None
        return packet

    def describe(self, packet, other):
        """The header, and the first message that the other's packet does not have there."""
        header, messages = split_packet(packet)
        others = []
        with suppress(Exception):
            others = split_packet(other)[1]
        for index, raw in enumerate(messages):
            if others[index : index + 1] != [raw]:
                message = self.known[raw[1]]
                found = {"index": index, "message": message.name, **message.decode(raw)}
                return header | found | {"bytes": raw.hex()}
        return header


def _is_heartbeat(packet):
    return len(packet) == 8 and packet[:3] == b"\x08\0\0"


def _is_looped(raw):
    """A definition that comes with an auction has a time offset, and one in the loop has none."""
    return raw[1] == _SYMBOL_MAPPING or (raw[1] == _DEFINITION and not any(raw[2:6]))


class RecoveryStream(FeedStream):
    """Of the images that a spin server announces, only the first does not follow real time."""

    def __init__(self, name, take, feed):
        super().__init__(name, take, feed)
        self.known = self.known | recovery.MESSAGES
        self._has_image = [False, False]

    def size_at(self, data, at):
        return len(data) - at >= 2 and int.from_bytes(data[at : at + 2], "little")

    def clean(self, side, packet):
        if packet[2:3] == b"\1" and packet[9] == _IMAGE_AVAILABLE:
            had_image, self._has_image[side] = self._has_image[side], True
            return not had_image and packet
        return not _is_heartbeat(packet) and packet
