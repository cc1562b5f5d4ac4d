"""Puts a FIX request in BOE's terms, so that one set of checks and commands serves both."""

from collections.abc import Mapping
from typing import Any, TypeVar

from exchange.model.prices import parse_price
from gateways.boe.codes import SHORT_SALES
from gateways.boe.requests import translated
from gateways.boe.requests.validation import RefusalError, unprintable
from protocol import fix
from protocol.fix.fields import FIELDS
from protocol.fix.messages import KINDS
from protocol.fix.reading import Entry, Message
from protocol.generated import requests
from protocol.generated.records import Instructions, Leg, Party

T = TypeVar("T")
_MOST = {439: 2**32 - 1, 7699: 65_535, 25017: 255, 205: 31}
_MOST_CONTRACTS = 999_999_999
_LATEST = 2**63 - 1

INSTRUCTIONS = {
    115: "clearing_firm",
    440: "clearing_account",
    18: "exec_inst",
    40: "ord_type",
    59: "time_in_force",
    110: "min_qty",
    111: "max_floor",
    47: "capacity",
    9303: "routing_inst",
    9479: "display_indicator",
    7928: "prevent_match",
    126: "expire_time",
    77: "open_close",
    439: "cmta_number",
    1462: "target_party_id",
    22017: "session_eligibility",
    9732: "attributed_quote",
    8020: "display_range",
    99: "stop_px",
    9400: "rout_strategy",
    9350: "route_delivery_method",
    100: "ex_destination",
    9370: "auction_id",
    7933: "routing_firm_id",
    7699: "custom_group_id",
    109: "client_id_attr",
    21097: "frequent_trader_id",
    22006: "compression",
    423: "price_type",
    6253: "drill_thru_protection",
    22008: "equity_party_id",
    22005: "combo_order",
    22016: "equity_ex_destination",
    22624: "equity_leg_short_sell",
    22002: "strategy_id",
    22018: "tied_hedge",
    22026: "cross_initiator",
    22028: "cross_on_behalf_of_id",
}
_ORDER = {11: "cl_ord_id", 54: "side", 38: "order_qty", 44: "price", 55: "symbol", 1: "account"}
_ORDER |= {7692: "risk_reset", 9324: "clearing_optional_data"}
_SERIES = {201: "put_or_call", 202: "strike_price"}
_LEG = {600: "symbol", 608: "cfi_code", 611: "maturity_date", 612: "strike_price"}
_LEG |= {623: "ratio_qty", 624: "side"}
_PARTY = {54: "side", 80: "alloc_qty", 11: "cl_ord_id", 9946: "give_up_firm_id", 1: "account"}
_PARTY |= {9324: "clearing_optional_data"}
_PARTY |= {tag: INSTRUCTIONS[tag] for tag in (47, 77, 439, 440, 21097, 22008, 22624)}
_AGENCY = {tag: INSTRUCTIONS[tag] for tag in (9732, 109, 1462, 7928)}
_CROSS = {548: "cross_id", 549: "cross_type", 550: "cross_prioritization", 44: "price"}
_CROSS |= {38: "order_qty", 55: "symbol", 9040: "auto_match", 9044: "auto_match_price"}
_CROSS |= {9849: "last_priority", 22013: "equity_trade_venue", **_SERIES, **_AGENCY}
_CROSS |= {tag: INSTRUCTIONS[tag] for tag in (18, 7933, 22006, 6253, 22016, 22026, 22028)}
_MODIFY = {11: "cl_ord_id", 38: "order_qty", 44: "price", 9619: "cancel_orig_on_reject"}
_MODIFY |= {tag: INSTRUCTIONS[tag] for tag in (115, 40, 111, 99, 7933)}
_MASS_CANCEL = {7700: "mass_cancel_inst", 7695: "mass_cancel_id", 55: "risk_root"}
_MASS_CANCEL |= {115: "clearing_firm", 7933: "routing_firm_id", 25017: "target_matching_unit"}


def value_of(tag: int, text: str) -> Any:
    """Raises `RefusalError`, for a value that BOE's field could not hold."""
    field = FIELDS[tag]
    name = f"{field.name} ({tag})"
    if not (text.isascii() and text.isprintable()):
        raise unprintable(name)
    if 0 < field.size < len(text):
        raise RefusalError(f"{name} is longer than {field.size} characters")
    if tag in (37, 9370):
        if not text.isalnum():
            raise RefusalError(f"{name} must be in base 36")
        return int(text, 36)
    if field.type == "UTCTIMESTAMP":
        return max(0, min(fix.nanoseconds(text), _LATEST))
    if field.type not in ("PRICE", "QTY", "INT", "LOCALMKTDATE", "MONTHYEAR"):
        return text
    if field.type == "PRICE":
        try:
            return parse_price(text.removesuffix("."))
        except ValueError:
            raise RefusalError(f"{name} has too many digits: four decimals are the most") from None
    whole, _, fraction = text.partition(".")
    most = _MOST.get(tag, _MOST_CONTRACTS)
    if fraction.strip("0") or whole.startswith("-") or int(whole or 0) > most:
        raise RefusalError(f"{name} must be a whole number, from 0 to {most}")
    return int(whole or 0)


