"""Sequencing, replay, heartbeats, limits and bad frames (section 2 of both specs)."""

import socket
import struct
import time

import pytest

from gateways.boe.session import connection, outbox
from tests.support.wire import names

ACK = "Order Acknowledgment"


def numbers(messages):
    return [message.pick("MatchingUnit", "SequenceNumber") for message in messages]


def violation(member, data):
    member.socket.sendall(data)
    [logout] = member.last_words()
    assert (logout.name, logout["LogoutReason"]) == ("Logout Response", "!")
    return logout["LogoutReasonText"]


def fill_history(member, count):
    for _ in range(count // 1000):
        member.exchange(b"".join(member.order_frame("buy", 1, "1.00") for _ in range(1000)))


def test_each_unit_has_its_own_sequence_and_rejects_have_none(exchange):
    member = exchange.login()
    symbols = ["XYZC50", "ABCC50", "NOPE", "XYZP50"]
    answers = [member.order("buy", 1, "1.00", Symbol=symbol)[0] for symbol in symbols]
    assert numbers(answers) == [(1, 1), (2, 1), (0, 0), (1, 2)]


@pytest.mark.parametrize("again", [100, 99])
def test_inbound_numbers_may_jump_ahead_but_not_repeat(exchange, again):
    member = exchange.login()
    member.socket.sendall(member.order_frame("buy", 1, "1.00", SequenceNumber=100))
    assert member.receive().name == ACK
    assert str(again) in violation(
        member, member.order_frame("buy", 1, "1.00", SequenceNumber=again)
    )
    assert exchange.book() == ([(1, "1.00")], [])


def test_sequence_number_zero(exchange, dialect):
    member = exchange.login()
    for sequence in (5, 0, 0):
        member.socket.sendall(member.order_frame("buy", 1, "1.00", SequenceNumber=sequence))
    assert names(member.leave()) == [ACK] * 3 + ["Logout Response"]
    assert exchange.login().sequence == {"boe2": 5, "boe3": 7}[dialect]


def test_logout_ignores_what_follows(exchange):
    member = exchange.login()
    first, second = (member.order_frame("buy", 1, "1.00") for _ in range(2))
    member.socket.sendall(first + member.frame("Logout Request") + second)
    _, logout = member.last_words()
    assert (logout["LogoutReason"], exchange.book()) == ("U", ([(1, "1.00")], []))
    if member.is_v2:
        assert logout["LastReceivedSequenceNumber"] == 1
        assert logout["Units"] == ({"UnitNumber": 1, "UnitSequence": 1},)


def test_replay_repeats_what_was_missed(exchange):
    member = exchange.login()
    live = [
        m
        for symbol in ("XYZC50", "XYZC50", "ABCC50", "NOPE")
        for m in member.order("buy", 1, "1.00", Symbol=symbol)
    ]
    member.leave()
    exchange.login("BBBB").order("sell", 1, "1.00", Symbol="ABCC50")
    for options, expected in [
        ({"units": {1: 1}}, [(1, 2), (2, 1), (2, 2)]),
        ({"units": {2: 1}, "replay": "S"}, [(2, 2)]),
        ({"replay": "S"}, []),
    ]:
        again = exchange.login(**options)
        assert numbers(again.replayed) == expected
        again.leave()
    assert [message.raw for message in exchange.login().replayed[:3]] == [m.raw for m in live[:3]]


def test_v2_replay_carries_the_new_logins_bitfields(start):
    exchange = start("boe2")
    member = exchange.login(returns={})
    assert len(member.order("buy", 7, "1.00")[0].raw) == 48
    member.leave()
    [ack] = exchange.login(returns={0x25: [0, 0, 0x40]}).replayed
    assert ack.raw[47:] == bytes([3, 0, 0, 0x40]) + struct.pack("<I", 7)


def test_requests_during_replay_are_rejected(exchange):
    member = exchange.login()
    member.order("buy", 1, "1.00", ClOrdID="a")
    member.leave()
    again = exchange.connect()
    again.sequence = 50
    requests = again.order_frame("buy", 1, "1.00") + again.frame("Cancel Order", OrigClOrdID="a")
    again.socket.sendall(again.login_frame() + requests + again.frame("Logout Request"))
    _, order, cancel, *rest = again.last_words()
    assert (order["OrderRejectReason"], cancel["CancelRejectReason"]) == ("y", "y")
    assert names(rest) == [ACK, "Replay Complete", "Logout Response"]


def test_a_replay_outlasts_a_half_close(exchange):
    member = exchange.login()
    fill_history(member, 1000)
    member.leave()
    again = exchange.connect()
    again.socket.sendall(again.login_frame() + again.frame("Logout Request"))
    again.socket.shutdown(socket.SHUT_WR)
    assert len(again.last_words()) == 1003


def test_a_logout_waits_for_a_member_that_is_still_reading(exchange, monkeypatch):
    monkeypatch.setattr(outbox, "LINGER_SECONDS", 0.5)
    member = exchange.login()
    member.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65_536)
    unknown = member.frame("Cancel Order", OrigClOrdID="x", SequenceNumber=0)
    member.socket.sendall(unknown * 80_000 + member.frame("Logout Request"))
    ending = b""
    while data := member.socket.recv(2**20):
        ending = (ending + data)[-200:]
        time.sleep(len(data) / 8e6)
    assert b"Logout requested" in ending


