"""Reads a series file, in the layout of Cboe's Listed Series download."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from strikebook.errors import UserError
from strikebook.venue.text import read_text

HEADER = ("Cboe Symbol", "OSI Symbol", "Underlying", "Matching Unit", "Closing Only")
_BOOLEANS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0", ""), False
)


@dataclass(slots=True)
class Row:
    where: str
    symbol: str
    osi: str
    underlying: str
    unit: int
    closing_only: bool


def read_series_file(path: Path) -> Iterator[Row]:
    text = read_text(path)
    header = re.search(r"(?im)^.*cboe[ _]?symbol.*$", text)
    if not header:
        raise UserError(f"{path}: no header row: it needs {','.join(HEADER)}")
    skipped = text.count("\n", 0, header.start())
    rows = csv.reader(
        io.StringIO(text[header.start() :]), delimiter=max(",;\t|", key=header[0].count)
    )
    try:
        names = [_folded(name) for name in next(rows)]
        for name in HEADER:
            if names.count(_folded(name)) != 1:
                raise UserError(f"{path}, line {skipped + 1}: the header needs one {name!r} column")
        columns = [names.index(_folded(name)) for name in HEADER]
        for cells in rows:
            if any(cell.strip() for cell in cells):
                cells += [""] * (len(names) - len(cells))
                where = f"{path}, line {skipped + rows.line_num}"
                yield _row(where, *(cells[column].strip() for column in columns))
    except csv.Error as error:
        raise UserError(f"{path}, line {skipped + rows.line_num}: {error}") from None


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _row(where: str, symbol: str, osi: str, underlying: str, unit: str, closing: str) -> Row:
    # Cboe's symbols all have six characters, so a shorter number has lost its leading zeros.
    if not re.fullmatch(r"[A-Za-z0-9]{1,6}", symbol) or (symbol.isdigit() and len(symbol) < 6):
        raise UserError(
            f"{where}: {symbol!r} is not a Cboe symbol: "
            "if a spreadsheet changed it, import that column as text"
        )
    if not re.fullmatch(r"[A-Za-z0-9./]{1,8}", underlying):
        raise UserError(
            f"{where}: Underlying {underlying!r} must be a ticker of up to 8 characters"
        )
    if not re.fullmatch(r"[0-9]{1,3}(\.0+)?", unit) or not 1 <= int(unit.split(".")[0]) <= 255:
        raise UserError(f"{where}: Matching Unit {unit!r} must be a number from 1 to 255")
    if closing.lower() not in _BOOLEANS:
        raise UserError(f"{where}: Closing Only {closing!r} must be True or False")
    osi = " ".join(osi.split())
    return Row(where, symbol, osi, underlying, int(unit.split(".")[0]), _BOOLEANS[closing.lower()])
