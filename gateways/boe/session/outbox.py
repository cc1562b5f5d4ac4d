"""A connection's output: encodes messages as its login asked, and writes a batch at once."""

import asyncio
from time import monotonic

from exchange.model.members import Port
from gateways.boe.dialects import Dialect
from gateways.boe.session.sequenced import Sequenced
from protocol.generated.reports import Writer

LINGER_SECONDS = 5.0


class Outbox:
    def __init__(
        self,
        transport: asyncio.Transport,
        dialect: Dialect,
        due: list["Outbox"],
        sent: dict[str, int],
    ) -> None:
        """`due` is the gateway's list of outboxes to flush, and `sent` its counts by message."""
        self.transport = transport
        self.dialect = dialect
        self.port: Port | None = None  # once it has logged in
        self.is_caught_up = False  # until then, sequenced messages reach it through the replay
        self.last_write = monotonic()
        self._writer = dialect.writer(sent)
        self._sequenced: Sequenced | None = None
        self._due = due
        self._is_due = False
        self._is_last_batch = False

    def use_bitfields(self, bitfields: dict[int, bytes]) -> None:
        self._writer.bitfields = bitfields

    def follow(self, sequenced: Sequenced | None) -> None:
        """Takes a session's sequenced messages as they are made, or stops."""
        if self._sequenced is not None:
            self._sequenced.copy_to(None)
        self._sequenced, self.is_caught_up = sequenced, sequenced is not None
        if sequenced is not None:
            sequenced.copy_to(self._writer)

    def writer(self) -> Writer:
        """What is written to it goes out at the next flush, after what came before."""
        if self._sequenced is not None:
            self._sequenced.seal()
        self.mark_due()
        return self._writer

    def mark_due(self) -> None:
        if not self._is_due:
            self._is_due = True
            self._due.append(self)

    def discard(self) -> None:
        self.writer().take()

    def close_after_flush(self) -> None:
        self._is_last_batch = True

    def flush(self) -> bytes:
        """Returns what it wrote."""
        data, self._is_due = self._writer.take(), False
        if not data or self.transport.is_closing():
            return b""
        self.transport.write(data)
        self.last_write = monotonic()
        if self._is_last_batch:
            # Closing with input unread would reset the connection, and could lose the Logout.
            self.transport.write_eof()
            self._linger(None)
        return data

    def _linger(self, unread_before: int | None) -> None:
        """Hangs up once the member has stopped reading what is left."""
        if self.transport.is_closing():
            return
        unread = self.transport.get_write_buffer_size()
        if unread == unread_before:
            self.transport.abort()
        else:
            asyncio.get_running_loop().call_later(LINGER_SECONDS, self._linger, unread)
