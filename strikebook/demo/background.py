"""Keeps the simulated market going, by real time or as the clock is advanced."""

import asyncio
from time import monotonic

import structlog

from exchange.model.calendar import MILLISECOND, SECOND
from exchange.model.events import Status
from exchange.sequencer import Sequencer
from strikebook.demo.busy import BusyMarket
from strikebook.demo.chains import modelled, recorded
from strikebook.demo.crowd import Crowd
from strikebook.demo.quiet import STEP_SECONDS, QuietMarket
from strikebook.venue.load import Venue

log = structlog.get_logger()
USUAL_RATE = 500  # quote changes a second, for a chain whose venue names no rate
TICK = 10 * MILLISECOND
PLAYED_WHOLE = 60 * SECOND  # a longer advance is a jump, of which only the last second is played
MOST_IN_ONE_ADVANCE = 1_000_000
MEASURE_SECONDS = 2.0
WARNING_SECONDS = 60.0
ENOUGH = 0.9  # of the rate asked for


class Background:
    """It is the control API's `Simulation`."""

    def __init__(self, sequencer: Sequencer, venue: Venue) -> None:
        table, firms = venue.file.background, venue.firms
        assert table is not None
        self.crowd = Crowd(
            sequencer,
            [firms[e] for e in table.makers or ()],
            firms[table.taker or ""],
            venue.file.seed,
        )
        self.ports = [*self.crowd.makers, self.crowd.taker]
        self.reached: int | None = None  # a second, when it was last measured
        self._sequencer, self._engine = sequencer, sequencer.engine
        self._table, self._download = table, venue.download
        self._quiet = QuietMarket(self.crowd, table.underlyings)
        self._busy: BusyMarket | None = None
        self._timer: asyncio.Handle | None = None
        self._measured: tuple[float, int] | None = None  # from when, and the changes until then
        self._next_warning = 0.0
        self.crowd.underlyings = self._quiet.underliers

    @property
    def rate(self) -> int | None:
        return None if self._busy is None else self._busy.rate

    @property
    def is_keeping_up(self) -> bool:
        return self.reached is None or self.reached >= ENOUGH * (self.rate or 0) - 5

    def start(self) -> None:
        rate, download = self._table.updates_per_second, self._download
        if rate is not None or download is not None:
            usual = 0 if download is not None and download.times else USUAL_RATE
            self.set_rate(usual if rate is None else rate)
        while self.step():  # so that the first member finds every quote
            self._sequencer.flush()
        self._sequencer.flush()
        self._schedule(is_behind=False)

    def stop(self) -> None:
        if self._timer:
            self._timer.cancel()

    def set_rate(self, rate: int) -> None:
        if self._busy is None:
            self._busy = self._make_busy()
        self._busy.set_rate(rate, self._sequencer.catch_up())
        self._measured = self.reached = None

    def _make_busy(self) -> BusyMarket:
        """Where nothing says what is to be quoted, every class is."""
        listing, now = self._engine.listing, self._sequencer.catch_up()
        self._quiet.leave()
        chains = [] if self._download is None else recorded(listing, self._download, now)
        known = {each.underlying for each in chains}
        for each in self._table.underlyings:
            if each.underlying not in known:
                spot = float(self._quiet.underliers[each.underlying].spot)
                chains.append(modelled(listing, each.underlying, spot, each.volatility, now))
        if not chains:
            chains = [
                modelled(listing, name, 0, 0.3, now)
                for name, own in listing.by_underlying.items()
                if own
            ]
        self.crowd.underlyings = {each.underlying for each in chains}
        return BusyMarket(self.crowd, chains, now)

    def next_stop(self, moment: int) -> int:
        """On the way to `moment`, the next time at which it has something to do."""
        busy, now = self._busy, self._sequencer.clock.now()
        if busy is None:
            return moment
        stop = min(moment, busy.next_row_time() or moment)
        if self._sequencer.clock.running:
            return stop
        if not busy.rate or self._engine.phase is not Status.TRADING:
            return min(stop, moment - SECOND) if busy.rate and moment - now > SECOND else stop
        span = moment - now
        if span > SECOND and (
            span > PLAYED_WHOLE or span * busy.rate > MOST_IN_ONE_ADVANCE * SECOND
        ):
            return min(stop, moment - SECOND)
        tick = max(TICK, SECOND // busy.rate)
        return min(stop, now - now % tick + tick)

    def step(self, is_tick: bool = False) -> bool:
        """Returns whether more is due at once, as it takes only a turn.

        Under a running clock only its own ticks keep the rate, which may never be caught up with.
        """
        now, day = self._sequencer.catch_up(), self._engine.day
        is_trading = self._engine.phase is Status.TRADING
        if not is_trading and self._table.skip_nights and self._sequencer.clock.running:
            self._sequencer.advance_to(day.open if now < day.open else day.end)
        elif self._busy is not None:
            return self._busy.step(now, is_tick or not self._sequencer.clock.running)
        elif is_trading:
            self._quiet.step(now)
        return False

    def _schedule(self, is_behind: bool) -> None:
        """Under a manual clock there is no timer: it takes its steps as the clock is advanced."""
        if self._sequencer.clock.running:
            loop, pause = (
                asyncio.get_running_loop(),
                STEP_SECONDS if self._busy is None else TICK / SECOND,
            )
            self._timer = (
                loop.call_soon(self._tick) if is_behind else loop.call_later(pause, self._tick)
            )

    def _tick(self) -> None:
        is_behind = self.step(is_tick=True)
        self._sequencer.flush()
        self._measure()
        self._schedule(is_behind and not self._sequencer.has_failed)

    def _measure(self) -> None:
        busy, now = self._busy, monotonic()
        if busy is None or not busy.is_moving:
            self._measured = self.reached = None
            return
        since, before = self._measured = self._measured or (now, busy.changes)
        if now - since >= MEASURE_SECONDS:
            self.reached, self._measured = round((busy.changes - before) / (now - since)), None
            if not self.is_keeping_up and now >= self._next_warning:
                self._next_warning = now + WARNING_SECONDS
                log.warning(
                    "the rate asked for is not reached: lower updates_per_second, use the "
                    "compiled build, or replay a capture",
                    asked=busy.rate,
                    reached=self.reached,
                )
