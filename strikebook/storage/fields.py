"""Reads a stored record's fields, one after another."""

from librt.strings import read_i64_le, read_u32_le

from exchange.model.events import Tally
from exchange.model.tickets import Ticket
from strikebook.storage.tickets import Names


class Fields:
    def __init__(self, names: Names, record: bytes, at: int) -> None:
        self._names = names
        self._record = record
        self._at = at

    def has_more(self) -> bool:
        return self._at < len(self._record)

    def byte(self) -> int:
        self._at += 1
        return self._record[self._at - 1]

    def size(self) -> int:
        """Four bytes."""
        self._at += 4
        return read_u32_le(self._record, self._at - 4)

    def number(self) -> int:
        """Eight bytes, with a sign."""
        self._at += 8
        return read_i64_le(self._record, self._at - 8)

    def tally(self) -> Tally:
        return Tally(self.number(), self._notional(), self.number(), self._notional())

    def _notional(self) -> int:
        return (self.number() << 32) + self.size()

    def ticket(self) -> Ticket:
        ticket, self._at = self._names.read_ticket(self._record, self._at)
        return ticket

    def rest(self) -> bytes:
        return self._record[self._at :]
