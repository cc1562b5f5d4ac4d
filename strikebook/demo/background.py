"""Seeded market makers, customers and away markets. All that they do is submit commands."""

import asyncio
from dataclasses import dataclass
from itertools import count
from random import Random

from exchange.model.commands import (
    AwayQuote,
    NewOrder,
    Quote,
    QuoteUpdate,
    StockQuote,
)
from exchange.model.events import AuctionStarted, Event, Status, StrategyAccepted
from exchange.model.listing import Series
from exchange.model.members import Capacity, Firm, Port
from exchange.model.prices import PENNY, parse_price
from exchange.model.tickets import (
    BUY,
    SELL,
    Position,
    PriceAdjust,
    Routing,
    Terms,
    Ticket,
)
from exchange.sequencer import Sequencer, Subscriber
from strikebook.demo.broker import Broker, usual_size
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


class Background(Subscriber):
    def __init__(
        self, sequencer: Sequencer, table: schema.Background, firms: dict[str, Firm], seed: int
    ) -> None:
        self._sequencer = sequencer
        self._engine = sequencer.engine
        self._random = Random(seed)
        self._skips_nights = table.skip_nights
        self._makers = {
            Port(f"{name}/background", firms[name], is_bulk=True, listener="bulk"): Terms(
                firms[name].efids[0],
                Capacity.MARKET_MAKER,
                routing=Routing.POST_ONLY,
                price_adjust=PriceAdjust.NONE,
            )
            for name in table.makers
        }
        self._ids = count(1)
        taker = Port(f"{table.taker}/background", firms[table.taker], listener="order")
        self._broker = Broker(sequencer, taker, self._random, self._ids)
        self.ports = [*self._makers, taker]
        self._underliers = {
            each.underlying: _Underlier(
                parse_price(each.spot), parse_price(each.spot), each.volatility
            )
            for each in table.underlyings
        }
        by_underlying = self._engine.listing.by_underlying
        self._series = [series for name in self._underliers for series in by_underlying[name]]
        self._quoted_day = 0
        self._unanswered: list[AuctionStarted] = []
        self._timer: asyncio.TimerHandle | None = None

    def start(self) -> None:
        """Under a manual clock there is no timer: the traders take a step after each advance."""
        self.step()
        self._sequencer.flush()
        if self._sequencer.clock.running:
            self._timer = asyncio.get_running_loop().call_later(STEP_SECONDS, self.start)

    def stop(self) -> None:
        if self._timer:
            self._timer.cancel()

    def step(self) -> None:
        now = self._sequencer.catch_up()
        day = self._engine.day
        if self._engine.phase is not Status.TRADING:
            if self._skips_nights and self._sequencer.clock.running:
                self._sequencer.advance_to(day.open if now < day.open else day.end)
            return
        for name, each in self._underliers.items():
            drift = (each.anchor - each.spot) / 500
            each.spot += drift + each.spot * self._random.gauss(0, each.volatility / 3000)
            self._quote_stock(name, each.spot)
        trading = [s for s in self._series if self._engine.status(s) is Status.TRADING]
        if self._quoted_day != day.open:
            self._quoted_day, chosen = day.open, trading
        else:
            chosen = self._random.sample(trading, min(REQUOTES_PER_STEP, len(trading)))
            if chosen:
                self._broker.step(chosen[0])
        for series in chosen:
            self._requote(series, now)

    def _quote_stock(self, underlying: str, spot: float) -> None:
        """Two cents wide."""
        stock, bid = self._engine.listing.stocks.get(underlying), max(1, round(spot / PENNY) - 1)
        if stock is not None and self._engine.away_market(stock)[0] != bid * PENNY:
            self._sequencer.submit(StockQuote(stock, bid * PENNY, (bid + 2) * PENNY))

    def _requote(self, series: Series, now: int) -> None:
        underlier, ticks = (
            self._underliers[series.option_class.underlying],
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
        for maker, terms in self._makers.items():
            bid, ask = around(self._random.randint(1, 3))
            sides = [
                Quote(series, BUY, bid, usual_size(self._random), terms),
                Quote(series, SELL, ask, usual_size(self._random), terms),
            ]
            self._sequencer.submit(QuoteUpdate(maker, str(next(self._ids)), sides))

    def publish(self, batch: list[Event]) -> None:
        for event in batch:
            if isinstance(event, AuctionStarted):
                self._unanswered.append(event)
            elif isinstance(event, StrategyAccepted):
                self._broker.defined = event.strategy

    def flush(self) -> None:
        """Answers the auctions that the batch has started, before anything else is written."""
        auctions, self._unanswered = self._unanswered, []
        for auction in auctions:
            if auction.series.option_class.underlying in self._underliers:
                for maker, quoting in self._makers.items():
                    self._respond(maker, quoting.efid, auction)

    def _respond(self, maker: Port, efid: str, auction: AuctionStarted) -> None:
        """For part of the size, so that there is some left for a member that responds too."""
        side = -auction.ticket.side
        price = auction.price + side * PENNY * self._random.randint(0, 1)
        size = max(1, auction.quantity * self._random.randint(10, 30) // 100)
        positions = (Position.OPEN,) * len(auction.series.legs)
        terms = Terms(
            efid, Capacity.MARKET_MAKER, auction_id=auction.auction_id, leg_positions=positions
        )
        if price or positions:
            name = str(next(self._ids))
            self._sequencer.submit(
                NewOrder(Ticket(maker, name, auction.series, side, size, price, terms))
            )
