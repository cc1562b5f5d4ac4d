"""The pieces of Python that readers and writers share: lines, attributes and record classes."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby

from protocol.fields import Count, ItemLength, Length, Text
from protocol.generator.catalogue import identifier
from protocol.layout import Group, Part, Slot

INTEGERS = {
    "H": "u16_le",
    "L": "u32_le",
    "Q": "u64_le",
    "h": "i16_le",
    "l": "i32_le",
    "q": "i64_le",
}
"""librt's name for each of `struct`'s formats, but for a single byte."""


class Source:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self._depth = 0

    def add(self, *lines: str) -> None:
        self.lines += ["    " * self._depth + line if line else "" for line in lines]

    @contextmanager
    def block(self, *head: str) -> Iterator[None]:
        self.add(*head)
        self._depth += 1
        yield
        self._depth -= 1

    @contextmanager
    def record(self, name: str, base: str = "", summary: str = "") -> Iterator[None]:
        """A record is never part of a circle, so the garbage collector can leave it alone."""
        with self.block("@mypyc_attr(acyclic=True)", f"class {name}({base}):"):
            if summary:
                self.add(f'"""{summary}"""')
            yield

    def optional(self, slots: list[Slot]) -> Iterator[Slot]:
        """Yields each slot inside the test of its bit. One test skips a byte that has none set."""
        for byte, group in groupby(slots, lambda slot: (slot.bit or 0) // 8):
            own = {1 << (slot.bit or 0) % 8: slot for slot in group}
            if len(own) == 1:
                with self.block(f"if width > {byte} and bits[{byte}] & {min(own)}:"):
                    yield from own.values()
                continue
            with self.block(f"if width > {byte} and (byte := bits[{byte}]):"):
                for bit, slot in own.items():
                    with self.block(f"if byte & {bit}:"):
                        yield slot


@dataclass(frozen=True)
class Attribute:
    name: str
    type: str
    blank: str

    def or_none(self) -> "Attribute":
        return Attribute(self.name, f"{self.type} | None", "None")

    def __str__(self) -> str:
        return f"{self.name}: {self.type} = {self.blank}"


Attributes = dict[str, Attribute]


def is_derived(slot: Slot) -> bool:
    """Whether the codec works its value out by itself."""
    return slot.constant is not None or isinstance(slot.kind, Length | ItemLength | Count)


def attributes(parts: Iterable[Part], items: Mapping[str, str]) -> Attributes:
    """By name, those that hold the values of `parts`. `items` names the groups' classes."""
    found = {}
    for part in parts:
        name = identifier(part.name)
        if isinstance(part, Group):
            item = "int" if part.plain_item else items[part.name]
            found[name] = Attribute(name, f"tuple[{item}, ...]", "()")
        elif isinstance(part, Slot) and not is_derived(part):
            is_text = isinstance(part.kind, Text)
            found[name] = Attribute(name, "str", '""') if is_text else Attribute(name, "int", "0")
    return found


def selector(shape: list[Part]) -> Slot:
    """The constant that tells an item of this shape from the others."""
    return next(part for part in shape if isinstance(part, Slot) and part.constant is not None)


def item_attributes(parts: Iterable[Part], items: Mapping[str, str]) -> dict[str, Attributes]:
    """By class, the attributes of the items of all the groups among `parts`."""
    classes: dict[str, Attributes] = {}
    for group in parts:
        if isinstance(group, Group) and not group.plain_item:
            inner = [part for shape in group.shapes for part in shape]
            for name, own in item_attributes(inner, items).items():
                classes.setdefault(name, {}).update(own)
            own = classes.setdefault(items[group.name], {})
            if len(group.shapes) > 1:
                name = identifier(selector(group.shapes[0]).name)
                own[name] = Attribute(name, "int", "0")
            own.update(attributes(inner, items))
    return classes


def with_init(source: Source, parameters: Iterable[Attribute | str]) -> None:
    """A string is a parameter that must be given."""
    texts = [str(each) for each in parameters]
    names = [text.partition(":")[0] for text in texts]
    source.add(f"__slots__ = {tuple(sorted(names))}")
    with source.block(f"def __init__(self, {', '.join(texts)}) -> None:"):
        source.add(*(f"self.{name} = {name}" for name in names))


def runs(parts: list[Part]) -> Iterator[Part | list[Slot]]:
    """The parts, with neighbouring optional slots gathered in lists."""
    optional: list[Slot] = []
    for part in parts:
        if isinstance(part, Slot) and part.bit is not None:
            optional.append(part)
            continue
        if optional:
            yield optional
            optional = []
        yield part
    if optional:
        yield optional
