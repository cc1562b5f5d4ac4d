"""Which tags each message has."""

from dataclasses import dataclass, field
from typing import Self


@dataclass(frozen=True)
class Layout:
    """Of a message or of one entry in a repeating group, which starts with its first tag."""

    tags: dict[int, bool]  # each with whether it is required
    groups: dict[int, Self] = field(default_factory=dict)  # by the tag that counts them


def _layout(text: str, groups: dict[int, Layout] | None = None) -> Layout:
    """An exclamation mark follows a tag that is required."""
    return Layout({int(e.rstrip("!")): e.endswith("!") for e in text.split()}, groups or {})


@dataclass(frozen=True)
class Kind:
    name: str
    layout: Layout
    is_inbound: bool = True


HEADER = _layout("8! 9! 35! 49! 56! 34! 50 57 52! 43 97 122 115 116 128 129 142 143 144 145 369")
TRAILER = _layout("10!")

_SERIES = "200 205 201 202"
_ORDER = "1 21 60 38 44 47 59 18 99 111 8020 126 7692 7928 9303 439 440 9732 109 9324 1462 9370 "
_ORDER += "7933 7699 22006 22017 423 167 21097"
_HEDGE = "22011 22012 22013 22014 22015 22060"
_CROSS = f"548! 549 550 552! 60 167 38 40 44 18 7933 9040 9044 9849 423 22006 {_HEDGE}"
_AGENCY = "9732 109 1462 7928"
_PARTY = "80 11 47 77 9946 1 439 440 9324 21097 22008 22624"
_LEGS = _layout("654 600 608 611 612 623 624 564")
_ALLOCATIONS = {78: _layout(_PARTY)}
_FILL = f"37 11 17 20 55 167 77 54 {_SERIES} 32 31 60 9730 439 440 9324 9688 9689 19"

SESSION = {
    "0": Kind("Heartbeat", _layout("112")),
    "1": Kind("Test Request", _layout("112!")),
    "2": Kind("Resend Request", _layout("7! 16!")),
    "3": Kind("Reject", _layout("45! 371 372 373 58")),
    "4": Kind("Sequence Reset", _layout("123 36!")),
    "5": Kind("Logout", _layout("58")),
    "A": Kind("Logon", _layout("98 108! 141 383 553 554")),
}
APPLICATION = {
    "D": Kind(
        "New Order Single",
        _layout(f"11! 55! 54! 40! 77 {_SERIES} {_ORDER} 110 9350 9400 100 9479"),
    ),
    "AB": Kind(
        "New Order Multileg",
        _layout(
            f"11! 55 54 40! 555 {_ORDER} 6253 22002 22005 22018 22008 22016 22026 22028 22624",
            {555: _LEGS},
        ),
    ),
    "s": Kind(
        "New Order Cross",
        _layout(
            f"{_CROSS} 55! {_SERIES}", {552: _layout(f"54 38 {_PARTY} {_AGENCY} 78", _ALLOCATIONS)}
        ),
    ),
    "As": Kind(
        "New Order Cross Multileg",
        _layout(
            f"{_CROSS} 54 55 555 6253 {_AGENCY} 22016 22026 22028",
            {552: _layout(f"54 38 {_PARTY} 78", _ALLOCATIONS), 555: _LEGS},
        ),
    ),
    "c": Kind("Security Definition Request", _layout("11! 1 60 167 555!", {555: _LEGS})),
    "F": Kind(
        "Order Cancel Request",
        _layout(
            f"11 41 37 1 60 55 167 77 {_SERIES} 54 38 7700 7695 7933 25017 7698",
            {7698: _layout("7699")},
        ),
    ),
    "G": Kind(
        "Order Cancel Replace Request",
        _layout(f"11! 41 37 1 21 60 55 167 77 {_SERIES} 54 38 40 44 18 111 99 9619 7933"),
    ),
    "8": Kind(
        "Execution Report",
        _layout(
            f"{_FILL} 150 39 41 198 527 442 654 548 549 550 1 76 47 38 40 44 59 18 99 111 8020 126 "
            "22017 1462 7933 6253 151 14 6 424 425 426 75 30 382 7694 9882 5937 9690 9691 9370 "
            "6438 22016 103 378 58 22058 7695 7696 7697 25017",
            {382: _layout("375 337")},
        ),
        is_inbound=False,
    ),
    "9": Kind("Order Cancel Reject", _layout("11 41 37 39 1 434 102 58 7695"), is_inbound=False),
    "d": Kind(
        "Security Definition",
        _layout("11 1 167 55 323 555 8641 58", {555: _LEGS}),
        is_inbound=False,
    ),
    "UCC": Kind("Trade Cancel Correct", _layout(f"{_FILL} 9620 6655 42"), is_inbound=False),
    "j": Kind("Business Message Reject", _layout("45 372 380 58"), is_inbound=False),
}
KINDS = SESSION | APPLICATION
_STANDARD = frozenset("6789BCDEFGHJKLMNPQRSTVWXYZabcdefghijklm")


def is_message_type(kind: str) -> bool:
    """In FIX 4.2 or at Cboe. Those that start with U are anyone's own."""
    return kind in KINDS or kind in _STANDARD or kind.startswith("U")
