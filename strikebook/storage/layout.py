"""The records of format 2. Every code and position in this package is part of that format.

docs/storage.md describes them.
"""

import struct
from typing import Any, Final

import msgspec

HEAD: Final = ord("H")
VENUE: Final = ord("V")
NAME: Final = ord("N")
TERMS: Final = ord("T")
BATCH: Final = ord("B")
FAILURE: Final = ord("F")
INDEX: Final = ord("I")  # only in a checkpoint, as is the next
END: Final = ord("E")

BATCH_HEADER: Final = struct.Struct("<Bq5q3I")
"""The type, the time, the market's counters, and the sizes of the events, orders and state."""
BATCH_HEADER_SIZE: Final[int] = BATCH_HEADER.size
SECTION_HEADER: Final = struct.Struct("<5IQI")
"""The stream, the first number, the count, and the sizes of the messages and their places; then
the offset of the stream's section before, and how far this one is from the start of its record."""
SECTION_HEADER_SIZE: Final[int] = SECTION_HEADER.size
PLACE: Final = struct.Struct("<Iq")
"""Where a BOE v2 message's event is among those of its batch, and its time."""
PLACE_SIZE: Final[int] = PLACE.size


def encode(kind: int, value: Any) -> bytes:
    return bytes([kind]) + msgspec.msgpack.encode(value)


def decode(payload: bytes) -> Any:
    return msgspec.msgpack.decode(payload[1:])


class Section:
    """A run of one stream's messages."""

    def __init__(self, payload: bytes, at: int) -> None:
        header = SECTION_HEADER.unpack_from(payload, at)
        self.stream: int = header[0]
        self.first: int = header[1]
        self.count: int = header[2]
        self.at = at
        self._payload = payload
        self._middle: int = at + SECTION_HEADER_SIZE + header[3]
        self.end: int = self._middle + header[4]

    def messages(self) -> bytes:
        return self._payload[self.at + SECTION_HEADER_SIZE : self._middle]

    def places(self) -> bytes:
        return self._payload[self._middle : self.end]


class Batch:
    """What some commands did: their events, the state that they changed, and what was sent."""

    def __init__(self, payload: bytes) -> None:
        header = BATCH_HEADER.unpack_from(payload)
        self.time: int = header[1]
        self.counters: tuple[int, ...] = header[2:7]
        self._payload = payload
        self._orders: int = BATCH_HEADER_SIZE + header[7]
        self._state: int = self._orders + header[8]
        self._sections: int = self._state + header[9]

    def events(self) -> bytes:
        return self._payload[BATCH_HEADER_SIZE : self._orders]

    def orders(self) -> bytes:
        return self._payload[self._orders : self._state]

    def state(self) -> dict[str, Any]:
        data = self._payload[self._state : self._sections]
        state: dict[str, Any] = msgspec.msgpack.decode(data) if data else {}
        return state

    def sections(self) -> list[Section]:
        sections: list[Section] = []
        at = self._sections
        while at < len(self._payload):
            sections.append(Section(self._payload, at))
            at = sections[-1].end
        return sections
