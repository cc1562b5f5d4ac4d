"""The info file, whose appearance tells scripts that the exchange is ready."""

import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from strikebook.errors import UserError


def withdraw_if_stale(path: Path, config: Path | None) -> None:
    """A running exchange holds a lock on its file, and that one is left alone."""
    try:
        if config is not None and path.resolve() == config.resolve():
            raise UserError(f"{path}: --info would overwrite the venue file: name another")
        if path.exists() and not path.is_file():
            raise UserError(f"{path}: --info must name a regular file")
        if not _is_held(path):
            path.unlink(missing_ok=True)
    except OSError as error:
        raise UserError(f"{path}: cannot replace it ({error.strerror}): name another") from None


def _is_held(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


@contextmanager
def announced(path: Path, info: dict[str, Any]) -> Iterator[None]:
    """Afterwards the file is removed, unless a later exchange has put its own there."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_text(json.dumps(info, indent=2) + "\n")
        file = draft.open("rb")
        with suppress(OSError):  # some file systems have no locks
            fcntl.flock(file, fcntl.LOCK_EX)
        draft.replace(path)
    except OSError as error:
        raise UserError(f"{path}: cannot write it ({error.strerror}): name another") from None
    with file:
        try:
            yield
        finally:
            with suppress(OSError):
                if os.path.samestat(os.fstat(file.fileno()), path.stat()):
                    path.unlink()
