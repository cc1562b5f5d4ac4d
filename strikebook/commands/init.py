"""`strikebook init`."""

import io
from collections import Counter
from pathlib import Path

from exchange.model.calendar import to_eastern
from exchange.model.prices import format_price
from strikebook.commands.new_files import write_all
from strikebook.demo.background import USUAL_RATE
from strikebook.errors import UserError
from strikebook.venue import schema
from strikebook.venue.demo import Market, demo_venue, quoted, venue_text
from strikebook.venue.downloads.chains import is_index
from strikebook.venue.downloads.download import Download
from strikebook.venue.downloads.reading import read_download
from strikebook.venue.load import default_start
from strikebook.venue.series_file import rows_for, write_series_file
from strikebook.venue.tickers import contracts, read_ticker

_TRADERS = 'makers = ["MMAA", "MMBB", "MMCC"]\ntaker = "FLOW"\n'
_NIGHTS = (
    "skip_nights = true              # a running clock jumps from the close to the next open\n"
)
_PENNY_ALL = ("SPY", "QQQ", "IWM", "XSP")  # Rule 21.5(a)


def init(
    path: Path, edition: str | None, strict: bool, chain: Path | None, tickers: list[str]
) -> None:
    if not (chain or tickers):
        write_all({path: demo_venue(default_start(), edition, strict).encode()})
        print(f"Wrote {path}. Run it with: strikebook serve --config {path}")
        return
    if chain is not None and chain.exists() and not (chain.is_file() or chain.is_dir()):
        raise UserError(f"{chain} is a pipe, and the venue needs a copy: save it as a file first")
    download = None if chain is None else read_download(chain)
    start = default_start() if download is None else download.start
    today, spots = to_eastern(start).date(), dict(map(read_ticker, tickers))
    classes = [] if download is None else download.classes()
    if len(spots) < len(tickers) or any(each.underlying in spots for each in classes):
        raise UserError("--ticker names a class twice: give each once")
    classes += [_class_of(name) for name in spots]
    listed = [] if download is None else _unexpired(download, f"{today:%y%m%d}")
    listed += [each for name, spot in spots.items() for each in contracts(name, spot, today)]
    if not listed:
        raise UserError(f"{chain}: every series expired before its date, {today}")
    counts = Counter(name for _, name in listed)
    classes = [each for each in classes if counts[each.underlying]]

    series = path.with_name(f"{path.stem}-series.csv")
    write_series_file(text := io.StringIO(), rows := list(rows_for(listed)))
    files, background = {series: text.getvalue().encode()}, _TRADERS + _NIGHTS
    if chain is not None:
        copy = path.with_name(f"{path.stem}-market{''.join(chain.suffixes[-2:])}")
        files[copy] = chain.read_bytes()
        background += f"market_file = {quoted(copy.name)}\n"
    rate = 0 if download is not None and download.times else USUAL_RATE
    background += f"updates_per_second = {rate:<10} # quote changes, across the whole listing\n"
    for name, spot in spots.items():
        table = f'underlying = "{name}"\nspot = "{format_price(spot)}"\nvolatility = 0.25\n'
        background += f"\n[[background.underlyings]]\n{table}"
    names = [each.underlying for each in classes]
    market = Market(background, "\n".join(map(_table, classes)), names, 1, series.name)
    write_all({path: venue_text(market, start, edition, strict).encode(), **files})

    kind = "a recorded day of " * bool(download and download.times)
    print(f"Wrote {path}, with {' and '.join(each.name for each in files)} beside it.")
    print(f"It opens on {to_eastern(start):%A %Y-%m-%d at %H:%M}, with {kind}{len(rows):,} series.")
    for each in classes[:10]:
        print(f"  {each.underlying}: {counts[each.underlying]:,} series, on {each.ticks} ticks")
    for notice in [] if download is None else _notices(download):
        print(f"Note: {notice}.")
    print(f"Run it with: strikebook serve --config {path}")


def _unexpired(download: Download, today: str) -> list[tuple[str, str]]:
    for osi in download.quotes:
        if osi[6:12] < today:
            download.note("left out, as they expired before that day", " ".join(osi.split()))
        elif not any(each.bid or each.ask for each in download.quotes[osi]):
            download.note("listed with no quote, as the file has none", " ".join(osi.split()))
    return [each for each in download.listing() if each[0][6:12] >= today]


def _notices(download: Download) -> list[str]:
    undated = ["the file's date cannot be read, so the venue opens on its first expiry"]
    return undated * (download.taken is None) + download.notices()


def _class_of(ticker: str) -> schema.OptionClass:
    return schema.OptionClass(
        underlying=ticker,
        ticks="penny_all" if ticker in _PENNY_ALL else "penny",
        european_index=is_index(ticker),
        close="16:15" if is_index(ticker) else "16:00",
    )


def _table(table: schema.OptionClass) -> str:
    text = f'[[classes]]\nunderlying = "{table.underlying}"\nticks = "{table.ticks}"\n'
    text += "european_index = true\n" * table.european_index
    return text + f'close = "{table.close}"\n' * (table.close != "16:00")
