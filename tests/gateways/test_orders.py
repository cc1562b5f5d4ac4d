"""Orders over the wire, in both dialects."""

import struct

import pytest

from tests.support.market import at
from tests.support.wire import names, venue_text

ACK, FILL, CANCELLED = "Order Acknowledgment", "Order Execution", "Order Cancelled"
NOW = at("09:45")
OSI = {"Symbol": "XYZ", "MaturityDate": 20270319, "StrikePrice": "50", "PutOrCall": "0"}


def test_v2_acknowledgment_bytes(start):
    member = start("boe2").login(returns={0x25: [0x05, 0x01, 0x02, 0, 0x02]})
    body = struct.pack(
        "<BBI20scI3Bq8sc", 0x38, 0, 0, b"A1", b"2", 7, 2, 0x04, 0x41, 10_500, b"XYZC50", b"C"
    )
    [ack] = member.exchange(b"\xba\xba" + struct.pack("<H", len(body) + 2) + body)
    fixed = struct.pack("<HBBIQ20sQB", 76, 0x25, 1, 1, NOW, b"A1", ack["OrderID"], 0)
    optional = struct.pack("<6Bcq8s4sI", 5, 5, 1, 2, 0, 2, b"2", 10_500, b"XYZC50", b"AAAA", 7)
    assert ack.raw == b"\xba\xba" + fixed + optional


def test_v3_acknowledgment_bytes(start):
    order = struct.pack(
        "<HHBBI20scI8xq11x8sc56x", 127, 2002, 0, 0, 0, b"A1", b"2", 7, 10_500, b"XYZC50", b"C"
    )
    member = start("boe3").login()
    member.socket.sendall(b"\xb0\xe3" + order)
    ack = member.receive()
    head = struct.pack("<HHBBIHQ20sQ", 103, 2501, 1, 0, 1, 0, NOW, b"A1", ack["OrderID"])
    tail = struct.pack(
        "<cq8s4sIqqc5xQ", b"2", 10_500, b"XYZC50", b"AAAA", 7, 10_500, 10_500, b"A", NOW
    )
    assert ack.raw == b"\xb0\xe3" + head + tail


def test_a_v3_member_trades_with_a_v2_member(start):
    exchange = start("boe2", protocol="boe3")
    seller, buyer = exchange.login(dialect="boe3"), exchange.login("BBBB")
    seller.order("sell", 10, "1.05", Capacity="M", ClearingFirm="AAAZ", ClOrdID="s")
    _, bought = buyer.order("buy", 4, "1.10", Capacity="C", ClOrdID="b")
    [sold] = seller.exchange()
    fields = """ClOrdID Side LastShares LastPx LeavesQty BaseLiquidityIndicator ContraTrader
        ContraCapacity ContraBroker ClearingFirm""".split()  # noqa: SIM905
    assert sold.pick(*fields) == ("s", "2", 4, 10_500, 6, "A", "BBBB", "C", "0002", "AAAZ")
    assert bought.pick(*fields) == ("b", "1", 4, 10_500, 0, "R", "AAAZ", "M", "0001", "BBBB")
    assert (sold["FeeCode"], bought["FeeCode"], sold["MarketingFeeCode"]) == ("MA", "CR", "X")
    shared = ("ExecID", "TradeDate", "MultilegReportingType", "Symbol", "TransactionTime")
    assert (
        sold.pick(*shared) == bought.pick(*shared) == (sold["ExecID"], 20270301, "1", "XYZC50", NOW)
    )


