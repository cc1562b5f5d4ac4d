"""Makes up a chain from a ticker's price, with the expiries and strikes that such a class has."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from exchange.model.calendar import is_trading_day
from exchange.model.prices import DOLLAR, parse_price
from strikebook.errors import UserError
from strikebook.venue.demo import monthly_expiry

WEEKLIES, MONTHLIES, QUARTERLIES = 4, 3, 3
_STRIKES_EACH_SIDE = 20
_INTERVALS = ((15, 0.5), (60, 1), (200, 2.5), (1500, 5), (10_000, 25), (100_000, 100))  # by price
_TICKER = re.compile(r"([A-Z]{1,6}(?:[./][A-Z])?)\s*=\s*\$?([0-9]{1,5}(?:\.[0-9]{1,2})?)")


def read_ticker(word: str) -> tuple[str, int]:
    match = _TICKER.fullmatch(word.strip().upper().lstrip("^"))
    if not match or len(re.sub("[./]", "", match[1])) > 6 or not 1 <= float(match[2]) <= 90_000:
        raise UserError(
            f"--ticker {word!r} must be a ticker and a price from 1 to 90000, as in SPY=600"
        )
    return match[1], parse_price(match[2])


def contracts(ticker: str, spot: int, today: date) -> Iterator[tuple[str, str]]:
    """Each OSI symbol, with the ticker."""
    interval = round(DOLLAR * next(step for below, step in _INTERVALS if spot < below * DOLLAR))
    middle, root = round(spot / interval), re.sub("[./]", "", ticker)
    steps = range(max(1, middle - _STRIKES_EACH_SIDE), middle + _STRIKES_EACH_SIDE + 1)
    for expiry in _expiries(today):
        for strike in steps:
            for kind in "CP":
                yield (
                    f"{root:6}{expiry:%y%m%d}{kind}{strike * interval * 1000 // DOLLAR:08d}",
                    ticker,
                )


def _expiries(today: date) -> list[date]:
    """A Friday that is a holiday gives way to the day before."""
    fridays = [today + timedelta((4 - today.weekday()) % 7 + 7 * n) for n in range(WEEKLIES + 1)]
    weekly = [day if is_trading_day(day) else day - timedelta(1) for day in fridays]
    monthly = [monthly_expiry(today)]
    while len(monthly) < 14:
        monthly.append(monthly_expiry(monthly[-1] + timedelta(7)))
    quarterly = [day for day in monthly[MONTHLIES:] if day.month % 3 == 0][:QUARTERLIES]
    weekly = [day for day in weekly if day >= today][:WEEKLIES]
    return sorted(day for day in {*weekly, *monthly[:MONTHLIES], *quarterly} if day >= today)
