"""Execution Reports and Trade Cancel/Correct as Cboe sends them. docs/fix.md lists the tags."""

from dataclasses import dataclass

from exchange.activity import Activity, Kind
from exchange.model import events, rules
from exchange.model.calendar import to_eastern
from exchange.model.events import Execution, LegFilled, Mechanism
from exchange.model.listing import Series, Stock
from exchange.model.prices import average_price, format_price
from exchange.model.rules import Reason
from exchange.model.tickets import Position, Ticket
from gateways.boe import codes
from gateways.boe.dialects import Dialect
from gateways.boe.reports.executions import equity_destination
from gateways.boe.reports.order_fields import side_of
from gateways.fix import references
from gateways.fix.answers import EXEC_ID_WIDTH, ORDER_ID_WIDTH, order_reject_reason, own_exec_id
from gateways.fix.session import Session
from protocol.fix import Tags, base36, timestamp
from protocol.generated.records import Instructions

EXEC_TYPES = {
    Kind.ACCEPTED: "0",
    Kind.DONE_FOR_DAY: "3",
    Kind.CANCELLED: "4",
    Kind.MODIFIED: "5",
    Kind.REJECTED: "8",
    Kind.RESTATED: "D",
}
_RESTATEMENT_REASONS = {Reason.REPRICE: 3, Reason.WASH: 5}
_STATE_CHANGE, _CARRIED = 4, 1
_POSITIONS = {Position.OPEN: "O", Position.CLOSE: "C"}
_UNSAID = Instructions()  # of an order from the control API or a simulated member


@dataclass(frozen=True)
class Subject:
    """One thing that has happened to an order, with what its reports need besides."""

    event: events.TicketEvent
    activity: Activity
    dialect: Dialect
    is_fix: bool  # whether the order came over FIX
    asked_as: str = ""  # the ClOrdID of the request that has cancelled it
    auction_id: int = 0  # of the cross that it has just started


def restatement_reason(event: events.TicketEvent, activity: Activity) -> int | None:
    if activity.kind is not Kind.RESTATED:
        return None
    is_carried = isinstance(event, events.Carried)
    return _CARRIED if is_carried else _RESTATEMENT_REASONS.get(activity.rule.reason, _STATE_CHANGE)


def report(session: Session, subject: Subject) -> tuple[str, Tags]:
    ticket, event = subject.activity.ticket, subject.event
    tags: Tags = [
        (128, ticket.terms.efid),
        (129, (subject.is_fix and references.sub_id_of(ticket)) or ""),
    ]
    if session.sender is None:
        username, _, sub_id = ticket.port.name.partition("/")
        tags += [(9688, username), (9689, sub_id)]
    if isinstance(event, events.Busted):
        return "UCC", tags + _bust(session, event, subject.dialect)
    return "8", tags + _execution_report(session, subject)


def _given(ticket: Ticket) -> Instructions:
    return ticket.terms.echo if isinstance(ticket.terms.echo, Instructions) else _UNSAID


def _price(price: int) -> str:
    return format_price(price) if price else ""


def _id(number: int) -> str:
    return base36(number, ORDER_ID_WIDTH) if number else ""


def _instrument(ticket: Ticket, fill: Execution | None) -> Tags:
    """With the side and what clearing needs."""
    series, terms, given = ticket.series, ticket.terms, _given(ticket)
    tags: Tags = [(55, ticket.memo.osi_root or series.symbol), (54, side_of(ticket))]
    if isinstance(series, Series):
        position = terms.leg_positions[fill.leg] if isinstance(fill, LegFilled) else terms.position
        tags += [(167, "OPT"), (200, f"{series.expiry:%Y%m}"), (205, series.expiry.day)]
        tags += [(201, int(not series.is_put)), (202, format_price(series.strike))]
        tags.append((77, _POSITIONS.get(position, given.open_close)))
    else:
        tags.append((167, "EQ" if isinstance(series, Stock) else "MLEG"))
    tags += [(439, given.cmta_number or None), (440, given.clearing_account)]
    return [*tags, (9324, ticket.memo.clearing_data)]


def _terms(ticket: Ticket) -> Tags:
    terms, given = ticket.terms, _given(ticket)
    buffer = terms.drill_through
    return [
        (1, ticket.memo.account),
        (47, codes.CAPACITY_CODES[terms.capacity]),
        (38, ticket.quantity),
        (40, codes.ORDER_TYPE_CODES[terms.order_type]),
        (44, "" if terms.is_market else format_price(ticket.price)),
        (
            59,
            "3"
            if terms.is_market and not terms.stop_price and given.time_in_force == "0"
            else codes.TIME_IN_FORCE_CODES[terms.time_in_force],
        ),
        (18, given.exec_inst),
        (99, _price(terms.stop_price)),
        (111, terms.max_floor or None),
        (8020, terms.display_range or None),
        (126, timestamp(terms.expire_time) if terms.expire_time else ""),
        (1462, terms.directed_to),
        (7933, terms.routing_firm),
        (6253, None if buffer is None else format_price(buffer)),
        (548, terms.cross_id),
        (549, given.cross_type),
        (550, given.cross_prioritization),
    ]


