"""A session's sequenced messages. Each is encoded once, for the store and the member alike."""

from collections import deque
from typing import Final

from exchange.model import events
from exchange.model.members import Port
from exchange.past import Past, Stream
from gateways.boe.dialects import Dialect
from gateways.boe.reports.dispatch import report
from protocol.generated.reports import Writer

_RUN_MESSAGES: Final = 200  # at most, so that a replay reads little more than it sends
_RECENT_RUNS: Final = 64


class Sequenced:
    def __init__(
        self, port: Port, dialect: Dialect, units: list[int], past: Past, counts: dict[str, int]
    ) -> None:
        """`counts` are the gateway's, of the messages that it has sent."""
        self.units = dict.fromkeys(units)
        self.recent: deque[tuple[int, int, list[int]]] = deque(maxlen=_RECENT_RUNS)
        """For the console: the latest runs' units, first numbers, and orders."""
        self._key = port.key
        self._dialect = dialect
        self._past = past
        self._streams: dict[int, Stream] = {}
        self._writers = dialect.writer({}), dialect.writer(counts)
        self._writer = self._writers[0]
        self._live: Writer | None = None
        self._unit = 0
        self._first = 0
        self._events: list[events.Event] = []  # of the run that is being written

    def use_bitfields(self, bitfields: dict[int, bytes]) -> None:
        for writer in self._writers:
            writer.bitfields = bitfields

    def copy_to(self, live: Writer | None) -> None:
        """From now on messages also go to a connection, or no longer do."""
        self.seal()
        self._live, self._writer = live, self._writers[0 if live is None else 1]

    def stream(self, unit: int) -> Stream:
        """Unit 0 has the unsequenced restatements that wait for the day's first login."""
        self.seal()
        stream = self._streams.get(unit)
        if stream is None:
            stream = self._streams[unit] = self._past.stream(f"boe {unit} {self._key}")
        return stream

    def last_numbers(self) -> dict[int, int]:
        return {unit: self.stream(unit).last for unit in self.units}

    def add(self, event: events.Event, unit: int) -> None:
        count = len(self._events)
        if not count or unit != self._unit or count >= _RUN_MESSAGES:
            self._first, count = self.stream(unit).last + 1, 0
            self._unit = unit
        self._events.append(event)
        report(self._writer, event, self._dialect, unit, self._first + count if unit else 0)

    def seal(self) -> None:
        """Ends the run. A v2 replay needs its events, as it may ask for other return fields."""
        run = self._events
        if run:
            self._events, messages = [], self._writer.take()
            self._streams[self._unit].add(messages, len(run), run if self._dialect.is_v2 else None)
            if self._live is not None:
                self._live.add(messages)
            self.recent.append((self._unit, self._first, [_order_id(event) for event in run]))

    def start_new_day(self) -> None:
        self.seal()
        self._streams.clear()
        self.recent.clear()


def _order_id(event: events.Event) -> int:
    if isinstance(event, events.OrderEvent):
        return event.order_id
    if isinstance(event, (events.CrossAccepted, events.CrossCancelled)):
        return event.parties[0][1]
    return 0
