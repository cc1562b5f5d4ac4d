"""What a member asks for. A ticket never changes: a modify replaces it with another."""

from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Any, Final

from mypy_extensions import i64, mypyc_attr

from exchange.model.listing import Instrument
from exchange.model.members import Capacity, Port, Sweep

# A side is a sign, so `side * (a - b) > 0` reads "a is more aggressive than b" for either.
BUY: Final = 1
SELL: Final = -1


class OrderType(StrEnum):
    LIMIT = auto()
    MARKET = auto()
    STOP = auto()
    STOP_LIMIT = auto()


class TimeInForce(StrEnum):
    DAY = auto()
    IOC = auto()
    FOK = auto()
    GTD = auto()
    GTC = auto()
    OPG = auto()
    CLS = auto()  # at the close


class Routing(StrEnum):
    BOOK_ONLY = auto()
    POST_ONLY = auto()
    ROUTABLE = auto()
    SUPER_AGGRESSIVE = auto()  # routes again when an away quote locks or crosses it
    AGGRESSIVE = auto()  # routes again when an away quote crosses it


class PriceAdjust(StrEnum):
    SINGLE = auto()
    MULTIPLE = auto()
    NONE = auto()


class Position(StrEnum):
    OPEN = auto()
    CLOSE = auto()
    NONE = auto()


class Modifier(StrEnum):
    """The match trade prevention modifiers of Rule 21.1(g)."""

    CANCEL_NEWEST = auto()
    CANCEL_OLDEST = auto()
    DECREMENT = auto()
    DECREMENT_LEAVES = auto()  # as DECREMENT, but the order's quantity is not restated
    CANCEL_BOTH = auto()
    CANCEL_SMALLEST = auto()


@dataclass(frozen=True)
class Prevention:
    modifier: Modifier
    by_efid: bool = False  # otherwise by firm
    trading_group: str = ""


@dataclass(eq=False)
class Terms:
    """An order's instructions. A member repeats them from order to order, so they are shared."""

    efid: str
    capacity: Capacity
    order_type: OrderType = OrderType.LIMIT
    time_in_force: TimeInForce = TimeInForce.DAY
    routing: Routing = Routing.BOOK_ONLY
    destination: str = ""  # the only away venue to route to, if any
    price_adjust: PriceAdjust = PriceAdjust.SINGLE
    position: Position = Position.OPEN
    iso: bool = False
    min_quantity: int = 0
    max_floor: int = 0
    display_range: int = 0
    stop_price: int = 0
    expire_time: int = 0
    prevention: Prevention | None = None
    directed_to: str = ""
    attributed_efid: str = ""
    attributed_client: str = ""
    custom_group: int = 0
    routing_firm: str = ""
    asks_exposure: bool = False
    auction_id: int = 0  # the auction that it responds to
    cross_id: str = ""  # the cross that it is a party to
    posting: str = ""  # a quote's PostingInstruction: a change gives it a new order id
    leg_positions: tuple[Position, ...] = ()  # given exactly when the order is complex
    complex_only: bool = False
    asks_coa: bool | None = None  # None leaves it to the class's rulebook
    drill_through: int | None = None  # a complex order's own buffer
    all_or_none: bool = False
    declines_exposure: bool = False  # even at a drill-through step
    echo: Any = None
    """The gateway's own record of them, for its reports. The engine only compares it."""

    stored_at: int = field(init=False)
    """Where the store has written them, which it does just once a day."""

    is_customer: bool = field(init=False)
    is_market_maker: bool = field(init=False)
    is_market: bool = field(init=False)
    is_immediate: bool = field(init=False)
    is_fill_or_kill: bool = field(init=False)
    is_post_only: bool = field(init=False)
    is_routable: bool = field(init=False)
    routes_again: bool = field(init=False)
    steps_up: bool = field(init=False)
    is_at_the_open: bool = field(init=False)
    is_at_the_close: bool = field(init=False)
    is_held: bool = field(init=False)
    carries_over: bool = field(init=False)
    minimum: int = field(init=False)
    is_lasting_market: bool = field(init=False)

    def __post_init__(self) -> None:
        self.stored_at = 0
        tif, routing = self.time_in_force, self.routing
        self.is_customer = self.capacity is Capacity.CUSTOMER
        self.is_market_maker = self.capacity is Capacity.MARKET_MAKER
        self.is_market = self.order_type in (OrderType.MARKET, OrderType.STOP)
        self.is_fill_or_kill = tif is TimeInForce.FOK
        is_fleeting = self.is_market and not self.leg_positions  # Rule 21.20(c)(6)(B)
        is_now_or_never = self.is_fill_or_kill or (self.all_or_none and self.is_market)
        self.is_immediate = is_fleeting or is_now_or_never or tif is TimeInForce.IOC
        self.is_post_only = routing is Routing.POST_ONLY
        self.is_at_the_open = tif is TimeInForce.OPG
        self.is_at_the_close = tif is TimeInForce.CLS
        self.is_held = self.stop_price != 0 or self.is_at_the_close  # on entry, until it is elected
        is_lasting = tif in (TimeInForce.GTC, TimeInForce.GTD)
        self.carries_over = is_lasting and not (is_fleeting and self.order_type is OrderType.MARKET)
        # Rules 21.1(d)(9) and (f)(5): no fill-or-kill order routes, and an ISO only if directed.
        stays = routing is Routing.BOOK_ONLY or self.is_post_only
        may_route = not (stays or (self.iso and not self.destination) or self.is_fill_or_kill)
        self.is_routable = may_route and not self.all_or_none  # which might fill in part there
        self.routes_again = self.is_routable and routing is not Routing.ROUTABLE
        # Rule 21.18, with the eligibility of the footnote to BOE's RoutingInst.
        is_plain = not (self.iso or self.is_fill_or_kill or self.min_quantity)
        may_step_up = (
            is_plain if routing is Routing.BOOK_ONLY else may_route and not self.destination
        )
        self.steps_up = self.asks_exposure and may_step_up
        # Rule 21.1(d)(3): a minimum counts only on Book Only IOC. A market order is an IOC.
        is_ioc = tif is TimeInForce.IOC or self.order_type is OrderType.MARKET
        self.minimum = self.min_quantity if is_ioc and routing is Routing.BOOK_ONLY else 0
        is_hurried = tif is TimeInForce.IOC or is_now_or_never or self.minimum != 0
        self.is_lasting_market = is_fleeting and not is_hurried

    def is_swept_by(self, sweep: Sweep) -> bool:
        return sweep is Sweep.ALL or (sweep is Sweep.DAY and not self.carries_over)


