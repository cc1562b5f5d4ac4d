"""The index of a deep price level. With it, a trade costs as much as the fills that it makes."""

from typing import Generic, TypeVar

from exchange.model.tickets import Ticket
from exchange.state.ranking import Ranking

T = TypeVar("T")


def group_of(ticket: Ticket) -> str:
    """Allocation treats alike all customers, a firm's market making, and its other orders."""
    if ticket.terms.is_customer:
        return ""
    return ("M" if ticket.terms.is_market_maker else "F") + ticket.port.firm.id


def party_of(ticket: Ticket) -> str:
    """Rule 21.1(g): the Unique Identifier, less any trading group. Blank without a modifier."""
    prevention = ticket.terms.prevention
    if prevention is None:
        return ""
    return "M" + ticket.terms.efid if prevention.by_efid else "F" + ticket.port.firm.id


class Group(Generic[T]):
    def __init__(self) -> None:
        self.by_time: Ranking[T] = Ranking()
        self.by_size: Ranking[T] = Ranking()  # that is displayed
        self.displayed = 0
        self.leaves = 0


class _Entry:
    """An order as it was last counted."""

    def __init__(self, ticket: Ticket, timestamp: int) -> None:
        self.group = group_of(ticket)
        self.party = party_of(ticket)
        self.timestamp = timestamp
        self.displayed = 0
        self.leaves = 0


class Crowd(Generic[T]):
    def __init__(self) -> None:
        self.by_time: Ranking[T] = Ranking()
        self.groups: dict[str, Group[T]] = {}
        self.parties: dict[str, dict[T, None]] = {}
        self._entries: dict[T, _Entry] = {}

    def add(self, order: T, ticket: Ticket, timestamp: int) -> None:
        entry = self._entries[order] = _Entry(ticket, timestamp)
        if entry.group not in self.groups:
            self.groups[entry.group] = Group()
        self.groups[entry.group].by_time.put(order, 0, timestamp)
        self.by_time.put(order, 0, timestamp)
        if entry.party:
            self.parties.setdefault(entry.party, {})[order] = None

    def resize(self, order: T, displayed: int, leaves: int) -> None:
        entry = self._entries[order]
        group = self.groups[entry.group]
        group.displayed += displayed - entry.displayed
        group.leaves += leaves - entry.leaves
        group.by_size.put(order, displayed, entry.timestamp)
        entry.displayed, entry.leaves = displayed, leaves

    def remove(self, order: T) -> None:
        entry = self._entries.pop(order)
        group = self.groups[entry.group]
        group.displayed -= entry.displayed
        group.leaves -= entry.leaves
        group.by_size.discard(order)
        group.by_time.discard(order)
        self.by_time.discard(order)
        if not group.by_time:
            del self.groups[entry.group]
        if entry.party:
            del self.parties[entry.party][order]
