"""What is listed: classes with their settings, their series, and strategies made of those."""

import re
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Final

from exchange.model.editions import FILINGS, Edition
from exchange.model.members import Capacity
from exchange.model.prices import DOLLAR, PENNY, TICKS, Bands, Ticks, in_cents

LOT: Final = 100  # the shares that count in a net price as one contract does
_OSI_ROOT: Final = re.compile(r"[A-Z0-9]{1,6} *")
_OSI_STRIKE_UNIT: Final = DOLLAR // 1000


_OSI: Final = re.compile(r"([A-Z0-9]{1,6})\s*([0-9]{6}[CP][0-9]{8})")


@dataclass(eq=False)
class Protections:
    """The amounts that Rules 21.7, 21.17 and 21.20 leave to the exchange (BOE 1.6.5)."""

    width_percent: int = 100
    width_min: int = 5 * DOLLAR
    width_max: int = 10 * DOLLAR
    fat_finger: Bands = field(default_factory=lambda: in_cents(50, 75, 100, 150, 200, 300, 0))
    fat_finger_percent: int = 4  # above $100, in place of an amount
    pre_open_fat_finger: Bands = field(
        default_factory=lambda: in_cents(100, 150, 200, 300, 400, 600, 0)
    )
    pre_open_fat_finger_percent: int = 8
    drill_through: Bands = field(default_factory=lambda: in_cents(15, 30, 40, 50, 70, 80, 100))
    drill_through_ms: int = 2000
    no_bid_offer: int = 50 * PENNY
    bulk_fat_finger_percent: int = 5
    bulk_fat_finger_min: int = 5 * PENNY
    bulk_fat_finger_max: int = DOLLAR
    opening_range: Bands = field(default_factory=lambda: in_cents(25, 40, 50, 80, 100, 150, 200))
    opening_wait_ms: int = 30_000
    complex_drill_through_percent: int = 3
    complex_drill_through_min: int = 2 * PENNY
    complex_drill_through_max: int = 10 * PENNY
    debit_credit_buffer: int = 0
    buy_strategy_buffer: int = 0
    maximum_value_percent: int = 1
    maximum_value_min: int = 3 * PENNY
    maximum_value_max: int = 50 * PENNY


@dataclass(eq=False)
class OptionClass:
    underlying: str
    unit: int = 1
    ticks: Ticks = TICKS["penny_all"]
    rulebook: str = "edgx"
    primary_market_maker: str = ""
    protections: Protections = field(default_factory=Protections)
    priority_quotes: bool = False
    bam_ms: int = 100
    sum_ms: int = 100
    coa_ms: int = 100
    european_index: bool = False
    max_legs: int = 12
    max_legging_legs: int = 4
    max_coa_legs: int = 12
    max_strategies: int = 100_000
    complex_capacities: frozenset[Capacity] = frozenset(Capacity)
    coa_capacities: frozenset[Capacity] = frozenset(Capacity)
    coa_ticks: int | None = None  # Arca Rule 6.91(c)(3)(ii)
    closes_late: bool = False  # at 16:15
    edition: Edition = FILINGS  # which all the classes of a listing share


class Instrument:
    """What has a symbol and a book: a series, a strategy ("complex series"), or a stock."""

    __slots__ = (
        "bid_ceiling",
        "closing_only",
        "expiry",
        "legs",
        "option_class",
        "previous_close",
        "stock_leg",
        "symbol",
        "unit",
    )

    def __init__(self, option_class: OptionClass, symbol: str, expiry: date) -> None:
        self.option_class = option_class
        self.unit = option_class.unit
        self.symbol = symbol
        self.expiry = expiry
        self.closing_only = False
        self.previous_close = 0
        self.legs: tuple[Leg, ...] = ()  # its option legs
        self.stock_leg: StockLeg | None = None
        self.bid_ceiling: int | None = None  # that a buy must stay under: Rule 21.17(c)

    def __repr__(self) -> str:
        return self.symbol

    def ratios(self) -> dict["Instrument", int]:
        """Each leg with its ratio, and the stock last."""
        ratios: dict[Instrument, int] = {leg.series: leg.ratio for leg in self.legs}
        if self.stock_leg is not None:
            ratios[self.stock_leg.stock] = self.stock_leg.shares
        return ratios

    def increment(self) -> int:
        """Of a price in an auction, or a net price: a penny, but four decimals with stock."""
        return PENNY if self.stock_leg is None else 1


_ROOTS: Final[dict[str, str]] = {}  # each as written, and as the series of a listing share it
_EXPIRIES: Final[dict[str, date]] = {}
_NOT_OSI: Final = "is not an OSI symbol such as 'XYZ   270319C00050000'"


def _read_root(text: str) -> str:
    root = _ROOTS.get(text)
    if root is None:
        if not _OSI_ROOT.fullmatch(text):
            raise ValueError(_NOT_OSI)
        root = _ROOTS[text] = text.rstrip()
    return root


def _read_expiry(text: str) -> date:
    expiry = _EXPIRIES.get(text)
    if expiry is None:
        if not (len(text) == 6 and text.isascii() and text.isdigit()):
            raise ValueError(_NOT_OSI)
        try:
            expiry = _EXPIRIES[text] = date(2000 + int(text[:2]), int(text[2:4]), int(text[4:]))
        except ValueError:
            raise ValueError("has no valid expiry: write it as YYMMDD") from None
    return expiry


@lru_cache(4096)
def _expiry_text(expiry: date) -> str:
    return f"{expiry:%y%m%d}"


