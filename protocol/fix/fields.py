"""Every tag, with its name and its type."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Field:
    tag: int
    name: str
    type: str
    size: int = 0
    """The most characters that a member may send, where BOE or Cboe's table has a limit."""


_BY_TYPE = {  # each is tag:name, and then perhaps :size
    "STRING": """
        1:Account:16 8:BeginString 10:CheckSum 11:ClOrdID:20 17:ExecID 18:ExecInst:1 19:ExecRefID
        30:LastMkt 35:MsgType 37:OrderID:12 41:OrigClOrdID:20 49:SenderCompID 50:SenderSubID
        55:Symbol:8 56:TargetCompID 57:TargetSubID 58:Text 76:ExecBroker 100:ExDestination:1
        109:ClientID:4 112:TestReqID 115:OnBehalfOfCompID:4 116:OnBehalfOfSubID:4
        128:DeliverToCompID 129:DeliverToSubID 142:SenderLocationID 143:TargetLocationID
        144:OnBehalfOfLocationID 145:DeliverToLocationID 167:SecurityType 198:SecondaryOrderID
        337:ContraTrader 372:RefMsgType 375:ContraBroker 440:ClearingAccount:4 527:SecondaryExecID
        548:CrossID:20 553:Username 554:Password 600:LegSymbol:8 608:LegCFICode:6 654:LegRefID:5
        1462:TargetPartyID:4 5937:MarketingFeeCode 7692:RiskReset:8 7695:MassCancelID:20
        7700:MassCancelInst:16 7928:PreventMatch:3 7933:RoutingFirmID:4 9303:RoutingInst:4
        9324:ClearingOptionalData:16 9350:RoutDeliveryMethod:3 9370:AuctionID:12 9400:RoutStrategy:6
        9688:OrigCompID 9689:OrigSubID 9730:TradeLiquidityIndicator 9882:FeeCode 9946:GiveUpFirmID:4
        21097:FrequentTraderID:6 22008:EquityPartyID:4 22014:EquityBuyClearingFirm:4
        22015:EquitySellClearingFirm:4 22026:CrossInitiator:4 22028:CrossOnBehalfOfID:4
        22058:SubreasonText
    """,
    "CHAR": """
        20:ExecTransType 21:HandlInst 39:OrdStatus 40:OrdType 47:Rule80A 54:Side 59:TimeInForce
        77:OpenClose 150:ExecType 201:PutOrCall 423:PriceType 434:CxlRejResponseTo
        442:MultiLegReportingType 549:CrossType 550:CrossPrioritization 564:LegPositionEffect
        624:LegSide 6438:CrossExclusionIndicator 7694:ContraCapacity 7697:LockOut 9040:AutoMatch
        9479:DisplayIndicator 9619:CancelOrigOnReject 9732:AttributedQuote 9849:LastPriority
        22002:StrategyID 22005:ComboOrder 22006:Compression 22013:EquityTradeVenue
        22016:EquityExDestination 22017:SessionEligibility 22018:TiedHedge 22624:EquityLegShortSell
    """,
    "BOOLEAN": "43:PossDupFlag 97:PossResend 123:GapFillFlag 141:ResetSeqNumFlag",
    "INT": """
        7:BeginSeqNo 9:BodyLength 16:EndSeqNo 34:MsgSeqNum 36:NewSeqNo 45:RefSeqNum 78:NoAllocs
        98:EncryptMethod 102:CxlRejReason 103:OrdRejReason 108:HeartBtInt 205:MaturityDay
        323:SecurityResponseType 369:LastMsgSeqNumProcessed 371:RefTagID 373:SessionRejectReason
        378:ExecRestatementReason 380:BusinessRejectReason 382:NoContraBrokers 383:MaxMessageSize
        439:ClearingFirm 552:NoSides 555:NoLegs 7696:CancelledOrderCount 7698:CustomGroupIDCnt
        7699:CustomGroupID 8641:NoOfSecurities 25017:MatchingUnit
    """,
    "QTY": """
        14:CumQty 32:LastShares 38:OrderQty 80:AllocQty 110:MinQty 111:MaxFloor 151:LeavesQty
        424:DayOrderQty 425:DayCumQty 623:LegRatioQty 6655:CorrectedSize 8020:DisplayRange
        22012:EquityTradeSize
    """,
    "PRICE": """
        6:AvgPx 31:LastPx 44:Price 99:StopPx 202:StrikePrice 426:DayAvgPx 612:LegStrikePrice
        6253:DrillThruProtection 9044:AutoMatchPrice 9620:CorrectedPrice 9690:WorkingPrice
        9691:InitialDisplayPrice 22011:EquityTradePrice
    """,
    "UTCTIMESTAMP": """
        42:OrigTime 52:SendingTime 60:TransactTime 122:OrigSendingTime 126:ExpireTime
        22060:EquityTransactTime
    """,
    "MONTHYEAR": "200:MaturityMonthYear",
    "LOCALMKTDATE": "75:TradeDate 611:LegMaturityDate",
}


def _field(kind: str, tag: str, name: str, size: str = "0") -> Field:
    return Field(int(tag), name, kind, int(size))


_ALL = [_field(kind, *e.split(":")) for kind, text in _BY_TYPE.items() for e in text.split()]
FIELDS = {each.tag: each for each in sorted(_ALL, key=lambda each: each.tag)}

VALUES = {
    21: ("1", "2", "3"),
    40: ("1", "2", "3", "4"),
    167: ("OPT", "MLEG", "EQ", "CS"),
}
"""Outside these, a value fails at the session's level under `strict`."""
