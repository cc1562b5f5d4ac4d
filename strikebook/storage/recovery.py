"""Starts an exchange: afresh, or where its data folder says it stopped."""

from collections.abc import Callable, Mapping
from pathlib import Path

import msgspec
import structlog

from exchange.model.calendar import format_time, to_eastern, to_nanoseconds
from exchange.model.commands import Disconnect, ListSeries, SetRiskLimits
from feeds.channel import Line
from strikebook.core import Core
from strikebook.errors import UserError
from strikebook.storage import venue_record
from strikebook.storage.folder import journals, reading
from strikebook.storage.recorder import Recorder
from strikebook.storage.records import Reader
from strikebook.storage.replay import DivergenceError, Journal, Replay
from strikebook.venue import schema
from strikebook.venue.lines import Key
from strikebook.venue.load import Venue

log = structlog.get_logger()
_OVERNIGHT = (
    "make the change while the exchange is stopped between 16:45 and 07:30 by its clock, "
    "on a night when no order has been cancelled"
)
_CANCEL_FIRST = "put it back, and cancel them before the day ends"


def first_start(folder: Path) -> int | None:
    """The start time of the venue that made the folder."""
    for path in journals(folder)[-1:]:
        with reading(path):
            clock = next(Reader(path).records())["venue"]["clock"]
            start = msgspec.convert(clock, schema.Clock).start
            return None if start is None else to_nanoseconds(start)
    return None


def start_afresh(core: Core) -> None:
    core.sequencer.start()
    for firm, limits in core.venue.limits.items():
        core.sequencer.submit(SetRiskLimits(core.venue.firms[firm], limits))


def recover(
    folder: Path,
    venue: Venue,
    lines: Mapping[Key, list[Line]],
    on_failure: Callable[[str, Exception], None],
    go_live: Callable[[Core], None],
) -> Recorder:
    """Calls `go_live` once the past has been replayed. No file is changed until then."""
    if not (paths := journals(folder)):
        core = Core(venue, lines, on_failure, venue.start)
        recorder = Recorder(core, folder)
        with reading(folder):
            recorder.start_file(venue.start, is_first=True)
        go_live(core)
        start_afresh(core)
        return recorder

    with reading(path := paths[-1]):
        journal = Journal(path)
        replay = _replay(journal, venue, lines, on_failure)
        core, market = replay.core, replay.core.engine.market
        core.clock.set(replay.time)
        recorder = Recorder(core, folder)
        if journal.torn:
            log.warning("a torn last record was dropped", file=str(path), bytes=journal.torn)
        is_blank = not journal.commands and journal.head["snapshot"] is None
        if replay.has_ended_day or is_blank:
            recorder.start_file(replay.time, is_blank)
        else:
            recorder.resume_file(path, journal.reader.end, journal.venue)
    log.info("recovered", commands=journal.commands, clock=format_time(replay.time))
    go_live(core)
    if is_blank:
        start_afresh(core)
    listed = set(market.listed)
    if added := [series for series in venue.listing.series.values() if series not in listed]:
        core.sequencer.submit(ListSeries(added))
    old_limits = {firm.id: firm.risk for firm in venue_record.read(journal.venue).firms}
    for firm in venue.file.firms:
        if firm.risk != old_limits.get(firm.id, []):
            core.sequencer.submit(
                SetRiskLimits(venue.firms[firm.id], venue.limits.get(firm.id, []))
            )
    for session in core.gateway.sessions:
        if replay.connected.get(session.port.key):
            core.sequencer.submit(Disconnect(session.port))
            core.gateway.changed[session] = None
    return recorder


def _replay(
    journal: Journal,
    venue: Venue,
    lines: Mapping[Key, list[Line]],
    on_failure: Callable[[str, Exception], None],
) -> Replay:
    path = journal.reader.path
    venue_record.keep_clearing_numbers(venue, journal.venue)
    is_binding = journal.has_begun or journal.has_reports
    conflicts = venue_record.conflicts(journal.venue, venue, to_eastern(journal.morning).date())
    if is_binding and (conflict := next(conflicts, None)):
        raise UserError(
            f"{venue.name}: {conflict}, which would alter the day recorded in {path}: "
            f"put it back, or name an empty data folder, or {_OVERNIGHT}"
        )
    try:
        replay = Replay(journal, venue, lines, on_failure)
    except KeyError as error:
        raise UserError(
            f"{venue.name}: {error} is gone, but {path} has orders that need it: {_CANCEL_FIRST}"
        ) from None
    carried = replay.core.engine.market.orders.values()
    tickets = [order.ticket for own in carried for order in own.values()]
    if swap := next(venue_record.swaps(journal.venue, venue, tickets), None):
        raise UserError(
            f"{venue.name}: {swap}, but {path} has orders that need it: {_CANCEL_FIRST}"
        )
    try:
        replay.run()
    except DivergenceError as error:
        raise UserError(
            f"{path}: {error}: run the version that wrote it to the end of that day, "
            "or name an empty data folder. Nothing was changed"
        ) from None
    return replay
