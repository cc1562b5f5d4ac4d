"""The data folder: recovery, damage, changed venues and history."""

import csv
import errno
import os
import shutil

import pytest

from exchange.sequencer import Subscriber
from strikebook.captures.messages import read_messages
from strikebook.captures.source import Source
from strikebook.commands.history import history
from strikebook.errors import UserError
from tests.feeds.test_recovery import Link
from tests.strikebook.test_captures import cross
from tests.support import kills
from tests.support.fix import Fix, pick
from tests.support.wire import names, venue_text

DAY = "2027-03-01.journal"


def killed(exchange, folder):
    """A copy of the data as kill -9 would leave it now."""
    copy = shutil.copytree(folder, folder.with_name(folder.name + "+"))
    exchange.stop()
    return copy


def test_a_restart_has_the_same_market_and_numbers(start, dialect, tmp_path):
    risk = 'risk = [{ scope = "firm", trigger = "volume", limit = 12 }]'
    exchange = start(dialect, data=tmp_path / "data", firm=risk)
    a, b, drop = exchange.login(), exchange.login("BBBB"), Fix(exchange)
    sent = a.order("sell", 9, "1.10", ClOrdID="first") + a.order(
        "sell", 9, "1.10", ClOrdID="second"
    )
    sent += a.order("sell", 1, OrdType="3", StopPx="1.00", ClOrdID="stop")
    b.order("buy", 4, "1.10")
    sent += a.exchange()
    exchange.login("MMAA").send("New Order Cross", **cross("XYZP50"))
    exchange.advance(ms=99)
    assert len(drop.drain()) == 2
    link = Link(exchange, "spin")
    sequence = link.available()
    image = link.spin(sequence)

    exchange = start(dialect, data=killed(exchange, tmp_path / "data"), firm=risk)
    assert exchange.call("GET", "/v1/clock")["time"] == "2027-03-01T09:45:00.099000-05:00"
    link, last, a = Link(exchange, "spin"), a.sequence, exchange.login()
    assert (link.available(), link.spin(sequence)) == (sequence, image)
    assert Link(exchange, "gap_proxy").gap(1, sequence) == "A"
    assert ([m.raw for m in a.replayed], a.sequence) == ([m.raw for m in sent], last)
    drop = Fix(exchange, sequence=drop.sequence)
    drop.send("2", {7: 2, 16: 3})
    assert pick([drop.answer, drop.receive(), drop.receive()], 34, 11) == [
        ("5", None),
        ("2", "first"),
        ("3", "second"),
    ]
    maker = exchange.login("MMAA")
    exchange.advance(ms=1)
    assert names(maker.exchange()) == ["Order Execution"] * 2
    exchange.login("BBBB").order("buy", 8, "1.10")  # which brings AAAA's count to 12
    assert [(m["ClOrdID"], m["CancelReason"]) for m in a.exchange()[2:]] == [
        ("first", "f"),
        ("second", "f"),
        ("stop", "f"),
    ]


def test_cancel_on_disconnect_applies_after_a_crash(start, dialect, tmp_path):
    exchange = start(dialect, data=tmp_path / "data", cancel_on_disconnect="day")
    member = exchange.login()
    member.order("buy", 1, "1.00")
    member.order("buy", 2, "1.01", TimeInForce="1")
    exchange = start(dialect, data=killed(exchange, tmp_path / "data"), cancel_on_disconnect="day")
    assert (exchange.book(), exchange.login().replayed[-1].name) == (
        ([(2, "1.01")], []),
        "Order Cancelled",
    )


def test_a_restart_needs_only_the_last_day_and_a_clean_stop_keeps_the_feeds_session(
    start, dialect, tmp_path
):
    exchange = start(dialect, data=tmp_path)
    exchange.login().order("buy", 2, "1.01", TimeInForce="1", ClOrdID="gtc")
    exchange.advance(to="2027-03-03T10:00:00")
    feed = exchange.subscribe()
    exchange.sockets.remove(feed.socket)
    exchange.stop()
    with feed.socket:
        assert feed.drain() == []
    for name in (DAY, "2027-03-02.journal"):
        (tmp_path / name).unlink()
    exchange = start(dialect, data=tmp_path)
    member = exchange.login()
    [restated] = member.replayed + member.exchange()
    assert restated["ClOrdID"] == "gtc"
    assert exchange.book() == ([(2, "1.01")], [])
    exchange = start(dialect, data=killed(exchange, tmp_path))
    member = exchange.login()
    sequenced = [restated.raw] if restated["SequenceNumber"] else []
    assert ([m.raw for m in member.replayed], member.exchange()) == (sequenced, [])


