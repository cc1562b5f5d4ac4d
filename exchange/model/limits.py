"""The risk limits that a firm sets (Rule 21.16), and the lockouts that it imposes on itself."""

from dataclasses import dataclass
from enum import StrEnum


class Trigger(StrEnum):
    VOLUME = "volume"
    NOTIONAL = "notional"
    COUNT = "count"
    PERCENT = "percent"


@dataclass(frozen=True)
class Limit:
    per_class: bool
    trigger: Trigger
    amount: int  # contracts, dollars, executions or percent
    window_ms: int = 0  # zero for the whole day
    session: str = ""  # a port's name, "*" for each port by itself, or blank for all together


@dataclass(frozen=True)
class Lockout:
    """Imposed by the firm itself, with a mass cancel or a purge."""

    efid: str
    unit: int
    underlying: str = ""
    custom_group: int = 0
