"""Writes the journal. docs/operations.md describes its records."""

from pathlib import Path
from time import perf_counter
from typing import Any
from zlib import crc32

from exchange.model import events
from exchange.model.calendar import SECOND, trading_day_at
from exchange.model.commands import Command
from strikebook.core import Core
from strikebook.storage import records, snapshot
from strikebook.storage.codec import Encoder
from strikebook.storage.folder import journal_path
from strikebook.storage.venue_record import describe, is_same

CLOCK_PERIOD = SECOND  # how far a running clock may be set back by a crash


class Witness:
    """Sums up what commands have caused, so that a replay can be held to it."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._fills = 0

    def review(self, batch: list[events.Event]) -> None:
        for event in batch:
            if isinstance(event, events.Execution):
                fill = event.order_id, event.exec_id, event.quantity, event.price, event.leaves
                self._fills = crc32(b"%d %d %d %d %d" % fill, self._fills)

    def take(self) -> dict[str, int]:
        """Since the last call: checksums of the fills and of each feed, and a count for BOE."""
        digests = self._core.publisher.take_digests()
        digests["fills"], self._fills = self._fills, 0
        digests["BOE"], self._core.gateway.sequenced = self._core.gateway.sequenced, 0
        return digests


class Recorder:
    def __init__(self, core: Core, folder: Path) -> None:
        self._core = core
        self._folder = folder
        self._fsync = core.venue.file.journal.fsync
        self._venue = describe(core.venue)
        self._witness = Witness(core)
        self._encoder = Encoder()
        self._entries: list[tuple[Any, ...]] = []
        self._writer: records.Writer | None = None
        self._time = 0  # the latest that is recorded
        core.sequencer.recorder = self
        core.gateway.note = core.drop.note = self.note

    def start_file(self, now: int, is_first: bool = False) -> None:
        """The first file has no snapshot: it starts from the venue alone."""
        core, self._encoder, self._time = self._core, Encoder(), now
        head = {
            "time": now,
            "venue": self._venue,
            "listed": [series.symbol for series in core.engine.market.listed],
            "snapshot": None if is_first else snapshot.take(core.engine.market, self._encoder),
            "sessions": [session.save() for session in core.gateway.sessions],
        }
        self.close()
        path = journal_path(self._folder, trading_day_at(now).date)
        self._writer = records.create(path, head, self._fsync)

    def resume_file(self, path: Path, end: int, venue: dict[str, Any]) -> None:
        self._writer = records.Writer(path, end, self._fsync)
        if not is_same(venue, self._venue):
            self.note("venue", self._venue)

    def record(self, command: Command, now: int) -> None:
        self._entries.append((now, *self._encoder.command(command)))
        self._time = now

    def note(self, *entry: Any) -> None:
        """Keeps a change that no command makes, such as a session's sequence number."""
        self._entries.append(entry)

    def review(self, batch: list[events.Event]) -> None:
        self._witness.review(batch)
        if batch and isinstance(batch[0], events.DayEnded):
            self._write()
            self.start_file(batch[0].time)

    def commit(self) -> None:
        clock = self._core.clock
        if clock.now() - self._time >= (CLOCK_PERIOD if clock.running else 1):
            # Not past a timer that has yet to fire.
            self._time = min(clock.now(), self._core.engine.deadline)
            self.note("clock", self._time)
        self._write()

    def _write(self) -> None:
        self._core.gateway.note_sessions()
        if self._entries:
            assert self._writer is not None
            entries, self._entries, started = self._entries, [], perf_counter()
            self._writer.append((entries, self._witness.take()))
            self._core.metrics.journal_write(perf_counter() - started)

    def close(self) -> None:
        if self._writer is not None:
            self._writer.close()
            self._writer = None
