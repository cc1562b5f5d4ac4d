"""BOE v3 messages from a member (sections 3.1 and 4.1)."""

from typing import Any

import construct as c

from protocol.boe3.common import LEGS, PROVISIONAL, direction
from protocol.boe_fields import SHORT_PRICE, UNITS, members, record
from protocol.fields import U16, Count, Repeated, Text, group, reserved

INBOUND = direction()


def _request(name: str, code: int, *body: Any, revision: str = "") -> None:
    INBOUND.declare(name, code, *body, sequenced=True, revision=revision)


INBOUND.declare("Login Request", 1, "SessionID SessionSubID Password ReplayInstruction", UNITS)
INBOUND.declare("Logout Request", 2)
INBOUND.declare("Client Heartbeat", 3)

_ANY_ORDER = "ClOrdID Side OrderQty ClearingFirm ClearingAccount Price ExecInst OrdType TimeInForce"
_ORDER = f"""{_ANY_ORDER} MinQty MaxFloor Symbol Capacity RoutingInst Account DisplayIndicator
    PreventMatch"""
_request(
    "New Order",
    2001,
    _ORDER,
    """ExpireTime MaturityDate StrikePrice PutOrCall OpenClose CMTANumber TargetPartyID
    SessionEligibility AttributedQuote DisplayRange StopPx RoutStrategy RouteDeliveryMethod
    ExDestination AuctionID RoutingFirmID CustomGroupID ClearingOptionalData ClientIDAttr
    FrequentTraderID Compression FloorDestination FloorRoutingInst OrderOrigin OrderRouterSubsidy
    PriceType Held ScratchPad""",
)
_request(
    "New Order (Short)",
    2002,
    _ORDER,
    """OpenClose CMTANumber SessionEligibility AttributedQuote RoutStrategy ExDestination AuctionID
    CustomGroupID FrequentTraderID ScratchPad""",
)
_request("Cancel Order", 2010, "OrigClOrdID ClearingFirm RoutingFirmID ScratchPad")
_request(
    "Modify Order",
    2011,
    """ClOrdID OrigClOrdID ClearingFirm RoutingFirmID OrderQty Price OrdType MaxFloor StopPx
    CancelOrigOnReject""",
    reserved(41),
    "ScratchPad",
)

_CROSS = "CrossID CrossType CrossPrioritization Price OrderQty Symbol"
_CROSS_TERMS = """AttributedQuote TargetPartyID PreventMatch AutoMatch AutoMatchPrice LastPriority
    RoutingFirmID ClientIDAttr EquityTradePrice EquityTradeSize EquityTradeVenue EquityTransactTime
    EquityBuyClearingFirm EquitySellClearingFirm"""
_PARTY_CLEARING = "GiveUpFirmID Account CMTANumber ClearingAccount ClearingOptionalData"
_party = record("Side AllocQty ClOrdID Capacity OpenClose", _PARTY_CLEARING, "FrequentTraderID")
_request(
    "New Order Cross",
    2003,
    _CROSS,
    "MaturityDate StrikePrice PutOrCall ExecInst",
    _CROSS_TERMS,
    "Compression OrderRouterSubsidy ScratchPad",
    group("AllocCnt", "Groups", _party),
)

_multileg_party = record(
    "Side AllocQty ClOrdID Capacity",
    _PARTY_CLEARING,
    "EquityPartyID EquityLegShortSell FrequentTraderID",
)
_MULTILEG_END = members(
    "ScratchPad",
    "AllocCnt" / Count(c.Int8ul, "Groups"),
    "AllocLegCnt" / Count(c.Int8ul, "Legs"),
    "Groups" / Repeated("AllocCnt", _multileg_party),
    "Legs" / Repeated("AllocLegCnt", record("LegPositionEffect")),
)
_MULTILEG_ROUTING = "EquityExDestination Compression OrderRouterSubsidy CrossInitiator"
_request(  # 1.1.23
    "New Order Cross Multileg",
    2008,
    f"{_CROSS} {_CROSS_TERMS} DrillThruProtection UseDrillThruOverride",
    f"{_MULTILEG_ROUTING} CrossOnBehalfOfID",
    _MULTILEG_END,
)
_request(
    "New Order Cross Multileg",
    2008,
    f"{_CROSS} ExecInst {_CROSS_TERMS} DrillThruProtection {_MULTILEG_ROUTING}",
    _MULTILEG_END,
    revision=PROVISIONAL,
)

