"""Plays one journal file into a new core, and holds it to what was sent the first time."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from exchange.model import events
from exchange.model.calendar import trading_day_at
from feeds.channel import Line
from strikebook.core import Core
from strikebook.storage import snapshot
from strikebook.storage.codec import Decoder
from strikebook.storage.recorder import Witness
from strikebook.storage.records import DamageError, Reader
from strikebook.venue.lines import Key
from strikebook.venue.load import Venue

_HOUSEKEEPING = ("disconnect", "list", "limits")


class DivergenceError(Exception):
    """The commands no longer cause what they did."""


class Journal:
    """One day's file, checked from end to end."""

    def __init__(self, path: Path) -> None:
        self.reader = Reader(path)
        records = self.reader.records()
        self.head: dict[str, Any] = next(records)
        self.venue: dict[str, Any] = self.head["venue"]
        """The latest that it records."""
        self.commands = 0
        self.morning = trading_day_at(self.head["time"]).queuing
        self.has_begun = False
        """Whether its day has. Until then it holds only the night before."""
        self.has_reports = False
        for entries, sent in records:
            self.has_reports |= bool(sent["BOE"])
            for entry in entries:
                if isinstance(entry[0], int):
                    self.commands += 1
                    self.has_begun |= entry[0] >= self.morning
                elif entry[0] == "venue":
                    self.venue = entry[1]
        self.reader.size, self.torn = self.reader.end, self.reader.torn


class Replay:
    def __init__(
        self,
        journal: Journal,
        venue: Venue,
        lines: Mapping[Key, list[Line]],
        on_failure: Callable[[str, Exception], None],
    ) -> None:
        """Raises `KeyError` if a carried order needs something that the venue lacks."""
        head, series = journal.head, venue.listing.series
        listed = [series[symbol] for symbol in head["listed"] if symbol in series]
        core = self.core = Core(venue, lines, on_failure, head["time"], listed)
        self.time: int = head["time"]
        self.has_ended_day = False
        self.connected: dict[str, bool] = {}
        """By session, whether it was logged in at the end."""
        self._journal = journal
        self._decoder = Decoder(core.engine, venue.firms, core.ports)
        self._sessions = {session.port.key: session for session in core.gateway.sessions}
        if head["snapshot"] is not None:
            snapshot.restore(core.engine.market, head["snapshot"], self._decoder)
        for saved in head["sessions"]:
            if saved[0] in self._sessions:
                self._take_note("session", saved)

    def run(self, on_progress: Callable[[int], None] | None = None) -> None:
        witness, records = Witness(self.core), self._journal.reader.records()
        next(records)
        for entries, sent in records:
            for entry in entries:
                try:
                    self._play(entry, witness)
                except (OSError, DamageError):
                    raise
                except Exception as error:
                    raise DivergenceError(f"a recorded command now fails with {error!r}") from error
            now = witness.take()
            if different := [name for name in sent if now.get(name, 0) != sent[name]]:
                raise DivergenceError(f"its replay differs from what was sent ({different[0]})")
            self.core.publisher.flush()
            if on_progress:
                on_progress(self._journal.reader.end)

    def _play(self, entry: list[Any], witness: Witness) -> None:
        if isinstance(entry[0], str):
            self._take_note(entry[0], entry[1:])
            return
        self.time = entry[0]
        try:
            command = self._decoder.command(entry[1], entry[2:])
        except KeyError:
            if self.time < self._journal.morning and entry[1] in _HOUSEKEEPING:
                return  # about something that the venue lost later that night
            raise
        if command is not None:
            batch = self.core.sequencer.replay(command, self.time)
            witness.review(batch)
            self.has_ended_day = bool(batch) and isinstance(batch[0], events.DayEnded)

    def _take_note(self, kind: str, values: list[Any]) -> None:
        if kind == "clock":
            self.time = max(self.time, values[0])
        elif kind == "session" and values[0] in self._sessions:
            self.connected[values[0]] = self._sessions[values[0]].load(values)
        elif kind == "drop" and (values[0], values[1]) in self.core.drop.sessions:
            self.core.drop.sessions[values[0], values[1]].change(*values[2:])
        elif kind == "started":
            self.core.publisher.repeat_time()
