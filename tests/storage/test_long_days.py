"""Checkpoints, the days that are kept, and a start that follows a fault."""

import re
from random import Random

import pytest
from structlog.testing import capture_logs

from exchange.model import events
from exchange.sequencer import Subscriber
from strikebook.commands.history import history
from strikebook.storage import recorder
from tests.feeds.test_recovery import Link
from tests.storage.test_journal import DAY, contents, killed
from tests.strikebook.test_captures import cross
from tests.support import kills
from tests.support.wire import names, venue_text

CHECKPOINT = "2027-03-01.checkpoint"


@pytest.fixture
def checkpointed(start, tmp_path, monkeypatch, request):
    monkeypatch.setattr(recorder, "CHECKPOINT_BYTES", 30_000)
    exchange, random = start("boe3", data=tmp_path / "data"), Random(1)
    member = exchange.login()
    symbol = member.send("New Complex Instrument", ClOrdID="s", Legs=kills.LEGS)[0]["Symbol"]
    member.exchange(b"".join(member.order_frame("buy", 1, "0.50") for _ in range(600)))
    for _ in range(getattr(request, "param", 0)):
        member.exchange(
            b"".join(member.order_frame("buy", 1, "0.40", TimeInForce="3") for _ in range(100))
        )
    for _ in range(150):
        member.exchange(b"".join(kills.traffic(random, member, symbol, "A") for _ in range(4)))
        exchange.advance(ms=10)
    exchange.stop()
    monkeypatch.undo()
    assert (tmp_path / "data" / CHECKPOINT).exists()
    return tmp_path / "data"


def the_rest_of_the_day(exchange):
    member, link = exchange.login(), Link(exchange, "spin")
    image = link.spin(link.available())
    exchange.advance(to="2027-03-01T16:00:00")
    return image, [message.raw for message in member.replayed + member.exchange()]


def test_a_checkpoint_changes_nothing_but_what_is_read(start, checkpointed):
    files, outcomes = contents(checkpointed), []
    whole = files[CHECKPOINT]
    for checkpoint in (whole, b"", whole[:-1], whole[:999] + b"?" + whole[1000:]):
        (checkpointed / DAY).write_bytes(files[DAY])
        (checkpointed / CHECKPOINT).write_bytes(checkpoint)
        exchange = start("boe3", data=checkpointed)
        outcomes.append(the_rest_of_the_day(exchange))
        exchange.stop()
    assert len(outcomes[0][1]) > 1500
    assert outcomes[1:] == outcomes[:1] * 3


@pytest.mark.parametrize("checkpointed", [60], ids=["megabytes"], indirect=True)
def test_damage_before_the_checkpoint_spoils_only_what_needs_that_part(start, checkpointed):
    whole = (checkpointed / DAY).read_bytes()
    at = whole.index(b"o300\0XYZC50")
    (checkpointed / DAY).write_bytes(whole[:at] + b"X" + whole[at + 1 :])
    exchange = start("boe3", data=checkpointed)
    member = exchange.connect()
    member.log_in()
    assert "journal is damaged" in member.last_words()[-1]["LogoutReasonText"]
    assert exchange.request("GET", "/v1/orders/1000000000001")[0] == 503
    assert names(exchange.login(replay="S").order("buy", 1, "0.10", ClOrdID="new")) == [
        "Order Acknowledgment"
    ]


def test_a_replay_in_v2_has_the_return_fields_of_its_login(start, tmp_path):
    def trade(exchange, **options):
        member = exchange.login(**options)
        sent = member.order("buy", 5, "1.05", Account="A", EchoText="echo", ClOrdID="one")
        sent += member.modify("one", "two", 6, "1.05") + member.order("sell", 2, "1.05")
        sent += (
            member.strategy((1, "XYZC50"), (-1, "XYZP50")),
            *member.send("New Order Cross", **cross("XYZC55")),
        )
        return [message.raw for message in sent + member.cancel("two")]

    wanted = trade(start("boe2"))
    exchange = start("boe2", data=tmp_path / "data")
    assert wanted != trade(exchange, returns={})
    exchange = start("boe2", data=killed(exchange, tmp_path / "data"))
    assert [message.raw for message in exchange.login().replayed] == wanted


