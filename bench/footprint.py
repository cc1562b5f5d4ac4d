"""Time to start, and memory."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import median
from string import ascii_uppercase
from tempfile import TemporaryDirectory

from bench import orders
from bench.rig import Build, exchange, served, symbols, write_venue

MILLION = 1_000_000


def start(build: Build) -> Iterator[str]:
    times = []
    for _ in range(9):
        with exchange(build, orders.SERIES) as running:
            times.append(running.seconds_to_ready)
    yield f"{orders.SERIES} series: ready in {median(times):.2f} s"
    with TemporaryDirectory() as name:
        write_venue(folder := Path(name), build.dialect, 1)
        _write_whole_listing(folder / "series.csv")
        for is_stored in (False, True):
            with served(build, folder, is_stored=is_stored) as running:
                peak, seconds = running.memory("VmHWM") / 1e6, running.seconds_to_ready
            how = "with a data folder" if is_stored else "with no data folder"
            yield f"1.75 million series on 35 units, {how}: {seconds:.1f} s, peak {peak:.0f} MB"


def _write_whole_listing(path: Path) -> None:
    """As many series as EDGX lists, in 5,000 classes of seven expiries."""
    roots = ["".join(each) for each in product(ascii_uppercase, repeat=3)]
    expiries = ("270305", "270312", "270319", "270416", "270521", "270618", "271217")
    contracts = product(enumerate(["XYA", *roots[:4999]]), expiries, range(25), "CP")
    with path.open("w") as file:
        file.write("Cboe Symbol,OSI Symbol,Underlying,Matching Unit,Closing Only\n")
        for symbol, ((number, root), expiry, step, kind) in zip(
            symbols(1_750_000), contracts, strict=True
        ):
            osi = f"{root:6}{expiry}{kind}{(40 + step) * 1000:08d}"
            file.write(f"{symbol},{osi},{root},{number % 35 + 1},False\n")


def memory(build: Build) -> Iterator[str]:
    """Growth of the process, so a figure includes all that is kept for an order or a message."""
    with exchange(build, 1000) as running:
        link, adds = running.connect(), orders.far_from_the_market(MILLION, 1000)
        before = running.memory()
        orders.send(link, adds, MILLION)
        yield f"{(running.memory() - before) / MILLION:.0f} bytes for each resting order"
    with exchange(build, orders.SERIES) as running:
        link, before, count = running.connect(), running.memory(), 5 * MILLION
        orders.send(link, orders.mix(), count)
        each = (running.memory() - before) / count
        yield f"{each:.1f} bytes for each of {count:,} orders and cancels"


def recovery(build: Build) -> Iterator[str]:
    for count in (100_000, MILLION):
        with TemporaryDirectory() as name:
            write_venue(folder := Path(name), build.dialect, orders.SERIES)
            with served(build, folder) as running:
                live = orders.send(running.connect(), orders.mix(), count)
            size = sum(path.stat().st_size for path in (folder / "data").iterdir()) / 1e6
            with served(build, folder) as running:
                seconds, peak = running.seconds_to_ready, running.memory("VmHWM") / 1e6
            yield (
                f"{count:,} commands: traded in {live:.1f} s, journal {size:.0f} MB, "
                f"restarted in {seconds:.1f} s, peak {peak:.0f} MB"
            )
