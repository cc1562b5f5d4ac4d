"""The complex orders of a random session."""

from exchange.model import commands
from exchange.model.calendar import SECOND
from exchange.model.listing import Leg, Strategy
from exchange.model.members import Capacity
from exchange.model.prices import PENNY
from exchange.model.tickets import (
    BUY,
    SELL,
    Modifier,
    OrderType,
    Position,
    Prevention,
    Routing,
    Terms,
    Ticket,
    TimeInForce,
)

WELL_FORMED = [
    {"XYZC50": 1, "XYZC51": -1},  # a vertical that is worth 0.05 at most
    {"XYZC50": 3, "XYZP3": -2},
    {"XYZC50": 1, "XYZC51": 1},
    {"XYZC50": -1, "XYZP3": 1},
    {"XYZC51": 1, "XYZP3": -2, "XYZC60": 1},
    {"ABCC50": 1, "ABCC99": -3},
    {"ABCC50": 1, "ABCC99": 1},
    {"QRSC20": 1, "QRSC21": -1},
    {"QRSC20": -2, "QRSC21": 3},
    {"QRSC20": 1, "QRSC21": 1},
]


class ComplexMoves:
    well_formed = WELL_FORMED

    def __init__(self, session):
        self.session, self.random, self.chance = session, session.random, session.chance
        self.weights = {self.new_strategy: 12, self.new_order: 170, self.move_leg: 30}

    def new_strategy(self):
        session, pick = self.session, self.random.choice
        legs = [
            Leg(session.listing.series[s], ratio) for s, ratio in pick(self.well_formed).items()
        ]
        if self.chance(25):
            count = self.random.randint(1, 3)
            legs = [Leg(pick(session.series), pick([1, 1, -1, 4])) for _ in range(count)]
        session.apply(commands.NewStrategy(pick(session.ports), session.name(), legs))

    def move_leg(self):
        """Sweeps a leg of a running COA, and rests there."""
        session = self.session
        legs = [leg for e in session.auditor.auctions.values() for leg in e.notice.series.legs]
        if legs:
            series, side = self.random.choice(legs).series, self.random.choice((BUY, SELL))
            port, price = self.random.choice(session.ports), session.price(series, -side)
            price = max(5 * PENNY, price + side * self.chance(30) * 25 * PENNY)
            terms = Terms(port.firm.id, Capacity.FIRM, iso=True)
            ticket = Ticket(port, session.name(), series, side, 400, price, terms)
            session.orders_sent += 1
            session.apply(commands.NewOrder(ticket))

    def price(self, strategy, side):
        bid, offer = self.session.engine.sbbo(strategy)
        if bid is None or offer is None:
            bid = offer = sum(leg.ratio for leg in strategy.legs) * 300 * PENNY
        price = self.random.randint(bid // PENNY - 2, offer // PENNY + 2) * PENNY
        return (
            price + side * self.chance(6) * self.random.choice([15, 600]) * PENNY + self.chance(1)
        )

    def new_order(self):
        session, pick, chance = self.session, self.random.choice, self.chance
        strategies = session.engine.strategies()
        busy = [each.notice.series for each in session.auditor.auctions.values()]
        busy = [each for each in busy if each.legs]
        if not strategies:
            return
        strategy = pick(busy if busy and chance(50) else strategies)
        port, side, is_market = pick(session.ports), pick((BUY, SELL)), chance(8)
        tif = pick(list(TimeInForce)) if chance(35) else TimeInForce.DAY
        terms = Terms(
            port.firm.id,
            pick([Capacity.CUSTOMER, Capacity.MARKET_MAKER, pick(list(Capacity))]),
            order_type=OrderType.MARKET if is_market else OrderType.LIMIT,
            time_in_force=tif,
            routing=Routing.POST_ONLY if chance(10) and not is_market else Routing.BOOK_ONLY,
            expire_time=session.now + 60 * SECOND if tif is TimeInForce.GTD else 0,
            prevention=Prevention(pick(list(Modifier))) if chance(25) else None,
            leg_positions=(Position.OPEN if chance(10) else Position.CLOSE,) * len(strategy.legs),
            complex_only=chance(12),
            asks_coa=pick([None, True, False, False]),
            drill_through=pick([0, 20 * PENNY]) if chance(30) else None,
            all_or_none=chance(8),
        )
        price = 0 if is_market or chance(2) else self.price(strategy, side)
        quantity = 1_000_000 if chance(0.5) else session.quantity()
        if chance(0.2):
            strategy = Strategy("LAPSED", strategy.legs)
        ticket = Ticket(port, session.name(), strategy, side, quantity, price, terms)
        session.orders_sent += 1
        session.apply(commands.NewOrder(ticket))
