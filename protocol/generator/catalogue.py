"""What the layouts alone do not tell: which messages and fields of the dialects mean the same."""

import re
from dataclasses import dataclass

SYNONYMS = {
    "AuctionID": "AuctionId",
    "CancelSubReason": "Subreason",
    "ClientSequence": "LastReceivedSequenceNumber",
    "Complex Instrument Id": "Symbol",
    "Contracts": "Quantity",
    "EquityPartyID": "EquityPartyId",
    "OrderRestatementReason": "RestatementReason",
    "ORS": "OrderRouterSubsidy",
    "QuoteRejectSubReason": "Subreason",
    "QuoteSymbol": "Symbol",
    "SessionID": "Username",
    **{
        f"{request}RejectReason": "RejectReason"
        for request in ("Order", "Modify", "Cancel", "MassCancel", "Purge", "Quote")
    },
    **{
        f"Leg{name}": name
        for name in ("Symbol", "CFICode", "MaturityDate", "StrikePrice", "RatioQty", "Side")
    },
}


def identifier(name: str) -> str:
    """The name in Python of a field or a message: ClOrdID is `cl_ord_id`."""
    words = SYNONYMS.get(name, name).replace("IDs", "Ids")
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", words)
    return "_".join(re.findall(r"\w+", words.lower()))


def identifiers(names: str) -> frozenset[str]:
    return frozenset(map(identifier, names.split()))


UNREAD = identifiers("ScratchPad")
ALWAYS_ZERO = identifiers("Reserved ReservedInternal InFlight")
HEADER = identifiers("MatchingUnit Reserved SequenceNumber")

PER_ORDER = identifiers(
    """ClOrdID OrigClOrdID Symbol Side OrderQty Price MaturityDate StrikePrice PutOrCall Account
    ClearingOptionalData EchoText"""
)
"""These differ from one order to the next. A member mostly repeats the rest: its instructions."""
NOT_INSTRUCTIONS = PER_ORDER | HEADER | UNREAD | identifiers("RiskReset")
MORE_INSTRUCTIONS = "CrossID CrossType CrossPrioritization AllocQty GiveUpFirmID PostingInstruction"
"""Those of crosses and quotes."""
ABSENT_INSTRUCTIONS = identifiers("DrillThruProtection UseDrillThruOverride MaxRemovePct")
CHANGED_BY_THE_EXCHANGE = identifiers("OrdType TimeInForce")
"""Instructions that a report gives as they now stand."""


@dataclass(frozen=True)
class Kind:
    """Messages that are read into one class, which has the fields of them all."""

    name: str
    messages: tuple[str, ...]
    absent: frozenset[str] = frozenset()
    """Fields that are None where the message lacks them, since that differs from blank."""
    is_keyed: bool = False
    """Its instructions are read only on request, and it has a key to recall them by."""
    has_instructions: bool = False
    finds_unprintable: bool = False


REQUESTS = [
    Kind("LoginRequest", ("Login Request",)),
    Kind("LogoutRequest", ("Logout Request",)),
    Kind("ClientHeartbeat", ("Client Heartbeat",)),
    Kind(
        "NewOrder",
        ("New Order", "New Order (Short)"),
        is_keyed=True,
        has_instructions=True,
        finds_unprintable=True,
    ),
    Kind(
        "CancelOrder",
        ("Cancel Order", "Mass Cancel Order", "Purge Orders", "Purge Orders V2"),
        identifiers("ClearingFirm MassCancel MassCancelLockout"),
        finds_unprintable=True,
    ),
    Kind("QuoteUpdate", ("Quote Update", "Quote Update (Short)"), identifiers("Capacity")),
    Kind(
        "ModifyOrder",
        ("Modify Order",),
        identifiers("OrderQty MaxFloor StopPx ExecInst FrequentTraderID"),
    ),
    Kind(
        "NewComplexOrder",
        ("New Complex Order", "New Complex Order (Short)", "New Complex Order V2"),
        identifiers("Price"),
        is_keyed=True,
        has_instructions=True,
        finds_unprintable=True,
    ),
    Kind("NewOrderCross", ("New Order Cross", "New Order Cross Multileg"), has_instructions=True),
    Kind("NewComplexInstrument", ("New Complex Instrument",)),
    Kind("ResetRisk", ("Reset Risk",)),
]
ORDER_MESSAGE = Kind(
    "OrderMessage",
    (
        *(f"Add Order ({form})" for form in ("Short", "Long", "Expanded")),
        *(
            f"{name} ({form})"
            for name in ("Modify Order", "Reduce Size")
            for form in ("Short", "Long")
        ),
        "Order Executed",
        "Order Executed at Price/Size",
    ),
)
RECOVERY_REQUEST = Kind(
    "RecoveryRequest", ("Login", "Gap Request", "Spin Request", "Instrument Definition Request")
)

V2_NAMES = {
    "Logout Response": "Logout",
    "Modify Rejected": "User Modify Rejected",
    "Mass Cancel Rejected": "Cancel Rejected",
    "Purge Acknowledgment": "Mass Cancel Acknowledgment",
    "Done For Day": "Order Acknowledgment",
    "Carried Restatement": "Order Acknowledgment",
    "New Complex Instrument Accepted": "Complex Instrument Accepted",
    "New Complex Instrument Rejected": "Complex Instrument Rejected",
}
"""The v2 message that does the job of a v3 one, where their names differ."""
NOT_ABOUT_AN_ORDER = re.compile(
    "Log|Replay|Server|Quote Update|Reset|Purge|Mass Cancel Ack|New Complex Instrument"
)
"""The other reports take an order, and repeat its fields."""
NOT_FROM_THE_ORDER = {
    "Order Execution": identifiers("AuctionId ExDestination EquityExDestination OpenClose"),
    "Trade Cancel or Correct": identifiers("AuctionId OpenClose"),
    "Cross Order Acknowledgment": identifiers("AuctionId"),
}
"""Fields that an order has, but that these reports give their own values."""

_LOGIN_ITEMS = {"Units": "Unit", "ParamGroups": "ParamGroup"}
ITEMS_READ = _LOGIN_ITEMS | {"Groups": "Party", "Legs": "Leg", "Quotes": "Quote"}
ITEMS_WRITTEN = _LOGIN_ITEMS | {
    "Groups": "ReportedParty",
    "Legs": "ReportedLeg",
    "Quotes": "QuoteResult",
}
"""The class of each repeating group's items."""
FEED_ITEMS = {"Legs": "DefinedLeg"}
