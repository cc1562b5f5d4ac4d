"""A day of one channel's sequenced messages: the latest in full, and the rest as an image."""

from bisect import bisect_right
from typing import Final

from feeds.images import Image
from protocol.feed import split_messages

BLOCK_MESSAGES: Final = 64  # few enough that forgetting a block delays no order much


class History:
    def __init__(self, image: Image, retained: int) -> None:
        self.last = 0
        self.holds: dict[object, int] = {}
        """For each spin client, the earliest sequence number that it may yet ask an image of."""
        self.image = image
        self.imaged = 0
        """The sequence number that `image` stands at. Every later message is still kept."""
        self._retained = retained
        self._starts: list[int] = []
        self._blocks: list[bytearray] = []

    def add(self, messages: bytes, count: int) -> None:
        """Takes one packet's worth."""
        if not self._starts or self.last - self._starts[-1] >= BLOCK_MESSAGES:
            self._forget()
            self._starts.append(self.last + 1)
            self._blocks.append(bytearray())
        self._blocks[-1] += messages
        self.last += count

    def has(self, first: int, count: int) -> bool:
        return count > 0 and max(0, self.last - self._retained) < first <= self.last - count + 1

    def keeps(self, sequence: int) -> bool:
        return self._starts[0] <= sequence

    def read(self, first: int, count: int) -> list[bytes]:
        index, found = bisect_right(self._starts, first) - 1, list[bytes]()
        skip = first - self._starts[index]
        while len(found) < skip + count:
            found += split_messages(bytes(self._blocks[index]))
            index += 1
        return found[skip : skip + count]

    def advance(self, sequence: int) -> bool:
        """Brings the image a block nearer to `sequence`. Returns False once it cannot."""
        count = min(min(self.holds.values(), default=sequence), sequence) - self.imaged
        if count <= 0:
            return False
        messages = self.read(self.imaged + 1, min(count, BLOCK_MESSAGES))
        self.image.apply(messages)
        self.imaged += len(messages)
        return True

    def _forget(self) -> None:
        """At most a few blocks at a time, so that the work is spread out."""
        for _ in range(3):
            if len(self._starts) < 2 or self._starts[1] > self.last - self._retained:
                return
            while self.advance(self._starts[1] - 1):
                pass
            if self.imaged < self._starts[1] - 1:
                return
            del self._starts[0], self._blocks[0]
