"""Reads an order's instructions from its fields. New orders and modifies both come through here."""

from collections.abc import Callable
from dataclasses import replace
from typing import Final

from exchange.model.members import Capacity
from exchange.model.prices import MAX_PRICE, PENNY
from exchange.model.tickets import OrderType, Position, Routing, Terms, TimeInForce
from gateways.boe import codes
from gateways.boe.requests.validation import (
    RefusalError,
    check_choice,
    check_price,
    decode,
    read_efid,
    read_prevention,
    unsupported,
)
from gateways.boe.session.state import Sender
from protocol.generated.records import Instructions

_Features = list[tuple[str, Callable[[Instructions], bool]]]
_LATER: Final[_Features] = [
    ("all-or-none orders", lambda given: given.exec_inst == "G" and not given.legs),
    ("at-the-close orders", lambda given: given.time_in_force == "7"),
]
_NOT_BUILT: Final[_Features] = [
    ("complex at-the-close orders", lambda given: given.time_in_force == "7" and given.legs != ""),
    ("tied hedges", lambda given: given.tied_hedge == "Y"),
    ("floor orders", lambda given: given.exec_inst == "1"),
    ("settlement liquidity orders", lambda given: given.exec_inst == "r"),
    ("floor orders", lambda given: given.floor_routing_inst in ("D", "X")),
    ("compression orders", lambda given: given.compression == "Y"),
    ("cabinet orders", lambda given: given.price_type == "0"),
    ("display-price sliding", lambda given: given.display_indicator in ("S", "L", "M")),
]
_EARLIER_TIMES = {k: v for k, v in codes.TIMES_IN_FORCE.items() if v is not TimeInForce.CLS}
_STOPS = (OrderType.STOP, OrderType.STOP_LIMIT)
_RESPONSE_TIMES = (TimeInForce.DAY, TimeInForce.IOC)
_STOP_TIMES = (TimeInForce.DAY, TimeInForce.GTC, TimeInForce.GTD)


def read_terms(session: Sender, given: Instructions) -> Terms:
    """The text in `given` must be printable. The terms keep it, with the port's defaults."""
    is_complex = given.legs != ""
    fill_defaults(session, given, is_complex)
    for feature, is_asked_for in (
        _NOT_BUILT if session.dialect.has_later_orders else _LATER + _NOT_BUILT
    ):
        if is_asked_for(given):
            raise unsupported(feature)
    _check_choices(session, given)
    if given.routing_firm_id and not given.routing_firm_id.isalnum():
        raise RefusalError("RoutingFirmID must be an EFID")
    efid, attribution = read_efid(session, given.clearing_firm), given.attributed_quote
    order_type = decode(codes.ORDER_TYPES, "OrdType", given.ord_type)
    times = codes.TIMES_IN_FORCE if session.dialect.has_later_orders else _EARLIER_TIMES
    time_in_force = decode(times, "TimeInForce", given.time_in_force)
    expiry = given.expire_time - given.expire_time % session.dialect.time_unit  # section 1.4
    sliding = given.display_indicator
    sliding = session.settings.default_price_sliding if sliding == "V" else sliding
    terms = Terms(
        efid=efid,
        capacity=decode(codes.CAPACITIES, "Capacity", given.capacity),
        order_type=order_type,
        time_in_force=time_in_force,
        routing=_routing(given.routing_inst, is_complex),
        destination=_destination(session, given),
        price_adjust=decode(codes.PRICE_ADJUSTS, "DisplayIndicator", sliding),
        position=decode(codes.POSITIONS, "OpenClose", given.open_close),
        iso=given.exec_inst == "f",
        min_quantity=given.min_qty,
        max_floor=given.max_floor,
        display_range=given.display_range,
        stop_price=given.stop_px,
        expire_time=expiry if time_in_force is TimeInForce.GTD else 0,
        prevention=read_prevention(given.prevent_match),
        directed_to=given.target_party_id,
        attributed_efid=efid if attribution in "YZ" else "",
        attributed_client=given.client_id_attr if attribution in "CZ" else "",
        custom_group=given.custom_group_id,
        routing_firm=given.routing_firm_id,
        asks_exposure=_asks_exposure(given.routing_inst),
        auction_id=given.auction_id,
        posting=given.posting_instruction,
        all_or_none=given.exec_inst == "G",
        declines_exposure=given.routing_inst[1:] == "L",
        echo=given,
    )
    if is_complex:
        terms = _with_complex_terms(session, terms, given)
    _check_together(session, terms, given)
    return terms


def fill_defaults(session: Sender, given: Instructions, is_complex: bool) -> None:
    settings = session.settings
    given.ord_type = given.ord_type or "2"
    given.time_in_force = given.time_in_force or "0"
    given.routing_inst = given.routing_inst or ("B" if is_complex else settings.default_routing)
    given.rout_strategy = given.rout_strategy or "SWPA"
    given.route_delivery_method = given.route_delivery_method or "RTI"
    given.display_indicator = given.display_indicator or settings.default_price_sliding
    given.session_eligibility = given.session_eligibility or "R"
    given.clearing_firm = given.clearing_firm or settings.default_efid
    given.prevent_match = given.prevent_match or settings.default_mtp
    if settings.default_attribution == "X":  # never, whatever the order asks
        given.attributed_quote = (
            "N" if given.attributed_quote in ("", "Y", "C", "Z") else given.attributed_quote
        )
    given.attributed_quote = given.attributed_quote or settings.default_attribution


