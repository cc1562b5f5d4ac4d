"""The console's routes. Only `/` is public: the rest may change with the page."""

import asyncio
from collections.abc import Callable
from importlib.resources import files
from time import monotonic, thread_time

import msgspec
from aiohttp import web

from strikebook.console.market import Choice, MarketView
from strikebook.console.tape import tape
from strikebook.core import Core

MIN_PAUSE_SECONDS = 0.05
MAX_PAUSE_SECONDS = 3.0
REST_FACTOR = 50  # so that all consoles together take about a fiftieth of the exchange's time
_FILES = {
    "/": ("index.html", "text/html"),
    "/console/style.css": ("style.css", "text/css"),
    **{
        f"/console/{name}.js": (f"{name}.js", "text/javascript")
        for name in ("main", "dom", "market", "chart", "tape", "controls")
    },
}
PAGE_PATHS = tuple(_FILES)  # they hold no data, and the page must load to ask for a token
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class Console:
    def __init__(self, current: Callable[[], Core]) -> None:
        """`current` gives the exchange, which a reset replaces."""
        self._current = current
        self._view: MarketView | None = None
        self._turn = asyncio.Lock()
        self._rests_until = 0.0

    def routes(self) -> list[web.RouteDef]:
        pages = [web.get(path, _page) for path in _FILES]
        return [*pages, web.get("/console/snapshot", self._snapshot)]

    async def _snapshot(self, request: web.Request) -> web.Response:
        choice = Choice(*(request.query.get(name, "") for name in Choice._fields))
        async with self._turn:
            await asyncio.sleep(self._rests_until - monotonic())
            started, core = thread_time(), self._current()
            if self._view is None or self._view.core is not core:
                self._view = MarketView(core)
            snapshot = self._view.snapshot(choice)
            snapshot["tape"] = tape(core, choice.source, snapshot["unit"])
            body, pause = msgspec.json.encode(snapshot), (thread_time() - started) * REST_FACTOR
            self._rests_until = monotonic() + min(max(pause, MIN_PAUSE_SECONDS), MAX_PAUSE_SECONDS)
        return web.Response(body=body, content_type="application/json", headers=_HEADERS)


async def _page(request: web.Request) -> web.Response:
    name, kind = _FILES[request.path]
    body = files(__package__).joinpath("static", name).read_bytes()
    return web.Response(body=body, content_type=kind, charset="utf-8", headers=_HEADERS)
