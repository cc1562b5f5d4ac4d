"""Derives a fast codec from a construct declaration.

Interpreting a declaration costs tens of microseconds a message. The compiler walks it once
and writes straight-line functions around one `struct.Struct` for each run of fixed fields.
Only the declaration's own names and sizes reach the generated source, never a message's text.
"""

import struct
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import construct as c

from protocol.fields import (
    ENCODING,
    Bitfields,
    Cents,
    Count,
    Fields,
    IfBit,
    Length,
    Number,
    Repeated,
    Text,
    as_mask,
)

Row = tuple[str, ...]
"""The names of the values in a tuple."""
_LETTERS = [bytes([code]).rstrip(b"\0").decode(ENCODING) for code in range(256)]
Splitter = Callable[[bytes, dict[object, Fields]], tuple[object, Fields | None]]


@dataclass(frozen=True, slots=True)
class Layout:
    """The codec of one message with one set of optional fields."""

    size: int
    """Bytes, leaving out the items of repeating groups."""
    decode: Callable[[bytes], tuple[Fields, int]]
    """Returns the fields and where they end. Too few bytes raise struct.error or IndexError."""
    encode: Callable[[Mapping[str, Any]], bytes]
    pack: Callable[..., bytes]
    """Like `encode`, but takes each value in wire order, without constants, lengths or counts."""


@dataclass(slots=True)
class _Slot:
    """One field: its struct code, and the expressions that read and write it."""

    name: str | None
    code: str
    read: str = "{}"
    write: str = "{}"
    blank: str | None = None  # None when the codec supplies the value itself


@dataclass(slots=True)
class _Group:
    name: str
    counter: str
    item: list[_Slot]


@dataclass(slots=True)
class _Source:
    """Generated functions, and the objects they refer to."""

    scope: dict[str, Any] = field(default_factory=lambda: {"_letters": _LETTERS})

    def method(self, slots: list[_Slot], method: str) -> str:
        name = f"_{method}{len(self.scope)}"
        self.scope[name] = getattr(struct.Struct(_format(slots)), method)
        return name

    def define(self, signature: str, body: list[str]) -> Any:
        exec("\n    ".join([f"def {signature}:", *body]), self.scope)
        return self.scope[signature.partition("(")[0]]


def compile_layout(declaration: Any, bitfields: bytes = b"") -> Layout:
    parts = _flatten(declaration, bitfields)
    slots = [part for part in parts if isinstance(part, _Slot)]
    source, given = _Source(), _blanks(parts)
    build = _encoder(source, parts)
    return Layout(
        _size(slots),
        source.define("decode(_frame)", _decoder(source, parts)),
        source.define("encode(_fields)", [*_fetch(given), *build]),
        source.define(f"pack({', '.join(_variable(name) for name in given)})", build),
    )


def compile_decoder(declaration: Any, item: Row) -> Callable[[bytes], tuple[Fields, int]]:
    """A decoder that gives each item of a group as a tuple, of those in `item` that it has."""
    source = _Source()
    body = _decoder(source, _flatten(declaration, b""), item)
    decode: Callable[[bytes], tuple[Fields, int]] = source.define("decode(_frame)", body)
    return decode


def compile_encoder(
    declaration: Any, bitfields: bytes, item: Row, *rows: Row
) -> Callable[..., bytes]:
    """An encoder that takes a tuple for each of `rows`, and then a mapping of any other fields.

    If `item` names any, the items of groups are tuples too.
    """
    parts, source = _flatten(declaration, bitfields), _Source()
    others = {k: v for k, v in _blanks(parts).items() if not any(k in row for row in rows)}
    arguments = "".join(f"_row{index}, " for index in range(len(rows)))
    unpack = [f"({', '.join(row)},) = _row{index}" for index, row in enumerate(rows) if row]
    body = [*unpack, *_fetch(others), *_encoder(source, parts, item)]
    encode: Callable[..., bytes] = source.define(f"encode({arguments}_fields)", body)
    return encode


