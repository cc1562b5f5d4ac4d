"""Complex orders over sockets, with the worked examples of the filing that adopted Rule 21.20."""

import struct

import pytest

from exchange.model.prices import parse_price as px
from tests.support.wire import names

C50, C55 = "XYZC50", "XYZC55"


class Floor:
    def __init__(self, exchange, ratios, quotes):
        self.exchange = exchange
        self.a, self.b, self.maker = (exchange.login(name) for name in ("AAAA", "BBBB", "MMAA"))
        for symbol, (bid, offer) in zip((C50, C55), quotes, strict=False):
            for side, price in (("buy", bid), ("sell", offer)):
                self.maker.order(side, 10, price, Symbol=symbol, Capacity="M", RoutingInst="B")
        self.symbol = self.a.strategy((ratios[0], C50), (ratios[1], C55))["Symbol"]
        self.auctions = exchange.subscribe(feed="complex_auction")

    def start(self, member, side, quantity, price, capacity="C"):
        member.complex(side, quantity, self.symbol, price, Capacity=capacity, RoutingInst="BS")
        return self.auctions.drain()[-1]

    def respond(self, notice, name, quantity, price, **fields):
        side, auction = "sell" if notice["Side"] == "B" else "buy", notice["Auction ID"]
        self.maker.complex(
            side, quantity, self.symbol, price, auction=auction, ClOrdID=name, **fields
        )

    def book(self):
        return self.exchange.book(self.symbol)


@pytest.fixture
def floor(start, dialect):
    def build(ratios=(1, -1), quotes=(("6.00", "6.50"), ("3.00", "3.30")), **options):
        return Floor(start(dialect, **{"xyz": "coa_ms = 500"} | options), ratios, quotes)

    return build


def fills(messages, kind="3"):
    executions = [m for m in messages if m.name == "Order Execution"]
    found = [m for m in executions if m["MultilegReportingType"] == kind]
    return [(m["ClOrdID"], m["LastShares"], m["LastPx"]) for m in found]


def cancelled(messages):
    return [m["ClOrdID"] for m in messages if m.name == "Order Cancelled"]


def test_example_managed_interest_with_a_customer(floor):
    floor = floor((1, -2), [("6.00", "6.50"), ("2.00", "2.30")])
    floor.b.order("buy", 1, "2.10", Symbol=C55, Capacity="C")
    [ack] = floor.a.complex("buy", 100, floor.symbol, "2.30", Capacity="C")
    assert (ack["DisplayPrice"], floor.book()) == (px("2.29"), ([(100, "2.29")], []))
    floor.b.order("buy", 1, "2.10", Symbol=C55)
    assert fills(floor.a.exchange()) == [(ack["ClOrdID"], 1, px("2.30"))]


def test_example_managed_interest_without_a_customer(floor):
    floor = floor((1, -2), [("6.00", "6.50"), ("2.00", "2.30")])
    floor.b.order("buy", 1, "2.10", Symbol=C55, Capacity="B")
    assert names(floor.a.complex("buy", 100, floor.symbol, "2.30", Capacity="C")) == [
        "Order Acknowledgment"
    ]
    assert floor.book() == ([(100, "2.30")], [])
    assert fills(floor.b.complex("sell", 1, floor.symbol, "2.30", ClOrdID="x")) == [
        ("x", 1, px("2.30"))
    ]


def test_example_coa_a_penny_inside_the_sbbo(floor):
    floor = floor((3, -2), [("0.99", "1.05"), ("0.80", "0.95")])
    floor.b.order("buy", 2, "1.00", Capacity="C")
    notice = floor.start(floor.a, "sell", 100, "1.10")
    assert notice.pick("Price", "Quantity", "Side", "Customer Indicator") == (
        px("1.10"),
        100,
        "S",
        "C",
    )
    floor.respond(notice, "C", 100, "1.10")
    floor.respond(notice, "D", 50, "1.11")
    floor.exchange.advance(ms=500)
    answers = floor.maker.exchange()
    assert (fills(answers), cancelled(answers)) == ([("D", 50, px("1.11"))], ["C"])
    assert fills(answers, "2") == [
        ("D", 150, px("1.00")),
        ("D", 50, px("0.94")),
        ("D", 50, px("0.95")),
    ]
    assert floor.book() == ([], [(50, "1.11")])


