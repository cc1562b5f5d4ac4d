"""BOE v2 messages to a member (sections 3.2 and 4.2)."""

from typing import Any

import construct as c

from protocol.boe2 import return_fields as returns
from protocol.boe2.common import LATER, PARAMETER_GROUPS, Optionals, direction
from protocol.boe_fields import UNITS, record
from protocol.fields import Text, group, reserved

OUTBOUND = direction()
_declare = OUTBOUND.declare
_SHORT_SYMBOL = "Symbol" / Text(6)


def _report(name: str, code: int, fixed: str, optional: list[Any], sequenced: bool = False) -> None:
    _declare(name, code, f"TransactionTime {fixed} ReservedInternal", optional, sequenced=sequenced)


def _with_parties(optional: Optionals) -> list[Any]:
    party = record("ClOrdID OrderID", optional.in_group)
    return optional.bitfields + group("GroupCnt", "Groups", party, c.Int16ul) + optional.trailing


_declare(
    "Login Response",
    0x24,
    "LoginResponseStatus LoginResponseText NoUnspecifiedUnitReplay LastReceivedSequenceNumber",
    UNITS,
    PARAMETER_GROUPS,
    interpreted=True,
)
_declare("Logout", 0x08, "LogoutReason LogoutReasonText LastReceivedSequenceNumber", UNITS)
_declare("Server Heartbeat", 0x09)
_declare("Replay Complete", 0x13)

_report("Order Acknowledgment", 0x25, "ClOrdID OrderID", returns.ACKNOWLEDGMENT.all, sequenced=True)
_report("Order Rejected", 0x26, "ClOrdID OrderRejectReason Text", returns.REJECTED.all)
_report("Order Modified", 0x27, "ClOrdID OrderID", returns.MODIFIED.all, sequenced=True)
_report(
    "Order Restated",
    0x28,
    "ClOrdID OrderID RestatementReason",
    returns.RESTATED.all,
    sequenced=True,
)
_report(
    "User Modify Rejected", 0x29, "ClOrdID ModifyRejectReason Text", returns.MODIFY_REJECTED.all
)
_report("Order Cancelled", 0x2A, "ClOrdID CancelReason", returns.CANCELLED.all, sequenced=True)
_report("Cancel Rejected", 0x2B, "ClOrdID CancelRejectReason Text", returns.CANCEL_REJECTED.all)
_report(
    "Order Execution",
    0x2C,
    """ClOrdID ExecID LastShares LastPx LeavesQty BaseLiquidityIndicator SubLiquidityIndicator
    ContraBroker""",
    returns.EXECUTION.all,
    sequenced=True,
)
_report(
    "Trade Cancel or Correct",
    0x2D,
    """ClOrdID OrderID ExecRefID Side BaseLiquidityIndicator ClearingFirm ClearingAccount
    LastShares LastPx CorrectedPrice OrigTime""",
    returns.TRADE_CANCEL.all,
    sequenced=True,
)

_report(
    "Cross Order Acknowledgment",
    0x43,
    "CrossID AuctionId",
    _with_parties(returns.CROSS_ACKNOWLEDGMENT),
    sequenced=True,
)
_report("Cross Order Rejected", 0x44, "CrossID OrderRejectReason Text", returns.CROSS_REJECTED.all)
_report(
    "Cross Order Cancelled",
    0x46,
    "CrossID CancelReason",
    _with_parties(returns.CROSS_CANCELLED),
    sequenced=True,
)

_declare(
    "Quote Update Acknowledgment",
    0x51,
    "TransactionTime QuoteUpdateID QuoteRejectReason",
    reserved(17),
    group(
        "QuoteCnt",
        "Quotes",
        record("OrderID QuoteResult SubLiquidityIndicator Subreason", reserved(5)),
    ),
)
_declare(
    "Quote Update Rejected", 0x58, "TransactionTime QuoteUpdateID QuoteRejectReason", reserved(17)
)
_declare(
    "Quote Restated",
    0x52,
    "TransactionTime QuoteUpdateID OrderID LeavesQty WorkingPrice",
    _SHORT_SYMBOL,
    "Side RestatementReason",
    sequenced=True,
)
_QUOTE_CANCELLED = "TransactionTime QuoteUpdateID OrderID", _SHORT_SYMBOL, "Side CancelReason"
_declare("Quote Cancelled", 0x53, *_QUOTE_CANCELLED)
_declare("Quote Cancelled", 0x53, *_QUOTE_CANCELLED, "CancelSubReason", revision=LATER)
_declare(
    "Quote Execution",
    0x54,
    "TransactionTime QuoteUpdateID OrderID ExecID",
    _SHORT_SYMBOL,
    """ClearingFirm LastShares LastPx LeavesQty ContraTrader ContraCapacity Side
    BaseLiquidityIndicator SubLiquidityIndicator FeeCode MarketingFeeCode""",
    sequenced=True,
)

_COUNT = "TransactionTime MassCancelID CancelledOrderCount"
_declare("Mass Cancel Acknowledgment", 0x36, _COUNT, "ReservedInternal")
_declare(
    "Mass Cancel Acknowledgment",
    0x36,
    _COUNT,
    "ReservedInternal SourceMatchingUnit",
    revision=LATER,
)
_declare(
    "Purge Notification",
    0x63,
    _COUNT,
    "SourceMatchingUnit ClearingFirm RiskRoot MassCancelLockout ReservedInternal",
    returns.NOTHING.all,
    revision=LATER,
)
_report("Purge Rejected", 0x48, "PurgeRejectReason Text", returns.PURGE_REJECTED.all)
_declare("Reset Risk Acknowledgment", 0x57, "RiskStatusID RiskResetResult")

_leg = record("LegSymbol", returns.INSTRUMENT_ACCEPTED.in_group, "LegRatioQty LegSide")
_report(
    "Complex Instrument Accepted",
    0x4D,
    "ClOrdID Symbol RevisedLegs NoOfSecurities",
    returns.INSTRUMENT_ACCEPTED.bitfields + group("NoLegs", "Legs", _leg),
    sequenced=True,
)
_report(
    "Complex Instrument Rejected",
    0x4E,
    "ClOrdID OrderRejectReason Text NoOfSecurities",
    returns.NOTHING.all,
)
