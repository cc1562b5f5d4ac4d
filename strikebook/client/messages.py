"""Messages as the clients show them: the specs' names, with prices as decimals."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from exchange.model.prices import format_price, parse_price
from protocol import message as wire
from protocol.fields import Fields, Repeated, Text
from protocol.fix import reading

Price = Decimal | str
_FRAMING = {
    *("MessageLength", "MessageType", "MatchingUnit", "SequenceNumber", "Reserved"),
    *("ReservedInternal", "NumberOfReturnBitfields", "ReturnBitfields", "Length", "Message Type"),
}
_FIX_FRAMING = ("BeginString", "BodyLength", "MsgSeqNum", "CheckSum")
_PRICE_PLACES = 4


@dataclass(frozen=True)
class Message:
    """A decoded BOE or feed message. `message["LastPx"]` reads a field."""

    name: str
    fields: Mapping[str, Any]
    unit: int = 0
    sequence: int = 0  # zero if unsequenced

    def __getitem__(self, field: str) -> Any:
        return self.fields[field]

    def __str__(self) -> str:
        """One line, without the blank fields."""
        shown = [
            f"{name.replace(' ', '')}={_text(value)}"
            for name, value in self.fields.items()
            if value or name == "LeavesQty"
        ]
        return " ".join([f"{self.name}:", *shown]) if shown else self.name


def _text(value: Any) -> str:
    if isinstance(value, str) and not (
        value.isascii() and value.isprintable() and " " not in value
    ):
        return ascii(value)
    return str(value)


def from_wire(message: wire.Message, fields: Fields, unit: int, sequence: int) -> Message:
    def convert(name: str, value: Any) -> Any:
        if isinstance(value, tuple):
            return [convert("", item) for item in value]
        if isinstance(value, dict):
            return {key: convert(key, item) for key, item in value.items()}
        places = getattr(message.kinds.get(name), "places", 0)
        if places == _PRICE_PLACES:
            return Decimal(format_price(value))
        return Decimal(value).scaleb(-places) if places else value

    values = {name: convert(name, value) for name, value in fields.items() if name not in _FRAMING}
    return Message(message.name, values, unit, sequence)


def from_fix(message: reading.Message) -> Message:
    """Its values stay text, as they were sent."""
    fields = {k: v for k, v in message.by_name().items() if k not in _FIX_FRAMING}
    fields |= {name: "(hidden)" for name in ("Password", "96", "925") if name in fields}
    return Message(message.name, fields, 0, message.number(34) or 0)


def to_wire(message: wire.Message, fields: Mapping[str, Any]) -> Fields:
    """Checks values against the message's fields, so that none is dropped or cut silently."""
    return {name: _wire_value(message, name, value) for name, value in fields.items()}


def _wire_value(message: wire.Message, name: str, value: Any) -> Any:
    kind = message.kinds.get(name)
    if kind is None:
        raise ValueError(f"{message.name} has no field {name!r}")
    if isinstance(kind, Repeated):
        return [to_wire(message, item) if isinstance(item, Mapping) else item for item in value]
    if isinstance(kind, Text):
        if not (isinstance(value, str) and value.isascii() and len(value) <= kind.size):
            raise ValueError(f"{name} must be ASCII text of at most {kind.size} characters")
        return value
    if isinstance(value, float):
        raise TypeError(f"{name} must not be a float: pass a string or a Decimal")
    if getattr(kind, "places", 0):
        return parse_price(value if isinstance(value, str) else f"{Decimal(value):f}")
    try:
        return int(value)
    except ValueError:
        raise ValueError(f"{name} must be a whole number, not {value!r}") from None


def split_address(address: str) -> tuple[str, int]:
    host, _, port = address.rpartition(":")
    if not (host and port.isdecimal() and int(port) < 65_536):
        raise ValueError(f"{address!r} is not an address such as 127.0.0.1:17001")
    return host, int(port)
