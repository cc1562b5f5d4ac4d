"""A transport that can hold its writes back, or let them out in pieces. No byte is lost."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

PIECE_SECONDS = 0.001  # long enough for a piece to arrive by itself


class SlowTransport(asyncio.Transport):
    def __init__(
        self, inner: asyncio.Transport, send: Callable[[bytes], None] | None = None
    ) -> None:
        """`send` stands in for the inner transport's `write`."""
        self._send = send or inner.write
        self._is_held = False
        self.piece_size: Callable[[], int] | None = None
        self._inner = inner
        self._waiting = bytearray()
        self._endings: list[Callable[[], None]] = []
        self._timer: asyncio.TimerHandle | None = None

    def stall(self, seconds: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(seconds, self._go_on)

    def hold(self) -> None:
        self._is_held = True

    def release(self) -> None:
        self._is_held = False
        if not self._timer:
            self._go_on()

    def put_back(self, data: bytes, seconds: float) -> None:
        self._waiting[:0] = data
        self.stall(seconds)

    def write(self, data: Any) -> None:
        self._waiting += data
        if not self._timer:
            self._go_on()

    def write_eof(self) -> None:
        self._end(self._inner.write_eof)

    def close(self) -> None:
        self._end(self._inner.close)

    def abort(self) -> None:
        self._inner.abort()

    def is_closing(self) -> bool:
        return self._inner.is_closing()

    def get_write_buffer_size(self) -> int:
        return len(self._waiting) + self._inner.get_write_buffer_size()

    def get_extra_info(self, name: str, default: Any = None) -> Any:
        return self._inner.get_extra_info(name, default)

    def _end(self, ending: Callable[[], None]) -> None:
        self._endings.append(ending)
        if not self._timer:
            self._go_on()

    def _go_on(self) -> None:
        self._timer = None
        if self._is_held or self._inner.is_closing():
            return
        size = self.piece_size() if self.piece_size else len(self._waiting)
        if piece := bytes(self._waiting[:size]):
            del self._waiting[:size]
            self._send(piece)
        if self._waiting and not self._timer:
            self.stall(PIECE_SECONDS)
        while self._endings and not (self._waiting or self._inner.is_closing()):
            with suppress(OSError):  # the member may have gone meanwhile
                self._endings.pop(0)()
