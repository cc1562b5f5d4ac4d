"""What all events are made of."""

from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Final

from mypy_extensions import mypyc_attr

# Written in base 36, a routed execution's id starts with R (PITCH, "Execution IDs").
ROUTED_IDS: Final = 27 * 36**8


class Status(StrEnum):
    CLOSED = auto()
    QUEUING = auto()
    OPENING = auto()
    TRADING = auto()
    HALTED = auto()


class Liquidity(StrEnum):
    ADDED = auto()
    REMOVED = auto()
    ROUTED = auto()
    AUCTION = auto()


class Condition(StrEnum):
    """How a trade came about."""

    REGULAR = auto()
    ISO = auto()
    OPENING = auto()
    AUCTION = auto()
    AUCTION_ISO = auto()
    CROSS = auto()
    CROSS_ISO = auto()
    COMPLEX = auto()
    LEGGED = auto()
    COMPLEX_AUCTION = auto()
    COMPLEX_CROSS = auto()
    WITH_STOCK = auto()
    AUCTION_WITH_STOCK = auto()
    CROSS_WITH_STOCK = auto()


class Mechanism(StrEnum):
    BAM = auto()  # which the specs call AIM, and on a strategy complex AIM
    CUSTOMER_CROSS = auto()
    QCC = auto()
    SUM = auto()
    COA = auto()
    SAM = auto()


@mypyc_attr(acyclic=True)
@dataclass(slots=True)
class Event:
    time: int
    stored_at: int = field(init=False, repr=False, compare=False)
    """Its place among its batch's stored events, once it has one."""
