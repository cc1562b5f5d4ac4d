"""Where BOE v2 and v3 differ beyond their layouts, and each from its later revision."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Final

from exchange.model.calendar import MICROSECOND
from exchange.model.editions import FILINGS, TODAY, Edition
from protocol import boe2, boe3
from protocol.boe import Direction
from protocol.boe2.common import LATER
from protocol.generated import boe2_reports, boe2_requests, boe3_reports, boe3_requests
from protocol.generated.reports import Writer
from protocol.message import Message
from protocol.wire import MalformedError, MisfitError, Request


@dataclass(eq=False)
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
    has_purge_styles: bool
    """A purge may ask for acknowledgment style A or I."""
    unknown_quote_code: str
    """The QuoteResult for withdrawing a quote that is not there."""
    has_quote_subreasons: bool

    # These change with the edition alone.
    posting_instructions: str = "PRBN"
    sliding_instructions: str = ""
    """Those of them whose quotes are price-adjusted."""
    counts_quotes_as_orders: bool = True
    routes_directed_isos: bool = False
    max_ratio: int = 99_999
    has_later_orders: bool = False
    """SAM, complex crosses, at-the-close orders, complex reserve, and simple all-or-none."""
    blank_floor_routings: tuple[str, ...] = ("",)
    any_option_code: str = ""
    """A CFICode that stands for a put or a call alike."""
    infers_legs: bool = False
    """A complex order may leave out all its position effects."""
    text_size: int = 60
    time_unit: int = MICROSECOND
    """What an ExpireTime is cut to."""
    purges_differ_by_unit: bool = False
    modifies_in_lockout: bool = False
    unknown_revision: str = ""
    """One whose layouts it does not read."""
    broker_codes: dict[str, str] = field(default_factory=dict)
    """The away venues whose ContraBroker is not their name."""

    is_v2: bool = field(init=False)
    sequenced: set[str] = field(init=False)
    """The names of its sequenced messages to a member."""
    names: dict[int, str] = field(init=False)
    """By type, the first of its names in `codes`."""

    def __post_init__(self) -> None:
        self.is_v2 = self.name == "boe2"
        self.names = {code: name for name, code in reversed(list(self.codes.items()))}
        self.sequenced = {name for name in self.codes if self.message(name).sequenced}

    def message(self, name: str) -> Message:
        """The latest layout of it that this revision has."""
        layouts = [each for each in self.outbound.messages if each.code == self.codes[name]]
        known = [e for e in layouts if not e.revision or e.revision != self.unknown_revision]
        return (known or layouts)[-1]

    def read(self, code: int, frame: bytes) -> Request:
        try:
            request = self.reader(code, frame)
        except (MisfitError, IndexError):
            self.inbound.decode(code, frame, True)  # raises, with the words for what is wrong
            raise MalformedError(f"A message of type {code:#04x} cannot be read") from None
        if request.revision and request.revision == self.unknown_revision:
            self.inbound.by_name[request.name].decode(frame, True)  # raises likewise
        return request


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
    has_purge_styles=False,
    unknown_quote_code="U",
    has_quote_subreasons=False,
    unknown_revision=LATER,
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
    has_purge_styles=True,
    unknown_quote_code="O",
    has_quote_subreasons=True,
)


def _of_today(dialect: Dialect) -> Dialect:
    return replace(
        dialect,
        posting_instructions="PRBNI",
        sliding_instructions="PB",
        counts_quotes_as_orders=False,
        routes_directed_isos=True,
        max_ratio=999_999,
        has_later_orders=True,
        blank_floor_routings=("", " "),
        time_unit=1,
        purges_differ_by_unit=True,
        broker_codes={"MX2": "MXTO"},
    )


_LATER_V2: Final = replace(
    _of_today(V2),
    writer=boe2_reports.LaterV2Writer,
    qcc_code="Q",
    reset_seconds=0.1,
    has_purge_styles=True,
    unknown_quote_code="O",
    has_quote_subreasons=True,
    modifies_in_lockout=True,
    unknown_revision="",
)
_LATER_V3: Final = replace(_of_today(V3), any_option_code="O", infers_legs=True, text_size=59)
_REVISIONS: Final = {FILINGS.boe: (V2, V3), TODAY.boe: (_LATER_V2, _LATER_V3)}


def of(edition: Edition) -> dict[str, Dialect]:
    """By name."""
    return {dialect.name: dialect for dialect in _REVISIONS[edition.boe]}


def for_fix(edition: Edition) -> Dialect:
    """FIX asks of a request what v2 does, but for these."""
    return replace(
        of(edition)["boe2"], reserves_tilde=True, has_purge_styles=True, infers_legs=True
    )


BY_NAME = of(FILINGS)
BY_START = {dialect.inbound.start: dialect for dialect in (V2, V3)}
