"""The port attributes that watch a session over time: duplicative orders, and a lost DROP."""

from collections.abc import Callable
from time import monotonic

from exchange.model.calendar import SECOND
from exchange.model.tickets import Ticket


class Duplicates:
    """Counts consecutive orders with the same EFID, price, quantity and symbol."""

    def __init__(self, threshold: int, disables: bool) -> None:
        self.disabled: set[str] = set()  # EFIDs, until the operator's reset or the next day
        self._threshold = threshold
        self._disables = disables
        self._last: tuple[str, int, int, str] = ("", 0, 0, "")
        self._count = 0

    def allow(self, ticket: Ticket) -> bool:
        likeness = ticket.terms.efid, ticket.price, ticket.quantity, ticket.series.symbol
        self._count = self._count + 1 if likeness == self._last else 1
        self._last = likeness
        if self._count >= self._threshold and self._disables:
            self.disabled.add(ticket.terms.efid)
        return self._count < self._threshold

    def clear(self) -> None:
        self._count = 0
        self.disabled.clear()


class DropWatch:
    """Its time-out ends by real time, or sooner if the clock is advanced."""

    def __init__(
        self, seconds: int, is_reported: Callable[[], bool], clock: Callable[[], int]
    ) -> None:
        self._has_cancelled = False  # for this absence, today
        self._was_there = False  # today
        self._seconds = seconds
        self._is_reported = is_reported
        self._clock = clock
        self._since: tuple[float, int] | None = None
        self.is_lost()

    def is_lost(self) -> bool:
        if self._is_reported():
            self._since, self._has_cancelled, self._was_there = None, False, True
            return False
        real, simulated = self._since = self._since or (monotonic(), self._clock())
        return (
            monotonic() - real >= self._seconds
            or self._clock() - simulated >= self._seconds * SECOND
        )

    def is_due(self, opening: int) -> bool:
        """Whether to cancel now. A DROP that the night logged out has until after the opening."""
        if not self.is_lost() or self._has_cancelled:
            return False
        self._has_cancelled = self._was_there or self._clock() >= opening + self._seconds * SECOND
        return self._has_cancelled

    def start_new_day(self) -> None:
        self._has_cancelled = self._was_there = False
        self._since = monotonic(), self._clock()
