"""Time and memory to recover a day, against trading it. Usage: recovery [COMMANDS ...]."""

import re
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.orders import SERIES, mix, send
from bench.rig import connected, served
from gateways.boe.dialects import V3

BURST = 50_000


def _peak_mebibytes(pid: int) -> float:
    found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    assert found is not None
    return int(found[1]) / 1024


def measure(folder: Path, count: int) -> str:
    data = "--data", folder / "data"
    with served(folder, V3, SERIES, *data) as info, connected(info["order"], V3) as link:
        frames = mix(link)
        live = sum(send(link, frames, min(BURST, left)) for left in range(count, 0, -BURST))
    size = sum(path.stat().st_size for path in (folder / "data").iterdir()) / 2**20
    started = time.perf_counter()
    with served(folder, V3, SERIES, *data) as info:
        seconds, memory = time.perf_counter() - started, _peak_mebibytes(info["pid"])
    return (
        f"{count:,} commands: traded in {live:.1f} s, journal {size:.0f} MiB, "
        f"restarted in {seconds:.1f} s, peak memory {memory:.0f} MiB"
    )


if __name__ == "__main__":
    for count in [*map(int, sys.argv[1:])] or [100_000, 300_000, 1_000_000]:
        with TemporaryDirectory() as name:
            print(measure(Path(name), count), flush=True)
