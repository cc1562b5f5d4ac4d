"""The messages that `protocol` declares for pitch. Generated: do not edit."""

from librt.strings import (
    BytesWriter,
    read_u16_le,
    read_u32_le,
    read_u64_le,
    write_u16_le,
    write_u32_le,
    write_u64_le,
)
from mypy_extensions import mypyc_attr

from protocol.generated.feed_records import OrderMessage
from protocol.wire import SPACED_LETTERS, SPACES, MisfitError, write_text


def time(out: BytesWriter, time: int) -> None:
    out.write(b"\x06 ")
    write_u32_le(out, time)


def unit_clear(out: BytesWriter, time_offset: int) -> None:
    out.write(b"\x06\x97")
    write_u32_le(out, time_offset)


def transaction_begin(out: BytesWriter, time_offset: int) -> None:
    out.write(b"\x06\xbc")
    write_u32_le(out, time_offset)


def transaction_end(out: BytesWriter, time_offset: int) -> None:
    out.write(b"\x06\xbd")
    write_u32_le(out, time_offset)


def end_of_session(out: BytesWriter, timestamp: int) -> None:
    out.write(b"\x06-")
    write_u32_le(out, timestamp)


def add_order_long(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    side_indicator: str,
    quantity: int,
    symbol: str,
    price: int,
    add_flags: int,
) -> None:
    out.write(b'"!')
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    out.append(ord(side_indicator[0]) if side_indicator else 32)
    write_u32_le(out, quantity)
    write_text(out, symbol, 6, SPACES)
    write_u64_le(out, price)
    out.append(add_flags)


