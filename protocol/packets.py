"""Puts feed messages into packets, and numbers them."""

from typing import Final

from librt.strings import BytesWriter

from protocol.feed import UNIT_HEADER
from protocol.generated.headers import unit_header

HEADER_SIZE: Final[int] = UNIT_HEADER.size
MAX_SEQUENCE: Final = 0xFFFF_FFFF
MAX_PACKET: Final = 1400  # fits an Ethernet frame, with room for a tunnel's headers


def sequence_after(sequence: int, count: int) -> int:
    """Sequence numbers roll over to 1, since 0 means unsequenced."""
    return (sequence + count - 1) % MAX_SEQUENCE + 1


def pack(unit: int, sequence: int, body: bytes, count: int) -> bytes:
    """A packet of the `count` messages in `body`."""
    out = BytesWriter()
    unit_header(out, HEADER_SIZE + len(body), count, unit, sequence)
    out.write(body)
    return out.getvalue()


def build_packet(unit: int, sequence: int, messages: list[bytes]) -> bytes:
    return pack(unit, sequence, b"".join(messages), len(messages))


def fill_packets(messages: bytes) -> list[tuple[bytes, int]]:
    """Cuts a run of messages into packets' bodies, each with its count.

    No message is under six bytes, so a packet's one-byte count cannot overflow.
    """
    bodies: list[tuple[bytes, int]] = []
    start = at = count = 0
    size, room = len(messages), MAX_PACKET - HEADER_SIZE
    while at < size:
        end = at + messages[at]
        if end - start > room:
            bodies.append((messages[start:at], count))
            start, count = at, 0
        at = end
        count += 1
    if count:
        bodies.append((messages[start:], count))
    return bodies
