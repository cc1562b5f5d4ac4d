"""With STRIKEBOOK_COMPILE=1, builds the busy modules with mypyc. `make wheel` does that."""

import os
from glob import glob

from setuptools import setup

COMPILED = [
    "exchange/**/*.py",
    "gateways/boe/*.py",
    "gateways/control/prints.py",
    "gateways/control/stories.py",
    "protocol/boe.py",
    "protocol/feed.py",
    "strikebook/storage/recorder.py",
    "strikebook/venue/listing.py",
    "strikebook/venue/series_file.py",
    *(f"feeds/{name}.py" for name in ("auction", "channel", "definitions", "drop", "encoders")),
    *(f"feeds/{name}.py" for name in ("history", "images", "pitch", "publisher", "top")),
]


def extensions() -> list[object]:
    if os.environ.get("STRIKEBOOK_COMPILE") != "1":
        return []
    from mypyc.build import mypycify

    paths = sorted(path for pattern in COMPILED for path in glob(pattern, recursive=True))
    modules = [path for path in paths if not path.endswith("__init__.py")]
    level = os.environ.get("MYPYC_OPT_LEVEL", "2")
    # mypyc checks the modules as one cycle, which hides the types of the declarations among them.
    modules.append("--disable-error-code=has-type")
    return list(mypycify(modules, opt_level=level, debug_level="0", group_name="strikebook"))


setup(ext_modules=extensions())
