"""The Complex Order Auction of EDGX, Rule 21.20(d)."""

from collections.abc import Iterator
from heapq import merge
from typing import Final

from exchange.auctions.auction import Wording
from exchange.complex.auction import ComplexAuction, check_complex_terms
from exchange.complex.book import ComplexBook, by_time, original_priority
from exchange.complex.execution import Occasion
from exchange.complex.protections import check_debit_credit, check_maximum_value
from exchange.complex.rulebook import ComplexRulebook
from exchange.complex.sweep import Sweep
from exchange.model import rules
from exchange.model.prices import MAX_PRICE, no_further
from exchange.model.rules import Rule
from exchange.model.tickets import Terms, Ticket
from exchange.state.book import Line, Order
from exchange.state.market import Market

_WORDING: Final = Wording(rules.COA_TIME_UP, rules.COA_RESPONSE_HELD, rules.COA_RESPONSE_UNFILLED)


def asks_for_coa(terms: Terms) -> bool:
    """(b)(2): an IOC must opt in, and any other order may opt out."""
    asks = not terms.is_immediate if terms.asks_coa is None else terms.asks_coa
    return asks and not terms.is_post_only


def starts_coa(book: ComplexBook, order: Order) -> bool:
    """(d)(1) and .02."""
    terms, settings, side = order.ticket.terms, book.series.option_class, order.side
    if not (asks_for_coa(terms) and terms.capacity in settings.coa_capacities):
        return False
    if len(book.ratios) > settings.max_coa_legs or abs(order.limit) == MAX_PRICE:
        return False
    top, sbbo = book.side(side).top(), book.sbbo(side)
    if top is not None and side * (order.limit - top.price) <= 0:
        return False
    return sbbo is None or side * (order.limit - sbbo.price) >= int(sbbo.has_customer)


def _notice_price(book: ComplexBook, order: Order) -> int:
    """(d)(2): the limit; for a market order the SBBO, within its drill-through price."""
    if not order.ticket.terms.is_market:
        return order.ticket.price
    sbbo = book.sbbo(-order.side)
    return order.limit if sbbo is None else no_further(order.side, order.limit, sbbo.price)


def start_coa(market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order) -> None:
    auction = Coa(market, market.next_order_id(), rulebook, book, order, _notice_price(book, order))
    auction.announce(rules.COA_STARTED, book.series.option_class.coa_ms)


class Coa(ComplexAuction):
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
        self.line_up(Line.AUCTIONED, -self.side * price)
        for leg in book.leg_books:
            leg.auctioning[book] = None

    def close(self, is_filled: bool) -> None:
        super().close(is_filled)
        if not self.book.auctions:
            for leg in self.strategy.leg_books:
                del leg.auctioning[self.book]

    def check_response(self, ticket: Ticket) -> Rule | None:
        """(d)(4), .04(c)(4) and .04(e)."""
        if ticket.side == self.side:
            return rules.COA_RESPONSE_SIDE
        if ticket.terms.all_or_none:
            return rules.COMPLEX_CONTINGENCY
        refusal = check_complex_terms(self.strategy, ticket)
        refusal = refusal or check_debit_credit(self.strategy, ticket.side, ticket.price)
        return refusal or check_maximum_value(self.strategy, ticket.price)

    def consider(self, response: Order) -> None:
        if self.side * (response.limit - self.price) > 0:
            self.market.cancel(response, rules.COA_RESPONSE_PRICE)

    def is_ended_by(self, order: Order, price: int) -> Rule | None:
        """(d)(5)(C)(ii) and (iii), for a simple order that is to be at the top of a leg."""
        book = self.strategy
        if order.book.side(order.side) not in book.legs_on(self.side):
            return None
        sbbo = book.sbbo(self.side, order.book, price)
        if sbbo is None:
            return None
        beyond = self.side * (sbbo.price - self.price)
        if order.ticket.terms.is_customer:
            return rules.COA_ENDS_FOR_CUSTOMER if beyond >= 0 else None
        return rules.COA_ENDS_FOR_SBBO if beyond > 0 else None

    def enter_limit_state(self) -> None:
        """(d)(8)."""
        if self.order.ticket.terms.is_market:
            self.market.cancel(self.order, rules.COA_LULD)

    def allocate(self) -> None:
        """(d)(7): ranked by their original limits, however far the legs let them trade."""
        order, far = self.order, self.strategy.side(-self.side)
        held_back = [*self.responses.values()]
        for line in (Line.ADJUSTED, Line.DRILLED):
            held_back += far.line(line).down_to(-self.side * order.limit)
        held_back.sort(key=original_priority)

        def contras() -> Iterator[Order]:
            return iter(
                merge(held_back, _at_their_limits(by_time(far, order.limit)), key=original_priority)
            )

        Sweep(self.rulebook, self.strategy, order, contras).run(
            self.market, Occasion(rules.COA_MATCH, self.id)
        )


def _at_their_limits(orders: Iterator[Order]) -> Iterator[Order]:
    for order in orders:
        if order.price == order.own_limit:
            yield order
