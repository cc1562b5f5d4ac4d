"""Playing the other side by HTTP, the lists, and the reasons that rejects give."""

import json
from urllib.parse import quote, urlencode

import pytest

from tests.strikebook.test_captures import cross
from tests.support.wire import names, venue_text

OSI = "XYZ   270319C00050000"
VERTICAL = [{"symbol": "XYZC50", "ratio": 1}, {"symbol": "XYZC55", "ratio": -1}]


@pytest.fixture
def venue(start):
    return start("boe3")


def enter(exchange, side, quantity, price=None, firm="MMAA", **keys):
    keys = keys if "legs" in keys else {"symbol": "XYZC50"} | keys
    body = {"firm": firm, "side": side, "quantity": quantity, "price": price}
    return exchange.call("POST", "/v1/orders", **body | keys)


def listed(exchange, name, **query):
    return exchange.call("GET", f"/v1/{name}?{urlencode(query)}")[name]


def pages(exchange, name, **query):
    while True:
        answer = exchange.call("GET", f"/v1/{name}?{urlencode(query)}")
        yield answer[name]
        if not answer["more"]:
            return
        query["after"] = answer["next"]


def pick(answer, *keys):
    return tuple(answer[key] for key in keys)


def test_an_order_is_an_ordinary_command(exchange):
    feed, member = exchange.subscribe(), exchange.login()
    offer = enter(exchange, "sell", 5, "1.00", symbol=OSI)
    assert pick(offer, "status", "leaves", "fills", "symbol") == ("open", 5, [], "XYZC50")
    [added] = [each for each in feed.drain() if each.name.startswith("Add Order")]
    assert (str(added["Order Id"]), added["Quantity"]) == (offer["order_id"], 5)
    _, fill = member.order("buy", 2, "1.05")
    [trade] = listed(exchange, "trades")
    wanted = str(fill["ExecID"]), "XYZC50", "1.00", 2, "AAAA", "MMAA"
    assert pick(trade, "exec_id", "symbol", "price", "size", "buyer", "seller") == wanted
    taker = enter(exchange, "buy", 9, "1.00", "BBBB", tif="ioc")
    assert pick(taker, "status", "leaves", "fills") == (
        "cancelled",
        0,
        [{"price": "1.00", "size": 3}],
    )
    assert [each["status"] for each in listed(exchange, "orders")] == [
        "filled",
        "filled",
        "cancelled",
    ]
    assert exchange.call("GET", "/v1/positions/MMAA") == {"positions": {"XYZC50": -5}}


def test_the_exchange_cancels_a_members_order_or_quote(exchange):
    member, maker = exchange.login(), exchange.login("MMAA", "bulk")
    [ack] = member.order("buy", 5, "1.00")
    assert exchange.call("DELETE", f"/v1/orders/{ack['OrderID']}")["status"] == "cancelled"
    [notice] = member.exchange()
    assert (notice.name, notice["CancelReason"]) == ("Order Cancelled", "A")
    assert exchange.request("DELETE", f"/v1/orders/{ack['OrderID']}")[0] == 404
    send_quote(maker, "1.00")
    [quoted] = listed(exchange, "orders", kind="quote")
    exchange.call("DELETE", f"/v1/orders/{quoted['order_id']}")
    assert (names(maker.exchange()), exchange.book()) == (["Quote Cancelled"], ([], []))


def send_quote(maker, price, name="q1", symbol="XYZC50", **fields):
    side = {"Symbol" if maker.is_v2 else "QuoteSymbol": symbol, "Side": "1", "OpenClose": "O"}
    update = {"QuoteUpdateID": name, "PostingInstruction": "P", "SessionEligibility": "R"}
    update |= {"Capacity": "M"} if maker.is_v2 else {}
    quotes = [side | {"Price": price, "OrderQty": 5}]
    return maker.send("Quote Update", Quotes=quotes, **update | fields)


def test_a_response_to_a_members_auction(venue):
    [ack] = venue.login().send("New Order Cross", **cross("XYZC50"))
    [auction] = listed(venue, "auctions")
    assert pick(auction, "auction_id", "kind", "side") == (str(ack["AuctionID"]), "bam", "buy")
    status, refusal = venue.request("DELETE", f"/v1/orders/{ack['Groups'][0]['OrderID']}")
    assert (status, "running BAM" in refusal["error"]) == (409, True)
    response = enter(venue, "sell", 3, "0.90", auction_id=auction["auction_id"])
    venue.advance(ms=100)
    [ended] = listed(venue, "orders", cl_ord_id=response["cl_ord_id"])
    assert (ended["fills"], listed(venue, "auctions")) == ([{"price": "0.90", "size": 3}], [])


