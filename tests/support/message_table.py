"""The text of docs/messages.md, from the declarations."""

from gateways.boe.dialects import V2, V3
from protocol.fields import Count, Repeated

INTRODUCTION = """\
# BOE messages

Every message, with its fields and the versions of BOE that have them. This page is written from
the code by `make generate`.

A plain field is acted on when it comes in, and filled when it goes out. An *italic* one has no
effect here: it is echoed where a report has room for it, and is otherwise blank. A **bold** one
is rejected unless it is blank or has its default value. Headers, counts and reserved bytes are
left out.
"""
FIELDS_A_ROW = 6
FRAMING = "MessageLength MessageType MatchingUnit SequenceNumber Reserved ReservedInternal"
INERT = """Account ClearingAccount ClearingOptionalData CMTANumber ComboOrder
    CrossOnBehalfOfID EchoText EquityBuyClearingFirm
    EquityPartyID EquitySellClearingFirm EquityTradePrice EquityTradeSize EquityTradeVenue
    EquityTransactTime FloorDestination FloorTraderAcronym FloorTradeTime
    FrequentTraderID Held InFlight MaxRemovePct MultiClassSprd OrderOrigin OrderRouterSubsidy
    RouteDeliveryMethod ScratchPad SenderLocationID SendTime SessionEligibility StopPxType
    StrategyID TradeThroughAlertType"""
REFUSED = "Compression FloorRoutingInst PriceType TiedHedge"
SAME_FIELD = {
    "AuctionId": "AuctionID",
    "EquityPartyId": "EquityPartyID",
    "ORS": "OrderRouterSubsidy",
    "QuoteSymbol": "Symbol",
}
V3_NAMES = {
    "Logout": "Logout Response",
    "User Modify Rejected": "Modify Rejected",
    "Complex Instrument Accepted": "New Complex Instrument Accepted",
    "Complex Instrument Rejected": "New Complex Instrument Rejected",
}


def marked(fields, is_inbound):
    def mark(name):
        if name in REFUSED.split() and is_inbound:
            return f"**{name}**"
        return f"*{name}*" if name in INERT.split() + REFUSED.split() else name

    return ", ".join(map(mark, fields))


def fields_of(messages):
    return {
        SAME_FIELD.get(name, name): None
        for message in messages
        for name, kind in message.kinds.items()
        if name not in FRAMING.split()
        and not isinstance(kind, Count)
        and (name in ("CustomGroupIDs", "ParamGroups") or not isinstance(kind, Repeated))
    }


def rows(is_inbound):
    table = {}
    for column, dialect in enumerate((V2, V3)):
        for message in (dialect.inbound if is_inbound else dialect.outbound).messages:
            table.setdefault(V3_NAMES.get(message.name, message.name), ([], []))[column].append(
                message
            )
    for name, (old, new) in table.items():
        v2, v3 = fields_of(old), fields_of(new)
        columns = (
            [f for f in v2 if f in v3],
            [f for f in v2 if f not in v3],
            [f for f in v3 if f not in v2],
        )
        types = [f"0x{e.code:02X} in v2" for e in old[:1]] + [f"{e.code} in v3" for e in new[:1]]
        since = ", and needs the 2026 edition" * ("Multileg" in name)
        yield f"\n### {name}\n\nIts type is {' and '.join(types)}{since}.\n"
        yield "\n| In | Fields |\n|---|---|\n" * any(columns)
        for title, fields in zip(("both", "v2", "v3"), columns, strict=True):
            for at in range(0, len(fields), FIELDS_A_ROW):
                shown = marked(fields[at : at + FIELDS_A_ROW], is_inbound)
                yield f"| {title * (not at)} | {shown} |\n"


def page():
    ways = "\n## From a member\n", *rows(True), "\n## To a member\n", *rows(False)
    return INTRODUCTION + "".join(ways)
