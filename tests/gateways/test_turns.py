"""No connection and no clock advance holds up the rest, or uses up the members' places."""

import json
import socket
import threading
from http.client import HTTPConnection

import pytest

from protocol.places import SURPLUS, Places
from tests.feeds.test_recovery import Link
from tests.support.fix import Fix
from tests.support.wire import endpoint, names, venue_text

COUNT = 1500  # which takes two turns


def held(exchange):
    """Stops the exchange's loop, so that all that is sent meanwhile is there when it goes on."""
    stopped, go_on = threading.Event(), threading.Event()
    exchange.soon(lambda: (stopped.set(), go_on.wait(10)))
    stopped.wait(10)
    return go_on.set


def burst(member, count):
    frame = member.order_frame(
        "sell", 1, "1.00", ClOrdID="n0000", SequenceNumber=0, RoutingInst="B"
    )
    member.sequence += count
    return b"".join(frame.replace(b"n0000", b"n%04d" % number) for number in range(count))


def test_another_member_is_served_in_the_middle_of_a_burst(exchange):
    busy, other = exchange.login(), exchange.login("BBBB")
    go_on = held(exchange)
    busy.socket.sendall(burst(busy, COUNT))
    other.socket.sendall(other.order_frame("buy", 1, "0.50"))
    go_on()
    ids = [each["OrderID"] for each in busy.exchange()]
    assert (len(ids), ids) == (COUNT, sorted(ids))
    assert other.receive()["OrderID"] < ids[-1]


def test_a_call_comes_after_what_members_have_sent(exchange):
    member, control = exchange.login(), HTTPConnection(*endpoint(exchange.info["control"]))
    control.request("GET", "/healthz")
    control.getresponse().read()
    go_on = held(exchange)
    member.socket.sendall(burst(member, COUNT))
    control.request("POST", "/v1/clock/advance", json.dumps({"ms": 1000}))
    go_on()
    control.getresponse().read()
    control.close()
    assert len({each["TransactionTime"] for each in member.exchange()}) == 1


def test_what_was_sent_before_a_hang_up_is_applied_before_it_and_before_the_next_login(
    start, dialect
):
    exchange = start(dialect, cancel_on_disconnect="all")
    member = exchange.login()
    go_on = held(exchange)
    member.socket.sendall(burst(member, COUNT))
    member.socket.shutdown(socket.SHUT_WR)
    again = exchange.connect()
    again.socket.sendall(again.login_frame())
    go_on()
    assert again.receive()["LoginResponseStatus"] == "A"
    replayed = names(again.until("Replay Complete"))
    assert replayed == ["Order Acknowledgment"] * COUNT + ["Order Cancelled"] * COUNT
    assert names(member.last_words()) == ["Order Acknowledgment"] * COUNT


def test_a_burst_that_takes_many_turns_meets_the_rate_limit_as_one(start, dialect):
    member = start(dialect, rate_limit=300).login()
    member.socket.sendall(burst(member, COUNT))
    answers = [member.receive().name for _ in range(COUNT)]
    assert answers == ["Order Acknowledgment"] * 300 + ["Order Rejected"] * (COUNT - 300)


def test_a_long_advance_lets_others_in_and_stays_whole(start):
    exchange = start("boe3", venue_text("boe3").replace("270319", "291221"))
    times = []

    def look():
        times.append(exchange.server.core.clock.now())
        if len(set(times)) < 4:
            exchange.soon(look)

    exchange.soon(look)
    callers = [
        threading.Thread(target=exchange.advance, kwargs={"ms": 300 * 86_400_000}) for _ in "12"
    ]
    for action in (threading.Thread.start, threading.Thread.join):
        for caller in callers:
            action(caller)
    assert len(set(times)) == 4
    assert exchange.call("GET", "/v1/clock")["time"].startswith("2028-10-21")


@pytest.mark.parametrize("is_refused", [True, False])
def test_refused_and_idle_connections_take_no_places(start, dialect, is_refused):
    exchange = start(dialect, venue_text(dialect) + "[limits]\nconnections = 2")
    member, strangers = exchange.login("MMAA"), []
    for _ in range(SURPLUS + 10):
        strangers.append(exchange.connect())
        if is_refused:
            assert strangers[-1].log_in(password="WRONG")["LoginResponseStatus"] == "N"
        exchange.open(exchange.info["drop"])
        exchange.open(exchange.line()["spin"])
    assert names(exchange.login("BBBB").order("buy", 1, "1.00")) == ["Order Acknowledgment"]
    assert names(member.order("buy", 1, "1.00")) == ["Order Acknowledgment"]
    assert Fix(exchange).answer[35] == "A"
    Link(exchange, "spin")
    assert strangers[0].socket.recv(1) == b""


def test_when_files_run_short_the_listener_with_the_most_idle_gives_way(start):
    exchange = start("boe3")
    exchange.server.files.most = 30
    early = exchange.connect()
    idle = [exchange.open(exchange.info["control"]) for _ in range(40)]
    assert exchange.call("GET", "/healthz") == {"status": "ok"}
    assert (idle[0].recv(1), early.log_in()["LoginResponseStatus"]) == (b"", "A")
    idle[-1].sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
    assert idle[-1].recv(15) == b"HTTP/1.1 200 OK"


def test_idle_connections_are_closed_only_beyond_the_free_places_and_with_a_warning():
    warnings, closed = [], []
    places = Places(3, warnings.append)
    for number in range(SURPLUS + 5):
        places.wait(number, lambda number=number: closed.append(number))
        places.take(0)
    assert (closed, warnings) == ([1, 2], [1])


def test_a_stop_applies_what_has_arrived(start):
    exchange = start("boe3")
    member, go_on = exchange.login(), held(exchange)
    member.socket.sendall(burst(member, COUNT))
    exchange.soon(lambda: exchange.soon(exchange.server.stopping.set))
    go_on()
    assert names(member.last_words()) == ["Order Acknowledgment"] * COUNT + ["Logout Response"]
