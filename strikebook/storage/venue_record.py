"""The venue as a journal keeps it, and whether a changed one would alter the past."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

import msgspec
from msgspec.structs import replace

from exchange.model.calendar import to_eastern
from exchange.model.prices import format_price
from exchange.model.tickets import Ticket
from strikebook.venue import schema
from strikebook.venue.load import Venue, check_venue

Record = dict[str, Any]

# These decide only what is let in, or how it is reached, and a replay starts after that.
_FREE_KEYS = {
    *("password", "disabled", "rate_limit", "max_order_size", "max_open_orders", "default_efid"),
    *("default_mtp", "default_attribution", "firm_risk_reset", "efids", "risk", "drop_feed"),
    *("series", "underlyings", "skip_nights"),
}


def describe(venue: Venue) -> msgspec.Raw:
    """The `Record`, encoded: complete in itself, with no addresses and no passwords."""
    return msgspec.Raw(msgspec.msgpack.encode(_kept(venue)))


def is_same(record: Record, described: msgspec.Raw) -> bool:
    return msgspec.msgpack.encode(record) == bytes(described)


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
        seed=file.seed,
        clock=schema.Clock(start=to_eastern(venue.start).replace(tzinfo=None)),  # so, as text
        background=file.background,
    )


def read(record: Record) -> schema.Venue:
    return msgspec.convert(record, schema.Venue)


def rebuild(record: Record, name: str) -> Venue:
    return check_venue(read(record), name, None)


def keep_clearing_numbers(venue: Venue, record: Record) -> None:
    """A default number follows a firm's place in the file, so it must not move for a new firm."""
    old = {firm.id: firm.clearing_number for firm in read(record).firms}
    taken = {*old.values(), *(table.clearing_number for table in venue.file.firms)}
    free = (number for n in range(1, 10_000) if (number := f"{n:04d}") not in taken)
    for table in venue.file.firms:
        if table.clearing_number is None:
            venue.firms[table.id].clearing_number = old.get(table.id) or next(free)


def conflicts(record: Record, venue: Venue, day: date) -> Iterator[str]:
    """What `venue` has removed or changed. Additions are no conflict, nor is an expired series."""
    if is_same(record, described := describe(venue)):
        return
    old = read(record)
    classes = {each.underlying for each in old.classes}
    now = dict(_parts(read(msgspec.msgpack.decode(described)), classes))
    for name, table in _parts(old, classes):
        if name not in now:
            if "osi" not in table or table["osi"][6:12] >= f"{day:%y%m%d}":
                yield f"{name} was removed"
        elif table != now[name]:
            for key, was in table.items():
                if now[name][key] != was:
                    yield f"{key} of {name} was changed from {was!r}"


def swaps(record: Record, venue: Venue, tickets: list[Ticket]) -> Iterator[str]:
    """Changes that would put a carried order in another contract, or another firm's hands."""
    old = read(record)
    contracts = {series.symbol: series.osi for each in old.classes for series in each.series}
    owners = {(str(each.port), each.username, each.sub_id): each.firm for each in old.sessions}
    for ticket in tickets:
        for symbol in [leg.series.symbol for leg in ticket.series.legs] or [ticket.series.symbol]:
            if (was := contracts[symbol]) != venue.listing.series[symbol].osi:
                yield f"osi of series {symbol} was changed from {was!r}"
    ports = {ticket.port for ticket in tickets}
    for each in venue.sessions:
        was = owners.get((each.listener, each.username, each.sub_id), each.port.firm.id)
        if each.port in ports and was != each.port.firm.id:
            yield f"firm of session {each.username}/{each.sub_id} was changed from {was!r}"


def _parts(venue: schema.Venue, classes: set[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Only appointments in `classes` count."""

    def binding(table: schema.Table) -> dict[str, Any]:
        return {k: v for k, v in msgspec.structs.asdict(table).items() if k not in _FREE_KEYS}

    yield "the venue", {"seed": venue.seed}
    if venue.background:
        yield "background", binding(venue.background)
    for option_class in venue.classes:
        yield f"class {option_class.underlying}", binding(option_class)
        for series in option_class.series:
            yield f"series {series.symbol}", binding(series) | {"class": option_class.underlying}
    for firm in venue.firms:
        yield (
            f"firm {firm.id}",
            binding(firm) | {"appointments": sorted(classes & {*firm.appointments})},
        )
    for session in venue.sessions:
        if session.port != "feed":
            yield f"{session.port} session {session.username}/{session.sub_id}", binding(session)
