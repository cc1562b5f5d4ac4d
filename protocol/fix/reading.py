"""Sorts a message's fields into its groups, and finds what is wrong with their form."""

import re
from dataclasses import dataclass
from enum import Enum
from typing import Any

from protocol.fix.fields import FIELDS, VALUES
from protocol.fix.framing import Pairs, nanoseconds
from protocol.fix.messages import HEADER, KINDS, TRAILER, Layout

_DECIMAL = re.compile(r"-?([0-9]{1,18}\.?[0-9]{0,18}|\.[0-9]{1,18})")
_FORMATS = {
    "CHAR": re.compile(".", re.DOTALL),
    "BOOLEAN": re.compile("[YN]"),
    "INT": re.compile("-?[0-9]{1,18}"),
    "QTY": _DECIMAL,
    "PRICE": _DECIMAL,
    "MONTHYEAR": re.compile("[0-9]{6}"),
    "LOCALMKTDATE": re.compile("[0-9]{8}"),
}


class Why(Enum):
    """A Reject's SessionRejectReason, where FIX 4.2 has one, and its name for it."""

    UNKNOWN_TAG = 0, "Invalid tag number"
    MISSING = 1, "Required tag missing"
    FOREIGN_TAG = 2, "Tag not defined for this message type"
    EMPTY = 4, "Tag specified without a value"
    VALUE = 5, "Value is incorrect (out of range) for this tag"
    FORMAT = 6, "Incorrect data format for value"
    COMP_ID = 9, "CompID problem"
    SENDING_TIME = 10, "SendingTime accuracy problem"
    MESSAGE_TYPE = 11, "Invalid MsgType"
    REPEATED = None, "Tag appears more than once"
    OUT_OF_ORDER = None, "Tag specified out of required order"
    GROUP_COUNT = None, "Incorrect NumInGroup count for repeating group"


@dataclass(frozen=True)
class Problem:
    why: Why
    tag: int | None = None


class Entry(dict[int, str]):
    """A message's own fields, or those of one entry in a group. An empty value is left out."""

    def __init__(self) -> None:
        self.groups: dict[int, list[Entry]] = {}

    def by_name(self) -> dict[str, Any]:
        named: dict[str, Any] = {}
        for tag, value in self.items():
            name = FIELDS[tag].name if tag in FIELDS else str(tag)
            entries = self.groups.get(tag)
            named[name] = value if entries is None else [each.by_name() for each in entries]
        return named


class Message(Entry):
    def __init__(self, pairs: Pairs, arrived: int = 0) -> None:
        super().__init__()
        self.kind = pairs[2][1]
        self.arrived = arrived  # by real time, in nanoseconds since 1970
        self.problems: list[Problem] = []
        self._pairs, self._at = pairs, 0
        known = KINDS.get(self.kind)
        self._read_whole(None if known is None else known.layout)

    @property
    def name(self) -> str:
        return KINDS[self.kind].name if self.kind in KINDS else "Unknown"

    def number(self, tag: int) -> int | None:
        """None unless the tag has a whole number that is not negative."""
        text = self.get(tag, "")
        return int(text) if text.isascii() and text.isdigit() and len(text) < 12 else None

    def _read_whole(self, layout: Layout | None) -> None:
        """Without a layout, only the header can be judged."""
        seen, is_in_body = set[int](), False
        while self._at < len(self._pairs):
            tag = self._pairs[self._at][0]
            is_frame = tag in HEADER.tags or tag in TRAILER.tags
            if tag in HEADER.tags and is_in_body:
                self.problems.append(Problem(Why.OUT_OF_ORDER, tag))
            is_in_body = is_in_body or not is_frame
            if is_frame or (layout is not None and tag in layout.tags):
                if tag in seen:
                    self.problems.append(Problem(Why.REPEATED, tag))
                seen.add(tag)
                self._read_field(self, layout or HEADER)
                continue
            if layout is not None:
                why = Why.FOREIGN_TAG if tag in FIELDS else Why.UNKNOWN_TAG
                self.problems.append(Problem(why, tag))
            self[tag] = self._pairs[self._at][1]
            self._at += 1
        required = [t for e in (HEADER, layout) if e for t, is_so in e.tags.items() if is_so]
        self.problems += [Problem(Why.MISSING, tag) for tag in required if not self.get(tag)]

    def _read_field(self, entry: Entry, layout: Layout) -> None:
        tag, value = self._pairs[self._at]
        self._at += 1
        if why := _fault_in(tag, value):
            self.problems.append(Problem(why, tag))
        if value:
            entry[tag] = value
        if tag in layout.groups and why is None:
            entry.groups[tag] = self._read_group(layout.groups[tag], int(value))
            if len(entry.groups[tag]) != int(value):
                self.problems.append(Problem(Why.GROUP_COUNT, tag))

    def _read_group(self, layout: Layout, count: int) -> list[Entry]:
        """Each entry starts with the tag that the first one does."""
        entries, first = list[Entry](), self._pairs[self._at][0]
        while (tag := self._pairs[self._at][0]) in layout.tags:
            if tag == first:
                if len(entries) >= count:
                    break
                entries.append(Entry())
            elif tag in entries[-1]:
                break
            self._read_field(entries[-1], layout)
        return entries


def _fault_in(tag: int, value: str) -> Why | None:
    kind = FIELDS[tag].type
    if not value:
        return Why.EMPTY
    if kind == "UTCTIMESTAMP":
        try:
            nanoseconds(value)
        except ValueError:
            return Why.FORMAT
    elif kind in _FORMATS and not _FORMATS[kind].fullmatch(value):
        return Why.FORMAT
    return Why.VALUE if value not in VALUES.get(tag, (value,)) else None
