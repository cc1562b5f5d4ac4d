"""A stored file: a header with the format's version, and then checksummed records."""

import os
import struct
from collections.abc import Iterator
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import Final
from zlib import crc32

from librt.strings import BytesWriter, read_u32_le, write_u32_le

from exchange.past import PastError

VERSION: Final = 2
_MAGIC: Final = b"Strikebook journal\n"
START: Final = len(_MAGIC) + 2
"""Where the first record is."""
FRAME_SIZE: Final = 12  # the mark, the payload's size, and its CRC-32
_MARK: Final = b"\xf5SB\x1e"
_CHUNK: Final = 2**18


class DamageError(PastError):
    """The file cannot be trusted."""


def _frame_for(payload: bytes) -> bytes:
    out = BytesWriter()
    out.write(_MARK)
    write_u32_le(out, len(payload))
    write_u32_le(out, crc32(payload))
    return out.getvalue()


class File:
    """Records are added in memory, and reach the disk together, by one write."""

    def __init__(self, handle: int, fsync: bool = False) -> None:
        self.end = os.fstat(handle).st_size
        self.fsync = fsync
        self._handle = handle
        self._pending: list[bytes] = []
        self._pending_size = 0
        self._last_read = (0, b"")

    @staticmethod
    def open(path: Path) -> "File":
        """For reading, until `resume` is called."""
        return File(os.open(path, os.O_RDONLY))

    @staticmethod
    def new(handle: int, fsync: bool = False) -> "File":
        file = File(handle, fsync)
        file._pending.append(_MAGIC + struct.pack("<H", VERSION))
        file._pending_size = START
        return file

    @staticmethod
    def create(path: Path, fsync: bool = False) -> "File":
        return File.new(os.open(path, os.O_RDWR | os.O_CREAT | os.O_TRUNC, 0o600), fsync)

    def resume(self, path: Path, fsync: bool) -> None:
        """Goes on from `end`, dropping whatever follows it."""
        handle = os.open(path, os.O_RDWR | os.O_APPEND)
        self.close()
        self._handle, self.fsync = handle, fsync
        os.ftruncate(handle, self.end)

    def close(self) -> None:
        if self._handle >= 0:
            os.close(self._handle)
            self._handle = -1

    @property
    def next_offset(self) -> int:
        return self.end + self._pending_size

    def add(self, payload: bytes) -> int:
        """Returns where the record will be."""
        offset = self.end + self._pending_size
        self._pending.append(_frame_for(payload))
        self._pending.append(payload)
        self._pending_size += FRAME_SIZE + len(payload)
        return offset

    def write(self) -> None:
        data = b"".join(self._pending)
        while data:
            data = data[os.write(self._handle, data) :]
        if self.fsync:
            os.fsync(self._handle)
        self.end += self._pending_size
        self.discard()

    def discard(self) -> None:
        self._pending.clear()
        self._pending_size = 0

    def read(self, offset: int, size: int) -> bytes:
        if offset >= self.end:
            return b"".join(self._pending)[offset - self.end :][:size]
        try:
            return os.pread(self._handle, min(size, self.end - offset), offset)
        except OSError as error:
            raise PastError(f"it cannot be read ({error.strerror})") from None

    def version(self) -> int:
        header = self.read(0, START)
        if len(header) < START or not header.startswith(_MAGIC):
            raise DamageError("it does not start as a journal does")
        version = int.from_bytes(header[-2:], "little")
        if not 1 <= version <= VERSION:
            raise DamageError(
                f"its format is version {version}; this Strikebook reads up to {VERSION}"
            )
        return version

    def payload_at(self, offset: int) -> bytes:
        if self._last_read[0] != offset:
            frame = self.read(offset, FRAME_SIZE)
            payload = b""
            if len(frame) == FRAME_SIZE and frame.startswith(_MARK):
                payload = self.read(offset + FRAME_SIZE, read_u32_le(frame, 4))
            if not payload or crc32(payload) != read_u32_le(frame, 8):
                raise _damaged(offset)
            self._last_read = offset, payload
        return self._last_read[1]

    def records_from(self, offset: int) -> list[tuple[int, bytes]]:
        """The next few records, each with its offset. There are none at the end, or at damage."""
        data = self.read(offset, _CHUNK) if offset < self.end else b""
        if len(data) > FRAME_SIZE and data.startswith(_MARK):
            needed = FRAME_SIZE + int(read_u32_le(data, 4))
            if len(data) < needed <= self.end - offset:
                data = self.read(offset, needed)
        records: list[tuple[int, bytes]] = []
        at = 0
        while at + FRAME_SIZE < len(data) and data[at : at + 4] == _MARK:
            end = at + FRAME_SIZE + int(read_u32_le(data, at + 4))
            payload = data[at + FRAME_SIZE : end]
            if end > len(data) or not payload or crc32(payload) != read_u32_le(data, at + 8):
                break
            records.append((offset + at, payload))
            at = end
        return records

    def chunks(self, offset: int, may_be_torn: bool = False) -> Iterator[list[tuple[int, bytes]]]:
        """All the records from `offset` on, a few at a time.

        A crash can tear only the last record. If it may have, `end` is moved back before that one.
        """
        while offset < self.end:
            records = self.records_from(offset)
            if not records:
                if not (may_be_torn and offset > START and self._is_torn(offset)):
                    raise _damaged(offset)
                self.end = offset
                return
            offset = records[-1][0] + FRAME_SIZE + len(records[-1][1])
            yield records

    def _is_torn(self, at: int) -> bool:
        """A record that was written to its end may have been answered, so it is never dropped."""
        start = at + FRAME_SIZE
        if start > self.end:
            return True
        frame = self.read(at, FRAME_SIZE)
        if frame.startswith(_MARK) and start + int(read_u32_le(frame, 4)) <= self.end:
            return False
        with mmap(self._handle, self.end, access=ACCESS_READ) as data:
            mark = data.find(_MARK, at + 1)
            while mark >= 0:
                if self.records_from(mark):
                    return False
                mark = data.find(_MARK, mark + 1)
            # Otherwise it is whole, but for its mark or its size.
            return start == self.end or crc32(data[start:]) != read_u32_le(frame, 8)


def _damaged(offset: int) -> DamageError:
    return DamageError(f"the record at byte {offset} is damaged")


def install(draft: Path, path: Path, fsync: bool) -> None:
    """The file appears whole, or not at all."""
    draft.replace(path)
    if fsync:
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
