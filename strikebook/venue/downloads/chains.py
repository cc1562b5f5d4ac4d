"""The option chain download, of today and of 2020: a call and a put share each row."""

import re
from contextlib import suppress
from datetime import date
from itertools import pairwise

from exchange.model.listing import as_osi
from strikebook.venue.downloads.cells import Numbers, date_before
from strikebook.venue.downloads.download import Download, Quote, Underlying
from strikebook.venue.downloads.table import Table

# The indexes whose options have other roots than their own name, and those that have none.
_INDEXES = {
    **{
        name: name
        for name in ("SPX", "RUT", "VIX", "NDX", "XSP", "DJX", "XEO", "MRUT", "MXEA", "MXEF")
    },
    "SPXW": "SPX",
    "RUTW": "RUT",
    "VIXW": "VIX",
    "NDXP": "NDX",
    "DJXW": "DJX",
}


def underlying_of(root: str) -> str:
    """An adjusted root ends in a digit."""
    name = root.rstrip("0123456789") or root
    return _INDEXES.get(name, name)


def is_index(underlying: str) -> bool:
    return underlying in _INDEXES


def read_chain(table: Table) -> Download:
    download, halves = Download(), [_columns(table, name) for name in ("calls", "puts")]
    numbers = Numbers(cells[half[2]] for _, cells in table.rows() for half in halves)
    for line, cells in table.rows():
        for name, bid, ask in halves:
            if not any(cells[each].strip() for each in (name, bid, ask)):
                continue
            try:
                quote = Quote(numbers.price(cells[bid]), numbers.price(cells[ask]))
            except ValueError:
                quote = None
            osi = as_osi(cells[name]) or cells[name]
            download.add(f"line {line}", osi, underlying_of(osi[:6].strip()), quote)
    for ticker in download.underlying_of.values():
        download.underlyings[ticker] = Underlying(is_index=is_index(ticker))
    if download.quotes:
        first = min(osi[6:12] for osi in download.quotes)
        _read_title(download, table, numbers, date.fromisoformat(f"20{first}"))
    return download


def _columns(table: Table, name: str) -> tuple[int, int, int]:
    """Those of one half's symbol, bid and ask."""
    start = table.column(name)
    return start, table.column("bid", start), table.column("ask", start)


def _read_title(download: Download, table: Table, numbers: Numbers, first_expiry: date) -> None:
    """The lines above the header follow the browser's language, and need not be understood."""
    for above, cells in pairwise([[], *table.title]):
        if "bid" in "".join(cells[1:]).lower():
            text = re.split(r"(?i)\bbid\b", ",".join(cells))[0].removeprefix("Date:")
            download.taken = date_before(text, first_expiry)
            marked = [each.partition(":")[2] for each in above if each.strip().startswith("Last:")]
            with suppress(ValueError):  # the chain's own prices then give it
                for each in download.underlyings.values():
                    each.spot = max(0, numbers.price("".join(marked[:1] or above[1:2])))