def test_example_a_customer_response_has_no_priority(floor):
    floor = floor()
    notice = floor.start(floor.a, "buy", 1000, "3.20")
    for response in (("A", 250, "3.10"), ("C", 500, "3.00"), ("D", 500, "3.20")):
        floor.respond(notice, *response, Capacity="M")
    floor.respond(notice, "PC", 250, "3.10", Capacity="C")
    floor.exchange.advance(ms=500)
    answers = floor.maker.exchange()
    assert fills(answers) == [
        ("C", 500, px("3.00")),
        ("A", 250, px("3.10")),
        ("PC", 250, px("3.10")),
    ]
    assert cancelled(answers) == ["D"]


def test_example_two_coas_at_once(floor):
    floor = floor()
    first = floor.start(floor.a, "buy", 1000, "3.20")
    for response in (
        ("BD1", 250, "3.10"),
        ("A", 500, "3.00"),
        ("B", 500, "3.20"),
        ("C", 250, "3.10"),
    ):
        floor.respond(first, *response)
    floor.exchange.advance(ms=350)
    second = floor.start(floor.b, "buy", 200, "3.20", "B")
    for response in (("bd1", 250, "3.10"), ("a", 100, "3.00"), ("b", 500, "3.20")):
        floor.respond(second, *response)
    floor.exchange.advance(ms=150)
    answers = floor.maker.exchange()
    assert fills(answers) == [
        ("A", 500, px("3.00")),
        ("BD1", 250, px("3.10")),
        ("C", 250, px("3.10")),
    ]
    assert cancelled(answers) == ["B"]
    floor.exchange.advance(ms=350)
    answers = floor.maker.exchange()
    assert fills(answers) == [("a", 100, px("3.00")), ("bd1", 100, px("3.10"))]
    assert cancelled(answers) == ["bd1", "b"]


def test_example_drill_through(floor):
    floor = floor((1, -2), [("6.00", "6.50"), ("2.00", "2.30")])
    for venue, bid, ask in (("CBOE", "2.00", "2.10"), ("ISE", "2.10", "2.30")):
        floor.exchange.call(
            "PUT", f"/v1/away/{C55}", venue=venue, bid=bid, bid_size=10, ask=ask, ask_size=10
        )
    [ack] = floor.a.complex("buy", 100, floor.symbol, "2.50", Capacity="C", DrillThruProtection="0")
    floor.exchange.advance(ms=1999)
    assert (ack["DisplayPrice"], floor.book()) == (px("2.30"), ([(100, "2.30")], []))
    floor.exchange.advance(ms=1)
    assert [m["CancelReason"] for m in floor.a.exchange()] == ["X"]


def test_an_instrument_keeps_its_first_leg_order_and_is_replayed(exchange):
    member, prefix = exchange.login(), "Leg" if exchange.dialect == "boe2" else ""
    first = member.strategy((2, C50), (-4, C55))
    osi = {"CFICode": "OC", "MaturityDate": 20270319}
    again = member.strategy(
        (-2, "XYZ", osi | {"StrikePrice": "55"}), (1, "XYZ", osi | {"StrikePrice": "50"})
    )
    wanted = [prefix + name for name in ("Symbol", "RatioQty", "Side", "StrikePrice", "CFICode")]
    assert [[leg[name] for name in wanted] for leg in first["Legs"] + again["Legs"]] == [
        [C50, 1, "1", px("50"), "OC"],
        [C55, 2, "2", px("55"), "OC"],
        ["XYZ", 1, "1", px("50"), "OC"],
        ["XYZ", 2, "2", px("55"), "OC"],
    ]
    assert again.pick("Symbol", "NoOfSecurities", "MatchingUnit", "SequenceNumber") == (
        first["Symbol"],
        1,
        1,
        2,
    )
    assert not prefix or (first["RevisedLegs"], again["RevisedLegs"]) == ("1", "2")
    member.leave()
    assert [m.raw for m in exchange.login().replayed] == [first.raw, again.raw]


