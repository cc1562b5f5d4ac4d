"""A journal file: a header with the format's version, and then checksummed MessagePack records."""

import os
import struct
from collections.abc import Iterator
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import Any, Final
from zlib import crc32

import msgspec

VERSION: Final = 1
_MAGIC: Final = b"Strikebook journal\n"
_HEADER: Final = _MAGIC + struct.pack("<H", VERSION)
_MARK: Final = b"\xf5SB\x1e"
_FRAME: Final = struct.Struct("<4sII")  # the mark, the payload's size, and its CRC-32


class DamageError(Exception):
    """The file cannot be trusted."""


def _frame(record: Any) -> bytes:
    payload = msgspec.msgpack.encode(record)
    return _FRAME.pack(_MARK, len(payload), crc32(payload)) + payload


class Reader:
    """After `records`, `end` is where the last whole record ends, and `torn` counts the rest."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.size = path.stat().st_size
        self.end = 0

    @property
    def torn(self) -> int:
        return self.size - self.end

    def records(self) -> Iterator[Any]:
        with self.path.open("rb") as file:
            header = file.read(len(_HEADER))
            if not header.startswith(_MAGIC) or len(header) < len(_HEADER):
                raise DamageError("it does not start as a journal does")
            if header != _HEADER:
                version = int.from_bytes(header[-2:], "little")
                raise DamageError(
                    f"its format is version {version}; this Strikebook reads {VERSION}"
                )
            self.end = len(header)
            with mmap(file.fileno(), self.size, access=ACCESS_READ) as data:
                while payload := _payload(data, self.end):
                    self.end += _FRAME.size + len(payload)
                    yield msgspec.msgpack.decode(payload)
                # A crash can only tear the last record. The first is never torn: see `create`.
                if self.end == len(header) or not _is_torn(data, self.end):
                    raise DamageError(f"the record at byte {self.end} is damaged")


def _payload(data: mmap, at: int) -> bytes:
    if at + _FRAME.size > len(data):
        return b""
    mark, size, checksum = _FRAME.unpack_from(data, at)
    start = at + _FRAME.size
    payload = data[start : start + size] if mark == _MARK and start + size <= len(data) else b""
    return payload if crc32(payload) == checksum else b""


def _is_torn(data: mmap, at: int) -> bool:
    """A record that was written to its end may have been answered, so it is never dropped."""
    start = at + _FRAME.size
    if start > len(data):
        return True
    mark, size, checksum = _FRAME.unpack_from(data, at)
    if mark == _MARK and start + size <= len(data):
        return False
    if start < len(data) and crc32(data[start:]) == checksum:
        return False  # whole, but for its mark or its size
    while (at := data.find(_MARK, at + 1)) >= 0:
        if _payload(data, at):
            return False
    return True


class Writer:
    """Appends to a file from `end`, each record by one write."""

    def __init__(self, path: Path, end: int, fsync: bool) -> None:
        self._fsync = fsync
        self._file = os.open(path, os.O_WRONLY | os.O_APPEND)
        os.ftruncate(self._file, end)

    def append(self, record: Any) -> None:
        _write(self._file, _frame(record), self._fsync)

    def close(self) -> None:
        os.close(self._file)


def create(path: Path, first: Any, fsync: bool) -> Writer:
    """The file appears with its first record whole, or not at all."""
    draft, data = path.with_suffix(".draft"), _HEADER + _frame(first)
    file = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
    try:
        _write(file, data, fsync)
    finally:
        os.close(file)
    draft.replace(path)
    if fsync:
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    return Writer(path, len(data), fsync)


def _write(file: int, data: bytes, fsync: bool) -> None:
    while data:
        data = data[os.write(file, data) :]
    if fsync:
        os.fsync(file)
