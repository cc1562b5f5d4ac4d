"""`strikebook examples`."""

from pathlib import Path

from strikebook.commands.new_files import write_all
from strikebook.errors import UserError

_PACKAGE = Path(__file__).parents[1]


def write_examples(folder: Path) -> None:
    """A wheel has them inside the package, and a checkout beside it."""
    home = next(e / "examples" for e in (_PACKAGE, _PACKAGE.parent) if (e / "examples").is_dir())
    names = sorted(each.name for each in home.iterdir() if each.suffix in (".py", ".yml"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(f"{folder}: cannot make this folder: {error.strerror}") from None
    write_all({folder / name: (home / name).read_bytes() for name in names})
    print(f"Wrote {', '.join(names)} in {folder}.")
