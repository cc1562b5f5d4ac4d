"""The Auction and Complex Auction feeds. The depth feeds carry the same messages, sequenced."""

from typing import Final

from exchange.model import events
from feeds import encoders
from feeds.channel import Channel, Projection

_ENCODERS: Final = encoders.AUCTIONS | encoders.OPENINGS


class AuctionFeed(Projection):
    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def publish(self, changes: list[events.BookEvent]) -> None:
        channel = self._channel
        for event in changes:
            if type(event) in _ENCODERS:
                offset = channel.offset(event.time)
                if isinstance(event, events.AuctionStarted) and event.series.legs:
                    channel.messages.append(encoders.definition(event.series, offset))
                channel.messages.append(_ENCODERS[type(event)](event, offset))
