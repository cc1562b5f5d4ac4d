"""Auctions over the wire and on the feeds, in both dialects."""

import struct

from tests.support.wire import names


def party(name, side, size, capacity="F", **fields):
    return {
        "ClOrdID": name,
        "Side": side,
        "AllocQty": size,
        "Capacity": capacity,
        "OpenClose": "O",
        "GiveUpFirmID": "AAAA",
    } | fields


def cross(member, size=100, parties=None, **fields):
    order = {
        "CrossID": "x",
        "CrossType": "1",
        "CrossPrioritization": "1",
        "Price": "1.05",
        "OrderQty": size,
    }
    parties = parties or [party("agency", "1", size, "C"), party("contra", "2", size)]
    return member.send(
        "New Order Cross", **order | {"Symbol": "XYZC50", "Groups": parties} | fields
    )


def auction_id(member):
    return "AuctionId" if member.is_v2 else "AuctionID"


def test_a_bam_from_start_to_finish(exchange):
    initiator, maker = exchange.login(), exchange.login("MMAA", "bulk")
    [resting] = exchange.login("BBBB").order("sell", 10, "1.05", Capacity="C")
    feed, pitch = exchange.subscribe(feed="auction"), exchange.subscribe()
    exchange.advance(ms=950)
    [ack] = cross(initiator, AttributedQuote="Y")
    auction = ack[auction_id(initiator)]
    assert (ack.name, ack["SequenceNumber"], [g["ClOrdID"] for g in ack["Groups"]]) == (
        "Cross Order Acknowledgment",
        1,
        ["agency", "contra"],
    )
    [notice] = feed.drain()
    body = struct.pack(
        "<I6sQ2sQIc4sI4s",
        950_000_000,
        b"XYZC50",
        auction,
        b"BB",
        10_500,
        100,
        b"C",
        b"AAAA",
        1_050_000_000,
        b"    ",
    )
    assert (notice.raw, notice.sequence) == (b"\x2f\xad" + body, 0)

    [response] = maker.order("sell", 100, "1.05", Capacity="M", **{auction_id(maker): auction})
    assert (response["DisplayPrice"], initiator.cancel("agency")[0]["CancelRejectReason"]) == (
        0,
        "J",
    )
    exchange.advance(ms=99)
    assert (initiator.exchange(), [message.raw for message in pitch.drain()]) == ([], [notice.raw])
    exchange.advance(ms=1)

    *fills, rest = initiator.exchange()
    fields = (
        "ClOrdID",
        "LastShares",
        "BaseLiquidityIndicator",
        "SubLiquidityIndicator",
        "CrossExclusionIndicator",
    )
    assert [fill.pick(*fields) for fill in fills] == [
        ("agency", 10, "C", "b", "N"),
        ("contra", 50, "C", "b", "N"),
        ("agency", 50, "C", "b", "N"),
        ("agency", 40, "C", "b", "Y"),
    ]
    assert (rest.pick("ClOrdID", "CancelReason"), names(maker.exchange())) == (
        ("contra", "N"),
        ["Order Execution", "Order Cancelled"],
    )
    agency = [(f["ExecID"], f["LastShares"]) for f in fills if f["ClOrdID"] == "agency"]
    assert [m.pick("Execution Id", "Contracts") for m in feed.drain()] == agency
    trades = [m for m in pitch.drain() if "Trade Condition" in m]
    assert [(m.name, m["Trade Condition"]) for m in trades] == [
        ("Order Executed", "a"),
        *[("Trade (Short)", "a")] * 2,
    ]
    assert trades[0]["Order Id"] == resting["OrderID"]

    steps = exchange.call("GET", f"/v1/orders/{ack['Groups'][0]['OrderID']}")["steps"]
    assert [step["text"] for step in steps[3:]] == [
        "10 of 100: Priority Customers first, by time, at 1.05",
        "50 of 90: the initiator's 50%, against one competitor, at 1.05",
        "40 of 40: pro rata by firm, at 1.05",
    ]


def test_ten_contra_parties_and_auto_match(exchange):
    initiator, other = exchange.login(), exchange.login("BBBB")
    parties = [
        party("agency", "1", 100),
        *(party(f"c{n}", "2", 10, GiveUpFirmID="ELSE") for n in range(10)),
    ]
    [ack] = cross(initiator, parties=parties, AutoMatch="2", AutoMatchPrice="1.03")
    other.order("sell", 10, "1.03", **{auction_id(other): ack[auction_id(other)]})
    exchange.advance(ms=100)
    fills = [
        m.pick("LastShares", "LastPx", "ClearingFirm")
        for m in initiator.exchange()
        if m["ClOrdID"] == "c9" and "LastPx" in m
    ]
    assert fills[:2] == [(1, 10_300, "ELSE"), (8, 10_500, "ELSE")]


