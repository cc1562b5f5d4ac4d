"""A connection's output: encodes messages as its login asked, and writes a batch at once."""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Final

from gateways.boe.dialects import Dialect
from gateways.boe.reports.orders import Report, Shape
from gateways.boe.session.state import Session
from protocol.fields import Fields

LINGER_SECONDS = 5.0
_HEADER: Final = ("MatchingUnit", "SequenceNumber")


class Outbox:
    def __init__(
        self,
        transport: asyncio.Transport,
        dialect: Dialect,
        due: list["Outbox"],
        sent: dict[str, int],
    ) -> None:
        self.session: Session | None = None  # once it has logged in
        self._sent = sent  # counts by message
        self.transport = transport
        self.dialect = dialect
        self.last_write = monotonic()
        self._due = due  # the gateway's list of outboxes to flush
        self._frames: list[bytes] = []
        self._bitfields: dict[int, bytes] = {}
        self._encoders: dict[Shape, Callable[..., bytes]] = {}
        self._is_last_batch = False

    def use_bitfields(self, bitfields: dict[int, bytes]) -> None:
        self._bitfields = bitfields
        self._encoders.clear()

    def send(self, name: str, fields: Fields) -> None:
        """Sends an unsequenced message."""
        message = self.dialect.message(name)
        bitfields = self._bitfields.get(message.code) if message.bitfields_name else None
        fields["MatchingUnit"] = fields["SequenceNumber"] = 0
        encode = message.layout(bitfields).encode if bitfields else message.encode
        self._add(name, encode(fields))

    def put(self, report: Report, unit: int, sequence: int) -> None:
        shape, ticket, values, others = report
        encode = self._encoders.get(shape)
        if encode is None:
            message = self.dialect.message(shape.name)
            bitfields = self._bitfields.get(message.code, b"")
            encode = message.encoder(bitfields, shape.item, _HEADER, *shape.rows)
            self._encoders[shape] = encode
        self._add(shape.name, encode((unit, sequence), ticket, values, others))

    def _add(self, name: str, frame: bytes) -> None:
        self._sent[name] = self._sent.get(name, 0) + 1
        if not self._frames:
            self._due.append(self)
        self._frames.append(frame)

    def discard(self) -> None:
        self._frames = []

    def close_after_flush(self) -> None:
        self._is_last_batch = True

    def flush(self) -> list[bytes]:
        """Returns the frames that it wrote."""
        frames, self._frames = self._frames, []
        if self.transport.is_closing():
            return []
        self.transport.write(b"".join(frames))
        self.last_write = monotonic()
        if self._is_last_batch:
            # Closing with input unread would reset the connection, and could lose the Logout.
            self.transport.write_eof()
            self._linger(None)
        return frames

    def _linger(self, unread_before: int | None) -> None:
        """Hangs up once the member has stopped reading what is left."""
        if self.transport.is_closing():
            return
        unread = self.transport.get_write_buffer_size()
        if unread == unread_before:
            self.transport.abort()
        else:
            asyncio.get_running_loop().call_later(LINGER_SECONDS, self._linger, unread)
