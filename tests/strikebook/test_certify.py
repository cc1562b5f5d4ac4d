"""Certification: the example client passes, and for each check a faulty variant of it fails."""

import asyncio
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

import pytest

from examples.client import Member
from exchange.model.calendar import to_eastern, to_nanoseconds
from exchange.model.editions import TODAY
from strikebook.certify import reports
from strikebook.certify.casting import Casting, merged
from strikebook.certify.examiner import Examiner, checklist
from strikebook.certify.scenario import BUILT_IN, load_scenarios
from strikebook.certify.stage import stage, stage_as_is
from strikebook.errors import UserError
from strikebook.server import Server
from strikebook.venue.demo import demo_venue
from strikebook.venue.load import AS_WRITTEN, default_start, load_venue
from tests.support.gateway import CHOICES, Gateway, firms_venue
from tests.support.wire import Remote, venue_text

EXAMPLE = Path(__file__).parents[2] / "examples" / "client.py"
CERTIFY = [sys.executable, "-m", "strikebook", "certify"]


async def sit(
    folder,
    suite,
    script,
    protocol="boe3",
    kind=Member,
    config=None,
    overrides=AS_WRITTEN,
    silence=5,
):
    """Runs `script` logged in, in place of the example's own part."""
    [scenario], state = load_scenarios([suite], TODAY), folder / "state.json"
    suites = []
    if kind is Gateway:
        (config := folder / "firm.toml").write_text(firms_venue())
        venue = load_venue(config)
        suites = [Casting(venue, [scenario], CHOICES[suite], []).scenario(scenario)]
        venue = stage_as_is(venue, config, scenario := merged(suites))
    else:
        venue = stage(config, scenario, overrides)
    async with Server(venue) as server:
        examiner, member = Examiner(server, scenario, suites), kind(server.info, protocol)
        server.allow_silence(silence)
        async with asyncio.timeout(20):
            with suppress(ConnectionError):
                async with member:
                    await script(member)
        state.write_text(json.dumps(member.state()))
        return examiner.finish(state)


def failed(result):
    return {check.name: check.finding for check in result.failures}


def own_part(suite):
    return lambda member: getattr(member, suite.replace("-", "_"))()


@pytest.mark.parametrize("suite", BUILT_IN)
async def test_the_example_passes(tmp_path, suite, dialect):
    result = await sit(tmp_path, suite, own_part(suite), dialect)
    assert (failed(result), result.warnings) == ({}, [])


@pytest.mark.parametrize("suite", BUILT_IN)
async def test_doing_nothing_fails(tmp_path, suite):
    [scenario] = load_scenarios([suite])
    async with Server(stage(None, scenario)) as server:
        result = Examiner(server, scenario).finish(tmp_path / "none")
    wanted = {"log in", "log out", *(step.name for step in scenario.steps), *scenario.reconcile}
    assert set(failed(result)) == wanted
    assert {check.finding[:10] for check in result.checks if check.name not in wanted} == {
        "not tested"
    }


def sends(*actions, wait=0):
    async def script(member):
        for action in actions:
            if asyncio.iscoroutine(answer := action(member)):
                await answer
        await asyncio.sleep(wait)

    return script


def buys(symbol, *args, **fields):
    return lambda member: member.buy(symbol, *args, **fields)


def hears(name):
    return lambda member: member.until(name)


def ioc(symbol):
    return buys(symbol, time_in_force="ioc")


def rewinds(member):
    member.client._sequence -= 1


def vanishes(member):
    member.client._abandon()


async def goes_silent(member):
    member.client._tasks[0].cancel()
    await member.until("Logout", "Logout Response")


async def is_hasty(member):
    await member.client.__aexit__()
    client, write = member.client, member.client._write

    def with_an_order(login):
        client._write = write
        write(login)
        member.buy("XYZC50", "0.01")

    client._write = with_an_order
    await client.__aenter__()


async def mistypes(member):
    member.login = member.login | {"password": "WRONG"}
    await member.client.__aexit__()
    await member.connect({})


async def skips_the_replay(member):
    with suppress(ConnectionError):
        while True:
            await member.client.receive()
    await member.connect(None)


def on_port(port, action):
    async def script(member):
        async with type(member)(member.info, member.protocol, port) as other:
            await sends(action)(other)

    return script


def quotes(symbol, size=10):
    return on_port("bulk", lambda m: m.client.quote([("buy", size, symbol, "1.05")]))


def sells_to_itself(member):
    member.client.new_order("sell", 10, "CREST", "1.10", capacity="F")


