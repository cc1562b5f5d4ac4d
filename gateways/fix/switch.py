"""Lets BOE and FIX share a listener. A connection's first byte tells which it speaks."""

import asyncio
from collections.abc import Callable

from protocol.fix.framing import START


class Switch(asyncio.Protocol):
    def __init__(self, boe: asyncio.Protocol, make_fix: Callable[[], asyncio.Protocol]) -> None:
        """Until then it is a BOE connection, under the limits on idle ones."""
        self._inner = boe
        self._make_fix: Callable[[], asyncio.Protocol] | None = make_fix

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = transport
        self._inner.connection_made(transport)

    def data_received(self, data: bytes) -> None:
        if self._make_fix is not None and data[:1] == START[:1]:
            self._inner.connection_lost(None)
            self._inner = self._make_fix()
            self._inner.connection_made(self._transport)
        self._make_fix = None
        self._inner.data_received(data)

    def eof_received(self) -> bool | None:
        return self._inner.eof_received()

    def connection_lost(self, exc: Exception | None) -> None:
        self._inner.connection_lost(exc)

    def pause_writing(self) -> None:
        self._inner.pause_writing()

    def resume_writing(self) -> None:
        self._inner.resume_writing()
