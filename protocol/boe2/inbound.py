"""BOE v2 messages from a member (sections 3.1, 4.1 and 5)."""

import construct as c

from protocol.boe2.common import LATER, PARAMETER_GROUPS, Optionals, direction
from protocol.boe_fields import SHORT_PRICE, record
from protocol.fields import U16, Text, group, reserved

INBOUND = direction()
_declare = INBOUND.declare

_declare(
    "Login Request", 0x37, "SessionSubID Username Password", PARAMETER_GROUPS, interpreted=True
)
_declare("Logout Request", 0x02)
_declare("Client Heartbeat", 0x03)

_order = Optionals(
    "NewOrder",
    """
    ClearingFirm ClearingAccount Price ExecInst OrdType TimeInForce MinQty MaxFloor;
    Symbol - - - - - Capacity RoutingInst;
    Account DisplayIndicator MaxRemovePct - - PreventMatch - ExpireTime;
    MaturityDate StrikePrice PutOrCall RiskReset OpenClose CMTANumber TargetPartyID;
    SessionEligibility AttributedQuote;
    DisplayRange StopPx RoutStrategy RouteDeliveryMethod ExDestination EchoText AuctionId
        RoutingFirmID;
    - CustomGroupID;
    - - ClearingOptionalData ClientIDAttr FrequentTraderID Compression FloorDestination
        FloorRoutingInst;
    OrderOrigin ORS PriceType;
    Held
    """,
)
_declare("New Order", 0x38, "ClOrdID Side OrderQty", _order.all, sequenced=True)

_CROSS = "CrossID CrossType CrossPrioritization Price OrderQty"
_CROSS_BYTES_2_AND_3 = """
    AutoMatch AutoMatchPrice LastPriority Account CMTANumber ClearingAccount RoutingFirmID
        ClearingOptionalData;
    ClientIDAttr EquityTradePrice EquityTradeSize EquityTradeVenue EquityTransactTime
        EquityBuyClearingFirm EquitySellClearingFirm SessionEligibility
"""


def _declare_cross(in_each_party: str, revision: str = "") -> None:
    cross = Optionals(
        "NewOrderCross",
        f"""
        Symbol MaturityDate StrikePrice PutOrCall ExecInst AttributedQuote TargetPartyID
            PreventMatch;
        {_CROSS_BYTES_2_AND_3};
        Compression ORS FrequentTraderID
        """,
        grouped=f"Account CMTANumber ClearingAccount {in_each_party} FrequentTraderID",
    )
    party = record("Side AllocQty ClOrdID Capacity OpenClose GiveUpFirmID", cross.in_group)
    body = cross.bitfields + group("GroupCnt", "Groups", party, c.Int16ul) + cross.trailing
    _declare("New Order Cross", 0x41, _CROSS, body, sequenced=True, revision=revision)


_declare_cross("")
_declare_cross("ClearingOptionalData", LATER)

_complex = Optionals(
    "NewComplexOrder",
    """
    ClearingFirm ClearingAccount Price OrdType TimeInForce Symbol Capacity RoutingInst;
    Account PreventMatch ExpireTime CMTANumber TargetPartyID AttributedQuote EchoText AuctionId;
    RoutingFirmID DrillThruProtection RiskReset CustomGroupID - EquityPartyId -
        ClearingOptionalData;
    ClientIDAttr FrequentTraderID SessionEligibility MaxFloor DisplayRange ComboOrder Compression
        EquityExDestination;
    EquityLegShortSell FloorDestination FloorRoutingInst MultiClassSprd OrderOrigin ORS PriceType
        StrategyID;
    - ExecInst TiedHedge;
    - - - - - - - Held;
    - CrossInitiator CrossOnBehalfOfID StopPx StopPxType
    """,
)
_declare(
    "New Complex Order",
    0x4B,
    "ClOrdID Side OrderQty",
    _complex.bitfields,
    group("NoLegs", "Legs", record("LegPositionEffect")),
    _complex.trailing,
    sequenced=True,
)

