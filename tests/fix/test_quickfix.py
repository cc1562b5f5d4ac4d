"""Real QuickFIX, which validates every message with the dictionary that `strikebook` prints."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.fix.conftest import fix_venue
from tests.fix.quickfix import QuickFix
from tests.strikebook.test_commands import serving
from tests.support.fix import LEGS, order, sides
from tests.support.wire import fixed_ports

HAS_QUICKFIX = Path("/usr/include/quickfix").is_dir()
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not HAS_QUICKFIX, reason="it needs Debian's libquickfix-dev and g++"),
]


@pytest.fixture(scope="session")
def relay(tmp_path_factory):
    path, source = (
        tmp_path_factory.mktemp("quickfix") / "relay",
        Path(__file__).with_name("relay.cpp"),
    )
    subprocess.run(
        ["g++", "-std=c++14", "-w", source, "-o", path, "-lquickfix", "-pthread"], check=True
    )
    return path


def test_it_passes_the_order_recovery_and_complex_suites_under_strict(relay, tmp_path):
    (tmp_path / "venue.toml").write_text(fix_venue(strict=True))
    command = [sys.executable, "-m", "strikebook", "certify", "--config", tmp_path / "venue.toml"]
    command += ["--suite", "orders", "--suite", "recovery", "--suite", "complex", "--"]
    command += [sys.executable, "-m", "tests.fix.quickfix", relay]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("edition", ["2019", "2026"])
def test_every_report_passes_the_dictionary(relay, venue, tmp_path, edition):
    exchange = venue(edition=edition, drop_events="all", restatements=True)
    ours, drop = (QuickFix(relay, tmp_path / e, exchange.info[e]) for e in ("order", "drop"))
    ours.wait({35: "A"}), drop.wait({35: "A"})
    ours.send(
        "AB",
        order("buy", 2, "0.10", {55: None, 54: None, 77: None, 59: "1", 9303: "BL", 555: LEGS}),
    )
    fill = exchange.login("BBBB").complex(
        "sell", 1, ours.wait({150: "0"})[55], "0.10", TimeInForce="3"
    )[1]
    exchange.call("POST", f"/v1/trades/{fill['ExecID']}/bust")
    ours.send("s", {548: "x", 549: "1", 550: "1", 552: sides(), 55: "XYZP50", 38: 10, 44: "1.05"})
    ours.send("F", {11: "no", 41: "none"}), ours.send("D", order("buy", 0, "1.00"))
    ours.send("F", {11: "all", 7700: "ASNSP", 7695: "m", 55: "ABC"}), ours.wait({150: "M"})
    exchange.advance(to="2027-03-01T16:20:00")
    ours.wait({150: "3"}), drop.wait({150: "3"})
    exchange.stop(), ours.stop(kills=True), drop.stop(kills=True)
    assert {each[35] for each in ours.seen} == {"A", "8", "9", "UCC"}


def test_no_fill_is_lost_or_doubled_by_a_kill_of_either_side(relay, tmp_path):
    text, filled = fix_venue() + f"[listen]\norder = {fixed_ports(1)[0]}\n", []

    def sell(remote):
        seller = remote.login("BBBB")
        filled.extend(seller.order("sell", 1, "1.00")[1]["ExecID"] for _ in range(5))
        seller.leave()

    with serving(tmp_path, text, "boe3", "--data", tmp_path / "data") as (process, remote):
        first = QuickFix(relay, tmp_path / "store", remote.info["order"])
        first.wait({35: "A"}), first.send("D", order("buy", 20, "1.00")), first.wait({150: "0"})
        sell(remote), first.stop(kills=True), sell(remote)
        mistyped = QuickFix(relay, tmp_path / "store", remote.info["order"], password="WRONG")
        with pytest.raises(AssertionError):
            mistyped.wait({35: "A"}, 0.5)
        mistyped.stop(kills=True)
        second = QuickFix(relay, tmp_path / "store", remote.info["order"])
        second.wait({14: "10"}), sell(remote), process.kill()
    with serving(tmp_path, text, "boe3", "--data", tmp_path / "data") as (_, remote):
        sell(remote), second.wait({14: "20"}), second.stop(kills=True)
    fills = [each for each in first.seen + second.seen if each.get(150) in ("1", "2")]
    # A kill between a report and the store's note of it makes QuickFIX ask for that one again.
    assert list(dict.fromkeys((int(e[17], 36), e[34]) for e in fills)) == [
        (exec_id, next(e[34] for e in fills if int(e[17], 36) == exec_id)) for exec_id in filled
    ]
