"""Each instrument's latest trades and volume, and the latest auctions."""

from collections import deque
from typing import Final

from exchange.model import events
from exchange.model.listing import Instrument

MAX_PRINTS: Final = 200  # for each instrument


class Prints:
    def __init__(self) -> None:
        self.latest: dict[Instrument, deque[events.Traded]] = {}
        self.volumes: dict[Instrument, int] = {}
        self.auctions: deque[events.AuctionStarted] = deque(maxlen=MAX_PRINTS)
        self.trades = 0  # in series, since start-up
        self.contracts = 0

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            if isinstance(event, events.Traded):
                self._add(event)
            elif isinstance(event, events.AuctionStarted):
                self.auctions.append(event)
            elif isinstance(event, events.TradeBroken):
                self.volumes[event.series] = self.volumes.get(event.series, 0) - event.quantity
            elif isinstance(event, events.DayEnded):
                self.latest, self.volumes = {}, {}

    def flush(self) -> None:
        """They are only read on request."""

    def _add(self, trade: events.Traded) -> None:
        series = trade.series
        if series not in self.latest:
            self.latest[series] = deque(maxlen=MAX_PRINTS)
        self.latest[series].append(trade)
        self.volumes[series] = self.volumes.get(series, 0) + trade.quantity
        if not series.legs:
            self.trades += 1
            self.contracts += trade.quantity
