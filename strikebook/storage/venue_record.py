"""The venue as a journal keeps it, and whether a changed one would alter the past."""

from collections.abc import Iterator
from dataclasses import fields
from datetime import date
from functools import cache
from importlib.metadata import version
from typing import Any

import msgspec
from msgspec.structs import replace

from exchange.model.calendar import to_eastern
from exchange.model.listing import OptionClass
from exchange.model.prices import Bands, format_price
from exchange.model.tickets import Ticket
from strikebook.venue import schema
from strikebook.venue.load import Venue, check_venue

Record = dict[str, Any]

# Only for the headers in a capture: nothing is sent.
_FEEDS = schema.Feeds(address="239.192.0.1", base_port=17100)

_UNRECORDED = ("clock", "journal", "limits", "feeds")  # among the given keys
_BY_EDITION = ("sum_ms", "max_legs", "max_coa_legs")
# These decide only what is let in, or how it is reached.
_FREE_KEYS = {
    *("password", "disabled", "rate_limit", "max_order_size", "max_open_orders", "default_efid"),
    *("default_mtp", "default_attribution", "firm_risk_reset", "efids", "risk", "drop_feed"),
    *("series", "underlyings", "skip_nights", "maker_accounts", "allowed_efids", "max_order_value"),
    *("default_routing", "default_price_sliding", "default_account", "cancel_on_reject"),
    *("default_clearing_optional_data", "duplicate_orders", "duplicate_action"),
    *("drop_timeout_s", "cancel_on_drop_disconnect"),
    *("default_equity_party_id", "default_equity_destination", "market_file", "updates_per_second"),
}


def describe(venue: Venue) -> Record:
    """Complete in itself, with no addresses and no passwords.

    It has the keys that were given, and apart from those, every setting as it was resolved.
    """
    kept, file = _kept(venue), venue.file
    settings = {name: _plain(table) for name, table in _tables(kept)}
    settings["series"] = _plain(schema.Series(symbol="", osi=""))
    settings["clock"] = {"mode": file.clock.mode}
    settings["journal"], settings["limits"] = _plain(file.journal), _plain(file.limits)
    settings["feeds"] = {k: v for k, v in _plain(file.feeds).items() if k.startswith("gap")}
    for name, option_class in venue.listing.classes.items():
        settings[f"the rules of class {name}"] = _rules(option_class)
        settings[f"class {name}"] |= {key: getattr(option_class, key) for key in _BY_EDITION}
    return {
        "release": version("strikebook"),
        "seed": str(file.seed),  # which may be too large for MessagePack
        "given": msgspec.msgpack.encode(kept),
        "settings": settings,
    }


def _rules(option_class: OptionClass) -> dict[str, Any]:
    """These take the place of a class's keys that were not given. Prices are in 1/10,000."""
    own = option_class.protections
    rules = {each.name: getattr(own, each.name) for each in fields(own)}
    rules |= {name: list(each.amounts) for name, each in rules.items() if isinstance(each, Bands)}
    for name in ("complex_capacities", "coa_capacities"):
        rules[name] = sorted(map(str, getattr(option_class, name)))
    return rules | {"coa_ms": option_class.coa_ms}


def _plain(table: schema.Table) -> dict[str, Any]:
    values = {k: v for k, v in msgspec.structs.asdict(table).items() if k != "series"}
    plain: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(values))
    return plain


def _kept(venue: Venue) -> schema.Venue:
    file, listing = venue.file, venue.listing
    tables, price = {table.underlying: table for table in file.classes}, cache(format_price)
    classes = [
        replace(
            tables.get(name) or schema.OptionClass(underlying=name),
            unit=listing.classes[name].unit,
            series=[
                schema.Series(
                    symbol=each.symbol,
                    osi=each.osi,
                    closing_only=each.closing_only,
                    previous_close=price(each.previous_close),
                    unit=None if each.unit == each.option_class.unit else each.unit,
                )
                for each in series
            ],
        )
        for name, series in listing.by_underlying.items()
    ]
    return schema.Venue(
        firms=[replace(e, clearing_number=venue.firms[e.id].clearing_number) for e in file.firms],
        sessions=[replace(each, password="") for each in file.sessions],
        classes=classes,
        clock=schema.Clock(start=to_eastern(venue.start).replace(tzinfo=None)),  # so, as text
        background=file.background,
        edition=file.edition,
    )


