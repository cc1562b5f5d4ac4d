"""Today's orders, read from the store in two passes: to find a page of them, and to tell them."""

from dataclasses import dataclass
from typing import Literal

from exchange.model import events
from exchange.model.members import Port
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, Ticket
from exchange.past import Past, Refused, Shown, Sieve, Subject
from gateways.boe.codes import SIDES
from gateways.control import answers
from gateways.control.bodies import ApiError
from gateways.control.stories import Reject, Telling

MAX_FILLS = 1000  # for one order: a quote can trade all day
_REJECT = "r"  # starts the cursor of a reject, which has no order id


@dataclass(frozen=True)
class Filter:
    """Blank stands for any."""

    firm: str = ""
    session: str = ""
    cl_ord_id: str = ""
    symbol: str = ""
    status: str = ""
    kind: str = ""

    def admits(self, port: Port, names: tuple[str, ...], symbol: str, kind: str) -> bool:
        """A rejected request that is no order is listed only if it is asked for."""
        return (
            self.firm in ("", port.firm.id)
            and self.session in ("", port.name)
            and self.cl_ord_id in ("", *names)
            and self.symbol in ("", symbol)
            and (self.kind == kind if self.kind else kind != "request" or bool(self.cl_ord_id))
        )


@dataclass(slots=True)
class Entry:
    order_id: int = 0
    reject: Reject | None = None
    status: answers.OrderStatus = "open"

    @property
    def cursor(self) -> str:
        return str(self.order_id) if self.reject is None else f"{_REJECT}{self.reject.stored_at}"


def _after(event: events.Event, status: answers.OrderStatus) -> tuple[answers.OrderStatus, int]:
    """An order's status and what is left of it. Minus one if the event says nothing of that."""
    if isinstance(event, events.Cancelled):
        return "cancelled", 0
    if isinstance(event, events.Filled):
        return "open" if event.leaves else "filled", event.leaves
    if isinstance(event, (events.Placement, events.Carried)):
        return "open" if event.leaves else "cancelled", event.leaves
    return status, -1


def _name(ticket: Ticket) -> str:
    return ticket.quote_id or ticket.cl_ord_id


def _names(reject: Reject) -> tuple[str, ...]:
    if isinstance(reject, Refused):
        return reject.id, reject.original_id, *reject.parties.split()
    if isinstance(reject, events.CrossRejected):
        return reject.ticket.cl_ord_id, *reject.names.split()
    return _name(reject.ticket), reject.ticket.orig_cl_ord_id


def _kind_of(reject: Reject) -> answers.OrderKind:
    if isinstance(reject, Refused):
        if reject.request.startswith("Quote"):
            return "quote"
        return (
            "order" if reject.request.startswith(("New Order", "New Complex Order")) else "request"
        )
    if isinstance(reject, events.QuoteRejected):
        return "quote"
    return "order" if isinstance(reject, (events.Rejected, events.CrossRejected)) else "request"


def _is_about(reject: Reject) -> tuple[Port, str]:
    """The order that a rejected cancel or modify was for."""
    if isinstance(reject, Refused):
        return reject.port, reject.original_id
    is_cancel, ticket = isinstance(reject, events.CancelRejected), reject.ticket
    return ticket.port, ticket.cl_ord_id if is_cancel else ticket.orig_cl_ord_id


class Finder(Sieve):
    """Orders go by their ids, and a reject comes where it happened among them."""

    def __init__(self, wanted: Filter, after: str, limit: int, start: int = 0) -> None:
        subjects = {Subject.ORDERS, Subject.REJECTS}
        if wanted.status:
            subjects = {Subject.REJECTS if wanted.status == "rejected" else Subject.ORDERS}
        super().__init__(subjects, wanted.cl_ord_id or wanted.symbol, start)
        number = after.removeprefix(_REJECT) or "0"
        if not (number.isascii() and number.isdecimal() and len(number) < 19):
            raise ApiError("after must be an order_id, or the last answer's next")
        self._wanted, self._limit = wanted, limit
        self._after = after  # until that entry has been passed
        self._entries: dict[int, Entry] = {}  # by order id, or by minus a reject's place
        self._certain = 0  # of the entries, those that nothing later can rule out

    def take(self, event: events.Event) -> None:
        if isinstance(event, Reject):
            self._take_reject(event)
        elif isinstance(event, events.OrderEvent):
            if event.order_id not in self.order_ids and not self._begin(event):
                return
            status = _after(event, "open")[0]
            if entry := self._entries.get(event.order_id):
                entry.status = status
            if status != "open":
                self._end(event.order_id, status)
        if self._certain > self._limit:
            self.subjects = set()

    def _take_reject(self, reject: Reject) -> None:
        symbol = reject.symbol if isinstance(reject, Refused) else reject.ticket.series.symbol
        if self._wanted.admits(_is_about(reject)[0], _names(reject), symbol, _kind_of(reject)):
            self._add(-reject.stored_at, Entry(0, reject, "rejected"))

    def _begin(self, event: events.OrderEvent) -> bool:
        """An order that is cancelled overnight has no earlier event in the day."""
        ticket, kind = event.ticket, "quote" if event.ticket.quote_id else "order"
        if not self._wanted.admits(ticket.port, (_name(ticket),), ticket.series.symbol, kind):
            return False
        self.order_ids.add(event.order_id)
        self._add(event.order_id, Entry(event.order_id))
        return True

    def _add(self, key: int, entry: Entry) -> None:
        if not self._after:
            self._entries[key] = entry
            self._certain += entry.reject is not None or not self._wanted.status
        elif entry.cursor == self._after:
            self._after = ""

    def _end(self, order_id: int, status: str) -> None:
        self.order_ids.discard(order_id)
        if self._wanted.status not in ("", status):
            self._entries.pop(order_id, None)
        elif self._wanted.status and order_id in self._entries:
            self._certain += 1

    def entries(self) -> list[Entry]:
        if self._after:
            raise ApiError(f"after must be from one of these orders, not {self._after!r}")
        return [e for e in self._entries.values() if self._wanted.status in ("", e.status)]


