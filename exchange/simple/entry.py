"""The prices that a simple order may have, and its way into the book."""

from exchange.model import rules
from exchange.model.events import Placement
from exchange.model.rules import Rule
from exchange.model.tickets import SELL, Ticket, repeats_drill_through
from exchange.simple.drill_through import cap_elected
from exchange.simple.matching import enter, has_step_up, work
from exchange.state.book import Book, Order
from exchange.state.market import Market
from exchange.trading.execution import restatement
from exchange.trading.protections import (
    check_limit_order,
    check_market_order,
    fails_put_check,
    without_bid,
)


def check_price(market: Market, book: Book, ticket: Ticket, is_held: bool) -> Rule | None:
    option_class = ticket.series.option_class
    if not option_class.ticks.allows(ticket.price):
        return rules.OFF_TICK
    if is_held:
        return None  # a stop meets the protections when it is elected
    if not ticket.terms.is_market:
        return check_limit_order(market, book, ticket)
    if option_class.underlying in market.luld:
        return rules.LULD_STATE
    return check_market_order(book, ticket) if book.is_trading else None


def place(market: Market, order: Order, notice: Placement, is_held: bool, vacated: int) -> None:
    if is_held:
        market.hold(order)
        market.note(
            order, rules.HELD_FOR_CLOSE if order.ticket.terms.is_at_the_close else rules.STOP_HELD
        )
    elif not order.book.is_trading:
        market.enqueue(order)
        market.note(order, rules.QUEUED)
    else:
        if _convert_without_bid(market, order):
            notice.ticket = order.ticket
            market.note(order, rules.NO_BID_LIMIT)
        enter(market, order, notice, vacated)


def release(market: Market, order: Order) -> None:
    """Sends a queued order into the open book, as if it were new."""
    order.last_price = order.last_price or order.ticket.price
    is_market = order.ticket.terms.is_market
    if is_market:
        order.limit = order.own_limit  # in place of its opening limit
    _go_on(market, order, check_market_order(order.book, order.ticket) if is_market else None)


def release_elected(market: Market, order: Order, reference: int) -> None:
    """Sends in an elected order. `reference` is the far side of the NBBO as it was elected."""
    ticket, book = order.ticket, order.book
    if not repeats_drill_through(ticket):
        is_market = ticket.terms.is_market
        _go_on(
            market,
            order,
            check_market_order(book, ticket)
            if is_market
            else check_limit_order(market, book, ticket),
        )
    elif fails_put_check(ticket):
        market.cancel(order, rules.PUT_CHECK)
    elif cap_elected(market, order, reference):
        work(market, order, None, 0, ticket.terms.steps_up and has_step_up(ticket))
        _tell_price(market, order, ticket.price)
    else:
        _go_on(
            market,
            order,
            check_market_order(book, ticket, checks_width=False)
            if ticket.terms.is_market
            else None,
        )


def _go_on(market: Market, order: Order, refusal: Rule | None) -> None:
    if refusal:
        market.cancel(order, refusal)
        return
    if _convert_without_bid(market, order):
        market.note(order, rules.NO_BID_LIMIT)
    expected = order.last_price or order.ticket.price
    enter(market, order, None)
    _tell_price(market, order, expected)


def _tell_price(market: Market, order: Order, expected: int) -> None:
    if order.price not in (0, expected):
        market.events.append(restatement(market, order, rules.REPRICED))


def _convert_without_bid(market: Market, order: Order) -> bool:
    if not order.ticket.terms.is_market or order.side != SELL or order.book.bids.national():
        return False
    market.reissue(order, without_bid(order.ticket))
    market.timers.cancel(order.expiry_timer)
    order.limit = order.own_limit = order.ticket.price
    return True
