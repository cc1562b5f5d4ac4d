"""The Auction and Complex Auction feeds. The depth feeds carry the same messages, sequenced."""

from exchange.model import events
from feeds.channel import Channel, Projection
from feeds.messages import auctions, instruments


class AuctionFeed(Projection):
    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def publish(self, changes: list[events.BookEvent]) -> None:
        for event in changes:
            if isinstance(event, events.AuctionEvent):
                at = self._channel.offset(event.time)
                if isinstance(event, events.AuctionStarted) and event.series.legs:
                    instruments.define(self._channel.out, event.series, at)
                auctions.write(self._channel.out, event, at)
