"""Multicast PITCH: the simple book, order by order."""

from collections.abc import Callable
from typing import Any

from exchange import events
from exchange.events import Condition, Status
from exchange.prices import PENNY
from exchange.tickets import BUY
from feeds import auction
from feeds.channel import Channel
from protocol import pitch

_CONDITIONS = {
    Condition.REGULAR: "I",
    Condition.ISO: "S",
    Condition.OPENING: "O",
    Condition.AUCTION: "a",
    Condition.AUCTION_ISO: "b",
    Condition.CROSS: "c",
    Condition.CROSS_ISO: "d",
}
_STATUSES = {
    Status.QUEUING: "Q",
    Status.OPENING: "R",
    Status.TRADING: "T",
    Status.HALTED: "H",
    Status.CLOSED: "H",
}
_HIDDEN_IDS = 2**56  # far from any order id, so that a hidden trade points at no order


class Pitch:
    def __init__(self, channels: dict[int, Channel]) -> None:
        self.channels = channels

    def publish(self, batch: list[events.Event]) -> None:
        """A command's book messages form one transaction, unless there is only one."""
        pending: list[events.BookEvent] = []
        for event in batch:
            if isinstance(event, events.BookEvent):
                pending.append(event)
            elif isinstance(event, events.StatusChanged):
                self._write(pending)
                pending = []
                channel = self.channels[event.series.unit]
                status = event.series.symbol, _STATUSES[event.status], ""
                message = pitch.TRADING_STATUS.plain.pack(channel.offset(event.time), *status)
                channel.messages.append(message)
        self._write(pending)

    def _write(self, pending: list[events.BookEvent]) -> None:
        by_unit: dict[int, list[events.BookEvent]] = {}
        for event in pending:
            by_unit.setdefault(event.series.unit, []).append(event)
        for unit, changes in by_unit.items():
            channel = self.channels[unit]
            offset, messages = channel.offset(changes[0].time), channel.messages
            if len(changes) > 1:
                messages.append(pitch.TRANSACTION_BEGIN.plain.pack(offset))
            for event in changes:
                messages.append(_ENCODERS[type(event)](event, offset))
            if len(changes) > 1:
                messages.append(pitch.TRANSACTION_END.plain.pack(offset))


def _is_short(quantity: int, price: int) -> bool:
    fits = quantity <= pitch.MAX_SHORT_QUANTITY and price <= pitch.MAX_SHORT_PRICE
    return fits and price % PENNY == 0


def _displayed(event: events.Displayed, offset: int) -> bytes:
    quantity, price, terms = event.quantity, event.price, event.ticket.terms
    if event.replaces:
        flags = pitch.FIRM_QUOTE | (pitch.KEEPS_PRIORITY if event.keeps_priority else 0)
        message = pitch.MODIFY_SHORT if _is_short(quantity, price) else pitch.MODIFY_LONG
        return message.plain.pack(offset, event.feed_id, quantity, price, flags)
    side = "B" if event.ticket.side == BUY else "S"
    order = offset, event.feed_id, side, quantity, event.series.symbol, price, pitch.FIRM_QUOTE
    if terms.is_customer or terms.attributed_efid or terms.attributed_client:  # Rule 21.15(c)(2)
        who = terms.attributed_efid, "C" if terms.is_customer else "N", terms.attributed_client
        return pitch.ADD_EXPANDED.plain.pack(*order, *who)
    return (pitch.ADD_SHORT if _is_short(quantity, price) else pitch.ADD_LONG).plain.pack(*order)


def _reduced(event: events.Reduced, offset: int) -> bytes:
    message = pitch.REDUCE_SHORT if _is_short(event.quantity, 0) else pitch.REDUCE_LONG
    return message.plain.pack(offset, event.feed_id, event.quantity)


def _traded(event: events.Traded, offset: int) -> bytes:
    quantity, trade = event.quantity, (event.exec_id, _CONDITIONS[event.condition])
    if event.feed_id:
        return pitch.EXECUTED.plain.pack(offset, event.feed_id, quantity, *trade)
    message = pitch.TRADE_SHORT if _is_short(quantity, event.price) else pitch.TRADE_LONG
    order = _HIDDEN_IDS + event.exec_id, "B", quantity, event.series.symbol, event.price
    return message.plain.pack(offset, *order, *trade)


_ENCODERS: dict[type[events.BookEvent], Callable[[Any, int], bytes]] = {
    **auction.ENCODERS,
    events.Displayed: _displayed,
    events.Reduced: _reduced,
    events.Removed: lambda event, offset: pitch.DELETE.plain.pack(offset, event.feed_id),
    events.Traded: _traded,
    events.TradeBroken: lambda event, offset: pitch.TRADE_BREAK.plain.pack(offset, event.exec_id),
}
