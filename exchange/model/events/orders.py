"""Events for the member that owns a ticket."""

from dataclasses import dataclass, field, replace

from mypy_extensions import mypyc_attr

from exchange.model.events.base import Event, Liquidity, Mechanism
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket


@mypyc_attr(acyclic=True)
@dataclass(slots=True)
class TicketEvent(Event):
    ticket: Ticket


@dataclass(slots=True)
class Refusal(TicketEvent):
    rule: Rule
    grounds: str = field(default="", compare=False)  # the numbers that decided it


@dataclass(slots=True)
class Rejected(Refusal):
    pass


@dataclass(slots=True)
class ModifyRejected(Refusal):
    pass


@dataclass(slots=True)
class CancelRejected(Refusal):
    pass


@dataclass(slots=True)
class CrossRejected(Refusal):
    names: str = field(default="", compare=False)  # its CrossID and ClOrdIDs, with spaces between


@dataclass(slots=True)
class QuoteRejected(Refusal):
    """The member learns of it from `QuotesAcknowledged`."""


@dataclass(slots=True)
class CrossAccepted(TicketEvent):
    auction_id: int
    parties: list[tuple[Ticket, int]]  # each with its order id


@dataclass(slots=True)
class CrossCancelled(TicketEvent):
    rule: Rule
    parties: list[tuple[Ticket, int]]


@mypyc_attr(acyclic=True)
@dataclass(slots=True)
class OrderEvent(TicketEvent):
    order_id: int
    rule: Rule


@dataclass(slots=True)
class Prevented:
    """The trade that match trade prevention stopped."""

    contra_id: int
    contra: Ticket
    quantity: int
    price: int
    liquidity: Liquidity


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Placement(OrderEvent):
    """Comes before the order's trades, yet says where the order ended up after them."""

    leaves: int
    display_price: int = 0  # zero unless it rests
    feed_id: int = 0
    liquidity: Liquidity | None = None

    def __init__(
        self,
        time: int,
        ticket: Ticket,
        order_id: int,
        rule: Rule,
        leaves: int,
        display_price: int = 0,
        feed_id: int = 0,
        liquidity: Liquidity | None = None,
    ) -> None:
        self.time = time
        self.ticket = ticket
        self.order_id = order_id
        self.rule = rule
        self.leaves = leaves
        self.display_price = display_price
        self.feed_id = feed_id
        self.liquidity = liquidity


@mypyc_attr(acyclic=True)
class Accepted(Placement):
    __slots__ = ()


@mypyc_attr(acyclic=True)
class Modified(Placement):
    __slots__ = ()


@dataclass(slots=True, init=False)
class Restated(Placement):
    prevented: Prevented | None = None

    def __init__(
        self,
        time: int,
        ticket: Ticket,
        order_id: int,
        rule: Rule,
        leaves: int,
        display_price: int = 0,
        feed_id: int = 0,
        liquidity: Liquidity | None = None,
        prevented: Prevented | None = None,
    ) -> None:
        Placement.__init__(
            self, time, ticket, order_id, rule, leaves, display_price, feed_id, liquidity
        )
        self.prevented = prevented


@dataclass(slots=True)
class DoneForDay(OrderEvent):
    leaves: int


@dataclass(slots=True)
class Noted(OrderEvent):
    """A step in the order's story that has no message on the wire."""

    price: int | None = None


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Cancelled(OrderEvent):
    quantity: int
    prevented: Prevented | None = None
    is_quiet: bool = False  # the member learns of it from another event

    def __init__(
        self,
        time: int,
        ticket: Ticket,
        order_id: int,
        rule: Rule,
        quantity: int,
        prevented: Prevented | None = None,
        is_quiet: bool = False,
    ) -> None:
        self.time = time
        self.ticket = ticket
        self.order_id = order_id
        self.rule = rule
        self.quantity = quantity
        self.prevented = prevented
        self.is_quiet = is_quiet


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Basis:
    """The numbers behind a share: out of `pool`, for a `size` among a `total`."""

    pool: int
    size: int = 0
    total: int = 0  # zero when the pool went by time

    def __init__(self, pool: int, size: int = 0, total: int = 0) -> None:
        self.pool = pool
        self.size = size
        self.total = total


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Tally:
    """What an order has traded, over its life and today."""

    quantity: int = 0
    notional: int = 0
    day_quantity: int = 0
    day_notional: int = 0

    def __init__(
        self, quantity: int = 0, notional: int = 0, day_quantity: int = 0, day_notional: int = 0
    ) -> None:
        self.quantity = quantity
        self.notional = notional
        self.day_quantity = day_quantity
        self.day_notional = day_notional

    def carried(self) -> "Tally":
        return Tally(self.quantity, self.notional)

    def plus(self, quantity: int, price: int) -> "Tally":
        notional = quantity * price
        return Tally(
            self.quantity + quantity,
            self.notional + notional,
            self.day_quantity + quantity,
            self.day_notional + notional,
        )


@dataclass(slots=True)
class Carried(OrderEvent):
    leaves: int
    tally: Tally


@dataclass(slots=True)
class Via:
    """The auction or cross that a fill came from."""

    mechanism: Mechanism
    auction_id: int = 0
    is_outside: bool = False  # with neither the initiator nor an order that rested at the start


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Execution(OrderEvent):
    exec_id: int
    quantity: int
    price: int
    leaves: int
    liquidity: Liquidity
    tally: Tally
    contra: Ticket | None = None
    venue: str = ""  # where a routed order traded
    basis: Basis | None = None
    via: Via | None = None

    def __init__(
        self,
        time: int,
        ticket: Ticket,
        order_id: int,
        rule: Rule,
        exec_id: int,
        quantity: int,
        price: int,
        leaves: int,
        liquidity: Liquidity,
        tally: Tally,
        contra: Ticket | None = None,
        venue: str = "",
        basis: Basis | None = None,
        via: Via | None = None,
    ) -> None:
        self.time = time
        self.ticket = ticket
        self.order_id = order_id
        self.rule = rule
        self.exec_id = exec_id
        self.quantity = quantity
        self.price = price
        self.leaves = leaves
        self.liquidity = liquidity
        self.tally = tally
        self.contra = contra
        self.venue = venue
        self.basis = basis
        self.via = via

    def corrected(self, quantity: int, price: int) -> "Execution":
        return replace(self, quantity=quantity, price=price)


@mypyc_attr(acyclic=True)
class Filled(Execution):
    """For a complex order, this is the package, and a `LegFilled` for each print follows it."""

    __slots__ = ()


class LegFilled(Execution):
    """Its ticket is the complex order's, seen from one leg: that series, side and contracts."""

    __slots__ = ("leg", "package_id")
    package_id: int
    leg: int  # its place in the strategy

    def corrected(self, quantity: int, price: int) -> Execution:
        copy = replace(self, quantity=quantity, price=price)
        copy.package_id, copy.leg = self.package_id, self.leg
        return copy


@dataclass(slots=True)
class Busted(OrderEvent):
    """A break, or with a quantity a correction."""

    fill: Execution  # as it stood until now
    tally: Tally  # what the order has now traded in the series
    leaves: int
    was_cancelled: bool
    quantity: int = 0
    price: int = 0
