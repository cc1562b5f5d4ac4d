"""`certify --as-is` and `--from-capture`, through the real command where it matters."""

import asyncio
import json
import subprocess
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

import dpkt
import pytest

from examples.client import Member
from exchange.model.editions import TODAY
from strikebook.captures.source import Source
from strikebook.certify.casting import Casting
from strikebook.certify.examiner import Examiner
from strikebook.certify.recording import grade
from strikebook.certify.scenario import load_scenarios
from strikebook.certify.stage import stage
from strikebook.errors import UserError
from strikebook.server import Server
from strikebook.venue.load import Overrides, build_venue
from tests.strikebook.test_certify import (
    ACK,
    CERTIFY,
    CHEAP,
    FAULTS,
    buys,
    failed,
    hears,
    on_port,
    own_part,
    reconnects,
    sells_to_itself,
    sends,
)
from tests.support.gateway import OSI, ROLES, firms_venue
from tests.support.wire import fixed_ports

ROOT = Path(__file__).parents[2]


def fixed_venue(folder, top=""):
    """Returns its file, and the addresses that the firm's gateway is configured with."""
    ports = fixed_ports(11)
    addresses = {e: f"127.0.0.1:{ports.pop()}" for e in ("order", "bulk", "purge")}
    text = "[listen]\n" + "".join(f"{k} = {v.split(':')[1]}\n" for k, v in addresses.items())
    text, addresses["feeds"] = text + '[feeds]\naddress = "127.0.0.1"\n', []
    for feed in ("pitch", "auction", "complex_auction"):
        line = {"feed": feed, "unit": 3, "live": f"127.0.0.1:{ports.pop()}"}
        numbers = {}
        if feed == "pitch":
            line["gap"] = f"127.0.0.1:{ports.pop()}"
            numbers = {"gap_proxy": ports.pop(), "spin": ports.pop()}
        keys = "".join(f"{k} = {json.dumps(v)}\n" for k, v in (line | numbers).items())
        text += f"[[feeds.lines]]\n{keys}"
        addresses["feeds"].append(line | {k: f"127.0.0.1:{v}" for k, v in numbers.items()})
    (folder / "firm.toml").write_text(firms_venue(top, text))
    return folder / "firm.toml", json.dumps(addresses)


def run(*arguments):
    command = [*CERTIFY, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=100, cwd=ROOT)


def gateway(addresses, *words):
    return ["--", sys.executable, "-m", "tests.support.gateway", addresses, *words]


def verdicts(path):
    cases = ElementTree.parse(path).iter("testcase")
    return {(e.get("classname"), e.get("name")): e[0].tag if len(e) else "passed" for e in cases}


@pytest.mark.slow
def test_a_gateway_that_never_exits_passes_every_suite_in_one_run(tmp_path, dialect):
    config, addresses = fixed_venue(tmp_path, 'edition = "2026"')
    flags = "--as-is", "--config", config, "--suite", "all", "--junit", tmp_path / "a.xml"
    done = run(*flags, "--timeout", 60, *gateway(addresses, dialect, *ROLES))
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    found = verdicts(tmp_path / "a.xml")
    assert {suite for suite, _ in found} == set(ROLES)
    untested = {name for (_, name), verdict in found.items() if verdict != "passed"}
    assert untested - {"heartbeats"} == {"log out", "open orders", "positions", "books"}
    assert "SPYW  270319P00601000 (0a0001)" in done.stdout
    assert "CFILL" not in done.stdout


def test_a_step_can_be_skipped_and_one_that_is_not_must_be_taken(tmp_path):
    config, addresses = fixed_venue(tmp_path)
    flags = "--as-is", "--config", config, "--suite", "orders", "--suite", "auctions"
    flags += "--skip", "cross", "--timeout", 3, "--junit", tmp_path / "a.xml"
    done = run(*flags, *gateway(addresses, "boe3", "orders"))
    found = verdicts(tmp_path / "a.xml")
    assert (done.returncode, found["auctions", "cross"]) == (1, "skipped")
    assert [name for name, verdict in found.items() if verdict == "failure"] == [
        ("auctions", "response")
    ]
    assert "SKIP  cross: not tested: skipped by --skip" in done.stdout


