"""Bulk ports, purge ports and risk over the wire, in both dialects."""

import struct

import pytest

from tests.support.market import at
from tests.support.wire import names

QUOTE_ACK, REJECTED = "Quote Update Acknowledgment", "Quote Update Rejected"
RISK = 'risk = [{ scope = "class", trigger = "volume", limit = 5 }]'


def quote(member, *quotes, message="Quote Update", **fields):
    """Each quote is (side, size, price), and perhaps a symbol."""
    name = "Symbol" if member.is_v2 else "QuoteSymbol"
    items = [
        {
            "Side": side,
            "OrderQty": size,
            "Price": price,
            "OpenClose": "O",
            name: [*symbol, "XYZC50"][0],
        }
        for side, size, price, *symbol in quotes
    ]
    update = {
        "QuoteUpdateID": "q",
        "PostingInstruction": "P",
        "SessionEligibility": "R",
        "Quotes": items,
    }
    return member.send(message, **update | ({"Capacity": "M"} if member.is_v2 else {}) | fields)


def results(answers):
    return "".join(each["QuoteResult"] for each in answers[0]["Quotes"])


def mass_cancel(member, instruction, **fields):
    return member.send(
        "Cancel Order" if member.is_v2 else "Mass Cancel Order",
        MassCancelInst=instruction,
        **fields,
    )


def reset(member, kinds, **fields):
    [ack] = member.send(
        "Reset Risk", **{"RiskStatusID": "r", "RiskReset": kinds, "ClearingFirm": "AAAA"} | fields
    )
    return ack["RiskResetResult"]


def test_acknowledgment_bytes(exchange):
    member = exchange.login("MMAA", "bulk")
    [ack] = quote(member, ("1", 10, "1.00"))
    order_id, now = ack["Quotes"][0]["OrderID"], at("09:45")
    v2 = struct.pack(
        "<2sHBBIQ16sc17xBQ2s6x", b"\xba\xba", 67, 0x51, 0, 0, now, b"q", b" ", 1, order_id, b"AN"
    )
    v3 = struct.pack(
        "<2sHHBBIHQ16sQBQ3s", b"\xb0\xe3", 56, 2517, 0, 0, 0, 0, now, b"q", now, 1, order_id, b"AN"
    )
    assert ack.raw == (v2 if member.is_v2 else v3)


@pytest.mark.parametrize("message", ["Quote Update", "Quote Update (Short)"])
def test_each_quote_gets_its_result(exchange, message):
    member = exchange.login("MMAA", "bulk")
    feed = exchange.subscribe()
    bid = [("1", 10, "1.00"), ("1", 10, "1.01"), ("1", 9, "1.01"), ("1", 9, "1.01")]
    refused = [("2", 1, "1.01"), ("2", 1, "1.105"), ("2", 1, "-1"), ("2", 1, "2.00", "NOPE")]
    assert results(
        quote(member, *bid, *refused, ("1", 0, "0"), ("1", 0, "0"), message=message)
    ) == ("ALRNPppSU" + ("U" if member.is_v2 else "O"))
    changes = ["Add Order (Short)", "Modify Order (Short)", "Reduce Size (Short)", "Delete Order"]
    assert names(feed.drain()) == ["Transaction Begin", *changes, "Transaction End"]
    assert results(quote(member, *[("2", n + 1, "2.00") for n in range(20)])) == "A" + "L" * 19
    assert results(quote(member, ("1", 1, "1.00", "XYZC60"), PostingInstruction="B")) == "c"


