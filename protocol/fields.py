"""The construct types that messages are declared with.

Each is an ordinary construct that parses and builds by itself, and also keeps the facts
that the faster codecs need. A field left out of a message is built as blank.
"""

from typing import Any

import construct as c

Fields = dict[str, Any]
"""A message's values, under the specification's field names."""

ENCODING = "latin-1"  # maps every byte, so that whatever a member sent can be echoed


class Number(c.Default):
    """A little-endian integer that counts in units of 10**-places."""

    def __init__(self, integer: Any, places: int = 0) -> None:
        super().__init__(integer, 0)
        self.places = places


class Cents(c.Adapter):
    """A price sent in hundredths and held, like every price, in ten-thousandths."""

    places = 4
    factor = 100

    def __init__(self, integer: Any) -> None:
        super().__init__(integer)
        self.flagbuildnone = True

    def _decode(self, obj: int, context: Any, path: str) -> int:
        return obj * self.factor

    def _encode(self, obj: int | None, context: Any, path: str) -> int:
        return (obj or 0) // self.factor


class Text(c.Adapter):
    """Left-justified text. Longer text is cut to fit."""

    def __init__(self, size: int, pad: bytes = b"\0") -> None:
        super().__init__(c.Bytes(size))
        self.flagbuildnone = True
        self.size = size
        self.pad = pad
        self.strip = b"\0" if pad == b"\0" else pad + b"\0"

    def _decode(self, obj: bytes, context: Any, path: str) -> str:
        return obj.rstrip(self.strip).decode(ENCODING)

    def _encode(self, obj: str | None, context: Any, path: str) -> bytes:
        return (obj or "").encode(ENCODING).ljust(self.size, self.pad)[: self.size]


class Length(Number):
    """The size of the whole message, less `uncounted` leading bytes."""

    def __init__(self, integer: Any, uncounted: int = 0) -> None:
        super().__init__(integer)
        self.uncounted = uncounted


class ItemLength(c.Rebuild):
    """The size of the item of a repeating group that it starts."""


class Count(c.Rebuild):
    """How many items a repeating group has."""

    def __init__(self, integer: Any, group: str) -> None:
        super().__init__(integer, lambda context: len(context.get(group) or ()))
        self.group = group


class Repeated(c.Array):
    """A repeating group, whose size is in an earlier `Count` field."""

    def __init__(self, counter: str, item: Any) -> None:
        super().__init__(c.this[counter], item)
        self.flagbuildnone = True
        self.counter = counter

    def _build(self, obj: Any, stream: Any, context: Any, path: str) -> Any:
        return super()._build(obj or (), stream, context, path)


class Bitfields(Repeated):
    """The bytes that say which of a BOE v2 message's optional fields follow."""


class IfBit(c.IfThenElse):
    """A field that is present when its bit is set. Bits count from the first byte's lowest."""

    def __init__(self, bitfields: str, bit: int, name: str, field: Any) -> None:
        def present(context: Any) -> bool:
            return bool(as_mask(context._root.get(bitfields) or ()) >> bit & 1)

        # A few optional fields repeat a fixed one, whose value must survive their absence.
        super().__init__(present, field, c.Computed(lambda context: context.get(name)))
        self.bit = bit


def as_mask(bitfields: Any) -> int:
    return int.from_bytes(bytes(bitfields), "little")


def spaced(size: int) -> Text:
    return Text(size, b" ")


def reserved(size: int, fill: bytes = b"\0") -> Any:
    return c.Padding(size, fill)


def group(counter: str, name: str, item: Any, integer: Any = c.Int8ul) -> list[Any]:
    """A count, directly followed by that many items."""
    return [counter / Count(integer, name), name / Repeated(counter, item)]


U8 = Number(c.Int8ul)
U16 = Number(c.Int16ul)
U32 = Number(c.Int32ul)
U64 = Number(c.Int64ul)
