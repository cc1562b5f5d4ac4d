"""Each instrument's latest trades and volume, and the latest auctions."""

from collections import deque
from typing import Final

from exchange.model import events
from exchange.model.listing import Instrument
from exchange.sequencer import Subscriber

MAX_PRINTS: Final = 200  # for each instrument


class Prints(Subscriber):
    def __init__(self) -> None:
        self.latest: dict[Instrument, deque[events.Traded]] = {}
        self.parties: dict[int, list[tuple[int, str, int]]] = {}
        """By execution id, for those of them that stand: each order's side, EFID and id."""
        self.volumes: dict[Instrument, int] = {}
        self.auctions: deque[events.AuctionStarted] = deque(maxlen=MAX_PRINTS)
        self.trades = 0  # in series, since start-up
        self.contracts = 0

    def publish(self, batch: list[events.Event]) -> None:
        has_trades = False
        for event in batch:
            if isinstance(event, events.TicketEvent):
                continue
            if isinstance(event, events.Traded):
                self._add(event)
                has_trades = True
            elif isinstance(event, events.AuctionStarted):
                self.auctions.append(event)
            elif isinstance(event, events.TradeBroken):
                self.volumes[event.series] = self.volumes.get(event.series, 0) - event.quantity
                self.parties.pop(event.exec_id, None)
            elif isinstance(event, events.TradeCorrected):
                self._correct(event)
            elif isinstance(event, events.DayEnded):
                self.latest, self.parties, self.volumes = {}, {}, {}
        if has_trades:
            self._add_parties(batch)

    def _correct(self, event: events.TradeCorrected) -> None:
        """The volume stays as the feeds have it."""
        trades = self.latest.get(event.series, deque())
        for index, trade in enumerate(list(trades)):
            if trade.exec_id == event.exec_id:
                figures = event.exec_id, event.quantity, event.price
                trades[index] = events.Traded(
                    trade.time, trade.series, 0, *figures, trade.condition
                )

    def _add_parties(self, batch: list[events.Event]) -> None:
        for fill in batch:
            if isinstance(fill, events.Execution) and fill.exec_id in self.parties:
                party = fill.ticket.side, fill.ticket.terms.efid, fill.order_id
                self.parties[fill.exec_id].append(party)

    def _add(self, trade: events.Traded) -> None:
        series = trade.series
        if series not in self.latest:
            self.latest[series] = deque()
        if len(self.latest[series]) == MAX_PRINTS:
            self.parties.pop(self.latest[series].popleft().exec_id, None)
        self.parties[trade.exec_id] = []
        self.latest[series].append(trade)
        self.volumes[series] = self.volumes.get(series, 0) + trade.quantity
        if not series.legs:
            self.trades += 1
            self.contracts += trade.quantity
