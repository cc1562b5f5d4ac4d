"""Turns New Order, Cancel Order and Modify Order into commands."""

from functools import lru_cache

from exchange.engine import Engine
from exchange.model.commands import CancelOrder, Command, ModifyOrder, NewOrder
from exchange.model.prices import MAX_PRICE, format_price
from exchange.model.tickets import Terms, Ticket
from gateways.boe import codes
from gateways.boe.forms import FORM, OSI_FIELDS, PER_ORDER, Form
from gateways.boe.requests.resets import reset_with_order
from gateways.boe.requests.terms import read_terms
from gateways.boe.requests.validation import (
    RefusalError,
    check_identifier,
    check_price,
    check_quantity,
    decode,
    read_series,
    symbology,
)
from gateways.boe.session.state import Session
from protocol.fields import Fields

_MODIFIABLE = ("OrdType", "MaxFloor", "StopPx")
_SEPARATELY_MODIFIABLE = ("ExecInst", "FrequentTraderID")  # v2 alone has them on a modify


def new_order(engine: Engine, session: Session, fields: Fields) -> Command:
    cl_ord_id, quantity, price = fields["ClOrdID"], fields["OrderQty"], fields.get("Price")
    check_identifier(session, "ClOrdID", cl_ord_id)
    side = decode(codes.SIDES, "Side", fields["Side"])
    check_quantity(session, quantity)
    series = read_series(engine.listing, session, fields.get("Symbol", ""), fields)
    form: Form = fields.get(FORM) or Form()
    terms = form.terms
    if terms is None:
        osi = symbology(session, fields)
        terms = session.recall_terms(shared_fields(fields) | osi, read_terms)
        form.terms = None if osi else terms  # those include the root, which is no part of a form
    ticket = Ticket(
        session.port, cl_ord_id, series, side, quantity, check_limit(terms, price), terms
    )
    kinds = fields.get("RiskReset")
    return NewOrder(ticket, reset_with_order(session, kinds, ticket) if kinds else None)


def shared_fields(fields: Fields) -> Fields:
    """Those that make an order's terms."""
    rest = fields.copy()
    for name in (*PER_ORDER, *OSI_FIELDS, FORM):
        rest.pop(name, None)
    return rest


def check_limit(terms: Terms, price: int | None) -> int:
    if terms.is_market:
        if price:
            raise RefusalError("A market or stop order must not have a Price")
    elif not terms.leg_positions:
        check_price("Price", price or 0)
    elif price is None or abs(price) >= MAX_PRICE:
        raise RefusalError(f"A net Price is required, within {format_price(MAX_PRICE)} of zero")
    return _shared(price) if price else 0


@lru_cache(4096)
def _shared(price: int) -> int:
    """One object for all the orders at a price."""
    return price


def cancel_order(engine: Engine, session: Session, fields: Fields) -> Command:
    return CancelOrder(_find_ticket(engine, session, fields))


def modify_order(engine: Engine, session: Session, fields: Fields) -> Command:
    old = _find_ticket(engine, session, fields)
    check_identifier(session, "ClOrdID", fields["ClOrdID"])
    decode(
        dict.fromkeys(("", "N", "Y")), "CancelOrigOnReject", fields.get("CancelOrigOnReject", "")
    )
    if "OrderQty" not in fields:
        raise RefusalError("OrderQty is required")
    if fields["OrderQty"]:
        check_quantity(session, fields["OrderQty"])
    terms = _modified_terms(session, old.terms, fields)
    price = check_limit(terms, fields.get("Price"))
    ticket = Ticket(
        old.port,
        fields["ClOrdID"],
        old.series,
        old.side,
        fields["OrderQty"],
        price,
        terms,
        old.cl_ord_id,
    )
    return ModifyOrder(
        ticket, fields.get("CancelOrigOnReject") == "Y", fields.get("ExecInst") == "f"
    )


def _modified_terms(session: Session, old: Terms, fields: Fields) -> Terms:
    current = old.echo | {
        "OrdType": codes.ORDER_TYPE_CODES[old.order_type],
        "TimeInForce": codes.TIME_IN_FORCE_CODES[old.time_in_force],
        "MaxFloor": old.max_floor,
        "StopPx": old.stop_price,
    }
    changes = {
        name: fields[name] for name in _MODIFIABLE + _SEPARATELY_MODIFIABLE if name in fields
    }
    if not changes.get("OrdType"):
        changes["OrdType"] = current["OrdType"] if session.dialect.modify_is_partial else "2"
    if changes["OrdType"] in "12":
        changes.setdefault("StopPx", 0)  # an elected stop limit is modified as a limit order
    if all(current.get(name, "") == value for name, value in changes.items()):
        return old
    if changes.get("MaxFloor") == 0:
        changes["DisplayRange"] = 0
    return read_terms(session, current | changes)


def _find_ticket(engine: Engine, session: Session, fields: Fields) -> Ticket:
    """The live order that a cancel or modify names, by its latest accepted ClOrdID."""
    ticket = engine.ticket(session.port, fields["OrigClOrdID"])
    if ticket is None or ticket.quote_id:
        raise RefusalError("No live order has this OrigClOrdID", codes.UNKNOWN_ORDER)
    efid = fields.get("ClearingFirm")
    if not efid and session.dialect.needs_efid:
        efid = session.settings.default_efid
        if not efid:
            raise RefusalError("ClearingFirm is required: this port has no default")
    if efid and efid != ticket.terms.efid:
        text = f"ClearingFirm must be the order's, {ticket.terms.efid}"
        raise RefusalError(text, codes.UNKNOWN_ORDER)
    return ticket
