"""One TCP connection: feeds the session layer, and writes what it has to say."""

import asyncio
from time import monotonic, time_ns
from typing import Protocol

import structlog

from exchange.sequencer import Sequencer
from gateways.boe.session.turns import QUIET_PASSES, Reader, Turns
from gateways.fix.machine import Application, Machine
from gateways.fix.session import Session
from protocol import fix
from protocol.fix.reading import Message
from protocol.places import Places

log = structlog.get_logger()
LINGER_SECONDS = 5.0
MAX_UNREAD_BYTES = 16 * 2**20
PAUSE_SECONDS = 0.002
MESSAGES_A_TURN = 100


class Host(Protocol):
    """What the connections of all the FIX ports share."""

    sequencer: Sequencer
    turns: Turns
    is_strict: bool
    is_patient: bool  # a silent session stays
    connections: dict["FixConnection", None]
    due: dict["FixConnection", None]  # to be flushed once the journal is written

    def door(self, connection: "FixConnection") -> Application: ...

    def holder(self, listener: str, logon: Message) -> "FixConnection | None": ...

    def detach(self, connection: "FixConnection", session: Session, cancels: bool) -> None: ...

    def show(self, session: Session, is_inbound: bool, frame: bytes) -> None: ...


class FixConnection(Reader):
    def __init__(self, host: Host, listener: str, places: Places) -> None:
        super().__init__(host.turns)
        self.listener = listener
        self.places = places
        self.writer: asyncio.Transport | None = None  # stands in for the transport, in a fault
        self.machine = Machine(host.door(self), host.is_strict, monotonic())
        self._host = host
        self._unfinished = b""
        self._looks: list[int] = []  # at the connection that holds the session that it asks for
        self._is_paused = False
        self._is_pacing = False
        self._is_detached = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        self._host.connections[self] = None
        self.places.wait(self, self.hang_up)

    def lingers(self) -> bool:
        return False

    def end(self) -> None:
        if not self._is_detached:
            self.machine.close("The connection has ended")
            self._detach(True)
            self._host.sequencer.flush()
        self._host.connections.pop(self, None)
        self.places.leave(self)

    def pause_writing(self) -> None:
        self._is_paused = True

    def resume_writing(self) -> None:
        self._is_paused = False

    def take(self, data: bytes) -> None:
        self._host.sequencer.catch_up()  # the day may have ended, and this session with it
        self._set_time()
        if not self.machine.is_closed:
            self._read(self._unfinished + data)
        if self.machine.is_closed:
            self.drop_input()
        self._settle(True)
        self._host.sequencer.flush()

    def _read(self, data: bytes) -> None:
        machine, at, count = self.machine, 0, 0
        arrived = machine.now - round((machine.seconds - self.arrived) * 1e9)
        while not machine.is_closed:
            if machine.has_input:
                machine.take_early()
                continue
            pairs, size = fix.take(data, at)
            if not size:
                break
            message = None if pairs is None else Message(pairs, arrived)
            is_late = count >= MESSAGES_A_TURN or (count > 0 and self._host.turns.is_over())
            if is_late or (message is not None and self._awaits_holder(message)):
                self._unfinished = b""
                self.put_back(data[at:])
                return
            if message is not None and machine.session is not None and 554 not in message:
                self._host.show(machine.session, True, data[at : at + size])
            machine.receive(message)
            at, count = at + size, count + 1
        self._unfinished = data[at:]

    def _awaits_holder(self, logon: Message) -> bool:
        """The connection that holds a session may end with the input that is still coming in."""
        holder = self._host.holder(self.listener, logon) if self.machine.session is None else None
        if holder is None:
            return False
        self._looks = [*self._looks[-QUIET_PASSES:], holder.taken]
        return self._looks != [holder.received] * (QUIET_PASSES + 1)

    def _set_time(self) -> None:
        self.machine.seconds, self.machine.now = monotonic(), time_ns()

    def _settle(self, cancels: bool) -> None:
        """Acts on what the session layer has just done."""
        machine = self.machine
        if machine.output:
            self._host.due[self] = None
        if machine.is_closed and not self._is_detached:
            session, self._host.due[self] = machine.session, None
            if session is None:
                log.warning("logon refused", port=self.listener, why=machine.why_closed)
            else:
                log.info("logged out", session=session.login.port.name, why=machine.why_closed)
            self._detach(cancels)
            asyncio.get_running_loop().call_later(LINGER_SECONDS, self.hang_up)
        elif machine.has_backlog and not self._is_pacing:
            self._is_pacing = True
            asyncio.get_running_loop().call_later(PAUSE_SECONDS, self._pace)

    def _pace(self) -> None:
        self._is_pacing = False
        if not self.machine.is_closed:
            self._set_time()
            if not self._is_paused:
                self.machine.send_burst()
            self._settle(True)
            self._host.sequencer.flush()

    def send_reports(self) -> None:
        self._set_time()
        self.machine.send_reports()
        self._host.due[self] = None

    def count_unread(self) -> int:
        return (self.writer or self.transport).get_write_buffer_size()

    def flush(self) -> None:
        machine, transport = self.machine, self.writer or self.transport
        frames = machine.output[:]
        machine.output.clear()
        if machine.session is not None:
            for frame in frames[-MESSAGES_A_TURN:]:
                self._host.show(machine.session, False, frame)
        if not transport.is_closing():
            transport.write(b"".join(frames))
            if self._is_detached:
                transport.write_eof()  # a close with input unread could lose the Logout

    def tick(self) -> None:
        self._set_time()
        if self.count_unread() > MAX_UNREAD_BYTES:
            self.machine.log_out("Too much output is unread: log on again, and ask for a resend")
        self.machine.tick(self._host.is_patient)
        self._settle(True)

    def log_out(self, text: str, cancels: bool) -> None:
        self._set_time()
        self.machine.log_out(text)
        self._settle(cancels)

    def abandon(self) -> None:
        """Sends nothing more, and cancels nothing."""
        self.machine.close("The exchange has stopped")
        self._is_detached = True
        self.hang_up()

    def _detach(self, cancels: bool) -> None:
        self._is_detached = True
        self.places.give_up(self, self.hang_up)
        if self.machine.session is not None:
            self._host.detach(self, self.machine.session, cancels)
