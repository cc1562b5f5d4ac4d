"""What the gateways and feeds may ask of the store that holds the past."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from mypy_extensions import mypyc_attr

from exchange.model.events import Event, StrategyRejected
from exchange.model.listing import Instrument
from exchange.model.members import Port
from exchange.model.rules import Rule


class PastError(Exception):
    """What was stored cannot be read."""


@dataclass(slots=True)
class Shown(Event):
    """All that is kept of a `Displayed`, beside the feed's own message."""

    order_id: int
    rule: Rule
    quantity: int
    price: int


@dataclass(slots=True)
class Refused(Event):
    """A request that a gateway rejected, so that the engine never saw it. It may hold anything."""

    port: Port
    request: str  # the message's name
    text: str
    id: str = ""
    original_id: str = ""
    efid: str = ""
    account: str = ""
    symbol: str = ""
    side: str = ""  # as on the wire
    quantity: int = 0
    price: int = 0
    paragraph: str = ""
    grounds: str = ""  # the numbers that decided it, or the cure

    parties: str = ""  # a cross's ClOrdIDs, with spaces between


def refusal_of(event: StrategyRejected) -> Refused:
    """As it is kept, since it has no ticket."""
    request = event.request
    legs = [f"{leg.ratio:+} {leg.series.symbol}" for leg in request.legs]
    if request.stock_leg is not None:
        legs.append(f"{request.stock_leg.shares:+} {request.stock_leg.stock.symbol}")
    kept = Refused(event.time, event.port, "New Complex Instrument", event.rule.text)
    kept.id, kept.paragraph = request.cl_ord_id, event.rule.paragraph
    kept.grounds = f"the legs are {' '.join(legs)}" if legs else "it has no legs"
    return kept


class Subject(Enum):
    ORDERS = auto()  # as they are accepted, modified, carried and cancelled
    REJECTS = auto()
    FILLS = auto()
    BUSTS = auto()  # and corrections


@mypyc_attr(allow_interpreted_subclasses=True)
class Sieve(ABC):
    """Takes some of today's events, oldest first. It may change what it wants as it goes."""

    def __init__(self, subjects: set[Subject], text: str = "", start: int = 0) -> None:
        self.subjects = subjects
        self.needle = text.encode("latin-1", "replace")
        """Events on those subjects are skipped if they cannot hold this ClOrdID or symbol."""
        self.order_ids: set[int] = set()
        """It also takes all that happens to these orders."""
        self.start = start
        self.starts_at_record = True
        """Whether `start` is from `Past.place`, rather than an event's own `stored_at`."""

    @abstractmethod
    def take(self, event: Event) -> None:
        """Its `stored_at` is its place in the day."""


class Run:
    """Messages that were sent one after another. The stream's user knows how to split them."""

    def __init__(self, first: int, count: int, messages: bytes) -> None:
        self.first = first
        self.count = count
        self.messages = messages

    def events(self) -> list[Event]:
        """One for each message, if they were added with any."""
        return []


class Stream(ABC):
    """One day's messages for one receiver, numbered from 1."""

    def __init__(self) -> None:
        self.last = 0
        self.holes: list[tuple[int, int]] = []
        """The first and last of any numbers that were skipped, and have no message."""

    @abstractmethod
    def add(self, messages: bytes, count: int, events: list[Event] | None = None) -> None:
        """They are stored with the batch, before they are sent. `events` are of that batch."""

    @abstractmethod
    def run_from(self, number: int) -> Run:
        """The run with this message, or else the one after it. Raises `PastError`."""

    def skip(self, count: int) -> None:
        if count:
            self.holes.append((self.last + 1, self.last + count))
            self.last += count


@mypyc_attr(allow_interpreted_subclasses=True)
class Past(ABC):
    @abstractmethod
    def stream(self, name: str) -> Stream:
        """Today's. When the day ends it keeps what it has, and the name leads to a new one."""

    @abstractmethod
    def add_refusal(self, refusal: Refused) -> None:
        """It is stored with the batch."""

    @abstractmethod
    def today(self, order_id: int = 0, exec_id: int = 0) -> list[Event]:
        """Today's events that may be about this order, or this execution. Raises `PastError`."""

    @abstractmethod
    def prints(self, series: Instrument) -> Iterator[Event]:
        """Today's trades, breaks and corrections that may be in a series, newest first."""

    @abstractmethod
    def place(self, order_id: int = 0) -> int:
        """A place in today from before this order, or else the one that comes next."""

    @abstractmethod
    def sift(self, sieve: Sieve) -> Iterator[None]:
        """Passes what has been committed today through it, in steps that each take little time."""

    @abstractmethod
    def life_of(self, order_id: int) -> Iterator[list[Event]]:
        """The same for all the days that are kept, in steps that each take little time."""
