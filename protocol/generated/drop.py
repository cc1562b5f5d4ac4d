"""The messages that `protocol` declares for drop. Generated: do not edit."""

from librt.strings import BytesWriter, write_i64_le, write_u32_le, write_u64_le

from protocol.wire import SPACES, write_text


def drop_report(
    out: BytesWriter,
    time_offset: int,
    report_type: str,
    cl_ord_id: str,
    orig_cl_ord_id: str,
    order_id: int,
    efid: str,
    symbol: str,
    side: str,
    price: int,
    order_quantity: int,
    leaves_quantity: int,
    execution_id: int,
    last_quantity: int,
    last_price: int,
    liquidity: str,
    package_id: int,
) -> None:
    out.write(b"o\xe0")
    write_u32_le(out, time_offset)
    out.append(ord(report_type[0]) if report_type else 32)
    write_text(out, cl_ord_id, 20, SPACES)
    write_text(out, orig_cl_ord_id, 20, SPACES)
    write_u64_le(out, order_id)
    write_text(out, efid, 4, SPACES)
    write_text(out, symbol, 6, SPACES)
    out.append(ord(side[0]) if side else 32)
    write_i64_le(out, price)
    write_u32_le(out, order_quantity)
    write_u32_le(out, leaves_quantity)
    write_u64_le(out, execution_id)
    write_u32_le(out, last_quantity)
    write_i64_le(out, last_price)
    out.append(ord(liquidity[0]) if liquidity else 32)
    write_u64_le(out, package_id)
