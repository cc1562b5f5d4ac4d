"""Logging in (sections 2.2, 3.1.1 and 3.2.1 of both specs)."""

import struct

import pytest

from tests.support.wire import names, venue_text


def refused(member, *args, **options):
    response = member.log_in(*args, **options)
    assert member.last_words() == []
    assert response["LoginResponseText"]
    return response["LoginResponseStatus"]


def units(message):
    return {each["UnitNumber"]: each["UnitSequence"] for each in message["Units"]}


def test_v2_login_bytes(start):
    member = start("boe2").connect()
    groups = struct.pack("<HBBBBI", 10, 0x80, 1, 1, 2, 0) + struct.pack("<H4B", 6, 0x81, 0x25, 1, 1)
    body = struct.pack("<BBI4s4s10sB", 0x37, 0, 0, b"0001", b"AAAA", b"SECRET", 2) + groups
    member.socket.sendall(b"\xba\xba" + struct.pack("<H", len(body) + 2) + body)
    fixed = struct.pack("<BBIc60sBIBBIBIB", 0x24, 0, 0, b"A", b"Accepted", 1, 0, 2, 1, 0, 2, 0, 2)
    assert member.receive().raw == b"\xba\xba" + struct.pack("<H", 102) + fixed + groups
    assert member.receive().raw == bytes.fromhex("baba0800130000000000")


def test_v3_login_bytes(start):
    member = start("boe3").connect()
    member.socket.sendall(
        b"\xb0\xe3"
        + struct.pack("<HHBBI4s4s10scB", 30, 1, 0, 0, 0, b"AAAA", b"0001", b"SECRET", b"S", 0)
    )
    answer = struct.pack("<HHBBIc60sIBBIBI", 86, 501, 0, 0, 0, b"A", b"Accepted", 0, 2, 1, 0, 2, 0)
    assert member.receive().raw == b"\xb0\xe3" + answer
    assert member.receive().raw == bytes.fromhex("b0e30a00f601000000000000")


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"password": "WRONG"}, "N"),
        ({"sub_id": "0009"}, "S"),
        ({"units": {3: 0}}, "I"),
        ({"units": {1: 1}}, "Q"),
    ],
)
def test_refusals(exchange, options, status):
    assert refused(exchange.connect(), **options) == status
    assert exchange.login().replayed == []


def test_unknown_user(exchange, dialect):
    assert refused(exchange.connect(), "NOPE") == {"boe2": "N", "boe3": "S"}[dialect]


def test_disabled(start, dialect):
    assert refused(start(dialect, disabled=True).connect()) == "D"


def test_one_connection_per_session(exchange):
    first = exchange.login()
    assert refused(exchange.connect()) == "B"
    assert names(first.order("buy", 1, "1.00")) == ["Order Acknowledgment"]
    first.socket.close()
    assert names(exchange.login().replayed) == ["Order Acknowledgment"]


def test_a_session_is_refused_on_another_port_type(start, dialect):
    text = venue_text(dialect) + f'[[sessions]]\nfirm="AAAA"\nusername="SOLO"\nprotocol="{dialect}"'
    response = start(dialect, text).connect("bulk").log_in("SOLO", password="")
    assert response.pick("LoginResponseStatus", "LoginResponseText") == (
        "S",
        "This session belongs on the order port",
    )


def test_a_session_refuses_the_other_dialect_in_that_dialect(exchange, dialect):
    response = exchange.connect(dialect={"boe2": "boe3", "boe3": "boe2"}[dialect]).log_in()
    assert response["LoginResponseStatus"] == "S"
    assert f"speaks BOE v{dialect[-1]}" in response["LoginResponseText"]


@pytest.mark.parametrize("damage", ["short", "long", "sequence"])
def test_a_malformed_login(exchange, damage):
    member = exchange.connect()
    frame = bytearray(member.login_frame(units={1: 0}))
    frame = {"short": frame[:-1], "long": frame + b"\0"}.get(damage, frame)
    frame[2:4] = struct.pack("<H", len(frame) - 2)
    frame[9] = damage == "sequence"
    member.socket.sendall(frame)
    assert [message["LoginResponseStatus"] for message in member.last_words()] == ["M"]


