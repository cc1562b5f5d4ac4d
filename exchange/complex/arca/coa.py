"""The Complex Order Auction of Arca, Rule 6.91(c)."""

from collections.abc import Iterator
from typing import Final

from exchange.auctions.auction import Wording
from exchange.complex.arca.allocation import CoaSweep
from exchange.complex.auction import ComplexAuction, check_complex_terms, set_aside
from exchange.complex.book import ComplexBook, by_priority, in_priority
from exchange.complex.contras import Contras
from exchange.complex.execution import Occasion
from exchange.complex.leg_markets import LegMarkets
from exchange.complex.resumption import Resumption
from exchange.complex.rulebook import ComplexRulebook
from exchange.complex.sweep import Sweep
from exchange.model import rules
from exchange.model.events import Via
from exchange.model.prices import MAX_PRICE, PENNY, no_further
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, SELL, Ticket
from exchange.state.book import Line, Order, oldest_first
from exchange.state.market import Market

_WORDING: Final = Wording(rules.RFR_TIME_UP, rules.RFR_RESPONSE_HELD, rules.RFR_RESPONSE_UNFILLED)


def _bbo(book: ComplexBook, side: int) -> int:
    """A side of the Complex BBO. One that is missing is out of every order's reach."""
    synthetic = book.sbbo(side)
    return -side * (MAX_PRICE + PENNY) if synthetic is None else synthetic.price


def _is_eligible(order: Order) -> bool:
    """(c)(1)."""
    terms, settings = order.ticket.terms, order.ticket.series.option_class
    is_allowed = len(terms.leg_positions) <= settings.max_coa_legs
    return bool(terms.asks_coa) and is_allowed and terms.capacity in settings.coa_capacities


def divert(
    market: Market,
    rulebook: ComplexRulebook,
    book: ComplexBook,
    order: Order,
    is_new: bool,
    has_been_told: bool = False,
) -> bool:
    """Whether a COA, running or its own, takes an order. If not, it goes on with what is left.

    An order may wait for COA after COA, and its story says so just once.
    """
    running = next(iter(book.auctions.values()), None)
    if isinstance(running, ArcaCoa) and running.takes(order, is_new, has_been_told):
        return True
    if not _is_eligible(order):
        return False
    side = order.side
    inside = no_further(side, order.limit, _bbo(book, -side) - side)
    sweep = Sweep(rulebook, book, order, lambda: book.contras(side, inside, order.leaves))  # (c)(2)
    sweep.may_leg = False
    sweep.run(market)
    if not (order.leaves and _starts_coa(book, order)):
        return False
    _start_coa(market, rulebook, book, order)
    return True


def _starts_coa(book: ComplexBook, order: Order) -> bool:
    """(c)(3)."""
    side, limit, ticks = order.side, order.limit, book.series.option_class.coa_ticks
    own, far = book.side(side).top(), book.side(-side).top()
    if side * (limit - _bbo(book, side)) <= 0 or (own and side * (limit - own.price) <= 0):
        return False
    contra = min(side * _bbo(book, -side), MAX_PRICE + PENNY if far is None else side * far.price)
    if ticks is not None and contra - side * limit > ticks * PENNY:
        return False
    return LegMarkets(book, -side, False).first_price(limit, -side * MAX_PRICE) is not None


def _start_coa(market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order) -> None:
    auction = ArcaCoa(market, market.next_order_id(), rulebook, book, order, order.limit)
    auction.near = auction.last_near = _bbo(book, order.side)
    auction.far, auction.started = _bbo(book, -order.side), market.next_timestamp()
    auction.announce(rules.RFR_SENT, book.series.option_class.coa_ms)


