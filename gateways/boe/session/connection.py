"""One TCP connection: the session state machine of both dialects (sections 2 and 3)."""

from __future__ import annotations

import asyncio
from enum import Enum, auto
from time import monotonic
from typing import TYPE_CHECKING, cast

import structlog

from exchange.model.commands import Disconnect
from exchange.model.events import Event
from gateways.boe import codes
from gateways.boe.dialects import BY_START, V2
from gateways.boe.reports.orders import report
from gateways.boe.requests.validation import RefusalError
from gateways.boe.session import login
from gateways.boe.session.outbox import Outbox
from gateways.boe.session.state import Session
from protocol.boe import START_SIZE
from protocol.fields import Fields
from protocol.message import InvalidBitError, MalformedError

if TYPE_CHECKING:
    from gateways.boe.gateway import Gateway

log = structlog.get_logger()

HEARTBEAT_SECONDS = 1.0
TIMEOUT_SECONDS = 5.0
DEEP_REPLAY_IDLE_SECONDS = 30.0
TICK_SECONDS = 0.05
REPLAY_BURST = 200
REPLAY_PAUSE_SECONDS = 0.002
MAX_UNREAD_BYTES = 16 * 2**20
SURPLUS_CONNECTIONS = 50
MAX_SEQUENCE = 2**32 - 1
USER_REQUESTED, END_OF_DAY, ADMINISTRATIVE, VIOLATION = "U", "E", "A", "!"


class State(Enum):
    LOGGING_IN = auto()
    REPLAYING = auto()
    LEAVING = auto()  # asked to log out, with a replay still to finish
    ACTIVE = auto()
    CLOSED = auto()


