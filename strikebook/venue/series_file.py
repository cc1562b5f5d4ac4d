"""Reads a series file, in the layout of Cboe's Listed Series download."""

import csv
import io
import re
from collections.abc import Iterator
from functools import lru_cache
from operator import itemgetter
from pathlib import Path

from strikebook.errors import UserError
from strikebook.venue.text import read_text

HEADER = ("Cboe Symbol", "OSI Symbol", "Underlying", "Matching Unit", "Closing Only")
_BOOLEANS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0", ""), False
)


Row = tuple[int, str, str, tuple[str, int, bool]]
"""The line, the symbol and the OSI symbol; and the underlying, its unit, and closing only."""


def read_series_file(path: Path) -> Iterator[Row]:
    text = read_text(path)
    header = re.search(
        r"(?im)^(?=.*cboe[ _]?symbol)(?=.*(osi[ _]?symbol|matching[ _]?unit)).*$", text
    )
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
        pick = itemgetter(*[names.index(_folded(name)) for name in HEADER])
        for cells in rows:
            if len(cells) < len(names):
                cells += [""] * (len(names) - len(cells))
            symbol, osi, underlying, unit, closing = pick(cells)
            if symbol.strip() or "".join(cells).strip():
                line, osi = skipped + rows.line_num, " ".join(osi.split())
                yield line, _symbol(symbol.strip()), osi, _details(underlying, unit, closing)
    except (csv.Error, ValueError) as error:
        raise UserError(f"{path}, line {skipped + rows.line_num}: {error}") from None


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _symbol(symbol: str) -> str:
    # Cboe's symbols all have six characters, so a shorter number has lost its leading zeros.
    is_sized = len(symbol) == 6 or (len(symbol) < 6 and not symbol.isdigit())
    if not (is_sized and symbol.isascii() and symbol.isalnum()):
        cure = "if a spreadsheet changed it, import that column as text"
        raise ValueError(f"{symbol!r} is not a Cboe symbol: {cure}")
    return symbol


@lru_cache(4096)
def _details(underlying: str, unit: str, closing: str) -> tuple[str, int, bool]:
    underlying, unit, closing = underlying.strip(), unit.strip(), closing.strip()
    if not re.fullmatch(r"[A-Za-z0-9./]{0,7}[A-Za-z0-9]", underlying):
        raise ValueError(f"Underlying {underlying!r} must be a ticker of up to 8 characters")
    number = float(unit) if re.fullmatch(r"[0-9]+(\.[0-9]+)?([Ee]\+?[0-9]+)?", unit) else 0.0
    if not (1 <= number <= 255 and number.is_integer()):
        raise ValueError(f"Matching Unit {unit!r} must be a number from 1 to 255")
    if closing.lower() not in _BOOLEANS:
        raise ValueError(f"Closing Only {closing!r} must be True or False")
    return underlying, int(number), _BOOLEANS[closing.lower()]
