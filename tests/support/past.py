"""A real store for an engine that has no exchange around it."""

from weakref import finalize

from exchange.model import events
from exchange.model.editions import FILINGS
from strikebook.storage.store import Store


class Keeper:
    def __init__(self, now, engine=None, ports=(), folder=None):
        hours = (engine.listing.edition if engine else FILINGS).hours
        self.store, self._engine = Store(folder, hours=hours), engine
        self.store.begin_day(now, 0)
        if engine is not None:
            self.store.refer_to(ports, engine)
        finalize(self, self.store.close)

    def keep(self, batch, now):
        counters = self._engine.market.counters()
        self.store.day.events.write(batch)
        self.store.day.append(now, counters, b"", b"")
        if batch and isinstance(batch[0], events.DayEnded):
            self.store.begin_day(now, counters[0])
