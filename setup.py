"""With STRIKEBOOK_COMPILE=1, builds a wheel's busy modules with mypyc. `make wheel` does that.

The paths are those of the copy that `building/backend.py` makes.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from glob import glob

from setuptools import setup
from setuptools.command.build_ext import build_ext

COMPILED = [
    "_exchange/**/*.py",
    "_feeds/messages/*.py",
    *(f"_feeds/{name}.py" for name in ("auction", "channel", "definitions", "depth", "drop")),
    *(f"_feeds/{name}.py" for name in ("history", "images", "pitch", "publisher", "top", "udp")),
    "_gateways/boe/**/*.py",
    "_gateways/control/prints.py",
    "_gateways/fix/connection.py",  # as its base class is compiled
    "_protocol/generated/*.py",
    *(f"_protocol/{name}.py" for name in ("boe", "feed", "packets", "wire")),
    *(f"storage/{name}.py" for name in ("changes", "day", "event_kinds", "event_reader")),
    *(f"storage/{name}.py" for name in ("event_writer", "fields", "frames", "layout")),
    *(f"storage/{name}.py" for name in ("market_records", "order_records", "recorder", "restore")),
    *(f"storage/{name}.py" for name in ("state", "streams", "tickets")),
    "venue/listing.py",
    *(f"demo/{name}.py" for name in ("busy", "chains", "crowd", "makers", "pricing")),
    "venue/series_file.py",
]


def extensions() -> list[object]:
    if os.environ.get("STRIKEBOOK_COMPILE") != "1" or "bdist_wheel" not in sys.argv:
        return []
    from mypyc.build import mypycify

    paths = sorted(path for each in COMPILED for path in glob(f"strikebook/{each}", recursive=True))
    modules = [path for path in paths if not path.endswith("__init__.py")]
    level = os.environ.get("MYPYC_OPT_LEVEL", "2")
    # mypyc checks the modules as one cycle, which hides the types of the declarations among them.
    modules.append("--disable-error-code=has-type")
    return list(
        mypycify(
            modules,
            opt_level=level,
            debug_level="0",
            group_name="strikebook._native",
            multi_file=True,
        )
    )


class BuildOnAllCores(build_ext):
    """setuptools compiles the files of one extension one after another."""

    def build_extensions(self) -> None:
        self.compiler.add_include_dir("build/strikebook")  # where mypyc leaves its headers
        compile_files = self.compiler.compile

        def compile_each(sources: list[str], **options: object) -> list[str]:
            largest_first = sorted(sources, key=os.path.getsize, reverse=True)
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(
                    pool.map(lambda each: compile_files([each], **options)[0], largest_first)
                )

        self.compiler.compile = compile_each
        super().build_extensions()


setup(ext_modules=extensions(), cmdclass={"build_ext": BuildOnAllCores})
