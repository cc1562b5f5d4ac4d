"""What a unit's symbols stand for. The feeds repeat it all day, unsequenced."""

from datetime import date

from exchange import events
from exchange.listing import Series
from feeds import encoders
from protocol import pitch

BYTES_PER_TICK = 7000  # five packets
PERIOD_SECONDS = 1.0  # the least time from the start of one round to the next


class _Loop:
    def __init__(self) -> None:
        self.messages: list[bytes] = []
        self._next = 0
        self._started = 0.0

    def due(self, now: float) -> list[bytes]:
        if self._next >= len(self.messages) and now >= self._started + PERIOD_SECONDS:
            self._next, self._started = 0, now
        start, size = self._next, 0
        while self._next < len(self.messages) and size < BYTES_PER_TICK:
            size += len(self.messages[self._next])
            self._next += 1
        return self.messages[start : self._next]


class Definitions:
    def __init__(self, series: list[Series]) -> None:
        self._series = series
        self.mappings, self.strategies = _Loop(), _Loop()
        self.start_day(date.min)

    def start_day(self, today: date) -> None:
        self.strategies.messages = []
        self.mappings.messages = [
            pitch.SYMBOL_MAPPING.plain.pack(
                each.symbol,
                each.osi,
                "C" if each.closing_only else "N",
                each.option_class.underlying,
            )
            for each in self._series
            if each.expiry >= today
        ]

    def publish(self, changes: list[events.BookEvent]) -> None:
        for event in changes:
            if isinstance(event, events.StrategyListed):
                self.strategies.messages.append(encoders.definition(event.series, 0))

    def due(self, now: float) -> tuple[list[bytes], list[bytes]]:
        """The Symbol Mappings and the strategies' definitions to send now."""
        return self.mappings.due(now), self.strategies.due(now)