def test_a_fault_in_its_form_refuses_the_whole_update(start, dialect):
    exchange = start(dialect)
    member, good = exchange.login(port="bulk"), ("1", 10, "1.00")
    quote(member, ("1", 5, "0.90"))
    for quotes, fields, code in [
        ([], {}, "L"),
        ([good] * 21, {}, "L"),
        ([good, ("1", 1, "1.00", "ABCC50")], {}, "M"),
        ([good, ("3", 1, "1.00")], {}, "s"),
        ([good, ("2", 25_001, "2.00")], {}, "x"),
        ([good], {"QuoteUpdateID": "a b"}, "Q"),
        ([good], {"ClearingFirm": "BBBB"}, "C"),
        ([good], {"PostingInstruction": "I"}, "P"),
        ([good], {"SessionEligibility": "Z"}, "E"),
    ]:
        assert [(m.name, m["QuoteRejectReason"]) for m in quote(member, *quotes, **fields)] == [
            (REJECTED, code)
        ]
    assert exchange.book()[0] == [(5, "0.90")]
    assert results(quote(member, good, PostingInstruction="B")) == "r"


def test_executions_restatements_and_cancels_of_a_quote(start, dialect):
    exchange = start(
        dialect, default_mtp="OF", default_attribution="Y", mtp_decrement_override=True
    )
    maker, feed = exchange.login(port="bulk"), exchange.subscribe()
    order_id = quote(maker, ("2", 10, "1.05"))[0]["Quotes"][0]["OrderID"]
    assert feed.drain()[0].pick("Order Id", "ParticipantID") == (order_id, "AAAA")
    quote(maker, ("2", 9, "1.05"), QuoteUpdateID="later")
    _, bought = exchange.login("BBBB").order("buy", 2, "1.05", Capacity="C")
    own = exchange.login()
    own.order("buy", 3, "1.05", PreventMatch="DF")
    own.order("buy", 1, "1.05")
    fill, restated, cancelled = answers = maker.exchange()
    assert [(m.name, m["SequenceNumber"]) for m in answers] == [
        ("Quote Execution", 1),
        ("Quote Restated", 2),
        ("Quote Cancelled", 0),
    ]
    symbol = "Symbol" if maker.is_v2 else "QuoteSymbol"
    assert {m.pick("QuoteUpdateID", "OrderID", symbol, "Side") for m in answers} == {
        ("later", order_id, "XYZC50", "2")
    }
    assert fill.pick("ExecID", "LastShares", "LastPx", "LeavesQty", "ContraTrader") == (
        bought["ExecID"],
        2,
        10_500,
        7,
        "BBBB",
    )
    assert (
        restated.pick("LeavesQty", "WorkingPrice", "RestatementReason"),
        cancelled["CancelReason"],
    ) == ((4, 10_500, "W"), "V")


def test_the_acknowledgment_comes_before_the_executions(exchange):
    exchange.login("BBBB").order("sell", 2, "1.00")
    answers = quote(exchange.login("MMAA", "bulk"), ("1", 10, "1.00"), PostingInstruction="B")
    assert (results(answers), names(answers), answers[1]["BaseLiquidityIndicator"]) == (
        "D",
        [QUOTE_ACK, "Quote Execution"],
        "R",
    )


def test_v3_size_modifier(start):
    exchange = start("boe3")
    member = exchange.login("MMAA", "bulk")
    quote(member, ("1", 10, "1.00"))
    assert results(quote(member, ("1", 4, "1.00"), SizeModifier="R")) == "R"
    assert exchange.book()[0] == [(6, "1.00")]


def test_each_port_refuses_what_it_does_not_carry(exchange):
    order, bulk, purge = (exchange.login(port=port) for port in ("order", "bulk", "purge"))
    for member in (order, purge):
        assert quote(member, ("1", 1, "1.00"))[0]["QuoteRejectReason"] == "F"
    for member in (order, bulk):
        assert "not accepted" in member.send("Purge Orders", MassCancelInst="A")[0]["Text"]
    assert "not accepted" in purge.order("buy", 1, "1.00")[0]["Text"]
    assert "not accepted" in bulk.send("New Order Cross")[0]["Text"]
    assert names(bulk.order("buy", 1, "1.00", RoutingInst="P")) == ["Order Acknowledgment"]
    quote(bulk, ("1", 1, "1.00"))
    assert names(bulk.cancel("AAAA XYZC50 1")) == ["Cancel Rejected"]


