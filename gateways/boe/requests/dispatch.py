"""Each kind of application message: which ports carry it, how it is read, and how it is refused."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

from exchange.engine import Engine
from exchange.model.commands import Command
from gateways.boe import codes
from gateways.boe.reports.orders import reject_fields
from gateways.boe.requests import complex_orders, crosses, mass_cancels, orders, quotes, resets
from gateways.boe.requests.terms import with_defaults
from gateways.boe.requests.validation import RefusalError, unsupported
from gateways.boe.session.state import Session
from protocol.fields import Fields

Reader = Callable[[Engine, Session, Fields], Command]


@dataclass(frozen=True, eq=False)
class Request:
    listeners: tuple[str, ...]
    read: Reader
    refusal: str
    is_throttled: bool = True
    """Whether it is refused once the port's rate is exceeded."""
    opens_orders: bool = False
    reason_field: str = "OrderRejectReason"


def _not_built(feature: str) -> Reader:
    def read(engine: Engine, session: Session, fields: Fields) -> Command:
        raise unsupported(feature)

    return read


_TRADING = ("order", "bulk")
NEW_ORDER: Final = Request(_TRADING, orders.new_order, "Order Rejected", opens_orders=True)
MODIFY: Final = Request(_TRADING, orders.modify_order, "Modify Rejected")
CANCEL: Final = Request(_TRADING, orders.cancel_order, "Cancel Rejected", is_throttled=False)
_MASS_CANCEL = Request(_TRADING, mass_cancels.mass_cancel, "Mass Cancel Rejected", False)
PURGE: Final = Request(("purge",), mass_cancels.purge, "Purge Rejected", is_throttled=False)
_QUOTE = Request(
    ("bulk",), quotes.quote_update, "Quote Update Rejected", reason_field="QuoteRejectReason"
)
_RESET = Request(
    _TRADING, resets.reset_risk, "Reset Risk Acknowledgment", False, reason_field="RiskResetResult"
)
_COMPLEX = Request(_TRADING, complex_orders.new_complex_order, "Order Rejected", opens_orders=True)

_REQUESTS: Final = {
    "New Order": NEW_ORDER,
    "New Order (Short)": NEW_ORDER,
    "Modify Order": MODIFY,
    "Cancel Order": CANCEL,
    "Mass Cancel Order": _MASS_CANCEL,
    "Purge Orders": PURGE,
    "Purge Orders V2": PURGE,
    "Quote Update": _QUOTE,
    "Quote Update (Short)": _QUOTE,
    "Reset Risk": _RESET,
    "New Order Cross": Request(
        ("order",), crosses.new_cross, "Cross Order Rejected", opens_orders=True
    ),
    "New Order Cross Multileg": Request(
        ("order",), _not_built("New Order Cross Multileg"), "Cross Order Rejected"
    ),
    "New Complex Instrument": Request(
        _TRADING, complex_orders.new_strategy, "New Complex Instrument Rejected"
    ),
    "New Complex Order": _COMPLEX,
    "New Complex Order (Short)": _COMPLEX,
    "New Complex Order V2": _COMPLEX,
}


def classify(name: str, fields: Fields) -> Request:
    request = _REQUESTS[name]
    # In v2 a Cancel Order doubles as a mass cancel.
    if request is CANCEL and (fields.get("MassCancel") or fields.get("MassCancelInst")):
        return _MASS_CANCEL
    return request


def refusal_report(
    request: Request, session: Session, fields: Fields, refusal: RefusalError, now: int
) -> tuple[str, Fields]:
    """Echoes the request, so that the member's return bitfields have their values."""
    echo = with_defaults(session, fields) if request in (NEW_ORDER, _COMPLEX) else fields.copy()
    echo |= reject_fields(refusal.code, str(refusal))
    echo["ClearingFirm"] = fields.get("ClearingFirm") or session.settings.default_efid
    echo["TransactionTime"] = echo["RequestReceivedTime"] = now
    echo["Reserved"] = 0
    echo.setdefault("ClOrdID", fields.get("OrigClOrdID", ""))
    if isinstance(refusal, quotes.QuoteRefusalError | resets.ResetRefusalError):
        echo["QuoteRejectReason"] = echo["RiskResetResult"] = refusal.code
    elif refusal.code == codes.DURING_REPLAY:
        echo["QuoteRejectReason"] = echo["RiskResetResult"] = "y"
    else:
        echo["QuoteRejectReason"] = "a" if session.port.is_bulk else "F"
        echo["RiskResetResult"] = "D"
    return request.refusal, echo
