"""Loads a venue, checked as a whole."""

from dataclasses import dataclass
from ipaddress import IPv4Address
from pathlib import Path
from time import time_ns

from exchange.calendar import FIRST_YEAR, LAST_YEAR, to_nanoseconds, trading_day_at
from exchange.listing import Listing
from exchange.members import Firm
from exchange.risk.monitor import Limit
from feeds.udp import PORTS_PER_UNIT
from gateways.boe.session import Settings
from strikebook.demo.venue import demo_venue
from strikebook.errors import UserError
from strikebook.venue import schema
from strikebook.venue.listing import build_listing
from strikebook.venue.members import build_firms, build_limits, build_sessions, require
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


def default_start() -> int:
    """09:45 on the current or next trading day, so that a venue opens whatever the real time is."""
    return trading_day_at(time_ns()).at(9, 45)


def load_venue(path: Path | None) -> Venue:
    """With no path, the demo venue."""
    if path is None:
        return build_venue(demo_venue(default_start()), "the demo venue", Path())
    return build_venue(read_text(path), str(path), path.parent)


def build_venue(text: str, name: str, folder: Path) -> Venue:
    try:
        file = parse(text)
        listing = build_listing(file, folder)
        firms = build_firms(file, listing)
        sessions = build_sessions(file, firms, listing)
        _check_network(file, listing)
        _check_background(file, listing, firms)
        limits = build_limits(file, sessions)
        return Venue(name, file, _start(file.clock), listing, firms, sessions, limits)
    except UserError as error:
        raise UserError(f"{name}: {error}") from None


def _start(clock: schema.Clock) -> int:
    if clock.start is None:
        return default_start()
    if not FIRST_YEAR <= clock.start.year <= LAST_YEAR:
        raise UserError(f"clock.start: must be in the years {FIRST_YEAR} to {LAST_YEAR}")
    return to_nanoseconds(clock.start)


def _check_network(file: schema.Venue, listing: Listing) -> None:
    for key in ("address", "interface"):
        try:
            IPv4Address(getattr(file.feeds, key))
        except ValueError:
            raise UserError(f'feeds.{key}: must be an IPv4 address, such as "127.0.0.1"') from None
    highest = 65_536 - listing.units[-1] * PORTS_PER_UNIT
    if file.feeds.base_port > highest:
        raise UserError(f"feeds.base_port: must be at most {highest}, to leave room for each unit")
    taken: dict[int, str] = {}
    for key in ("order", "bulk", "purge", "drop", "control"):
        number = getattr(file.listen, key)
        if number and taken.setdefault(number, key) != key:
            raise UserError(f"listen.{key}: {number} is also listen.{taken[number]}: change one")


def _check_background(file: schema.Venue, listing: Listing, firms: dict[str, Firm]) -> None:
    if file.background is not None:
        for maker in file.background.makers:
            require("background.makers", maker, list(firms))
        require("background.taker", file.background.taker, list(firms))
        for index, each in enumerate(file.background.underlyings):
            where = f"background.underlyings[{index}]"
            require(f"{where}.underlying", each.underlying, list(listing.classes))
            if not float(each.spot):
                raise UserError(f"{where}.spot: must be above zero")
