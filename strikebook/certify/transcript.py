"""The messages that crossed the wire, under one set of names for both dialects."""

from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

from gateways.boe.dialects import V2, V3
from gateways.boe.session.state import Settings
from protocol import recovery
from protocol.fix.messages import SESSION
from strikebook.client.messages import Message

Pattern = dict[str, str | int | list[str | int]]
SESSION_MESSAGES = (
    "Login Request",
    "Logout Request",
    "Client Heartbeat",
    *(e.name for e in SESSION.values()),
)
_V3_NAMES = {
    "Logout": "Logout Response",
    "User Modify Rejected": "Modify Rejected",
    "Complex Instrument Accepted": "New Complex Instrument Accepted",
    "Complex Instrument Rejected": "New Complex Instrument Rejected",
}


def common_name(name: str) -> str:
    return _V3_NAMES.get(name, name).removesuffix(" (Short)").removesuffix(" V2")


def plain(field: str) -> str:
    """The specifications differ in their fields' case and spaces."""
    return field.replace(" ", "").lower()


_MESSAGES = [
    *(m for each in (V2, V3) for way in (each.inbound, each.outbound) for m in way.messages),
    *recovery.MESSAGES.values(),
]
NAMES = sorted({common_name(message.name) for message in _MESSAGES})
FIELDS = sorted({"message", "port", *(plain(name) for each in _MESSAGES for name in each.kinds)})


@dataclass(eq=False)
class Link:
    """One TCP connection."""

    number: int
    port: str
    session: Settings | None = None  # once a login is accepted
    is_fix: bool = False
    is_replayed: bool = False
    said_goodbye: bool = False
    is_open: bool = True
    is_garbled: bool = False  # it started as neither dialect does

    is_excused: bool = False  # from logging out, as the sitting ended while it was open

    has_gaps: bool = False  # in its recording, so that order and silence cannot be judged


@dataclass(eq=False)
class Seen:
    index: int
    seconds: float
    link: Link
    is_from_member: bool
    message: Message
    symbols: list[str]
    """Those that it is about, whether or not it names them."""
    is_early: bool = False  # came before Replay Complete had been sent
    is_lost: bool = False  # an answer that the connection did not last long enough to carry

    @property
    def name(self) -> str:
        return common_name(self.message.name)

    def get(self, field: str, default: Any = None) -> Any:
        found = (v for name, v in self.message.fields.items() if plain(name) == plain(field))
        return next(found, default)

    def matches(self, pattern: Pattern) -> bool:
        own = {"message": [self.name], "symbol": self.symbols, "port": [self.link.port]}
        return all(
            any(
                _is_wanted(value, each)
                for value in own.get(plain(key), [self.get(key)])
                for each in (wanted if isinstance(wanted, list) else [wanted])
            )
            for key, wanted in pattern.items()
        )

    def __str__(self) -> str:
        way = "member > exchange" if self.is_from_member else "member < exchange"
        number = f" #{self.message.sequence}" if self.message.sequence else ""
        where = f"{self.link.port} {self.link.number}"
        lost = " (never sent)" * self.is_lost
        return f"{self.seconds:7.3f} s  {where:12} {way}{number}{lost} {self.message}"


def _is_wanted(value: Any, wanted: str | int) -> bool:
    if wanted == "*":
        return bool(value)
    if isinstance(value, Decimal):
        try:
            return value == Decimal(wanted)
        except InvalidOperation:
            return False
    return value is not None and str(value) == str(wanted)


def describe(pattern: Pattern) -> str:
    def words(value: Any) -> str:
        return " or ".join(map(str, value)) if isinstance(value, list) else str(value)

    terms = [f"{key} {words(value)}" for key, value in pattern.items() if key != "message"]
    return words(pattern["message"]) + (f" with {', '.join(terms)}" if terms else "")
