"""Multicast TOP and Complex TOP: each instrument's best prices, worked out from its orders."""

from exchange import events
from exchange.listing import Instrument
from exchange.tickets import BUY
from feeds import encoders
from feeds.channel import Channel
from protocol import complex_pitch, pitch, top

Inside = tuple[int, int, int]
"""A side's best price, its size, and the Priority Customers' part of that."""

_EMPTY: Inside = (0, 0, 0)
_ENCODERS = encoders.INSTRUMENTS | encoders.OPENINGS


class _Side:
    __slots__ = ("best", "levels", "pick", "shown")

    def __init__(self, side: int) -> None:
        self.pick = max if side == BUY else min
        self.levels: dict[int, list[int]] = {}  # size and customer size, by price
        self.best: int | None = None  # None when it has to be looked for
        self.shown = _EMPTY

    def change(self, price: int, size: int, is_customer: bool) -> None:
        level = self.levels.get(price)
        if level is None:
            level = self.levels[price] = [0, 0]
            if self.best is not None:
                self.best = self.pick(self.best, price)
        level[0] += size
        if is_customer:
            level[1] += size
        if not level[0]:
            del self.levels[price]
            if price == self.best:
                self.best = None

    def inside(self) -> Inside:
        if not self.levels:
            return _EMPTY
        if self.best is None:
            self.best = self.pick(self.levels)
        size, customers = self.levels[self.best]
        return self.best, min(size, encoders.MAX_CONTRACTS), min(customers, encoders.MAX_CONTRACTS)


class Top:
    def __init__(self, channel: Channel, is_complex: bool) -> None:
        self._channel = channel
        self._wire = top.COMPLEX if is_complex else top.SIMPLE
        self._short_prices = (complex_pitch if is_complex else pitch).SHORT_PRICES
        self._sides: dict[Instrument, tuple[_Side, _Side]] = {}
        self._orders: dict[int, tuple[_Side, int, int, bool]] = {}  # price, size, is a customer's
        self._volumes: dict[Instrument, int] = {}
        self._changed: dict[Instrument, None] = {}

    def start_day(self) -> None:
        """Nothing is displayed overnight."""
        self._sides.clear()
        self._volumes.clear()

    def publish(self, changes: list[events.BookEvent]) -> None:
        """Trades go out as they occur, and then one update for each instrument that moved."""
        for event in changes:
            if isinstance(event, events.Displayed):
                self._display(event)
            elif isinstance(event, events.Removed):
                self._take(event, event.feed_id, self._orders[event.feed_id][2])
            elif isinstance(event, events.Reduced):
                self._take(event, event.feed_id, event.quantity)
            elif isinstance(event, events.Traded):
                if event.feed_id:
                    self._take(event, event.feed_id, event.quantity)
                self._trade(event, event.quantity, encoders.CONDITIONS[event.condition])
            elif isinstance(event, events.TradeBroken) and not event.series.legs:
                self._trade(event, -event.quantity, "X")
            elif type(event) in _ENCODERS:
                self._update(event.time)
                if message := _ENCODERS[type(event)](event, self._channel.offset(event.time)):
                    self._channel.messages.append(message)
        self._update(changes[0].time)

    def _display(self, event: events.Displayed) -> None:
        if event.replaces:
            self._take(event, event.feed_id, self._orders[event.feed_id][2])
        sides = self._sides.get(event.series)
        if sides is None:
            sides = self._sides[event.series] = _Side(BUY), _Side(-BUY)
        side, is_customer = sides[event.ticket.side != BUY], event.ticket.terms.is_customer
        side.change(event.price, event.quantity, is_customer)
        self._orders[event.feed_id] = side, event.price, event.quantity, is_customer
        self._changed[event.series] = None

    def _take(self, event: events.BookEvent, feed_id: int, quantity: int) -> None:
        side, price, size, is_customer = self._orders.pop(feed_id)
        side.change(price, -quantity, is_customer)
        if size > quantity:
            self._orders[feed_id] = side, price, size - quantity, is_customer
        self._changed[event.series] = None

    def _trade(self, event: events.Traded | events.TradeBroken, change: int, code: str) -> None:
        volume = self._volumes[event.series] = self._volumes.get(event.series, 0) + change
        trade = event.quantity, event.price, event.exec_id, min(volume, encoders.MAX_CONTRACTS)
        offset = self._channel.offset(event.time)
        message = self._wire.trade.plain.pack(offset, event.series.symbol, *trade, code)
        self._channel.messages.append(message)

    def _update(self, now: int) -> None:
        wire, channel = self._wire, self._channel
        for series in self._changed:
            bids, offers = self._sides[series]
            bid, offer = bids.inside(), offers.inside()
            if bid != bids.shown and offer != offers.shown:
                is_short = self._is_short(bid) and self._is_short(offer)
                pack = (wire.double_short if is_short else wire.double_long).plain.pack
                message = pack(channel.offset(now), series.symbol, 0, *bid, *offer)
            elif bid != bids.shown or offer != offers.shown:
                code, inside = ("B", bid) if bid != bids.shown else ("S", offer)
                pack = (
                    wire.single_short if self._is_short(inside) else wire.single_long
                ).plain.pack
                message = pack(channel.offset(now), series.symbol, code, 0, *inside)
            else:
                continue
            channel.messages.append(message)
            bids.shown, offers.shown = bid, offer
        self._changed.clear()

    def _is_short(self, inside: Inside) -> bool:
        return inside[1] <= pitch.MAX_SHORT_QUANTITY and inside[0] in self._short_prices
