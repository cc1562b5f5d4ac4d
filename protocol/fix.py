"""FIX 4.2 framing. simplefix writes messages; it does not check what it reads, so this does."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime

import simplefix

from protocol.fields import ENCODING
from protocol.wire import MalformedError

BEGIN = b"8=FIX.4.2\x019="
MAX_BODY = 4096
_LENGTH = re.compile(rb"([0-9]{1,7})\x01")
_FIELD = re.compile(r"([1-9][0-9]{0,8})=(.*)", re.DOTALL)
_TRAILER_SIZE = len(b"10=000\x01")

Tags = list[tuple[int, object]]


def encode(kind: str, tags: Iterable[tuple[int, object]]) -> bytes:
    """Blank values are left out. A control character becomes "?", so that text stays text."""
    message = simplefix.FixMessage()
    message.append_pair(8, "FIX.4.2")
    message.append_pair(35, kind)
    for tag, value in tags:
        if value is not None and value != "":
            message.append_pair(tag, re.sub(r"[^ -~]", "?", str(value)))
    return bytes(message.encode())


def take(stream: bytes, at: int = 0) -> tuple[dict[int, str] | None, int]:
    """The message at `at` and its size, or a size of zero if it is not whole yet.

    A message with a wrong checksum comes back as None: FIX has the receiver ignore it.
    """
    data = stream[at : at + 2 * MAX_BODY]
    if not BEGIN.startswith(data[: len(BEGIN)]):
        raise MalformedError("A message must start with 8=FIX.4.2 and its BodyLength")
    length = _LENGTH.match(data, len(BEGIN))
    if length is None and re.fullmatch(rb"[0-9]{0,7}", data[len(BEGIN) :]):
        return None, 0
    if length is None or int(length[1]) > MAX_BODY:
        raise MalformedError(f"BodyLength must be a number up to {MAX_BODY}")
    end = length.end() + int(length[1])
    if len(data) < end + _TRAILER_SIZE:
        return None, 0
    if data[end - 1 : end + 3] != b"\x0110=":
        raise MalformedError("BodyLength does not lead to the CheckSum")
    fields = map(_FIELD.fullmatch, data[length.end() : end - 1].decode(ENCODING).split("\x01"))
    tags = {int(field[1]): field[2] for field in fields if field}
    is_sound = data[end + 3 : end + _TRAILER_SIZE] == b"%03d\x01" % (sum(data[:end]) % 256)
    return tags if is_sound else None, end + _TRAILER_SIZE


def timestamp(nanoseconds: int) -> str:
    seconds, milliseconds = divmod(nanoseconds // 1_000_000, 1000)
    return f"{datetime.fromtimestamp(seconds, UTC):%Y%m%d-%H:%M:%S}.{milliseconds:03d}"


def base36(number: int, width: int) -> str:
    digits = ""
    while number:
        number, digit = divmod(number, 36)
        digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[digit] + digits
    return digits.rjust(width, "0")
