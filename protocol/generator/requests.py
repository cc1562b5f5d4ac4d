"""The modules that read messages: a class for each kind, and a subclass for each of its layouts."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from protocol import boe2, boe3
from protocol.boe_fields import TYPES
from protocol.generator import catalogue, readers
from protocol.generator.catalogue import ITEMS_READ, REQUESTS, Kind, identifier
from protocol.generator.source import Attribute, Attributes, Source, attributes
from protocol.layout import Part, Slot, flatten
from protocol.message import Message

INBOUND = [*boe2.INBOUND.messages, *boe3.INBOUND.messages]


def parts_of(kind: Kind, messages: Iterable[Message]) -> list[Part]:
    return [part for e in messages if e.name in kind.messages for part in flatten(e.declaration)]


def _instruction_slots() -> list[Slot]:
    parts = [part for kind in REQUESTS if kind.is_keyed for part in parts_of(kind, INBOUND)]
    parts += [Slot(name, TYPES[name]) for name in catalogue.MORE_INSTRUCTIONS.split()]
    slots = [part for part in parts if isinstance(part, Slot)]
    return [slot for slot in slots if identifier(slot.name) not in catalogue.NOT_INSTRUCTIONS]


def _or_none(found: Attributes, absent: frozenset[str]) -> Attributes:
    return {name: each.or_none() if name in absent else each for name, each in found.items()}


INSTRUCTIONS = _or_none(attributes(_instruction_slots(), {}), catalogue.ABSENT_INSTRUCTIONS)


def instructions(source: Source) -> None:
    own = {**INSTRUCTIONS, "legs": Attribute("legs", "str", '""')}
    summary = (
        "The fields that a member repeats from order to order.\n\n"
        "    `legs` has a complex order's LegPositionEffects, with a space for a blank one.\n    "
    )
    with source.record("Instructions", summary=summary):
        source.add(*map(str, own.values()))
        with source.block("def copy(self) -> 'Instructions':"):
            source.add("other = Instructions()", *(f"other.{e} = self.{e}" for e in own))
            source.add("return other")
        with source.block("def __eq__(self, other: object) -> bool:"):
            alike = " and ".join(f"self.{name} == other.{name}" for name in own)
            source.add(f"return isinstance(other, Instructions) and {alike}")
    names = {slot.name: identifier(slot.name) for slot in _instruction_slots()} | {"Legs": "legs"}
    source.add(f"INSTRUCTION_NAMES: Final = { {k: v for k, v in names.items() if v in own}!r}")
    source.add('"""The attribute that holds each field, by its name in either dialect."""')


def kind_class(source: Source, kind: Kind, messages: Iterable[Message], base: str = "") -> None:
    own = _or_none(attributes(parts_of(kind, messages), ITEMS_READ), kind.absent)
    left_out = {*catalogue.UNREAD, *(catalogue.HEADER if base else ()), *_lazy(kind)}
    with source.record(kind.name, base):
        source.add(*[str(e) for name, e in own.items() if name not in left_out] or ["pass"])
        if not base:
            source.add('name: str = ""')
        if kind.is_keyed:
            source.add('key: str = ""', '"""The same for requests with the same instructions."""')
        if kind.has_instructions:
            with source.block("def instructions(self) -> Instructions:"):
                source.add("return Instructions()")
        if kind.finds_unprintable:
            with source.block("def unprintable(self) -> str:"):
                source.add('"""The first field that is not printable ASCII, or a blank."""')
                source.add('return ""')


def _lazy(kind: Kind) -> Attributes:
    return INSTRUCTIONS if kind.is_keyed else {}


def reading(source: Source, kinds: list[Kind], messages: list[Message], base: str = "") -> None:
    """With a `base` they are BOE requests, which must end where their fields do."""
    by_code: dict[int, list[str]] = {}
    seen, codes = Counter[str](), Counter(message.code for message in messages)
    for kind in kinds:
        for message in [each for each in messages if each.name in kind.messages]:
            name = "_" + re.sub(r"\W", "", message.name.title())
            seen[name] += 1
            name += str(seen[name]) if codes[message.code] > 1 else ""
            by_code.setdefault(message.code, []).append(name)
            with source.record(name, kind.name):
                _layout(source, kind, message, bool(base), name if codes[message.code] > 1 else "")

    with source.block(f"def read(code: int, frame: bytes) -> {base or kinds[0].name}:"):
        source.add('"""Raises `MisfitError` or `IndexError` unless the frame fits its type."""')
        for code, (*earlier, last) in by_code.items():
            with source.block(f"if code == {code:#x}:"):
                if at := next(each.never_nul for each in messages if each.code == code):
                    with source.block(f'if frame[{at}:{at + 1}] == b"\\0":'):
                        _attempt(source, last)
                for name in earlier:
                    _attempt(source, name)
                source.add(f"return {last}(frame)")
        source.add("raise MisfitError")


def _attempt(source: Source, name: str) -> None:
    with source.block("with suppress(MisfitError, IndexError):"):
        source.add(f"return {name}(frame)")


def _layout(source: Source, kind: Kind, message: Message, is_request: bool, tag: str) -> None:
    parts = flatten(message.declaration)
    with source.block("def __init__(self, frame: bytes) -> None:"):
        source.add(f"self.name = {message.name!r}")
        if message.revision:
            source.add(f"self.revision = {message.revision!r}")
        if is_request:
            source.add("self.frame = frame", *["self.is_sequenced = True"] * message.sequenced)
        how: Any = source, ITEMS_READ, message.permitted, _lazy(kind)
        walk = readers.ReadFieldsAndKey(*how) if kind.is_keyed else readers.ReadFields(*how)
        if isinstance(walk, readers.ReadFieldsAndKey):
            walk.begin(tag)
        _walk(source, walk, parts)
        walk.finish(is_exact=is_request)
    if kind.has_instructions:
        with source.block("def instructions(self) -> Instructions:"):
            source.add("frame, given = self.frame, Instructions()")
            walk_instructions = readers.ReadInstructions(source, INSTRUCTIONS)
            _walk(source, walk_instructions, parts)
            source.add("return given")
    if kind.finds_unprintable:
        with source.block("def unprintable(self) -> str:"):
            source.add("frame = self.frame")
            _walk(source, readers.FindUnprintable(source), parts)
            source.add('return ""')


def _walk(source: Source, walk: readers.Walk, parts: list[Part]) -> None:
    """Text is cut from one decoding of the whole frame, which is left out if there is none."""
    source.add('text = frame.decode("latin-1")')
    first = len(source.lines)
    walk.over(parts)
    if not any("text[" in line for line in source.lines[first:]):
        del source.lines[first - 1]
