"""Takes a fault to the lines or the sessions that it names."""

from collections.abc import Callable, Mapping
from functools import partial
from random import Random

from feeds.channel import Line
from gateways.boe.session.connection import Connection
from gateways.boe.session.outbox import Outbox
from gateways.boe.session.state import Session
from gateways.control import faults as kinds
from gateways.control.bodies import ApiError
from gateways.fix.connection import FixConnection
from gateways.fix.session import Session as FixSession
from strikebook.core import Core
from strikebook.faults.packets import Armed, FaultyLine
from strikebook.faults.writes import SlowTransport
from strikebook.venue.lines import Key


class Injector:
    _core: Core

    def __init__(self, lines: Mapping[Key, list[Line]], seed: int) -> None:
        """Puts itself between each of `lines` and its socket."""
        self._seed = seed
        self._injected = 0
        self._splits: dict[Session | FixSession, Callable[[], int]] = {}
        self._lines: list[tuple[Key, str, FaultyLine]] = []
        for key, copies in lines.items():
            for name, line in zip("ab", copies, strict=False):
                self._lines.append((key, name, live := FaultyLine(key[0], line.live)))
                line.live = live.send
                if line.gap:
                    self._lines.append((key, "gap", gap := FaultyLine(key[0], line.gap)))
                    line.gap = gap.send

    def attach(self, core: Core) -> None:
        self._core, self._injected = core, 0
        core.gateway.on_login = self._on_login
        core.fix.on_logon = self._on_logon

    def inject(self, fault: kinds.Fault) -> None:
        if isinstance(fault, kinds.PacketFault):
            self._arm(fault)
        elif isinstance(fault, kinds.SessionFault):
            self._harm_sessions(fault)
        else:
            self.clear()

    def clear(self) -> None:
        for *_, line in self._lines:
            line.clear()
        for session in self._splits:
            if (transport := self._slowed(session)) is not None:
                transport.piece_size = None
        self._splits = {}

    def _random(self) -> Random:
        """Apart from the engine's, so that a fault changes no fill."""
        self._injected += 1
        return Random(f"{self._seed} {self._injected}")

    def _arm(self, fault: kinds.PacketFault) -> None:
        armed: dict[str, Armed] = {}
        for (feed, unit), name, line in self._lines:
            is_named = name == fault.line if fault.line else name != "gap"
            if feed == fault.feed and fault.unit in (None, unit) and is_named:
                if name not in armed:
                    armed[name] = Armed(fault, fault.count, self._random())
                line.armed.append(armed[name])
        if not armed:
            text = f"feed {fault.feed!r} has no such unit or line, or is unknown: see /v1/info"
            raise ApiError(text, 404)

    def _harm_sessions(self, fault: kinds.SessionFault) -> None:
        def is_named(username: str, sub_id: str, port: str) -> bool:
            is_user = username == fault.username and fault.sub_id in (None, sub_id)
            return is_user and fault.port in (None, port)

        gateway, fix = self._core.gateway, self._core.fix
        boe = [
            each
            for each in gateway.sessions
            if is_named(each.settings.username, each.settings.sub_id, each.settings.listener)
        ]
        others = [
            each
            for each in fix.sessions.values()
            if is_named(each.login.username, each.login.sub_id, each.login.port.listener)
            and (each.sender or fault.port == "drop" or isinstance(fault, kinds.Disconnect))
        ]
        sessions: list[Session | FixSession] = [*boe, *others]
        if not sessions:
            raise ApiError(f"username {fault.username!r} has no session that this fault fits", 404)
        live: list[Connection | FixConnection] = [
            each for session in boe for each in gateway.connections if each.serves(session)
        ]
        if isinstance(fault, kinds.SplitWrites):
            for session in sessions:
                self._splits[session] = partial(self._random().randint, 1, fault.bytes)
                if (transport := self._slowed(session)) is not None:
                    transport.piece_size = self._splits[session]
        elif isinstance(fault, kinds.Stall):
            stalled = [_slowed(each.outbox) for each in live if isinstance(each, Connection)]
            stalled += filter(None, map(self._slowed, others))
            if not stalled:
                raise ApiError(f"username {fault.username!r} is not logged in", 409)
            for each in stalled:
                each.stall(fault.ms / 1000)
        else:
            for connection in live + [fix.live[e] for e in others if e in fix.live]:
                connection.hang_up()
                connection.connection_lost(None)  # now, so that cancel on disconnect is done too

    def _slowed(self, session: Session | FixSession) -> SlowTransport | None:
        if isinstance(session, Session):
            return _slowed(session.outbox) if session.outbox else None
        if (connection := self._core.fix.live.get(session)) is None:
            return None
        if not isinstance(connection.writer, SlowTransport):
            connection.writer = SlowTransport(connection.transport)
        return connection.writer

    def _on_login(self, session: Session, outbox: Outbox) -> None:
        if session in self._splits:
            _slowed(outbox).piece_size = self._splits[session]

    def _on_logon(self, session: FixSession) -> None:
        if session in self._splits and (transport := self._slowed(session)):
            transport.piece_size = self._splits[session]


def _slowed(outbox: Outbox) -> SlowTransport:
    if not isinstance(outbox.transport, SlowTransport):
        outbox.transport = SlowTransport(outbox.transport)
    return outbox.transport
