"""Multicast TOP and Complex TOP: each instrument's best prices, worked out from its orders."""

from exchange.model import events
from exchange.model.editions import Edition
from exchange.model.listing import Instrument
from feeds.channel import Channel, Projection
from feeds.depth import Depth, Shown, Side
from feeds.messages import auctions, instruments
from feeds.messages.codes import CONDITIONS, MAX_CONTRACTS, is_short, side_code
from protocol import pitch
from protocol.generated import complex_top, top


class Top(Projection):
    def __init__(self, channel: Channel, is_complex: bool, edition: Edition) -> None:
        self._channel = channel
        self._shows_routed = edition.shows_routed_on_top
        self._is_complex = is_complex
        self._books: dict[Instrument, Depth] = {}
        self._orders: dict[int, Shown] = {}
        self._changed: list[Depth] = []

    def start_day(self) -> None:
        """Nothing is displayed overnight."""
        self._books.clear()

    def resume_volume(self, series: Instrument, volume: int, routed: int) -> None:
        self._book(series).volume = volume if self._shows_routed else volume - routed

    def resume_order(self, event: events.Displayed) -> None:
        """Takes it as already published."""
        self._display(event)
        book = self._changed.pop()
        book.side_for(event.ticket.side, is_all_or_none=False).refresh()
        if book.wholes is not None:
            book.wholes[event.ticket.side].refresh()

    def publish(self, changes: list[events.BookEvent]) -> None:
        """Trades go out as they occur, and then one update for each instrument that moved."""
        for event in changes:
            if isinstance(event, events.Displayed):
                self._display(event)
            elif isinstance(event, events.Removed):
                shown = self._orders.pop(event.feed_id)
                self._cut(shown, shown.size)
            elif isinstance(event, events.Traded):
                if event.feed_id:
                    self._reduce(event.feed_id, event.quantity)
                code = CONDITIONS[event.condition]
                self._trade(event, event.exec_id, event.quantity, event.price, code)
            elif isinstance(event, events.Reduced):
                self._reduce(event.feed_id, event.quantity)
            elif isinstance(event, events.TradeBroken):
                if not self._is_complex:
                    self._trade(event, event.exec_id, -event.quantity, event.price, "X")
            elif isinstance(event, events.InstrumentEvent):
                self._update(event.time)
                instruments.write(self._channel.out, event, self._channel.offset(event.time))
            elif isinstance(event, (events.OpeningIndicated, events.Opened)):
                self._update(event.time)
                auctions.write(self._channel.out, event, self._channel.offset(event.time))
        self._update(changes[0].time)

    def _book(self, series: Instrument) -> Depth:
        book = self._books.get(series)
        if book is None:
            book = self._books[series] = Depth(series.symbol)
        return book

    def _display(self, event: events.Displayed) -> None:
        if event.replaces:
            shown = self._orders[event.feed_id]
            shown.cut(shown.size)
            shown.show(event.price, event.quantity)
        else:
            book, ticket = self._book(event.series), event.ticket
            side = book.side_for(ticket.side, ticket.terms.all_or_none)
            shown = Shown(book, side, ticket.terms.is_customer, event.price, event.quantity)
            self._orders[event.feed_id] = shown
        self._changed.append(shown.book)

    def _reduce(self, feed_id: int, quantity: int) -> None:
        shown = self._orders[feed_id]
        self._cut(shown, quantity)
        if not shown.size:
            del self._orders[feed_id]

    def _cut(self, shown: Shown, quantity: int) -> None:
        shown.cut(quantity)
        self._changed.append(shown.book)

    def _trade(
        self, event: events.BookEvent, trade: int, change: int, price: int, code: str
    ) -> None:
        if trade >= events.ROUTED_IDS and not self._shows_routed:
            return
        book, out = self._book(event.series), self._channel.out
        book.volume += change
        at, volume = self._channel.offset(event.time), min(book.volume, MAX_CONTRACTS)
        if self._is_complex:
            complex_top.top_trade(out, at, book.symbol, abs(change), price, trade, volume, code)
        else:
            top.top_trade(out, at, book.symbol, abs(change), price, trade, volume, code)

    def _update(self, now: int) -> None:
        for book in self._changed:
            is_new_bid = book.bids.has_moved and book.bids.refresh()
            is_new_offer = book.offers.has_moved and book.offers.refresh()
            if is_new_bid and is_new_offer:
                self._send_both(book.symbol, book.bids, book.offers, now)
            elif is_new_bid or is_new_offer:
                self._send_one(book.symbol, book.bids if is_new_bid else book.offers, now)
            if book.wholes is not None:
                for side, wholes in book.wholes.items():
                    if wholes.refresh():
                        self._send_whole(book.symbol, side, wholes.shown, now)
        self._changed.clear()

    def _send_whole(self, symbol: str, side: int, shown: tuple[int, int, int], now: int) -> None:
        out, at, (price, size, customers) = self._channel.out, self._channel.offset(now), shown
        short, long = top.single_side_update_expanded_short, top.single_side_update_expanded_long
        write = short if is_short(size, price, False) else long
        write(out, at, symbol, side_code(side), pitch.ALL_OR_NONE, price, size, customers)

    def _send_one(self, symbol: str, side: Side, now: int) -> None:
        out, at, code = self._channel.out, self._channel.offset(now), side_code(side.side)
        price, size, customers = side.price, side.size, side.customers
        fits = is_short(size, price, self._is_complex)
        if fits and not self._is_complex:  # nearly all, so it is worth a direct call
            top.single_side_update_expanded_short(out, at, symbol, code, 0, price, size, customers)
            return
        write = top.single_side_update_expanded_long
        if self._is_complex:
            short = complex_top.single_side_update_expanded_short
            write = short if fits else complex_top.single_side_update_expanded_long
        write(out, at, symbol, code, 0, price, size, customers)

    def _send_both(self, symbol: str, bids: Side, offers: Side, now: int) -> None:
        out, at, is_complex = self._channel.out, self._channel.offset(now), self._is_complex
        bid, bid_size, bid_customers = bids.price, bids.size, bids.customers
        ask, ask_size, ask_customers = offers.price, offers.size, offers.customers
        fits = is_short(bid_size, bid, is_complex) and is_short(ask_size, ask, is_complex)
        if fits and not is_complex:
            top.two_side_update_expanded_short(
                out, at, symbol, 0, bid, bid_size, bid_customers, ask, ask_size, ask_customers
            )
            return
        write = top.two_side_update_expanded_long
        if is_complex:
            short = complex_top.two_side_update_expanded_short
            write = short if fits else complex_top.two_side_update_expanded_long
        write(out, at, symbol, 0, bid, bid_size, bid_customers, ask, ask_size, ask_customers)
