"""Stands between a member and the exchange, and reads each message that passes."""

import asyncio
import socket
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from time import monotonic
from typing import Protocol, cast

from gateways.boe.dialects import BY_START, Dialect
from protocol import fix, recovery
from protocol.boe import START_SIZE
from protocol.feed import UNIT_HEADER, split_packet
from protocol.fix import reading
from protocol.message import InvalidBitError
from protocol.wire import MalformedError
from strikebook.certify.fix_names import Translator
from strikebook.certify.transcript import Link
from strikebook.client.messages import Message, from_wire
from strikebook.faults.writes import SlowTransport

PIECE_BYTES = 4096
REPLAY_HOLD_SECONDS = 0.1  # a client that does not wait for Replay Complete shows itself in this


class Listener(Protocol):
    def see(self, tap: "Tap", is_from_member: bool, message: Message) -> None:
        """Once the link is no longer open, it is given the answers that never left."""

    def act(self) -> None:
        """Called when the exchange has dealt with a message, and before its answers go."""


class _Output(SlowTransport):
    """Takes answers even for a member that has gone, since they show what it did wrong."""

    is_over = False

    def is_closing(self) -> bool:
        return self.is_over

    def finish(self) -> bytes:
        self.is_over = True
        return bytes(self._waiting)


class Tap(asyncio.Protocol):
    """Hands a connection one message at a time, so that a step can act between any two."""

    def __init__(self, link: Link, inner: asyncio.Protocol, listener: Listener) -> None:
        self.link = link
        self.arrived = 0.0  # when the message in hand did
        self._inbox: deque[tuple[float, bytes]] = deque()
        self._inner = inner
        self._listener = listener
        self._is_boe = link.port in ("order", "bulk", "purge")
        self._dialect: Dialect | None = None
        self._translator = Translator(link.port)
        self._unfinished = {True: b"", False: b""}
        self._delivered = 0  # of the member's unfinished bytes
        self._is_cut = False
        self._has_held_replay = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._socket = cast(asyncio.Transport, transport)
        self._spare = self._socket.get_extra_info("socket").dup()
        self._output = _Output(self._socket, self.send)
        self._inner.connection_made(self._output)

    def data_received(self, data: bytes) -> None:
        now, pieces = monotonic(), range(0, len(data), PIECE_BYTES)
        self._queue([(now, data[at : at + PIECE_BYTES]) for at in pieces])

    def eof_received(self) -> bool:
        self._queue([(monotonic(), b"")])
        return True

    def _queue(self, pieces: list[tuple[float, bytes]]) -> None:
        was_idle = not self._inbox
        self._inbox += pieces
        if was_idle:
            self._work()

    def _work(self) -> None:
        """A piece at a time, so that later input is read, and so timed, when it arrives."""
        if self._inbox:
            self._take_piece()
        if self._inbox:
            asyncio.get_running_loop().call_soon(self._work)

    def _take_piece(self) -> None:
        self.arrived, data = self._inbox.popleft()
        if data:
            self._deliver(data)
        elif not self._is_cut and not self._inner.eof_received():
            self._output.close()  # after what it holds

    def _deliver(self, data: bytes) -> None:
        data, at = self._unfinished[True] + data, self._delivered
        for end, message in self._read(True, data):
            if self._is_cut:
                return
            self._output.hold()
            self._listener.see(self, True, message)
            if at < end:
                self._inner.data_received(data[at:end])
            at = max(at, end)
            self._listener.act()
            self._output.release()
        self._delivered = len(self._unfinished[True])
        if data[at:] and not self._is_cut:
            self._inner.data_received(data[at:])

    def connection_lost(self, exc: Exception | None) -> None:
        # A write to a member that has gone ends the transport, with its last words still unread.
        with self._spare, suppress(OSError):
            while data := self._spare.recv(PIECE_BYTES, socket.MSG_DONTWAIT):
                self._inbox.append((monotonic(), data))
        while self._inbox:
            self._take_piece()
        self.link.is_garbled |= (
            self.link.is_fix and self.link.session is None and bool(self._unfinished[True])
        )
        self.link.is_open = False
        self._inner.connection_lost(exc)
        for _, message in self._read(False, self._unfinished[False] + self._output.finish()):
            self._listener.see(self, False, message)

    def pause_writing(self) -> None:
        self._inner.pause_writing()

    def resume_writing(self) -> None:
        self._inner.resume_writing()

    def cut(self) -> None:
        self._is_cut = True
        self._socket.abort()
        self._inner.connection_lost(None)

    def send(self, data: bytes) -> None:
        """Takes output that nothing holds back any longer. It is seen only as it leaves."""
        whole, sent, start = self._unfinished[False] + data, len(self._unfinished[False]), 0
        for end, message in self._read(False, whole):
            if message.name == "Replay Complete" and not (
                self._has_held_replay or self.link.is_fix
            ):
                self._has_held_replay, rest = True, max(start, sent)
                self._unfinished[False], data = whole[start:rest], whole[sent:rest]
                self._output.put_back(whole[rest:], REPLAY_HOLD_SECONDS)
                break
            start = end
            self._listener.see(self, False, message)
        self._socket.write(data)

    def _read(self, is_from_member: bool, data: bytes) -> Iterator[tuple[int, Message]]:
        """Each whole message, with where it ends. The exchange deals with what is malformed."""
        end = 0
        with suppress(MalformedError):
            found = self._boe(is_from_member, data) if self._is_boe else _feed(data)
            for end, message in found:
                if message is not None:
                    yield end, message
        self._unfinished[is_from_member] = data[end:]

    def _boe(self, is_from_member: bool, data: bytes) -> Iterator[tuple[int, Message | None]]:
        self.link.is_fix |= self._dialect is None and data[:1] == b"8"
        if self.link.is_fix:
            yield from self._fix(is_from_member, data)
            return
        self._dialect = self._dialect or BY_START.get(data[:START_SIZE])
        if self._dialect is None:
            self.link.is_garbled |= len(data) >= START_SIZE
            return
        way, end = self._dialect.inbound if is_from_member else self._dialect.outbound, 0
        for code, frame in way.split(data):
            try:
                kind, fields = way.decode(code, frame)
            except InvalidBitError as error:
                kind, fields = error.message, error.fields
            end += len(frame)
            fields.pop("Password", None)
            yield end, from_wire(kind, fields, fields["MatchingUnit"], fields["SequenceNumber"])

    def _fix(self, is_from_member: bool, data: bytes) -> Iterator[tuple[int, Message | None]]:
        end = 0
        while (taken := fix.take(data, end))[1]:
            pairs, end = taken[0], end + taken[1]
            self.link.is_garbled |= pairs is None
            yield end, None
            for each in (
                self._translator.messages(reading.Message(pairs), is_from_member) if pairs else ()
            ):
                yield end, each


def _feed(data: bytes) -> Iterator[tuple[int, Message | None]]:
    end = 0
    while len(data) - end >= UNIT_HEADER.size:
        size = max(UNIT_HEADER.decode(data[end:])[0]["Hdr Length"], UNIT_HEADER.size)
        if end + size > len(data):
            return
        frames, end = split_packet(data[end : end + size])[1], end + size
        yield end, None
        for frame in frames:
            if kind := recovery.MESSAGES.get(frame[1]):
                fields = kind.decode(frame)
                fields.pop("Password", None)
                yield end, from_wire(kind, fields, 0, 0)
