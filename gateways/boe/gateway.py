"""The BOE gateway: requests become commands, and events go to the sessions that own them."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Final

from exchange.model import events
from exchange.sequencer import Sequencer
from gateways.boe import codes
from gateways.boe.dialects import V2
from gateways.boe.reports.orders import report
from gateways.boe.reports.receipts import RECEIPTS, acknowledge_quotes
from gateways.boe.requests import dispatch as requests
from gateways.boe.requests.validation import RefusalError
from gateways.boe.session.connection import ADMINISTRATIVE, END_OF_DAY, TICK_SECONDS, Connection
from gateways.boe.session.outbox import Outbox
from gateways.boe.session.state import Session, Settings
from gateways.boe.session.traffic import Traffic
from protocol.fields import Fields
from protocol.passwords import LoginGuard

LISTENERS = ("order", "bulk", "purge")
_DRAIN_STEP_SECONDS = 0.01
_PUBLIC: Final = events.kinds_of(events.BookEvent)
_ACKNOWLEDGED: Final = {events.Accepted, events.Modified}
_ALWAYS: Final = {events.Accepted, events.Modified, events.Filled}


class Gateway:
    def __init__(
        self,
        sequencer: Sequencer,
        settings: list[Settings],
        guard: LoginGuard,
        max_connections: int,
    ) -> None:
        units = sequencer.engine.listing.units
        self.sequencer = sequencer
        self.sessions = [
            Session(each, [each.unit] if each.unit else units, sequencer.clock.now)
            for each in settings
        ]
        self.connections: dict[Connection, None] = {}
        self.due: list[Outbox] = []
        self.traffic = Traffic()
        self.guard = guard
        self.max_connections = max_connections
        self.note: Callable[..., None] = lambda *entry: None
        """Tells the journal, if there is one."""
        self.on_login: Callable[[Session, Outbox], None] = lambda session, outbox: None
        self.changed: dict[Session, None] = {}
        self.sequenced = 0  # messages, since the journal last asked
        self._by_port = {session.port: session for session in self.sessions}
        self._ticker: asyncio.TimerHandle | None = None

    def start(self) -> None:
        self._ticker = asyncio.get_running_loop().call_later(TICK_SECONDS, self._tick)

    def stop(self) -> None:
        if self._ticker:
            self._ticker.cancel()
        for connection in list(self.connections):
            connection.log_out(ADMINISTRATIVE, "The exchange is shutting down")

    def abandon(self, text: str) -> None:
        for connection in list(self.connections):
            connection.abandon(text)

    def note_sessions(self) -> None:
        for session in self.changed:
            self.note("session", *session.save())
        self.changed.clear()

    async def drain(self, seconds: float) -> None:
        """Gives members a moment to read their Logout, and then hangs up."""
        for _ in range(round(seconds / _DRAIN_STEP_SECONDS)):
            await asyncio.sleep(_DRAIN_STEP_SECONDS)
            if not any(connection.count_unread() for connection in self.connections):
                break
        for connection in list(self.connections):
            connection.hang_up()

    def _tick(self) -> None:
        self.start()
        self.sequencer.catch_up()
        for connection in list(self.connections):
            connection.tick(monotonic())
        self.sequencer.flush()

    def handle(
        self, session: Session, name: str, fields: Fields, refusal: RefusalError | None, now: float
    ) -> None:
        """Acts on an application message, or refuses it."""
        received = self.traffic.received
        received[name] = received.get(name, 0) + 1
        request, engine = requests.classify(name, fields), self.sequencer.engine
        is_within_rate = session.rate.allow(now)
        try:
            if refusal:
                raise refusal
            own_unit = session.settings.unit if request is requests.PURGE else 0
            if fields["MatchingUnit"] not in (0, own_unit) or fields.get("Reserved"):
                raise RefusalError("MatchingUnit and Reserved must be 0 in the header")
            if session.settings.listener not in request.listeners:
                text = f"{name} is not accepted on {session.settings.listener} ports"
                raise RefusalError(text, codes.ADMIN)
            most = session.settings.max_open_orders
            if request.opens_orders and engine.count_orders(session.port) >= most:
                raise RefusalError(
                    f"Over this port's limit of {most} open orders", codes.TOO_MANY_ORDERS
                )
            if is_within_rate or not request.is_throttled:
                command = request.read(engine, session, fields)
            elif request is requests.MODIFY:
                command = requests.CANCEL.read(engine, session, fields)
            else:
                text = f"Over this port's limit of {session.settings.rate_limit} messages a second"
                raise RefusalError(text, codes.RATE_EXCEEDED)
        except RefusalError as error:
            self._refuse(request, session, fields, error)
        else:
            self.sequencer.follow(command)

    def _refuse(
        self, request: requests.Request, session: Session, fields: Fields, error: RefusalError
    ) -> None:
        now = self.sequencer.catch_up()
        if session.connection is None:
            return
        name, answer = requests.refusal_report(request, session, fields, error, now)
        self.traffic.reject(name, answer[request.reason_field])
        answer["NoOfSecurities"] = self.sequencer.engine.count_strategies(session.port.firm)
        session.connection.outbox.send(name, answer)
        if fields.get("CancelOrigOnReject") == "Y" and error.code != codes.DURING_REPLAY:
            with suppress(RefusalError):
                self.sequencer.submit(requests.CANCEL.read(self.sequencer.engine, session, fields))

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            if type(event) in _PUBLIC:
                continue
            if isinstance(event, events.TicketEvent):
                ticket = event.ticket
                if (ticket.quote_id or ticket.terms.cross_id) and type(event) in _ACKNOWLEDGED:
                    continue  # a quote update and a cross each have one for all their parts
                session = self._by_port.get(ticket.port)
                if session is not None and (type(event) in _ALWAYS or _is_wanted(session, event)):
                    self._deliver(session, event, ticket.series.unit)
            elif isinstance(event, events.PortEvent) and event.port in self._by_port:
                if isinstance(event, events.StrategyAccepted):
                    self._deliver(self._by_port[event.port], event, event.strategy.unit)
                else:
                    self._answer(event)
            elif isinstance(event, events.DayEnded):
                self._end_day()

    def _deliver(self, session: Session, event: events.Event, unit: int) -> None:
        told, connection = report(event, session.dialect), session.connection
        if told[0].name in session.dialect.sequenced:
            history = session.history[unit]
            history.append(event)
            self.sequenced += 1
            if connection is not None and connection.is_live:
                connection.outbox.put(told, unit, len(history))
        elif connection is not None:
            connection.outbox.put(told, 0, 0)
            if isinstance(event, events.Refusal):
                self.traffic.reject(told[0].name, codes.REASON_CODES[event.rule.reason])
            if isinstance(event, events.Carried):  # a replay has no connection to send it to
                self.changed[session] = None
        elif isinstance(event, events.Carried):
            session.undelivered.append(event)

    def _answer(self, event: events.PortEvent) -> None:
        if isinstance(event, events.QuotesAcknowledged):
            own = self._by_port[event.port]
            if own.connection is not None:
                own.connection.outbox.put(acknowledge_quotes(event, own.dialect), 0, 0)
            return
        for port, name, fields in RECEIPTS[type(event)](event, self._by_port[event.port].dialect):
            session = self._by_port.get(port)
            if session and session.connection and session.dialect.has_message(name):
                session.connection.outbox.send(name, fields)
                if "OrderRejectReason" in fields:
                    self.traffic.reject(name, fields["OrderRejectReason"])

    def _end_day(self) -> None:
        for connection in list(self.connections):
            connection.log_out(END_OF_DAY, "End of day: sequence numbers start again at 1")
        for session in self.sessions:
            session.start_new_day()

    def flush(self) -> None:
        for outbox in self.due:
            frames = outbox.flush()
            if outbox.session is not None:
                self.traffic.keep(self.sequencer.now, outbox.session, False, frames)
        self.due.clear()


def _is_wanted(session: Session, event: events.TicketEvent) -> bool:
    if isinstance(event, events.Cancelled):
        return not event.is_quiet
    if isinstance(event, events.Busted):
        return session.settings.send_trade_breaks or session.dialect is not V2
    if isinstance(event, (events.DoneForDay, events.Carried)):
        return session.wants_restatements()
    return not isinstance(event, events.Noted)
