"""Where a remainder rests: at its limit, its drill-through price, or an adjusted price."""

from exchange.model import rules
from exchange.model.calendar import MILLISECOND
from exchange.model.prices import MAX_PRICE
from exchange.model.tickets import PriceAdjust, repeats_drill_through
from exchange.state.book import Order, Side
from exchange.state.market import Market
from exchange.state.timers import Alarm
from exchange.state.waiting import file_adjusted


def locked_price(order: Order, contra: Side) -> int:
    """The best contra price that the order would lock or cross by resting at its limit.

    The sender of an ISO has taken out the away quotes already, so they do not count for it.
    """
    if order.ticket.terms.all_or_none:
        return 0  # it is no part of the BBO
    if order.ticket.terms.is_post_only:
        price = contra.best if order.has_swept else contra.national()
    else:
        price = 0 if order.has_swept else contra.best_away
    return price if order.side * (order.limit - price) >= 0 else 0


def display_price(order: Order, locked: int) -> int:
    """Rule 21.1(i): the limit, or the nearest tick inside the price that it would lock."""
    if not locked:
        return order.limit
    return order.ticket.series.option_class.ticks.round(locked - order.side, -order.side)


def resting_price(order: Order, contra: Side) -> int:
    """Where a remainder would rest now, or zero if it would be cancelled instead."""
    locked = locked_price(order, contra)
    price = display_price(order, locked)
    if locked and order.ticket.terms.price_adjust is PriceAdjust.NONE:
        return 0
    return price if 0 < price <= MAX_PRICE else 0


def start_drill_timer(market: Market, order: Order) -> None:
    """An order rests at a drill-through price for the class's period, even if it is repriced."""
    if order.drill_timer is None:
        period = order.ticket.series.option_class.protections.drill_through_ms * MILLISECOND
        order.drill_timer = market.timers.at(market.now + period, Alarm.DRILL_THROUGH, order)
        market.changes.add_order(order)


def post(market: Market, order: Order, contra: Side) -> None:
    terms, option_class = order.ticket.terms, order.ticket.series.option_class
    locked = locked_price(order, contra)
    price, rule = order.limit, rules.WHOLE_POSTED if terms.all_or_none else rules.POSTED
    if locked:
        price = resting_price(order, contra)
        if not price:
            removes = terms.is_post_only and locked == contra.best
            market.cancel(order, rules.WOULD_REMOVE if removes else rules.WOULD_LOCK)
            return
        if terms.price_adjust is PriceAdjust.SINGLE:
            order.limit = order.own_limit = option_class.ticks.round(locked, -order.side)
        rule = rules.PRICE_ADJUSTED
    elif order.limit != order.own_limit:
        rule = rules.DRILL_THROUGH
        start_drill_timer(market, order)
    market.rest(order, price, order.next_display(), rule)
    if price != order.limit or (
        rule is rules.DRILL_THROUGH and repeats_drill_through(order.ticket)
    ):
        file_adjusted(order)