def _filled(target: T, entry: Mapping[int, str], names: dict[int, str]) -> T:
    for tag, text in entry.items():
        if tag in names:
            setattr(target, names[tag], value_of(tag, text))
    return target


def _own(message: Message) -> dict[int, str]:
    """Without the tags of other messages, which are ignored."""
    tags = KINDS[message.kind].layout.tags
    return {tag: text for tag, text in message.items() if tag in tags or tag == 115}


def _expiry(message: Message) -> int:
    if 200 not in message and 205 not in message:
        return 0
    if 200 not in message or 205 not in message:
        raise RefusalError("Give both MaturityMonthYear (200) and MaturityDay (205)")
    return int(value_of(200, message[200]) * 100 + value_of(205, message[205]))


def _check_type(message: Message, wanted: str) -> None:
    if message.get(167, wanted) != wanted:
        raise RefusalError(f"SecurityType (167) must be {wanted}")


def _key(own: dict[int, str]) -> str:
    return repr([each for each in own.items() if each[0] in INSTRUCTIONS])


def new_order(message: Message) -> requests.NewOrder:
    _check_type(message, "OPT")
    own = _own(message)
    request = _filled(translated.Order(_filled(Instructions(), own, INSTRUCTIONS)), own, _ORDER)
    request.name, request.key, request.maturity_date = "New Order", _key(own), _expiry(message)
    return _filled(request, own, _SERIES)


def complex_order(message: Message, effects: list[str]) -> requests.NewComplexOrder:
    """`effects` has each leg's LegPositionEffect, in the strategy's order."""
    _check_type(message, "MLEG")
    own = _own(message)
    given = _filled(Instructions(), own, INSTRUCTIONS)
    request = _filled(translated.ComplexOrder(given), own, _ORDER)
    request.name, request.key = "New Complex Order", f"{_key(own)} {effects}"
    request.legs = tuple(_filled(Leg(), {564: e}, {564: "leg_position_effect"}) for e in effects)
    return request


def leg_of(entry: Entry) -> Leg:
    leg = _filled(Leg(), entry, _LEG)
    leg.side = "2" if leg.side in SHORT_SALES and leg.cfi_code == "E" else leg.side
    return leg


def new_strategy(message: Message) -> requests.NewComplexInstrument:
    _check_type(message, "MLEG")
    names = {11: "cl_ord_id", 548: "cl_ord_id", 115: "clearing_firm"}
    request = _filled(requests.NewComplexInstrument(), _own(message), names)
    request.name = "New Complex Instrument"
    request.legs = tuple(map(leg_of, message.groups.get(555, [])))
    return request


def cross(message: Message, effects: list[str]) -> requests.NewOrderCross:
    """`effects` is as for a complex order. They stand for any party that gives no OpenClose."""
    is_multileg = message.kind == "As"
    _check_type(message, "MLEG" if is_multileg else "OPT")
    if message.get(40, "2") != "2" or 44 not in message:
        raise RefusalError("A cross needs a Price (44), and any OrdType (40) must be 2")
    request = _filled(translated.Cross(), _own(message), _CROSS)
    request.name = "New Order Cross Multileg" if is_multileg else "New Order Cross"
    request.maturity_date = 0 if is_multileg else _expiry(message)
    sides = message.groups.get(552, [])
    agency = request.cross_prioritization = message.get(550) or message.get(54, "")
    sides = sorted(sides, key=lambda each: each.get(54) != agency)
    if [each.get(54) for each in sides] not in (["1", "2"], ["2", "1"]):
        raise RefusalError("NoSides (552) must have one buy and one sell")
    _filled(request, sides[0], _AGENCY)
    total = next((each[38] for each in (message, *sides) if 38 in each), "0")
    request.order_qty, defaults = value_of(38, total), {9946: message.get(115, "")}
    entries = [
        defaults | {80: side.get(38, total)} | side | own
        for side in sides
        for own in side.groups.get(78) or [Entry()]
    ]
    request.groups = tuple(_filled(Party(), each, _PARTY) for each in entries)
    for party in request.groups if is_multileg else ():
        own = [e if e == "N" else party.open_close or e or " " for e in effects]
        party.leg_position_effects_ext, party.open_close = "".join(own), ""
    return request


def modify(message: Message, original: str) -> requests.ModifyOrder:
    request = _filled(requests.ModifyOrder(), message, _MODIFY)
    request.name, request.orig_cl_ord_id = "Modify Order", original
    return request


def cancel(message: Message, original: str) -> requests.CancelOrder:
    request = _filled(requests.CancelOrder(), message, {115: "clearing_firm"})
    request.name, request.orig_cl_ord_id = "Cancel Order", original
    request.send_time = message.arrived
    return request


def mass_cancel(message: Message, is_purge: bool) -> requests.CancelOrder:
    if 7700 not in message:
        raise RefusalError("MassCancelInst (7700) is required")
    request = _filled(requests.CancelOrder(), message, _MASS_CANCEL)
    request.name = "Purge Orders" if is_purge else "Mass Cancel Order"
    groups = message.groups.get(7698, [])
    if (groups or request.target_matching_unit) and not is_purge:
        raise RefusalError("CustomGroupIDs and MatchingUnit are only for a purge port")
    request.custom_group_ids = tuple(value_of(7699, each.get(7699, "0")) for each in groups)
    request.send_time = message.arrived
    return request