def test_a_cross_starts_an_auction_for_a_member_to_answer(venue):
    agency = enter(venue, "buy", 50, "1.00", capacity="C", cross="aim")
    [auction] = listed(venue, "auctions")
    venue.login().order("sell", 5, "0.99", AuctionID=int(auction["auction_id"]))
    venue.advance(ms=100)
    [ended] = listed(venue, "orders", cl_ord_id=agency["cl_ord_id"], limit=1)
    assert ended["fills"] == [{"price": "0.99", "size": 5}, {"price": "1.00", "size": 45}]


def test_a_strategy_trades_by_its_legs(venue):
    enter(venue, "sell", 9, "6.50"), enter(venue, "buy", 9, "3.00", symbol="XYZC55")
    order = enter(venue, "buy", 2, "3.50", "AAAA", legs=VERTICAL, tif="ioc")
    assert order["fills"] == [{"price": "3.50", "size": 2}]
    legs = [pick(each, "symbol", "price", "buyer") for each in listed(venue, "trades", firm="AAAA")]
    assert legs == [("XYZC50", "6.50", "AAAA"), ("XYZC55", "3.00", "MMAA")]
    assert venue.call("GET", "/v1/positions/AAAA")["positions"] == {"XYZC50": 2, "XYZC55": -2}
    same = enter(venue, "buy", 1, "3.00", legs={OSI: 1, "XYZC55": -1})
    assert same["symbol"] == order["symbol"]
    [package] = listed(venue, "trades", symbol=order["symbol"])
    venue.call("POST", f"/v1/trades/{package['exec_id']}/bust")
    assert (listed(venue, "trades", symbol=order["symbol"]), listed(venue, "trades")) == ([], [])
    assert listed(venue, "orders", cl_ord_id=order["cl_ord_id"])[0]["fills"] == []


def test_a_short_page_has_both_parties_of_each_leg(venue):
    for _ in range(4):
        enter(venue, "sell", 1, "6.50"), enter(venue, "buy", 1, "3.00", symbol="XYZC55")
    enter(venue, "buy", 4, "3.50", "AAAA", legs=VERTICAL, tif="ioc")
    trades = [each for page in pages(venue, "trades", limit=1) for each in page]
    assert [{each["buyer"], each["seller"]} for each in trades] == [{"AAAA", "MMAA"}] * 8


def test_a_reject_is_filed_under_the_series_that_it_named(exchange):
    osi = {"Symbol": "XYZ", "MaturityDate": 20270319, "StrikePrice": "50", "PutOrCall": "1"}
    exchange.login().order("buy", 1, "1.00", Capacity="Q", **osi)
    assert len(listed(exchange, "orders", symbol=OSI, status="rejected")) == 1
    send_quote(exchange.login("MMAA", "bulk"), "1.00", symbol="NOPE")
    assert why(exchange, "q1") == (
        "BOE 4.2.3",
        "Quote Update. The symbol is not listed: it is 'NOPE'",
    )


def test_breaks_and_corrections_reach_the_lists(venue):
    enter(venue, "sell", 9, "1.00")
    buys = [enter(venue, "buy", 3, "1.00", "AAAA") for _ in range(3)]
    assert venue.call("GET", "/v1/positions/AAAA")["positions"] == {"XYZC50": 9}
    first, second, _ = (each["exec_id"] for each in listed(venue, "trades"))
    venue.call("POST", f"/v1/trades/{first}/bust")
    venue.call("POST", f"/v1/trades/{second}/correct", size=1, price="1.01")
    assert [pick(e, "size", "price") for e in listed(venue, "trades")] == [(1, "1.01"), (3, "1.00")]
    assert venue.call("GET", "/v1/positions/AAAA")["positions"] == {"XYZC50": 4}
    assert listed(venue, "orders", cl_ord_id=buys[0]["cl_ord_id"])[0]["fills"] == []
    venue.advance(to="2027-03-02T10:00:00")
    assert (listed(venue, "trades"), venue.call("GET", "/v1/positions/AAAA")["positions"]) == (
        [],
        {},
    )


def test_pages_leave_nothing_out(venue):
    member, prices = venue.login(), ["1.00", "0.50", "1.005"]
    enter(venue, "sell", 999, "1.00")
    member.exchange(b"".join(member.order_frame("buy", 1, prices[n % 3]) for n in range(360)))
    every = [f"o{n}" for n in range(1, 361)]
    for status, wanted in [
        ("", every),
        ("filled", every[::3]),
        ("open", every[1::3]),
        ("rejected", every[2::3]),
    ]:
        found = list(pages(venue, "orders", firm="AAAA", status=status, limit=50))
        assert [each["cl_ord_id"] for page in found for each in page] == wanted
        assert {len(page) for page in found[:-1]} == {50}
    trades = [each["exec_id"] for page in pages(venue, "trades", limit=7) for each in page]
    assert (len(trades), trades) == (120, sorted(set(trades)))
    series = [each["symbol"] for page in pages(venue, "series", limit=2) for each in page]
    assert series == ["XYZC50", "XYZC55", "XYZP50", "XYZC60", "ABCC50"]
    sessions = [each for page in pages(venue, "sessions", limit=5) for each in page]
    assert [pick(e, "username", "port") for e in sessions if e["logged_in"]] == [("AAAA", "order")]
    assert (len(sessions), "SECRET" in json.dumps(sessions)) == (12, False)