def compile_splitter(declaration: Any, bitfields: bytes, wanted: Row) -> Splitter:
    """For a message without groups: looks up its bytes, less those of the `wanted` fields.

    The function is given a table. It returns the key, and if the table has fields under that key,
    a copy of them with the `wanted` ones as they are in this frame.
    """
    slots: list[_Slot] = []
    for part in _flatten(declaration, bitfields):
        assert isinstance(part, _Slot)
        if part.name in wanted:
            slots.append(part)
        else:
            merged = [slots.pop(), part] if slots and slots[-1].name not in wanted else [part]
            slots.append(_Slot(f"_rest{len(slots)}", f"{_size(merged)}s"))
    source = _Source()
    rest = _targets([slot for slot in slots if slot.name not in wanted])
    body = [
        f"{_targets(slots)} = {source.method(slots, 'unpack')}(_frame)",
        f"_key = {rest}",
        "_fields = _table.get(_key)",
        "if _fields is None: return _key, None",
        "_fields = _fields.copy()",
        *(f"_fields[{s.name!r}] = {s.read.format(s.name)}" for s in slots if s.name in wanted),
        "return _key, _fields",
    ]
    split: Splitter = source.define("split(_frame, _table)", body)
    return split


def _blanks(parts: list[_Slot | _Group]) -> dict[str | None, str | None]:
    """The fields that an encoder is given, and what stands for each if it is left out."""
    return {
        part.name: part.blank if isinstance(part, _Slot) else "()"
        for part in parts
        if isinstance(part, _Group) or part.blank is not None
    }


def _fetch(blanks: dict[str | None, str | None]) -> list[str]:
    return [f"{_variable(name)} = _fields.get({name!r}, {blank})" for name, blank in blanks.items()]


def _flatten(declaration: Any, bitfields: bytes) -> list[_Slot | _Group]:
    parts: list[_Slot | _Group] = []
    for member in declaration.subcons:
        name = member.name
        kind = member.subcon if name else member
        if isinstance(kind, IfBit):
            if as_mask(bitfields) >> kind.bit & 1:
                parts.append(_slot(name, kind.thensubcon))
        elif isinstance(kind, Bitfields):
            parts[-1] = _Slot(kind.counter, "B", write=str(len(bitfields)))
            parts.append(_Slot(name, f"{len(bitfields)}s", repr(tuple(bitfields)), repr(bitfields)))
        elif isinstance(kind, Repeated):
            if isinstance(kind.subcon, c.Struct):
                item = [s for s in _flatten(kind.subcon, bitfields) if isinstance(s, _Slot)]
            else:
                item = [_slot("", kind.subcon)]
            parts.append(_Group(name, kind.counter, item))
        else:
            parts.append(_slot(name, kind))
    return parts


def _slot(name: str | None, kind: Any) -> _Slot:
    if isinstance(kind, c.Padded):
        return _Slot(None, f"{kind.length}s", write=repr(kind.pattern * kind.length))
    if isinstance(kind, Text):
        pad = "" if kind.pad == b"\0" else f".ljust({kind.size}, {kind.pad!r})"
        read = f"{{}}.rstrip({kind.strip!r}).decode({ENCODING!r})"
        write = f"{{}}.encode({ENCODING!r}){pad}"
        if kind.size == 1 and not pad:  # a table is several times quicker
            read = "_letters[{}[0]]"
        return _Slot(name, f"{kind.size}s", read, write, "''")
    if isinstance(kind, c.Const) and isinstance(kind.value, bytes):
        return _Slot(name, f"{len(kind.value)}s", write=repr(kind.value))
    code = kind.subcon.fmtstr[1:]
    if isinstance(kind, c.Const):
        return _Slot(name, code, write=repr(kind.value))
    if isinstance(kind, Length):
        return _Slot(name, code, write=f"_size - {kind.uncounted}")
    if isinstance(kind, Count):
        return _Slot(name, code, write=f"len({_variable(kind.group)})")
    if isinstance(kind, Cents):
        return _Slot(name, code, f"{{}} * {kind.factor}", f"{{}} // {kind.factor}", "0")
    if isinstance(kind, Number):
        return _Slot(name, code, blank="0")
    raise TypeError(f"cannot compile {name}: {kind}")