class Connection(asyncio.Protocol):
    _transport: asyncio.Transport

    def __init__(self, gateway: Gateway, listener: str) -> None:
        self.state = State.LOGGING_IN
        self.is_live = False  # sequenced messages go straight out, rather than through the replay
        self._gateway = gateway
        self._listener = listener
        self._outbox: Outbox | None = None  # made once the first bytes show the dialect
        self._session: Session | None = None
        self._unfinished = b""
        self._last_heard = monotonic()
        self._silent_ticks = 0
        self._unread = 0
        self._is_paused = False
        self._positions: dict[int, int] = {}
        self._is_deep = False
        self._replay_ended = 0.0

    @property
    def outbox(self) -> Outbox:
        assert self._outbox is not None
        return self._outbox

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._gateway.connections[self] = None
        # One too many is told so, once its dialect is known. A flood is not waited for.
        self._is_surplus = len(self._gateway.connections) > self._gateway.max_connections
        if len(self._gateway.connections) > self._gateway.max_connections + SURPLUS_CONNECTIONS:
            self.hang_up()

    def eof_received(self) -> bool:
        if self.state is State.LEAVING:
            return True  # the member can still read the rest of its replay
        self.connection_lost(None)  # at once, so that a quick reconnect finds the session free
        return False

    def connection_lost(self, exc: Exception | None) -> None:
        self._gateway.connections.pop(self, None)
        if self.state is not State.CLOSED:
            if self._session:
                log.info("disconnected", session=self._session.port.name)
            self._detach(cancel_orders=True)
            self._gateway.sequencer.flush()

    def pause_writing(self) -> None:
        self._is_paused = True

    def resume_writing(self) -> None:
        self._is_paused = False

    def data_received(self, data: bytes) -> None:
        gateway, started = self._gateway, monotonic()
        now = gateway.sequencer.catch_up()  # the day may have ended, and this session with it
        taken: list[bytes] = []
        # Here and below, `is_live` comes first only because an enum's member is slow to look up.
        if self.is_live or self.state is not State.CLOSED:
            try:
                self._take_frames(self._unfinished + data, started, taken)
            except MalformedError as error:
                self.log_out(VIOLATION, str(error))
        if taken and self._session is not None:
            gateway.traffic.keep(now, self._session, True, taken)
        is_answered = bool(gateway.due)
        gateway.sequencer.flush()
        if is_answered:
            gateway.traffic.time(monotonic() - started)

    def _take_frames(self, data: bytes, now: float, taken: list[bytes]) -> None:
        """Adds to `taken` those that were acted on, which a login and its password never are."""
        self._unfinished = data
        if self._outbox is None:
            if len(data) < START_SIZE:
                return
            if data[:START_SIZE] not in BY_START:
                raise MalformedError("The first bytes are neither BOE v2's nor v3's")
            dialect, sent = BY_START[data[:START_SIZE]], self._gateway.traffic.sent
            self._outbox = Outbox(self._transport, dialect, self._gateway.due, sent)
            if self._is_surplus:
                limit = self._gateway.max_connections
                self.log_out(ADMINISTRATIVE, f"Too many connections: the limit is {limit}")
                return
        inbound, used = self._outbox.dialect.inbound, 0
        for code, frame in inbound.split(data):
            used += len(frame)
            self._last_heard = now
            if self._session is None:
                self._log_in(code, frame)
            elif self.is_live or self.state is not State.LEAVING:
                self._receive(self._session, code, frame, now)
                taken.append(frame)
            if not self.is_live and self.state is State.CLOSED:
                return
        self._unfinished = data[used:]
        if self._unfinished:
            inbound.check_unfinished(self._unfinished)

    def _log_in(self, code: int, frame: bytes) -> None:
        dialect, echo = self.outbox.dialect, {}
        if code != dialect.inbound.by_name["Login Request"].code:
            raise MalformedError("The first message must be a Login Request")
        try:
            try:
                request = login.read_login(dialect, dialect.inbound.decode(code, frame, True)[1])
            except MalformedError as error:
                raise login.LoginError("M", str(error)) from None
            echo = request.echo
            session = login.authenticate(
                self._gateway.sessions, request, dialect, self._listener, self._gateway.guard
            )
            login.check_bitfields(session, request)
            self._positions = login.replay_positions(session, request)
        except login.LoginError as error:
            log.warning("login refused", port=self._listener, status=error.status, why=str(error))
            self._gateway.traffic.reject("Login Response", error.status)
            shown = None if dialect is V2 else error.session
            self._answer_login(error.status, str(error), shown, echo)
            self.outbox.close_after_flush()
            self.state = State.CLOSED
            return

        log.info("logged in", session=session.port.name, protocol=dialect.name)
        self._session = self.outbox.session = session
        self.state = State.REPLAYING
        self._is_deep = request.instruction == login.DEEP
        if not self._is_deep:
            session.connection, session.bitfields = self, request.bitfields
            self._gateway.note("session", *session.save())  # later restatements depend on it
        self._gateway.on_login(session, self.outbox)
        self.outbox.use_bitfields(request.bitfields)
        self._answer_login("A", "Accepted", session, echo)
        if self._is_caught_up(session):
            self._finish_replay(session)
        else:
            self._send_undelivered(session)
            asyncio.get_running_loop().call_later(REPLAY_PAUSE_SECONDS, self._replay, session)

    def _answer_login(self, status: str, text: str, session: Session | None, echo: Fields) -> None:
        fields = {"LoginResponseStatus": status, "LoginResponseText": text, **echo}
        if session is not None:
            highest = {unit: len(events) for unit, events in session.history.items()}
            fields |= _sequence_fields(session, highest)
        self.outbox.send("Login Response", fields)

    def _replay(self, session: Session) -> None:
        """Sends a burst and yields, so that heartbeats and other members go on meanwhile."""
        if self.state is State.CLOSED:
            return
        room = 0 if self._is_paused else REPLAY_BURST
        for unit, position in self._positions.items():
            for event in session.history[unit][position : position + room]:
                self._positions[unit] += 1
                self._send_event(event, unit, self._positions[unit])
                room -= 1
        if self._is_caught_up(session):
            self._finish_replay(session)
        else:
            asyncio.get_running_loop().call_later(REPLAY_PAUSE_SECONDS, self._replay, session)
        self._gateway.sequencer.flush()

    def _is_caught_up(self, session: Session) -> bool:
        return all(len(session.history[unit]) == seen for unit, seen in self._positions.items())

    def _finish_replay(self, session: Session) -> None:
        self.outbox.send("Replay Complete", {})
        self._send_undelivered(session)
        self.is_live, self._replay_ended = not self._is_deep, monotonic()
        if self.state is State.LEAVING:
            self.log_out(USER_REQUESTED, "Logout requested")
        else:
            self.state = State.ACTIVE

    def _send_undelivered(self, session: Session) -> None:
        if not self._is_deep:
            for event in session.undelivered:
                self._send_event(event, 0, 0)
            session.undelivered = []
            self._gateway.changed[session] = None

    def _send_event(self, event: Event, unit: int, sequence: int) -> None:
        self.outbox.put(report(event, self.outbox.dialect), unit, sequence)

    def _receive(self, session: Session, code: int, frame: bytes, now: float) -> None:
        refusal = None
        try:
            message, fields = session.forms.decode(code, frame)
        except InvalidBitError as error:
            message, fields, refusal = error.message, error.fields, RefusalError(str(error))
        if not message.sequenced:
            self._receive_session_message(message.name)
            return
        if self._is_deep:
            raise MalformedError("A deep replay login takes no application messages")
        self._take_sequence_number(session, fields["SequenceNumber"])
        if not self.is_live:
            refusal = RefusalError("Received during replay", codes.DURING_REPLAY)
        self._gateway.handle(session, message.name, fields, refusal, now)

    def _receive_session_message(self, name: str) -> None:
        if name == "Login Request":
            raise MalformedError("This connection is already logged in")
        if name == "Logout Request" and self.state is State.REPLAYING:
            self.state = State.LEAVING
        elif name == "Logout Request":
            self.log_out(USER_REQUESTED, "Logout requested")

    def _take_sequence_number(self, session: Session, sequence: int) -> None:
        last = session.last_received
        self._gateway.changed[session] = None
        if sequence > last:
            session.last_received = sequence
        elif sequence:
            raise MalformedError(f"SequenceNumber {sequence} is not above the last, {last}")
        elif session.dialect.zero_is_next:
            session.last_received = min(last + 1, MAX_SEQUENCE)

    def tick(self, now: float) -> None:
        """Keeps the rules that run on real time: heartbeats, time-outs and unread output."""
        if self.state is State.CLOSED:
            return
        # Two ticks, so that input gets its turn first if it was the exchange that stalled.
        self._silent_ticks = (
            self._silent_ticks + 1 if now - self._last_heard > TIMEOUT_SECONDS else 0
        )
        unread, before = self.count_unread(), self._unread
        self._unread = unread
        deep_idle = now - self._replay_ended if self._is_deep and self._replay_ended else 0
        if deep_idle and (self._silent_ticks > 1 or deep_idle > DEEP_REPLAY_IDLE_SECONDS):
            self.log_out(ADMINISTRATIVE, "The deep replay is over")
        elif self._silent_ticks > 1:
            what = "A message stayed unfinished" if self._unfinished else "No heartbeat or message"
            self.log_out(VIOLATION, f"{what} for {TIMEOUT_SECONDS:g} seconds")
        elif MAX_UNREAD_BYTES < before <= unread:
            self.log_out(ADMINISTRATIVE, "Too much output is unread: log in again to replay it")
        elif self._session and now - self.outbox.last_write >= HEARTBEAT_SECONDS:
            self.outbox.send("Server Heartbeat", {})

    def count_unread(self) -> int:
        transport = self._outbox.transport if self._outbox else self._transport
        return transport.get_write_buffer_size()

    def hang_up(self) -> None:
        self._transport.abort()

    def log_out(self, reason: str, text: str) -> None:
        if self.state is State.CLOSED:
            return
        session = self._session
        write = log.warning if reason == VIOLATION else log.info
        write("logged out", session=session and session.port.name, why=text)
        if self._outbox is None:
            self._transport.close()
        else:
            fields: Fields = {"LogoutReason": reason, "LogoutReasonText": text}
            if session is not None:
                sent = {
                    unit: len(events) if self.is_live else self._positions[unit]
                    for unit, events in session.history.items()
                }
                fields |= _sequence_fields(session, {unit: n for unit, n in sent.items() if n})
            self._outbox.send("Logout Response", fields)
            self._outbox.close_after_flush()
        self._detach(cancel_orders=reason != END_OF_DAY)

    def abandon(self, text: str) -> None:
        """Logs out without a word of what is waiting to be sent, not even its numbers."""
        if self.state is not State.CLOSED and self._outbox is not None:
            self._outbox.discard()
            self._outbox.send(
                "Logout Response", {"LogoutReason": ADMINISTRATIVE, "LogoutReasonText": text}
            )
            self._outbox.close_after_flush()
            self._outbox.flush()
        self._detach(cancel_orders=False)

    def _detach(self, cancel_orders: bool) -> None:
        self.state, self.is_live = State.CLOSED, False
        session = self._session
        if session is not None and session.connection is self:
            session.connection = self._gateway.changed[session] = None
            if cancel_orders:
                self._gateway.sequencer.submit(Disconnect(session.port))


def _sequence_fields(session: Session, sequences: dict[int, int]) -> Fields:
    return {
        "LastReceivedSequenceNumber": session.last_received,
        "ClientSequence": session.last_received,
        "Units": [{"UnitNumber": unit, "UnitSequence": n} for unit, n in sequences.items()],
    }
