"""BOE v3 messages to a member (sections 3.2 and 4.2)."""

from typing import Any

from protocol.boe3.common import LEGS, direction
from protocol.boe_fields import UNITS, record
from protocol.fields import group

OUTBOUND = direction()


def _sequenced(name: str, code: int, *body: Any) -> None:
    OUTBOUND.declare(name, code, "InFlight TransactionTime", *body, sequenced=True)


def _unsequenced(name: str, code: int, *body: Any) -> None:
    OUTBOUND.declare(name, code, "InFlight TransactionTime", *body)


OUTBOUND.declare(
    "Login Response", 501, "LoginResponseStatus LoginResponseText ClientSequence", UNITS
)
OUTBOUND.declare("Replay Complete", 502)
OUTBOUND.declare("Logout Response", 503, "LogoutReason LogoutReasonText")
OUTBOUND.declare("Server Heartbeat", 504)

_FIRMS = "ClearingFirm RoutingFirmID"
_BOOKED = "LeavesQty DisplayPrice WorkingPrice BaseLiquidityIndicator"
_sequenced(
    "Order Acknowledgment",
    2501,
    f"ClOrdID OrderID Side Price Symbol ClearingFirm {_BOOKED}",
    "SubLiquidityIndicator RoutingFirmID RequestReceivedTime",
)
_unsequenced("Order Rejected", 2503, f"ClOrdID {_FIRMS} OrderRejectReason Text")
_sequenced(
    "Order Modified",
    2507,
    f"ClOrdID OrigClOrdID OrderID {_FIRMS} Symbol OrderQty Price OrdType MaxFloor StopPx {_BOOKED}",
    "SecondaryOrderID RequestReceivedTime",
)
_unsequenced("Modify Rejected", 2508, f"ClOrdID {_FIRMS} OrigClOrdID ModifyRejectReason Text")
_sequenced(
    "Order Restated",
    2509,
    f"ClOrdID OrderID {_FIRMS} Symbol OrderRestatementReason OrderQty Price {_BOOKED}",
    "SecondaryOrderID LastShares LastPx",
)
_unsequenced(
    "Carried Restatement",
    2510,
    """ClOrdID OrderID Side Price ExecInst OrdType TimeInForce MinQty Symbol Capacity Account
    ClearingFirm ClearingAccount DisplayIndicator MaxFloor OrderQty PreventMatch MaturityDate
    StrikePrice PutOrCall OpenClose LeavesQty DisplayPrice WorkingPrice ExpireTime AttributedQuote
    StopPx RoutingInst RoutStrategy RouteDeliveryMethod ExDestination TargetPartyID AuctionID
    CMTANumber RoutingFirmID ClearingOptionalData CumQty DrillThruProtection EquityPartyID
    ClientIDAttr FrequentTraderID SessionEligibility ComboOrder Compression FloorDestination
    FloorRoutingInst OrderOrigin PriceType StrategyID Held""",
)
_unsequenced("Done For Day", 2511, f"ClOrdID {_FIRMS} Symbol")
_sequenced(
    "Order Cancelled",
    2512,
    f"ClOrdID CancelReason CancelSubReason {_FIRMS} Symbol RequestReceivedTime",
)
_unsequenced("Cancel Rejected", 2514, f"ClOrdID {_FIRMS} CancelRejectReason Text")
_sequenced(
    "Order Execution",
    2515,
    """ClOrdID ExecID LastShares LastPx LeavesQty BaseLiquidityIndicator SubLiquidityIndicator
    ContraBroker Side Symbol ContraTrader ClearingFirm ContraCapacity FeeCode MarketingFeeCode
    RoutingFirmID CrossExclusionIndicator TradeDate MultilegReportingType SecondaryExecID PriceType
    TradeThroughAlertType SenderLocationID FloorTraderAcronym FloorTradeTime ExDestination
    EquityExDestination""",
)
_sequenced(
    "Trade Cancel or Correct",
    2516,
    """ClOrdID OrderID ExecRefID Side BaseLiquidityIndicator SubLiquidityIndicator ClearingFirm
    ClearingAccount LastShares LastPx CorrectedPrice CorrectedSize OrigTime Symbol MaturityDate
    StrikePrice PutOrCall Capacity OpenClose MarketingFeeCode TargetPartyID CMTANumber""",
)

_sequenced(
    "Cross Order Acknowledgment",
    2502,
    "CrossID AuctionID Price Symbol OrderQty RoutingFirmID RequestReceivedTime",
    group("AllocCnt", "Groups", record("ClOrdID OrderID Side AllocQty GiveUpFirmID")),
)
_unsequenced("Cross Order Rejected", 2504, "CrossID RoutingFirmID OrderRejectReason Text")
_sequenced(
    "Cross Order Cancelled",
    2513,
    "CrossID RoutingFirmID CancelReason",
    group("AllocCnt", "Groups", record("ClOrdID GiveUpFirmID")),
)

_sequenced("New Complex Instrument Accepted", 2505, "ClOrdID Symbol NoOfSecurities", LEGS)
_unsequenced(
    "New Complex Instrument Rejected", 2506, "ClOrdID NoOfSecurities OrderRejectReason Text"
)

_quote_result = record("OrderID QuoteResult SubLiquidityIndicator QuoteRejectSubReason")
_unsequenced(
    "Quote Update Acknowledgment",
    2517,
    "QuoteUpdateID RequestReceivedTime",
    group("QuoteCnt", "Quotes", _quote_result),
)
_unsequenced("Quote Update Rejected", 2518, "QuoteUpdateID QuoteRejectReason")
_unsequenced(
    "Quote Cancelled", 2519, "QuoteUpdateID OrderID QuoteSymbol Side CancelReason CancelSubReason"
)
_sequenced(
    "Quote Execution",
    2520,
    """QuoteUpdateID OrderID ExecID QuoteSymbol ClearingFirm LastShares LastPx LeavesQty
    ContraTrader ContraCapacity Side BaseLiquidityIndicator SubLiquidityIndicator FeeCode
    MarketingFeeCode TradeDate""",
)
_sequenced(
    "Quote Restated",
    2521,
    "QuoteUpdateID OrderID LeavesQty WorkingPrice QuoteSymbol Side RestatementReason",
)

OUTBOUND.declare(
    "Reset Risk Acknowledgment", 2522, "InFlight RiskStatusID RiskResetResult RequestReceivedTime"
)
_COUNT = "MassCancelID CancelledOrderCount"
_unsequenced("Mass Cancel Acknowledgment", 2523, f"{_COUNT} RequestReceivedTime")
_unsequenced("Mass Cancel Rejected", 2524, "MassCancelID MassCancelRejectReason Text")
_unsequenced("Purge Acknowledgment", 2525, f"{_COUNT} SourceMatchingUnit RequestReceivedTime")
_unsequenced("Purge Rejected", 2526, "MassCancelID PurgeRejectReason Text")
_unsequenced(
    "Purge Notification",
    2527,
    f"{_COUNT} SourceMatchingUnit ClearingFirm RiskRoot MassCancelLockout",
)
