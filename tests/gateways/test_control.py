"""The control API."""

import pytest

from gateways.control import stories
from gateways.control.answers import Done
from gateways.control.context import Context
from gateways.control.route import Routes
from tests.support.market import Market
from tests.support.past import Keeper


@pytest.fixture
def exchange(start):
    return start("boe3")


def test_health_info_and_metrics(exchange):
    assert exchange.call("GET", "/healthz") == {"status": "ok"}
    assert exchange.call("GET", "/v1/info") == exchange.info
    member = exchange.login()
    member.order("buy", 5, "1.00")
    member.order("sell", 2, "1.00")
    lines = exchange.call("GET", "/metrics").splitlines()
    assert all(line.startswith(("#", "strikebook_")) for line in lines)
    assert {
        "strikebook_sessions 1.0",
        "strikebook_live_orders 1.0",
        "strikebook_contracts_total 2.0",
        'strikebook_requests_total{message="New Order"} 2.0',
    } <= set(lines)


def test_books_show_displayed_size_best_first(exchange):
    member = exchange.login()
    for side, size, price in [
        ("buy", 1, "0.99"),
        ("buy", 2, "1"),
        ("buy", 3, "1"),
        ("sell", 4, "700.1"),
    ]:
        member.order(side, size, price)
    member.order("sell", 50, "1.1", MaxFloor=5)
    assert exchange.call("GET", "/v1/books/XYZC50") == {
        "status": "trading",
        "bids": [{"price": "1.00", "size": 5}, {"price": "0.99", "size": 1}],
        "asks": [{"price": "1.10", "size": 5}, {"price": "700.10", "size": 4}],
    }


def test_the_clock(exchange):
    assert (
        exchange.call("POST", "/v1/clock/advance", ms=500)["time"]
        == "2027-03-01T09:45:00.500000-05:00"
    )
    exchange.advance(to="2027-03-01T21:00:00Z")
    assert exchange.call("GET", "/v1/clock") == {
        "time": "2027-03-01T16:00:00.000000-05:00",
        "mode": "manual",
    }
    assert exchange.call("GET", "/v1/books/XYZC50")["status"] == "closed"


def test_halts_luld_and_clearing_an_away_quote(exchange):
    member = exchange.login()
    exchange.call("POST", "/v1/halt", symbol="XYZP50")
    statuses = [exchange.call("GET", f"/v1/books/{s}")["status"] for s in ("XYZC50", "XYZP50")]
    assert statuses == ["trading", "halted"]
    exchange.call("POST", "/v1/resume", underlying="XYZ")
    assert exchange.call("GET", "/v1/books/XYZP50")["status"] == "trading"
    exchange.away("1.00", "1.10")
    exchange.away("1.00", None)
    assert "no offer" in member.order("buy", 1, OrdType="1")[0]["Text"]
    exchange.call("PUT", "/v1/luld/XYZ", state="straddle")
    assert "Straddle" in member.order("sell", 1, OrdType="1")[0]["Text"]


AWAY = "/v1/away/XYZC50"
BAD_CALLS = [
    ("GET", "/v1/nothing", None, 404, "Not Found"),
    ("GET", "/v1/halt", None, 405, "Not Allowed"),
    ("GET", "/v1/books/NOPE", None, 404, "NOPE"),
    ("GET", "/v1/orders/1", None, 404, "unknown"),
    ("GET", "/v1/orders/x", None, 400, "decimal"),
    ("POST", "/v1/trades/1/bust", None, 404, "execution 1"),
    ("POST", "/v1/clock/advance", b"{", 400, "body"),
    ("POST", "/v1/clock/advance", b" " * 100_000, 413, "Too Large"),
    ("POST", "/v1/clock/advance", {}, 400, "either"),
    ("POST", "/v1/clock/advance", {"ms": -1}, 400, "ms"),
    ("POST", "/v1/clock/advance", {"ms": 10**15}, 400, "at most"),
    ("POST", "/v1/clock/advance", {"to": "2027-03-01T09:00:00"}, 400, "go back"),
    ("POST", "/v1/clock/advance", {"to": "0001-01-01T00:00:00"}, 400, "go back"),
    ("POST", "/v1/clock/advance", {"to": "9999-12-31T23:00:00"}, 400, "year"),
    ("PUT", AWAY, {"venue": "CBOE", "bid": 1.0, "bid_size": 1}, 400, "bid"),
    ("PUT", AWAY, {"venue": "CBOE", "bid": "1.001", "bid_size": 1}, 400, "cents"),
    ("PUT", AWAY, {"venue": "CBOE", "bid": "1.00"}, 400, "bid_size"),
    ("PUT", AWAY, {"venue": "CBOE", "offer": "1.00"}, 400, "offer"),
    ("POST", f"{AWAY}/trades", {"price": "0", "size": 1}, 400, "above zero"),
    ("POST", "/v1/halt", {"underlying": "NOPE"}, 404, "NOPE"),
    ("POST", "/v1/halt", {}, 400, "either"),
    ("PUT", "/v1/luld/XYZ", {"state": "up"}, 400, "state"),
    ("PUT", "/v1/away/NOPE", b"{", 404, "NOPE"),  # the path is checked before the body
    ("PUT", "/v1/luld/NOPE", b"{", 404, "NOPE"),
    ("PUT", "/v1/risk/NOPE", b"{", 404, "NOPE"),
]


def test_errors_are_json_that_names_the_cause(exchange):
    for method, path, body, status, text in BAD_CALLS:
        found, answer = exchange.request(method, path, body)
        assert (found, text in answer["error"]) == (status, True), (path, answer)


def test_a_handler_must_fit_its_declaration():
    async def handler(context: Context, symbol: str) -> Done:
        return Done()

    with pytest.raises(TypeError, match="do not fit the path"):
        Routes().add("GET", "/v1/things/{name}", "A thing")(handler)
    with pytest.raises(TypeError, match="media type"):
        Routes().add("GET", "/v1/things/{symbol}", "A thing", media_type="text/plain")(handler)


def test_an_orders_story(exchange):
    member = exchange.login()
    [ack] = member.order("sell", 35, "1.05", ClOrdID="a")
    member.order("sell", 65, "1.05")
    exchange.advance(ms=1)
    exchange.login("BBBB").order("buy", 20, "1.05")
    member.cancel("a")
    steps = exchange.call("GET", f"/v1/orders/{ack['OrderID']}")["steps"]
    assert [(step["event"], step["text"]) for step in steps] == [
        ("accepted", "Accepted: sell 35 XYZC50 at 1.05, DAY"),
        ("displayed", "Rests on the book: shows 35 at 1.05"),
        ("fill", "7 of 20: pro rata, your 35 of 100 at 1.05"),
        ("cancelled", "Cancelled by the member: 28 cancelled"),
    ]
    assert (steps[2]["rule"], steps[2]["time"]) == ("21.8(c)", "2027-03-01T09:45:00.001000-05:00")


async def test_a_long_story_loses_its_middle():
    market = Market()
    busy = market.sell(1000, "1.00")
    takers = [market.buy(1, "1.00") for _ in range(300)]
    market.bust(takers[0].events()[-1].exec_id)
    keeper = Keeper(market.now, market.engine)
    keeper.keep(market.log, market.now)
    story = await stories.tell(keeper.store, busy.id)
    assert (len(story.steps), story.omitted_steps) == (200, 103)
    assert (story.steps[0].event, story.steps[-1].event) == ("accepted", "busted")
    first = await stories.tell(keeper.store, takers[0].id)
    assert [step.event for step in first.steps] == ["accepted", "fill", "busted"]
