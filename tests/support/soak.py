"""`make soak`: long random sessions. Usage: soak [--dense] [COMMANDS [FIRST_SEED]]."""

import argparse

from tests.support.dense_session import DenseSession
from tests.support.random_session import RandomSession

if __name__ == "__main__":
    parser = argparse.ArgumentParser("soak", description=__doc__)
    parser.add_argument("--dense", action="store_true", help="two series, and every rule at once")
    parser.add_argument("commands", nargs="?", type=int, default=1_000_000)
    parser.add_argument("seed", nargs="?", type=int, default=1000)
    options = parser.parse_args()
    kind, steps = (DenseSession, 4000) if options.dense else (RandomSession, 50_000)
    applied, seed = 0, options.seed
    while applied < options.commands:
        applied += kind(seed).run(min(steps, options.commands)).applied
        if seed * steps % 50_000 < steps:
            print(f"seed {seed}: {applied} commands so far", flush=True)
        seed += 1
    print(f"{applied} commands, all invariants held")
