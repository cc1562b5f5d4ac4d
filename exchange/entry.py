"""New orders, modifies and cancels, simple and complex: what is accepted, and where it goes."""

from exchange.auctions.sam import Sam
from exchange.complex import entry as complex_entry
from exchange.complex.book import ComplexBook
from exchange.grounds import refuse
from exchange.model import rules
from exchange.model.commands import ModifyOrder
from exchange.model.events import (
    Accepted,
    CancelRejected,
    Liquidity,
    Modified,
    ModifyRejected,
    Placement,
    Rejected,
)
from exchange.model.rules import Rule
from exchange.model.tickets import OrderType, Ticket, TimeInForce
from exchange.simple import entry as simple_entry
from exchange.state.book import Book, Order, limit_of, price_in_bbo
from exchange.state.market import Market
from exchange.state.timers import Alarm
from exchange.trading.eligibility import both_open, check_bulk_port, check_member
from exchange.trading.protections import fails_put_check


def new_order(market: Market, ticket: Ticket) -> None:
    if market.has_lapsed(ticket.series):
        refuse(market, Rejected, ticket, rules.STRATEGY_LAPSED)
        return
    book, terms = market.book(ticket.series), ticket.terms
    refusal = _check_new(market, book, ticket) or _check_price(market, book, ticket, terms.is_held)
    if refusal:
        refuse(market, Rejected, ticket, refusal)
        return
    order = market.admit(ticket, book)
    order.has_swept = terms.iso
    if terms.expire_time:
        market.expire_at(order, terms.expire_time)
    elif terms.is_at_the_close:
        order.expiry_timer = market.timers.at(market.last_call(book.series), Alarm.LAST_CALL, order)
    notice = Accepted(market.now, ticket, order.id, rules.ACCEPTED, ticket.quantity)
    market.events.append(notice)
    _place(market, order, notice, terms.is_held)


def cancel_order(market: Market, ticket: Ticket) -> None:
    order = market.find(ticket.port, ticket.cl_ord_id)
    refusal = rules.UNKNOWN_ORDER if order is None else why_not_cancel(market, order)
    if refusal:
        refuse(market, CancelRejected, ticket, refusal)
    elif order is not None:
        market.cancel(order, rules.USER_CANCEL)


def cancel_as_exchange(market: Market, ticket: Ticket) -> None:
    order = market.find(ticket.port, ticket.cl_ord_id)
    if order is not None and why_not_cancel(market, order) is None:
        market.cancel(order, rules.EXCHANGE_CANCEL)


def why_not_cancel(market: Market, order: Order) -> Rule | None:
    if order.is_locked:
        return _why_locked(order)
    return None if market.takes_cancels(market.now) else rules.CANCELS_OVER


def _why_locked(order: Order) -> Rule:
    sams = [each for each in order.book.auctions.values() if isinstance(each, Sam)]
    is_solicited = any(order is sam.order or order in sam.initiator for sam in sams)
    return rules.SAM_LOCKED if is_solicited else rules.BAM_LOCKED


def modify_order(market: Market, request: ModifyOrder) -> None:
    """BOE 4.1.6. The change in quantity is applied to what is left, not put in its place."""
    ticket = request.ticket
    order = market.find(ticket.port, ticket.orig_cl_ord_id)
    refusal = rules.UNKNOWN_ORDER if order is None else _check_modify(market, order, ticket)
    if order is None or refusal:
        refuse(market, ModifyRejected, ticket, refusal or rules.UNKNOWN_ORDER)
        if order is not None and request.cancel_on_reject and not why_not_cancel(market, order):
            market.cancel(order, rules.MODIFY_FAILED)
        return

    order.modifies += 1
    leaves, is_held = _leaves_after(order, ticket), order.is_held
    notice = Modified(market.now, ticket, order.id, rules.LOSES_PRIORITY, leaves)
    if not leaves:
        notice.rule = rules.MODIFIED_TO_NOTHING
        market.events.append(notice)
        market.retire(order)
    elif _keeps_priority(order, ticket):
        notice.rule = rules.KEEPS_PRIORITY
        notice.display_price, notice.feed_id = order.price, order.feed_id
        notice.liquidity = Liquidity.ADDED if order.rests else None
        market.events.append(notice)
        _amend(market, order, ticket, leaves)
    else:
        market.events.append(notice)
        vacated = price_in_bbo(order)
        market.lift(order)
        market.reissue(order, ticket)
        market.timers.cancel(order.drill_timer)
        order.leaves, order.displayed, order.drill_timer, order.last_price = leaves, 0, None, 0
        order.limit = order.own_limit = limit_of(ticket)
        order.timestamp, order.has_swept = market.next_timestamp(), request.has_swept
        _place(market, order, notice, is_held, vacated)


