"""Messages as dictionaries, for the clients and tools that must show or send any field by name.

The exchange itself uses `protocol.generated`. Both are several times quicker than construct.
"""

import struct
from collections.abc import Callable, Mapping
from typing import Any

from protocol.fields import ENCODING, Cents, Count, Fields, Length, Text, as_mask
from protocol.layout import Bits, Group, Part, Slot, flatten

_Getter = Callable[[Mapping[str, Any], int], Any]
"""Gives a slot's value for `struct`, from the fields and the message's size."""


class _Run:
    """Neighbouring slots, which one call of `struct` can handle."""

    def __init__(self, slots: list[Slot]) -> None:
        named = {slot.name: slot.kind for slot in slots if slot.name}
        read = "".join(slot.code if slot.name else f"{slot.size}x" for slot in slots)
        self.size = sum(slot.size for slot in slots)
        self._unpack = struct.Struct(f"<{read}").unpack_from
        self._pack = struct.Struct("<" + "".join(slot.code for slot in slots)).pack
        self._names = [slot.name for slot in slots if slot.name]
        self._texts = [(name, kind.strip) for name, kind in named.items() if isinstance(kind, Text)]
        self._cents = [name for name, kind in named.items() if isinstance(kind, Cents)]
        self._getters = [_getter(slot) for slot in slots]

    def decode(self, frame: bytes, at: int, fields: Fields) -> int:
        fields.update(zip(self._names, self._unpack(frame, at), strict=False))
        for name, strip in self._texts:
            fields[name] = fields[name].rstrip(strip).decode(ENCODING)
        for name in self._cents:
            fields[name] *= Cents.factor
        return at + self.size

    def encode(self, fields: Mapping[str, Any], size: int) -> bytes:
        return self._pack(*[get(fields, size) for get in self._getters])


def _getter(slot: Slot) -> _Getter:
    name, kind, constant = slot.name, slot.kind, slot.constant
    if constant is not None:
        return lambda fields, size: constant
    if isinstance(kind, Text):
        return lambda fields, size: fields.get(name, "").encode(ENCODING).ljust(kind.size, kind.pad)
    if isinstance(kind, Length):
        return lambda fields, size: size - kind.uncounted
    if isinstance(kind, Count):
        return lambda fields, size: len(fields.get(kind.group, ()))
    if isinstance(kind, Cents):
        return lambda fields, size: fields.get(name, 0) // Cents.factor
    return lambda fields, size: fields.get(name, 0)


class _Repeat:
    def __init__(self, group: Group, mask: int) -> None:
        self.name = group.name
        self._counter = group.counter
        plain = group.plain_item
        self._is_plain = plain is not None
        parts = [Slot(self.name, plain.kind)] if plain else _present(group.shapes[0], mask)
        self.item = _Run([part for part in parts if isinstance(part, Slot)])

    def decode(self, frame: bytes, at: int, fields: Fields) -> int:
        items = []
        for _ in range(fields[self._counter]):
            item: Fields = {}
            at = self.item.decode(frame, at, item)
            items.append(item[self.name] if self._is_plain else item)
        fields[self.name] = tuple(items)
        return at

    def encode(self, fields: Mapping[str, Any], size: int) -> bytes:
        items = fields.get(self.name, ())
        records = ({self.name: item} for item in items) if self._is_plain else items
        return b"".join([self.item.encode(record, size) for record in records])


def _present(parts: list[Part], mask: int) -> list[Part]:
    return [e for e in parts if not isinstance(e, Slot) or e.bit is None or mask >> e.bit & 1]


class Codec:
    """For one message with one set of optional fields."""

    def __init__(self, declaration: Any, bitfields: bytes = b"") -> None:
        mask = as_mask(bitfields)
        self._steps: list[_Run | _Repeat] = []
        slots: list[Slot] = []
        for part in _present(flatten(declaration), mask):
            if isinstance(part, Slot):
                slots.append(part)
                continue
            group = part.as_group() if isinstance(part, Bits) else part
            self._steps += [_Run(slots), _Repeat(group, mask)]
            slots = []
        if slots:
            self._steps.append(_Run(slots))
        self._groups = [step for step in self._steps if isinstance(step, _Repeat)]
        self.size = sum(step.size for step in self._steps if isinstance(step, _Run))
        """In bytes, leaving out the bitfields and the items of repeating groups."""

    def decode(self, frame: bytes) -> tuple[Fields, int]:
        """Returns the fields and where they end. Too few bytes raise `struct.error`."""
        fields: Fields = {}
        at = 0
        for step in self._steps:
            at = step.decode(frame, at, fields)
        return fields, at

    def encode(self, fields: Mapping[str, Any]) -> bytes:
        size = self.size + sum(len(fields.get(e.name, ())) * e.item.size for e in self._groups)
        return b"".join([step.encode(fields, size) for step in self._steps])
