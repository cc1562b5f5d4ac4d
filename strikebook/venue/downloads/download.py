"""What a download holds, whichever its layout."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal

from exchange.model.calendar import SECOND, TradingDay, is_trading_day, to_eastern
from exchange.model.listing import OptionClass, Series, as_osi
from exchange.model.prices import MAX_PRICE, PENNY, TICKS
from strikebook.venue import schema

MAX_SIZE = 999_999
_COARSEST_FIRST: tuple[Literal["standard", "penny", "penny_all"], ...] = (
    "standard",
    "penny",
    "penny_all",
)
_ANY_CLASS = OptionClass("")


@dataclass(slots=True)
class Quote:
    """One series at one time. A price of zero is no quote, and a size of zero was not given."""

    bid: int
    ask: int
    bid_size: int = 0
    ask_size: int = 0
    time: int = 0  # only in a recorded day, as are the rest
    volume: int = 0  # since the time before
    last: int = 0
    spot: int = 0


@dataclass
class Underlying:
    spot: int = 0
    is_index: bool = False


@dataclass
class Download:
    quotes: dict[str, list[Quote]] = field(default_factory=dict)  # by OSI symbol, oldest first
    underlying_of: dict[str, str] = field(default_factory=dict)  # by OSI symbol
    underlyings: dict[str, Underlying] = field(default_factory=dict)
    taken: date | None = None
    problems: Counter[str] = field(default_factory=Counter)
    _examples: dict[str, str] = field(default_factory=dict)

    def note(self, problem: str, where: str) -> None:
        self.problems[problem] += 1
        self._examples.setdefault(problem, where)

    def notices(self) -> list[str]:
        return [
            f"{count} {text} (first: {self._examples[text]})"
            for text, count in self.problems.items()
        ]

    def add(self, where: str, name: str, underlying: str, quote: Quote | None) -> None:
        """None stands for prices that cannot be read. Its series is then listed without them."""
        osi = as_osi(name)
        try:
            is_option = Series(_ANY_CLASS, "", osi or name).strike > 0
        except ValueError:
            is_option = False
        if not is_option:
            self.note("left out, as they name no option", where)
            return
        assert osi is not None
        known = self.quotes.setdefault(osi, [])
        self.underlying_of[osi] = underlying
        problem = "cannot be read" if quote is None else _fault_in(quote)
        if quote is None or problem:
            self.note(f"with a quote that {problem}, which is not used", where)
        if quote is not None and problem:
            quote.bid = quote.ask = -1
        if quote is not None and (not problem or quote.volume):
            known.append(quote)

    def finish(self) -> None:
        """Puts each series' quotes in order. One that cannot be used leaves the one before."""
        for osi, own in self.quotes.items():
            by_time = {each.time: each for each in reversed(own)}
            for _ in range(len(own) - len(by_time)):
                self.note("left out, as they repeat an earlier row", " ".join(osi.split()))
            own[:] = [by_time[time] for time in sorted(by_time)]
            for before, each in zip([Quote(0, 0), *own], own, strict=False):
                if each.bid < 0:
                    each.bid, each.bid_size, each.ask, each.ask_size = (
                        before.bid,
                        before.bid_size,
                        before.ask,
                        before.ask_size,
                    )

    @property
    def times(self) -> list[int]:
        """Those of a recorded day. A chain has none."""
        found = sorted({each.time for own in self.quotes.values() for each in own})
        return found if len(found) > 1 else []

    @property
    def start(self) -> int:
        """At 09:45 on its date or the next trading day, but before a recorded day's first row."""
        day = self.taken or min(Series(_ANY_CLASS, "", osi).expiry for osi in self.quotes)
        while not is_trading_day(day):
            day += timedelta(days=1 if self.taken else -1)  # an expiry was once a Saturday
        hours = TradingDay(day)
        first = next((each for each in self.times if each > hours.open), hours.close)
        return max(hours.open, min(hours.at(9, 45), first - 60 * SECOND))

    def listing(self) -> Iterator[tuple[str, str]]:
        """Each OSI symbol with its underlying."""
        return iter(self.underlying_of.items())

    def classes(self) -> list[schema.OptionClass]:
        """Each with the coarsest ticks that fit its quotes."""
        prices: dict[str, set[int]] = {name: set() for name in self.underlying_of.values()}
        latest = dict.fromkeys(prices, 0)
        for osi, own in self.quotes.items():
            name = self.underlying_of[osi]
            prices[name].update(price for each in own for price in (each.bid, each.ask))
            latest[name] = max([latest[name], *(each.time for each in own[-1:])])
        return [
            schema.OptionClass(
                underlying=name,
                ticks=next(e for e in _COARSEST_FIRST if all(map(TICKS[e].allows, own))),
                european_index=self.underlyings[name].is_index,
                close="16:15"
                if self.underlyings[name].is_index or _is_late(latest[name])
                else "16:00",
            )
            for name, own in prices.items()
        ]


def _is_late(time: int) -> bool:
    return bool(time) and time > TradingDay(to_eastern(time).date()).close


def _fault_in(quote: Quote) -> str:
    if not (0 <= quote.bid <= MAX_PRICE and 0 <= quote.ask <= MAX_PRICE):
        return "has a price out of range"
    if quote.bid >= quote.ask > 0:
        return "is crossed" if quote.bid > quote.ask else "is locked"
    if quote.bid % PENNY or quote.ask % PENNY:
        return "is not in whole cents"
    if not (0 <= quote.bid_size <= MAX_SIZE and 0 <= quote.ask_size <= MAX_SIZE):
        return "has a size out of range"
    return ""
