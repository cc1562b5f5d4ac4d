"""One unit of one feed: Time messages, sequence numbers, packets and heartbeats."""

from collections.abc import Callable
from time import monotonic

from exchange.calendar import SECOND, to_eastern
from protocol import pitch
from protocol.feed import UNIT_HEADER, build_packet, sequence_after

MAX_PACKET = 1400  # fits an Ethernet frame, with room for a tunnel's headers
HEARTBEAT_SECONDS = 1.0


class Channel:
    def __init__(self, unit: int, send: Callable[[bytes], None], sequenced: bool = True) -> None:
        self.unit = unit
        self.messages: list[bytes] = []
        self.packets_sent = 0
        self._send = send
        self._is_sequenced = sequenced
        self._next = 0  # zero outside a session
        self._second = 0  # of the last Time message
        self._is_in_session = False
        self._last_sent = monotonic()
        self._ready: list[bytes] = []

    def start_session(self, now: int) -> None:
        self._seal()
        self._next, self._second, self._is_in_session = int(self._is_sequenced), 0, True
        self.messages.append(pitch.UNIT_CLEAR.plain.pack(self.offset(now)))

    def end_session(self, now: int) -> None:
        if self._is_in_session:
            self.messages.append(pitch.END_OF_SESSION.plain.pack(self.offset(now)))
            self._seal()
        self._next, self._is_in_session = 0, False

    def repeat_time(self) -> None:
        """Makes the next message bring a Time with it, even within the same second."""
        self._second = 0

    def offset(self, now: int) -> int:
        """Nanoseconds since the last Time message, which is queued first if the second is new."""
        second, offset = divmod(now, SECOND)
        if second != self._second:
            self._second = second
            clock = to_eastern(now)
            seconds = clock.hour * 3600 + clock.minute * 60 + clock.second
            self.messages.append(pitch.TIME.plain.pack(seconds))
        return offset

    def flush(self) -> None:
        self._seal()
        if self._ready:
            self._transmit(self._ready)
            self._ready = []
            self._last_sent = monotonic()

    def send_unsequenced(self, messages: list[bytes]) -> None:
        self._transmit([build_packet(self.unit, 0, batch) for batch in _batches(messages)])

    def beat(self, now: float) -> None:
        """Symbol mappings do not put it off, since only a heartbeat shows a gap on a quiet feed."""
        if now - self._last_sent >= HEARTBEAT_SECONDS:
            self._transmit([build_packet(self.unit, self._next, [])])
            self._last_sent = now

    def _seal(self) -> None:
        if self.messages:
            for batch in _batches(self.messages):
                self._ready.append(build_packet(self.unit, self._next, batch))
                if self._is_sequenced:
                    self._next = sequence_after(self._next, len(batch))
            self.messages.clear()

    def _transmit(self, packets: list[bytes]) -> None:
        self.packets_sent += len(packets)
        for packet in packets:
            self._send(packet)


def _batches(messages: list[bytes]) -> list[list[bytes]]:
    """Fills packets. No message is under six bytes, so the one-byte count cannot overflow."""
    batches, start, size = [], 0, UNIT_HEADER.size
    for index, message in enumerate(messages):
        if size + len(message) > MAX_PACKET:
            batches.append(messages[start:index])
            start, size = index, UNIT_HEADER.size
        size += len(message)
    return [*batches, messages[start:]] if messages else []
