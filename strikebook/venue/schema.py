"""The venue file's keys, with their types, bounds and defaults."""

from datetime import datetime
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from gateways.control.bodies import MAX_UPDATES
from gateways.control.risk import RiskLimit


def _matching(pattern: str, description: str) -> Meta:
    return Meta(pattern=rf"\A(?:{pattern})\Z", description=description)


def _between(low: int, high: int) -> Meta:
    return Meta(ge=low, le=high, description=f"a whole number from {low} to {high}")


def _amounts(count: int) -> Meta:
    return Meta(min_length=count, max_length=count, description=f"a list of {count} prices")


PortNumber = Annotated[int, _between(0, 65_535)]
Unit = Annotated[int, _between(1, 255)]
Percent = Annotated[int, _between(0, 1000)]
Name = Annotated[str, _matching("[A-Za-z0-9]{1,4}", "one to four letters or digits, in quotes")]
Symbol = Annotated[str, _matching("[A-Za-z0-9]{1,6}", "one to six letters or digits, in quotes")]
Underlying = Annotated[str, _matching("[A-Za-z0-9./]{1,8}", "a ticker of up to eight characters")]
Price = Annotated[str, _matching(r"[0-9]{1,6}(\.[0-9]{1,2})?", 'a price in quotes, such as "1.05"')]
Endpoint = Annotated[
    str, _matching("[0-9.]+:[0-9]{1,5}", 'a group and port, such as "239.192.0.9:30001"')
]
Allowance = Annotated[int, _between(0, 10**9)]
CapacityCode = Literal["C", "M", "F", "U", "N", "B", "J"]
Sweep = Literal["all", "day", "none"]
Reference = Annotated[str, _matching("[!-~]{0,16}", "up to 16 ASCII characters, with no spaces")]


class Table(Struct, forbid_unknown_fields=True, kw_only=True, omit_defaults=True):
    pass


class Clock(Table):
    mode: Literal["manual", "running"] = "running"
    start: datetime | None = None


class Listen(Table):
    host: str = "127.0.0.1"
    order: PortNumber = 0
    bulk: PortNumber = 0
    purge: PortNumber = 0
    drop: PortNumber = 0
    control: PortNumber = 0
    control_host: str | None = None
    control_token: Annotated[str, _matching("[!-~]*", "ASCII characters, with no spaces")] = ""
    control_names: list[str] = field(default_factory=list)


class Journal(Table):
    fsync: bool = False
    keep_days: Annotated[int, _between(0, 100_000)] = 0


class Limits(Table):
    connections: Annotated[int, _between(1, 100_000)] = 400
    failed_logins: Annotated[int, _between(1, 10**9)] = 20

    silence_s: Annotated[float, Meta(ge=0, le=86_400, description="0 to 86400 seconds")] = 5


class Line(Table):
    feed: Literal[
        "pitch", "top", "auction", "complex_pitch", "complex_top", "complex_auction", "drop"
    ]
    unit: Unit = 1
    firm: str = ""
    live: Endpoint | None = None
    gap: Endpoint | None = None
    live_b: Endpoint | None = None
    gap_b: Endpoint | None = None
    gap_proxy: PortNumber | None = None
    spin: PortNumber | None = None


class Feeds(Table):
    address: str = "239.192.0.1"
    base_port: PortNumber = 0
    interface: str = "127.0.0.1"
    ttl: Annotated[int, _between(0, 255)] = 0
    b_line: bool = False
    b_address: str | None = None
    lines: list[Line] = field(default_factory=list)
    gap_count: Annotated[int, _between(1, 65_535)] = 100
    gaps_per_second: Allowance = 320
    gaps_per_minute: Allowance = 1500
    gaps_per_day: Allowance = 100_000
    gap_range: Annotated[int, _between(1, 10**8)] = 1_000_000


class Series(Table):
    symbol: Symbol
    osi: str
    closing_only: bool = False
    previous_close: Price = "0"
    unit: Unit | None = None


class OptionClass(Table):
    underlying: Underlying
    unit: Unit | None = None
    ticks: Literal["penny_all", "penny", "standard"] = "penny_all"
    rulebook: Literal["edgx", "arca"] = "edgx"
    primary_market_maker: str = ""
    priority_quotes: bool = False
    european_index: bool = False
    bam_ms: Annotated[int, _between(100, 1000)] = 100  # Rule 21.19(b)(1)(D)
    coa_ms: Annotated[int, _between(1, 1000)] | None = None
    sum_ms: Annotated[int, _between(1, 1000)] | None = None
    close: Literal["16:00", "16:15"] = "16:00"
    max_legs: Annotated[int, _between(2, 16)] | None = None
    max_legging_legs: Annotated[int, _between(2, 4)] = 4  # Rule 21.20(c)(2)(F)
    max_coa_legs: Annotated[int, _between(2, 16)] | None = None
    max_strategies: Annotated[int, _between(0, 1_000_000)] = 100_000
    complex_capacities: list[CapacityCode] | None = None
    coa_capacities: list[CapacityCode] | None = None
    coa_ticks: Annotated[int, _between(0, 1_000_000)] | None = None
    series: list[Series] = field(default_factory=list)

    # Each of these, where given, replaces the same field of `Protections`.
    width_percent: Percent | None = None
    width_min: Price | None = None
    width_max: Price | None = None
    fat_finger: Annotated[list[Price], _amounts(6)] | None = None
    fat_finger_percent: Percent | None = None
    pre_open_fat_finger: Annotated[list[Price], _amounts(6)] | None = None
    pre_open_fat_finger_percent: Percent | None = None
    drill_through: Annotated[list[Price], _amounts(7)] | None = None
    drill_through_ms: Annotated[int, _between(1, 3000)] | None = None  # Rule 21.17(d)
    no_bid_offer: Price | None = None
    bulk_fat_finger_percent: Percent | None = None
    bulk_fat_finger_min: Price | None = None
    bulk_fat_finger_max: Price | None = None
    opening_range: Annotated[list[Price], _amounts(7)] | None = None
    opening_wait_ms: Annotated[int, _between(0, 3_600_000)] | None = None
    complex_drill_through_percent: Percent | None = None
    complex_drill_through_min: Price | None = None
    complex_drill_through_max: Price | None = None
    debit_credit_buffer: Price | None = None
    buy_strategy_buffer: Price | None = None
    maximum_value_percent: Percent | None = None
    maximum_value_min: Price | None = None
    maximum_value_max: Price | None = None


