"""The real command, in processes of its own."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from tests.support.wire import Remote, endpoint, names, venue_text

COMMAND = [sys.executable, "-m", "strikebook"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def run(*arguments):
    return subprocess.run([*COMMAND, *map(str, arguments)], timeout=60, check=False, **PIPES)


@contextmanager
def started(*arguments):
    with subprocess.Popen([*COMMAND, *map(str, arguments)], **PIPES) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def serving(folder, text, dialect="boe3", *options):
    config, info = folder / "served.toml", folder / "info.json"
    config.write_text(text)
    info.unlink(missing_ok=True)
    with started("serve", "--config", config, "--info", info, *options) as process:
        for _ in range(3000):
            if info.exists() or process.poll() is not None:
                break
            time.sleep(0.01)
        remote = Remote(json.loads(info.read_text()), dialect)
        yield process, remote
        remote.close()


def demo_on_free_ports(folder):
    assert run("init", folder / "demo.toml").returncode == 0
    return re.sub(r"= 17\d\d\d\n", "= 0\n", (folder / "demo.toml").read_text())


def test_the_first_trade_on_the_demo_venue(tmp_path):
    info = ("--info", tmp_path / "info.json")
    with (
        serving(tmp_path, demo_on_free_ports(tmp_path)),
        started("watch", "pitch", "--trades", *info) as watch,
    ):
        assert watch.stdout.readline().startswith("Watching 239.192.0.1:")
        for dialect in ("boe3", "boe2"):
            sent = run("send", "buy", 5, "XYZC50", "--protocol", dialect, *info)
            exec_id = re.search(r"Order Execution: .*ExecID=(\d+)", sent.stdout)[1]
            assert "Order Executed" in next(line for line in watch.stdout if exec_id in line)
        rested = run(
            "send", "buy", 5, "XYZC50", "0.01", "--field", "ClOrdID=mine", "--wait", 0, *info
        )
        assert (rested.returncode, "LeavesQty=5" in rested.stdout) == (0, True)
        assert [run("send", "cancel", "mine", *info).returncode for _ in range(2)] == [0, 1]
        spread = run("send", "sell", 1, "-XYZC50,+XYZC52", "--tif", "ioc", *info)
        assert re.findall(r"MultilegReportingType=(.)", spread.stdout)[:2] == ["3", "2"]
        credit = run("send", "buy", 1, "-XYZC50,+XYZC52", "-1.95", "--wait", 0, *info)
        assert "Price=-1.95" in credit.stdout
        with started("watch", "pitch", "--ladder", "XYZC50", *info) as ladder:
            assert ladder.stdout.readline() == "XYZC50: trading\n"
        assert "not on the top feed" in run("watch", "top", "--ladder", "NOPE", *info).stderr
        wrong = run("send", "buy", 5, "XYZC50", "--password", "NO", *info)
        assert (wrong.returncode, "Wrong username or password" in wrong.stderr) == (2, True)


def test_the_demo_repeats_under_a_manual_clock(tmp_path, start):
    text = demo_on_free_ports(tmp_path).replace('mode = "running"', 'mode = "manual"')

    def books():
        exchange = start("boe3", text)
        for _ in range(30):
            exchange.advance(ms=250)
        return [exchange.book(symbol) for symbol in ("XYZC50", "ABCP80", "QR2C20")]

    first = books()
    assert first == books()
    assert all(bids and asks for bids, asks in first)


def test_the_demo_starts_auctions_and_answers_them(tmp_path, start):
    exchange = start(
        "boe3", demo_on_free_ports(tmp_path).replace('mode = "running"', 'mode = "manual"')
    )
    feed = exchange.subscribe(feed="auction")
    for _ in range(300):
        exchange.advance(ms=250)
    messages = names(feed.drain())
    assert messages.count("Auction Trade") > messages.count("Auction Notification") > 0


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_logs_members_out_and_ends_the_feed(tmp_path, dialect, stop):
    with serving(tmp_path, venue_text(dialect), dialect) as (process, remote):
        member, feed = remote.login(), remote.subscribe()
        remote.connect().log_in("BBBB", password="MISTYPED")
        process.send_signal(stop)
        output = "".join(process.communicate(timeout=10))
        assert [message["LogoutReason"] for message in member.last_words()] == ["A"]
        assert names(feed.drain()) == ["End of Session"]
    assert (process.returncode, (tmp_path / "info.json").exists()) == (0, False)
    assert "logged in" in output
    assert not re.search("SECRET|MISTYPED|Traceback", output)


def test_an_unread_log_does_not_stop_the_exchange(tmp_path):
    with serving(tmp_path, venue_text("boe3")) as (process, remote):
        for _ in range(500):
            remote.login().leave()
            remote.close()
        process.stderr.close()
        for _ in range(2):
            assert names(remote.login().leave()) == ["Logout Response"]


def one_line(result):
    assert (result.returncode, result.stderr.count("\n")) == (2, 1), result.stderr
    return result.stderr


def test_what_stops_a_start_gets_one_line_with_the_cure(tmp_path):
    config = tmp_path / "venue.toml"
    assert "cannot read it" in one_line(run("serve", "--config", config))
    with socket.create_server(("127.0.0.1", 0)) as holder:
        config.write_text(venue_text("boe3") + f"[listen]\nbulk = {holder.getsockname()[1]}")
        assert "set listen.bulk to another port" in one_line(run("serve", "--config", config))
    # The address is not this machine's, so binding to it fails before anything is sent.
    config.write_text(
        venue_text("boe3", address="239.192.0.1").replace(
            "[feeds]", '[feeds]\ninterface="203.0.113.9"'
        )
    )
    assert "set feeds.interface" in one_line(run("serve", "--config", config))
    assert "overwrite" in one_line(run("serve", "--config", config, "--info", config))


def test_check_and_init(tmp_path):
    config = tmp_path / "venue.toml"
    run("init", config)
    assert "already exists" in one_line(run("init", config))
    checked = run("check", config)
    assert checked.returncode == 0
    assert all(word in checked.stdout for word in ("XYZC50", "MMAA", "boe3", "standard"))
    config.write_text(config.read_text().replace("ticks =", "tick =", 1))
    assert "did you mean 'ticks'" in one_line(run("check", config))


def test_fixed_feed_ports(start):
    base = 20_000 + os.getpid() % 100 * 100  # below the ports that the kernel hands out
    exchange = start("boe3", venue_text("boe3").replace("[feeds]", f"[feeds]\nbase_port={base}"))
    lines = [line for line in exchange.info["feeds"] if line["feed"] == "pitch"]
    assert [(line["unit"], endpoint(line["live"])[1]) for line in lines] == [
        (1, base),
        (2, base + 32),
    ]
    recovery = [endpoint(exchange.line()[name])[1] for name in ("gap", "gap_proxy", "spin")]
    assert [port - endpoint(exchange.line()["live"])[1] for port in recovery] == [1, 0, 1]


def test_text_that_the_locale_lacks_is_escaped(tmp_path, monkeypatch):
    (tmp_path / "own.toml").write_text('name = "caf\u00e9"', "utf-8")
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    listed = run("certify", "--list", "--suite", tmp_path / "own.toml")
    assert (listed.returncode, listed.stdout[:8]) == (0, "caf\\xe9:")


def test_send_finds_a_venues_login_and_explains_a_reject(start, tmp_path):
    exchange, config = start("boe2"), tmp_path / "venue.toml"
    config.write_text(venue_text("boe2"))
    (info := tmp_path / "info.json").write_text(json.dumps(exchange.info))
    exchange.away("1.00", "1.10")

    def send(*words):
        command = [sys.executable, "-m", "strikebook", "send", "--info", info, "--wait", "0.05"]
        done = subprocess.run([*command, *words], capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    status, text = send("buy", "5", "XYZ", "270319C00050000", "9.00", "--config", config)
    words = (
        "NBBO is 1.00 bid, 1.10 offered, the band is 1.00, and the highest price allowed is 1.60"
    )
    assert (status, f"{words}, where the band is 0.50 [21.17(b)]" in text) == (1, True)
    status, text = send("buy", "5", "XYZC50", "1.00", "--username", "BBBB", "--password", "SECRET")
    assert (status, "Order Acknowledgment" in text) == (0, True)
    status, text = send("buy", "5", "XYZC50", "1.00")
    assert (status, "it tried AAAA/0001 in boe2: give the venue file" in text) == (2, True)
