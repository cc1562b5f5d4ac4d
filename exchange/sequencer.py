"""The one way into the engine. It stamps each command's time and hands the events on."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Final

from mypy_extensions import mypyc_attr

from exchange.clock import Clock
from exchange.engine import Engine
from exchange.model.calendar import SECOND
from exchange.model.commands import Command, Start, Wake
from exchange.model.events import Event
from exchange.state.timers import NEVER

_WAKE: Final = Wake()
TURN_EVENTS: Final = 500
"""After this many, a connection or a clock advance lets the others have their turn."""


@mypyc_attr(allow_interpreted_subclasses=True)
class Subscriber:
    def publish(self, batch: list[Event]) -> None:
        """Takes one command's events. Must not submit a command, nor need to write yet."""

    def flush(self) -> None:
        """Writes out what a batch of commands has caused."""


class Recorder(ABC):
    @abstractmethod
    def record(self, batch: list[Event], now: int) -> None:
        """Takes one command's events, after every subscriber has."""

    @abstractmethod
    def commit(self) -> None:
        """Puts the batch on disk. Nothing that it caused has been sent yet."""

    @abstractmethod
    def note_failed_timer(self, deadline: int) -> None:
        """The batch is lost, and this timer will be due again after a restart."""


class Sequencer:
    def __init__(
        self, engine: Engine, clock: Clock, on_failure: Callable[[str, Exception], None]
    ) -> None:
        self.engine = engine
        self.clock = clock
        self.subscribers: list[Subscriber] = []
        self.traders: list[Subscriber] = []
        """Simulated members. They alone may submit commands as they are flushed."""
        self.recorder: Recorder | None = None
        self._on_failure = on_failure
        self.has_failed = False
        self.events = 0  # so far, which measures work the same way in every run
        self.now = 0  # at the last `catch_up`
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_deadline = NEVER

    def start(self) -> None:
        self._apply(Start(), self.clock.now())
        self.flush()

    def catch_up(self) -> int:
        """Fires each timer that is due, at its own time. Returns the time now."""
        self.now = self.clock.now()
        while self.engine.deadline <= self.now and not self.has_failed:
            self._apply(_WAKE, self.engine.deadline)
        return self.now

    def submit(self, command: Command) -> None:
        """Applies a command. Nothing is sent until `flush`."""
        self._apply(command, self.catch_up())

    def follow(self, command: Command) -> None:
        """Like `submit`, but at the time of the last `catch_up`, for commands read together."""
        self._apply(command, self.catch_up() if self.engine.deadline <= self.now else self.now)

    def advance_to(self, moment: int) -> None:
        self.clock.jump_to(moment)
        self._ring()

    def advance_towards(self, moment: int) -> bool:
        """One turn's part of `advance_to`. Returns whether it has arrived."""
        last = self.events + TURN_EVENTS
        while self.engine.deadline <= moment and not self.has_failed:
            if self.events >= last:
                self._ring()
                return False
            self.clock.jump_to(self.engine.deadline)
            self.catch_up()
        self.advance_to(moment)
        return True

    def flush(self) -> None:
        for trader in self.traders:
            trader.flush()
        if self.recorder is not None and not self.has_failed:
            try:
                self.recorder.commit()
            except Exception as error:
                self._fail("a write to the journal", error)
        if self.has_failed:
            return
        for subscriber in self.subscribers:
            subscriber.flush()
        if self.clock.running and self._alarm_deadline != self.engine.deadline:
            self.stop()
            self._alarm_deadline = self.engine.deadline
            delay = (self._alarm_deadline - self.clock.now()) / SECOND
            self._alarm = asyncio.get_running_loop().call_later(max(delay, 0.001), self._ring)

    def stop(self) -> None:
        if self._alarm is not None:
            self._alarm.cancel()

    def _ring(self) -> None:
        self._alarm_deadline = NEVER
        self.catch_up()
        self.flush()

    def _apply(self, command: Command, now: int) -> None:
        if self.has_failed:
            return
        try:
            self.apply(command, now)
        except Exception as error:
            if command is _WAKE and self.recorder is not None and not isinstance(error, OSError):
                self.recorder.note_failed_timer(now)
            self._fail(repr(command), error)

    def apply(self, command: Command, now: int) -> list[Event]:
        """At a given time, and with no regard for timers or failures."""
        batch = self.engine.apply(command, now)
        self.events += len(batch) or 1
        for subscriber in self.subscribers:
            subscriber.publish(batch)
        for trader in self.traders:
            trader.publish(batch)
        if self.recorder is not None:
            self.recorder.record(batch, now)
        return batch

    def _fail(self, cause: str, error: Exception) -> None:
        """The book may be half changed, or ahead of the disk: a wrong fill is worse than none."""
        self.has_failed = True
        self._on_failure(cause, error)