def test_v2_return_fields_have_real_values(start):
    exchange = start("boe2", default_mtp="NF")
    member, other = exchange.login(), exchange.login("BBBB")
    given = {"Account": "ACC:1", "EchoText": "hello there", "CMTANumber": 551, "TimeInForce": "1"}
    [ack] = member.order("buy", 10, "1.05", **given)
    defaults = {
        "RoutingInst": "RS",
        "RoutStrategy": "SWPA",
        "RouteDeliveryMethod": "RTI",
        "OrdType": "2",
    }
    defaults |= {"DisplayIndicator": "P", "PreventMatch": "NF", "ClearingFirm": "AAAA", "StopPx": 0}
    assert {name: ack[name] for name in given | defaults} == given | defaults
    other.order("sell", 2, "1.05")
    member.modify("o1", "m", 10, "1.02")
    other.order("sell", 1, "1.02")
    [fill] = member.exchange()
    assert fill.pick("CumQty", "AvgPx", "DayCumQty", "DayOrderQty") == (3, 10_400, 3, 10)
    assert fill.pick("EchoText", "Price", "ClOrdID") == ("hello there", 10_200, "m")


def test_osi_symbols(exchange):
    member = exchange.login()
    [ack] = member.order("buy", 1, "1.00", **OSI)
    assert ack["Symbol"] == ("XYZ" if member.is_v2 else "XYZP50")
    member.order("buy", 2, "1.00", **OSI | {"PutOrCall": "1"})
    assert (exchange.book("XYZP50")[0], exchange.book()[0]) == ([(1, "1.00")], [(2, "1.00")])


INVALID = [
    ({"ClOrdID": ""}, "Z", "ClOrdID is required"),
    *(({"ClOrdID": f"a{c}b"}, "Z", "forbidden character") for c in ' ,;|@"\x7f\xe9\0'),
    ({"Side": "5"}, "Z", "Side '5'"),
    ({"OrderQty": 0}, "Z", "OrderQty"),
    ({"OrderQty": 25_001}, "M", "25000"),
    ({"Price": None}, "Z", "Price is required"),
    ({"Price": "-1"}, "Z", "above zero"),
    ({"Price": 2**62}, "Z", "Price is above"),
    ({"Price": "1.005"}, "Z", "tick"),
    ({"OrdType": "1"}, "Z", "must not have a Price"),
    ({"Symbol": "xyzc50"}, "Y", "not listed"),
    ({"Symbol": None}, "Y", "Symbol is required"),
    (OSI | {"StrikePrice": "51"}, "Y", "no such series"),
    (OSI | {"PutOrCall": None}, "Y", "PutOrCall"),
    ({"Symbol": "XYZC60"}, "c", "closing only"),
    ({"Capacity": None}, "Z", "Capacity is required"),
    ({"Capacity": "L"}, "Z", "Capacity 'L'"),
    ({"ClearingFirm": "BBBB"}, "A", "not this firm's"),
    ({"OpenClose": "N"}, "Z", "OpenClose"),
    ({"Account": "a\nb"}, "Z", "printable"),
    ({"MatchingUnit": 1}, "Z", "MatchingUnit"),
    ({"TimeInForce": "6"}, "Z", "ExpireTime"),
    ({"OrdType": "4"}, "Z", "StopPx"),
    ({"OrdType": "4", "StopPx": "1", "TimeInForce": "3"}, "Z", "Day, GTC or GTD"),
    ({"StopPx": "1"}, "Z", "OrdType 3 or 4"),
    ({"RoutingInst": "BX"}, "Z", "RoutingInst"),
    ({"RoutStrategy": "DIRC"}, "Z", "ExDestination"),
    ({"PreventMatch": "N"}, "Z", "PreventMatch"),
    ({"MaxFloor": 5, "DisplayRange": 5}, "Z", "DisplayRange"),
    ({"Price": None, "OrdType": "1", "RoutingInst": "P"}, "Z", "Post Only"),
    ({"TimeInForce": "7"}, "A", "at-the-close"),
    ({"ExecInst": "G"}, "A", "all-or-none"),
    ({"DisplayIndicator": "S"}, "A", "sliding"),
    ({"FloorRoutingInst": "D"}, "A", "floor"),
]