_multileg = Optionals(
    "NewOrderCrossMultileg",
    f"""
    Symbol - - - ExecInst AttributedQuote TargetPartyID PreventMatch;
    {_CROSS_BYTES_2_AND_3};
    EquityPartyId EquityLegShortSell - - DrillThruProtection - EquityExDestination Compression;
    ORS FrequentTraderID CrossInitiator LegPositionEffectsExt CrossOnBehalfOfID
    """,
    grouped="""Account CMTANumber ClearingAccount ClearingOptionalData EquityPartyId
        EquityLegShortSell FrequentTraderID LegPositionEffectsExt""",
)
_multileg_party = record(
    "Side AllocQty ClOrdID Capacity GiveUpFirmID LegPositionEffects", _multileg.in_group
)
_declare(
    "New Order Cross Multileg",
    0x5A,
    _CROSS,
    _multileg.bitfields,
    group("GroupCnt", "Groups", _multileg_party, c.Int16ul),
    _multileg.trailing,
    sequenced=True,
)

_cancel = Optionals(
    "CancelOrder",
    """
    ClearingFirm MassCancelLockout MassCancel RiskRoot MassCancelID RoutingFirmID;
    MassCancelInst - - SendTime
    """,
)
_declare("Cancel Order", 0x39, "OrigClOrdID", _cancel.all, sequenced=True)

_modify = Optionals(
    "ModifyOrder",
    """
    ClearingFirm - OrderQty Price OrdType CancelOrigOnReject ExecInst;
    MaxFloor StopPx RoutingFirmID - - FrequentTraderID
    """,
)
_declare("Modify Order", 0x3A, "ClOrdID OrigClOrdID", _modify.all, sequenced=True)

_quote = record("Symbol" / Text(6), "Side OpenClose Price OrderQty", reserved(12))
_declare(
    "Quote Update",
    0x55,
    "QuoteUpdateID ClearingFirm ClearingAccount CMTANumber Account CustomGroupID Capacity",
    reserved(15),
    "SendTime PostingInstruction SessionEligibility",
    group("QuoteCnt", "Quotes", _quote),
    sequenced=True,
)

_short_quote = record(
    "Symbol" / Text(6), "Side OpenClose", "Price" / SHORT_PRICE, "OrderQty" / U16, reserved(2)
)
_declare(
    "Quote Update (Short)",
    0x59,
    "QuoteUpdateID ClearingFirm ClearingAccount CustomGroupID Capacity",
    reserved(3),
    "SendTime PostingInstruction SessionEligibility",
    group("QuoteCnt", "Quotes", _short_quote),
    sequenced=True,
)

# The spec calls the last field MatchingUnit, a name that the header already has.
_purge = Optionals(
    "PurgeOrders",
    """
    ClearingFirm MassCancelLockout MassCancelInst RiskRoot MassCancelID RoutingFirmID;
    - - - - - - SendTime TargetMatchingUnit
    """,
)
_declare(
    "Purge Orders",
    0x47,
    "MassCancel",
    _purge.bitfields,
    group("CustomGroupIDCnt", "CustomGroupIDs", U16),
    _purge.trailing,
    sequenced=True,
)

_declare(
    "Reset Risk",
    0x56,
    "RiskStatusID RiskReset TargetMatchingUnit",
    reserved(3),
    "ClearingFirm RiskRoot CustomGroupID",
    sequenced=True,
)

_instrument = Optionals(
    "NewComplexInstrument",
    "LegCFICode LegMaturityDate LegStrikePrice ClearingFirm",
    grouped="LegCFICode LegMaturityDate LegStrikePrice",
)
_declare(
    "New Complex Instrument",
    0x4C,
    "ClOrdID",
    _instrument.bitfields,
    group("NoLegs", "Legs", record("LegSymbol", _instrument.in_group, "LegRatioQty LegSide")),
    _instrument.trailing,
    sequenced=True,
)
