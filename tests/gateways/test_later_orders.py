"""Stock legs, multileg crosses, SAM and the later order types, over sockets in both dialects."""

import struct

import pytest

from exchange.model.prices import parse_price as px
from tests.gateways.test_crosses import cross, party
from tests.support.wire import names

COVERED = (-1, "XYZC50"), (100, "XYZ")
VERTICAL = (1, "XYZC50"), (-1, "XYZC55")
FILL = "MultilegReportingType", "Symbol", "Side", "LastShares", "LastPx", "LeavesQty"


@pytest.fixture
def exchange(start, dialect):
    exchange = start(dialect, edition="2026")
    exchange.call("PUT", "/v1/stocks/XYZ", bid="49.99", ask="50.01")
    return exchange


def executions(messages, *fields):
    return [each.pick(*fields) for each in messages if each.name == "Order Execution"]


def multileg(member, symbol, kind, price, sizes, effects="OO", roles="CF", **fields):
    """The first size is the agency order's."""
    groups = [
        {"Side": "12"[n > 0], "AllocQty": size, "ClOrdID": f"p{n}", "Capacity": roles[n > 0]}
        for n, size in enumerate(sizes)
    ]
    if member.is_v2:
        groups = [each | {"LegPositionEffects": effects} for each in groups]
    else:
        fields.setdefault("Legs", [{"LegPositionEffect": code} for code in effects * len(sizes)])
    head = {"CrossID": "x", "CrossType": kind, "CrossPrioritization": "1", "OrderQty": sizes[0]}
    head |= {"Symbol": symbol, "Price": price, "Groups": groups}
    return member.send("New Order Cross Multileg", **head | fields)


@pytest.mark.parametrize("rulebook", ["edgx", "arca"])
def test_stock_legs_are_for_arca_and_for_today(start, dialect, edition, rulebook):
    exchange = start(dialect, edition=edition.name, xyz=f'rulebook = "{rulebook}"')
    is_rejected = exchange.login().strategy(*COVERED).name.endswith("Rejected")
    assert is_rejected == ((edition.name, rulebook) == ("2019", "edgx"))


def test_the_stock_is_the_last_leg_of_a_definition(exchange):
    member, feed = exchange.login(), exchange.subscribe(feed="complex_pitch")
    answer, prefix = member.strategy(*COVERED[::-1]), "Leg" if member.is_v2 else ""
    fields = [prefix + name for name in ("Symbol", "CFICode", "RatioQty", "Side", "StrikePrice")]
    assert [answer["Legs"][1][name] for name in fields] == ["XYZ", "E", 100, "1", 0]
    assert answer.get("RevisedLegs", "2") == "2"
    [raw] = [each.raw for each in feed.drain() if "Definition" in each.name]
    legs = b"XYZC50  " + struct.pack("<i", -1) + b"OXYZ     " + struct.pack("<i", 100) + b"E"
    assert raw[20:] == b"E   \x02" + legs
    [listed] = exchange.call("GET", "/v1/strategies")["strategies"]
    assert listed["legs"] == [{"symbol": "XYZC50", "ratio": -1}, {"symbol": "XYZ", "ratio": 100}]


def test_stock_legs_that_are_refused(exchange):
    member = exchange.login()
    symbol = member.strategy(*COVERED)["Symbol"]
    assert "Only one leg" in member.strategy(*COVERED, (100, "XYZ"))["Text"]
    assert member.strategy(COVERED[0], (100, "NONE", {"CFICode": "E"}))["OrderRejectReason"] == "Y"
    for positions, fields, cause in [
        ("OO", {}, "stock leg's LegPositionEffect must be N"),
        ("ONN", {}, "each of the 2 legs"),
        ("NN", {}, "only for Capacity M or N"),
        ("ON", {"EquityLegShortSell": "7"}, "EquityLegShortSell '7'"),
        ("ON", {"EquityExDestination": "Q"}, "EquityExDestination 'Q'"),
        ("ON", {"EquityExDestination": "P"}, "needs a CrossInitiator"),
    ]:
        [answer] = member.complex("buy", 1, symbol, "48.00", positions, **fields)
        assert cause in answer["Text"]