@mypyc_attr(acyclic=True)
class Memo:
    """A member's own references for one order. They change nothing, and its reports repeat them."""

    __slots__ = ("account", "clearing_data", "echo_text", "osi_root")

    def __init__(
        self, account: str = "", clearing_data: str = "", echo_text: str = "", osi_root: str = ""
    ) -> None:
        self.account = account
        self.clearing_data = clearing_data
        self.echo_text = echo_text
        self.osi_root = osi_root  # if the order named its series by OSI, and reports must too


NO_MEMO: Final = Memo()


@mypyc_attr(acyclic=True)
@dataclass(eq=False, slots=True, init=False)
class Ticket:
    port: Port
    cl_ord_id: str
    series: Instrument
    side: i64  # when compiled, a product with an ordinary negative int is slow
    quantity: int
    price: int  # zero for a market order, but also a valid limit for a complex one
    terms: Terms
    orig_cl_ord_id: str = ""  # the ticket that this one replaces
    quote_id: str = ""  # only on a quote, whose `cl_ord_id` is then the engine's own key
    memo: Memo = NO_MEMO
    stored: bytes = field(init=False)  # as the store wrote it, which it has to several times
    stored_in: int = field(init=False)  # the file that that was for

    def __init__(
        self,
        port: Port,
        cl_ord_id: str,
        series: Instrument,
        side: int,
        quantity: int,
        price: int,
        terms: Terms,
        orig_cl_ord_id: str = "",
        quote_id: str = "",
        memo: Memo = NO_MEMO,
    ) -> None:
        self.port = port
        self.cl_ord_id = cl_ord_id
        self.series = series
        self.side = side
        self.quantity = quantity
        self.price = price
        self.terms = terms
        self.orig_cl_ord_id = orig_cl_ord_id
        self.quote_id = quote_id
        self.memo = memo
        self.stored = b""
        self.stored_in = 0


def is_immediate(ticket: Ticket) -> bool:
    """Whether it never rests. A simple market order does, where the drill-through is repeated."""
    if ticket.terms.is_lasting_market:
        return not ticket.series.option_class.edition.repeats_drill_through
    return ticket.terms.is_immediate


def repeats_drill_through(ticket: Ticket) -> bool:
    """A complex order with a buffer of its own rests there just once."""
    is_usual = ticket.terms.drill_through is None
    return is_usual and ticket.series.option_class.edition.repeats_drill_through
