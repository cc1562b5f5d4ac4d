"""Complex orders that were acknowledged earlier, and go on after an auction or an opening."""

from collections import deque
from collections.abc import Sequence
from functools import partial
from itertools import takewhile

from exchange.complex.book import ComplexBook, original_priority, priority
from exchange.complex.due import traders
from exchange.complex.matching import work
from exchange.complex.rulebook import ComplexRulebook
from exchange.model import rules
from exchange.model.tickets import BUY, SELL
from exchange.state.book import Level, Order
from exchange.state.market import Market
from exchange.state.ranking import in_handfuls
from exchange.state.timers import NEVER
from exchange.trading.execution import restatement


class _Entering:
    """One side's orders that are yet to enter, in order of priority."""

    def __init__(self, orders: list[Order], side: int) -> None:
        own = [order for order in orders if order.side == side and order.leaves]
        self.orders = deque(sorted(own, key=original_priority))
        self._earliest = [NEVER]  # of the last none, the last one, and so on
        for order in reversed(self.orders):
            self._earliest.append(min(self._earliest[-1], order.timestamp))

    def next_time(self) -> int:
        return self.orders[0].timestamp if self.orders else NEVER

    def earliest(self) -> int:
        return self._earliest[len(self.orders)]

    def drop_ended(self) -> None:
        while self.orders and not self.orders[0].leaves:
            self.orders.popleft()


class Resumption:
    """`finish` must follow the last of its orders."""

    def __init__(self, market: Market, rulebook: ComplexRulebook, book: ComplexBook) -> None:
        self._market = market
        self._rulebook = rulebook
        self._book = book
        self._overtaken: dict[Level, int] = {}  # each with the earliest timestamp that did so

    def resume(self, order: Order, unplaced: Sequence[Order] = ()) -> None:
        """Works an order, and tells its owner of an unexpected price."""
        market, rulebook = self._market, self._rulebook
        entered = order.timestamp if rulebook.ranks_by_entry else 0
        work(market, rulebook, self._book, order, entered, unplaced)
        level = order.level if order.rests else None
        if level is None:
            return
        if order.price != order.own_limit:
            market.events.append(restatement(market, order, rulebook.cites.repriced))
        if next(level.by_time(newest_first=True)) is not order:
            self._overtaken[level] = min(entered, self._overtaken.get(level, entered))

    def resume_together(self, orders: list[Order]) -> None:
        """Each side goes by price and time, and of the two the earlier order first.

        So an order may enter before an earlier contra order. It then meets that side as it waits.
        """
        buys, sells = _Entering(orders, BUY), _Entering(orders, SELL)
        while buys.orders or sells.orders:
            own, other = (buys, sells) if buys.next_time() < sells.next_time() else (sells, buys)
            order = own.orders.popleft()
            is_early = other.earliest() < order.timestamp
            if not (is_early or self._rulebook.ranks_by_entry):
                order.timestamp = self._market.next_timestamp()  # it is now the incoming order
            self.give_way(order)
            self.resume(order, other.orders if is_early else ())
            buys.drop_ended()
            sells.drop_ended()

    def give_way(self, order: Order) -> None:
        """To the resting orders that rank above it, which the legs may just have reached."""
        market, rulebook, book = self._market, self._rulebook, self._book
        for resting in in_handfuls(partial(traders, market, rulebook, book, order.side)):
            if priority(resting) > priority(order):
                return
            work(market, rulebook, book, resting)

    def finish(self) -> None:
        """Rule 6.91(a)(1): the feed must show the later orders behind those that have come back."""
        for level, entered in self._overtaken.items():
            for later in reversed(_later(level, entered)):
                self._book.side(later.side).remove(later)
                self._market.rest(
                    later, later.price, later.leaves, rules.ARCA_RANKED, later.timestamp
                )


def _later(level: Level, timestamp: int) -> list[Order]:
    return list(
        takewhile(lambda each: each.timestamp > timestamp, level.by_time(newest_first=True))
    )
