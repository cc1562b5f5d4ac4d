"""Displayed orders and trades, on PITCH and Complex PITCH."""

from typing import Final

from librt.strings import BytesWriter

from exchange.model import events
from feeds.messages.codes import CONDITIONS, MAX_SHORT_QUANTITY, customer_code, is_short, side_code
from protocol import pitch as declared
from protocol.generated import complex_pitch, pitch

_HIDDEN_IDS: Final = 2**56  # far from any order id, so that a hidden trade points at no order


def displayed(out: BytesWriter, event: events.Displayed, at: int) -> None:
    order, size, price, terms = event.feed_id, event.quantity, event.price, event.ticket.terms
    flags = declared.FIRM_QUOTE
    if event.replaces:
        flags |= declared.KEEPS_PRIORITY if event.keeps_priority else 0
        if is_short(size, price, False):
            pitch.modify_order_short(out, at, order, size, price, flags)
        else:
            pitch.modify_order_long(out, at, order, size, price, flags)
        return
    side, symbol = side_code(event.ticket.side), event.series.symbol
    flags |= declared.ALL_OR_NONE if terms.all_or_none else 0
    if terms.is_customer or terms.attributed_efid or terms.attributed_client:
        efid, who, client = terms.attributed_efid, customer_code(terms), terms.attributed_client
        pitch.add_order_expanded(
            out, at, order, side, size, symbol, price, flags, efid, who, client
        )
    elif is_short(size, price, False):
        pitch.add_order_short(out, at, order, side, size, symbol, price, flags)
    else:
        pitch.add_order_long(out, at, order, side, size, symbol, price, flags)


def complex_displayed(out: BytesWriter, event: events.Displayed, at: int) -> None:
    order, size, price, terms = event.feed_id, event.quantity, event.price, event.ticket.terms
    side, symbol, fits = (
        side_code(event.ticket.side),
        event.series.symbol,
        is_short(size, price, True),
    )
    filler = int(event.series.option_class.edition.has_captured_filler)
    if event.replaces:
        modify = complex_pitch.modify_order_short if fits else complex_pitch.modify_order_long
        modify(out, at, order, size, price, filler)
    elif terms.is_customer or terms.attributed_efid or terms.attributed_client:
        efid, who, client = terms.attributed_efid, customer_code(terms), terms.attributed_client
        complex_pitch.add_order_expanded(
            out, at, order, side, size, symbol, price, filler, efid, who, client
        )
    else:
        add = complex_pitch.add_order_short if fits else complex_pitch.add_order_long
        add(out, at, order, side, size, symbol, price, filler)


def reduced(out: BytesWriter, event: events.Reduced, at: int) -> None:
    if event.quantity <= MAX_SHORT_QUANTITY:
        pitch.reduce_size_short(out, at, event.feed_id, event.quantity)
    else:
        pitch.reduce_size_long(out, at, event.feed_id, event.quantity)


def traded(out: BytesWriter, event: events.Traded, at: int) -> None:
    size, price, trade, code = (
        event.quantity,
        event.price,
        event.exec_id,
        CONDITIONS[event.condition],
    )
    is_complex, left = bool(event.series.legs), event.remaining
    if not event.feed_id:
        if is_short(size, price, is_complex):
            hidden = complex_pitch.trade_short if is_complex else pitch.trade_short
        else:
            hidden = complex_pitch.trade_long if is_complex else pitch.trade_long
        hidden(out, at, _HIDDEN_IDS + trade, "B", size, event.series.symbol, price, trade, code)
    elif left is None:
        pitch.order_executed(out, at, event.feed_id, size, trade, code)
    elif is_complex:
        complex_pitch.order_executed_at_price_size(
            out, at, event.feed_id, size, left, trade, price, code
        )
    else:
        pitch.order_executed_at_price_size(out, at, event.feed_id, size, left, trade, price, code)
