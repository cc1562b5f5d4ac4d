"""`strikebook history`: Historical Data, Rule 21.15(b)(4). It is read as it was stored."""

import sys
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory

from rich.console import Console
from rich.progress import Progress

from exchange.model.calendar import SECOND
from feeds.capture import Address, Capture
from feeds.channel import CLOSED
from feeds.definitions import Definitions
from feeds.publisher import FEEDS, UNSEQUENCED, stream_name
from protocol.packets import fill_packets, pack, sequence_after
from strikebook.commands.history_tables import Tables
from strikebook.errors import UserError
from strikebook.storage.folder import journals, reading
from strikebook.storage.format1.migration import convert_into, divergence_notice, is_format_1
from strikebook.storage.frames import File
from strikebook.storage.layout import Section
from strikebook.storage.reader import Reader
from strikebook.venue.load import Venue

_SOURCE = ("127.0.0.1", 17099)  # only for the headers: nothing is sent


def history(folder: Path, out: Path, day: str | None) -> None:
    with ExitStack() as stack:
        path, reader = _choose(stack, folder, day)
        try:
            out.mkdir(parents=True, exist_ok=True)
            # The files appear only when whole, so a failure leaves earlier ones as they were.
            with TemporaryDirectory(dir=out) as drafts:
                _write(reader, path, Path(drafts))
                names = sorted(
                    each.replace(out / each.name).name for each in list(Path(drafts).iterdir())
                )
        except OSError as error:
            raise UserError(f"{out}: cannot write there ({error.strerror}): name another") from None
    if differs_from := reader.head.get("differs_from"):
        print(f"{path}: {divergence_notice(differs_from)}", file=sys.stderr)
    print(f"Wrote {path.stem} to {out}: {', '.join(names)}")


def _choose(stack: ExitStack, folder: Path, day: str | None) -> tuple[Path, Reader]:
    """By default, the latest day on which anything happened."""
    paths = journals(folder)
    if not paths:
        raise UserError(f"{folder}: there is no journal here: name the folder of serve --data")
    for path in reversed(paths):
        if day in (None, path.stem):
            with reading(path):
                reader = _open(stack, path)
            if day or reader.has_begun or path == paths[0]:
                return path, reader
    cure = f"use a trading day from {paths[0].stem} to {paths[-1].stem}"
    raise UserError(f"{folder}: {day} is not recorded: {cure}")


def _open(stack: ExitStack, path: Path) -> Reader:
    """The data folder is never changed, so a file of format 1 is converted elsewhere."""
    source = path
    if is_format_1(path):
        source = Path(stack.enter_context(TemporaryDirectory())) / path.name
        convert_into(path, source.parent)
    return Reader(stack.enter_context(closing(File.open(source))), path)


def _write(reader: Reader, path: Path, out: Path) -> None:
    with ExitStack() as stack:
        captures = _Captures(stack, reader.venue, out)
        captures.add_mappings(reader.head["time"])
        files = [
            stack.enter_context((out / name).open("w", newline="", encoding="utf-8"))
            for name in ("trades.csv", "orders.csv", "rejects.csv")
        ]
        tables = Tables(*files)
        progress = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
        task = progress.add_task(path.stem, total=reader.size)
        for offset, batch in reader.batches():
            tables.add(reader.events(batch))
            for section in batch.sections():
                captures.add(reader.stream_of(section), section, batch.time)
            progress.update(task, completed=offset)


class _Captures:
    def __init__(self, stack: ExitStack, venue: Venue, out: Path) -> None:
        self._venue = venue
        self._files = {
            feed: stack.enter_context(closing(Capture((out / f"{feed}.pcap").open("wb"), True)))
            for feed in (*FEEDS, "drop")
        }
        self._lines: dict[str, tuple[str, int, Address]] = {
            stream_name(*key): (
                key[0],
                key[1] if isinstance(key[1], int) else 0,
                plan.addresses["live"],
            )
            for key, plan in venue.lines.items()
        }

    def add_mappings(self, time: int) -> None:
        for unit, series in self._venue.listing.by_unit().items():
            own = Definitions(series)
            bodies = fill_packets(b"".join(own.all(with_strategies=False)[1]))
            for feed in FEEDS:
                target = self._lines[stream_name(feed, unit)][2]
                for body, count in bodies:
                    self._files[feed].udp(
                        _SOURCE, target, pack(unit, 0, body, count), time / SECOND
                    )

    def add(self, stream: str, section: Section, time: int) -> None:
        """Each section of a feed is one packet."""
        if section.count and (line := self._lines.get(stream.removeprefix(CLOSED))):
            feed, unit, target = line
            is_sequenced = feed not in UNSEQUENCED and not stream.startswith(CLOSED)
            first = sequence_after(1, section.first - 1) if is_sequenced else 0
            packet = pack(unit, first, section.messages(), section.count)
            self._files[feed].udp(_SOURCE, target, packet, time / SECOND)
