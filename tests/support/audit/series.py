"""The invariants of the simple book: bounds, priority, and nothing left undone."""

from exchange.model import commands, rules
from exchange.model.calendar import MILLISECOND, SECOND, trading_day_at
from exchange.model.events import Liquidity, Status
from exchange.model.prices import PENNY
from exchange.model.tickets import BUY, SELL, OrderType, Routing
from tests.support.audit.ledger import is_today
from tests.support.audit.openings import auction_price


class SeriesAuditor:
    def __init__(self, ledger):
        self.ledger = ledger
        self._limits = {}  # of the contra parties that auto-match
        self._openings = {}  # the auction price of each series that is opening, if it can be told

    def begin(self, command):
        if isinstance(command, commands.NewCross) and command.auto_match:
            self._limits.update(dict.fromkeys(command.tickets[1:], command.auto_match_limit))

    def note_entry(self, event):
        """Rule 21.17(d), for an order that goes straight into an open book."""
        ticket, ledger = event.ticket, self.ledger
        terms, order = ticket.terms, ledger.live.get(event.order_id)
        is_exempt = ticket.quote_id or terms.auction_id or terms.cross_id or terms.is_held
        reference = ledger.national(ticket.series, -ticket.side)
        if order and order.place == "entering" and reference and not is_exempt:
            order.cap = _one_step_from(reference, ticket)

    def note_step(self, event):
        order = self.ledger.live[event.order_id]
        assert is_today(event.ticket.series), "it drilled through twice"
        order.cap = _one_step_from(order.price, event.ticket)

    def note_opening(self, series):
        if is_today(series):
            self._openings[series] = auction_price(self.ledger, series)

    def check_fill(self, fill):
        ticket, price, ledger = fill.ticket, fill.price, self.ledger
        series, side, terms = ticket.series, ticket.side, ticket.terms
        limit, cap = self._limits.get(ticket, ticket.price), ledger.live[fill.order_id].cap
        assert price > 0
        assert not limit or side * (limit - price) >= 0, "traded through its limit"
        assert ledger.statuses[series] in (Status.TRADING, Status.OPENING)
        assert not cap or side * (cap - price) >= 0, "traded through its drill-through price"
        away = ledger.best_away(series, -side)
        if fill.liquidity is Liquidity.ROUTED:
            quote, own = ledger.away[series, -side][fill.venue], ledger.best(series, -side)
            assert price == quote[0]
            assert price == away or (terms.iso and terms.destination), "routed to a worse price"
            assert fill.quantity <= quote[1]
            assert terms.is_routable
            assert not own or side * (own - price) >= 0, "routed past a better price here"
        elif fill.liquidity is Liquidity.REMOVED:
            is_through = away and side * (away - price) < 0
            assert terms.iso or not is_through, "traded through an away quote"
            assert not terms.is_post_only, "a Post Only order removed liquidity"
        elif fill.liquidity is Liquidity.ADDED:
            self._check_priority(fill)
            self._check_bulk_bar(fill)
        elif ledger.statuses[series] is Status.OPENING and is_today(series):
            assert self._openings[series] in (None, price), "opened at the wrong price"
        elif ledger.statuses[series] is Status.OPENING:
            assert price == self._opening_price(series), "opened at the wrong price"

    def _check_priority(self, fill):
        ticket = fill.ticket
        best = self.ledger.best(ticket.series, ticket.side)
        assert not best or ticket.side * (best - fill.price) <= 0, "a better price was passed over"
        if ticket.terms.all_or_none:
            assert best != fill.price, "all or none did not come last at its price"
            bid = self._floor(ticket.series, -ticket.side)
            assert not bid or ticket.side * (fill.price - bid) <= 0, "all or none traded through"
        taker = self.ledger.owner(fill.contra)
        if taker and not fill.via:
            self._check_wholes_ahead(fill, taker)
        if best == fill.price and ticket.series.option_class.rulebook == "edgx":
            there = self.ledger.at_best(ticket.series, ticket.side)
            first = next((e.id for e in there if e.displayed and e.ticket.terms.is_customer), None)
            assert first in (None, fill.order_id), "a Priority Customer was passed over"

    def _floor(self, series, side):
        """The worst price at which an order on `side` may meet an all-or-none order."""
        national = self.ledger.national(series, side)
        price = national + side * self.ledger.has_customer(series, side, national)
        return national and (series.option_class.ticks.round(price, side) or -1)

    def _check_wholes_ahead(self, fill, taker):
        series, side = fill.ticket.series, taker.side
        floor = self._floor(series, side)
        for whole in self.ledger.shown_whole(series, -side):
            price = side * max(side * whole.price, side * (floor or whole.price))
            is_ahead = whole.id != fill.order_id and side * (fill.price - price) > 0
            assert not (is_ahead and whole.leaves <= taker.leaves), "all or none was passed over"

    def _check_bulk_bar(self, fill):
        """Rule 21.1(j)(3)(A)(vi) and (B)(ii)."""
        is_barred = fill.contra.port.is_bulk and fill.ticket.terms.is_market_maker
        if is_barred and is_today(fill.ticket.series):
            is_barred = not self.ledger.owner(fill.contra).was_posted
        assert not is_barred, "a bulk port took from a market maker"

    def _opening_price(self, series):
        """Rule 21.7."""
        ledger = self.ledger
        bid, offer = ledger.best_away(series, BUY), ledger.best_away(series, SELL)
        candidates = [(bid + offer + 2 * PENNY - 1) // (2 * PENNY) * PENNY] if bid and offer else []
        candidates += [price for _, price in ledger.sales[series][-1:]]
        candidates.append(ledger.closes.get(series, series.previous_close))
        near = series.option_class.protections.opening_range.at(bid)
        for price in filter(None, candidates):
            is_near = not (bid and offer) or price - bid < near or offer - price < near
            if bid <= price <= (offer or price) and is_near:
                return price
        return None

    def check_book(self, series, now):
        ledger = self.ledger
        bid, offer = ledger.best(series, BUY), ledger.best(series, SELL)
        assert not (bid and offer and bid >= offer), f"{series} is crossed"
        if not ledger.is_trading(series):
            return
        for order in ledger.orders[series].values():
            terms = order.ticket.terms
            if order.price is None:
                is_apart = terms.auction_id or terms.cross_id or order.place == "auctioned"
                assert is_apart or order.place == "held", f"{order.id} is nowhere"
                assert order.place != "held" or not self._is_elected(order), "a stop was left"
                is_due = order.place == "held" and terms.is_at_the_close
                assert not (is_due and self._is_called(order, now)), "it was left for the close"
            elif terms.all_or_none and self._could_fill(order):
                raise AssertionError("an all-or-none order was left that could trade")
            elif order.rule is rules.DRILL_THROUGH:
                period = series.option_class.protections.drill_through_ms * MILLISECOND
                assert now <= order.shown_at + period, "it stayed at its drill-through price"
            if order.price is not None and (
                order.rule is rules.PRICE_ADJUSTED or terms.routes_again
            ):
                self._check_resting(order)

    def _is_called(self, order, now):
        option_class, day = order.ticket.series.option_class, trading_day_at(now)
        is_limited = self.ledger.luld.get(option_class.underlying) is commands.Luld.LIMIT
        is_late = now > (day.late_close if option_class.closes_late else day.close) - 180 * SECOND
        return is_late and not (is_limited and order.ticket.terms.is_market)

    def _could_fill(self, order):
        """From the firm orders, or from one all-or-none order of its own size."""
        series, side, ticket = order.ticket.series, order.side, order.ticket
        if ticket.terms.prevention or ticket.port.is_bulk:
            return False
        away = self.ledger.best_away(series, -side)
        worst = min(side * order.price, side * (away or order.price))
        firm = sum(e.leaves for e in self.ledger.shown(series, -side) if side * e.price <= worst)
        floor = self._floor(series, side)
        wholes = [
            each.leaves
            for each in self.ledger.shown_whole(series, -side)
            if max(side * each.price, side * (floor or each.price)) <= worst
        ]
        return firm >= order.leaves or (not firm and wholes == [order.leaves])

    def _is_elected(self, order):
        series, terms = order.ticket.series, order.ticket.terms
        is_limited = self.ledger.luld.get(series.option_class.underlying) is commands.Luld.LIMIT
        national = self.ledger.national(series, order.side)
        is_reached = (
            national and terms.stop_price and order.side * (national - terms.stop_price) >= 0
        )
        return is_reached and not (is_limited and terms.order_type is OrderType.STOP)

    def _check_resting(self, order):
        series, side, terms = order.ticket.series, order.side, order.ticket.terms
        away = self.ledger.best_away(series, -side)
        if order.rule is rules.PRICE_ADJUSTED:
            locked = self.ledger.national(series, -side) if terms.is_post_only else away
            next_tick = series.option_class.ticks.round(order.price + side, side)
            assert locked, "an adjusted order was not repriced"
            assert side * (next_tick - locked) >= 0, "an adjusted order was not repriced"
        if terms.routes_again and away and not terms.destination:
            least = 0 if terms.routing is Routing.SUPER_AGGRESSIVE else 1
            assert side * (order.price - away) < least, "an order was not routed again"


def _one_step_from(price, ticket):
    option_class = ticket.series.option_class
    cap = price + ticket.side * option_class.protections.drill_through.at(price)
    return option_class.ticks.round(max(cap, 0), ticket.side)


def check_display(event, order):
    terms = event.ticket.terms
    assert 0 < event.quantity <= order.leaves
    assert event.ticket.side * (event.price - order.limit) <= 0, "displayed beyond its limit"
    assert (terms.auction_id, terms.cross_id) == (0, ""), "a hidden order was displayed"
    assert not (terms.all_or_none and event.series.legs), "a hidden order was displayed"
    assert not terms.is_at_the_close or order.place != "held", "a hidden order was displayed"
