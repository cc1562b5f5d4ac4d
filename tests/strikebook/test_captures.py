"""`serve --capture` and `decode`."""

import json
import socket
import struct
from collections import Counter

import dpkt
import pytest

from protocol.passwords import scrub_boe, scrub_recovery
from strikebook.commands.decode import decode
from strikebook.errors import UserError
from tests.feeds.test_recovery import Link

HEARTBEAT = bytes.fromhex("baba0800030000000000")


@pytest.fixture
def decoded(capsys, monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def decoded(path):
        capsys.readouterr()
        decode(path, as_json=True)
        return [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    return decoded


def test_a_capture_has_everything_but_the_passwords(start, dialect, tmp_path, decoded):
    exchange = start(dialect, capture=tmp_path / "all.pcap")
    split = exchange.connect()
    for byte in split.login_frame("BBBB"):
        split.socket.sendall(bytes([byte]))
    split.until("Replay Complete")
    lost = exchange.open(exchange.info["order"])
    lost.sendall(b"8=FIX.4.2\x01554=SECRET\x01")
    assert lost.recv(1) == b""
    member = exchange.login()
    symbol = member.strategy((1, "XYZC50"), (-1, "XYZP50"))["Symbol"]
    member.complex("buy", 1, symbol, "-0.50", RoutingInst="B")
    member.order("buy", 1, "1.00")
    member.send("New Order Cross", **cross("XYZC50"))
    exchange.advance(ms=100)
    assert Link(exchange, "gap_proxy").gap(1, 1) == "A"
    exchange.stop()
    assert b"SECRET" not in (tmp_path / "all.pcap").read_bytes()

    lines = decoded(tmp_path / "all.pcap")
    seen = Counter((line["protocol"], line["message"]) for line in lines)
    assert (seen[dialect, "Login Request"], seen[dialect, "Order Acknowledgment"]) == (2, 2)
    assert (seen["recovery", "Gap Response"], seen["pitch", "Add Order (Short)"]) == (1, 1)
    assert (seen["auction", "Auction Trade"], seen["top", "Top Trade"]) == (1, 1)
    prices = {(e["protocol"], e["fields"].get("Price")) for e in lines}
    assert {(f"complex_{name}", "-0.50") for name in ("pitch", "top", "auction")} <= prices
    assert "Unknown" not in {line["message"] for line in lines}


def cross(symbol):
    parties = [
        {"Side": side, "AllocQty": 5, "ClOrdID": side, "Capacity": "F", "OpenClose": "O"}
        for side in "12"
    ]
    fields = {"CrossID": "x", "CrossType": "1", "CrossPrioritization": "1", "Price": "1.05"}
    return fields | {"OrderQty": 5, "Symbol": symbol, "Groups": parties}


def ip(body):
    kind = 17 if isinstance(body, dpkt.udp.UDP) else 6
    hosts = {"src": socket.inet_aton("10.0.0.1"), "dst": socket.inet_aton("10.0.0.2")}
    return bytes(dpkt.ip.IP(p=kind, data=body, **hosts))


def udp(*messages, port=2):
    body = b"".join(messages)
    data = struct.pack("<HBBI", 8 + len(body), len(messages), 1, 7) + body
    return ip(dpkt.udp.UDP(sport=1, dport=port, ulen=8 + len(data), data=data))


def tcp(sequence, data):
    return ip(dpkt.tcp.TCP(sport=1, dport=2, seq=sequence % 2**32, flags=16, data=data))


def write(path, packets, link=1, header=bytes(12) + b"\x08\x00", writer=dpkt.pcap.Writer):
    with path.open("wb") as file:
        output = writer(file, linktype=link)
        for packet in packets:
            output.writepkt(header + packet, 1.5)
    return path


@pytest.mark.parametrize("writer", [dpkt.pcap.Writer, dpkt.pcapng.Writer])
@pytest.mark.parametrize(
    ("link", "header"),
    [
        (1, bytes(12) + b"\x81\x00\x00\x05\x08\x00"),
        (1, bytes(12) + b"\x88\xa8\x00\x05\x81\x00\x00\x06\x08\x00"),
        (0, b"\x02\0\0\0"),
        (101, b""),
        (113, bytes(14) + b"\x08\x00"),
        (276, b"\x08\x00" + bytes(18)),
    ],
)
def test_file_formats_and_links(tmp_path, decoded, writer, link, header):
    [line] = decoded(write(tmp_path / "x", [udp(b"\x06\x20\x98\x85\0\0")], link, header, writer))
    assert line == {
        "time": "1970-01-01T00:00:01.500000+00:00",
        "source": "10.0.0.1:1",
        "destination": "10.0.0.2:2",
        "protocol": "pitch",
        "message": "Time",
        "unit": 1,
        "sequence": 7,
        "fields": {"Time": 34200},
    }


def test_older_longer_and_unknown_messages(tmp_path, decoded):
    older, longer = (
        struct.pack("<BBIQIQ", 26, 0x23, 0, 5, 3, 9),
        struct.pack("<BBII", 10, 0x20, 1, 2),
    )
    other = ip(dpkt.udp.UDP(sport=53, dport=53, ulen=20, data=b"not a feed.."))
    lines = decoded(write(tmp_path / "x", [other, udp(older, b"\x04\xfe\xab\xcd", longer)]))
    assert [(line["message"], line["sequence"], line["fields"]) for line in lines] == [
        (
            "Order Executed",
            7,
            {"Time Offset": 0, "Order Id": 5, "Executed Quantity": 3, "Execution Id": 9},
        ),
        ("Unknown", 8, {"Bytes": "04feabcd"}),
        ("Time", 9, {"Time": 1}),
    ]


def test_tcp_out_of_order_repeated_wrapped_and_with_a_hole(tmp_path, decoded):
    unknown = bytes.fromhex("baba0800ee0000000000")
    data, first = b"end of one" + HEARTBEAT + unknown + HEARTBEAT * 3, 2**32 - 15
    cuts = [(0, 13), (25, 44), (5, 27), (5, 27), (47, 60)]
    lines = decoded(write(tmp_path / "x", [tcp(first + a, data[a:b]) for a, b in cuts]))
    assert [line["message"] for line in lines] == [
        "Client Heartbeat",
        "Unknown",
        *["Client Heartbeat"] * 2,
    ]


def test_files_that_are_cut_short_or_are_no_capture(tmp_path, decoded):
    path = write(tmp_path / "x", [tcp(0, HEARTBEAT), tcp(10, HEARTBEAT)])
    path.write_bytes(path.read_bytes()[:-70])
    assert len(decoded(path)) == 1
    path.write_text("seed = 7\n" * 9)
    for name, cause in ((path, "not a pcap"), (tmp_path / "none", "cannot read")):
        with pytest.raises(UserError, match=cause):
            decoded(name)


def test_malformed_logins_leak_no_password():
    short = bytes.fromhex("baba1000370000000000") + b"0001AAAASECRET\0\0\0\0\0"
    mistyped = struct.pack("<HBBI", 30, 1, 0, 0) + b"\x16\x370001AAAA  SECRET    "
    assert b"SE" not in scrub_boe(short)[0] + scrub_recovery(mistyped)[0]


def test_pcapng_with_two_interfaces_and_a_simple_block(tmp_path, decoded):
    def block(kind, body):
        body += bytes(-len(body) % 4)
        return struct.pack(">II", kind, len(body) + 12) + body + struct.pack(">I", len(body) + 12)

    raw = udp(struct.pack("<BBI6sBqIIqII", 45, 0xD7, 0, b"C00001", 0, -5000, 1, 0, 0, 0, 0))
    framed = bytes(12) + b"\x08\x00" + raw
    blocks = [block(0x0A0D0D0A, struct.pack(">IHHq", 0x1A2B3C4D, 1, 0, -1))]
    blocks += [block(1, struct.pack(">HHI", link, 0, 0)) for link in (1, 101)]
    blocks += [block(6, struct.pack(">5I", 1, 0, 0, len(raw), len(raw)) + raw)]
    (tmp_path / "x").write_bytes(
        b"".join(blocks) + block(3, struct.pack(">I", len(framed)) + framed)
    )
    assert [line["fields"]["Bid Price"] for line in decoded(tmp_path / "x")] == ["-0.50"] * 2
