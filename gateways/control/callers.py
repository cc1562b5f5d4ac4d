"""Keeps count of the control API's connections, so that idle ones cannot use up the open files."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from protocol.places import Places

MAX_CALLERS = 2000


class Caller(asyncio.Protocol):
    """Stands between a connection and the HTTP server. It has a place while a call runs."""

    _transport: asyncio.Transport

    def __init__(self, places: Places, inner: asyncio.Protocol) -> None:
        self._places = places
        self._inner = inner

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._inner.connection_made(transport)
        self._places.wait(self, self._transport.abort)

    def data_received(self, data: bytes) -> None:
        self._inner.data_received(data)

    def eof_received(self) -> bool | None:
        return self._inner.eof_received()

    def connection_lost(self, exc: Exception | None) -> None:
        self._places.leave(self)
        self._inner.connection_lost(exc)

    def pause_writing(self) -> None:
        self._inner.pause_writing()

    def resume_writing(self) -> None:
        self._inner.resume_writing()

    @contextmanager
    def calling(self) -> Iterator[None]:
        """With every place taken, it is served all the same, but may be closed as if idle."""
        if not (self._places.is_full or self._transport.is_closing()):
            self._places.take(self)
        try:
            yield
        finally:
            self._places.give_up(self, self._transport.abort)
