"""Turns an event into a message's name and fields.

A report offers every field that either dialect could want; the member's layout picks from them.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from exchange import events
from exchange.calendar import SECOND, to_eastern
from exchange.listing import Instrument, Series
from exchange.rules import Rule
from exchange.tickets import Ticket
from gateways.boe import codes
from gateways.boe.dialects import Dialect
from protocol.fields import Fields

Report = tuple[str, Fields]
_TEXT_SIZE = 60
_CFI_CODES = {"0": "OP", "1": "OC"}


def reject_fields(code: str, text: str) -> Fields:
    names = ("Order", "Modify", "Cancel", "MassCancel", "Purge")
    return {"Text": text, **{f"{name}RejectReason": code for name in names}}


def ticket_fields(ticket: Ticket, time: int) -> Fields:
    terms = ticket.terms
    fields = terms.echo.copy()
    fields.setdefault("Symbol", ticket.series.symbol)
    fields["TransactionTime"] = fields["RequestReceivedTime"] = time
    fields["ClOrdID"] = ticket.cl_ord_id
    if ticket.quote_id:
        fields["ClOrdID"] = fields["QuoteUpdateID"] = ticket.quote_id
        fields["QuoteSymbol"] = ticket.series.symbol
    fields["OrigClOrdID"] = ticket.orig_cl_ord_id
    fields["Side"] = codes.SIDE_CODES[ticket.side]
    fields["OrderQty"] = ticket.quantity
    fields["Price"] = ticket.price
    # The engine can turn a market order into a Day limit order: Rule 21.17(e).
    fields["OrdType"] = codes.ORDER_TYPE_CODES[terms.order_type]
    fields["TimeInForce"] = codes.TIME_IN_FORCE_CODES[terms.time_in_force]
    return fields


def refusal_fields(rule: Rule) -> Fields:
    text = repr(rule) if len(repr(rule)) <= _TEXT_SIZE else rule.text
    fields = reject_fields(codes.REASON_CODES[rule.reason], text)
    return fields | {"Subreason": codes.SUBREASON_CODES.get(rule, "")}


def _rejected(name: str, event: events.Refusal) -> Report:
    return name, ticket_fields(event.ticket, event.time) | refusal_fields(event.rule)


def _placement(event: events.Placement) -> Fields:
    fields = ticket_fields(event.ticket, event.time)
    fields["OrderID"] = event.order_id
    fields["LeavesQty"] = event.leaves
    fields["DisplayPrice"] = fields["WorkingPrice"] = event.display_price
    fields["BaseLiquidityIndicator"] = codes.LIQUIDITY_CODES[event.liquidity]
    if event.feed_id != event.order_id:
        fields["SecondaryOrderID"] = event.feed_id
    return fields


def _prevented(prevented: events.Prevented | None) -> Fields:
    if prevented is None:
        return {}
    return {
        "SecondaryOrderID": prevented.contra_id,
        "ContraCapacity": codes.CAPACITY_CODES[prevented.contra.terms.capacity],
        "LastShares": prevented.quantity,
        "LastPx": prevented.price,
        "BaseLiquidityIndicator": codes.LIQUIDITY_CODES[prevented.liquidity],
    }


def _restated(event: events.Restated) -> Report:
    fields = _placement(event) | _prevented(event.prevented)
    code = codes.RESTATEMENT_CODES[event.rule.reason]
    fields["RestatementReason"] = fields["OrderRestatementReason"] = code
    return "Quote Restated" if event.ticket.quote_id else "Order Restated", fields


def _cancelled(event: events.Cancelled) -> Report:
    fields = ticket_fields(event.ticket, event.time)
    fields["OrderID"] = event.order_id
    fields["CancelReason"] = codes.REASON_CODES[event.rule.reason]
    fields["CancelSubReason"] = fields["Subreason"] = codes.SUBREASON_CODES.get(event.rule, "")
    fields.update(_prevented(event.prevented))
    return "Quote Cancelled" if event.ticket.quote_id else "Order Cancelled", fields


def _filled(event: events.Execution) -> Report:
    ticket, tally, contra = event.ticket, event.tally, event.contra
    fields = ticket_fields(ticket, event.time)
    fields["OrderID"] = event.order_id
    fields["ExecID"] = event.exec_id
    fields["LastShares"] = event.quantity
    fields["LastPx"] = event.price
    fields["LeavesQty"] = event.leaves
    fields["BaseLiquidityIndicator"] = codes.LIQUIDITY_CODES[event.liquidity]
    # There is no fee schedule: the code is the order's capacity and what it did to liquidity.
    fields["FeeCode"] = (
        codes.CAPACITY_CODES[ticket.terms.capacity] + fields["BaseLiquidityIndicator"]
    )
    fields["MarketingFeeCode"] = "X"
    fields["MultilegReportingType"] = "1"
    fields["TradeDate"] = _trade_date(event.time // SECOND)
    fields["CumQty"] = tally.quantity
    fields["AvgPx"] = average_price(tally.notional, tally.quantity)
    if ticket.terms.carries_over:
        fields["DayOrderQty"] = ticket.quantity - (tally.quantity - tally.day_quantity)
        fields["DayCumQty"] = tally.day_quantity
        fields["DayAvgPx"] = average_price(tally.day_notional, tally.day_quantity)
    if event.via is not None:
        fields |= _via(event.via)
    if ticket.terms.leg_positions:
        fields |= _multileg(event)
    if contra is None:
        fields["ContraBroker"] = event.venue
        fields["ExDestination"] = codes.VENUE_CODES.get(event.venue, "")
    else:
        fields["ContraBroker"] = contra.port.firm.clearing_number
        fields["ContraTrader"] = contra.terms.efid
        fields["ContraCapacity"] = codes.CAPACITY_CODES[contra.terms.capacity]
    return "Quote Execution" if ticket.quote_id else "Order Execution", fields


def _multileg(event: events.Execution) -> Fields:
    if not isinstance(event, events.LegFilled):
        return {"MultilegReportingType": "3", "SecondaryExecID": event.exec_id}
    return {
        "MultilegReportingType": "2",
        "AvgPx": 0,
        "SecondaryExecID": event.package_id,
        "OpenClose": event.ticket.terms.echo["Legs"][event.leg].strip(),
        "ExecLegCFICode": _CFI_CODES[_osi_fields(event.ticket.series)["PutOrCall"]],
    }


def _strategy_accepted(event: events.StrategyAccepted) -> Report:
    request, legs = event.request, []
    for leg in event.strategy.legs:
        series, osi = leg.series, _osi_fields(leg.series)
        fields = {
            "Symbol": series.root if series in request.named_by_osi else series.symbol,
            "CFICode": _CFI_CODES[osi.pop("PutOrCall")],
            "RatioQty": abs(leg.ratio),
            "Side": codes.SIDE_CODES[leg.side],
            **osi,
        }
        legs.append(fields | {f"Leg{name}": value for name, value in fields.items()})
    is_reordered = [e.series for e in request.legs] != [e.series for e in event.strategy.legs]
    return "New Complex Instrument Accepted", {
        "TransactionTime": event.time,
        "ClOrdID": request.cl_ord_id,
        "Symbol": event.strategy.symbol,
        "RevisedLegs": "2" if is_reordered else "1",
        "NoOfSecurities": event.created,
        "Legs": legs,
    }


def _via(via: events.Via) -> Fields:
    fields: Fields = {"SubLiquidityIndicator": codes.MECHANISM_CODES[via.mechanism]}
    fields["AuctionId"] = via.auction_id
    if via.mechanism not in (events.Mechanism.SUM, events.Mechanism.COA):
        fields["CrossExclusionIndicator"] = "Y" if via.is_outside else "N"
    return fields


def _cross(event: events.CrossAccepted | events.CrossCancelled) -> Fields:
    groups = [
        ticket_fields(ticket, event.time) | {"OrderID": each} for ticket, each in event.parties
    ]
    return ticket_fields(event.ticket, event.time) | {"Groups": groups}


def _cross_accepted(event: events.CrossAccepted) -> Report:
    ids = {"AuctionId": event.auction_id, "AuctionID": event.auction_id}
    return "Cross Order Acknowledgment", _cross(event) | ids


def _cross_cancelled(event: events.CrossCancelled) -> Report:
    return "Cross Order Cancelled", _cross(event) | {
        "CancelReason": codes.REASON_CODES[event.rule.reason]
    }


def _busted(event: events.Busted) -> Report:
    fill = event.fill
    return "Trade Cancel or Correct", {
        **ticket_fields(event.ticket, event.time),
        **_osi_fields(event.ticket.series),
        **(_via(fill.via) if fill.via else {}),
        **(_multileg(fill) if isinstance(fill, events.LegFilled) else {}),
        "OrderID": event.order_id,
        "ExecRefID": fill.exec_id,
        "BaseLiquidityIndicator": codes.LIQUIDITY_CODES[fill.liquidity],
        "LastShares": fill.quantity,
        "LastPx": fill.price,
        "OrigTime": fill.time,
        "MarketingFeeCode": "X",
    }


def _carry_over(event: events.DoneForDay | events.Carried, kind: str) -> Fields:
    return {
        **ticket_fields(event.ticket, event.time),
        "OrderID": event.order_id,
        "LeavesQty": event.leaves,
        "BaseLiquidityIndicator": "A",
        "SubLiquidityIndicator": kind,
    }


def _carried(event: events.Carried) -> Report:
    extra = {"CumQty": event.tally.quantity, **_osi_fields(event.ticket.series)}
    return "Carried Restatement", _carry_over(event, "C") | extra


def _osi_fields(series: Instrument) -> Fields:
    if not isinstance(series, Series):
        return {}
    return {
        "MaturityDate": int(f"{series.expiry:%Y%m%d}"),
        "StrikePrice": series.strike,
        "PutOrCall": "0" if series.is_put else "1",
    }


def average_price(notional: int, quantity: int) -> int:
    return (2 * notional + quantity) // (2 * quantity)


@lru_cache(1)
def _trade_date(second: int) -> int:
    return int(f"{to_eastern(second * SECOND):%Y%m%d}")


def report(event: events.Event, dialect: Dialect) -> Report:
    name, fields = REPORTS[type(event)](event)
    if fields.get("SubLiquidityIndicator") == codes.MECHANISM_CODES[events.Mechanism.QCC]:
        fields["SubLiquidityIndicator"] = dialect.qcc_code
    return name, fields


REPORTS: dict[type[events.Event], Callable[[Any], Report]] = {
    events.Rejected: partial(_rejected, "Order Rejected"),
    events.ModifyRejected: partial(_rejected, "Modify Rejected"),
    events.CancelRejected: partial(_rejected, "Cancel Rejected"),
    events.CrossRejected: partial(_rejected, "Cross Order Rejected"),
    events.CrossAccepted: _cross_accepted,
    events.CrossCancelled: _cross_cancelled,
    events.Accepted: lambda event: ("Order Acknowledgment", _placement(event)),
    events.Modified: lambda event: ("Order Modified", _placement(event)),
    events.Restated: _restated,
    events.Cancelled: _cancelled,
    events.Filled: _filled,
    events.LegFilled: _filled,
    events.StrategyAccepted: _strategy_accepted,
    events.Busted: _busted,
    events.DoneForDay: lambda event: ("Done For Day", _carry_over(event, "D")),
    events.Carried: _carried,
}
