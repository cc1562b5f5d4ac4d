"""The unsequenced answers to quote updates, mass cancels and risk resets."""

from collections import Counter
from typing import Final

from exchange.model import events, rules
from exchange.model.commands import Receipt
from gateways.boe.codes import SUBREASON_CODES
from gateways.boe.dialects import Dialect
from protocol.generated.records import QuoteResult
from protocol.generated.reports import Writer

QUOTE_RESULTS: Final = {
    rules.QUOTE_NEW: "A",
    rules.QUOTE_MOVED: "L",
    rules.QUOTE_REDUCED: "R",
    rules.QUOTE_UNCHANGED: "N",
    rules.QUOTE_NEW_REMOVING: "D",
    rules.QUOTE_MOVED_REMOVING: "d",
    rules.QUOTE_WITHDRAWN: "U",
    rules.QUOTE_IOC: "I",
    rules.NOT_WHILE_QUEUING: "a",
    rules.BOTH_OPENING: "c",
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


def acknowledge_quotes(writer: Writer, event: events.QuotesAcknowledged, dialect: Dialect) -> None:
    quotes = [
        QuoteResult(
            result.order_id,
            dialect.unknown_quote_code
            if result.rule is rules.QUOTE_UNKNOWN
            else QUOTE_RESULTS[result.rule],
            "N" if result.is_displayed else " ",
            SUBREASON_CODES.get(result.rule, "") if dialect.has_quote_subreasons else "",
        )
        for result in event.results
    ]
    writer.quote_update_acknowledgment(
        transaction_time=event.time,
        request_received_time=event.time,
        quote_update_id=event.update_id,
        reject_reason=" ",
        quotes=tuple(quotes),
    )


def notify_of_purge(writer: Writer, event: events.MassCancelled, unit: int, count: int) -> None:
    """Tells a port that has lost orders."""
    request = event.request
    writer.purge_notification(
        transaction_time=event.time,
        mass_cancel_id=request.id,
        cancelled_order_count=count,
        source_matching_unit=unit,
        clearing_firm=request.efid,
        risk_root=request.underlying,
        mass_cancel_lockout="Y" if request.locks_out else "N",
    )


def counts_of(event: events.MassCancelled) -> list[tuple[int, int]]:
    """What its acknowledgments say: a unit, or zero for all of them, and how many orders."""
    by_unit: Counter[int] = Counter()
    for (_, unit), count in event.counts.items():
        by_unit[unit] += count
    receipt = event.request.receipt
    each = sorted(by_unit.items()) if receipt is Receipt.BY_UNIT else []
    return [] if receipt is Receipt.NONE else [*each, (0, by_unit.total())]


def acknowledge_mass_cancel(writer: Writer, event: events.MassCancelled) -> None:
    for unit, count in counts_of(event):
        _count(writer, event, unit, count)


def _count(writer: Writer, event: events.MassCancelled, unit: int, count: int) -> None:
    if event.request.is_purge:
        writer.purge_acknowledgment(
            transaction_time=event.time,
            request_received_time=event.time,
            mass_cancel_id=event.request.id,
            cancelled_order_count=count,
            source_matching_unit=unit,
        )
    else:
        writer.mass_cancel_acknowledgment(
            transaction_time=event.time,
            request_received_time=event.time,
            mass_cancel_id=event.request.id,
            cancelled_order_count=count,
        )


def acknowledge_reset(writer: Writer, event: events.RiskWasReset) -> None:
    writer.reset_risk_acknowledgment(
        risk_status_id=event.status_id, risk_reset_result="Y", request_received_time=event.time
    )
