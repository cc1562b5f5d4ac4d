"""Faults, reset, and the pytest fixture."""

import subprocess
import sys

import pytest

from strikebook.testing import Exchange
from tests.feeds.test_recovery import Link
from tests.support.wire import names, venue_text


def bids(exchange, feed, fault, count=3):
    """The sizes of `count` new bids, in the order that they arrive."""
    member = exchange.login()
    member.order("sell", 1, "2.00")
    feed.drain()
    exchange.call("POST", "/v1/faults", **{"feed": "pitch"} | fault)
    for size in range(1, count + 1):
        member.order("buy", size, "1.00")
    return [m["Quantity"] for m in feed.drain(quiet=0.3) if "Add Order" in m.name]


@pytest.mark.parametrize(
    ("fault", "sizes"),
    [
        ({"kind": "drop_packets"}, [2, 3]),
        ({"kind": "drop_packets", "count": 2, "unit": 1}, [3]),
        ({"kind": "drop_packets", "unit": 2}, [1, 2, 3]),
        ({"kind": "drop_packets", "line": "b"}, [1, 2, 3]),
        ({"kind": "drop_packets", "feed": "top"}, [1, 2, 3]),
        ({"kind": "duplicate_packets"}, [1, 1, 2, 3]),
        ({"kind": "reorder_packets"}, [2, 1, 3]),
        ({"kind": "delay_packets", "ms": 250}, [2, 3, 1]),
    ],
)
def test_packet_faults(start, fault, sizes):
    exchange = start("boe3", feeds="b_line = true")
    assert bids(exchange, exchange.subscribe(), fault) == sizes


def test_random_loss_is_repeatable_and_recoverable(start):
    fault, runs = {"kind": "drop_packets", "percent": 50, "count": 99}, []
    for exchange in (start("boe3"), start("boe3")):
        runs.append(bids(exchange, exchange.subscribe(), fault, 30))
    assert runs[0] == runs[1]
    assert 0 < len(runs[0]) < 30
    resent = exchange.subscribe(name="gap")
    assert Link(exchange, "gap_proxy").gap(1, 35) == "A"
    assert [m.sequence for m in resent.drain(quiet=0.3, skip=())] == list(range(1, 36))


def test_a_disconnect_cancels_orders_before_it_returns(start, dialect):
    exchange = start(dialect, cancel_on_disconnect="all")
    member, other = exchange.login(), exchange.login("BBBB")
    member.order("buy", 1, "1.00")
    exchange.call("POST", "/v1/faults", kind="disconnect", username="AAAA")
    assert (exchange.book(), member.last_words(), other.exchange()) == (([], []), [], [])


def test_a_stall_holds_answers_back_and_loses_none(exchange):
    member = exchange.login()
    exchange.call("POST", "/v1/faults", kind="stall", username="AAAA", ms=1500)
    member.socket.sendall(member.order_frame("buy", 1, "1.00"))
    while exchange.book() == ([], []):
        pass
    member.socket.setblocking(False)
    with pytest.raises(BlockingIOError):
        member.socket.recv(1)
    member.socket.settimeout(10)
    assert names(member.leave()) == ["Order Acknowledgment", "Logout Response"]


def test_split_writes_last_across_logins_and_change_no_byte(exchange):
    member = exchange.login()
    [whole] = member.order("buy", 1, "1.00")
    exchange.call("POST", "/v1/faults", kind="split_writes", username="AAAA", bytes=3)
    member.leave()
    member = exchange.connect()
    member.socket.sendall(member.login_frame())
    member._buffer = member.socket.recv(8192)
    assert len(member._buffer) < len(member.receive().raw)
    assert [m.raw for m in member.until("Replay Complete")] == [whole.raw]


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ({"kind": "melt"}, 400),
        ({"kind": "drop_packets", "feed": "pitch", "count": 0}, 400),
        ({"kind": "drop_packets", "feed": "pitch", "line": "b"}, 404),
        ({"kind": "drop_packets", "feed": "itch"}, 404),
        ({"kind": "disconnect", "username": "NONE"}, 404),
        ({"kind": "stall", "username": "AAAA"}, 409),
    ],
)
def test_bad_faults_are_refused(start, body, status):
    assert start("boe3").request("POST", "/v1/faults", body)[0] == status


def test_after_a_reset_the_same_input_gives_the_same_bytes(exchange):
    def play():
        feed.drain()
        member = exchange.login()
        sent = member.order("buy", 2, "1.00", TimeInForce="1") + member.order("sell", 1, "1.00")
        exchange.advance(ms=5000)
        sent += member.order("sell", 1, "1.30")
        return member, [(m.raw, getattr(m, "sequence", 0)) for m in sent + feed.drain()]

    feed = exchange.subscribe()
    member, first = play()
    exchange.call("POST", "/v1/halt", underlying="XYZ")
    feed.drain()
    exchange.call("POST", "/v1/faults", kind="drop_packets", feed="pitch", count=99)
    exchange.call("POST", "/v1/reset")
    assert names(member.last_words())[-1] == "Logout Response"
    assert names(feed.drain())[:2] == ["End of Session", "Unit Clear"]
    assert play()[1] == first
    assert Link(exchange, "gap_proxy").gap(1, 2) == "A"


def test_a_journal_forbids_a_reset(start, tmp_path):
    assert start("boe3", data=tmp_path).request("POST", "/v1/reset")[0] == 409


USERS_TESTS = """
import pytest

@pytest.mark.parametrize("run", range(3))
def test_each_has_its_own(strikebook_exchange, run):
    strikebook_exchange.advance(1000)
    assert "T09:45:01.000" in strikebook_exchange.call("GET", "/v1/clock")["time"]

@pytest.mark.strikebook_config("venue.toml")
def test_a_venue(strikebook_exchange):
    assert strikebook_exchange.call("GET", "/v1/clock")["mode"] == "manual"
    strikebook_exchange.call("GET", "/v1/risk/BBBB")
    with pytest.raises(ValueError, match="not listed"):
        strikebook_exchange.call("GET", "/v1/books/NONE")
"""


def test_the_fixture_names_a_bad_venue(tmp_path):
    (tmp_path / "venue.toml").write_text("sead = 1")
    with pytest.raises(ValueError, match="did you mean 'seed'"), Exchange(tmp_path / "venue.toml"):
        pass


def test_the_fixture_in_a_users_project(tmp_path):
    (tmp_path / "test_mine.py").write_text(USERS_TESTS)
    (tmp_path / "venue.toml").write_text(venue_text("boe3", mode="running"))
    for own in ("protocol", "feeds", "exchange"):
        (tmp_path / f"{own}.py").write_text("raise ImportError('this is the firm\\'s own')")
    command = [sys.executable, "-m", "pytest", "--strict-markers", "-n", "2"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=100)
    assert "4 passed" in done.stdout
