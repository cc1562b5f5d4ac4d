"""Starts an exchange: afresh, or where its data folder says it stopped. Recovery runs no rule."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

import structlog

from exchange.model.calendar import format_time, to_nanoseconds
from exchange.model.commands import Disconnect, ListSeries, SetRiskLimits
from exchange.model.editions import EDITIONS
from exchange.model.listing import Series
from feeds.channel import Line
from strikebook.core import Core
from strikebook.errors import UserError
from strikebook.storage import venue_record
from strikebook.storage.folder import checkpoint_path, journals, reading
from strikebook.storage.format1.journal import first_venue
from strikebook.storage.format1.migration import Migration, is_format_1
from strikebook.storage.frames import File
from strikebook.storage.opening import Opened, first_record_of_venue
from strikebook.storage.recorder import Recorder
from strikebook.storage.restore import restore_market
from strikebook.storage.resumption import resume_feeds, resume_sessions
from strikebook.storage.store import Store
from strikebook.venue import schema
from strikebook.venue.lines import Key
from strikebook.venue.load import Venue

log = structlog.get_logger()
LISTED_AT_ONCE = 100_000
_OVERNIGHT = (
    "make the change while the exchange is stopped between {0.end:%H:%M} and {0.morning:%H:%M} "
    "by its clock, on a night when no order has been cancelled"
)
_CANCEL_FIRST = "put it back, and cancel them before the day ends"
_AFTER_A_FAILED_TIMER = (
    "a timer failed when the exchange last ran, so the clock is held before it. If it is an "
    "order's, cancel that; if an auction's, halt its series. To go on, advance the clock or "
    "restart, either of which tries the timer again. If it still fails, upgrade, or name an "
    "empty data folder"
)


@dataclass(frozen=True)
class Launch:
    venue: Venue
    lines: Mapping[Key, list[Line]]
    on_failure: Callable[[str, Exception], None]
    go_live: Callable[[Core], None]
    """Is called before the first command, once nothing can stop the start."""
    follows_reset: bool = False

    def core(self, store: Store, time: int, listed: list[Series] | None = None) -> Core:
        core = Core(self.venue, self.lines, self.on_failure, store, time, listed)
        store.refer_to(core.ports, core.engine)
        if self.follows_reset:
            core.publisher.follow_reset()
        return core


def first_start(folder: Path) -> int | None:
    """The start time of the venue that made the folder."""
    for path in journals(folder)[-1:]:
        with reading(path), closing(File.open(path)) as file:
            recorded = first_venue(file) if file.version() == 1 else first_record_of_venue(file)
            return None if recorded.clock.start is None else to_nanoseconds(recorded.clock.start)
    return None


def start(folder: Path | None, launch: Launch) -> Recorder:
    """No day's file is changed unless it succeeds."""
    journal = launch.venue.file.journal
    store = Store(folder, journal.fsync, journal.keep_days, launch.venue.listing.edition.hours)
    with ExitStack() as stack:
        stack.callback(store.close)
        if folder is not None and (paths := journals(folder)):
            with reading(paths[-1]), closing(Migration(folder, journal.fsync)) as migration:
                recorder = _recover(store, paths[-1], launch, migration)
        else:
            recorder = _start_afresh(store, launch)
        stack.pop_all()
    return recorder


def _start_afresh(store: Store, launch: Launch) -> Recorder:
    venue = launch.venue
    with reading(store.folder or Path("the temporary folder")):
        store.begin_day(venue.start, 0)
        parts = _in_parts(venue, store)
        core = launch.core(store, venue.start, next(parts))
        described = {} if store.folder is None else venue_record.describe(venue)
        recorder = Recorder(core, store, venue.start, described)
        recorder.open_day()
    launch.go_live(core)
    core.sequencer.start()
    for part in parts:
        core.sequencer.follow(ListSeries(part))
        core.sequencer.flush()
    for firm, limits in venue.limits.items():
        core.sequencer.submit(SetRiskLimits(venue.firms[firm], limits))
    return recorder


def _in_parts(venue: Venue, store: Store) -> Iterator[list[Series]]:
    """A long listing is announced a part at a time, so that its messages are never all in memory.

    Not with a data folder, where each part would have the listing so far written again.
    """
    series, day = iter(venue.listing.series.values()), venue.first_day
    size = LISTED_AT_ONCE if store.folder is None and day.open <= venue.start < day.close else None
    while part := list(islice(series, size)):
        yield part


