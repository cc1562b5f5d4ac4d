"""The trading day: queuing, the open, halts, the close, and the roll to the next day."""

from exchange.complex.strategies import announce_strategies, drop_idle_strategies
from exchange.model import rules
from exchange.model.calendar import trading_day_at
from exchange.model.events import (
    Carried,
    DayEnded,
    DayStarted,
    DoneForDay,
    Opened,
    Status,
    StatusChanged,
)
from exchange.model.listing import Instrument, Series
from exchange.settlement import settle_all
from exchange.simple.opening import begin_opening, stop_waiting, suspend
from exchange.state.book import Book
from exchange.state.market import Market
from exchange.state.timers import Alarm


def start(market: Market) -> None:
    """Joins the day wherever it stands. Inside trading hours, every series is open at once."""
    now, day = market.now, market.day
    if now < day.morning:
        await_morning(market)
    elif now < day.open:
        begin_day(market)
    else:
        market.events.append(DayStarted(now, day))
        _enter_phase(market, _await_close(market, now >= day.close), _listed(market))


def _await_close(market: Market, has_closed: bool) -> Status:
    """Returns the phase until then. `has_closed` says whether the usual close has passed."""
    day = market.day
    if not has_closed:
        market.await_phase(day.close, Alarm.CLOSE)
    elif market.listing.has_late_classes and market.now < day.late_close:
        market.await_phase(day.late_close, Alarm.LATE_CLOSE)
    else:
        market.await_phase(day.end, Alarm.END_OF_DAY)
        return Status.CLOSED
    return Status.TRADING


def await_morning(market: Market) -> None:
    market.await_phase(market.day.morning, Alarm.MORNING)


def list_series(market: Market, added: list[Series]) -> None:
    market.listed += added
    market.changes.has_listing = True
    for series in added:
        if (status := market.idle_status(series)) is not Status.CLOSED:
            market.events.append(StatusChanged(market.now, series, status))


def halt(market: Market, series: Series) -> None:
    book = market.book(series)
    book.is_halted = True
    market.changes.add_book(book)
    if book.status not in (Status.CLOSED, Status.HALTED):
        suspend(market, book)


def resume(market: Market, series: Series) -> None:
    book = market.book(series)
    book.is_halted = False
    market.changes.add_book(book)
    if book.status is not Status.HALTED:
        return
    if market.phase is Status.TRADING:
        begin_opening(market, book)
    else:
        market.set_status(book, Status.QUEUING)


def _listed(market: Market) -> list[Series]:
    return [each for each in market.listed if not market.has_expired(each)]


def _enter_phase(market: Market, phase: Status, listed: list[Series]) -> None:
    market.phase = phase
    for series in listed:
        book, own = market.books.get(series.symbol), market.phase_of(series.option_class)
        if book is None:
            market.events.append(StatusChanged(market.now, series, own))
        else:
            is_halted = book.is_halted and own is not Status.CLOSED
            market.set_status(book, Status.HALTED if is_halted else own)


def begin_day(market: Market) -> None:
    market.events.append(DayStarted(market.now, market.day))
    announce_strategies(market)
    if market.now < market.day.queuing:
        market.await_phase(market.day.queuing, Alarm.QUEUING)
    else:
        begin_queuing(market)
    for book in market.books.values():
        for order in book.orders():
            market.changes.add_order(order)
            order.modifies = 0
            tally = order.tally = order.tally.carried()
            if order.leg_tallies is not None:
                order.leg_tallies = {leg: each.carried() for leg, each in order.leg_tallies.items()}
            market.events.append(
                Carried(market.now, order.ticket, order.id, rules.CARRIED, order.leaves, tally)
            )


def begin_queuing(market: Market) -> None:
    _enter_phase(market, Status.QUEUING, _listed(market))
    for book in market.books.values():
        market.touch(book)
    market.await_phase(market.day.open, Alarm.OPEN)


def open_market(market: Market) -> None:
    market.phase = Status.TRADING
    for series in _listed(market):
        book = market.books.get(series.symbol)
        if book is None:
            market.events.append(StatusChanged(market.now, series, Status.OPENING))
            if market.listing.edition.shows_every_opening:
                market.events.append(Opened(market.now, series, False, 0, 0))
            market.events.append(StatusChanged(market.now, series, Status.TRADING))
        elif not book.is_halted:
            begin_opening(market, book)
    market.await_phase(market.day.close, Alarm.CLOSE)


def close_market(market: Market, is_late: bool) -> None:
    """Closes the classes that close at the usual time, or those that close late."""

    def closes(series: Instrument) -> bool:
        return series.option_class.closes_late is is_late

    # Each auction may elect a stop, which may be exposed in turn.
    while ending := [each for each in market.auctions.values() if closes(each.book.series)]:
        for auction in ending:
            if auction.id in market.auctions:
                auction.conclude(rules.AUCTION_AT_CLOSE)
                settle_all(market)
    _enter_phase(market, _await_close(market, True), [e for e in _listed(market) if closes(e)])
    next_day = trading_day_at(market.day.end).date
    for book in market.books.values():
        if closes(book.series):
            _close_book(market, book, expires=book.series.expiry < next_day)


def _close_book(market: Market, book: Book, expires: bool) -> None:
    """Rule 21.1(f): only GTC and GTD orders outlast the close, and they leave the feed."""
    stop_waiting(market, book)
    market.changes.add_book(book)
    book.reopens = False
    bid, offer = book.bids.national(), book.offers.national()
    book.closing_midpoint = (bid + offer) // 2 if bid and offer else 0
    for order in book.orders():
        terms = order.ticket.terms
        if not terms.carries_over:
            market.cancel(order, rules.DAY_OVER)
        elif expires:
            market.cancel(order, rules.OPTION_EXPIRED)
        elif 0 < terms.expire_time <= market.now:
            market.cancel(order, rules.GTD_OVER)
        else:
            if order.rests or (terms.all_or_none and order.id in book.queue):
                market.lift(order)
                market.enqueue(order)
            market.events.append(
                DoneForDay(market.now, order.ticket, order.id, rules.DONE_FOR_DAY, order.leaves)
            )


def end_day(market: Market) -> None:
    market.events.append(DayEnded(market.now))
    market.day = trading_day_at(market.now, market.listing.edition.hours)
    for firm in market.monitors:
        market.monitor(firm).clear()
    for book in market.books.values():
        market.changes.add_book(book)
        book.previous_close, book.last_sale = book.last_sale or book.previous_close, 0
        book.volume = book.routed_volume = book.last_exec_id = book.away_sale = 0
    drop_idle_strategies(market)
    await_morning(market)