@pytest.mark.parametrize(("style", "expected"), [("M", "CC"), ("S", "A"), ("B", "CCA")])
def test_mass_cancel_styles(exchange, style, expected):
    member, other = exchange.login(), exchange.login(port="bulk")
    for symbol in ("XYZC50", "XYZP50", "ABCC50"):
        member.order("buy", 1, "1.00", Symbol=symbol)
    quote(other, ("2", 1, "2.00"))
    answers = mass_cancel(
        member, f"A{style}", RiskRoot="XYZ", MassCancelID=None if style == "M" else "id"
    )
    assert names(answers) == [
        {"C": "Order Cancelled", "A": "Mass Cancel Acknowledgment"}[c] for c in expected
    ]
    for answer in answers:
        if answer.name == "Order Cancelled":
            assert answer["Subreason" if member.is_v2 else "CancelSubReason"] == "B"
        else:
            assert answer.pick("MassCancelID", "CancelledOrderCount") == ("id", 2)
    assert (exchange.book(), exchange.book("ABCC50")[0]) == (([], [(1, "2.00")]), [(1, "1.00")])


def test_a_purge_reaches_every_port_and_locks_out(exchange):
    order, bulk, purge = (exchange.login(port=port) for port in ("order", "bulk", "purge"))
    order.order("buy", 1, "1.00", CustomGroupID=7)
    order.order("buy", 2, "0.99", CustomGroupID=8)
    quote(bulk, ("2", 1, "2.00"), CustomGroupID=7)
    [ack] = purge.send(
        "Purge Orders",
        MassCancelInst="FBL",
        ClearingFirm="AAAA",
        MassCancelID="p",
        CustomGroupIDs=[7],
    )
    assert (ack["CancelledOrderCount"], exchange.book()) == (2, ([(2, "0.99")], []))
    assert names(order.exchange() + bulk.exchange()) == ["Order Cancelled", "Quote Cancelled"]
    assert order.order("buy", 1, "1.00", CustomGroupID=7)[0]["OrderRejectReason"] == "f"
    assert results(quote(bulk, ("2", 1, "2.00"), CustomGroupID=7)) == "f"
    assert reset(order, "C", CustomGroupID=7) == "Y"
    assert results(quote(bulk, ("2", 1, "2.00"), CustomGroupID=7)) == "A"


def test_purges_that_are_refused(exchange):
    purge = exchange.login(port="purge")
    for fields, text in [
        ({"MassCancelInst": "X"}, "not valid"),
        ({"MassCancelInst": "AS"}, "needs a MassCancelID"),
        ({"MassCancelInst": "AML"}, "lockout needs"),
        ({"MassCancelInst": "F", "ClearingFirm": "BBBB"}, "not this firm's"),
        ({"MassCancelInst": "A", "RiskRoot": "NOPE"}, "RiskRoot"),
        ({"MassCancelInst": "A", "RiskRoot": "XYZ", "CustomGroupIDs": [1]}, "not both"),
        ({"MassCancelInst": "A", "CustomGroupIDs": list(range(1, 12))}, "at most 10"),
    ]:
        [reject] = purge.send("Purge Orders", **fields)
        assert (reject.name, text in reject["Text"]) == ("Purge Rejected", True), fields
    limit = 20 if purge.is_v2 else 10
    burst = b"".join(purge.frame("Purge Orders", MassCancelInst="A") for _ in range(limit + 1))
    assert [message["PurgeRejectReason"] for message in purge.exchange(burst)] == ["K"]


def test_v2_legacy_mass_cancel(start):
    member = start("boe2").login()
    member.order("buy", 1, "1.00")
    member.order("buy", 1, "1.00", ClearingFirm="AAAZ")
    [ack] = member.cancel(
        "", MassCancel="4", ClearingFirm="AAAZ", MassCancelID="id", MassCancelLockout="1"
    )
    assert ack["CancelledOrderCount"] == 1
    assert member.order("buy", 1, "1.00", ClearingFirm="AAAZ")[0]["OrderRejectReason"] == "f"
    assert names(member.order("buy", 1, "1.00", ClearingFirm="AAAZ", RiskReset="F")) == [
        "Order Acknowledgment"
    ]
    assert names(member.cancel("", MassCancel="1")) == ["Order Cancelled"] * 2
    assert names(member.cancel("", MassCancel="1", MassCancelInst="A")) == ["Cancel Rejected"]


