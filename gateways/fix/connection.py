"""One DROP connection: the FIX 4.2 session layer."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from math import inf
from time import monotonic, time_ns
from typing import cast

import structlog

from exchange.past import Past, PastError
from exchange.sequencer import Subscriber
from gateways.fix.session import COMP_ID, DropSession, DropSettings
from protocol import fix
from protocol.passwords import LoginGuard
from protocol.places import Places
from protocol.wire import MalformedError

log = structlog.get_logger()

LOGON_SECONDS = 5.0
LINGER_SECONDS = 5.0
MAX_HEARTBEAT_SECONDS = 3600
MAX_UNREAD_BYTES = 16 * 2**20
BURST = 50
PAUSE_SECONDS = 0.002
Message = dict[int, str]
_REQUIRED = {"1": (112,), "2": (7, 16), "4": (36,)}


def _number(message: Message, tag: int) -> int:
    text = message.get(tag, "")
    if not (text.isascii() and text.isdigit() and len(text) < 12):
        raise MalformedError(f"Tag {tag} is required, and must be a number")
    return int(text)


class DropListener(Subscriber):
    """What the connections of one DROP port share."""

    def __init__(
        self,
        settings: list[DropSettings],
        past: Past,
        commit: Callable[[], None],
        guard: LoginGuard,
        places: Places,
    ) -> None:
        """`commit` has the journal written, and then each connection that is `due` flushed."""
        self.commit = commit
        self.guard = guard
        self.places = places
        self.is_patient = False  # a silent session stays
        self.note: Callable[..., None] = lambda *entry: None
        self.due: dict[DropConnection, None] = {}
        self.sessions = {
            (each.username, each.sub_id): DropSession(each, past, lambda *entry: self.note(*entry))
            for each in settings
        }
        self.connections: dict[DropConnection, None] = {}
        self.live: dict[DropSession, DropConnection] = {}


class DropConnection(asyncio.Protocol):
    _transport: asyncio.Transport

    def __init__(self, listener: DropListener) -> None:
        self._listener = listener
        self._session: DropSession | None = None
        self._unfinished = b""
        self._output: list[bytes] = []
        self._is_closed = False
        self._is_paused = False
        self._written = 0  # the last sequence number that was, or need not be
        self._resend_from = 0
        self._resend_to = 0
        self._awaited = 0  # the member's highest number, while its own resend is awaited
        self._logon_number = 0
        self._interval = 0
        self._is_testing = False
        self._last_heard = self._last_sent = self._last_tick = monotonic()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._listener.connections[self] = None
        self._listener.places.wait(self, self.hang_up)
        self._has_room()

    def _has_room(self) -> bool:
        if self._listener.places.is_full:
            log.warning("too many connections", port="drop")
            self.hang_up()
            self._detach()
        return not self._is_closed

    def connection_lost(self, exc: Exception | None) -> None:
        self._listener.connections.pop(self, None)
        self._detach()
        self._listener.places.leave(self)

    def eof_received(self) -> None:
        self._detach()  # at once, so that a quick reconnect finds the session free

    def pause_writing(self) -> None:
        self._is_paused = True

    def resume_writing(self) -> None:
        self._is_paused = False

    def data_received(self, data: bytes) -> None:
        """A few messages at a time, so that a flood does not hold up matching."""
        self._unfinished = b"" if self._is_closed else self._unfinished + data
        at, size = 0, 0
        try:
            for _ in range(BURST):
                message, size = (None, 0) if self._is_closed else fix.take(self._unfinished, at)
                if not size:
                    break
                at += size
                if message is not None:
                    self._take(message)
        except MalformedError as error:
            self.log_out(str(error))
        self._unfinished = self._unfinished[at:]
        if not self._transport.is_closing():
            if size:
                self._transport.pause_reading()
                asyncio.get_running_loop().call_soon(self.data_received, b"")
            else:
                self._transport.resume_reading()
        self._listener.commit()

    def _take(self, message: Message) -> None:
        if self._session is not None:
            self._receive(self._session, message)
        elif self._has_room():
            self._log_on(message)

    def _log_on(self, message: Message) -> None:
        try:
            session = self._authenticate(message)
            sequence, self._interval = _number(message, 34), _number(message, 108)
            if self._interval > MAX_HEARTBEAT_SECONDS:
                raise MalformedError(f"HeartBtInt must be at most {MAX_HEARTBEAT_SECONDS}")
        except MalformedError as error:
            header: fix.Tags = [
                (49, COMP_ID),
                (56, message.get(49)),
                (34, 1),
                (57, message.get(50)),
            ]
            header.append((52, fix.timestamp(time_ns())))
            self._write(fix.encode("5", [*header, (58, error)]))
            raise
        self._session, self._written, self._last_heard = session, session.numbers.last, monotonic()
        self._listener.live[session], session.own_sub_id = self, message.get(57, "")
        self._listener.places.take(self)
        self._accept_logon(session, sequence, message.get(141) == "Y")
        log.info("logged on", session=session.settings.username, protocol="fix")

    def _accept_logon(self, session: DropSession, sequence: int, resets: bool) -> None:
        if resets:
            session.change("reset")
            self._written = self._awaited = self._resend_to = 0
        if sequence < session.expected:
            raise _too_low(session, sequence)
        self._send("A", [(98, 0), (108, self._interval), (141, "Y" if resets else "")])
        self._logon_number = sequence
        self._take_number(session, sequence)
        self._requeue(session)

    def _requeue(self, session: DropSession) -> None:
        if session.numbers.missed and not self._is_closed:
            session.change("requeue", 0 if self._is_paused else BURST)
            self.send_reports()
            self._listener.commit()
            asyncio.get_running_loop().call_later(PAUSE_SECONDS, self._requeue, session)

    def _authenticate(self, message: Message) -> DropSession:
        if message.get(35) != "A":
            raise MalformedError("The first message must be a Logon")
        if message.get(56) != COMP_ID:
            raise MalformedError(f"TargetCompID must be {COMP_ID}")
        session = self._listener.sessions.get((message.get(49, ""), message.get(50, "")))
        if session is None:
            raise MalformedError("No such session: check SenderCompID and SenderSubID")
        given, wanted = message.get(554, ""), session.settings.password
        if wanted and (
            refusal := self._listener.guard.refusal(session, given, wanted, monotonic())
        ):
            raise MalformedError(f"{refusal} (Password is tag 554)")
        if session.settings.disabled:
            raise MalformedError("This session is disabled")
        if session in self._listener.live:
            raise MalformedError("This session is already connected")
        return session

    def _receive(self, session: DropSession, message: Message) -> None:
        self._last_heard, self._is_testing = monotonic(), False
        kind, sequence = message.get(35), _number(message, 34)
        if (message.get(49), message.get(56)) != (session.settings.username, COMP_ID):
            raise MalformedError("The CompIDs differ from the Logon's")
        if kind == "A" and message.get(141) == "Y":
            self._accept_logon(session, sequence, resets=True)
            return
        if kind == "4" and message.get(123) != "Y":
            self._skip_to(session, message, sequence)
            return
        if sequence < session.expected:
            if message.get(43) != "Y":
                raise _too_low(session, sequence)
            return
        # These cannot wait for a gap to close: two sides that both have one would wait for ever.
        if kind == "2" and 7 in message and 16 in message:
            self._start_resend(session, _number(message, 7), _number(message, 16))
        if kind == "5":
            session.change("expect", session.expected + (sequence == session.expected))
            self.log_out("Logout requested")
        elif self._take_number(session, sequence):
            self._answer(session, message, sequence)

    def _take_number(self, session: DropSession, sequence: int) -> bool:
        # A member may leave its Logon out of a resend, since that was acted on when it came.
        if sequence == session.expected or sequence - 1 == session.expected == self._logon_number:
            session.change("expect", sequence + 1)
            return True
        if self._awaited < session.expected:
            self._send("2", [(7, session.expected), (16, 0)])
            self._awaited = sequence
        return False

    def _answer(self, session: DropSession, message: Message, sequence: int) -> None:
        kind = message.get(35, "")
        if absent := [tag for tag in _REQUIRED.get(kind, ()) if tag not in message]:
            self._send("3", [(45, sequence), (371, absent[0]), (373, 1), (58, "A required tag")])
        elif kind == "1":
            self._send("0", [(112, message.get(112))])
        elif kind == "4":
            self._skip_to(session, message, sequence)
        elif kind == "A":
            raise MalformedError("This connection is already logged on")
        elif kind not in ("0", "2", "3"):
            self._send("3", [(45, sequence), (372, kind), (373, 11), (58, "DROP is read-only")])

    def _skip_to(self, session: DropSession, message: Message, sequence: int) -> None:
        if (new := _number(message, 36)) >= session.expected:
            session.change("expect", new)
        else:
            self._send("3", [(45, sequence), (371, 36), (373, 5), (58, "NewSeqNo cannot go back")])

    def _start_resend(self, session: DropSession, first: int, last: int) -> None:
        is_running, last = self._resend_from != 0, min(last or self._written, self._written)
        if 0 < first <= last:
            self._resend_from = min(first, self._resend_from or first)
            self._resend_to = max(last, self._resend_to if is_running else 0)
            if not is_running:
                self._resend(session)

    def _resend(self, session: DropSession) -> None:
        """Paced. Each run of administrative messages becomes one gap fill."""
        if self._is_closed or self._resend_from > self._resend_to:  # as after a reset
            self._resend_from = 0
            return
        for _ in range(0 if self._is_paused else BURST):
            first = self._resend_from
            end, report = session.numbers.next_report(first)
            if end == first and not self._send_report(session, report, first, is_resent=True):
                break
            if end > first:
                end = min(end, self._resend_to + 1)
                self._write(session.encode("4", first, [(123, "Y"), (36, end)], time_ns()))
            self._resend_from = max(end, first + 1)
            if self._resend_from > self._resend_to:
                self._resend_from = 0
                break
        else:
            asyncio.get_running_loop().call_later(PAUSE_SECONDS, self._resend, session)
        self._listener.commit()

    def send_reports(self) -> None:
        """Sends the reports that have been numbered since the last call."""
        session = self._session
        while session is not None and self._written < session.numbers.last:
            sequence, report = session.numbers.next_report(self._written + 1)
            self._written = min(sequence, session.numbers.last)
            if report and not self._send_report(session, report, sequence, is_resent=False):
                return

    def _send_report(
        self, session: DropSession, report: int, sequence: int, is_resent: bool
    ) -> bool:
        try:
            self._write(session.report(report, sequence, is_resent))
        except PastError as error:
            log.error("the journal cannot be read for a resend", why=str(error))
            self._written = session.numbers.last
            self.log_out(f"The journal is damaged, so message {sequence} cannot be sent")
        return not self._is_closed

    def _send(self, kind: str, tags: fix.Tags) -> None:
        self.send_reports()
        if self._session is not None:
            self._write(self._session.administrative(kind, tags))
            self._written += 1

    def _write(self, data: bytes) -> None:
        self._output.append(data)
        self._listener.due[self], self._last_sent = None, monotonic()

    def flush(self) -> None:
        output, self._output = self._output, []
        if not self._transport.is_closing():
            self._transport.write(b"".join(output))
            if self._is_closed:
                self._transport.write_eof()  # a close with input unread could lose the Logout

    def tick(self, now: float) -> None:
        if self._is_closed:
            return
        # Silence counts only up to the tick before, so that input gets its turn first if it was
        # the exchange that stalled.
        silence, self._last_tick = self._last_tick - self._last_heard, now
        patience = inf if self._listener.is_patient else self._interval * 1.2 + 1
        if self._session is None:
            if silence > LOGON_SECONDS:
                self.log_out("No Logon")
        elif self._transport.get_write_buffer_size() > MAX_UNREAD_BYTES:
            self.log_out("Too much output is unread: log on again, and ask for a resend")
        elif self._interval and silence > 2 * patience:
            self.log_out("No answer to a Test Request")
        elif self._interval and silence > patience and not self._is_testing:
            self._is_testing = True
            self._send("1", [(112, "TEST")])
        elif self._interval and now - self._last_sent >= self._interval:
            self._send("0", [])

    def log_out(self, text: str) -> None:
        if self._is_closed:
            return
        log.info("logged out", session=self._session and self._session.settings.username, why=text)
        if self._session is not None:
            self._send("5", [(58, text)])
        self._detach()
        self._write(b"")
        asyncio.get_running_loop().call_later(LINGER_SECONDS, self.hang_up)

    def hang_up(self) -> None:
        if not self._transport.is_closing():
            self._transport.abort()

    def _detach(self) -> None:
        if self._session is not None:
            del self._listener.live[self._session]
            self._listener.places.give_up(self, self.hang_up)
        self._session, self._is_closed = None, True


def _too_low(session: DropSession, sequence: int) -> MalformedError:
    return MalformedError(
        f"MsgSeqNum too low, expecting {session.expected} but received {sequence}"
    )