def as_osi(name: str) -> str | None:
    """An OSI symbol with its root padded, however it was spaced. None if `name` is not one."""
    match = _OSI.fullmatch(name.strip().upper())
    return None if match is None else match[1].ljust(6) + match[2]


class Series(Instrument):
    __slots__ = ("is_put", "root", "strike")

    def __init__(
        self,
        option_class: OptionClass,
        symbol: str,
        osi: str,
        closing_only: bool = False,
        previous_close: int = 0,
    ) -> None:
        strike, kind = osi[-8:], osi[-9:-8]
        try:
            if not (strike.isascii() and strike.isdigit() and (kind == "C" or kind == "P")):
                raise ValueError(_NOT_OSI)
            root, expiry = _read_root(osi[:-15]), _read_expiry(osi[-15:-9])
        except ValueError as error:
            raise ValueError(f"{osi!r} {error}") from None
        super().__init__(option_class, symbol, expiry)
        self.root: str = root
        self.is_put = kind == "P"
        self.strike = int(strike) * _OSI_STRIKE_UNIT
        self.bid_ceiling = self.strike if self.is_put and not self.is_adjusted else None
        self.closing_only = closing_only
        self.previous_close = previous_close

    @property
    def osi(self) -> str:
        """It is not kept, as a whole listing has millions."""
        strike = str(self.strike // _OSI_STRIKE_UNIT).zfill(8)
        return self.root.ljust(6) + _expiry_text(self.expiry) + "CP"[self.is_put] + strike

    @property
    def is_adjusted(self) -> bool:
        return self.root[-1].isdigit()


@dataclass(frozen=True)
class Leg:
    series: Series
    ratio: int  # the contracts that buying one unit of the strategy buys; negative if it sells

    @property
    def side(self) -> int:
        return 1 if self.ratio > 0 else -1


class Stock(Instrument):
    """A class's underlying. It trades only as a leg, and its book has just its quote elsewhere."""

    def __init__(self, option_class: OptionClass) -> None:
        super().__init__(option_class, option_class.underlying, date.max)


@dataclass(frozen=True)
class StockLeg:
    stock: Stock
    shares: int  # that buying one unit of the strategy buys; negative if it sells

    @property
    def side(self) -> int:
        return 1 if self.shares > 0 else -1


class Strategy(Instrument):
    """Rule 21.20(a)(7). Its price is what a buyer pays, so it can be zero or negative."""

    def __init__(
        self, symbol: str, legs: tuple[Leg, ...], stock_leg: StockLeg | None = None
    ) -> None:
        super().__init__(legs[0].series.option_class, symbol, min(e.series.expiry for e in legs))
        self.legs, self.stock_leg = legs, stock_leg
        self.unit = legs[0].series.unit
        self.closing_only = any(leg.series.closing_only for leg in legs)


class Listing:
    def __init__(self, classes: list[OptionClass], series: list[Series]) -> None:
        self.classes = {each.underlying: each for each in classes}
        self.edition = classes[0].edition
        self.has_late_classes = any(each.closes_late for each in classes)
        self.series = {each.symbol: each for each in series}
        self.by_root: dict[str, OptionClass] = {}
        self.unit_of_root: dict[str, int] = {}  # which may differ from its class's
        self.shared_roots: set[str] = set()  # by several classes
        self._by_osi: dict[str, dict[str, Series]] = {}  # for the roots that have been asked for
        self.by_underlying: dict[str, list[Series]] = {name: [] for name in self.classes}
        own: list[Series] = []
        for each in series:
            if own and each.root is own[-1].root and each.option_class is own[-1].option_class:
                own.append(each)
                continue
            own = self.by_underlying[each.option_class.underlying]
            own.append(each)
            if each.root not in self.by_root:
                self.unit_of_root[each.root] = each.unit
            elif self.by_root[each.root] is not each.option_class:
                self.shared_roots.add(each.root)
            self.by_root[each.root] = each.option_class
        self.units = sorted({*[each.unit for each in classes], *self.unit_of_root.values()})
        # An index has no shares, and a symbol can stand for only one thing.
        self.stocks = {
            name: Stock(each)
            for name, each in self.classes.items()
            if not each.european_index and name not in self.series
        }

    def find(self, symbol: str) -> Instrument | None:
        """A series or a stock."""
        return self.series.get(symbol) or self.stocks.get(symbol)

    def by_unit(self) -> dict[int, list[Series]]:
        units: dict[int, list[Series]] = {unit: [] for unit in self.units}
        for each in self.series.values():
            units[each.unit].append(each)
        return units

    def named(self, name: str) -> Series | None:
        """By its symbol, or by its OSI symbol, padded or not."""
        return self.series.get(name) or self.with_osi(as_osi(name) or "")

    def with_osi(self, osi: str) -> Series | None:
        """`osi` is padded."""
        root = osi[:6].rstrip()
        return self.of_root(root).get(osi) if root in self.by_root else None

    def of_root(self, root: str) -> dict[str, Series]:
        """By OSI symbol."""
        if root not in self._by_osi:
            own = self.by_underlying[self.by_root[root].underlying]
            every = list(self.series.values()) if root in self.shared_roots else own
            self._by_osi[root] = {each.osi: each for each in every if each.root == root}
        return self._by_osi[root]

    def find_osi(self, root: str, expiry: int, is_put: bool, strike: int) -> Series | None:
        """Looks a series up by its parts. `expiry` is a number such as 20270319."""
        thousandths, rest = divmod(strike, _OSI_STRIKE_UNIT)
        if rest or expiry // 1_000_000 != 20:
            return None
        kind = "P" if is_put else "C"
        return self.with_osi(f"{root:6}{expiry % 1_000_000:06d}{kind}{thousandths:08d}")
