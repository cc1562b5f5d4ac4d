"""Decodes a session's requests. Most of an order repeats earlier ones, and is read just once."""

from typing import Final

from exchange.tickets import Terms
from protocol.boe import Direction
from protocol.compiler import Splitter
from protocol.fields import Fields
from protocol.message import Message

FORM: Final = "Form"  # the key under which a request's fields hold their `Form`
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
MAX_FORMS: Final = 256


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
        self._count = 0

    def decode(self, code: int, frame: bytes) -> tuple[Message, Fields]:
        """The unvarying bytes hold the type and the bitfields, so a match proves the layout."""
        layouts = self._by_size.get(len(frame))
        if layouts is not None:
            for layout in layouts:
                rest, varying = layout.split(frame)
                known = layout.known.get(rest)
                if known is not None:
                    fields = known.copy()
                    fields.update(varying)
                    return layout.message, fields
        message, fields = self._inbound.decode(code, frame, True)
        if message.name in _REPEATED:
            self._learn(message, frame, fields)
        return message, fields

    def _learn(self, message: Message, frame: bytes, fields: Fields) -> None:
        if self._count >= MAX_FORMS:
            self._by_size, self._count = {}, 0
        split = message.splitter(bytes(fields.get(message.bitfields_name, ())), _VARYING)
        layouts = self._by_size.setdefault(len(frame), [])
        if not any(each.split is split for each in layouts):
            layouts.append(_Layout(message, split))
        fields[FORM] = Form()
        next(each for each in layouts if each.split is split).known[split(frame)[0]] = fields.copy()
        self._count += 1
