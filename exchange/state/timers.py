"""The engine's own timers. They fire in order of deadline, and then of creation."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from typing import Final

NEVER: Final = 2**62 - 1


class Timer:
    def __init__(self, deadline: int, action: Callable[[], object]) -> None:
        self.deadline = deadline
        self.action: Callable[[], object] | None = action


class Timers:
    def __init__(self) -> None:
        self.deadline = NEVER
        self._heap: list[tuple[int, int, Timer]] = []
        self._created = 0
        self._cancelled = 0

    def at(self, deadline: int, action: Callable[[], object]) -> Timer:
        timer = Timer(deadline, action)
        self._created += 1
        heappush(self._heap, (deadline, self._created, timer))
        self.deadline = self._heap[0][0]
        return timer

    def cancel(self, timer: Timer | None) -> None:
        if timer is None or timer.action is None:
            return
        timer.action = None
        self._cancelled += 1
        # Far-off timers, such as those of cancelled GTD orders, must not pile up.
        if self._cancelled * 2 > len(self._heap):
            self._heap = [entry for entry in self._heap if entry[2].action is not None]
            heapify(self._heap)
            self._cancelled = 0
        self._skip_cancelled()

    def fire_next(self) -> None:
        timer = heappop(self._heap)[2]
        action, timer.action = timer.action, None
        self._skip_cancelled()
        assert action is not None
        action()

    def _skip_cancelled(self) -> None:
        while self._heap and self._heap[0][2].action is None:
            heappop(self._heap)
            self._cancelled -= 1
        self.deadline = self._heap[0][0] if self._heap else NEVER
