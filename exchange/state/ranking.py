"""Things kept in order, so that a rule can visit just the first few of them."""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Final, Generic, TypeVar

T = TypeVar("T")
_FIRST_HANDFUL: Final = 2


class Ranking(Generic[T]):
    """The highest rank comes first, and then the lowest serial. No two may share both."""

    def __init__(self) -> None:
        self._entries: list[tuple[int, int, T]] = []
        self._keys: dict[T, tuple[int, int]] = {}

    def __len__(self) -> int:
        return len(self._entries)

    def has(self, item: T) -> bool:
        return item in self._keys

    def put(self, item: T, rank: int, serial: int) -> None:
        if item not in self._keys or self._keys[item] != (-rank, serial):
            self.discard(item)
            self._keys[item] = -rank, serial
            insort(self._entries, (-rank, serial, item))

    def discard(self, item: T) -> None:
        if item in self._keys:
            del self._entries[bisect_left(self._entries, self._keys.pop(item))]

    def first(self) -> T | None:
        return self._entries[0][2] if self._entries else None

    def forwards(self) -> Iterator[T]:
        for entry in self._entries:
            yield entry[2]

    def backwards(self) -> Iterator[T]:
        for entry in reversed(self._entries):
            yield entry[2]

    def down_to(self, rank: int) -> list[T]:
        """Those of this rank or higher."""
        return [entry[2] for entry in self._entries[: bisect_left(self._entries, (1 - rank,))]]


def in_handfuls(source: Callable[[], Iterator[T]]) -> Iterator[T]:
    """Each item once, from a source that may change meanwhile, and is therefore begun afresh.

    Each handful is twice the last, so the whole costs about as much as the items that are taken.
    """
    seen: set[T] = set()
    size = _FIRST_HANDFUL
    while handful := list(islice(_unseen(source(), seen), size)):
        seen.update(handful)
        size *= 2
        yield from handful


def _unseen(items: Iterator[T], seen: set[T]) -> Iterator[T]:
    for item in items:
        if item not in seen:
            yield item
