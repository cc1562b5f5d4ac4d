"""Tells a download's layout from what it holds."""

import csv
import re
from pathlib import Path

from strikebook.errors import UserError
from strikebook.venue.downloads.chains import read_chain
from strikebook.venue.downloads.datashop import read_day
from strikebook.venue.downloads.delayed import read_delayed
from strikebook.venue.downloads.download import Download
from strikebook.venue.downloads.table import Table
from strikebook.venue.text import read_text

_CHAIN = re.compile(r"(?im)^(?=.*\bcalls\b)(?=.*\bputs\b)(?=.*\bbid\b).*$")
_DAY = re.compile(r"(?im)^(?=.*quote[ _]?datetime)(?=.*\bstrike\b).*$")
_HEADER_WITHIN = 20_000
_LAYOUTS = "Cboe's option chain download, its delayed quotes JSON, or a DataShop file of intervals"


def read_download(path: Path) -> Download:
    text = read_text(path)
    try:
        if text.lstrip().startswith(("{", "[")):
            download = read_delayed(text)
        elif header := _CHAIN.search(text, 0, _HEADER_WITHIN):
            download = read_chain(Table(text, header))
        elif header := _DAY.search(text, 0, _HEADER_WITHIN):
            download = read_day(Table(text, header))
        else:
            raise ValueError(f"no header row is known in it: it must be {_LAYOUTS}")
    except (ValueError, csv.Error) as error:
        raise UserError(f"{path}: {error}") from None
    download.finish()
    if not any(each.bid or each.ask for own in download.quotes.values() for each in own):
        raise UserError(
            f"{path}: {'; '.join(['it has no quote that can be used', *download.notices()])}"
        )
    return download
