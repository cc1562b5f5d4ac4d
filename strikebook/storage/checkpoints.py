"""A checkpoint: the state at some offset of a day's file, so that a restart can begin there.

It is written a slice at a time while trading goes on, so parts of it are newer than its offset.
That is sound, as whatever changed meanwhile has a later record in the day's file, which wins.
It holds nothing that the day's file lacks, so one that cannot be used is ignored.
"""

from collections.abc import Generator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Final
from zlib import crc32

import msgspec

from exchange.past import PastError
from exchange.state.market import Market
from strikebook.storage import layout
from strikebook.storage.changes import slices
from strikebook.storage.day import Day, begin_batch
from strikebook.storage.folder import checkpoint_path
from strikebook.storage.frames import START, VERSION, File, install
from strikebook.storage.state import State

_FINGERPRINT_BYTES: Final = 4096


def _fingerprint(file: File, end: int) -> int:
    """Tells the day's file from one that was cut short, or replaced."""
    start = max(0, end - _FINGERPRINT_BYTES)
    return crc32(file.read(start, end - start))


def write_checkpoint(
    path: Path, day: Day, market: Market, time: int, state: dict[str, Any]
) -> Generator[int, None, None]:
    """Takes a step each time that it is asked, just after a batch. Yields its size so far.

    A step may add terms and names to the day's file, which must be written before the next.
    `path` is the day's file, and `state` is all but the books and orders.
    """
    draft = checkpoint_path(path).with_suffix(".checkpoint-draft")
    counters = market.counters()
    try:
        with closing(File.create(draft, day.file.fsync)) as file:
            fsync, file.fsync = file.fsync, False
            file.add(layout.encode(layout.INDEX, day.save_index() | {"offset": day.file.end}))
            file.add(
                begin_batch(time, counters, b"", b"", msgspec.msgpack.encode(state)).getvalue()
            )
            for orders, books in slices(market, day.names):
                packed = msgspec.msgpack.encode(books)
                file.add(begin_batch(time, counters, b"", orders, packed).getvalue())
                file.write()
                yield file.end
            end, file.fsync = day.file.end, fsync
            file.add(layout.encode(layout.END, (end, _fingerprint(day.file, end))))
            file.write()
            install(draft, checkpoint_path(path), fsync)
            yield file.end
    finally:
        draft.unlink(missing_ok=True)


def read_checkpoint(path: Path, journal: File) -> tuple[dict[str, Any], State] | None:
    """The index of the day's file and the state, if there is a checkpoint that fits that file."""
    with suppress(OSError, PastError), closing(File.open(checkpoint_path(path))) as file:
        if file.version() != VERSION:
            return None
        index, state = layout.decode(file.payload_at(START)), State()
        for records in file.chunks(START):
            for _, payload in records:
                if payload[0] == layout.BATCH:
                    state.merge(layout.Batch(payload))
                elif payload[0] == layout.END:
                    end, fingerprint = layout.decode(payload)
                    fits = end <= journal.end and _fingerprint(journal, end) == fingerprint
                    return (index | {"size": file.end}, state) if fits else None
    return None
