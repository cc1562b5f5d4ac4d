"""The market as its commands and events describe it. It shares no code with the engine."""

from collections import defaultdict
from itertools import count

from exchange.model import commands, events, rules
from exchange.model.events import Status
from exchange.model.listing import Stock
from exchange.model.tickets import BUY, SELL

FAR = 10**13  # stands in for the limit of a market order, and an offer that is missing
_PLACES = {
    rules.STOP_HELD: "held",
    rules.STOP_ELECTED: "entering",
    rules.STOP_LIMIT_ELECTED: "entering",
    rules.ALL_OR_NONE: "hidden",
    rules.COMPLEX_WHOLE: "hidden",
    rules.HELD_FOR_CLOSE: "held",
    rules.ELECTED_FOR_CLOSE: "entering",
    rules.SAM_STARTED: "auctioned",
    rules.RANKED_WITH_RESPONSES: "waiting",
    rules.AWAITS_COA: "waiting",
    **dict.fromkeys([rules.BAM_STARTED, rules.SUM_STARTED, rules.COA_STARTED], "auctioned"),
    rules.RFR_SENT: "auctioned",
}
_KEEP_THEIR_PLACE = (rules.KEEPS_PRIORITY, rules.QUOTE_REDUCED, rules.QUOTE_UNCHANGED)


class Live:
    def __init__(self, order_id, ticket):
        self.id, self.ticket, self.leaves, self.side = (
            order_id,
            ticket,
            ticket.quantity,
            ticket.side,
        )
        self.place = "entering"
        self.arrived = 0  # when it last came as the incoming order, or took a new timestamp
        self.price = None  # on the feed
        self.displayed = 0
        self.rule = None  # under which it last came to rest
        self.home = None  # the ledger's table that has it, while it is on the feed
        self.cap = None  # its drill-through price, where the events tell it
        self.shown_at = 0  # when it last came to a price
        self.was_posted = False  # or queued, since it was sent
        self.was_adjusted = False  # which may have lowered its limit

    @property
    def limit(self):
        return self.side * FAR if self.ticket.terms.is_market else self.ticket.price

    @property
    def is_whole(self):
        return self.ticket.terms.all_or_none or self.ticket.terms.is_fill_or_kill


