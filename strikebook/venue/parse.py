"""From TOML to the schema, with errors that name the key and the cure."""

import re
import tomllib
from difflib import get_close_matches
from typing import Any

import msgspec
from msgspec import inspect

from strikebook.errors import UserError
from strikebook.venue import schema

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
}


def parse(text: str) -> schema.Venue:
    try:
        raw = tomllib.loads(
            _BOOLEAN.sub(lambda found: found[0] if found[1] is None else found[0].lower(), text)
        )
    except (ValueError, RecursionError) as error:
        raise UserError(f"not valid TOML: {error}") from None
    try:
        return msgspec.convert(raw, schema.Venue)
    except msgspec.ValidationError as error:
        raise UserError(_explain(str(error))) from None


def suggest(word: str, known: list[str]) -> str:
    close = get_close_matches(word.lower(), [name.lower() for name in known], n=1, cutoff=0.5)
    if close:
        return f"did you mean {next(name for name in known if name.lower() == close[0])!r}?"
    return f"use one of {', '.join(known[:30])}" if known else "none is defined"


def _explain(message: str) -> str:
    match = _PATH.fullmatch(message)
    problem, path = match.groups() if match else (message, "")
    kind, description = _type_at(path)
    where = f"{path}: " if path else ""
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", problem, re.DOTALL):
        known = [field.name for field in kind.fields]
        return f"{where}unknown key {unknown[1]!r}: {suggest(unknown[1], known)}"
    if missing := re.fullmatch(r"Object missing required field `(.*)`", problem):
        return f"{where}the key {missing[1]!r} is required: add it"
    if isinstance(kind, inspect.LiteralType):
        description = f"one of {', '.join(repr(value) for value in kind.values)}"
    return f"{where}must be {description or _KINDS.get(type(kind), 'a number')}"


def _type_at(path: str) -> tuple[Any, str]:
    """The type of the value at a path such as `classes[0].ticks`, and its description."""
    kind: Any = inspect.type_info(schema.Venue)
    description = ""
    for step in re.findall(r"\w+", path):
        kind = (
            kind.item_type
            if step.isdigit()
            else next(f.type for f in kind.fields if f.name == step)
        )
        if isinstance(kind, inspect.UnionType):
            kind = kind.types[0]
        description = ""
        if isinstance(kind, inspect.Metadata):
            kind, description = kind.type, (kind.extra_json_schema or {})["description"]
    return kind, description
