"""`strikebook replay`. Packets go only to sockets of the test's own, on loopback."""

import json
import socket
import struct
import subprocess
import sys

import pytest

from strikebook.captures.source import Source
from strikebook.commands.history import history
from strikebook.commands.logins import Login
from strikebook.errors import UserError
from strikebook.replay import feeds, player
from strikebook.replay.feeds import Choice, replay_feeds
from strikebook.replay.sessions import replay_sessions
from tests.strikebook.test_captures import cross
from tests.support.wire import venue_text

PASSWORD = Login(password="SECRET")


@pytest.fixture
def handler():
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        udp.setblocking(False)
        yield udp


def replayed(handler, path, choice, speed="max"):
    replay_feeds(path, choice, f"127.0.0.1:{handler.getsockname()[1]}", speed, "127.0.0.1", 0)
    packets = []
    while True:
        try:
            packets.append(handler.recv(65_535))
        except BlockingIOError:
            return packets


@pytest.fixture
def day(start, tmp_path):
    exchange = start("boe3", capture=tmp_path / "day.pcap", data=tmp_path / "data")
    member = exchange.login()
    for symbol in ("XYZC50", "ABCC50", "XYZC55"):
        member.order("buy", 5, "1.00", Symbol=symbol)
        exchange.advance(ms=1000)
    exchange.stop()
    return exchange


def test_a_feeds_packets_are_sent_unchanged(day, handler, tmp_path, capsys):
    line, path = day.line("pitch", 2)["live"], tmp_path / "day.pcap"
    recorded = [each.data for each in Source(path).packets() if each.flow[1] == line]
    assert replayed(handler, path, Choice("pitch", 2, line)) == recorded
    assert f"Sent {len(recorded)} packets" in capsys.readouterr().out
    with pytest.raises(UserError, match="an address that the capture was made on"):
        replay_feeds(path, Choice(), line, "max", "127.0.0.1", 0)
    with pytest.raises(UserError, match="no such feed packets: it has pitch unit 1 on"):
        replayed(handler, path, Choice("pitch", 9))


@pytest.mark.parametrize(("speed", "due"), [("1", [0, 1, 2]), ("4x", [0, 0.25, 0.5]), ("max", [0])])
def test_history_is_played_at_its_pace(day, handler, tmp_path, monkeypatch, speed, due):
    history(tmp_path / "data", tmp_path / "out", None)
    now, times = [0.0], set()

    def tick(seconds=0.00001):
        now[0] += seconds
        return now[0]

    def send(sendto, *rest, real=feeds._send):
        return real(lambda *packet: (times.add(round(now[0], 2)), sendto(*packet)), *rest)

    for name, value in (("perf_counter", tick), ("sleep", tick), ("_send", send)):
        monkeypatch.setattr(feeds, name, value)
    packets = replayed(handler, tmp_path / "out", Choice("pitch"), speed)
    numbers = [struct.unpack_from("<I", each, 4)[0] for each in packets if each[3] == 1]
    assert (sorted(times), numbers) == (due, sorted(numbers))


def trade(exchange):
    """Two members, a strategy, an auction with a response, a lost connection and a reject."""
    buyer, seller = exchange.login(), exchange.login("BBBB")
    buyer.order("buy", 5, "1.00", ClOrdID="rest")
    symbol = buyer.strategy((1, "XYZC50"), (-1, "XYZC55"))["Symbol"]
    buyer.complex("buy", 2, symbol, "0.10")
    [ack] = buyer.send("New Order Cross", **cross("XYZP50"))
    key = "AuctionId" if buyer.is_v2 else "AuctionID"
    exchange.advance(ms=40)
    seller.order("sell", 2, "1.04", Symbol="XYZP50", **{key: ack[key]})
    exchange.advance(ms=60)
    seen = max(each["SequenceNumber"] for each in buyer.exchange())
    buyer.leave()
    seller.order("sell", 2, "1.00")
    buyer = exchange.login(units={1: seen})
    assert [each.name for each in buyer.replayed] == ["Order Execution"]
    buyer.order("buy", 1, "1.005", ClOrdID="odd")
    buyer.leave(), seller.leave()
    exchange.stop()


@pytest.fixture
def recording(start, dialect, tmp_path, monkeypatch):
    monkeypatch.setattr(player, "PATIENCE_SECONDS", 0.3)
    trade(start(dialect, capture=tmp_path / "day.pcap"))
    return tmp_path / "day.pcap"


def test_the_same_requests_get_the_same_answers_under_other_ids(start, dialect, recording, capsys):
    exchange = start(dialect, start="2027-03-02T11:00:00")
    earlier = exchange.login()
    earlier.order("buy", 1, "0.50", Symbol="XYZC55", TimeInForce="3")
    other = exchange.login("MMAA")
    other.strategy((1, "XYZC50"), (1, "XYZP50"))
    earlier.leave()
    status = replay_sessions(recording, None, PASSWORD, None, exchange.info)
    assert status == 0, capsys.readouterr().out


def test_the_time_before_the_first_request_passes_and_a_shutdown_is_excused(
    start, dialect, tmp_path, capsys
):
    exchange = start(dialect, capture=tmp_path / "late.pcap")
    member = exchange.login()
    exchange.advance(to="2027-03-01T15:59:00")
    member.order("buy", 1, "1.00")
    exchange.advance(to="2027-03-01T16:01:00")
    assert [each.name for each in member.exchange()] == ["Order Cancelled"]
    exchange.stop()
    status = replay_sessions(tmp_path / "late.pcap", None, PASSWORD, None, start(dialect).info)
    assert status == 0, capsys.readouterr().out


def test_differences_are_shown_field_by_field(start, dialect, recording, tmp_path):
    exchange = start(dialect, venue_text(dialect, max_order_size=4))
    (info := tmp_path / "info.json").write_text(json.dumps(exchange.info))
    exchange.login("MMAA").order("buy", 1, "1.01")
    flags = "--session", "--info", info, "--password", "SECRET", "--member", "BBBB"
    command = [sys.executable, "-m", "strikebook", "replay", recording, *flags]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    assert "'o2': Order Execution: LastPx was 1.00, and is now 1.01" in done.stdout
    assert "'o1': only now: Order Rejected" in done.stdout
    assert "Time" not in done.stdout.replace("TimeInForce", "")
    with pytest.raises(UserError, match="check --password"):
        replay_sessions(recording, "AAAA", Login(password="WRONG"), None, exchange.info)