@pytest.mark.parametrize(
    ("legs", "code", "text"),
    [
        ([(1, C50), (-4, C55)], "Z", "1:3"),
        ([(1, C50), (0, C55)], "Z", "ratio"),
        ([(1, C50), (1, "NOPE")], "Y", "not listed"),
        ([(1, C50, {"CFICode": "OC"}), (-100, "XYZ", {"CFICode": "E"})], "A", "stock legs"),
        ([(1, C50), (-100, "XYZ")], "A", "stock legs"),
    ],
)
def test_instruments_that_are_refused(floor, legs, code, text):
    answer = floor().a.strategy(*legs)
    assert answer.pick("OrderRejectReason", "NoOfSecurities", "SequenceNumber") == (code, 1, 0)
    assert text in answer["Text"]


def test_complex_orders_that_the_gateway_refuses(floor):
    floor = floor()
    for fields, code, text in [
        ({"Symbol": C50}, "Y", "complex instruments"),
        ({"positions": "O"}, "Z", "each of the 2 legs"),
        ({"positions": "OX"}, "Z", "LegPositionEffect"),
        ({"positions": "ON"}, "Z", "LegPositionEffect N"),
        ({"RoutingInst": "R"}, "Z", "RoutingInst"),
        ({"MaxFloor": 1}, "A", "reserve"),
        ({"OrdType": "4"}, "A", "stop"),
        ({"OrdType": "1"}, "Z", "Price"),
        ({"DrillThruProtection": "-0.01"}, "Z", "DrillThruProtection"),
        ({"ExecInst": "G"}, "A", "AON"),
    ]:
        [answer] = floor.a.complex("buy", 2, floor.symbol, "3.00", **fields)
        assert (answer["OrderRejectReason"], text in answer["Text"]) == (code, True), answer


def test_a_package_is_followed_by_its_legs_and_legging_shows_on_pitch(floor):
    floor = floor((-1, 2), [("6.00", "6.50"), ("2.00", "2.30")])
    pitch, complex_pitch = (floor.exchange.subscribe(feed=f) for f in ("pitch", "complex_pitch"))
    _, *reports = floor.a.complex("buy", 7, floor.symbol, "-1.40", positions="CO")
    wanted = (
        "MultilegReportingType",
        "Symbol",
        "Side",
        "LastShares",
        "LastPx",
        "LeavesQty",
        "ContraTrader",
    )
    assert [m.pick(*wanted) for m in reports] == [
        ("3", floor.symbol, "1", 5, px("-1.40"), 2, ""),
        ("2", C50, "2", 5, px("6.00"), 2, "MMAA"),
        ("2", C55, "1", 10, px("2.30"), 4, "MMAA"),
    ]
    ids = [m["ExecID"] for m in reports]
    assert [m["SecondaryExecID"] for m in reports] == [ids[0]] * 3
    assert not floor.a.is_v2 or [m.pick("OpenClose", "AvgPx") for m in reports[1:]] == [
        ("C", 0),
        ("O", 0),
    ]
    simple = [
        m.pick("ExecID", "MultilegReportingType", "SecondaryExecID") for m in floor.maker.exchange()
    ]
    assert simple == [(ids[1], "1", 0), (ids[2], "1", 0)]
    executed = [m.pick("Execution Id", "Trade Condition") for m in pitch.drain()[1:-1]]
    assert executed == [(ids[1], "j"), (ids[2], "j")]
    trade, add = (m.raw for m in complex_pitch.drain()[1:-1])
    symbol = floor.symbol.encode()
    assert trade[14:] == b"B" + struct.pack("<H6shQ", 5, symbol, -140, ids[0]) + b"j"
    assert (add[:2], add[14:]) == (
        b"\x1a\x22",
        b"B" + struct.pack("<H6sh", 2, symbol, -140) + b"\0",
    )
    story = floor.exchange.call("GET", f"/v1/orders/{struct.unpack_from('<Q', add, 6)[0]}")
    assert [step["text"] for step in story["steps"] if step["event"] == "leg"] == [
        "sold 5 XYZC50 at 6.00",
        "bought 10 XYZC55 at 2.30",
    ]


