"""What the gateways and feeds may ask of the store that holds the past."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from mypy_extensions import mypyc_attr

from exchange.model.events import Event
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
    def life_of(self, order_id: int) -> Iterator[list[Event]]:
        """The same for all the days that are kept, in steps that each take little time."""
