"""The simple books as a complex order finds them: what it can leg, and where legs may print."""

from typing import Final

from exchange.complex.book import ComplexBook
from exchange.complex.leg_prices import LegQuote, Prints, net_range, price_legs
from exchange.model.prices import PENNY
from exchange.state.book import Book, Level, Side

_MOST_PRICES_TRIED: Final = 64


class LegMarkets:
    """As they stand for an order on `side`, or would once it had legged `taken` units."""

    def __init__(self, book: ComplexBook, side: int, sees_customers: bool, taken: int = 0) -> None:
        self._book = book
        self.side = side
        self.levels: list[Level] = []  # that it would trade with, by leg
        self.price = 0
        self.units = 0  # that can be legged at `price`, in ratio
        self.customer_units = 0  # that would fill every Priority Customer there
        self._quotes: list[LegQuote] = []
        units = []
        for index, ratio in enumerate(book.ratios):
            leg, size, buys = book.leg_books[index], abs(ratio), side * ratio > 0
            level, contracts = _after(leg.offers if buys else leg.bids, taken * size)
            units.append(contracts // size)
            bid, offer = (leg.bids.top(), level) if buys else (level, leg.offers.top())
            self._quotes.append(_quote(leg, ratio, bid, offer, sees_customers))
            if level is not None:
                self.levels.append(level)
                self.price += ratio * level.price
                customers = sum(order.displayed for order in level.customers)
                self.customer_units = max(self.customer_units, -(-customers // size))
        self.units = min(units)

    def prints(self, net: int) -> Prints | None:
        """Orders can stay crossed for want of leg prices, so a failed search is remembered."""
        book = self._book
        if book.leg_quotes != self._quotes:
            book.leg_quotes, book.unpriceable = self._quotes, set()
        prints = None if net in book.unpriceable else price_legs(self._quotes, net)
        if prints is None:
            book.unpriceable.add(net)
        return prints

    def first_price(self, best: int, worst: int) -> tuple[int, Prints] | None:
        """The order's best price from `best` to `worst` that has valid leg prices."""
        side, ends = self.side, [self.side * end for end in net_range(self._quotes)]
        first, last = max(side * best, min(ends)), min(side * worst, max(ends))
        # Past the edges of the range, where customers can be in the way, every price is valid.
        for rank in range(first, min(last, first + _MOST_PRICES_TRIED * PENNY) + 1, PENNY):
            prints = self.prints(side * rank)
            if prints is not None:
                return side * rank, prints
        return None


def _after(side: Side, taken: int) -> tuple[Level | None, int]:
    """The best level, and its contracts, once `taken` contracts are gone."""
    for level in side.best_first():
        contracts = sum(order.leaves for order in level.orders())
        if contracts > taken:
            return level, contracts - taken
        taken -= contracts
    return None, 0


def _quote(
    leg: Book, ratio: int, bid: Level | None, offer: Level | None, sees_customers: bool
) -> LegQuote:
    quote = LegQuote(ratio, 0 if bid is None else bid.price, 0 if offer is None else offer.price)
    quote.customer_bids = sees_customers and bid is not None and bool(bid.customers)
    quote.customer_offers = sees_customers and offer is not None and bool(offer.customers)
    low, high = leg.bids.national(), leg.offers.national()
    quote.worth = (low + high) // 2 if high else low or leg.last_sale or leg.previous_close
    return quote
