"""What a unit's symbols stand for. The feeds repeat it all day, unsequenced."""

from collections.abc import Iterator
from datetime import date

from librt.strings import BytesWriter

from exchange.model import events
from exchange.model.listing import Instrument, Series
from feeds.channel import Projection
from feeds.messages import instruments

BYTES_PER_TICK = 7000  # five packets
PERIOD_SECONDS = 1.0  # the least time from the start of one round to the next


def _define(each: Instrument) -> bytes:
    out = BytesWriter()
    instruments.define(out, each, 0)
    return out.getvalue()


class _Loop:
    """Encodes as it goes, since a full listing takes minutes to go round."""

    def __init__(self) -> None:
        self.instruments: list[Instrument] = []
        self._next = 0
        self._started = 0.0

    def due(self, now: float) -> list[bytes]:
        if self._next >= len(self.instruments) and now >= self._started + PERIOD_SECONDS:
            self._next, self._started = 0, now
        messages: list[bytes] = []
        size = 0
        while self._next < len(self.instruments) and size < BYTES_PER_TICK:
            messages.append(_define(self.instruments[self._next]))
            size += len(messages[-1])
            self._next += 1
        return messages


class Definitions(Projection):
    def __init__(self, series: list[Series]) -> None:
        self._series = series
        self._mappings, self._strategies = _Loop(), _Loop()
        self._mappings.instruments += series

    def start_day(self, today: date) -> None:
        self._strategies.instruments = []
        self._mappings.instruments = [each for each in self._series if each.expiry >= today]

    def publish(self, changes: list[events.BookEvent]) -> None:
        for event in changes:
            if isinstance(event, events.StrategyListed):
                self._strategies.instruments.append(event.series)

    def due(self, now: float) -> tuple[list[bytes], list[bytes]]:
        """The Symbol Mappings and the strategies' definitions to send now."""
        return self._mappings.due(now), self._strategies.due(now)

    def all(self, with_strategies: bool) -> tuple[int, Iterator[bytes]]:
        """How many there are, and their messages."""
        wanted = self._mappings.instruments + self._strategies.instruments * with_strategies
        return len(wanted), map(_define, wanted)
