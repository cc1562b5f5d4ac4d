"""All the feeds together: their sessions, heartbeats and symbol mappings."""

import asyncio
from collections.abc import Callable
from datetime import date
from time import monotonic

from exchange import events
from exchange.listing import Listing, Series
from feeds.auction import AuctionFeed
from feeds.channel import Channel
from feeds.pitch import Pitch
from protocol import pitch

FEEDS = ("pitch", "auction")
_UNSEQUENCED = ("auction",)
TICK_SECONDS = 0.05
MAPPINGS_PER_TICK = 360  # ten packets
MAPPING_PERIOD_SECONDS = 1.0  # the least time from the start of one round to the next

Send = Callable[[bytes], None]


class Publisher:
    def __init__(self, listing: Listing, outlet: Callable[[str, int], Send]) -> None:
        """`outlet` gives the function that sends one feed's packets for one unit."""
        self._channels = {
            feed: {
                unit: Channel(unit, outlet(feed, unit), feed not in _UNSEQUENCED)
                for unit in listing.units
            }
            for feed in FEEDS
        }
        self._all = [channel for units in self._channels.values() for channel in units.values()]
        self._projections: list[Pitch | AuctionFeed] = [
            Pitch(self._channels["pitch"]),
            AuctionFeed(self._channels["auction"]),
        ]
        self._series = list(listing.series.values())
        self._today = date.min
        self._mapped = 0
        self._round_started = 0.0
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
        return {
            feed: sum(channel.packets_sent for channel in units.values())
            for feed, units in self._channels.items()
        }

    def publish(self, batch: list[events.Event]) -> None:
        first = batch[0] if batch else None  # a day starts and ends before anything else happens
        if isinstance(first, events.DayStarted):
            self._today = first.day.date
            for channel in self._all:
                channel.start_session(first.time)
        elif isinstance(first, events.DayEnded):
            for channel in self._all:
                channel.end_session(first.time)
        for projection in self._projections:
            projection.publish(batch)

    def flush(self) -> None:
        for channel in self._all:
            channel.flush()

    def _tick(self) -> None:
        self._schedule()
        now = monotonic()
        for channel in self._all:
            channel.beat(now)
        if (
            self._mapped >= len(self._series)
            and now >= self._round_started + MAPPING_PERIOD_SECONDS
        ):
            self._mapped, self._round_started = 0, now
        self._map(self._series[self._mapped : self._mapped + MAPPINGS_PER_TICK])
        self._mapped += MAPPINGS_PER_TICK

    def _map(self, series: list[Series]) -> None:
        by_unit: dict[int, list[bytes]] = {}
        for each in series:
            if each.expiry >= self._today:
                condition, underlying = (
                    "C" if each.closing_only else "N",
                    each.option_class.underlying,
                )
                mapping = pitch.SYMBOL_MAPPING.plain.pack(
                    each.symbol, each.osi, condition, underlying
                )
                by_unit.setdefault(each.unit, []).append(mapping)
        for channel in self._all:
            channel.send_unsequenced(by_unit.get(channel.unit, []))
