"""A feed's state, rebuilt from its own messages, so that a spin is exact by construction."""

from collections.abc import Iterator
from copy import copy
from typing import Self

from protocol import complex_pitch, feeds, pitch, top
from protocol.fields import Fields
from protocol.message import Message

_ADDS = (pitch.ADD_SHORT.code, pitch.ADD_LONG.code, pitch.ADD_EXPANDED.code)
_MODIFIES = (pitch.MODIFY_SHORT.code, pitch.MODIFY_LONG.code)
_CUTS = {
    pitch.EXECUTED.code: "Executed Quantity",
    pitch.EXECUTED_AT_PRICE.code: "Executed Quantity",
    pitch.REDUCE_SHORT.code: "Canceled Quantity",
    pitch.REDUCE_LONG.code: "Canceled Quantity",
}
_SINGLES = (top.SIMPLE.single_short.code, top.SIMPLE.single_long.code)
_DOUBLES = (top.SIMPLE.double_short.code, top.SIMPLE.double_long.code)
_LATEST = (pitch.TRADING_STATUS.code, complex_pitch.DEFINITION.code, top.SIMPLE.trade.code)


class Image:
    """Each entry keeps the Time message that its time offset counts from."""

    def __init__(self, feed: str) -> None:
        self._known = feeds.MESSAGES[feed]
        self._symbol = complex_pitch.INSTRUMENT if "complex" in feed else "Symbol"
        self._time = b""
        self._latest: dict[tuple[str, int | str], tuple[bytes, bytes]] = {}
        self.orders: dict[int, tuple[bytes, bytes, Fields | None]] = {}
        """In order of priority: the Time, the Add Order, and what has changed since."""

    def copy(self) -> Self:
        other = copy(self)
        other._latest, other.orders = self._latest.copy(), self.orders.copy()
        return other

    def apply(self, messages: list[bytes]) -> None:
        for message in messages:
            code = message[1]
            if code == pitch.TIME.code:
                self._time = message
            elif code in _ADDS or code in _MODIFIES or code in _CUTS or code == pitch.DELETE.code:
                self._change_order(code, message, self._known[code].decode(message))
            elif code in _SINGLES or code in _DOUBLES or code in _LATEST:
                self._keep(code, message, self._known[code].decode(message))

    def _keep(self, code: int, message: bytes, fields: Fields) -> None:
        symbol = fields[self._symbol]
        key = symbol, fields["Side"] if code in _SINGLES else "BS" if code in _DOUBLES else code
        for old in [key, (symbol, "B"), (symbol, "S")] if code in _DOUBLES else [key]:
            self._latest.pop(old, None)
        self._latest[key] = self._time, message

    def _change_order(self, code: int, message: bytes, fields: Fields) -> None:
        order_id = fields["Order Id"]
        if code in _ADDS:
            self.orders[order_id] = self._time, message, None
            return
        time, add, changes = self.orders[order_id]
        if code in _MODIFIES:
            moved = {"Quantity": fields["Quantity"], "Price": fields["Price"]}
            if not fields.get("Modify Flags", 0) & pitch.KEEPS_PRIORITY:
                del self.orders[order_id]
                time, moved["Time Offset"] = self._time, fields["Time Offset"]
            self.orders[order_id] = time, add, (changes or {}) | moved
            return
        left = 0
        if code in _CUTS:
            left = (changes or self._known[add[1]].decode(add))["Quantity"] - fields[_CUTS[code]]
        if left:
            self.orders[order_id] = time, add, (changes or {}) | {"Quantity": left}
        else:
            del self.orders[order_id]

    def messages(self) -> Iterator[bytes]:
        last = b""
        for time, message in self._entries():
            if time != last:
                yield (last := time)
            yield message
        if self._time != last:
            yield self._time

    def _entries(self) -> Iterator[tuple[bytes, bytes]]:
        yield from self._latest.values()
        for time, add, changes in self.orders.values():
            yield time, self._restate(self._known[add[1]], add, changes) if changes else add

    def _restate(self, message: Message, add: bytes, changes: Fields) -> bytes:
        fields = message.decode(add) | changes
        is_short = message.code == pitch.ADD_SHORT.code
        return (self._known[pitch.ADD_LONG.code] if is_short else message).encode(fields)
