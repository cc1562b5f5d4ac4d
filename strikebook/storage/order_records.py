"""A live order's state, or its end. A later record of an order replaces an earlier one."""

from typing import Final

from librt.strings import (
    BytesWriter,
    read_u64_le,
    write_i64_le,
    write_u16_le,
    write_u32_le,
    write_u64_le,
)

from exchange.state.book import Order
from exchange.state.market import Market
from exchange.state.timers import NEVER, Alarm, Timer
from exchange.state.waiting import file_adjusted, file_held, file_queued, file_resting, is_adjusted
from protocol.wire import patch_u16
from strikebook.storage.event_writer import write_tally
from strikebook.storage.fields import Fields
from strikebook.storage.tickets import Names

_END_SIZE: Final = 10  # a record of just its size and the order's id

_RESTS: Final = 1
_ON_FEED: Final = 2
_QUEUED: Final = 4
_HELD: Final = 8
_ADJUSTED: Final = 16
_LOCKED: Final = 32
_HAS_SWEPT: Final = 64
_HAD_CREDIT: Final = 256  # 128 is not read
# Each of these says that more fields follow the ticket, in this order.
_PRICES: Final = 512
_TALLY: Final = 1024
_LEG_TALLIES: Final = 2048
_DRILL_TIMER: Final = 4096
_EXPIRY_TIMER: Final = 8192
_AUCTION: Final = 16384
_RESPONDS: Final = 32768


def write_order(out: BytesWriter, names: Names, order: Order) -> None:
    start = len(out)
    out.write(b"\x0a\x00")
    write_u64_le(out, order.id)
    if not order.leaves:
        return
    flags = _flags(order)
    write_u16_le(out, flags)
    write_u64_le(out, order.filed)
    write_u64_le(out, order.timestamp)
    write_u32_le(out, order.leaves)
    write_u32_le(out, order.displayed)
    names.write_ticket(out, order.ticket)
    if flags >= _PRICES:
        _write_rest(out, order, flags)
    if order.modifies:
        write_u32_le(out, order.modifies)
    patch_u16(out, start, len(out) - start)


def _flags(order: Order) -> int:
    book, price, flags = order.book, order.ticket.price, _RESTS if order.rests else 0
    if order.on_feed:
        flags |= _ON_FEED
    if book.queue and order.id in book.queue:
        flags |= _QUEUED
    if order.is_held:
        flags |= _HELD
    if is_adjusted(order):
        flags |= _ADJUSTED
    if order.is_locked:
        flags |= _LOCKED
    if order.has_swept:
        flags |= _HAS_SWEPT
    if order.had_credit:
        flags |= _HAD_CREDIT
    is_at_its_limit = order.price == price and order.last_price == price and order.limit == price
    if not (is_at_its_limit and order.own_limit == price and order.feed_id == order.id):
        flags |= _PRICES
    if order.tally.quantity or order.tally.notional or order.tally.day_quantity:
        flags |= _TALLY
    if order.leg_tallies is not None:
        flags |= _LEG_TALLIES
    if order.drill_timer is not None:
        flags |= _DRILL_TIMER
    if order.expiry_timer is not None and order.expiry_timer.is_set:
        flags |= _EXPIRY_TIMER
    if order.auction is not None:
        flags |= _AUCTION | _RESPONDS if order.id in order.auction.responses else _AUCTION
    return flags


def _write_rest(out: BytesWriter, order: Order, flags: int) -> None:
    if flags & _PRICES:
        for value in (order.price, order.last_price, order.limit, order.own_limit, order.feed_id):
            write_i64_le(out, value)
    if flags & _TALLY:
        write_tally(out, order.tally)
    if order.leg_tallies is not None:
        for leg in order.ticket.series.ratios():
            write_tally(out, order.leg_tallies[leg])
    for flag, timer in ((_DRILL_TIMER, order.drill_timer), (_EXPIRY_TIMER, order.expiry_timer)):
        if flags & flag and timer is not None:
            write_i64_le(out, min(timer.deadline, NEVER))  # an ExpireTime has no sign
            write_i64_le(out, timer.serial)
    if order.auction is not None:
        write_i64_le(out, order.auction.id)


def merge_orders(records: dict[int, bytes], data: bytes) -> None:
    at = 0
    while at < len(data):
        size, order_id = data[at] + 256 * data[at + 1], int(read_u64_le(data, at + 2))
        if size == _END_SIZE:
            records.pop(order_id, None)
        else:
            records[order_id] = data[at : at + size]
        at += size


class StoredOrder:
    """An order that has been read. Raises `KeyError` if the market lacks its book."""

    def __init__(self, market: Market, names: Names, record: bytes) -> None:
        fields = Fields(names, record, 2)
        order_id, flags = fields.number(), fields.byte() + 256 * fields.byte()
        filed, timestamp = fields.number(), fields.number()
        leaves, displayed, ticket = fields.size(), fields.size(), fields.ticket()
        order = self.order = Order(order_id, ticket, market.books[ticket.series.symbol], timestamp)
        order.filed, order.leaves, order.displayed = filed, leaves, displayed
        order.rests, order.on_feed = bool(flags & _RESTS), bool(flags & _ON_FEED)
        order.is_held, order.is_locked = bool(flags & _HELD), bool(flags & _LOCKED)
        order.has_swept, order.had_credit = bool(flags & _HAS_SWEPT), bool(flags & _HAD_CREDIT)
        order.price = order.last_price = order.limit = order.own_limit = ticket.price
        if flags & _PRICES:
            order.price, order.last_price = fields.number(), fields.number()
            order.limit, order.own_limit = fields.number(), fields.number()
            order.feed_id = fields.number()
        if flags & _TALLY:
            order.tally = fields.tally()
        if flags & _LEG_TALLIES:
            order.leg_tallies = {leg: fields.tally() for leg in ticket.series.ratios()}
        if flags & _DRILL_TIMER:
            timer = Timer(fields.number(), fields.number(), Alarm.DRILL_THROUGH, order)
            order.drill_timer = market.timers.add(timer)
        if flags & _EXPIRY_TIMER:
            alarm = Alarm.LAST_CALL if ticket.terms.is_at_the_close else Alarm.EXPIRY
            timer = Timer(fields.number(), fields.number(), alarm, order)
            order.expiry_timer = market.timers.add(timer)
        self.auction_id = fields.number() if flags & _AUCTION else 0
        order.modifies = fields.size() if fields.has_more() else 0
        self.responds = bool(flags & _RESPONDS)
        self._flags = flags

    def place(self) -> None:
        """Puts it where it waits, behind the orders that were placed before it."""
        order = self.order
        if order.rests:
            file_resting(order)
        if order.is_held:
            file_held(order)
        if self._flags & _QUEUED:
            file_queued(order)
        if self._flags & _ADJUSTED:
            file_adjusted(order)