class Ledger:
    def __init__(self):
        self.live = {}
        self.ended = set()
        self.orders = defaultdict(dict)  # the live ones, by series and then by id
        self.away = defaultdict(dict)  # by series and side, then by venue: [price, size]
        self.levels = defaultdict(dict)  # by series and side, then by price, then in feed order
        self.wholes = defaultdict(dict)  # likewise, the all-or-none orders that are on the feed
        self.stocks = {}  # by stock and side
        self.statuses = {}
        self.luld = {}
        self.sales = defaultdict(list)  # today's that stand, by series: (execution id, price)
        self.closes = {}
        self.moving = {}  # the orders that have left a price in this command, with that price
        self._by_feed_id = {}
        self._entered = None  # the order that the last event put on the feed
        self._clock = count(1)
        self._last_order_id = 0

    def best(self, series, side):
        if isinstance(series, Stock):
            return self.stocks.get((series, side), 0)
        return (max if side == BUY else min)(self.levels[series, side], default=0)

    def at_best(self, series, side):
        return list(self.levels[series, side].get(self.best(series, side), {}).values())

    def shown(self, series, side):
        return [order for level in self.levels[series, side].values() for order in level.values()]

    def shown_whole(self, series, side):
        """Best first, and then oldest."""
        levels = sorted(self.wholes[series, side].items(), reverse=side == BUY)
        return [order for _, level in levels for order in level.values()]

    def inside(self, series, side):
        """The best displayed price, its size, and the customers' part of that."""
        there = self.at_best(series, side)
        customers = [order.displayed for order in there if order.ticket.terms.is_customer]
        return self.best(series, side), sum(order.displayed for order in there), sum(customers)

    def has_customer(self, series, side, price):
        there = self.levels[series, side].get(price, {}).values()
        return any(order.ticket.terms.is_customer for order in there)

    def best_away(self, series, side):
        quotes = self.away[series, side].values()
        return side * max((side * price for price, size in quotes if price and size), default=0)

    def national(self, series, side):
        prices = [each for each in (self.best(series, side), self.best_away(series, side)) if each]
        return side * max((side * price for price in prices), default=0)

    def is_trading(self, series):
        return self.statuses.get(series) is Status.TRADING

    def owner(self, ticket):
        return next((e for e in self.orders[ticket.series].values() if e.ticket is ticket), None)

    def begin(self, command):
        self.moving.clear()
        self._entered = None
        if isinstance(command, commands.AwayQuote):
            self.away[command.series, BUY][command.venue] = [command.bid, command.bid_size]
            self.away[command.series, SELL][command.venue] = [command.ask, command.ask_size]
        elif isinstance(command, commands.StockQuote):
            self.stocks |= {(command.stock, BUY): command.bid, (command.stock, SELL): command.ask}
        elif isinstance(command, commands.AwaySale):
            self.sales[command.series].append((0, command.price))
        elif isinstance(command, commands.SetLuld):
            self.luld[command.underlying] = command.state

    def follow(self, event):
        entered = self._entered if getattr(event, "rule", None) is rules.RETURNED else None
        if isinstance(event, events.Displayed) and self.live[event.order_id].price is None:
            entered = self.live[event.order_id]
        self._follow(event)
        self._entered = entered

    def _follow(self, event):
        if isinstance(event, events.OrderEvent):
            if not isinstance(event, (events.LegFilled, events.Busted)):
                self._follow_order(event)
        elif isinstance(event, events.StatusChanged):
            self.statuses[event.series] = event.status
            for order in self.orders[event.series].values():
                order.cap = None
                if event.status is Status.OPENING and order.place != "held":
                    order.place, order.was_posted = "queued", True
        elif isinstance(event, events.BookEvent):
            self._follow_book(event)
        elif isinstance(event, events.TradeCorrected):
            sales = self.sales[event.series]
            sales[:] = [(e[0], event.price) if e[0] == event.exec_id else e for e in sales]
        elif isinstance(event, events.DayEnded):
            self.closes |= {series: sales[-1][1] for series, sales in self.sales.items() if sales}
            self.sales.clear()

    def _follow_order(self, event):
        if isinstance(event, events.Accepted):
            assert event.order_id > self._last_order_id, "order ids must rise"
            self._last_order_id, order = event.order_id, Live(event.order_id, event.ticket)
            self.live[order.id] = self.orders[event.ticket.series][order.id] = order
        order = self.live[event.order_id]
        if isinstance(event, events.Modified) and event.ticket.quote_id:
            order.leaves = event.ticket.quantity
        elif isinstance(event, events.Modified):
            order.leaves = max(0, order.leaves + event.ticket.quantity - order.ticket.quantity)
        elif isinstance(event, events.Restated) and event.prevented:
            order.leaves -= event.prevented.quantity
        elif isinstance(event, events.Filled):
            order.leaves -= event.quantity
            if event.venue:
                self.away[event.ticket.series, -order.side][event.venue][1] -= event.quantity
        elif isinstance(event, events.Cancelled):
            assert event.quantity == order.leaves
            order.leaves = 0
        order.ticket = event.ticket
        assert order.leaves == getattr(event, "leaves", order.leaves) >= 0, "contracts were lost"
        if order.leaves:
            self._follow_place(order, event)
        else:
            self.ended.add(order.id)
            if not order.displayed:
                self._hide(order)
            self.moving.pop(order, None)
            del self.live[order.id], self.orders[event.ticket.series][order.id]

    def _follow_place(self, order, event):
        is_sent = isinstance(event, (events.Accepted, events.Modified))
        if (is_sent and event.rule not in _KEEP_THEIR_PLACE) or event.rule in (
            rules.REPRICED,
            rules.REROUTED,
            rules.DRILL_THROUGH_STEP,
        ):
            order.arrived = next(self._clock)
            if is_sent:
                order.place, order.cap = "entering", None
                order.was_posted = order.was_adjusted = False
            has_just_entered = self._entered is order and not is_sent  # and is told where
            is_in_bbo = order.price is not None and order.home is self.levels
            if is_in_bbo and not (order.ticket.series.legs or has_just_entered):
                self.moving[order] = order.price
        elif isinstance(event, events.Noted) and event.rule in _PLACES:
            order.place = _PLACES[event.rule]
            self.moving.pop(order, None)
            if event.rule is rules.SUM_STARTED:
                order.arrived = next(self._clock)

    def _follow_book(self, event):
        if isinstance(event, events.Traded):
            self.sales[event.series].append((event.exec_id, event.price))
        elif isinstance(event, events.TradeBroken) and not isinstance(event.series, Stock):
            sales = self.sales[event.series]
            [broken] = [sale for sale in sales if sale[0] == event.exec_id]
            sales.remove(broken)
        if isinstance(event, events.Displayed):
            order = self._by_feed_id[event.feed_id] = self.live[event.order_id]
            if not event.keeps_priority:
                if not _keeps_its_time(order, event):
                    order.arrived = next(self._clock)
                self._hide(order)
                if event.rule is not rules.REPLENISHED:
                    # An away price off the tick leaves a singly adjusted order no further to go.
                    away = self.best_away(event.series, -order.side)
                    is_pinned = not event.series.option_class.ticks.allows(away)
                    order.rule = rules.POSTED if is_pinned else event.rule
            order.shown_at = order.shown_at if order.price == event.price else event.time
            order.was_posted = True
            order.was_adjusted |= event.rule is rules.PRICE_ADJUSTED
            order.price, order.displayed, order.place = event.price, event.quantity, "rests"
            order.home = self.wholes if event.ticket.terms.all_or_none else self.levels
            order.home[event.series, order.side].setdefault(event.price, {})[order.id] = order
            self.moving.pop(order, None)
        elif getattr(event, "feed_id", 0) in self._by_feed_id:
            order = self._by_feed_id[event.feed_id]
            order.displayed -= getattr(event, "quantity", order.displayed)
            if not order.displayed:
                if not (isinstance(event, events.Traded) and order.leaves):
                    self._hide(order)  # whereas a reserve stays, to be refilled
                del self._by_feed_id[event.feed_id]

    def _hide(self, order):
        if order.price is not None:
            levels = order.home[order.ticket.series, order.side]
            del levels[order.price][order.id]
            if not levels[order.price]:
                del levels[order.price]
            order.price, order.displayed = None, 0


def _keeps_its_time(order, shown):
    """Rule 6.91(a)(1): a complex order ranks by its entry, until it is repriced."""
    is_arca = shown.series.legs and shown.series.option_class.rulebook == "arca"
    return is_arca and order.price in (None, shown.price)


def is_today(series):
    return series.option_class.edition.name == "2026"


def is_one_party(ticket, other):
    """Rule 21.1(g)."""
    ours, theirs = ticket.terms.prevention, other.terms.prevention
    if not (ours and theirs) or ours.by_efid != theirs.by_efid:
        return False
    if len({ours.trading_group, theirs.trading_group} - {""}) > 1:
        return False
    return (
        ticket.terms.efid == other.terms.efid
        if ours.by_efid
        else ticket.port.firm is other.port.firm
    )