def test_the_three_complex_feeds(exchange):
    feeds = [exchange.subscribe(feed=f"complex_{name}") for name in ("pitch", "top", "auction")]
    a, b = exchange.login(), exchange.login("BBBB")
    symbol = a.strategy((1, C50), (-1, "XYZP50"))["Symbol"]
    a.complex("sell", 5, symbol, "-400.00", Capacity="C", ClOrdID="rests")
    a.modify("rests", "moved", 5, "0.00")
    b.complex("buy", 7, symbol, "0.00", RoutingInst="B")
    exchange.advance(ms=100)
    exchange.call(
        "POST", f"/v1/trades/{a.exchange()[0]['ExecID']}/bust"
    )  # which none of them shows
    skip = ("Time", "Symbol Mapping", "Transaction Begin", "Transaction End")
    depth, top, auction = (feed.drain(skip=skip) for feed in feeds)
    definition = (
        symbol.encode() + b"XYZ     O\0\0\0\x02XYZC50  \x01\0\0\0OXYZP50  \xff\xff\xff\xffO"
    )
    assert [feed[0].raw[6:] for feed in (depth, top, auction)] == [definition] * 3
    assert names(depth[1:]) == [
        *("Trading Status", "Add Order (Expanded)", "Modify Order (Short)", "Auction Notification"),
        *("Order Executed", "Auction Trade", "Auction Cancel", "Add Order (Short)"),
    ]
    assert names(auction[1:]) == ["Auction Notification", "Auction Trade", "Auction Cancel"]
    assert (auction[1]["Auction Type"], {m.sequence for m in auction}) == ("C", {0})
    assert [(m.raw[1], m.raw[12:]) for m in top[2:]] == [
        (0xD5, b"S\0" + struct.pack("<qII", -4_000_000, 5, 5)),
        (0xD4, b"S\0" + struct.pack("<hHH", 0, 5, 5)),
        (0xB8, struct.pack("<IqQI", 5, 0, auction[2]["Execution Id"], 5) + b"f"),
        (0xD6, b"\0" + struct.pack("<hHHhHH", 0, 2, 0, 0, 0, 0)),
    ]
    [listed] = exchange.call("GET", "/v1/strategies")["strategies"]
    assert (listed["symbol"], listed["sbbo"]) == (symbol, {"bid": None, "ask": None})


def test_a_resting_order_that_legs_at_a_better_price_says_so(floor):
    floor = floor()
    floor.a.complex("buy", 5, floor.symbol, "3.40")
    feed = floor.exchange.subscribe(feed="complex_pitch")
    floor.b.order("sell", 2, "6.35")
    [message] = feed.drain()
    assert message.pick("Executed Quantity", "Remaining Quantity", "Price") == (2, 3, px("3.35"))


def test_a_carried_complex_order_is_restated(floor):
    floor = floor()
    floor.a.complex("buy", 5, floor.symbol, "3.00", TimeInForce="1", ClOrdID="gtc")
    floor.exchange.advance(to="2027-03-02T09:31:00")
    member = floor.exchange.login()
    [carried] = member.replayed + member.exchange()
    assert carried.pick("ClOrdID", "Symbol", "Price", "LeavesQty") == (
        "gtc",
        floor.symbol,
        px("3.00"),
        5,
    )
    assert floor.book() == ([(5, "3.00")], [])


def test_arca_on_the_wire(floor):
    floor = floor(
        (1, -2), [("6.00", "6.50"), ("2.00", "2.30")], xyz='rulebook = "arca"', pnp_plus=True
    )
    floor.b.order("buy", 1, "2.10", Symbol=C55)
    [ack] = floor.a.complex("buy", 1, floor.symbol, "2.35", RoutingInst="B")
    assert (ack["DisplayPrice"], floor.auctions.drain()) == (px("2.29"), [])
    assert cancelled(
        floor.b.complex("sell", 2, floor.symbol, "2.29", TimeInForce="4", ClOrdID="k")
    ) == ["k"]
    floor.b.complex("sell", 2, floor.symbol, "2.29", ExecInst="G")
    assert floor.book() == ([(1, "2.29")], [])
    notice = floor.start(floor.b, "buy", 1, "2.30")
    assert notice["Auction End Offset"] - notice["Time Offset"] == 500_000_000
