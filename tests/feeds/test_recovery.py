"""Gap request proxies, spin servers and the B line, read with layouts taken from the specs."""

import asyncio
import socket
import struct
from contextlib import AsyncExitStack
from decimal import Decimal
from random import Random

import pytest

from exchange.model import commands
from exchange.model.prices import format_price
from feeds import recovery, spins
from feeds.channel import Channel, Line
from feeds.gaps import GapLimits, GapProxy, Gaps
from feeds.history import History
from feeds.images import Image
from feeds.publisher import RECOVERABLE, Publisher
from feeds.spins import SpinServer
from feeds.udp import free_ports
from protocol.passwords import LoginGuard
from protocol.places import Places
from strikebook import LoginError, RecoveringFeedClient
from strikebook.client.books import Books
from tests.support.market import at
from tests.support.past import Keeper
from tests.support.pitch_book import PitchBook, TopBook, frames
from tests.support.random_session import RandomSession

LOGIN = {"username": "AAAA", "sub_id": "0001", "password": "SECRET"}


class Link:
    def __init__(self, exchange, service, feed="pitch", login=b"0001AAAA  SECRET    "):
        self.socket = exchange.open(exchange.line(feed)[service])
        self.file, self.waiting = self.socket.makefile("rb"), []
        if login:
            self.send(0x01, login)
            self.status = self.until(0x02)[-1][2:]

    def send(self, kind, body):
        message = bytes([2 + len(body), kind]) + body
        self.socket.sendall(struct.pack("<HBBI", 8 + len(message), 1, 0, 0) + message)

    def packet(self):
        header = self.file.read(8)
        return header and header + self.file.read(struct.unpack_from("<H", header)[0] - 8)

    def until(self, kind):
        found = []
        while not found or found[-1][1] != kind:
            while not self.waiting:
                _, sequence, self.waiting = frames(self.packet())
                assert sequence == 0
            found.append(self.waiting.pop(0))
        return found

    def gap(self, sequence, count, unit=1):
        request = struct.pack("<BIH", unit, sequence, count)
        self.send(0x03, request)
        [answer] = self.until(0x04)
        assert answer[:9] == b"\x0a\x04" + request
        return chr(answer[9])

    def available(self):
        return struct.unpack("<I", self.until(0x80)[-1][2:])[0]

    def spin(self, sequence):
        self.send(0x81, struct.pack("<I", sequence))
        answer = struct.unpack("<IIc", self.until(0x82)[-1][2:])
        image = self.until(0x83)[:-1] if answer[2] == b"A" else []
        return answer, [message for message in image if message[1] != 0x80]


@pytest.mark.parametrize("service", ["gap_proxy", "spin"])
def test_feed_logins(start, service):
    exchange = start("boe3")
    first = Link(exchange, service)
    others = [b"0001AAAA  SECRET    ", b"0001AAAA  WRONG     ", b"0001NONE  SECRET    "]
    links = [Link(exchange, service, login=each) for each in [*others, b"0002AAAA  SECRET    "]]
    assert [link.status for link in [first, *links]] == [b"A", b"B", b"N", b"N", b"S"]
    assert [link.packet() for link in links] == [b""] * 4
    early = Link(exchange, service, login=None)
    early.send(0x81, bytes(4))
    assert early.packet() == b""


def test_heartbeats_both_ways(start, monkeypatch):
    monkeypatch.setattr(recovery, "SILENCE_SECONDS", 1.6)
    exchange = start("boe3")
    gap_line, link = exchange.subscribe(name="gap"), Link(exchange, "gap_proxy")
    assert list(iter(link.packet, b"")) == [b"\x08" + bytes(7)]
    assert gap_line.packet() == struct.pack("<HBBI", 8, 0, 1, 0)


