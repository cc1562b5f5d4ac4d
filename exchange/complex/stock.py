"""The stock leg's part in a net price, which is its price times its shares over 100."""

from collections.abc import Iterator
from math import gcd
from typing import Final

from exchange.complex.book import ComplexBook
from exchange.complex.leg_prices import LegQuote, Prints, net_ranges, price_legs
from exchange.model.commands import StockQuote
from exchange.model.listing import LOT
from exchange.model.prices import PENNY
from exchange.state.market import Market

_MOST_TRIES: Final = 50  # on each side of the midpoint, for prices that split no option leg


def quote_stock(market: Market, quote: StockQuote) -> None:
    book = market.book(quote.stock)
    for side, price in ((book.bids, quote.bid), (book.offers, quote.ask)):
        side.quote_away("", price, 1)
        side.stirred_in = market.turn
    market.changes.add_book(book)
    for strategy in book.strategies:
        if isinstance(strategy, ComplexBook) and strategy.follows_since:
            market.touch(strategy)


class StockValues:
    """What the stock can add to a net price, exactly, at the prices within its quote.

    The values run from `low` to `high`, a `step` apart. With no quote there are none.
    """

    def __init__(self, shares: int, bid: int, ask: int) -> None:
        common = gcd(shares, LOT)
        self._shares, self._twice_middle = abs(shares), bid + ask
        self._grain = LOT // common  # the prices between give a value beyond four decimals
        self.step = self._shares // common
        self._stride = self.step * PENNY // gcd(self.step, PENNY)  # which keeps the odd part
        first, last = max(1, -(-bid // self._grain)) * self.step, ask // self._grain * self.step
        self.low, self.high = (first, last) if shares > 0 else (-last, -first)

    def first_price(self, quotes: list[LegQuote], side: int, best: int) -> int | None:
        """The first net price that has leg prices, from `best` upwards if `side` buys."""
        low, high = (self.low, self.high) if side > 0 else (-self.high, -self.low)
        rank, found = side * best, list[int]()
        for ends in net_ranges(quotes):
            least, width = min(side * ends[0], side * ends[1]), ends[1] - ends[0]
            for value in range(low, min(high + 1, low + self._stride), self.step):
                needed = max(0, -((value + least - rank) // PENNY) * PENNY)
                room = (high - value) // self._stride
                strides = min(room, needed // self._stride)
                if needed - strides * self._stride <= width:
                    found.append(value + least + needed)
                elif strides < room:
                    found.append(value + least + (strides + 1) * self._stride)
        return side * min(found) if found else None

    def prints(self, quotes: list[LegQuote], net: int) -> Prints | None:
        """The stock comes last, as near its midpoint as it can be without splitting an option."""
        tries = min(_MOST_TRIES, max(abs(quote.ratio) for quote in quotes))
        values = {value for ends in net_ranges(quotes) for value in self._near(net, ends, tries)}
        fallback = None
        for value in sorted(values, key=self._distance):
            options = price_legs(quotes, net - value)
            if options is not None:
                prints = [*options, [(self._price(value), self._shares)]]
                if all(len(prices) == 1 for prices in options):
                    return prints
                fallback = fallback or prints
        return fallback

    def _near(self, net: int, ends: tuple[int, int], tries: int) -> Iterator[int]:
        """The values around the midpoint's that leave the options whole pennies within `ends`."""
        low, high = max(self.low, net - ends[1]), min(self.high, net - ends[0])
        low += -low % self.step
        for first in range(low, min(high + 1, low + self._stride), self.step):
            if (net - first) % PENNY == 0:
                middle = self._twice_middle * self._shares // (2 * LOT) * (1 if high > 0 else -1)
                room = (high - first) // self._stride
                nearest = min(max((middle - first) // self._stride, 0), room)
                for strides in range(max(0, nearest - tries), min(room, nearest + tries) + 1):
                    yield first + strides * self._stride

    def _price(self, value: int) -> int:
        return abs(value) // self.step * self._grain

    def _distance(self, value: int) -> tuple[int, int]:
        """Of two that are as near, the lower price."""
        return abs(2 * self._price(value) - self._twice_middle), self._price(value)
