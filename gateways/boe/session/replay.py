"""Sends stored messages again, as they were first written."""

from typing import Any

from exchange.model.events import Event
from exchange.past import Run, Stream
from gateways.boe.dialects import Dialect
from gateways.boe.reports.dispatch import report
from protocol.generated.reports import Writer
from protocol.message import Message


def replay(
    stream: Stream, seen: int, room: int, writer: Writer, dialect: Dialect
) -> tuple[int, int]:
    """Writes up to `room` messages after number `seen`. Returns both, as they then stand."""
    while room and seen < stream.last:
        run = stream.run_from(seen + 1)
        skip = max(0, seen + 1 - run.first)
        count = min(room, run.count - skip)
        _write(run, skip, count, writer, dialect)
        seen, room = run.first + skip + count - 1, room - count
    return seen, room


def _write(run: Run, skip: int, count: int, writer: Writer, dialect: Dialect) -> None:
    frames = list(dialect.outbound.split(run.messages))
    events: list[Event] = []
    for index in range(skip, skip + count):
        code, frame = frames[index]
        message, wanted = dialect.outbound.by_code(code), writer.bitfields.get(code, b"")
        assert message is not None
        if message.bitfields_name and message.bitfields_of(frame) != wanted:
            events = events or run.events()
            frame = _with_bitfields(message, frame, wanted, events[index], dialect)
        writer.begin(dialect.names[code]).write(frame)


def _with_bitfields(
    message: Message, frame: bytes, wanted: bytes, event: Event, dialect: Dialect
) -> bytes:
    """In v2 a replay has the return fields of the login that asks for it.

    Those that the stored message lacks are worked out from its event. The rest stay as they were.
    """
    stored, fresh = message.decode(frame), dialect.writer({})
    fresh.bitfields = {message.code: wanted}
    report(fresh, event, dialect, stored["MatchingUnit"], stored["SequenceNumber"])
    again = fresh.take()
    added = message.decode(again) if dialect.outbound.peek(again)[1] == message.code else {}
    return message.encode(_overlay(added, stored) | {message.bitfields_name: tuple(wanted)})


def _overlay(added: dict[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    fields = added | stored
    for name in ("Groups", "Legs"):
        if name in added and len(added[name]) == len(stored[name]):
            fields[name] = [
                one | other for one, other in zip(added[name], stored[name], strict=True)
            ]
    return fields
