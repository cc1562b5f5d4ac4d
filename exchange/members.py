"""Who trades: firms, and the ports that their orders come through."""

from dataclasses import dataclass
from enum import StrEnum


class Sweep(StrEnum):
    """Which of a port's orders a disconnect or a halt cancels (BOE section 10)."""

    ALL = "all"
    DAY = "day"
    NONE = "none"


@dataclass(eq=False)
class Firm:
    id: str
    efids: tuple[str, ...]
    appointments: frozenset[str] = frozenset()
    clearing_number: str = ""


@dataclass(eq=False)
class Port:
    name: str
    firm: Firm
    cancel_on_disconnect: Sweep = Sweep.ALL
    cancel_on_halt: Sweep = Sweep.ALL
    mtp_decrement_override: bool = False
    is_bulk: bool = False
