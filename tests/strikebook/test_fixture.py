"""The pytest fixtures, and `strikebook.testing`."""

import asyncio
import subprocess
import sys
import time
from datetime import datetime
from decimal import Decimal

import pytest
import uvloop

from strikebook import Books, Message, OrderClient
from strikebook.client import session
from strikebook.testing import Exchange
from tests.support.wire import venue_text


@pytest.fixture
def shared(strikebook_shared_exchange):
    return strikebook_shared_exchange


@pytest.mark.parametrize("again", range(2))
def test_a_story_from_a_fresh_start(shared, again):
    assert (shared.orders(), shared.trades()) == ([], [])
    shared.seed("XYZC50", bids=[(5, "1.00"), (7, Decimal("0.99"))], firm="MAKE")
    assert shared.hit_bid("XYZC50", 3).fills == [(3, "1.00")]
    assert shared.fills("MAKE") == [("buy", 3, "XYZC50", "1.00")]
    assert shared.positions(shared.counterparty) == {"XYZC50": -3}
    assert shared.cancel(shared.wait_for_order(price="1.0", leaves=2)).status == "cancelled"
    assert shared.book("XYZ   270416C00050000") == ([(7, "0.99")], [])
    shared.jump_to("16:00")
    assert shared.orders("MAKE", status="open") == []
    shared.jump_to(datetime(2027, 3, 2, 9, 31))
    shared.buy(50, "XYZC50", "1.00", firm="FLOW", capacity="C", cross="aim")
    shared.respond(shared.wait_for_auction(), 5, "0.98")
    shared.advance(100)
    assert shared.fills(shared.counterparty) == [("sell", 5, "XYZC50", "0.98")]


def test_what_does_not_happen_fails_with_its_cause(shared):
    with pytest.raises(
        AssertionError, match=r"no order with firm='DEMO', side='buy' came within 0\.01"
    ):
        shared.wait_for_order("DEMO", side="buy", timeout=0.01)
    with pytest.raises(AssertionError, match=r"nearest prices are 1\.00 and 1\.05"):
        shared.seed("QRSC20", asks=[(1, "1.01")])
    with pytest.raises(TypeError, match="float"):
        shared.buy(1, "XYZC50", 1.05)


async def test_the_client_takes_osi_symbols(shared, dialect):
    call, other = "XYZ270416C00050000", "XYZ   270416C00052000"
    login = {
        "username": "MAKE",
        "sub_id": f"000{dialect[-1]}",
        "password": "MAKE",
        "protocol": dialect,
    }
    async with OrderClient(shared.info["order"], **login) as client:
        client.new_order("buy", 1, call, "1.00")
        client.cross("buy", 50, other, "1.00")
        answer = await client.create_strategy([("buy", 1, call), ("sell", 1, other)])
        assert answer.name.endswith("Accepted")
        assert [e.symbol for e in shared.orders(status="open")] == ["XYZC50", "XYZC52", "XYZC52"]
        with pytest.raises(ValueError, match="`symbols`"):
            client.quote([("buy", 1, call, "0.50")])
    async with OrderClient(shared.info["bulk"], **login, symbols=shared.symbols()) as client:
        client.quote([("buy", 1, call, "0.50")])
        assert (await client.receive())["Quotes"][0]["QuoteResult"] == "A"


def test_books_take_an_osi_symbol_that_the_feed_has_mapped():
    books, order = Books(), {"Order Id": 1, "Side Indicator": "B", "Price": 1, "Quantity": 5}
    books.apply(
        Message("Symbol Mapping", {"Feed Symbol": "A1", "OSI Symbol": "A     270319C00001000"})
    )
    books.apply(Message("Add Order (short)", order | {"Symbol": "A1"}))
    assert books.levels("A270319C00001000", "B") == [(1, 5)]


def test_heartbeats_go_by_the_loops_clock(start, monkeypatch):

    exchange = start("boe3", venue_text("boe3") + "[limits]\nsilence_s = 0.4\n")
    monkeypatch.setattr(session, "_HEARTBEAT_SECONDS", 0.02)

    async def idle():
        async with OrderClient(
            exchange.info["order"], username="AAAA", sub_id="0001", password="SECRET"
        ) as client:
            monkeypatch.setattr(time, "monotonic", lambda: 0.0)
            await asyncio.sleep(0.8)
            client.new_order("buy", 1, "XYZC50", "1.00")
            return (await client.receive()).name

    silent = exchange.login("BBBB")
    assert uvloop.run(idle()) == "Order Acknowledgment"
    assert silent.last_words()[-1]["LogoutReasonText"] == "No heartbeat or message for 0.4 seconds"


def test_a_venue_with_no_start_is_warned_of(tmp_path):
    (config := tmp_path / "venue.toml").write_text(
        venue_text("boe3").replace("start =", "#").replace("2703", "9903")
    )
    with pytest.warns(UserWarning, match="has no clock.start"), Exchange(config) as exchange:
        assert exchange.counterparty == "OTHER"


SUITE = """
import time
from tests.support.wire import Remote

def test_pauses(strikebook_exchange):
    member = Remote(strikebook_exchange.info, "boe3").login()
    time.sleep(0.8)
    assert member.order("buy", 5, "1.005", ClOrdID="mine") == []
"""


@pytest.mark.parametrize("flags", [["--pdb"], []])
def test_a_failure_shows_the_story_and_a_debugger_keeps_the_client(tmp_path, pytestconfig, flags):
    (tmp_path / "venue.toml").write_text(venue_text("boe3") + "[limits]\nsilence_s = 0.2\n")
    (tmp_path / "test_own.py").write_text(SUITE)
    options = ["-o", "strikebook_config=venue.toml", "-o", f"pythonpath={pytestconfig.rootpath}"]
    command = [sys.executable, "-m", "pytest", "-p", "no:xdist", *options, *flags]
    out = subprocess.run(command, cwd=tmp_path, input="c\n", capture_output=True, text=True).stdout
    if flags:
        assert "AAAA/0001 > New Order: ClOrdID=mine" in out
        assert "AAAA 'mine': buy 5 XYZC50 at 1.005, rejected" in out
        assert "the nearest prices are 1.00 and 1.01 [21.5]" in out
    else:
        assert "AAAA/0001 < Logout" in out
