"""Reads an order's instructions from its fields. New orders and modifies both come through here."""

from dataclasses import replace

from exchange.model.calendar import MICROSECOND
from exchange.model.members import Capacity
from exchange.model.prices import MAX_PRICE, PENNY
from exchange.model.tickets import OrderType, Position, Routing, Terms, TimeInForce
from gateways.boe import codes
from gateways.boe.requests.validation import (
    RefusalError,
    check_price,
    check_printable,
    decode,
    read_efid,
    read_prevention,
    unsupported,
)
from gateways.boe.session.state import Session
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
    ("TiedHedge", "Y"): "tied hedges",
    ("ExecInst", "1"): "floor orders",
    ("ExecInst", "r"): "settlement liquidity orders",
    ("FloorRoutingInst", "D"): "floor orders",
    ("FloorRoutingInst", "X"): "floor orders",
    ("Compression", "Y"): "compression orders",
    ("PriceType", "0"): "cabinet orders",
    **{("DisplayIndicator", code): "display-price sliding" for code in "SLM"},
}
_CHOICES = {
    "ExecInst": ("", "f", "G"),
    "AttributedQuote": ("N", "Y", "C", "Z"),
    "RoutStrategy": ("SWPA", "ROUT", "DIRC"),
    "RouteDeliveryMethod": ("RTI", "RTF"),
    "SessionEligibility": ("R", "A", "B"),
    "FloorRoutingInst": ("", "E"),
    "PriceType": ("", "2"),
    "Compression": ("", "N"),
    "UseDrillThruOverride": ("", "N", "Y"),
}
_STOPS = (OrderType.STOP, OrderType.STOP_LIMIT)
_RESPONSE_TIMES = (TimeInForce.DAY, TimeInForce.IOC)
_STOP_TIMES = (TimeInForce.DAY, TimeInForce.GTC, TimeInForce.GTD)


def read_terms(session: Session, given: Fields) -> Terms:
    check_printable(given)
    fields = with_defaults(session, given)
    is_complex, is_all_or_none = "Legs" in fields, fields.get("ExecInst") == "G"
    if is_all_or_none and not is_complex:
        raise unsupported("all-or-none orders")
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
        routing=_routing(fields["RoutingInst"], is_complex),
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
        posting=fields.get("PostingInstruction", ""),
        echo=fields,
    )
    if is_complex:
        terms = _with_complex_terms(terms, given)
    _check_together(terms)
    return terms


def with_defaults(session: Session, given: Fields) -> Fields:
    """The fields that were filled in, over the port's defaults."""
    return {
        **_DEFAULTS,
        **({"RoutingInst": "B"} if "Legs" in given else {}),
        "ClearingFirm": session.settings.default_efid,
        "PreventMatch": session.settings.default_mtp,
        "AttributedQuote": session.settings.default_attribution,
        **{name: value for name, value in given.items() if value},
    }


def _routing(instruction: str, is_complex: bool) -> Routing:
    if instruction[1:] not in ("", "L", "S"):
        raise RefusalError("RoutingInst's second character must be L or S")
    routings = codes.COMPLEX_ROUTINGS if is_complex else codes.ROUTINGS
    return decode(routings, "RoutingInst", instruction[0])


def _with_complex_terms(terms: Terms, given: Fields) -> Terms:
    """In `given`, Legs is the legs' position effects as text."""
    if terms.order_type in _STOPS:
        raise unsupported("complex stop orders")
    if terms.max_floor or terms.display_range:
        raise unsupported("complex reserve orders")
    if terms.iso:
        raise RefusalError("A complex order cannot be an ISO")
    if "N" in given["Legs"] and not _is_maker(terms):
        raise RefusalError("LegPositionEffect N is only for Capacity M or N")
    # From 1.1.23, v3 has a flag for the buffer. Otherwise the field counts wherever it is.
    buffer = given.get("DrillThruProtection")
    if given.get("UseDrillThruOverride", "Y") != "Y":
        buffer = None
    if buffer is not None and not 0 <= buffer <= MAX_PRICE:
        raise RefusalError("DrillThruProtection must be a price, and not negative")
    if buffer is None:
        terms.echo.pop("DrillThruProtection", None)
    else:
        terms.echo["DrillThruProtection"] = buffer  # even zero, which a modify must keep
    instruction = terms.echo["RoutingInst"]
    return replace(
        terms,
        leg_positions=tuple(
            decode(codes.POSITIONS, "LegPositionEffect", code.strip()) for code in given["Legs"]
        ),
        complex_only=instruction[0] == "D",
        asks_coa=instruction[1] == "S" if instruction[1:] else None,
        drill_through=buffer,
        all_or_none=given.get("ExecInst") == "G",
    )


def _is_maker(terms: Terms) -> bool:
    return terms.is_market_maker or terms.capacity is Capacity.AWAY_MARKET_MAKER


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
    if terms.position is Position.NONE and terms.echo.get("OpenClose") and not _is_maker(terms):
        raise RefusalError("OpenClose N is only for Capacity M or N")
