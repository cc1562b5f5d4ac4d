"""Reads a whole day of format 2, for `history`."""

from collections.abc import Iterator
from pathlib import Path

from exchange.model.events import Event
from exchange.model.listing import Instrument
from strikebook.storage import layout, venue_record
from strikebook.storage.day import Day
from strikebook.storage.event_reader import read_events
from strikebook.storage.frames import START, DamageError, File
from strikebook.storage.market_records import read_strategy
from strikebook.storage.tickets import Directory


class Reader:
    """Checks the file from end to end. An exchange may still be adding to it."""

    def __init__(self, file: File, path: Path) -> None:
        self.size = file.end
        self._day = day = Day(file, Directory())
        file.version()
        self.head = day.head()
        for records in file.chunks(START, may_be_torn=True):
            for offset, payload in records:
                day.learn(offset, payload)
        if not day.venue_at:
            raise DamageError("it does not start as a journal does")
        self.has_begun = any(name.startswith("feed") for name in day.streams)
        """Whether its day has. Until then it holds only the night before."""
        self.venue = venue_record.rebuild(venue_record.read(day.venue()), str(path))
        self._instruments: dict[str, Instrument] = {
            **self.venue.listing.series,
            **self.venue.listing.stocks,
        }
        day.names.directory.find_instrument = self._instruments.get

    def batches(self) -> Iterator[tuple[int, layout.Batch]]:
        """Each with its offset."""
        for records in self._day.file.chunks(START):
            for offset, payload in records:
                if payload[0] == layout.BATCH:
                    yield offset, layout.Batch(payload)

    def events(self, batch: layout.Batch) -> list[Event]:
        """To be asked of every batch in turn, since one may define a later one's strategy."""
        listing = self.venue.listing
        for book in batch.state().get("books", ()):
            legs = book[7][1] if len(book) > 1 and book[7] else []
            if legs and all(listing.find(symbol) for symbol, _ in legs):
                self._instruments.setdefault(book[0], read_strategy(listing, book[0], legs))
        return read_events(self._day.names, batch.events())

    def stream_of(self, section: layout.Section) -> str:
        return str(self._day.names.named(section.stream))
