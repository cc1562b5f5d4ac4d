"""The repeated drill-through of a complex order: Rule 21.20 .04(f), and BOE 2.11.101."""

from exchange.complex.book import ComplexBook
from exchange.complex.matching import work
from exchange.complex.protections import check_market_order, drill_through_from
from exchange.complex.rulebooks import rulebook_of
from exchange.model.prices import PENNY
from exchange.model.tickets import SELL
from exchange.state.book import Order
from exchange.state.market import Market
from exchange.state.waiting import file_adjusted


def step(market: Market, book: ComplexBook, order: Order) -> None:
    """An order that the legs hold back waits: its period starts again once it is free.

    A market order stays at the last price that Rule 21.20 .04 allows, and a sell at a penny.
    """
    is_hidden = book.is_trading and order.id in book.queue  # as all or none
    if not (is_hidden or (order.rests and order.price == order.limit)):
        return
    price = drill_through_from(order, order.own_limit, order.limit)
    if order.ticket.terms.is_market and order.side == SELL and order.limit > 0:
        price = max(price, PENNY)
    if price == order.limit or check_market_order(book, order, price) is not None:
        if order.rests:
            file_adjusted(order)
        return
    if is_hidden:
        market.lift(order)
    order.limit = price
    market.touch(book)
    work(market, rulebook_of(book), book, order)
