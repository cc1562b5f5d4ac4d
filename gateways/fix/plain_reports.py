"""The 2019 edition's Execution Report on DROP. docs/drop.md lists the tags."""

from exchange.activity import Activity, Kind
from exchange.model.events import Busted, Execution, LegFilled, TicketEvent
from exchange.model.listing import Series, Stock
from exchange.model.prices import average_price, format_price
from gateways.boe import codes
from gateways.boe.reports.order_fields import side_of
from gateways.fix.answers import EXEC_ID_WIDTH, ORDER_ID_WIDTH
from gateways.fix.reports import EXEC_TYPES, restatement_reason
from gateways.fix.session import Session
from protocol.fix import Tags, base36, timestamp

_TRANSACTION_TYPES = {Kind.BREAK: 1, Kind.CORRECTION: 2}


def execution_report(session: Session, event: TicketEvent, activity: Activity) -> Tags:
    ticket, tally, fill = activity.ticket, activity.tally, activity.execution
    terms, amends = ticket.terms, _TRANSACTION_TYPES.get(activity.kind, 0)
    status = "2" if not activity.leaves else "1" if tally.quantity else "0"
    status = "4" if activity.was_cancelled else status
    exec_type = EXEC_TYPES.get(activity.kind, status)
    status = status if exec_type == "D" else exec_type
    if isinstance(event, Busted):
        exec_type = "1" if event.fill.leaves else "2"
    own_id = f"N-{session.dated_count(event.time) if terms.carries_over else session.next_report}"
    tags: Tags = [
        (37, base36(activity.order_id, ORDER_ID_WIDTH) if activity.order_id else "NONE"),
        (11, ticket.quote_id or ticket.cl_ord_id),
        (41, ticket.orig_cl_ord_id if activity.kind is Kind.MODIFIED else ""),
        (17, base36(fill.exec_id, EXEC_ID_WIDTH) if fill and not amends else own_id),
        (20, amends),
        (19, base36(fill.exec_id, EXEC_ID_WIDTH) if fill and amends else ""),
        (150, exec_type),
        (39, status),
        (1, ticket.memo.account),
        (76, terms.efid),
        (47, codes.CAPACITY_CODES[terms.capacity]),
        (55, ticket.series.symbol),
        (54, side_of(ticket)),
        (38, ticket.quantity),
        (40, codes.ORDER_TYPE_CODES[terms.order_type]),
        (44, "" if terms.is_market else format_price(ticket.price)),
        (59, codes.TIME_IN_FORCE_CODES[terms.time_in_force]),
        (32, fill.quantity if fill else 0),
        (31, format_price(fill.price if fill else 0)),
        (151, activity.leaves),
        (14, tally.quantity),
        (6, format_price(average_price(tally.notional, tally.quantity) if tally.quantity else 0)),
        (60, timestamp(activity.time)),
    ]
    if isinstance(series := ticket.series, Series):
        tags += [(167, "OPT"), (200, f"{series.expiry:%Y%m}"), (205, series.expiry.day)]
        tags += [(201, int(not series.is_put)), (202, format_price(series.strike))]
    elif isinstance(series, Stock):
        tags.append((167, "CS"))
    return tags + (
        _trade(activity, fill)
        if fill
        else [(58, activity.rule), (378, restatement_reason(event, activity))]
    )


def _trade(activity: Activity, fill: Execution) -> Tags:
    package = activity.package_id
    return [
        (30, fill.venue),
        (442, 2 if isinstance(fill, LegFilled) else 3 if package else 1),
        (527, base36(package, EXEC_ID_WIDTH) if package else ""),
    ]
