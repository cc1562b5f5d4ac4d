"""A strategy's opening and re-opening: Rules 21.20(c)(2)(A) to (D) and 6.91(a)(2)(i)."""

from exchange.complex.book import ComplexBook, by_priority
from exchange.complex.execution import Occasion, match
from exchange.complex.leg_markets import LegMarkets
from exchange.complex.leg_prices import Prints
from exchange.complex.protections import check_market_order
from exchange.complex.resumption import Resumption
from exchange.complex.rulebooks import rulebook_of
from exchange.model.events import Indication, OpeningIndicated, Status
from exchange.model.tickets import BUY, SELL
from exchange.risk.controls import enforce
from exchange.simple.indications import next_beat
from exchange.simple.opening import (
    eligible,
    report_opening,
    requeue,
    start_trading,
    stop_waiting,
    wait_to_open,
)
from exchange.state.market import Market
from exchange.state.timers import Alarm
from exchange.trading.equilibrium import (
    Interest,
    interest_of,
    is_queue_crossed,
    queued_interest,
    size_at,
)
from exchange.trading.prevention import prevent_in_opening


def try_opening(market: Market, book: ComplexBook) -> None:
    """Called once all legs are open, and again on each change while the strategy waits."""
    requeue(market, book)
    priced = _price(book, queued_interest(book))
    while priced is not None and _cancel_barred(market, book, priced[0]):
        priced = _price(book, queued_interest(book))
    if priced or not (is_queue_crossed(book) and rulebook_of(book).waits_to_open(book)):
        open_strategy(market, book, priced)
    elif book.opening_timer is None:
        wait_to_open(market, book)


def _price(book: ComplexBook, interest: Interest) -> tuple[int, Prints] | None:
    rulebook = rulebook_of(book)
    price = rulebook.opening_price(book, interest)
    if price is None or not (size_at(interest, BUY, price) and size_at(interest, SELL, price)):
        return None
    prints = LegMarkets(book, BUY, rulebook.customers_first).prints(price)
    return None if prints is None else (price, prints)


def _cancel_barred(market: Market, book: ComplexBook, price: int) -> bool:
    """Returns whether Rule 21.20 .04 or match trade prevention has changed any order."""
    before = len(book.queue)
    for order in book.orders():
        refusal = check_market_order(book, order, price)
        if refusal is not None:
            market.cancel(order, refusal)
    if len(book.queue) < before:
        return True
    orders = book.orders()
    reaching = eligible(orders, BUY, price) + eligible(orders, SELL, price)
    return prevent_in_opening(market, reaching, price)


def open_strategy(market: Market, book: ComplexBook, priced: tuple[int, Prints] | None) -> None:
    rulebook = rulebook_of(book)
    stop_waiting(market, book)
    market.set_status(book, Status.OPENING)
    if priced is None:
        report_opening(market, book, 0, 0)
    else:
        report_opening(market, book, priced[0], _cross(market, book, priced))
        enforce(market)
    queue, resumption = start_trading(market, book), Resumption(market, rulebook, book)
    for order in queue:
        if order.drill_timer is None:
            rulebook.protect(book, order)
    resumption.resume_together(queue)
    resumption.finish()


def _cross(market: Market, book: ComplexBook, priced: tuple[int, Prints]) -> int:
    """Returns the volume."""
    orders, price, volume = book.orders(), priced[0], 0
    buys, sells = [by_priority(eligible(orders, side, price))[::-1] for side in (BUY, SELL)]
    occasion = Occasion(rulebook_of(book).cites.opening, is_opening=True)
    while buys and sells:
        units = min(buys[-1].leaves, sells[-1].leaves)
        match(market, book, sells[-1], buys[-1], units, priced, occasion)
        volume += units
        for side in (buys, sells):
            if not side[-1].leaves:
                side.pop()
    return volume


def schedule_indication(market: Market, book: ComplexBook) -> None:
    """(c)(2)(A): every five seconds, for as long as orders wait."""
    if book.indication_timer is None and (book.queue or book.bids.levels or book.offers.levels):
        book.indication_timer = market.timers.at(next_beat(market), Alarm.INDICATION, book)


def indicate(market: Market, book: ComplexBook) -> None:
    book.indication_timer, interest = None, interest_of(book.orders())
    if interest:
        indication, priced = Indication(0, 0, 0, 0, 0, needs_price=False), _price(book, interest)
        if priced is not None:
            indication.price = priced[0]
            indication.buy_size = size_at(interest, BUY, priced[0])
            indication.sell_size = size_at(interest, SELL, priced[0])
        market.events.append(OpeningIndicated(market.now, book.series, book.reopens, indication))
        schedule_indication(market, book)
