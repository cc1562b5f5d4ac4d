"""Bytes worked out from the specifications' field tables."""

import struct

import pytest
from librt.strings import BytesWriter

from protocol import boe2, boe3
from protocol.feed import split_packet
from protocol.generated import pitch
from protocol.message import InvalidBitError
from protocol.packets import build_packet, sequence_after
from protocol.wire import MalformedError


def v2(code, body, sequence=0):
    return b"\xba\xba" + struct.pack("<HBBI", len(body) + 8, code, 0, sequence) + body


def v3(code, body):
    return b"\xb0\xe3" + struct.pack("<HHBBI", len(body) + 10, code, 0, 0, 0) + body


def test_v2_optional_fields_follow_in_bit_order():
    fixed = struct.pack("<20scI", b"A1", b"2", 7)
    bitfields = bytes([10, 0x24, 0x41, 0, 0, 0, 0, 0, 0, 0, 0x01])
    optional = struct.pack("<qc8scc", 12_500, b"3", b"XYZC50", b"C", b"N")
    message, fields = boe2.INBOUND.decode(0x38, v2(0x38, fixed + bitfields + optional), True)
    assert message.name == "New Order"
    names = ("ClOrdID", "Side", "OrderQty", "Price", "TimeInForce", "Symbol", "Capacity", "Held")
    assert [fields[name] for name in names] == ["A1", "2", 7, 12_500, "3", "XYZC50", "C", "N"]


def test_v2_cancel_knows_send_time():
    body = struct.pack("<20s3BQ", b"A1", 2, 0, 0x08, 123)
    assert boe2.INBOUND.decode(0x39, v2(0x39, body), True)[1]["SendTime"] == 123


@pytest.mark.parametrize(
    ("name", "byte", "bit", "field", "value", "tail"),
    [
        ("Order Execution", 12, 8, "TradeDate", 20270301, struct.pack("<I", 20270301)),
        ("Order Execution", 17, 64, "ExecLegCFICode", "OC", b"OC\0\0\0\0"),
        ("Order Execution", 19, 1, "FloorTradeTime", 5, struct.pack("<Q", 5)),
        ("Order Cancelled", 18, 4, "Subreason", "J", b"J"),
        ("Order Acknowledgment", 18, 32, "Held", "N", b"N"),
        ("Order Acknowledgment", 19, 4, "CrossOnBehalfOfID", "AB", b"AB\0\0"),
    ],
)
def test_v2_return_fields_of_the_later_revision(name, byte, bit, field, value, tail):
    bitfields = bytes(byte - 1) + bytes([bit])
    frame = boe2.OUTBOUND.by_name[name].encode({"ReturnBitfields": bitfields, field: value})
    assert frame.endswith(bytes([byte]) + bitfields + tail)


def test_v2_invalid_bit_still_gives_the_fixed_fields():
    frame = v2(0x38, struct.pack("<20scI3B", b"A1", b"1", 7, 2, 0, 0x02), sequence=9)
    with pytest.raises(InvalidBitError, match="byte 2 bit 2 is not valid on New Order") as caught:
        boe2.INBOUND.decode(0x38, frame)
    assert (caught.value.fields["ClOrdID"], caught.value.fields["SequenceNumber"]) == ("A1", 9)


def test_v2_login_groups_are_checked_against_their_lengths():
    start = struct.pack("<4s4s10sB", b"0001", b"TEST", b"PW", 1)
    good = v2(0x37, start + struct.pack("<HBBBBI", 10, 0x80, 1, 1, 2, 77))
    [group] = boe2.INBOUND.decode(0x37, good, True)[1]["ParamGroups"]
    assert group["Units"] == ({"UnitNumber": 2, "UnitSequence": 77},)
    with pytest.raises(MalformedError):
        boe2.INBOUND.decode(0x37, v2(0x37, start + struct.pack("<HBBBBI", 11, 0x80, 1, 1, 2, 77)))


