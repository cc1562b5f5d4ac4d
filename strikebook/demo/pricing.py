"""What the background traders think an option is worth. Floats end here: quotes are on ticks."""

from math import erf, log, sqrt
from typing import Final

from exchange.model.calendar import SECOND, TradingDay
from exchange.model.listing import Series

YEAR: Final = 365 * 86_400 * SECOND
_ROOT_TWO: Final = sqrt(2.0)
_LOWEST: Final = 0.01
_HIGHEST: Final = 50.0


def black_scholes(series: Series, spot: float, volatility: float, now: int) -> int:
    """In price units, with no interest or dividends."""
    years = max(TradingDay(series.expiry).close - now, SECOND) / YEAR
    return max(
        0, round(black(spot, float(max(series.strike, 1)), volatility * sqrt(years), series.is_put))
    )


def black(forward: float, strike: float, spread: float, is_put: bool) -> float:
    """`spread` is the volatility over the time that is left."""
    d1 = log(forward / strike) / spread + spread / 2
    call = forward * _cumulative(d1) - strike * _cumulative(d1 - spread)
    return call - forward + strike if is_put else call


def _cumulative(x: float) -> float:
    share: float = erf(x / _ROOT_TWO)
    return 0.5 * (1.0 + share)


def implied(value: float, forward: float, strike: float, years: float, is_put: bool) -> float:
    """The volatility that gives this value, or zero if none does."""
    low, high, root = _LOWEST, _HIGHEST, sqrt(years)
    if (
        not black(forward, strike, low * root, is_put)
        < value
        < black(forward, strike, high * root, is_put)
    ):
        return 0.0
    for _ in range(16):
        middle = sqrt(low * high)
        if black(forward, strike, middle * root, is_put) < value:
            low = middle
        else:
            high = middle
    return low