async def ioc_spread(member):
    answer = await member.client.create_strategy([("buy", 1, "CFILLA"), ("sell", 1, "CFILLB")])
    terms = {"positions": "OO", "time_in_force": "ioc"}
    member.client.new_complex_order("buy", 1, answer["Symbol"], "0.05", **terms)


def misbelieves(**state):
    return lambda member: vars(member).update(state)


SAME = buys("XYZC50", "0.01", ClOrdID="same")
CHEAP, FILLS = buys("XYZC50", "0.01"), sends(buys("CFILL"), hears("Order Execution"))
FAULTS = {
    "log in": ("conduct", mistypes),
    "valid traffic": ("conduct", sends(buys("NOSUCH"))),
    "sequence numbers": ("conduct", sends(CHEAP, CHEAP, rewinds, CHEAP)),
    "heartbeats": ("conduct", goes_silent),
    "unique ClOrdIDs": ("conduct", sends(SAME, SAME)),
    "wait for replay": ("conduct", is_hasty),
    "no duplicates": ("recovery", sends(buys("CLOST"), skips_the_replay, buys("CLOST"))),
    "rate limit": ("conduct", sends(*[CHEAP] * 5100)),
    "order exposure": ("orders", sends(buys("CREST"), sells_to_itself)),
    "log out": ("conduct", sends(vanishes)),
    "open orders": ("orders", sends(FILLS, misbelieves(open_orders={"gone": 10}))),
    "positions": ("orders", sends(FILLS, lambda m: m.fills.update(again=("CFILL", 10)))),
    "books": ("market-data", sends(buys("CMIX", "1.01"), misbelieves(books={"CMIX": {}}))),
    "modify": ("orders", sends(lambda m: m.client.modify(ioc("CREST")(m), 5, "1.09"))),
    "cancel": ("orders", sends(buys("CREST"), lambda m: m.client.cancel("wrong"))),
    "fill": ("orders", sends(ioc("CFILL"))),
    "partial fill": ("orders", sends(buys("CPART"))),
    "reject": ("orders", sends(buys("CREJ", OpenClose="C"))),
    "unasked cancel": ("orders", sends(buys("CCXL", "1.105"))),
    "restatement": ("orders", sends(buys("CRSV"))),
    "bust": ("orders", sends(ioc("CBUST"))),
    "halt": ("orders", sends(buys("CHALT"))),
    "lost ack": ("recovery", sends(buys("CLOST"), skips_the_replay)),
    "fills while away": ("recovery", sends(buys("CAWAY"), skips_the_replay)),
    "split messages": ("recovery", sends(buys("CSPLIT"))),
    "quote": ("quoting", quotes("CQUOTE")),
    "quote fill": ("quoting", quotes("CHIT", 0)),
    "risk trip": ("quoting", sends(quotes("CRISK"), quotes("CRISK"))),
    "purge": ("quoting", on_port("purge", lambda m: m.client.purge())),
    "cross": ("auctions", sends(lambda m: m.client.cross("buy", 50, "CBAM", "1.25"))),
    "response": ("auctions", sends(buys("CGO"), buys("CRESP"))),
    "strategy": ("complex", sends(lambda m: m.client.create_strategy([("buy", 1, "CRESTA")] * 2))),
    "complex cancel": ("complex", sends(lambda m: m.spread("CREST"))),
    "complex fill": ("complex", sends(ioc_spread, wait=0.7)),
    "COA response": ("complex", sends(buys("CGO"))),
    "spin": ("market-data", sends(buys("CMIX"))),
    "gap": ("market-data", sends(buys("CGAP"))),
    "disorder": ("market-data", sends(buys("CGAP"))),
}


def test_every_check_has_a_faulty_variant():
    assert {c.name for each in load_scenarios(["all"]) for c in checklist(each)} == set(FAULTS)


@pytest.mark.parametrize("check", FAULTS)
@pytest.mark.parametrize(
    ("kind", "protocol"), [(Member, "boe3"), (Gateway, "boe2"), (Gateway, "boe3")]
)
async def test_a_faulty_variant_fails(tmp_path, check, kind, protocol):
    silence = 0.3 if check == "heartbeats" else 5
    findings = failed(await sit(tmp_path, *FAULTS[check], protocol, kind, silence=silence))
    assert ("Not attempted" in findings[check]) == (check in ("spin", "disorder", "cancel"))


async def test_an_order_shown_for_a_second_may_be_traded_with(tmp_path):
    script = sends(sends(buys("CREST"), wait=1.2), sells_to_itself, hears("Order Execution"))
    assert "order exposure" not in failed(await sit(tmp_path, "orders", script))


async def reconnects(member):
    vanishes(member)
    await member.connect(member.client.sequences)


