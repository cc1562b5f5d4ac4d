"""How crossed queued orders would open: each five seconds if changed, else each minute."""

from typing import Final

from exchange.model.calendar import SECOND
from exchange.model.events import Indication, OpeningIndicated
from exchange.model.tickets import BUY, SELL
from exchange.simple.opening import could_trade, eligible, opening_price
from exchange.state.book import Book
from exchange.state.market import Market
from exchange.state.timers import Alarm

_BEAT: Final = 5 * SECOND
_REPEAT: Final = 60 * SECOND


def next_beat(market: Market) -> int:
    return (market.now // _BEAT + 1) * _BEAT


def schedule_indication(market: Market, book: Book) -> None:
    """Called when something has changed in a series that is not trading."""
    deadline = next_beat(market)
    if book.indication_timer is None or book.indication_timer.deadline > deadline:
        _schedule(market, book, deadline)


def _schedule(market: Market, book: Book, deadline: int) -> None:
    market.timers.cancel(book.indication_timer)
    book.indication_timer = market.timers.at(deadline, Alarm.INDICATION, book)


def indicate(market: Market, book: Book) -> None:
    book.indication_timer, last = None, book.last_indication
    now, indication = market.now, _indication(book)
    is_crossed = bool(indication.price or indication.needs_price)
    if last is None and not is_crossed:
        return
    if last is None or last.indication != indication or now >= last.time + _REPEAT:
        last = book.last_indication = OpeningIndicated(now, book.series, book.reopens, indication)
        market.events.append(last)
    if is_crossed:
        _schedule(market, book, last.time + _REPEAT)
    else:
        book.last_indication = None


def _indication(book: Book) -> Indication:
    orders = [*book.resting(), *book.queue.values()]
    is_crossed = could_trade(orders)
    price = opening_price(book) if is_crossed else 0
    buys, sells = (sum(o.leaves for o in eligible(orders, side, price)) for side in (BUY, SELL))
    bid, offer = book.bids.best_away, book.offers.best_away
    if not price:
        return Indication(0, 0, 0, bid, offer, needs_price=is_crossed)
    return Indication(price, buys, sells, bid, offer, needs_price=False)
