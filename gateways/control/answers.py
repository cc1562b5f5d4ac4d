"""The control API's answers. Fields are sent in this order, and a docstring would be published."""

from typing import Literal

from msgspec import Struct

from exchange.model.events import Status
from gateways.control.risk import RiskLimit


class Answer(Struct, forbid_unknown_fields=True):
    pass


class Done(Answer):
    pass


class Error(Answer):
    error: str


class Health(Answer):
    status: Literal["ok"]


class Feed(Answer, kw_only=True, omit_defaults=True):
    feed: str
    unit: int | None = None
    firm: str | None = None
    live: str
    gap: str | None = None
    live_b: str | None = None
    gap_b: str | None = None
    gap_proxy: str | None = None
    spin: str | None = None


class Info(Answer):
    order: str
    bulk: str
    purge: str
    drop: str
    control: str
    feeds: list[Feed]


class Clock(Answer):
    time: str
    mode: Literal["manual", "running"]


class Level(Answer):
    price: str
    size: int


class Book(Answer):
    status: Status
    bids: list[Level]
    asks: list[Level]


class Leg(Answer):
    symbol: str
    ratio: int


class Sbbo(Answer):
    bid: str | None
    ask: str | None


class Strategy(Answer):
    symbol: str
    legs: list[Leg]
    sbbo: Sbbo


class Strategies(Answer):
    strategies: list[Strategy]


class Step(Answer):
    time: str
    event: str
    rule: str
    text: str


class Story(Answer):
    steps: list[Step]
    omitted_steps: int


class Trip(Answer):
    underlying: str | None
    session: str | None
    limit: RiskLimit


class Lockout(Answer):
    efid: str
    underlying: str | None
    custom_group: int | None


class Risk(Answer):
    limits: list[RiskLimit]
    trips: list[Trip]
    lockouts: list[Lockout]


class Objection(Answer):
    session: str
    port: str
    text: str
    source: str
    cure: str
    count: int


class Warnings(Answer):
    warnings: list[Objection]
    more: bool
    next: str | None


class Fill(Answer):
    price: str
    size: int


OrderStatus = Literal["open", "filled", "cancelled", "rejected"]
OrderKind = Literal["order", "quote", "request"]


class Order(Answer, kw_only=True):
    order_id: str | None
    cl_ord_id: str
    kind: OrderKind
    firm: str
    session: str
    symbol: str
    side: Literal["buy", "sell"] | None
    quantity: int
    price: str | None
    status: OrderStatus
    leaves: int
    fills: list[Fill]
    steps: list[Step]
    omitted_steps: int = 0


class Orders(Answer):
    orders: list[Order]
    more: bool
    next: str | None


class Trade(Answer, kw_only=True):
    exec_id: str
    time: str
    symbol: str
    price: str
    size: int
    buyer: str | None = None
    seller: str | None = None
    buy_order_id: str | None = None
    sell_order_id: str | None = None
    package_id: str | None = None
    away_venue: str | None = None


class Trades(Answer):
    trades: list[Trade]
    more: bool
    next: str | None


class Positions(Answer):
    positions: dict[str, int]


class Series(Answer):
    symbol: str
    osi: str
    underlying: str
    unit: int
    closing_only: bool


class Listing(Answer):
    series: list[Series]
    more: bool
    next: str | None


class Session(Answer, kw_only=True):
    firm: str
    port: str
    protocol: str
    username: str
    sub_id: str
    unit: int | None = None
    logged_in: bool
    last_received: int
    live_orders: int | None = None


class Sessions(Answer):
    sessions: list[Session]
    more: bool
    next: str | None


class Auction(Answer):
    auction_id: str
    kind: str
    symbol: str
    side: Literal["buy", "sell"]
    size: int
    price: str
    ends: str


class Auctions(Answer):
    auctions: list[Auction]


class Pace(Answer):
    updates_per_second: int | None
    reached_per_second: int | None
    is_keeping_up: bool
