"""A member's own trading activity, as DROP reports it: Rule 21.15(b)(3)."""

from dataclasses import dataclass
from enum import StrEnum, auto

from exchange.model import events
from exchange.model.events import Execution, Tally
from exchange.model.listing import Instrument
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


_KINDS: dict[type[events.Event], Kind] = {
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
    was_cancelled: bool = False  # before a break

    @property
    def package_id(self) -> int:
        """For any part of a complex trade, its package's execution id."""
        if isinstance(self.execution, events.LegFilled):
            return self.execution.package_id
        return self.execution.exec_id if self.execution and self.ticket.series.legs else 0


@dataclass(slots=True)
class _Standing:
    """An order that has traded, as it now stands. A break may come long after it has ended."""

    ticket: Ticket
    tallies: dict[Instrument, Tally]  # its own, and those of its legs
    leaves: int = 0
    is_cancelled: bool = False


class Recorder:
    """Quotes change often, so by default only their fills and breaks are recorded."""

    def __init__(self, firms: set[Firm], follows_quotes: bool = False) -> None:
        self._follows_quotes = follows_quotes
        self._firms = firms
        self._traded: dict[int, _Standing] = {}

    def record(self, batch: list[events.Event]) -> list[Activity]:
        if batch and isinstance(batch[0], events.DayStarted):
            self._traded.clear()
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
        if isinstance(event, events.Busted):
            return self._break(event)
        kind = _KINDS.get(type(event))
        if kind is None or not isinstance(event, events.OrderEvent):
            return None
        standing = self._traded.get(event.order_id) or _Standing(ticket, {})
        if isinstance(event, (Execution, events.Carried)):
            standing.tallies[ticket.series] = event.tally
            self._traded[event.order_id] = standing
        leaves, fill = 0, event if isinstance(event, Execution) else None
        if isinstance(event, (Execution, events.Placement, events.Carried, events.DoneForDay)):
            leaves = event.leaves
        if not isinstance(event, events.LegFilled):
            standing.leaves, standing.is_cancelled = leaves, kind is Kind.CANCELLED
        if ticket.quote_id and not (fill or self._follows_quotes):
            return None
        tally = standing.tallies.get(ticket.series) or Tally()
        return Activity(kind, time, ticket, event.rule, event.order_id, leaves, tally, fill)

    def _break(self, event: events.Busted) -> Activity:
        fill, ticket, standing = event.fill, event.ticket, self._traded[event.order_id]
        tally = standing.tallies[ticket.series].plus(-fill.quantity, fill.price)
        standing.tallies[ticket.series], leaves = tally, standing.leaves
        if isinstance(fill, events.LegFilled):
            leaves *= abs(standing.ticket.series.legs[fill.leg].ratio)
        return Activity(
            Kind.BREAK,
            event.time,
            ticket,
            event.rule,
            event.order_id,
            leaves,
            tally,
            fill,
            standing.is_cancelled,
        )