GTC = buys("XYZC50", "0.01", ClOrdID="same", time_in_force="gtc")
ACK = hears("Order Acknowledgment")


@pytest.mark.parametrize(
    "script",
    [
        sends(
            GTC, ACK, lambda m: m.client.cancel("same"), hears("Order Cancelled"), reconnects, GTC
        ),
        sends(buys("XYZC50", "900.00"), hears("Order Rejected")),
    ],
)
async def test_sound_conduct_passes(tmp_path, dialect, script):
    assert failed(await sit(tmp_path, "conduct", script, dialect)) == {}


def grows(member):
    member.client.modify("same", 500, "1.10")


async def is_not_boe(member):
    reader, writer = await asyncio.open_connection(*member.info["order"].split(":"))
    writer.write(b"8=FIX.4.2")
    await reader.read()
    writer.close()


@pytest.mark.parametrize(
    ("check", "suite", "script"),
    [
        ("valid traffic", "conduct", sends(buys("XYZC50", "0.01", ClearingFirm="ELSE"))),
        ("valid traffic", "conduct", sends(lambda m: m.client.reset_risk("ELSE"))),
        ("valid traffic", "conduct", is_not_boe),
        ("valid traffic", "quoting", quotes("NOSUCH")),
        (
            "order exposure",
            "orders",
            sends(sends(buys("CREST", ClOrdID="same"), wait=1.1), grows, sells_to_itself),
        ),
    ],
)
async def test_other_ways_to_fail(tmp_path, check, suite, script):
    assert check in failed(await sit(tmp_path, suite, script))


async def test_a_series_may_be_named_in_osi_terms(tmp_path, dialect):
    expiry = (to_eastern(default_start()).year + 1) * 10_000 + 1215
    order = buys("CERT", MaturityDate=expiry, StrikePrice="51", PutOrCall="1")
    assert "fill" not in failed(await sit(tmp_path, "orders", sends(order), dialect))


@pytest.mark.parametrize(("last", "faults"), [("new", set()), ("o1", {"unique ClOrdIDs"})])
async def test_a_client_that_reads_nothing_is_graded_on_all_it_sent(
    tmp_path, dialect, last, faults
):
    def trade():
        member = Remote(server.info, dialect).login()
        for _ in range(5):  # any more, and the member's own kernel might drop them on closing
            member.socket.sendall(member.order_frame("buy", 1, "0.01"))
        member.socket.sendall(member.order_frame("buy", 1, "0.01", ClOrdID=last))
        member.socket.sendall(member.frame("Logout Request"))
        member.socket.close()

    (config := tmp_path / "venue.toml").write_text(venue_text(dialect))
    [scenario] = load_scenarios(["conduct"])
    async with Server(stage(config, scenario)) as server, asyncio.timeout(20):
        examiner, remote = Examiner(server, scenario), Remote(server.info, dialect)
        assert (await asyncio.to_thread(remote.request, "POST", "/v1/reset"))[0] == 409
        await asyncio.to_thread(trade)
        while examiner.is_connected:  # noqa: ASYNC110
            await asyncio.sleep(0.01)
        assert set(failed(examiner.finish(tmp_path / "none"))) == faults


async def test_a_suite_adds_itself_to_any_venue(tmp_path, dialect):
    class Other(Member):
        def __init__(self, info, protocol, port="order"):
            super().__init__(info, protocol, port)
            self.login = {"username": "AAAA", "sub_id": "0001", "password": "SECRET"}

    (config := tmp_path / "venue.toml").write_text(venue_text(dialect, start="2027-03-06T03:00:00"))
    assert failed(await sit(tmp_path, "orders", own_part("orders"), dialect, Other, config)) == {}


OWN = """name = "own <b>"
series = [{ symbol = "MINE" }]
[[steps]]
name = "third"
ask = "Rest an order in MINE."
when = { message = "New Order", symbol = "MINE" }
do = [{ action = "trade", percent = 30 }]
expect = [{ message = "Order Execution", LastShares = 3, LastPx = "1.1" }]
"""


