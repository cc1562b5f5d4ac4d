"""What the background traders think an option is worth. Floats end here: quotes are on ticks."""

from math import log, sqrt
from statistics import NormalDist

from exchange.model.calendar import SECOND, TradingDay
from exchange.model.listing import Series

YEAR = 365 * 86_400 * SECOND
_cumulative = NormalDist().cdf


def black_scholes(series: Series, spot: float, volatility: float, now: int) -> int:
    """In price units, with no interest or dividends."""
    years = max(TradingDay(series.expiry).close - now, SECOND) / YEAR
    strike, spread = max(series.strike, 1), volatility * sqrt(years)
    d1 = log(spot / strike) / spread + spread / 2
    call = spot * _cumulative(d1) - strike * _cumulative(d1 - spread)
    return max(0, round(call - spot + strike if series.is_put else call))