@pytest.mark.parametrize(
    ("code", "size"),
    [(2001, 205), (2002, 129), (2010, 42), (2011, 129), (2014, 51), (2015, 64), (2021, 66)],
)
def test_v3_request_sizes(code, size):
    assert len(boe3.INBOUND.by_code(code).encode({})) == size


@pytest.mark.parametrize(
    ("code", "field", "offset", "value", "raw"),
    [
        (2001, "StopPx", 133, -1, b"\xff" * 8),
        (2001, "ClientIDAttr", 181, "ABCD", b"ABCD"),
        (2006, "UseDrillThruOverride", 125, "Y", b"Y"),
        (2006, "CrossOnBehalfOfID", 188, "ABCD", b"ABCD"),
        (2008, "UseDrillThruOverride", 117, "Y", b"Y"),
        (2008, "CrossOnBehalfOfID", 125, "ABCD", b"ABCD"),
        (2021, "TargetMatchingUnit", 62, 3, b"\x03"),
        (2023, "StopPxType", 200, "L", b"L"),
        (2501, "RequestReceivedTime", 97, 2**64 - 1, b"\xff" * 8),
        (2515, "MultilegReportingType", 103, "1", b"1"),
    ],
)
def test_v3_field_offsets(code, field, offset, value, raw):
    message = boe3.INBOUND.by_code(code) or boe3.OUTBOUND.by_code(code)
    assert message.encode({field: value}).index(raw) == offset


@pytest.mark.parametrize(("fixed", "is_later"), [(186, False), (195, True)])
@pytest.mark.parametrize("legs", [0, 2, 11])
def test_v3_complex_order_layout_is_told_by_length_and_leg_count(fixed, is_later, legs):
    frame = v3(2006, bytes(fixed - 13) + bytes([legs]) + b"O" * legs)
    _, fields = boe3.INBOUND.decode(2006, frame, True)
    assert (len(fields["Legs"]), "UseDrillThruOverride" in fields) == (legs, is_later)


def test_frames_are_split_whole_and_the_rest_is_left():
    beat = v2(0x03, b"")
    assert list(boe2.INBOUND.split(beat * 2 + beat[:9])) == [(3, beat), (3, beat)]
    for cut in range(len(beat)):
        boe2.INBOUND.check_unfinished(beat[:cut])


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"\xba\xbb", "StartOfMessage is BA BB"),
        (b"\xba\xba\x03\x00", "MessageLength 3"),
        (v2(0x77, b"x")[:-1], "Unknown MessageType 0x77"),
        (v2(0x03, b"xx")[:-1], "has 12 bytes, not 10"),
    ],
)
def test_hopeless_headers_are_refused_before_the_frame_ends(data, text):
    with pytest.raises(MalformedError, match=text):
        boe2.INBOUND.check_unfinished(data)


def written(write, *values):
    write(out := BytesWriter(), *values)
    return out.getvalue()


def test_pitch_add_orders():
    short = written(pitch.add_order_short, 1, 2, "B", 3, "AB", 6_553_500, 1)
    assert short == struct.pack("<BBIQcH6sHB", 26, 0x22, 1, 2, b"B", 3, b"AB    ", 65_535, 1)
    expanded = written(pitch.add_order_expanded, 1, 2, "S", 3, "AB", 10_500, 1, "", "C", "")
    start = struct.pack("<BBIQcI8sQB", 50, 0x2F, 1, 2, b"S", 3, b"AB      ", 10_500, 1)
    assert expanded == start + b"    C" + b" " * 9


def test_unit_header():
    time = struct.pack("<BBI", 6, 0x20, 34_200)
    packet = build_packet(3, 9, [time, time])
    assert packet == struct.pack("<HBBI", 20, 2, 3, 9) + time * 2
    assert split_packet(packet)[1] == [time, time]
    for broken in (packet[:5], packet[:-1], packet + time, packet[:8] + bytes(12)):
        with pytest.raises(MalformedError):
            split_packet(broken)


def test_feed_sequence_rolls_over_to_one():
    assert [sequence_after(4_294_967_294, n) for n in (1, 2, 3)] == [4_294_967_295, 1, 2]
