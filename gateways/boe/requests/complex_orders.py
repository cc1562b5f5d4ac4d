"""Turns New Complex Instrument and New Complex Order into commands."""

from exchange.engine import Engine
from exchange.model.commands import Command, NewOrder, NewStrategy
from exchange.model.listing import Leg, Series, Strategy
from exchange.model.tickets import Ticket
from gateways.boe import codes
from gateways.boe.requests.orders import check_limit, shared_fields
from gateways.boe.requests.resets import reset_with_order
from gateways.boe.requests.terms import read_terms
from gateways.boe.requests.validation import (
    RefusalError,
    check_identifier,
    check_quantity,
    check_unit,
    decode,
    read_efid,
    read_series,
    unsupported,
)
from gateways.boe.session.state import Session
from protocol.fields import Fields

MAX_RATIO = 99_999
_PUT_OR_CALL = {"": "", "OP": "0", "OC": "1"}


def new_strategy(engine: Engine, session: Session, fields: Fields) -> Command:
    check_identifier(session, "ClOrdID", fields["ClOrdID"])
    read_efid(session, fields.get("ClearingFirm", ""))
    legs: list[Leg] = []
    named_by_osi: set[Series] = set()
    for given in fields["Legs"]:
        leg = {name.removeprefix("Leg"): value for name, value in given.items()}  # as v3 names them
        series = _leg_series(engine, session, leg)
        if not 1 <= leg["RatioQty"] <= MAX_RATIO:
            raise RefusalError(f"A leg's ratio must be from 1 to {MAX_RATIO}")
        legs.append(Leg(series, leg["RatioQty"] * decode(codes.SIDES, "LegSide", leg["Side"])))
        if leg["Symbol"] != series.symbol:
            named_by_osi.add(series)
    return NewStrategy(session.port, fields["ClOrdID"], legs, frozenset(named_by_osi))


def _leg_series(engine: Engine, session: Session, leg: Fields) -> Series:
    symbol, kind, listing = leg["Symbol"], leg.get("CFICode", ""), engine.listing
    is_osi = leg.get("MaturityDate") or leg.get("StrikePrice")
    if kind == "E" or (symbol in listing.classes and symbol not in listing.series and not is_osi):
        raise unsupported("stock legs, whose rules are not in the filing")
    osi = {"PutOrCall": decode(_PUT_OR_CALL, "LegCFICode", kind)}
    is_cboe_symbol = symbol in listing.series and not (is_osi and symbol in listing.by_root)
    return read_series(listing, session, symbol, {} if is_cboe_symbol else leg | osi)


def new_complex_order(engine: Engine, session: Session, fields: Fields) -> Command:
    cl_ord_id, quantity, price = fields["ClOrdID"], fields["OrderQty"], fields.get("Price")
    check_identifier(session, "ClOrdID", cl_ord_id)
    side = decode(codes.SIDES, "Side", fields["Side"])
    check_quantity(session, quantity)
    strategy = _read_strategy(engine, session, fields.get("Symbol", ""))
    if len(fields["Legs"]) != len(strategy.legs):
        raise RefusalError(f"Give a LegPositionEffect for each of the {len(strategy.legs)} legs")
    rest = shared_fields(fields)
    rest["Legs"] = "".join(leg["LegPositionEffect"] or " " for leg in fields["Legs"])
    terms = session.recall_terms(rest, read_terms)
    ticket = Ticket(
        session.port, cl_ord_id, strategy, side, quantity, check_limit(terms, price), terms
    )
    kinds = fields.get("RiskReset")
    return NewOrder(ticket, reset_with_order(session, kinds, ticket) if kinds else None)


def _read_strategy(engine: Engine, session: Session, symbol: str) -> Strategy:
    strategy = engine.strategy(symbol)
    if strategy is None:
        text = f"Symbol {symbol!a} is not one of today's complex instruments"
        raise RefusalError(text if symbol else "Symbol is required", codes.UNKNOWN_SYMBOL)
    check_unit(session, strategy)
    return strategy
