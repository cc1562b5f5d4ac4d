"""One TCP connection: the session state machine of both dialects (sections 2 and 3)."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import Enum, auto
from time import monotonic
from typing import cast

import structlog

from exchange.model.commands import Disconnect
from exchange.model.members import Sweep
from exchange.past import Past, PastError
from exchange.sequencer import Sequencer, Subscriber
from gateways.boe import dialects
from gateways.boe.objections import KEEPS_QUOTES, Objections
from gateways.boe.session import login
from gateways.boe.session.outbox import Outbox
from gateways.boe.session.replay import replay
from gateways.boe.session.sequenced import Sequenced
from gateways.boe.session.state import Session, Settings
from gateways.boe.session.traffic import Traffic
from gateways.boe.session.turns import QUIET_PASSES, Reader, Turns
from protocol.boe import START_SIZE
from protocol.generated.records import Unit
from protocol.generated.requests import LoginRequest, LogoutRequest
from protocol.passwords import LoginGuard
from protocol.places import Places
from protocol.wire import MalformedError, Request

log = structlog.get_logger()

HEARTBEAT_SECONDS = 1.0
TIMEOUT_SECONDS = 5.0
DEEP_REPLAY_IDLE_SECONDS = 30.0
TICK_SECONDS = 0.05
REPLAY_BURST = 200
REPLAY_PAUSE_SECONDS = 0.002
MAX_UNREAD_BYTES = 16 * 2**20
MAX_SEQUENCE = 2**32 - 1
USER_REQUESTED, END_OF_DAY, ADMINISTRATIVE, VIOLATION = "U", "E", "A", "!"


class State(Enum):
    LOGGING_IN = auto()
    REPLAYING = auto()
    LEAVING = auto()  # asked to log out, with a replay still to finish
    ACTIVE = auto()
    CLOSED = auto()


class Listener(Subscriber, ABC):
    """What the connections of all the BOE ports share."""

    def __init__(
        self,
        sequencer: Sequencer,
        past: Past,
        settings: list[Settings],
        guard: LoginGuard,
        places: Places,
    ) -> None:
        units = sequencer.engine.listing.units
        self.sequencer = sequencer
        self.traffic = Traffic()
        self.objections = Objections()
        self.dialects = {
            e.inbound.start: e for e in dialects.of(sequencer.engine.listing.edition).values()
        }
        self.sessions: list[Session] = []
        for each in settings:
            own = [each.unit] if each.unit else units
            sequenced = Sequenced(each.port, each.dialect, own, past, self.traffic.sent)
            self.sessions.append(Session(each, sequenced, sequencer.clock.now))
        self.connections: dict[Connection, None] = {}
        self.due: list[Outbox] = []
        self.guard = guard
        self.places = places
        self.turns = Turns(sequencer)
        self.on_login: Callable[[Session, Outbox], None] = lambda session, outbox: None
        self.changed: dict[Session, None] = {}

        self.silence = TIMEOUT_SECONDS  # after which a session is logged out, unless it is 0

    @abstractmethod
    def handle(self, session: Session, request: Request, is_early: bool, now: float) -> None:
        """Acts on an application message, or refuses it. An early one came during the replay."""


class Connection(Reader):
    def __init__(self, gateway: Listener, port_name: str) -> None:
        super().__init__(gateway.turns)
        self.state = State.LOGGING_IN
        self._gateway = gateway
        self._port_name = port_name  # order, bulk or purge
        self._outbox: Outbox | None = None  # made once the first bytes show the dialect
        self._session: Session | None = None
        self._unfinished = b""
        self._last_heard = monotonic()
        self._silent_ticks = 0
        self._unread = 0
        self._is_paused = False
        self._positions: dict[int, int] = {}
        self._is_deep = False
        self._looks: list[int] = []  # at the connection that holds the session that it asks for
        self._replay_ended = 0.0

    @property
    def outbox(self) -> Outbox:
        assert self._outbox is not None
        return self._outbox

    @property
    def is_logged_in(self) -> bool:
        return self._session is not None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        self._gateway.connections[self] = None
        self._gateway.places.wait(self, self.hang_up)

    def lingers(self) -> bool:
        return self.state is State.LEAVING  # the member can still read the rest of its replay

    def end(self) -> None:
        if self.state is not State.CLOSED:
            if self._session:
                log.info("disconnected", session=self._session.port.name)
            self._detach(cancel_orders=True)
            self._gateway.sequencer.flush()
        self._gateway.connections.pop(self, None)
        self._gateway.places.leave(self)

    def pause_writing(self) -> None:
        self._is_paused = True

    def resume_writing(self) -> None:
        self._is_paused = False

    def take(self, data: bytes) -> None:
        gateway = self._gateway
        now = gateway.sequencer.catch_up()  # the day may have ended, and this session with it
        if self.state is not State.CLOSED:
            self._read(self._unfinished + data, now)
        if self.state is State.CLOSED:
            self.drop_input()
        is_answered = bool(gateway.due)
        gateway.sequencer.flush()
        if is_answered:
            gateway.traffic.time(monotonic() - self.arrived)

    def _read(self, data: bytes, now: int) -> None:
        self._unfinished, turns = data, self._gateway.turns
        first = last = at = 0  # the frames to show on the console, which a password never is
        try:
            if self._outbox is None and not self._learn_dialect(data):
                return
            dialect = self.outbox.dialect
            inbound, end = dialect.inbound, len(data)
            while end - at >= inbound.header_size:
                size, code = inbound.peek(data, at)
                if at + size > end:
                    break
                frame, self._last_heard = data[at : at + size], turns.started
                must_wait = at > 0 and turns.is_over()
                if self._session is None:
                    must_wait = not self._log_in(code, frame)
                    first = last = size
                elif not must_wait and self.state is not State.LEAVING:
                    self._receive(self._session, dialect.read(code, frame), self.arrived)
                    last = at + size
                if must_wait:
                    self._unfinished = b""
                    self.put_back(data[at:])
                    return
                at += size
                if self.state is State.CLOSED:
                    return
            self._unfinished = data[at:]
            if self._unfinished:
                inbound.check_unfinished(self._unfinished)
        except MalformedError as error:
            self.log_out(VIOLATION, str(error))
        except PastError as damage:  # under another name, or mypyc gives it the first one's type
            self._give_up_replay(damage)
        finally:
            if first < last and self._session is not None:
                self._gateway.traffic.keep(now, self._session.port, True, data[first:last])

    def _learn_dialect(self, data: bytes) -> bool:
        """Returns whether the connection can go on to read its messages."""
        if len(data) < START_SIZE:
            return False
        gateway = self._gateway
        dialect = gateway.dialects.get(data[:START_SIZE])
        if dialect is None:
            raise MalformedError("The first bytes are neither BOE v2's nor v3's")
        self._outbox = Outbox(self.transport, dialect, gateway.due, gateway.traffic.sent)
        return True

    def _log_in(self, code: int, frame: bytes) -> bool:
        """Returns False if it must wait for the last input of the session's old connection."""
        dialect, request, places = (
            self.outbox.dialect,
            login.Login("", "", ""),
            self._gateway.places,
        )
        if places.is_full:
            self.log_out(ADMINISTRATIVE, f"Too many connections: the limit is {places.limit}")
            return True
        if code != dialect.inbound.by_name["Login Request"].code:
            raise MalformedError("The first message must be a Login Request")
        try:
            try:
                request = login.read_login(dialect, cast(LoginRequest, dialect.read(code, frame)))
            except MalformedError as fault:
                raise login.LoginError("M", str(fault)) from None
            session = login.authenticate(
                self._gateway.sessions, request, dialect, self._port_name, self._gateway.guard
            )
            login.check_bitfields(session, request)
            self._positions = login.replay_positions(session, request)
        except login.LoginError as error:
            if error.held is not None and self._awaits(error.held):
                return False
            log.warning("login refused", port=self._port_name, status=error.status, why=str(error))
            self._gateway.traffic.reject("Login Response", error.status)
            shown = None if dialect.is_v2 else error.session
            self._answer_login(error.status, str(error), shown, request)
            self.outbox.close_after_flush()
            self.state = State.CLOSED
            return True

        places.take(self)
        log.info("logged in", session=session.port.name, protocol=dialect.name)
        self._session, self.outbox.port = session, session.port
        keeps_quotes = session.port.is_bulk and session.port.cancel_on_disconnect is Sweep.NONE
        if keeps_quotes and KEEPS_QUOTES not in session.settings.waived:
            self._gateway.objections.add(session.port, KEEPS_QUOTES, False)
        self.state = State.REPLAYING
        self._is_deep = request.instruction == login.DEEP
        if not self._is_deep:
            session.outbox, self._gateway.changed[session] = self.outbox, None
            session.use_bitfields(request.bitfields)
        self._gateway.on_login(session, self.outbox)
        self.outbox.use_bitfields(request.bitfields)
        self._answer_login("A", "Accepted", session, request)
        if self._is_caught_up(session):
            self._finish_replay(session)
        else:
            self._send_undelivered(session)
            asyncio.get_running_loop().call_later(REPLAY_PAUSE_SECONDS, self._replay, session)
        return True

    def _answer_login(
        self, status: str, text: str, session: Session | None, request: login.Login
    ) -> None:
        sent = {} if session is None else session.sequenced.last_numbers()
        self.outbox.writer().login_response(
            login_response_status=status,
            login_response_text=text[: self.outbox.dialect.text_size],
            last_received_sequence_number=0 if session is None else session.last_received,
            units=tuple([Unit(unit, last) for unit, last in sent.items()]),
            no_unspecified_unit_replay=request.skips_unlisted,
            param_groups=request.groups,
        )

    def _replay(self, session: Session) -> None:
        """Sends a burst and yields, so that heartbeats and other members go on meanwhile."""
        if self.state is State.CLOSED:
            return
        try:
            self._send_burst(session)
        except PastError as error:
            self._give_up_replay(error)
        self._gateway.sequencer.flush()

    def _give_up_replay(self, error: PastError) -> None:
        log.error("the journal cannot be read for a replay", why=str(error))
        self.log_out(ADMINISTRATIVE, "The journal is damaged: log in without that replay")

    def _send_burst(self, session: Session) -> None:
        room = 0 if self._is_paused else REPLAY_BURST
        for unit, seen in self._positions.items():
            stream = session.sequenced.stream(unit)
            if room and seen < stream.last:
                writer = self.outbox.writer()
                self._positions[unit], room = replay(stream, seen, room, writer, session.dialect)
        if self._is_caught_up(session):
            self._finish_replay(session)
        else:
            asyncio.get_running_loop().call_later(REPLAY_PAUSE_SECONDS, self._replay, session)

    def _is_caught_up(self, session: Session) -> bool:
        return self._positions == session.sequenced.last_numbers()

    def _finish_replay(self, session: Session) -> None:
        self.outbox.writer().replay_complete()
        self._send_undelivered(session)
        self.outbox.follow(None if self._is_deep else session.sequenced)
        self._replay_ended = monotonic()
        if self.state is State.LEAVING:
            self.log_out(USER_REQUESTED, "Logout requested")
        else:
            self.state = State.ACTIVE

    def _send_undelivered(self, session: Session) -> None:
        waiting, seen = session.sequenced.stream(0), session.delivered
        if seen < waiting.last and not self._is_deep:
            session.delivered, self._gateway.changed[session] = waiting.last, None
            replay(waiting, seen, waiting.last, self.outbox.writer(), session.dialect)

    def _receive(self, session: Session, request: Request, now: float) -> None:
        if not request.is_sequenced:
            self._receive_session_message(request)
            return
        if self._is_deep:
            raise MalformedError("A deep replay login takes no application messages")
        self._take_sequence_number(session, request.sequence_number)
        self._gateway.handle(session, request, self.state is State.REPLAYING, now)

    def _receive_session_message(self, request: Request) -> None:
        if isinstance(request, LoginRequest):
            raise MalformedError("This connection is already logged in")
        if isinstance(request, LogoutRequest) and self.state is State.REPLAYING:
            self.state = State.LEAVING
        elif isinstance(request, LogoutRequest):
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
        limit = TIMEOUT_SECONDS if self._session is None else self._gateway.silence
        self._silent_ticks = self._silent_ticks + 1 if 0 < limit < now - self._last_heard else 0
        unread, before = self.count_unread(), self._unread
        self._unread = unread
        deep_idle = now - self._replay_ended if self._is_deep and self._replay_ended else 0
        if deep_idle and (self._silent_ticks > 1 or deep_idle > DEEP_REPLAY_IDLE_SECONDS):
            self.log_out(ADMINISTRATIVE, "The deep replay is over")
        elif self._silent_ticks > 1:
            what = "A message stayed unfinished" if self._unfinished else "No heartbeat or message"
            self.log_out(VIOLATION, f"{what} for {limit:g} seconds")
        elif MAX_UNREAD_BYTES < before <= unread:
            self.log_out(ADMINISTRATIVE, "Too much output is unread: log in again to replay it")
        elif self._session and now - self.outbox.last_write >= HEARTBEAT_SECONDS:
            self.outbox.writer().server_heartbeat()

    def count_unread(self) -> int:
        transport = self._outbox.transport if self._outbox else self.transport
        return transport.get_write_buffer_size()

    def log_out(self, reason: str, text: str) -> None:
        if self.state is State.CLOSED:
            return
        session = self._session
        write = log.warning if reason == VIOLATION else log.info
        write("logged out", session=session and session.port.name, why=text)
        if self._outbox is None:
            self.transport.close()
        else:
            self._outbox.writer().logout_response(
                logout_reason=reason,
                logout_reason_text=text[: self._outbox.dialect.text_size],
                last_received_sequence_number=0 if session is None else session.last_received,
                units=() if session is None else self._sent(session),
            )
            self._outbox.close_after_flush()
        self._detach(cancel_orders=reason != END_OF_DAY)

    def _sent(self, session: Session) -> tuple[Unit, ...]:
        """The last sequence number that each unit has sent, if any."""
        sent = self._positions
        if self.outbox.is_caught_up:
            sent = session.sequenced.last_numbers()
        return tuple([Unit(unit, number) for unit, number in sent.items() if number])

    def abandon(self, text: str) -> None:
        """Logs out without a word of what is waiting to be sent, not even its numbers."""
        if self.state is not State.CLOSED and self._outbox is not None:
            self._outbox.discard()
            self._outbox.writer().logout_response(
                logout_reason=ADMINISTRATIVE, logout_reason_text=text
            )
            self._outbox.close_after_flush()
            self._outbox.flush()
        self._detach(cancel_orders=False)

    def _awaits(self, session: Session) -> bool:
        """The connection that holds a session may end with the input that is still coming in."""
        for holder in self._gateway.connections:
            if holder.serves(session):
                self._looks = [*self._looks[-QUIET_PASSES:], holder.taken]
                return self._looks != [holder.received] * (QUIET_PASSES + 1)
        return False

    def serves(self, session: Session) -> bool:
        """A deep replay does not count."""
        return self._outbox is not None and session.outbox is self._outbox

    def _detach(self, cancel_orders: bool) -> None:
        self.state, session = State.CLOSED, self._session
        self._gateway.places.give_up(self, self.hang_up)
        if session is not None and self.serves(session):
            self.outbox.follow(None)
            session.outbox = self._gateway.changed[session] = None
            if cancel_orders:
                self._gateway.sequencer.submit(Disconnect(session.port))