def add_order_short(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    side_indicator: str,
    quantity: int,
    symbol: str,
    price: int,
    add_flags: int,
) -> None:
    out.write(b'\x1a"')
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    out.append(ord(side_indicator[0]) if side_indicator else 32)
    write_u16_le(out, quantity)
    write_text(out, symbol, 6, SPACES)
    write_u16_le(out, price // 100)
    out.append(add_flags)


def add_order_expanded(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    side_indicator: str,
    quantity: int,
    symbol: str,
    price: int,
    add_flags: int,
    participant_id: str,
    customer_indicator: str,
    client_id: str,
) -> None:
    out.write(b"2/")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    out.append(ord(side_indicator[0]) if side_indicator else 32)
    write_u32_le(out, quantity)
    write_text(out, symbol, 8, SPACES)
    write_u64_le(out, price)
    out.append(add_flags)
    write_text(out, participant_id, 4, SPACES)
    out.append(ord(customer_indicator[0]) if customer_indicator else 32)
    write_text(out, client_id, 4, SPACES)
    out.write(b"     ")


def order_executed(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    executed_quantity: int,
    execution_id: int,
    trade_condition: str,
) -> None:
    out.write(b"\x1b#")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    write_u32_le(out, executed_quantity)
    write_u64_le(out, execution_id)
    out.append(ord(trade_condition[0]) if trade_condition else 32)


def order_executed_at_price_size(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    executed_quantity: int,
    remaining_quantity: int,
    execution_id: int,
    price: int,
    trade_condition: str,
) -> None:
    out.write(b"'$")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    write_u32_le(out, executed_quantity)
    write_u32_le(out, remaining_quantity)
    write_u64_le(out, execution_id)
    write_u64_le(out, price)
    out.append(ord(trade_condition[0]) if trade_condition else 32)


def reduce_size_long(
    out: BytesWriter, time_offset: int, order_id: int, canceled_quantity: int
) -> None:
    out.write(b"\x12%")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    write_u32_le(out, canceled_quantity)


def reduce_size_short(
    out: BytesWriter, time_offset: int, order_id: int, canceled_quantity: int
) -> None:
    out.write(b"\x10&")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    write_u16_le(out, canceled_quantity)


def modify_order_long(
    out: BytesWriter, time_offset: int, order_id: int, quantity: int, price: int, modify_flags: int
) -> None:
    out.write(b"\x1b'")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    write_u32_le(out, quantity)
    write_u64_le(out, price)
    out.append(modify_flags)


def modify_order_short(
    out: BytesWriter, time_offset: int, order_id: int, quantity: int, price: int, modify_flags: int
) -> None:
    out.write(b"\x13(")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    write_u16_le(out, quantity)
    write_u16_le(out, price // 100)
    out.append(modify_flags)


def delete_order(out: BytesWriter, time_offset: int, order_id: int) -> None:
    out.write(b"\x0e)")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)


def trade_long(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    side_indicator: str,
    quantity: int,
    symbol: str,
    price: int,
    execution_id: int,
    trade_condition: str,
) -> None:
    out.write(b"**")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    out.append(ord(side_indicator[0]) if side_indicator else 32)
    write_u32_le(out, quantity)
    write_text(out, symbol, 6, SPACES)
    write_u64_le(out, price)
    write_u64_le(out, execution_id)
    out.append(ord(trade_condition[0]) if trade_condition else 32)


def trade_short(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    side_indicator: str,
    quantity: int,
    symbol: str,
    price: int,
    execution_id: int,
    trade_condition: str,
) -> None:
    out.write(b'"+')
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    out.append(ord(side_indicator[0]) if side_indicator else 32)
    write_u16_le(out, quantity)
    write_text(out, symbol, 6, SPACES)
    write_u16_le(out, price // 100)
    write_u64_le(out, execution_id)
    out.append(ord(trade_condition[0]) if trade_condition else 32)


def trade_expanded(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    side_indicator: str,
    quantity: int,
    symbol: str,
    price: int,
    execution_id: int,
    trade_condition: str,
) -> None:
    out.write(b",0")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    out.append(ord(side_indicator[0]) if side_indicator else 32)
    write_u32_le(out, quantity)
    write_text(out, symbol, 8, SPACES)
    write_u64_le(out, price)
    write_u64_le(out, execution_id)
    out.append(ord(trade_condition[0]) if trade_condition else 32)


def trade_break(out: BytesWriter, time_offset: int, execution_id: int) -> None:
    out.write(b"\x0e,")
    write_u32_le(out, time_offset)
    write_u64_le(out, execution_id)


def symbol_mapping(
    out: BytesWriter, feed_symbol: str, osi_symbol: str, symbol_condition: str, underlying: str
) -> None:
    out.write(b"&.")
    write_text(out, feed_symbol, 6, SPACES)
    write_text(out, osi_symbol, 21, SPACES)
    out.append(ord(symbol_condition[0]) if symbol_condition else 32)
    write_text(out, underlying, 8, SPACES)


def trading_status(
    out: BytesWriter, time_offset: int, symbol: str, trading_status: str, gth_trading_status: str
) -> None:
    out.write(b"\x121")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 6, SPACES)
    out.write(b"  ")
    out.append(ord(trading_status[0]) if trading_status else 32)
    out.write(b" ")
    out.append(ord(gth_trading_status[0]) if gth_trading_status else 32)
    out.write(b" ")


def width_update(
    out: BytesWriter, time_offset: int, underlying: str, width_type: str, multiplier: int
) -> None:
    out.write(b"\x13\xd2")
    write_u32_le(out, time_offset)
    write_text(out, underlying, 8, SPACES)
    out.append(ord(width_type[0]) if width_type else 32)
    write_u32_le(out, multiplier)


def options_auction_update(
    out: BytesWriter,
    time_offset: int,
    symbol: str,
    auction_type: str,
    reference_price: int,
    buy_contracts: int,
    sell_contracts: int,
    indicative_price: int,
    auction_only_price: int,
    opening_condition: str,
    composite_market_bid_price: int,
    composite_market_offer_price: int,
) -> None:
    out.write(b"@\xd1")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 8, SPACES)
    out.append(ord(auction_type[0]) if auction_type else 32)
    write_u64_le(out, reference_price)
    write_u32_le(out, buy_contracts)
    write_u32_le(out, sell_contracts)
    write_u64_le(out, indicative_price)
    write_u64_le(out, auction_only_price)
    out.append(ord(opening_condition[0]) if opening_condition else 32)
    write_u64_le(out, composite_market_bid_price)
    write_u64_le(out, composite_market_offer_price)


def auction_summary(
    out: BytesWriter, time_offset: int, symbol: str, auction_type: str, price: int, quantity: int
) -> None:
    out.write(b"\x1b\x96")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 8, SPACES)
    out.append(ord(auction_type[0]) if auction_type else 32)
    write_u64_le(out, price)
    write_u32_le(out, quantity)


def auction_notification(
    out: BytesWriter,
    time_offset: int,
    symbol: str,
    auction_id: int,
    auction_type: str,
    side: str,
    price: int,
    quantity: int,
    customer_indicator: str,
    participant_id: str,
    auction_end_offset: int,
    client_id: str,
) -> None:
    out.write(b"/\xad")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 6, SPACES)
    write_u64_le(out, auction_id)
    out.append(ord(auction_type[0]) if auction_type else 32)
    out.append(ord(side[0]) if side else 32)
    write_u64_le(out, price)
    write_u32_le(out, quantity)
    out.append(ord(customer_indicator[0]) if customer_indicator else 32)
    write_text(out, participant_id, 4, SPACES)
    write_u32_le(out, auction_end_offset)
    write_text(out, client_id, 4, SPACES)


