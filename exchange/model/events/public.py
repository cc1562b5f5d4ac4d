"""Events of the public market."""

from dataclasses import dataclass

from mypy_extensions import mypyc_attr

from exchange.model.calendar import TradingDay
from exchange.model.events.base import Condition, Event, Mechanism, Status
from exchange.model.listing import Instrument
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket


@mypyc_attr(acyclic=True)
@dataclass(slots=True)
class BookEvent(Event):
    series: Instrument


@dataclass(slots=True)
class InstrumentEvent(BookEvent):
    """About the instrument itself, and not its orders."""


@dataclass(slots=True)
class StrategyListed(InstrumentEvent):
    pass


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Displayed(BookEvent):
    feed_id: int
    quantity: int
    price: int
    ticket: Ticket
    order_id: int
    rule: Rule
    replaces: bool = False  # the feed already shows this id, at another price or size
    keeps_priority: bool = False

    def __init__(
        self,
        time: int,
        series: Instrument,
        feed_id: int,
        quantity: int,
        price: int,
        ticket: Ticket,
        order_id: int,
        rule: Rule,
        replaces: bool = False,
        keeps_priority: bool = False,
    ) -> None:
        self.time = time
        self.series = series
        self.feed_id = feed_id
        self.quantity = quantity
        self.price = price
        self.ticket = ticket
        self.order_id = order_id
        self.rule = rule
        self.replaces = replaces
        self.keeps_priority = keeps_priority


@dataclass(slots=True)
class Reduced(BookEvent):
    feed_id: int
    quantity: int


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Removed(BookEvent):
    feed_id: int

    def __init__(self, time: int, series: Instrument, feed_id: int) -> None:
        self.time = time
        self.series = series
        self.feed_id = feed_id


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Traded(BookEvent):
    feed_id: int  # zero when the resting side was not displayed
    exec_id: int
    quantity: int
    price: int
    condition: Condition
    remaining: int | None = None  # given if a displayed order traded away from its displayed price

    def __init__(
        self,
        time: int,
        series: Instrument,
        feed_id: int,
        exec_id: int,
        quantity: int,
        price: int,
        condition: Condition,
        remaining: int | None = None,
    ) -> None:
        self.time = time
        self.series = series
        self.feed_id = feed_id
        self.exec_id = exec_id
        self.quantity = quantity
        self.price = price
        self.condition = condition
        self.remaining = remaining


@dataclass(slots=True)
class TradeBroken(BookEvent):
    exec_id: int
    quantity: int
    price: int


@dataclass(slots=True)
class TradeCorrected(Event):
    """No feed has a message for it."""

    series: Instrument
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
    bid: int  # of the market that bounds the opening price
    offer: int
    needs_price: bool  # it would wait for a better market
    uncollared: int | None = None  # the price but for that market, where the two can differ


@dataclass(slots=True)
class OpeningIndicated(AuctionEvent):
    is_reopening: bool
    indication: Indication


@dataclass(slots=True)
class OpeningRepeated(Event):
    """Nothing has changed, which only TOP says."""

    last: OpeningIndicated


@dataclass(slots=True)
class Opened(AuctionEvent):
    is_reopening: bool
    price: int
    quantity: int


@dataclass(slots=True)
class StatusChanged(InstrumentEvent):
    status: Status
    was_halted: bool = False


@dataclass(slots=True)
class DayStarted(Event):
    day: TradingDay


@dataclass(slots=True)
class DayEnded(Event):
    """Sessions end, and sequence numbers start afresh."""
