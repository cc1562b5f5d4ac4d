"""Reads each connection a slice at a time, so that no member's input holds up the others."""

import asyncio
from collections import deque
from time import monotonic
from typing import Final, cast

from exchange.sequencer import TURN_EVENTS, Sequencer

TURN_BYTES: Final = 16_384  # so that what a turn makes also stays in the processor's cache
TURN_SECONDS: Final = 0.03  # for the few requests that cost much and cause few events
MAX_WAITING_BYTES: Final = 8 * 2**20  # beyond this, input waits in the member's socket


class Turns:
    """What the connections share. One turn runs at a time."""

    def __init__(self, sequencer: Sequencer) -> None:
        self.behind: dict[Reader, None] = {}  # those that wait for another turn
        self.size = 1  # as a multiple of the usual
        self.started = 0.0
        self._sequencer = sequencer
        self._last_event = 0

    def begin(self) -> None:
        self.started = monotonic()
        self._last_event = self._sequencer.events + TURN_EVENTS * self.size

    def is_over(self) -> bool:
        if self._sequencer.events >= self._last_event:
            return True
        return monotonic() - self.started > TURN_SECONDS * self.size

    def backlog(self) -> list[tuple["Reader", int]]:
        """Each connection that is behind, with the count of bytes that it has sent so far."""
        return [(reader, reader.received) for reader in self.behind]


class Reader(asyncio.Protocol):
    """What has arrived is always applied before the connection's end is."""

    transport: asyncio.Transport

    def __init__(self, turns: Turns) -> None:
        self.received = 0
        self.taken = 0
        self.arrived = 0.0  # when the bytes of this turn did
        self.has_ended = False  # the member has sent all that it will
        self._turns = turns
        self._reads: deque[tuple[bytes, float]] = deque()
        self._at = 0  # in the first of them
        self._is_reading = True

    def take(self, data: bytes) -> None:
        """Has a turn, and sends what it caused."""
        raise NotImplementedError

    def lingers(self) -> bool:
        """Whether it stays open after the member's last byte."""
        raise NotImplementedError

    def end(self) -> None:
        """Called at least once when the connection is over."""
        raise NotImplementedError

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        self._reads.append((data, monotonic()))
        self.received += len(data)
        if self not in self._turns.behind:
            self._take_turn()
        elif self._is_reading and self.received - self.taken > MAX_WAITING_BYTES:
            self._is_reading = False
            self.transport.pause_reading()

    def eof_received(self) -> bool:
        self.has_ended = True
        if self._reads or self.lingers():
            return True
        self.end()  # at once, so that a quick reconnect finds the session free
        return False

    def connection_lost(self, exc: Exception | None) -> None:
        self.has_ended = True
        if not self._reads:
            self.end()

    def put_back(self, data: bytes) -> None:
        """Leaves the end of this turn's bytes for the next."""
        self.taken -= len(data)
        if self._at:
            data += self._reads.popleft()[0][self._at :]
        self._reads.appendleft((data, self.arrived))
        self._at = 0

    def drop_input(self) -> None:
        self._reads.clear()
        self.taken, self._at = self.received, 0

    def hang_up(self) -> None:
        self.drop_input()
        self.transport.abort()

    def _take_turn(self) -> None:
        turns = self._turns
        if self._reads:
            turns.begin()
            self.take(self._next_slice(TURN_BYTES * turns.size))
        if self._reads:  # every other socket is served first
            turns.behind[self] = None
            asyncio.get_running_loop().call_soon(self._take_turn)
        elif self in turns.behind:
            del turns.behind[self]
            self._go_on()

    def _next_slice(self, most: int) -> bytes:
        data, self.arrived = self._reads[0]
        piece = data[self._at : self._at + most]
        self._at += len(piece)
        self.taken += len(piece)
        if self._at == len(data):
            self._reads.popleft()
            self._at = 0
        return piece

    def _go_on(self) -> None:
        if self.transport.is_closing():
            self.end()
        elif self.has_ended and not self.eof_received():
            self.transport.close()
        elif not self._is_reading:
            self._is_reading = True
            self.transport.resume_reading()
