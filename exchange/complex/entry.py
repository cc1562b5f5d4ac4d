"""What a complex order may be, and its way into the book."""

from exchange.complex.auction import check_complex_terms, set_aside
from exchange.complex.book import ComplexBook
from exchange.complex.rulebooks import rulebook_of
from exchange.model import rules
from exchange.model.events import Liquidity, Placement
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.state.book import Order
from exchange.state.market import Market


def check_order(market: Market, book: ComplexBook, ticket: Ticket) -> Rule | None:
    refusal = check_capacity_and_price(book, ticket) or check_complex_terms(book, ticket)
    return refusal or rulebook_of(book).check_order(market, book, ticket)


def check_capacity_and_price(book: ComplexBook, ticket: Ticket) -> Rule | None:
    if ticket.terms.capacity not in book.series.option_class.complex_capacities:
        return rules.COMPLEX_CAPACITY
    return rules.NET_NOT_IN_PENNIES if ticket.price % book.series.increment() else None


def place(market: Market, book: ComplexBook, order: Order, notice: Placement) -> None:
    book.follow_legs(order.timestamp)
    market.touch(book)
    if not book.is_trading:
        set_aside(market, order)
        return
    book.close_ended()  # such as this order's own auction, before it was modified
    if not order.leaves:  # what followed that auction has tripped a risk limit
        return
    rulebook, filled = rulebook_of(book), order.tally.quantity
    rulebook.protect(book, order)
    rulebook.arrive(market, book, order)
    notice.display_price, notice.feed_id = order.price, order.feed_id
    if order.tally.quantity > filled:
        notice.liquidity = Liquidity.REMOVED
    elif order.rests:
        notice.liquidity = Liquidity.ADDED
