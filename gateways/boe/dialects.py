"""Where BOE v2 and v3 differ, beyond their layouts."""

import re
from dataclasses import dataclass, field

from protocol import boe2, boe3
from protocol.boe import Direction
from protocol.message import Message

_ID_CHARACTER = r"[!#-+\--:<-?A-{}~]"  # ASCII 33 to 126, less " , ; @ |


@dataclass(frozen=True, eq=False)
class Dialect:
    name: str
    title: str
    inbound: Direction
    outbound: Direction
    outbound_names: dict[str, str]
    """This dialect's names for messages that the gateway knows by their v3 names."""
    identifier: re.Pattern[str]
    """What a ClOrdID may be."""
    zero_is_next: bool
    """Sequence number 0 takes the next number, rather than going unnumbered."""
    needs_efid: bool
    """A cancel or modify without an EFID stands for the port's default, not for any."""
    modify_is_partial: bool
    """Fields left out of a modify keep their values."""
    echoes_osi: bool
    """Reports repeat an order's OSI symbology, for which v3's have no room."""
    qcc_code: str
    """The SubLiquidityIndicator of a QCC trade."""
    identical_cancels_a_second: int
    reset_seconds: float
    """How soon the same risk reset may be repeated."""

    sequenced: set[str] = field(default_factory=set)
    """The names of its sequenced messages to a member."""

    def __post_init__(self) -> None:
        names = [*self.outbound.by_name, *self.outbound_names]
        self.sequenced.update(name for name in names if self.message(name).sequenced)

    def has_message(self, name: str) -> bool:
        return self.outbound_names.get(name, name) in self.outbound.by_name

    def message(self, name: str) -> Message:
        return self.outbound.by_name[self.outbound_names.get(name, name)]


V2 = Dialect(
    name="boe2",
    title="BOE v2",
    inbound=boe2.INBOUND,
    outbound=boe2.OUTBOUND,
    outbound_names={
        "Logout Response": "Logout",
        "Modify Rejected": "User Modify Rejected",
        "Mass Cancel Rejected": "Cancel Rejected",
        "Purge Acknowledgment": "Mass Cancel Acknowledgment",
        "Done For Day": "Order Acknowledgment",
        "Carried Restatement": "Order Acknowledgment",
        "New Complex Instrument Accepted": "Complex Instrument Accepted",
        "New Complex Instrument Rejected": "Complex Instrument Rejected",
    },
    identifier=re.compile(f"{_ID_CHARACTER}+"),
    zero_is_next=False,
    needs_efid=False,
    modify_is_partial=True,
    echoes_osi=True,
    qcc_code="q",
    identical_cancels_a_second=20,
    reset_seconds=1.0,
)
V3 = Dialect(
    name="boe3",
    title="BOE v3",
    inbound=boe3.INBOUND,
    outbound=boe3.OUTBOUND,
    outbound_names={},
    identifier=re.compile(f"(?!~){_ID_CHARACTER}+"),
    zero_is_next=True,
    needs_efid=True,
    modify_is_partial=False,
    echoes_osi=False,
    qcc_code="Q",
    identical_cancels_a_second=10,
    reset_seconds=0.1,
)
BY_NAME = {dialect.name: dialect for dialect in (V2, V3)}
BY_START = {dialect.inbound.start: dialect for dialect in (V2, V3)}
