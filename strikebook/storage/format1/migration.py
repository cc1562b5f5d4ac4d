"""Puts converted files in the place of those of format 1, and keeps the originals."""

import os
from contextlib import closing, suppress
from pathlib import Path
from shutil import copy2, rmtree

import structlog

from exchange.model.calendar import format_time
from exchange.past import PastError
from strikebook.errors import UserError
from strikebook.storage.folder import checkpoint_path, journals, original_path
from strikebook.storage.format1.journal import Journal
from strikebook.storage.format1.replay import Divergence, convert
from strikebook.storage.frames import File, install

log = structlog.get_logger()
_NOW = {
    True: "Trading goes on from that outcome: have members check their orders and fills",
    False: "Later days still begin with the orders that were really carried",
}


def is_format_1(path: Path) -> bool:
    with suppress(OSError, PastError), closing(File.open(path)) as file:
        return file.version() == 1
    return False


def divergence_notice(time: int) -> str:
    return (
        f"a rule has been corrected since this day was stored, so from {format_time(time)} it "
        "differs from what members were sent, and its history shows the corrected outcome"
    )


def convert_into(path: Path, folder: Path) -> tuple[Divergence, int]:
    """Also returns the size of any torn last record."""
    with closing(File.open(path)) as file:
        journal = Journal(file)
        try:
            return convert(journal, str(path), folder), journal.torn
        except (OSError, PastError, UserError):
            raise
        except Exception as error:
            cure = "report it as a bug, and meanwhile use the release that wrote it"
            raise UserError(f"{path}: a recorded command fails with {error!r}: {cure}") from error


class Migration:
    """Nothing but a scratch folder is changed until `finish`."""

    def __init__(self, folder: Path, fsync: bool) -> None:
        self._folder = folder
        self._fsync = fsync
        self._scratch = folder / ".converting"
        self._converted: dict[Path, tuple[Divergence, int]] = {}

    def convert(self, path: Path) -> Path:
        log.info("converting from format 1", file=str(path))
        self._scratch.mkdir(exist_ok=True)
        self._converted[path] = convert_into(path, self._scratch)
        return self._scratch / path.name

    def finish(self) -> None:
        """Converts the earlier days too, while the rules are nearest to those that made them."""
        for path in journals(self._folder):
            try:
                if path not in self._converted and is_format_1(path):
                    self.convert(path)
            except (PastError, UserError) as error:
                log.warning("an earlier day stays in format 1", file=str(path), why=str(error))
            if path in self._converted:
                self._replace(path, *self._converted[path])

    def _replace(self, path: Path, divergence: Divergence, torn: int) -> None:
        original, copy = original_path(path), self._scratch / "original"
        original.parent.mkdir(exist_ok=True)
        copy2(path, copy)
        checkpoint_path(path).unlink(missing_ok=True)
        for draft, place in ((copy, original), (self._scratch / path.name, path)):
            with draft.open("rb") as file:
                os.fsync(file.fileno())
            install(draft, place, self._fsync)
        log.info("converted to format 2", file=str(path), original=str(original))
        if torn:
            log.warning("a torn last record was dropped", file=str(path), bytes=torn)
        if divergence.time:
            is_current = path == journals(self._folder)[-1]
            log.warning(f"{divergence_notice(divergence.time)}. {_NOW[is_current]}", file=str(path))
        for command in divergence.dropped:
            log.warning("it is left out, as what it named is now in doubt", command=command)

    def close(self) -> None:
        rmtree(self._scratch, ignore_errors=True)