def test_invalid_orders_are_rejected_with_their_cause(exchange):
    member = exchange.login()
    for fields, code, text in INVALID:
        [reject] = member.order("buy", 1, "1.00", **fields)
        assert (reject.name, reject["OrderRejectReason"]) == ("Order Rejected", code), fields
        assert text in reject["Text"]
    assert exchange.book() == ([], [])
    assert names(member.order("buy", 25_000, "1.00", ClOrdID="!#+-/:<?[`{}~")) == [ACK]


def test_only_v3_reserves_the_tilde(exchange):
    member = exchange.login()
    assert names(member.order("buy", 1, "1.00", ClOrdID="~a")) == [
        ACK if member.is_v2 else "Order Rejected"
    ]


def test_v2_a_bit_that_options_do_not_use_is_rejected(start):
    member = start("boe2").login()
    frame = bytearray(member.order_frame("buy", 1, "1.00", ClOrdID="a"))
    frame[37] |= 0x02
    [reject] = member.exchange(bytes(frame))
    assert reject.pick("ClOrdID", "Text") == ("a", "byte 2 bit 2 is not valid on New Order")


def test_duplicates_cancels_and_unknown_orders(exchange):
    member = exchange.login()
    member.order("buy", 1, "1.00", ClOrdID="a")
    assert (
        member.order("buy", 1, "1.00", ClOrdID="a", Symbol="ABCC50")[0]["OrderRejectReason"] == "D"
    )
    assert exchange.login("BBBB").cancel("a")[0]["CancelRejectReason"] == "O"
    assert member.cancel("a")[0].pick("ClOrdID", "CancelReason", "Symbol") == ("a", "U", "XYZC50")
    assert member.cancel("a")[0].pick("ClOrdID", "CancelRejectReason") == ("a", "O")
    assert member.modify("a", "b", 1, "1.00")[0].pick("ClOrdID", "ModifyRejectReason") == ("b", "O")


def test_a_cancel_after_a_modify_names_the_modify(exchange):
    member = exchange.login()
    [ack] = member.order("buy", 10, "1.00", ClOrdID="a")
    change = member.frame("Modify Order", OrigClOrdID="a", ClOrdID="b", OrderQty=12, Price="1.01")
    cancels = [member.frame("Cancel Order", OrigClOrdID=name) for name in "ab"]
    modified, stale, cancelled = member.exchange(change + b"".join(cancels))
    fields = ("ClOrdID", "OrigClOrdID", "OrderID", "OrderQty", "LeavesQty", "Price", "WorkingPrice")
    assert modified.pick(*fields) == ("b", "a", ack["OrderID"], 12, 12, 10_100, 10_100)
    assert (stale.name, cancelled.name) == ("Cancel Rejected", CANCELLED)


@pytest.mark.parametrize("price", ["1.005", "-1"])
def test_cancel_orig_on_reject(exchange, price):
    member = exchange.login()
    member.order("buy", 10, "1.00", ClOrdID="a")
    assert names(member.modify("a", "b", 10, price)) == ["Modify Rejected"]
    assert names(member.modify("a", "b", 10, price, CancelOrigOnReject="Y")) == [
        "Modify Rejected",
        CANCELLED,
    ]


def test_a_v2_modify_keeps_what_it_leaves_out_and_a_v3_modify_does_not(exchange):
    member = exchange.login()
    member.order("buy", 30, "1.00", ClOrdID="a", MaxFloor=10, DisplayRange=2)
    member.modify("a", "b", 20, "1.00")
    assert exchange.book()[0] == [(10 if member.is_v2 else 20, "1.00")]


def test_the_efid_on_cancels_and_modifies(exchange):
    member = exchange.login()
    member.order("buy", 10, "1.00", ClOrdID="a", ClearingFirm="AAAZ")
    assert names(member.cancel("a", ClearingFirm="AAAA")) == ["Cancel Rejected"]
    without = names(member.modify("a", "a", 9, "1.00"))
    assert without == ["Order Modified" if member.is_v2 else "Modify Rejected"]
    assert names(member.cancel("a", ClearingFirm="AAAZ")) == [CANCELLED]


