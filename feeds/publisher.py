"""All the feeds together: their sessions, heartbeats and loops of definitions."""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Protocol

from exchange import events
from exchange.listing import Listing
from feeds.auction import AuctionFeed
from feeds.channel import Channel
from feeds.definitions import Definitions
from feeds.pitch import Pitch
from feeds.top import Top

FEEDS = ("pitch", "auction", "complex_pitch", "complex_top", "complex_auction")
TICK_SECONDS = 0.05

Send = Callable[[bytes], None]


class Projection(Protocol):
    def publish(self, changes: list[events.BookEvent]) -> None:
        """Takes one command's events for its unit and its kind of book."""


class Unit:
    """One matching unit's feeds."""

    def __init__(self, listing: Listing, unit: int, outlet: Callable[[str, int], Send]) -> None:
        self.definitions = Definitions([s for s in listing.series.values() if s.unit == unit])
        self.channels = {
            feed: Channel(unit, outlet(feed, unit), not feed.endswith("auction")) for feed in FEEDS
        }
        self._tops = [Top(self.channels["complex_top"], is_complex=True)]
        self._simple: list[Projection] = [
            Pitch(self.channels["pitch"]),
            AuctionFeed(self.channels["auction"]),
        ]
        self._complex: list[Projection] = [
            Pitch(self.channels["complex_pitch"]),
            self._tops[-1],
            AuctionFeed(self.channels["complex_auction"]),
            self.definitions,
        ]

    def start_day(self, event: events.DayStarted) -> None:
        self.definitions.start_day(event.day.date)
        for top in self._tops:
            top.start_day()
        for channel in self.channels.values():
            channel.start_session(event.time)

    def publish(self, changes: list[events.BookEvent], is_complex: bool) -> None:
        for projection in self._complex if is_complex else self._simple:
            projection.publish(changes)

    def tick(self, now: float) -> None:
        mappings, strategies = self.definitions.due(now)
        for feed, channel in self.channels.items():
            channel.beat(now)
            channel.send_unsequenced(mappings + strategies if "complex" in feed else mappings)


class Publisher:
    def __init__(self, listing: Listing, outlet: Callable[[str, int], Send]) -> None:
        """`outlet` gives the function that sends one feed's packets for one unit."""
        self.units = {unit: Unit(listing, unit, outlet) for unit in listing.units}
        self._all = [each for unit in self.units.values() for each in unit.channels.values()]
        self._busy: dict[Unit, None] = {}
        self._ticker: asyncio.TimerHandle | None = None

    def start(self) -> None:
        # Subscribers learn their ports only now, and a manual clock may never change its second.
        for channel in self._all:
            channel.repeat_time()
        self._schedule()

    def _schedule(self) -> None:
        self._ticker = asyncio.get_running_loop().call_later(TICK_SECONDS, self._tick)

    def stop(self, now: int) -> None:
        if self._ticker:
            self._ticker.cancel()
        self.publish([events.DayEnded(now)])
        self.flush()

    def count_packets(self) -> dict[str, int]:
        units = self.units.values()
        return {feed: sum(unit.channels[feed].packets_sent for unit in units) for feed in FEEDS}

    def publish(self, batch: list[events.Event]) -> None:
        books: dict[tuple[int, bool], list[events.BookEvent]] = {}
        for event in batch:
            if isinstance(event, events.BookEvent):
                books.setdefault((event.series.unit, bool(event.series.legs)), []).append(event)
        # A day starts and ends before anything else happens.
        if batch and isinstance(batch[0], (events.DayStarted, events.DayEnded)):
            self._turn_day(batch[0])
        for (number, is_complex), changes in books.items():
            unit = self.units[number]
            unit.publish(changes, is_complex)
            self._busy[unit] = None

    def _turn_day(self, event: events.DayStarted | events.DayEnded) -> None:
        self._busy = dict.fromkeys(self.units.values())
        if isinstance(event, events.DayStarted):
            for unit in self.units.values():
                unit.start_day(event)
        else:
            for channel in self._all:
                channel.end_session(event.time)

    def flush(self) -> None:
        for unit in self._busy:
            for channel in unit.channels.values():
                channel.flush()
        self._busy.clear()

    def _tick(self) -> None:
        self._schedule()
        for unit in self.units.values():
            unit.tick(monotonic())
