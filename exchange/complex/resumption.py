"""Complex orders that were acknowledged earlier, and go on after an auction or an opening."""

from collections import deque
from collections.abc import Sequence
from functools import partial
from itertools import takewhile

from exchange.complex.book import ComplexBook, by_priority, priority
from exchange.complex.due import traders
from exchange.complex.matching import work
from exchange.complex.rulebook import ComplexRulebook
from exchange.model import rules
from exchange.model.tickets import BUY, SELL
from exchange.state.book import Level, Order
from exchange.state.market import Market
from exchange.state.ranking import in_handfuls
from exchange.trading.execution import restatement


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
        """Each side by price and time. The earlier side goes first, unless the later can take."""
        buys, sells = [deque(by_priority([e for e in orders if e.side == s])) for s in (BUY, SELL)]
        while _has_live(buys) | _has_live(sells):
            is_buy = not sells
            if buys and sells:
                is_buy = (buys[0].timestamp > sells[0].timestamp) == (
                    buys[0].limit >= sells[0].limit
                )
            order = buys.popleft() if is_buy else sells.popleft()
            self.give_way(order)
            self.resume(order, sells if is_buy else buys)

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


def _has_live(orders: deque[Order]) -> bool:
    while orders and not orders[0].leaves:
        orders.popleft()
    return bool(orders)
