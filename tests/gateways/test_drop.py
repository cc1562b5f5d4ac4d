"""DROP over FIX 4.2, with a client written from the standard, and over UDP."""

import re
import struct

import pytest

from gateways.fix import connection
from tests.support.wire import venue_text


class Fix:
    def __init__(self, exchange, user="AAAA", sequence=1, logon=()):
        self.socket, self.user, self.sequence = exchange.open(exchange.info["drop"]), user, sequence
        self.file, self.raw = self.socket.makefile("rb"), b""
        if logon is not None:
            self.send("A", {98: 0, 108: 30, 554: "SECRET"} | dict(logon))
            self.answer = self.receive()

    def frame(self, kind, tags=()):
        fields = {35: kind, 49: self.user, 50: "0001", 56: "EDGX", 34: self.sequence}
        fields |= {52: "20270301-14:45:00"} | dict(tags)
        self.sequence += 1
        body = "".join(f"{tag}={value}\x01" for tag, value in fields.items())
        data = f"8=FIX.4.2\x019={len(body)}\x01{body}".encode()
        return data + b"10=%03d\x01" % (sum(data) % 256)

    def send(self, *message):
        self.socket.sendall(self.frame(*message))

    def receive(self):
        data = b""
        while not re.search(rb"\x0110=\d\d\d\x01$", data):
            if not (byte := self.file.read(1)):
                return None
            data += byte
        self.raw += data
        pairs = [field.split("=", 1) for field in data.decode().split("\x01")[:-1]]
        assert [tag for tag, _ in pairs[:3]] == ["8", "9", "35"]
        assert int(pairs[1][1]) == len(data) - data.index(b"35=") - 7
        assert int(pairs[-1][1]) == sum(data[:-7]) % 256
        return {int(tag): value for tag, value in pairs}

    def drain(self):
        self.send("1", {112: "mark"})
        found = []
        while (message := self.receive()).get(112) != "mark":
            found.append(message)
        return found


def pick(messages, *tags):
    return [tuple(message.get(tag) for tag in tags) for message in messages]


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
    assert pick(drop.drain(), 35, 45) == [("3", "20")]
    drop.send("0", {34: 2})
    assert "too low, expecting 22" in drop.receive()[58]


@pytest.mark.parametrize(
    ("logon", "text"),
    [
        ({554: "NO"}, "Password"),
        ({50: "9"}, "SenderSubID"),
        ({56: "X"}, "EDGX"),
        ({108: "x"}, "108"),
        ({35: "0"}, "Logon"),
    ],
)
def test_logons_that_are_refused(start, logon, text):
    exchange = start("boe3")
    drop = Fix(exchange, logon=logon)
    assert (drop.answer[35], text in drop.answer[58], drop.receive()) == ("5", True, None)
    assert Fix(exchange).answer[34] == "1"
    assert "already connected" in Fix(exchange, sequence=2).answer[58]


def test_silence_brings_a_heartbeat_a_test_request_and_a_logout(start, monkeypatch):
    monkeypatch.setattr(connection, "LOGON_SECONDS", 0.2)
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
    assert pick(drop.drain()[3:], 39, 151, 14) == [("1", "4", "3"), ("4", "0", "1")]


def test_a_resend_without_the_logon_a_missing_tag_a_flood_and_a_reset_in_session(start):
    drop = Fix(start("boe3"), sequence=5)
    drop.receive()
    drop.socket.sendall(drop.frame("4", {34: 1, 43: "Y", 123: "Y", 36: 5}))
    drop.sequence = 6
    drop.socket.sendall(drop.frame("1") + b"".join(drop.frame("0") for _ in range(300)))
    assert pick(drop.drain(), 35, 45, 371) == [("3", "6", "112")]
    drop.send("A", {34: 1, 141: "Y", 108: 30})
    assert pick([drop.receive()], 35, 34) == [("A", "1")]
