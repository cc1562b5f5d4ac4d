"""What the generated codecs are built on."""

from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import mypyc_attr

LETTERS: Final = tuple(chr(code).rstrip("\0") for code in range(256))
SPACED_LETTERS: Final = tuple(chr(code).rstrip(" \0") for code in range(256))
NULS: Final = tuple(b"\0" * size for size in range(256))
SPACES: Final = tuple(b" " * size for size in range(256))


class MalformedError(Exception):
    """The bytes cannot be read as a message."""


class MisfitError(Exception):
    """A frame does not fit the layout that it was read by. A short one may raise `IndexError`."""


@mypyc_attr(acyclic=True)
class Request:
    """What every BOE message from a member has."""

    name: str = ""
    revision: str = ""
    """Of the specification, if the message has another layout in another one."""
    is_sequenced: bool = False
    frame: bytes = b""
    matching_unit: int = 0
    reserved: int = 0
    sequence_number: int = 0
    invalid_bit: str = ""
    """Names a bit that the message may not set. The fields after the bitfields are then blank."""


class Output:
    """Collects the BOE messages for one connection."""

    def __init__(self, counts: dict[str, int]) -> None:
        self.bitfields: dict[int, bytes] = {}
        """In v2, the return bitfields that the login asked for, by message type."""
        self._counts = counts
        self._out = BytesWriter()

    def begin(self, name: str) -> BytesWriter:
        self._counts[name] = self._counts.get(name, 0) + 1
        return self._out

    def add(self, messages: bytes) -> None:
        """For those that another has written, and counted."""
        self._out.write(messages)

    def take(self) -> bytes:
        """Everything written since the last call."""
        data = self._out.getvalue()
        if data:
            self._out = BytesWriter()
        return data


def write_text(out: BytesWriter, text: str, size: int, padding: tuple[bytes, ...]) -> None:
    """Left-justified, and cut to fit."""
    gap = size - len(text)
    if gap < size:
        out.write((text if gap >= 0 else text[:size]).encode("latin-1"))
    if gap > 0:
        out.write(padding[gap])


def patch_u16(out: BytesWriter, at: int, value: int) -> None:
    out[at] = value & 0xFF
    out[at + 1] = value >> 8


def is_printable(text: str) -> bool:
    return text.isascii() and text.isprintable()


def first_invalid_bit(bitfields: bytes, permitted: bytes) -> str:
    """Names it as the BOE tables do: bytes from 1, and bits by their value. Blank if none."""
    for index in range(len(bitfields)):
        invalid = (
            bitfields[index] & ~permitted[index] if index < len(permitted) else bitfields[index]
        )
        if invalid:
            return f"byte {index + 1} bit {invalid & -invalid}"
    return ""