@pytest.mark.parametrize(("theirs", "destination"), [("P", "P"), ("F", "C")])
def test_a_stock_legs_reports(exchange, theirs, destination):
    seller, buyer = exchange.login(), exchange.login("BBBB")
    feeds = [exchange.subscribe(feed=name) for name in ("pitch", "complex_pitch")]
    seller.order("buy", 1, "2.00")
    seller.order("sell", 1, "2.01")
    symbol, routed = seller.strategy(*COVERED)["Symbol"], {"CrossInitiator": "INIT"}
    short = {"EquityLegShortSell": "5", "EquityExDestination": "P"}
    seller.complex("sell", 5, symbol, "48.0025", "ON", **routed, **short)
    bought = buyer.complex("buy", 2, symbol, "48.0025", "O", **routed, EquityExDestination=theirs)
    sold = seller.exchange()
    assert executions(sold, *FILL) == [
        ("3", symbol, "2", 2, px("48.0025"), 3),
        ("2", "XYZC50", "1", 2, px("2.00"), 3),
        ("2", "XYZ", "5", 200, px("50.0025"), 300),
    ]
    assert executions(bought, "Side", "EquityExDestination")[-1] == ("1", destination)
    assert (sold[-1].get("ExecLegCFICode", "E"), sold[-1].get("OpenClose", "N")) == ("E", "N")
    for feed in feeds:
        assert [m["Trade Condition"] for m in feed.drain() if "Trade Condition" in m] == ["n"]

    exchange.call("POST", f"/v1/trades/{sold[-1]['ExecID']}/correct", price="50.0051")
    exchange.call("POST", f"/v1/trades/{sold[0]['ExecID']}/bust")
    amended = [m.pick("Symbol", "Side", "CorrectedPrice") for m in seller.exchange()]
    assert amended == [("XYZ", "5", px("50.0051")), ("XYZC50", "1", 0), ("XYZ", "5", 0)]
    assert names(feeds[0].drain()) == ["Trade Break"]


def test_a_port_has_defaults_for_the_stock(start):
    keys = {"default_equity_party_id": "MPID", "default_equity_destination": "L"}
    member = start("boe2", edition="2026", **keys).login()
    symbol = member.strategy(*COVERED)["Symbol"]
    assert "L needs a CrossInitiator" in member.complex("buy", 1, symbol, "48", "ON")[0]["Text"]
    [answer] = member.complex("buy", 1, symbol, "48", "ON", CrossInitiator="INIT")
    assert answer["EquityPartyId"] == "MPID"


@pytest.mark.parametrize(
    ("underlying", "body", "status"),
    [
        ("XYZ", {"bid": "0.1234", "ask": "0.1235"}, 200),
        ("XYZ", {}, 200),
        ("XYZ", {"bid": "50.00"}, 400),
        ("XYZ", {"bid": "50.01", "ask": "50.00"}, 400),
        ("XYZ", {"bid": "-1", "ask": "50.00001"}, 400),
        ("NONE", {"bid": "1", "ask": "2"}, 404),
    ],
)
def test_the_stocks_quote_is_checked(start, underlying, body, status):
    assert start("boe3").request("PUT", f"/v1/stocks/{underlying}", body)[0] == status


def test_each_multileg_cross_has_its_codes(exchange):
    member, pitch = exchange.login(), exchange.subscribe(feed="complex_pitch")
    plain, stock = (member.strategy(*legs)["Symbol"] for legs in (VERTICAL, COVERED))
    for kind, roles, sub_liquidity, notice, conditions in [
        ("1", "CF", "b", ["B"], "gk"),
        ("1", "CC", "b", [], "ho"),
        ("2", "CF", "Q", [], "ho"),
        ("3", "CB", "s", ["S"], "gk"),
    ]:
        for symbol, price, effects, condition in zip(
            (plain, stock), ("0.10", "48.00"), ("OC", "ON"), conditions, strict=True
        ):
            answers = multileg(member, symbol, kind, price, [1000] + [100] * 10, effects, roles)
            exchange.advance(ms=100)
            answers += member.exchange()
            assert (answers[0].name, len(answers[0]["Groups"])) == (
                "Cross Order Acknowledgment",
                11,
            )
            fills = executions(answers, "SubLiquidityIndicator", "BaseLiquidityIndicator")
            assert fills == [(sub_liquidity, "C")] * 60
            seen = pitch.drain()
            assert [m["Auction Type"] for m in seen if "Auction Type" in m] == notice
            assert {m["Trade Condition"] for m in seen if "Trade Condition" in m} == {condition}


def test_multileg_crosses_that_are_refused(exchange):
    member = exchange.login()
    symbol = member.strategy(*VERTICAL)["Symbol"]
    for arguments, fields, cause in [
        (("NONE", "1", "0.10", [5, 5]), {}, "not one of today's"),
        ((symbol, "4", "0.10", [5, 5]), {}, "CrossType '4'"),
        ((symbol, "1", "0.10", [11] + [1] * 11), {}, "1 to 10 contra parties"),
        ((symbol, "1", "0.10", [5, 5], "OOO"), {}, "each of the 2 legs"),
        ((symbol, "1", "0.10", [5, 5]), {"DrillThruProtection": "-0.01"}, "not negative"),
        ((symbol, "3", "0.10", [500, 500]), {"AutoMatch": "1"}, "not for a SAM"),
        ((symbol, "2", "0.10", [1000, 1000]), {"EquityTradeVenue": "?"}, "EquityTradeVenue"),
    ]:
        [answer] = multileg(member, *arguments, **fields)
        assert (answer.name, cause in answer["Text"]) == ("Cross Order Rejected", True)


def test_a_sam_has_its_codes(exchange):
    member, pitch = exchange.login(), exchange.subscribe()
    cross(member, 500, [party("a", "1", 500, "C"), party("b", "2", 500, "B")], CrossType="3")
    exchange.advance(ms=100)
    assert executions(member.exchange(), "SubLiquidityIndicator", "LastShares") == [("s", 500)] * 2
    seen = [m.get("Auction Type") or m.get("Trade Condition") for m in pitch.drain()]
    assert seen == ["S", "a", None]


