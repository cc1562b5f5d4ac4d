"""What each kind of timer does when it is due."""

from exchange import day
from exchange.complex import opening as complex_opening
from exchange.complex.book import ComplexBook
from exchange.model import rules
from exchange.simple import indications, opening
from exchange.state.book import Auction, Book, Order
from exchange.state.market import Market
from exchange.state.timers import Alarm, Timer


def ring(market: Market, timer: Timer) -> None:
    alarm, subject = timer.alarm, timer.subject
    if isinstance(subject, Order):
        market.cancel(subject, _why_over(subject, alarm))
    elif isinstance(subject, Auction):
        subject.time_up()
    elif isinstance(subject, Book):
        market.changes.add_book(subject)
        _ring_for_book(market, subject, alarm)
    elif alarm is Alarm.MORNING:
        day.begin_day(market)
    elif alarm is Alarm.OPEN:
        day.open_market(market)
    elif alarm is Alarm.CLOSE:
        day.close_market(market)
    else:
        day.end_day(market)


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
        opening.open_series(market, book, 0)
