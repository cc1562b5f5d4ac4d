"""The messages that `protocol` declares for complex_pitch. Generated: do not edit."""

from librt.strings import (
    BytesWriter,
    read_i16_le,
    read_i64_le,
    read_u16_le,
    read_u32_le,
    read_u64_le,
    write_i16_le,
    write_i32_le,
    write_i64_le,
    write_u16_le,
    write_u32_le,
    write_u64_le,
)
from mypy_extensions import mypyc_attr

from protocol.generated.feed_records import DefinedLeg, OrderMessage
from protocol.wire import NULS, SPACED_LETTERS, SPACES, MisfitError, write_text


def complex_instrument_definition_expanded(
    out: BytesWriter,
    time_offset: int,
    symbol: str,
    complex_instrument_underlying: str,
    complex_instrument_type: str,
    legs: tuple[DefinedLeg, ...],
) -> None:
    start = len(out)
    out.write(b"\x00\x9a")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 6, SPACES)
    write_text(out, complex_instrument_underlying, 8, SPACES)
    write_text(out, complex_instrument_type, 4, NULS)
    out.append(len(legs))
    for leg in legs:
        write_text(out, leg.leg_symbol, 8, SPACES)
        write_i32_le(out, leg.leg_ratio)
        out.append(ord(leg.leg_security_type[0]) if leg.leg_security_type else 32)
    out[start] = len(out) - start


def add_order_long(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    side_indicator: str,
    quantity: int,
    symbol: str,
    price: int,
    reserved: int,
) -> None:
    out.write(b'"!')
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    out.append(ord(side_indicator[0]) if side_indicator else 32)
    write_u32_le(out, quantity)
    write_text(out, symbol, 6, SPACES)
    write_i64_le(out, price)
    out.append(reserved)


def add_order_short(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    side_indicator: str,
    quantity: int,
    symbol: str,
    price: int,
    reserved: int,
) -> None:
    out.write(b'\x1a"')
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    out.append(ord(side_indicator[0]) if side_indicator else 32)
    write_u16_le(out, quantity)
    write_text(out, symbol, 6, SPACES)
    write_i16_le(out, price // 100)
    out.append(reserved)


def add_order_expanded(
    out: BytesWriter,
    time_offset: int,
    order_id: int,
    side_indicator: str,
    quantity: int,
    symbol: str,
    price: int,
    reserved: int,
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
    write_i64_le(out, price)
    out.append(reserved)
    write_text(out, participant_id, 4, SPACES)
    out.append(ord(customer_indicator[0]) if customer_indicator else 32)
    write_text(out, client_id, 4, SPACES)
    out.write(b"     ")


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
    write_i64_le(out, price)
    out.append(ord(trade_condition[0]) if trade_condition else 32)


def modify_order_long(
    out: BytesWriter, time_offset: int, order_id: int, quantity: int, price: int, reserved: int
) -> None:
    out.write(b"\x1b'")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    write_u32_le(out, quantity)
    write_i64_le(out, price)
    out.append(reserved)


def modify_order_short(
    out: BytesWriter, time_offset: int, order_id: int, quantity: int, price: int, reserved: int
) -> None:
    out.write(b"\x13(")
    write_u32_le(out, time_offset)
    write_u64_le(out, order_id)
    write_u16_le(out, quantity)
    write_i16_le(out, price // 100)
    out.append(reserved)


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
    write_i64_le(out, price)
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
    write_i16_le(out, price // 100)
    write_u64_le(out, execution_id)
    out.append(ord(trade_condition[0]) if trade_condition else 32)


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
    write_i64_le(out, reference_price)
    write_u32_le(out, buy_contracts)
    write_u32_le(out, sell_contracts)
    write_i64_le(out, indicative_price)
    write_i64_le(out, auction_only_price)
    out.append(ord(opening_condition[0]) if opening_condition else 0)
    write_i64_le(out, composite_market_bid_price)
    write_i64_le(out, composite_market_offer_price)


def auction_summary(
    out: BytesWriter, time_offset: int, symbol: str, auction_type: str, price: int, quantity: int
) -> None:
    out.write(b"\x1b\x96")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 8, SPACES)
    out.append(ord(auction_type[0]) if auction_type else 32)
    write_i64_le(out, price)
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
    write_i64_le(out, price)
    write_u32_le(out, quantity)
    out.append(ord(customer_indicator[0]) if customer_indicator else 32)
    write_text(out, participant_id, 4, SPACES)
    write_u32_le(out, auction_end_offset)
    write_text(out, client_id, 4, SPACES)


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
    write_i64_le(out, price)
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
        self.price = read_i64_le(frame, 25)
        self.reserved = frame[33]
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
        self.price = int(read_i16_le(frame, 23)) * 100
        self.reserved = frame[25]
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
        self.price = read_i64_le(frame, 27)
        self.reserved = frame[35]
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
        self.price = read_i64_le(frame, 30)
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
        self.price = read_i64_le(frame, 18)
        self.reserved = frame[26]
        if len(frame) < 27:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ModifyOrderShort(OrderMessage):
    def __init__(self, frame: bytes) -> None:
        self.name = "Modify Order (Short)"
        self.time_offset = read_u32_le(frame, 2)
        self.order_id = read_u64_le(frame, 6)
        self.quantity = read_u16_le(frame, 14)
        self.price = int(read_i16_le(frame, 16)) * 100
        self.reserved = frame[18]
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
