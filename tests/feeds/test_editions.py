"""The feeds: the same market in both editions."""

import pytest

from tests.support.wire import names

BEGIN, END = "Transaction Begin", "Transaction End"


@pytest.fixture
def exchange(start, edition):
    return start("boe3", edition=edition.name, cancel_on_halt="none")


def statuses(messages):
    return "".join(m["Trading Status"] for m in messages if m.name == "Trading Status")


@pytest.mark.parametrize("feed", ["pitch", "top", "complex_pitch", "complex_top"])
def test_a_halt_has_a_queuing_period(exchange, by_edition, feed):
    exchange.login().strategy((1, "XYZC50"), (-1, "XYZC55"))
    subscriber = exchange.subscribe(feed=feed)
    exchange.call("POST", "/v1/halt", symbol="XYZC50")
    assert statuses(subscriber.drain()) == by_edition("H", "HQ")
    exchange.call("POST", "/v1/resume", symbol="XYZC50")
    assert statuses(subscriber.drain()) == ("T" if "complex" in feed else "RT")


def test_a_re_opening_that_waits_says_so_once(exchange):
    member, pitch = exchange.login(), exchange.subscribe()
    exchange.call("POST", "/v1/halt", symbol="XYZC50")
    member.order("buy", 1, "1.00")
    member.order("sell", 1, "1.00")
    exchange.call("POST", "/v1/resume", symbol="XYZC50")
    assert statuses(pitch.drain()) == "HQ"


def test_transactions(exchange, by_edition):
    member = exchange.login()
    exchange.away("0.90", "1.10")
    for price in ("1.00", "1.01"):
        member.order("sell", 1, price)
    pitch = exchange.subscribe()
    member.order("buy", 2, "1.01")
    sweep = ["Order Executed"] * 2
    assert names(pitch.drain()) == by_edition([BEGIN, *sweep, END], sweep)
    exchange.call("POST", "/v1/halt", symbol="XYZC50")
    member.order("buy", 1, "1.00")
    member.order("sell", 1, "1.00")
    pitch.drain()
    exchange.call("POST", "/v1/resume", symbol="XYZC50")
    status, cross = "Trading Status", ["Trade (Short)", "Auction Summary"]
    assert names(pitch.drain()) == by_edition(
        [status, BEGIN, *cross, END, status], [BEGIN, status, *cross, status, END]
    )


def test_opening_messages(start, edition, by_edition):
    exchange = start("boe3", start="2027-03-01T09:28:50", edition=edition.name)
    feeds = [exchange.subscribe(feed=feed) for feed in ("pitch", "top", "auction")]
    exchange.away("1.00", "1.20")
    exchange.login().order("buy", 1, "1.05")
    exchange.advance(to="2027-03-01T09:30:00")
    seen = [feed.drain() for feed in feeds]
    updates = [[m for m in each if m.name == "Options Auction Update"] for each in seen]
    assert list(map(len, updates)) == by_edition([0, 0, 0], [2, 13, 2])
    fields = (
        "Opening Condition",
        "Composite Market Bid Price",
        "Composite Market Offer Price",
        "Reference Price",
    )
    assert {m.pick(*fields) for each in updates for m in each} == by_edition(
        set(), {("O", 10_000, 12_000, 0)}
    )
    assert [names(each).count("Auction Summary") for each in seen] == by_edition([0] * 3, [4] * 3)


@pytest.mark.parametrize("feed", ["pitch", "complex_pitch", "top", "auction"])
def test_unit_clear(exchange, by_edition, feed):
    subscriber = exchange.subscribe(feed=feed)
    for day in (2, 3):
        exchange.advance(to=f"2027-03-0{day}T07:30:00")
        assert names(subscriber.drain()).count("Unit Clear") == by_edition(
            1, int("pitch" not in feed)
        )
        exchange.call("POST", "/v1/reset")
        assert names(subscriber.drain()).count("Unit Clear") == 1
        if day == 2:
            exchange.advance(to="2027-03-02T09:00:00")
            subscriber.drain()


def test_routed_trades(start, edition, by_edition, tmp_path):
    exchange = start("boe3", edition=edition.name, data=tmp_path)
    member, top, pitch = exchange.login(), exchange.subscribe(feed="top"), exchange.subscribe()
    exchange.away(ask="1.05")
    routed = [member.order("buy", size, "1.05", RoutingInst="RL")[1]["ExecID"] for size in (3, 4)]
    exchange.call("POST", f"/v1/trades/{routed[0]}/bust")
    assert [m["Total Volume"] for m in top.drain()] == by_edition([3, 7, 4], [])
    assert names(pitch.drain()) == ["Trade (Short)", "Trade (Short)", "Trade Break"]
    exchange.stop()
    exchange = start("boe3", edition=edition.name, data=tmp_path)
    member, top = exchange.login(), exchange.subscribe(feed="top")
    member.order("buy", 1, "1.00")
    member.order("sell", 1, "1.00")
    assert [m["Total Volume"] for m in top.drain() if m.name == "Top Trade"] == by_edition([5], [1])


def test_filler_bytes(exchange, by_edition):
    member, pitch = exchange.login(), exchange.subscribe(feed="complex_pitch")
    symbol = member.strategy((1, "XYZC50"), (-1, "XYZC55"))["Symbol"]
    member.complex("buy", 1, symbol, "1.00", ClOrdID="a")
    member.modify("a", "b", 1, "1.01")
    member.complex("buy", 1, symbol, "1.00", Capacity="C")
    exchange.call("POST", "/v1/halt", symbol="XYZC50")
    exchange.advance(ms=5000)
    raw = {m.name: m.raw for m in pitch.drain()}
    assert raw["Complex Instrument Definition Expanded"][20:24] == by_edition(b"O\0\0\0", b"O   ")
    fillers = (
        raw["Add Order (Short)"][25],
        raw["Modify Order (Short)"][18],
        raw["Add Order (Expanded)"][35],
    )
    assert (fillers, raw["Options Auction Update"][47]) == by_edition(
        ((0, 0, 0), 0), ((1, 1, 1), 32)
    )


def test_a_resumption_that_changes_no_state_is_no_transaction(start):
    exchange = start("boe3", edition="2026", start="2027-03-01T09:00:00")
    exchange.call("POST", "/v1/halt", symbol="XYZC50")
    pitch = exchange.subscribe()
    exchange.call("POST", "/v1/resume", symbol="XYZC50")
    assert pitch.drain() == []
