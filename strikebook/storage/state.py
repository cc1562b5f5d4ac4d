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
        self.monitors.update(changed.pop("monitors", {}))
        self.drops += changed.pop("drops", ())
        self.parts.update(changed)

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
