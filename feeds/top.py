"""Multicast TOP and Complex TOP: each instrument's best prices, worked out from its orders."""

from typing import Final

from exchange.model import events
from exchange.model.listing import Instrument
from exchange.model.tickets import BUY, SELL
from feeds import encoders
from feeds.channel import Channel, Projection
from feeds.encoders import MAX_CONTRACTS
from protocol import top

Inside = tuple[int, int, int]
"""A side's best price, its size, and the Priority Customers' part of that."""

_EMPTY: Final[Inside] = (0, 0, 0)
_ENCODERS: Final = encoders.INSTRUMENTS | encoders.OPENINGS


class _Side:
    __slots__ = ("best", "customers", "has_moved", "shown", "side", "sizes")

    def __init__(self, side: int) -> None:
        self.side = side
        self.sizes: dict[int, int] = {}  # by price
        self.customers: dict[int, int] = {}
        self.best = 0  # or, once that level has gone, a price that no level betters
        self.has_moved = False
        self.shown = _EMPTY

    def change(self, price: int, size: int, is_customer: bool) -> None:
        if not self.sizes or self.side * (price - self.best) >= 0:
            self.best, self.has_moved = price, True
        _add(self.sizes, price, size)
        if is_customer:
            _add(self.customers, price, size)

    def refresh(self) -> bool:
        """Returns whether `shown` has changed."""
        sizes, inside = self.sizes, _EMPTY
        if sizes:
            if self.best not in sizes:
                self.best = max(sizes) if self.side == BUY else min(sizes)
            size, customers = sizes[self.best], self.customers.get(self.best, 0)
            if size > MAX_CONTRACTS:
                size, customers = MAX_CONTRACTS, min(customers, MAX_CONTRACTS)
            inside = self.best, size, customers
        has_changed = inside != self.shown
        self.shown, self.has_moved = inside, False
        return has_changed


def _add(sizes: dict[int, int], price: int, change: int) -> None:
    size = sizes.get(price, 0) + change
    if size:
        sizes[price] = size
    else:
        del sizes[price]


class _Book:
    __slots__ = ("bids", "offers", "symbol")

    def __init__(self, symbol: str) -> None:
        self.symbol = symbol
        self.bids = _Side(BUY)
        self.offers = _Side(SELL)


class Top(Projection):
    def __init__(self, channel: Channel, is_complex: bool) -> None:
        self._channel = channel
        self._wire = encoders.COMPLEX if is_complex else encoders.SIMPLE
        messages = top.COMPLEX if is_complex else top.SIMPLE
        self._singles = messages.single_long.plain.pack, messages.single_short.plain.pack
        self._doubles = messages.double_long.plain.pack, messages.double_short.plain.pack
        self._pack_trade = messages.trade.plain.pack
        self._books: dict[Instrument, _Book] = {}
        self._orders: dict[int, events.Displayed] = {}  # as each now stands
        self._volumes: dict[Instrument, int] = {}
        self._changed: list[_Book] = []

    def start_day(self) -> None:
        """Nothing is displayed overnight."""
        self._books.clear()
        self._volumes.clear()

    def publish(self, changes: list[events.BookEvent]) -> None:
        """Trades go out as they occur, and then one update for each instrument that moved."""
        for event in changes:
            if type(event) is events.Displayed:
                if event.replaces:
                    old = self._orders[event.feed_id]
                    self._change(old, -old.quantity)
                self._orders[event.feed_id] = event
                self._change(event, event.quantity)
            elif type(event) is events.Removed:
                old = self._orders.pop(event.feed_id)
                self._change(old, -old.quantity)
            elif type(event) is events.Traded:
                if event.feed_id:
                    self._reduce(event.feed_id, event.quantity)
                self._trade(event, event.quantity, encoders.CONDITIONS[event.condition])
            elif type(event) is events.Reduced:
                self._reduce(event.feed_id, event.quantity)
            elif type(event) is events.TradeBroken and not event.series.legs:
                self._trade(event, -event.quantity, "X")
            elif type(event) in _ENCODERS:
                self._update(event.time)
                if message := _ENCODERS[type(event)](event, self._channel.offset(event.time)):
                    self._channel.messages.append(message)
        self._update(changes[0].time)

    def _change(self, order: events.Displayed, size: int) -> None:
        book, ticket = self._books.get(order.series), order.ticket
        if book is None:
            book = self._books[order.series] = _Book(order.series.symbol)
        side = book.bids if ticket.side == BUY else book.offers
        side.change(order.price, size, ticket.terms.is_customer)
        self._changed.append(book)

    def _reduce(self, feed_id: int, quantity: int) -> None:
        old = self._orders.pop(feed_id)
        self._change(old, -quantity)
        if old.quantity > quantity:
            self._orders[feed_id] = old.reduced_by(quantity)

    def _trade(self, event: events.Traded | events.TradeBroken, change: int, code: str) -> None:
        volume = self._volumes[event.series] = self._volumes.get(event.series, 0) + change
        trade = event.quantity, event.price, event.exec_id, min(volume, MAX_CONTRACTS)
        offset = self._channel.offset(event.time)
        self._channel.messages.append(self._pack_trade(offset, event.series.symbol, *trade, code))

    def _update(self, now: int) -> None:
        for book in self._changed:
            is_new_bid = book.bids.has_moved and book.bids.refresh()
            is_new_offer = book.offers.has_moved and book.offers.refresh()
            if is_new_bid and is_new_offer:
                self._send_both(book, now)
            elif is_new_bid:
                self._send_one(book, "B", book.bids.shown, now)
            elif is_new_offer:
                self._send_one(book, "S", book.offers.shown, now)
        self._changed = []

    def _send_one(self, book: _Book, code: str, inside: Inside, now: int) -> None:
        price, size, customers = inside
        pack = self._singles[1] if self._wire.is_short(size, price) else self._singles[0]
        message = pack(self._channel.offset(now), book.symbol, code, 0, price, size, customers)
        self._channel.messages.append(message)

    def _send_both(self, book: _Book, now: int) -> None:
        bid, offer, wire = book.bids.shown, book.offers.shown, self._wire
        is_short = wire.is_short(bid[1], bid[0]) and wire.is_short(offer[1], offer[0])
        pack = self._doubles[1] if is_short else self._doubles[0]
        message = pack(self._channel.offset(now), book.symbol, 0, *bid, *offer)
        self._channel.messages.append(message)
