"""One day's file, and the little that memory holds to find things in it."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any, Final

from librt.strings import BytesWriter, write_i64_le, write_u32_le

from exchange.model.events import Event
from exchange.past import Sieve
from strikebook.storage import event_kinds, layout
from strikebook.storage.event_reader import read_events, sift_events
from strikebook.storage.event_writer import EventWriter
from strikebook.storage.frames import FRAME_SIZE, START, DamageError, File
from strikebook.storage.streams import Shelf, StoredStream
from strikebook.storage.tickets import Directory, Names

Counters = tuple[int, int, int, int, int]
_MILESTONE_BYTES: Final = 2**20
_PRINTS: Final = bytes([event_kinds.TRADED, event_kinds.TRADE_BROKEN, event_kinds.TRADE_CORRECTED])


def begin_batch(
    time: int, counters: Counters, events: bytes, orders: bytes, state: bytes
) -> BytesWriter:
    out = BytesWriter()
    out.append(layout.BATCH)
    write_i64_le(out, time)
    write_i64_le(out, counters[0])
    write_i64_le(out, counters[1])
    write_i64_le(out, counters[2])
    write_i64_le(out, counters[3])
    write_i64_le(out, counters[4])
    write_u32_le(out, len(events))
    write_u32_le(out, len(orders))
    write_u32_le(out, len(state))
    out.write(events)
    out.write(orders)
    out.write(state)
    return out


class Day:
    def __init__(self, file: File, directory: Directory) -> None:
        self.file = file
        self.names = Names(file, directory)
        self.events = EventWriter(self.names)
        self.shelf = Shelf(file, self.names)
        self.streams: dict[str, StoredStream] = {}
        self.venue_at = 0  # the offset of the latest record of the venue
        self.milestones: list[tuple[int, int, int]] = [(START, 0, 0)]
        """Offsets of batches, each with the last order id and execution id that it had issued."""
        self._next_milestone = _MILESTONE_BYTES

    def head(self) -> dict[str, Any]:
        payload = self.file.payload_at(START)
        if payload[0] != layout.HEAD:
            raise DamageError("it does not start as a journal does")
        head: dict[str, Any] = layout.decode(payload)
        return head

    def add_venue(self, record: dict[str, Any]) -> None:
        self.venue_at = self.file.add(layout.encode(layout.VENUE, record))

    def venue(self) -> dict[str, Any]:
        record: dict[str, Any] = layout.decode(self.file.payload_at(self.venue_at))
        return record

    def stream(self, name: str) -> StoredStream:
        stream = self.streams.get(name)
        if stream is None:
            stream = self.streams[name] = StoredStream(name, self.shelf)
        return stream

    def has_news(self) -> bool:
        return bool(self.shelf.pending) or len(self.events.out) > 0

    def append(self, time: int, counters: Counters, orders: bytes, state: bytes) -> None:
        """Writes a batch, with the events and messages that have been added since the last."""
        offset, out = (
            self.file.next_offset,
            begin_batch(time, counters, self.events.take(), orders, state),
        )
        for run in self.shelf.pending:
            run.stream.write(out, run, offset)
        self.shelf.pending.clear()
        self.file.add(out.getvalue())
        self.file.write()
        self._pass(offset, counters[0], counters[1])

    def _pass(self, offset: int, order_id: int, exec_id: int) -> None:
        if offset >= self._next_milestone:
            self.milestones.append((offset, order_id, exec_id))
            self._next_milestone = offset + _MILESTONE_BYTES

    def learn(self, offset: int, payload: bytes) -> layout.Batch | None:
        """Takes in the next record of a file that is being opened."""
        if payload[0] == layout.NAME:
            self.names.learn(layout.decode(payload))
        elif payload[0] == layout.VENUE:
            self.venue_at = offset
        elif payload[0] == layout.BATCH:
            batch = layout.Batch(payload)
            for each in batch.sections():
                stream = self.stream(self.names.named(each.stream))
                stream.learn(each.first, each.count, offset + FRAME_SIZE + each.at)
            self._pass(offset, batch.counters[0], batch.counters[1])
            return batch
        return None

    def save_index(self) -> dict[str, Any]:
        return {
            "names": list(self.names.defined),
            "venue": self.venue_at,
            "milestones": list(self.milestones),
            "streams": {name: each.save() for name, each in self.streams.items() if each.last},
        }

    def load_index(self, index: dict[str, Any]) -> None:
        for name in index["names"]:
            self.names.learn(name)
        self.venue_at = index["venue"]
        self.milestones = [(each[0], each[1], each[2]) for each in index["milestones"]]
        self._next_milestone = self.milestones[-1][0] + _MILESTONE_BYTES
        for name, saved in index["streams"].items():
            self.stream(name).load(saved)

    def before_id(self, number: int, is_execution: bool) -> int:
        """The offset of a record from before this id was issued."""
        issued = [each[2] if is_execution else each[1] for each in self.milestones]
        return self.milestones[max(0, bisect_left(issued, number) - 1)][0]

    def search(self, number: int, offset: int, learns_names: bool = False) -> Iterator[list[Event]]:
        """The events from `offset` on whose records hold this id, a few records at a time."""
        needle = number.to_bytes(8, "little")
        for records in self.file.chunks(offset):
            found: list[Event] = []
            for _, payload in records:
                if payload[0] == layout.BATCH and needle in payload:
                    found += read_events(self.names, layout.Batch(payload).events(), needle)
                elif learns_names and payload[0] == layout.NAME:
                    self.names.learn(layout.decode(payload))
            yield found
        yield read_events(self.names, self.events.out.getvalue(), needle)

    def sift(self, sieve: Sieve) -> Iterator[None]:
        """A batch's events are placed from its offset on, which its headers leave room for."""
        earlier = [each[0] for each in self.milestones if each[0] <= sieve.start]
        offset = sieve.start if sieve.starts_at_record else max([START, *earlier])
        for records in self.file.chunks(max(offset, START)):
            for at, payload in records:
                if payload[0] == layout.BATCH and (sieve.order_ids or sieve.needle in payload):
                    sift_events(self.names, layout.Batch(payload).events(), at, sieve)
            yield None

    def prints(self, symbol: str) -> Iterator[Event]:
        """The trades, breaks and corrections whose records hold this symbol, newest first."""
        needle, end = symbol.encode(), self.file.end
        yield from reversed(read_events(self.names, self.events.out.getvalue(), needle, _PRINTS))
        for milestone in reversed(self.milestones):
            yield from reversed(self._prints_between(milestone[0], end, needle))
            end = milestone[0]

    def _prints_between(self, start: int, end: int, needle: bytes) -> list[Event]:
        found: list[Event] = []
        for records in self.file.chunks(start):
            for offset, payload in records:
                if offset >= end:
                    return found
                if payload[0] == layout.BATCH and needle in payload:
                    found += read_events(
                        self.names, layout.Batch(payload).events(), needle, _PRINTS
                    )
        return found