@pytest.mark.parametrize("feed", ["pitch", "top"])
def test_a_gap_is_resent_once_on_the_gap_address(start, feed):
    exchange = start("boe3")
    live, resent = exchange.subscribe(feed=feed), exchange.subscribe(feed=feed, name="gap")
    member = exchange.login()
    for cents in range(10, 15):
        member.order("buy", 1, f"1.{cents}")
    sent, link = live.drain(skip=("Symbol Mapping",)), Link(exchange, "gap_proxy", feed)
    requests = [struct.pack("<BBBIH", 9, 3, 1, sent[index].sequence, 2) for index in (0, 1, 4)]
    link.socket.sendall(struct.pack("<HBBI", 35, 3, 0, 0) + b"".join(requests))
    assert [link.until(0x04)[0][9:] for _ in requests] == [b"A"] * 3
    expected = [(m.sequence, m.raw) for m in sent[:3] + sent[4:]]
    assert [(m.sequence, m.raw) for m in resent.drain(0.3, skip=())] == expected


def test_gap_statuses(start):
    exchange = start("boe3", feeds="gap_range = 4\ngaps_per_day = 2")
    link = Link(exchange, "gap_proxy")  # Time, Unit Clear and four statuses have gone
    requests = [(3, 101), (3, 1, 9), (6, 2), (0, 1), (2, 1), (3, 0), (3, 4), (3, 1, 2), (3, 1)]
    assert "".join(link.gap(*each) for each in requests) == "CIOOOOAAD"
    exchange.advance(to="2027-03-01T17:00:00")
    assert link.gap(3, 1) == "U"
    exchange.advance(to="2027-03-02T08:00:00")
    assert link.gap(3, 1) == "A"


@pytest.mark.parametrize(("key", "status"), [("second", "S"), ("minute", "M")])
def test_gap_allowances(start, key, status):
    link = Link(start("boe3", feeds=f"gaps_per_{key} = 1"), "gap_proxy")
    answers = [link.gap(1, 1) for _ in range(3)]  # the window may turn between two of them
    assert (answers[0], status in answers, set(answers)) == ("A", True, {"A", status})


def test_a_spin_is_exact_as_of_its_sequence_number(start, monkeypatch):
    monkeypatch.setattr(spins, "IMAGE_SECONDS", 0.3)
    exchange = start("boe3")
    member = exchange.login()
    member.order("buy", 5, "1.00", ClOrdID="moves")
    member.order("buy", 7, "1.01", Capacity="C")
    member.order("sell", 2, "1.01")
    member.modify("moves", "moved", 6, "700.00")
    link = Link(exchange, "spin")
    before = link.available()
    member.cancel("moved")
    answer, image = link.spin(before)
    assert (answer, [m[1] for m in image]) == ((before, 2, b"A"), [0x20, *[0x31] * 4, 0x2F, 0x21])
    book = PitchBook()
    book.take(struct.pack("<HBBI", 8 + sum(map(len, image)), len(image), 1, 1) + b"".join(image))
    assert book.depth("XYZC50", 1) == [(7_000_000, 6), (10_100, 5)]
    assert link.spin(1)[0] == (before, 2, b"A")
    assert link.spin(before + 1)[0] == (before + 1, 1, b"A")
    link.send(0x81, struct.pack("<I", before + 2))
    assert link.spin(before)[0] == (before, 0, b"S")
    assert link.until(0x82)[-1] == struct.pack("<BBIIc", 11, 0x82, before + 2, 0, b"O")


