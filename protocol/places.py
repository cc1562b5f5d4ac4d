"""A listener's places. Only a login takes one, so idle and refused connections keep nobody out."""

from collections.abc import Callable, Hashable
from typing import Final

SURPLUS: Final = 50  # so that a login over the limit can be told why it is refused
_WARN_EVERY: Final = 1000


class Places:
    def __init__(self, limit: int, most_idle: int, warn: Callable[[int], None]) -> None:
        """`warn` is told now and then how many idle connections have been closed."""
        self.limit = limit
        self._most_idle = most_idle
        self._warn = warn
        self._taken: set[Hashable] = set()
        self._idle: dict[Hashable, Callable[[], None]] = {}  # oldest first
        self._closed = 0

    @property
    def is_full(self) -> bool:
        return len(self._taken) >= self.limit

    def wait(self, connection: Hashable, hang_up: Callable[[], None]) -> None:
        """For a new connection. The one that has been idle longest may have to go."""
        self._idle[connection] = hang_up
        room = min(self._most_idle, max(0, self.limit - len(self._taken)) + SURPLUS)
        while len(self._idle) > room:
            self._idle.pop(next(iter(self._idle)))()
            self._closed += 1
            if self._closed % _WARN_EVERY == 1:
                self._warn(self._closed)

    def take(self, connection: Hashable) -> None:
        self._idle.pop(connection, None)
        self._taken.add(connection)

    def give_up(self, connection: Hashable, hang_up: Callable[[], None]) -> None:
        """For one that stays open without the place that it may have had."""
        if connection in self._taken:
            self._taken.remove(connection)
            self._idle[connection] = hang_up

    def leave(self, connection: Hashable) -> None:
        self._idle.pop(connection, None)
        self._taken.discard(connection)