def read(record: Record) -> schema.Venue:
    """A key that was not given has today's default."""
    given = msgspec.msgpack.decode(record["given"], type=schema.Venue)
    return replace(given, seed=int(record["seed"]))


def rebuild(recorded: schema.Venue, name: str) -> Venue:
    return check_venue(replace(recorded, feeds=_FEEDS), name, None)


def keep_clearing_numbers(venue: Venue, recorded: schema.Venue) -> None:
    """A default number follows a firm's place in the file, so it must not move for a new firm."""
    old = {firm.id: firm.clearing_number for firm in recorded.firms}
    taken = {*old.values(), *(table.clearing_number for table in venue.file.firms)}
    free = (number for n in range(1, 10_000) if (number := f"{n:04d}") not in taken)
    for table in venue.file.firms:
        if table.clearing_number is None:
            venue.firms[table.id].clearing_number = old.get(table.id) or next(free)


def conflicts(record: Record, today: Record, day: date) -> Iterator[str]:
    """What the user has removed or changed. Additions are no conflict, nor is an expired series."""
    if record["seed"] != today["seed"]:
        yield f"seed of the venue was changed from {record['seed']}"
    if record["given"] == today["given"]:
        return
    old = read(record)
    if old.edition != read(today).edition:
        yield f"edition of the venue was changed from {old.edition!r}"
    classes = {each.underlying for each in old.classes}
    now = dict(_parts(read(today), classes))
    for name, table in _parts(old, classes):
        if name not in now:
            if "osi" not in table or table["osi"][6:12] >= f"{day:%y%m%d}":
                yield f"{name} was removed"
        elif table != now[name]:
            resolved = record["settings"].get(name, {})
            for key, was in table.items():
                # Giving a default that a release has changed its old value is no change.
                if now[name][key] not in (was, resolved.get(key, was)):
                    yield f"{key} of {name} was changed from {was!r}"


def changed_defaults(record: Record, today: Record) -> Iterator[str]:
    """The settings that a release has changed, in a venue that the user has not."""
    for name, table in record["settings"].items() if record["given"] == today["given"] else ():
        for key, was in table.items() if name not in _UNRECORDED else ():
            if today["settings"].get(name, {}).get(key, was) != was:
                yield f"{key} of {name}"


def swaps(old: schema.Venue, venue: Venue, tickets: list[Ticket]) -> Iterator[str]:
    """Changes that would put a carried order in another contract, or another firm's hands."""
    contracts = {series.symbol: series.osi for each in old.classes for series in each.series}
    owners = {(str(each.port), each.username, each.sub_id): each.firm for each in old.sessions}
    for ticket in tickets:
        for symbol in [leg.series.symbol for leg in ticket.series.legs] or [ticket.series.symbol]:
            if (was := contracts[symbol]) != venue.listing.series[symbol].osi:
                yield f"osi of series {symbol} was changed from {was!r}"
    ports = {ticket.port.key for ticket in tickets}
    for each in venue.sessions:
        was = owners.get((each.listener, each.username, each.sub_id), each.port.firm.id)
        if each.port.key in ports and was != each.port.firm.id:
            yield f"firm of session {each.username}/{each.sub_id} was changed from {was!r}"


def _tables(venue: schema.Venue) -> Iterator[tuple[str, schema.Table]]:
    if venue.background:
        yield "background", venue.background
    yield from ((f"class {each.underlying}", each) for each in venue.classes)
    yield from ((f"firm {each.id}", each) for each in venue.firms)
    for session in venue.sessions:
        if session.port != "feed":
            yield f"{session.port} session {session.username}/{session.sub_id}", session


def _parts(venue: schema.Venue, classes: set[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Only appointments in `classes` count."""

    def binding(table: schema.Table) -> dict[str, Any]:
        return {k: v for k, v in msgspec.structs.asdict(table).items() if k not in _FREE_KEYS}

    for name, table in _tables(venue):
        if isinstance(table, schema.Firm):
            yield name, binding(table) | {"appointments": sorted(classes & {*table.appointments})}
        else:
            yield name, binding(table)
        if isinstance(table, schema.OptionClass):
            for series in table.series:
                yield f"series {series.symbol}", binding(series) | {"class": table.underlying}