def _runs(parts: list[_Slot | _Group]) -> list[list[_Slot] | _Group]:
    """Joins neighbouring fixed fields, which one struct call can then handle."""
    runs: list[list[_Slot] | _Group] = []
    for part in parts:
        if isinstance(part, _Group):
            runs.append(part)
        elif runs and isinstance(runs[-1], list):
            runs[-1].append(part)
        else:
            runs.append([part])
    return runs


def _decoder(source: _Source, parts: list[_Slot | _Group], item: Row = ()) -> list[str]:
    body, entries = ["_at = 0"], []
    for run in _runs(parts):
        if isinstance(run, list):
            body.append(f"{_targets(run)} = {source.method(run, 'unpack_from')}(_frame, _at)")
            body.append(f"_at += {_size(run)}")
            entries += _entries(run)
            continue
        size, count = _size(run.item), _variable(run.counter)
        body += [f"_end = _at + {count} * {size}", "_frame[_end - 1]  # raises if it is short"]
        rows = f"{source.method(run.item, 'iter_unpack')}(_frame[_at:_end])"
        if item:
            reads = {slot.name: slot.read.format(_variable(slot.name)) for slot in run.item}
            values = ", ".join(reads[name] for name in item if name in reads)
            items = f"[({values}) for {_targets(run.item)} in {rows}]"
        elif run.item[0].name == "":
            items = f"tuple([{run.item[0].read.format('_row[0]')} for _row in {rows}])"
        else:
            items = (
                f"tuple([{{{', '.join(_entries(run.item))}}} for {_targets(run.item)} in {rows}])"
            )
        body += [f"{_variable(run.name)} = {items}", "_at = _end"]
        entries.append(f"{run.name!r}: {_variable(run.name)}")
    return [*body, f"return {{{', '.join(entries)}}}, _at"]


def _encoder(source: _Source, parts: list[_Slot | _Group], item: Row = ()) -> list[str]:
    sizes, pieces = [str(_size([part for part in parts if isinstance(part, _Slot)]))], []
    for run in _runs(parts):
        if isinstance(run, list):
            values = [
                slot.write.format(_variable(slot.name)) if slot.blank else slot.write
                for slot in run
            ]
            pieces.append(f"{source.method(run, 'pack')}({', '.join(values)})")
            continue
        values = [
            slot.write.format(_in_item(slot, item)) if slot.blank else slot.write
            for slot in run.item
        ]
        items, pack = _variable(run.name), f"{source.method(run.item, 'pack')}({', '.join(values)})"
        pieces.append(f"b''.join([{pack} for _item in {items}])")
        sizes.append(f"len({items}) * {_size(run.item)}")
    return [f"_size = {' + '.join(sizes)}", f"return {' + '.join(pieces)}"]


def _in_item(slot: _Slot, item: Row) -> str:
    if slot.name and item:
        return f"_item[{item.index(slot.name)}]"
    return f"_item.get({slot.name!r}, {slot.blank})" if slot.name else "_item"


def _targets(slots: list[_Slot]) -> str:
    return "".join(f"{_variable(slot.name)}, " for slot in slots)


def _entries(slots: list[_Slot]) -> list[str]:
    return [f"{s.name!r}: {s.read.format(_variable(s.name))}" for s in slots if s.name]


def _variable(name: str | None) -> str:
    return name.replace(" ", "_") if name else "_"


def _format(slots: list[_Slot]) -> str:
    return "<" + "".join(slot.code for slot in slots)


def _size(slots: list[_Slot]) -> int:
    return struct.calcsize(_format(slots))
