"""Limits, the control API's guards, and fuzzing."""

import asyncio
import gc
import json
import shutil
import struct
import weakref
from contextlib import closing, suppress
from http.client import HTTPConnection
from itertools import count
from pathlib import Path
from random import Random

import dpkt
import pytest

from strikebook import collector
from strikebook.captures.messages import read_messages
from strikebook.captures.source import Source
from strikebook.errors import UserError
from strikebook.storage.frames import START, DamageError, File
from strikebook.venue.load import build_venue
from tests.feeds.test_recovery import Link
from tests.strikebook.test_captures import HEARTBEAT, tcp, udp, write
from tests.support import fuzz, stored
from tests.support.fix import Fix
from tests.support.fuzz import mangle
from tests.support.wire import endpoint, names, venue_text


def test_open_orders(start, dialect):
    member = start(dialect, max_open_orders=2).login()
    answers = [member.order("buy", 1, "1.00", ClOrdID=name)[0] for name in "abc"]
    assert answers[2].pick("OrderRejectReason", "Text") == (
        "o",
        "Over this port's limit of 2 open orders",
    )
    member.cancel("a")
    assert names(member.order("buy", 1, "1.00")) == ["Order Acknowledgment"]


def test_connections(start, dialect):
    exchange = start(dialect, venue_text(dialect) + "[limits]\nconnections = 1")
    member, surplus = exchange.login(), exchange.connect()
    assert surplus.log_in("BBBB")["LogoutReasonText"] == "Too many connections: the limit is 1"
    assert names(member.order("buy", 1, "1.00")) == ["Order Acknowledgment"]
    Fix(exchange)
    assert Fix(exchange, logon=None).receive() is None
    Link(exchange, "spin")
    assert Link(exchange, "gap_proxy", login=None).packet() == b""


def test_failed_logins(start, dialect):
    exchange = start(dialect, venue_text(dialect) + "[limits]\nfailed_logins = 2")
    texts = [
        exchange.connect().log_in(password=p)["LoginResponseText"] for p in ("A", "B", "SECRET")
    ]
    assert ["Too many failed logins" in text for text in texts] == [False, False, True]
    assert exchange.login("BBBB").replayed == []
    assert [Fix(exchange, logon={554: p}).answer for p in ("A", "B", "SECRET")] == [None] * 3
    assert Fix(exchange, "BBBB").answer[35] == "A"


def status(exchange, path="/v1/info", **headers):
    connection = HTTPConnection(*endpoint(exchange.info["control"]), timeout=10)
    connection.request("GET", path, headers=headers)
    with connection.getresponse() as answer:
        assert answer.status == 200 or "error" in json.load(answer)
    connection.close()
    return answer.status


def test_a_foreign_host_or_origin_is_refused(start):
    exchange = start("boe3", venue_text("boe3") + '[listen]\ncontrol_names = ["venue.test"]')
    own = exchange.info["control"]
    allowed = [
        {},
        {"Origin": own},
        {"Host": "localhost:9"},
        {"Host": "[::1]:9"},
        {"Host": "Venue.test"},
    ]
    refused = [
        {"Host": "other.test"},
        {"Host": "127.0.0.1.other.test"},
        {"Origin": "null"},
        {"Origin": own + "0"},
    ]
    assert [status(exchange, **each) for each in allowed + refused] == [200] * 5 + [403] * 4


def test_the_token(start):
    with pytest.raises(UserError, match="needs a token"):
        start("boe3", venue_text("boe3") + '[listen]\ncontrol_host = "0.0.0.0"')
    exchange = start("boe3", venue_text("boe3") + '[listen]\ncontrol_token = "open"')
    tries = [
        {},
        {"Authorization": "Bearer shut"},
        {"Authorization": "Bearer open"},
        {"path": "/healthz"},
    ]
    assert [status(exchange, **each) for each in tries] == [401, 401, 200, 200]


@pytest.mark.parametrize("seed", range(4))
def test_mangled_messages(seed):
    assert fuzz.run(4000, seed) > 20


def test_mangled_control_bodies_and_recovery_requests(start):
    exchange, random = start("boe3"), Random(1)
    calls = [
        ("PUT", "/v1/away/XYZC50", {"venue": "CBOE", "bid": "1.00", "bid_size": 10}),
        ("POST", "/v1/clock/advance", {"to": "2027-03-01T09:46:00"}),
        ("PUT", "/v1/risk/AAAA", {"limits": [{"scope": "firm", "trigger": "count", "limit": 9}]}),
        ("POST", "/v1/halt", {"symbol": "XYZC55"}),
    ]
    for method, path, body in calls * 60:
        assert exchange.request(method, path, mangle(random, json.dumps(body).encode()))[0] < 500
    requests = struct.pack("<HBBIBBBIHBBI", 23, 2, 0, 0, 9, 3, 1, 1, 2, 6, 0x81, 1)
    for service in ("gap_proxy", "spin") * 40:
        link = Link(exchange, service)
        with link.socket, link.file, suppress(OSError):
            link.socket.sendall(b"".join(mangle(random, requests, 8) for _ in range(20)))
    assert exchange.call("GET", "/healthz") == {"status": "ok"}


def records(path):
    with closing(File.open(path)) as file:
        file.version()
        return [each for chunk in file.chunks(START, may_be_torn=True) for each in chunk]


def test_mangled_files(tmp_path):
    random, path, refused = Random(1), tmp_path / "file", 0
    packets = [udp(b"\x06\x20\x98\x85\0\0", b"\x0e\x29" + bytes(12)), tcp(0, HEARTBEAT * 3)] * 2
    captures = [
        write(path, packets, writer=w).read_bytes() for w in (dpkt.pcap.Writer, dpkt.pcapng.Writer)
    ]
    journal = Path(shutil.copy(stored.FOLDER / "data" / "2027-03-02.journal", path)).read_bytes()
    whole = records(path)
    for _ in range(300):
        try:
            build_venue(
                mangle(random, venue_text("boe3").encode()).decode("latin-1"), "x", tmp_path
            )
        except UserError:
            refused += 1
        path.write_bytes(mangle(random, random.choice(captures)))
        with suppress(UserError):
            list(map(str, read_messages(Source(path))))
        path.write_bytes(mangle(random, journal))
        with suppress(DamageError):
            assert records(path) in (whole, whole[:-1])
    assert 0 < refused < 300


@pytest.mark.parametrize(("step", "is_swept"), [(1, True), (10_000, False)])
async def test_old_garbage_is_swept_unless_under_load(monkeypatch, step, is_swept):
    class Cycle:
        def __init__(self):
            self.own = self

    monkeypatch.setattr(collector, "QUIET_SECONDS", 0)
    monkeypatch.setattr(collector, "GROWTH", 0)
    garbage = weakref.ref(Cycle())
    gc.freeze()
    sweeper = asyncio.create_task(collector.sweep_when_quiet(count(0, step).__next__))
    await asyncio.sleep(0)
    await asyncio.sleep(0)
    sweeper.cancel()
    assert (garbage() is None) == is_swept
    gc.unfreeze()
