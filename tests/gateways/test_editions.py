"""Order entry: the same messages to both editions, in both dialects. Offsets are the specs'."""

import struct

import pytest

from tests.gateways.test_crosses import cross, party
from tests.gateways.test_quotes import QUOTE_ACK, REJECTED, RISK, quote, reset, results
from tests.support.market import at
from tests.support.wire import names, venue_text


def purge(member, instruction, **fields):
    name = "Purge Orders" if member.is_v2 else "Purge Orders V2"
    return member.send(name, MassCancelInst=instruction, MassCancelID="p", **fields)


def test_drill_through_steps_are_restatements(either, by_edition):
    member = either.login()
    member.order("sell", 1, "1.00")
    member.order("buy", 5, "1.25")
    either.advance(ms=2000)
    reason = "RestatementReason" if member.is_v2 else "OrderRestatementReason"
    seen = [
        (m.get(reason) or m["CancelReason"], m.get("DisplayPrice", 0)) for m in member.exchange()
    ]
    assert seen == by_edition([("X", 0)], [("P", 12_000), ("P", 12_500)])


def test_a_day_market_order_rests(either, by_edition):
    member = either.login()
    member.order("sell", 1, "1.00")
    member.order("buy", 5, OrdType="1")
    assert either.book()[0] == by_edition([], [(4, "1.10")])


@pytest.mark.parametrize("posting", "PBRN")
def test_quotes_that_lock_or_cross(either, by_edition, posting):
    maker = either.login("MMAA", "bulk")
    either.away(ask="1.05")
    slides = by_edition(False, posting in "PB")
    answers = quote(maker, ("1", 5, "1.08"), PostingInstruction=posting)
    assert (names(answers), results(answers)) == ([QUOTE_ACK], "A" if slides else "P")
    assert either.book()[0] == [(5, "1.04")] * slides
    either.away(ask="1.20")
    assert (either.book()[0], maker.exchange()) == ([(5, "1.05")] * slides, [])


def test_ioc_quotes(either, by_edition):
    maker = either.login("MMAA", "bulk")
    either.login().order("sell", 2, "1.05")
    [both] = quote(maker, ("1", 5, "1.05"), ("2", 5, "1.20"), PostingInstruction="I")
    assert (both.name, both["QuoteRejectReason"]) == (REJECTED, by_edition("P", "L"))
    answers = quote(maker, ("1", 5, "1.05"), PostingInstruction="I")
    assert names(answers) == by_edition(
        [REJECTED], [QUOTE_ACK, "Quote Execution", "Quote Cancelled"]
    )
    if answers[1:]:
        assert (results(answers), answers[1]["LastShares"], answers[2]["CancelReason"]) == (
            "I",
            2,
            "N",
        )


def test_an_unchanged_quote_and_one_that_is_not_there(either, by_edition):
    maker = either.login("MMAA", "bulk")
    answers = quote(maker, ("1", 5, "1.00"), ("1", 5, "1.00"), ("2", 0, "1.10"))
    assert results(answers) == by_edition("ANU" if maker.is_v2 else "ANO", "ALO")


def test_bulk_ports(start, dialect, edition, by_edition):
    member = start(dialect, edition=edition.name, max_open_orders=2).login(port="bulk")
    symbol = member.strategy((1, "XYZC50"), (-1, "XYZC55"))["Symbol"]
    [answer] = member.complex("buy", 1, symbol, "1.00", RoutingInst="P")
    assert answer.name == by_edition("Order Rejected", "Order Acknowledgment")
    quote(member, ("1", 5, "1.00"), ("2", 5, "1.10"))
    codes = [
        member.order("buy", 1, "0.50", RoutingInst="P")[0].get("OrderRejectReason") for _ in "12"
    ]
    assert codes == by_edition(["o", "o"], [None, "o"])


def test_a_directed_iso(either, by_edition):
    either.call("PUT", "/v1/away/XYZC50", venue="MX2", ask="1.05", ask_size=9)
    answers = either.login().order(
        "buy", 5, "1.05", ExecInst="f", RoutStrategy="DIRC", ExDestination="J"
    )
    assert names(answers) == by_edition(
        ["Order Rejected"], ["Order Acknowledgment", "Order Execution"]
    )
    if answers[1:]:
        assert answers[1].pick("BaseLiquidityIndicator", "ContraBroker") == ("X", "MXTO")


