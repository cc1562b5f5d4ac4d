"""Numbered messages in a day's file.

Each section points back at its stream's section before. So memory needs only a mark for every
few dozen sections, from which the others are found.
"""

from array import array
from bisect import bisect_right
from typing import Any, Final

from librt.strings import BytesWriter, write_i64_le, write_u32_le, write_u64_le

from exchange.model.events import Event
from exchange.past import Run, Stream
from strikebook.storage import layout
from strikebook.storage.event_reader import read_event
from strikebook.storage.frames import FRAME_SIZE, DamageError, File
from strikebook.storage.tickets import Names

_SECTIONS_A_MARK: Final = 64


class PendingRun(Run):
    def __init__(
        self, stream: "StoredStream", first: int, count: int, messages: bytes, events: list[Event]
    ) -> None:
        super().__init__(first, count, messages)
        self.stream = stream
        self._events = events

    def events(self) -> list[Event]:
        return self._events


class StoredRun(Run):
    def __init__(self, names: Names, payload: bytes, section: layout.Section) -> None:
        super().__init__(section.first, section.count, section.messages())
        self._names = names
        self._payload = payload
        self._places = section.places()

    def events(self) -> list[Event]:
        places = layout.PLACE.iter_unpack(self._places)
        start = layout.BATCH_HEADER_SIZE
        return [read_event(self._names, self._payload, start + at, time) for at, time in places]


class Shelf:
    """What the streams of one file share."""

    def __init__(self, file: File, names: Names) -> None:
        self.file = file
        self.names = names
        self.pending: list[PendingRun] = []


class StoredStream(Stream):
    def __init__(self, name: str, shelf: Shelf) -> None:
        super().__init__()
        self.name = name
        self.shelf = shelf
        self._number = -1  # among the file's names, once it has a message
        self._written = 0  # the last number that is in the file
        self._sections = 0
        self._firsts: array[int] = array("Q")  # the first number under each mark
        self._tails: array[int] = array("Q")  # and the offset of the last section
        self._tail = 0  # the newest of those, which the array lacks
        self._window: list[tuple[int, int, int]] = []
        """The sections under the mark that was last read: last number, record and place in it."""
        self._window_first = 0

    def add(self, messages: bytes, count: int, events: list[Event] | None = None) -> None:
        shelf = self.shelf
        if self._number < 0:
            self._number = shelf.names.number_of(self.name)
        shelf.pending.append(PendingRun(self, self.last + 1, count, messages, events or []))
        self.last += count

    def write(self, out: BytesWriter, run: PendingRun, record: int) -> None:
        """Adds a section to the payload of the record that is to be at offset `record`."""
        within = FRAME_SIZE + len(out)
        write_u32_le(out, self._number)
        write_u32_le(out, run.first)
        write_u32_le(out, run.count)
        write_u32_le(out, len(run.messages))
        write_u32_le(out, len(run.events()) * layout.PLACE_SIZE)
        write_u64_le(out, self._tail)
        write_u32_le(out, within)
        out.write(run.messages)
        for event in run.events():
            write_u32_le(out, event.stored_at)
            write_i64_le(out, event.time)
        self._mark(run.first, run.count, record + within)

    def learn(self, first: int, count: int, offset: int) -> None:
        """Takes in a section that is already in the file."""
        self.skip(first - 1 - self.last)
        self.last += count
        self._mark(first, count, offset)

    def _mark(self, first: int, count: int, offset: int) -> None:
        if not self._sections % _SECTIONS_A_MARK:
            if self._sections:
                self._tails.append(self._tail)
            self._firsts.append(first)
        self._sections += 1
        self._tail, self._written = offset, first + count - 1

    def save(self) -> list[Any]:
        marks = self._firsts.tolist(), self._tails.tolist(), self._tail, self._sections
        return [self.last, self._written, list(self.holes), *marks]

    def load(self, saved: list[Any]) -> None:
        self.last, self._written = saved[0], saved[1]
        self.holes = [(hole[0], hole[1]) for hole in saved[2]]
        self._firsts, self._tails = array("Q", saved[3]), array("Q", saved[4])
        self._tail, self._sections = saved[5], saved[6]

    def run_from(self, number: int) -> Run:
        for first, last in self.holes:
            number = last + 1 if first <= number <= last else number
        if number > self._written:
            for run in self.shelf.pending:
                if run.stream is self and number < run.first + run.count:
                    return run
            return Run(self.last + 1, 0, b"")
        if not (self._window and self._window_first <= number <= self._window[-1][0]):
            self._find_window(number)
        _, record, at = self._window[bisect_right(self._window, (number,))]
        payload = self.shelf.file.payload_at(record)
        section = layout.Section(payload, at)
        is_ours = self.shelf.names.named(section.stream) == self.name
        if not (is_ours and section.first <= number < section.first + section.count):
            raise DamageError(f"a record after byte {record} is damaged")
        return StoredRun(self.shelf.names, payload, section)

    def _find_window(self, number: int) -> None:
        """The headers are read without their checksums, so nothing is taken on trust from them."""
        mark = bisect_right(self._firsts, number) - 1
        offset = self._tails[mark] if mark < len(self._tails) else self._tail
        self._window, self._window_first = [], self._firsts[mark]
        window: list[tuple[int, int, int]] = []
        for _ in range(_SECTIONS_A_MARK):
            header = self.shelf.file.read(offset, layout.SECTION_HEADER_SIZE)
            if len(header) < layout.SECTION_HEADER_SIZE:
                break
            _, first, count, _, _, before, within = layout.SECTION_HEADER.unpack(header)
            if not FRAME_SIZE < within < offset:
                break
            window.append((first + count - 1, offset - within, within - FRAME_SIZE))
            if first == self._window_first and number <= window[0][0]:
                self._window = window[::-1]
                return
            offset = before
        raise DamageError(f"a record near byte {offset} is damaged")