def test_a_port_without_a_default_efid(start, dialect):
    member = start(dialect, default_efid="").login()
    assert "required" in member.order("buy", 1, "1.00")[0]["Text"]
    member.order("buy", 1, "1.00", ClOrdID="a", ClearingFirm="AAAA")
    assert names(member.cancel("a")) == [CANCELLED if member.is_v2 else "Cancel Rejected"]


def test_each_instruction_reaches_the_engine(exchange):
    member, other = exchange.login(), exchange.login("BBBB")
    other.order("sell", 3, "1.05")
    exchange.away(ask="1.02")
    for fields, reason in [
        ({"TimeInForce": "3", "RoutingInst": "B"}, "N"),
        ({"TimeInForce": "4", "ExecInst": "f"}, "N"),
        ({"TimeInForce": "3", "RoutingInst": "B", "ExecInst": "f", "MinQty": 4}, "N"),
        ({"RoutingInst": "B", "DisplayIndicator": "R"}, "L"),
        ({"RoutingInst": "P", "DisplayIndicator": "R", "ExecInst": "f"}, "W"),
    ]:
        assert member.order("buy", 5, "1.05", **fields)[1]["CancelReason"] == reason
    assert member.order("buy", 1, "1.05", ExecInst="f")[1]["LastPx"] == 10_500
    _, routed = member.order("buy", 1, "1.05", RoutingInst="RL")
    assert routed.pick("BaseLiquidityIndicator", "ContraBroker", "ContraTrader") == (
        "X",
        "CBOE",
        "",
    )
    member.order("buy", 1, None, OrdType="3", StopPx="1.01", RoutingInst="RL")
    exchange.call("POST", "/v1/away/XYZC50/trades", price="1.01", size=1)
    assert names(member.exchange()) == [FILL]


def restatement(message):
    reason = message.get("RestatementReason") or message["OrderRestatementReason"]
    return reason, *message.pick("OrderQty", "LeavesQty", "DisplayPrice")


def test_restatements(exchange):
    member = exchange.login()
    exchange.away(ask="1.05")
    [ack] = member.order(
        "buy", 20, "1.10", RoutingInst="B", DisplayIndicator="m", MaxFloor=5, PreventMatch="DF"
    )
    assert ack.pick("Price", "DisplayPrice", "WorkingPrice") == (11_000, 10_400, 10_400)
    exchange.away(ask="1.08")
    assert restatement(*member.exchange()) == ("P", 20, 20, 10_700)
    exchange.login("BBBB").order("sell", 5, "1.07")
    _, reload = member.exchange()
    assert (restatement(reload), reload["SecondaryOrderID"] > ack["OrderID"]) == (
        ("L", 20, 15, 10_700),
        True,
    )
    taker, wash, cancelled = member.order("sell", 4, "1.07", PreventMatch="DF")
    assert (restatement(wash), cancelled["CancelReason"]) == (("W", 16, 11, 10_700), "V")
    assert wash.pick("SecondaryOrderID", "LastShares", "LastPx") == (taker["OrderID"], 4, 10_700)


def test_a_trade_break(exchange):
    member = exchange.login()
    [ack] = member.order("sell", 5, "1.05", ClOrdID="a")
    _, fill = exchange.login("BBBB").order("buy", 2, "1.05")
    exchange.advance(ms=1000)
    exchange.call("POST", f"/v1/trades/{fill['ExecID']}/bust")
    _, bust = member.exchange()
    fields = (
        "ClOrdID",
        "OrderID",
        "ExecRefID",
        "Side",
        "LastShares",
        "LastPx",
        "CorrectedPrice",
        "OrigTime",
    )
    assert bust.pick(*fields) == ("a", ack["OrderID"], fill["ExecID"], "2", 2, 10_500, 0, NOW)


