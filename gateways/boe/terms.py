"""Reads an order's instructions from its fields. New orders and modifies both come through here."""

from exchange.calendar import MICROSECOND
from exchange.prices import PENNY
from exchange.tickets import Capacity, OrderType, Position, Routing, Terms, TimeInForce
from gateways.boe import codes
from gateways.boe.session import Session
from gateways.boe.validation import (
    RefusalError,
    check_price,
    check_printable,
    decode,
    read_efid,
    read_prevention,
    unsupported,
)
from protocol.fields import Fields

_DEFAULTS = {
    "OrdType": "2",
    "TimeInForce": "0",
    "RoutingInst": "RS",
    "RoutStrategy": "SWPA",
    "RouteDeliveryMethod": "RTI",
    "DisplayIndicator": "P",
    "SessionEligibility": "R",
}
_NOT_BUILT = {
    ("TimeInForce", "7"): "at-the-close orders",
    ("ExecInst", "G"): "all-or-none orders",
    ("ExecInst", "1"): "floor orders",
    ("ExecInst", "r"): "settlement liquidity orders",
    ("FloorRoutingInst", "D"): "floor orders",
    ("FloorRoutingInst", "X"): "floor orders",
    ("Compression", "Y"): "compression orders",
    ("PriceType", "0"): "cabinet orders",
    **{("DisplayIndicator", code): "display-price sliding" for code in "SLM"},
}
_CHOICES = {
    "ExecInst": ("", "f"),
    "AttributedQuote": ("N", "Y", "C", "Z"),
    "RoutStrategy": ("SWPA", "ROUT", "DIRC"),
    "RouteDeliveryMethod": ("RTI", "RTF"),
    "SessionEligibility": ("R", "A", "B"),
    "FloorRoutingInst": ("", "E"),
    "PriceType": ("", "2"),
    "Compression": ("", "N"),
}
_STOPS = (OrderType.STOP, OrderType.STOP_LIMIT)
_RESPONSE_TIMES = (TimeInForce.DAY, TimeInForce.IOC)
_STOP_TIMES = (TimeInForce.DAY, TimeInForce.GTC, TimeInForce.GTD)


def read_terms(session: Session, given: Fields) -> Terms:
    check_printable(given)
    fields = with_defaults(session, given)
    for (name, code), feature in _NOT_BUILT.items():
        if fields.get(name) == code:
            raise unsupported(feature)
    for name, choices in _CHOICES.items():
        decode(dict.fromkeys(choices), name, fields.get(name, ""))

    if not fields.get("RoutingFirmID", "A").isalnum():
        raise RefusalError("RoutingFirmID must be an EFID")
    efid, attribution = read_efid(session, fields["ClearingFirm"]), fields["AttributedQuote"]
    order_type = decode(codes.ORDER_TYPES, "OrdType", fields["OrdType"])
    time_in_force = decode(codes.TIMES_IN_FORCE, "TimeInForce", fields["TimeInForce"])
    expiry = fields.get("ExpireTime", 0) // MICROSECOND * MICROSECOND  # section 1.4
    terms = Terms(
        efid=efid,
        capacity=decode(codes.CAPACITIES, "Capacity", fields.get("Capacity", "")),
        order_type=order_type,
        time_in_force=time_in_force,
        routing=_routing(fields["RoutingInst"]),
        destination=_destination(fields),
        price_adjust=decode(codes.PRICE_ADJUSTS, "DisplayIndicator", fields["DisplayIndicator"]),
        position=decode(codes.POSITIONS, "OpenClose", fields.get("OpenClose", "")),
        iso=fields.get("ExecInst") == "f",
        min_quantity=fields.get("MinQty", 0),
        max_floor=fields.get("MaxFloor", 0),
        display_range=fields.get("DisplayRange", 0),
        stop_price=fields.get("StopPx", 0),
        expire_time=expiry if time_in_force is TimeInForce.GTD else 0,
        prevention=read_prevention(fields["PreventMatch"]),
        directed_to=fields.get("TargetPartyID", ""),
        attributed_efid=efid if attribution in "YZ" else "",
        attributed_client=fields.get("ClientIDAttr", "") if attribution in "CZ" else "",
        custom_group=fields.get("CustomGroupID", 0),
        routing_firm=fields.get("RoutingFirmID", ""),
        asks_exposure=_asks_exposure(fields["RoutingInst"]),
        auction_id=fields.get("AuctionId") or fields.get("AuctionID", 0),
        echo=fields,
    )
    _check_together(terms)
    return terms


def with_defaults(session: Session, given: Fields) -> Fields:
    """The fields that were filled in, over the port's defaults."""
    return {
        **_DEFAULTS,
        "ClearingFirm": session.settings.default_efid,
        "PreventMatch": session.settings.default_mtp,
        "AttributedQuote": session.settings.default_attribution,
        **{name: value for name, value in given.items() if value},
    }


def _routing(instruction: str) -> Routing:
    if instruction[1:] not in ("", "L", "S"):
        raise RefusalError("RoutingInst's second character must be L or S")
    return decode(codes.ROUTINGS, "RoutingInst", instruction[0])


def _asks_exposure(instruction: str) -> bool:
    """A routable order is exposed unless it opts out, and a Book Only order if it opts in."""
    return instruction[1:] == "S" or instruction in ("R", "S", "X")


def _destination(fields: Fields) -> str:
    if fields["RoutStrategy"] != "DIRC":
        return ""
    if fields.get("ExecInst") == "f":
        raise RefusalError("An ISO is never routed [21.1(d)(9)]")
    if fields.get("ExDestination") not in codes.VENUES:
        raise RefusalError("RoutStrategy DIRC needs a valid ExDestination")
    return codes.VENUES[fields["ExDestination"]]


def _check_together(terms: Terms) -> None:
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
    if terms.display_range and terms.display_range >= terms.max_floor:
        raise RefusalError("DisplayRange must be less than MaxFloor")
    is_plain_limit = terms.order_type is OrderType.LIMIT and not (terms.max_floor or terms.minimum)
    if terms.auction_id and not (is_plain_limit and terms.time_in_force in _RESPONSE_TIMES):
        raise RefusalError("A response must be a plain limit order, Day or IOC")
    is_maker = terms.is_market_maker or terms.capacity is Capacity.AWAY_MARKET_MAKER
    if terms.position is Position.NONE and terms.echo.get("OpenClose") and not is_maker:
        raise RefusalError("OpenClose N is only for Capacity M or N")
