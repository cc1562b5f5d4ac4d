"""The FIX ports: who may log on, and which session each event is reported to."""

import asyncio
from collections.abc import Callable
from time import monotonic, time_ns

import structlog

from exchange.activity import Recorder
from exchange.model import events
from exchange.model.commands import Disconnect, Receipt
from exchange.model.members import Firm
from exchange.model.rules import Reason
from exchange.past import Past, refusal_of
from exchange.sequencer import Subscriber
from gateways.boe import codes, dialects, objections
from gateways.boe.gateway import Gateway
from gateways.boe.reports.receipts import counts_of
from gateways.boe.session.state import Sender, Settings
from gateways.boe.session.traffic import KEPT_BYTES
from gateways.fix import answers
from gateways.fix.connection import FixConnection
from gateways.fix.entry import OrderEntry
from gateways.fix.machine import Application, RefusedError
from gateways.fix.plain_reports import execution_report
from gateways.fix.reports import Subject, report
from gateways.fix.session import DropSettings, Login, Session, key_of
from protocol import fix
from protocol.fix.messages import KINDS
from protocol.fix.reading import Message, Why
from protocol.places import Places

log = structlog.get_logger()
TICK_SECONDS = 0.1
SHUTTING_DOWN = "The exchange is shutting down"
END_OF_DAY = "End of day: sequence numbers start again at 1"
_OBJECTIONS = {
    Why.UNKNOWN_TAG: objections.UNKNOWN_TAG,
    Why.FOREIGN_TAG: objections.UNKNOWN_TAG,
    Why.SENDING_TIME: objections.STALE_MESSAGE,
}


