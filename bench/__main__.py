import argparse
import os
import platform
import subprocess
import sys

from bench import contention, footprint, headline, latency, markets, scale, strategies
from bench.rig import Build
from gateways.boe.dialects import V2, V3

PARTS = {
    "ratios": headline.ratios,
    "contention": contention.waits,
    "tail": latency.tail,
    "start": footprint.start,
    "memory": footprint.memory,
    "scale": scale.growth,
    "complex": strategies.rates,
    "recovery": footprint.recovery,
    "busy": markets.busy,
    "replay": markets.replay,
}

parser = argparse.ArgumentParser("bench", description="See docs/performance.md.")
parser.add_argument("parts", nargs="*", metavar="PART", help=f"all, or any of {', '.join(PARTS)}")
parser.add_argument("--python", action="append", help="an installation to measure; repeatable")
options = parser.parse_args()
parts = list(PARTS) if options.parts == ["all"] else options.parts or ["ratios", "contention"]
if unknown := set(parts) - set(PARTS):
    parser.error(f"there is no part {min(unknown)!r}")

print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for python in map(os.path.abspath, options.python or [sys.executable]):
    subprocess.run([python, "-P", "-m", "strikebook", "--version"], check=True)
    for part in parts:
        for dialect in (V3, V2) if part == "ratios" else (V3,):
            for line in PARTS[part](Build(python, dialect)):
                print(f"  {dialect.title}: {line}", flush=True)