def test_an_order_is_found_by_each_of_its_names(exchange):
    member = exchange.login()
    member.order("buy", 5, "1.00", ClOrdID="first")
    member.modify("first", "second", 4, "1.01")
    member.modify("second", "third", 4, "1.015")
    for name in ("first", "second"):
        [order] = listed(exchange, "orders", cl_ord_id=name)
        told = [step["event"] for step in order["steps"] if step["event"] != "displayed"]
        assert pick(order, "cl_ord_id", "price", "leaves") == ("second", "1.01", 4)
        assert told == ["accepted", "modified", "rejected"]
    [request] = listed(exchange, "orders", cl_ord_id="third")
    assert pick(request, "kind", "status", "order_id") == ("request", "rejected", None)
    assert len(listed(exchange, "orders")) == 1


def test_an_order_by_http_outlives_a_restart(start, tmp_path):
    first = start("boe3", data=tmp_path)
    order = enter(first, "sell", 5, "1.00", tif="gtc")
    enter(first, "buy", 2, "1.00", "AAAA"), enter(first, "buy", 1, "9.00", "AAAA", cl_ord_id="far")
    first.stop()
    again = start("boe3", data=tmp_path)
    assert again.call("GET", "/v1/positions/AAAA")["positions"] == {"XYZC50": 2}
    assert "highest price allowed is 1.50" in why(again, "far")[1]
    again.advance(to="2027-03-02T10:00:00")
    assert [pick(e, "order_id", "leaves") for e in listed(again, "orders")] == [
        (order["order_id"], 3)
    ]
    assert again.call("DELETE", f"/v1/orders/{order['order_id']}")["status"] == "cancelled"


@pytest.mark.parametrize(
    ("keys", "status", "cause"),
    [
        ({"firm": "NONE"}, 404, "use one of AAAA, BBBB, MMAA"),
        ({"symbol": "XYZ270319C00051000"}, 404, "is not listed"),
        ({"side": "short"}, 400, "$.side"),
        ({"quantity": 0}, 400, "$.quantity"),
        ({"price": 1.05}, 400, "$.price"),
        ({"price": "cheap"}, 400, "price: "),
        ({"price": "-1"}, 400, "above zero"),
        ({"capacity": "Q"}, 400, "Capacity 'Q' is not valid"),
        ({"capacity": "€"}, 400, "capacity and routing"),
        ({"tif": "gtd"}, 400, "go together"),
        ({"cl_ord_id": "a|b"}, 400, "forbidden character"),
        ({"cl_ord_id": "€"}, 400, "forbidden character"),
        ({"auction_id": "soon"}, 400, "auction_id"),
        ({"all_or_none": True}, 400, "Not supported"),
        ({"cross": "sam"}, 400, "2026 edition"),
        ({"legs": VERTICAL}, 400, 'either "symbol" or "legs"'),
        ({"symbol": None, "legs": []}, 400, "Too few"),
        ({"symbol": None, "legs": {"XYZC50": 2, "XYZC55": -2}}, 400, "lowest terms"),
        ({"symbol": None, "legs": {"XYZC50": 1, "XYZC55": 0}}, 400, "needs a ratio"),
        ({"symbol": None, "legs": {"XYZC50": 1, "ABCC50": 1}}, 400, "share an underlying"),
    ],
)
def test_bad_input_names_its_cause(venue, keys, status, cause):
    body = {"firm": "MMAA", "side": "buy", "quantity": 1, "symbol": "XYZC50", "price": "1.00"}
    answer = venue.request("POST", "/v1/orders", body | keys)
    assert (answer[0], cause in answer[1]["error"], listed(venue, "orders")) == (
        status,
        True,
        [],
    ), answer


def test_a_bad_query_names_its_cause(venue):
    for path in ("orders?status=done", "orders?after=x", "trades?limit=-1", "orders?frim=AAAA"):
        status, refusal = venue.request("GET", f"/v1/{path}")
        assert (status, path.split("?")[1][:4] in refusal["error"]) == (400, True)


