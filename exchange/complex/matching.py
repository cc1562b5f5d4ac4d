"""A complex order in open trading: it takes complex orders and the legs, and then rests."""

from collections import deque
from dataclasses import dataclass

from exchange.complex.book import ComplexBook, needs_whole, price_of
from exchange.complex.execution import Occasion, leg_in, match
from exchange.complex.leg_markets import LegMarkets
from exchange.complex.leg_prices import Prints
from exchange.complex.protections import check_market_order
from exchange.complex.rulebook import ComplexRulebook
from exchange.model import rules
from exchange.model.prices import MAX_PRICE
from exchange.risk.controls import enforce
from exchange.state.book import Order, oldest_first
from exchange.state.market import Market
from exchange.trading.execution import restatement
from exchange.trading.posting import start_drill_timer
from exchange.trading.prevention import is_same_party, prevent, resolve


@dataclass(slots=True)
class _Step:
    units: int
    price: int
    contra: Order | None = None  # None for the leg markets
    prints: Prints | None = None


class Sweep:
    """One order's way through `contras`, which are in order of priority, and the leg markets."""

    def __init__(
        self, rulebook: ComplexRulebook, book: ComplexBook, order: Order, contras: list[Order]
    ) -> None:
        self.may_leg = rulebook.may_leg(book, order.ticket)
        self._rulebook = rulebook
        self._book = book
        self._order = order
        self._contras = contras

    def run(self, market: Market, matching: Occasion | None = None) -> None:
        book, order, cites = self._book, self._order, self._rulebook.cites
        is_whole = needs_whole(order)
        if is_whole and not self.fills():
            return
        matching = matching or Occasion(cites.match)
        legging, waiting = Occasion(cites.legged, matching.auction_id), deque(self._contras)
        nbbo = [
            leg.side(-order.side if book.ratios[index] > 0 else order.side).national()
            for index, leg in enumerate(book.leg_books)
        ]
        while order.leaves:
            legs = LegMarkets(book, order.side, self._rulebook.customers_first)
            step = self._next(legs, waiting, order.leaves)
            if step is None:
                break
            if self._is_stopped(market, legs, step):
                continue
            if step.contra is not None and step.prints is not None:
                priced = step.price, step.prints
                match(market, book, order, step.contra, step.units, priced, matching)
            else:
                leg_in(market, book, order, legs, step.units, nbbo, legging)
            # A risk trip must not take away what a fill-or-kill or an AON was tested against.
            if not (is_whole and order.leaves):
                enforce(market)

    def fills(self) -> bool:
        """Whether the whole order would trade. Changes nothing."""
        order, waiting, left, taken = self._order, deque(self._contras), self._order.leaves, 0
        while left:
            legs = LegMarkets(self._book, order.side, self._rulebook.customers_first, taken)
            step = self._next(legs, waiting, left)
            if step is None or (step.contra is None and self._meets_itself(legs)):
                return False
            if step.contra is None:
                taken += step.units
            else:
                waiting.remove(step.contra)
                if is_same_party(order.ticket, step.contra.ticket):
                    if resolve(order.ticket, left, step.contra).taker_loses:
                        return False
                    continue
            left -= step.units
        return True

    def _next(self, legs: LegMarkets, waiting: deque[Order], left: int) -> _Step | None:
        """The best price; at the legs' price, Rules 21.20(d)(7) and 6.91(a)(2)(ii) decide."""
        side, limit = self._order.side, self._order.limit
        while waiting and not waiting[0].leaves:
            waiting.popleft()
        found = self._next_contra(legs, waiting, left)
        if not (self.may_leg and legs.units) or side * (limit - legs.price) < 0:
            return found
        units = min(left, legs.units)
        if found is not None and (found.price != legs.price or self._rulebook.customers_first):
            return found
        is_contested = bool(waiting) and side * (legs.price - price_of(waiting[0])) >= 0
        if self._rulebook.customers_first and is_contested and legs.customer_units:
            units = min(units, legs.customer_units)
        return _Step(units, legs.price)

    def _next_contra(self, legs: LegMarkets, waiting: deque[Order], left: int) -> _Step | None:
        """A contra order trades at its own price, or the nearest that has valid leg prices."""
        for contra in waiting:
            if not contra.leaves or (needs_whole(contra) and contra.leaves > left):
                continue
            priced = legs.first_price(price_of(contra), self._order.limit)
            if priced is None:
                return None  # those behind it offer no price that it does not
            return _Step(min(left, contra.leaves), priced[0], contra, priced[1])
        return None

    def _is_stopped(self, market: Market, legs: LegMarkets, step: _Step) -> bool:
        """Cancels whichever order must not take this step, if one must not."""
        order, contra = self._order, step.contra
        for party in [order] if contra is None else [order, contra]:
            refusal = check_market_order(self._book, party, step.price)
            if refusal is not None:
                market.cancel(party, refusal)
                return True
        if contra is None and self._meets_itself(legs):
            market.cancel(order, rules.LEGGING_MTP)
        elif contra is not None and is_same_party(order.ticket, contra.ticket):
            prevent(market, order, resolve(order.ticket, order.leaves, contra), step.price)
        else:
            return False
        return True

    def _meets_itself(self, legs: LegMarkets) -> bool:
        """Rule 21.20(b)(3)."""
        ticket = self._order.ticket
        return ticket.terms.prevention is not None and any(
            is_same_party(ticket, each.ticket) for level in legs.levels for each in level.orders()
        )


