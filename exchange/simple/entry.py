"""The prices that a simple order may have, and its way into the book."""

from exchange.model import rules
from exchange.model.events import Placement
from exchange.model.rules import Rule
from exchange.model.tickets import SELL, Ticket
from exchange.simple.matching import enter
from exchange.state.book import Book, Order
from exchange.state.market import Market
from exchange.trading.execution import restatement
from exchange.trading.protections import check_limit_order, check_market_order, without_bid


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
        market.note(order, rules.STOP_HELD)
    elif not order.book.is_trading:
        market.enqueue(order)
        market.note(order, rules.QUEUED)
    else:
        if _convert_without_bid(market, order):
            notice.ticket = order.ticket
            market.note(order, rules.NO_BID_LIMIT)
        enter(market, order, notice, vacated)


def release(market: Market, order: Order, is_elected: bool) -> None:
    """Sends a queued order or an elected stop into the open book, as if it were new."""
    ticket = order.ticket
    refusal = None
    if ticket.terms.is_market:
        refusal = check_market_order(order.book, ticket)
    elif is_elected:
        refusal = check_limit_order(market, order.book, ticket)
    if refusal:
        market.cancel(order, refusal)
        return
    if _convert_without_bid(market, order):
        market.note(order, rules.NO_BID_LIMIT)
    expected = order.last_price or order.ticket.price
    enter(market, order, None)
    if order.price not in (0, expected):
        market.events.append(restatement(market, order, rules.REPRICED))


def _convert_without_bid(market: Market, order: Order) -> bool:
    if not order.ticket.terms.is_market or order.side != SELL or order.book.bids.national():
        return False
    market.reissue(order, without_bid(order.ticket))
    market.timers.cancel(order.expiry_timer)
    order.limit = order.own_limit = order.ticket.price
    return True
