"""Writes the code that appends one message to `out`."""

import struct
from collections.abc import Callable

from protocol.fields import Cents, Count, ItemLength, Length, Text
from protocol.generator.catalogue import identifier
from protocol.generator.source import INTEGERS, Source, runs, selector
from protocol.layout import Bits, Group, Part, Slot

Locate = Callable[[str, str], str | None]
"""The expression for a field's value, or None if it is always zero.

It is given the field's name, and the variable of the group's item that it is in, or a blank.
"""


def as_argument(name: str, item: str) -> str:
    return f"{item}.{name}" if item else name


class Write:
    def __init__(self, source: Source, locate: Locate = as_argument) -> None:
        self._source = source
        self._locate = locate
        self._constant = b""  # not yet written, since its neighbours may join it
        self._bitfields = ""

    def message(self, parts: list[Part]) -> None:
        self._bitfields = next((part.name for part in parts if isinstance(part, Bits)), "")
        self._record(parts, "")

    def _record(self, parts: list[Part], item: str) -> None:
        """A length that varies is filled in at the end."""
        slots = [part for part in parts if isinstance(part, Slot) and part.bit is None]
        size = sum(slot.size for slot in slots) if len(slots) == len(parts) else None
        length = next((e for e in slots if isinstance(e.kind, Length | ItemLength)), None)
        start = f"{item}_start" if item else "start"
        if length is not None and size is None:
            self._source.add(f"{start} = len(out)")
        for part in runs(parts):
            if isinstance(part, Slot) and part is length:
                self._fixed(part, 0 if size is None else size - _uncounted(part))
            else:
                self._part(part, item)
        self._emit()
        if length is not None and size is None:
            before = sum(slot.size for slot in slots[: slots.index(length)])
            at, value = f"{start} + {before}", f"len(out) - {start} - {_uncounted(length)}"
            line = f"out[{at}] = {value}" if length.size == 1 else f"patch_u16(out, {at}, {value})"
            self._source.add(line.replace(" + 0", "").replace(" - 0", ""))

    def _part(self, part: Part | list[Slot], item: str) -> None:
        if isinstance(part, Slot):
            self._slot(part, item)
            return
        self._emit()
        if isinstance(part, list):
            for slot in self._source.optional(part):
                self._slot(slot, item)
                self._emit()
        elif isinstance(part, Bits):
            self._source.add("out.write(bits)")
        else:
            self._group(part, item)

    def _group(self, group: Group, outer: str) -> None:
        name = identifier(group.name)
        item = name.removesuffix("s")
        with self._source.block(f"for {item} in {self._locate(name, outer)}:"):
            if plain := group.plain_item:
                self._emit(_write(plain, item))
            elif len(group.shapes) == 1:
                self._record(group.shapes[0], item)
            else:
                for shape in group.shapes:
                    tag = selector(shape)
                    with self._source.block(f"if {item}.{identifier(tag.name)} == {tag.constant}:"):
                        self._record(shape, item)

    def _slot(self, slot: Slot, item: str) -> None:
        if slot.constant is not None:
            self._fixed(slot, slot.constant)
        elif isinstance(slot.kind, Count) and slot.kind.group == self._bitfields:
            self._emit(_write(slot, "width"))
        elif isinstance(slot.kind, Count):
            self._emit(_write(slot, f"len({self._locate(identifier(slot.kind.group), item)})"))
        elif (value := self._locate(identifier(slot.name), item)) is None:
            self._fixed(slot, 0)
        else:
            self._emit(_write(slot, value))

    def _fixed(self, slot: Slot, value: int | bytes) -> None:
        self._constant += struct.pack(f"<{slot.code}", value)

    def _emit(self, *lines: str) -> None:
        if self._constant:
            self._source.add(f"out.write({self._constant!r})")
            self._constant = b""
        self._source.add(*lines)


def _uncounted(length: Slot) -> int:
    return length.kind.uncounted if isinstance(length.kind, Length) else 0


def _write(slot: Slot, value: str) -> str:
    kind = slot.kind
    if isinstance(kind, Text) and kind.size == 1:
        return f"out.append(ord({value}[0]) if {value} else {kind.pad[0]})"
    if isinstance(kind, Text):
        padding = "NULS" if kind.pad == bytes(1) else "SPACES"
        return f"write_text(out, {value}, {kind.size}, {padding})"
    if isinstance(kind, Cents):
        value = f"{value} // {kind.factor}"
    return (
        f"out.append({value})" if slot.code == "B" else f"write_{INTEGERS[slot.code]}(out, {value})"
    )
