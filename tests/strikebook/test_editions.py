"""The edition and `strict`, as the commands, the clients, the store and `certify` meet them."""

import asyncio
import subprocess
import sys

import pytest

from exchange.model.editions import FILINGS, TODAY
from protocol import feeds
from strikebook import Books
from strikebook.certify import reports
from strikebook.certify.scenario import BUILT_IN, LATER, load_scenarios
from strikebook.client.messages import from_wire
from strikebook.commands import send
from strikebook.errors import UserError
from strikebook.venue.load import Overrides
from tests.storage.test_journal import contents
from tests.storage.test_stored_folders import copy
from tests.strikebook.test_certify import CERTIFY, EXAMPLE, buys, failed, own_part, sends, sit
from tests.strikebook.test_client import client
from tests.strikebook.test_commands import PIPES, demo_on_free_ports, run, serving
from tests.support.wire import names, venue_text


def test_flags_take_the_place_of_the_venues_keys(tmp_path):
    flags = "--edition", "2026", "--strict", "--clock", "manual"
    venue = venue_text("boe3", mode="running").replace('disconnect = "none"', 'disconnect = "day"')
    with serving(tmp_path, venue, "boe3", *flags) as (process, remote):
        assert remote.call("GET", "/v1/clock")["mode"] == "manual"
        member = remote.login()
        assert names(member.order("buy", 1, "1.00", OpenClose="")) == ["Order Rejected"]
        member.order("sell", 1, "1.00", OpenClose="O")
        member.order("buy", 2, OrdType="1", OpenClose="O")
        assert remote.book() == ([(1, "1.10")], [])
        lines = [process.stdout.readline() for _ in range(2)]
    assert "2026 edition" in lines[1]
    assert "refused (strict)" in lines[1]


def test_init_writes_what_it_is_asked_for(tmp_path):
    assert run("init", tmp_path / "new.toml", "--edition", "2026", "--strict").returncode == 0
    assert run("init", tmp_path / "old.toml").returncode == 0
    new, old = (run("check", tmp_path / name).stdout for name in ("new.toml", "old.toml"))
    assert "2026 edition. What only Cboe would refuse is refused" in new
    assert "2019 edition. What only Cboe would refuse is accepted" in old
    refused = run("init", tmp_path / "other.toml", "--edition", "2020")
    assert (refused.returncode, "2019" in refused.stderr) == (2, True)


def test_send_and_the_simulated_traders_cause_no_warning(tmp_path):
    flags = "--edition", "2026", "--clock", "manual"
    with serving(tmp_path, demo_on_free_ports(tmp_path), "boe3", *flags) as (_, remote):
        for _ in range(20):
            remote.advance(ms=250)
        info = "--info", tmp_path / "info.json", "--protocol", "boe2"
        for words in ("buy 1 XYZC50 0.01 --tif gtc --field ClOrdID=a", "cancel a"):
            assert run("send", *words.split(), *info).returncode == 0
        assert remote.call("GET", "/v1/warnings")["warnings"] == []


@pytest.mark.parametrize(("account", "warnings"), [("ACCT", 0), (None, 1)])
async def test_the_python_client_sends_its_maker_account(start, account, warnings):
    exchange = start("boe2", firm='maker_accounts = ["ACCT"]')
    async with asyncio.timeout(10), client(exchange, maker_account=account) as member:
        member.cancel(member.new_order("buy", 1, "XYZC50", "1.00", capacity="M"))
        await anext(each async for each in member if each.name == "Order Cancelled")
    assert len(exchange.call("GET", "/v1/warnings")["warnings"]) == warnings


@pytest.mark.parametrize("suite", BUILT_IN + LATER)
async def test_the_example_passes_todays_strict_exchange(tmp_path, suite, dialect):
    result = await sit(tmp_path, suite, own_part(suite), dialect, overrides=Overrides("2026", True))
    assert (failed(result), result.checks[-1].name) == ({}, "strict")


@pytest.mark.parametrize("strict", [False, True])
async def test_what_cboe_refuses_is_reported_and_fails_only_under_strict(tmp_path, strict):
    script = sends(*[buys("XYZC50", "0.01", OpenClose="")] * 2, wait=0.1)
    result = await sit(tmp_path, "conduct", script, overrides=Overrides(strict=strict))
    assert ("strict" in failed(result), bool(result.failures)) == (strict, strict)
    for report in (reports.as_text(result), reports.as_junit([result]), reports.as_html([result])):
        assert "2 times. OpenClose is required" in report
        assert "List of Optional Fields, OpenClose]: send O or C" in report


def test_certify_takes_both_flags(tmp_path):
    flags = ["--edition", "2026", "--strict", "--suite", "conduct"]
    command = [*CERTIFY, *flags, "--", sys.executable, EXAMPLE]
    done = subprocess.run(command, check=False, timeout=60, **PIPES)
    assert (done.returncode, "PASS  strict" in done.stdout) == (0, True)


