"""Writes the code that walks over a frame. Each subclass does its own thing with the fields."""

from collections.abc import Collection, Mapping

from protocol.fields import Cents, Count, ItemLength, Text
from protocol.generator.catalogue import PER_ORDER, UNREAD, identifier
from protocol.generator.source import INTEGERS, Source, is_derived, runs, selector
from protocol.layout import Bits, Group, Part, Slot

_NOT_IN_KEY = PER_ORDER | UNREAD | {identifier("SequenceNumber")}
_OFTEN_BLANK = ("Account", "ClearingOptionalData")  # and it is slow to strip all their padding


class Walk:
    """Positions are literals until a part of varying size, and then count from `at`."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._offset = 0
        self._is_fixed = True

    def position(self, ahead: int = 0) -> str:
        offset = self._offset + ahead
        return str(offset) if self._is_fixed else f"at + {offset}" if offset else "at"

    def value(self, slot: Slot, ahead: int = 0) -> str:
        start, kind = self.position(ahead), slot.kind
        if isinstance(kind, Text) and kind.size == 1:
            return f"{'LETTERS' if kind.pad == bytes(1) else 'SPACED_LETTERS'}[frame[{start}]]"
        if isinstance(kind, Text):
            end = self.position(ahead + kind.size)
            text = f"text[{start}:{end}].rstrip({kind.strip.decode()!r})"
            if slot.name not in _OFTEN_BLANK or kind.size != 16:
                return text
            halves = (
                f"read_u64_le(frame, {start}) or read_u64_le(frame, {self.position(ahead + 8)})"
            )
            return f'{text} if {halves} else ""'
        if slot.code == "B":
            return f"frame[{start}]"
        number = f"read_{INTEGERS[slot.code]}(frame, {start})"
        return f"int({number}) * {kind.factor}" if isinstance(kind, Cents) else number

    def over(self, parts: list[Part]) -> None:
        for part in runs(parts):
            if isinstance(part, list):
                self.settle()
                for slot in self.source.optional(part):
                    self._step(slot)
                    self.settle()
            elif isinstance(part, Slot):
                self._step(part)
            elif isinstance(part, Bits):
                self.source.add(f"width = {identifier(part.counter)}")
                self.source.add(f"bits = frame[{self.position()}:{self.position()} + width]")
                self.settle()
                self.source.add("at += width")
                self.after_bitfields()
            else:
                self.settle()
                self.group(part)

    def settle(self) -> None:
        """Makes `at` the position."""
        if self._is_fixed:
            self.source.add(f"at = {self._offset}")
        elif self._offset:
            self.source.add(f"at += {self._offset}")
        self._offset, self._is_fixed = 0, False

    def _step(self, slot: Slot) -> None:
        if isinstance(slot.kind, Count):
            self.source.add(f"{identifier(slot.name)}: int = {self.value(slot)}")
        elif not is_derived(slot):
            self.field(slot)
        self._offset += slot.size

    def field(self, slot: Slot) -> None:
        """Acts on a field at the position."""

    def after_bitfields(self) -> None:
        pass

    def group(self, group: Group) -> None:
        with self.source.block(f"for _ in range({identifier(group.counter)}):"):
            self.over(group.shapes[0])
            self.settle()


class ReadInstructions(Walk):
    def __init__(self, source: Source, wanted: Collection[str]) -> None:
        super().__init__(source)
        self._wanted = wanted

    def field(self, slot: Slot) -> None:
        if identifier(slot.name) in self._wanted:
            self.source.add(f"given.{identifier(slot.name)} = {self.value(slot)}")

    def after_bitfields(self) -> None:
        with self.source.block("if self.invalid_bit:"):
            self.source.add("return given")

    def group(self, group: Group) -> None:
        wanted, self._wanted = self._wanted, ()
        super().group(group)
        self._wanted = wanted


class FindUnprintable(Walk):
    _group = ""

    def field(self, slot: Slot) -> None:
        if isinstance(slot.kind, Text):
            with self.source.block(f"if not is_printable({self.value(slot)}):"):
                self.source.add(f"return {self._group or slot.name!r}")

    def group(self, group: Group) -> None:
        self._group = group.name
        super().group(group)
        self._group = ""


class ReadFields(Walk):
    """Fills in `self`, and the items of its groups."""

    def __init__(
        self, source: Source, items: Mapping[str, str], permitted: bytes, skipped: Collection[str]
    ) -> None:
        super().__init__(source)
        self._items = items
        self._permitted = permitted
        self._skipped = skipped
        self._target = "self"

    def field(self, slot: Slot) -> None:
        name = identifier(slot.name)
        if not (name in UNREAD or (self._target == "self" and name in self._skipped)):
            self.source.add(f"{self._target}.{name} = {self.value(slot)}")

    def after_bitfields(self) -> None:
        self._refuse_if("at > len(frame)")
        self.source.add(f"self.invalid_bit = first_invalid_bit(bits, {self._permitted!r})")
        with self.source.block("if self.invalid_bit:"):
            self.source.add("return")

    def group(self, group: Group) -> None:
        source, name, outer = self.source, identifier(group.name), self._target
        kind = "int" if group.plain_item else self._items[group.name]
        source.add(f"{name}: list[{kind}] = []")
        with source.block(f"for _ in range({identifier(group.counter)}):"):
            self._refuse_if("at >= len(frame)")
            if plain := group.plain_item:
                source.add(f"{name}.append({self.value(plain)})", f"at += {plain.size}")
            else:
                self._target = identifier(kind)
                source.add(f"{self._target} = {kind}()", f"{name}.append({self._target})")
                self._item(group.shapes)
        self._target = outer
        source.add(f"{outer}.{name} = tuple({name})")

    def _item(self, shapes: list[list[Part]]) -> None:
        if len(shapes) == 1:
            self.over(shapes[0])
            self.settle()
            return
        length, tag = shapes[0][0], selector(shapes[0])
        assert isinstance(length, Slot)
        assert isinstance(length.kind, ItemLength)
        told = f"{self._target}.{identifier(tag.name)}"
        self.source.add(f"end = at + int({self.value(length)})")
        self.source.add(f"{told} = {self.value(tag, length.size)}")
        for index, shape in enumerate(shapes):
            with self.source.block(
                f"{'elif' if index else 'if'} {told} == {selector(shape).constant}:"
            ):
                self._item([shape])
        with self.source.block("else:"):
            self.source.add("raise MisfitError")
        self._refuse_if("at != end")

    def finish(self, is_exact: bool) -> None:
        self._refuse_if(f"len(frame) {'!=' if is_exact else '<'} {self.position()}")

    def _refuse_if(self, condition: str) -> None:
        with self.source.block(f"if {condition}:"):
            self.source.add("raise MisfitError")


class ReadFieldsAndKey(ReadFields):
    """The key is the frame less what differs from order to order. It holds the layout too."""

    def begin(self, tag: str) -> None:
        """`tag` tells the layouts of one message type apart."""
        self._pieces: list[str] | None = [tag]
        self._mark = 0

    def field(self, slot: Slot) -> None:
        super().field(slot)
        if self._target != "self" or identifier(slot.name) not in _NOT_IN_KEY:
            return
        if self._pieces is None:
            self.source.add(f"key += text[mark:{self.position()}]")
            self.source.add(f"mark = {self.position(slot.size)}")
            return
        if self._mark < self._offset:
            self._pieces.append(f"{{text[{self._mark}:{self._offset}]}}")
        self._mark = self._offset + slot.size

    def settle(self) -> None:
        if self._pieces is not None:
            self.source.add(f"key, mark = f{''.join(self._pieces)!r}, {self._mark}")
            self._pieces = None
        super().settle()

    def finish(self, is_exact: bool) -> None:
        super().finish(is_exact)
        if self._pieces is None:
            self.source.add("self.key = key + text[mark:]")
        else:
            rest = f"{{text[{self._mark}:]}}" if self._mark < self._offset else ""
            self.source.add(f"self.key = f{''.join(self._pieces) + rest!r}")
