"""Builds the listing from the venue's classes and its series file."""

from dataclasses import fields
from datetime import date
from pathlib import Path
from typing import Any

from exchange.model.editions import EDITIONS, Edition
from exchange.model.listing import Listing, OptionClass, Protections, Series
from exchange.model.members import Capacity
from exchange.model.prices import TICKS, Bands, parse_price
from gateways.boe.codes import CAPACITIES
from strikebook.errors import UserError
from strikebook.venue import schema
from strikebook.venue.series_file import read_series_file

_COA_MS = {"edgx": (1, 100, 500), "arca": (500, 500, 1000)}  # Rules 21.20(d)(3), 6.91(c)(4)


class _Builder:
    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self.classes: dict[str, OptionClass] = {}
        self.series: dict[str, Series] = {}
        self._osi: set[str] = set()
        self._spellings: dict[str, str] = {}

    def add(self, series: Series) -> None:
        if series.symbol in self.series or series.osi in self._osi:
            name = series.symbol if series.symbol in self.series else series.osi
            raise ValueError(f"{name!r} is listed twice: remove one")
        self.series[series.symbol] = series
        self._osi.add(series.osi)

    def add_class(self, option_class: OptionClass) -> None:
        name = option_class.underlying
        self.classes[name], self._spellings[name.upper()] = option_class, name

    def class_of(self, underlying: str, unit: int) -> OptionClass:
        if underlying not in self.classes:
            if twin := self._spellings.get(underlying.upper()):
                raise ValueError(f"Underlying {underlying!r} is written {twin!r} elsewhere")
            self.add_class(
                _class("", schema.OptionClass(underlying=underlying), unit, self._edition)
            )
        found = self.classes[underlying]
        if found.unit != unit:
            raise ValueError(f"{underlying} is already on unit {found.unit}: a class has one unit")
        return found


def build_listing(venue: schema.Venue, folder: Path | None, today: date) -> tuple[Listing, int]:
    """Also counts the series file's rows that were skipped, as they expired before `today`."""
    path = (folder or Path()) / (venue.series_file or "")
    rows, skipped = list(read_series_file(path)) if venue.series_file else [], 0
    units = {row[3][0]: row[3][1] for row in reversed(rows)}
    builder = _Builder(edition := EDITIONS[venue.edition])
    for index, table in enumerate(venue.classes):
        where = f"classes[{index}]"
        if table.underlying in builder.classes:
            raise UserError(f"{where}: {table.underlying!r} has two entries: merge them")
        if folder and not table.series and table.underlying not in units:
            raise UserError(f"{where}: {table.underlying!r} has no series: add some")
        option_class = _class(where, table, table.unit or units.get(table.underlying, 1), edition)
        builder.add_class(option_class)
        for number, each in enumerate(table.series):
            close = parse_price(each.previous_close)
            try:
                builder.add(Series(option_class, each.symbol, each.osi, each.closing_only, close))
            except ValueError as error:
                raise UserError(f"{where}.series[{number}]: {error}") from None
    for line, symbol, osi, (underlying, unit, closing_only) in rows:
        try:
            series = Series(builder.class_of(underlying, unit), symbol, osi, closing_only)
            if series.expiry < today:
                skipped += 1
            else:
                builder.add(series)
        except ValueError as error:
            raise UserError(f"{path}, line {line}: {error}") from None
    if skipped and not builder.series:
        cure = "use a newer file, or an earlier clock.start"
        raise UserError(f"{path}: all {skipped} series expired before {today}: {cure}")
    if not builder.series:
        raise UserError("nothing is listed: add [[classes]] with series, or a series_file")
    return Listing(list(builder.classes.values()), list(builder.series.values())), skipped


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
