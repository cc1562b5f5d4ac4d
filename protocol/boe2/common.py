"""The parts that BOE v2 messages are made of: header, bitfields and login parameter groups."""

from typing import Any

import construct as c

from protocol.boe import Direction
from protocol.boe_fields import TYPES, UNITS, members, record
from protocol.fields import U8, Bitfields, Count, IfBit, ItemLength, group

UNIT_SEQUENCES = 0x80
RETURN_BITFIELDS = 0x81
LATER = "2.11.101"


def direction() -> Direction:
    return Direction(b"\xba\xba", c.Int8ul, members("MatchingUnit SequenceNumber"))


class Optionals:
    """A message's optional fields, from a table with a row per byte, lowest bit first.

    A dash marks a bit that the message may not set, as do the bits after a row's end.
    """

    def __init__(self, prefix: str, table: str, only: str | None = None, grouped: str = "") -> None:
        self._name = f"{prefix}Bitfields"
        self._bits = {
            name: byte * 8 + bit
            for byte, row in enumerate(table.strip().split(";"))
            for bit, name in enumerate(row.split())
            if name != "-" and (only is None or name in only.split())
        }
        self._grouped = [name for name in grouped.split() if name in self._bits]

    @property
    def bitfields(self) -> list[Any]:
        counter = f"NumberOf{self._name}"
        return [counter / Count(c.Int8ul, self._name), self._name / Bitfields(counter, U8)]

    @property
    def in_group(self) -> list[Any]:
        """Those that repeat with each item of the message's group, in field-table order."""
        return [self._field(name) for name in self._grouped]

    @property
    def trailing(self) -> list[Any]:
        return [self._field(name) for name in self._bits if name not in self._grouped]

    @property
    def all(self) -> list[Any]:
        return self.bitfields + self.trailing

    def _field(self, name: str) -> Any:
        return name / IfBit(self._name, self._bits[name], name, TYPES[name])


def _parameter_group(code: int, body: list[Any], items: str, item_size: int) -> Any:
    def length(context: Any) -> int:
        return 5 + item_size * len(context.get(items) or ())

    return record(
        "ParamGroupLength" / ItemLength(c.Int16ul, length),
        "ParamGroupType" / c.Const(code, c.Int8ul),
        body,
        c.Check(lambda context: context.ParamGroupLength == length(context)),
    )


PARAMETER_GROUPS = group(
    "NumberOfParamGroups",
    "ParamGroups",
    c.Select(
        _parameter_group(UNIT_SEQUENCES, members("NoUnspecifiedUnitReplay", UNITS), "Units", 5),
        _parameter_group(
            RETURN_BITFIELDS,
            ["MessageType" / U8, *group("NumberOfReturnBitfields", "ReturnBitfields", U8)],
            "ReturnBitfields",
            1,
        ),
    ),
)
