"""`strikebook check`."""

from collections.abc import Iterable
from datetime import date
from itertools import islice
from pathlib import Path

from exchange.model.listing import Listing
from strikebook.venue.load import Venue, load_venue

LONG_LISTING = 1000  # series
SHOWN = 10  # classes, and series, of a long one


def check(path: Path, is_whole: bool = False) -> None:
    venue = load_venue(path)
    listing, today = venue.listing, venue.first_day.date
    is_long = len(listing.series) > LONG_LISTING and not is_whole
    most = SHOWN if is_long else None
    if is_long:
        _summarise(listing, today)
    _table(
        ("Class", "Unit", "Ticks", "Rulebook", "Series", "Primary market maker"),
        (
            (
                name,
                c.unit,
                c.ticks.name,
                c.rulebook,
                sum(each.expiry >= today for each in listing.by_underlying[name]),
                c.primary_market_maker,
            )
            for name, c in listing.classes.items()
        ),
        most,
    )
    _table(
        ("Series", "OSI symbol", "Class", "Closing only"),
        (
            (s.symbol, s.osi, s.option_class.underlying, "yes" if s.closing_only else "")
            for s in listing.series.values()
            if s.expiry >= today
        ),
        most,
    )
    _table(
        ("Firm", "EFIDs", "Appointments"),
        ((f.id, " ".join(f.efids), " ".join(sorted(f.appointments))) for f in venue.firms.values()),
    )
    _table(
        ("Session", "Sub id", "Firm", "Port", "Protocol"),
        (
            (s.username, s.sub_id, s.firm, s.port, "" if s.port in ("drop", "feed") else s.protocol)
            for s in venue.file.sessions
        ),
    )
    for notice in notices(venue):
        print(f"Note: {notice}.")
    print(edition_line(venue))
    print(f"{path} is valid.")


def _summarise(listing: Listing, today: date) -> None:
    units = [
        (unit, [e for e in own if e.expiry >= today]) for unit, own in listing.by_unit().items()
    ]
    expiries = {each.expiry for _, own in units for each in own} or {today}
    print(
        f"{sum(len(own) for _, own in units):,} series in {len(listing.classes):,} classes, "
        f"expiring from {min(expiries)} to {max(expiries)}.\n"
    )
    rows = ((unit, len({e.option_class for e in own}), f"{len(own):,}") for unit, own in units)
    _table(("Unit", "Classes", "Series"), rows)


def edition_line(venue: Venue) -> str:
    how = "refused (strict)" if venue.file.strict else "accepted with a warning"
    return f"It is the {venue.file.edition} edition. What only Cboe would refuse is {how}."


def notices(venue: Venue) -> list[str]:
    """What is valid in a venue, but will not do what its writer may expect."""
    file, today, found = venue.file, venue.first_day.date, []
    expired = venue.skipped + sum(each.expiry < today for each in venue.listing.series.values())
    if expired:
        found.append(f"skipped {expired} expired series, from before {today}")
    if venue.download is not None:
        found += [f"in the market_file, {each}" for each in venue.download.notices()]
    if any(firm.drop_feed for firm in file.firms):
        found.append("anyone who can join the group of a drop_feed can read it")
    return found


def _table(
    header: tuple[str, ...], rows: Iterable[tuple[object, ...]], most: int | None = None
) -> None:
    rest = iter(rows)
    cells = [header, *(tuple(map(str, row)) for row in islice(rest, most))]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    more = ["and more: --all prints every one"] if next(rest, None) else []
    print("\n".join([*lines, *more]), end="\n\n")
