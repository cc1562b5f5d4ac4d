"""The two programs under comparison: where each comes from, and proof that it is what runs."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from zlib import crc32

from tests.compare.corrections import CORRECTIONS, correct

RELEASE = "668a898"
CHECKOUT = Path(__file__).resolve().parents[2]
PACKAGES = ("exchange", "feeds", "gateways", "protocol", "strikebook")
_UNWANTED = ("PYTHONPATH", "PYTHONSAFEPATH", "STRIKEBOOK_TOKEN")
# It looks only at source modules, since mypyc gives some of its own a wrong `__file__`.
_PROBE = f"""
import sys, strikebook.cli, strikebook.commands.history, strikebook.commands.serve
from pathlib import Path
for name, module in list(sys.modules.items()):
    if name.split(".")[0] in {PACKAGES} and module.__file__.endswith(".py"):
        path = Path(module.__file__).resolve()
        print(path.parents[name.count(".") + path.name.startswith("__init__.")])
"""


class SetupError(Exception):
    """The comparison could not be made."""


@dataclass
class Build:
    """Python looks in its working folder first, so `folder` wins over any installed copy."""

    name: str
    python: str
    folder: Path

    def start(self, *arguments, **options):
        environment = {key: value for key, value in os.environ.items() if key not in _UNWANTED}
        command = [self.python, *map(str, arguments)]
        return subprocess.Popen(
            command, cwd=self.folder, env=environment, stdin=subprocess.DEVNULL, **options
        )

    def home(self):
        """The one folder that all of its modules are imported from."""
        try:
            probe = self.start("-c", _PROBE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        except OSError as error:
            raise SetupError(f"cannot run {self.python}: {error.strerror}") from None
        found, errors = probe.communicate()
        if probe.returncode:
            raise SetupError(f"the {self.name} cannot be imported:\n{errors.decode()}")
        homes = sorted(set(found.decode().splitlines()))
        if len(homes) != 1:
            raise SetupError(f"the {self.name} mixes modules from {' and '.join(homes)}")
        return Path(homes[0])


def release():
    folder = CHECKOUT / "build" / f"release-{RELEASE}-{crc32(repr(CORRECTIONS).encode()):08x}"
    if not folder.is_dir():
        command = ["git", "-C", CHECKOUT, "archive", RELEASE, *PACKAGES]
        archive = subprocess.run(command, capture_output=True)
        if archive.returncode:
            raise SetupError(
                f"this clone lacks the released commit, {RELEASE}: fetch it, for instance with "
                f"`git fetch --unshallow` ({archive.stderr.decode().strip()})"
            )
        folder.parent.mkdir(exist_ok=True)
        with TemporaryDirectory(dir=folder.parent) as drafts:  # it appears only when whole
            (draft := Path(drafts, "release")).mkdir()
            subprocess.run(["tar", "-x", "-C", draft], input=archive.stdout, check=True)
            correct(draft)
            draft.rename(folder)
    return _from_source("release", folder)


def candidate(python, source, empty_folder):
    """An installation runs from `empty_folder`, where no source can hide it."""
    if python is None:
        return _from_source("candidate", source.resolve())
    # Not resolved: a venv's python is a link, and following it would leave the venv.
    build = Build("candidate", os.path.abspath(python), empty_folder)
    print(f"candidate: {build.home()}")
    return build


def _from_source(name, folder):
    if not folder.is_dir():
        raise SetupError(f"{folder} is not a folder")
    build = Build(name, sys.executable, folder)
    if (home := build.home()) != folder.resolve():
        raise SetupError(f"the {name} is imported from {home}, not from {folder}")
    print(f"{name}: {home}")
    return build
