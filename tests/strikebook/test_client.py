"""The Python API."""

import asyncio
from decimal import Decimal

import pytest

from strikebook import FeedClient, LoginError, OrderClient


def client(exchange, port="order", **options):
    login = {
        "username": "AAAA",
        "sub_id": "0001",
        "password": "SECRET",
        "protocol": exchange.dialect,
    }
    return OrderClient(exchange.info[port], **login | options)


async def test_trading_and_the_feed(exchange):
    feed_address = exchange.info["feeds"][0]["live"]
    async with asyncio.timeout(10), FeedClient(feed_address) as feed, client(exchange) as member:
        resting = member.new_order("sell", 10, "XYZC50", "1.10", capacity="F")
        resting = member.modify(resting, 8, Decimal("1.05"))
        member.new_order("buy", 3, "XYZC50")
        member.cancel(resting)
        ack, modified, _, fill, _, cancelled = [await member.receive() for _ in range(6)]
        executed = await anext(m async for m in feed if m.name == "Order Executed")
    assert (modified["Price"], modified["LeavesQty"], cancelled["ClOrdID"]) == (
        Decimal("1.05"),
        8,
        resting,
    )
    assert (fill["LastPx"], fill.unit, fill.sequence) == (Decimal("1.05"), 1, 4)
    assert (executed["Order Id"], executed["Execution Id"], feed.missed) == (
        ack["OrderID"],
        fill["ExecID"],
        0,
    )
    assert "LastShares=3 LastPx=1.05 LeavesQty=5" in str(fill)


async def test_resuming_gets_exactly_what_was_missed(exchange):
    async with client(exchange) as first:
        first.new_order("sell", 10, "XYZC50", "1.10")
    exchange.login("BBBB").order("buy", 4, "1.10")
    async with client(exchange, sequences=first.sequences) as second:
        second.new_order("sell", 1, "XYZC50", "1.20")
    assert [message.name async for message in second][:2] == [
        "Order Execution",
        "Order Acknowledgment",
    ]
    with pytest.raises(ConnectionError):
        await second.receive()


async def test_a_refused_login(exchange):
    with pytest.raises(LoginError, match="Wrong username or password") as caught:
        await client(exchange, password="NO").__aenter__()
    assert caught.value.status == "N"


async def test_nothing_is_cut_or_rounded_silently(exchange):
    async with client(exchange) as member:
        for fields, message in [
            ({"ClOrdID": "x" * 21}, "at most 20"),
            ({"Flavour": "x"}, "no field 'Flavour'"),
            ({"StopPx": "1.00001"}, "not a price"),
            ({"StopPx": 1.1}, "float"),
            ({"MaxFloor": -1}, "too large, or negative"),
        ]:
            with pytest.raises((ValueError, TypeError), match=message):
                member.new_order("buy", 1, "XYZC50", "1.00", **fields)
    assert exchange.book() == ([], [])


async def test_quoting_purging_and_resetting(exchange):
    quotes = [("buy", 10, "XYZC50", "1.00"), ("sell", 10, "XYZC50", Decimal("1.10"))]
    async with client(exchange, "bulk") as bulk, client(exchange, "purge") as purge:

        async def outcome():
            bulk.quote(quotes)
            ack = await anext(m async for m in bulk if m.name == "Quote Update Acknowledgment")
            return [each["QuoteResult"] for each in ack["Quotes"]]

        assert await outcome() == ["A", "A"]
        purge.purge(underlying="XYZ", efid="AAAA", lockout=True)
        assert ((await purge.receive())["CancelledOrderCount"], await outcome()) == (2, ["s", "s"])
        bulk.reset_risk("AAAA", underlying="XYZ")
        assert await outcome() == ["A", "A"]


async def test_both_sides_of_an_auction(exchange):
    address = next(line["live"] for line in exchange.info["feeds"] if line["feed"] == "auction")
    async with (
        asyncio.timeout(10),
        FeedClient(address) as feed,
        client(exchange) as agent,
        client(exchange, username="BBBB") as other,
    ):
        name = agent.cross("buy", 10, "XYZC50", "1.05")
        notice = await anext(m async for m in feed if m.name == "Auction Notification")
        other.respond(notice["Auction ID"], "sell", 10, "XYZC50", "1.03", capacity="F")
        await other.receive()
        exchange.advance(ms=100)
        fill = await anext(m async for m in agent if m.name == "Order Execution")
    assert (fill["ClOrdID"], fill["LastShares"], fill["LastPx"]) == (
        f"{name}a",
        10,
        Decimal("1.03"),
    )


async def test_trading_a_strategy(exchange):
    [line] = [e for e in exchange.info["feeds"] if (e["feed"], e["unit"]) == ("complex_top", 1)]
    feed = FeedClient(line["live"], feed="complex_top")
    async with asyncio.timeout(10), feed, client(exchange) as member:
        strategy = await member.create_strategy([("buy", 1, "XYZC50"), ("sell", 2, "XYZP50")])
        for side in ("buy", "sell"):
            member.new_complex_order(
                side, 3, strategy["Symbol"], "-0.25", positions="OC", RoutingInst="BL"
            )
        fill = await anext(m async for m in member if m.name == "Order Execution")
        trade = await anext(m async for m in feed if m.name == "Top Trade")
    assert (fill["LastPx"], trade["Price"]) == (Decimal("-0.25"),) * 2