class _Life:
    def __init__(self, first: events.OrderEvent) -> None:
        self.ticket = first.ticket
        self.status: answers.OrderStatus = "open"
        self.leaves = 0
        self.fills: dict[int, answers.Fill] = {}
        self.telling = Telling()

    def take(self, event: events.OrderEvent) -> None:
        self.status, leaves = _after(event, self.status)
        if leaves >= 0:
            self.ticket, self.leaves = event.ticket, leaves
        if isinstance(event, events.Filled) and len(self.fills) < MAX_FILLS:
            self.fills[event.exec_id] = answers.Fill(format_price(event.price), event.quantity)
        elif isinstance(event, events.Busted) and isinstance(event.fill, events.LegFilled):
            if not event.quantity:
                self.fills.pop(event.fill.package_id, None)
        elif isinstance(event, events.Busted):
            if event.quantity and event.fill.exec_id in self.fills:
                fill = answers.Fill(format_price(event.price), event.quantity)
                self.fills[event.fill.exec_id] = fill
            else:
                self.fills.pop(event.fill.exec_id, None)
        self.telling.add(event)


class Teller(Sieve):
    """An order's story here is today's, and has its rejected cancels and modifies too."""

    def __init__(self, entries: list[Entry], past: Past, start: int = 0) -> None:
        ids = {each.order_id for each in entries if each.order_id}
        super().__init__({Subject.REJECTS}, "", start or past.place(min(ids, default=0)))
        self.order_ids = ids
        self._entries = entries
        self._lives: dict[int, _Life] = {}
        self._by_name: dict[tuple[str, str], _Life] = {}
        self._told: set[int] = set()  # the places of the rejects that are in an order's story

    @classmethod
    def of_order(cls, order_id: int, past: Past) -> "Teller":
        return cls([Entry(order_id)], past)

    def take(self, event: events.Event) -> None:
        if isinstance(event, Reject):
            port, name = _is_about(event)
            if _kind_of(event) == "request" and (life := self._by_name.get((port.key, name))):
                life.telling.add(event)
                self._told.add(event.stored_at)
        elif isinstance(event, events.OrderEvent):
            life = self._lives.get(event.order_id) or _Life(event)
            self._lives[event.order_id] = life
            self._by_name[event.ticket.port.key, event.ticket.cl_ord_id] = life
            life.take(event)
        elif isinstance(event, Shown) and event.order_id in self._lives:
            self._lives[event.order_id].telling.add(event)

    def orders(self, wanted: Filter) -> list[answers.Order]:
        found = []
        for each in self._entries:
            if each.reject is not None:
                if wanted.kind or each.reject.stored_at not in self._told:
                    found.append(rejected(each.reject))
            elif life := self._lives.get(each.order_id):
                order = _order(life.ticket, life.telling, life.status)
                order.order_id, order.leaves = str(each.order_id), life.leaves
                order.fills = list(life.fills.values())
                found.append(order)
        return found


def rejected(reject: Reject) -> answers.Order:
    telling = Telling()
    telling.add(reject)
    if isinstance(reject, events.Refusal):
        order = _order(reject.ticket, telling, "rejected")
        order.kind = _kind_of(reject)
        return order
    return answers.Order(
        order_id=None,
        cl_ord_id=reject.id or reject.original_id,
        kind=_kind_of(reject),
        firm=reject.port.firm.id,
        session=reject.port.name,
        symbol=reject.symbol,
        side=_side(SIDES[reject.side]) if reject.side in SIDES else None,
        quantity=reject.quantity,
        price=format_price(reject.price) if reject.price else None,
        status="rejected",
        leaves=0,
        fills=[],
        steps=telling.story().steps,
    )


def _order(ticket: Ticket, telling: Telling, status: answers.OrderStatus) -> answers.Order:
    story = telling.story()
    return answers.Order(
        order_id=None,
        cl_ord_id=_name(ticket),
        kind="quote" if ticket.quote_id else "order",
        firm=ticket.port.firm.id,
        session=ticket.port.name,
        symbol=ticket.series.symbol,
        side=_side(ticket.side),
        quantity=ticket.quantity,
        price=None if ticket.terms.is_market else format_price(ticket.price),
        status=status,
        leaves=0,
        fills=[],
        steps=story.steps,
        omitted_steps=story.omitted_steps,
    )


def _side(side: int) -> Literal["buy", "sell"]:
    return "buy" if side == BUY else "sell"