def auction_cancel(out: BytesWriter, time_offset: int, auction_id: int) -> None:
    out.write(b"\x0e\xae")
    write_u32_le(out, time_offset)
    write_u64_le(out, auction_id)


def auction_trade(
    out: BytesWriter,
    time_offset: int,
    auction_id: int,
    execution_id: int,
    price: int,
    quantity: int,
) -> None:
    out.write(b'"\xaf')
    write_u32_le(out, time_offset)
    write_u64_le(out, auction_id)
    write_u64_le(out, execution_id)
    write_u64_le(out, price)
    write_u32_le(out, quantity)


@mypyc_attr(acyclic=True)
class _AddOrderLong(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Add Order (Long)"
        text = frame.decode("latin-1")
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.side_indicator = SPACED_LETTERS[frame[14]]
        self.quantity = read_u32_le(frame, 15)
        self.symbol = text[19:25].rstrip(" \x00")
        self.price = read_u64_le(frame, 25)
        self.add_flags = frame[33]
        if len(frame) < 34:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _AddOrderShort(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Add Order (Short)"
        text = frame.decode("latin-1")
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.side_indicator = SPACED_LETTERS[frame[14]]
        self.quantity = read_u16_le(frame, 15)
        self.symbol = text[17:23].rstrip(" \x00")
        self.price = int(read_u16_le(frame, 23)) * 100
        self.add_flags = frame[25]
        if len(frame) < 26:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _AddOrderExpanded(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Add Order (Expanded)"
        text = frame.decode("latin-1")
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.side_indicator = SPACED_LETTERS[frame[14]]
        self.quantity = read_u32_le(frame, 15)
        self.symbol = text[19:27].rstrip(" \x00")
        self.price = read_u64_le(frame, 27)
        self.add_flags = frame[35]
        self.participant_id = text[36:40].rstrip(" \x00")
        self.customer_indicator = SPACED_LETTERS[frame[40]]
        self.client_id = text[41:45].rstrip(" \x00")
        if len(frame) < 50:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _OrderExecuted(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Order Executed"
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.executed_quantity = read_u32_le(frame, 14)
        self.execution_id = read_u64_le(frame, 18)
        self.trade_condition = SPACED_LETTERS[frame[26]]
        if len(frame) < 27:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _OrderExecutedAtPriceSize(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Order Executed at Price/Size"
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.executed_quantity = read_u32_le(frame, 14)
        self.remaining_quantity = read_u32_le(frame, 18)
        self.execution_id = read_u64_le(frame, 22)
        self.price = read_u64_le(frame, 30)
        self.trade_condition = SPACED_LETTERS[frame[38]]
        if len(frame) < 39:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ReduceSizeLong(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Reduce Size (Long)"
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.canceled_quantity = read_u32_le(frame, 14)
        if len(frame) < 18:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ReduceSizeShort(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Reduce Size (Short)"
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.canceled_quantity = read_u16_le(frame, 14)
        if len(frame) < 16:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ModifyOrderLong(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Modify Order (Long)"
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.quantity = read_u32_le(frame, 14)
        self.price = read_u64_le(frame, 18)
        self.modify_flags = frame[26]
        if len(frame) < 27:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ModifyOrderShort(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Modify Order (Short)"
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.quantity = read_u16_le(frame, 14)
        self.price = int(read_u16_le(frame, 16)) * 100
        self.modify_flags = frame[18]
        if len(frame) < 19:
            raise MisfitError


def read(code: int, frame: bytes) -> OrderMessage:
    """Raises `MisfitError` or `IndexError` unless the frame fits its type."""
    if code == 0x21:
        return _AddOrderLong(frame)
    if code == 0x22:
        return _AddOrderShort(frame)
    if code == 0x2F:
        return _AddOrderExpanded(frame)
    if code == 0x23:
        return _OrderExecuted(frame)
    if code == 0x24:
        return _OrderExecutedAtPriceSize(frame)
    if code == 0x25:
        return _ReduceSizeLong(frame)
    if code == 0x26:
        return _ReduceSizeShort(frame)
    if code == 0x27:
        return _ModifyOrderLong(frame)
    if code == 0x28:
        return _ModifyOrderShort(frame)
    raise MisfitError
