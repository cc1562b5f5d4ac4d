"""Random sessions in which the rules keep meeting: two series, a few prices, and little time.

Each seed has its own rulebook and its own mix of moves, so that what is rare in one is common in
another. Only the auditor follows them: `random_session` checks the feeds and the store too.
"""

from collections import defaultdict
from dataclasses import replace

from exchange.busts import find_trade
from exchange.model import commands, events
from exchange.model.calendar import MILLISECOND, SECOND
from exchange.model.limits import Limit, Trigger
from exchange.model.listing import Listing, OptionClass, Series
from exchange.model.members import Capacity
from exchange.model.prices import PENNY, in_cents
from exchange.model.tickets import (
    BUY,
    SELL,
    Modifier,
    Prevention,
    Routing,
    Terms,
    Ticket,
    TimeInForce,
)
from tests.support.market import set_edition
from tests.support.random_complex import ComplexMoves, stock_value
from tests.support.random_session import RandomSession

MIDDLES = {"XYZC50": 306 * PENNY, "XYZC51": 300 * PENNY}  # their vertical is worth 0.10 at most


class DenseSpreads(ComplexMoves):
    well_formed = (
        *[{"XYZC50": 1, "XYZC51": -1}] * 3,
        {"XYZC50": 2, "XYZC51": -3},
        {"XYZC50": 1, "XYZC51": 1},
        {"XYZC50": 1000, "XYZC51": -1467},
        {"XYZC50": -1, "XYZ": 100},
        {"XYZC50": 2, "XYZC51": -3, "XYZ": 47},
    )

    def price(self, strategy, side):
        middle = sum(leg.ratio * MIDDLES[leg.series.symbol] for leg in strategy.legs)
        step = max(1, abs(strategy.legs[0].ratio) // 2)
        spread = self.random.randint(-4, 4) * step + self.random.randint(-1, 1)
        return middle + stock_value(strategy) + spread * PENNY + self.odd_part(strategy)


class DenseSession(RandomSession):
    def __init__(self, seed):
        super().__init__(seed)
        pick = self.random.choice
        self.complex = DenseSpreads(self)
        self.width, self.most_live = pick([1, 2, 4]), pick([15, 40, 40, 200])
        self.mtp, self.reserve, self.exposure = (pick([0, 15, 60]) for _ in range(3))
        self.wholes = pick([0, 10, 40])
        self._trades, self._prints = [], defaultdict(list)
        weights = {
            self.new_order: 250,
            self.complex.new_order: 200,
            self.complex.new_strategy: 3,
            self.complex.cross: 40,
            self.complex.quote_stock: 15,
            self.near_the_close: 0.6 * self.is_today,
            self.quote: 80,
            self.cross: 40,
            self.respond: 150,
            self.modify: 120,
            self.cancel: 40,
            self.quote_away: 60,
            self.sell_away: 5,
            self.blink: 30,
            self.halt_or_resume: 10,
            self.halt_an_exposure: 1,
            self.set_limits: 8,
            self.reset_risk: 30,
            self.bust: 15,
            self.luld: 1,
            self.mass_cancel: 1,
        }
        self.moves = {move: weight * pick([0.2, 1, 1, 3]) for move, weight in weights.items()}
        self.moves[self.thin_out] = 40

    def make_listing(self):
        pick = self.random.choice
        option_class = OptionClass(
            "XYZ",
            rulebook=pick(["edgx", "edgx", "arca"]),
            primary_market_maker=pick(["", "MMAA"]),
            priority_quotes=self.chance(25),
        )
        set_edition(option_class, self.edition)
        option_class.sum_ms = 100
        option_class.protections.opening_wait_ms = 300
        option_class.protections.drill_through_ms = 400
        if self.chance(50):  # so that orders drill through, among so few prices
            option_class.protections.drill_through = in_cents(*[pick([1, 2])] * 7)
        series = [
            Series(option_class, "XYZC50", "XYZ   291221C00050000", previous_close=305 * PENNY),
            Series(option_class, "XYZC51", "XYZ   291221C00050100", self.chance(15)),
        ]
        return Listing([option_class], series)

    def observe(self, batch):
        for event in batch:
            if isinstance(event, (events.Traded, events.TradeBroken, events.TradeCorrected)):
                self._prints[event.series].append(event)
            if isinstance(event, (events.Execution, events.TradeBroken, events.TradeCorrected)):
                self._trades.append(event)
            if isinstance(event, events.DayEnded):
                self._trades, self._prints = [], defaultdict(list)
        del self._trades[:-200]

    def check_emptied(self):
        assert not any(self.auditor.ledger.levels.values())

    def price(self, series, side):
        steps = self.random.randint(-self.width, self.width) - side * self.chance(60)
        return MIDDLES[series.symbol] + (steps + side * 35 * self.chance(2)) * PENNY

    def quantity(self):
        return self.random.choice([1, 2, 3, 5, 5, 10, 10, 15, 40, 100, 100 + 400 * self.is_today])

    def terms(self, port, series, side):
        terms, pick = super().terms(port, series, side), self.random.choice
        modifier = pick([Modifier.CANCEL_NEWEST, Modifier.CANCEL_OLDEST, pick(list(Modifier))])
        may_reserve = not (terms.is_market or terms.all_or_none)
        floor = pick([1, 2, 5]) if self.chance(self.reserve) and may_reserve else 0
        routing = terms.routing
        if port.is_bulk and routing is not Routing.POST_ONLY:
            routing, terms = Routing.BOOK_ONLY, replace(terms, capacity=Capacity.MARKET_MAKER)
        return replace(
            terms,
            routing=routing,
            prevention=Prevention(modifier) if self.chance(self.mtp) else None,
            max_floor=floor,
            display_range=0,
            asks_exposure=self.chance(self.exposure),
            expire_time=terms.expire_time and self.now + SECOND,
        )

    def new_order(self):
        ticket = self.ticket(self.random.choice(self.series), self.random.choice((BUY, SELL)))
        self.apply(commands.NewOrder(ticket))

    def thin_out(self):
        if len(self.auditor.live) > self.most_live:
            for order in self.random.sample(list(self.auditor.live.values()), 8):
                if order.leaves and not order.ticket.quote_id:
                    self.apply(commands.CancelOrder(order.ticket))

    def set_limits(self):
        limit = Limit(True, self.random.choice([Trigger.VOLUME, Trigger.COUNT]), self.quantity())
        self.apply(
            commands.SetRiskLimits(self.random.choice(self.firms), [limit] * self.chance(50))
        )

    def reset_risk(self):
        self.apply(commands.ClearRisk(self.random.choice(self.firms)))

    def blink(self):
        if self.engine.phase != "trading":
            self.advance(3600 * SECOND)
        self.advance(self.random.randrange(80 * MILLISECOND))

    def halt_or_resume(self):
        if self.chance(25):
            busy = [e.series for e in self.auditor.auctions.values() if not e.series.legs]
            self.apply(commands.Halt([self.random.choice(busy or self.series)]))
        else:
            self.apply(commands.Resume(self.series))

    def halt_an_exposure(self):
        series, port = self.series[0], self.random.choice(self.ports[:-3])
        price = MIDDLES[series.symbol] - self.width * PENNY
        self.apply(commands.AwayQuote(series, "CBOE", 0, 0, price, 1))
        terms = Terms(
            port.firm.id, Capacity.FIRM, time_in_force=TimeInForce.IOC, asks_exposure=True
        )
        self.apply(commands.NewOrder(Ticket(port, self.name(), series, BUY, 100, price, terms)))
        self.apply(commands.Halt([series]))
        self.apply(commands.Resume([series]))

    def quote_away(self):
        if self.chance(15):
            self.apply(commands.AwayQuote(self.random.choice(self.series), "CBOE", 0, 0, 0, 0))
            return
        series = self.random.choice(self.series)
        bid, ask = (self.price(series, s) - s * self.random.randint(0, 2) * PENNY for s in (1, -1))
        self.apply(commands.AwayQuote(series, "CBOE", bid, self.quantity(), ask, self.quantity()))

    def bust(self):
        """One of the last few trades, which are those that a re-opening may look to."""
        if self._trades:
            exec_id = self.random.choice(self._trades[-6:]).exec_id
            found = find_trade(
                exec_id, lambda *_: self._trades, lambda e: reversed(self._prints[e])
            )
            if found:
                self.amend(found)
