"""Loads a venue, checked as a whole."""

from dataclasses import dataclass
from pathlib import Path
from time import time_ns
from typing import NamedTuple

from msgspec.structs import replace

from exchange.model.calendar import (
    FIRST_YEAR,
    LAST_YEAR,
    TradingDay,
    to_nanoseconds,
    trading_day_at,
)
from exchange.model.editions import EDITIONS
from exchange.model.limits import Limit
from exchange.model.listing import Listing
from exchange.model.members import Firm
from feeds.recovery import Login
from gateways.boe.session.state import Settings
from gateways.fix.session import DropSettings
from strikebook.errors import UserError
from strikebook.venue import schema
from strikebook.venue.demo import demo_venue
from strikebook.venue.downloads.download import Download
from strikebook.venue.downloads.reading import read_download
from strikebook.venue.lines import Key, Plan, plan_lines
from strikebook.venue.listing import build_listing
from strikebook.venue.members import (
    build_drops,
    build_feed_logins,
    build_firms,
    build_limits,
    build_sessions,
    check_strict,
    require,
    with_traders,
)
from strikebook.venue.parse import parse
from strikebook.venue.text import read_text


@dataclass(frozen=True)
class Venue:
    name: str
    file: schema.Venue
    start: int
    listing: Listing
    firms: dict[str, Firm]
    sessions: list[Settings]
    limits: dict[str, list[Limit]]
    lines: dict[Key, Plan]
    drops: list[DropSettings]
    feed_logins: list[Login]
    skipped: int  # rows of the series file that had expired by `start`
    download: Download | None = None  # the background's market_file

    @property
    def first_day(self) -> TradingDay:
        return trading_day_at(self.start, self.listing.edition.hours)


def default_start() -> int:
    """09:45 on the current or next trading day, so that a venue opens whatever the real time is."""
    return trading_day_at(time_ns()).at(9, 45)


class Overrides(NamedTuple):
    """What the command line sets, in place of the venue file's keys."""

    edition: str | None = None
    strict: bool = False
    clock: str | None = None


AS_WRITTEN = Overrides()


def load_venue(
    path: Path | None, start: int | None = None, overrides: Overrides = AS_WRITTEN
) -> Venue:
    """With no path, the demo venue. `start` takes the place of the venue's own."""
    if path is None:
        text = demo_venue(start or default_start(), overrides.edition, overrides.strict)
        return build_venue(text, "the demo venue", Path(), None, overrides)
    return build_venue(read_text(path), str(path), path.parent, start, overrides)


def build_venue(
    text: str, name: str, folder: Path, start: int | None = None, overrides: Overrides = AS_WRITTEN
) -> Venue:
    try:
        file = parse(text)
        clock = replace(file.clock, mode=overrides.clock or file.clock.mode)
        edition, strict = overrides.edition or file.edition, overrides.strict or file.strict
        file = replace(file, edition=edition, strict=strict, clock=clock)
        check_strict(file)
        return check_venue(file, name, folder, start)
    except UserError as error:
        raise UserError(f"{name}: {error}") from None


def check_venue(
    file: schema.Venue, name: str, folder: Path | None, start: int | None = None
) -> Venue:
    """A venue that a journal recorded has no folder."""
    source = file.background and file.background.market_file
    download = read_download(folder / source) if source and folder is not None else None
    start = start or _start(file.clock, download)
    today = trading_day_at(start, EDITIONS[file.edition].hours).date
    listing, skipped = build_listing(file, folder, today, download)
    file = with_traders(file)
    firms = build_firms(file, listing)
    sessions = build_sessions(file, firms, listing)
    _check_ports(file)
    _check_background(file, listing, firms, download)
    return Venue(
        name,
        file,
        start,
        listing,
        firms,
        sessions,
        build_limits(file, sessions),
        plan_lines(file, listing),
        build_drops(file, firms),
        build_feed_logins(file),
        skipped,
        download,
    )


def _start(clock: schema.Clock, download: Download | None) -> int:
    if clock.start is None:
        return default_start() if download is None else download.start
    if not FIRST_YEAR <= clock.start.year <= LAST_YEAR:
        raise UserError(f"clock.start: must be in the years {FIRST_YEAR} to {LAST_YEAR}")
    return to_nanoseconds(clock.start)


def _check_ports(file: schema.Venue) -> None:
    taken: dict[int, str] = {}
    for key in ("order", "bulk", "purge", "drop", "control"):
        number = getattr(file.listen, key)
        if number and taken.setdefault(number, key) != key:
            raise UserError(f"listen.{key}: {number} is also listen.{taken[number]}: change one")


def _check_background(
    file: schema.Venue, listing: Listing, firms: dict[str, Firm], download: Download | None
) -> None:
    if file.background is not None:
        for maker in file.background.makers or ():
            require("background.makers", maker, list(firms))
        require("background.taker", file.background.taker or "", list(firms))
        if download is not None and not any(map(listing.with_osi, download.quotes)):
            raise UserError(
                "background.market_file: none of its series is listed: use init --chain"
            )
        for index, each in enumerate(file.background.underlyings):
            where = f"background.underlyings[{index}]"
            require(f"{where}.underlying", each.underlying, list(listing.classes))
            if not float(each.spot):
                raise UserError(f"{where}.spot: must be above zero")