# Both can fit one frame. The first party's Side in 1.1.23 is the top of its AllocQty in 1.0.10.
_multileg = INBOUND.by_name["New Order Cross Multileg"]
_multileg.never_nul = _multileg.spans["ScratchPad"][1] + 2
_request("New Complex Instrument", 2005, "ClOrdID ClearingFirm ScratchPad", LEGS)

_COMPLEX = f"{_ANY_ORDER} Symbol Capacity RoutingInst Account PreventMatch"
_COMPLEX_START = f"""{_COMPLEX} ExpireTime CMTANumber TargetPartyID AttributedQuote AuctionID
    RoutingFirmID DrillThruProtection"""
_COMPLEX_MIDDLE = """CustomGroupID EquityPartyID ClearingOptionalData ClientIDAttr FrequentTraderID
    SessionEligibility MaxFloor DisplayRange ComboOrder Compression EquityExDestination
    EquityLegShortSell FloorDestination FloorRoutingInst OrderOrigin OrderRouterSubsidy PriceType
    StrategyID TiedHedge Held"""
_COMPLEX_1_1_23 = f"""{_COMPLEX_START} UseDrillThruOverride {_COMPLEX_MIDDLE} CrossInitiator
    CrossOnBehalfOfID"""
_COMPLEX_END = members("ScratchPad", group("LegCnt", "Legs", record("LegPositionEffect")))
_request("New Complex Order", 2006, _COMPLEX_1_1_23, _COMPLEX_END)
_request(
    "New Complex Order", 2006, _COMPLEX_START, _COMPLEX_MIDDLE, _COMPLEX_END, revision=PROVISIONAL
)
_request("New Complex Order V2", 2023, _COMPLEX_1_1_23, "StopPx StopPxType", _COMPLEX_END)
_request(
    "New Complex Order (Short)",
    2007,
    _COMPLEX,
    """CMTANumber TargetPartyID AuctionID RoutingFirmID CustomGroupID EquityPartyID
    FrequentTraderID SessionEligibility MaxFloor FloorDestination FloorRoutingInst""",
    _COMPLEX_END,
)

_QUOTE_TERMS = (
    "CustomGroupID SendTime PostingInstruction SessionEligibility SizeModifier ScratchPad"
)
_request(
    "Quote Update",
    2012,
    f"QuoteUpdateID ClearingFirm ClearingAccount CMTANumber Account {_QUOTE_TERMS}",
    group("QuoteCnt", "Quotes", record("QuoteSymbol Side OpenClose Price OrderQty ScratchPad")),
)
_short_quote = record(
    "QuoteSymbol Side OpenClose", "Price" / SHORT_PRICE, "OrderQty" / U16, "ScratchPad"
)
_request(
    "Quote Update (Short)",
    2013,
    f"QuoteUpdateID ClearingFirm ClearingAccount {_QUOTE_TERMS}",
    group("QuoteCnt", "Quotes", _short_quote),
)

_request(
    "Reset Risk",
    2014,
    "RiskStatusID RiskReset ClearingFirm RiskRoot TargetMatchingUnit CustomGroupID ScratchPad",
)
_MASS_CANCEL = members(
    "MassCancelID ClearingFirm RoutingFirmID RiskRoot", "MassCancelInst" / Text(8), "SendTime"
)
_CUSTOM_GROUPS = group("CustomGroupIDCnt", "CustomGroupIDs", U16)
_request("Mass Cancel Order", 2015, _MASS_CANCEL, "ScratchPad")
_request("Purge Orders", 2016, _MASS_CANCEL, "ScratchPad", _CUSTOM_GROUPS)
_request("Purge Orders V2", 2021, _MASS_CANCEL, "TargetMatchingUnit ScratchPad", _CUSTOM_GROUPS)
