"""The exchange's clock: it moves when told to and, if running, with real time too."""

from time import monotonic_ns

from exchange.model.calendar import MICROSECOND


class Clock:
    def __init__(self, start: int, running: bool) -> None:
        self.running = running
        self._base = start
        self._origin = monotonic_ns()

    def now(self) -> int:
        if not self.running:
            return self._base
        # BOE timestamps are whole microseconds (section 1.4).
        return self._base + (monotonic_ns() - self._origin) // MICROSECOND * MICROSECOND

    def set(self, moment: int) -> None:
        self._base, self._origin = moment, monotonic_ns()

    def jump_to(self, moment: int) -> None:
        self._base += max(0, moment - self.now())
