"""The Auction feed. PITCH carries the same messages, sequenced."""

from collections.abc import Callable
from typing import Any

from exchange import events
from exchange.events import Mechanism
from exchange.tickets import BUY
from feeds.channel import Channel
from protocol import pitch

_MAX_CONTRACTS = 2**32 - 1  # a sum over many orders can outgrow its field
_AUCTION_TYPES = {Mechanism.BAM: "B", Mechanism.SUM: "T"}


class AuctionFeed:
    def __init__(self, channels: dict[int, Channel]) -> None:
        self._channels = channels

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            if isinstance(event, events.AuctionEvent):
                channel = self._channels[event.series.unit]
                message = ENCODERS[type(event)](event, channel.offset(event.time))
                channel.messages.append(message)


def _started(event: events.AuctionStarted, offset: int) -> bytes:
    terms = event.ticket.terms
    return pitch.AUCTION_NOTIFICATION.plain.pack(
        offset,
        event.series.symbol,
        event.auction_id,
        _AUCTION_TYPES[event.mechanism],
        "B" if event.ticket.side == BUY else "S",
        event.price,
        event.quantity,
        "C" if terms.is_customer else "N",
        terms.attributed_efid,
        offset + event.end - event.time,
        terms.attributed_client,
    )


def _traded(event: events.AuctionTraded, offset: int) -> bytes:
    return pitch.AUCTION_TRADE.plain.pack(
        offset, event.auction_id, event.exec_id, event.price, event.quantity
    )


def _indicated(event: events.OpeningIndicated, offset: int) -> bytes:
    shown = event.indication
    condition = "O"
    if shown.needs_price:
        condition = "C" if 0 < shown.away_offer < shown.away_bid else "Q"
    return pitch.AUCTION_UPDATE.plain.pack(
        offset,
        event.series.symbol,
        "H" if event.is_reopening else "O",
        shown.price,
        min(shown.buy_size, _MAX_CONTRACTS),
        min(shown.sell_size, _MAX_CONTRACTS),
        shown.price,
        shown.price,
        condition,
        shown.away_bid,
        shown.away_offer,
    )


def _opened(event: events.Opened, offset: int) -> bytes:
    kind = "H" if event.is_reopening else "O"
    return pitch.AUCTION_SUMMARY.plain.pack(
        offset, event.series.symbol, kind, event.price, min(event.quantity, _MAX_CONTRACTS)
    )


ENCODERS: dict[type[events.BookEvent], Callable[[Any, int], bytes]] = {
    events.AuctionStarted: _started,
    events.AuctionTraded: _traded,
    events.AuctionCancelled: lambda event, at: pitch.AUCTION_CANCEL.plain.pack(
        at, event.auction_id
    ),
    events.OpeningIndicated: _indicated,
    events.Opened: _opened,
}
