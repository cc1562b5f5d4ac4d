"""The fields of BOE messages. A name has one type in both versions, unless a message says so."""

from typing import Any

import construct as c

from protocol.fields import U8, U16, U32, U64, Number, Text, group, spaced

PRICE = Number(c.Int64sl, places=4)
SHORT_PRICE = Number(c.Int32sl, places=4)

_NAMES_BY_TYPE = [
    (U8, "MatchingUnit MaxRemovePct NoUnspecifiedUnitReplay ReservedInternal SourceMatchingUnit"),
    (U8, "TargetMatchingUnit UnitNumber"),
    (U16, "CustomGroupID InFlight ScratchPad"),
    (U32, "AllocQty CancelledOrderCount ClientSequence CMTANumber CorrectedSize CumQty DayCumQty"),
    (U32, "DayOrderQty DisplayRange EquityTradeSize LastReceivedSequenceNumber LastShares"),
    (U32, "LeavesQty LegRatioQty MaxFloor MinQty NoOfSecurities OrderQty RatioQty SequenceNumber"),
    (U32, "UnitSequence"),
    (U32, "LegMaturityDate MaturityDate TradeDate"),  # YYYYMMDD
    (U64, "AuctionId AuctionID ExecID ExecRefID OrderID SecondaryExecID SecondaryOrderID"),
    (U64, "EquityTransactTime ExpireTime FloorTradeTime OrigTime RequestReceivedTime SendTime"),
    (U64, "TransactionTime"),
    (PRICE, "AutoMatchPrice AvgPx CorrectedPrice DayAvgPx DisplayPrice DrillThruProtection"),
    (PRICE, "EquityTradePrice LastPx LegStrikePrice Price StopPx StrikePrice WorkingPrice"),
    (Text(1), "AttributedQuote AutoMatch BaseLiquidityIndicator CancelOrigOnReject CancelReason"),
    (Text(1), "CancelRejectReason CancelSubReason Capacity ComboOrder Compression ContraCapacity"),
    (Text(1), "CrossExclusionIndicator CrossPrioritization CrossType DisplayIndicator"),
    (Text(1), "EquityExDestination EquityLegShortSell EquityTradeVenue ExDestination ExecInst"),
    (Text(1), "FloorRoutingInst Held LastPriority LegPositionEffect LegSide LoginResponseStatus"),
    (Text(1), "LogoutReason MassCancel MassCancelLockout MassCancelRejectReason"),
    (Text(1), "ModifyRejectReason MultiClassSprd MultilegReportingType OpenClose"),
    (Text(1), "OrderRejectReason OrderRestatementReason OrderRouterSubsidy OrdType ORS"),
    (Text(1), "PostingInstruction PriceType PurgeRejectReason PutOrCall QuoteRejectReason"),
    (Text(1), "QuoteRejectSubReason QuoteResult ReplayInstruction RestatementReason RevisedLegs"),
    (Text(1), "RiskResetResult SenderLocationID SessionEligibility Side SizeModifier StopPxType"),
    (Text(1), "StrategyID SubLiquidityIndicator Subreason TiedHedge TimeInForce"),
    (Text(1), "TradeThroughAlertType UseDrillThruOverride"),
    (Text(2), "CFICode FeeCode MarketingFeeCode"),
    (Text(3), "FloorTraderAcronym OrderOrigin PreventMatch RouteDeliveryMethod"),
    (Text(4), "ClearingAccount ClearingFirm ClientIDAttr ContraBroker ContraTrader CrossInitiator"),
    (Text(4), "CrossOnBehalfOfID EquityBuyClearingFirm EquityPartyId EquityPartyID"),
    (Text(4), "EquitySellClearingFirm FloorDestination GiveUpFirmID RoutingFirmID RoutingInst"),
    (Text(4), "SessionID SessionSubID TargetPartyID Username"),
    (Text(6), "ExecLegCFICode FrequentTraderID LegCFICode QuoteSymbol RiskRoot RoutStrategy"),
    (Text(8), "LegSymbol RiskReset Symbol"),
    (Text(10), "Password"),
    (Text(16), "Account ClearingOptionalData MassCancelInst QuoteUpdateID RiskStatusID"),
    (Text(20), "ClOrdID CrossID MassCancelID OrigClOrdID"),
    (Text(60), "LoginResponseText LogoutReasonText Text"),
    (Text(64), "EchoText"),
    (spaced(12), "LegPositionEffects"),
    (spaced(16), "LegPositionEffectsExt"),
]
TYPES: dict[str, Any] = {name: kind for kind, names in _NAMES_BY_TYPE for name in names.split()}


def members(*parts: Any) -> list[Any]:
    """Lays out fields in order. A string names fields of `TYPES`; a list is spliced in."""
    result: list[Any] = []
    for part in parts:
        if isinstance(part, str):
            result += [name / TYPES[name] for name in part.split()]
        elif isinstance(part, list):
            result += part
        else:
            result.append(part)
    return result


def record(*parts: Any) -> Any:
    """One item of a repeating group."""
    return c.Struct(*members(*parts))


UNITS = group("NumberOfUnits", "Units", record("UnitNumber UnitSequence"))