def test_the_close_and_the_next_day(exchange):
    member = exchange.login()
    member.order("buy", 1, "1.00", ClOrdID="day")
    [ack] = member.order("buy", 2, "1.00", ClOrdID="gtc", TimeInForce="1")
    exchange.advance(to="2027-03-02T09:45:00")
    expired, done, logout = member.last_words()
    assert (expired["CancelReason"], done["ClOrdID"], logout["LogoutReason"]) == ("X", "gtc", "E")
    again = exchange.login()
    assert again.sequence == 0
    [carried] = again.replayed + again.exchange()
    assert carried.pick("ClOrdID", "OrderID", "LeavesQty") == ("gtc", ack["OrderID"], 2)
    if member.is_v2:
        assert [m.pick("SubLiquidityIndicator", "SequenceNumber") for m in (done, carried)] == [
            ("D", 4),
            ("C", 1),
        ]
    else:
        assert [(m.name, m["SequenceNumber"]) for m in (done, carried)] == [
            ("Done For Day", 0),
            ("Carried Restatement", 0),
        ]
    assert again.cancel("gtc")[0]["SequenceNumber"] == 1 + member.is_v2


def test_v2_gets_no_restatements_that_it_could_not_tell_from_acknowledgments(start):
    exchange = start("boe2")
    member = exchange.login(returns={})
    member.order("buy", 2, "1.00", TimeInForce="1")
    exchange.advance(to="2027-03-02T09:45:00")
    assert (names(member.last_words()), exchange.login().replayed) == (["Logout Response"], [])


def test_a_halt_cancels_by_default(exchange):
    member = exchange.login()
    member.order("buy", 1, "1.00")
    exchange.call("POST", "/v1/halt", underlying="XYZ")
    assert [message["CancelReason"] for message in member.exchange()] == ["H"]
    assert member.order("buy", 1, "1.00", TimeInForce="3")[0]["OrderRejectReason"] == "H"


def test_a_running_clock_fires_timers_by_itself(start, dialect):
    text = venue_text(dialect, mode="running", start="2027-03-01T09:45:00")
    member = start(dialect, text).login()
    expiry = member.order("buy", 1, "1.00")[0]["TransactionTime"] + 2 * 10**9
    member.order(
        "buy", 1, "1.00", TimeInForce="6", ExpireTime=expiry + 789
    )  # nanoseconds are ignored
    assert member.receive().pick("CancelReason", "TransactionTime") == ("X", expiry)


def test_every_request_gets_an_answer_even_when_blank(exchange):
    for port in ("order", "bulk", "purge"):
        member = exchange.login(port=port)
        for message in member.dialect.inbound.messages:
            if message.sequenced:
                [answer] = member.send(message.name)
                assert answer.name.endswith("Rejected") or answer["RiskResetResult"] in "DE"


def test_v2_orders_with_the_same_instructions_may_name_series_of_two_roots(start):
    member = start("boe2").login()
    osi = {"MaturityDate": 20270319, "StrikePrice": "50", "PutOrCall": "1"}
    acks = [member.order("buy", 1, "1.00", Symbol=root, **osi)[0] for root in ("XYZ", "ABC")]
    assert names(acks) == ["Order Acknowledgment"] * 2
    assert [(ack["Symbol"], ack["MatchingUnit"]) for ack in acks] == [("XYZ", 1), ("ABC", 2)]


def test_each_order_keeps_its_own_references_and_has_them_checked(start):
    member = start("boe2").login()
    names = ("Account", "ClearingOptionalData", "EchoText")
    for number in "12":
        given = {name: name[0] + number for name in names}
        member.order("buy", 1, "1.00", ClOrdID=number, **given)
    assert member.modify("1", "3", 2, "1.00")[0].pick("Account", "EchoText") == ("A1", "E1")
    assert member.cancel("2")[0].pick(*names) == ("A2", "C2", "E2")
    for name in names:
        [refusal] = member.order("buy", 1, "1.00", **given | {name: "\t"})
        assert refusal["Text"] == f"{name} must be printable ASCII"
