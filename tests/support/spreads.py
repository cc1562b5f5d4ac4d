"""The in-process market with a strategy on it. `buy`, `sell` and `bids` are the strategy's."""

import pytest

from exchange.model import commands, events
from exchange.model.editions import TODAY
from exchange.model.listing import Leg, StockLeg
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, SELL, Position
from tests.support.market import MAKER, Market, px

CHAIN = [
    *((f"XYZC{strike}", f"XYZ   270319C000{strike}000") for strike in (60, 70, 75)),
    *((f"XYZP{strike}", f"XYZ   270319P000{strike}000") for strike in (50, 55, 60, 70, 75)),
    ("JUNC50", "XYZ   270618C00050000"),
    ("JUNP50", "XYZ   270618P00050000"),
    ("JUNC55", "XYZ   270618C00055000"),
    ("JUNP55", "XYZ   270618P00055000"),
    ("CLOSE", "XYZ   270319C00080000", True),
]


class Spreads(Market):
    """By default, the filing's vertical: 6.00-6.50 less 3.00-3.30, so an SBBO of 2.70-3.50."""

    def __init__(self, legs=None, quotes=(("6.00", "6.50"), ("3.00", "3.30")), **settings):
        super().__init__(more=CHAIN, **settings)
        self.series = self.define(legs or {"C50": 1, "C55": -1}).strategy
        self.makers = {}
        for leg, (bid, offer) in zip(self.series.legs, quotes, strict=False):
            for side, price in ((BUY, bid), (SELL, offer)):
                if price:
                    order = self.leg(leg.series.symbol, side, 10, price, capacity=MAKER)
                    self.makers[leg.series.symbol[3:], side] = order

    def find(self, name):
        return self.listing.series.get(name) or self.listing.series[f"XYZ{name}"]

    def define(self, legs, port="A"):
        pairs = legs.items() if isinstance(legs, dict) else legs
        request = commands.NewStrategy(self.port(port), "s", [])
        for name, ratio in pairs:
            if name in self.listing.stocks:
                request.stock_leg = StockLeg(self.listing.stocks[name], ratio)
            else:
                request.legs.append(Leg(self.find(name), ratio))
        return self.apply(request)[-1]

    def quote_stock(self, bid=None, ask=None):
        self.apply(commands.StockQuote(self.listing.stocks["XYZ"], px(bid), px(ask)))

    def leg(self, name, side, *args, **terms):
        return super().order(side, *args, series=self.find(name), **terms)

    def order(self, *args, coa=False, **terms):
        terms.setdefault("leg_positions", (Position.OPEN,) * len(self.series.legs))
        return super().order(*args, asks_coa=coa, **terms)

    def respond(self, quantity, price, side=None, index=-1, **terms):
        notice = self.notices()[index]
        side = side or -notice.ticket.side
        return self.order(side, quantity, price, auction_id=notice.auction_id, **terms)

    def quote_away(self, name, bid, ask):
        self.apply(commands.AwayQuote(self.find(name), "CBOE", px(bid), 10, px(ask), 10))

    def halt(self):
        return self.apply(commands.Halt([self.find("C55")]))

    def resume(self):
        return self.apply(commands.Resume([self.find("C55")]))

    @property
    def running(self):
        return len(self.engine.market.auctions)


def legs_of(order):
    return [
        (e.ticket.series.symbol[3:] or "stock", e.ticket.side * e.quantity, format_price(e.price))
        for e in order.events(events.LegFilled)
    ]


def against(order):
    """Each package's contra order, or "legs", with its size and price."""
    market = order.market
    others = [e for e in market.log if isinstance(e, events.Filled) and e.order_id != order.id]
    contras = {e.exec_id: market.handles[e.order_id] for e in others if e.ticket.series.legs}
    fills = order.events(events.Filled)
    return [(contras.get(e.exec_id, "legs"), e.quantity, format_price(e.price)) for e in fills]


def why_ended(order):
    return order.events(events.Noted)[1].rule


both = pytest.mark.parametrize("rulebook", ["edgx", "arca"])
NO_C50_OFFER = (("6.00", None), ("3.00", "3.30"))
NO_C55_OFFER = (("6.00", "6.50"), ("3.00", None))


def arca(*args, **settings):
    return Spreads(*args, rulebook="arca", **settings)


def spreads_today(*args, **settings):
    return Spreads(*args, edition=TODAY, **settings)


def covered(legs=None, quotes=(("1.95", "2.05"),), stock=("49.99", "50.01"), **settings):
    """By default, a call sold with 100 shares bought, so an SBBO of 47.94-48.06."""
    market = spreads_today(legs or {"C50": -1, "XYZ": 100}, quotes, **settings)
    market.quote_stock(*stock)
    return market
