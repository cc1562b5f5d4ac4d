"""`strikebook check` and `strikebook init`."""

from collections.abc import Iterable
from pathlib import Path

from strikebook.errors import UserError
from strikebook.venue.demo import demo_venue
from strikebook.venue.load import Venue, default_start, load_venue


def check(path: Path) -> None:
    venue = load_venue(path)
    listing, today = venue.listing, venue.first_day.date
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
    )
    _table(
        ("Series", "OSI symbol", "Class", "Closing only"),
        (
            (s.symbol, s.osi, s.option_class.underlying, "yes" if s.closing_only else "")
            for s in listing.series.values()
            if s.expiry >= today
        ),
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


def edition_line(venue: Venue) -> str:
    how = "refused (strict)" if venue.file.strict else "accepted with a warning"
    return f"It is the {venue.file.edition} edition. What only Cboe would refuse is {how}."


def notices(venue: Venue) -> list[str]:
    """What is valid in a venue, but will not do what its writer may expect."""
    file, today, found = venue.file, venue.first_day.date, []
    expired = venue.skipped + sum(each.expiry < today for each in venue.listing.series.values())
    if expired:
        found.append(f"skipped {expired} expired series, from before {today}")
    if any(firm.drop_feed for firm in file.firms):
        found.append("anyone who can join the group of a drop_feed can read it")
    return found


def _table(header: tuple[str, ...], rows: Iterable[tuple[object, ...]]) -> None:
    cells = [header, *(tuple(map(str, row)) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    print("\n".join(lines), end="\n\n")


def init(path: Path, edition: str | None, strict: bool) -> None:
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(demo_venue(default_start(), edition, strict))
    except FileExistsError:
        raise UserError(f"{path} already exists: name another file, or delete it") from None
    except OSError as error:
        raise UserError(f"{path}: cannot write it: {error.strerror}") from None
    print(f"Wrote {path}. Run it with: strikebook serve --config {path}")
