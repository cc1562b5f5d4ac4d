"""The simulated members: seeded market makers and a broker, who only submit commands."""

from collections.abc import Container
from itertools import count
from random import Random

from exchange.model.commands import NewOrder, StockQuote
from exchange.model.events import AuctionStarted, Event, Status, StatusChanged, StrategyAccepted
from exchange.model.listing import Instrument
from exchange.model.members import Capacity, Firm, Port
from exchange.model.prices import PENNY
from exchange.model.tickets import Position, PriceAdjust, Routing, Terms, Ticket
from exchange.sequencer import Sequencer, Subscriber
from strikebook.demo.broker import Broker


class Crowd(Subscriber):
    def __init__(self, sequencer: Sequencer, makers: list[Firm], taker: Firm, seed: int) -> None:
        self.sequencer = sequencer
        self.random = Random(seed)
        self.makers = {
            Port(f"{firm.id}/background", firm, is_bulk=True, listener="bulk"): Terms(
                firm.efids[0],
                Capacity.MARKET_MAKER,
                routing=Routing.POST_ONLY,
                price_adjust=PriceAdjust.NONE,
            )
            for firm in makers
        }
        self.taker = Port(f"{taker.id}/background", taker, listener="order")
        self.ids = filter(self._is_free, count(1))
        self.halted: dict[Instrument, None] = {}  # and so without the makers' quotes
        self.has_resumed = False
        self.broker = Broker(sequencer, self.taker, self.random, self.ids)
        self.underlyings: Container[str] = ()  # in which it answers auctions
        self._unanswered: list[AuctionStarted] = []

    def _is_free(self, number: int) -> bool:
        """An order of its own may have lived through a restart."""
        return self.sequencer.engine.ticket(self.taker, str(number)) is None

    def quote_stock(self, underlying: str, spot: float) -> None:
        """Two cents wide."""
        engine = self.sequencer.engine
        stock, bid = engine.listing.stocks.get(underlying), max(1, round(spot / PENNY) - 1)
        if stock is not None and engine.away_market(stock)[0] != bid * PENNY:
            self.sequencer.submit(StockQuote(stock, bid * PENNY, (bid + 2) * PENNY))

    def publish(self, batch: list[Event]) -> None:
        for event in batch:
            if isinstance(event, AuctionStarted):
                self._unanswered.append(event)
            elif isinstance(event, StatusChanged):
                if event.status is Status.HALTED:
                    self.halted[event.series] = None
                elif event.series in self.halted:
                    self.has_resumed = True
            elif isinstance(event, StrategyAccepted):
                self.broker.defined = event.strategy

    def flush(self) -> None:
        """Answers the auctions that the batch has started, before anything else is written."""
        auctions, self._unanswered = self._unanswered, []
        for auction in auctions:
            if auction.series.option_class.underlying in self.underlyings:
                for maker, quoting in self.makers.items():
                    self._respond(maker, quoting.efid, auction)

    def _respond(self, maker: Port, efid: str, auction: AuctionStarted) -> None:
        """For part of the size, so that there is some left for a member that responds too."""
        side = -auction.ticket.side
        price = auction.price + side * PENNY * self.random.randint(0, 1)
        size = max(1, auction.quantity * self.random.randint(10, 30) // 100)
        positions = (Position.OPEN,) * len(auction.series.legs)
        terms = Terms(
            efid, Capacity.MARKET_MAKER, auction_id=auction.auction_id, leg_positions=positions
        )
        if price or positions:
            name = str(next(self.ids))
            self.sequencer.submit(
                NewOrder(Ticket(maker, name, auction.series, side, size, price, terms))
            )
