"""A BOE session: its settings, and what outlives each of its connections."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from exchange.model.events import Event
from exchange.model.members import Port
from exchange.model.tickets import Terms
from gateways.boe.dialects import Dialect
from gateways.boe.session.outbox import Outbox
from gateways.boe.session.throttles import Rate, Repeats

MAX_KNOWN_TERMS = 1024
RESTATEMENT_FIELDS = ("BaseLiquidityIndicator", "SubLiquidityIndicator")


@dataclass(frozen=True)
class Settings:
    """A port's attributes (v2 section 10)."""

    port: Port
    listener: str
    dialect: Dialect
    username: str
    sub_id: str
    password: str = field(repr=False)
    default_efid: str
    unit: int = 0
    disabled: bool = False
    rate_limit: int = 5000
    max_order_size: int = 25_000
    max_open_orders: int = 200_000
    default_mtp: str = ""
    default_attribution: str = "N"
    send_trade_breaks: bool = True
    restatements: bool | None = None
    firm_risk_reset: bool = True


class Session:
    def __init__(self, settings: Settings, units: list[int], clock: Callable[[], int]) -> None:
        self.settings = settings
        self.port = settings.port
        self.dialect = settings.dialect
        self.outbox: Outbox | None = None
        """Its connection's, while it is logged in."""
        self.last_received = 0
        self.history: dict[int, list[Event]] = {unit: [] for unit in units}
        """By unit, the event behind each sequenced message. Events are kept instead of bytes,
        since a v2 replay carries the return bitfields of the login that asks for it."""
        self.undelivered: list[Event] = []
        """Unsequenced restatements that wait for the day's first login."""
        self.bitfields: dict[int, bytes] = {}  # of the last login, by message type
        self.known_terms: dict[object, Terms] = {}
        """A member mostly repeats its instructions, so each set is checked and kept just once."""
        self.rate = Rate(settings.rate_limit)
        self.repeats = Repeats(clock)

    def start_new_day(self) -> None:
        self.last_received = 0
        self.undelivered = []
        self.history = {unit: [] for unit in self.history}

    def save(self) -> tuple[Any, ...]:
        """What the journal's commands cannot tell. Part of its stored format."""
        is_connected, waiting = self.outbox is not None, len(self.undelivered)
        return (
            self.port.key,
            self.last_received,
            is_connected,
            waiting,
            list(self.bitfields.items()),
        )

    def load(self, saved: list[Any]) -> bool:
        """Returns whether the session was connected."""
        self.last_received, self.bitfields = saved[1], dict(saved[4])
        if not saved[3]:
            self.undelivered = []
        return bool(saved[2])

    def remember_terms(self, key: object, terms: Terms) -> Terms:
        if len(self.known_terms) >= MAX_KNOWN_TERMS:
            self.known_terms.clear()
        self.known_terms[key] = terms
        return terms

    def wants_restatements(self) -> bool:
        if self.settings.restatements is not None:
            return self.settings.restatements
        return can_tell_restatements(self.dialect, self.bitfields)


def can_tell_restatements(dialect: Dialect, bitfields: dict[int, bytes]) -> bool:
    """In v2 only two optional fields set a restatement apart from an acknowledgment (1.6.2)."""
    message = dialect.message("Carried Restatement")
    if not message.bitfields_name:
        return True
    mask = int.from_bytes(bitfields.get(message.code, b""), "little")
    return all(mask >> message.bits[name] & 1 for name in RESTATEMENT_FIELDS)
