"""Where a message starts and ends. simplefix writes messages, but does not check what it reads."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime

import simplefix

from protocol.fields import ENCODING

VERSION = "FIX.4.2"
START = b"8=FIX"
MAX_SIZE = 16_384
_HEAD = re.compile(rb"8=FIX[^\x01]{0,8}\x019=([0-9]{1,7})\x01(?=35=)")
_TRAILER = re.compile(rb"\x0110=([^\x01]{0,8})\x01")
_FIELD = re.compile(r"(-?[0-9]{1,9})=(.*)", re.DOTALL)
_UNPRINTABLE = re.compile(r"[^ -~]")
_TIME = re.compile(r"(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):([0-5]\d|60)(?:\.(\d{1,9}))?", re.ASCII)

Tags = list[tuple[int, object]]
Pairs = list[tuple[int, str]]


def encode(kind: str, tags: Iterable[tuple[int, object]]) -> bytes:
    """Blank values are left out. A control character becomes "?", so that text stays text."""
    message = simplefix.FixMessage()
    message.append_pair(8, VERSION)
    message.append_pair(35, kind)
    for tag, value in tags:
        if value is not None and value != "":
            message.append_pair(tag, _UNPRINTABLE.sub("?", str(value)))
    return bytes(message.encode())


def take(stream: bytes, at: int = 0) -> tuple[Pairs | None, int]:
    """The fields of the message at `at` and its size, or a size of zero if it is not whole yet.

    What is garbled comes back as None, and reaches no further than the next message's start.
    """
    trailer = _TRAILER.search(stream, at, at + MAX_SIZE)
    if trailer is None and len(stream) - at < MAX_SIZE:
        return None, 0
    end, head = trailer.end() if trailer else at + MAX_SIZE, _HEAD.match(stream, at)
    if head and trailer and head.end() + int(head[1]) == (last := trailer.start() + 1):
        fields = [_FIELD.fullmatch(e) for e in stream[at : end - 1].decode(ENCODING).split("\x01")]
        if all(fields) and trailer[1] == b"%03d" % (sum(stream[at:last]) % 256):
            return [(int(each[1]), each[2]) for each in fields if each], end - at
    following = _HEAD.search(stream, at + 1, end)
    return None, (following.start() if following else end if trailer else end - 32) - at


def timestamp(time: int, places: int = 3) -> str:
    seconds, rest = divmod(time, 10**9)
    return f"{datetime.fromtimestamp(seconds, UTC):%Y%m%d-%H:%M:%S}.{f'{rest:09d}'[:places]}"


def nanoseconds(text: str) -> int:
    """Since 1970, of a UTCTimestamp. Raises `ValueError`."""
    if (parts := _TIME.fullmatch(text)) is None:
        raise ValueError(f"{text!a} is not a time such as 20270301-14:45:00.000")
    year, month, day, hour, minute, second = map(int, parts.groups()[:6])
    seconds = int(datetime(year, month, day, hour, minute, tzinfo=UTC).timestamp()) + second
    return seconds * 10**9 + int((parts[7] or "").ljust(9, "0"))


def base36(number: int, width: int) -> str:
    digits = ""
    while number:
        number, digit = divmod(number, 36)
        digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[digit] + digits
    return digits.rjust(width, "0")
