"""The reports of an order's life: accepted, modified, restated, cancelled and carried over."""

from typing import Final

from exchange.model import events
from exchange.model.tickets import Ticket
from gateways.boe import codes
from gateways.boe.reports.order_fields import order_fields, with_osi
from protocol.generated.records import ReportedParty
from protocol.generated.reports import Writer


class _Contra:
    """The trade that match trade prevention stopped, if any, in BOE's terms."""

    def __init__(self, prevented: events.Prevented | None) -> None:
        self.order_id = self.shares = self.price = 0
        self.capacity = self.liquidity = ""
        if prevented is not None:
            self.order_id = prevented.contra_id
            self.shares, self.price = prevented.quantity, prevented.price
            self.capacity = codes.CAPACITY_CODES[prevented.contra.terms.capacity]
            self.liquidity = codes.LIQUIDITY_CODES[prevented.liquidity]


_NO_CONTRA: Final = _Contra(None)


def _secondary_id(event: events.Placement) -> int:
    """The order's id on the feed, where that differs from its own."""
    return 0 if event.feed_id == event.order_id else event.feed_id


def accepted(writer: Writer, event: events.Accepted, unit: int, sequence: int) -> None:
    writer.order_acknowledgment(
        order_fields(event.ticket),
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        request_received_time=event.time,
        order_id=event.order_id,
        leaves_qty=event.leaves,
        display_price=event.display_price,
        working_price=event.display_price,
        base_liquidity_indicator=codes.LIQUIDITY_CODES[event.liquidity],
        secondary_order_id=_secondary_id(event),
    )


def modified(writer: Writer, event: events.Modified, unit: int, sequence: int) -> None:
    writer.order_modified(
        order_fields(event.ticket),
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        request_received_time=event.time,
        order_id=event.order_id,
        leaves_qty=event.leaves,
        display_price=event.display_price,
        working_price=event.display_price,
        base_liquidity_indicator=codes.LIQUIDITY_CODES[event.liquidity],
        secondary_order_id=_secondary_id(event),
    )


def restated(writer: Writer, event: events.Restated, unit: int, sequence: int) -> None:
    ticket, reason = event.ticket, codes.RESTATEMENT_CODES[event.rule.reason]
    if ticket.quote_id:
        writer.quote_restated(
            order_fields(ticket),
            matching_unit=unit,
            sequence_number=sequence,
            transaction_time=event.time,
            quote_update_id=ticket.quote_id,
            order_id=event.order_id,
            leaves_qty=event.leaves,
            working_price=event.display_price,
            restatement_reason=reason,
        )
        return
    contra = _Contra(event.prevented)
    writer.order_restated(
        order_fields(ticket),
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        order_id=event.order_id,
        restatement_reason=reason,
        leaves_qty=event.leaves,
        display_price=event.display_price,
        working_price=event.display_price,
        base_liquidity_indicator=contra.liquidity or codes.LIQUIDITY_CODES[event.liquidity],
        secondary_order_id=contra.order_id or _secondary_id(event),
        last_shares=contra.shares,
        last_px=contra.price,
        contra_capacity=contra.capacity,
    )


def cancelled(writer: Writer, event: events.Cancelled, unit: int, sequence: int) -> None:
    ticket, reason = event.ticket, codes.REASON_CODES[event.rule.reason]
    subreason = codes.SUBREASON_CODES.get(event.rule, "")
    if ticket.quote_id:
        writer.quote_cancelled(
            order_fields(ticket),
            transaction_time=event.time,
            quote_update_id=ticket.quote_id,
            order_id=event.order_id,
            cancel_reason=reason,
            subreason=subreason,
        )
        return
    contra = _NO_CONTRA if event.prevented is None else _Contra(event.prevented)
    writer.order_cancelled(
        order_fields(ticket),
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        request_received_time=event.time,
        cancel_reason=reason,
        subreason=subreason,
        base_liquidity_indicator=contra.liquidity,
        secondary_order_id=contra.order_id,
        last_shares=contra.shares,
        last_px=contra.price,
        contra_capacity=contra.capacity,
    )


def done_for_day(writer: Writer, event: events.DoneForDay, unit: int, sequence: int) -> None:
    writer.done_for_day(
        order_fields(event.ticket),
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        order_id=event.order_id,
        leaves_qty=event.leaves,
        base_liquidity_indicator="A",
        sub_liquidity_indicator="D",
    )


def carried(writer: Writer, event: events.Carried, unit: int, sequence: int) -> None:
    writer.carried_restatement(
        with_osi(order_fields(event.ticket), event.ticket.series),
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        order_id=event.order_id,
        leaves_qty=event.leaves,
        cum_qty=event.tally.quantity,
        base_liquidity_indicator="A",
        sub_liquidity_indicator="C",
    )


def _parties(parties: list[tuple[Ticket, int]]) -> tuple[ReportedParty, ...]:
    return tuple([ReportedParty(order_fields(ticket), order_id) for ticket, order_id in parties])


def cross_accepted(writer: Writer, event: events.CrossAccepted, unit: int, sequence: int) -> None:
    writer.cross_order_acknowledgment(
        order_fields(event.ticket),
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        request_received_time=event.time,
        auction_id=event.auction_id,
        groups=_parties(event.parties),
    )


def cross_cancelled(writer: Writer, event: events.CrossCancelled, unit: int, sequence: int) -> None:
    writer.cross_order_cancelled(
        order_fields(event.ticket),
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        cancel_reason=codes.REASON_CODES[event.rule.reason],
        groups=_parties(event.parties),
    )
