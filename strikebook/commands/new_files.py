"""Writes files for the user to keep."""

from pathlib import Path

from strikebook.errors import UserError


def write_all(files: dict[Path, bytes]) -> None:
    """All of them or none, and never over another file."""
    written: list[Path] = []
    try:
        for path, data in files.items():
            with path.open("xb") as file:
                written.append(path)
                file.write(data)
    except OSError as error:
        for each in written:
            each.unlink()
        if isinstance(error, FileExistsError):
            raise UserError(f"{path} already exists: name another file, or delete it") from None
        raise UserError(f"{path}: cannot write it: {error.strerror}") from None
