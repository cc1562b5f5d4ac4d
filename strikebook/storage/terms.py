"""An order's terms as plain data. Both formats have the same names for them."""

from dataclasses import fields
from typing import Any, Final

from exchange.model.members import Capacity
from exchange.model.tickets import (
    Modifier,
    OrderType,
    Position,
    Prevention,
    PriceAdjust,
    Routing,
    Terms,
    TimeInForce,
)
from protocol.generated.records import INSTRUCTION_NAMES, Instructions

_NAMES: Final = [each.name for each in fields(Terms("", Capacity.FIRM)) if each.init]
_ECHO_NAMES: Final = {attribute: name for name, attribute in INSTRUCTION_NAMES.items()}
_ENUMS: Final[dict[str, Any]] = {
    "capacity": Capacity,
    "order_type": OrderType,
    "time_in_force": TimeInForce,
    "routing": Routing,
    "price_adjust": PriceAdjust,
    "position": Position,
}


def encode_terms(terms: Terms) -> dict[str, Any]:
    """Blank values are left out, and no other: a default may change."""
    values = {name: getattr(terms, name) for name in _NAMES}
    if (own := terms.prevention) is not None:
        values["prevention"] = own.modifier, own.by_efid, own.trading_group
    if isinstance(terms.echo, Instructions):
        echo = {name: getattr(terms.echo, attribute) for attribute, name in _ECHO_NAMES.items()}
        values["echo"] = _filled(echo, ("DrillThruProtection", "MaxRemovePct"))
    else:
        values["echo"] = None
    return _filled(values, ("efid", "asks_coa", "drill_through"))


def _filled(values: dict[str, Any], even_if_blank: tuple[str, ...]) -> dict[str, Any]:
    return {k: v for k, v in values.items() if v or (v is not None and k in even_if_blank)}


def decode_terms(given: dict[str, Any]) -> Terms:
    values = {k: _ENUMS[k](v) if k in _ENUMS else v for k, v in given.items()}
    if own := values.get("prevention"):
        values["prevention"] = Prevention(Modifier(own[0]), own[1], own[2])
    values["leg_positions"] = tuple([Position(each) for each in values.get("leg_positions", ())])
    if echo := values.pop("echo", None):
        values["echo"] = Instructions()
        for name, value in echo.items():
            if name in INSTRUCTION_NAMES:
                setattr(values["echo"], INSTRUCTION_NAMES[name], value)
    return Terms(**values)
