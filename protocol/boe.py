"""What BOE v2 and v3 share: framing, and finding a frame's message by its type."""

from collections.abc import Iterable
from typing import Any, Final

import construct as c

from protocol.boe_fields import members
from protocol.fields import Fields, Length
from protocol.message import InterpretedMessage, Message
from protocol.wire import MalformedError

START_SIZE: Final = 2
MAX_FRAME: Final = START_SIZE + 0xFFFF


class Direction:
    """The messages that one side of a connection may send."""

    def __init__(self, start: bytes, type_field: Any, rest_of_header: list[Any]) -> None:
        self.start = start
        self.messages: list[Message] = []
        self.by_name: dict[str, Message] = {}
        self._by_code: dict[int, list[Message]] = {}
        self._type_field = type_field
        self._rest_of_header = rest_of_header
        self._has_wide_type: bool = type_field.sizeof() == 2
        self.header_size: int = c.Struct(*self._header(0)).sizeof()

    def declare(
        self,
        name: str,
        code: int,
        *body: Any,
        sequenced: bool = False,
        interpreted: bool = False,
        revision: str = "",
    ) -> Message:
        """Adds a message. Where layouts share a type, the first that fits a frame is taken."""
        kind = InterpretedMessage if interpreted else Message
        message = kind(name, code, *self._header(code), *members(*body), sequenced=sequenced)
        message.revision = revision
        self.messages.append(message)
        self.by_name.setdefault(name, message)
        self._by_code.setdefault(code, []).append(message)
        return message

    def by_code(self, code: int) -> Message | None:
        return self._by_code[code][0] if code in self._by_code else None

    def of_revision(self, revision: str) -> dict[str, Message]:
        return {message.name: message for message in self.messages if message.revision == revision}

    def peek(self, data: bytes, at: int = 0) -> tuple[int, int]:
        """Checks the header that starts at `at`, and returns the frame's size and type."""
        if data[at] != self.start[0] or data[at + 1] != self.start[1]:
            expected, found = self.start.hex(" ").upper(), data[at : at + 2].hex(" ").upper()
            raise MalformedError(f"StartOfMessage is {found}, not {expected}")
        length, code = data[at + 2] + 256 * data[at + 3], data[at + 4]
        if self._has_wide_type:
            code += 256 * data[at + 5]
        if length + START_SIZE < self.header_size:
            raise MalformedError(f"MessageLength {length} is shorter than the header")
        return length + START_SIZE, code

    def split(self, data: bytes) -> Iterable[tuple[int, bytes]]:
        """Yields the type and bytes of each whole frame at the start of `data`."""
        at, end = 0, len(data)
        while end - at >= self.header_size:
            size, code = self.peek(data, at)
            if at + size > end:
                return
            yield code, data[at : at + size]
            at += size

    def check_unfinished(self, data: bytes) -> None:
        """Raises if no further bytes could make `data` a frame of a known type."""
        self.peek(data + (self.start + b"\xff" * self.header_size)[len(data) :])
        if len(data) >= self.header_size:
            size, code = self.peek(data)
            message = self._layouts(code)[0]
            if message.fixed_size not in (None, size):
                raise MalformedError(f"{message.name} has {size} bytes, not {message.fixed_size}")

    def decode(self, code: int, frame: bytes, exact: bool = False) -> tuple[Message, Fields]:
        layouts = self._layouts(code)
        at = layouts[0].never_nul
        for message in layouts[::-1] if at and frame[at : at + 1] == b"\0" else layouts[:-1]:
            try:
                return message, message.decode(frame, exact=True)
            except MalformedError:
                continue
        return layouts[-1], layouts[-1].decode(frame, exact)

    def _layouts(self, code: int) -> list[Message]:
        try:
            return self._by_code[code]
        except KeyError:
            raise MalformedError(f"Unknown MessageType {code:#04x}") from None

    def _header(self, code: int) -> list[Any]:
        return [
            c.Const(self.start),
            "MessageLength" / Length(c.Int16ul, uncounted=START_SIZE),
            "MessageType" / c.Const(code, self._type_field),
            *self._rest_of_header,
        ]