@pytest.fixture
def data(start, tmp_path):
    exchange = start("boe3", data=tmp_path / "data")
    member = exchange.login()
    for price in ("1.00", "1.01"):
        member.order("buy", 1, price, TimeInForce="1")
    return killed(exchange, tmp_path / "data")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("cut", "extra", "bids"), [(1, b"", 1), (30, b"", 1), (0, bytes(99), 2), (0, b"\xf5SB", 2)]
)
def test_a_torn_last_record_is_dropped(start, data, cut, extra, bids):
    whole = (data / DAY).read_bytes()
    (data / DAY).write_bytes(whole[: len(whole) - cut] + extra)
    exchange = start("boe3", data=data)
    exchange.login().order("buy", 1, "0.50", ClOrdID="new")
    assert len(start("boe3", data=killed(exchange, data)).book()[0]) == bids + 1


def test_damage_elsewhere_stops_and_changes_nothing(start, data):
    whole = (data / DAY).read_bytes()
    last = whole.rindex(b"\xf5SB\x1e")
    for at in [*range(0, last, 97), *range(last, last + 14), len(whole) - 1]:
        (data / DAY).write_bytes(whole[:at] + bytes([whole[at] ^ 0x40]) + whole[at + 1 :])
        before = contents(data)
        with pytest.raises(UserError, match=r"(damaged|does not start).*backup"):
            start("boe3", data=data)
        assert contents(data) == before


def test_a_later_format_and_a_second_process_are_refused(start, data):
    exchange = start("boe3", data=data)
    with pytest.raises(UserError, match="in use by another exchange"):
        start("boe3", data=data)
    exchange.stop()
    (data / DAY).write_bytes((data / DAY).read_bytes().replace(b"journal\n\x02", b"journal\n\x03"))
    with pytest.raises(UserError, match="version 3"):
        start("boe3", data=data)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("seed = 7", "seed = 8", "seed of the venue was changed from 7"),
        ('"standard"', '"penny"', "ticks of class ABC"),
        ('"XYZC55"', '"XYZC56"', "series XYZC55 was removed"),
        ('"none"', '"all"', "cancel_on_disconnect of order session AAAA/0001"),
    ],
)
def test_a_change_that_would_alter_the_past_waits_for_the_night(start, data, old, new, cause):
    changed, before = venue_text("boe3").replace(old, new), contents(data)
    with pytest.raises(UserError, match=cause):
        start("boe3", changed, data=data)
    assert contents(data) == before
    exchange = start("boe3", data=data)
    exchange.advance(to="2027-03-01T17:00:00")
    exchange.stop()
    exchange = start("boe3", changed, data=data)
    exchange.advance(to="2027-03-02T10:00:00")
    assert len(start("boe3", changed, data=killed(exchange, data)).book()[0]) == 2


def test_a_series_with_carried_orders_cannot_go(start, data):
    exchange = start("boe3", data=data)
    exchange.advance(to="2027-03-01T17:00:00")
    exchange.stop()
    with pytest.raises(UserError, match=r"XYZC50.*orders that need it"):
        start("boe3", venue_text("boe3").replace('"XYZC50"', '"OTHER"'), data=data)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("XYZ   270319C00050000", "XYZ   270319P00090000", "osi of series XYZC50"),
        ('firm = "AAAA"', 'firm = "BBBB"', "firm of session AAAA/0001"),
    ],
)
def test_a_carried_order_keeps_its_contract_and_its_firm(start, data, old, new, cause):
    exchange = start("boe3", data=data)
    exchange.advance(to="2027-03-01T17:00:00")
    exchange.stop()
    with pytest.raises(UserError, match=f"{cause}.*orders that need it"):
        start("boe3", venue_text("boe3").replace(old, new), data=data)


def test_logins_in_the_night_neither_bind_the_venue_nor_lose_their_numbers(start, data, tmp_path):
    exchange = start("boe3", data=data)
    exchange.advance(to="2027-03-01T20:00:00")
    exchange.login("BBBB").leave()
    drop = Fix(exchange)
    changed = venue_text("boe3").replace("BBBB", "CCCC").replace('"standard"', '"penny"')
    for number in "23":
        exchange = start("boe3", changed, data=(data := killed(exchange, data)))
        drop = Fix(exchange, sequence=drop.sequence)
        assert drop.answer[34] == number
    history(data, tmp_path / "out", None)
    assert "accepted" in (tmp_path / "out" / "orders.csv").read_text()


