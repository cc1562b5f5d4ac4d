"""Turns New Complex Instrument and New Complex Order into commands."""

from exchange.engine import Engine
from exchange.model.commands import Command, NewStrategy
from exchange.model.listing import Leg, Listing, Series, Stock, StockLeg
from gateways.boe import codes
from gateways.boe.requests.legs import check_effects, read_strategy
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
from gateways.boe.session.state import Sender
from protocol.generated import records, requests

_PUT_OR_CALL = {"": "", "OP": "0", "OC": "1"}


def new_strategy(
    engine: Engine, session: Sender, request: requests.NewComplexInstrument
) -> Command:
    check_identifier(session, "ClOrdID", request.cl_ord_id)
    read_efid(session, request.clearing_firm)
    legs: list[Leg] = []
    named_by_osi: set[Series] = set()
    stock_leg, stock_is_last = None, True
    for leg in request.legs:
        series = _leg_stock(engine, session, leg) or _leg_series(engine, session, leg)
        if not 1 <= leg.ratio_qty <= session.dialect.max_ratio:
            raise RefusalError(f"A leg's ratio must be from 1 to {session.dialect.max_ratio}")
        ratio = leg.ratio_qty * read_side("LegSide", leg.side)
        if isinstance(series, Series):
            legs.append(Leg(series, ratio))
            named_by_osi.update([series] if leg.symbol != series.symbol else [])
            stock_is_last = stock_leg is None
        elif stock_leg is None:
            stock_leg = StockLeg(series, ratio)
        else:
            raise RefusalError("Only one leg may be stock")
    by_osi = frozenset(named_by_osi)
    return NewStrategy(session.port, request.cl_ord_id, legs, by_osi, stock_leg, stock_is_last)


def is_stock_leg(listing: Listing, leg: records.Leg) -> bool:
    is_series = leg.symbol in listing.series or leg.maturity_date or leg.strike_price
    return leg.cfi_code == "E" or (leg.symbol in listing.classes and not is_series)


def _leg_stock(engine: Engine, session: Sender, leg: records.Leg) -> Stock | None:
    symbol, listing = leg.symbol, engine.listing
    if not is_stock_leg(listing, leg):
        return None
    option_class = listing.classes.get(symbol)
    is_arca = option_class is not None and option_class.rulebook == "arca"
    if not (is_arca or session.dialect.has_later_orders):
        raise unsupported("stock legs, whose rules are not in the filing")
    if symbol not in listing.stocks:
        raise RefusalError(f"Symbol {symbol!a} is not a listed class's stock", codes.UNKNOWN_SYMBOL)
    if leg.cfi_code not in ("", "E"):
        raise RefusalError("A stock leg's LegCFICode must be E")
    check_unit(session, listing.stocks[symbol])
    return listing.stocks[symbol]


def _leg_series(engine: Engine, session: Sender, leg: records.Leg) -> Series:
    symbol, listing, is_osi = leg.symbol, engine.listing, leg.maturity_date or leg.strike_price
    code = "" if leg.cfi_code == session.dialect.any_option_code else leg.cfi_code
    kind = decode(_PUT_OR_CALL, "LegCFICode", code)
    if symbol in listing.series and not (is_osi and symbol in listing.by_root):
        return read_series(listing, session, symbol, 0, 0, "")
    return read_series(listing, session, symbol, leg.maturity_date, leg.strike_price, kind)


def new_complex_order(
    engine: Engine, session: Sender, request: requests.NewComplexOrder
) -> Command:
    check_identifier(session, "ClOrdID", request.cl_ord_id)
    side = read_side("Side", request.side)
    check_quantity(session, request.order_qty)
    strategy = read_strategy(engine, session, request.symbol)
    if request.legs or not session.dialect.infers_legs:
        check_effects(strategy, len(request.legs))
    return enter(session, request, strategy, side, "")
