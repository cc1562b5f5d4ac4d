"""The simulated customers, and the broker that crosses their orders."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from random import Random

from exchange.auctions.sam import SAM_SIZE
from exchange.model.calendar import SECOND
from exchange.model.commands import NewCross, NewOrder, NewStrategy
from exchange.model.listing import LOT, Instrument, Leg, Series, StockLeg, Strategy
from exchange.model.members import Capacity, Port
from exchange.model.prices import PENNY
from exchange.model.tickets import BUY, SELL, Position, Terms, Ticket, TimeInForce
from exchange.sequencer import Sequencer


def usual_size(random: Random) -> int:
    return random.randint(2, 10) * 10


def _kind(series: Series) -> tuple[str, date, bool]:
    return series.root, series.expiry, series.is_put


class Broker:
    def __init__(
        self, sequencer: Sequencer, port: Port, random: Random, ids: Iterator[int]
    ) -> None:
        self.port = port
        self.defined: Strategy | None = None  # by its last request, if that was accepted
        self.patience = 60 * SECOND  # how long a spread is left on the book
        self._next_up: dict[Series, Series | None] = {}
        self._sequencer = sequencer
        self._engine = sequencer.engine
        self._random = random
        self._ids = ids
        self._efid = port.firm.efids[0]

    def step(self, series: Series) -> None:
        moves = [(0.25, self._trade), (0.05, self._start_auction), (0.1, self._trade_spread)]
        if series.option_class.edition.has_later_orders and series.option_class.rulebook == "edgx":
            moves += [(0.02, self._solicit), (0.06, self._cross_spread)]
        for chance, move in moves:
            if self._random.random() < chance:
                move(series)

    def _trade(self, series: Series) -> None:
        side = self._random.choice((BUY, SELL))
        if depth := self._engine.depth(series, -side):
            terms = Terms(self._efid, Capacity.CUSTOMER, time_in_force=TimeInForce.IOC)
            quantity, name = self._random.randint(1, 10), str(next(self._ids))
            self._sequencer.submit(
                NewOrder(Ticket(self.port, name, series, side, quantity, depth[0][0], terms))
            )

    def _start_auction(self, series: Series, is_solicited: bool = False) -> None:
        side = self._random.choice((BUY, SELL))
        if depth := self._engine.depth(series, -side):
            self._cross(series, side, depth[0][0], is_solicited)

    def _solicit(self, series: Series) -> None:
        self._start_auction(series, is_solicited=True)

    def _cross(self, instrument: Instrument, side: int, price: int, is_solicited: bool) -> None:
        name, size = str(next(self._ids)), usual_size(self._random) + SAM_SIZE * is_solicited
        positions = (Position.OPEN,) * len(instrument.legs)
        agency = Terms(self._efid, Capacity.CUSTOMER, cross_id=name, leg_positions=positions)
        contra = replace(agency, capacity=Capacity.BROKER_DEALER if is_solicited else Capacity.FIRM)
        tickets = [
            Ticket(self.port, f"{name}{each}", instrument, each, size, price, terms)
            for each, terms in ((side, agency), (-side, contra))
        ]
        self._sequencer.submit(NewCross(tickets, is_solicited=is_solicited))

    def _trade_spread(self, series: Series) -> None:
        """A vertical with the next strike up: auctioned, and then on the book for a while."""
        legs = self._vertical(series)
        if not legs:
            return
        name, side = str(next(self._ids)), self._random.choice((BUY, SELL))
        if priced := self._define(NewStrategy(self.port, name, legs)):
            is_edgx = series.option_class.rulebook == "edgx"
            terms = Terms(
                self._efid,
                Capacity.CUSTOMER,
                time_in_force=TimeInForce.GTD if is_edgx else TimeInForce.IOC,
                expire_time=(self._sequencer.clock.now() + self.patience) * is_edgx,
                leg_positions=(Position.OPEN,) * 2,
                asks_coa=True,
            )
            size = usual_size(self._random) // 5
            ticket = Ticket(self.port, name, priced[0], side, size, priced[1], terms)
            self._sequencer.submit(NewOrder(ticket))

    def _cross_spread(self, series: Series) -> None:
        """A complex AIM or SAM: of a vertical, a covered call or a protective put."""
        request = NewStrategy(self.port, str(next(self._ids)), self._vertical(series))
        stock = self._engine.listing.stocks.get(series.option_class.underlying)
        if stock is not None and self._random.random() < 0.5:
            request.legs = [Leg(series, 1 if series.is_put else -1)]
            request.stock_leg = StockLeg(stock, LOT)
        if request.legs and (priced := self._define(request)):
            side = self._random.choice((BUY, SELL))
            self._cross(priced[0], side, priced[1], is_solicited=self._random.random() < 0.3)

    def _vertical(self, series: Series) -> list[Leg]:
        if series not in self._next_up:
            own = self._engine.listing.by_underlying[series.option_class.underlying]
            ranked = sorted(own, key=lambda each: (*_kind(each), each.strike))
            for each, higher in zip(ranked, [*ranked[1:], None], strict=True):
                self._next_up[each] = higher if higher and _kind(higher) == _kind(each) else None
        above = self._next_up[series]
        return [] if above is None else [Leg(series, 1), Leg(above, -1)]

    def _define(self, request: NewStrategy) -> tuple[Strategy, int] | None:
        """The strategy, with a price within its SBBO."""
        self.defined = None
        self._sequencer.submit(request)
        if self.defined is None:
            return None
        bid, offer = self._engine.sbbo(self.defined)
        if bid is None or offer is None:
            return None
        return self.defined, bid + self._random.randint(0, (offer - bid) // PENNY) * PENNY
