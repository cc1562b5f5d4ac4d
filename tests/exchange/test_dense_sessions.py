import pytest

from exchange.model import events
from strikebook.storage.changes import order_records
from strikebook.storage.frames import File
from strikebook.storage.market_records import book_record
from strikebook.storage.tickets import Directory, Names
from tests.support.dense_session import DenseSession


@pytest.mark.parametrize("seed", range(24))
def test_invariants_hold_where_the_rules_meet(seed):
    assert DenseSession(seed).run(1200).auditor.volume > 0


class Marked(DenseSession):
    def __init__(self, seed, folder):
        super().__init__(seed)
        self.engine.market.changes.is_wanted, self.most_live = True, 15
        self._names, self._records = Names(File.create(folder / "names"), Directory()), {}
        self.auctions = 0

    def observe(self, batch):
        super().observe(batch)
        self.auctions += sum(isinstance(event, events.AuctionStarted) for event in batch)
        market, changes = self.engine.market, self.engine.market.changes
        orders = [order for own in market.orders.values() for order in own.values()]
        records = {order: order_records(self._names, [order]) for order in orders}
        records |= {book: book_record(book) for book in market.books.values()}
        changed = {each for each in records if records[each] != self._records.get(each)}
        assert changed <= {*changes.orders, *changes.books}
        self._records = records
        changes.clear()


@pytest.mark.parametrize("seed", range(5))
def test_whatever_changes_is_marked_for_the_store(seed, tmp_path):
    assert Marked(seed, tmp_path).run(800).auctions > 0
