"""Multicast TOP, byte for byte from the field tables of 1.2.54."""

import struct


def test_updates_trades_and_breaks(exchange):
    feed, member = exchange.subscribe(feed="top"), exchange.login()
    member.order("sell", 5, "1.05")
    member.order("sell", 2, "1.05", Capacity="C")
    member.order("sell", 9, "700.00")  # behind the best, so it is not shown
    fills = [m for m in member.order("buy", 8, "1.05") if m.name == "Order Execution"]
    first, second = dict.fromkeys(fill["ExecID"] for fill in fills)
    exchange.call("POST", f"/v1/trades/{first}/bust")
    exchange.call("POST", "/v1/halt", symbol="XYZC50")
    messages = feed.drain()
    assert {message.raw[6:12] for message in messages} == {b"XYZC50"}
    assert [(m.raw[1], m.raw[12:]) for m in messages] == [
        (0xD4, b"S\0" + struct.pack("<HHH", 105, 5, 0)),
        (0xD4, b"S\0" + struct.pack("<HHH", 105, 7, 2)),
        (0xB8, struct.pack("<IQQI", 2, 10_500, first, 2) + b"I"),
        (0xB8, struct.pack("<IQQI", 5, 10_500, second, 7) + b"I"),
        (0xD7, b"\0" + struct.pack("<QIIQII", 10_500, 1, 0, 7_000_000, 9, 0)),
        (0xB8, struct.pack("<IQQI", 2, 10_500, first, 5) + b"X"),
        (0x31, b"  H   "),
        (0xD6, b"\0" + bytes(12)),
    ]
