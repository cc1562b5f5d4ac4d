"""`serve --capture` and `decode`."""

import json
import socket
import struct
import subprocess
import sys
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


ADD = struct.pack("<BBIQcI6sqB", 34, 0x21, 0, 1, b"B", 5, b"XYZC50", 10_000, 1)


def wrapped(protocol, payload, **fields):
    hosts = {"src": socket.inet_aton("10.9.9.1"), "dst": socket.inet_aton("10.9.9.2")}
    return bytes(dpkt.ip.IP(p=protocol, data=payload, **hosts | fields))


MIRRORS = {
    "VXLAN": (17, struct.pack("!4H8s", 1, 4789, 0, 0, b"\x08")),
    "ERSPAN I": (47, bytes.fromhex("0000 88be")),
    "ERSPAN II": (47, bytes.fromhex("1000 88be 00000001") + bytes(8)),
    "ERSPAN III": (47, bytes.fromhex("1000 22eb 00000001") + bytes(11) + b"\x01" + bytes(8)),
    "GRE": (47, bytes.fromhex("2000 6558 00000001")),
}


@pytest.mark.parametrize("mirror", MIRRORS)
def test_mirrored_traffic(tmp_path, decoded, mirror):
    protocol, header = MIRRORS[mirror]
    inner = bytes(12) + b"\x08\x00" + udp(ADD)
    [line] = decoded(write(tmp_path / "a.pcap", [wrapped(protocol, header + inner)]))
    assert (line["sequence"], line["source"][:8], line["fields"]["Quantity"]) == (7, "10.0.0.1", 5)


def test_fragments_in_any_order_and_one_that_is_lost(tmp_path, capsys):
    whole = udp(*[ADD] * 4)[20:]
    last, first = wrapped(17, whole[64:], id=9, offset=8), wrapped(17, whole[:64], id=9, mf=1)
    decode(write(tmp_path / "a.pcap", [last, first, wrapped(17, whole[:64], id=10, mf=1)]), False)
    out, err = capsys.readouterr()
    assert (out.count("Add Order"), "lack some of their fragments, and are left out: 1" in err) == (
        4,
        True,
    )


def test_packets_that_were_cut_short_are_counted(tmp_path, capsys):
    decode(write(tmp_path / "a.pcap", [udp(*[ADD] * 4)[:114]] * 3), False)
    out, err = capsys.readouterr()
    assert (out.count("Add Order"), "so that messages are missing: 3" in err) == (6, True)


def test_a_pipe_with_nanoseconds():
    frame = udp(ADD)
    data = struct.pack("<IHHiIII", 0xA1B23C4D, 2, 4, 0, 0, 65_535, 101)
    data += struct.pack("<4I", 1_803_912_300, 123_456_789, len(frame), len(frame)) + frame
    command = [sys.executable, "-m", "strikebook", "decode", "-", "--json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(data)
        process.stdin.flush()
        line = json.loads(process.stdout.readline())  # while the pipe is still open
    assert (line["time"], process.returncode) == ("2027-03-01T14:45:00.123456789+00:00", 0)


def test_filters_follow_an_order_and_a_symbol(start, dialect, tmp_path, capsys):
    exchange = start(dialect, capture=(path := tmp_path / "day.pcap"))
    member = exchange.login(returns={})
    member.order("buy", 5, "1.00", ClOrdID="first")
    member.order("buy", 5, "1.00", Symbol="XYZC55")
    member.modify("first", "second", 4, "1.00")
    member.cancel("second")
    feed = exchange.subscribe()
    while b"XYZ   270319C00050000" not in feed.packet():  # the mappings come round each second
        pass
    exchange.stop()

    def shown(*filters):
        capsys.readouterr()
        decode(path, True, *filters)
        lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
        return [
            e["message"].partition(" (")[0] for e in lines if e["protocol"] in (dialect, "pitch")
        ]

    life = {"New Order", "Order Acknowledgment", "Modify Order", "Order Modified", "Reduce Size"}
    life |= {"Cancel Order", "Order Cancelled", "Delete Order"}
    assert sorted(shown([], [], ["first"])) == sorted(life | {"Add Order"})
    wanted = ["add order", "Delete Order", "Order Cancelled"]
    assert sorted(shown(wanted, ["XYZ270319C00050000"])) == [
        "Add Order",
        "Delete Order",
        "Order Cancelled",
    ]
    with pytest.raises(UserError, match="did you mean 'Order Execution'"):
        shown(["Order Executon"])
