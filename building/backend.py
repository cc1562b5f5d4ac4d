"""The build backend: setuptools, but a wheel holds just one importable name.

Firms have modules called `protocol` or `feeds` too. So a wheel is built from a copy in which those
packages have moved inside `strikebook`, and the imports have been rewritten to follow them.
An editable install is the checkout itself, and keeps its top-level packages.

Run as a program, it rewrites the imports in a folder of tests to suit a wheel.
"""

import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import build_meta
from setuptools.build_meta import (  # noqa: F401 (hooks that need no change)
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    prepare_metadata_for_build_editable,
)

Settings = dict[str, str | list[str] | None] | None

MOVED = ("exchange", "feeds", "gateways", "protocol")
_FILES = ("README.md", "pyproject.toml", "setup.py")
_IMPORT = re.compile(rf"^( *)from ({'|'.join(MOVED)})\b(?=[\w.]* import )", re.MULTILINE)
_BARE_IMPORT = re.compile(rf"^ *import ({'|'.join(MOVED)})\b", re.MULTILINE)


def rewrite_imports(folder: Path) -> None:
    for path in folder.rglob("*.py"):
        source = path.read_text("utf-8")
        if found := _BARE_IMPORT.search(source):
            raise ValueError(f"{path}: `{found[0].strip()}` cannot be moved: use `from ... import`")
        path.write_text(_IMPORT.sub(r"\1from strikebook._\2", source), "utf-8")


@contextmanager
def _in_a_moved_copy() -> Iterator[None]:
    litter = shutil.ignore_patterns("__pycache__", "*.so")
    with TemporaryDirectory() as name:
        package = Path(name, "strikebook")
        shutil.copytree("strikebook", package, ignore=litter)
        for each in MOVED:
            shutil.copytree(each, package / f"_{each}", ignore=litter)
        for each in _FILES:
            shutil.copy(each, name)
        rewrite_imports(package)
        shutil.copytree("examples", package / "examples", ignore=litter)
        with chdir(name):
            yield


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    target = Path(wheel_directory).resolve()
    with _in_a_moved_copy():
        return build_meta.build_wheel(str(target), config_settings)


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: Settings = None
) -> str:
    target = Path(metadata_directory).resolve()
    with _in_a_moved_copy():
        return build_meta.prepare_metadata_for_build_wheel(str(target), config_settings)


if __name__ == "__main__":
    rewrite_imports(Path(sys.argv[1]))