def _check_choices(session: Sender, given: Instructions) -> None:
    check_choice("ExecInst", given.exec_inst, ("", "f", "G"))
    check_choice("AttributedQuote", given.attributed_quote, ("N", "Y", "C", "Z"))
    check_choice("RoutStrategy", given.rout_strategy, ("SWPA", "ROUT", "DIRC"))
    check_choice("RouteDeliveryMethod", given.route_delivery_method, ("RTI", "RTF"))
    check_choice("SessionEligibility", given.session_eligibility, ("R", "A", "B"))
    check_choice(
        "FloorRoutingInst", given.floor_routing_inst, (*session.dialect.blank_floor_routings, "E")
    )
    check_choice("PriceType", given.price_type, ("", "2"))
    check_choice("Compression", given.compression, ("", "N"))
    check_choice("UseDrillThruOverride", given.use_drill_thru_override or "", ("", "N", "Y"))


def _routing(instruction: str, is_complex: bool) -> Routing:
    if instruction[1:] not in ("", "L", "S"):
        raise RefusalError("RoutingInst's second character must be L or S")
    routings = codes.COMPLEX_ROUTINGS if is_complex else codes.ROUTINGS
    return decode(routings, "RoutingInst", instruction[0])


def _with_complex_terms(session: Sender, terms: Terms, given: Instructions) -> Terms:
    if terms.order_type in _STOPS:
        raise unsupported("complex stop orders")
    if (terms.max_floor or terms.display_range) and not session.dialect.has_later_orders:
        raise unsupported("complex reserve orders")
    if terms.iso:
        raise RefusalError("A complex order cannot be an ISO")
    if "N" in given.legs and not is_maker(terms):
        raise RefusalError("LegPositionEffect N is only for Capacity M or N")
    # From 1.1.23, v3 has a flag for the buffer. Otherwise the field counts wherever it is.
    buffer = given.drill_thru_protection
    if given.use_drill_thru_override not in (None, "Y"):
        buffer = None
    if buffer is not None and not 0 <= buffer <= MAX_PRICE:
        raise RefusalError("DrillThruProtection must be a price, and not negative")
    given.drill_thru_protection, instruction = buffer, given.routing_inst
    return replace(
        terms,
        leg_positions=tuple(
            decode(codes.POSITIONS, "LegPositionEffect", code.strip()) for code in given.legs
        ),
        complex_only=instruction[0] == "D",
        asks_coa=instruction[1] == "S" if instruction[1:] else None,
        drill_through=buffer,
    )


def is_maker(terms: Terms) -> bool:
    return terms.is_market_maker or terms.capacity is Capacity.AWAY_MARKET_MAKER


def _asks_exposure(instruction: str) -> bool:
    """A routable order is exposed unless it opts out, and a Book Only order if it opts in."""
    return instruction[1:] == "S" or instruction in ("R", "S", "X")


def _destination(session: Sender, given: Instructions) -> str:
    if given.rout_strategy != "DIRC":
        return ""
    if given.exec_inst == "f" and not session.dialect.routes_directed_isos:
        raise RefusalError("An ISO is never routed [21.1(d)(9)]")
    if given.ex_destination not in codes.VENUES:
        raise RefusalError("RoutStrategy DIRC needs a valid ExDestination")
    return codes.VENUES[given.ex_destination]


def _check_together(session: Sender, terms: Terms, given: Instructions) -> None:
    if terms.order_type in _STOPS:
        check_price("StopPx", terms.stop_price)
        if terms.stop_price % PENNY:
            raise RefusalError("StopPx must be in whole cents")
        if terms.time_in_force not in _STOP_TIMES:
            raise RefusalError("A stop order must be Day, GTC or GTD")
    elif terms.stop_price:
        raise RefusalError("StopPx needs OrdType 3 or 4")
    if terms.time_in_force is TimeInForce.GTD and not terms.expire_time:
        raise RefusalError("TimeInForce 6 needs an ExpireTime")
    if terms.is_market and terms.is_post_only:
        raise RefusalError("A market order cannot be Post Only")
    if terms.is_market and terms.max_floor:
        raise RefusalError("A reserve order must be a limit order [21.1(d)(1)]")
    if terms.all_or_none and terms.max_floor:
        raise RefusalError("An all-or-none order cannot have a MaxFloor")
    if terms.all_or_none and terms.is_post_only and session.dialect.has_later_orders:
        raise RefusalError("An all-or-none order cannot be Post Only")
    if terms.display_range and terms.display_range >= terms.max_floor:
        raise RefusalError("DisplayRange must be less than MaxFloor")
    is_plain_limit = terms.order_type is OrderType.LIMIT and not (terms.max_floor or terms.minimum)
    if terms.auction_id and not (is_plain_limit and terms.time_in_force in _RESPONSE_TIMES):
        raise RefusalError("A response must be a plain limit order, Day or IOC")
    if terms.position is Position.NONE and given.open_close and not is_maker(terms):
        raise RefusalError("OpenClose N is only for Capacity M or N")
