"""Blanks the passwords in what a member sends, for a capture.

Each function returns the whole messages, and the rest. Bytes that cannot be read might hold a
password anywhere, so all but their first few are blanked.
"""

from protocol import boe2, boe3, recovery
from protocol.feed import UNIT_HEADER, split_packet
from protocol.message import MalformedError, Message

_SHOWN = 6


def scrub_boe(data: bytes) -> tuple[bytes, bytes]:
    inbound = boe3.INBOUND if data[:1] == boe3.INBOUND.start[:1] else boe2.INBOUND
    login, clean = inbound.by_name["Login Request"], bytearray()
    try:
        for code, frame in inbound.split(data):
            if inbound.by_code(code) is None:
                raise MalformedError("an unknown type")
            clean += _blank(login, frame) if code == login.code else frame
    except MalformedError:
        return bytes(clean) + _hide(data[len(clean) :]), b""
    return bytes(clean), data[len(clean) :]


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
        safe = [_blank(login, each) if each[1] == login.code else each for each in frames]
        clean, data = clean + data[: UNIT_HEADER.size] + b"".join(safe), data[size:]
    return clean, data


def _blank(login: Message, frame: bytes) -> bytes:
    start, end = login.spans["Password"]
    blanks = login.kinds["Password"].pad * len(frame[start:end])
    return bytes(frame[:start] + blanks + frame[end:])


def _hide(data: bytes) -> bytes:
    return data[:_SHOWN].ljust(len(data), b"\0")
