"""The dictionary codecs against construct's own reading of the same declarations."""

import construct
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocol import boe2, boe3, pitch, recovery
from protocol.fields import (
    Bitfields,
    Cents,
    Count,
    IfBit,
    ItemLength,
    Length,
    Number,
    Repeated,
    Text,
)
from protocol.message import MAX_LAYOUTS, InterpretedMessage
from protocol.wire import MalformedError

GROUPS = {
    "boe2": boe2.INBOUND.messages + boe2.OUTBOUND.messages,
    "boe3": boe3.INBOUND.messages + boe3.OUTBOUND.messages,
    "pitch": pitch.MESSAGES.values(),
    "recovery": recovery.MESSAGES.values(),
}
COMPILED = [
    pytest.param(message, id=f"{group} {message.name}")
    for group, messages in GROUPS.items()
    for message in messages
    if not isinstance(message, InterpretedMessage)
]


def value_for(kind, chosen, rng):
    if isinstance(kind, Text):
        return "".join(chr(rng.randint(33, 255)) for _ in range(rng.randint(0, kind.size)))
    if isinstance(kind, Cents | Number):
        return kind.parse(rng.randbytes(kind.sizeof()))
    if isinstance(kind, Repeated):
        return tuple(value_for(kind.subcon, chosen, rng) for _ in range(rng.randint(0, 3)))
    if isinstance(kind, construct.Select):
        shape = rng.choice(kind.subcons)
        return {"ParamGroupType": shape.ParamGroupType.value} | value_for(shape, chosen, rng)
    fields = {}
    for member in kind.subcons:
        inner = member.subcon if member.name else None
        if isinstance(inner, IfBit):
            inner = inner.thensubcon if member.name in chosen else None
        if inner is not None and not isinstance(
            inner, Bitfields | Count | Length | ItemLength | construct.Const
        ):
            fields[member.name] = value_for(inner, chosen, rng)
    return fields


@pytest.mark.parametrize("message", COMPILED)
@settings(max_examples=8, deadline=None, derandomize=True)
@given(rng=st.randoms(use_true_random=True), spare_bytes=st.integers(0, 2))
def test_the_codec_equals_construct(message, rng, spare_bytes):
    chosen = {name for name in message.bits if rng.random() < 0.5}
    fields = value_for(message.declaration, chosen, rng)
    if message.bitfields_name:
        fields[message.bitfields_name] = tuple(message.bitfields_for(chosen) + bytes(spare_bytes))
    frame = message.build(fields)
    decoded = message.decode(frame, exact=True)
    assert message.encode(fields) == frame
    assert decoded == message.parse(frame)
    assert {name: decoded[name] for name in fields} == fields
    assert message.decode(frame + b"later addition") == decoded
    with pytest.raises(MalformedError):
        message.decode(frame[: rng.randrange(len(frame))])
    with pytest.raises(MalformedError):
        message.decode(frame + b"\0", exact=True)


@pytest.mark.parametrize("message", COMPILED)
def test_missing_fields_are_blank_in_both(message):
    assert message.encode({}) == message.build({})


def test_layout_cache_is_bounded():
    message = boe2.OUTBOUND.by_name["Order Acknowledgment"]
    for size in range(MAX_LAYOUTS + 10):
        message.layout(bytes(size))
    assert message.layout.cache_info().currsize == MAX_LAYOUTS