def test_v3_purge_notifications_and_counts_by_unit(start):
    exchange = start("boe3")
    member, purge = exchange.login(), exchange.login(port="purge")

    def purged(style, **fields):
        for symbol in ("XYZC50", "XYZP50", "ABCC50"):
            member.order("buy", 1, "1.00", Symbol=symbol)
        acks = purge.send("Purge Orders V2", MassCancelInst=f"A{style}", MassCancelID="p", **fields)
        return [
            [m.pick("SourceMatchingUnit", "CancelledOrderCount") for m in each]
            for each in (acks, member.exchange())
        ]

    assert purged("A") == [[(0, 3)], [(1, 2), (2, 1)]]
    assert purged("I") == [[(1, 2), (2, 1), (0, 3)], []]
    assert purged("S", TargetMatchingUnit=2) == [[(0, 1)], []]


def test_a_trip_and_its_reset(start, dialect):
    exchange = start(dialect, firm=RISK)
    order, bulk = exchange.login(), exchange.login(port="bulk")
    quote(bulk, ("2", 10, "1.05"))
    exchange.login("BBBB").order("buy", 5, "1.05")
    assert bulk.exchange()[1]["CancelReason"] == "s"
    assert (
        order.order("buy", 1, "1.00")[0]["OrderRejectReason"],
        results(quote(bulk, ("2", 1, "2.00"))),
    ) == ("s", "s")
    assert [
        reset(bulk, *args, **fields)
        for args, fields in [
            (("",), {}),
            (("S",), {}),
            (("S",), {"RiskRoot": "XYZ", "ClearingFirm": "BBBB"}),
            (("F",), {"TargetMatchingUnit": 9}),
        ]
    ] == ["E", "U", "c", "M"]
    assert reset(bulk, "T", RiskRoot="XYZ") + results(quote(bulk, ("2", 1, "2.00"))) == "Ys"
    twice = [
        bulk.frame("Reset Risk", RiskReset="S", RiskRoot="XYZ", ClearingFirm="AAAA")
        for _ in range(2)
    ]
    assert [ack["RiskResetResult"] for ack in bulk.exchange(b"".join(twice))] == ["Y", " "]
    exchange.advance(ms=1000)
    assert reset(bulk, "S", RiskRoot="XYZ") + results(quote(bulk, ("2", 1, "2.00"))) == "YA"


def test_a_port_that_may_not_reset_firm_wide_risk(start, dialect):
    assert reset(start(dialect, firm_risk_reset=False).login(), "F") == "D"


def test_limits_through_the_control_api(start):
    exchange = start("boe3", firm=RISK)
    assert exchange.call("GET", "/v1/risk/AAAA")["limits"] == [
        {"scope": "class", "trigger": "volume", "limit": 5}
    ]
    limit = {
        "scope": "firm",
        "trigger": "count",
        "limit": 1,
        "window_ms": 50,
        "session": "AAAA/0001",
    }
    exchange.call("PUT", "/v1/risk/AAAA", limits=[limit])
    member = exchange.login()
    member.order("buy", 2, "1.00")
    exchange.login("BBBB").order("sell", 1, "1.00")
    assert member.exchange()[1].pick("CancelReason", "CancelSubReason") == ("f", "f")
    trips = [{"underlying": None, "session": "AAAA/0001", "limit": limit}]
    assert exchange.call("GET", "/v1/risk/AAAA") == {
        "limits": [limit],
        "trips": trips,
        "lockouts": [],
    }
    exchange.call("POST", "/v1/risk/AAAA/reset")
    assert names(member.order("buy", 2, "1.00")) == ["Order Acknowledgment"]
    assert exchange.request("PUT", "/v1/risk/BBBB", {"limits": [limit]})[0] == 400
    assert exchange.request("GET", "/v1/risk/NOPE")[0] == 404