def _execution_report(session: Session, subject: Subject) -> Tags:
    event, activity = subject.event, subject.activity
    ticket, tally, fill = activity.ticket, activity.tally, activity.execution
    status = "2" if not activity.leaves else "1" if tally.quantity else "0"
    exec_type = EXEC_TYPES.get(activity.kind, status)
    if exec_type == "D" and not (activity.leaves or tally.quantity >= ticket.quantity > 0):
        status = "4"
    is_status = isinstance(event, (events.DoneForDay, events.Carried))
    original = ticket.orig_cl_ord_id if activity.kind is Kind.MODIFIED else ""
    has_average = tally.quantity and not isinstance(fill, LegFilled)
    tags: Tags = [
        (37, _id(activity.order_id) or "NONE"),
        (11, subject.asked_as or ticket.quote_id or ticket.cl_ord_id),
        (41, ticket.cl_ord_id if subject.asked_as else original),
        (17, base36(fill.exec_id, EXEC_ID_WIDTH) if fill else own_exec_id(session, event.time)),
        (20, 3 if is_status else 0),
        (150, exec_type),
        (39, status if exec_type == "D" else exec_type),
        *_instrument(ticket, fill),
        *_terms(ticket),
        (32, fill.quantity if fill else 0),
        (31, format_price(fill.price if fill else 0)),
        (151, activity.leaves),
        (14, tally.quantity),
        (6, format_price(average_price(tally.notional, tally.quantity) if has_average else 0)),
        (442, 2 if isinstance(fill, LegFilled) else 3 if ticket.series.legs else 1),
        (60, timestamp(event.time)),
    ]
    if ticket.terms.carries_over and activity.order_id and not isinstance(fill, LegFilled):
        today = tally.day_quantity
        tags += [(424, ticket.quantity - (tally.quantity - today)), (425, today)]
        tags.append((426, format_price(average_price(tally.day_notional, today) if today else 0)))
    return tags + (_trade(subject, fill) if fill else _cause(subject))


def _cause(subject: Subject) -> Tags:
    event, activity = subject.event, subject.activity
    rule, tags = activity.rule, Tags()
    prevented = event.prevented if isinstance(event, (events.Cancelled, events.Restated)) else None
    if isinstance(event, events.Placement) and prevented is None:
        tags.append((198, _id(event.feed_id * (event.feed_id != event.order_id))))
    if isinstance(event, (events.Accepted, events.Modified)):
        tags += [(9690, _price(event.display_price)), (9691, _price(event.display_price))]
    if isinstance(event, events.Accepted):
        tags += [(9730, codes.LIQUIDITY_CODES[event.liquidity]), (9370, _id(subject.auction_id))]
    if activity.kind in (Kind.CANCELLED, Kind.REJECTED):
        code, subreason = codes.REASON_CODES[rule.reason], codes.SUBREASON_CODES.get(rule)
        tags += [(58, f"{code}: {rule!r}"), (22058, subreason and f"{subreason}: {rule.text}")]
        if activity.kind is Kind.REJECTED:
            tags.append((103, 2 if rule is rules.MARKET_CLOSED else order_reject_reason(code)))
    tags.append((198, prevented and _id(prevented.contra_id)))
    return [*tags, (378, restatement_reason(event, activity))]


def _liquidity(fill: Execution, dialect: Dialect) -> str:
    base, via = codes.LIQUIDITY_CODES[fill.liquidity], fill.via
    if via is None:
        return base
    is_qcc = via.mechanism is Mechanism.QCC
    return base + (dialect.qcc_code if is_qcc else codes.MECHANISM_CODES[via.mechanism])


def _trade(subject: Subject, fill: Execution) -> Tags:
    ticket, contra, via, package = fill.ticket, fill.contra, fill.via, subject.activity.package_id
    broker = subject.dialect.broker_codes.get(fill.venue, fill.venue)
    broker = broker if contra is None else contra.port.firm.clearing_number
    tags: Tags = [
        (75, f"{to_eastern(fill.time):%Y%m%d}"),
        (9730, _liquidity(fill, subject.dialect)),
    ]
    tags.append((527, base36(package, EXEC_ID_WIDTH) if package else ""))
    if broker:
        tags += [(382, 1), (375, broker), (337, contra and contra.terms.efid)]
    tags.append((7694, contra and codes.CAPACITY_CODES[contra.terms.capacity]))
    fee = codes.CAPACITY_CODES[ticket.terms.capacity] + codes.LIQUIDITY_CODES[fill.liquidity]
    tags += [(9882, fee), (5937, "X")]
    tags.append((9370, _id(ticket.terms.auction_id if via is None else via.auction_id)))
    if via is not None and via.mechanism not in (Mechanism.SUM, Mechanism.COA):
        tags.append((6438, "NY"[via.is_outside]))
    if isinstance(fill, LegFilled) and subject.is_fix:
        tags.append((654, references.leg_reference(ticket, fill.leg)))
    if isinstance(ticket.series, Stock) and _given(ticket) is not _UNSAID:
        tags.append((22016, equity_destination(fill)))
    return tags


def _bust(session: Session, event: events.Busted, dialect: Dialect) -> Tags:
    """It refers to the fill's latest correction, if there has been one."""
    ticket, fill, exec_id = event.ticket, event.fill, own_exec_id(session, event.time)
    key = f"{event.order_id} {fill.exec_id}"
    earlier = session.corrections.get(key) or base36(fill.exec_id, EXEC_ID_WIDTH)
    tags: Tags = [(20, 2 if event.quantity else 1), (17, exec_id), (19, earlier)]
    tags += [(37, _id(event.order_id)), (11, ticket.quote_id or ticket.cl_ord_id)]
    tags += [*_instrument(ticket, fill), (9730, _liquidity(fill, dialect))]
    if event.quantity:
        session.change("corrected", [key, exec_id])
        tags += [(9620, format_price(event.price)), (6655, event.quantity)]
    tags += [(32, fill.quantity), (31, format_price(fill.price))]
    return [*tags, (42, timestamp(fill.time, 9)), (60, timestamp(event.time, 9))]
