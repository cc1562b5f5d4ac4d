"""DROP over FIX 4.2, with a client written from the standard, and over UDP."""

import re
import struct

import pytest

from gateways.fix import machine
from tests.support.fix import Fix, pick
from tests.support.wire import venue_text


def trade(exchange, members=None):
    a, b = members or (exchange.login(), exchange.login("BBBB"))
    b.order("sell", 3, "1.05", ClOrdID="theirs", Account="HIDDEN")
    return a.order("buy", 5, "1.05", ClOrdID="ours", TimeInForce="3", Account="ACCT")[1]


def test_a_fill_and_its_break_reach_only_their_own_firm(exchange):
    drop, other = Fix(exchange), Fix(exchange, "MMAA")
    assert pick([drop.answer], 35, 34, 49, 56, 57, 108) == [
        ("A", "1", "EDGX", "AAAA", "0001", "30")
    ]
    exec_id = trade(exchange)["ExecID"]
    exchange.call("POST", f"/v1/trades/{exec_id}/bust")
    fill, bust = drop.drain()
    assert (int(fill[17], 36), len(fill[17]), fill[60]) == (exec_id, 9, "20270301-14:45:00.000")
    assert pick([fill], 34, 20, 150, 39, 11, 1, 55, 54, 32, 31, 151, 14, 6, 202) == [
        ("2", "0", "1", "1", "ours", "ACCT", "XYZC50", "1", "3", "1.05", "2", "3", "1.05", "50.00")
    ]
    assert pick([bust], 20, 19, 32, 14) == [("1", fill[17], "3", "0")]
    assert (re.findall(rb"theirs|HIDDEN|BBBB", drop.raw), other.drain()) == ([], [])


def test_a_firm_can_authorise_another(start):
    text = venue_text("boe3").replace('id = "BBBB"', 'id = "BBBB"\ndrop_to = ["MMAA"]')
    exchange = start("boe3", text)
    drop = Fix(exchange, "MMAA")
    trade(exchange)
    assert pick(drop.drain(), 11, 76) == [("theirs", "BBBB")]


def test_every_order_event_and_complex_legs(start, dialect):
    exchange = start(dialect, drop_events="all")
    drop, member, other = Fix(exchange), exchange.login(), exchange.login("BBBB")
    symbol = member.strategy((1, "XYZC50"), (-2, "XYZP50"))["Symbol"]
    member.complex("buy", 5, symbol, "-0.10", ClOrdID="one")
    other.complex("sell", 2, symbol, "-0.10")
    member.modify("one", "two", 4, "-0.10")
    member.cancel("two")
    member.order("buy", 1, "1.001", ClOrdID="bad")
    reports = drop.drain()
    assert pick(reports, 150, 11, 442, 54, 32, 151, 14) == [
        ("0", "one", None, "1", "0", "5", "0"),
        ("1", "one", "3", "1", "2", "3", "2"),
        ("1", "one", "2", "1", "2", "3", "2"),
        ("1", "one", "2", "2", "4", "6", "4"),
        ("5", "two", None, "1", "0", "2", "2"),
        ("4", "two", None, "1", "0", "0", "2"),
        ("8", "bad", None, "1", "0", "0", "0"),
    ]
    assert ({m[527] for m in reports[1:4]}, reports[5][6]) == ({reports[1][17]}, "-0.10")
    assert len({report[17] for report in reports}) == 7


def test_fills_while_away_come_by_resend(start):
    exchange = start("boe3")
    drop, members = Fix(exchange), (exchange.login(), exchange.login("BBBB"))
    drop.send("5")
    assert (drop.receive()[35], drop.receive()) == ("5", None)
    ids = [trade(exchange, members)["ExecID"] for _ in range(120)]
    drop = Fix(exchange, sequence=3)
    assert drop.answer[34] == "123"
    drop.send("2", {7: 1, 16: 0})
    first, *fills, last = (drop.receive() for _ in range(122))
    assert pick([first, last], 35, 34, 36, 123) == [("4", "1", "3", "Y"), ("4", "123", "124", "Y")]
    assert [(int(m[17], 36), m[43], 122 in m) for m in fills] == [(each, "Y", True) for each in ids]


def test_a_reset_at_logon_loses_no_fill(start):
    exchange = start("boe3")
    trade(exchange)
    drop = Fix(exchange, logon={141: "Y"})
    assert pick([drop.answer, *drop.drain()], 35, 34) == [("A", "1"), ("8", "2")]


def test_the_members_sequence_numbers(start):
    drop = Fix(start("boe3"), sequence=4)
    assert pick([drop.receive()], 35, 7, 16) == [("2", "1", "0")]
    drop.send("4", {34: 1, 43: "Y", 123: "Y", 36: 6})
    drop.send("4", {36: 20})
    drop.sequence = 20
    drop.send("D")
    drop.socket.sendall(drop.frame("0", {34: 1})[:-4] + b"999\x01")  # garbled, so ignored
    drop.send("0", {34: 2, 43: "Y"})
    drop.sequence = 21
    assert pick(drop.drain(), 35, 45) == [("j", "20")]
    drop.send("0", {34: 2})
    assert "too low, expecting 22" in drop.receive()[58]


