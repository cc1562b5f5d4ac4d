"""What each kind of timer does when it is due."""

from exchange import day
from exchange.complex import drill_through as complex_drill_through
from exchange.complex import opening as complex_opening
from exchange.complex.book import ComplexBook
from exchange.model import rules
from exchange.model.tickets import repeats_drill_through
from exchange.simple import drill_through, indications, opening
from exchange.state.book import Auction, Book, Order
from exchange.state.market import Market
from exchange.state.timers import Alarm, Timer


def ring(market: Market, timer: Timer) -> None:
    alarm, subject = timer.alarm, timer.subject
    if isinstance(subject, Order) and _steps(timer):
        _step(market, subject)
        if not subject.ticket.series.legs:
            _step_the_rest(market)
    elif isinstance(subject, Order) and alarm is Alarm.LAST_CALL:
        market.changes.add_order(subject)
        market.touch(subject.book)
    elif isinstance(subject, Order):
        market.cancel(subject, _why_over(subject, alarm))
    elif isinstance(subject, Auction):
        subject.time_up()
    elif isinstance(subject, Book):
        market.changes.add_book(subject)
        _ring_for_book(market, subject, alarm)
    elif alarm is Alarm.MORNING:
        day.begin_day(market)
    elif alarm is Alarm.QUEUING:
        day.begin_queuing(market)
    elif alarm is Alarm.OPEN:
        day.open_market(market)
    elif alarm in (Alarm.CLOSE, Alarm.LATE_CLOSE):
        day.close_market(market, alarm is Alarm.LATE_CLOSE)
    else:
        day.end_day(market)


def _steps(timer: Timer) -> bool:
    order = timer.subject
    is_drilling = timer.alarm is Alarm.DRILL_THROUGH
    return is_drilling and isinstance(order, Order) and repeats_drill_through(order.ticket)


def _step(market: Market, order: Order) -> None:
    order.drill_timer = None
    market.changes.add_order(order)
    if isinstance(order.book, ComplexBook):
        complex_drill_through.step(market, order.book, order)
    else:
        drill_through.step(market, order)


def _step_the_rest(market: Market) -> None:
    """All simple orders that are due step before a stop is elected, which joins behind them."""
    for timer in market.timers.due(market.now):
        order = timer.subject  # none, if an earlier step has ended it
        if isinstance(order, Order) and _steps(timer) and not order.ticket.series.legs:
            market.timers.cancel(timer)
            _step(market, order)


def _why_over(order: Order, alarm: Alarm) -> rules.Rule:
    if alarm is Alarm.EXPIRY:
        return rules.GTD_OVER
    return rules.COMPLEX_DRILL_OVER if order.ticket.series.legs else rules.DRILL_THROUGH_OVER


def _ring_for_book(market: Market, book: Book, alarm: Alarm) -> None:
    if isinstance(book, ComplexBook) and alarm is Alarm.INDICATION:
        complex_opening.indicate(market, book)
    elif isinstance(book, ComplexBook):
        complex_opening.open_strategy(market, book, None)
    elif alarm is Alarm.INDICATION:
        indications.indicate(market, book)
    else:
        opening.force_opening(market, book)