def test_only_as_many_days_are_kept_as_the_venue_says(start, tmp_path):
    exchange = start("boe3", venue_text("boe3") + "[journal]\nkeep_days = 2\n", data=tmp_path)
    exchange.advance(to="2027-03-05T10:00:00")
    assert sorted(contents(tmp_path)) == [f"2027-03-0{day}.journal" for day in (3, 4, 5)]


def test_a_restart_with_the_same_venue_writes_nothing(start, tmp_path):
    text = venue_text("boe3").replace("seed = 7", f"seed = {10**29}")
    start("boe3", text, data=tmp_path).stop()
    before = contents(tmp_path)
    start("boe3", text, data=tmp_path).stop()
    assert contents(tmp_path) == before


def test_an_expire_time_too_late_for_any_clock(start, tmp_path):
    exchange = start("boe3", data=tmp_path / "data")
    exchange.login().order("buy", 1, "1.00", TimeInForce="6", ExpireTime=2**64 - 1)
    assert start("boe3", data=killed(exchange, tmp_path / "data")).book() == ([(1, "1.00")], [])


def test_a_series_that_left_in_the_night_can_come_back_by_day(start, tmp_path):
    exchange = start("boe3", data=tmp_path)
    exchange.login().order("buy", 1, "1.00", Symbol="XYZC55")
    exchange.advance(to="2027-03-01T18:00:00")
    exchange.stop()
    exchange = start("boe3", venue_text("boe3").replace('{ symbol = "XYZC55"', "#"), data=tmp_path)
    exchange.advance(to="2027-03-02T10:00:00")
    exchange.stop()
    member = start("boe3", data=tmp_path).login()
    assert names(member.order("buy", 1, "1.00", Symbol="XYZC55")) == ["Order Acknowledgment"]


def test_a_new_risk_limit_outlasts_a_crash_at_any_point_of_its_start(start, tmp_path):
    risk = 'risk = [{ scope = "firm", trigger = "volume", limit = 12 }]'
    start("boe3", data=tmp_path).stop()
    before = (tmp_path / DAY).stat().st_size
    start("boe3", firm=risk, data=tmp_path).stop()
    whole = (tmp_path / DAY).read_bytes()
    marks = [m.start() for m in re.finditer(b"\xf5SB\x1e", whole) if m.start() >= before]
    assert len(marks) >= 2
    for end in marks:
        (tmp_path / DAY).write_bytes(whole[:end])
        exchange = start("boe3", firm=risk, data=tmp_path)
        assert [each["limit"] for each in exchange.call("GET", "/v1/risk/AAAA")["limits"]] == [12]
        exchange.stop()


class FailsAtATrade(Subscriber):
    def publish(self, batch):
        if any(isinstance(event, events.Traded) for event in batch):
            raise ZeroDivisionError


def test_after_a_timer_has_raised_the_clock_is_held_before_it(start, tmp_path):
    exchange = start("boe3", mode="running", xyz="bam_ms = 300", data=tmp_path)
    exchange.server.core.sequencer.subscribers.append(FailsAtATrade())
    exchange.login().send("New Order Cross", **cross("XYZC55"))
    assert exchange.join() is True
    with capture_logs() as lines:
        exchange = start("boe3", mode="running", xyz="bam_ms = 300", data=tmp_path)
    assert any("To go on, advance the clock" in line["event"] for line in lines)
    member = exchange.login()
    assert exchange.call("GET", "/v1/clock") == exchange.call("GET", "/v1/clock")
    assert names(member.replayed) == ["Cross Order Acknowledgment"]
    exchange.advance(ms=300)
    assert names(member.exchange()) == ["Order Execution"] * 2


def test_history_has_what_a_gateway_rejected(start, dialect, tmp_path):
    member = start(dialect, data=tmp_path / "data").login()
    member.order("buy", 3, "1.00", Symbol="NOSUCH", ClOrdID="=bad")
    history(tmp_path / "data", tmp_path / "out", None)
    orders, rejects = (
        [line.split(",")[1:] for line in (tmp_path / "out" / name).read_text().splitlines()[1:]]
        for name in ("orders.csv", "rejects.csv")
    )
    assert [(row[0], row[5], row[8], row[9], row[14]) for row in orders] == [
        ("rejected", "'=bad", "NOSUCH", "buy", "3")
    ]
    assert [row[:5] for row in rejects] == [
        ["AAAA", "AAAA/0001", "New Order", "'=bad", ""],
        ["AAAA", "AAAA/0001", "Cancel Order", "", "mark"],
    ]