async def test_a_firms_own_scenario_and_its_reports(tmp_path):
    (path := tmp_path / "own.toml").write_text(OWN)
    assert failed(await sit(tmp_path, str(path), sends(buys("MINE")))) == {}
    result = await sit(tmp_path, str(path), sends(buys("MINE", "1.11", Account="<i>\x1b&")))
    text, page = reports.as_text(result), reports.as_html([result])
    assert set(failed(result)) == {"third", "valid traffic"}
    failure = ElementTree.fromstring(reports.as_junit([result])).find(".//*[@name='third']/failure")
    assert "Account='<i>\\x1b&'" in failure.text
    assert "To do: Rest an order in MINE." in text
    assert [each for each in ("<i>", "own <b>", "\x1b", "Password") if each in page] == []


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"New Order"', '"New Ordr"', "did you mean 'New Order'"),
        ("LastShares", "LastShare", "did you mean 'lastshares'"),
        ('"trade"', '"swap"', r"steps\[0\].do\[0\].action"),
        ('message = "New Order", ', "", "needs a message"),
        ("[[steps]]", "[[steps]", "line 3"),
        ('ask = "Rest an order in MINE."', "", r"steps\[0\]: the key 'ask' is required: add it"),
        ("percent = 30", "percent = 300", r"do\[0\].percent: must be a whole number from 1 to 100"),
        ("percent", "per_cent", "unknown key 'per_cent': did you mean 'percent'"),
        ("LastShares = 3", "LastShares = 3.5", "must be a table of texts and whole numbers"),
        ('symbol = "MINE" }\ndo', 'symbol = "XYZ270319C00099000" }\ndo', "00099000' is not listed"),
        ('"trade", percent = 30', '"halt", symbol = "MNE"', "'MNE' is not listed"),
    ],
)
def test_a_bad_scenario_names_its_fault(tmp_path, old, new, cause):
    (tmp_path / "own.toml").write_text(OWN.replace(old, new))
    with pytest.raises(UserError, match=cause):
        stage(None, *load_scenarios([str(tmp_path / "own.toml")]))


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "треть"), ("gbk", "三")])
def test_a_scenario_in_another_encoding_is_not_garbled(tmp_path, encoding, name):
    (path := tmp_path / "own.toml").write_text(OWN.replace("third", name), encoding)
    with pytest.raises(UserError, match="line 4: this is not UTF-8"):
        load_scenarios([str(path)])
    path.write_text(OWN.replace("third", "tercação – €"), "cp1252")  # noqa: RUF001
    assert load_scenarios([str(path)])[0].steps[0].name == "tercação – €"  # noqa: RUF001


@pytest.mark.parametrize("osi", ["XYZ   270319C00050000", "XYZ270319C00050000"])
async def test_a_scenario_may_name_a_series_by_its_osi_symbol(tmp_path, osi):
    (config := tmp_path / "venue.toml").write_text(demo_venue(to_nanoseconds(datetime(2027, 2, 1))))
    (path := tmp_path / "own.toml").write_text(OWN.replace('"MINE"', f'"{osi}"'))
    assert failed(await sit(tmp_path, str(path), sends(buys("XYZC50")), config=config)) == {}


async def test_what_no_traffic_has_tried_is_not_passed(tmp_path):
    result = await sit(tmp_path, "conduct", sends())
    assert [each.name for each in result.checks if each.verdict == "PASS"] == ["log in", "log out"]
    assert "SKIP  valid traffic: not tested: no request was sent" in reports.as_text(result)
    assert "passed all 2 checks (11 more not tested)" in reports.as_text(result)


def run(*arguments):
    return subprocess.run([*CERTIFY, *arguments], capture_output=True, text=True, timeout=100)


def test_the_command_passes_the_example_and_writes_its_reports(tmp_path):
    files = "--junit", tmp_path / "a.xml", "--html", tmp_path / "a.html"
    done = run("--suite", "orders", *files, "--", sys.executable, EXAMPLE, "boe2")
    assert (done.returncode, done.stderr) == (0, "")
    assert ElementTree.parse(tmp_path / "a.xml").getroot().get("failures") == "0"
    assert "orders: passed all" in (tmp_path / "a.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--suite", "conduct", "--", "false"], 1, "exited with status 1"),
        (["--suite", "conduct", "--timeout", "0.2", "--", "sleep", "30"], 1, "still running"),
        (["--suite", "conduct", "--timeout", "0.2"], 1, "WAIT  log in"),
        (["--suite", "conduct", "--", "/no/such"], 2, "cannot run '/no/such'"),
        (["--suite", "order", "--", "true"], 2, "did you mean 'orders'"),
        (["--list"], 0, "Rest an order in CFILL"),
    ],
)
def test_exit_statuses(arguments, status, words):
    done = run(*arguments)
    assert (done.returncode, words in done.stdout + done.stderr) == (status, True)


def test_ctrl_c_ends_the_program_and_its_children():
    script = 'timeout 60 sleep 60 & echo "$STRIKEBOOK_INFO"; wait'
    command = [*CERTIFY, "--suite", "conduct", "--", "sh", "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        info = process.stdout.readline().strip()
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=20)  # the pipe stays open while any child lives
    assert (process.returncode, os.path.exists(info)) == (2, False)
