"""Reads a text file as editors and spreadsheets save it."""

import codecs
from pathlib import Path

from strikebook.errors import UserError


def read_text(path: Path) -> str:
    try:
        return _read(path)
    except MemoryError:
        cure = "check that it is the right file, or allow more memory"
        raise UserError(f"{path}: it is too large to read: {cure}") from None


def _read(path: Path) -> str:
    try:
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        raise UserError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("latin-1")  # every value is ASCII, so only comments can be misread
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"
