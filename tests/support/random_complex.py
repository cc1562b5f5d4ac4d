"""The complex orders of a random session."""

from exchange.model import commands
from exchange.model.calendar import SECOND
from exchange.model.listing import Leg, StockLeg, Strategy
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

STOCK_PRICE = 5000 * PENNY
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
    {"QRSC20": -1, "QRS": 100},
    {"XYZC50": -1, "XYZ": 100},
    {"XYZC50": 2, "XYZP3": -2, "XYZ": -150},
]


def stock_value(strategy):
    return strategy.stock_leg.shares * STOCK_PRICE // 100 if strategy.stock_leg else 0


class ComplexMoves:
    well_formed = WELL_FORMED

    def __init__(self, session):
        self.session, self.random, self.chance = session, session.random, session.chance
        self.weights = {self.new_strategy: 12, self.new_order: 170, self.move_leg: 30}
        self.weights |= {self.quote_stock: 15, self.cross: 30}

    def new_strategy(self):
        session, pick = self.session, self.random.choice
        request = commands.NewStrategy(pick(session.ports), session.name(), [])
        for symbol, ratio in pick(self.well_formed).items():
            if symbol in session.listing.series:
                request.legs.append(Leg(session.listing.series[symbol], ratio))
            else:
                shares = pick([-ratio, 12]) if self.chance(10) else ratio
                request.stock_leg = StockLeg(session.listing.stocks[symbol], shares)
        if self.chance(25):
            count = self.random.randint(1, 3)
            request.legs = [Leg(pick(session.series), pick([1, 1, -1, 4])) for _ in range(count)]
        stock_leg = request.stock_leg
        if not stock_leg or session.is_today or stock_leg.stock.option_class.rulebook == "arca":
            session.apply(request)

    def quote_stock(self):
        stock = self.random.choice(list(self.session.listing.stocks.values()))
        bid = STOCK_PRICE + self.random.randint(-2, 1) * PENNY + self.chance(10) * 37
        ask = bid + self.random.choice([0, 1, 2, 2]) * PENNY
        self.session.apply(commands.StockQuote(stock, *((0, 0) if self.chance(8) else (bid, ask))))

    def cross(self):
        strategies = self.session.engine.strategies()
        if strategies and self.session.is_today:
            strategy, side = self.random.choice(strategies), self.random.choice((BUY, SELL))
            price = self.price(strategy, side)
            if self.chance(0.5):
                strategy = Strategy("LAPSED", strategy.legs)
            self.session.send_cross(strategy, side, price, price - side * 2 * PENNY)

    def odd_part(self, strategy):
        """What a net price has beyond its pennies."""
        return self.random.randrange(PENNY) if strategy.stock_leg and self.chance(50) else 0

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
            bid = offer = sum(leg.ratio for leg in strategy.legs) * 300 * PENNY + stock_value(
                strategy
            )
        price = self.random.randint(bid // PENNY - 2, max(bid, offer) // PENNY + 2) * PENNY
        price += self.odd_part(strategy)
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
        tif = pick(session.times) if chance(35) else TimeInForce.DAY
        is_whole, is_post_only = chance(8 + session.wholes // 2), chance(10) and not is_market
        may_reserve = session.is_today and strategy.option_class.rulebook == "edgx"
        floor = pick([1, 2, 5]) if may_reserve and chance(25) and not (is_whole or is_market) else 0
        terms = Terms(
            port.firm.id,
            pick([Capacity.CUSTOMER, Capacity.MARKET_MAKER, pick(list(Capacity))]),
            order_type=OrderType.MARKET if is_market else OrderType.LIMIT,
            time_in_force=tif,
            routing=Routing.POST_ONLY if is_post_only and not is_whole else Routing.BOOK_ONLY,
            expire_time=session.now + 60 * SECOND if tif is TimeInForce.GTD else 0,
            prevention=Prevention(pick(list(Modifier))) if chance(25) else None,
            leg_positions=(Position.OPEN if chance(10) else Position.CLOSE,) * len(strategy.legs),
            complex_only=chance(12),
            asks_coa=pick([None, True, False, False]),
            drill_through=pick([0, 20 * PENNY]) if chance(30) else None,
            all_or_none=is_whole,
            max_floor=floor,
            display_range=int(floor > 1 and chance(30)),
        )
        price = 0 if is_market or chance(2) else self.price(strategy, side)
        quantity = 1_000_000 if chance(0.5) else session.quantity()
        if chance(0.2):
            strategy = Strategy("LAPSED", strategy.legs)
        ticket = Ticket(port, session.name(), strategy, side, quantity, price, terms)
        session.orders_sent += 1
        session.apply(commands.NewOrder(ticket))
