"""The days that are kept: in a data folder, or without one in temporary files."""

import os
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import date
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from exchange.engine import Engine
from exchange.model.calendar import Hours, trading_day_at
from exchange.model.editions import FILINGS
from exchange.model.events import ROUTED_IDS, Event
from exchange.model.listing import Instrument
from exchange.model.members import Port
from exchange.past import Past, PastError, Refused, Sieve, Stream
from strikebook.storage import layout
from strikebook.storage.day import Day
from strikebook.storage.folder import checkpoint_path, journal_path, journals, original_path
from strikebook.storage.frames import START, VERSION, File, install
from strikebook.storage.tickets import Directory

TEMPORARY_DAYS = 5


class Store(Past):
    day: Day

    def __init__(
        self,
        folder: Path | None,
        fsync: bool = False,
        keep_days: int = 0,
        hours: Hours = FILINGS.hours,
    ) -> None:
        """With no `keep_days`, a folder keeps every day."""
        self.folder = folder
        self.fsync = fsync
        self.directory = Directory()
        self._date = date.min
        self._keep_days = keep_days
        self._hours = hours
        self._open: list[Day] = []  # yesterday's is still read, by a spin in the night

    @property
    def path(self) -> Path:
        assert self.folder is not None
        return journal_path(self.folder, self._date)

    def begin_day(self, time: int, last_order_id: int, differs_from: int = 0) -> None:
        """Starts the file of the day in progress, or else the next: a draft until `install`."""
        self._date = trading_day_at(time, self._hours).date
        if self.folder is None:
            file = File.new(_temporary_handle())
        else:
            file = File.create(self.path.with_suffix(".draft"), self.fsync)
        head = {"release": version("strikebook"), "time": time, "order_id": last_order_id}
        if differs_from:
            head["differs_from"] = differs_from
        file.add(layout.encode(layout.HEAD, head))
        self.adopt(Day(file, self.directory), self._date)

    def refer_to(self, ports: list[Port], engine: Engine) -> None:
        """Gives the objects that stored names stand for."""
        self.directory.ports = {port.key: port for port in ports}
        self.directory.find_instrument = engine.instrument

    def adopt(self, day: Day, when: date) -> None:
        self.day, self._date = day, when
        self._open.append(day)
        most = 2 if self.folder is not None else max(2, self._keep_days or TEMPORARY_DAYS)
        while len(self._open) > most:
            self._open.pop(0).file.close()

    def install(self) -> None:
        if self.folder is not None:
            checkpoint_path(self.path).unlink(missing_ok=True)
            install(self.path.with_suffix(".draft"), self.path, self.fsync)
            self.tidy()

    def tidy(self) -> None:
        """Only the newest day needs its checkpoint, and the oldest may be beyond keeping."""
        assert self.folder is not None
        paths = journals(self.folder)
        for draft in self.folder.glob("*.checkpoint-draft"):  # which a kill may leave
            draft.unlink(missing_ok=True)
        for path in paths[-2:-1]:
            checkpoint_path(path).unlink(missing_ok=True)
        # The newest file is begun the evening before, so it is not counted.
        for path in paths[: -self._keep_days - 1] if self._keep_days else []:
            for each in (original_path(path), checkpoint_path(path), path):
                each.unlink(missing_ok=True)

    def close(self) -> None:
        for day in self._open:
            day.file.close()

    def stream(self, name: str) -> Stream:
        return self.day.stream(name)

    def add_refusal(self, refusal: Refused) -> None:
        self.day.events.write([refusal])

    def today(self, order_id: int = 0, exec_id: int = 0) -> list[Event]:
        number = order_id or exec_id
        if not 0 < number < 2**63:
            return []
        start = self.day.before_id(order_id or exec_id % ROUTED_IDS, is_execution=not order_id)
        return [event for found in self.day.search(number, start) for event in found]

    def prints(self, series: Instrument) -> Iterator[Event]:
        return self.day.prints(series.symbol)

    def place(self, order_id: int = 0) -> int:
        return self.day.before_id(order_id, is_execution=False) if order_id else self.day.file.end

    def sift(self, sieve: Sieve) -> Iterator[None]:
        return self.day.sift(sieve)

    def life_of(self, order_id: int) -> Iterator[list[Event]]:
        today = self.day
        if not 0 < order_id < 2**63:
            return
        if order_id <= today.head()["order_id"]:
            yield from self._earlier_life_of(order_id)
        yield from today.search(order_id, today.before_id(order_id, is_execution=False))

    def _earlier_life_of(self, order_id: int) -> Iterator[list[Event]]:
        if self.folder is None:
            for day in self._open[:-1]:
                yield from day.search(order_id, day.before_id(order_id, is_execution=False))
            return
        paths: list[Path] = []
        for path in reversed([each for each in journals(self.folder) if each < self.path]):
            head = self._head_of(path)
            if head is None:
                break
            paths.insert(0, path)
            if head["order_id"] < order_id:
                break
        for path in paths:
            with suppress(OSError), closing(File.open(path)) as file:
                yield from Day(file, self.directory).search(order_id, START, learns_names=True)

    def _head_of(self, path: Path) -> dict[str, Any] | None:
        with suppress(OSError, PastError), closing(File.open(path)) as file:
            if file.version() == VERSION:
                return Day(file, self.directory).head()
        return None


def _temporary_handle() -> int:
    """It has no name, so it goes with the process. With nowhere to write, it is held in memory."""
    try:
        with TemporaryFile(prefix="strikebook-") as file:
            return os.dup(file.fileno())
    except OSError:
        if not hasattr(os, "memfd_create"):
            raise
        return os.memfd_create("strikebook")
