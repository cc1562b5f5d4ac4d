"""From TOML to the schema, with errors that name the key and the cure."""

import re
import tomllib
import unicodedata
from difflib import get_close_matches
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from strikebook.errors import UserError
from strikebook.venue import schema

T = TypeVar("T")
_PATH = re.compile(r"(.*) - at `\$\.?(.*)`", re.DOTALL)
# TOML has only `true` and `false`. Strings and comments are matched so as to be left alone.
_BOOLEAN = re.compile(
    r'''""".*?"""|\'{3}.*?\'{3}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#[^\n]*|=[ \t]*(true|false)\b''',
    re.DOTALL | re.IGNORECASE,
)
_KINDS: dict[type, str] = {
    inspect.BoolType: "true or false",
    inspect.DateTimeType: "a date and time such as 2027-03-01T09:45:00",
    inspect.IntType: "a whole number",
    inspect.StrType: "text in quotes",
    inspect.ListType: "a list",
    inspect.StructType: "a table",
    inspect.DictType: "a table",
}


def parse(text: str) -> schema.Venue:
    return parse_as(schema.Venue, text)


def parse_as(kind: type[T], text: str) -> T:
    try:
        raw = tomllib.loads(
            _BOOLEAN.sub(lambda found: found[0] if found[1] is None else found[0].lower(), text)
        )
    except (ValueError, RecursionError) as error:
        raise UserError(f"not valid TOML: {error}{_culprit(text, str(error))}") from None
    while True:
        try:
            return msgspec.convert(raw, kind)
        except msgspec.ValidationError as error:
            _mend_or_explain(kind, raw, str(error))


def _culprit(text: str, error: str) -> str:
    """A character that only looks like the one that is meant, as pasted from a document."""
    place = re.search(r"line (\d+), column (\d+)", error)
    lines = text.split("\n")
    if place is None or int(place[1]) > len(lines):
        return ""
    for found in lines[int(place[1]) - 1].partition("#")[0]:
        if not found.isascii() and not found.isalnum():
            name = unicodedata.name(found, ascii(found)).lower()
            return f": that line has a {name}: type a plain space, quote or hyphen in its place"
    return ""


def suggest(word: str, known: list[str]) -> str:
    close = get_close_matches(word.lower(), [name.lower() for name in known], n=1, cutoff=0.5)
    if close:
        return f"did you mean {next(name for name in known if name.lower() == close[0])!r}?"
    return f"use one of {', '.join(known[:30])}" if known else "none is defined"


def _mend_or_explain(root: type, raw: dict[str, Any], message: str) -> None:
    """A choice that differs only in case or spacing is put right, in `raw`."""
    match = _PATH.fullmatch(message)
    problem, path = match.groups() if match else (message, "")
    place = _Place(root, raw, path)
    kind, where = place.kind, f"{path}: " if path else ""
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", problem, re.DOTALL):
        known = [field.name for field in getattr(kind, "fields", ())]
        raise UserError(f"{where}unknown key {unknown[1]!r}: {suggest(unknown[1], known)}")
    if missing := re.fullmatch(r"Object missing required field `(.*)`", problem):
        raise UserError(f"{where}the key {missing[1]!r} is required: add it")
    description, value = place.description, place.value
    if isinstance(kind, inspect.LiteralType):
        meant = [e for e in kind.values if str(e).lower() == str(value).strip().lower()]
        if len(meant) == 1 and meant[0] != value:
            place.parent[place.key] = meant[0]
            return
        description = f"one of {', '.join(repr(value) for value in kind.values)}"
    odd = [e for e in value if not e.isascii()] if isinstance(value, str) else []
    cause = f", but it has a {unicodedata.name(odd[0], ascii(odd[0])).lower()}" if odd else ""
    raise UserError(f"{where}must be {description or _KINDS.get(type(kind), 'a number')}{cause}")


class _Place:
    """The value at a path such as `classes[0].ticks`, with its type and that type's description."""

    def __init__(self, root: type, raw: dict[str, Any], path: str) -> None:
        self.kind: Any = inspect.type_info(root)
        self.description = ""
        self.value: Any = raw
        self.parent: Any = None
        self.key: str | int = ""
        for step in re.findall(r"\w+|\[\.\.\.\]", path):
            if isinstance(self.kind, inspect.DictType):  # msgspec does not say under which key
                self.description = "a table of texts and whole numbers"
                return
            self._enter(int(step) if step.isdigit() else step)

    def _enter(self, key: str | int) -> None:
        self.parent, self.key, self.value = self.value, key, self.value[key]
        self.description, kind = "", self.kind
        if isinstance(kind, inspect.UnionType):  # of tables, and this is the key that tells which
            self.kind = inspect.LiteralType(tuple(getattr(each, "tag", "") for each in kind.types))
            return
        kind = (
            kind.item_type
            if isinstance(key, int)
            else next(f.type for f in kind.fields if f.name == key)
        )
        if isinstance(kind, inspect.UnionType):
            kind = self._member(kind)
        if isinstance(kind, inspect.Metadata):
            self.description, kind = (kind.extra_json_schema or {})["description"], kind.type
        elif (bounds := _bounds(kind)) is not None:
            self.description = bounds
        self.kind = kind

    def _member(self, union: Any) -> Any:
        if getattr(union.types[0], "tag_field", None) is None or not isinstance(self.value, dict):
            return union.types[0]
        return next((e for e in union.types if self.value.get(e.tag_field) == e.tag), union)


def _bounds(kind: Any) -> str | None:
    if isinstance(kind, inspect.IntType) and kind.ge is not None:
        return f"a whole number from {kind.ge}" + (f" to {kind.le}" if kind.le is not None else "")
    return None
