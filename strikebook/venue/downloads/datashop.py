"""Cboe DataShop's option quote intervals: a row for each series at each time."""

from datetime import datetime
from functools import cache

from exchange.model.calendar import is_trading_day, to_eastern, to_nanoseconds
from exchange.model.prices import DOLLAR, MAX_PRICE, PENNY
from strikebook.venue.downloads.cells import Numbers, readings
from strikebook.venue.downloads.chains import is_index
from strikebook.venue.downloads.download import Download, Quote, Underlying
from strikebook.venue.downloads.table import Table

_REQUIRED = ("underlyingsymbol", "quotedatetime", "root", "expiration", "strike", "optiontype")


def read_day(table: Table) -> Download:
    download, columns = Download(), [table.column(name) for name in _REQUIRED]
    bid, ask = table.column("bid"), table.column("ask")
    optional = [table.find(name) for name in ("bidsize", "asksize", "tradevolume", "close")]
    optional.append(table.find("activeunderlyingprice", "underlyingbid"))
    numbers, texts = Numbers(cells[ask] for _, cells in table.rows()), set[str]()
    for _, cells in table.rows():
        texts.update([cells[columns[1]], cells[columns[3]]])
    moments, price, size = _moments(texts), cache(numbers.price), cache(numbers.size)
    times = {text: to_nanoseconds(moment) for text, moment in moments.items()}
    for line, cells in table.rows():
        ticker, _, root, _, strike, kind = (cells[each].strip() for each in columns)
        more = ["" if each is None else cells[each] for each in optional]
        name, moment = ticker.lstrip("^_$").upper(), moments.get(cells[columns[3]])
        if cells[columns[1]] not in times or not name.replace(".", "").isalnum():
            download.note("left out, as their time or underlying cannot be read", f"line {line}")
            continue
        try:
            osi = (
                f"{root}{moment:%y%m%d}{kind[:1]}{price(strike) * 1000 // DOLLAR:08d}"
                if moment
                else ""
            )
        except ValueError:
            osi = ""
        try:
            quote = Quote(price(cells[bid]), price(cells[ask]), size(more[0]), size(more[1]))
            quote.time, quote.spot = times[cells[columns[1]]], max(0, price(more[4]))
            if size(more[2]) > 0 and PENNY <= price(more[3]) <= MAX_PRICE:
                quote.volume, quote.last = size(more[2]), round(price(more[3]), -2)
        except ValueError:
            quote = None
        download.add(f"line {line}", osi, name, quote)
        first = Underlying(quote.spot if quote else 0, ticker.startswith("^") or is_index(name))
        download.underlyings.setdefault(name, first)
    starts = [each.time for own in download.quotes.values() for each in own]
    download.taken = to_eastern(min(starts)).date() if starts else None
    return download


def _moments(texts: set[str]) -> dict[str, datetime]:
    """A spreadsheet writes all of them month first, or all day first. Raises `ValueError`."""
    options = {text: found for text in texts if (found := readings(text))}
    plain = [(text.strip(), own[0]) for text, own in options.items() if len(own) == 1]
    firsts = {
        text.startswith(str(moment.day))
        for text, moment in plain
        if text[:2].rstrip("/.-").isdigit() and not text[:4].isdigit() and moment.day > 12
    }
    ways = [-1 if firsts.pop() else 0] if len(firsts) == 1 else [0, -1]
    choices = [{text: own[way] for text, own in options.items()} for way in ways]
    sound = [each for each in choices if all(is_trading_day(e.date()) for e in each.values())]
    if len(sound) != 1 and choices[0] != choices[-1]:
        example = next(text for text, own in options.items() if len(own) > 1)
        raise ValueError(
            f"{example!r} may have its month or its day first: save dates as 2021-04-26"
        )
    return (sound or choices)[0]
