"""Multicast PITCH and Complex PITCH: a book, order by order."""

from typing import Final

from exchange.model import events
from feeds import encoders
from feeds.channel import Channel, Projection
from protocol import pitch

_ENCODERS: Final = encoders.ORDERS | encoders.AUCTIONS | encoders.OPENINGS


class Pitch(Projection):
    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def publish(self, changes: list[events.BookEvent]) -> None:
        """A command's book messages form one transaction, unless there is only one."""
        offset = self._channel.offset(changes[0].time)
        pending: list[bytes] = []
        for event in changes:
            encode = _ENCODERS.get(type(event))
            if encode is None:
                self._write(pending, offset)
                pending = []
                if message := encoders.INSTRUMENTS[type(event)](event, offset):
                    self._channel.messages.append(message)
            elif message := encode(event, offset):
                pending.append(message)
        self._write(pending, offset)

    def _write(self, pending: list[bytes], offset: int) -> None:
        if len(pending) > 1:
            begin, end = pitch.TRANSACTION_BEGIN.plain, pitch.TRANSACTION_END.plain
            pending = [begin.pack(offset), *pending, end.pack(offset)]
        self._channel.messages += pending