class ArcaCoa(ComplexAuction):
    def __init__(
        self,
        market: Market,
        auction_id: int,
        rulebook: ComplexRulebook,
        book: ComplexBook,
        order: Order,
        price: int,
    ) -> None:
        super().__init__(market, auction_id, rulebook, book, order, price, _WORDING)
        self.near = self.far = 0  # the initial Complex BBO
        self.last_near = 0
        self.started = 0
        self.waiting: dict[int, Order] = {}
        self._ended_by: Order | None = None
        self.line_up(Line.WATCHFUL)

    def check_response(self, ticket: Ticket) -> Rule | None:
        if ticket.side == self.side:
            return rules.RFR_RESPONSE_SIDE
        return check_complex_terms(self.strategy, ticket)

    def consider(self, response: Order) -> None:
        """Even a response beyond the limit stays, for an order that ends the COA: (c)(6)(B)(iv)."""

    def release(self, order: Order) -> None:
        super().release(order)
        self.waiting.pop(order.id, None)

    def takes(self, order: Order, is_new: bool, has_been_told: bool) -> bool:
        """(c)(6)(A) and (B). Returns False for an order that goes on as if there were no COA."""
        why = self._is_ended_by_complex(order) if is_new else None
        is_ranked = order.side != self.side and self.side * (self.price - order.limit) >= 0
        if not (why or is_ranked or _is_eligible(order)):
            return False
        self.market.hide(order)
        self.market.changes.add_order(order)
        order.auction, self.waiting[order.id] = self, order
        if why is not None:
            self._ended_by = order
            self.conclude(why)
        elif is_ranked or not has_been_told:
            self.market.note(order, rules.RANKED_WITH_RESPONSES if is_ranked else rules.AWAITS_COA)
        return True

    def _is_ended_by_complex(self, order: Order) -> Rule | None:
        side, limit = self.side, order.limit
        if order.side != side:
            return rules.RFR_ENDS_FOR_CONTRA if side * (self.near - limit) >= 0 else None
        if side * (limit - self.price) > 0:
            return rules.RFR_ENDS_FOR_BETTER
        return rules.RFR_ENDS_FOR_MARKETABLE if side * (limit - self.far) >= 0 else None

    def review(self) -> None:
        """(c)(6)(C)."""
        if self.is_over:
            super().review()
            return
        side, near = self.side, _bbo(self.strategy, self.side)
        has_improved, self.last_near = side * (near - self.last_near) > 0, near
        if has_improved and any(self._came_during(e) for e in self._contras(near)()):
            self.conclude(rules.RFR_ENDS_FOR_OWN_LEGS)
        elif side * (self.near - _bbo(self.strategy, -side)) >= 0:
            self.conclude(rules.RFR_ENDS_FOR_CONTRA_LEGS)

    def _came_during(self, order: Order) -> bool:
        """Neither a reprice nor a size cut makes an order a new one."""
        return min(order.timestamp, order.filed) > self.started

    def _contras(self, limit: int) -> Contras:
        side, held = self.side, [*self.responses.values(), *self.waiting.values()]
        held = by_priority([e for e in held if e.side != side and side * (limit - e.limit) >= 0])

        def contras() -> Iterator[Order]:
            return in_priority(iter(held), self.strategy.contras(side, limit))

        return contras

    def allocate(self) -> None:
        """(c)(7), and then (c)(6)(B)(iv)."""
        rulebook, book, order = self.rulebook, self.strategy, self.order
        sweep = CoaSweep(rulebook, book, order, self._contras(order.limit), self.far)
        sweep.run(self.market, Occasion(rules.ARCA_MATCH, Via(self.mechanism, self.id)))
        if self._ended_by is not None and self._ended_by.side == self.side:
            self._give_the_rest(self._ended_by)

    def _give_the_rest(self, order: Order) -> None:
        contras = self._contras(order.limit)
        if not _is_eligible(order):
            Sweep(self.rulebook, self.strategy, order, contras).run(self.market)
            return
        # What ranks below all that came during this COA waits for the order's own.
        ranked = list(contras())
        while ranked and not self._came_during(ranked[-1]):
            ranked.pop()
        sweep = Sweep(self.rulebook, self.strategy, order, lambda: iter(ranked))
        sweep.may_leg = False
        sweep.run(self.market)

    def follow_on(self) -> None:
        """(c)(6)(A)(iv)-(v) and (B)(v)-(vi): plain orders trade, and then COAs start in turn."""
        waiting = self._let_go()
        eligible = [order for order in waiting if _is_eligible(order)]
        sides = [by_priority([e for e in eligible if e.side == side]) for side in (BUY, SELL)]
        sides.sort(key=lambda orders: orders[0].timestamp if orders else 0)
        market, rulebook, book = self.market, self.rulebook, self.strategy
        resumption = Resumption(market, rulebook, book)
        resumption.resume_together([order for order in waiting if not _is_eligible(order)])
        for order in sides[0] + sides[1]:
            resumption.give_way(order)
            is_told = order is not self._ended_by
            if order.leaves and not divert(market, rulebook, book, order, False, is_told):
                resumption.resume(order)
        resumption.finish()

    def abort(self) -> None:
        super().abort()
        for order in self._let_go():
            set_aside(self.market, order)

    def _let_go(self) -> list[Order]:
        waiting, self.waiting = oldest_first(list(self.waiting.values())), {}
        for order in waiting:
            self.market.changes.add_order(order)
            order.auction = None
        return waiting
