"""Everything that the market reports. An event is complete in itself, so it can be kept."""

from dataclasses import dataclass
from enum import StrEnum, auto

from exchange.calendar import TradingDay
from exchange.commands import MassCancel, NewStrategy
from exchange.listing import Instrument, Strategy
from exchange.members import Port
from exchange.rules import Rule
from exchange.tickets import Ticket


class Status(StrEnum):
    CLOSED = auto()
    QUEUING = auto()
    OPENING = auto()
    TRADING = auto()
    HALTED = auto()


class Liquidity(StrEnum):
    ADDED = auto()
    REMOVED = auto()
    ROUTED = auto()
    AUCTION = auto()


class Condition(StrEnum):
    """How a trade came about."""

    REGULAR = auto()
    ISO = auto()
    OPENING = auto()
    AUCTION = auto()
    AUCTION_ISO = auto()
    CROSS = auto()
    CROSS_ISO = auto()
    COMPLEX = auto()
    LEGGED = auto()


class Mechanism(StrEnum):
    BAM = auto()
    CUSTOMER_CROSS = auto()
    QCC = auto()
    SUM = auto()
    COA = auto()


@dataclass(slots=True)
class Event:
    time: int


# For the member that owns the ticket


@dataclass(slots=True)
class TicketEvent(Event):
    ticket: Ticket


@dataclass(slots=True)
class Refusal(TicketEvent):
    rule: Rule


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
    pass


@dataclass(slots=True)
class CrossAccepted(TicketEvent):
    auction_id: int
    parties: list[tuple[Ticket, int]]  # each with its order id


@dataclass(slots=True)
class CrossCancelled(TicketEvent):
    rule: Rule
    parties: list[tuple[Ticket, int]]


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


@dataclass(slots=True)
class Placement(OrderEvent):
    """Comes before the order's trades, yet says where the order ended up after them."""

    leaves: int
    display_price: int = 0  # zero unless it rests
    feed_id: int = 0
    liquidity: Liquidity | None = None


@dataclass(slots=True)
class Accepted(Placement):
    pass


@dataclass(slots=True)
class Modified(Placement):
    pass


@dataclass(slots=True)
class Restated(Placement):
    prevented: Prevented | None = None


@dataclass(slots=True)
class DoneForDay(OrderEvent):
    leaves: int


@dataclass(slots=True)
class Noted(OrderEvent):
    """A step in the order's story that has no message on the wire."""

    price: int | None = None


@dataclass(slots=True)
class Cancelled(OrderEvent):
    quantity: int
    prevented: Prevented | None = None
    is_quiet: bool = False  # the member learns of it from another event


@dataclass(slots=True)
class Basis:
    """The numbers behind a share: out of `pool`, for a `size` among a `total`."""

    pool: int
    size: int = 0
    total: int = 0  # zero when the pool went by time


@dataclass(slots=True)
class Tally:
    """What an order has traded, over its life and today."""

    quantity: int = 0
    notional: int = 0
    day_quantity: int = 0
    day_notional: int = 0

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


@dataclass(slots=True)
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


@dataclass(slots=True)
class Filled(Execution):
    """For a complex order, this is the package, and a `LegFilled` for each print follows it."""


@dataclass(slots=True)
class LegFilled(Execution):
    """Its ticket is the complex order's, seen from one leg: that series, side and contracts."""

    package_id: int = 0
    leg: int = 0  # its place in the strategy


@dataclass(slots=True)
class Busted(OrderEvent):
    fill: Execution


# Answers to a request about many orders


@dataclass(slots=True)
class QuoteResult:
    order_id: int
    rule: Rule
    is_displayed: bool = False


@dataclass(slots=True)
class PortEvent(Event):
    port: Port


@dataclass(slots=True)
class QuotesAcknowledged(PortEvent):
    """Comes before the update's trades."""

    update_id: str
    results: list[QuoteResult]


@dataclass(slots=True)
class MassCancelled(PortEvent):
    request: MassCancel
    counts: dict[tuple[Port, int], int]  # by port and unit


@dataclass(slots=True)
class RiskWasReset(PortEvent):
    status_id: str


@dataclass(slots=True)
class StrategyAccepted(PortEvent):
    request: NewStrategy
    strategy: Strategy
    created: int  # by the firm today


@dataclass(slots=True)
class StrategyRejected(PortEvent):
    request: NewStrategy
    rule: Rule
    created: int


# The public market


@dataclass(slots=True)
class BookEvent(Event):
    series: Instrument


@dataclass(slots=True)
class StrategyListed(BookEvent):
    pass


@dataclass(slots=True)
class Displayed(BookEvent):
    feed_id: int
    quantity: int
    price: int
    ticket: Ticket
    order_id: int
    rule: Rule
    replaces: bool = False  # the feed already shows this id, at another price or size
    keeps_priority: bool = False


@dataclass(slots=True)
class Reduced(BookEvent):
    feed_id: int
    quantity: int


@dataclass(slots=True)
class Removed(BookEvent):
    feed_id: int


@dataclass(slots=True)
class Traded(BookEvent):
    feed_id: int  # zero when the resting side was not displayed
    exec_id: int
    quantity: int
    price: int
    condition: Condition
    remaining: int | None = None  # given if a displayed order traded away from its displayed price


@dataclass(slots=True)
class TradeBroken(BookEvent):
    exec_id: int
    quantity: int
    price: int


@dataclass(slots=True)
class AuctionEvent(BookEvent):
    pass


@dataclass(slots=True)
class AuctionStarted(AuctionEvent):
    auction_id: int
    mechanism: Mechanism
    ticket: Ticket
    quantity: int
    price: int
    end: int


@dataclass(slots=True)
class AuctionTraded(AuctionEvent):
    auction_id: int
    exec_id: int
    quantity: int
    price: int


@dataclass(slots=True)
class AuctionCancelled(AuctionEvent):
    auction_id: int


@dataclass(slots=True)
class Indication:
    """How a series would open now. With no sizes, nothing would trade."""

    price: int
    buy_size: int
    sell_size: int
    away_bid: int
    away_offer: int
    needs_price: bool  # orders cross, but no opening price is valid


@dataclass(slots=True)
class OpeningIndicated(AuctionEvent):
    is_reopening: bool
    indication: Indication


@dataclass(slots=True)
class Opened(AuctionEvent):
    is_reopening: bool
    price: int
    quantity: int


@dataclass(slots=True)
class StatusChanged(BookEvent):
    status: Status


@dataclass(slots=True)
class DayStarted(Event):
    day: TradingDay


@dataclass(slots=True)
class DayEnded(Event):
    """Sessions end, and sequence numbers start afresh."""
