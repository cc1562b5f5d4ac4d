"""All the feeds together: their sessions, heartbeats and loops of definitions."""

import asyncio
from collections.abc import Callable, Iterator
from datetime import date
from time import monotonic

import structlog

from exchange.model import events
from exchange.model.editions import Edition
from exchange.model.listing import Instrument, Listing, Series, Stock
from exchange.model.members import Firm
from exchange.past import Past, PastError
from exchange.sequencer import Subscriber
from feeds.auction import AuctionFeed
from feeds.channel import Channel, Line, Projection
from feeds.definitions import Definitions
from feeds.drop import DropFeeds
from feeds.history import History
from feeds.images import Image
from feeds.pitch import Pitch
from feeds.top import Top

log = structlog.get_logger()

FEEDS = ("pitch", "top", "auction", "complex_pitch", "complex_top", "complex_auction")
RECOVERABLE = ("pitch", "top", "complex_pitch", "complex_top")
UNSEQUENCED = ("auction", "complex_auction")
_DEPTH = ("pitch", "complex_pitch")
GAP_RANGE = 1_000_000
TICK_SECONDS = 0.05
IMAGING_SECONDS = 0.001  # of each tick

Lines = Callable[[str, int], list[Line]]
"""Gives one feed's lines, for one unit."""


def stream_name(feed: str, unit_or_firm: int | str) -> str:
    """Part of the stored format."""
    return f"feed {feed} {unit_or_firm}"


def _channel(feed: str, unit: int, lines: list[Line], past: Past, gap_range: int) -> Channel:
    name = stream_name(feed, unit)
    if feed in UNSEQUENCED:
        return Channel(unit, lines, past, name, sequenced=False)
    return Channel(unit, lines, past, name, lambda own: History(own, Image(feed), gap_range))


class _Books:
    """The feeds of one unit's series, or of its strategies."""

    def __init__(self, unit: "Unit", projections: list[Projection]) -> None:
        self.unit = unit
        self.changes: list[events.BookEvent] = []
        self._projections = projections

    def publish(self) -> None:
        for projection in self._projections:
            projection.publish(self.changes)
        self.changes.clear()


class Unit:
    """One matching unit's feeds."""

    def __init__(
        self,
        edition: Edition,
        unit: int,
        series: list[Series],
        lines: Lines,
        past: Past,
        gap_range: int,
    ) -> None:
        self.definitions = Definitions(series)
        self.channels = {
            feed: _channel(feed, unit, lines(feed, unit), past, gap_range) for feed in FEEDS
        }
        self.channels["complex_auction"].has_unit_clear = False  # its specification has none
        for feed in _DEPTH:
            self.channels[feed].has_unit_clear = edition.clears_depth_daily
        self._tops = [
            Top(self.channels["top"], False, edition),
            Top(self.channels["complex_top"], True, edition),
        ]
        self.simple = _Books(
            self,
            [
                Pitch(self.channels["pitch"], False, edition),
                self._tops[0],
                AuctionFeed(self.channels["auction"]),
            ],
        )
        self.complex = _Books(
            self,
            [
                Pitch(self.channels["complex_pitch"], True, edition),
                self._tops[1],
                AuctionFeed(self.channels["complex_auction"]),
                self.definitions,
            ],
        )
        self.is_busy = False  # since the last flush

    def start_day(self, event: events.DayStarted) -> None:
        self.definitions.start_day(event.day.date)
        for top in self._tops:
            top.start_day()

    def top_of(self, instrument: Instrument) -> Top:
        return self._tops[1 if instrument.legs else 0]

    def instruments(self, feed: str) -> tuple[int, Iterator[bytes]]:
        """What an Instrument Definition Request gets."""
        return self.definitions.all("complex" in feed)

    def repeat_definitions(self, now: float) -> None:
        mappings, strategies = self.definitions.due(now)
        for feed, channel in self.channels.items():
            channel.send_unsequenced(mappings + strategies if "complex" in feed else mappings)


