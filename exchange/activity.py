"""A member's own trading activity, as DROP reports it: Rule 21.15(b)(3)."""

from dataclasses import dataclass
from enum import StrEnum, auto

from exchange import events
from exchange.events import Execution, Tally
from exchange.members import Firm
from exchange.rules import Rule
from exchange.tickets import Ticket


class Kind(StrEnum):
    ACCEPTED = auto()
    REJECTED = auto()
    MODIFIED = auto()
    RESTATED = auto()
    CANCELLED = auto()
    DONE_FOR_DAY = auto()
    FILL = auto()
    BREAK = auto()


_KINDS: dict[type[events.Event], Kind] = {
    events.Accepted: Kind.ACCEPTED,
    events.Modified: Kind.MODIFIED,
    events.Restated: Kind.RESTATED,
    events.Carried: Kind.RESTATED,
    events.Cancelled: Kind.CANCELLED,
    events.DoneForDay: Kind.DONE_FOR_DAY,
}


@dataclass(slots=True)
class Activity:
    """Only `execution` knows of another party, and a report must take nothing of it."""

    kind: Kind
    time: int
    ticket: Ticket
    rule: Rule
    order_id: int
    leaves: int
    tally: Tally
    execution: Execution | None = None

    @property
    def package_id(self) -> int:
        """For any part of a complex trade, its package's execution id."""
        if isinstance(self.execution, events.LegFilled):
            return self.execution.package_id
        return self.execution.exec_id if self.execution and self.ticket.series.legs else 0


class Recorder:
    """Quotes change too often to follow, so only their fills and breaks are recorded."""

    def __init__(self, firms: set[Firm]) -> None:
        self._firms = firms
        self._tallies: dict[int, Tally] = {}  # of live orders that have traded

    def record(self, batch: list[events.Event]) -> list[Activity]:
        own = [
            self._activity(event)
            for event in batch
            if isinstance(event, events.TicketEvent) and event.ticket.port.firm in self._firms
        ]
        return [activity for activity in own if activity is not None]

    def _activity(self, event: events.TicketEvent) -> Activity | None:
        time, ticket = event.time, event.ticket
        if isinstance(event, (events.Rejected, events.CrossRejected)):
            return Activity(Kind.REJECTED, time, ticket, event.rule, 0, 0, Tally())
        if not isinstance(event, events.OrderEvent):
            return None
        order_id, fill, kind = event.order_id, None, _KINDS.get(type(event))
        tally, leaves = self._tallies.get(order_id) or Tally(), 0
        if isinstance(event, Execution):
            kind, fill, tally, leaves = Kind.FILL, event, event.tally, event.leaves
        elif isinstance(event, events.Busted):
            kind, fill, leaves = Kind.BREAK, event.fill, event.fill.leaves
            is_live = order_id in self._tallies and not isinstance(fill, events.LegFilled)
            tally = (tally if is_live else fill.tally).plus(-fill.quantity, fill.price)
            if is_live:
                self._tallies[order_id] = tally
        elif kind is None or ticket.quote_id:
            return None
        elif isinstance(event, (events.Placement, events.Carried, events.DoneForDay)):
            leaves = event.leaves
        if not (leaves or isinstance(event, (events.LegFilled, events.Busted))):
            self._tallies.pop(order_id, None)
        elif isinstance(event, events.Filled) and not ticket.quote_id:
            self._tallies[order_id] = tally
        return Activity(kind, time, ticket, event.rule, order_id, leaves, tally, fill)
