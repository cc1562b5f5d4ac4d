"""What is stored of each batch brings back the whole market, and the events as they were."""

from collections import deque
from enum import Enum
from fractions import Fraction
from random import Random

import pytest
from librt.strings import BytesWriter
from msgspec import msgpack

from exchange.engine import Engine
from exchange.model import events
from exchange.model.limits import Limit, Trigger
from exchange.model.listing import Instrument, Listing, OptionClass
from exchange.model.members import Firm, Port
from exchange.model.rules import Rule
from exchange.past import Shown
from exchange.state.book import Auction, Book, Level, Order, oldest_first
from exchange.state.market import Market
from exchange.state.monitor import Counter, Scope
from exchange.state.ranking import Ranking
from exchange.state.timers import Timer, Timers
from strikebook.storage import layout
from strikebook.storage.changes import Follower, whole_market
from strikebook.storage.day import begin_batch
from strikebook.storage.event_reader import read_events
from strikebook.storage.event_writer import EventWriter, write_tally
from strikebook.storage.fields import Fields
from strikebook.storage.frames import File
from strikebook.storage.restore import restore_market
from strikebook.storage.state import State
from strikebook.storage.tickets import Directory, Names
from tests.support import market as fixtures
from tests.support.random_session import HOUR, START, RandomSession

CACHES = {
    "stored_at",
    "stored",
    "stored_in",
    "has_changed",
    "changes",
    "events",
    "is_quiet",
    "turn",
    "stirred_in",
    "most_unseen",
    "best_change",
    "bounds_seen",
    "watchers",
    "has_new_away",
    "_crowd",
    "_queues",
    "recounted",
}
UNORDERED = {"levels", "queue", "lines"}  # whoever reads these sorts them


def plain(value):
    """Whatever it holds, with the things that have ids cut down to those."""
    if isinstance(value, (int, str, type(None), Enum, Port, Firm, Rule, OptionClass, Listing)):
        return value
    if isinstance(value, (list, tuple, deque)):
        return [plain(each) for each in value]
    if isinstance(value, dict):
        return [(plain(key), plain(each)) for key, each in value.items()]
    if isinstance(value, Timer):
        return (
            (value.deadline, value.serial, value.alarm, plain(value.subject))
            if value.is_set
            else None
        )
    if isinstance(value, (Order, Auction)):
        return type(value).__name__, value.id
    if isinstance(value, (Book, Instrument)):
        return getattr(value, "series", value).symbol
    if isinstance(value, Timers):
        return (
            value.created,
            value.deadline,
            sorted(filter(None, (plain(e[2]) for e in value._heap))),
        )
    if isinstance(value, Ranking):
        return plain(list(value.forwards()))
    if isinstance(value, Level):
        return value.price, plain(oldest_first(value.orders()))
    if isinstance(value, Random):
        return value.getstate()
    if isinstance(value, (set, frozenset)):
        return sorted(map(repr, map(plain, value)))
    return "market" if isinstance(value, Market) else fields(value)


def fields(value):
    kind = type(value)
    if kind.__module__.partition(".")[0] in ("datetime", "fractions", "builtins"):
        return None if callable(value) else value
    names = [name for name in dir(value) if not name.startswith("__") and name not in CACHES]
    own = {
        n: getattr(value, n, None) for n in names if not isinstance(getattr(kind, n, 0), property)
    }
    own = {name: each for name, each in own.items() if not callable(each)}
    own |= {name: dict(sorted(own[name].items())) for name in UNORDERED & own.keys()}
    if "auctioning" in own:
        own["auctioning"] = set(own["auctioning"])
    if isinstance(value, Market):
        own["quotes"] = set(own["quotes"].items())
    return {name: plain(each) for name, each in own.items()}


def everything(market):
    orders = [order for own in market.orders.values() for order in own.values()]
    parts = [*market.books.items(), *market.auctions.items(), *((e.id, e) for e in orders)]
    known = {name: plain(own) for name, own in market.strategies.items() if own}
    return {"market": fields(market) | {"strategies": known}} | {
        key: fields(each) for key, each in parts
    }


