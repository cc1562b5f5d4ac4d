"""Puts a contract's prices on the book: one maker at the inside, and the others behind it."""

from typing import Final

from exchange.model.commands import NewCross, NewOrder, Quote, QuoteUpdate
from exchange.model.listing import Series
from exchange.model.members import Capacity
from exchange.model.tickets import BUY, SELL, Terms, Ticket, TimeInForce
from strikebook.demo.chains import Contract
from strikebook.demo.crowd import Crowd

MAX_SIZE: Final = 999_999
_MOST_SWEEPS: Final = 100  # as a reserve order comes back after each


class Makers:
    def __init__(self, crowd: Crowd) -> None:
        self._crowd = crowd
        self._sequencer, self._engine = crowd.sequencer, crowd.sequencer.engine
        self._ports, self._terms = list(crowd.makers), list(crowd.makers.values())
        self._taking = Terms(
            crowd.taker.firm.efids[0], Capacity.FIRM, time_in_force=TimeInForce.IOC
        )
        self._number = 0

    def _draw(self, count: int) -> int:
        chance: float = self._crowd.random.random()
        return int(chance * count)

    def _size(self, given: int) -> int:
        return given or 10 + 10 * self._draw(10)

    def show(self, contract: Contract, bid: int, ask: int, bid_size: int, ask_size: int) -> int:
        """Returns how many quotes it has set. The market trades with any order that it passes."""
        series, sizes = contract.series, (bid_size, ask_size)
        rises = bid != 0 and bid >= (self._engine.best(series, SELL) or bid + 1)
        falls = ask != 0 and ask <= self._engine.best(series, BUY)
        contract.bid, contract.ask = bid, ask
        if not (rises or falls):
            return self._update(contract, sizes, True, True)
        # The side in the way goes first, or the makers would cross each other.
        count = self._update(contract, sizes, falls, rises)
        self._sweep(series, BUY, bid)
        self._sweep(series, SELL, ask)
        return count + self._update(contract, sizes, not falls, not rises)

    def _update(
        self,
        contract: Contract,
        sizes: tuple[int, int],
        bids: bool,
        offers: bool,
    ) -> int:
        series, count = contract.series, 0
        for level, terms in enumerate(self._terms):
            quotes: list[Quote] = []
            if bids and (contract.bid or self._engine.best(series, BUY)):
                price = _behind(contract, BUY, level)
                quotes.append(
                    Quote(series, BUY, price, self._size(0 if level else sizes[0]), terms)
                )
                count += price != 0
            if offers and (contract.ask or self._engine.best(series, SELL)):
                price = _behind(contract, SELL, level)
                quotes.append(
                    Quote(series, SELL, price, self._size(0 if level else sizes[1]), terms)
                )
                count += price != 0
            self._send(level, quotes)
        return count

    def resize(self, contract: Contract, spares_inside: bool) -> int:
        """Changes one side of one maker's quote. Returns 1, or 0 if there was none to change."""
        first = int(spares_inside)
        level = first + self._draw(len(self._ports) - first)
        side = BUY if self._draw(2) and contract.bid else SELL
        price = _behind(contract, side, level)
        if not price:  # as far back as that, there is no bid
            side, price = SELL, _behind(contract, SELL, level)
        if not price or level >= len(self._ports):
            return 0
        usual = 0 if level else contract.quote.bid_size if side == BUY else contract.quote.ask_size
        size = min(1 + (usual or 50) // 2 + self._draw(max(usual, 50)), MAX_SIZE)
        self._send(level, [Quote(contract.series, side, price, size, self._terms[level])])
        return 1

    def _send(self, level: int, quotes: list[Quote]) -> None:
        if quotes:
            self._number += 1
            self._sequencer.follow(QuoteUpdate(self._ports[level], str(self._number), quotes))

    def _sweep(self, series: Series, side: int, limit: int) -> None:
        for _ in range(_MOST_SWEEPS if limit else 0):
            top = self._engine.depth(series, -side, 1)
            if not top or side * (top[0][0] - limit) > 0:
                return
            events = self._sequencer.events
            self._take(series, side, top[0][1], top[0][0])
            if self._sequencer.events - events < 3:  # it could not trade
                return

    def _take(self, series: Series, side: int, size: int, price: int) -> None:
        name, size = str(next(self._crowd.ids)), min(size, MAX_SIZE)
        self._sequencer.follow(
            NewOrder(Ticket(self._crowd.taker, name, series, side, size, price, self._taking))
        )

    def print(self, contract: Contract, size: int, price: int) -> None:
        """Makes a recorded trade happen. A member's order at a better price trades first."""
        series, ticks, size = (
            contract.series,
            contract.series.option_class.ticks,
            min(size, MAX_SIZE),
        )
        below, above = ticks.round(price - 1, -1), ticks.round(price + 1, 1)
        bid, ask = min(contract.bid, below), max(contract.ask, above)
        if not ticks.allows(price):  # as the price of an auction or a cross need not be
            self.show(contract, bid, ask, 0, 0)
            self._sweep(series, BUY, below)
            self._sweep(series, SELL, above)
            self._cross(series, size, price)
        elif 2 * price >= contract.bid + contract.ask:
            self.show(contract, bid, price, 0, size)
            self._sweep(series, BUY, below)
            self._take(series, BUY, size, price)
        else:
            self.show(contract, price, ask, size, 0)
            self._sweep(series, SELL, above)
            self._take(series, SELL, size, price)

    def _cross(self, series: Series, size: int, price: int) -> None:
        name, port = str(next(self._crowd.ids)), self._crowd.taker
        terms = Terms(self._taking.efid, Capacity.CUSTOMER, cross_id=name)
        tickets = [Ticket(port, f"{name}x{e}", series, e, size, price, terms) for e in (BUY, SELL)]
        self._sequencer.follow(NewCross(tickets))


def _behind(contract: Contract, side: int, level: int) -> int:
    """A wide market's depth is spread wider. Zero is no quote."""
    price, ticks = contract.bid if side == BUY else contract.ask, contract.series.option_class.ticks
    for _ in range(level if price else 0):
        gap = max(1, (contract.ask - contract.bid) // 4)
        price = ticks.round(max(0, price - side * gap), -side)
    return price
