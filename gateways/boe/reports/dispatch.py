"""Which message reports an event about an order or a strategy."""

from typing import Final

from exchange.model import events
from gateways.boe.dialects import Dialect
from gateways.boe.reports import executions, orders, rejections, strategies
from protocol.generated.reports import Writer

_NAMES: Final[dict[type[events.Event], str]] = {
    events.Accepted: "Order Acknowledgment",
    events.Modified: "Order Modified",
    events.Restated: "Order Restated",
    events.Cancelled: "Order Cancelled",
    events.Filled: "Order Execution",
    events.LegFilled: "Order Execution",
    events.Busted: "Trade Cancel or Correct",
    events.DoneForDay: "Done For Day",
    events.Carried: "Carried Restatement",
    events.CrossAccepted: "Cross Order Acknowledgment",
    events.CrossCancelled: "Cross Order Cancelled",
    events.StrategyAccepted: "New Complex Instrument Accepted",
    events.Rejected: "Order Rejected",
    events.ModifyRejected: "Modify Rejected",
    events.CancelRejected: "Cancel Rejected",
    events.CrossRejected: "Cross Order Rejected",
}


def name_of(event: events.Event) -> str:
    if isinstance(event, events.TicketEvent) and event.ticket.quote_id:
        return _NAMES[type(event)].replace("Order", "Quote")
    return _NAMES[type(event)]


def report(writer: Writer, event: events.Event, dialect: Dialect, unit: int, sequence: int) -> None:
    if isinstance(event, events.Accepted):
        orders.accepted(writer, event, unit, sequence)
    elif isinstance(event, events.Cancelled):
        orders.cancelled(writer, event, unit, sequence)
    elif isinstance(event, events.Execution):
        executions.filled(writer, event, dialect, unit, sequence)
    elif isinstance(event, events.Modified):
        orders.modified(writer, event, unit, sequence)
    elif isinstance(event, events.Restated):
        orders.restated(writer, event, unit, sequence)
    elif isinstance(event, events.Refusal):
        rejections.rejected(writer, event, dialect)
    elif isinstance(event, events.Busted):
        executions.busted(writer, event, dialect, unit, sequence)
    elif isinstance(event, events.DoneForDay):
        orders.done_for_day(writer, event, unit, sequence)
    elif isinstance(event, events.Carried):
        orders.carried(writer, event, unit, sequence)
    elif isinstance(event, events.CrossAccepted):
        orders.cross_accepted(writer, event, unit, sequence)
    elif isinstance(event, events.CrossCancelled):
        orders.cross_cancelled(writer, event, unit, sequence)
    else:
        assert isinstance(event, events.StrategyAccepted)
        strategies.accepted(writer, event, dialect, unit, sequence)
