"""One unit of one feed: Time messages, sequence numbers, packets and heartbeats."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Final

from librt.strings import BytesWriter

from exchange.model.calendar import SECOND, to_eastern
from exchange.model.events import BookEvent
from exchange.past import Past, Stream
from feeds.history import History
from protocol.generated import pitch
from protocol.packets import fill_packets, pack, sequence_after

HEARTBEAT_SECONDS = 1.0
KEPT_PACKETS: Final = 50
CLOSED: Final = "closed "  # before a stream's name, for what is sent outside a session, unnumbered

Send = Callable[[bytes], None]


@dataclass
class Line:
    """Where one copy of a feed goes: line A, or line B."""

    live: Send
    gap: Send | None = None


class Projection(ABC):
    @abstractmethod
    def publish(self, changes: list[BookEvent]) -> None:
        """Takes one command's events for its unit and its kind of book."""


class Channel:
    def __init__(
        self,
        unit: int,
        lines: list[Line],
        past: Past,
        name: str,
        new_history: Callable[[Stream], History] | None = None,
        sequenced: bool = True,
    ) -> None:
        self.unit = unit
        self.is_sequenced = sequenced
        self.out = BytesWriter()
        """The messages that are not yet in packets."""
        self.has_news = False  # since the last flush: each message is preceded by `offset`
        self.packets_sent = 0
        self.is_in_session = False
        self.has_unit_clear = True  # at the start of each day
        self.owes_unit_clear = False  # at the start of the next, after a reset
        self.stream = past.stream(name)
        self.history = new_history(self.stream) if new_history else None
        self.latest: deque[tuple[int, int, bytes]] = deque(maxlen=KEPT_PACKETS)
        """For the console: the last packets' messages, each with its time and first number."""
        self._now = 0
        self._new_history = new_history
        self._lines = lines
        self._past = past
        self._name = name
        self._next = 0  # zero outside a session
        self._second = 0  # the start of the last Time message's
        self._last_sent = self._last_resent = monotonic()
        self._ready: list[tuple[Send, bytes]] = []

    def start_session(self, now: int) -> None:
        self.seal()
        self.stream, self._second = self._past.stream(self._name), 0
        self.history = self._new_history(self.stream) if self._new_history else None
        self.resume_session()
        if self.has_unit_clear or self.owes_unit_clear:
            self.owes_unit_clear = False
            pitch.unit_clear(self.out, self.offset(now))

    def resume_session(self) -> None:
        """Goes on from the last number in its stream."""
        self._next = sequence_after(1, self.stream.last) if self.is_sequenced else 0
        self.is_in_session = True

    def end_session(self, now: int) -> None:
        if self.is_in_session:
            pitch.end_of_session(self.out, self.offset(now))
            self.seal()
        self._next, self.is_in_session = 0, False

    def repeat_time(self) -> None:
        """Makes the next message bring a Time with it, even within the same second."""
        self._second = 0

    def offset(self, now: int) -> int:
        """Nanoseconds since the last Time message, which is queued first if the second is new."""
        self.has_news, self._now = True, now
        offset = now - self._second
        if not 0 <= offset < SECOND:
            offset = now % SECOND
            self._second = now - offset
            clock = to_eastern(now)
            seconds = clock.hour * 3600 + clock.minute * 60 + clock.second
            pitch.time(self.out, seconds)
        return offset

    def flush(self) -> None:
        self.has_news = False
        self.seal()
        if self._ready:
            ready, self._ready = self._ready, []
            self._transmit(ready)
            self._last_sent = monotonic()

    def send_unsequenced(self, messages: list[bytes]) -> None:
        if messages:
            self._transmit(self._packets(False, 0, fill_packets(b"".join(messages))))

    def resend(self, sequence: int, messages: list[bytes]) -> None:
        self._transmit(self._packets(True, sequence, fill_packets(b"".join(messages))))
        self._last_resent = monotonic()

    def beat(self, now: float) -> None:
        """Symbol mappings do not put it off, since only a heartbeat shows a gap on a quiet feed."""
        if now - self._last_sent >= HEARTBEAT_SECONDS:
            heartbeat, self._last_sent = pack(self.unit, self._next, b"", 0), now
            self._transmit([(line.live, heartbeat) for line in self._lines])
        if now - self._last_resent >= HEARTBEAT_SECONDS:
            heartbeat, self._last_resent = pack(self.unit, 0, b"", 0), now
            self._transmit([(line.gap, heartbeat) for line in self._lines if line.gap])

    def seal(self) -> None:
        """Puts the waiting messages into packets, and adds those to the stream."""
        if not len(self.out):
            return
        bodies = fill_packets(self.out.getvalue())
        self.out.truncate(0)
        self._ready += self._packets(False, self._next, bodies)
        for body, count in bodies:
            self.latest.append((self._now, self._next, body))
            stream = self.stream if self.is_in_session else self._past.stream(CLOSED + self._name)
            stream.add(body, count)
            if self._next:
                self._next = sequence_after(self._next, count)

    def _packets(
        self, is_gap: bool, first: int, bodies: list[tuple[bytes, int]]
    ) -> list[tuple[Send, bytes]]:
        packets: list[tuple[Send, bytes]] = []
        for line in self._lines:
            send, sequence = line.gap if is_gap else line.live, first
            if send is None:
                continue
            for body, count in bodies if line is self._lines[0] else _for_line_b(bodies):
                packets.append((send, pack(self.unit, sequence, body, count)))
                sequence = sequence and sequence_after(sequence, count)
        return packets

    def _transmit(self, packets: list[tuple[Send, bytes]]) -> None:
        self.packets_sent += len(packets)
        for send, packet in packets:
            send(packet)


def _for_line_b(bodies: list[tuple[bytes, int]]) -> list[tuple[bytes, int]]:
    """It sends its first message alone, so that arbitration must go by message."""
    messages = b"".join([body for body, _ in bodies])
    return [(messages[: messages[0]], 1), *fill_packets(messages[messages[0] :])]
