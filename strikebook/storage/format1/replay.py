"""Plays a file of format 1 through today's rules, and stores the outcome in format 2.

The checksums tell whether the outcome is what members saw. Where it is not, the numbers that they
may have seen are skipped, so that none stands for two messages.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from zlib import crc32

from exchange.model import events
from exchange.model.calendar import Hours
from exchange.model.commands import Command, Wake
from exchange.model.editions import FILINGS
from exchange.past import Stream
from feeds.channel import Channel
from feeds.publisher import RECOVERABLE
from strikebook.core import Core
from strikebook.storage import venue_record
from strikebook.storage.format1 import snapshot
from strikebook.storage.format1.commands import Decoder
from strikebook.storage.format1.doubts import Doubts
from strikebook.storage.format1.journal import Journal
from strikebook.storage.recorder import Recorder
from strikebook.storage.store import Store

SKIP = 100_000_000
"""More messages or ids than a day of format 1 can have, since all were held in memory."""
_ORDERS = ("fills", "BOE")
_AS_RECORDED = replace(FILINGS, hours=Hours(has_half_days=False))


@dataclass
class Divergence:
    batches: dict[str, int] = field(default_factory=dict)
    """For the fills, BOE and each feed, the first batch in which it differs."""
    time: int = 0  # of the first of all
    dropped: list[str] = field(default_factory=list)

    @property
    def of_orders(self) -> int | None:
        return min((self.batches[name] for name in _ORDERS if name in self.batches), default=None)


def convert(journal: Journal, name: str, folder: Path) -> Divergence:
    """Writes the new file into `folder`. The first replay finds where a second must skip."""
    divergence = _Replay(journal, name, folder, Divergence()).run()
    if divergence.batches:
        _Replay(journal, name, folder, divergence).run()
    return divergence


class _Replay:
    def __init__(self, journal: Journal, name: str, folder: Path, known: Divergence) -> None:
        head, venue = journal.head, venue_record.rebuild(journal.venue, name)
        for option_class in venue.listing.classes.values():
            option_class.edition = venue.listing.edition = _AS_RECORDED
        series, saved = venue.listing.series, head["snapshot"]
        listed = [series[symbol] for symbol in head["listed"] if symbol in series]
        store = self._store = Store(folder)
        store.begin_day(head["time"], saved["counters"][0] if saved else 0, known.time)
        lines = {key: list[Any]() for key in venue.lines}
        core = self._core = Core(venue, lines, lambda *_: None, store, head["time"], listed)
        store.refer_to(core.ports, core.engine)
        self._journal, self._known = journal, known
        self._decoder = Decoder(core.engine, venue.firms, core.ports, store)
        for each in core.fix.sessions.values():
            each.keeps_order = False
        self._sessions = {session.port.key: session for session in core.gateway.sessions}
        self._units = _units(head["venue"])
        self._doubts = Doubts(core.engine.market)
        self._fills = 0
        self._first_time = 0  # of the batch's commands
        self._has_skipped = False
        if saved is not None:
            snapshot.restore(core.engine.market, saved, self._decoder)
        for session in head["sessions"]:
            self._take_note("session", session)
        self._recorder = Recorder(core, store, head["time"], venue_record.describe(venue))
        self._recorder.starts_days = False

    def run(self) -> Divergence:
        try:
            self._recorder.open_day()
            return self._play_all()
        finally:
            self._store.close()

    def _play_all(self) -> Divergence:
        found, unsent = Divergence(dropped=self._doubts.dropped), self._journal.boe_messages
        for number, (entries, sent) in enumerate(self._journal.batches()):
            self._skip(number, unsent)
            unsent -= sent["BOE"]
            self._first_time = 0
            for entry in entries:
                self._play(entry)
            now = self._take_digests()
            different = {name for name in sent | now if now[name] != sent.get(name, 0)}
            for name in sorted(different):
                found.batches.setdefault(name, number)
                found.time = found.time or self._first_time or self._recorder.time
            self._doubts.end_batch(sent, different, now["BOE"])
            self._recorder.write()
            self._core.publisher.flush()
        if self._has_skipped:
            market = self._core.engine.market
            order_id, exec_id, *others = market.counters()
            market.set_counters([order_id + SKIP, exec_id + SKIP, *others])
            self._recorder.move_clock(self._recorder.time)
            self._recorder.write()
        return found

    def _take_digests(self) -> Counter[str]:
        """Checksums of the fills and of each feed, and a count for BOE, as format 1 has them."""
        self._recorder.seal()
        digests, self._fills = Counter(fills=self._fills), 0
        for run in self._store.day.shelf.pending:
            kind, name, rest = [*run.stream.name.split(" ", 2), ""][:3]
            if kind == "boe" and name != "0":
                digests["BOE"] += run.count
            elif kind == "feed" and name in RECOVERABLE and int(rest) in self._units:
                digests[f"{name} {rest}"] = crc32(run.messages, digests[f"{name} {rest}"])
        return digests

    def _skip(self, batch: int, unsent: int) -> None:
        core = self._core
        for name in [name for name, first in self._known.batches.items() if first == batch]:
            if name not in _ORDERS:
                feed, unit = name.split()
                self._skip_on(core.publisher.units[int(unit)].channels[feed])
        if batch == self._known.of_orders:
            self._has_skipped = True
            for session in core.gateway.sessions:
                for number in session.units:
                    _skip_in(session.sequenced.stream(number), unsent)
            for drop in [each for each in core.fix.sessions.values() if each.sender is None]:
                drop.change("administrative", SKIP)
            for channel in core.publisher.drops.channels.values():
                self._skip_on(channel)

    def _skip_on(self, channel: Channel) -> None:
        _skip_in(channel.stream, SKIP)
        if channel.is_in_session:
            channel.resume_session()

    def _play(self, entry: list[Any]) -> None:
        if isinstance(entry[0], str):
            self._take_note(entry[0], entry[1:])
            return
        engine, time = self._core.engine, entry[0]
        while engine.deadline <= time:  # today's timers, which may not be the recorded ones
            self._apply(Wake(), engine.deadline)
        try:
            command = None if entry[1] == "wake" else self._decoder.command(entry[1], entry[2:])
        except KeyError:
            if time >= self._journal.morning:
                raise
            command = None  # it is about something that the venue lost later that night
        if self._doubts.allows(entry[1], entry[2:], command, time) and command is not None:
            self._apply(command, time)

    def _apply(self, command: Command, time: int) -> None:
        self._first_time = self._first_time or time
        self._doubts.see(batch := self._core.sequencer.apply(command, time))
        for event in batch:
            if isinstance(event, events.Execution):
                fill = event.order_id, event.exec_id, event.quantity, event.price, event.leaves
                self._fills = crc32(b"%d %d %d %d %d" % fill, self._fills)

    def _take_note(self, kind: str, values: list[Any]) -> None:
        core = self._core
        if kind == "clock":
            self._recorder.move_clock(
                max(self._recorder.time, min(values[0], core.engine.deadline))
            )
        elif kind == "session" and (session := self._sessions.get(values[0])):
            delivered = session.delivered if values[3] else session.sequenced.stream(0).last
            session.load([*values[:3], delivered, values[4]])
            core.gateway.changed[session] = None
        elif kind == "drop" and (drop := core.fix.sessions.get((values[0], values[1]))):
            if not (self._has_skipped and values[2] == "sent"):
                drop.change(*values[2:])
            if self._has_skipped and values[2] == "reset":
                drop.change("administrative", SKIP)
        elif kind == "started":
            core.publisher.repeat_time()
        elif kind == "venue":
            self._units = _units(values[0])


def _skip_in(stream: Stream, count: int) -> None:
    if count:
        stream.skip(count)
        stream.add(b"", 0)  # so that the file shows the hole, even if nothing follows it


def _units(venue: dict[str, Any]) -> set[int]:
    """A unit that was added later sent nothing before then."""
    return {each["unit"] for each in venue["classes"]}
