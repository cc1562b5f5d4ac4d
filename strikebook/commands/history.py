"""`strikebook history`: Historical Data, Rule 21.15(b)(4)."""

import csv
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TextIO

from msgspec.structs import replace
from rich.console import Console
from rich.progress import Progress

from exchange.activity import Activity, Kind, Recorder
from exchange.model import events
from exchange.model.calendar import SECOND, format_time
from exchange.model.listing import Series
from exchange.model.prices import format_price
from exchange.model.tickets import BUY
from feeds.capture import Capture
from feeds.channel import Line
from feeds.publisher import FEEDS
from strikebook.errors import UserError
from strikebook.storage import venue_record
from strikebook.storage.folder import journals, reading
from strikebook.storage.replay import DivergenceError, Journal, Replay
from strikebook.venue.lines import plan_lines
from strikebook.venue.load import Venue
from strikebook.venue.schema import Feeds

# Only for the headers: nothing is sent.
_SOURCE, _FEEDS = ("127.0.0.1", 17099), Feeds(address="239.192.0.1", base_port=17100)
_TRADES = """time event exec_id symbol osi price quantity condition buy_firm buy_order_id
    sell_firm sell_order_id package_id away_venue"""
_ORDERS = """time event order_id firm efid session cl_ord_id orig_cl_ord_id account symbol side
    capacity order_type time_in_force price quantity leaves exec_id last_quantity last_price
    rule text"""


def history(folder: Path, out: Path, day: str | None) -> None:
    journal = _choose(folder, day)
    path = journal.reader.path
    try:
        out.mkdir(parents=True, exist_ok=True)
        # The files appear only when whole, so a failure leaves earlier ones as they were.
        with TemporaryDirectory(dir=out) as drafts:
            _write(journal, venue_record.rebuild(journal.venue, str(path)), Path(drafts))
            names = sorted(
                each.replace(out / each.name).name for each in list(Path(drafts).iterdir())
            )
    except OSError as error:
        raise UserError(f"{out}: cannot write there ({error.strerror}): name another") from None
    except DivergenceError as error:
        raise UserError(f"{path}: {error}: use the version that wrote it") from None
    print(f"Wrote {path.stem} to {out}: {', '.join(names)}")


def _choose(folder: Path, day: str | None) -> Journal:
    """By default, the latest day on which anything happened."""
    paths = journals(folder)
    if not paths:
        raise UserError(f"{folder}: there is no journal here: name the folder of serve --data")
    for path in reversed(paths):
        if day in (None, path.stem):
            with reading(path):
                journal = Journal(path)
            if day or journal.has_begun or path == paths[0]:
                return journal
    cure = f"use a trading day from {paths[0].stem} to {paths[-1].stem}"
    raise UserError(f"{folder}: {day} is not recorded: {cure}")


def _write(journal: Journal, venue: Venue, out: Path) -> None:
    with ExitStack() as stack:
        names = [*FEEDS, "drop"]
        captures = {feed: Capture((out / f"{feed}.pcap").open("wb"), raises=True) for feed in names}
        for capture in captures.values():
            stack.callback(capture.close)

        def send(feed: str, target: tuple[str, int], packet: bytes) -> None:
            captures[feed].udp(_SOURCE, target, packet, replay.time / SECOND)

        lines = {
            key: [Line(partial(send, key[0], plan.addresses["live"]))]
            for key, plan in plan_lines(replace(venue.file, feeds=_FEEDS), venue.listing).items()
        }
        replay = Replay(journal, venue, lines, lambda *_: None)
        files = [
            stack.enter_context((out / name).open("w", newline="", encoding="utf-8"))
            for name in ("trades.csv", "orders.csv")
        ]
        replay.core.sequencer.subscribers.append(_Tables(venue, *files))
        for unit in replay.core.publisher.units.values():
            mappings = list(unit.definitions.all(with_strategies=False)[1])
            for channel in unit.channels.values():
                channel.send_unsequenced(mappings)
        progress = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
        task = progress.add_task(journal.reader.path.stem, total=journal.reader.size)
        replay.run(lambda position: progress.update(task, completed=position))


def as_text(value: str) -> str:
    """A leading apostrophe keeps a spreadsheet from taking a member's text for a formula."""
    return (
        f"'{value}" if value.lstrip()[:1] in tuple("=+-@'") or value[:1] in ("\t", "\r") else value
    )


class _Tables:
    def __init__(self, venue: Venue, trades: TextIO, orders: TextIO) -> None:
        self._recorder = Recorder(set(venue.firms.values()), follows_quotes=True)
        self._trade: Callable[[list[Any]], object] = csv.writer(trades).writerow
        self._order: Callable[[list[Any]], object] = csv.writer(orders).writerow
        self._trade(_TRADES.split())
        self._order(_ORDERS.split())

    def publish(self, batch: list[events.Event]) -> None:
        parties: dict[int, list[Activity]] = {}
        for activity in self._recorder.record(batch):
            self._order(_order_row(activity))
            if activity.execution is not None:
                parties.setdefault(activity.execution.exec_id, []).append(activity)
        for event in batch:
            # A package is left out, as its legs are the trades.
            if isinstance(event, (events.Traded, events.TradeBroken)) and not event.series.legs:
                self._trade(_trade_row(event, parties[event.exec_id]))

    def flush(self) -> None:
        """The files are written as they close."""


def _trade_row(event: events.Traded | events.TradeBroken, parties: list[Activity]) -> list[Any]:
    series, is_trade = event.series, isinstance(event, events.Traded)
    row: list[Any] = [format_time(event.time), "trade" if is_trade else "break", event.exec_id]
    row += [series.symbol, series.osi if isinstance(series, Series) else ""]
    row += [format_price(event.price), event.quantity, getattr(event, "condition", "")]
    for side in (BUY, -BUY):
        party = next((each for each in parties if each.ticket.side == side), None)
        row += [as_text(party.ticket.port.firm.id), party.order_id] if party else ["", ""]
    fill = parties[0].execution
    return [*row, max(each.package_id for each in parties) or "", fill.venue if fill else ""]


def _order_row(activity: Activity) -> list[Any]:
    ticket, terms, fill = activity.ticket, activity.ticket.terms, activity.execution
    names = (ticket.quote_id or ticket.cl_ord_id, ticket.orig_cl_ord_id, ticket.memo.account)
    is_leg = activity.kind is Kind.FILL and isinstance(fill, events.LegFilled)
    return [
        format_time(activity.time),
        "leg" if is_leg else activity.kind,
        activity.order_id or "",
        *map(as_text, (ticket.port.firm.id, terms.efid, ticket.port.name, *names)),
        ticket.series.symbol,
        "buy" if ticket.side == BUY else "sell",
        terms.capacity,
        "quote" if ticket.quote_id else terms.order_type,
        terms.time_in_force,
        "" if terms.is_market else format_price(ticket.price),
        ticket.quantity,
        activity.leaves,
        *((fill.exec_id, fill.quantity, format_price(fill.price)) if fill else ("", "", "")),
        activity.rule.paragraph,
        activity.rule.text,
    ]
