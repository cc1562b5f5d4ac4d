"""Multicast PITCH and Complex PITCH: a book, order by order."""

from librt.strings import BytesWriter

from exchange.model import events
from exchange.model.editions import Edition
from feeds.channel import Channel, Projection
from feeds.messages import auctions, instruments, orders
from protocol.generated import pitch


class Pitch(Projection):
    def __init__(self, channel: Channel, is_complex: bool, edition: Edition) -> None:
        self._channel = channel
        self._is_complex = is_complex
        self._encloses_only_state_changes = edition.encloses_only_state_changes

    def publish(self, changes: list[events.BookEvent]) -> None:
        at, out = self._channel.offset(changes[0].time), self._channel.out
        if self._is_complex:  # it has no Trade Break: a package's legs are broken on PITCH
            changes = [each for each in changes if not isinstance(each, events.TradeBroken)]
        if self._encloses_only_state_changes:
            self._write(out, changes, at, any(instruments.changes_state(e) for e in changes))
            return
        # Otherwise a command's book messages form one transaction, unless there is only one.
        pending: list[events.BookEvent] = []
        for event in changes:
            if isinstance(event, events.InstrumentEvent):
                self._write(out, pending, at, len(pending) > 1)
                pending = []
                instruments.write(out, event, at)
            else:
                pending.append(event)
        self._write(out, pending, at, len(pending) > 1)

    def _write(
        self, out: BytesWriter, changes: list[events.BookEvent], at: int, is_transaction: bool
    ) -> None:
        if is_transaction:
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
            elif isinstance(event, events.InstrumentEvent):
                instruments.write(out, event, at)
            else:
                assert isinstance(event, events.AuctionEvent)
                auctions.write(out, event, at)
        if is_transaction:
            pitch.transaction_end(out, at)
