"""How queued orders would open: each five seconds if changed, else each minute."""

from typing import Final

from exchange.model.calendar import SECOND
from exchange.model.events import OpeningIndicated, OpeningRepeated
from exchange.simple.opening_prices import pricing_of, waiting_interest
from exchange.state.book import Book
from exchange.state.market import Market
from exchange.state.timers import Alarm

_BEAT: Final = 5 * SECOND
_REPEAT: Final = 60 * SECOND


def next_beat(market: Market) -> int:
    return (market.now // _BEAT + 1) * _BEAT


def has_indications(book: Book) -> bool:
    """Orders that rest in a halt are never crossed, so only some editions speak of them."""
    is_shown = book.series.option_class.edition.shows_every_opening
    return bool(
        book.queue
        or book.last_indication
        or (is_shown and (book.bids.levels or book.offers.levels))
    )


def schedule_indication(market: Market, book: Book) -> None:
    """Called when something has changed in a series that is not trading."""
    deadline = next_beat(market)
    if book.indication_timer is None or book.indication_timer.deadline > deadline:
        _schedule(market, book, deadline)


def _schedule(market: Market, book: Book, deadline: int) -> None:
    market.timers.cancel(book.indication_timer)
    book.indication_timer = market.timers.at(deadline, Alarm.INDICATION, book)


def indicate(market: Market, book: Book) -> None:
    book.indication_timer, last, now = None, book.last_indication, market.now
    interest, shows_all = (
        waiting_interest(book),
        book.series.option_class.edition.shows_every_opening,
    )
    indication = pricing_of(book).indication(book, interest)
    goes_on = bool(interest if shows_all else indication.price or indication.needs_price)
    if last is None and not goes_on:
        return
    if last is None or last.indication != indication or now >= last.time + _REPEAT:
        last = book.last_indication = OpeningIndicated(now, book.series, book.reopens, indication)
        market.events.append(last)
    elif shows_all:
        market.events.append(OpeningRepeated(now, last))
    if goes_on:
        _schedule(market, book, next_beat(market) if shows_all else last.time + _REPEAT)
    else:
        book.last_indication = None
