"""What the console is served: its files, and snapshots at a pace that spares the exchange."""

import asyncio
from collections.abc import Callable, Mapping
from importlib.resources import files
from time import monotonic, thread_time

import msgspec

from strikebook.console.market import Choice, MarketView
from strikebook.console.tape import tape
from strikebook.core import Core

MIN_PAUSE_SECONDS = 0.05
MAX_PAUSE_SECONDS = 3.0
REST_FACTOR = 50  # so that all consoles together take about a fiftieth of the exchange's time


class Console:
    def __init__(self, current: Callable[[], Core]) -> None:
        """`current` gives the exchange, which a reset replaces."""
        self._current = current
        self._view: MarketView | None = None
        self._turn = asyncio.Lock()
        self._rests_until = 0.0

    async def snapshot(self, query: Mapping[str, str]) -> bytes:
        choice = Choice(*(query.get(name, "") for name in Choice._fields))
        async with self._turn:
            await asyncio.sleep(self._rests_until - monotonic())
            started, core = thread_time(), self._current()
            if self._view is None or self._view.core is not core:
                self._view = MarketView(core)
            snapshot = self._view.snapshot(choice)
            snapshot["tape"] = tape(core, choice.source, snapshot["unit"])
            body, pause = msgspec.json.encode(snapshot), (thread_time() - started) * REST_FACTOR
            self._rests_until = monotonic() + min(max(pause, MIN_PAUSE_SECONDS), MAX_PAUSE_SECONDS)
        return body


def read_file(name: str) -> bytes:
    return files(__package__).joinpath("static", name).read_bytes()
