"""The data folder: one journal file for each trading day."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from exchange.past import PastError
from strikebook.errors import UserError


def journal_path(folder: Path, day: date) -> Path:
    return folder / f"{day}.journal"


def checkpoint_path(journal: Path) -> Path:
    return journal.with_suffix(".checkpoint")


def original_path(journal: Path) -> Path:
    """Where a file of format 1 is kept, once it has been converted."""
    return journal.parent / "format-1" / journal.name


def journals(folder: Path) -> list[Path]:
    """Oldest first."""
    return sorted(folder.glob("[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9].journal"))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The kernel holds the lock, so it goes with the process, however that ends."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    except OSError as error:
        raise UserError(
            f"{folder}: cannot use it for data ({error.strerror}): name another"
        ) from None
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            cure = "stop that one, or name another folder"
            raise UserError(f"{folder}: it is locked, in use by another exchange: {cure}") from None
        yield
    finally:
        os.close(handle)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns a file's faults into messages with a way out."""
    try:
        yield
    except PastError as error:
        cure = (
            "restore it from a backup; or cut it short at the damage, losing what follows; "
            "or move it away, to go on from the end of the day before; "
            "or name an empty folder. Nothing was changed"
        )
        raise UserError(f"{path}: {error}: {cure}") from None
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}: check its permissions and the disk") from None
