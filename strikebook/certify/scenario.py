"""The scenario file: when this is seen, do that, and expect this. docs/certify.md describes it."""

from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

from exchange.model.editions import FILINGS, Edition
from gateways.control.faults import Fault
from gateways.control.risk import RiskLimit
from strikebook.certify.transcript import FIELDS, NAMES, Pattern, plain
from strikebook.errors import UserError
from strikebook.venue.parse import parse_as, suggest
from strikebook.venue.schema import Price, Table, Underlying
from strikebook.venue.text import read_text

BUILT_IN = ("conduct", "orders", "recovery", "quoting", "auctions", "complex", "market-data")
LATER = ("crosses",)  # for an edition that has what they ask for
Part = Literal["open_orders", "positions", "books"]
Side = Literal["buy", "sell"]
Quantity = Annotated[int, Meta(ge=1, le=999_999)]


SeriesName = Annotated[
    str,
    Meta(
        pattern=r"\A[A-Za-z0-9]{1,6}( *[0-9]{6}[CPcp][0-9]{8})?\Z",
        description="one to six letters or digits, or an OSI symbol, in quotes",
    ),
]


class Action(Struct, tag_field="action", tag=str.lower, forbid_unknown_fields=True, kw_only=True):
    pass


class Trade(Action):
    """The counterparty takes this much of each order or quote in the message that was seen."""

    percent: Annotated[int, Meta(ge=1, le=100)] = 100


class Order(Action):
    side: Side
    quantity: Quantity
    price: Price
    symbol: str = ""
    legs: dict[str, int] = field(default_factory=dict)  # ratios by symbol, in place of `symbol`


class Auction(Action):
    side: Side
    quantity: Quantity
    price: Price
    symbol: str = ""
    legs: dict[str, int] = field(default_factory=dict)
    kind: Literal["aim", "sam"] = "aim"


class Bust(Action):
    """Breaks the counterparty's last trade."""


class Halt(Action):
    symbol: str


class Resume(Action):
    symbol: str


class Risk(Action):
    limits: list[RiskLimit]


class Inject(Action, tag="fault"):
    fault: Fault


class Cut(Action):
    """Drops the connection, with the answers to the message that was seen."""


class Wait(Action):
    ms: Annotated[int, Meta(ge=1, le=60_000)]


AnyAction = Trade | Order | Auction | Bust | Halt | Resume | Risk | Inject | Cut | Wait


class Step(Table):
    name: str
    ask: str
    when: Pattern
    do: list[AnyAction] = field(default_factory=list)
    expect: list[Pattern] = field(default_factory=list)
    forbid: list[Pattern] = field(default_factory=list)
    once: bool = False
    source: str = ""


class Stock(Table):
    underlying: Underlying = "CERT"
    bid: Price = "49.99"
    ask: Price = "50.01"


class Series(Table):
    symbol: SeriesName
    underlying: Underlying = "CERT"
    closing_only: bool = False
    same_class_as: str = ""  # for --as-is, as is the next
    is_call: bool = False


class Scenario(Table):
    name: str
    about: str = ""
    series: list[Series] = field(default_factory=list)
    stocks: list[Stock] = field(default_factory=list)
    ports: list[Literal["bulk", "purge", "feed"]] = field(default_factory=list)
    keep_orders: bool = False  # turns cancel on disconnect off
    reconcile: list[Part] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)


def load_scenarios(names: list[str], edition: Edition = FILINGS) -> list[Scenario]:
    """Each name is a built-in suite's, "all", or a scenario file's."""
    every = BUILT_IN + LATER if edition.has_later_orders else BUILT_IN
    for name in LATER:
        if name in names and name not in every:
            raise UserError(f"the suite {name!r} needs the 2026 edition: add --edition 2026")
    wanted = [each for name in names for each in (every if name == "all" else [name])]
    return [_load(name) for name in dict.fromkeys(wanted)]


def _load(name: str) -> Scenario:
    known = BUILT_IN + LATER
    path = Path(__file__).parent / "suites" / f"{name}.toml" if name in known else Path(name)
    if not (path.suffix == ".toml" or path.is_file()):
        raise UserError(f"there is no suite {name!r}: {suggest(name, [*known, 'all'])}")
    text = read_text(path, has_prose=True)
    try:
        scenario = parse_as(Scenario, text)
    except UserError as error:
        raise UserError(f"{path}: {error}") from None
    for index, step in enumerate(scenario.steps):
        for pattern in (step.when, *step.expect, *step.forbid):
            _check(f"{path}: steps[{index}]", pattern)
    return scenario


def _check(where: str, pattern: Pattern) -> None:
    """A misspelt name would never match, so that a `forbid` could never fail."""
    wanted: Any = pattern.get("message")
    if not wanted:
        raise UserError(f'{where}: each pattern needs a message, such as message = "New Order"')
    for name in wanted if isinstance(wanted, list) else [wanted]:
        if name not in NAMES:
            raise UserError(f"{where}: no message is called {name!r}: {suggest(str(name), NAMES)}")
    for key in pattern:
        if plain(key) not in FIELDS:
            raise UserError(f"{where}: no field is called {key!r}: {suggest(key, FIELDS)}")
