"""The BOE gateway: requests become commands, and events go to the sessions that own them."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from time import monotonic

from exchange.model import events
from exchange.model.commands import Command, LoseDrop, QuoteUpdate, Receipt
from exchange.model.members import Firm
from exchange.model.rules import Reason
from exchange.past import Past, Refused, refusal_of
from exchange.sequencer import Sequencer
from gateways.boe import codes
from gateways.boe.objections import LOGOUT, Objection
from gateways.boe.reports import receipts, strategies
from gateways.boe.reports.dispatch import name_of, report
from gateways.boe.requests import strictness
from gateways.boe.requests.dispatch import command_for, policy_of
from gateways.boe.requests.orders import cancel_order, cancels_on_reject
from gateways.boe.requests.port_limits import check_port_limits
from gateways.boe.requests.refusals import Refusal, code_for, for_the_record, unlisted_quotes
from gateways.boe.requests.validation import RefusalError
from gateways.boe.session.connection import ADMINISTRATIVE, END_OF_DAY, TICK_SECONDS, Listener
from gateways.boe.session.controls import DropWatch
from gateways.boe.session.state import Sender, Session, Settings
from protocol.generated import requests
from protocol.passwords import LoginGuard
from protocol.places import Places
from protocol.wire import MalformedError, Request

LISTENERS = ("order", "bulk", "purge")
_DRAIN_STEP_SECONDS = 0.01


class Gateway(Listener):
    def __init__(
        self,
        sequencer: Sequencer,
        past: Past,
        settings: list[Settings],
        guard: LoginGuard,
        places: Places,
    ) -> None:
        super().__init__(sequencer, past, settings, guard, places)
        self._past = past
        self._unsealed: list[Session] = []
        self._watchful: list[Sender] = []
        self.senders: list[Sender] = [*self.sessions]  # and the FIX ports
        self.by_port = {session.port: session for session in self.sessions}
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

    def seal(self) -> None:
        """Adds the batch's sequenced messages to their streams."""
        for session in self._unsealed:
            session.sequenced.seal()
        self._unsealed.clear()

    async def drain(self, seconds: float) -> None:
        """Gives members a moment to read their Logout, and then hangs up."""
        for _ in range(round(seconds / _DRAIN_STEP_SECONDS) if self.connections else 0):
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
        self.cancel_for_lost_drops()
        self.sequencer.flush()

    def enable_efids(self, firm: Firm) -> None:
        """Those that duplicative orders have disabled."""
        for sender in self.senders:
            if sender.port.firm is firm and sender.duplicates is not None:
                sender.duplicates.clear()
                if isinstance(sender, Session):
                    self.changed[sender] = None

    def watch_drops(self, is_reported: Callable[[Firm], bool]) -> None:
        """`is_reported` tells whether a DROP session is taking a firm's trades."""
        for session in self.senders:
            if (seconds := session.settings.drop_timeout_s) is not None:
                own = partial(is_reported, session.port.firm)
                session.drop = DropWatch(seconds, own, self.sequencer.clock.now)
                self._watchful.append(session)

    def cancel_for_lost_drops(self) -> None:
        for session in self._watchful:
            watch, sweep = session.drop, session.settings.cancel_on_drop_disconnect
            if watch is not None and watch.is_due(self.sequencer.engine.day.open):
                self.sequencer.submit(LoseDrop(session.port, sweep))

    def handle(self, session: Session, request: Request, is_early: bool, now: float) -> None:
        received = self.traffic.received
        received[request.name] = received.get(request.name, 0) + 1
        is_within_rate = session.rate.allow(now)
        if is_early:
            early = RefusalError("Received during replay", codes.DURING_REPLAY)
            self._refuse(session, request, early.citing("BOE 2.2"))
            return
        if (objection := strictness.of_layout(session, request)) is not None:
            self.object_to(session, objection)
        engine = self.sequencer.engine
        try:
            command = self.admit(session, request, is_within_rate)
        except RefusalError as error:
            self._refuse(session, request, error)
        else:
            self.sequencer.follow(command)
            if isinstance(command, QuoteUpdate) and command.has_unlisted:
                assert isinstance(request, requests.QuoteUpdate)
                for each in unlisted_quotes(engine.listing, session, request, self.sequencer.now):
                    self.keep(each)

    def admit(self, sender: Sender, request: Request, is_within_rate: bool) -> Command:
        """Raises `RefusalError`."""
        engine = self.sequencer.engine
        command = command_for(engine, sender, request, is_within_rate, self.sequencer.now)
        for objection in strictness.of_request(engine, sender, request, command):
            self.object_to(sender, objection)
        if sender.has_limits:
            check_port_limits(engine, sender, command)
        return command

    def keep(self, refusal: Refused) -> None:
        self._past.add_refusal(refusal)
        self.traffic.note_refusal(refusal)

    def object_to(self, session: Sender, objection: Objection) -> None:
        """Raises under `strict`."""
        if objection in session.settings.waived:
            return
        self.objections.add(session.port, objection, session.settings.is_strict)
        if not session.settings.is_strict:
            return
        if objection.code == LOGOUT:
            raise MalformedError(objection.text)
        error = RefusalError(objection.text, objection.code, objection.subreason, is_exact=True)
        raise error.citing(objection.source, objection.cure)

    def _refuse(self, session: Session, request: Request, error: RefusalError) -> None:
        now, engine = self.sequencer.catch_up(), self.sequencer.engine
        if session.outbox is None:
            return
        name, code = policy_of(request).refusal, code_for(session, request, error)
        self.traffic.reject(name, code)
        self.keep(for_the_record(engine.listing, session, request, error, now))
        refusal = Refusal(session.outbox.writer(), session, code, error, now)
        refusal.send(request, name, engine.count_strategies(session.port.firm))
        if not isinstance(request, requests.ModifyOrder) or error.code == codes.DURING_REPLAY:
            return
        if cancels_on_reject(session, request):
            with suppress(RefusalError):
                original, efid = request.orig_cl_ord_id, request.clearing_firm
                self.sequencer.submit(cancel_order(engine, session, original, efid))

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            if isinstance(event, events.TicketEvent):
                ticket = event.ticket
                is_part = ticket.quote_id or ticket.terms.cross_id
                if is_part and _is_untold(event):
                    if isinstance(event, events.Refusal) and ticket.port in self.by_port:
                        self.traffic.note_refusal(event)
                    continue
                session = self.by_port.get(ticket.port)
                if session is not None and _is_wanted(session, event):
                    self._deliver(session, event, ticket.series.unit)
            elif isinstance(event, events.BookEvent):
                continue
            elif isinstance(event, events.PortEvent):
                self._answer(self.by_port.get(event.port), event)
            elif isinstance(event, events.DayEnded):
                self._end_day()

    def _deliver(self, session: Session, event: events.Event, unit: int) -> None:
        name, outbox = name_of(event), session.outbox
        if name in session.dialect.sequenced:
            self._store(session, event, unit)
            if outbox is not None and outbox.is_caught_up:
                outbox.mark_due()
        elif outbox is not None:
            report(outbox.writer(), event, session.dialect, 0, 0)
            if isinstance(event, events.Refusal):
                self.traffic.reject(name, codes.REASON_CODES[event.rule.reason])
                self.traffic.note_refusal(event)
        elif isinstance(event, events.Carried):
            self._store(session, event, 0)

    def _store(self, session: Session, event: events.Event, unit: int) -> None:
        if not self._unsealed or self._unsealed[-1] is not session:
            self._unsealed.append(session)
        session.sequenced.add(event, unit)

    def _answer(self, session: Session | None, event: events.PortEvent) -> None:
        if isinstance(event, events.MassCancelled) and event.request.receipt is Receipt.BY_PORT:
            self._notify_of_purge(event)
        if session is None:
            return
        if isinstance(event, events.StrategyAccepted):
            self._deliver(session, event, event.strategy.unit)
            return
        if session.outbox is None:
            return
        writer = session.outbox.writer()
        if isinstance(event, events.QuotesAcknowledged):
            receipts.acknowledge_quotes(writer, event, session.dialect)
        elif isinstance(event, events.MassCancelled):
            receipts.acknowledge_mass_cancel(writer, event)
        elif isinstance(event, events.RiskWasReset):
            receipts.acknowledge_reset(writer, event)
        elif isinstance(event, events.StrategyRejected):
            strategies.rejected(writer, event, session.dialect)
            code = codes.REASON_CODES[event.rule.reason]
            self.traffic.reject("New Complex Instrument Rejected", code)
            self.traffic.note_refusal(refusal_of(event))

    def _notify_of_purge(self, event: events.MassCancelled) -> None:
        for (port, unit), count in event.counts.items():
            session = self.by_port.get(port)
            if session is not None and session.outbox is not None:
                receipts.notify_of_purge(session.outbox.writer(), event, unit, count)

    def _end_day(self) -> None:
        for connection in list(self.connections):
            if connection.is_logged_in:
                connection.log_out(END_OF_DAY, "End of day: sequence numbers start again at 1")
        self.start_new_day()

    def start_new_day(self) -> None:
        for session in self.sessions:
            session.start_new_day()

    def flush(self) -> None:
        for outbox in self.due:
            frames = outbox.flush()
            if frames and outbox.port is not None:
                self.traffic.keep(self.sequencer.now, outbox.port, False, frames)
        self.due.clear()


def _is_untold(event: events.TicketEvent) -> bool:
    """A quote update and a cross each have one answer for all their parts.

    Nor has Quote Restated a reason for a reprice on EDGX.
    """
    if isinstance(event, events.Restated):
        return event.rule.reason is Reason.REPRICE
    return isinstance(event, (events.Placement, events.QuoteRejected))


def _is_wanted(session: Session, event: events.TicketEvent) -> bool:
    if isinstance(event, events.Placement):
        return True
    if isinstance(event, events.Cancelled):
        return not event.is_quiet
    if isinstance(event, events.Busted):
        return session.settings.send_trade_breaks or not session.dialect.is_v2
    if isinstance(event, (events.DoneForDay, events.Carried)):
        return session.wants_restatements()
    return not isinstance(event, events.Noted)