def test_crosses_that_are_refused(exchange):
    member, agency = exchange.login(), party("a", "1", 100)
    for fields, text in [
        ({"parties": [agency]}, "contra parties"),
        ({"parties": [agency, *(party(f"c{n}", "2", 9) for n in range(11))]}, "contra parties"),
        ({"parties": [agency, party("c", "2", 99)]}, "add up"),
        ({"parties": [agency, party("c", "1", 100)]}, "prioritized side"),
        ({"parties": [agency, party("a", "2", 100)]}, "live order"),
        ({"parties": [agency | {"GiveUpFirmID": "BBBB"}, party("c", "2", 100)]}, "not this firm's"),
        ({"CrossID": ""}, "CrossID is required"),
        ({"CrossType": "3"}, "SAM"),
        ({"CrossType": "2"}, "1,000"),
        ({"AutoMatch": "1", "LastPriority": "1"}, "No Last Priority"),
        ({"AutoMatch": "2"}, "AutoMatchPrice"),
        ({"PreventMatch": "BF"}, "N or O"),
        ({"Symbol": "NOPE"}, "not listed"),
    ]:
        [reject] = cross(member, **fields)
        assert (reject.name, text in reject["Text"]) == ("Cross Order Rejected", True), (
            fields,
            reject,
        )


def test_a_halt_cancels_the_cross(exchange):
    member, feed = exchange.login(), exchange.subscribe(feed="auction")
    cross(member)
    exchange.call("POST", "/v1/halt", symbol="XYZC50")
    [cancelled] = member.exchange()
    assert (cancelled.name, cancelled["CancelReason"], len(cancelled["Groups"])) == (
        "Cross Order Cancelled",
        "H",
        2,
    )
    assert names(feed.drain()) == ["Auction Notification", "Auction Cancel"]


def test_qcc_and_customer_crosses(exchange):
    member, pitch = exchange.login(), exchange.subscribe()
    _, contra, _ = cross(member, 1000, CrossType="2")
    assert contra["SubLiquidityIndicator"] == ("q" if member.is_v2 else "Q")
    customers = [party("a", "1", 5, "C"), party("c", "2", 5, "C")]
    assert names(cross(member, 5, customers, ExecInst="f"))[1:] == ["Order Execution"] * 2
    assert [message["Trade Condition"] for message in pitch.drain()] == ["c", "d"]


def test_a_routable_order_steps_up_by_default(exchange):
    member, other, feed = (
        exchange.login(),
        exchange.login("BBBB"),
        exchange.subscribe(feed="auction"),
    )
    exchange.away("1.00", "1.05")
    assert names(member.order("buy", 5, "1.05")) == ["Order Acknowledgment"]
    [notice] = feed.drain()
    assert notice.pick("Auction Type", "Side", "Price", "Contracts") == ("T", "B", 10_500, 5)
    other.order("sell", 2, "1.04", **{auction_id(other): notice["Auction ID"]})
    exchange.advance(ms=100)
    fills = [
        m.pick("LastShares", "LastPx", "BaseLiquidityIndicator", "SubLiquidityIndicator")
        for m in member.exchange()
    ]
    assert fills == [(2, 10_400, "C", "B"), (3, 10_500, "X", "")]
    assert names(feed.drain()) == ["Auction Trade", "Auction Cancel"]


def test_a_re_opening_on_the_auction_feed(start, dialect):
    exchange = start(dialect, cancel_on_halt="none")
    member, feed = exchange.login(), exchange.subscribe(feed="auction")
    exchange.away("1.00", "1.10")
    member.order("buy", 7, "1.06")
    exchange.call("POST", "/v1/halt", symbol="XYZC50")
    member.order("sell", 4, "1.02")
    exchange.advance(ms=5000)
    exchange.call("POST", "/v1/resume", symbol="XYZC50")
    update = struct.pack(
        "<BBI8scQIIQQcQQ",
        64,
        0xD1,
        0,
        b"XYZC50  ",
        b"H",
        10_500,
        7,
        4,
        10_500,
        10_500,
        b"O",
        10_000,
        11_000,
    )
    summary = struct.pack("<BBI8scQI", 27, 0x96, 0, b"XYZC50  ", b"H", 10_500, 4)
    assert [message.raw for message in feed.drain()] == [update, summary]