def test_a_person_needs_no_program(tmp_path):
    config, addresses = fixed_venue(tmp_path)
    command = [*CERTIFY, "--as-is", "--config", config, "--suite", "orders", "--timeout", "30"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as certify:
        ask = next(line for line in certify.stdout if "WAIT  fill" in line)
        with subprocess.Popen(gateway(addresses, "boe2", "orders")[1:], cwd=ROOT) as screen:
            rest = certify.communicate(timeout=40)[0]
            screen.kill()
    assert f"Rest an order in {OSI['CFILL']}" in ask
    assert (certify.returncode, "orders: passed all 9 checks" in rest) == (0, True)


MIXED = """
[clock]
start = 2027-03-01T09:45:00
[[classes]]
underlying = "ARC"
rulebook = "arca"
series = [{ symbol = "A1", osi = "ARC270319C00010000" }]
[[classes]]
underlying = "ONE"
series = [
    { symbol = "OLD", osi = "ONE270219C00010000" },
    { symbol = "SHUT", osi = "ONE270319C00011000", closing_only = true },
    { symbol = "LOW", osi = "ONE270319P00001000" },
    { symbol = "B1", osi = "ONE270319C00012000" },
]
[[classes]]
underlying = "TWO"
series = [MORE]
[[firms]]
id = "DEMO"
[[sessions]]
firm = "DEMO"
username = "DEMO"
""".replace(
    "MORE", ",".join(f'{{ symbol = "T{n}", osi = "TWO270319C0001{n}000" }}' for n in range(6))
)


def cast(suite, *chosen, skipped=()):
    scenarios = load_scenarios([suite], TODAY)
    steps = [step for step in scenarios[0].steps if step.name in skipped]
    casting = Casting(build_venue(MIXED, "venue", Path()), scenarios, list(chosen), steps)
    return " ".join(casting.cast[e].symbol for e in ROLES[suite].split() if e in casting.cast)


def test_steps_take_the_series_that_suit_them_in_order():
    assert cast("orders") == "A1 B1 T0 SHUT T1 T2 T3 T4"
    assert cast("auctions") == "B1 A1 T0"
    assert cast("complex") == "T0 T1 T2 T3 T4 T5 A1"
    assert cast("recovery", "CAWAY=ARC   270319C00010000") == "B1 A1 T0"
    assert cast("crosses", skipped=["complex AIM"]) == "B1 T0 T1 T2 A1 T3 T4"


@pytest.mark.parametrize(
    ("suite", "chosen", "cause"),
    [
        ("crosses", [], "no series is left for CANSA"),
        ("orders", ["CFIL=T0"], "did you mean 'CFILL'"),
        ("orders", ["CFILL=T9"], "'T9' is not listed"),
        ("orders", ["CFILL=OLD"], "expired on 2027-02-19"),
        ("orders", ["CFILL=SHUT"], "closing only"),
        ("orders", ["CFILL=T0", "CPART=T0"], "two steps are on one series"),
        ("complex", ["CRESTA=B1", "CRESTB=T0"], "put them in one class"),
    ],
)
def test_a_casting_that_cannot_work_says_why(suite, chosen, cause):
    with pytest.raises(UserError, match=cause):
        cast(suite, *chosen)


async def record(folder, suite, script, protocol, edition=None):
    [scenario], path = load_scenarios([suite], TODAY), folder / "day.pcap"
    async with Server(stage(None, scenario, Overrides(edition)), path) as server:
        Examiner(server, scenario)
        with suppress(ConnectionError):
            async with asyncio.timeout(20), Member(server.info, protocol) as member:
                await script(member)
        await asyncio.sleep(0.05)
    return path


def rewrite(path, change):
    """`change` takes a packet's time and TCP segment, and gives its time, or None."""
    with path.open("rb") as file:
        packets = list(dpkt.pcap.Reader(file))
    with path.open("wb") as file:
        writer = dpkt.pcap.Writer(file, snaplen=65_535)
        for time, frame in packets:
            body = dpkt.ethernet.Ethernet(frame).data.data
            if isinstance(body, dpkt.tcp.TCP) and (time := change(time, body)) is not None:
                writer.writepkt(frame, time)
    return Source(path)


@pytest.mark.parametrize("suite", ["orders", "recovery", "quoting", "crosses"])
async def test_a_sound_recording_passes(tmp_path, dialect, suite):
    path = await record(tmp_path, suite, own_part(suite), dialect, "2026")
    result = grade(Source(path), None, True)
    # The suite's copy of a v3 order session is no unitized port, which a recording cannot excuse.
    excused = {"strict"} if (suite, dialect) == ("quoting", "boe3") else set()
    assert set(failed(result)) == excused
    assert {e.name for e in result.checks if e.verdict == "PASS"} >= {"valid traffic", "log out"}


@pytest.mark.parametrize(
    "check",
    [
        *("log in", "valid traffic", "sequence numbers", "unique ClOrdIDs", "wait for replay"),
        *("no duplicates", "order exposure", "log out"),
    ],
)
async def test_a_recorded_fault_fails_its_check(tmp_path, dialect, check):
    path = await record(tmp_path, *FAULTS[check], dialect)
    assert set(failed(grade(Source(path), None, False))) - {"log out"} == {check} - {"log out"}
    assert check in failed(grade(Source(path), None, False))


async def test_a_recording_is_timed_by_its_own_clock(tmp_path, dialect):
    script = sends(buys("CREST"), ACK, sells_to_itself, hears("Order Execution"), *[CHEAP] * 3)
    path, delays = await record(tmp_path, "orders", script, dialect), count(0, 6)
    slowed = rewrite(path, lambda time, _: time + next(delays))
    assert set(failed(grade(slowed, None, False))) == {"heartbeats"}  # and not order exposure


async def test_a_recording_shows_what_strict_would_refuse(tmp_path, dialect):
    def quote(member):
        member.client.quote([("buy", 1, "CQUOTE", "1.05")], ClearingAccount="", SendTime=0)

    script = sends(
        buys("CQUOTE", Account="a b"), buys("CHIT", ExecInst="f"), on_port("bulk", quote)
    )
    path = await record(tmp_path, "quoting", script, dialect)
    warned = run("--from-capture", path, "--html", tmp_path / "a.html")
    for words in ("must have no space", "An ISO must be", "ClearingAccount", "needs a SendTime"):
        assert (words in warned.stdout, words in (tmp_path / "a.html").read_text()) == (True, True)
    assert (warned.returncode, set(failed(grade(Source(path), None, True)))) == (0, {"strict"})


async def test_part_of_a_conversation_is_judged_as_far_as_it_goes(tmp_path, dialect):
    path = await record(
        tmp_path,
        "conduct",
        sends(CHEAP, ACK, buys("XYZC50", Capacity="?"), hears("Order Rejected")),
        dialect,
    )
    ports = []

    def orders_only(time, segment):
        ports.append(segment.sport)
        return time if segment.sport == ports[0] and b"XYZC50" in segment.data else None

    result = grade(rewrite(path, orders_only), None, False)
    assert "Capacity '?' is not valid" in failed(result)["valid traffic"]
    skipped = {each.name for each in result.checks if each.verdict == "SKIP"}
    assert skipped >= {"log in", "log out", "wait for replay", "heartbeats", "unique ClOrdIDs"}
    with pytest.raises(UserError, match="no BOE message from a member"):
        grade(rewrite(path, lambda *_: None), None, False)


async def test_a_filled_order_that_is_sent_again_is_a_duplicate(tmp_path, dialect):
    again = sends(buys("CFILL", ClOrdID="x"), hears("Order Execution"))
    path = await record(tmp_path, "orders", sends(again, reconnects, again), dialect)
    assert set(failed(grade(Source(path), None, False))) == {"no duplicates"}


async def test_a_recorded_quote_is_its_efids(tmp_path, dialect):
    def quote(bulk):
        bulk.client.quote([("sell", 5, "CQUOTE", "1.10")], ClearingFirm="DEMB")
        return bulk.until("Quote Update Acknowledgment")

    async def script(member):
        async with Member(member.info, dialect, "bulk") as bulk:
            await quote(bulk)
            await sends(buys("CQUOTE", ClearingFirm="DEMB"), hears("Order Execution"))(member)

    path = await record(tmp_path, "quoting", script, dialect)
    assert set(failed(grade(Source(path), None, False))) == {"order exposure"}


@pytest.mark.parametrize("lost", [range(1, 3), range(3, 4), range(3)])
async def test_what_the_capture_missed_is_not_the_clients_fault(tmp_path, dialect, lost):
    path = await record(tmp_path, "conduct", sends(CHEAP, ACK, reconnects, CHEAP, ACK), dialect)
    numbers = count()
    holed = rewrite(path, lambda time, e: None if e.data and next(numbers) in lost else time)
    assert failed(grade(holed, None, False)) == {}
