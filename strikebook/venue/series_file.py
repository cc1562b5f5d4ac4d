"""Reads a series file, in the layout of Cboe's Listed Series download."""

import csv
import re
import string
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO
from zlib import crc32

from strikebook.errors import UserError
from strikebook.venue.text import blocks_of, lines_of, read_text

HEADER = ("Cboe Symbol", "OSI Symbol", "Underlying", "Matching Unit", "Closing Only")
_REQUIRED = ("OSI Symbol", "Underlying")
_HEADER_ROW = re.compile(
    r"(?im)^(?:(?=.*cboe[ _]?symbol)(?=.*(osi[ _]?symbol|matching[ _]?unit))"
    r"|(?=.*osi[ _]?symbol)(?=.*underlying)).*$"
)
_CONSONANTS = "BGHKLQRVWXZbghklqrvwxz"  # none that starts a month, or marks an exponent or a time
_DIGITS = string.digits + string.ascii_letters
_BOOLEANS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0", ""), False
)


class Details:
    """What many rows share. A unit of zero was not given."""

    def __init__(self, underlying: str, unit: int = 0, closing_only: bool = False) -> None:
        self.underlying = underlying
        self.unit = unit
        self.closing_only = closing_only


Row = tuple[int, str, str, Details]
"""The line, the symbol and the OSI symbol, and the rest."""


def read_series_file(path: Path) -> Iterator[Row]:
    """Only the OSI symbol and the underlying are required."""
    text = read_text(path)
    header = _HEADER_ROW.search(text)
    if not header:
        raise UserError(f"{path}: no header row: it needs {','.join(HEADER)}")
    skipped = text.count("\n", 0, header.start())
    rows, line = _rows(text, header.start(), max(",;\t|", key=header[0].count)), skipped + 1
    try:
        names = [_folded(name) for name in next(rows)[1]]
        for name in HEADER:
            if not (name in _REQUIRED) <= names.count(_folded(name)) <= 1:
                raise UserError(f"{path}, line {skipped + 1}: the header needs one {name!r} column")
        columns = [names.index(e) if e in names else -1 for e in map(_folded, HEADER)]
        known: dict[tuple[str, str, str], Details] = {}
        taken: set[str] = set()
        key, details = ("", "", "\n"), Details("")
        for count, cells in rows:
            line = skipped + count
            if len(cells) < len(names):
                cells += [""] * (len(names) - len(cells))
            symbol, osi = _cell(cells, columns[0]).strip(), cells[columns[1]].strip()
            if not (symbol or osi or "".join(cells).strip()):
                continue
            if not (osi.isascii() and osi.isprintable()):  # padded with tabs or no-break spaces
                osi = " ".join(osi.split())
            underlying, unit, closing = (
                cells[columns[2]],
                _cell(cells, columns[3]),
                _cell(cells, columns[4]),
            )
            if underlying != key[0] or unit != key[1] or closing != key[2]:
                key = underlying, unit, closing
                details = known.get(key) or _details(
                    underlying, unit if columns[3] >= 0 else None, closing
                )
                known[key] = details
            symbol = _symbol(symbol) if columns[0] >= 0 else made_up_symbol(osi, taken)
            yield line, symbol, osi, details
    except (csv.Error, ValueError) as error:
        raise UserError(f"{path}, line {line}: {error}") from None


def _rows(text: str, start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each with the count of lines so far. Plain text is split much faster without `csv`."""
    if '"' in text:
        reader = csv.reader(lines_of(text, start), delimiter=delimiter)
        for cells in reader:
            yield reader.line_num, cells
        return
    count = 0
    for block in blocks_of(text, start):
        for line in block.removesuffix("\n").split("\n"):
            count += 1
            yield count, line.split(delimiter)


def _cell(cells: list[str], column: int) -> str:
    return "" if column < 0 else cells[column]


def made_up_symbol(osi: str, taken: set[str]) -> str:
    """It comes from the contract, so it stays as others are added. No spreadsheet changes it."""
    number = crc32("".join(osi.split()).encode())
    while True:
        rest, symbol = number, ""
        for letters in (_CONSONANTS, _DIGITS, _DIGITS, _DIGITS, _DIGITS, _CONSONANTS):
            symbol += letters[rest % len(letters)]
            rest //= len(letters)
        if symbol not in taken:
            taken.add(symbol)
            return symbol
        number += 1


def rows_for(contracts: Iterable[tuple[str, str]]) -> Iterator[Row]:
    """Each is an OSI symbol and its underlying."""
    taken: set[str] = set()
    for osi, underlying in contracts:
        yield 0, made_up_symbol(osi, taken), osi, Details(underlying)


def write_series_file(file: TextIO, rows: Iterable[Row]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(HEADER)
    for _, symbol, osi, details in rows:
        writer.writerow([symbol, osi, details.underlying, details.unit or 1, details.closing_only])


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _symbol(symbol: str) -> str:
    # Cboe's symbols all have six characters, so a shorter number has lost its leading zeros.
    is_sized = len(symbol) == 6 or (len(symbol) < 6 and not symbol.isdigit())
    if not (is_sized and symbol.isascii() and symbol.isalnum()):
        cure = "if a spreadsheet changed it, import that column as text"
        raise ValueError(f"{symbol!r} is not a Cboe symbol: {cure}")
    return symbol


def _details(underlying: str, given_unit: str | None, closing: str) -> Details:
    underlying, closing = underlying.strip(), closing.strip()
    unit = "1" if given_unit is None else given_unit.strip()
    if not re.fullmatch(r"[A-Za-z0-9./]{0,7}[A-Za-z0-9]", underlying):
        raise ValueError(f"Underlying {underlying!r} must be a ticker of up to 8 characters")
    number = float(unit) if re.fullmatch(r"[0-9]+(\.[0-9]+)?([Ee]\+?[0-9]+)?", unit) else 0.0
    if not (1 <= number <= 255 and number.is_integer()):
        raise ValueError(f"Matching Unit {unit!r} must be a number from 1 to 255")
    if closing.lower() not in _BOOLEANS:
        raise ValueError(f"Closing Only {closing!r} must be True or False")
    return Details(underlying, 0 if given_unit is None else int(number), _BOOLEANS[closing.lower()])