class Stored(RandomSession):
    def __init__(self, seed, folder):
        super().__init__(seed)
        self.nights = self.auctions = 0
        self._file, self._directory = File.create(folder / "names"), Directory()
        self._directory.ports = {port.key: port for port in self.ports}
        self._names, self._state = Names(self._file, self._directory), State()
        self._follower = Follower(self.engine.market)
        self._merge(b"", whole_market(self.engine.market))

    def sleep(self):
        nights = self.nights
        while self.nights == nights or self.engine.phase != "trading":
            self.advance(24 * HOUR)

    def _merge(self, orders, state):
        counters = self.engine.market.counters()
        payload = begin_batch(self.now, counters, b"", orders, msgpack.encode(state)).getvalue()
        self._file.write()
        self._state.merge(layout.Batch(payload))

    def _refer_to(self, engine):
        self._directory.find_instrument = engine.instrument

    def apply(self, command):
        batch, state = super().apply(command), {}
        self._merge(self._follower.take(self._names, state), state)
        self.nights += any(isinstance(event, events.DayEnded) for event in batch)
        self._check_events(batch)
        if self.applied % 41 == 0:
            self.auctions += len(self.engine.market.auctions)
            restored = Engine(self.listing, self.seed + 1, START)
            self._refer_to(restored)
            restore_market(restored.market, self._state, self._names, {e.id: e for e in self.firms})
            wanted, got = everything(self.engine.market), everything(restored.market)
            for key in wanted | got:
                for name in wanted[key]:
                    assert got[key][name] == wanted[key][name], (key, name)
        return batch

    def _check_events(self, batch):
        writer = EventWriter(self._names)
        writer.write(batch)
        self._file.write()
        self._refer_to(self.engine)
        read = read_events(self._names, writer.take())
        for kind in (events.TicketEvent, events.StrategyAccepted, events.TradeBroken):
            wanted, got = (
                [(type(e), plain(e)) for e in own if isinstance(e, kind)] for own in (batch, read)
            )
            assert got == wanted
        shown = [e for e in batch if isinstance(e, events.Displayed)]
        wanted = [Shown(e.time, e.order_id, e.rule, e.quantity, e.price) for e in shown]
        assert [event for event in read if isinstance(event, Shown)] == wanted


@pytest.mark.parametrize("seed", [0, 1], ids=["2019", "2026"])
def test_the_records_lose_nothing(seed, tmp_path):
    session = Stored(seed, tmp_path)
    session.moves[session.sleep] = sum(session.moves.values()) / 400
    session.run(2000)
    assert session.nights >= 2
    assert session.auctions >= 5


@pytest.mark.parametrize("notional", [2**70 + 5, -(2**70) - 5])
def test_a_tally_may_pass_64_bits(notional, tmp_path):
    out, tally = BytesWriter(), events.Tally(7, notional, 3, -1)
    write_tally(out, tally)
    assert (
        Fields(Names(File.create(tmp_path / "f"), Directory()), out.getvalue(), 0).tally() == tally
    )


def test_a_fill_stores_only_its_own_counts_and_those_may_be_of_any_length(tmp_path):
    market, limit = fixtures.Market(), Limit(True, Trigger.PERCENT, 500)
    own, names = market.engine.market, Names(File.create(tmp_path / "f"), Directory())
    follower, firm, state = Follower(own), market.firm("A"), State()
    monitor = own.monitor(firm)
    monitor.set_limits([limit])
    for underlying in ("XYZ", "OTHER"):
        monitor.counters[limit, Scope(None, underlying)] = counter = Counter(0)
        counter.total = Fraction(1, 7**6000)
    follower.take(names, {})
    parts = [whole_market(own), {}]
    market.sell(4, "1.00", port="A")
    market.buy(1, "1.00")
    follower.take(names, parts[1])
    assert [count[1] for count in parts[1]["monitors"]["A"]["counts"]] == [("", "XYZ")]
    for part in parts:
        payload = begin_batch(market.now, own.counters(), b"", b"", msgpack.encode(part))
        state.merge(layout.Batch(payload.getvalue()))
    restored = Engine(market.listing, 1, market.now)
    restore_market(restored.market, state, names, {"A": firm})
    totals = [each.total for each in restored.risk(firm).counters.values()]
    assert [total - Fraction(1, 7**6000) for total in totals] == [25, 0]