def test_a_top_spin_and_instrument_definitions(start):
    exchange = start("boe3")
    member = exchange.login()
    symbol = member.strategy((1, "XYZC50"), (-1, "XYZP50"))["Symbol"]
    for side, size, price in (("buy", 5, "-0.05"), ("sell", 2, "-0.05"), ("sell", 1, "0.10")):
        member.complex(side, size, symbol, price, Capacity="C")
    link, top = Link(exchange, "spin", "complex_top"), TopBook(is_complex=True)
    answer, image = link.spin(link.available())
    for message in image:
        top.apply(message)
    assert (answer[1:], [m[1] for m in image[:3]]) == ((0, b"A"), [0x20, 0x9A, 0x31])
    assert (top.inside, top.volumes) == (
        {(symbol, 1): (-500, 3, 3), (symbol, -1): (1000, 1, 1)},
        {symbol: 2},
    )
    link.send(0x84, struct.pack("<I", 1))
    assert link.until(0x85)[-1][10:] == b"O"
    link.send(0x84, bytes(4))
    assert link.until(0x85)[-1] == struct.pack("<BBIIc", 11, 0x85, 0, 5, b"A")
    assert [m[1] for m in link.until(0x86) if m[1] != 0x80] == [0x2E] * 4 + [0x9A, 0x86]


def test_old_messages_are_folded_into_the_image():
    keeper = Keeper(at("09:45"))
    channel = Channel(1, [], keeper.store, "pitch", lambda own: History(own, Image("pitch"), 10))
    channel.start_session(at("09:45"))
    for number in range(1, 3000):
        channel.out.write(struct.pack("<BBIQcH6sHB", 26, 0x22, 0, number, b"B", 1, b"XYZC50", 1, 1))
        channel.flush()
    history = channel.history
    assert (history.has(2992, 10), history.has(2991, 10)) == (True, False)
    while history.keep_up():
        pass
    assert (history.imaged, len(history.image.orders)) == (2991, 2989)


def test_line_b_has_the_same_messages_cut_differently_and_lines_can_be_placed(start):
    [port] = free_ports(1)
    line = f'b_line = true\nlines = [{{ feed = "pitch", live_b = "239.192.0.7:{port}" }}]'
    exchange = start("boe3", feeds=line)
    assert exchange.line()["live_b"] == f"239.192.0.7:{port}"
    subscribers = [exchange.subscribe(name=name) for name in ("live", "live_b")]
    exchange.login().order("buy", 1, "1.00")
    cuts = []
    for subscriber in subscribers:
        cuts.append([])
        while sum(len(packet[2]) for packet in cuts[-1]) < 2:
            packet = frames(subscriber.packet())
            cuts[-1] += [packet] if packet[1] and packet[2] else []
    [(_, first, messages)] = cuts[0]
    assert cuts[1] == [(1, first, messages[:1]), (1, first + 1, messages[1:])]


async def test_the_recovering_client_says_why_it_cannot_start(start):
    exchange = start("boe3")
    with pytest.raises(LoginError, match="status N"):
        await RecoveringFeedClient(exchange.line(), **LOGIN | {"password": "NO"}).__aenter__()
    with pytest.raises(ValueError, match="no gap request proxy"):
        RecoveringFeedClient(exchange.line("auction"), **LOGIN)


