"""The reports of a trade, and of its break or correction."""

from functools import lru_cache
from typing import Final

from exchange.model import events
from exchange.model.calendar import SECOND, to_eastern
from exchange.model.events import Mechanism
from exchange.model.listing import Stock
from exchange.model.prices import average_price
from gateways.boe import codes
from gateways.boe.dialects import Dialect
from gateways.boe.reports.order_fields import (
    cfi_code,
    date_number,
    instructions_of,
    order_fields,
    with_osi,
)
from protocol.generated.records import Instructions
from protocol.generated.reports import Writer

_NO_MARKETING_FEE: Final = "X"


class _Circumstances:
    """What a fill's auction or package adds to its reports."""

    def __init__(self, fill: events.Execution, dialect: Dialect) -> None:
        given, via = instructions_of(fill.ticket.terms), fill.via
        self.auction_id = given.auction_id if via is None else via.auction_id
        self.sub_liquidity = self.cross_exclusion = self.leg_kind = ""
        if via is not None:
            is_qcc = via.mechanism is Mechanism.QCC
            self.sub_liquidity = (
                dialect.qcc_code if is_qcc else codes.MECHANISM_CODES[via.mechanism]
            )
            if via.mechanism not in (Mechanism.SUM, Mechanism.COA):
                self.cross_exclusion = "Y" if via.is_outside else "N"
        self.open_close, self.reporting_type, self.package_id = given.open_close, "1", 0
        self.equity_destination = given.equity_ex_destination
        if isinstance(fill, events.LegFilled):
            if isinstance(fill.ticket.series, Stock):
                self.open_close, self.equity_destination = "N", equity_destination(fill)
            else:
                self.open_close = given.legs[fill.leg].strip()
            self.reporting_type, self.package_id = "2", fill.package_id
            self.leg_kind = cfi_code(fill.ticket.series)
        elif given.legs:
            self.reporting_type, self.package_id = "3", fill.exec_id


def equity_destination(fill: events.Execution) -> str:
    """The one that buyer and seller both chose, or else the default."""
    ours = instructions_of(fill.ticket.terms).equity_ex_destination
    theirs = None if fill.contra is None else fill.contra.terms.echo
    is_agreed = isinstance(theirs, Instructions) and theirs.equity_ex_destination == ours
    return ours if is_agreed else codes.DEFAULT_EQUITY_DESTINATION


def filled(
    writer: Writer, fill: events.Execution, dialect: Dialect, unit: int, sequence: int
) -> None:
    ticket, tally, contra = fill.ticket, fill.tally, fill.contra
    order, how = order_fields(ticket), _Circumstances(fill, dialect)
    liquidity, trade_date = codes.LIQUIDITY_CODES[fill.liquidity], _trade_date(fill.time // SECOND)
    # There is no fee schedule: the code is the order's capacity and what it did to liquidity.
    fee_code = codes.CAPACITY_CODES[ticket.terms.capacity] + liquidity
    if contra is None:
        broker = dialect.broker_codes.get(fill.venue, fill.venue)
        destination = codes.VENUE_CODES.get(fill.venue, "")
        trader = capacity = ""
    else:
        broker, destination = contra.port.firm.clearing_number, order.instructions.ex_destination
        trader, capacity = contra.terms.efid, codes.CAPACITY_CODES[contra.terms.capacity]
    if ticket.quote_id:
        writer.quote_execution(
            order,
            matching_unit=unit,
            sequence_number=sequence,
            transaction_time=fill.time,
            quote_update_id=ticket.quote_id,
            order_id=fill.order_id,
            exec_id=fill.exec_id,
            last_shares=fill.quantity,
            last_px=fill.price,
            leaves_qty=fill.leaves,
            contra_trader=trader,
            contra_capacity=capacity,
            base_liquidity_indicator=liquidity,
            sub_liquidity_indicator=how.sub_liquidity,
            fee_code=fee_code,
            marketing_fee_code=_NO_MARKETING_FEE,
            trade_date=trade_date,
        )
        return
    day_order = day_filled = day_average = 0
    if ticket.terms.carries_over:
        day_filled = tally.day_quantity
        day_order = ticket.quantity - (tally.quantity - day_filled)
        day_average = average_price(tally.day_notional, day_filled)
    writer.order_execution(
        order,
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=fill.time,
        exec_id=fill.exec_id,
        last_shares=fill.quantity,
        last_px=fill.price,
        leaves_qty=fill.leaves,
        base_liquidity_indicator=liquidity,
        sub_liquidity_indicator=how.sub_liquidity,
        contra_broker=broker,
        contra_trader=trader,
        contra_capacity=capacity,
        ex_destination=destination,
        equity_ex_destination=how.equity_destination,
        fee_code=fee_code,
        marketing_fee_code=_NO_MARKETING_FEE,
        trade_date=trade_date,
        auction_id=how.auction_id,
        cross_exclusion_indicator=how.cross_exclusion,
        multileg_reporting_type=how.reporting_type,
        secondary_exec_id=how.package_id,
        open_close=how.open_close,
        exec_leg_cfi_code=how.leg_kind,
        cum_qty=tally.quantity,
        avg_px=0 if how.leg_kind else average_price(tally.notional, tally.quantity),
        day_order_qty=day_order,
        day_cum_qty=day_filled,
        day_avg_px=day_average,
    )


def busted(
    writer: Writer, event: events.Busted, dialect: Dialect, unit: int, sequence: int
) -> None:
    fill, how = event.fill, _Circumstances(event.fill, dialect)
    writer.trade_cancel_or_correct(
        with_osi(order_fields(event.ticket), event.ticket.series),
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        order_id=event.order_id,
        exec_ref_id=fill.exec_id,
        base_liquidity_indicator=codes.LIQUIDITY_CODES[fill.liquidity],
        sub_liquidity_indicator=how.sub_liquidity,
        last_shares=fill.quantity,
        last_px=fill.price,
        corrected_price=event.price,
        corrected_size=event.quantity,
        orig_time=fill.time,
        open_close=how.open_close,
        marketing_fee_code=_NO_MARKETING_FEE,
        auction_id=how.auction_id,
        cross_exclusion_indicator=how.cross_exclusion,
    )


@lru_cache(1)
def _trade_date(second: int) -> int:
    return date_number(to_eastern(second * SECOND).date())
