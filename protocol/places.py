"""A listener's places. Only a login takes one, so idle and refused connections keep nobody out."""

from collections.abc import Callable, Hashable
from typing import Final

SURPLUS: Final = 50  # so that a login over the limit can be told why it is refused
_WARN_EVERY: Final = 1000
_PLENTY: Final = 2**30


class Places:
    def __init__(self, limit: int, warn: Callable[[int], None]) -> None:
        """`warn` is told now and then how many idle connections have been closed."""
        self.limit = limit
        self.files = Files(_PLENTY, [])
        self.taken: set[Hashable] = set()
        self.idle: dict[Hashable, Callable[[], None]] = {}  # oldest first
        self._warn = warn
        self._closed = 0

    @property
    def is_full(self) -> bool:
        return len(self.taken) >= self.limit

    def wait(self, connection: Hashable, hang_up: Callable[[], None]) -> None:
        """For a new connection. The one that has been idle longest may have to go."""
        self.idle[connection] = hang_up
        while len(self.idle) > max(0, self.limit - len(self.taken)) + SURPLUS:
            self.close_oldest()
        self.files.make_room()

    def close_oldest(self) -> None:
        self.idle.pop(next(iter(self.idle)))()
        self._closed += 1
        if self._closed % _WARN_EVERY == 1:
            self._warn(self._closed)

    def take(self, connection: Hashable) -> None:
        self.idle.pop(connection, None)
        self.taken.add(connection)

    def give_up(self, connection: Hashable, hang_up: Callable[[], None]) -> None:
        """For one that stays open without the place that it may have had."""
        if connection in self.taken:
            self.taken.remove(connection)
            self.idle[connection] = hang_up

    def leave(self, connection: Hashable) -> None:
        self.idle.pop(connection, None)
        self.taken.discard(connection)


class Files:
    """The open files that all listeners share. When they run short, the most idle gives way."""

    def __init__(self, most: int, listeners: list[Places]) -> None:
        self.most = most
        self._listeners = listeners
        for places in listeners:
            places.files = self

    def make_room(self) -> None:
        if sum(len(each.idle) + len(each.taken) for each in self._listeners) > self.most:
            max(self._listeners, key=lambda each: len(each.idle)).close_oldest()
