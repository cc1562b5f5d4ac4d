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
from exchange.model.events import Via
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
    return sbbo is None or side * (order.limit - sbbo.clear_price(side)) >= 0


def _notice_price(book: ComplexBook, order: Order) -> int:
    """(d)(2): the limit; for a market order the SBBO, within its drill-through price."""
    if not order.ticket.terms.is_market:
        return order.ticket.price
    sbbo = book.sbbo(-order.side)
    return order.limit if sbbo is None else no_further(order.side, order.limit, sbbo.price)


def start_coa(market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order) -> None:
    auction = Coa(market, market.next_order_id(), rulebook, book, order, _notice_price(book, order))
    shown = min(order.ticket.terms.max_floor, order.leaves)  # a reserve stays hidden
    auction.announce(rules.COA_STARTED, book.series.option_class.coa_ms, shown)


def check_auction_party(book: ComplexBook, ticket: Ticket) -> Rule | None:
    """.04(c)(4) and .04(e), for a response or a party to a cross."""
    if ticket.terms.all_or_none:
        has_later_orders = book.series.option_class.edition.has_later_orders
        return rules.WHOLE_RESPONSE if has_later_orders else rules.COMPLEX_CONTINGENCY
    refusal = check_complex_terms(book, ticket)
    refusal = refusal or check_debit_credit(book, ticket.side, ticket.price)
    return refusal or check_maximum_value(book, ticket.price)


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

    def check_response(self, ticket: Ticket) -> Rule | None:
        """(d)(4)."""
        if ticket.side == self.side:
            return rules.COA_RESPONSE_SIDE
        return check_auction_party(self.strategy, ticket)

    def consider(self, response: Order) -> None:
        if self.side * (response.limit - self.price) > 0:
            self.market.cancel(response, rules.COA_RESPONSE_PRICE)

    def is_ended_by(self, order: Order, price: int) -> Rule | None:
        return self.strategy.is_passed_in_a_leg(self, order, price)

    def enter_limit_state(self) -> None:
        """(d)(8)."""
        if self.order.ticket.terms.is_market:
            self.market.cancel(self.order, rules.COA_LULD)

    def allocate(self) -> None:
        """(d)(7): ranked by their original limits, however far the legs let them trade."""
        order, far = self.order, self.strategy.side(-self.side)
        held_back = [*self.responses.values(), *by_time(far.queue(all_or_none=True), order.limit)]
        for line in (Line.ADJUSTED, Line.DRILLED):
            held_back += far.line(line).down_to(-self.side * order.limit)
        held_back.sort(key=original_priority)

        def contras() -> Iterator[Order]:
            return iter(
                merge(held_back, _at_their_limits(by_time(far, order.limit)), key=original_priority)
            )

        Sweep(self.rulebook, self.strategy, order, contras).run(
            self.market, Occasion(rules.COA_MATCH, Via(self.mechanism, self.id))
        )


def _at_their_limits(orders: Iterator[Order]) -> Iterator[Order]:
    for order in orders:
        if order.price == order.own_limit:
            yield order
