"""Reads each connection a slice at a time, so that no member's input holds up the others."""

import asyncio
from abc import abstractmethod
from collections import deque
from time import monotonic, thread_time
from typing import Final, cast

from exchange.sequencer import TURN_EVENTS, Sequencer

SLICE_BYTES: Final = 16_384  # so that what one batch makes stays in the processor's cache
MAX_WAITING_BYTES: Final = 8 * 2**20  # beyond this, input waits in the member's socket
COSTLY_SECONDS: Final = 0.03
COSTLY_EVENT_SECONDS: Final = 0.0005  # over ten times what an event takes
QUIET_PASSES: Final = 2  # of the loop, after which no socket is taken to hold more of a burst
NEWCOMER_PASSES: Final = 3  # to be accepted, to be read, and to spare
NEWCOMER_SECONDS: Final = 0.02


class Turns:
    """What the connections share. One turn runs at a time."""

    def __init__(self, sequencer: Sequencer) -> None:
        self.behind: dict[Reader, None] = {}  # those that wait for another turn
        self.size = 1  # as a multiple of the usual
        self.received = 0  # bytes
        self.started = 0.0
        self.ended = 0.0
        self.passes = 0  # that are left to new connections before the next turn
        self._sequencer = sequencer
        self._first_event = 0
        self._cpu = 0.0

    def begin(self) -> None:
        self.started, self._first_event, self._cpu = monotonic(), self._sequencer.events, 0.0

    def is_over(self) -> bool:
        """Events decide, so that runs repeat; time only for requests that cost much and do little.

        That is the processor's time, which a busy machine does not stretch.
        """
        events = self._sequencer.events - self._first_event
        if events >= TURN_EVENTS * self.size:
            return True
        if monotonic() - self.started < COSTLY_SECONDS / 2:
            return False
        self._cpu = self._cpu or thread_time()
        return thread_time() - self._cpu > max(COSTLY_SECONDS / 2, COSTLY_EVENT_SECONDS * events)

    async def catch_up(self) -> None:
        """Waits for the input that has been sent so far, some of which may be in a socket still."""
        most, quiet = self.received + 2 * MAX_WAITING_BYTES, 0
        while quiet < QUIET_PASSES and self.received < most:
            before = self.received
            await asyncio.sleep(0)
            quiet = 0 if self.behind or self.received - before >= SLICE_BYTES else quiet + 1
        for reader, received in [(each, each.received) for each in self.behind]:
            while reader.taken < received:  # noqa: ASYNC110 - each pass of the loop works on it
                await asyncio.sleep(0)


class Reader(asyncio.Protocol):
    """What has arrived is always applied before the connection's end is."""

    transport: asyncio.Transport

    def __init__(self, turns: Turns) -> None:
        self.received = 0
        self.taken = 0
        self.arrived = 0.0  # when the bytes of this slice did
        self.has_ended = False  # the member has sent all that it will
        self._turns = turns
        self._reads: deque[tuple[bytes, float]] = deque()
        self._at = 0  # in the first of them
        self._is_reading = True
        self._gives_way = False

    @abstractmethod
    def take(self, data: bytes) -> None:
        """Applies a slice until the turn is over, and sends what it caused."""

    @abstractmethod
    def lingers(self) -> bool:
        """Whether it stays open after the member's last byte."""

    @abstractmethod
    def end(self) -> None:
        """Called at least once when the connection is over."""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self._turns.passes = NEWCOMER_PASSES

    def data_received(self, data: bytes) -> None:
        self._reads.append((data, monotonic()))
        self.received += len(data)
        self._turns.received += len(data)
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
        """Leaves the end of a slice for the next turn."""
        self.taken -= len(data)
        if self._at:
            data += self._reads.popleft()[0][self._at :]
        self._reads.appendleft((data, self.arrived))
        self._at, self._gives_way = 0, True

    def drop_input(self) -> None:
        self._reads.clear()
        self.taken, self._at = self.received, 0

    def hang_up(self) -> None:
        self.drop_input()
        self.transport.abort()

    def _take_turn(self) -> None:
        turns = self._turns
        turns.begin()
        self._gives_way = False
        try:
            while self._reads and not self._gives_way:
                self.take(self._next_slice(SLICE_BYTES * turns.size))
                self._gives_way = self._gives_way or (bool(self._reads) and turns.is_over())
        except Exception:
            self.hang_up()  # as the loop would, had this been its call
            raise
        finally:
            self._end_turn()

    def _end_turn(self) -> None:
        turns = self._turns
        if not self._is_reading and self.received - self.taken < MAX_WAITING_BYTES // 2:
            self._is_reading = True
            if not self.transport.is_closing():
                self.transport.resume_reading()
        if self._reads:  # every other socket is served first
            turns.behind[self], turns.ended = None, monotonic()
            asyncio.get_running_loop().call_soon(self._come_back)
        elif self in turns.behind:
            del turns.behind[self]
            if self.transport.is_closing():
                self.end()
            elif self.has_ended and not self.eof_received():
                self.transport.close()

    def _come_back(self) -> None:
        """The loop accepts one connection a pass, so while they come it makes its passes short."""
        turns = self._turns
        if turns.passes and monotonic() - turns.ended < NEWCOMER_SECONDS:
            turns.passes -= 1
            asyncio.get_running_loop().call_soon(self._come_back)
        else:
            self._take_turn()

    def _next_slice(self, most: int) -> bytes:
        data, self.arrived = self._reads[0]
        piece = data[self._at : self._at + most]
        self._at += len(piece)
        self.taken += len(piece)
        if self._at == len(data):
            self._reads.popleft()
            self._at = 0
        return piece
