"""TCP reassembly, for one direction of one connection."""

from collections.abc import Iterator
from heapq import heappop, heappush

_WRAP = 2**32
_MAX_WAITING = 1000  # segments: beyond it, the one that they wait for is taken as lost


class Stream:
    def __init__(self, first: int) -> None:
        self.first = first % _WRAP
        self._position = 0
        self._waiting: list[tuple[int, bytes, int]] = []

    def add(self, sequence: int, data: bytes, missing: int = 0) -> Iterator[bytes | None]:
        """Yields the bytes that are now in order, and None where some were never captured.

        `missing` counts those that were cut from the end of this segment.
        """
        ahead = (sequence - self.first - self._position + _WRAP // 2) % _WRAP - _WRAP // 2
        heappush(self._waiting, (self._position + ahead, data, missing))
        return self.drain(_MAX_WAITING)

    def drain(self, keep: int = 0) -> Iterator[bytes | None]:
        waiting = self._waiting
        while waiting and (waiting[0][0] <= self._position or len(waiting) > keep):
            start, data, missing = heappop(waiting)
            if start > self._position:
                self._position = start
                yield None
            if fresh := data[self._position - start :]:
                self._position += len(fresh)
                yield fresh
            if start + len(data) + missing > self._position:
                self._position = start + len(data) + missing
                yield None