class FixGateway(Subscriber):
    def __init__(
        self,
        boe: Gateway,
        past: Past,
        ports: list[Settings],
        drops: list[DropSettings],
        places: Places,
        is_strict: bool,
    ) -> None:
        """`places` are the DROP listener's. The other ports share BOE's."""
        self.boe, self.sequencer, self.turns = boe, boe.sequencer, boe.turns
        self.places = places
        self.is_strict = is_strict
        self.is_patient = False
        self.note: Callable[..., None] = lambda *entry: None
        self.on_logon: Callable[[Session], None] = lambda session: None
        self.connections: dict[FixConnection, None] = {}
        self.due: dict[FixConnection, None] = {}
        self.live: dict[Session, FixConnection] = {}
        self.sessions: dict[tuple[str, str], Session] = {}
        self.entry = OrderEntry(boe, self._post)
        self._past, listing = past, boe.sequencer.engine.listing
        self._is_cboes_drop = listing.edition.has_cboes_drop
        self._dialect = dialects.of(listing.edition)["boe2"]
        self._drops = {self._add(each.login, None): each for each in drops}
        self.by_port = {}
        for each in ports:
            login = Login(each.port, each.username, each.sub_id, each.password, each.disabled)
            boe.senders.append(sender := Sender(each, listing.units, boe.sequencer.clock.now))
            self.by_port[each.port] = self._add(login, sender)
        firms = {firm for each in drops for firm in each.firms}
        self.activities = Recorder(firms | {each.port.firm for each in ports})
        self._ticker: asyncio.TimerHandle | None = None

    def _add(self, login: Login, sender: Sender | None) -> Session:
        session = Session(login, self._past, lambda *entry: self.note(*entry), sender)
        session.usual_sub_id = "TEST" if sender or self._is_cboes_drop else ""
        session.hours = self.sequencer.engine.listing.edition.hours
        self.sessions[login.key] = session
        return session

    def connect(self, listener: str) -> FixConnection:
        return FixConnection(self, listener, self.places if listener == "drop" else self.boe.places)

    def door(self, connection: FixConnection) -> Application:
        return _Door(self, connection)

    def named(self, listener: str, logon: Message) -> Session | None:
        session = self.sessions.get(key_of(listener, logon.get(49, ""), logon.get(50, "")))
        return session if session and session.login.port.listener == listener else None

    def holder(self, listener: str, logon: Message) -> FixConnection | None:
        session = self.named(listener, logon)
        return self.live.get(session) if session else None

    def detach(self, connection: FixConnection, session: Session, cancels: bool) -> None:
        if self.live.get(session) is connection:
            del self.live[session]
            if session.sender is not None:
                self._disconnect(session, cancels)

    def _disconnect(self, session: Session, cancels: bool) -> None:
        session.change("connected", False)
        if cancels:
            self.sequencer.submit(Disconnect(session.login.port))

    def disconnect_the_lost(self) -> None:
        """After a restart, those that were connected when the exchange stopped."""
        for session in [each for each in self.sessions.values() if each.is_connected]:
            self._disconnect(session, True)

    def show(self, session: Session, is_inbound: bool, frame: bytes) -> None:
        if session.sender is not None and len(frame) <= KEPT_BYTES:
            self.boe.traffic.keep(self.sequencer.now, session.login.port, is_inbound, frame)

    def start(self) -> None:
        self._ticker = asyncio.get_running_loop().call_later(TICK_SECONDS, self._tick)

    def stop(self) -> None:
        if self._ticker:
            self._ticker.cancel()
        for connection in sorted(self.connections, key=lambda each: each.listener == "drop"):
            connection.log_out(SHUTTING_DOWN, True)

    async def drain(self, seconds: float) -> None:
        """Gives members a moment to read their Logout."""
        for _ in range(round(seconds / TICK_SECONDS)):
            if not any(each.count_unread() for each in self.connections):
                break
            await asyncio.sleep(TICK_SECONDS)

    def hang_up(self) -> None:
        for connection in list(self.connections):
            connection.abandon()

    def _tick(self) -> None:
        self.start()
        for connection in list(self.connections):
            connection.tick()
        if self.due:
            self.sequencer.flush()

    def reports(self, firm: Firm) -> bool:
        """Whether a standard DROP session, and not one with every event, is taking its trades."""
        drops = [each for session, each in self._drops.items() if session in self.live]
        return any(firm in each.firms and not each.every_event for each in drops)

    def note_enabled(self) -> None:
        """The operator has enabled EFIDs that duplicative orders had disabled."""
        for session in self.by_port.values():
            session.change("disabled", session.disabled_efids())

    def start_new_day(self) -> None:
        for session in self.sessions.values():
            session.start_new_day()

    def publish(self, batch: list[events.Event]) -> None:
        if batch and isinstance(batch[0], events.DayEnded):
            for connection in list(self.connections):
                connection.log_out(END_OF_DAY, False)
            self.start_new_day()
        firms = self.activities.firms
        for event in batch:
            if isinstance(event, events.TicketEvent):
                if event.ticket.port.firm in firms:
                    self._report(event, batch)
            elif isinstance(event, events.PortEvent):
                self._answer(event)

    def _post(self, session: Session, kind: str, tags: fix.Tags) -> None:
        session.add(kind, tags, time_ns())
        if session.sender is not None:
            sent, name = self.boe.traffic.sent, KINDS[kind].name
            sent[name] = sent.get(name, 0) + 1
        if session in self.live:
            self.live[session].send_reports()

    def _report(self, event: events.TicketEvent, batch: list[events.Event]) -> None:
        ticket, hand = event.ticket, self.entry.in_hand
        own, asked_as = self.by_port.get(ticket.port), ""
        if own is not None and isinstance(event, events.Refusal):
            self.boe.traffic.note_refusal(event)
            self.boe.traffic.reject("FIX request", codes.REASON_CODES[event.rule.reason])
        if hand and hand.session is own and hand.original and _answers(event, hand.original):
            original, hand.original = hand.original, ""
            if isinstance(event, events.Refusal):
                order = self.sequencer.engine.market.orders.get(ticket.port, {}).get(original)
                code, text = codes.REASON_CODES[event.rule.reason], repr(event.rule)
                self._post(own, "9", answers.cancel_reject(own, hand.message, code, text, order))
            elif isinstance(event, events.Cancelled):
                asked_as = hand.message[11]
        if (activity := self.activities.activity(event)) is None:
            return
        crosses = batch if ticket.terms.cross_id else []
        auction = next((e.auction_id for e in crosses if isinstance(e, events.CrossAccepted)), 0)
        subject = Subject(event, activity, self._dialect, own is not None, asked_as, auction)
        if own is not None and own.sender and _is_wanted(own.sender.settings, event, crosses):
            self._post(own, *report(own, subject))
        for session, drop in self._drops.items():
            if drop.wants(activity) and self._is_cboes_drop:
                self._post(session, *report(session, subject))
            elif drop.wants(activity):
                self._post(session, "8", execution_report(session, event, activity))

    def _answer(self, event: events.PortEvent) -> None:
        own, hand = self.by_port.get(event.port), self.entry.in_hand
        if isinstance(event, events.MassCancelled):
            for (port, unit), count in event.counts.items():
                if event.request.receipt is Receipt.BY_PORT and (loser := self.by_port.get(port)):
                    self._post(
                        loser, "8", answers.mass_cancel_complete(loser, event, "P", unit, count)
                    )
            for unit, count in counts_of(event):
                if own is not None:
                    self._post(own, "8", answers.mass_cancel_complete(own, event, "M", unit, count))
        elif own and hand and isinstance(event, (events.StrategyAccepted, events.StrategyRejected)):
            hand.defined = event
            if hand.message.kind == "c":
                self._post(own, "d", answers.definition(own, hand.message, event))
                if isinstance(event, events.StrategyRejected):
                    self.boe.traffic.note_refusal(refusal_of(event))

    def flush(self) -> None:
        due, self.due = self.due, {}
        for connection in due:
            connection.flush()


