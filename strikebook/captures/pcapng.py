"""A pcapng reader. dpkt's knows only a file's first interface, and skips simple packet blocks."""

import struct
from collections.abc import Iterator
from typing import Any

Frame = tuple[int, bool, int, bytes]
"""Its time in nanoseconds, whether that is finer than microseconds, its link type and its bytes."""
SECTION = b"\n\r\r\n"
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = 1, 2, 3, 6
_RESOLUTION_OPTION = 9
_MAX_BLOCK = 2**24


def frames(file: Any, magic: bytes) -> Iterator[Frame]:
    """Raises `ValueError` at damage."""
    order, interfaces = "<", list[tuple[int, int]]()
    while start := magic + file.read(12 - len(magic)):
        magic = b""
        if start[:4] == SECTION:
            order, interfaces = "<" if start[8] == 0x4D else ">", []
        kind, size = struct.unpack_from(f"{order}II", start)
        block = start + file.read(size - 12) if 12 <= size <= _MAX_BLOCK else b""
        if len(block) != size or not block:
            raise ValueError("a block is cut short")
        body = block[8:-4]
        if kind == _INTERFACE:
            interfaces.append((struct.unpack_from(f"{order}H", body)[0], _rate(order, body[8:])))
        elif kind == _SIMPLE_PACKET:
            yield 0, False, interfaces[0][0], body[4 : 4 + struct.unpack_from(f"{order}I", body)[0]]
        elif kind in (_PACKET, _OLD_PACKET):
            layout = f"{order}{'I' if kind == _PACKET else 'H2x'}III"
            index, high, low, length = struct.unpack_from(layout, body)
            link, rate = interfaces[index]
            yield (high << 32 | low) * 10**9 // rate, rate > 10**6, link, body[20 : 20 + length]


def _rate(order: str, options: bytes) -> int:
    """An interface's timestamp units in a second."""
    while len(options) > 4:
        code, length = struct.unpack_from(f"{order}HH", options)
        if code == _RESOLUTION_OPTION:
            return int(2 ** (options[4] & 0x7F) if options[4] & 0x80 else 10 ** options[4])
        options = options[4 + (length + 3) // 4 * 4 :]
    return 10**6
