"""Checks the market's invariants after each command, from commands and events alone."""

from collections import defaultdict
from dataclasses import dataclass

from exchange.model import commands, events, rules
from exchange.model.events import Liquidity, Status
from exchange.model.tickets import BUY, SELL, OrderType, Ticket
from tests.support.auction_auditor import audit_auctions
from tests.support.complex_auditor import ComplexAuditor

_WAITS = (rules.RANKED_WITH_RESPONSES, rules.AWAITS_COA)


@dataclass
class Live:
    ticket: Ticket
    leaves: int


class Auditor:
    def __init__(self):
        self.live = {}
        self.ended = set()
        self.away = defaultdict(dict)  # by symbol and side, then by venue: [price, size]
        self.shown = defaultdict(dict)  # by symbol and side, then by feed id: [event, size]
        self.statuses = {}
        self.auctions = {}
        self.complex = ComplexAuditor(self)
        self.volume = 0
        self.time = 0
        self._sides = {}
        self._responses = {}
        self._levels = defaultdict(dict)  # the entries of `shown`, by price and then by feed id
        self._limits = {}  # of the contra parties that auto-match
        self._last_order_id = 0

    def audit(self, command, batch):
        if isinstance(command, commands.AwayQuote):
            symbol = command.series.symbol
            self.away[symbol, BUY][command.venue] = [command.bid, command.bid_size]
            self.away[symbol, SELL][command.venue] = [command.ask, command.ask_size]
        if isinstance(command, commands.NewCross) and command.auto_match:
            self._limits.update(dict.fromkeys(command.tickets[1:], command.auto_match_limit))
        fills, touched = defaultdict(list), set()
        for event in batch:
            assert event.time >= self.time, "time went backwards"
            self.time = event.time
            self.complex.follow(event)
            if isinstance(event, events.LegFilled):
                fills[event.exec_id].append(event)
            elif isinstance(event, events.OrderEvent):
                self._follow_order(event, fills)
                touched.add(event.ticket.series)
            elif isinstance(event, events.StatusChanged):
                self.statuses[event.series.symbol] = event.status
            elif isinstance(event, events.BookEvent):
                self._follow_book(event, fills)
        assert not fills, "a fill was not published"
        self._check_immediates(batch)
        self._check_bulk(command, batch)
        audit_auctions(self.auctions, self._responses, self.live, batch)
        self.complex.check_books(touched)
        for symbol in [series.symbol for series in touched if not series.legs]:
            bid, offer = self.best(symbol, BUY), self.best(symbol, SELL)
            assert not (bid and offer and bid >= offer), f"{symbol} is crossed"

    def best(self, symbol, side):
        return (max if side == BUY else min)(self._levels[symbol, side], default=0)

    def inside(self, series, side):
        """The best displayed price, its size, and the customers' part of that."""
        best = self.best(series.symbol, side)
        there = self._levels[series.symbol, side].get(best, {}).values()
        customers = [size for event, size in there if event.ticket.terms.is_customer]
        return best, sum(size for _, size in there), sum(customers)

    def best_away(self, symbol, side):
        quotes = self.away[symbol, side].values()
        return side * max((side * price for price, size in quotes if price and size), default=0)

    def _follow_order(self, event, fills):
        if isinstance(event, events.Busted):
            return
        if isinstance(event, events.Accepted):
            assert event.order_id > self._last_order_id, "order ids must rise"
            self._last_order_id = event.order_id
            self.live[event.order_id] = Live(event.ticket, event.ticket.quantity)
        assert event.order_id not in self.ended, f"an ended order came back: {event}"
        order = self.live[event.order_id]
        if isinstance(event, events.Modified) and event.ticket.quote_id:
            order.leaves = event.ticket.quantity
        elif isinstance(event, events.Modified):
            order.leaves = max(0, order.leaves + event.ticket.quantity - order.ticket.quantity)
        elif isinstance(event, events.Restated) and event.prevented:
            order.leaves -= event.prevented.quantity
        elif isinstance(event, events.Filled):
            order.leaves -= event.quantity
            fills[event.exec_id].append(event)
            self._check_fill(event)
        elif isinstance(event, events.Cancelled):
            assert event.quantity == order.leaves
            order.leaves = 0
        order.ticket = event.ticket
        assert order.leaves == getattr(event, "leaves", order.leaves) >= 0, "contracts were lost"
        if not order.leaves:
            self.ended.add(event.order_id)
            del self.live[event.order_id]

    def _check_fill(self, fill):
        ticket, price = fill.ticket, fill.price
        symbol, side, terms = ticket.series.symbol, ticket.side, ticket.terms
        assert fill.quantity > 0
        if ticket.series.legs:
            return
        assert price > 0
        limit = self._limits.get(ticket, ticket.price)
        assert not limit or side * (limit - price) >= 0, "traded through its limit"
        assert self.statuses[symbol] in (Status.TRADING, Status.OPENING)
        away = self.best_away(symbol, -side)
        if fill.liquidity is Liquidity.ROUTED:
            quote = self.away[symbol, -side][fill.venue]
            assert price == quote[0] == away
            assert fill.quantity <= quote[1]
            assert terms.is_routable
            quote[1] -= fill.quantity
        elif fill.via and fill.via.mechanism is events.Mechanism.SUM:
            is_crossed = side * (self.best_away(symbol, side) - away) > 0
            if not (terms.auction_id or terms.iso or is_crossed):
                assert not away or side * (away - price) >= 0, "stepped up through an away quote"
        elif fill.liquidity is Liquidity.REMOVED:
            assert terms.iso or not away or side * (away - price) >= 0, (
                "traded through an away quote"
            )
            assert not terms.is_post_only, "a Post Only order removed liquidity"
        elif fill.liquidity is Liquidity.ADDED:
            self._check_priority(fill)

    def _check_priority(self, fill):
        ticket = fill.ticket
        is_edgx = ticket.series.option_class.rulebook == "edgx"
        for shown, _ in self.shown[ticket.series.symbol, ticket.side].values():
            better = ticket.side * (shown.price - fill.price)
            assert better <= 0, "a better price was passed over"
            if is_edgx and better == 0 and shown.ticket.terms.is_customer:
                assert shown.order_id == fill.order_id, "a Priority Customer was passed over"
                break

    def _follow_book(self, event, fills):
        if isinstance(event, events.Traded):
            sides = fills.pop(event.exec_id)
            assert {(fill.quantity, fill.price) for fill in sides} == {
                (event.quantity, event.price)
            }
            is_legged = event.series.legs and sides[0].contra is None
            assert sum(fill.ticket.side for fill in sides) == 0 or sides[0].venue or is_legged
            self.volume += event.quantity
        if isinstance(event, events.Displayed):
            book = self._sides[event.feed_id] = self.shown[event.series.symbol, event.ticket.side]
            if event.feed_id in book:
                self._leave_level(book[event.feed_id][0])
            if not event.keeps_priority:
                book.pop(event.feed_id, None)
            level = self._levels[event.series.symbol, event.ticket.side].setdefault(event.price, {})
            book[event.feed_id] = level[event.feed_id] = [event, event.quantity]
            assert 0 < event.quantity <= self.live[event.order_id].leaves
            beyond = event.ticket.side * (event.price - event.ticket.price)
            assert beyond <= 0 or (event.series.legs and event.ticket.terms.is_market)
        elif getattr(event, "feed_id", 0) in self._sides:
            book = self._sides[event.feed_id]
            book[event.feed_id][1] -= getattr(event, "quantity", book[event.feed_id][1])
            if not book[event.feed_id][1]:
                self._leave_level(book[event.feed_id][0])
                del book[event.feed_id], self._sides[event.feed_id]

    def _leave_level(self, shown):
        levels = self._levels[shown.series.symbol, shown.ticket.side]
        del levels[shown.price][shown.feed_id]
        if not levels[shown.price]:
            del levels[shown.price]

    def _check_bulk(self, command, batch):
        """No bulk message takes from a market maker, and a trip or purge leaves nothing behind."""
        if isinstance(command, commands.QuoteUpdate):
            [ack] = [event for event in batch if isinstance(event, events.QuotesAcknowledged)]
            assert len(ack.results) == len(command.quotes)
            for fill in batch:
                if (
                    isinstance(fill, events.Filled)
                    and fill.ticket.quote_id
                    and fill.liquidity is Liquidity.REMOVED
                ):
                    assert fill.contra.terms.is_market_maker is False
            quotes = [o.ticket for o in self.live.values() if o.ticket.quote_id]
            places = {(t.port, t.terms.efid, t.series, t.side) for t in quotes}
            assert len(places) == len(quotes), "two quotes on one side"
        for event in batch:
            if isinstance(event, events.Cancelled) and event.rule in (
                rules.CLASS_TRIPPED,
                rules.FIRM_TRIPPED,
            ):
                port, option_class = event.ticket.port, event.ticket.series.option_class
                for order in self.live.values():
                    assert order.ticket.terms.cross_id or (
                        order.ticket.port,
                        order.ticket.series.option_class,
                    ) != (
                        port,
                        option_class,
                    )

    def _check_immediates(self, batch):
        for event in batch:
            if isinstance(event, events.Accepted) and event.ticket.terms.is_immediate:
                ticket = event.ticket
                is_open = self.statuses[ticket.series.symbol] is Status.TRADING
                if is_open and ticket.terms.order_type is not OrderType.STOP:
                    is_exposed = any(getattr(e, "rule", 0) in _WAITS for e in batch)
                    is_exposed |= any(isinstance(e, events.AuctionStarted) for e in batch)
                    assert is_exposed or event.order_id in self.ended, "an immediate order stayed"
                fills = [
                    e
                    for e in batch
                    if isinstance(e, events.Filled) and e.order_id == event.order_id
                ]
                least = ticket.quantity if ticket.terms.is_fill_or_kill else ticket.terms.minimum
                assert not fills or sum(fill.quantity for fill in fills) >= least
