"""Multicast PITCH and Complex PITCH: a book, order by order."""

from librt.strings import BytesWriter

from exchange.model import events
from feeds.channel import Channel, Projection
from feeds.messages import auctions, instruments, orders
from protocol.generated import pitch


class Pitch(Projection):
    def __init__(self, channel: Channel, is_complex: bool) -> None:
        self._channel = channel
        self._is_complex = is_complex

    def publish(self, changes: list[events.BookEvent]) -> None:
        """A command's book messages form one transaction, unless there is only one."""
        at, out = self._channel.offset(changes[0].time), self._channel.out
        pending: list[events.BookEvent] = []
        for event in changes:
            if isinstance(event, events.InstrumentEvent):
                self._transact(out, pending, at)
                pending = []
                instruments.write(out, event, at)
            # Complex PITCH has no Trade Break: a package's legs are broken on PITCH.
            elif not (self._is_complex and isinstance(event, events.TradeBroken)):
                pending.append(event)
        self._transact(out, pending, at)

    def _transact(self, out: BytesWriter, changes: list[events.BookEvent], at: int) -> None:
        is_several = len(changes) > 1
        if is_several:
            pitch.transaction_begin(out, at)
        for event in changes:
            if isinstance(event, events.Displayed):
                if self._is_complex:
                    orders.complex_displayed(out, event, at)
                else:
                    orders.displayed(out, event, at)
            elif isinstance(event, events.Removed):
                pitch.delete_order(out, at, event.feed_id)
            elif isinstance(event, events.Traded):
                orders.traded(out, event, at)
            elif isinstance(event, events.Reduced):
                orders.reduced(out, event, at)
            elif isinstance(event, events.TradeBroken):
                pitch.trade_break(out, at, event.exec_id)
            else:
                assert isinstance(event, events.AuctionEvent)
                auctions.write(out, event, at)
        if is_several:
            pitch.transaction_end(out, at)
