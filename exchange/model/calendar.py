"""The trading calendar. Times are integer nanoseconds since the epoch; hours are US Eastern."""

from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Final
from zoneinfo import ZoneInfo

import holidays

MICROSECOND: Final = 1_000
MILLISECOND: Final = 1_000_000
SECOND: Final = 1_000_000_000
EASTERN: Final = ZoneInfo("America/New_York")
FIRST_YEAR: Final = 2000  # an OSI symbol has a two-digit year
LAST_YEAR: Final = 2099


def to_nanoseconds(moment: datetime) -> int:
    """A time without a zone is taken as US Eastern."""
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=EASTERN)
    seconds = int(moment.replace(microsecond=0).timestamp())
    return seconds * SECOND + moment.microsecond * MICROSECOND


def to_eastern(nanoseconds: int) -> datetime:
    seconds, rest = divmod(nanoseconds, SECOND)
    return datetime.fromtimestamp(seconds, EASTERN).replace(microsecond=rest // MICROSECOND)


def format_time(nanoseconds: int) -> str:
    return to_eastern(nanoseconds).isoformat(timespec="microseconds")


@cache
def _holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.financial_holidays("NYSE", years=year))


def is_trading_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _holidays(day.year)


class TradingDay:
    """One day's hours (BOE 1.3 and 1.6.2)."""

    def __init__(self, day: date) -> None:
        self.date = day
        self.queuing = self.at(7, 30)
        self.open = self.at(9, 30)
        self.close = self.at(16, 0)
        self.end = self.at(16, 45)

    def at(self, hour: int, minute: int) -> int:
        return to_nanoseconds(datetime.combine(self.date, time(hour, minute)))


def trading_day_at(now: int) -> TradingDay:
    """The trading day in progress, or else the next one."""
    day = to_eastern(now).date()
    while not is_trading_day(day) or TradingDay(day).end <= now:
        day += timedelta(days=1)
    return TradingDay(day)
