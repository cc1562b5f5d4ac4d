"""A construct declaration as a flat list of parts, which the faster codecs are derived from."""

import struct
from dataclasses import dataclass
from typing import Any

import construct as c

from protocol.fields import U8, Bitfields, IfBit, Repeated, Text


@dataclass(frozen=True)
class Slot:
    """A field of a fixed size. A constant or a filler may have no name."""

    name: str
    kind: Any
    bit: int | None = None
    """For an optional field, its place in the bitfields."""

    @property
    def code(self) -> str:
        """Its format for `struct`."""
        is_bytes = isinstance(self.kind, Text | c.Padded) or isinstance(self.constant, bytes)
        return f"{self.kind.sizeof()}s" if is_bytes else str(self.kind.subcon.fmtstr[1:])

    @property
    def size(self) -> int:
        return struct.calcsize(f"<{self.code}")

    @property
    def constant(self) -> Any:
        """Its value, if it always has the same."""
        if isinstance(self.kind, c.Padded):
            return self.kind.pattern * self.kind.length
        return self.kind.value if isinstance(self.kind, c.Const) else None


@dataclass(frozen=True)
class Bits:
    """The bytes that say which optional fields follow."""

    name: str
    counter: str

    def as_group(self) -> "Group":
        return Group(self.name, self.counter, [[Slot("", U8)]])


@dataclass(frozen=True)
class Group:
    """A repeating group. An item has one of `shapes`: where there are several, a constant tells."""

    name: str
    counter: str
    shapes: list[list["Part"]]

    @property
    def plain_item(self) -> Slot | None:
        """The slot of an item that is just a value."""
        first = self.shapes[0][0]
        return first if isinstance(first, Slot) and not first.name else None


Part = Slot | Bits | Group


def flatten(declaration: Any) -> list[Part]:
    parts: list[Part] = []
    for member in declaration.subcons:
        name = member.name or ""
        kind = member.subcon if name else member
        if isinstance(kind, IfBit):
            parts.append(Slot(name, kind.thensubcon, kind.bit))
        elif isinstance(kind, Bitfields):
            parts.append(Bits(name, kind.counter))
        elif isinstance(kind, Repeated):
            parts.append(Group(name, kind.counter, _shapes(kind.subcon)))
        elif not isinstance(kind, c.Check):
            parts.append(Slot(name, kind))
    return parts


def _shapes(item: Any) -> list[list[Part]]:
    if isinstance(item, c.Select):
        return [flatten(shape) for shape in item.subcons]
    return [flatten(item)] if isinstance(item, c.Struct) else [[Slot("", item)]]
