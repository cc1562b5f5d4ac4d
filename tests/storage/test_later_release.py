"""A copy of the source with another rule, default and feed opens what this one stored."""

import json
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from random import Random

import pytest

from tests.feeds.test_recovery import Link
from tests.storage.test_journal import DAY, contents, killed
from tests.storage.test_stored_folders import copy
from tests.strikebook.test_captures import cross
from tests.strikebook.test_commands import COMMAND, PIPES
from tests.support import kills
from tests.support.fix import Fix
from tests.support.pitch_book import frames
from tests.support.wire import Remote

ROOT = Path(__file__).parents[2]
VENUE = kills.VENUE.replace('"running"', '"manual"').replace(
    'disconnect = "day"', 'disconnect = "none"'
)
CHANGES = {
    # A tie for the odd contract goes to the latest order.
    "exchange/trading/shares.py": (
        "claims.sort()",
        "claims.sort(key=lambda claim: (claim[0], claim[1], -claim[2]))",
    ),
    "exchange/model/editions.py": ("sum_ms: int = 100", "sum_ms: int = 10"),
    # Each order brings a second message with it.
    "feeds/pitch.py": (
        "orders.displayed(out, event, at)",
        "orders.displayed(out, event, at); pitch.trade_break(out, at, 1)",
    ),
}


@pytest.fixture(scope="module")
def later(tmp_path_factory):
    if not (ROOT / "exchange").is_dir():
        pytest.skip("it needs the source, not an installed wheel")
    folder = tmp_path_factory.mktemp("later")
    for name in ("exchange", "feeds", "gateways", "protocol", "strikebook"):
        shutil.copytree(ROOT / name, folder / name)
    for name, (old, new) in CHANGES.items():
        text = (folder / name).read_text()
        assert text.count(old) == 1
        (folder / name).write_text(text.replace(old, new))
    return folder


@contextmanager
def served_by(source, venue, data):
    config, info, log = (data.with_suffix(end) for end in (".toml", ".json", ".log"))
    config.write_text(venue)
    info.unlink(missing_ok=True)
    command = [*COMMAND, "serve", "--config", config, "--info", info, "--data", data]
    with log.open("w") as out, subprocess.Popen(command, cwd=source, stdout=out, stderr=out) as own:
        try:
            while not info.exists():
                assert own.poll() is None, log.read_text()
                time.sleep(0.01)
            remote = Remote(json.loads(info.read_text()), "boe3")
            yield remote
            remote.close()
        finally:
            own.kill()


def history_by(source, data):
    out = data.with_suffix(".history")
    done = subprocess.run(
        [*COMMAND, "history", data, "--out", out], cwd=source, check=True, **PIPES
    )
    return contents(out), done.stderr


def gap_fill(remote, first, last):
    resent, found = remote.subscribe(name="gap"), []
    assert Link(remote, "gap_proxy").gap(first, last - first + 1) == "A"
    while len(found) <= last - first:
        found += frames(resent.packet())[2]
    return found


def the_past(remote):
    members = [remote.login(name, dialect=dialect) for name, dialect in kills.MEMBERS.items()]
    link, drop = Link(remote, "spin"), Fix(remote)
    last = link.available()
    drop.send("2", {7: 1, 16: int(drop.answer[34]) - 1})
    resent = [drop.receive() for _ in range(int(drop.answer[34]) - 1)]
    return members, {
        "boe": [[message.raw for message in member.replayed] for member in members],
        "fix": [{tag: value for tag, value in e.items() if tag not in (10, 52)} for e in resent],
        "pitch": gap_fill(remote, 1, last),
        "spin": link.spin(last),
        "books": [remote.book(symbol) for symbol in ("XYZC50", "XYZC55", "C00001")],
    }


