"""Who trades: firms, and the ports that their orders come through."""

from dataclasses import dataclass, field
from enum import StrEnum, auto


class Capacity(StrEnum):
    CUSTOMER = auto()
    MARKET_MAKER = auto()
    FIRM = auto()
    PROFESSIONAL = auto()
    AWAY_MARKET_MAKER = auto()
    BROKER_DEALER = auto()
    JOINT_BACK_OFFICE = auto()


class Sweep(StrEnum):
    """Which of a port's orders a disconnect or a halt cancels (BOE section 10)."""

    ALL = "all"
    DAY = "day"
    NONE = "none"


class ForcedOpen(StrEnum):
    """Which of a port's queued orders a forced opening cancels (BOE section 10)."""

    ALL = "all"
    MARKET = "market"
    NONE = "none"


@dataclass(eq=False)
class Firm:
    id: str
    efids: tuple[str, ...]
    appointments: frozenset[str] = frozenset()
    clearing_number: str = ""
    complex_fat_finger: int | None = None  # in place of the class's range: Rule 21.20 .06(a)
    max_complex_size: int = 999_999  # Rule 21.20 .06(b)
    maker_accounts: frozenset[str] | None = None  # None stands for any that is not blank


@dataclass(eq=False)
class Port:
    name: str
    firm: Firm
    cancel_on_disconnect: Sweep = Sweep.ALL
    cancel_on_halt: Sweep = Sweep.ALL
    mtp_decrement_override: bool = False
    is_bulk: bool = False
    pnp_plus: bool = False  # of its complex orders in Arca classes
    listener: str = ""  # one name may serve on several
    cancel_on_forced_open: ForcedOpen = ForcedOpen.NONE
    modifies_in_lockout: bool = False
    key: str = field(init=False)

    def __post_init__(self) -> None:
        self.key = f"{self.listener} {self.name}"
