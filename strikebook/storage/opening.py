"""Reads a day's file up to its end, from its checkpoint if it has one. It changes nothing."""

from pathlib import Path

from strikebook.storage import layout, venue_record
from strikebook.storage.checkpoints import read_checkpoint
from strikebook.storage.day import Day
from strikebook.storage.frames import START, DamageError, File
from strikebook.storage.state import State
from strikebook.storage.tickets import Directory
from strikebook.venue import schema


def first_record_of_venue(file: File) -> schema.Venue:
    for records in file.chunks(START):
        for _, payload in records:
            if payload[0] == layout.VENUE:
                return venue_record.read(layout.decode(payload))
    raise DamageError("it does not start as a journal does")


class Opened:
    def __init__(self, path: Path, directory: Directory) -> None:
        """Raises `PastError` and `OSError`."""
        file = File.open(path)
        self.day, self.state = Day(file, directory), State()
        self.checkpoint = START  # the offset that reading began at
        self.checkpoint_size = 0
        self.failed_timer = 0  # the deadline of one that stopped the exchange
        size = file.end
        try:
            self._read(path)
        except BaseException:
            file.close()
            raise
        self.torn = size - file.end

    def _read(self, path: Path) -> None:
        day = self.day
        day.file.version()
        day.head()
        if found := read_checkpoint(path, day.file):
            index, self.state = found
            day.load_index(index)
            self.checkpoint, self.checkpoint_size = index["offset"], index["size"]
        for records in day.file.chunks(self.checkpoint, may_be_torn=True):
            for offset, payload in records:
                if batch := day.learn(offset, payload):
                    self.state.merge(batch)
                    self.failed_timer = 0
                elif payload[0] == layout.FAILURE:
                    self.failed_timer = layout.decode(payload)[1]
        if not (day.venue_at and self.state.is_whole):
            raise DamageError(f"it ends at byte {day.file.end}, before the day's start is whole")
        self.venue = day.venue()
