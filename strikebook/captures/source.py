"""A capture to read: a pcap or pcapng, perhaps gzipped, in a file or coming down a pipe."""

import gzip
import io
import struct
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from queue import Empty, Queue
from threading import Thread
from time import monotonic
from typing import Any

from strikebook.captures import losses, pcapng
from strikebook.captures.losses import Losses
from strikebook.captures.packets import Packet, Unwrapper
from strikebook.errors import UserError

Batch = Callable[[], Iterable[Packet]]
"""Some packets, which can be read more than once."""
_DAMAGE = (
    ValueError,
    struct.error,
    IndexError,
    EOFError,
    zlib.error,
    MemoryError,
    gzip.BadGzipFile,
)
_MAGICS = {0xA1B2C3D4: (1000, 16), 0xA1B23C4D: (1, 16), 0xA1B2CD34: (1000, 24)}
"""Each with the nanoseconds in a tick of its times, and the size of a record's header."""
_MAX_FRAME = 2**24
_QUIET_SECONDS = 0.25  # a pipe that is silent for this long is a live one
_BATCH_SECONDS = 2.0
_BATCH_PACKETS = 200_000


class Source:
    def __init__(self, path: Path) -> None:
        """`-` is standard input."""
        self.name = "standard input" if str(path) == "-" else str(path)
        self.losses = Losses()
        self.is_pipe = str(path) == "-" or (
            path.exists() and not path.is_file() and not path.is_dir()
        )
        self._path = path
        self._has_counted = False

    def batches(self) -> Iterator[Batch]:
        """A file is one batch. A pipe gives one whenever it pauses, and can be read just once."""
        if not self.is_pipe:
            yield self.packets
            return
        waiting: Queue[Packet | UserError | None] = Queue(_BATCH_PACKETS)
        Thread(target=self._pump, args=[waiting], daemon=True).start()
        while (first := waiting.get()) is not None:
            batch, began = [first], monotonic()
            while len(batch) < _BATCH_PACKETS and monotonic() - began < _BATCH_SECONDS:
                try:
                    following = waiting.get(timeout=_QUIET_SECONDS)
                except Empty:
                    break
                if following is None:
                    waiting.put(None)
                    break
                batch.append(following)
            if isinstance(batch[-1], UserError):
                raise batch[-1]
            yield [each for each in batch if isinstance(each, Packet)].copy

    def _pump(self, waiting: Queue[Packet | UserError | None]) -> None:
        try:
            for packet in self.packets():
                waiting.put(packet)
        except UserError as error:
            waiting.put(error)
        finally:
            waiting.put(None)

    def packets(self) -> Iterator[Packet]:
        """Only the first reading counts what is lost."""
        lost = Losses() if self._has_counted else self.losses
        unwrapper, self._has_counted = Unwrapper(lost), True
        with self._open() as file:
            frames = self._frames(file)
            try:
                for frame in frames:
                    if (packet := unwrapper.packet(frame)) is not None:
                        yield packet
            except _DAMAGE:
                lost.add(losses.DAMAGED)
        unwrapper.finish()

    def warn(self) -> None:
        for text in self.losses.warnings():
            print(f"strikebook: {self.name}: {text}", file=sys.stderr)

    @contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            if str(self._path) == "-":  # a reader of its own, as a thread must not hold sys.stdin's
                opened: Any = nullcontext(io.BufferedReader(io.FileIO(0, closefd=False)))
            else:
                opened = self._path.open("rb")
            with opened as plain:
                yield gzip.open(plain) if plain.peek(1)[:1] == b"\x1f" else plain  # noqa: SIM115
        except OSError as error:
            raise UserError(f"{self.name}: cannot read it: {error.strerror or error}") from None

    def _frames(self, file: Any) -> Iterator[pcapng.Frame]:
        try:
            if (magic := file.read(4)) == pcapng.SECTION:
                return pcapng.frames(file, magic)
            order = "<" if magic[3] == 0xA1 else ">"
            number, link = struct.unpack(f"{order}I16xI", magic + file.read(20))
            return _pcap_frames(file, order, link & 0xFFFF, *_MAGICS[number])
        except (*_DAMAGE, KeyError):
            raise UserError(f"{self.name}: this is not a pcap or pcapng file") from None


def _pcap_frames(file: Any, order: str, link: int, tick: int, size: int) -> Iterator[pcapng.Frame]:
    header = struct.Struct(f"{order}III{size - 12}x")
    while start := file.read(size):
        seconds, ticks, length = header.unpack(start)
        if length > _MAX_FRAME or len(data := file.read(length)) < length:
            raise ValueError("a record is cut short")
        yield seconds * 10**9 + ticks * tick, tick == 1, link, data
