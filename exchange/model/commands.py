"""Everything that can change the market. The time comes with the command, from the sequencer."""

from dataclasses import dataclass
from enum import StrEnum

from mypy_extensions import mypyc_attr

from exchange.model.limits import Limit, Lockout
from exchange.model.listing import Leg, Series, Stock, StockLeg
from exchange.model.members import Firm, Port, Sweep
from exchange.model.tickets import NO_MEMO, Memo, Terms, Ticket


class Luld(StrEnum):
    """An underlying's state under the Limit Up-Limit Down Plan."""

    NORMAL = "normal"
    LIMIT = "limit"
    STRADDLE = "straddle"


@mypyc_attr(acyclic=True)
class Command:
    __slots__ = ()


@dataclass(slots=True)
class Start(Command):
    """The first command: puts the market into the phase of the day that the time falls in."""


@dataclass(slots=True)
class Wake(Command):
    """Fires the engine's earliest timer. The sequencer sends it at that timer's deadline."""


@dataclass(slots=True)
class ResetRisk(Command):
    port: Port
    counts: list[str]  # the classes whose counts and trips go; a blank one for the firm-wide
    lockouts: list[Lockout]
    status_id: str | None = None  # given if the reset is to be acknowledged


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class NewOrder(Command):
    ticket: Ticket
    reset: ResetRisk | None = None  # applied first

    def __init__(self, ticket: Ticket, reset: ResetRisk | None = None) -> None:
        self.ticket = ticket
        self.reset = reset


@dataclass(slots=True)
class ModifyOrder(Command):
    ticket: Ticket
    cancel_on_reject: bool = False
    has_swept: bool = False  # marked as an ISO afresh


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class CancelOrder(Command):
    ticket: Ticket

    def __init__(self, ticket: Ticket) -> None:
        self.ticket = ticket


@dataclass(slots=True)
class ExchangeCancel(Command):
    """The operator's, of any firm's order or quote."""

    ticket: Ticket


@dataclass(slots=True)
class NewCross(Command):
    tickets: list[Ticket]  # the agency order, and then each contra party, all at one price
    is_qcc: bool = False
    auto_match: bool = False
    auto_match_limit: int | None = None
    last_priority: bool = False
    is_solicited: bool = False


@dataclass(slots=True)
class NewStrategy(Command):
    port: Port
    cl_ord_id: str
    legs: list[Leg]
    named_by_osi: frozenset[Series] = frozenset()  # the legs that the answer names so too
    stock_leg: StockLeg | None = None
    stock_is_last: bool = True  # in the request, as it always is in the strategy


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Quote:
    series: Series | None  # None if the symbol is not listed
    side: int
    price: int
    size: int
    terms: Terms

    def __init__(
        self, series: Series | None, side: int, price: int, size: int, terms: Terms
    ) -> None:
        self.series = series
        self.side = side
        self.price = price
        self.size = size
        self.terms = terms


@dataclass(slots=True)
class QuoteUpdate(Command):
    port: Port
    id: str
    quotes: list[Quote]
    reduces: bool = False  # each size is taken off the resting quote, not put in its place
    memo: Memo = NO_MEMO
    has_unlisted: bool = False


class Receipt(StrEnum):
    """What is sent when a mass cancel is done."""

    NONE = "none"
    TOTAL = "total"
    BY_UNIT = "by_unit"  # a count for each unit, and then the total
    BY_PORT = "by_port"  # the total, and a notice to each port that lost orders


@dataclass(slots=True)
class MassCancel(Command):
    """Cancels one port's orders and quotes, or as a purge the whole firm's. Blank means any."""

    port: Port
    units: list[int]
    id: str = ""
    is_purge: bool = False
    efid: str = ""
    routing_firm: str = ""
    underlying: str = ""
    custom_groups: tuple[int, ...] = ()
    includes_simple: bool = True
    includes_complex: bool = True
    spares_carried: bool = False
    locks_out: bool = False
    reports_each: bool = True
    receipt: Receipt = Receipt.NONE
    allowed_efids: tuple[str, ...] = ()  # the only ones that the port may purge, if it has a list


@dataclass(slots=True)
class SetRiskLimits(Command):
    firm: Firm
    limits: list[Limit]


@dataclass(slots=True)
class ClearRisk(Command):
    """The operator's reset: all of a firm's counts, trips and lockouts."""

    firm: Firm


@dataclass(slots=True)
class Disconnect(Command):
    port: Port


@dataclass(slots=True)
class LoseDrop(Command):
    """The last DROP session that reports a port's trades has been away too long."""

    port: Port
    sweep: Sweep


@dataclass(slots=True)
class AwayQuote(Command):
    series: Series
    venue: str
    bid: int
    bid_size: int
    ask: int
    ask_size: int


@dataclass(slots=True)
class StockQuote(Command):
    stock: Stock
    bid: int  # both are zero when there is no quote
    ask: int


@dataclass(slots=True)
class AwaySale(Command):
    series: Series
    price: int
    size: int


@dataclass(slots=True)
class Halt(Command):
    series: list[Series]


@dataclass(slots=True)
class Resume(Command):
    series: list[Series]


@dataclass(slots=True)
class ListSeries(Command):
    """Series that were added to the venue while its exchange was stopped."""

    series: list[Series]


@dataclass(slots=True)
class SetLuld(Command):
    underlying: str
    state: Luld
