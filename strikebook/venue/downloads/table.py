"""A table in a text, wherever its header is and whatever divides its cells."""

import csv
import re
from collections.abc import Iterator

from strikebook.venue.text import lines_of


def folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


class Table:
    def __init__(self, text: str, header: re.Match[str]) -> None:
        self._text, self._start = text, header.start()
        self._delimiter = max(",;\t|", key=header[0].count)
        self.title = [each for each in self._cells(text[: self._start], 0) if any(each)]
        self._header = next(self._cells(header[0], 0))
        self.names = [folded(name) for name in self._header]

    def _cells(self, text: str, start: int) -> Iterator[list[str]]:
        """A line at a time, so that a stray quotation mark spoils only its own."""
        for line in lines_of(text, start):
            if '"' in line:
                yield next(csv.reader([line[: csv.field_size_limit()]], delimiter=self._delimiter))
            else:
                yield line.rstrip("\n").split(self._delimiter)

    def find(self, *names: str) -> int | None:
        return next((self.names.index(name) for name in names if name in self.names), None)

    def column(self, name: str, start: int = 0) -> int:
        """Raises `ValueError`. A second column of one name may have been given a number."""
        for index, each in enumerate(self.names[start:], start):
            if each.rstrip("0123456789") == name:
                return index
        raise ValueError(f"the header has no {name!r} column")

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each with its line's number. Blank ones, and repeats of the header, are left out."""
        first, width = self._text.count("\n", 0, self._start) + 1, len(self.names)
        for line, cells in enumerate(self._cells(self._text, self._start), first):
            if "".join(cells).strip() and cells != self._header:
                yield line, cells + [""] * (width - len(cells))