class Publisher(Subscriber):
    def __init__(
        self,
        listing: Listing,
        lines: Lines,
        past: Past,
        drop_lines: dict[Firm, list[Line]] | None = None,
        gap_range: int = GAP_RANGE,
    ) -> None:
        self.units = {
            unit: Unit(listing.edition, unit, series, lines, past, gap_range)
            for unit, series in listing.by_unit().items()
        }
        firms = (drop_lines or {}).items()
        self.drops = DropFeeds(
            {firm: Channel(0, own, past, stream_name("drop", firm.id)) for firm, own in firms}
        )
        self._all = [each for unit in self.units.values() for each in unit.channels.values()]
        self._all += self.drops.channels.values()
        self._busy: list[Unit] = []
        self._is_imaging = True
        self._ticker: asyncio.TimerHandle | None = None

    def start(self) -> None:
        # Subscribers learn their ports only now, and a manual clock may never change its second.
        self.repeat_time()
        self._schedule()

    def follow_reset(self) -> None:
        """Subscribers still hold the books of the exchange that this one replaces."""
        for unit in self.units.values():
            for feed in _DEPTH:
                unit.channels[feed].owes_unit_clear = True

    def repeat_time(self) -> None:
        for channel in self._all:
            channel.repeat_time()

    def resume(
        self,
        now: int,
        today: date,
        volumes: dict[Instrument, tuple[int, int]],
        displayed: Iterator[events.Displayed],
    ) -> None:
        """Goes on with a session, from the market as it stands.

        `volumes` has every strategy. Each is all of today's, and the part that was routed.
        """
        for unit in self.units.values():
            self._mark_busy(unit)
            unit.definitions.start_day(today)
        for channel in self._all:
            if channel.is_sequenced and not channel.stream.last:  # a new unit's, or firm's
                channel.start_session(now)
            else:
                channel.resume_session()
        for instrument, (volume, routed) in volumes.items():
            unit = self.units[instrument.unit]
            if volume:
                unit.top_of(instrument).resume_volume(instrument, volume, routed)
            if instrument.legs:
                unit.definitions.publish([events.StrategyListed(now, instrument)])
        for event in displayed:
            self.units[event.series.unit].top_of(event.series).resume_order(event)

    def seal(self) -> None:
        """Adds the batch's messages to their streams."""
        for unit in self._busy:
            for channel in unit.channels.values():
                if channel.has_news:
                    channel.seal()
        for channel in self.drops.channels.values():
            channel.seal()

    def _schedule(self) -> None:
        self._ticker = asyncio.get_running_loop().call_later(TICK_SECONDS, self._tick)

    def stop(self, now: int | None) -> None:
        """With a time, the feeds end their session."""
        if self._ticker:
            self._ticker.cancel()
        if now is not None:
            self.publish([events.DayEnded(now)])
            self.flush()

    def count_packets(self) -> dict[str, int]:
        units = self.units.values()
        return {feed: sum(unit.channels[feed].packets_sent for unit in units) for feed in FEEDS}

    def publish(self, batch: list[events.Event]) -> None:
        touched: list[_Books] = []
        for event in batch:
            if isinstance(event, events.BookEvent):
                if isinstance(event.series, Stock):  # whose break, like its trade, is on no feed
                    continue
                unit = self.units[event.series.unit]
                books = unit.complex if event.series.legs else unit.simple
                if not books.changes:
                    touched.append(books)
                books.changes.append(event)
            elif isinstance(event, (events.DayStarted, events.DayEnded)):
                self._turn_day(event)  # before anything else that came with it
            elif isinstance(event, events.OpeningRepeated):
                self._repeat_on_top(event.last, event.time)
        for books in touched:
            books.publish()
            self._mark_busy(books.unit)
        if self.drops.channels:
            self.drops.publish(batch)

    def _repeat_on_top(self, last: events.OpeningIndicated, now: int) -> None:
        unit = self.units[last.series.unit]
        again = events.OpeningIndicated(now, last.series, last.is_reopening, last.indication)
        unit.top_of(last.series).publish([again])
        self._mark_busy(unit)

    def _mark_busy(self, unit: Unit) -> None:
        if not unit.is_busy:
            unit.is_busy = True
            self._busy.append(unit)

    def _turn_day(self, event: events.Event) -> None:
        for unit in self.units.values():
            self._mark_busy(unit)
        if isinstance(event, events.DayStarted):
            for unit in self.units.values():
                unit.start_day(event)
            for channel in self._all:
                channel.start_session(event.time)
        else:
            for channel in self._all:
                channel.end_session(event.time)

    def flush(self) -> None:
        for unit in self._busy:
            unit.is_busy = False
            for channel in unit.channels.values():
                if channel.has_news:
                    channel.flush()
        self._busy.clear()
        for channel in self.drops.channels.values():
            channel.flush()

    def _tick(self) -> None:
        self._schedule()
        now = monotonic()
        for channel in self._all:
            channel.beat(now)
        for unit in self.units.values():
            unit.repeat_definitions(now)
        if self._is_imaging:
            self._keep_images_up(monotonic() + IMAGING_SECONDS)

    def _keep_images_up(self, until: float) -> None:
        try:
            for channel in self._all:
                while channel.history is not None and channel.history.keep_up():
                    if monotonic() > until:
                        return
        except PastError as error:
            self._is_imaging = False
            log.error("the journal cannot be read, so a spin may fail", why=str(error))