def test_the_edition_changes_only_between_days(start, tmp_path):
    exchange = start("boe3", data=tmp_path)
    exchange.login().order("buy", 5, "1.00", TimeInForce="1")
    exchange.stop()
    before = contents(tmp_path)
    with pytest.raises(UserError, match="edition of the venue was changed from '2019'"):
        start("boe3", data=tmp_path, edition="2026")
    assert contents(tmp_path) == before
    exchange = start("boe3", data=tmp_path)
    exchange.advance(to="2027-03-01T17:00:00")
    exchange.stop()
    exchange = start("boe3", data=tmp_path, edition="2026")
    exchange.advance(to="2027-03-02T10:00:00")
    assert exchange.book() == ([(5, "1.00")], [])
    exchange.stop()
    assert start("boe3", data=tmp_path, edition="2026").book() == ([(5, "1.00")], [])


@pytest.mark.parametrize("name", ["format-1", "format-2"])
def test_a_stored_default_may_be_written_out(start, tmp_path, name):
    data, venue = copy(name, tmp_path)
    keys = 'underlying = "XYZ"\nsum_ms = 100\nmax_legs = 12\nclose = "16:00"'
    venue = 'edition = "2019"\n' + venue.replace('underlying = "XYZ"', keys, 1)
    assert start("boe3", venue, data=data).book() == ([(3, "1.00")], [(2, "1.20")])


def test_thirteen_legs_need_the_later_edition(start):
    with pytest.raises(UserError, match=r"max_legs.*12"):
        start("boe3", xyz="max_legs = 13")
    assert start("boe3", xyz="max_legs = 13", edition="2026").book() == ([], [])


def test_the_crosses_suite_is_todays_alone():
    assert "crosses" not in [each.name for each in load_scenarios(["all"], FILINGS)]
    assert "crosses" in [each.name for each in load_scenarios(["all"], TODAY)]
    with pytest.raises(UserError, match="needs the 2026 edition"):
        load_scenarios(["crosses"], FILINGS)


async def test_doing_nothing_fails_each_step_of_the_crosses_suite(tmp_path):
    result = await sit(tmp_path, "crosses", sends(), overrides=Overrides("2026"))
    steps = {"SAM", "complex AIM", "complex QCC", "stock leg", "complex AIM response"}
    assert set(failed(result)) == steps


async def test_the_client_and_send_enter_the_later_orders(start, dialect):
    exchange = start(dialect, edition="2026")
    exchange.call("PUT", "/v1/stocks/XYZ", bid="49.99", ask="50.01")
    pitch, books = exchange.subscribe(), Books()
    async with asyncio.timeout(10), client(exchange) as member:
        await send.order(member, "buy", 7, "XYZC55", "1.00", all_or_none=True)
        await send.order(member, "buy", 7, "XYZC55", time_in_force="cls")
        await send.order(
            member,
            "buy",
            1000,
            "+100:XYZ,-XYZC50",
            "48.0025",
            cross="qcc",
            contras=[600, 400],
            contra_fields={"EquityLegShortSell": "5"},
            ClOrdID="mine",
        )
        fills = []
        while len(fills) < 12:
            message = await member.receive()
            assert not message.name.endswith("Rejected"), message
            fills += [message] * (message.name == "Order Execution")
        with pytest.raises(ValueError, match="lowest terms"):
            await send.order(member, "buy", 1, "+200:XYZ,-2:XYZC50", "96.00")
    shares = [(m["Side"], m["LastShares"]) for m in fills if m["Symbol"] == "XYZ"]
    assert shares == [("5", 60_000), ("1", 60_000), ("5", 40_000), ("1", 40_000)]
    assert fills[-1]["ClOrdID"] == "mine"
    for each in pitch.drain():
        books.apply(from_wire(feeds.MESSAGES["pitch"][each.raw[1]], each, 1, each.sequence))
    assert (books.levels("XYZC55", "B"), books.levels("XYZC55", "B", all_or_none=True)) == (
        [],
        [(1, 7)],
    )


def test_the_simulated_traders_quote_the_stock_and_start_the_later_auctions(start, tmp_path):
    text = demo_on_free_ports(tmp_path).replace('edition = "2019"', 'edition = "2026"')
    exchange = start("boe3", text.replace('mode = "running"', 'mode = "manual"'))
    for _ in range(400):
        exchange.advance(ms=200)
    started = exchange.server.core.prints.auctions
    kinds = {(e.mechanism, len(e.series.legs), e.series.stock_leg is not None) for e in started}
    assert {("sam", 0, False), ("bam", 2, False), ("bam", 1, True)} <= kinds
