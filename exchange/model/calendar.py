"""The trading calendar. Times are integer nanoseconds since the epoch; hours are US Eastern."""

from dataclasses import dataclass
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
def _holidays(year: int, category: str) -> frozenset[date]:
    return frozenset(holidays.financial_holidays("NYSE", years=year, categories=category))


def is_trading_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _holidays(day.year, "public")


@dataclass(frozen=True)
class Hours:
    morning: time = time(7, 30)  # when the day begins, and carried orders return
    end: time = time(16, 45)  # when sessions end
    has_half_days: bool = True


_USUAL: Final = Hours()


class TradingDay:
    """One day's hours (BOE 1.3 and 1.6.2)."""

    def __init__(self, day: date, hours: Hours = _USUAL) -> None:
        self.date = day
        closing = 13 if hours.has_half_days and day in _holidays(day.year, "half_day") else 16
        self.morning = self.at(hours.morning.hour, hours.morning.minute)
        self.queuing = self.at(7, 30)
        self.open = self.at(9, 30)
        self.close = self.at(closing, 0)
        self.late_close = self.at(closing, 15)
        self.last_cancels = self.at(16, 45)
        self.end = self.at(hours.end.hour, hours.end.minute)

    def at(self, hour: int, minute: int) -> int:
        return to_nanoseconds(datetime.combine(self.date, time(hour, minute)))


def trading_day_at(now: int, hours: Hours = _USUAL) -> TradingDay:
    """The trading day in progress, or else the next one."""
    day = to_eastern(now).date()
    while not is_trading_day(day) or TradingDay(day, hours).end <= now:
        day += timedelta(days=1)
    return TradingDay(day, hours)
