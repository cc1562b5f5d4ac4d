"""The TCP messages of the feeds' gap request proxies and spin servers."""

from typing import Any

from protocol.feed import declare
from protocol.fields import U8, U16, U32, reserved, spaced
from protocol.message import Message

MESSAGES: dict[int, Message] = {}


def _declare(name: str, code: int, *body: Any) -> None:
    MESSAGES[code] = declare(name, code, *body, sequenced=False)


_STATUS = "Status" / spaced(1)
_SEQUENCE = "Sequence" / U32
_GAP = ("Unit" / U8, _SEQUENCE, "Count" / U16)

_declare(
    "Login",
    0x01,
    "SessionSubId" / spaced(4),
    "Username" / spaced(4),
    reserved(2, b" "),
    "Password" / spaced(10),
)
_declare("Login Response", 0x02, _STATUS)
_declare("Gap Request", 0x03, *_GAP)
_declare("Gap Response", 0x04, *_GAP, _STATUS)
_declare("Spin Image Available", 0x80, _SEQUENCE)
_declare("Spin Request", 0x81, _SEQUENCE)
_declare("Spin Response", 0x82, _SEQUENCE, "Order Count" / U32, _STATUS)
_declare("Spin Finished", 0x83, _SEQUENCE)
_declare("Instrument Definition Request", 0x84, _SEQUENCE)
_declare("Instrument Definition Response", 0x85, _SEQUENCE, "Instrument Count" / U32, _STATUS)
_declare("Instrument Definition Finished", 0x86)

BY_NAME = {message.name: message for message in MESSAGES.values()}
