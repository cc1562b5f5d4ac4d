"""Decodes a session's requests. Most of an order repeats earlier ones, and is read just once."""

from typing import Final

from exchange.model.tickets import Terms
from protocol.boe import Direction
from protocol.compiler import Splitter
from protocol.fields import Fields
from protocol.message import Message

FORM: Final = "Form"  # the key under which a request's fields hold any `Form`
OSI_FIELDS: Final = ("MaturityDate", "StrikePrice", "PutOrCall")
PER_ORDER: Final = (
    "SequenceNumber",
    "ScratchPad",
    "ClOrdID",
    "Side",
    "OrderQty",
    "Price",
    "Symbol",
)
_VARYING: Final = (*PER_ORDER, "OrigClOrdID")
_REPEATED: Final = ("New Order", "New Order (Short)", "Cancel Order", "Modify Order")
QUOTE: Final = ("Symbol", "QuoteSymbol", "Side", "OpenClose", "Price", "OrderQty")
"""How a quote is decoded. Each dialect has one of the first two."""
MAX_FORMS: Final = 256
RELEARN_AFTER: Final = 10_000  # misses


class Form:
    """What requests with the same bytes, bar those of their varying fields, have in common."""

    def __init__(self) -> None:
        self.terms: Terms | None = None


class _Layout:
    def __init__(self, message: Message, split: Splitter) -> None:
        self.message = message
        self.split = split
        self.known: dict[object, Fields] = {}


class Forms:
    def __init__(self, inbound: Direction) -> None:
        self._inbound = inbound
        self._by_size: dict[int, list[_Layout]] = {}
        self._misses = 0
        self._quote_updates = {e.code: e for e in inbound.messages if "Quotes" in e.kinds}

    def decode(self, code: int, frame: bytes) -> tuple[Message, Fields]:
        """The unvarying bytes hold the type and the bitfields, so a match proves the layout."""
        layouts = self._by_size.get(len(frame))
        if layouts is not None:
            for layout in layouts:
                known = layout.split(frame, layout.known)[1]
                if known is not None:
                    return layout.message, known
        if code in self._quote_updates:
            return self._quote_updates[code], self._quote_updates[code].decode(frame, True, QUOTE)
        message, fields = self._inbound.decode(code, frame, True)
        if message.name in _REPEATED:
            self._learn(message, frame, fields)
        return message, fields

    def _learn(self, message: Message, frame: bytes, fields: Fields) -> None:
        self._misses += 1
        if self._misses > RELEARN_AFTER:
            self._by_size, self._misses = {}, 1
        elif self._misses > MAX_FORMS:
            return  # a member that varies more than this would pay to learn forms it never repeats
        split = message.splitter(bytes(fields.get(message.bitfields_name, ())), _VARYING)
        layouts = self._by_size.setdefault(len(frame), [])
        layout = next((each for each in layouts if each.split is split), None)
        if layout is None:
            layout = _Layout(message, split)
            layouts.append(layout)
        fields[FORM] = Form()
        layout.known[split(frame, {})[0]] = fields.copy()
