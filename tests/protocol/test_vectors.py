"""The specifications' worked examples, from the folder that STRIKEBOOK_VECTORS names."""

import json
import os
from decimal import Decimal
from pathlib import Path

import pytest

from feeds.publisher import FEEDS
from protocol import boe2, boe3, feeds, recovery
from protocol.feed import UNIT_HEADER, split_packet
from protocol.packets import build_packet

FOLDER = os.environ.get("STRIKEBOOK_VECTORS")
pytestmark = pytest.mark.skipif(not FOLDER, reason="STRIKEBOOK_VECTORS is not set")

# What 2.11.101 permits beyond the 2.10.11 tables.
ADDED = {
    "New Order": "Held",
    "New Complex Order": "Held CrossInitiator CrossOnBehalfOfID StopPx StopPxType",
    "New Order Cross Multileg": "CrossInitiator LegPositionEffectsExt CrossOnBehalfOfID",
    "Cancel Order": "SendTime",
    "Purge Orders": "SendTime TargetMatchingUnit",
    "Order Acknowledgment": "CrossInitiator Held CrossOnBehalfOfID StopPxType",
    "Cross Order Acknowledgment": "CrossInitiator CrossOnBehalfOfID",
    "Order Rejected": """CrossInitiator Subreason Held ClearingOptionalData CrossOnBehalfOfID
        StopPxType""",
    "Cross Order Rejected": "CrossInitiator Subreason CrossOnBehalfOfID",
    "Order Modified": "Held StopPxType",
    "Order Restated": "Held StopPxType",
    "Order Cancelled": """CrossInitiator Subreason Held ClearingOptionalData CrossOnBehalfOfID
        StopPxType""",
    "Cross Order Cancelled": "CrossInitiator CrossOnBehalfOfID",
    "Cancel Rejected": "ClearingOptionalData StopPxType",
    "Order Execution": """ExecLegCFICode CrossInitiator TradeDate Held FloorTradeTime
        EquityExDestination CrossOnBehalfOfID StopPxType""",
}


def load(name):
    return json.loads((Path(FOLDER) / f"{name}.json").read_text()) if FOLDER else []


def cases(name):
    return [pytest.param(vector, id=f"{name} {vector['message']}") for vector in load(name)]


def native(message, value, name=None):
    """A vector's values as the codecs hold them: scaled integers, and tuples for groups."""
    if isinstance(value, dict):
        return {key: native(message, item, key) for key, item in value.items()}
    if isinstance(value, list):
        return tuple(native(message, item) for item in value)
    places = getattr(message.kinds.get(name), "places", 0)
    return int(Decimal(value).scaleb(places)) if places else value


def check(message, decoded, vector):
    expected = native(message, vector["fields"])
    assert message.name == vector["message"]
    # The examples leave out reserved bytes, some of which have since been given a value.
    if "Reserved" in message.kinds and "Time Offset" in decoded:
        assert decoded.pop("Reserved") == 0
    if message.name == "Quote Update Acknowledgment" and "Subreason" in message.kinds:
        assert {quote.pop("Subreason") for quote in decoded["Quotes"]} == {""}
    assert decoded == expected
    assert message.encode(expected).hex() == vector["hex"]


@pytest.mark.parametrize("vector", cases("boe2") + cases("boe3"))
def test_boe_example(vector):
    frame = bytes.fromhex(vector["hex"])
    version = boe2 if frame[0] == 0xBA else boe3
    code = vector["fields"]["MessageType"]
    direction = version.INBOUND if version.INBOUND.by_code(code) else version.OUTBOUND
    assert list(direction.split(frame)) == [(code, frame)]
    message, decoded = direction.decode(code, frame, exact=True)
    # The examples leave out reserved bytes, one of which has since been given a meaning.
    if version is boe3:
        assert decoded.pop("Reserved") == 0
    elif message.name == "Reset Risk":
        assert decoded.pop("TargetMatchingUnit") == 0
    check(message, decoded, vector)


@pytest.mark.parametrize(("feed", "vector"), [(f, v) for f in FEEDS for v in load(f)])
def test_feed_example(feed, vector):
    known = feeds.MESSAGES[feed] | recovery.MESSAGES
    data = bytes.fromhex(vector["hex"])
    if vector["message"] != "Sequenced Unit Header":
        check(known[data[1]], known[data[1]].decode(data, exact=True), vector)
        return
    expected = dict(vector["fields"])
    inner = expected.pop("Messages", None)
    assert UNIT_HEADER.decode(data)[0] == expected
    assert UNIT_HEADER.encode(expected) == data[:8]
    if inner is None:
        return
    header, frames = split_packet(data)
    assert build_packet(header["Hdr Unit"], header["Hdr Sequence"], frames) == data
    for frame, example in zip(frames, inner, strict=True):
        check(known[frame[1]], known[frame[1]].decode(frame), example | {"hex": frame.hex()})


@pytest.mark.parametrize("side", ["inbound", "outbound"])
def test_bitfield_tables(side):
    direction = boe2.INBOUND if side == "inbound" else boe2.OUTBOUND
    for name, table in load("boe2_bitfields")[side].items():
        message = direction.by_name[name]
        expected = {
            field: ((int(byte) - 1) * 8 + int(bit).bit_length() - 1, size)
            for byte, bits in table["bytes"].items()
            for bit, (field, size, _, use) in bits.items()
            if use in ("allowed", "required")
        }
        added = set(ADDED.get(name, "").split())
        found = {field: (bit, message.kinds[field].sizeof()) for field, bit in message.bits.items()}
        assert set(found) - set(expected) == added, name
        assert {field: found[field] for field in expected} == expected, name
