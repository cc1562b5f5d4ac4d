"""Turns an event into a message's name and values.

A report offers every field that either dialect could want; the member's layout picks from them.
"""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any, Final

from exchange.model import events
from exchange.model.calendar import SECOND, to_eastern
from exchange.model.listing import Instrument, Series
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from gateways.boe import codes
from gateways.boe.dialects import Dialect
from protocol.compiler import Row
from protocol.fields import Fields

_TEXT_SIZE: Final = 60
_CFI_CODES: Final = {"0": "OP", "1": "OC"}
_TICKET: Final = (
    "TransactionTime",
    "RequestReceivedTime",
    "ClOrdID",
    "QuoteUpdateID",
    "OrigClOrdID",
    "Symbol",
    "QuoteSymbol",
    "Side",
    "OrderQty",
    "Price",
    "OrdType",
    "TimeInForce",
)


class Shape:
    """A message's name, and the names of the values that its reports give by position."""

    def __init__(self, name: str, own: str = "", ticket: Row = _TICKET, item: str = "") -> None:
        self.name = name
        self.item = tuple(item.split())
        self.rows = ticket, tuple(own.split())


Values = tuple[Any, ...]
Report = tuple[Shape, Values, Values, Fields]
"""The ticket's values, the message's own, and any other fields by name."""

_PLACED: Final = "OrderID LeavesQty DisplayPrice WorkingPrice BaseLiquidityIndicator"
_CANCELLED: Final = "OrderID CancelReason CancelSubReason Subreason"
_FILLED: Final = """OrderID ExecID LastShares LastPx LeavesQty BaseLiquidityIndicator FeeCode
    MarketingFeeCode TradeDate CumQty"""
_ACKNOWLEDGMENT: Final = Shape("Order Acknowledgment", _PLACED)
_MODIFIED: Final = Shape("Order Modified", _PLACED)
_ORDER_CANCELLED: Final = Shape("Order Cancelled", _CANCELLED)
_QUOTE_CANCELLED: Final = Shape("Quote Cancelled", _CANCELLED)
_ORDER_EXECUTION: Final = Shape("Order Execution", _FILLED)
_QUOTE_EXECUTION: Final = Shape("Quote Execution", _FILLED)
_STRATEGY_ACCEPTED: Final = Shape("New Complex Instrument Accepted", ticket=())
_shape: Final = cache(Shape)


def reject_fields(code: str, text: str) -> Fields:
    names = ("Order", "Modify", "Cancel", "MassCancel", "Purge")
    return {"Text": text, **{f"{name}RejectReason": code for name in names}}


def _ticket(ticket: Ticket, time: int) -> Values:
    terms, symbol = ticket.terms, ticket.series.symbol
    return (
        time,
        time,
        ticket.quote_id or ticket.cl_ord_id,
        ticket.quote_id,
        ticket.orig_cl_ord_id,
        terms.echo.get("Symbol", symbol),
        symbol,
        codes.SIDE_CODES[ticket.side],
        ticket.quantity,
        ticket.price,
        # The engine can turn a market order into a Day limit order: Rule 21.17(e).
        codes.ORDER_TYPE_CODES[terms.order_type],
        codes.TIME_IN_FORCE_CODES[terms.time_in_force],
    )


def _about(event: events.TicketEvent, name: str, fields: Fields) -> Report:
    """For the rarer messages, which give their own fields by name."""
    ticket = event.ticket
    return _shape(name), _ticket(ticket, event.time), (), ticket.terms.echo | fields


def refusal_fields(rule: Rule) -> Fields:
    text = repr(rule) if len(repr(rule)) <= _TEXT_SIZE else rule.text
    fields = reject_fields(codes.REASON_CODES[rule.reason], text)
    return fields | {"Subreason": codes.SUBREASON_CODES.get(rule, "")}


def _rejected(name: str, event: events.Refusal) -> Report:
    return _about(event, name, refusal_fields(event.rule))


def _placement(shape: Shape, event: events.Placement, others: Fields) -> Report:
    price, liquidity = event.display_price, codes.LIQUIDITY_CODES[event.liquidity]
    if event.feed_id and event.feed_id != event.order_id:
        others = {"SecondaryOrderID": event.feed_id} | others
    values = event.order_id, event.leaves, price, price, liquidity
    return shape, _ticket(event.ticket, event.time), values, others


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
    code = codes.RESTATEMENT_CODES[event.rule.reason]
    placed = _placement(_ACKNOWLEDGMENT, event, {})
    fields = dict(zip(_ACKNOWLEDGMENT.rows[1], placed[2], strict=True)) | placed[3]
    fields |= {"RestatementReason": code, "OrderRestatementReason": code}
    name = "Quote Restated" if event.ticket.quote_id else "Order Restated"
    return _about(event, name, fields | _prevented(event.prevented))


def _cancelled(event: events.Cancelled) -> Report:
    ticket, subreason = event.ticket, codes.SUBREASON_CODES.get(event.rule, "")
    values = event.order_id, codes.REASON_CODES[event.rule.reason], subreason, subreason
    others = ticket.terms.echo
    if event.prevented is not None:
        others = others | _prevented(event.prevented)
    shape = _QUOTE_CANCELLED if ticket.quote_id else _ORDER_CANCELLED
    return shape, _ticket(ticket, event.time), values, others


