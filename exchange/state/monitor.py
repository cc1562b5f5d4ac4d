"""One firm's counting programs (Rule 21.16), and whatever now keeps it from trading."""

from dataclasses import dataclass
from fractions import Fraction

from exchange.model import rules
from exchange.model.calendar import MILLISECOND
from exchange.model.limits import Limit, Lockout, Trigger
from exchange.model.members import Port
from exchange.model.prices import DOLLAR
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket


@dataclass(frozen=True)
class Scope:
    """Which of the firm's orders a count or a trip covers."""

    port: Port | None
    underlying: str  # blank for every class

    def covers(self, ticket: Ticket) -> bool:
        is_in_class = self.underlying in ("", ticket.series.option_class.underlying)
        return is_in_class and (self.port is None or self.port is ticket.port)


class Counter:
    def __init__(self, window_end: int) -> None:
        self.window_end = window_end
        self.total = Fraction(0)  # exact, so that three thirds make 100 percent


class Monitor:
    def __init__(self) -> None:
        self.limits: list[Limit] = []
        self.counters: dict[tuple[Limit, Scope], Counter] = {}
        self.trips: dict[Scope, Limit] = {}
        self.lockouts: set[Lockout] = set()
        self.recounted: dict[tuple[Limit, Scope], None] = {}
        """The counters that have changed or gone since they were last stored."""
        self.has_changed = False  # in any other way, since then

    def set_limits(self, limits: list[Limit]) -> None:
        """Limits that stay keep their counts, and a trip stays until it is reset."""
        self.limits = list(dict.fromkeys(limits))
        self._forget([key for key in self.counters if key[0] not in limits])

    def _forget(self, keys: list[tuple[Limit, Scope]]) -> None:
        for key in keys:
            del self.counters[key]
            self.recounted[key] = None

    def count(self, ticket: Ticket, quantity: int, price: int, now: int) -> list[Scope]:
        """Counts an execution. Returns the scopes that it trips."""
        tripped = []
        for limit in self.limits:
            scope = _scope(limit, ticket)
            if scope is None:
                continue
            counter = self.counters[limit, scope] = self._counter(limit, scope, now)
            counter.total += _measure(limit.trigger, ticket, quantity, price)
            self.recounted[limit, scope] = None
            if counter.total >= limit.amount and scope not in self.trips:
                self.trips[scope], self.has_changed = limit, True
                tripped.append(scope)
        return tripped

    def would_trip(self, ticket: Ticket, fills: list[tuple[Ticket, int, int]], now: int) -> bool:
        """Whether these fills of the firm, each with its size and price, would cancel `ticket`."""
        for limit in self.limits:
            scope = _scope(limit, ticket)
            if scope is not None:
                total = self._counter(limit, scope, now).total
                for own, quantity, price in fills:
                    if _scope(limit, own) == scope:
                        total += _measure(limit.trigger, own, quantity, price)
                if total >= limit.amount:
                    return True
        return False

    def _counter(self, limit: Limit, scope: Scope, now: int) -> Counter:
        counter = self.counters.get((limit, scope))
        if counter is None or (limit.window_ms and now >= counter.window_end):
            return Counter(now + limit.window_ms * MILLISECOND)
        return counter

    def bars(self, ticket: Ticket, is_modify: bool = False) -> Rule | None:
        """Why the firm may not enter this ticket, if it may not."""
        if not (self.trips or self.lockouts):
            return None
        efid, unit = ticket.terms.efid, ticket.series.unit
        lockouts = () if is_modify and ticket.port.modifies_in_lockout else self.lockouts
        underlying, group = ticket.series.option_class.underlying, ticket.terms.custom_group
        if Scope(None, "") in self.trips or Scope(ticket.port, "") in self.trips:
            return rules.FIRM_TRIPPED
        if Lockout(efid, unit) in lockouts or Lockout(efid, unit, "", group) in lockouts:
            return rules.FIRM_LOCKED_OUT
        if Scope(None, underlying) in self.trips or Scope(ticket.port, underlying) in self.trips:
            return rules.CLASS_TRIPPED
        return rules.CLASS_LOCKED_OUT if Lockout(efid, unit, underlying) in lockouts else None

    def reset(self, port: Port, underlying: str) -> None:
        """Zeroes the counts for one class, or the firm-wide ones: the firm's, and this port's."""
        scopes = (Scope(None, underlying), Scope(port, underlying))
        self._forget([key for key in self.counters if key[1] in scopes])
        for scope in scopes:
            self.trips.pop(scope, None)

    def clear(self) -> None:
        self._forget(list(self.counters))
        self.trips.clear()
        self.lockouts.clear()


def _scope(limit: Limit, ticket: Ticket) -> Scope | None:
    """Where a limit counts a ticket's executions, if it does.

    Of a complex order, the package counts for the percentage and its legs for the rest (.01).
    """
    if limit.session not in ("", "*", ticket.port.name):
        return None
    is_package = bool(ticket.series.legs)
    if ticket.terms.leg_positions and is_package != (limit.trigger is Trigger.PERCENT):
        return None
    underlying = ticket.series.option_class.underlying if limit.per_class else ""
    return Scope(ticket.port if limit.session else None, underlying)


def _measure(trigger: Trigger, ticket: Ticket, quantity: int, price: int) -> Fraction:
    if trigger is Trigger.NOTIONAL:
        return Fraction(quantity * price, DOLLAR)
    if trigger is Trigger.PERCENT:
        return Fraction(100 * quantity, ticket.quantity)
    return Fraction(quantity if trigger is Trigger.VOLUME else 1)
