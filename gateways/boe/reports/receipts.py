"""The unsequenced answers to requests that are not orders, and who gets each."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from exchange.model import events, rules
from exchange.model.commands import Receipt
from exchange.model.members import Port
from gateways.boe.codes import SUBREASON_CODES
from gateways.boe.dialects import V2, Dialect
from gateways.boe.reports.orders import Report, Shape, refusal_fields
from protocol.fields import Fields

Answers = Iterator[tuple[Port, str, Fields]]

_QUOTES = Shape(
    "Quote Update Acknowledgment",
    "TransactionTime RequestReceivedTime QuoteUpdateID QuoteRejectReason Quotes",
    ticket=(),
    item="OrderID QuoteResult SubLiquidityIndicator QuoteRejectSubReason",
)
_QUOTE_RESULTS = {
    rules.QUOTE_NEW: "A",
    rules.QUOTE_MOVED: "L",
    rules.QUOTE_REDUCED: "R",
    rules.QUOTE_UNCHANGED: "N",
    rules.QUOTE_NEW_REMOVING: "D",
    rules.QUOTE_MOVED_REMOVING: "d",
    rules.QUOTE_WITHDRAWN: "U",
    rules.QUOTE_UNKNOWN: "O",
    rules.MARKET_CLOSED: "a",
    rules.QUOTE_CANNOT_POST: "P",
    rules.QUOTE_LOCKS_AWAY: "P",
    rules.QUOTE_SYMBOL_UNKNOWN: "S",
    rules.SERIES_EXPIRED: "S",
    rules.OFF_TICK: "p",
    rules.BULK_FAT_FINGER: "p",
    rules.NOT_APPOINTED: "r",
    rules.AGAINST_MARKET_MAKER: "r",
    rules.QUOTE_CAPACITY_FIXED: "u",
    rules.CLOSING_ONLY: "c",
    rules.FIRM_TRIPPED: "f",
    rules.FIRM_LOCKED_OUT: "f",
    rules.CLASS_TRIPPED: "s",
    rules.CLASS_LOCKED_OUT: "s",
}
_V2_QUOTE_RESULTS = _QUOTE_RESULTS | {rules.QUOTE_UNKNOWN: "U"}  # 2.10.11 has no code for it


def _stamped(event: events.Event, **fields: Any) -> Fields:
    return {"TransactionTime": event.time, "RequestReceivedTime": event.time, **fields}


def acknowledge_quotes(event: events.QuotesAcknowledged, dialect: Dialect) -> Report:
    letters = _V2_QUOTE_RESULTS if dialect is V2 else _QUOTE_RESULTS
    quotes = [
        (
            result.order_id,
            letters[result.rule],
            "N" if result.is_displayed else " ",
            SUBREASON_CODES.get(result.rule, ""),
        )
        for result in event.results
    ]
    return _QUOTES, (), (event.time, event.time, event.update_id, " ", quotes), {}


def _mass_cancelled(event: events.MassCancelled, dialect: Dialect) -> Answers:
    request = event.request
    name = "Purge Acknowledgment" if request.is_purge else "Mass Cancel Acknowledgment"

    def counted(count: int, unit: int) -> Fields:
        return _stamped(
            event, MassCancelID=request.id, CancelledOrderCount=count, SourceMatchingUnit=unit
        )

    by_unit: Counter[int] = Counter()
    for (port, unit), count in event.counts.items():
        by_unit[unit] += count
        if request.receipt is Receipt.BY_PORT:
            scope = {"ClearingFirm": request.efid, "RiskRoot": request.underlying}
            lockout = {"MassCancelLockout": "Y" if request.locks_out else "N"}
            yield port, "Purge Notification", counted(count, unit) | scope | lockout
    if request.receipt is Receipt.BY_UNIT:
        for unit in sorted(by_unit):
            yield request.port, name, counted(by_unit[unit], unit)
    if request.receipt is not Receipt.NONE:
        yield request.port, name, counted(by_unit.total(), 0)


def _reset(event: events.RiskWasReset, dialect: Dialect) -> Answers:
    fields = _stamped(event, RiskStatusID=event.status_id, RiskResetResult="Y")
    yield event.port, "Reset Risk Acknowledgment", fields


def _strategy_rejected(event: events.StrategyRejected, dialect: Dialect) -> Answers:
    fields = _stamped(event, ClOrdID=event.request.cl_ord_id, NoOfSecurities=event.created)
    yield event.port, "New Complex Instrument Rejected", fields | refusal_fields(event.rule)


RECEIPTS: dict[type[events.Event], Callable[[Any, Dialect], Answers]] = {
    events.MassCancelled: _mass_cancelled,
    events.RiskWasReset: _reset,
    events.StrategyRejected: _strategy_rejected,
}
