"""Reads a text file as editors and spreadsheets save it."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from strikebook.errors import UserError

_BLOCK = 2**16
# In Western text such bytes stand among ASCII letters. In other scripts they make whole words.
_OTHER_SCRIPT = re.compile(
    rb"(?m)^[^#\n]*?(?:[\x80-\xff]{3}|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z]))"
)


def read_text(path: Path, has_prose: bool = False) -> str:
    """Without prose every value is ASCII, so a wrong guess can garble only comments."""
    try:
        return _read(path, has_prose)
    except MemoryError:
        cure = "check that it is the right file, or allow more memory"
        raise UserError(f"{path}: it is too large to read: {cure}") from None


def _read(path: Path, has_prose: bool) -> str:
    try:
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        raise UserError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    data = _unpacked(path, data)
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        if has_prose and (found := _OTHER_SCRIPT.search(data)):
            line = data.count(b"\n", 0, found.start()) + 1
            raise UserError(
                f"{path}, line {line}: this is not UTF-8: save the file as UTF-8"
            ) from None
        text = data.decode("cp1252", "replace") if has_prose else data.decode("latin-1")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"


def _unpacked(path: Path, data: bytes) -> bytes:
    """A download may be gzipped, or be the one file in a zip."""
    try:
        if data.startswith(b"\x1f\x8b"):
            return _unpacked(path, gzip.decompress(data))
        if not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return data
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        names = (
            [e for e in archive.namelist() if e[-1] != "/" and "__MACOSX" not in e]
            if archive
            else []
        )
        if archive and len(names) == 1:
            return archive.read(names[0])
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise UserError(f"{path}: it cannot be unpacked ({error}): download it again") from None
    raise UserError(f"{path}: it is a workbook, or holds several files: save the one table as CSV")


def blocks_of(text: str, start: int) -> Iterator[str]:
    """Whole lines, a few at a time, since a list of them all is several times the text's size."""
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def lines_of(text: str, start: int = 0) -> Iterator[str]:
    return (line for block in blocks_of(text, start) for line in io.StringIO(block))
