"""The latest record of each thing, gathered from a checkpoint and the batches after it."""

from typing import Any

from strikebook.storage.layout import Batch
from strikebook.storage.order_records import merge_orders


class State:
    def __init__(self) -> None:
        self.time = 0
        self.counters: tuple[int, ...] = ()
        self.orders: dict[int, bytes] = {}
        self.books: dict[str, list[Any]] = {}  # in the order in which they were made
        self.monitors: dict[str, dict[str, Any]] = {}  # by firm
        self.sessions: dict[str, list[Any]] = {}  # by port
        self.drops: list[list[Any]] = []  # the steps of the FIX sessions
        self.parts: dict[str, Any] = {}  # the market, its listing and its random numbers

    def merge(self, batch: Batch) -> None:
        self.time, self.counters = batch.time, batch.counters
        merge_orders(self.orders, batch.orders())
        changed = batch.state()
        for record in changed.pop("books", ()):
            if len(record) > 1:
                self.books[record[0]] = record
            else:
                self.books.pop(record[0], None)
        for record in changed.pop("sessions", ()):
            self.sessions[record[0]] = record
        for firm, record in changed.pop("monitors", {}).items():
            self._merge_monitor(firm, record)
        self.drops += changed.pop("drops", ())
        self.parts.update(changed)

    def _merge_monitor(self, firm: str, record: dict[str, Any]) -> None:
        """A count without its total has gone, as has a monitor with nothing at all."""
        if not record:
            self.monitors.pop(firm, None)
            return
        monitor = self.monitors.setdefault(firm, {"counts": {}})
        for count in record.pop("counts"):
            key = tuple(count[0]), tuple(count[1])
            if len(count) > 2:
                monitor["counts"][key] = count
            else:
                monitor["counts"].pop(key, None)
        monitor.update(record)

    @property
    def is_whole(self) -> bool:
        """Not if a file was cut short among its first batches, which hold the whole market."""
        return "whole" in self.parts

    @property
    def date(self) -> str:
        """Of the trading day in progress, or else the next."""
        return str(self.parts["market"]["date"])

    @property
    def has_started(self) -> bool:
        """Not if the exchange was stopped before its very first command."""
        return self.parts["market"]["timer"] is not None

    @property
    def is_in_session(self) -> bool:
        return self.has_started and self.parts["market"]["timer"][0] != "morning"
