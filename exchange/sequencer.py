"""The one way into the engine. It stamps each command's time and hands the events on."""

import asyncio
from collections.abc import Callable
from typing import Final, Protocol

from exchange.calendar import SECOND
from exchange.clock import Clock
from exchange.commands import Command, Start, Wake
from exchange.engine import Engine
from exchange.events import Event
from exchange.timers import NEVER

_WAKE: Final = Wake()


class Subscriber(Protocol):
    def publish(self, events: list[Event]) -> None:
        """Takes one command's events. Must not submit a command, nor need to write yet."""

    def flush(self) -> None:
        """Writes out what a batch of commands has caused."""


class Sequencer:
    def __init__(
        self, engine: Engine, clock: Clock, on_failure: Callable[[Command, Exception], None]
    ) -> None:
        self.engine = engine
        self.clock = clock
        self.subscribers: list[Subscriber] = []
        self._on_failure = on_failure
        self._has_failed = False
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_deadline = NEVER

    def start(self) -> None:
        self._apply(Start(), self.clock.now())
        self.flush()

    def catch_up(self) -> int:
        """Fires each timer that is due, at its own time. Returns the time now."""
        now = self.clock.now()
        while self.engine.deadline <= now and not self._has_failed:
            self._apply(_WAKE, self.engine.deadline)
        return now

    def submit(self, command: Command) -> None:
        """Applies a command. Nothing is sent until `flush`."""
        self._apply(command, self.catch_up())

    def advance_to(self, moment: int) -> None:
        self.clock.jump_to(moment)
        self._ring()

    def flush(self) -> None:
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
        if self._has_failed:
            return
        try:
            events = self.engine.apply(command, now)
            for subscriber in self.subscribers:
                subscriber.publish(events)
        except Exception as error:
            # The book may be half changed, and a wrong fill is worse than none.
            self._has_failed = True
            self._on_failure(command, error)