def _filled(event: events.Execution, dialect: Dialect) -> Report:
    ticket, tally, contra = event.ticket, event.tally, event.contra
    liquidity, others = codes.LIQUIDITY_CODES[event.liquidity], ticket.terms.echo.copy()
    others["MultilegReportingType"] = "1"
    others["AvgPx"] = average_price(tally.notional, tally.quantity)
    if ticket.terms.carries_over:
        others["DayOrderQty"] = ticket.quantity - (tally.quantity - tally.day_quantity)
        others["DayCumQty"] = tally.day_quantity
        others["DayAvgPx"] = average_price(tally.day_notional, tally.day_quantity)
    if event.via is not None:
        others.update(_via(event.via, dialect))
    if ticket.terms.leg_positions:
        others.update(_multileg(event))
    if contra is None:
        others["ContraBroker"] = event.venue
        others["ExDestination"] = codes.VENUE_CODES.get(event.venue, "")
    else:
        others["ContraBroker"] = contra.port.firm.clearing_number
        others["ContraTrader"] = contra.terms.efid
        others["ContraCapacity"] = codes.CAPACITY_CODES[contra.terms.capacity]
    values = (
        event.order_id,
        event.exec_id,
        event.quantity,
        event.price,
        event.leaves,
        liquidity,
        # There is no fee schedule: the code is the order's capacity and what it did to liquidity.
        codes.CAPACITY_CODES[ticket.terms.capacity] + liquidity,
        "X",
        _trade_date(event.time // SECOND),
        tally.quantity,
    )
    shape = _QUOTE_EXECUTION if ticket.quote_id else _ORDER_EXECUTION
    return shape, _ticket(ticket, event.time), values, others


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
    answer = {
        "TransactionTime": event.time,
        "ClOrdID": request.cl_ord_id,
        "Symbol": event.strategy.symbol,
        "RevisedLegs": "2" if is_reordered else "1",
        "NoOfSecurities": event.created,
        "Legs": legs,
    }
    return _STRATEGY_ACCEPTED, (), (), answer


def _via(via: events.Via, dialect: Dialect) -> Fields:
    is_qcc = via.mechanism is events.Mechanism.QCC
    code = dialect.qcc_code if is_qcc else codes.MECHANISM_CODES[via.mechanism]
    fields: Fields = {"SubLiquidityIndicator": code, "AuctionId": via.auction_id}
    if via.mechanism not in (events.Mechanism.SUM, events.Mechanism.COA):
        fields["CrossExclusionIndicator"] = "Y" if via.is_outside else "N"
    return fields


def _groups(parties: list[tuple[Ticket, int]], time: int) -> list[Fields]:
    return [
        ticket.terms.echo
        | dict(zip(_TICKET, _ticket(ticket, time), strict=True))
        | {"OrderID": order_id}
        for ticket, order_id in parties
    ]


def _cross_accepted(event: events.CrossAccepted) -> Report:
    fields: Fields = {"AuctionId": event.auction_id, "AuctionID": event.auction_id}
    fields["Groups"] = _groups(event.parties, event.time)
    return _about(event, "Cross Order Acknowledgment", fields)


def _cross_cancelled(event: events.CrossCancelled) -> Report:
    fields: Fields = {"CancelReason": codes.REASON_CODES[event.rule.reason]}
    fields["Groups"] = _groups(event.parties, event.time)
    return _about(event, "Cross Order Cancelled", fields)


def _busted(event: events.Busted, dialect: Dialect) -> Report:
    fill = event.fill
    fields = {
        **_osi_fields(event.ticket.series),
        **(_via(fill.via, dialect) if fill.via else {}),
        **(_multileg(fill) if isinstance(fill, events.LegFilled) else {}),
        "OrderID": event.order_id,
        "ExecRefID": fill.exec_id,
        "BaseLiquidityIndicator": codes.LIQUIDITY_CODES[fill.liquidity],
        "LastShares": fill.quantity,
        "LastPx": fill.price,
        "OrigTime": fill.time,
        "MarketingFeeCode": "X",
    }
    return _about(event, "Trade Cancel or Correct", fields)


def _carry_over(event: events.DoneForDay | events.Carried, kind: str) -> Fields:
    return {
        "OrderID": event.order_id,
        "LeavesQty": event.leaves,
        "BaseLiquidityIndicator": "A",
        "SubLiquidityIndicator": kind,
    }


def _carried(event: events.Carried) -> Report:
    extra = {"CumQty": event.tally.quantity, **_osi_fields(event.ticket.series)}
    return _about(event, "Carried Restatement", _carry_over(event, "C") | extra)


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
    if type(event) is events.Accepted:
        return _placement(_ACKNOWLEDGMENT, event, event.ticket.terms.echo)
    if type(event) is events.Cancelled:
        return _cancelled(event)
    if isinstance(event, events.Execution):
        return _filled(event, dialect)
    if isinstance(event, events.Modified):
        return _placement(_MODIFIED, event, event.ticket.terms.echo)
    if isinstance(event, events.Busted):
        return _busted(event, dialect)
    return _RARER[type(event)](event)


_RARER: Final[dict[type[events.Event], Callable[[Any], Report]]] = {
    events.Rejected: partial(_rejected, "Order Rejected"),
    events.ModifyRejected: partial(_rejected, "Modify Rejected"),
    events.CancelRejected: partial(_rejected, "Cancel Rejected"),
    events.CrossRejected: partial(_rejected, "Cross Order Rejected"),
    events.CrossAccepted: _cross_accepted,
    events.CrossCancelled: _cross_cancelled,
    events.Restated: _restated,
    events.StrategyAccepted: _strategy_accepted,
    events.DoneForDay: lambda event: _about(event, "Done For Day", _carry_over(event, "D")),
    events.Carried: _carried,
}