class Lossy:
    """A random session whose first unit's feeds go out over loopback, and lose packets."""

    def __init__(self, seed, loss, retained):
        self.session, self._random, self._loss = RandomSession(seed), Random(seed), loss
        self.udp, ports = socket.socket(type=socket.SOCK_DGRAM), free_ports(8)
        self.lines = {
            feed: {"feed": feed, "unit": 1}
            | {n: f"127.0.0.1:{ports.pop()}" for n in ("live", "gap")}
            for feed in RECOVERABLE
        }
        listing, store = self.session.listing, self.session.keeper.store
        self.session.publisher = Publisher(listing, self._lines, store, gap_range=retained)

    def _lines(self, feed, unit):
        def sender(name):
            address = ("127.0.0.1", int(self.lines[feed][name].split(":")[1]))
            return lambda data: self._random.random() < self._loss or self.udp.sendto(data, address)

        heard = [Line(sender("live"), sender("gap"))] if unit == 1 and feed in self.lines else []
        return self.session._lines(feed, unit) + heard

    async def serve(self, stack):
        logins, publisher = (
            recovery.Door([recovery.Login(**LOGIN)], LoginGuard(1), Places(99, print)),
            self.session.publisher,
        )
        for feed, line in self.lines.items():
            channel = publisher.units[1].channels[feed]
            servers = (
                GapProxy(logins, Gaps({1: channel}, GapLimits())),
                SpinServer(logins, channel, list),
            )
            for name, server in zip(("gap_proxy", "spin"), servers, strict=True):
                listener = await asyncio.get_running_loop().create_server(
                    server.protocol, "127.0.0.1"
                )
                line[name] = f"127.0.0.1:{listener.sockets[0].getsockname()[1]}"
                stack.callback(listener.close)
                stack.callback(server.stop)
        self.session.apply(commands.Start())
        publisher.start()
        stack.callback(self.udp.close)
        stack.callback(publisher.stop, self.session.now)

    async def trade(self, steps):
        session = self.session
        while steps > 0 or session.engine.phase != "trading" or len(session.feed.orders) < 10:
            session.random.choices(list(session.moves), list(session.moves.values()))[0]()
            steps -= 1
            await asyncio.sleep(0)

    def differences(self, feed, books):
        engine, depth = self.session.engine, 1 if "top" in feed else None
        listed = engine.strategies() if "complex" in feed else self.session.series
        return [
            (series, code)
            for series in listed
            for side, code in ((1, "B"), (-1, "S"))
            if series.unit == 1
            and books.levels(series.symbol, code)
            != [(Decimal(format_price(p)), n) for p, n in engine.depth(series, side)[:depth]]
        ]


@pytest.mark.parametrize(
    ("seed", "late", "loss", "retained"),
    [(1, 4000, 0, 10**6), (2, 0, 0.05, 10**6), (3, 3000, 0.05, 20)],
    ids=["late", "lossy", "too old to resend"],
)
@pytest.mark.slow
async def test_a_subscriber_ends_with_the_engines_book(seed, late, loss, retained):
    async def follow(client, books):
        async for message in client:
            books.apply(message)

    rig, books, clients = Lossy(seed, loss, retained), {feed: Books() for feed in RECOVERABLE}, []
    async with AsyncExitStack() as stack:
        await rig.serve(stack)
        await rig.trade(late)
        for feed, line in rig.lines.items():
            clients.append(await stack.enter_async_context(RecoveringFeedClient(line, **LOGIN)))
            stack.callback(asyncio.create_task(follow(clients[-1], books[feed])).cancel)
        await rig.trade(5000)
        for _ in range(400):
            if not (wrong := [e for feed in books for e in rig.differences(feed, books[feed])]):
                break
            await asyncio.sleep(0.05)
    assert wrong == []
    assert clients[0].gaps > 0 or not loss
    assert clients[0].spins > 1 or retained > 100


@pytest.mark.parametrize("joins_at", ["09:46", "17:00"])
async def test_the_recovering_client_follows_into_the_next_day(start, joins_at):
    exchange, books = start("boe3", feeds="b_line = true"), Books()
    member = exchange.login()
    for cents in range(10, 40):
        member.order("buy", 1, f"1.{cents}")
    exchange.advance(to=f"2027-03-01T{joins_at}:00")
    async with asyncio.timeout(10), RecoveringFeedClient(exchange.line(), **LOGIN) as client:
        exchange.advance(to="2027-03-02T09:45:00")
        member = exchange.login()
        for cents in range(10, 90):
            member.order("sell", 1, f"2.{cents}")
        while len(books.levels("XYZC50", "S")) < 80:
            books.apply(await client.receive())
    assert (books.levels("XYZC50", "B"), books.statuses["XYZC50"]) == ([], "T")


def test_a_spin_is_never_of_yesterday(start):
    exchange = start("boe3")
    exchange.login().order("buy", 1, "1.00")
    link = Link(exchange, "spin")
    exchange.advance(to="2027-03-02T09:45:00")
    assert link.spin(1)[0][1:] == (0, b"A")
