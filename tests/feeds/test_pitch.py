"""Multicast PITCH, as it arrives on a socket."""

import struct
from random import Random

import pytest

from feeds.channel import Channel, Line
from protocol.packets import MAX_PACKET
from tests.support.market import at
from tests.support.past import Keeper
from tests.support.pitch_book import PitchBook, frames
from tests.support.wire import names

BEGIN, END = "Transaction Begin", "Transaction End"


@pytest.mark.parametrize("address", ["127.0.0.1", "239.192.0.1"])
def test_an_order_and_its_execution_agree_with_boe(start, dialect, address):
    exchange = start(dialect, address=address)
    feed, other_unit, member = exchange.subscribe(), exchange.subscribe(2), exchange.login()
    exchange.advance(ms=1250)
    [ack] = member.order("sell", 10, "1.05")
    _, _, fill = member.order("buy", 4, "1.05")
    order = struct.pack("<IQ", 250_000_000, ack["OrderID"])
    messages = feed.drain(skip=["Symbol Mapping"])
    assert [message.raw for message in messages] == [
        struct.pack("<BBI", 6, 0x20, 9 * 3600 + 45 * 60 + 1),
        b"\x1a\x22" + order + struct.pack("<cH6sHB", b"S", 10, b"XYZC50", 105, 1),
        b"\x1b\x23" + order + struct.pack("<IQc", 4, fill["ExecID"], b"I"),
    ]
    # Time, Unit Clear and four Trading Status messages went out at the start.
    assert ([message.sequence for message in messages], other_unit.drain()) == ([7, 8, 9], [])


def test_the_first_subscribers_get_a_time_without_the_clock_moving(exchange):
    feed = exchange.subscribe()
    exchange.login().order("buy", 1, "1.00")
    assert names(feed.drain(skip=["Symbol Mapping"])) == ["Time", "Add Order (Short)"]


def test_which_form_an_add_takes(start, dialect):
    exchange = start(dialect, max_order_size=999_999)
    feed, member = exchange.subscribe(), exchange.login()
    for size, price in [(65_535, "655.35"), (65_536, "1.00"), (1, "655.36")]:
        member.order("buy", size, price)
    for fields in [{"Capacity": "C"}, *({"AttributedQuote": code} for code in "YCZ")]:
        member.order("buy", 1, "1.00", ClientIDAttr="ME", **fields)
    adds = feed.drain()
    assert [(m.name, m["Quantity"], m["Price"]) for m in adds[:3]] == [
        ("Add Order (Short)", 65_535, 6_553_500),
        ("Add Order (Long)", 65_536, 10_000),
        ("Add Order (Long)", 1, 6_553_600),
    ]
    who = [message.pick("Customer Indicator", "ParticipantID", "Client ID") for message in adds[3:]]
    assert who == [("C", "", ""), ("N", "AAAA", ""), ("N", "", "ME"), ("N", "AAAA", "ME")]


def test_modifies_and_cancels(exchange):
    member = exchange.login()
    [ack] = member.order("buy", 10, "1.00", ClOrdID="a")
    feed = exchange.subscribe()
    member.modify("a", "b", 7, "1.00")
    member.modify("b", "c", 7, "700.00")
    member.cancel("c")
    reduce, modify, delete = messages = feed.drain()
    assert {message["Order Id"] for message in messages} == {ack["OrderID"]}
    assert (reduce.name, reduce["Canceled Quantity"], delete.name) == (
        "Reduce Size (Short)",
        3,
        "Delete Order",
    )
    assert modify.pick("Quantity", "Price", "Modify Flags") == (7, 7_000_000, 1)


def test_a_reserve_order_hides_its_reserve(exchange):
    member = exchange.login()
    [ack] = member.order("sell", 30, "1.00", MaxFloor=5)
    feed = exchange.subscribe()
    exchange.login("BBBB").order("buy", 8, "1.00")
    shown_fill, hidden_fill, reload = member.exchange()
    _, shown, hidden, add, _ = messages = feed.drain()
    assert names(messages) == [BEGIN, "Order Executed", "Trade (Short)", "Add Order (Short)", END]
    assert shown.pick("Executed Quantity", "Execution Id") == (5, shown_fill["ExecID"])
    assert hidden.pick("Quantity", "Side Indicator", "Execution Id") == (
        3,
        "B",
        hidden_fill["ExecID"],
    )
    assert add.pick("Order Id", "Quantity") == (reload["SecondaryOrderID"], 5)
    assert len({ack["OrderID"], hidden["Order Id"], add["Order Id"]}) == 3


