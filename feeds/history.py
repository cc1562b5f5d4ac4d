"""A day of one channel's sequenced messages, which are stored, and an image of an earlier state."""

from typing import Final

from exchange.past import Stream
from feeds.images import Image
from protocol.feed import split_messages

BLOCK_MESSAGES: Final = 64  # few enough that taking in a block delays no order much


class History:
    def __init__(self, stream: Stream, image: Image, gap_range: int) -> None:
        self.holds: dict[object, int] = {}
        """For each spin client, the earliest sequence number that it may yet ask an image of."""
        self.image = image
        self.imaged = 0
        """The sequence number that `image` stands at."""
        self._stream = stream
        self._gap_range = gap_range

    @property
    def last(self) -> int:
        return self._stream.last

    def has(self, first: int, count: int) -> bool:
        if any(first <= hole[1] and hole[0] < first + count for hole in self._stream.holes):
            return False
        return count > 0 and max(0, self.last - self._gap_range) < first <= self.last - count + 1

    def read(self, first: int, count: int) -> list[bytes]:
        """Messages that it `has`. Raises `PastError`, as do the methods below."""
        found: list[bytes] = []
        while len(found) < count:
            run = self._stream.run_from(first + len(found))
            found += list(split_messages(run.messages))[first + len(found) - run.first :]
        return found[:count]

    def apply(self, image: Image, at: int, sequence: int) -> int:
        """Brings an image from `at` a block nearer to `sequence`. Returns where it then is."""
        room = BLOCK_MESSAGES
        while room > 0 and at < sequence:
            run = self._stream.run_from(at + 1)
            start, end = max(0, at + 1 - run.first), max(0, sequence + 1 - run.first)
            image.apply(list(split_messages(run.messages))[start:end])
            at, room = min(sequence, run.first + run.count - 1), room - run.count
        return at

    def advance(self, sequence: int) -> bool:
        """Brings the shared image a block nearer to `sequence`. Returns False once it cannot."""
        sequence = min(min(self.holds.values(), default=sequence), sequence)
        if sequence <= self.imaged:
            return False
        self.imaged = self.apply(self.image, self.imaged, sequence)
        return True

    def keep_up(self) -> bool:
        """The same, if the image is far enough behind that a spin would be slow to start."""
        return self.advance(self.last - self._gap_range)
