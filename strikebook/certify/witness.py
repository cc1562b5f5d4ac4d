"""Tells the conduct checks what the engine did with the member's orders."""

from collections.abc import Callable

from exchange.model import events, rules
from exchange.model.members import Port
from exchange.model.tickets import Ticket
from exchange.sequencer import Subscriber
from strikebook.certify.conduct import Conduct, Showing

_INVALID_QUOTES = (rules.QUOTE_SYMBOL_UNKNOWN, rules.OFF_TICK, rules.QUOTE_CAPACITY_FIXED)
_CROSSES = (
    events.Mechanism.BAM,
    events.Mechanism.CUSTOMER_CROSS,
    events.Mechanism.QCC,
    events.Mechanism.SAM,
)


class Witness(Subscriber):
    def __init__(self, conduct: Conduct, ports: set[Port], seconds: Callable[[], float]) -> None:
        self._conduct, self._ports, self._seconds = conduct, ports, seconds

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            if isinstance(event, events.TicketEvent) and event.ticket.port in self._ports:
                self._take(event, event.ticket)
            elif isinstance(event, events.QuotesAcknowledged) and event.port in self._ports:
                for rule in [each.rule for each in event.results if each.rule in _INVALID_QUOTES]:
                    self._conduct.fail("valid traffic", f"A quote failed: {rule!r}.")

    def _take(self, event: events.TicketEvent, ticket: Ticket) -> None:
        key, conduct = (ticket.port, ticket.cl_ord_id), self._conduct
        showing = Showing(ticket.price, ticket.quantity, event.time, self._seconds())
        if isinstance(event, events.Accepted):
            conduct.note_accepted(key)
            conduct.note_shown(key, showing)
        elif isinstance(event, events.Modified):
            conduct.note_shown(key, showing, ticket.orig_cl_ord_id or ticket.cl_ord_id)
        elif isinstance(event, events.Cancelled) and event.quantity == ticket.quantity:
            conduct.note_cancelled(key)
        elif isinstance(event, events.Filled) and (contra := event.contra) is not None:
            is_cross = event.via is not None and event.via.mechanism in _CROSSES
            if contra.port.firm is ticket.port.firm and not is_cross:
                parties = {(e.port, e.cl_ord_id): e.terms.capacity for e in (ticket, contra)}
                conduct.note_own_trade(parties, event.time, showing.seconds)
