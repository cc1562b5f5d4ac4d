"""Turns New Order, Cancel Order and Modify Order into commands."""

from typing import Final

from exchange.engine import Engine
from exchange.model.commands import CancelOrder, Command, ModifyOrder, NewOrder
from exchange.model.listing import Instrument
from exchange.model.prices import MAX_PRICE, format_price
from exchange.model.tickets import NO_MEMO, Memo, Terms, Ticket
from gateways.boe import codes
from gateways.boe.reports.order_fields import instructions_of
from gateways.boe.requests.legs import read_legs
from gateways.boe.requests.resets import reset_with_order
from gateways.boe.requests.terms import read_terms
from gateways.boe.requests.validation import (
    RefusalError,
    check_choice,
    check_identifier,
    check_price,
    check_printable,
    check_quantity,
    osi_root,
    read_series,
    read_side,
    unprintable,
    unsupported,
)
from gateways.boe.session.state import Sender
from protocol.generated import requests
from protocol.wire import is_printable

_CANCEL_ON_REJECT: Final = ("", "N", "Y")


def new_order(engine: Engine, session: Sender, request: requests.NewOrder) -> Command:
    check_identifier(session, "ClOrdID", request.cl_ord_id)
    side, symbol, expiry = read_side("Side", request.side), request.symbol, request.maturity_date
    check_quantity(session, request.order_qty)
    series = read_series(
        engine.listing, session, symbol, expiry, request.strike_price, request.put_or_call
    )
    return enter(session, request, series, side, osi_root(session, symbol, expiry))


def enter(
    session: Sender,
    request: requests.NewOrder | requests.NewComplexOrder,
    series: Instrument,
    side: int,
    root: str,
) -> Command:
    """What simple and complex orders share, once their instrument is known."""
    account = request.account or session.settings.default_account
    clearing_data = request.clearing_optional_data or session.settings.default_clearing_data
    text, key = request.echo_text, request.key
    if series.legs:  # as a request may leave its legs out
        key += f" {len(series.legs)} {series.stock_leg is None}"
    memo, terms = NO_MEMO, session.known_terms.get(key)
    if account or clearing_data or text or root:
        memo = Memo(account, clearing_data, text, root)
        if not is_printable(account + clearing_data + text):
            raise unprintable(request.unprintable())
    if terms is None:
        terms = session.remember_terms(key, _terms_of(session, request, series))
    price = check_limit(series, terms, request.price)
    ticket = Ticket(
        session.port, request.cl_ord_id, series, side, request.order_qty, price, terms, "", "", memo
    )
    kinds = request.risk_reset
    return NewOrder(ticket, reset_with_order(session, kinds, ticket) if kinds else None)


def _terms_of(
    session: Sender, request: requests.NewOrder | requests.NewComplexOrder, series: Instrument
) -> Terms:
    if name := request.unprintable():
        raise unprintable(name)
    given = request.instructions()
    if isinstance(request, requests.NewComplexOrder):
        effects = "".join([leg.leg_position_effect or " " for leg in request.legs])
        read_legs(session, series, given, effects)
    return read_terms(session, given)


def check_limit(series: Instrument, terms: Terms, price: int | None) -> int:
    if terms.max_floor and series.legs and series.option_class.rulebook == "arca":
        raise unsupported("complex reserve orders")  # which Rule 6.91(b) does not list
    if terms.is_market:
        if price:
            raise RefusalError("A market or stop order must not have a Price")
    elif not terms.leg_positions:
        check_price("Price", price or 0)
    elif price is None or abs(price) >= MAX_PRICE:
        raise RefusalError(f"A net Price is required, within {format_price(MAX_PRICE)} of zero")
    return price or 0


def cancel_order(engine: Engine, session: Sender, cl_ord_id: str, efid: str) -> Command:
    return CancelOrder(_find_ticket(engine, session, cl_ord_id, efid))


def modify_order(engine: Engine, session: Sender, request: requests.ModifyOrder) -> Command:
    old = _find_ticket(engine, session, request.orig_cl_ord_id, request.clearing_firm)
    check_identifier(session, "ClOrdID", request.cl_ord_id)
    check_choice("CancelOrigOnReject", request.cancel_orig_on_reject, _CANCEL_ON_REJECT)
    quantity = request.order_qty
    if quantity is None:
        raise RefusalError("OrderQty is required")
    if quantity:
        check_quantity(session, quantity)
    terms = _modified_terms(session, old.terms, request)
    price = check_limit(old.series, terms, request.price)
    ticket = Ticket(
        old.port,
        request.cl_ord_id,
        old.series,
        old.side,
        quantity,
        price,
        terms,
        old.cl_ord_id,
        memo=old.memo,
    )
    return ModifyOrder(ticket, cancels_on_reject(session, request), request.exec_inst == "f")


def cancels_on_reject(session: Sender, request: requests.ModifyOrder) -> bool:
    asked = request.cancel_orig_on_reject
    return asked == "Y" if asked else session.settings.cancel_on_reject


def _modified_terms(session: Sender, old: Terms, request: requests.ModifyOrder) -> Terms:
    """A field that the modify lacks keeps its value. Only v2 has ExecInst and FrequentTraderID."""
    current, old_type = instructions_of(old), codes.ORDER_TYPE_CODES[old.order_type]
    new_type = request.ord_type or (old_type if session.dialect.modify_is_partial else "2")
    floor = old.max_floor if request.max_floor is None else request.max_floor
    stop = request.stop_px
    if stop is None:
        stop = 0 if new_type in "12" else old.stop_price  # an elected stop limit is now a limit
    how = current.exec_inst if request.exec_inst is None else request.exec_inst
    if session.dialect.has_later_orders and (how == "G") != old.all_or_none:
        if how:
            raise RefusalError("A modify cannot add or remove all or none")
        how = current.exec_inst  # a client may set the field's bit on every modify
    trader = request.frequent_trader_id
    trader = current.frequent_trader_id if trader is None else trader
    is_same = new_type == old_type and floor == old.max_floor and stop == old.stop_price
    if is_same and how == current.exec_inst and trader == current.frequent_trader_id:
        return old
    check_printable([("OrdType", new_type), ("ExecInst", how), ("FrequentTraderID", trader)])
    given = current.copy()
    given.ord_type, given.time_in_force = new_type, codes.TIME_IN_FORCE_CODES[old.time_in_force]
    given.max_floor, given.stop_px = floor, stop
    given.exec_inst, given.frequent_trader_id = how, trader
    if request.max_floor == 0:
        given.display_range = 0
    return read_terms(session, given)


def _find_ticket(engine: Engine, session: Sender, cl_ord_id: str, efid: str) -> Ticket:
    """The live order that a cancel or modify names, by its latest accepted ClOrdID."""
    ticket = engine.ticket(session.port, cl_ord_id)
    if ticket is None or ticket.quote_id:
        raise RefusalError("No live order has this OrigClOrdID", codes.UNKNOWN_ORDER)
    if not efid and session.dialect.needs_efid:
        efid = session.settings.default_efid
        if not efid:
            raise RefusalError("ClearingFirm is required: this port has no default")
    if efid and efid != ticket.terms.efid:
        text = f"ClearingFirm must be the order's, {ticket.terms.efid}"
        raise RefusalError(text, codes.UNKNOWN_ORDER)
    return ticket