def test_an_opening_and_a_break(start, dialect):
    exchange = start(dialect, start="2027-03-01T07:00:00")
    feed = exchange.subscribe(2)
    exchange.advance(to="2027-03-01T08:00:00")
    clear, queuing = feed.drain()
    assert (clear.name, clear.sequence, queuing["Trading Status"]) == ("Unit Clear", 2, "Q")
    member = exchange.login()
    exchange.call("POST", "/v1/away/ABCC50/trades", price="1.02", size=1)
    member.order("buy", 5, "1.10", Symbol="ABCC50")
    member.order("sell", 3, "1.00", Symbol="ABCC50")
    assert feed.drain() == []
    exchange.advance(to="2027-03-01T09:30:00")
    rotation, trade, trading, add = feed.drain(
        skip=["Time", "Symbol Mapping", "Auction Summary", "Options Auction Update", BEGIN, END]
    )
    assert (rotation["Trading Status"], trading["Trading Status"], add["Quantity"]) == ("R", "T", 2)
    assert trade.pick("Quantity", "Price", "Trade Condition") == (3, 10_200, "O")
    assert {fill["BaseLiquidityIndicator"] for fill in member.exchange()} == {"C"}
    exchange.call("POST", f"/v1/trades/{trade['Execution Id']}/bust")
    assert [(m.name, m["Execution Id"]) for m in feed.drain()] == [
        ("Trade Break", trade["Execution Id"])
    ]


def test_each_day_is_a_session_of_its_own(exchange):
    [ack] = exchange.login().order("buy", 5, "1.00", Symbol="ABCC50", TimeInForce="1")
    feed = exchange.subscribe(2)
    exchange.advance(to="2027-03-02T09:45:00")
    messages = feed.drain()
    status = "Trading Status"
    assert names(messages) == [
        status,
        "Delete Order",
        "End of Session",
        "Unit Clear",
        *[status] * 3,
        "Add Order (Short)",
    ]
    assert (messages[3].sequence, messages[-1]["Order Id"]) == (2, ack["OrderID"])


def test_heartbeats_and_symbol_mappings(start):
    feed = start("boe3").subscribe()
    mappings, beat = [], None
    while not (mappings and beat):
        packet = feed.packet()
        unit, sequence, messages = frames(packet)
        beat = beat if messages else packet
        mappings = messages or mappings
        assert (unit, sequence) == (1, 0 if messages else 7)
    assert beat == struct.pack("<HBBI", 8, 0, 1, 7)
    assert mappings[0] == b"\x26\x2eXYZC50XYZ   270319C00050000NXYZ     "
    assert mappings[3] == b"\x26\x2eXYZC60XYZ   270319C00060000CXYZ     "


def test_packets_are_filled_but_never_overfilled():
    packets = []
    keeper = Keeper(at("09:45"))
    channel = Channel(1, [Line(packets.append)], keeper.store, "pitch")
    channel.start_session(at("09:45"))
    channel.out.write(b"\x06\xbc\0\0\0\0\x06\xbd\0\0\0\0" * 500)
    channel.flush()
    assert [frames(packet)[1] for packet in packets] == [1, 233, 465, 697, 929]
    assert max(map(len, packets)) == MAX_PACKET


def seeded_run(exchange):
    """Returns the sequenced bytes of BOE and of PITCH."""
    rng, feed, member = Random(5), exchange.subscribe(), exchange.login()
    boe, pitch = [], []
    for step in range(1500):
        name, price = f"n{rng.randrange(60)}", f"1.{rng.randrange(10):02d}"
        if step % 100 == 0:
            exchange.away("0.9" + price[-1], "1.1" + price[-1])
            exchange.advance(ms=333)
            pitch += feed.drain(quiet=0.01, skip=["Symbol Mapping"])
        if rng.random() < 0.15:
            boe += member.cancel(name)
        elif rng.random() < 0.2:
            boe += member.modify(
                name, f"n{rng.randrange(60)}", rng.randint(1, 30), price, MaxFloor=5
            )
        else:
            fields = {
                "Capacity": rng.choice("CFM"),
                "TimeInForce": rng.choice("00034"),
                "ClOrdID": name,
            }
            fields |= rng.choice(
                [
                    {},
                    {"MaxFloor": 4, "DisplayRange": 2},
                    {"PreventMatch": "DF"},
                    {"RoutingInst": "P"},
                ]
            )
            boe += member.order(rng.choice("12"), rng.randint(1, 30), price, **fields)
    pitch += feed.drain(skip=["Symbol Mapping"])
    book = PitchBook()
    for number, message in enumerate(pitch, 1):
        book.take(struct.pack("<HBBI", 8 + len(message.raw), 1, 1, number) + message.raw)
    bids = [(size, f"{price / 10_000:.2f}") for price, size in book.depth("XYZC50", 1)]
    assert (bids, book.volume > 2000) == (exchange.book()[0], True)
    return [m.raw for m in boe if m["SequenceNumber"]], [(m.sequence, m.raw) for m in pitch]


@pytest.mark.slow
def test_one_seed_gives_the_same_bytes_in_every_run_and_in_either_dialect(start):
    v2, v2_again, v3, v3_again = (seeded_run(start(f"boe{version}")) for version in "2233")
    assert (v2, v3) == (v2_again, v3_again)
    assert v2[1] == v3[1]