@pytest.mark.parametrize("osi", [OSI, OSI.replace(" ", "")])
def test_routes_take_osi_symbols(venue, osi):
    venue.call("PUT", f"/v1/away/{quote(osi)}", venue="CBOE", bid="1.00", bid_size=1)
    venue.call("POST", "/v1/halt", symbol=osi)
    assert venue.call("GET", f"/v1/books/{quote(osi)}")["status"] == "halted"
    assert listed(venue, "series", symbol=osi)[0]["symbol"] == "XYZC50"
    snapshot = venue.call("GET", f"/console/snapshot?symbol={quote(osi)}")
    assert (snapshot["book"]["symbol"], snapshot["book"]["other"][0]) == ("XYZC50", "1.00")


def why(exchange, name):
    [order] = listed(exchange, "orders", cl_ord_id=name, status="rejected")
    return pick(order["steps"][-1], "rule", "text")


# Rule 21.17(b) with the specification's bands: 0.50 under 2.00, 0.75 to 5.00, and 1.00 to 10.00.
@pytest.mark.parametrize(
    ("bid", "ask", "side", "price", "own", "band", "bound"),
    [
        ("1.00", "1.10", "buy", "9.00", "1.00", "0.50", "1.60"),
        ("1.30", "1.40", "buy", "9.00", "1.00", "0.75", "2.15"),
        ("4.20", "4.30", "buy", "9.00", "1.00", "1.00", "5.30"),
        ("2.60", "2.70", "sell", "0.10", "0.50", "0.75", "2.00"),
        ("2.30", "2.40", "sell", "0.10", "0.50", "0.50", "1.80"),
    ],
)
def test_a_fat_finger_gives_the_last_price_that_passes(
    venue, bid, ask, side, price, own, band, bound
):
    venue.away(bid, ask)
    venue.login().order(side, 5, price, ClOrdID="far")
    rule, text = why(venue, "far")
    limit = f"{'highest' if side == 'buy' else 'lowest'} price allowed is {bound}"
    assert (rule, text.partition("market: ")[2]) == (
        "21.17(b)",
        f"the NBBO is {bid} bid, {ask} offered, the band is {own}, and the {limit}"
        + f", where the band is {band}" * (band != own),
    )
    beyond = f"{float(bound) + (0.01 if side == 'buy' else -0.01):.2f}"
    statuses = [enter(venue, side, 1, each, tif="ioc")["status"] for each in (bound, beyond)]
    assert statuses == ["cancelled", "rejected"]


def test_each_kind_of_reject_has_its_rule_and_numbers(start, dialect):
    venue = start(dialect, venue_text(dialect, max_order_size=50))
    member, maker = venue.login(), venue.login("MMAA", "bulk")
    venue.away("1.00", "7.00")
    member.order("buy", 1, OrdType="1", ClOrdID="wide")
    member.order("buy", 1, "3.05", Symbol="ABCC50", ClOrdID="tick")
    member.order("buy", 1, "50.00", Symbol="XYZP50", ClOrdID="put")
    member.order("buy", 51, "1.00", ClOrdID="large")
    member.order("buy", 1, "1.00", Symbol="NOSUCH", ClOrdID="symbol")
    member.strategy((1, "XYZC50"), (-4, "XYZC55"), ClOrdID="ratio")
    vertical = member.strategy((1, "XYZC50"), (-1, "XYZC55"))["Symbol"]
    member.complex("buy", 1, vertical, "5.06", ClOrdID="value")
    member.send("New Order Cross", **cross("XYZC50") | {"Price": "0.50", "CrossID": "stop"})
    assert why(venue, "2") == why(venue, "stop")
    send_quote(maker, "7.36", "through"), send_quote(maker, "1.00", "how", PostingInstruction="?")
    wanted = {
        "wide": ("21.17(a)", "which is 6.00 wide, and may be 5.00"),
        "tick": ("21.5", "is 0.10, so the nearest prices are 3.00 and 3.10"),
        "put": ("21.17(c)", "the strike is 50.00"),
        "large": ("BOE 10", "limit of 50: it is 51"),
        "symbol": ("BOE 4.1.1", "'NOSUCH' is not listed"),
        "ratio": ("21.20(a)(5)", "the legs are +1 XYZC50 -4 XYZC55"),
        "value": ("21.20 .04(e)", "at most 5.00, so a price is -0.05 to 5.05"),
        "1": ("21.19(a)(1)(B)", "the NBBO is 1.00 bid, 7.00 offered"),
        "through": ("21.17(f)", "the band is 0.35, and the highest price allowed is 7.35"),
        "how": ("BOE 4.1.7", "PostingInstruction is not valid"),
    }
    shown = {
        each["cl_ord_id"]: each["steps"][0]
        for each in venue.call("GET", "/console/snapshot")["rejects"]
    }
    for name, (rule, words) in wanted.items():
        assert why(venue, name) == pick(shown[name], "rule", "text")
        assert (shown[name]["rule"], words in shown[name]["text"]) == (rule, True), shown[name]
