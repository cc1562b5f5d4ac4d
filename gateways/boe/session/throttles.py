"""A port's limits on how often things may be sent."""

from collections.abc import Callable, Hashable
from time import monotonic

from exchange.model.calendar import SECOND

_MAX_WINDOWS = 4096


class Rate:
    """Counts messages in the one-second window that the first of them opened."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._end = 0.0
        self._count = 0

    def allow(self, now: float) -> bool:
        if now >= self._end:
            self._end, self._count = now + 1, 0
        self._count += 1
        return not 0 < self._limit < self._count


class Repeats:
    """Limits identical requests. A window ends by real time, or sooner if the clock is advanced."""

    def __init__(self, clock: Callable[[], int]) -> None:
        self._clock = clock
        self.is_recorded = False  # so that real time says nothing of when requests came
        self._windows: dict[Hashable, tuple[float, int, int]] = {}

    def allow(self, identity: Hashable, limit: int, seconds: float) -> bool:
        real, simulated = 0.0 if self.is_recorded else monotonic(), self._clock()
        real_end, simulated_end, count = self._windows.pop(identity, (0.0, 0, 0))
        if real >= real_end or simulated >= simulated_end:
            real_end, simulated_end, count = real + seconds, simulated + round(seconds * SECOND), 0
        if len(self._windows) >= _MAX_WINDOWS:
            del self._windows[next(iter(self._windows))]
        self._windows[identity] = real_end, simulated_end, count + 1
        return count < limit
