"""`make soak`: long random sessions. Usage: soak [COMMANDS [FIRST_SEED]]."""

import sys

from exchange.model.calendar import SECOND
from tests.support.random_session import START, RandomSession

STEPS_PER_SEED = 50_000

if __name__ == "__main__":
    wanted = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    seed = int(sys.argv[2]) if len(sys.argv) > 2 else 1000
    applied = 0
    while applied < wanted:
        session = RandomSession(seed).run(min(STEPS_PER_SEED, wanted))
        days = (session.now - START) // (86_400 * SECOND)
        print(f"seed {seed}: {session.applied} commands over {days} days", flush=True)
        applied, seed = applied + session.applied, seed + 1
    print(f"{applied} commands, all invariants held")