def test_a_long_replay_lets_others_trade_and_stays_in_order(exchange):
    member = exchange.login()
    fill_history(member, 10_000)
    member.leave()
    other, again = exchange.login("BBBB"), exchange.connect()
    again.log_in()
    assert names(other.order("sell", 1, "1.00")) == [ACK, "Order Execution"]
    seen = again.until("Replay Complete") + again.exchange()
    assert numbers(seen) == [(1, n) for n in range(1, 10_002)]


def test_heartbeats_and_the_five_second_time_out(start, dialect):
    exchange = start(dialect, cancel_on_disconnect="all")
    silent, stuck, beating = exchange.login(), exchange.login("BBBB"), exchange.login("MMAA")
    anonymous = exchange.connect()
    silent.order("buy", 1, "1.00")
    stuck.socket.sendall(stuck.order_frame("buy", 1, "1.00")[:-1])
    for _ in range(4):
        assert silent.receive(heartbeats=True).name == "Server Heartbeat"
        beating.socket.sendall(beating.frame("Client Heartbeat"))
    assert "No heartbeat" in violation(silent, b"")
    assert "unfinished" in violation(stuck, b"")
    assert (anonymous.last_words(), beating.exchange(), exchange.book()) == ([], [], ([], []))


@pytest.mark.parametrize("graceful", [True, False])
def test_cancel_on_disconnect_is_replayed(start, dialect, graceful):
    exchange = start(dialect, cancel_on_disconnect="day")
    member = exchange.login()
    member.order("buy", 1, "1.00", ClOrdID="day")
    member.order("buy", 2, "1.00", TimeInForce="1")
    member.leave() if graceful else member.socket.close()
    [cancelled] = exchange.login(units={1: 2}).replayed
    subreason = cancelled["Subreason" if member.is_v2 else "CancelSubReason"]
    assert (*cancelled.pick("ClOrdID", "CancelReason"), subreason) == ("day", "A", "J")
    assert exchange.book() == ([(2, "1.00")], [])


def test_over_the_rate_orders_are_rejected_and_modifies_cancel(start, dialect):
    member = start(dialect, rate_limit=2).login()
    frames = [member.order_frame("buy", 1, "1.00", ClOrdID=name) for name in "abc"]
    frames.append(
        member.frame("Modify Order", OrigClOrdID="a", ClOrdID="d", OrderQty=5, Price="1.00")
    )
    frames.append(member.frame("Cancel Order", OrigClOrdID="b"))
    answers = member.exchange(b"".join(frames))
    assert names(answers) == [ACK, ACK, "Order Rejected", "Order Cancelled", "Order Cancelled"]
    assert (answers[2]["OrderRejectReason"], answers[3]["ClOrdID"]) == ("K", "a")
    time.sleep(1.05)
    assert names(member.order("buy", 1, "1.00")) == [ACK]


def test_frames_may_arrive_a_byte_at_a_time(exchange):
    member = exchange.connect()
    for byte in member.login_frame(returns={}) + member.order_frame("buy", 1, "1.00"):
        member.socket.sendall(bytes([byte]))
        time.sleep(0.0005)
    assert names(member.exchange()) == ["Login Response", "Replay Complete", ACK]


def resized(frame, change):
    body = frame[4:] + bytes(max(change, 0))
    body = body[: len(body) + min(change, 0)]
    return frame[:2] + struct.pack("<H", len(body) + 2) + body


@pytest.mark.parametrize(
    ("damage", "text"),
    [
        (lambda frame: b"\x00" + frame[1:], "StartOfMessage"),
        (lambda frame: frame[:2] + b"\x02\x00", "MessageLength 2"),
        (lambda frame: frame[:4] + b"\x7f" + frame[5:], "Unknown MessageType"),
        (lambda frame: resized(frame, -1), "too short"),
        (lambda frame: resized(frame, 1), "bytes, not"),
    ],
)
def test_a_bad_frame_ends_only_its_own_connection(exchange, damage, text):
    member, other = exchange.login(), exchange.login("BBBB")
    assert text in violation(member, damage(member.order_frame("buy", 1, "1.00")))
    assert names(other.order("sell", 1, "1.00")) == [ACK]


def test_login_comes_first_and_once(exchange):
    early, member = exchange.connect(), exchange.login()
    assert "first message" in violation(early, early.order_frame("buy", 1, "1.00"))
    assert "already" in violation(member, member.login_frame())


def test_other_protocols_are_hung_up_on(exchange):
    stranger = exchange.connect()
    stranger.socket.sendall(b"GE")
    assert stranger.last_words() == []


def test_a_stalled_reader_is_dropped_and_can_replay(exchange, monkeypatch):
    monkeypatch.setattr(connection, "MAX_UNREAD_BYTES", 10_000)
    stalled, other = exchange.login(), exchange.login("BBBB")
    stalled.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65_536)
    session = exchange.server.core.gateway.sessions[0]
    stalled.order("buy", 1, "1.00")
    for _ in range(300):
        if session.outbox is None:
            break
        stalled.socket.sendall(
            stalled.frame("Cancel Order", OrigClOrdID="x", SequenceNumber=0) * 1000
        )
        other.exchange()
    *_, logout = stalled.last_words()
    assert "unread" in logout["LogoutReasonText"]
    assert names(exchange.login().replayed) == [ACK]
