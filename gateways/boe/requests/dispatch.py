"""Each kind of application message: which ports carry it, and how it is read."""

from dataclasses import dataclass
from typing import Final

from exchange.engine import Engine
from exchange.model.commands import Command
from gateways.boe import codes
from gateways.boe.requests import complex_orders, crosses, mass_cancels, orders, quotes, resets
from gateways.boe.requests.validation import PORT_ATTRIBUTES, RefusalError
from gateways.boe.session.state import Sender
from protocol.generated import requests
from protocol.wire import Request


@dataclass(frozen=True, eq=False)
class Policy:
    listeners: frozenset[str]
    refusal: str
    """The name of the message that refuses it."""
    is_throttled: bool = True
    """Whether it is refused once the port's rate is exceeded."""
    opens_orders: bool = False


_TRADING: Final = frozenset(["order", "bulk"])
_ORDER: Final = Policy(_TRADING, "Order Rejected", opens_orders=True)
_CANCEL: Final = Policy(_TRADING, "Cancel Rejected", is_throttled=False)
_MASS_CANCEL: Final = Policy(_TRADING, "Mass Cancel Rejected", is_throttled=False)
_PURGE: Final = Policy(frozenset(["purge"]), "Purge Rejected", is_throttled=False)
_QUOTE: Final = Policy(frozenset(["bulk"]), "Quote Update Rejected")
_CROSS: Final = Policy(frozenset(["order"]), "Cross Order Rejected", opens_orders=True)
_MULTILEG: Final = Policy(frozenset(["order"]), "Cross Order Rejected", opens_orders=True)

_POLICIES: Final = {
    "New Order": _ORDER,
    "New Order (Short)": _ORDER,
    "Modify Order": Policy(_TRADING, "Modify Rejected"),
    "Cancel Order": _CANCEL,
    "Mass Cancel Order": _MASS_CANCEL,
    "Purge Orders": _PURGE,
    "Purge Orders V2": _PURGE,
    "Quote Update": _QUOTE,
    "Quote Update (Short)": _QUOTE,
    "Reset Risk": Policy(_TRADING, "Reset Risk Acknowledgment", is_throttled=False),
    "New Order Cross": _CROSS,
    "New Order Cross Multileg": _MULTILEG,
    "New Complex Instrument": Policy(_TRADING, "New Complex Instrument Rejected"),
    "New Complex Order": _ORDER,
    "New Complex Order (Short)": _ORDER,
    "New Complex Order V2": _ORDER,
}


def policy_of(request: Request) -> Policy:
    policy = _POLICIES[request.name]
    if policy is _CANCEL and isinstance(request, requests.CancelOrder):
        # In v2 a Cancel Order doubles as a mass cancel.
        return _MASS_CANCEL if request.mass_cancel or request.mass_cancel_inst else _CANCEL
    return policy


def command_for(
    engine: Engine, session: Sender, request: Request, is_within_rate: bool, now: int
) -> Command:
    """Raises `RefusalError` if there is none."""
    policy, settings = policy_of(request), session.settings
    if request.invalid_bit:
        raise RefusalError(f"{request.invalid_bit} is not valid on {request.name}")
    own_unit = settings.unit if policy is _PURGE else 0
    if (request.matching_unit and request.matching_unit != own_unit) or request.reserved:
        raise RefusalError("MatchingUnit and Reserved must be 0 in the header")
    if settings.listener not in policy.listeners:
        text = f"{request.name} is not accepted on {settings.listener} ports"
        raise RefusalError(text, codes.ADMIN)
    if policy.opens_orders and _count_open(engine, session) >= settings.max_open_orders:
        text = f"Over this port's limit of {settings.max_open_orders} open orders"
        raise RefusalError(text, codes.TOO_MANY_ORDERS).citing(PORT_ATTRIBUTES)
    if (policy is _MASS_CANCEL or policy is _PURGE) and not engine.takes_cancels(now):
        raise RefusalError("Orders cannot be cancelled until the morning", codes.UNKNOWN_ORDER)
    if is_within_rate or not policy.is_throttled:
        return _read(engine, session, request, policy)
    if isinstance(request, requests.ModifyOrder):
        return orders.cancel_order(engine, session, request.orig_cl_ord_id, request.clearing_firm)
    text = f"Over this port's limit of {settings.rate_limit} messages a second"
    raise RefusalError(text, codes.RATE_EXCEEDED).citing(PORT_ATTRIBUTES)


def _count_open(engine: Engine, session: Sender) -> int:
    count = engine.count_orders(session.port)
    return (
        count
        if session.dialect.counts_quotes_as_orders
        else count - engine.count_quotes(session.port)
    )


def _read(engine: Engine, session: Sender, request: Request, policy: Policy) -> Command:
    if isinstance(request, requests.NewOrder):
        return orders.new_order(engine, session, request)
    if isinstance(request, requests.CancelOrder):
        if policy is _CANCEL:
            efid = request.clearing_firm or ""
            return orders.cancel_order(engine, session, request.orig_cl_ord_id, efid)
        return mass_cancels.mass_cancel(engine, session, request, policy is _PURGE)
    if isinstance(request, requests.QuoteUpdate):
        return quotes.quote_update(engine, session, request)
    if isinstance(request, requests.ModifyOrder):
        return orders.modify_order(engine, session, request)
    if isinstance(request, requests.NewComplexOrder):
        return complex_orders.new_complex_order(engine, session, request)
    if isinstance(request, requests.NewComplexInstrument):
        return complex_orders.new_strategy(engine, session, request)
    if isinstance(request, requests.ResetRisk):
        return resets.reset_risk(engine, session, request)
    assert isinstance(request, requests.NewOrderCross)
    return crosses.new_cross(engine, session, request, is_multileg=policy is _MULTILEG)