def _recover(store: Store, path: Path, launch: Launch, migration: Migration) -> Recorder:
    opened = Opened(migration.convert(path) if is_format_1(path) else path, store.directory)
    venue, state, recorded = launch.venue, opened.state, venue_record.read(opened.venue)
    store.adopt(opened.day, date.fromisoformat(path.stem))
    venue_record.keep_clearing_numbers(venue, recorded)
    today = venue_record.describe(venue)
    _check_conflicts(opened, today, venue, path)
    core, ends = _restore(store, opened, recorded, launch)

    migration.finish()
    if opened.torn:
        log.warning("a torn last record was dropped", file=str(path), bytes=opened.torn)
    if changed := list(venue_record.changed_defaults(opened.venue, today)):
        log.warning("this release has other defaults, which apply from now", settings=changed[:10])
    if not state.has_started:
        return _start_afresh(store, launch)
    recorder = _go_on(store, opened, core, ends)
    log.info("recovered", clock=format_time(state.time), orders=core.engine.count_orders())
    launch.go_live(core)
    _take_in_changes(core, recorded)
    if not core.sequencer.has_failed:
        recorder.change_venue(today)
    return recorder


def _check_conflicts(opened: Opened, today: venue_record.Record, venue: Venue, path: Path) -> None:
    has_sent = any(name.startswith("boe") for name in opened.day.streams)
    if opened.state.is_in_session or (has_sent and opened.state.date == path.stem):
        for conflict in venue_record.conflicts(opened.venue, today, date.fromisoformat(path.stem)):
            hours = EDITIONS[venue_record.read(opened.venue).edition].hours
            raise UserError(
                f"{venue.name}: {conflict}, which would alter the day recorded in {path}: "
                f"put it back, or name an empty data folder, or {_OVERNIGHT.format(hours)}"
            )


def _restore(
    store: Store, opened: Opened, recorded: schema.Venue, launch: Launch
) -> tuple[Core, dict[str, Any]]:
    venue, core = launch.venue, launch.core(store, opened.state.time)
    market, needs = core.engine.market, f"{store.path} has orders that need it: {_CANCEL_FIRST}"
    try:
        ends = restore_market(market, opened.state, opened.day.names, venue.firms)
    except KeyError as error:
        raise UserError(f"{venue.name}: {error} is gone, but {needs}") from None
    tickets = [order.ticket for own in market.orders.values() for order in own.values()]
    for swap in venue_record.swaps(recorded, venue, tickets):
        raise UserError(f"{venue.name}: {swap}, but {needs}")
    resume_sessions(core, opened.state)
    if opened.state.is_in_session:
        resume_feeds(core, opened.day)
    return core, ends


def _go_on(store: Store, opened: Opened, core: Core, ends: dict[str, Any]) -> Recorder:
    time = (
        min(opened.state.time, opened.failed_timer - 1)
        if opened.failed_timer
        else opened.state.time
    )
    recorder = Recorder(core, store, time, opened.venue)
    if opened.state.date != store.path.stem:  # it stopped between one day's file and the next
        core.gateway.start_new_day()
        core.fix.start_new_day()
        recorder.start_day()
    else:
        if not opened.checkpoint_size:
            checkpoint_path(store.path).unlink(missing_ok=True)
        opened.day.file.resume(store.path, store.fsync)
        recorder.resume_day(opened.checkpoint, opened.checkpoint_size, ends)
        store.tidy()
    core.clock.set(time)
    if opened.failed_timer:
        log.error(_AFTER_A_FAILED_TIMER, timer=format_time(opened.failed_timer))
        core.clock.running = False
        recorder.move_clock(time)
    return recorder


def _take_in_changes(core: Core, recorded: schema.Venue) -> None:
    """The venue's additions, and the connections that were lost."""
    venue, submit, listed = core.venue, core.sequencer.submit, set(core.engine.market.listed)
    if added := [series for series in venue.listing.series.values() if series not in listed]:
        submit(ListSeries(added))
    old_limits = {firm.id: firm.risk for firm in recorded.firms}
    for firm in venue.file.firms:
        if firm.risk != old_limits.get(firm.id, []):
            submit(SetRiskLimits(venue.firms[firm.id], venue.limits.get(firm.id, [])))
    for session in core.gateway.sessions:
        if session.was_connected:
            session.was_connected, core.gateway.changed[session] = False, None
            submit(Disconnect(session.port))
    core.fix.disconnect_the_lost()
