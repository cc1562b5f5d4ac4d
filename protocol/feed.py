"""What every Cboe feed shares: the Sequenced Unit Header and the framing inside it."""

from collections.abc import Iterator
from typing import Any

import construct as c

from protocol.dictionaries import Codec
from protocol.fields import U8, U16, U32, Fields, Length
from protocol.message import Message
from protocol.wire import MalformedError

HEADER = c.Struct("Hdr Length" / U16, "Hdr Count" / U8, "Hdr Unit" / U8, "Hdr Sequence" / U32)
UNIT_HEADER = Codec(HEADER)


def declare(name: str, code: int, *body: Any, sequenced: bool = True) -> Message:
    header = ["Length" / Length(c.Int8ul), "Message Type" / c.Const(code, c.Int8ul)]
    return Message(name, code, *header, *body, sequenced=sequenced)


def declared_in(names: dict[str, Any]) -> dict[int, Message]:
    """The messages among a module's or an object's attributes, by type."""
    return {each.code: each for each in names.values() if isinstance(each, Message)}


def split_packet(packet: bytes) -> tuple[Fields, list[bytes]]:
    """Returns a packet's header and the bytes of each of its messages."""
    if len(packet) < UNIT_HEADER.size:
        raise MalformedError(f"a packet of {len(packet)} bytes has no unit header")
    header, start = UNIT_HEADER.decode(packet)
    messages = list(split_messages(packet, start))
    if (len(packet), len(messages)) != (header["Hdr Length"], header["Hdr Count"]):
        raise MalformedError("the unit header disagrees with the packet's size or message count")
    return header, messages


def split_messages(packet: bytes, at: int = 0) -> Iterator[bytes]:
    while at < len(packet):
        size = packet[at]
        if size < 2 or at + size > len(packet):
            raise MalformedError(f"the message at byte {at} has an impossible length, {size}")
        yield packet[at : at + size]
        at += size