def test_the_later_order_types_are_todays_alone(either, by_edition):
    member = either.login()
    symbol = member.strategy(*VERTICAL)["Symbol"]
    answers = member.order("buy", 5, "1.00", ExecInst="G") + member.order(
        "buy", 5, "1.00", TimeInForce="7"
    )
    answers += member.complex("buy", 5, symbol, "0.10", ExecInst="G")
    answers += member.complex("buy", 5, symbol, "0.10", MaxFloor=2)
    assert names(answers) == [by_edition("Order Rejected", "Order Acknowledgment")] * 4
    assert (either.book(), either.book(symbol)[0]) == (([], []), by_edition([], [(2, "0.10")]))
    either.advance(to="2027-03-01T15:57:00")
    assert either.book()[0] == by_edition([], [(5, "1.00")])


def test_later_order_types_that_are_refused(start, dialect):
    member = start(dialect, edition="2026", xyz='rulebook = "arca"').login()
    symbol = member.strategy(*VERTICAL)["Symbol"]
    member.complex("buy", 5, symbol, "0.10", ClOrdID="plain")
    for [answer], cause in [
        (member.order("buy", 5, "1.00", ExecInst="G", MaxFloor=1), "cannot have a MaxFloor"),
        (member.order("buy", 5, "1.00", ExecInst="G", RoutingInst="P"), "cannot be Post Only"),
        (member.complex("buy", 5, symbol, "0.10", TimeInForce="7"), "complex at-the-close"),
        (member.complex("buy", 5, symbol, "0.10", MaxFloor=2), "complex reserve"),
        (member.modify("plain", "new", 5, "0.10", MaxFloor=2), "complex reserve"),
    ]:
        assert cause in answer["Text"]


def test_the_feeds_flag_all_or_none(start):
    exchange = start("boe2", edition="2026")
    member, pitch, top = exchange.login(), exchange.subscribe(), exchange.subscribe(feed="top")

    def updates():
        return [m.pick("Bit Fields", "Price", "Quantity") for m in top.drain()]

    member.order("buy", 10, "1.00", ExecInst="G", ClOrdID="whole")
    assert ([m["Add Flags"] for m in pitch.drain()], updates()) == ([0b1001], [(8, px("1.00"), 10)])
    member.order("buy", 2, "1.00")
    assert updates() == [(0, px("1.00"), 2)]
    member.order("buy", 3, "1.01", ClOrdID="better")
    assert updates() == [(0, px("1.01"), 3), (8, 0, 0)]
    member.cancel("better")
    assert updates() == [(0, px("1.00"), 2), (8, px("1.00"), 10)]
    pitch.drain()
    exchange.away(ask="1.05")
    member.order("buy", 10, "1.05", ExecInst="G")
    assert [m["Auction Type"] for m in pitch.drain()] == ["A"]


def test_a_modify_neither_adds_nor_removes_all_or_none(start):
    exchange = start("boe2", edition="2026")
    member = exchange.login()
    member.order("buy", 10, "1.00", ExecInst="G", ClOrdID="whole")
    member.order("buy", 10, "0.90", ClOrdID="firm")
    assert member.modify("whole", "moved", 10, "1.01", ExecInst="")[0]["ExecInst"] == "G"
    for name, how in (("moved", "f"), ("firm", "G")):
        assert "add or remove" in member.modify(name, "new", 10, "0.95", ExecInst=how)[0]["Text"]
    assert exchange.book() == ([(10, "0.90")], [])


@pytest.mark.parametrize("size", [511, 512, 600, 767])
def test_an_older_multileg_layout_is_told_from_the_newer_one_that_also_fits(start, size):
    member = start("boe3", edition="2026").login()
    symbol = member.strategy(*VERTICAL)["Symbol"]
    answer = multileg(member, symbol, "1", "0.10", [size, size], revision="1.0.10")[0]
    assert [each["AllocQty"] for each in answer["Groups"]] == [size, size]


def test_the_longer_field_of_position_effects_takes_the_shorter_ones_place(start):
    member = start("boe2", edition="2026").login()
    symbol, effects = member.strategy(*VERTICAL)["Symbol"], {"LegPositionEffectsExt": "CC"}
    groups = [
        party(name, side, 5, "C", LegPositionEffects="OO", OpenClose=None, **effects)
        for name, side in ("a1", "b2")
    ]
    fields = {"Groups": groups, "LegPositionEffectsExt": ""}
    answers = multileg(member, symbol, "1", "0.10", [5, 5], **fields)
    assert [each for each in executions(answers, "OpenClose") if each != ("",)] == [("C",)] * 4


def test_a_time_in_force_is_advised_only_where_it_is_taken(either, by_edition):
    [answer] = either.login().order("buy", 1, "1.00", TimeInForce="9")
    assert answer["Text"].endswith(by_edition("use 0 1 2 3 4 6", "use 0 1 2 3 4 6 7"))
