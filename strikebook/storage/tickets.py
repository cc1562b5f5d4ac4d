"""Tickets, and the ports, rules and terms that a file spells out once and then refers to."""

import struct
from collections.abc import Callable
from datetime import date
from itertools import count
from typing import Any, Final

from librt.strings import BytesWriter, write_i64_le, write_u16_le, write_u32_le, write_u64_le

from exchange.model import rules
from exchange.model.listing import Instrument, OptionClass
from exchange.model.members import Firm, Port
from exchange.model.rules import Reason, Rule
from exchange.model.tickets import BUY, NO_MEMO, SELL, Memo, Terms, Ticket
from strikebook.storage import layout
from strikebook.storage.frames import File
from strikebook.storage.terms import decode_terms, encode_terms

_TICKET: Final = struct.Struct("<QIBIqH")
"""Its terms, port, side, quantity and price, and the size of its texts."""
_TICKET_SIZE: Final[int] = _TICKET.size
_OFFSETS: Final = 2**40  # more than a file can hold
_MAX_CACHED_TERMS: Final = 4096
_FILES: Final = count(1)
_RULES: Final = {
    (rule.paragraph, rule.text, str(rule.reason)): rule
    for rule in vars(rules).values()
    if isinstance(rule, Rule)
}


class Directory:
    """Finds today's objects for stored names. What the venue no longer has gets a stand-in."""

    def __init__(self) -> None:
        self.ports: dict[str, Port] = {}  # by key
        self.find_instrument: Callable[[str], Instrument | None] = lambda symbol: None

    def port(self, key: str, firm: str) -> Port:
        port = self.ports.get(key)
        if port is not None and port.firm.id == firm:
            return port
        listener, _, name = key.partition(" ")
        return Port(name, Firm(firm, ()), listener=listener)

    def instrument(self, symbol: str) -> Instrument:
        return self.find_instrument(symbol) or Instrument(OptionClass(""), symbol, date.max)


class Names:
    """One file's. A name goes by its place among the names, and terms by their offset."""

    def __init__(self, file: File, directory: Directory) -> None:
        self.directory = directory
        self.defined: list[list[Any]] = []
        self._file = file
        self._numbers: dict[object, int] = {}
        self._objects: dict[int, Any] = {}
        self._terms: dict[int, Terms] = {}
        self._scratch = BytesWriter()
        self._port: Port | None = None  # the last that was written, and its number
        self._port_number = 0
        self._stamp: int = next(_FILES) * _OFFSETS  # tells this file's offsets from another's

    def number_of(self, thing: Port | Rule | str) -> int:
        number = self._numbers.get(thing)
        return self._define(thing) if number is None else number

    def number_of_rule(self, rule: Rule) -> int:
        number = rule.stored_as - self._stamp
        if not 0 <= number < _OFFSETS:
            number = self.number_of(rule)
            rule.stored_as = self._stamp + number
        return number

    def _define(self, thing: Port | Rule | str) -> int:
        if isinstance(thing, Port):
            name = ["port", thing.key, thing.firm.id]
        elif isinstance(thing, Rule):
            name = ["rule", thing.paragraph, thing.text, str(thing.reason)]
        else:
            name = ["text", thing]
        number = self._numbers.get(tuple(name))
        if number is None:
            number = self.learn(name)
            self._file.add(layout.encode(layout.NAME, name))
        self._numbers[thing], self._objects[number] = number, thing
        return number

    def learn(self, name: list[Any]) -> int:
        self.defined.append(name)
        number = self._numbers[tuple(name)] = len(self.defined) - 1
        return number

    def named(self, number: int) -> Any:
        """A rule that has since been reworded or removed keeps the words that it had."""
        if number not in self._objects:
            kind, *name = self.defined[number]
            thing: object = name[0]
            if kind == "port":
                thing = self.directory.port(name[0], name[1])
            elif kind == "rule":
                known = _RULES.get((name[0], name[1], name[2]))
                thing = known or Rule(name[0], name[1], Reason(name[2]))
            self._objects[number] = thing
        return self._objects[number]

    def write_ticket(self, out: BytesWriter, ticket: Ticket) -> None:
        if ticket.quote_id:  # which is seldom written twice
            self._write_ticket(out, ticket)
            return
        if ticket.stored_in != self._stamp:
            self._scratch.truncate(0)
            self._write_ticket(self._scratch, ticket)
            ticket.stored, ticket.stored_in = self._scratch.getvalue(), self._stamp
        out.write(ticket.stored)

    def _write_ticket(self, out: BytesWriter, ticket: Ticket) -> None:
        terms, memo = ticket.terms, ticket.memo
        offset = terms.stored_at - self._stamp
        if not 0 < offset < _OFFSETS:
            offset = self._file.add(layout.encode(layout.TERMS, encode_terms(terms)))
            terms.stored_at = self._stamp + offset
        write_u64_le(out, offset)
        if ticket.port is not self._port:
            self._port, self._port_number = ticket.port, self.number_of(ticket.port)
        write_u32_le(out, self._port_number)
        out.append(1 if ticket.side == BUY else 2)
        write_u32_le(out, ticket.quantity)
        write_i64_le(out, ticket.price)
        # No accepted text holds a NUL.
        name, symbol = ticket.cl_ord_id, ticket.series.symbol
        text = f"{name}\0{symbol}\0{ticket.orig_cl_ord_id}\0{ticket.quote_id}"
        if memo is not NO_MEMO:
            text += f"\0{memo.account}\0{memo.clearing_data}\0{memo.echo_text}\0{memo.osi_root}"
        write_u16_le(out, len(text))
        out.write(text.encode("latin-1"))

    def read_ticket(self, data: bytes, at: int) -> tuple[Ticket, int]:
        """Also returns where it ends."""
        terms, port, side, quantity, price, size = _TICKET.unpack_from(data, at)
        end: int = at + _TICKET_SIZE + size
        texts = data[at + _TICKET_SIZE : end].decode("latin-1").split("\0")
        ticket = Ticket(
            self.named(port),
            texts[0],
            self.directory.instrument(texts[1]),
            BUY if side == 1 else SELL,
            quantity,
            price,
            self._terms_at(terms),
            texts[2],
            texts[3],
            Memo(texts[4], texts[5], texts[6], texts[7]) if len(texts) > 4 else NO_MEMO,
        )
        return ticket, end

    def _terms_at(self, offset: int) -> Terms:
        terms = self._terms.get(offset)
        if terms is None:
            if len(self._terms) >= _MAX_CACHED_TERMS:
                self._terms.clear()
            terms = self._terms[offset] = decode_terms(layout.decode(self._file.payload_at(offset)))
            terms.stored_at = self._stamp + offset
        return terms