def test_opening_orders_in_a_closing_only_series(either, by_edition):
    terms = {"Symbol": "XYZC60", "Capacity": "M"}
    either.login().order("sell", 1, "1.00", RoutingInst="P", **terms)
    last = either.login("MMAA").order("buy", 1, "1.00", RoutingInst="B", TimeInForce="3", **terms)[
        -1
    ]
    assert (last.name, last.get("CancelReason")) == by_edition(
        ("Order Execution", None), ("Order Cancelled", "c")
    )


def test_sixteen_legs_and_larger_ratios(start, dialect, edition, by_edition):
    more = "".join(f'{{ symbol = "L{n}", osi = "XYZ   270618C000{n}000" }},' for n in range(10, 27))
    text = venue_text(dialect, edition=edition.name).replace("series = [\n", f"series = [{more}\n")
    member = start(dialect, text).login()
    legs = [((-1) ** n, f"L{n}") for n in range(10, 27)]
    ratios = [(999_999, "L10"), (-999_998, "L11")]
    accepted = [
        "Accepted" in member.strategy(*e).name for e in (legs[:12], legs[:16], legs, ratios)
    ]
    assert accepted == by_edition([True, False, False, False], [True, True, False, True])


def test_v3_strategies(start, edition, by_edition):
    member = start("boe3", edition=edition.name).login()
    named = member.strategy((1, "XYZC50", {"CFICode": "O"}), (-1, "XYZP50", {"CFICode": "O"}))
    assert ("Accepted" in named.name) is by_edition(False, True)
    two = member.strategy((1, "XYZC50"), (-1, "XYZP50"))
    three = member.strategy((1, "XYZC50"), (-1, "XYZP50"), (-1, "XYZC55"))
    assert [leg["CFICode"] for leg in two["Legs"]] == by_edition(["OC", "OP"], ["O", "O"])
    for answer in (two, three):
        member.complex("buy", 1, answer["Symbol"], "1.00", positions="", Capacity="M")
        fills = member.complex("sell", 1, answer["Symbol"], "1.00", positions="", Capacity="M")
        assert len(fills) == by_edition(1, 3 + 2 * len(answer["Legs"]))


def test_a_space_for_floor_routing(either, by_edition):
    [answer] = either.login().order("buy", 1, "1.00", FloorRoutingInst=" ")
    assert answer.name == by_edition("Order Rejected", "Order Acknowledgment")


def test_sum_lasts_ten_milliseconds(either, by_edition):
    member = either.login()
    either.away(ask="1.05")
    member.order("buy", 1, "1.05")
    either.advance(ms=100)
    assert member.exchange()[0]["TransactionTime"] == at(by_edition("09:45:00.1", "09:45:00.01"))


def test_an_expire_time_counts_to_the_nanosecond(either, by_edition):
    member, time = either.login(), at("09:46") + 999
    member.order("buy", 1, "1.00", TimeInForce="6", ExpireTime=time)
    either.advance(ms=61_000)
    assert member.exchange()[0]["TransactionTime"] == by_edition(time - 999, time)


def test_a_v2_cross_with_clearing_data_in_each_party(start, edition, by_edition):
    exchange = start("boe2", edition=edition.name)
    member = exchange.login()
    assert names(cross(member, ClearingOptionalData="BOTH")) == ["Cross Order Acknowledgment"]
    exchange.advance(ms=100)
    assert {m["ClearingOptionalData"] for m in member.exchange()} == {"BOTH"}
    body = struct.pack("<20sccqIB2BH", b"y", b"1", b"1", 10_500, 60, 2, 0x01, 0x80, 2)
    for side, name, capacity in ((b"1", b"a", b"C"), (b"2", b"c", b"F")):
        body += struct.pack("<cI20scc4s16s", side, 60, name, capacity, b"O", b"AAAA", name * 3)
    body += b"XYZC50\0\0"
    member.sequence += 1
    member.socket.sendall(
        struct.pack("<2sHBBI", b"\xba\xba", len(body) + 8, 0x41, 0, member.sequence) + body
    )
    answer = member.receive()
    assert answer.name == by_edition("Logout Response", "Cross Order Acknowledgment")
    if "Cross" in answer.name:
        exchange.advance(ms=100)
        assert {m.pick("ClOrdID", "ClearingOptionalData") for m in member.exchange()} == {
            ("a", "aaa"),
            ("c", "ccc"),
        }