def trade_and_be_killed(start, data, random):
    """A kill leaves the file as it was at some point, perhaps within a record."""
    exchange = start("boe3", VENUE, data=data)
    members = {name: exchange.login(name, dialect=own) for name, own in kills.MEMBERS.items()}
    symbol = members["AAAA"].send("New Complex Instrument", ClOrdID="s", Legs=kills.LEGS)[0][
        "Symbol"
    ]
    for step in range(70):
        for name, member in members.items():
            member.exchange(b"".join(kills.traffic(random, member, symbol, name) for _ in range(2)))
        exchange.advance(ms=20)
        if step == 65:
            exchange.call("PUT", "/v1/away/XYZP50", venue="CBOE", ask="1.10", ask_size=9)
            members["AAAA"].order(
                "buy", 1, "1.10", Symbol="XYZP50", RoutingInst="RS", ClOrdID="sum"
            )
            members["AAAA"].send("New Order Cross", **cross("ABCC50") | {"Price": "1.00"})
            size = (data / DAY).stat().st_size
    whole = ((data := killed(exchange, data)) / DAY).read_bytes()
    (data / DAY).write_bytes(whole[: random.randrange(size, len(whole))])
    return data


def test_it_has_the_same_books_priorities_timers_and_past_bytes(start, tmp_path, later):
    data, seen = trade_and_be_killed(start, tmp_path / "data", Random(3)), []
    for source in (ROOT, later):
        own = shutil.copytree(data, tmp_path / source.name)
        files, _ = history_by(source, own)
        with served_by(source, VENUE, own) as remote:
            members, past = the_past(remote)
            # The auctions end by their timers, and the close cancels in order of priority.
            remote.advance(to="2027-03-01T16:00:00")
            rest = [member.exchange() for member in members]
            assert any(m.name == "Order Execution" and m["ClOrdID"] == "sum" for m in rest[0])
            seen.append((files, past, [[m.raw for m in each] for each in rest]))
    assert min(map(len, [*seen[0][1]["boe"], seen[0][1]["fix"], *seen[0][2]])) > 10
    assert seen[1] == seen[0]
    assert "sum_ms of class XYZ" in own.with_suffix(".log").read_text()


def test_a_past_tie_stays_and_the_next_follows_the_new_rule(start, tmp_path, later):
    def tie(remote, symbol):
        member = remote.login()
        for name in ("early", "late"):
            member.order("sell", 5, "1.00", ClOrdID=name + symbol, Symbol=symbol)
        remote.login("BBBB", dialect="boe2").order("buy", 1, "1.00", Symbol=symbol)
        told = member.replayed + member.exchange()
        return [m["ClOrdID"] for m in told if m.name == "Order Execution"]

    exchange = start("boe3", VENUE, data=tmp_path / "data")
    assert tie(exchange, "XYZC50") == ["earlyXYZC50"]
    with served_by(later, VENUE, killed(exchange, tmp_path / "data")) as remote:
        assert tie(remote, "XYZC55") == ["earlyXYZC50", "lateXYZC55"]


def test_format_1_goes_on_from_the_corrected_outcome_under_new_numbers(start, tmp_path, later):
    data, venue = copy("format-1-auctions", tmp_path)
    as_sent = start("boe3", venue, data=shutil.copytree(data, tmp_path / "as sent"))
    before, last_pitch = as_sent.login().replayed, Link(as_sent, "spin").available()
    # The SUM's notification is the first to differ, as it gives the time of its end.
    assert "from 2027-03-01T09:45:00.000000-05:00 it differs" in history_by(later, data)[1]
    for is_first in (True, False):
        with served_by(later, venue, data) as remote:
            replayed = remote.login().replayed
            assert [m.raw for m in replayed[: len(before)]] == [m.raw for m in before]
            routed = replayed[len(before)]  # as the SUM now ends before its response
            assert routed.pick("ClOrdID", "LastPx") == ("sum", 11_000)
            assert remote.book() == ([(3, "1.15")], [])
            assert (
                routed["SequenceNumber"] > before[-1]["SequenceNumber"] + 1
            )  # the response took one
            assert Link(remote, "gap_proxy").gap(last_pitch, 1) == "O"
            link = Link(remote, "spin")
            assert link.spin(link.available())[0][0] > 100_000_000
        if is_first:
            assert "09:45:00.000000-05:00 it differs" in data.with_suffix(".log").read_text()
