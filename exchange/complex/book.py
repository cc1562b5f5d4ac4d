"""One strategy: its orders, and the markets that its legs make."""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import merge

from exchange.complex.shapes import Shape
from exchange.model import rules
from exchange.model.events import Status
from exchange.model.listing import LOT, Strategy
from exchange.model.prices import MAX_PRICE, PENNY
from exchange.model.rules import Rule
from exchange.model.tickets import SELL
from exchange.state.book import Auction, Book, Ladder, Order, Side, size_range


@dataclass(slots=True)
class Synthetic:
    """One side of the SBBO, or of the complex book's own best prices."""

    price: int
    has_customer: bool

    def clear_price(self, side: int) -> int:
        """Its price, or a penny inside a Priority Customer there. `side` is its own."""
        return self.price + side * PENNY * self.has_customer


class ComplexBook(Book):
    """In open trading, its queue holds just the hidden all-or-none orders."""

    def __init__(
        self, strategy: Strategy, leg_books: list[Book], stock: Book | None, status: Status
    ) -> None:
        super().__init__(strategy, status)
        self.leg_books = leg_books
        self.stock = stock
        self.ratios = [leg.ratio for leg in strategy.legs]
        self.follows_since = 0  # which ranks it among its legs' followers
        self.shape = Shape(strategy)

    def reacts(self) -> bool:
        return True

    def add_auction(self, auction: Auction) -> None:
        super().add_auction(auction)
        for leg in self.leg_books:
            leg.auctioning[self] = None

    def remove_auction(self, auction: Auction) -> None:
        super().remove_auction(auction)
        if not self.auctions:
            for leg in self.leg_books:
                del leg.auctioning[self]

    def follow_legs(self, timestamp: int) -> None:
        if not self.follows_since:
            self.follows_since = timestamp
            for leg in self.leg_books:
                leg.followers += 1

    def leave_legs_if_idle(self) -> None:
        """A strategy with no orders costs its legs nothing."""
        if not (self.bids.levels or self.offers.levels or self.queue or self.auctions):
            self.follows_since = 0
            for leg in self.leg_books:
                leg.followers -= 1

    def legs_on(self, side: int) -> list[Side]:
        """Each leg's side that makes this side of the strategy."""
        return [self.leg_books[n].side(side * leg.side) for n, leg in enumerate(self.series.legs)]

    def sbbo(self, side: int, moved: Book | None = None, to: int = 0) -> Synthetic | None:
        """Rule 21.20(a)(11). A missing bid counts as zero; a missing offer leaves no price.

        With `moved`, it is the price that there would be if that leg's were `to`.
        """
        net, has_customer = self._stock_part(side), False
        if net is None:
            return None
        for index, leg in enumerate(self.legs_on(side)):
            ratio, top = self.ratios[index], leg.top()
            if self.leg_books[index] is moved:
                net += ratio * to
            elif top is not None:
                net += ratio * top.price
                has_customer = has_customer or bool(top.customers)
            elif leg.side == SELL:
                return None
        return Synthetic(net, has_customer) if abs(net) < MAX_PRICE else None

    def displayed(self, side: int) -> Synthetic | None:
        top = self.side(side).top()
        return None if top is None else Synthetic(top.price, bool(top.customers))

    def snbbo(self, side: int) -> int | None:
        """Rule 21.20(a)(12)."""
        net = self._stock_part(side)
        if net is None:
            return None
        for index, leg in enumerate(self.legs_on(side)):
            if leg.side == SELL and not leg.national():
                return None
            net += self.ratios[index] * leg.national()
        return net if abs(net) < MAX_PRICE else None

    def _stock_part(self, side: int) -> int | None:
        """From the stock's quote, rounded into it. Without a quote there is no price."""
        leg = self.series.stock_leg
        if leg is None or self.stock is None:
            return 0
        price = self.stock.side(side * leg.side).best_away
        return -side * (-side * leg.shares * price // LOT) if price else None

    def is_passed_in_a_leg(self, auction: Auction, order: Order, price: int) -> Rule | None:
        """Rule 21.20(d)(5)(C)(ii) and (iii), for a simple order that is to be at a leg's top."""
        if order.book.side(order.side) not in self.legs_on(auction.side):
            return None
        sbbo = self.sbbo(auction.side, order.book, price)
        if sbbo is None:
            return None
        beyond = auction.side * (sbbo.price - auction.price)
        if order.ticket.terms.is_customer:
            return rules.COA_ENDS_FOR_CUSTOMER if beyond >= 0 else None
        return rules.COA_ENDS_FOR_SBBO if beyond > 0 else None

    def contras(self, side: int, limit: int, size: int = MAX_PRICE) -> Iterator[Order]:
        """The orders that one on `side` reaches: by price, then displayed first, then by time.

        A price whose all-or-none orders are all larger than `size` is passed over. The book must
        not change while this is read.
        """
        far = self.side(-side)
        if not self.queue:
            return by_time(far, limit)
        return in_priority(by_time(far, limit), _all_or_none(far, limit, size))

    def best_price(self, side: int) -> int | None:
        """Of its displayed and its all-or-none orders."""
        own = self.side(side)
        tops = [own.top(), own.queue(all_or_none=True).top() if self.queue else None]
        ranks = [side * top.price for top in tops if top is not None]
        return side * max(ranks) if ranks else None


def by_time(ladder: Ladder, limit: int) -> Iterator[Order]:
    for level in ladder.down_to(limit):
        yield from level.by_time()


def _all_or_none(side: Side, limit: int, size: int) -> Iterator[Order]:
    for level in side.queue(all_or_none=True).down_to(limit):
        if size_range(level)[0] <= size:
            yield from level.by_time()


def price_of(order: Order) -> int:
    """The price at which a waiting order offers to trade."""
    return order.price if order.rests else order.limit


def needs_whole(order: Order) -> bool:
    return order.ticket.terms.is_fill_or_kill or order.ticket.terms.all_or_none


def priority(order: Order) -> tuple[int, bool, int]:
    return -order.side * price_of(order), needs_whole(order), order.timestamp


def original_priority(order: Order) -> tuple[int, bool, int]:
    """By its own limit, wherever the leg markets or a drill-through price may hold it."""
    return -order.side * order.own_limit, needs_whole(order), order.timestamp


def by_priority(orders: list[Order]) -> list[Order]:
    return sorted(orders, key=priority)


def in_priority(some: Iterator[Order], more: Iterator[Order]) -> Iterator[Order]:
    """Merges two runs that are each in order of priority."""
    return iter(merge(some, more, key=priority))
