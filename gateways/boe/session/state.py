"""A BOE session: its settings, and what outlives each of its connections."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from exchange.model.members import Port, Sweep
from exchange.model.tickets import Terms
from gateways.boe.dialects import Dialect
from gateways.boe.objections import Objection
from gateways.boe.session.controls import DropWatch, Duplicates
from gateways.boe.session.outbox import Outbox
from gateways.boe.session.sequenced import Sequenced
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
    allowed_efids: tuple[str, ...] = ()  # none stands for all of the firm's
    default_routing: str = "RS"
    default_price_sliding: str = "P"
    default_account: str = ""
    default_clearing_data: str = ""
    default_equity_party: str = ""
    default_equity_destination: str = "C"
    cancel_on_reject: bool = False
    max_order_value: int = 0
    duplicate_orders: int = 0
    disables_on_duplicates: bool = False
    drop_timeout_s: int | None = None
    cancel_on_drop_disconnect: Sweep = Sweep.NONE
    is_strict: bool = False
    is_fix: bool = False  # its requests are then put in its dialect's terms
    members: frozenset[str] = frozenset()  # every firm's EFIDs
    waived: tuple[Objection, ...] = ()  # as certification, not the member, has set the port so


class Sender:
    """A port as the checks of its requests see it, whatever has carried them."""

    def __init__(self, settings: Settings, units: list[int], clock: Callable[[], int]) -> None:
        self.settings = settings
        self.port = settings.port
        self.dialect = settings.dialect
        self.units = dict.fromkeys([settings.unit] if settings.unit else units)
        self.known_terms: dict[object, Terms] = {}
        """A member mostly repeats its instructions, so each set is checked and kept just once."""
        self.rate = Rate(settings.rate_limit)
        self.repeats = Repeats(clock)
        self.efids = settings.allowed_efids or settings.port.firm.efids
        self.drop: DropWatch | None = None
        self.duplicates: Duplicates | None = None
        if settings.duplicate_orders:
            self.duplicates = Duplicates(settings.duplicate_orders, settings.disables_on_duplicates)
        has_drop = settings.drop_timeout_s is not None
        self.has_limits = bool(has_drop or settings.duplicate_orders or settings.max_order_value)

    def start_new_day(self) -> None:
        if self.duplicates is not None:
            self.duplicates.clear()
        if self.drop is not None:
            self.drop.start_new_day()

    def remember_terms(self, key: object, terms: Terms) -> Terms:
        if len(self.known_terms) >= MAX_KNOWN_TERMS:
            self.known_terms.clear()
        self.known_terms[key] = terms
        return terms


class Session(Sender):
    def __init__(self, settings: Settings, sequenced: Sequenced, clock: Callable[[], int]) -> None:
        super().__init__(settings, list(sequenced.units), clock)
        self.outbox: Outbox | None = None
        """Its connection's, while it is logged in."""
        self.last_received = 0
        self.was_connected = False  # when the exchange last stopped
        self.sequenced = sequenced
        self.delivered = 0  # of the restatements that waited for the day's first login
        self.bitfields: dict[int, bytes] = {}  # of the last login, by message type

    def use_bitfields(self, bitfields: dict[int, bytes]) -> None:
        self.bitfields = bitfields
        self.sequenced.use_bitfields(bitfields)

    def start_new_day(self) -> None:
        self.last_received = self.delivered = 0
        self.sequenced.start_new_day()
        super().start_new_day()

    def save(self) -> tuple[Any, ...]:
        """Part of the stored format."""
        is_connected, bitfields = self.outbox is not None or self.was_connected, self.bitfields
        login = self.last_received, is_connected, self.delivered, [*bitfields.items()]
        disabled = [] if self.duplicates is None else sorted(self.duplicates.disabled)
        return self.port.key, *login, *disabled

    def load(self, saved: list[Any]) -> None:
        self.last_received, self.was_connected, self.delivered = saved[1], saved[2], saved[3]
        self.use_bitfields(dict(saved[4]))
        if self.duplicates is not None and self.settings.disables_on_duplicates:
            self.duplicates.disabled = set(saved[5:])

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
