"""The messages that `protocol` declares for recovery. Generated: do not edit."""

from librt.strings import BytesWriter, read_u16_le, read_u32_le, write_u16_le, write_u32_le
from mypy_extensions import mypyc_attr

from protocol.generated.feed_records import RecoveryRequest
from protocol.wire import SPACES, MisfitError, write_text


def login(out: BytesWriter, session_sub_id: str, username: str, password: str) -> None:
    out.write(b"\x16\x01")
    write_text(out, session_sub_id, 4, SPACES)
    write_text(out, username, 4, SPACES)
    out.write(b"  ")
    write_text(out, password, 10, SPACES)


def login_response(out: BytesWriter, status: str) -> None:
    out.write(b"\x03\x02")
    out.append(ord(status[0]) if status else 32)


def gap_request(out: BytesWriter, unit: int, sequence: int, count: int) -> None:
    out.write(b"\t\x03")
    out.append(unit)
    write_u32_le(out, sequence)
    write_u16_le(out, count)


def gap_response(out: BytesWriter, unit: int, sequence: int, count: int, status: str) -> None:
    out.write(b"\n\x04")
    out.append(unit)
    write_u32_le(out, sequence)
    write_u16_le(out, count)
    out.append(ord(status[0]) if status else 32)


def spin_image_available(out: BytesWriter, sequence: int) -> None:
    out.write(b"\x06\x80")
    write_u32_le(out, sequence)


def spin_request(out: BytesWriter, sequence: int) -> None:
    out.write(b"\x06\x81")
    write_u32_le(out, sequence)


def spin_response(out: BytesWriter, sequence: int, order_count: int, status: str) -> None:
    out.write(b"\x0b\x82")
    write_u32_le(out, sequence)
    write_u32_le(out, order_count)
    out.append(ord(status[0]) if status else 32)


def spin_finished(out: BytesWriter, sequence: int) -> None:
    out.write(b"\x06\x83")
    write_u32_le(out, sequence)


def instrument_definition_request(out: BytesWriter, sequence: int) -> None:
    out.write(b"\x06\x84")
    write_u32_le(out, sequence)


def instrument_definition_response(
    out: BytesWriter, sequence: int, instrument_count: int, status: str
) -> None:
    out.write(b"\x0b\x85")
    write_u32_le(out, sequence)
    write_u32_le(out, instrument_count)
    out.append(ord(status[0]) if status else 32)


def instrument_definition_finished(out: BytesWriter) -> None:
    out.write(b"\x02\x86")


@mypyc_attr(acyclic=True)
class _Login(RecoveryRequest):
    def __init__(self, frame: bytes) -> None:
        self.name = "Login"
        text = frame.decode("latin-1")
        self.session_sub_id = text[2:6].rstrip(" \x00")
        self.username = text[6:10].rstrip(" \x00")
        self.password = text[12:22].rstrip(" \x00")
        if len(frame) < 22:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _GapRequest(RecoveryRequest):
    def __init__(self, frame: bytes) -> None:
        self.name = "Gap Request"
        self.unit = frame[2]
        self.sequence = read_u32_le(frame, 3)
        self.count = read_u16_le(frame, 7)
        if len(frame) < 9:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _SpinRequest(RecoveryRequest):
    def __init__(self, frame: bytes) -> None:
        self.name = "Spin Request"
        self.sequence = read_u32_le(frame, 2)
        if len(frame) < 6:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _InstrumentDefinitionRequest(RecoveryRequest):
    def __init__(self, frame: bytes) -> None:
        self.name = "Instrument Definition Request"
        self.sequence = read_u32_le(frame, 2)
        if len(frame) < 6:
            raise MisfitError


def read(code: int, frame: bytes) -> RecoveryRequest:
    """Raises `MisfitError` or `IndexError` unless the frame fits its type."""
    if code == 0x1:
        return _Login(frame)
    if code == 0x3:
        return _GapRequest(frame)
    if code == 0x81:
        return _SpinRequest(frame)
    if code == 0x84:
        return _InstrumentDefinitionRequest(frame)
    raise MisfitError
