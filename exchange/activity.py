"""A member's own trading activity, as DROP reports it: Rule 21.15(b)(3)."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Final

from exchange.model import events
from exchange.model.events import Execution, Tally
from exchange.model.members import Firm
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket


class Kind(StrEnum):
    ACCEPTED = auto()
    REJECTED = auto()
    MODIFIED = auto()
    RESTATED = auto()
    CANCELLED = auto()
    DONE_FOR_DAY = auto()
    FILL = auto()
    BREAK = auto()
    CORRECTION = auto()


_NOTHING_TRADED: Final = Tally()
_KINDS: Final[dict[type[events.Event], Kind]] = {
    events.Filled: Kind.FILL,
    events.LegFilled: Kind.FILL,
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
    was_cancelled: bool = False  # before a break or a correction

    @property
    def package_id(self) -> int:
        """For any part of a complex trade, its package's execution id."""
        if isinstance(self.execution, events.LegFilled):
            return self.execution.package_id
        return self.execution.exec_id if self.execution and self.ticket.series.legs else 0


class Recorder:
    """Quotes change often, so by default only their fills and breaks are recorded."""

    def __init__(self, firms: set[Firm], follows_quotes: bool = False) -> None:
        self._follows_quotes = follows_quotes
        self.firms = firms
        self.tallies: dict[int, Tally] = {}
        """By id, the live orders that have traded."""

    def resume(self, order_id: int, ticket: Ticket, tally: Tally) -> None:
        """Learns of a live order, after a restart."""
        if ticket.port.firm in self.firms:
            self.tallies[order_id] = tally

    def record(self, batch: list[events.Event]) -> list[Activity]:
        own = [
            self.activity(event)
            for event in batch
            if isinstance(event, events.TicketEvent) and event.ticket.port.firm in self.firms
        ]
        return [activity for activity in own if activity is not None]

    def activity(self, event: events.TicketEvent) -> Activity | None:
        time, ticket = event.time, event.ticket
        if isinstance(event, (events.Rejected, events.CrossRejected)):
            return Activity(Kind.REJECTED, time, ticket, event.rule, 0, 0, _NOTHING_TRADED)
        if isinstance(event, events.Busted):
            if event.order_id in self.tallies and not isinstance(event.fill, events.LegFilled):
                self.tallies[event.order_id] = event.tally
            return Activity(
                Kind.CORRECTION if event.quantity else Kind.BREAK,
                time,
                ticket,
                event.rule,
                event.order_id,
                event.leaves,
                event.tally,
                event.fill.corrected(event.quantity, event.price) if event.quantity else event.fill,
                event.was_cancelled,
            )
        kind = _KINDS.get(type(event))
        if kind is None or not isinstance(event, events.OrderEvent):
            return None
        leaves, fill = 0, event if isinstance(event, Execution) else None
        if isinstance(event, (Execution, events.Placement, events.Carried, events.DoneForDay)):
            leaves = event.leaves
        tally = event.tally if isinstance(event, events.LegFilled) else self._follow(event, leaves)
        if ticket.quote_id and not (fill or self._follows_quotes):
            return None
        return Activity(kind, time, ticket, event.rule, event.order_id, leaves, tally, fill)

    def _follow(self, event: events.OrderEvent, leaves: int) -> Tally:
        if isinstance(event, (Execution, events.Carried)):
            self.tallies[event.order_id] = event.tally
        if leaves:
            return self.tallies.get(event.order_id, _NOTHING_TRADED)
        return self.tallies.pop(event.order_id, _NOTHING_TRADED)
