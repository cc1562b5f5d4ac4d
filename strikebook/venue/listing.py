"""Builds the listing from the venue's classes and its series file."""

from collections.abc import Iterator
from dataclasses import fields
from datetime import date
from pathlib import Path
from typing import Any

from exchange.model.editions import EDITIONS, Edition
from exchange.model.listing import Listing, OptionClass, Protections, Series, as_osi
from exchange.model.members import Capacity
from exchange.model.prices import TICKS, Bands, parse_price
from gateways.boe.codes import CAPACITIES
from strikebook.errors import UserError
from strikebook.venue import schema
from strikebook.venue.downloads.download import Download
from strikebook.venue.series_file import Details, Row, read_series_file, rows_for

_COA_MS = {"edgx": (1, 100, 500), "arca": (500, 500, 1000)}  # Rules 21.20(d)(3), 6.91(c)(4)


class _Builder:
    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self.classes: dict[str, OptionClass] = {}
        self.fixed: set[str] = set()  # the classes whose unit no row may change
        self.skipped = 0
        self._units: dict[str, int] = {}  # by root
        self._spellings: dict[str, str] = {}
        self._placed: set[str] = set()

    def add_class(self, option_class: OptionClass) -> None:
        name = option_class.underlying
        self.classes[name], self._spellings[name.upper()] = option_class, name

    def _class_of(self, underlying: str) -> OptionClass:
        found = self.classes.get(underlying)
        if found is None:
            if twin := self._spellings.get(underlying.upper()):
                raise ValueError(f"Underlying {underlying!r} is written {twin!r} elsewhere")
            found = _class("", schema.OptionClass(underlying=underlying), 1, self._edition)
            self.add_class(found)
        return found

    def read(self, path: Path, rows: Iterator[Row], today: date) -> list[Series]:
        listed: list[Series] = []
        last: Details | None = None
        root, unit, option_class = "", 0, OptionClass("")
        for line, symbol, osi, details in rows:
            try:
                if details is not last:  # most rows are like the one before
                    last, root, option_class = details, "", self._class_of(details.underlying)
                series = Series(option_class, symbol, osi, details.closing_only)
                if series.root is not root:
                    root, unit = series.root, self._unit_of(series, details.unit)
                series.unit = unit
            except ValueError as error:
                raise UserError(f"{path}, line {line}: {error}") from None
            if series.expiry < today:
                self.skipped += 1
            else:
                listed.append(series)
        return listed

    def _unit_of(self, series: Series, unit: int) -> int:
        """Units go by root. A class is on that of the root with its name, or else of its first."""
        option_class, known = series.option_class, self._units.get(series.root)
        name = option_class.underlying
        if known is None:
            is_own = series.root == name
            if unit and is_own and name in self.fixed and unit != option_class.unit:
                known = option_class.unit
            elif unit and name not in self.fixed and (is_own or name not in self._placed):
                option_class.unit = unit
            known = self._units[series.root] = known or unit or option_class.unit
        self._placed.add(name)
        if unit and unit != known:
            raise ValueError(f"{series.root} is already on unit {known}: a root has one unit")
        return known

    def has_rows(self, underlying: str) -> bool:
        return underlying in self._placed

    def inline(self, option_class: OptionClass, table: schema.Series) -> Series:
        close = parse_price(table.previous_close)
        series = Series(option_class, table.symbol, table.osi, table.closing_only, close)
        series.unit = table.unit or self._units.get(series.root, option_class.unit)
        return series


def build_listing(
    venue: schema.Venue, folder: Path | None, today: date, download: Download | None = None
) -> tuple[Listing, int]:
    """Also counts the series file's rows that were skipped, as they expired before `today`.

    A `download` is listed whole, unless the venue lists series in its classes.
    """
    path = (folder or Path()) / (venue.series_file or "")
    builder = _Builder(edition := EDITIONS[venue.edition])
    for index, table in enumerate(venue.classes):
        if table.underlying in builder.classes:
            raise UserError(f"classes[{index}]: {table.underlying!r} has two entries: merge them")
        builder.add_class(_class(f"classes[{index}]", table, table.unit or 1, edition))
        builder.fixed.update([table.underlying] if table.unit else [])
    filed: list[Series] = []
    if venue.series_file:
        filed = builder.read(path, read_series_file(path), today)
    elif download is not None and not _lists_any(venue, download):
        for table in download.classes():
            if table.underlying not in builder.classes:
                builder.add_class(_class("", table, 1, edition))
        filed = builder.read(path, rows_for(download.listing()), today)
    listed: list[Series] = []
    for index, table in enumerate(venue.classes):
        if folder and not table.series and not builder.has_rows(table.underlying):
            raise UserError(f"classes[{index}]: {table.underlying!r} has no series: add some")
        for number, each in enumerate(table.series):
            try:
                listed.append(builder.inline(builder.classes[table.underlying], each))
            except ValueError as error:
                raise UserError(f"classes[{index}].series[{number}]: {error}") from None
    listed += filed
    if builder.skipped and not listed:
        cure = "use a newer file, or an earlier clock.start"
        raise UserError(f"{path}: all {builder.skipped} series expired before {today}: {cure}")
    if not listed:
        raise UserError("nothing is listed: add [[classes]] with series, or a series_file")
    listing = Listing(list(builder.classes.values()), listed)
    if _has_twins(listing, len(listed)):
        raise UserError(_first_twin(venue, path, today))
    return listing, builder.skipped