def test_v2_layouts(start, edition, by_edition):
    exchange = start("boe2", edition=edition.name, firm=RISK)
    maker, broker = exchange.login("MMAA", "bulk"), exchange.login()
    quote(maker, ("1", 5, "1.00"), ("2", 5, "1.10"))
    broker.order("sell", 5, "1.00")
    cancelled = maker.exchange()[-1].raw
    assert (cancelled[4], cancelled[49:]) == (0x53, by_edition(b"s", b"ss"))
    [ack] = quote(maker, ("1", 5, "1.00"))
    assert ack.raw[53 + 8 :] == b"s " + by_edition(b"\0", b"s") + bytes(5)
    [count] = maker.send("Cancel Order", MassCancelInst="AS", MassCancelID="m")
    assert (count.raw[2], len(count.raw)) == by_edition((41, 43), (42, 44))
    other = exchange.login("BBBB")
    parties = [party(name, side, 1000, GiveUpFirmID="BBBB") for name, side in ("a1", "c2")]
    fill = cross(other, 1000, parties, CrossType="2")[1]
    assert fill["SubLiquidityIndicator"] == by_edition("q", "Q")


def test_v3_text_ends_in_a_nul(start, edition, by_edition):
    member = start("boe3", edition=edition.name).login()
    [longest] = member.complex("buy", 1, "\x7f" * 8, "1.00")
    assert (len(longest["Text"]), longest.raw[-1] == 0) == by_edition((60, False), (59, True))


def test_purge_styles_a_and_i(either, dialect, by_edition):
    member, purger = either.login(), either.login(port="purge")
    for style, counts in (("A", [(2, 0)]), ("I", [(1, 1), (1, 2), (2, 0)])):
        member.order("buy", 1, "1.00")
        member.order("buy", 1, "1.00", Symbol="ABCC50")
        answers = purge(purger, "A" + style)
        if dialect == "boe2" and by_edition(True, False):
            assert names(answers) == ["Purge Rejected"]
            continue
        assert [m.pick("CancelledOrderCount", "SourceMatchingUnit") for m in answers] == counts
        notices = member.exchange()
        assert names(notices) == ["Purge Notification"] * 2 * (style == "A")
        if notices and member.is_v2:
            head = b"\xba\xba", 54, 0x63, 0, 0, at("09:45"), b"p"
            assert notices[1].raw == struct.pack(
                "<2sHBBIQ20sIB4s6scBB", *head, 1, 2, b"", b"", b"N", 0, 0
            )


def test_purges_for_different_units_are_not_identical(either, by_edition):
    purger = either.login(port="purge")
    for _ in range(20 if purger.is_v2 else 10):
        purge(purger, "AS", TargetMatchingUnit=1)
    refused = [
        purge(purger, "AS", TargetMatchingUnit=unit)[0].name == "Purge Rejected" for unit in (1, 2)
    ]
    assert refused == by_edition([True, True], [True, False])


def test_a_reset_may_repeat_after_100_ms(either, by_edition):
    member = either.login()
    reset(member, "F")
    either.advance(ms=100)
    assert reset(member, "F") == by_edition(" " if member.is_v2 else "Y", "Y")


def test_a_lockout_spares_v2_modifies(either, by_edition):
    member = either.login()
    member.order("buy", 1, "1.00", ClOrdID="kept", TimeInForce="1")
    purge(either.login(port="purge"), "FSLBP", ClearingFirm="AAAA")
    [answer] = member.modify("kept", "new", 1, "1.01")
    assert (answer.name == "Order Modified") is by_edition(False, member.is_v2)


def test_sessions_stay_until_half_past_five(either, by_edition):
    member, purger = either.login(), either.login(port="purge")
    member.order("buy", 1, "1.00", ClOrdID="gtc", TimeInForce="1")
    either.advance(to="2027-03-01T16:45:00")
    if by_edition(False, True):
        assert member.cancel("gtc")[-1].pick("ClOrdID", "CancelRejectReason") == ("gtc", "O")
        assert purge(purger, "AS")[0]["PurgeRejectReason"] == "O"
        either.advance(to="2027-03-01T17:29:59")
        assert member.exchange() == []
        either.advance(ms=1000)
    assert member.last_words()[-1]["LogoutReason"] == "E"
    member = either.login()
    either.advance(to="2027-03-02T07:15:00")
    assert [m["ClOrdID"] for m in member.exchange()] == by_edition([], ["gtc"])
