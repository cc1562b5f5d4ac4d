"""Checks members' passwords, and blanks them in what is captured.

Each `scrub` function returns the whole messages, and the rest. Bytes that cannot be read might
hold a password anywhere, so they are all blanked.
"""

import re
from collections.abc import Hashable
from hmac import compare_digest

from protocol import boe2, boe3, fix, recovery
from protocol.boe import Direction
from protocol.feed import UNIT_HEADER, split_packet
from protocol.fields import ENCODING
from protocol.generated import boe2_requests, boe3_requests
from protocol.message import Message
from protocol.wire import MalformedError, MisfitError

LOCKOUT_SECONDS = 60
_FIX_SECRET = re.compile(rb"(\x01(?:96|554|925)=)([^\x01]*)")  # RawData and the passwords


class LoginGuard:
    """Shuts a session to logins for the rest of a minute in which it has had too many wrong."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._failures: dict[Hashable, tuple[float, int]] = {}  # only of sessions that exist

    def refusal(self, session: Hashable, given: str, wanted: str, now: float) -> str:
        """Why the password is not accepted, or blank."""
        end, count = self._failures.get(session, (0.0, 0))
        if now >= end:
            end, count = now + LOCKOUT_SECONDS, 0
        if count >= self._limit:
            return f"Too many failed logins: try again in {end - now + 1:.0f} seconds"
        if compare_digest(given.encode(ENCODING), wanted.encode(ENCODING)):
            return ""
        self._failures[session] = end, count + 1
        return "Wrong username or password"


def scrub_order_entry(data: bytes) -> tuple[bytes, bytes]:
    return scrub_fix(data) if data[:1] == b"8" else scrub_boe(data)


def scrub_fix(data: bytes) -> tuple[bytes, bytes]:
    clean = bytearray()
    while (taken := fix.take(data, len(clean)))[1]:
        frame = data[len(clean) : len(clean) + taken[1]]
        body = _FIX_SECRET.sub(lambda found: found[1] + b"*" * len(found[2]), frame[:-7])
        clean += _hide(frame) if taken[0] is None else body + b"10=%03d\x01" % (sum(body) % 256)
    return bytes(clean), data[len(clean) :]


def scrub_boe(data: bytes) -> tuple[bytes, bytes]:
    inbound = boe3.INBOUND if data[:1] == boe3.INBOUND.start[:1] else boe2.INBOUND
    login, clean = inbound.by_name["Login Request"], bytearray()
    try:
        for code, frame in inbound.split(data):
            if inbound.by_code(code) is None:
                raise MalformedError("an unknown type")
            clean += _blank(login, frame) if _may_be_login(inbound, code, frame) else frame
    except MalformedError:
        return bytes(clean) + _hide(data[len(clean) :]), b""
    return bytes(clean), data[len(clean) :]


def _may_be_login(inbound: Direction, code: int, frame: bytes) -> bool:
    """Under whatever type: its body is a login's, or is not what its type calls for."""
    login = inbound.by_name["Login Request"]
    if code == login.code or not _fits(inbound, code, frame):
        return True
    start, end = login.spans["MessageType"]
    typed = frame[:start] + login.code.to_bytes(end - start, "little") + frame[end:]
    return _fits(inbound, login.code, typed)


def _fits(inbound: Direction, code: int, frame: bytes) -> bool:
    try:
        (boe3_requests if inbound is boe3.INBOUND else boe2_requests).read(code, frame)
    except (MisfitError, IndexError):
        return False
    return True


def scrub_recovery(data: bytes) -> tuple[bytes, bytes]:
    login, clean = recovery.BY_NAME["Login"], b""
    while len(data) >= UNIT_HEADER.size:
        size = UNIT_HEADER.decode(data)[0]["Hdr Length"]
        if len(data) < size:
            break
        try:
            frames = split_packet(data[:size])[1]
        except MalformedError:
            return clean + _hide(data), b""
        safe = [
            _blank(login, each) if each[1] == login.code else _if_known(each) for each in frames
        ]
        clean, data = clean + data[: UNIT_HEADER.size] + b"".join(safe), data[size:]
    return clean, data


def _blank(login: Message, frame: bytes) -> bytes:
    start, end = login.spans["Password"]
    blanks = login.kinds["Password"].pad * len(frame[start:end])
    return bytes(frame[:start] + blanks + frame[end:])


def _if_known(frame: bytes) -> bytes:
    message = recovery.MESSAGES.get(frame[1])
    return frame if message and message.fixed_size == len(frame) else frame[:2] + _hide(frame[2:])


def _hide(data: bytes) -> bytes:
    return bytes(len(data))
