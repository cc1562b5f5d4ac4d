"""Answers to a request that is not about one order."""

from dataclasses import dataclass

from mypy_extensions import mypyc_attr

from exchange.model.commands import MassCancel, NewStrategy
from exchange.model.events.base import Event
from exchange.model.listing import Strategy
from exchange.model.members import Port
from exchange.model.rules import Rule


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class QuoteResult:
    order_id: int
    rule: Rule
    is_displayed: bool = False

    def __init__(self, order_id: int, rule: Rule, is_displayed: bool = False) -> None:
        self.order_id = order_id
        self.rule = rule
        self.is_displayed = is_displayed


@dataclass(slots=True)
class PortEvent(Event):
    port: Port


@dataclass(slots=True)
class QuotesAcknowledged(PortEvent):
    """Comes before the update's trades."""

    update_id: str
    results: list[QuoteResult]


@dataclass(slots=True)
class MassCancelled(PortEvent):
    request: MassCancel
    counts: dict[tuple[Port, int], int]  # by port and unit


@dataclass(slots=True)
class RiskWasReset(PortEvent):
    status_id: str


@dataclass(slots=True)
class StrategyAccepted(PortEvent):
    request: NewStrategy
    strategy: Strategy
    created: int  # by the firm today


@dataclass(slots=True)
class StrategyRejected(PortEvent):
    request: NewStrategy
    rule: Rule
    created: int
