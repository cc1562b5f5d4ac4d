"""Writes each batch's outcome, before anything that it caused is sent."""

import asyncio
from collections.abc import Generator
from contextlib import suppress
from importlib.metadata import version
from time import perf_counter
from typing import Any, Final

import msgspec
import structlog

from exchange import sequencer
from exchange.model import events
from exchange.model.calendar import SECOND
from strikebook.core import Core
from strikebook.storage import layout
from strikebook.storage.changes import Follower, slices, whole_market
from strikebook.storage.checkpoints import write_checkpoint
from strikebook.storage.store import Store

log = structlog.get_logger()

CLOCK_PERIOD: Final = SECOND  # how far a running clock may be set back by a crash
CHECKPOINT_BYTES = 16 * 2**20
"""A checkpoint is begun when the day's file has grown by this, or by twice the last one's size."""
_CHECKPOINT_PAUSE_SECONDS: Final = 0.001
_encode: Final = msgspec.msgpack.Encoder().encode


class Recorder(sequencer.Recorder):
    def __init__(self, core: Core, store: Store, time: int, venue: dict[str, Any]) -> None:
        """Without a data folder it writes only the past, since there will be no restart."""
        self.store = store
        self.time = time  # the latest that is recorded
        self.starts_days = True
        self._core = core
        self._market = core.engine.market
        self._follower: Follower | None = None
        self._venue = venue
        self._has_commands = False
        self._drop_steps: list[tuple[Any, ...]] = []
        self._checkpoint: Generator[int, None, None] | None = None
        self._is_waiting = False
        self._checkpoint_size = 0
        self._next_checkpoint = 0
        core.sequencer.recorder = self
        if store.folder is not None:
            self._follower = Follower(self._market)
            core.fix.note = self._note_drop

    def open_day(self) -> None:
        """Fills the store's new file with all that a restart needs, and puts it in its place."""
        day, counters = self.store.day, self._market.counters()
        if self._follower is not None:
            fsync, day.file.fsync = day.file.fsync, False
            day.add_venue(self._venue)
            day.append(self.time, counters, b"", _encode(self._whole()))
            for orders, books in slices(self._market, day.names):
                day.append(self.time, counters, orders, _encode(books))
            day.file.fsync = fsync
            day.append(self.time, counters, b"", _encode({"whole": True}))
            self._follower.start_day()
            self._market.changes.clear()
        day.file.write()
        self.store.install()
        self._plan_checkpoint(day.file.end)

    def resume_day(self, checkpoint: int, checkpoint_size: int, ends: dict[str, Any]) -> None:
        """`checkpoint` is the offset that the restart began from, and `ends` what it left out."""
        self._checkpoint_size = checkpoint_size
        self._plan_checkpoint(checkpoint)
        if ends:
            self.store.day.append(self.time, self._market.counters(), b"", _encode(ends))

    def change_venue(self, venue: dict[str, Any]) -> None:
        """It follows the commands that the change has caused, so that a crash cannot lose them."""
        if venue != self._venue:
            self.write()
            self._venue = venue
            self.store.day.add_venue(venue)
            self.store.day.file.write()

    def move_clock(self, time: int) -> None:
        self.time, self._has_commands = time, True

    def _plan_checkpoint(self, last_offset: int) -> None:
        self._next_checkpoint = last_offset + max(CHECKPOINT_BYTES, 2 * self._checkpoint_size)

    def _whole(self) -> dict[str, Any]:
        sessions = [session.save() for session in self._core.gateway.sessions]
        drops = [(*name, "load", each.save()) for name, each in self._core.fix.sessions.items()]
        return whole_market(self._market) | {"sessions": sessions, "drops": drops}

    def _note_drop(self, *step: Any) -> None:
        self._drop_steps.append(step)

    def record(self, batch: list[events.Event], now: int) -> None:
        self.store.day.events.write(batch)
        self.time, self._has_commands = now, True
        if batch and isinstance(batch[0], events.DayEnded) and self.starts_days:
            self.write()
            self.start_day()

    def start_day(self) -> None:
        self._stop_checkpoint()
        self.store.begin_day(self.time, self._market.counters()[0])
        self.open_day()

    def commit(self) -> None:
        clock = self._core.clock
        now = clock.now()
        if now - self.time >= (CLOCK_PERIOD if clock.running else 1) and self._follower is not None:
            # Not past a timer that has yet to fire.
            self.move_clock(min(now, self._core.engine.deadline))
        self.write()
        if self.store.day.file.end >= self._next_checkpoint and self._follower is not None:
            self._advance_checkpoint()

    def seal(self) -> None:
        """Has all that is to be sent added to its streams."""
        self._core.gateway.seal()
        self._core.publisher.seal()

    def write(self) -> None:
        self.seal()
        day, changed, orders = self.store.day, self._core.gateway.changed, b""
        state: dict[str, Any] = {}
        if self._follower is not None:
            orders = self._follower.take(day.names, state)
            if changed:
                state["sessions"] = [session.save() for session in changed]
            if self._drop_steps:
                state["drops"], self._drop_steps = self._drop_steps, []
        changed.clear()
        if self._has_commands or state or day.has_news():
            self._has_commands, started = False, perf_counter()
            day.append(self.time, self._market.counters(), orders, _encode(state) if state else b"")
            self._core.metrics.journal_write(perf_counter() - started)

    def _advance_checkpoint(self) -> None:
        """One step. The next is taken after the next batch, or after a pause if there is none."""
        day = self.store.day
        if self._checkpoint is None:
            path, state = self.store.path, self._whole() | {"whole": True}
            self._checkpoint = write_checkpoint(path, day, self._market, self.time, state)
        try:
            self._checkpoint_size = next(self._checkpoint)
        except StopIteration:
            self._stop_checkpoint()
        except OSError as error:
            log.warning("no checkpoint was written, so a restart is slower", why=error.strerror)
            self._stop_checkpoint()
        else:
            if not self._is_waiting:
                self._is_waiting = True
                asyncio.get_running_loop().call_later(_CHECKPOINT_PAUSE_SECONDS, self._continue)
        if day.file.next_offset != day.file.end:
            day.file.write()  # any terms or names that the checkpoint was the first to need

    def _continue(self) -> None:
        self._is_waiting = False
        if self._checkpoint is not None:
            self._core.sequencer.flush()

    def _stop_checkpoint(self) -> None:
        if self._checkpoint is not None:
            self._checkpoint.close()
            self._checkpoint = None
            self._plan_checkpoint(self.store.day.file.end)

    def note_failed_timer(self, deadline: int) -> None:
        file = self.store.day.file
        file.discard()
        with suppress(OSError):
            file.add(layout.encode(layout.FAILURE, (version("strikebook"), deadline)))
            file.write()

    def close(self) -> None:
        self._stop_checkpoint()
        self.store.close()
