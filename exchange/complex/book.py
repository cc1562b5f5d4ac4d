"""One strategy: its orders, and the markets that its legs make."""

from dataclasses import dataclass

from exchange.complex.leg_prices import LegQuote
from exchange.complex.shapes import Shape
from exchange.model.events import Status
from exchange.model.listing import Strategy
from exchange.model.prices import MAX_PRICE
from exchange.state.book import Book, Order


@dataclass(slots=True)
class Synthetic:
    """One side of the SBBO."""

    price: int
    has_customer: bool


class ComplexBook(Book):
    """`adjusted` holds the managed orders. In open trading, `queue` holds the hidden AON ones."""

    def __init__(self, strategy: Strategy, leg_books: list[Book], status: Status) -> None:
        super().__init__(strategy, status)
        self.leg_books = leg_books
        self.ratios = [leg.ratio for leg in strategy.legs]
        self.follows_since = 0  # which ranks it among its legs' followers
        self.shape = Shape(strategy)
        self.leg_quotes: list[LegQuote] = []
        self.unpriceable: set[int] = set()  # net prices with no leg prices within those quotes

    def reacts(self) -> bool:
        return True

    def follow_legs(self, timestamp: int) -> None:
        self.follows_since = self.follows_since or timestamp
        for leg in self.leg_books:
            leg.followers[self.series.symbol] = self

    def leave_legs_if_idle(self) -> None:
        """A strategy with no orders costs its legs nothing."""
        if not (self.bids.levels or self.offers.levels or self.queue or self.auctions):
            self.follows_since = 0
            for leg in self.leg_books:
                leg.followers.pop(self.series.symbol, None)

    def sbbo(self, side: int, moved: Book | None = None, to: int = 0) -> Synthetic | None:
        """Rule 21.20(a)(11). A missing bid counts as zero; a missing offer leaves no price.

        With `moved`, it is the price that there would be if that leg's were `to`.
        """
        net, has_customer = 0, False
        for index, ratio in enumerate(self.ratios):
            is_bid, leg = side * ratio > 0, self.leg_books[index]
            top = (leg.bids if is_bid else leg.offers).top()
            if leg is moved:
                net += ratio * to
            elif top is not None:
                net += ratio * top.price
                has_customer = has_customer or bool(top.customers)
            elif not is_bid:
                return None
        return Synthetic(net, has_customer) if abs(net) < MAX_PRICE else None

    def snbbo(self, side: int) -> int | None:
        """Rule 21.20(a)(12)."""
        net = 0
        for index, ratio in enumerate(self.ratios):
            is_bid, leg = side * ratio > 0, self.leg_books[index]
            price = (leg.bids if is_bid else leg.offers).national()
            if not (price or is_bid):
                return None
            net += ratio * price
        return net if abs(net) < MAX_PRICE else None

    def contras(self, side: int, limit: int) -> list[Order]:
        """The orders that one on `side` reaches: by price, then displayed first, then by time."""
        hidden = [order for order in self.queue.values() if order.ticket.terms.all_or_none]
        found = [o for o in hidden if o.side != side and side * (limit - o.limit) >= 0]
        for level in self.side(-side).best_first():
            if side * (limit - level.price) < 0:
                break
            found += level.orders()
        return by_priority(found)


def price_of(order: Order) -> int:
    """The price at which a waiting order offers to trade."""
    return order.price if order.rests else order.limit


def needs_whole(order: Order) -> bool:
    return order.ticket.terms.is_fill_or_kill or order.ticket.terms.all_or_none


def by_priority(orders: list[Order]) -> list[Order]:
    return sorted(orders, key=lambda o: (-o.side * price_of(o), needs_whole(o), o.timestamp))
