"""What Cboe refuses and the filings do not. `strict` refuses it too; otherwise it is a warning."""

from dataclasses import dataclass
from typing import Final

import structlog

from exchange.model.members import Port
from gateways.boe.codes import ADMIN, INVALID, RATE_EXCEEDED

log = structlog.get_logger()
LOGOUT: Final = ""


@dataclass(frozen=True, eq=False)
class Objection:
    text: str  # short enough for a reject's Text
    source: str
    cure: str
    code: str = INVALID  # a quote update has codes of its own
    subreason: str = ""

    def explained(self) -> str:
        return f"{self.text} [{self.source}]: {self.cure}"


_V2: Final = "BOE 2.11.101, "
_V3: Final = "BOE v3 1.0.10, "
_FIELDS: Final = _V2 + "List of Optional Fields, "
_REGISTER: Final = "send one of the firm's maker_accounts as ClearingAccount"
_STAMP: Final = "set SendTime to the time of sending, in nanoseconds since 1970"
_NO_SPACE: Final = "use only the characters from ! to ~"

QUOTE_ACCOUNT: Final = Objection(
    "A quote needs a registered ClearingAccount", _V2 + "Quote Update", _REGISTER, "C"
)
QUOTE_CAPACITY: Final = Objection(
    "A quote's Capacity must be M", _V2 + "Quote Update", "send Capacity M", "c"
)
QUOTE_SEND_TIME: Final = Objection("A quote needs a SendTime", _V2 + "Quote Update", _STAMP, "t")
QUOTE_PORT: Final = Objection(
    "A v3 quote needs a unitized port",
    _V3 + "section 1.6.12.1",
    "give the bulk session a unit",
    "F",
)
QUOTE_SPACE: Final = Objection(
    "A quote's Account must have no space", _FIELDS + "Account", _NO_SPACE, "a"
)
MAKER_ACCOUNT: Final = Objection(
    "Capacity M needs a registered ClearingAccount",
    _FIELDS + "ClearingAccount",
    _REGISTER,
    ADMIN,
    "L",
)
BULK_TIME_IN_FORCE: Final = Objection(
    "On a bulk port an order must be Day, or GTD for today",
    _V2 + "BOE Bulk Quoting Ports",
    "send it on an order port",
    ADMIN,
)
KEEPS_QUOTES: Final = Objection(
    "A bulk session must cancel on disconnect",
    _V2 + "BOE Port Attributes",
    'set cancel_on_disconnect to "all" or "day"',
)
NO_POSITION: Final = Objection(
    "OpenClose is required, unless the Capacity is M or N",
    _FIELDS + "OpenClose",
    "send O or C, for each leg of a complex order too",
)
CLOSING_ONLY: Final = Objection(
    "Only Capacity M may open in a closing-only series",
    _FIELDS + "OpenClose",
    "open only with Capacity M, and by Post Only or Book Only IOC",
    "c",
)
ROUTABLE_ISO: Final = Objection(
    "An ISO must be Book Only, Post Only or directed",
    _FIELDS + "RoutStrategy",
    "send RoutingInst B or P, or RoutStrategy DIRC with an ExDestination",
)
ROUTING_FIRM: Final = Objection(
    "RoutingFirmID is not a member's EFID",
    _FIELDS + "RoutingFirmID",
    "leave it blank, or add that firm to the venue file",
)
ACCOUNT_SPACE: Final = Objection("Account must have no space", _FIELDS + "Account", _NO_SPACE)
TOO_MANY_MODIFIES: Final = Objection(
    "An order takes at most 1,295 modifies a day",
    _V2 + "Modify Order",
    "cancel it, and enter a new one",
    ADMIN,
)
CANCEL_SEND_TIME: Final = Objection(
    "A cancel, mass cancel or purge needs a SendTime", _FIELDS + "SendTime", _STAMP
)
OLD_MASS_CANCEL: Final = Objection(
    "MassCancel and MassCancelLockout are withdrawn",
    _V2 + "Input Bitfields",
    "clear their bits, and send MassCancelInst",
)
MAX_REMOVE_PCT: Final = Objection(
    "MaxRemovePct is withdrawn", _V2 + "Input Bitfields", "clear its bit"
)
PARTIAL_POST_ONLY: Final = Objection(
    "RoutingInst Q is withdrawn", _FIELDS + "RoutingInst", "send P"
)
MODIFIED_TRADER: Final = Objection(
    "FrequentTraderID is withdrawn from Modify Order", _V2 + "Input Bitfields", "clear its bit"
)
STYLE_M_ID: Final = Objection(
    "Acknowledgment style M takes no MassCancelID",
    _FIELDS + "MassCancelInst",
    "leave MassCancelID blank, or ask for style B",
)
REPEATED_CANCEL: Final = Objection(
    "Over 10 identical requests a second",
    _V2 + "Cancel Order",
    "wait for the answer to one before sending it again",
    RATE_EXCEEDED,
)
PROVISIONAL_LAYOUT: Final = Objection(
    "The complex layouts of BOE v3 1.0.10 were never live",
    _V3 + "section 4.1.4",
    "send the layout of 1.1.23",
    LOGOUT,
)
OLD_CROSS_LAYOUT: Final = Objection(
    "A cross's ClearingOptionalData goes in each party",
    _V2 + "New Order Cross",
    "send the layout of 2.11.101",
    LOGOUT,
)
POSSIBLE_DUPLICATE: Final = Objection(
    "An order may not have PossDupFlag Y",
    "FIX 2.8.7, Standard Message Header",
    "answer a Resend Request with a gap fill, and send the order anew",
)
STALE_ORDER: Final = Objection(
    "An order's SendingTime is a second or more off",
    "FIX 2.8.7, Standard Message Header",
    "stamp it with the real time in UTC as it is sent",
)
STALE_MESSAGE: Final = Objection(
    "A message's SendingTime is over two minutes off",
    "FIX 4.2, Reject",
    "stamp it with the real time in UTC as it is sent",
)
UNKNOWN_TAG: Final = Objection(
    "A message has a tag that is not its own",
    "FIX 4.2, Reject",
    "send only the tags that `strikebook dictionary` lists for it",
)
FIX_FORM: Final = Objection(
    "A tag is missing, empty, malformed or out of place",
    "FIX 4.2, Reject",
    "check your messages against `strikebook dictionary`",
)


class Objections:
    """How often each session has met each of them, since start-up."""

    def __init__(self) -> None:
        self.accepted: dict[tuple[Port, Objection], int] = {}
        self.refused: dict[tuple[Port, Objection], int] = {}

    def add(self, port: Port, objection: Objection, is_refused: bool) -> None:
        counts = self.refused if is_refused else self.accepted
        count = counts[port, objection] = counts.get((port, objection), 0) + 1
        if count == 1:
            log.warning(
                "refused, as Cboe would" if is_refused else "accepted, but Cboe would refuse it",
                session=port.name,
                port=port.listener,
                why=objection.text,
                source=objection.source,
                cure=objection.cure,
            )