def _lists_any(venue: schema.Venue, download: Download) -> bool:
    return any(each.series and each.underlying in download.underlyings for each in venue.classes)


def _has_twins(listing: Listing, count: int) -> bool:
    """A class at a time, so that a long listing needs no second index."""
    if len(listing.series) < count:
        return True
    for own in listing.by_underlying.values():
        if len({(each.root, each.expiry, 2 * each.strike + each.is_put) for each in own}) < len(
            own
        ):
            return True
    shared = (
        [e for e in listing.series.values() if e.root in listing.shared_roots]
        if listing.shared_roots
        else []
    )
    return any(listing.with_osi(each.osi) is not each for each in shared)


def _first_twin(venue: schema.Venue, path: Path, today: date) -> str:
    places = [
        (f"classes[{index}].series[{number}]", each.symbol, each.osi)
        for index, table in enumerate(venue.classes)
        for number, each in enumerate(table.series)
    ]
    for line, symbol, osi, _ in read_series_file(path) if venue.series_file else ():
        if osi[-15:-9] >= f"{today:%y%m%d}":
            places.append((f"{path}, line {line}", symbol, osi))
    seen: set[str] = set()
    for where, symbol, osi in places:
        for name in (symbol, as_osi(osi) or osi):
            if name in seen:
                return f"{where}: {name!r} is listed twice: remove one"
            seen.add(name)
    return "a series is listed twice: remove one"


def _class(where: str, table: schema.OptionClass, unit: int, edition: Edition) -> OptionClass:
    low, usual, high = _COA_MS[table.rulebook]
    if table.coa_ms is not None and not low <= table.coa_ms <= high:
        raise UserError(f"{where}.coa_ms: must be from {low} to {high} under {table.rulebook!r}")
    given = {field.name: getattr(table, field.name) for field in fields(Protections)}
    protections = Protections(
        **edition.protections | {k: _amount(v) for k, v in given.items() if v is not None}
    )
    for name in ("max_legs", "max_coa_legs"):
        if (getattr(table, name) or 0) > edition.max_legs:
            raise UserError(
                f"{where}.{name}: the {edition.name} edition allows at most {edition.max_legs}"
            )
    for name in ("width", "bulk_fat_finger", "complex_drill_through", "maximum_value"):
        if getattr(protections, f"{name}_min") > getattr(protections, f"{name}_max"):
            raise UserError(f"{where}.{name}_min: must not be above {name}_max")
    return OptionClass(
        table.underlying,
        unit,
        TICKS[table.ticks],
        table.rulebook,
        table.primary_market_maker,
        protections,
        table.priority_quotes,
        table.bam_ms,
        table.sum_ms or edition.sum_ms,
        coa_ms=table.coa_ms or usual,
        european_index=table.european_index,
        max_legs=table.max_legs or edition.max_legs,
        max_legging_legs=table.max_legging_legs,
        max_coa_legs=table.max_coa_legs or edition.max_legs,
        max_strategies=table.max_strategies,
        complex_capacities=_capacities(table.complex_capacities),
        coa_capacities=_capacities(table.coa_capacities),
        coa_ticks=table.coa_ticks,
        closes_late=table.close == "16:15",
        edition=edition,
    )


def _capacities(codes: list[schema.CapacityCode] | None) -> frozenset[Capacity]:
    return frozenset(Capacity if codes is None else (CAPACITIES[code] for code in codes))


def _amount(value: int | str | list[str]) -> Any:
    if isinstance(value, list):
        return Bands([parse_price(text) for text in value])
    return parse_price(value) if isinstance(value, str) else value
