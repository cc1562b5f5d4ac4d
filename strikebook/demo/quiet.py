"""The demo's own market: a few series are requoted at each step, here and at away markets."""

from dataclasses import dataclass

from exchange.model.commands import AwayQuote, Quote, QuoteUpdate
from exchange.model.events import Status
from exchange.model.listing import Series
from exchange.model.prices import parse_price
from exchange.model.tickets import BUY, SELL
from strikebook.demo.broker import usual_size
from strikebook.demo.crowd import Crowd
from strikebook.demo.pricing import black_scholes
from strikebook.venue import schema

STEP_SECONDS = 0.25
REQUOTES_PER_STEP = 4
AWAY_VENUES = ("CBOE", "ISE")


@dataclass
class _Underlier:
    anchor: int
    spot: float
    volatility: float


class QuietMarket:
    def __init__(self, crowd: Crowd, underlyings: list[schema.Underlier]) -> None:
        self._crowd = crowd
        self._sequencer, self._engine = crowd.sequencer, crowd.sequencer.engine
        self._random = crowd.random
        self.underliers = {
            each.underlying: _Underlier(
                parse_price(each.spot), parse_price(each.spot), each.volatility
            )
            for each in underlyings
        }
        by_underlying = self._engine.listing.by_underlying
        self._series = [series for name in self.underliers for series in by_underlying[name]]
        self._quoted_day = 0

    def step(self, now: int) -> None:
        for name, each in self.underliers.items():
            drift = (each.anchor - each.spot) / 500
            each.spot += drift + each.spot * self._random.gauss(0, each.volatility / 3000)
            self._crowd.quote_stock(name, each.spot)
        trading = [s for s in self._series if self._engine.status(s) is Status.TRADING]
        if self._quoted_day != self._engine.day.open:
            self._quoted_day, chosen = self._engine.day.open, trading
        else:
            chosen = self._random.sample(trading, min(REQUOTES_PER_STEP, len(trading)))
            if chosen:
                self._crowd.broker.step(chosen[0])
        for series in chosen:
            self._requote(series, now)

    def leave(self) -> None:
        """Away quotes that no longer move would stand in the way of those that do."""
        for series in self._series if self._quoted_day else ():
            for venue in AWAY_VENUES:
                self._sequencer.submit(AwayQuote(series, venue, 0, 0, 0, 0))

    def _requote(self, series: Series, now: int) -> None:
        underlier, ticks = (
            self.underliers[series.option_class.underlying],
            series.option_class.ticks,
        )
        value = black_scholes(series, underlier.spot, underlier.volatility, now)
        step = max(ticks.at(value), value // 100)

        def around(steps: int) -> tuple[int, int]:
            bid = ticks.round(max(0, value - steps * step), -1)
            return bid, ticks.round(value + steps * step, 1)

        # The away markets are wider than our makers, so that a first order trades here.
        for venue in AWAY_VENUES:
            bid, ask = around(self._random.randint(4, 6))
            self._sequencer.submit(
                AwayQuote(
                    series, venue, bid, usual_size(self._random), ask, usual_size(self._random)
                )
            )
        for maker, terms in self._crowd.makers.items():
            bid, ask = around(self._random.randint(1, 3))
            sides = [
                Quote(series, BUY, bid, usual_size(self._random), terms),
                Quote(series, SELL, ask, usual_size(self._random), terms),
            ]
            self._sequencer.submit(QuoteUpdate(maker, str(next(self._crowd.ids)), sides))
