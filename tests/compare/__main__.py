"""Plays the same random sessions into the release and a candidate, and compares every byte.

Exits with 1 if they differ or the run was incomplete, and with 2 if it could not be set up.
"""

import argparse
import signal
import sys
from http.client import HTTPException
from pathlib import Path
from subprocess import TimeoutExpired
from tempfile import TemporaryDirectory
from time import monotonic

from tests.compare import builds
from tests.compare.coverage import Coverage
from tests.compare.pair import StalledError
from tests.compare.play import Play
from tests.compare.streams import DifferenceError

SEEDS, FIRST_SEED, STEPS = 2, 1, 1500
ATTEMPTS = 3
_FAILURES = (DifferenceError, builds.SetupError, OSError, HTTPException, TimeoutExpired)


def _options():
    parser = argparse.ArgumentParser("python -m tests.compare", description=__doc__)
    add = parser.add_argument
    add("--seeds", type=int, default=SEEDS, help="how many sessions (%(default)s)")
    add("--first-seed", type=int, default=FIRST_SEED, help="the first one's seed (%(default)s)")
    add("--steps", type=int, default=STEPS, help="in each session (%(default)s)")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--python", metavar="PATH", help="the candidate is what this interpreter has installed")
    add("--source", metavar="DIR", type=Path, default=builds.CHECKOUT, help="or this source tree")
    options = parser.parse_args()
    if min(options.seeds, options.steps) < 1:
        parser.error("--seeds and --steps must be at least 1")
    return options


def _report(play, steps, error):
    print(f"\nFAILED at seed {play.seed}, step {play.step}. The step's last requests:")
    for describe in play.pair.requests[-12:]:
        print(f"  {describe()}")
    print(f"\nA difference in {error}" if isinstance(error, DifferenceError) else f"\n{error}")
    for each in play.pair.exchanges:
        if each.process and "Traceback" in each.last_words():
            print(f"\nThe end of the {each.build.name}'s log:\n{each.last_words()}")
    print(f"\nTo repeat it: --first-seed {play.seed} --seeds 1 --steps {steps}")


def _agree(both, seed, steps, coverage):
    for attempt in range(1, ATTEMPTS + 1):
        with TemporaryDirectory() as folder:
            play = Play(both, Path(folder), seed, coverage)
            with play.pair:
                try:
                    play.run(steps)
                except StalledError as error:
                    if attempt < ATTEMPTS:
                        print(f"seed {seed} starts again, after a pause at step {play.step}")
                        continue
                    _report(play, steps, error)
                except _FAILURES as error:
                    _report(play, steps, error)
                else:
                    return True
        break
    return False


def main():
    options, coverage = _options(), Coverage()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that the exchanges are stopped
    with TemporaryDirectory() as empty:
        try:
            both = builds.release(), builds.candidate(options.python, options.source, Path(empty))
        except builds.SetupError as error:
            print(f"error: {error}", file=sys.stderr)
            return 2
        for seed in range(options.first_seed, options.first_seed + options.seeds):
            started = monotonic()
            if not _agree(both, seed, options.steps, coverage):
                return 1
            print(f"seed {seed}: no difference, in {monotonic() - started:.0f} s", flush=True)
    print(f"\n{coverage.summary()}")
    if missing := coverage.missing():
        print("\nNever seen:", *missing, sep="\n  ")
        if options.seeds >= SEEDS and options.steps >= STEPS:
            print("FAILED: a run of the default size or more must see them all")
            return 1
    print(f"\nThe candidate behaves as {builds.RELEASE} does.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
