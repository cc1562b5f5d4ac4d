"""The messages that `protocol` declares for complex_top. Generated: do not edit."""

from librt.strings import (
    BytesWriter,
    write_i16_le,
    write_i64_le,
    write_u16_le,
    write_u32_le,
    write_u64_le,
)

from protocol.wire import SPACES, write_text


def single_side_update_expanded_short(
    out: BytesWriter,
    time_offset: int,
    symbol: str,
    side: str,
    bit_fields: int,
    price: int,
    quantity: int,
    customer_quantity: int,
) -> None:
    out.write(b"\x14\xd4")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 6, SPACES)
    out.append(ord(side[0]) if side else 32)
    out.append(bit_fields)
    write_i16_le(out, price // 100)
    write_u16_le(out, quantity)
    write_u16_le(out, customer_quantity)


def single_side_update_expanded_long(
    out: BytesWriter,
    time_offset: int,
    symbol: str,
    side: str,
    bit_fields: int,
    price: int,
    quantity: int,
    customer_quantity: int,
) -> None:
    out.write(b"\x1e\xd5")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 6, SPACES)
    out.append(ord(side[0]) if side else 32)
    out.append(bit_fields)
    write_i64_le(out, price)
    write_u32_le(out, quantity)
    write_u32_le(out, customer_quantity)


def two_side_update_expanded_short(
    out: BytesWriter,
    time_offset: int,
    symbol: str,
    bit_fields: int,
    bid_price: int,
    bid_quantity: int,
    bid_customer_quantity: int,
    ask_price: int,
    ask_quantity: int,
    ask_customer_quantity: int,
) -> None:
    out.write(b"\x19\xd6")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 6, SPACES)
    out.append(bit_fields)
    write_i16_le(out, bid_price // 100)
    write_u16_le(out, bid_quantity)
    write_u16_le(out, bid_customer_quantity)
    write_i16_le(out, ask_price // 100)
    write_u16_le(out, ask_quantity)
    write_u16_le(out, ask_customer_quantity)


def two_side_update_expanded_long(
    out: BytesWriter,
    time_offset: int,
    symbol: str,
    bit_fields: int,
    bid_price: int,
    bid_quantity: int,
    bid_customer_quantity: int,
    ask_price: int,
    ask_quantity: int,
    ask_customer_quantity: int,
) -> None:
    out.write(b"-\xd7")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 6, SPACES)
    out.append(bit_fields)
    write_i64_le(out, bid_price)
    write_u32_le(out, bid_quantity)
    write_u32_le(out, bid_customer_quantity)
    write_i64_le(out, ask_price)
    write_u32_le(out, ask_quantity)
    write_u32_le(out, ask_customer_quantity)


def top_trade(
    out: BytesWriter,
    time_offset: int,
    symbol: str,
    quantity: int,
    price: int,
    execution_id: int,
    total_volume: int,
    trade_condition: str,
) -> None:
    out.write(b"%\xb8")
    write_u32_le(out, time_offset)
    write_text(out, symbol, 6, SPACES)
    write_u32_le(out, quantity)
    write_i64_le(out, price)
    write_u64_le(out, execution_id)
    write_u32_le(out, total_volume)
    out.append(ord(trade_condition[0]) if trade_condition else 32)
