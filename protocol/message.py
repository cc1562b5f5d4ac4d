"""A declared message, and how to turn it from a dictionary into bytes and back."""

import struct
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

import construct as c

from protocol.dictionaries import Codec
from protocol.fields import Bitfields, Fields, IfBit, Length, Repeated
from protocol.wire import MalformedError, first_invalid_bit

MAX_LAYOUTS = 128  # per message: members choose the bitfields, so the cache needs a bound


class InvalidBitError(MalformedError):
    """A bit is set for a field that the message cannot carry, so only its start is readable."""

    def __init__(self, text: str, message: "Message", fields: Fields) -> None:
        super().__init__(text)
        self.message = message
        self.fields = fields


class Message:
    """One message type. `parse` and `build` are construct's; `decode` and `encode` are quicker."""

    def __init__(self, name: str, code: int, *members: Any, sequenced: bool = False) -> None:
        self.name = name
        self.code = code
        self.sequenced = sequenced
        self.never_nul = 0
        """Where the next layout of its type fits too, a NUL at this offset means that one."""
        self.revision = ""
        """Of the specification, where another revision lays the same message out differently."""
        self.declaration = c.Struct(*members)
        self.layout = lru_cache(MAX_LAYOUTS)(self._compile)
        self.kinds: dict[str, Any] = {}
        """The construct type of each field, those inside groups included."""
        self.bits: dict[str, int] = {}
        """The position of each optional field in the bitfields."""
        self.bitfields_name = ""
        self._bitfields_at = 0
        for name, kind in _walk(self.declaration):
            if isinstance(kind, IfBit):
                self.bits[name] = kind.bit
                kind = kind.thensubcon
            self.kinds.setdefault(name, kind)
        for index, member in enumerate(members):
            if member.name and isinstance(member.subcon, Bitfields):
                self.bitfields_name = member.name
                self._bitfields_at = sum(earlier.sizeof() for earlier in members[:index])
        self.permitted = self.bitfields_for(self.bits)

    def __repr__(self) -> str:
        return f"<{self.name} {self.code:#x}>"

    @cached_property
    def plain(self) -> Codec:
        """The layout without optional fields."""
        return self.layout(b"")

    @cached_property
    def fixed_size(self) -> int | None:
        """The size in bytes, if every message of this type has the same."""
        varies = any(isinstance(kind, Repeated) for kind in self.kinds.values())
        return None if varies else self.plain.size

    @cached_property
    def spans(self) -> dict[str, tuple[int, int]]:
        """Where each field starts and ends, as far as the first that varies in size."""
        spans, at = {}, 0
        for member in self.declaration.subcons:
            if isinstance(getattr(member, "subcon", None), (Repeated, IfBit)):
                break
            spans[member.name], at = (at, at + member.sizeof()), at + member.sizeof()
        return spans

    def decode_older(self, frame: bytes) -> Fields:
        """Like `decode`, but for a shorter message it gives the fields that are there."""
        if self.fixed_size is None or len(frame) >= self.fixed_size:
            return self.decode(frame)
        fields = self.decode(frame.ljust(self.fixed_size, b"\0"))
        return {name: value for name, value in fields.items() if self.spans[name][1] <= len(frame)}

    def decode(self, frame: bytes, exact: bool = False) -> Fields:
        """Reads a whole message. Bytes after the known fields are an error only if `exact`."""
        try:
            fields, end = self._layout_of(frame).decode(frame)
        except (struct.error, IndexError):
            raise MalformedError(f"{self.name} is too short at {len(frame)} bytes") from None
        except InvalidBitError as error:
            start = c.Struct(*self._members_before_bitfields())
            raise InvalidBitError(str(error), self, _plain(start.parse(frame))) from None
        if exact and end != len(frame):
            raise MalformedError(f"{self.name} has {len(frame)} bytes, not {end}")
        return fields

    def encode(self, fields: Mapping[str, Any]) -> bytes:
        """Writes a message. Fields that it lacks are skipped, and missing ones left blank."""
        if self.bitfields_name:
            return self.layout(bytes(fields.get(self.bitfields_name, ()))).encode(fields)
        return self.plain.encode(fields)

    def bitfields_for(self, names: Any) -> bytes:
        """The shortest bitfields that select those of `names` that are optional here."""
        mask = sum(1 << self.bits[name] for name in set(names) if name in self.bits)
        return mask.to_bytes((mask.bit_length() + 7) // 8, "little")

    def bitfields_of(self, frame: bytes) -> bytes:
        start = self._bitfields_at
        return frame[start : start + frame[start - 1]] if start else b""

    def invalid_bit(self, bitfields: bytes) -> str:
        return first_invalid_bit(bitfields, self.permitted)

    def parse(self, frame: bytes) -> Fields:
        fields: Fields = _plain(self.declaration.parse(frame))
        return fields

    def build(self, fields: Mapping[str, Any]) -> bytes:
        name, length = next(item for item in self.kinds.items() if isinstance(item[1], Length))
        size = len(self.declaration.build(dict(fields)))
        return bytes(self.declaration.build({**fields, name: size - length.uncounted}))

    def _layout_of(self, frame: bytes) -> Codec:
        start = self._bitfields_at
        if not start:
            return self.plain
        end = start + frame[start - 1]
        if end > len(frame):
            raise IndexError(end)
        return self.layout(frame[start:end])

    def _compile(self, bitfields: bytes) -> Codec:
        if bit := self.invalid_bit(bitfields):
            raise InvalidBitError(f"{bit} is not valid on {self.name}", self, {})
        return Codec(self.declaration, bitfields)

    def _members_before_bitfields(self) -> Iterator[Any]:
        for member in self.declaration.subcons:
            if member.name == self.bitfields_name:
                return
            yield member


class InterpretedMessage(Message):
    """A message whose groups differ in shape. It is rare enough for construct to read it."""

    def decode(self, frame: bytes, exact: bool = False) -> Fields:
        try:
            fields = self.parse(frame)
        except c.ConstructError:
            raise MalformedError(f"{self.name} is cut short or has a bad group") from None
        if exact and len(self.build(fields)) != len(frame):
            raise MalformedError(f"{self.name} has bytes after its last group")
        return fields

    def encode(self, fields: Mapping[str, Any]) -> bytes:
        return self.build(fields)


def _walk(declaration: Any) -> Iterator[tuple[str, Any]]:
    for member in declaration.subcons:
        if member.name:
            yield member.name, member.subcon
            if isinstance(member.subcon, Repeated) and isinstance(member.subcon.subcon, c.Struct):
                yield from _walk(member.subcon.subcon)


def _plain(parsed: Any) -> Any:
    """Turns construct's containers into the dicts and tuples that `decode` returns."""
    if isinstance(parsed, dict):
        return {k: _plain(v) for k, v in parsed.items() if v is not None and k[0] != "_"}
    if isinstance(parsed, list):
        return tuple(_plain(item) for item in parsed)
    return parsed
