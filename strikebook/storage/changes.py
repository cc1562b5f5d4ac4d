"""Turns what has changed in the market, or all of it, into the parts of a batch."""

from collections.abc import Iterable, Iterator
from typing import Any, Final

from librt.strings import BytesWriter

from exchange.state.book import Book, Order
from exchange.state.market import Market
from strikebook.storage.market_records import book_record, market_record, monitor_record
from strikebook.storage.order_records import write_order
from strikebook.storage.tickets import Names

_SLICE: Final = 250  # orders or books, which take about a millisecond at most


def order_records(names: Names, orders: Iterable[Order]) -> bytes:
    out = BytesWriter()
    for order in orders:
        write_order(out, names, order)
    return out.getvalue()


def whole_market(market: Market) -> dict[str, Any]:
    """All but its books and orders."""
    words = market.random.getstate()[1]
    return {
        "market": market_record(market),
        "listed": [series.symbol for series in market.listed],
        "random": words[:-1],
        "draws": words[-1],
        "monitors": {firm.id: monitor_record(each, True) for firm, each in market.monitors.items()},
    }


def slices(market: Market, names: Names) -> Iterator[tuple[bytes, dict[str, Any]]]:
    """Every book and order, a few at a time. Each is taken as it stands when its turn comes."""
    books: list[Book] = list(market.books.values())
    orders: list[Order] = []
    for own in market.orders.values():
        orders.extend(own.values())
    for at in range(0, len(books), _SLICE):
        live = [book for book in books[at : at + _SLICE] if not market.has_expired(book.series)]
        yield b"", {"books": [book_record(book) for book in live]}
    for at in range(0, len(orders), _SLICE):
        yield order_records(names, orders[at : at + _SLICE]), {}


class Follower:
    """Follows one market from batch to batch."""

    def __init__(self, market: Market) -> None:
        self._market = market
        self._books: dict[Book, tuple[Any, ...]] = {}  # as last stored, of those that react often
        self._words: tuple[int, ...] = ()
        market.changes.is_wanted = True

    def start_day(self) -> None:
        self._books.clear()

    def take(self, names: Names, state: dict[str, Any]) -> bytes:
        """Returns the orders' records, and adds the rest to `state`."""
        market, changes = self._market, self._market.changes
        orders = order_records(names, changes.orders) if changes.orders else b""
        if changes.books:
            records = [self._record(book) for book in changes.books]
            state["books"] = [record for record in records if record]
        if changes.firms:
            state["monitors"] = {
                e.id: monitor_record(market.monitors[e], False) for e in changes.firms
            }
        if changes.has_market:
            state["market"] = market_record(market)
        if changes.has_listing:
            state["listed"] = [series.symbol for series in market.listed]
        if changes.has_random:
            words = market.random.getstate()[1]
            state["draws"] = words[-1]
            if words[:-1] != self._words:  # which they do once in several hundred draws
                state["random"] = self._words = words[:-1]
        changes.clear()
        return orders

    def _record(self, book: Book) -> tuple[Any, ...]:
        """Just its symbol if it has lapsed, and nothing if it is as it was."""
        if self._market.books.get(book.series.symbol) is not book:
            return (book.series.symbol,)
        record = book_record(book)
        if self._books.pop(book, None) == record:
            self._books[book] = record
            return ()
        if book.reacts():
            self._books[book] = record
        return record
