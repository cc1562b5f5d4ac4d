"""The Complex Order Auction of Arca, Rule 6.91(c)."""

from typing import Final

from exchange.auctions.auction import Wording
from exchange.complex.auction import ComplexAuction, check_complex_terms, set_aside
from exchange.complex.book import ComplexBook, by_priority, needs_whole, price_of
from exchange.complex.execution import Occasion, match
from exchange.complex.leg_markets import LegMarkets
from exchange.complex.matching import Sweep, resume, work
from exchange.complex.rulebook import ComplexRulebook
from exchange.model import rules
from exchange.model.events import Basis
from exchange.model.prices import MAX_PRICE, PENNY
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, SELL, Ticket
from exchange.risk.controls import enforce
from exchange.state.book import Order, oldest_first
from exchange.state.market import Market
from exchange.trading.prevention import is_same_party, prevent, resolve

_WORDING: Final = Wording(rules.RFR_TIME_UP, rules.RFR_RESPONSE_HELD, rules.RFR_RESPONSE_UNFILLED)


def size_pro_rata(quantity: int, sizes: list[int]) -> list[int]:
    """Rule 6.75(f)(6), for sizes listed oldest first."""
    capped = [min(size, quantity) for size in sizes]
    total = sum(capped)
    if total <= quantity:
        return capped
    shares = [quantity * size // total for size in capped]
    claims = sorted((-(quantity * size % total), -size, n) for n, size in enumerate(capped))
    for claim in claims[: quantity - sum(shares)]:
        shares[claim[2]] += 1
    return shares


def _bbo(book: ComplexBook, side: int) -> int:
    """A side of the Complex BBO. One that is missing is out of every order's reach."""
    synthetic = book.sbbo(side)
    return -side * (MAX_PRICE + PENNY) if synthetic is None else synthetic.price


def _is_eligible(order: Order) -> bool:
    """(c)(1)."""
    terms, settings = order.ticket.terms, order.ticket.series.option_class
    is_allowed = len(terms.leg_positions) <= settings.max_coa_legs
    return bool(terms.asks_coa) and is_allowed and terms.capacity in settings.coa_capacities


def admit(
    market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order, is_new: bool
) -> None:
    """Takes an order that is new, or that has waited for an earlier auction to end."""
    for running in list(book.auctions.values()):
        if isinstance(running, ArcaCoa) and running.takes(order, is_new):
            return
    if _is_eligible(order):
        side, bbo = order.side, _bbo(book, -order.side)
        better = [e for e in book.contras(side, order.limit) if side * (bbo - price_of(e)) > 0]
        sweep = Sweep(rulebook, book, order, better)  # (c)(2)
        sweep.may_leg = False
        sweep.run(market)
        if order.leaves and _starts_coa(book, order):
            _start_coa(market, rulebook, book, order)
            return
    if order.leaves:
        (work if is_new else resume)(market, rulebook, book, order)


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
        self._ended_by: Order | None = None  # on the same side

    def check_response(self, ticket: Ticket) -> Rule | None:
        if ticket.side == self.side:
            return rules.RFR_RESPONSE_SIDE
        return check_complex_terms(self.strategy, ticket)

    def consider(self, response: Order) -> None:
        """Even a response beyond the limit stays, for an order that ends the COA: (c)(6)(B)(iv)."""

    def release(self, order: Order) -> None:
        super().release(order)
        self.waiting.pop(order.id, None)

    def takes(self, order: Order, is_new: bool) -> bool:
        """(c)(6)(A) and (B). Returns False for an order that goes on as if there were no COA."""
        why = self._is_ended_by_complex(order) if is_new else None
        is_ranked = order.side != self.side and self.side * (self.price - order.limit) >= 0
        if not (why or is_ranked or _is_eligible(order)):
            return False
        self.market.hide(order)
        self.market.changes.add_order(order)
        order.auction, self.waiting[order.id] = self, order
        if why is None:
            self.market.note(order, rules.RANKED_WITH_RESPONSES if is_ranked else rules.AWAITS_COA)
        else:
            self._ended_by = order if order.side == self.side else None
            self.conclude(why)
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
        if has_improved and any(e.timestamp > self.started for e in self._contras(near)):
            self.conclude(rules.RFR_ENDS_FOR_OWN_LEGS)
        elif side * (self.near - _bbo(self.strategy, -side)) >= 0:
            self.conclude(rules.RFR_ENDS_FOR_CONTRA_LEGS)

    def _contras(self, limit: int) -> list[Order]:
        side, held = self.side, [*self.responses.values(), *self.waiting.values()]
        held = [each for each in held if each.side != side and side * (limit - each.limit) >= 0]
        return by_priority(held + self.strategy.contras(side, limit))

    def allocate(self) -> None:
        """(c)(7), and then (c)(6)(B)(iv)."""
        self._allocate(self.order)
        order = self._ended_by
        if order is not None and order.leaves:
            contras = self._contras(order.limit)
            if _is_eligible(order):  # the rest of the market waits for its own auction
                contras = [each for each in contras if each.timestamp > self.started]
            sweep = Sweep(self.rulebook, self.strategy, order, contras)
            sweep.may_leg = not _is_eligible(order)
            sweep.run(self.market)

    def _allocate(self, order: Order) -> None:
        contras, is_whole = self._contras(order.limit), needs_whole(order)
        if is_whole and not Sweep(self.rulebook, self.strategy, order, contras).fills():
            return
        by_price: dict[int, list[Order]] = {}
        for contra in contras:
            if self.side * (self.far - price_of(contra)) > 0:
                by_price.setdefault(price_of(contra), []).append(contra)
        for price, level in by_price.items():
            self._share(order, price, [e for e in level if not needs_whole(e)])
            for whole in [e for e in level if needs_whole(e)]:
                if whole.leaves <= order.leaves:
                    self._share(order, price, [whole])
            if not (is_whole and order.leaves):
                enforce(self.market)
        if order.leaves:
            sweep = Sweep(self.rulebook, self.strategy, order, contras)
            sweep.run(self.market, Occasion(rules.ARCA_MATCH, self.id))

    def _share(self, order: Order, price: int, level: list[Order]) -> None:
        priced = LegMarkets(self.strategy, self.side, False).first_price(price, order.limit)
        if priced is None:
            return
        for contra in level:
            if order.leaves and contra.leaves and is_same_party(order.ticket, contra.ticket):
                prevent(self.market, order, resolve(order.ticket, order.leaves, contra), priced[0])
        pool, sizes = order.leaves, [contra.leaves for contra in level]
        for index, units in enumerate(size_pro_rata(pool, sizes)):
            if units:
                basis = Basis(pool, sizes[index], sum(sizes))
                occasion = Occasion(rules.SIZE_PRO_RATA, self.id, basis=basis)
                match(self.market, self.strategy, order, level[index], units, priced, occasion)

    def follow_on(self) -> None:
        """(c)(6)(A)(iv)-(v) and (B)(v)-(vi): plain orders trade, and then COAs start in turn."""
        waiting = self._let_go()
        eligible = [order for order in waiting if _is_eligible(order)]
        sides = [by_priority([e for e in eligible if e.side == side]) for side in (BUY, SELL)]
        sides.sort(key=lambda orders: orders[0].timestamp if orders else 0)
        for order in [*(e for e in waiting if not _is_eligible(e)), *sides[0], *sides[1]]:
            if order.leaves:
                admit(self.market, self.rulebook, self.strategy, order, is_new=False)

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