@pytest.mark.parametrize("logon", [{554: "NO"}, {50: "9"}, {56: "X"}, {108: "x"}, {35: "0"}])
def test_a_refused_logon_gets_no_message_and_so_hides_no_fill(start, logon):
    exchange = start("boe3")
    exec_id = trade(exchange)["ExecID"]
    assert Fix(exchange, logon=logon).answer is None
    drop = Fix(exchange)
    assert (drop.answer[34], Fix(exchange, sequence=2).answer) == ("2", None)
    drop.send("2", {7: 1, 16: 1})
    assert int(drop.receive()[17], 36) == exec_id


def test_garbled_input_is_ignored(start):
    drop = Fix(start("boe3"))
    sound = drop.frame("1", {112: "lost"})
    for garbled in (
        sound.replace(b"\x019=", b"\x019=9"),
        sound[:40],
        b"hello\r\n",
        sound[:-4] + b"x\x01",
    ):
        drop.socket.sendall(garbled)
    drop.sequence -= 1
    assert drop.drain() == []


def test_a_carried_orders_reports_have_their_own_ids_and_a_reason(start):
    exchange = start("boe3", drop_events="all")
    drop = Fix(exchange)
    exchange.login().order("buy", 1, "1.00", TimeInForce="1")
    [accepted] = drop.drain()
    exchange.advance(to="2027-03-02T08:00:00")
    [carried] = Fix(exchange, logon={141: "Y"}).drain()
    assert (carried[150], carried[378], carried[17] != accepted[17]) == ("D", "1", True)


def test_cboes_drop_names_the_contra_party_and_chains_corrections(start):
    exchange = start("boe3", edition="2026")
    drop = Fix(exchange)
    exec_id = trade(exchange)["ExecID"]
    exchange.call("POST", f"/v1/trades/{exec_id}/correct", size=2, price="1.04")
    exchange.call("POST", f"/v1/trades/{exec_id}/bust")
    fill, correction, bust = drop.drain()
    assert pick([fill], 50, 128, 9688, 9689, 150, 39, 382, 337, 9730, 75, 442, 167) == [
        ("TEST", "AAAA", "AAAA", "0001", "1", "1", "1", "BBBB", "R", "20270301", "1", "OPT")
    ]
    assert pick([correction, bust], 35, 20, 19, 32, 31, 6655, 9620, 42) == [
        ("UCC", "2", fill[17], "3", "1.05", "2", "1.04", "20270301-14:45:00.000000000"),
        ("UCC", "1", correction[17], "2", "1.04", None, None, "20270301-14:45:00.000000000"),
    ]


def test_silence_brings_a_heartbeat_a_test_request_and_a_logout(start, monkeypatch):
    monkeypatch.setattr(machine, "LOGON_SECONDS", 0.2)
    exchange = start("boe3")
    kinds = [message[35] for message in iter(Fix(exchange, logon={108: 1}).receive, None)]
    assert (kinds[0], kinds.count("1"), kinds[-1]) == ("0", 1, "5")
    assert Fix(exchange, logon=None).receive() is None


def test_the_day_ends_the_session(start):
    exchange = start("boe3")
    drop = Fix(exchange)
    exchange.advance(to="2027-03-02T08:00:00")
    assert (drop.receive()[35], Fix(exchange).answer[34]) == ("5", "1")


def test_the_udp_feed_is_off_unless_asked_for_and_has_one_firms_orders(start, dialect):
    exchange = start(
        dialect, venue_text(dialect).replace('id = "AAAA"', 'id = "AAAA"\ndrop_feed = true')
    )
    assert [e["firm"] for e in exchange.info["feeds"] if e["feed"] == "drop"] == ["AAAA"]
    feed = exchange.subscribe("AAAA", "drop")
    exec_id = trade(exchange)["ExecID"]
    accepted, fill, cancelled = feed.drain()
    assert (
        accepted["Report Type"],
        cancelled["Report Type"],
        fill.sequence - accepted.sequence,
    ) == ("A", "C", 1)
    assert fill.raw == (
        b"\x6f\xe0\0\0\0\0F"
        + b"ours".ljust(40)
        + struct.pack("<Q", accepted["Order Id"])
        + b"AAAAXYZC50B"
    ) + struct.pack("<qIIQIqcQ", 10_500, 5, 2, exec_id, 3, 10_500, b"R", 0)


def test_a_break_reports_the_order_as_it_now_stands(start):
    exchange = start("boe3")
    drop, a, b = Fix(exchange), exchange.login(), exchange.login("BBBB")
    a.order("buy", 10, "1.00", ClOrdID="ours")
    ids = [b.order("sell", size, "1.00")[1]["ExecID"] for size in (3, 2, 1)]
    exchange.call("POST", f"/v1/trades/{ids[0]}/bust")
    a.cancel("ours")
    exchange.call("POST", f"/v1/trades/{ids[1]}/bust")
    assert pick(drop.drain()[3:], 150, 39, 151, 14) == [("1", "1", "4", "3"), ("1", "4", "0", "1")]


def test_a_resend_without_the_logon_a_missing_tag_a_flood_and_a_reset_in_session(start):
    drop = Fix(start("boe3"), sequence=5)
    drop.receive()
    drop.socket.sendall(drop.frame("4", {34: 1, 43: "Y", 123: "Y", 36: 5}))
    drop.sequence = 6
    drop.socket.sendall(drop.frame("1") + b"".join(drop.frame("0") for _ in range(300)))
    assert pick(drop.drain(), 35, 45, 371) == [("3", "6", "112")]
    drop.send("A", {34: 1, 141: "Y", 108: 30})
    assert pick([drop.receive()], 35, 34) == [("A", "1")]
