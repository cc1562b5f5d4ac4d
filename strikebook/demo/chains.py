"""Where each series' quote starts, and how it follows its underlying from there."""

from datetime import date
from functools import lru_cache
from math import exp, log, sqrt
from statistics import median
from typing import Final

from exchange.model.calendar import SECOND, TradingDay
from exchange.model.listing import Listing, Series
from exchange.model.prices import MAX_PRICE
from strikebook.demo.pricing import YEAR, black, implied
from strikebook.venue.downloads.download import Download, Quote

_LEAST_TIME: Final = 600 * SECOND
_WEEK: Final = 7 / 365
_MOST_WEIGHT: Final = 12


class Chain:
    """One underlying's contracts. Its price is `growth` times what it started at."""

    def __init__(self, underlying: str, spot: float, volatility: float, now: int) -> None:
        self.underlying = underlying
        self.spot = spot
        self.volatility = volatility  # at the money
        self.growth = 1.0
        self.time = now  # of that
        self.start = now
        self.is_recorded = False  # so that only its rows move its prices
        self.contracts: list[Contract] = []


@lru_cache(4096)
def _end_of(expiry: date) -> int:
    return TradingDay(expiry).close


class Contract:
    """It keeps the volatility that its first quote implies, and so the chain keeps its smile."""

    def __init__(self, chain: Chain, series: Series, quote: Quote) -> None:
        self.chain = chain
        self.series = series
        self.quote = quote
        self.rows: list[Quote] = []  # that a recorded day has yet to reach, the latest first
        self.forward = chain.spot
        self.bid = self.ask = 0  # as it is quoted now
        self._end = _end_of(series.expiry)
        self._strike = float(max(series.strike, 1))
        self._volatility = self._first_value = self._premium = 0.0

    def years(self, now: int) -> float:
        return float(max(self._end - now, _LEAST_TIME)) / float(YEAR)

    def middle(self) -> float:
        return (self.quote.bid + (self.quote.ask or self.quote.bid)) / 2

    def implied(self) -> float:
        years = self.years(self.chain.start)
        return implied(self.middle(), self.forward, self._strike, years, self.series.is_put)

    def distance(self, now: int) -> float:
        """From the money, in standard deviations."""
        chain = self.chain
        return log(self._strike / (self.forward * chain.growth)) / (
            chain.volatility * sqrt(self.years(now))
        )

    def weight(self, now: int) -> int:
        distance = self.distance(now)
        return 1 + int(_MOST_WEIGHT * exp(-distance * distance / 2))

    def prices(self, now: int) -> tuple[int, int]:
        """Its first bid and offer, moved by what its value has."""
        quote, chain, ticks = self.quote, self.chain, self.series.option_class.ticks
        if chain.time == chain.start:
            return quote.bid, quote.ask
        move = int(self._change_in_value(now))
        bid = ticks.round(
            min(max(quote.bid + move + ticks.at(quote.bid + move) // 2, 0), MAX_PRICE // 2), -1
        )
        if not quote.ask:
            return bid, 0
        ask = ticks.round(
            min(max(quote.ask + move + ticks.at(quote.ask + move) // 2, 0), MAX_PRICE // 2), -1
        )
        return bid, max(ask, bid + ticks.at(bid))

    def _change_in_value(self, now: int) -> float:
        """What no volatility explains, such as interest, fades as the expiry nears."""
        chain, is_put, first_years = self.chain, self.series.is_put, self.years(self.chain.start)
        if not self._volatility:
            self._volatility = self.implied() or chain.volatility
            self._first_value = black(
                self.forward, self._strike, self._volatility * sqrt(first_years), is_put
            )
            self._premium = self.middle() - self._first_value
        years = self.years(now)
        value = black(
            self.forward * chain.growth, self._strike, self._volatility * sqrt(years), is_put
        )
        return value - self._first_value - self._premium * (1.0 - years / first_years)


def recorded(listing: Listing, download: Download, now: int) -> list[Chain]:
    """A recorded day is taken up where it stands at `now`."""
    chains: dict[str, Chain] = {}
    is_day = bool(download.times)
    for osi, rows in download.quotes.items():
        series = listing.with_osi(osi)
        if series is None or not any(each.bid or each.ask for each in rows):
            continue
        name = series.option_class.underlying
        if name not in chains:
            spot = download.underlyings[download.underlying_of[osi]].spot
            chains[name] = Chain(name, float(spot), 0.3, now)
            chains[name].is_recorded = is_day
        past = [each for each in rows if each.time <= now]
        contract = Contract(chains[name], series, past[-1] if past else rows[0])
        contract.rows = list(reversed(rows[len(past) :])) if is_day else []
        chains[name].contracts.append(contract)
    for chain in chains.values():
        _fit(chain)
    return list(chains.values())


def _fit(chain: Chain) -> None:
    """Each expiry's forward comes from the call and the put whose prices are nearest each other."""
    groups: dict[tuple[str, date], list[Contract]] = {}
    for each in chain.contracts:
        groups.setdefault((each.series.root, each.series.expiry), []).append(each)
    volatilities: list[float] = []
    for key in sorted(groups, key=lambda key: (key[0][-1].isdigit(), key[1])):
        own = groups[key]
        puts = {e.series.strike: e for e in own if e.series.is_put and e.quote.ask}
        gaps = [
            (each.middle() - puts[each.series.strike].middle(), each.series.strike)
            for each in own
            if not each.series.is_put and each.quote.ask and each.series.strike in puts
        ]
        forward = sum(min(gaps, key=lambda gap: abs(gap[0]))) if gaps else chain.spot
        forward = max(1.0, float(forward) or float(median([each.series.strike for each in own])))
        chain.spot = chain.spot or forward
        for each in own:
            each.forward = forward
        nearest = min(own, key=lambda each: abs(each.series.strike - forward))
        if (volatility := nearest.implied()) and (
            nearest.years(chain.start) > _WEEK or not volatilities
        ):
            volatilities.append(volatility)
    chain.volatility = min(median(volatilities[:5] or [chain.volatility]), 5.0)


def modelled(listing: Listing, underlying: str, spot: float, volatility: float, now: int) -> Chain:
    """Quotes from a price alone, with a smile. A price of zero stands for the middle strike."""
    own = listing.by_underlying[underlying]
    spot = spot or float(median([max(each.strike, 1) for each in own] or [1]))
    chain = Chain(underlying, spot, volatility, now)
    for series in own:
        contract, ticks = Contract(chain, series, Quote(0, 0)), series.option_class.ticks
        distance = max(-4.0, min(contract.distance(now), 4.0))
        spread = volatility * (1 - 0.08 * distance + 0.02 * distance**2) * sqrt(contract.years(now))
        value = max(0, int(black(spot, float(max(series.strike, 1)), spread, series.is_put)))
        edge = max(ticks.at(value) // 2 + 1, value // 200)
        contract.quote = Quote(ticks.round(max(0, value - edge), -1), ticks.round(value + edge, 1))
        chain.contracts.append(contract)
    return chain