def _answers(event: events.TicketEvent, original: str) -> bool:
    """Whether it is the outcome of a cancel or a replace of this ClOrdID."""
    if original not in (event.ticket.cl_ord_id, event.ticket.orig_cl_ord_id):
        return False
    if isinstance(event, events.Cancelled):
        return event.rule.reason is Reason.USER
    return isinstance(event, (events.Modified, events.ModifyRejected, events.CancelRejected))


def _is_wanted(settings: Settings, event: events.TicketEvent, batch: list[events.Event]) -> bool:
    if isinstance(event, events.Cancelled) and event.is_quiet:  # BOE has one message for a cross
        crosses = [each for each in batch if isinstance(each, events.CrossCancelled)]
        return any(event.order_id == party[1] for each in crosses for party in each.parties)
    if isinstance(event, (events.DoneForDay, events.Carried)):
        return bool(settings.restatements)
    return settings.send_trade_breaks or not isinstance(event, events.Busted)


class _Door:
    """The gateway, as one connection's session layer sees it."""

    def __init__(self, gateway: FixGateway, connection: FixConnection) -> None:
        self._gateway, self._connection = gateway, connection

    def authenticate(self, logon: Message) -> Session:
        gateway, places = self._gateway, self._connection.places
        session = gateway.named(self._connection.listener, logon)
        if places.is_full:
            raise RefusedError(f"Too many connections: the limit is {places.limit}")
        if session is None:
            raise RefusedError("No such FIX session on this port: check tags 49 and 50")
        given, wanted, guard = logon.get(554, ""), session.login.password, gateway.boe.guard
        if wanted and (refusal := guard.refusal(session, given, wanted, monotonic())):
            raise RefusedError(f"{refusal} (Password is tag 554)")
        if session.login.disabled:
            raise RefusedError("This session is disabled")
        if session in gateway.live:
            raise RefusedError("This session is already connected")
        return session

    def log_on(self, session: Session) -> None:
        self._gateway.live[session] = self._connection
        self._connection.places.take(self._connection)
        if session.sender is not None:
            session.change("connected", True)
        self._gateway.on_logon(session)
        log.info("logged on", session=session.login.port.name, protocol="fix")

    def apply(self, session: Session, message: Message) -> bool:
        return self._gateway.entry.apply(session, message)

    def note(self, session: Session, why: Why, is_refused: bool) -> None:
        objection = _OBJECTIONS.get(why, objections.FIX_FORM)
        self._gateway.boe.objections.add(session.login.port, objection, is_refused)
