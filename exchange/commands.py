"""Everything that can change the market. The time comes with the command, from the sequencer."""

from dataclasses import dataclass
from enum import StrEnum

from exchange.listing import Series
from exchange.members import Port
from exchange.tickets import Ticket


class Luld(StrEnum):
    """An underlying's state under the Limit Up-Limit Down Plan."""

    NORMAL = "normal"
    LIMIT = "limit"
    STRADDLE = "straddle"


class Command:
    __slots__ = ()


@dataclass(slots=True)
class Start(Command):
    """The first command: puts the market into the phase of the day that the time falls in."""


@dataclass(slots=True)
class Wake(Command):
    """Fires the engine's earliest timer. The sequencer sends it at that timer's deadline."""


@dataclass(slots=True)
class NewOrder(Command):
    ticket: Ticket


@dataclass(slots=True)
class ModifyOrder(Command):
    ticket: Ticket
    cancel_on_reject: bool = False


@dataclass(slots=True)
class CancelOrder(Command):
    ticket: Ticket


@dataclass(slots=True)
class Disconnect(Command):
    port: Port


@dataclass(slots=True)
class AwayQuote(Command):
    series: Series
    venue: str
    bid: int
    bid_size: int
    ask: int
    ask_size: int


@dataclass(slots=True)
class AwaySale(Command):
    series: Series
    price: int
    size: int


@dataclass(slots=True)
class Halt(Command):
    series: list[Series]


@dataclass(slots=True)
class Resume(Command):
    series: list[Series]


@dataclass(slots=True)
class SetLuld(Command):
    underlying: str
    state: Luld


@dataclass(slots=True)
class BustTrade(Command):
    exec_id: int
