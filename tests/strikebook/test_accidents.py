"""Signals, a sleeping laptop, file limits and a second start."""

import json
import resource
import signal
import subprocess
import time
from contextlib import closing
from http.client import HTTPConnection

import pytest
from structlog.testing import capture_logs

from feeds import recovery, udp
from tests.feeds.test_recovery import Link
from tests.strikebook.test_commands import COMMAND, PIPES, run, serving
from tests.support.wire import endpoint, names, venue_text


def test_a_hangup_stops_it_as_sigterm_does(tmp_path):
    capture = tmp_path / "all.pcap"
    with serving(tmp_path, venue_text("boe3"), "boe3", "--capture", capture) as (process, remote):
        member = remote.login()
        process.send_signal(signal.SIGHUP)
        assert names(member.last_words()) == ["Logout Response"]
        assert process.wait() == 0
    assert not (tmp_path / "info.json").exists()
    assert b"The exchange is shutting down" in capture.read_bytes()


def test_a_client_that_kept_up_its_heartbeats_outlasts_a_stall(start, monkeypatch):
    monkeypatch.setattr(recovery, "SILENCE_SECONDS", 0.5)
    exchange = start("boe3")
    link = Link(exchange, "gap_proxy")
    exchange.soon(time.sleep, 1)
    for _ in range(11):
        time.sleep(0.1)
        link.socket.sendall(b"\x08" + bytes(7))
    assert link.gap(1, 1) == "A"


def test_a_second_exchange_that_fails_leaves_the_info_file(tmp_path):
    with serving(tmp_path, venue_text("boe3")) as (_, remote):
        taken = f"[listen]\norder = {endpoint(remote.info['order'])[1]}\n"
        (second := tmp_path / "second.toml").write_text(venue_text("boe3") + taken)
        assert run("serve", "--config", second, "--info", tmp_path / "info.json").returncode == 2
        assert json.loads((tmp_path / "info.json").read_text()) == remote.info


@pytest.mark.parametrize(("hard", "first_line"), [(1024, "is running"), (256, "ulimit -n")])
def test_thirty_units_with_256_open_files(tmp_path, hard, first_line):
    classes = [
        f'[[classes]]\nunderlying = "U{n}"\nunit = {n}\n'
        f'series = [{{ symbol = "U{n}", osi = "U{n}270319C00001000" }}]\n'
        for n in range(3, 31)
    ]
    (config := tmp_path / "venue.toml").write_text(venue_text("boe3") + "".join(classes))
    with subprocess.Popen(
        [*COMMAND, "serve", "--config", config],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (256, hard)),
        **PIPES | {"stderr": subprocess.STDOUT},
    ) as process:
        line = process.stdout.readline()
        process.kill()
    assert first_line in line


def test_each_outage_of_a_feeds_network_is_logged(monkeypatch):
    monkeypatch.setattr(udp, "WARNING_SECONDS", 0)
    [port], sender = udp.free_ports(1), udp.Sender("127.0.0.1", "127.0.0.1", 0)
    with closing(sender), capture_logs() as lines:
        for size in (70_000, 70_000, 1, 70_000):  # the kernel refuses one that is too large
            sender.send(bytes(size), port)
    assert [line["log_level"] for line in lines] == ["error", "info", "error"]


def test_a_body_that_is_not_the_gzip_it_claims(start):
    connection = HTTPConnection(*endpoint(start("boe3").info["control"]))
    connection.request("POST", "/v1/clock/advance", b'{"ms": 1}', {"Content-Encoding": "gzip"})
    assert connection.getresponse().status == 400
    connection.close()


def test_a_login_under_another_type_leaves_no_password_in_a_capture(start, dialect, tmp_path):
    exchange = start(dialect, capture=tmp_path / "all.pcap")
    member = exchange.connect()
    login = member.login_frame()
    member.socket.sendall(login[:4] + member.frame("Client Heartbeat")[4:6] + login[6:])
    member.last_words()
    exchange.stop()
    recorded = (tmp_path / "all.pcap").read_bytes()
    assert (b"AAAA" in recorded, b"SECRET" in recorded) == (True, False)
