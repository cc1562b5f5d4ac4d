"""The price protections of Rule 21.20 .04 and .06. A check that lacks its reference passes."""

from exchange.complex.book import ComplexBook
from exchange.complex.shapes import CREDIT, DEBIT
from exchange.model import rules
from exchange.model.prices import MAX_PRICE, PENNY, no_further, percent_of
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.state.book import Order
from exchange.state.market import Market
from exchange.trading.protections import fat_finger


def check_limit_order(market: Market, book: ComplexBook, ticket: Ticket) -> Rule | None:
    return (
        _check_buy_strategy(book, ticket)
        or check_debit_credit(book, ticket.side, ticket.price)
        or check_maximum_value(book, ticket.price)
        or _check_fat_finger(market, book, ticket)
    )


def check_market_order(book: ComplexBook, order: Order, price: int) -> Rule | None:
    """Whether a market order may go on to trade at `price`: .04(b), (c) and (e)."""
    if not order.ticket.terms.is_market:
        return None
    if order.had_credit and order.side * price > 0:
        return rules.CREDIT_TO_DEBIT
    if check_debit_credit(book, order.side, price) is rules.CREDIT_AT_DEBIT:
        return rules.CREDIT_AT_DEBIT
    return check_maximum_value(book, price)


def check_debit_credit(book: ComplexBook, side: int, price: int) -> Rule | None:
    """.04(c)(1). To sell a debit strategy is to enter a credit one."""
    nature, paid = side * book.shape.nature, side * price
    buffer = book.series.option_class.protections.debit_credit_buffer
    if nature == DEBIT and paid < -buffer:
        return rules.DEBIT_AT_CREDIT
    return rules.CREDIT_AT_DEBIT if nature == CREDIT and paid > buffer else None


def _check_buy_strategy(book: ComplexBook, ticket: Ticket) -> Rule | None:
    """.04(d)."""
    if book.shape.direction != ticket.side:
        return None
    paid, least = ticket.side * ticket.price, PENNY * abs(sum(book.ratios))
    buffer = book.series.option_class.protections.buy_strategy_buffer
    return rules.BUY_STRATEGY if 0 <= paid < least or paid < -buffer else None


def check_maximum_value(book: ComplexBook, price: int) -> Rule | None:
    """.04(e)."""
    if not book.shape.maximum_value:
        return None
    low, high = possible_prices(book)
    return None if low <= price <= high else rules.MAXIMUM_VALUE


def possible_prices(book: ComplexBook) -> tuple[int, int]:
    """The lowest and the highest, for a spread that has a maximum value."""
    most, settings = book.shape.maximum_value, book.series.option_class.protections
    buffer = percent_of(most, settings.maximum_value_percent)
    buffer = min(max(buffer, settings.maximum_value_min), settings.maximum_value_max)
    return (-buffer, most + buffer) if book.shape.nature == DEBIT else (-most - buffer, buffer)


def _check_fat_finger(market: Market, book: ComplexBook, ticket: Ticket) -> Rule | None:
    """.06(a)."""
    reference, allowed = book.snbbo(-ticket.side), ticket.port.firm.complex_fat_finger
    if reference is None:
        return None
    if allowed is None:
        allowed = fat_finger(
            book.series.option_class.protections,
            ticket.price,
            reference,
            market.now < market.day.open,
        )
    return rules.COMPLEX_FAT_FINGER if ticket.side * (ticket.price - reference) > allowed else None


def cap_at_drill_through(book: ComplexBook, order: Order) -> None:
    """.04(f), from the SNBBO as the order enters."""
    reference = book.snbbo(-order.side)
    if reference is not None:
        order.limit = drill_through_from(order, order.limit, reference)


def drill_through_from(order: Order, limit: int, reference: int) -> int:
    buffer = order.ticket.terms.drill_through
    if buffer is None:
        settings = order.book.series.option_class.protections
        buffer = percent_of(abs(reference), settings.complex_drill_through_percent)
        buffer = max(buffer, settings.complex_drill_through_min)
        buffer = min(buffer, settings.complex_drill_through_max)
    price = reference + order.side * (buffer - buffer % PENNY)
    return no_further(order.side, limit, price) if abs(price) < MAX_PRICE else limit
