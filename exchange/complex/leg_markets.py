"""The simple books as a complex order finds them: what it can leg, and where legs may print."""

from exchange.complex.book import ComplexBook
from exchange.complex.leg_prices import LegQuote, Prints, net_ranges, price_legs
from exchange.complex.stock import StockValues
from exchange.state.book import Book, Level, Side


class LegMarkets:
    """As they stand for an order on `side`, or would once it had legged `taken` units."""

    def __init__(self, book: ComplexBook, side: int, sees_customers: bool, taken: int = 0) -> None:
        self.side = side
        self.levels: list[Level] = []  # that it would trade with, by leg
        self.price = 0
        self.units = 0  # that can be legged at `price`, in ratio
        self.customer_units = 0  # that would fill every Priority Customer there
        self.quotes: list[LegQuote] = []
        units = []
        for index, far in enumerate(book.legs_on(-side)):
            leg, ratio = book.leg_books[index], book.ratios[index]
            size, buys = abs(ratio), far is leg.offers
            level, contracts = _after(far, taken * size)
            units.append(contracts // size)
            bid, offer = (leg.bids.top(), level) if buys else (level, leg.offers.top())
            quote = _quote(leg, ratio, bid, offer, sees_customers)
            self.quotes.append(quote)
            if level is not None:
                self.levels.append(level)
                self.price += ratio * level.price
                customers = _to_customers(level, contracts) if sees_customers else 0
                if buys:
                    quote.customer_offers = customers != 0
                else:
                    quote.customer_bids = customers != 0
                self.customer_units = max(self.customer_units, -(-customers // size))
        self.units = min(units)
        self._stock: StockValues | None = None
        if book.stock is not None and book.series.stock_leg is not None:
            prices = book.stock.bids.best_away, book.stock.offers.best_away
            self._stock, self.units = StockValues(book.series.stock_leg.shares, *prices), 0

    def prints(self, net: int) -> Prints | None:
        if self._stock is not None:
            return self._stock.prints(self.quotes, net)
        return price_legs(self.quotes, net)

    def first_price(self, best: int, worst: int) -> int | None:
        """The order's best price from `best` to `worst` that has valid leg prices."""
        side, ranks = self.side, []
        if self._stock is not None:
            price = self._stock.first_price(self.quotes, side, best)
            return None if price is None or side * (price - worst) > 0 else price
        for low, high in net_ranges(self.quotes):
            first = max(side * best, min(side * low, side * high))
            if first <= min(side * worst, max(side * low, side * high)):
                ranks.append(first)
        return side * min(ranks) if ranks else None


def _to_customers(level: Level, left: int) -> int:
    """The contracts that reach the Priority Customers' displays, or after those their reserves.

    `left` is less than the level's size once a trial has taken some of it.
    """
    if not level.customers:
        return 0
    taken, shown = level.size() - left, level.size(displayed=True, of_customers=True)
    reserve = level.size(of_customers=True) - shown
    if taken < shown:
        return shown - taken
    return max(0, level.size(displayed=True) + reserve - taken) if reserve else 0


def _after(side: Side, taken: int) -> tuple[Level | None, int]:
    """The best level, and its contracts, once `taken` contracts are gone."""
    for level in side.best_first():
        contracts = level.size()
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
