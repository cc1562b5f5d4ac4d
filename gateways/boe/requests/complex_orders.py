"""Turns New Complex Instrument and New Complex Order into commands."""

from exchange.engine import Engine
from exchange.model.commands import Command, NewStrategy
from exchange.model.listing import Leg, Series, Strategy
from gateways.boe import codes
from gateways.boe.requests.orders import enter
from gateways.boe.requests.validation import (
    RefusalError,
    check_identifier,
    check_quantity,
    check_unit,
    decode,
    read_efid,
    read_series,
    read_side,
    unsupported,
)
from gateways.boe.session.state import Session
from protocol.generated import records, requests

_PUT_OR_CALL = {"": "", "OP": "0", "OC": "1"}


def new_strategy(
    engine: Engine, session: Session, request: requests.NewComplexInstrument
) -> Command:
    check_identifier(session, "ClOrdID", request.cl_ord_id)
    read_efid(session, request.clearing_firm)
    legs: list[Leg] = []
    named_by_osi: set[Series] = set()
    for leg in request.legs:
        series = _leg_series(engine, session, leg)
        if not 1 <= leg.ratio_qty <= session.dialect.max_ratio:
            raise RefusalError(f"A leg's ratio must be from 1 to {session.dialect.max_ratio}")
        legs.append(Leg(series, leg.ratio_qty * read_side("LegSide", leg.side)))
        if leg.symbol != series.symbol:
            named_by_osi.add(series)
    return NewStrategy(session.port, request.cl_ord_id, legs, frozenset(named_by_osi))


def _leg_series(engine: Engine, session: Session, leg: records.Leg) -> Series:
    symbol, listing, is_osi = leg.symbol, engine.listing, leg.maturity_date or leg.strike_price
    is_stock = symbol in listing.classes and symbol not in listing.series and not is_osi
    if leg.cfi_code == "E" or is_stock:
        raise unsupported("stock legs, whose rules are not in the filing")
    code = "" if leg.cfi_code == session.dialect.any_option_code else leg.cfi_code
    kind = decode(_PUT_OR_CALL, "LegCFICode", code)
    if symbol in listing.series and not (is_osi and symbol in listing.by_root):
        return read_series(listing, session, symbol, 0, 0, "")
    return read_series(listing, session, symbol, leg.maturity_date, leg.strike_price, kind)


def new_complex_order(
    engine: Engine, session: Session, request: requests.NewComplexOrder
) -> Command:
    check_identifier(session, "ClOrdID", request.cl_ord_id)
    side = read_side("Side", request.side)
    check_quantity(session, request.order_qty)
    strategy = _read_strategy(engine, session, request.symbol)
    if len(request.legs) != len(strategy.legs) and (
        request.legs or not session.dialect.infers_legs
    ):
        raise RefusalError(f"Give a LegPositionEffect for each of the {len(strategy.legs)} legs")
    return enter(session, request, strategy, side, "")


def _read_strategy(engine: Engine, session: Session, symbol: str) -> Strategy:
    strategy = engine.strategy(symbol)
    if strategy is None:
        text = f"Symbol {symbol!a} is not one of today's complex instruments"
        raise RefusalError(text if symbol else "Symbol is required", codes.UNKNOWN_SYMBOL)
    check_unit(session, strategy)
    return strategy
