"""The repeated drill-through of a simple order: Rule 21.17(d), as BOE 2.11.101 describes it."""

from exchange.model import rules
from exchange.model.prices import no_further
from exchange.simple.matching import has_step_up, work_again
from exchange.state.book import Line, Order
from exchange.state.market import Market
from exchange.state.timers import Alarm
from exchange.trading.protections import cap_at_drill_through


def step(market: Market, order: Order) -> None:
    """An order that is held back or exposed waits: its period starts again once it is free."""
    ticket, terms = order.ticket, order.ticket.terms
    if not order.book.side(order.side).line(Line.DRILLED).has(order):
        return
    if terms.is_market and ticket.series.option_class.underlying in market.luld:
        market.cancel(order, rules.LULD_STATE)
        return
    order.limit = cap_at_drill_through(ticket, order.own_limit, order.limit)
    steps_up = has_step_up(ticket) and not (terms.is_post_only or terms.declines_exposure)
    work_again(market, order, rules.DRILL_THROUGH_STEP, steps_up)


def cap_elected(market: Market, order: Order, reference: int) -> bool:
    """A stop joins a running drill-through, or else starts from the price that elected it.

    Returns False if there is neither.
    """
    leader = order.book.side(order.side).line(Line.DRILLED).first()
    if leader is None:
        order.limit = cap_at_drill_through(order.ticket, order.limit, reference)
        return reference != 0
    assert leader.drill_timer is not None
    order.limit = no_further(order.side, order.limit, leader.limit)
    if order.limit != order.own_limit:
        deadline = leader.drill_timer.deadline
        order.drill_timer = market.timers.at(deadline, Alarm.DRILL_THROUGH, order)
    return True