class Firm(Table):
    id: Annotated[str, _matching("[A-Za-z0-9_-]{1,32}", "up to 32 letters, digits, - or _")]
    efids: list[Name] = field(default_factory=list)
    appointments: list[str] = field(default_factory=list)
    maker_accounts: (
        list[Annotated[str, _matching("[!-~]{1,4}", "one to four characters")]] | None
    ) = None
    clearing_number: Name | None = None
    complex_fat_finger: Price | None = None
    max_complex_size: Annotated[int, _between(1, 999_999)] = 999_999
    drop_feed: bool = False
    drop_to: list[str] = field(default_factory=list)
    risk: list[RiskLimit] = field(default_factory=list)


class Session(Table):
    firm: str
    username: Name
    port: Literal["order", "bulk", "purge", "drop", "feed"] = "order"
    protocol: Literal["boe2", "boe3", "fix"] = "boe2"
    sub_id: Name = "0001"
    password: Annotated[str, _matching("[!-~]{0,10}", "up to ten ASCII characters, no spaces")] = ""
    unit: Unit | None = None
    disabled: bool = False
    cancel_on_disconnect: Sweep = "all"
    cancel_on_halt: Sweep = "all"
    rate_limit: Annotated[int, _between(0, 10**9)] | None = None
    max_order_size: Annotated[int, _between(1, 999_999)] = 25_000
    max_open_orders: Annotated[int, _between(1, 10**8)] | None = None
    default_efid: str | None = None
    default_mtp: Annotated[
        str, _matching("([NOBSDd][FM][0-9A-Za-z]?)?", 'a PreventMatch such as "NF"')
    ] = ""
    mtp_decrement_override: bool = False
    default_attribution: Literal["N", "Y", "C", "Z", "X"] = "N"
    default_routing: Annotated[
        str, _matching("[BPRSX][LS]?", 'a RoutingInst such as "B" or "RS"')
    ] = "RS"
    default_price_sliding: Literal["P", "m", "R"] = "P"
    default_account: Reference = ""
    default_clearing_optional_data: Reference = ""
    default_equity_party_id: Annotated[str, _matching("[A-Za-z]{0,4}", "up to four letters")] = ""
    default_equity_destination: Literal["C", "P", "F", "L", "S"] = "C"
    cancel_on_reject: bool = False
    allowed_efids: list[Name] = field(default_factory=list)
    max_order_value: Annotated[int, _between(0, 10**15)] = 0
    duplicate_orders: Annotated[int, _between(2, 10**6)] | None = None
    duplicate_action: Literal["reject", "disable"] = "reject"
    drop_timeout_s: Annotated[int, _between(0, 86_400)] | None = None
    cancel_on_drop_disconnect: Sweep = "none"
    cancel_on_forced_open: Literal["none", "market", "all"] = "none"
    send_trade_breaks: bool = True
    restatements: bool | None = None
    firm_risk_reset: bool = True
    pnp_plus: bool = False
    drop_events: Literal["fills", "all"] = "fills"


class Underlier(Table):
    underlying: str
    spot: Price
    volatility: Annotated[float, Meta(gt=0, le=5, description="above 0 and at most 5")] = 0.3


class Background(Table):
    makers: list[str] | None = None
    taker: str | None = None
    underlyings: list[Underlier] = field(default_factory=list)
    skip_nights: bool = False
    market_file: str | None = None
    updates_per_second: Annotated[int, _between(0, MAX_UPDATES)] | None = None


class Venue(Table):
    firms: list[Firm]
    sessions: list[Session]
    classes: list[OptionClass] = field(default_factory=list)
    series_file: str | None = None
    seed: int = 0
    edition: Literal["2019", "2026"] = "2019"
    strict: bool = False
    clock: Clock = field(default_factory=Clock)
    listen: Listen = field(default_factory=Listen)
    feeds: Feeds = field(default_factory=Feeds)
    journal: Journal = field(default_factory=Journal)
    limits: Limits = field(default_factory=Limits)
    background: Background | None = None
