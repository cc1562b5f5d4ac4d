"""A feed's state, rebuilt from its own messages, so that a spin is exact by construction."""

from collections.abc import Iterator
from itertools import chain
from typing import Final

from librt.strings import BytesWriter

from protocol import complex_pitch, feeds, pitch, top
from protocol.feed import split_messages
from protocol.generated import complex_pitch as complex_codec
from protocol.generated import pitch as codec
from protocol.generated.feed_records import OrderMessage
from protocol.message import Message

_TIME: Final = pitch.TIME.code
_DELETE: Final = pitch.DELETE.code
_ADDS: Final = {pitch.ADD_SHORT.code, pitch.ADD_LONG.code, pitch.ADD_EXPANDED.code}
_MODIFIES: Final = {pitch.MODIFY_SHORT.code, pitch.MODIFY_LONG.code}
_CUTS: Final = {
    each.code
    for each in (pitch.EXECUTED, pitch.EXECUTED_AT_PRICE, pitch.REDUCE_SHORT, pitch.REDUCE_LONG)
}
_SINGLES: Final = {top.SIMPLE.single_short.code, top.SIMPLE.single_long.code}
_DOUBLES: Final = {top.SIMPLE.double_short.code, top.SIMPLE.double_long.code}
_LATEST: Final = {pitch.TRADING_STATUS.code, complex_pitch.DEFINITION.code, top.SIMPLE.trade.code}


def _spans(known: dict[int, Message], name: str) -> dict[int, slice]:
    return {code: slice(*each.spans[name]) for code, each in known.items() if name in each.spans}


class Image:
    """Each entry keeps the Time message that its time offset counts from.

    Every message of a long day passes through here, so few are decoded before a spin.
    """

    def __init__(self, feed: str) -> None:
        known, self._is_complex = feeds.MESSAGES[feed], "complex" in feed
        self._symbols = _spans(known, complex_pitch.INSTRUMENT if self._is_complex else "Symbol")
        self._sides = _spans(known, "Side")
        self._bits = _spans(known, "Bit Fields")
        self._ids = _spans(known, "Order Id")
        self._flags = _spans(known, "Modify Flags")
        self._feed = feed
        self._time = b""
        self._latest: dict[tuple[bytes, bytes], tuple[bytes, bytes]] = {}
        self.orders: dict[bytes, bytes] = {}
        """In order of priority: the Time, the Add Order, and any Modify Order that moved it."""

    def copy(self) -> "Image":
        other = Image(self._feed)
        other._time, other._latest, other.orders = (
            self._time,
            self._latest.copy(),
            self.orders.copy(),
        )
        return other

    def apply(self, messages: list[bytes]) -> None:
        for message in messages:
            code = message[1]
            if code in _ADDS:
                self.orders[message[self._ids[code]]] = self._time + message
            elif code == _DELETE:
                del self.orders[message[self._ids[code]]]
            elif code in _MODIFIES:
                self._modify(code, message)
            elif code in _SINGLES or code in _DOUBLES or code in _LATEST:
                self._keep(code, message)
            elif code in _CUTS:
                self._cut(code, message)
            elif code == _TIME:
                self._time = message

    def _keep(self, code: int, message: bytes) -> None:
        symbol, latest = message[self._symbols[code]], self._latest
        key = symbol, message[self._sides[code]] if code in _SINGLES else message[1:2]
        if code in _SINGLES and message[self._bits[code]][0] & pitch.ALL_OR_NONE:
            key = symbol, b"all or none " + key[1]
        elif code in _DOUBLES:
            key = symbol, b"BS"
            latest.pop((symbol, b"B"), None)
            latest.pop((symbol, b"S"), None)
        latest.pop(key, None)
        latest[key] = self._time, message

    def _modify(self, code: int, message: bytes) -> None:
        order_id = message[self._ids[code]]
        if code in self._flags and message[self._flags[code]][0] & pitch.KEEPS_PRIORITY:
            move, (time, add) = self._read(message), self._order(self.orders[order_id])
            order = self._read(add)
            order.quantity, order.price = move.quantity, move.price
            self.orders[order_id] = time + self._restate(add, order)
        else:
            entry = self.orders.pop(order_id)
            start = entry[0]
            self.orders[order_id] = self._time + entry[start : start + entry[start]] + message

    def _cut(self, code: int, message: bytes) -> None:
        order_id = message[self._ids[code]]
        time, add = self._order(self.orders[order_id])
        order, cut = self._read(add), self._read(message)
        order.quantity -= cut.executed_quantity + cut.canceled_quantity
        if order.quantity:
            self.orders[order_id] = time + self._restate(add, order)
        else:
            del self.orders[order_id]

    def messages(self) -> Iterator[bytes]:
        last = b""
        for time, message in chain(self._latest.values(), map(self._order, self.orders.values())):
            if time != last:
                last = time
                yield time
            yield message
        if self._time != last:
            yield self._time

    def _order(self, entry: bytes) -> tuple[bytes, bytes]:
        """Its Time, and an Add Order for it as it stands."""
        time, add, *moves = split_messages(entry)
        for message in moves:
            order, move = self._read(add), self._read(message)
            order.time_offset = move.time_offset
            order.quantity, order.price = move.quantity, move.price
            add = self._restate(add, order)
        return time, add

    def _read(self, message: bytes) -> OrderMessage:
        return (complex_codec.read if self._is_complex else codec.read)(message[1], message)

    def _restate(self, add: bytes, order: OrderMessage) -> bytes:
        """As a long Add Order, or an expanded one if `add` is."""
        out, is_expanded = BytesWriter(), add[1] == pitch.ADD_EXPANDED.code
        start = out, order.time_offset, order.order_id, order.side_indicator, order.quantity
        who = order.participant_id, order.customer_indicator, order.client_id
        if self._is_complex and is_expanded:
            complex_codec.add_order_expanded(
                *start, order.symbol, order.price, order.reserved, *who
            )
        elif self._is_complex:
            complex_codec.add_order_long(*start, order.symbol, order.price, order.reserved)
        elif is_expanded:
            codec.add_order_expanded(*start, order.symbol, order.price, order.add_flags, *who)
        else:
            codec.add_order_long(*start, order.symbol, order.price, order.add_flags)
        return out.getvalue()
