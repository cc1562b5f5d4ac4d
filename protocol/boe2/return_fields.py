"""The return bitfields of BOE v2 (section 6), and which of them each message may carry."""

from protocol.boe2.common import Optionals

_TABLE = """
    Side - Price ExecInst OrdType TimeInForce MinQty MaxRemovePct;
    Symbol - - - - - Capacity ContraTrader;
    Account ClearingFirm ClearingAccount DisplayIndicator MaxFloor - OrderQty PreventMatch;
    MaturityDate StrikePrice PutOrCall OpenClose - CorrectedSize;
    OrigClOrdID LeavesQty LastShares LastPx DisplayPrice WorkingPrice BaseLiquidityIndicator
        ExpireTime;
    SecondaryOrderID - ContraCapacity AttributedQuote;
    SubLiquidityIndicator;
    FeeCode EchoText StopPx RoutingInst RoutStrategy RouteDeliveryMethod ExDestination;
    MarketingFeeCode TargetPartyID AuctionId - - CMTANumber CrossType CrossPrioritization;
    CrossID AllocQty GiveUpFirmID RoutingFirmID - CrossExclusionIndicator;
    -;
    - - - TradeDate - - - ClearingOptionalData;
    CumQty DayOrderQty DayCumQty AvgPx DayAvgPx - DrillThruProtection MultilegReportingType;
    LegCFICode LegMaturityDate LegStrikePrice - SecondaryExecID;
    - EquityPartyId - MassCancelID - - - ClientIDAttr;
    FrequentTraderID SessionEligibility ComboOrder Compression FloorDestination FloorRoutingInst
        MultiClassSprd OrderOrigin;
    PriceType StrategyID - TradeThroughAlertType SenderLocationID FloorTraderAcronym
        ExecLegCFICode;
    - CrossInitiator Subreason - - Held;
    FloorTradeTime EquityExDestination CrossOnBehalfOfID - - - StopPxType
"""

_CROSS_PARTY = " CrossID AllocQty GiveUpFirmID RoutingFirmID CrossExclusionIndicator "
_ORDER_BASICS = f""" Side Price ExecInst OrdType TimeInForce MinQty MaxRemovePct Symbol EchoText
    StopPx StopPxType MarketingFeeCode TargetPartyID AuctionId CMTANumber {_CROSS_PARTY} """
_ORDER = f""" {_ORDER_BASICS} Account ClearingFirm ClearingAccount DisplayIndicator MaxFloor
    OrderQty PreventMatch ContraCapacity AttributedQuote RoutingInst RoutStrategy
    RouteDeliveryMethod ExDestination FrequentTraderID ComboOrder Compression FloorDestination
    FloorRoutingInst MultiClassSprd OrderOrigin PriceType StrategyID Held """
_SERIES = " Capacity MaturityDate StrikePrice PutOrCall OpenClose CorrectedSize "
_STATE = """ OrigClOrdID LeavesQty LastShares LastPx DisplayPrice WorkingPrice
    BaseLiquidityIndicator ExpireTime SecondaryOrderID """
_CLEARING = " ClearingOptionalData EquityPartyId CrossInitiator CrossOnBehalfOfID "
_CROSS = """ Price ExecInst Symbol OrderQty PreventMatch MaturityDate StrikePrice PutOrCall
    AttributedQuote TargetPartyID CrossType CrossPrioritization CrossID RoutingFirmID
    EquityPartyId FrequentTraderID Compression CrossInitiator CrossOnBehalfOfID """
_ALLOCATION = " Side AllocQty Capacity OpenClose GiveUpFirmID Account CMTANumber "
_LEG = " LegCFICode LegMaturityDate LegStrikePrice "


def _returns(names: str, grouped: str = "") -> Optionals:
    return Optionals("Return", _TABLE, names, grouped)


ACKNOWLEDGMENT = _returns(
    f"""{_ORDER} {_SERIES} {_STATE} {_CLEARING} SubLiquidityIndicator DrillThruProtection
    ClientIDAttr SessionEligibility"""
)
REJECTED = _returns(
    f"{_ORDER} {_SERIES} {_CLEARING} SecondaryOrderID ClientIDAttr SessionEligibility Subreason"
)
MODIFIED = _returns(_ORDER + _STATE)
RESTATED = _returns(f"{_ORDER} {_SERIES} {_STATE} ClientIDAttr")
MODIFY_REJECTED = _returns(_CROSS_PARTY)
CANCELLED = _returns(f"{_ORDER} {_SERIES} {_STATE} {_CLEARING} Subreason")
CANCEL_REJECTED = _returns(f"{_ORDER_BASICS} {_SERIES} MassCancelID ClearingOptionalData")
EXECUTION = _returns(
    f"""{_ORDER} {_SERIES} {_CLEARING} ContraTrader FeeCode CrossType CrossPrioritization CumQty
    DayOrderQty DayCumQty AvgPx DayAvgPx DrillThruProtection MultilegReportingType SecondaryExecID
    ClientIDAttr TradeThroughAlertType SenderLocationID FloorTraderAcronym ExecLegCFICode
    TradeDate FloorTradeTime EquityExDestination"""
)
TRADE_CANCEL = _returns(
    f"""Symbol {_SERIES} SubLiquidityIndicator MarketingFeeCode TargetPartyID AuctionId CMTANumber
    CrossID GiveUpFirmID RoutingFirmID CrossExclusionIndicator"""
)
CROSS_ACKNOWLEDGMENT = _returns(
    f"{_CROSS} {_ALLOCATION} AuctionId ClearingAccount ClearingOptionalData ClientIDAttr",
    grouped=f"{_ALLOCATION} ClearingAccount",
)
CROSS_REJECTED = _returns(f"{_CROSS} Subreason")
CROSS_CANCELLED = _returns(f"{_CROSS} {_ALLOCATION} AuctionId ClearingFirm", grouped=_ALLOCATION)
PURGE_REJECTED = _returns("MassCancelID")
INSTRUMENT_ACCEPTED = _returns(_LEG, grouped=_LEG)
NOTHING = _returns("")
