"""A file of format 1: a head, and then each batch's entries, with checksums of what was sent."""

from collections.abc import Iterator
from typing import Any

import msgspec

from exchange.model.calendar import trading_day_at
from strikebook.storage.frames import START, File
from strikebook.venue import schema


def first_venue(file: File) -> schema.Venue:
    return msgspec.convert(msgspec.msgpack.decode(file.payload_at(START))["venue"], schema.Venue)


class Journal:
    """Checked from end to end."""

    def __init__(self, file: File) -> None:
        self._file, size = file, file.end
        self.head: dict[str, Any] = msgspec.msgpack.decode(file.payload_at(START))
        self.morning = trading_day_at(self.head["time"]).queuing
        self.boe_messages = 0
        venue = self.head["venue"]
        for entries, sent in self.batches():
            self.boe_messages += sent["BOE"]
            for entry in entries:
                if entry[0] == "venue":
                    venue = entry[1]
        self.venue = msgspec.convert(venue, schema.Venue)
        """The latest that it records."""
        self.torn = size - file.end

    def batches(self) -> Iterator[tuple[list[list[Any]], dict[str, int]]]:
        for records in self._file.chunks(START, may_be_torn=True):
            yield from (msgspec.msgpack.decode(each) for offset, each in records if offset > START)