def _place(
    market: Market, order: Order, notice: Placement, is_held: bool, vacated: int = 0
) -> None:
    book, terms = order.book, order.ticket.terms
    if terms.auction_id:
        market.auctions[terms.auction_id].respond(order)
    elif isinstance(book, ComplexBook):
        complex_entry.place(market, book, order, notice)
    else:
        simple_entry.place(market, order, notice, is_held, vacated)


def _amend(market: Market, order: Order, ticket: Ticket, leaves: int) -> None:
    floor_changed = ticket.terms.max_floor != order.ticket.terms.max_floor
    if order.is_held:
        market.lift(order)
        market.reissue(order, ticket)
        market.hold(order)
    else:
        market.reissue(order, ticket)
    displayed = (ticket.terms.max_floor or leaves) if floor_changed else order.displayed
    market.resize(order, leaves, displayed, rules.KEEPS_PRIORITY)


def _leaves_after(order: Order, ticket: Ticket) -> int:
    return max(0, order.leaves + ticket.quantity - order.ticket.quantity)


def _keeps_priority(order: Order, new: Ticket) -> bool:
    """Only a size cut, a new MaxFloor, or a held stop's new StopPx keeps an order's place."""
    old = order.ticket
    if new.price != old.price or new.quantity > old.quantity or new.terms.iso != old.terms.iso:
        return False
    if new.terms.is_market != old.terms.is_market:  # a complex limit can be zero
        return False
    if new.terms.all_or_none != old.terms.all_or_none:
        return False
    stop_changed = order.is_held and new.terms.stop_price != old.terms.stop_price
    return new.quantity < old.quantity or stop_changed or new.terms.max_floor != old.terms.max_floor


def _check_new(market: Market, book: Book, ticket: Ticket) -> Rule | None:
    terms = ticket.terms
    if market.find(ticket.port, ticket.cl_ord_id) is not None:
        return rules.DUPLICATE_ID
    refusal = check_member(market, book, ticket)
    if refusal:
        return refusal
    if book.is_trading and terms.is_at_the_open:
        return rules.ALREADY_OPEN
    if not book.is_trading and terms.time_in_force in (TimeInForce.IOC, TimeInForce.FOK):
        if not book.is_halted:
            return rules.NOT_WHILE_QUEUING
        if not ticket.series.legs:  # a complex one is accepted, and cancelled: Rule 21.20 .05(a)
            return rules.NOT_WHILE_HALTED
    if terms.is_at_the_close and market.now >= market.last_call(ticket.series):
        return rules.TOO_LATE_FOR_CLOSE
    if 0 < terms.expire_time <= market.now:
        return rules.EXPIRE_TIME_PAST
    return check_bulk_port(ticket) if ticket.port.is_bulk and not terms.auction_id else None


def _check_modify(market: Market, order: Order, ticket: Ticket) -> Rule | None:
    refusal = (
        _why_locked(order) if order.is_locked else check_member(market, order.book, ticket, True)
    )
    if refusal:
        return refusal
    old, keeps_priority = order.ticket, _keeps_priority(order, ticket)
    holder = market.find(ticket.port, ticket.cl_ord_id)
    only_reduces = keeps_priority and ticket.quantity < old.quantity
    if holder is not None and not (holder is order and only_reduces):
        return rules.DUPLICATE_ID
    was, becomes = old.terms.order_type, ticket.terms.order_type
    is_limit = was is OrderType.LIMIT or (was is OrderType.STOP_LIMIT and not order.is_held)
    if becomes is not was and not (is_limit and becomes in (OrderType.LIMIT, OrderType.MARKET)):
        return rules.ORDER_TYPE_FIXED
    if keeps_priority or not _leaves_after(order, ticket):
        return None
    return _check_price(market, order.book, ticket, order.is_held)


def _check_price(market: Market, book: Book, ticket: Ticket, is_held: bool) -> Rule | None:
    if ticket.terms.auction_id:
        return _check_response(market, book, ticket)
    if isinstance(book, ComplexBook):
        return complex_entry.check_order(market, book, ticket)
    return simple_entry.check_price(market, book, ticket, is_held)


def _check_response(market: Market, book: Book, ticket: Ticket) -> Rule | None:
    """No fat finger check: the auction itself bounds the price that a response trades at."""
    auction = market.auctions.get(ticket.terms.auction_id)
    if auction is None or auction.book is not book:
        return rules.AUCTION_UNKNOWN
    if ticket.price % ticket.series.increment():
        return rules.NOT_IN_PENNIES
    if fails_put_check(ticket):
        return rules.PUT_CHECK
    if ticket.terms.all_or_none and not ticket.series.legs:
        return rules.WHOLE_RESPONSE
    if both_open(ticket, auction.order.ticket):
        return rules.BOTH_OPENING
    return auction.check_response(ticket)