def work(market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order) -> None:
    """Rule 21.20(c)(5): trades an order, new or resting, as far as it can; the rest is posted."""
    contras = book.contras(order.side, order.limit)
    if not order.ticket.terms.is_post_only:
        Sweep(rulebook, book, order, contras).run(market)
    elif contras:
        price = rulebook.display_price(book, order)[0]
        moves = not order.rests or price != order.price
        if moves and order.side * (price - price_of(contras[0])) >= 0:
            market.cancel(order, rules.COMPLEX_WOULD_REMOVE)
    if order.leaves:
        post(market, rulebook, book, order)


def post(market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order) -> None:
    terms = order.ticket.terms
    if terms.is_immediate:
        market.cancel(order, rules.FILL_OR_KILL if terms.is_fill_or_kill else rules.IOC_REMAINDER)
    elif not terms.all_or_none:
        _display(market, rulebook, book, order)
    elif order.id not in book.queue:
        market.enqueue(order)
        market.note(order, rules.ALL_OR_NONE)


def _display(market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order) -> None:
    price, rule = rulebook.display_price(book, order)
    if order.ticket.terms.is_market:
        is_unbounded = abs(price) == MAX_PRICE
        refusal = rules.NO_PRICE_TO_REST if is_unbounded else check_market_order(book, order, price)
        if refusal is not None:
            market.cancel(order, refusal)
            return
    if rule is rules.COMPLEX_DRILL_THROUGH:
        start_drill_timer(market, order)
    if not order.rests or order.price != price:
        moves = order.rests
        market.lift(order)
        market.rest(order, price, order.leaves, rule)
        if moves:
            market.events.append(restatement(market, order, rulebook.cites.repriced))
    if price != order.own_limit and order.id not in book.adjusted:
        market.changes.add_order(order)
        book.adjusted[order.id] = order


def resume(market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order) -> None:
    """Works an order that was acknowledged earlier, and tells its owner of an unexpected price."""
    entered = order.timestamp
    work(market, rulebook, book, order)
    if order.rests and order.price != order.own_limit:
        market.events.append(restatement(market, order, rulebook.cites.repriced))
    if order.rests and rulebook.ranks_by_entry:
        order.timestamp = entered
        for later in oldest_first(book.side(order.side).levels[order.price].orders()):
            if (timestamp := later.timestamp) > entered:  # the feed must show it behind, too
                book.side(order.side).remove(later)
                market.rest(later, later.price, later.leaves, rules.ARCA_RANKED)
                later.timestamp = timestamp
