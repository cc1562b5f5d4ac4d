"""The Step Up Mechanism, Rule 21.18. Comments speak of an exposed order to buy."""

from collections.abc import Callable

from exchange.auctions.auction import TimedAuction, response_bound, trade
from exchange.model import rules
from exchange.model.events import Condition, Mechanism, Via
from exchange.model.rules import Rule
from exchange.risk.controls import enforce
from exchange.state.book import Book, Level, Order
from exchange.state.market import Market
from exchange.trading.execution import best_level, next_venue, reach, replenish, route, take
from exchange.trading.prevention import plan, prevent
from exchange.trading.shares import Share

Resume = Callable[[Market, Order], None]
"""Handles what is left of the order afterwards, as any remainder."""


class StepUp(TimedAuction):
    def __init__(
        self, market: Market, auction_id: int, order: Order, price: int, resume: Resume
    ) -> None:
        super().__init__(market, auction_id, Mechanism.SUM, order, price)
        self._contra = order.book.side(-order.side)
        self._resume = resume
        self._is_filled = False

    def step_up_price(self) -> int:
        """The price in the notification, or the national offer if that has since come lower."""
        national = self._contra.national()
        return national if national and self.side * (self.price - national) > 0 else self.price

    def as_level(self) -> Level:
        """The order as an unrelated one meets it: as if it rested at the step-up price."""
        level = Level(self.step_up_price())
        self.market.changes.add_order(self.order)
        self.order.displayed = self.order.leaves
        level.add(self.order)
        return level

    def meet(self, unrelated: Order) -> None:
        self.market.hide(unrelated)
        level = self.as_level()
        for step in plan(level, unrelated.ticket, unrelated.leaves, False, unrelated.avoids_makers):
            if isinstance(step, Share):
                self._trade(
                    Share(unrelated, step.quantity, rules.SUM_AT_ONCE, step.basis, True),
                    level.price,
                )
            else:
                prevent(self.market, unrelated, step, level.price)

    def consider(self, response: Order) -> None:
        price, most = response.ticket.price, self.step_up_price()
        if self.side * (price - most) <= 0:
            own = self.book.side(self.side)
            bound = response_bound(own, own.national())
            if bound and self.side * (bound - price) > 0:
                price = bound if self.side * (bound - most) < 0 else most
            if own.best and self.side * (own.best - price) > 0:
                return  # it would trade through a better bid here, so it is held
            level = Level(price)
            level.add(response)
            self._take_level(level, rules.SUM_AT_ONCE)
        elif self._contra.best and self.side * (price - self._contra.best) > 0:
            self.market.cancel(response, rules.SUM_WORSE_THAN_BOOK)

    def release(self, order: Order) -> None:
        super().release(order)
        if order is self.order:
            self.is_over = True  # and closed by `review`, once the trade in hand is complete

    def review(self) -> None:
        order = self.order
        # A Post Only order does not take the exposed order, but can be taken by it.
        while not self.is_over:
            level = best_level(order, self._contra)
            if level is None or self.side * (level.price - self.price) > 0:
                break
            self._take_level(level, rules.SUM_AT_ONCE)
        national = self._contra.national()
        if self.is_over:
            self.close(self._is_filled)
        elif not national or self.side * (order.limit - national) < 0:
            self.conclude(rules.SUM_NOT_MARKETABLE)

    def conclude(self, why: Rule) -> None:
        """From the best price on: held responses, then away markets, then the book."""
        order, contra = self.order, self._contra
        self.market.note(order, why if why is rules.SUM_NOT_MARKETABLE else rules.SUM_TIME_UP)
        while order.leaves:
            held, level, venue = (
                self._best_held(),
                best_level(order, contra),
                next_venue(order, contra),
            )
            if held is not None:
                self._take_level(held, None)
            elif venue and (level is None or level.price == contra.best_away):
                route(self.market, order, contra, venue)
            elif level is not None:
                take(self.market, order, level, level.price == self.price)
            else:
                break
            enforce(self.market)
        self._give_back()
        if order.leaves:
            self._resume(self.market, order)

    def abort(self) -> None:
        self._give_back()
        if self.order.ticket.terms.is_immediate:
            self.market.cancel(self.order, rules.SUM_HALTED)
        else:
            self.market.enqueue(self.order)

    def _give_back(self) -> None:
        self.order.auction, self.order.displayed = None, 0
        self.close(self._is_filled)

    def _best_held(self) -> Level | None:
        side, own, bid = self.side, self._contra.best, self.book.side(self.side).best
        ranks = [side * each.limit for each in self.responses.values()]
        ranks = [rank for rank in ranks if not bid or rank >= side * bid]
        if not ranks:
            return None
        level = Level(side * min(ranks))
        if side * (reach(self.order, self._contra) - level.price) < 0 or (
            own and side * (own - level.price) < 0
        ):
            return None
        for response in self.responses.values():
            if response.ticket.price == level.price:
                level.add(response)
        return level

    def _take_level(self, level: Level, rule: Rule | None) -> None:
        steps = plan(level, self.order.ticket, self.order.leaves, False, False)
        for step in steps:
            if isinstance(step, Share):
                step.rule = rule or step.rule
                self._trade(step, level.price)
            else:
                prevent(self.market, self.order, step, level.price)
        replenish(self.market, [step for step in steps if isinstance(step, Share)])
        enforce(self.market)

    def _trade(self, share: Share, price: int) -> None:
        trade(self.market, self.order, share, price, Via(Mechanism.SUM, self.id), Condition.REGULAR)
        self._is_filled = not self.order.leaves


def expose(market: Market, order: Order, resume: Resume) -> None:
    for auction in list(order.book.auctions.values()):
        if auction.is_over:  # such as this order's own, before it was modified
            auction.review()
    price, period = order.book.side(-order.side).national(), order.book.series.option_class.sum_ms
    StepUp(market, market.next_order_id(), order, price, resume).announce(rules.SUM_STARTED, period)


def exposed(book: Book, side: int) -> list[StepUp]:
    running = [auction for auction in book.auctions.values() if isinstance(auction, StepUp)]
    return [auction for auction in running if auction.side == side and not auction.is_over]


def facing(order: Order) -> list[StepUp]:
    """The exposed orders that an incoming order can trade with, best and then oldest first."""
    worst = reach(order, order.book.side(-order.side))
    found = [
        e for e in exposed(order.book, -order.side) if order.side * (worst - e.step_up_price()) >= 0
    ]
    return sorted(found, key=lambda auction: order.side * auction.step_up_price())