def test_series_firms_and_sessions_can_be_added(start, data):
    more = (
        venue_text("boe3").replace("SECRET", "NEW").replace('["XYZ", "ABC"]', '["XYZ", "ABC", "N"]')
    )
    more = more.replace(
        "series = [\n", 'series = [{ symbol = "NEWC", osi = "XYZ   270319C00001000" },\n'
    )
    more = more.replace("[[firms]]", '[[firms]]\nid = "CCCC"\n[[firms]]', 1)
    more += '[[classes]]\nunderlying = "N"\nunit = 3\n'
    more += 'series = [{ symbol = "N1", osi = "N270319C00001000" }]\n'
    more += '[[sessions]]\nfirm = "CCCC"\nusername = "CCCC"\nprotocol = "boe3"\npassword = "NEW"\n'
    exchange = start("boe3", more, data=data)
    member = exchange.login("CCCC", password="NEW")
    assert member.order("sell", 1, "1.01")[1]["ContraBroker"] == "0001"
    assert names(member.order("buy", 1, "1.00", Symbol="N1")) == ["Order Acknowledgment"]
    exchange = start("boe3", more, data=killed(exchange, data))
    assert (
        len(exchange.login("CCCC", password="NEW").replayed) == 4
    )  # with the cancel on disconnect


def test_a_full_disk_acknowledges_nothing(start, dialect, tmp_path, monkeypatch):
    def full(file, data, write=os.write):
        if not data.startswith(b"\xf5SB\x1e"):  # the mark of a journal's record
            return write(file, data)
        write(file, data[:20])
        raise OSError(errno.ENOSPC, "No space left on device")

    exchange = start(dialect, data=tmp_path)
    member, feed = exchange.login(), exchange.subscribe()
    member.order("buy", 1, "1.00")
    feed.drain()
    with monkeypatch.context() as patch:
        patch.setattr(os, "write", full)
        member.socket.sendall(member.order_frame("buy", 1, "1.01"))
        assert (names(member.last_words()), feed.drain()) == (["Logout Response"], [])
    assert exchange.join() is True
    assert start(dialect, data=tmp_path).book() == ([(1, "1.00")], [])


class Failing(Subscriber):
    def publish(self, batch):
        raise ZeroDivisionError


def test_an_engine_failure_stops_everything_and_is_not_recorded(start, tmp_path):
    exchange = start("boe3", data=tmp_path)
    member = exchange.login()
    member.order("buy", 1, "1.00")
    exchange.server.core.sequencer.subscribers.append(Failing())
    member.socket.sendall(member.order_frame("sell", 1, "1.00"))
    assert names(member.last_words()) == ["Logout Response"]
    assert exchange.join() is True
    assert start("boe3", data=tmp_path).book() == ([(1, "1.00")], [])


def test_kills_at_random_points(tmp_path, edition):
    assert kills.run(tmp_path, kills=5, seed=1, edition=edition.name) > 100


def test_history(start, tmp_path):
    exchange = start("boe2", data=tmp_path / "data", firm="drop_feed = true")
    member, feed = exchange.login(), exchange.subscribe()
    member.order("sell", 5, "1.05", ClOrdID="=1+1", Account='-2,"x"')
    exec_id = exchange.login("BBBB").order("buy", 2, "1.05")[1]["ExecID"]
    exchange.call("POST", f"/v1/trades/{exec_id}/bust")
    live = [(m.sequence, m.name) for m in feed.drain()]
    exchange.advance(to="2027-03-01T18:00:00")
    history(tmp_path / "data", tmp_path / "out", None)
    trades, orders = (
        list(csv.DictReader((tmp_path / "out" / name).read_text().splitlines()))
        for name in ("trades.csv", "orders.csv")
    )
    wanted = "event", "exec_id", "price", "quantity", "buy_firm", "sell_firm"
    assert [[row[name] for name in wanted] for row in trades] == [
        [event, str(exec_id), "1.05", "2", "BBBB", "AAAA"] for event in ("trade", "break")
    ]
    own = [row for row in orders if row["firm"] == "AAAA"]
    assert [row["event"] for row in own] == ["accepted", "fill", "break", "cancelled"]
    assert (own[0]["cl_ord_id"], own[0]["account"]) == ("'=1+1", '\'-2,"x"')
    seen = list(read_messages(source := Source(tmp_path / "out" / "pitch.pcap")))
    assert source.losses.warnings() == []
    assert set(live) <= {(e.message.sequence, e.message.name) for e in seen if e.message.unit == 1}
    assert len(list((tmp_path / "out").glob("*.pcap"))) == 7
    assert list(Source(tmp_path / "out" / "drop.pcap").packets())
    with pytest.raises(UserError, match="not recorded"):
        history(tmp_path / "data", tmp_path / "out", "2027-02-01")


def test_an_expired_series_may_leave_the_venue_by_day(start, tmp_path):
    text, old = venue_text("boe3"), '{ symbol = "OLD", osi = "XYZ   270301C00050000" },'
    first = start("boe3", text.replace("series = [\n", f"series = [{old}\n"), data=tmp_path)
    first.advance(to="2027-03-02T10:00:00")
    first.login().order("buy", 5, "1.00")
    first.stop()
    assert start("boe3", text, data=tmp_path).book() == ([(5, "1.00")], [])