@pytest.mark.parametrize(
    ("returns", "text"),
    [
        ({0x25: [0x02]}, "Invalid byte 1 bit 2 for Order Acknowledgment"),
        ({0x2C: [0, 0, 0, 0, 0x40]}, "Invalid byte 5 bit 64 for Order Execution"),
        ({0x25: [0] * 19 + [1]}, "Invalid byte 20 bit 1 for Order Acknowledgment"),
        ({0x77: [1]}, "Invalid byte 1 bit 1 for message type 0x77"),
        ({0x54: [1]}, "Invalid byte 1 bit 1 for Quote Execution"),
    ],
)
def test_v2_invalid_return_bits(start, returns, text):
    response = start("boe2").connect().log_in(returns=returns)
    assert response.pick("LoginResponseStatus", "LoginResponseText", "Units") == ("F", text, ())


def test_v2_every_group_for_one_message_is_checked(start):
    member = start("boe2").connect()
    groups = [
        {"ParamGroupType": 0x81, "MessageType": 0x25, "ReturnBitfields": [bit]} for bit in (2, 1)
    ]
    login = {
        "Username": "AAAA",
        "SessionSubID": "0001",
        "Password": "SECRET",
        "ParamGroups": groups,
    }
    member.socket.sendall(member.frame("Login Request", **login))
    assert member.receive()["LoginResponseStatus"] == "F"


def test_v2_the_largest_groups_and_blank_unknown_ones_are_echoed(start):
    member = start("boe2").login(returns={code: [0] * 255 for code in range(240)})
    assert len(member.response["ParamGroups"]) == 241
    assert len(member.order("buy", 1, "1.00")[0].raw) == 48 + 255


def test_v2_restatements_need_their_fields(start):
    exchange = start("boe2", restatements=True)
    assert refused(exchange.connect(), returns={0x25: [0, 0, 0, 0, 0x40]}) == "F"
    exchange.login(returns={0x25: [0, 0, 0, 0, 0x40, 0, 0x01]})


def test_the_response_has_both_sides_sequence_numbers(exchange):
    member = exchange.login()
    member.order("buy", 1, "1.00", Symbol="ABCC50")
    member.leave()
    again = exchange.login()
    assert (units(again.response), again.sequence) == ({1: 0, 2: 1}, 2)


@pytest.mark.parametrize(
    ("options", "status"),
    [({"replay": "Z"}, "X"), ({"replay": "D"}, "X"), ({"replay": "F", "units": {1: 0}}, "I")],
)
def test_v3_replay_instructions_that_fail(start, options, status):
    exchange = start("boe3")
    assert refused(exchange.connect(), **options) == status
    exchange.login(replay="F", units={1: 0, 2: 0})


def test_v3_unitized_port(start):
    exchange = start("boe3", unit=2)
    assert refused(exchange.connect(), units={1: 0}) == "I"
    ahead = exchange.connect().log_in(units={2: 5})
    assert (ahead["LoginResponseStatus"], units(ahead)) == ("Q", {2: 0})
    member = exchange.login(replay="F", units={2: 0})
    assert member.order("buy", 1, "1.00")[0]["OrderRejectReason"] == "Y"
    assert member.order("buy", 1, "1.00", Symbol="ABCC50")[0]["MatchingUnit"] == 2


def test_v3_unitized_replay_limit_and_deep_replay(start):
    exchange = start("boe3", unit=1, cancel_on_disconnect="all")
    member = exchange.login()
    member.exchange(b"".join(member.order_frame("buy", 1, "1.00") for _ in range(1001)))
    deep = exchange.login(replay="D", units={1: 0})
    assert [message["SequenceNumber"] for message in deep.replayed] == list(range(1, 1002))
    deep.socket.sendall(deep.order_frame("buy", 1, "1.00"))
    assert [message["LogoutReason"] for message in deep.last_words()] == ["!"]
    assert exchange.book() == ([(1001, "1.00")], [])
    member.leave()
    too_deep = exchange.connect().log_in(units={1: 1001})
    assert (too_deep["LoginResponseStatus"], units(too_deep)) == ("R", {1: 2002})
    assert len(exchange.login(units={1: 1002}).replayed) == 1000
