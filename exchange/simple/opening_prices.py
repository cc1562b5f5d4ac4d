"""The two ways in which a series finds its opening price (Rule 21.7). The edition picks one."""

from abc import ABC, abstractmethod
from typing import Final

from exchange.model.events import Indication
from exchange.model.prices import MAX_PRICE, PENNY
from exchange.model.tickets import BUY, SELL
from exchange.state.book import Book, Line, Side
from exchange.state.waiting import is_makers_quote
from exchange.trading.equilibrium import (
    Interest,
    best_prices,
    interest_of,
    is_crossed,
    is_queue_crossed,
    midpoint,
    queued_interest,
    size_at,
)


class Pricing(ABC):
    @abstractmethod
    def price(self, book: Book) -> int | None:
        """For a book whose orders are all queued. None if it must wait; zero if nothing crosses."""

    @abstractmethod
    def indication(self, book: Book, interest: Interest) -> Indication:
        """How these orders would open now."""


class ReferencePrice(Pricing):
    def price(self, book: Book) -> int | None:
        return (_reference(book) or None) if is_queue_crossed(book) else 0

    def indication(self, book: Book, interest: Interest) -> Indication:
        could_trade = is_crossed(interest)
        price, bid, offer = (
            _reference(book) * could_trade,
            book.bids.best_away,
            book.offers.best_away,
        )
        return Indication(price, *_sizes(interest, price), bid, offer, could_trade and not price)


def _reference(book: Book) -> int:
    """The first valid one of: the away midpoint, today's last sale, the previous close."""
    bid, offer = book.bids.best_away, book.offers.best_away
    near = book.series.option_class.protections.opening_range.at(bid)
    for price in (
        midpoint(bid, offer, 1) if bid and offer else 0,
        book.last_sale,
        book.previous_close,
    ):
        if not price or price < bid or (offer and price > offer):
            continue
        if not (bid and offer) or min(price - bid, offer - price) < near:
            return price
    return 0


class OpeningAuction(Pricing):
    def price(self, book: Book) -> int | None:
        bid, offer = _composite(book.bids), _composite(book.offers)
        if _waits(book, bid, offer, is_queue_crossed(book)):
            return None
        return _collared(book, _in_pennies(queued_interest(book)), bid, offer)

    def indication(self, book: Book, interest: Interest) -> Indication:
        bid, offer, interest = _composite(book.bids), _composite(book.offers), _in_pennies(interest)
        waits = _waits(book, bid, offer, is_crossed(interest))
        price = 0 if waits else _collared(book, interest, bid, offer)
        uncollared = _best(interest, PENNY, MAX_PRICE, midpoint(bid, offer, 1) if offer else bid)
        return Indication(price, *_sizes(interest, price), bid, offer, waits, uncollared)


def _composite(side: Side) -> int:
    """The best of the away quotes and our appointed market makers', which rest in a halt."""
    resting = [
        e for level in side.levels.values() for e in level.others if is_makers_quote(e.ticket)
    ]
    queued = side.line(Line.QUOTED).first()
    prices = [side.best_away, queued.limit if queued else 0, *[order.limit for order in resting]]
    return side.side * max([side.side * price for price in prices if price], default=0)


def _waits(book: Book, bid: int, offer: int, could_trade: bool) -> bool:
    """A missing bid counts as zero, and a missing offer makes the market too wide."""
    widest = 2 * book.series.option_class.protections.opening_range.at(bid)
    return 0 < offer < bid or (could_trade and (not offer or offer - bid > widest))


def _collared(book: Book, interest: Interest, bid: int, offer: int) -> int:
    amount = book.series.option_class.protections.opening_range.at(bid)
    low = max(midpoint(bid, offer, 1) - amount, book.bids.best_away, PENNY)
    high = min(midpoint(bid, offer, -1) + amount, book.offers.best_away or MAX_PRICE)
    return _best(interest, low, high, midpoint(bid, offer, 1))


def _best(interest: Interest, low: int, high: int, middle: int) -> int:
    """The most volume, the least imbalance, its side, and then the nearest to `middle`."""
    tied = best_prices(interest, low, high, weighs_imbalance=True)
    if tied is None:
        return 0
    lowest, highest = tied
    if size_at(interest, BUY, highest) > size_at(interest, SELL, highest) and highest < MAX_PRICE:
        return highest
    if size_at(interest, BUY, lowest) < size_at(interest, SELL, lowest):
        return lowest
    return min(max(middle, lowest), highest)


def _in_pennies(interest: Interest) -> Interest:
    """A market order's limit need not be."""
    return [(side, side * (side * limit // PENNY) * PENNY, size) for side, limit, size in interest]


def _sizes(interest: Interest, price: int) -> tuple[int, int]:
    return (size_at(interest, BUY, price), size_at(interest, SELL, price)) if price else (0, 0)


def waiting_interest(book: Book) -> Interest:
    return queued_interest(book) + interest_of(book.resting())


_PRICINGS: Final[dict[str, Pricing]] = {
    "reference price": ReferencePrice(),
    "auction": OpeningAuction(),
}


def pricing_of(book: Book) -> Pricing:
    return _PRICINGS[book.series.option_class.edition.opening]
