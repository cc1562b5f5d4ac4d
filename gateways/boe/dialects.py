"""Where BOE v2 and v3 differ, beyond their layouts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from protocol import boe2, boe3
from protocol.boe import Direction
from protocol.generated import boe2_reports, boe2_requests, boe3_reports, boe3_requests
from protocol.generated.reports import Writer
from protocol.message import Message
from protocol.wire import MalformedError, MisfitError, Request


@dataclass(frozen=True, eq=False)
class Dialect:
    name: str
    title: str
    inbound: Direction
    outbound: Direction
    codes: dict[str, int]
    """The type of each message to a member, by its name in v3."""
    reader: Callable[[int, bytes], Request]
    writer: type[Writer]
    reserves_tilde: bool
    """A ClOrdID may not start with one."""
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
    names: dict[int, str] = field(default_factory=dict)
    """By type, the first of its names in `codes`."""

    def __post_init__(self) -> None:
        self.names.update({code: name for name, code in reversed(list(self.codes.items()))})
        self.sequenced.update(name for name in self.codes if self.message(name).sequenced)

    def message(self, name: str) -> Message:
        message = self.outbound.by_code(self.codes[name])
        assert message is not None
        return message

    def read(self, code: int, frame: bytes) -> Request:
        try:
            return self.reader(code, frame)
        except (MisfitError, IndexError):
            self.inbound.decode(code, frame, True)  # raises, with the words for what is wrong
            raise MalformedError(f"A message of type {code:#04x} cannot be read") from None


V2: Final = Dialect(
    name="boe2",
    title="BOE v2",
    inbound=boe2.INBOUND,
    outbound=boe2.OUTBOUND,
    codes=boe2_reports.CODES,
    reader=boe2_requests.read,
    writer=boe2_reports.V2Writer,
    reserves_tilde=False,
    zero_is_next=False,
    needs_efid=False,
    modify_is_partial=True,
    echoes_osi=True,
    qcc_code="q",
    identical_cancels_a_second=20,
    reset_seconds=1.0,
)
V3: Final = Dialect(
    name="boe3",
    title="BOE v3",
    inbound=boe3.INBOUND,
    outbound=boe3.OUTBOUND,
    codes=boe3_reports.CODES,
    reader=boe3_requests.read,
    writer=boe3_reports.V3Writer,
    reserves_tilde=True,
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
