"""The Step Up Mechanism, Rule 21.18. Comments speak of an exposed order to buy."""

from collections.abc import Callable, Iterator

from exchange.auctions.auction import TimedAuction, response_price, trade
from exchange.model import rules
from exchange.model.events import Condition, Mechanism, Via
from exchange.model.prices import no_further
from exchange.model.rules import Rule
from exchange.model.tickets import is_immediate
from exchange.risk.controls import enforce
from exchange.state.book import Book, Ladder, Level, Line, Order, Side, oldest_first
from exchange.state.market import Market
from exchange.trading.all_or_none import alone
from exchange.trading.execution import (
    best_level,
    next_venue,
    reach,
    replenish,
    route,
    take,
    waiting_since,
)
from exchange.trading.prevention import Conflict, plan, prevent
from exchange.trading.shares import Share

Resume = Callable[[Market, Order], None]
"""Handles what is left of the order afterwards, as any remainder."""


class StepUp(TimedAuction):
    def __init__(
        self, market: Market, auction_id: int, order: Order, price: int, resume: Resume
    ) -> None:
        super().__init__(market, auction_id, Mechanism.SUM, order, price)
        self._contra = order.book.side(-order.side)
        self._held = Ladder(-order.side)  # the responses
        self._resume = resume
        self._is_filled = False
        self.line_up(Line.EXPOSED, self.side * price)
        self.line_up(Line.EXPOSED_LIMITS, -self.side * order.limit)

    def step_up_price(self) -> int:
        """The price in the notification, or the national offer if that has since come lower."""
        return self._no_worse_than(self.price, self._contra.national())

    def _no_worse_than(self, price: int, other: int) -> int:
        return no_further(self.side, price, other or price)

    def as_level(self) -> Level:
        """The order as an unrelated one meets it: as if it rested at the step-up price."""
        self.market.changes.add_order(self.order)
        self.order.displayed = self.order.leaves
        return alone(self.order, self.step_up_price())

    def meet(self, unrelated: Order) -> None:
        self.market.hide(unrelated)
        level, since = self.as_level(), waiting_since(unrelated)
        for step in plan(
            level, unrelated.ticket, unrelated.leaves, False, since, unrelated.last_price != 0
        ):
            if isinstance(step, Share):
                share = Share(unrelated, step.quantity, rules.SUM_AT_ONCE, step.basis, True)
                self._trade(share, level.price)
            else:
                prevent(self.market, unrelated, step, level.price)

    def add_response(self, response: Order) -> None:
        super().add_response(response)
        self._held.add(response, response.limit)
        self._watch()

    def release(self, order: Order) -> None:
        if order.id in self.responses:
            self._held.remove(order)
            self._watch()
        super().release(order)

    def _watch(self) -> None:
        """A response at the exposed price or better waits only for the market to let it trade."""
        if self.is_over:
            return
        best = self._held.top()
        if best is not None and self.side * (self.price - best.price) >= 0:
            self.line_up(Line.WATCHFUL)
        else:
            self.book.side(self.side).leave_line(Line.WATCHFUL, self.order)

    def consider(self, response: Order) -> None:
        if self._contra.best and self.side * (response.limit - self._contra.best) > 0:
            self.market.cancel(response, rules.SUM_WORSE_THAN_BOOK)
        else:
            self._step_up()

    def _step_up(self) -> None:
        while not self.is_over and self._take_response(self.step_up_price(), rules.SUM_AT_ONCE):
            pass

    def take_book(self) -> bool:
        """A Post Only order does not take the exposed order, but can be taken by it."""
        level = best_level(self.order, self._contra)
        if level is None or self.side * (level.price - self.price) > 0:
            return False
        self._take_level(level, level.price, rules.SUM_AT_ONCE)
        return True

    def review(self) -> None:
        self._step_up()
        national = self._contra.national()
        if self.is_over:
            self.close(self._is_filled)
        elif not national or self.side * (self.order.limit - national) < 0:
            self.conclude(rules.SUM_NOT_MARKETABLE)

    def conclude(self, why: Rule) -> None:
        order = self.order
        self.market.note(order, why if why is rules.SUM_NOT_MARKETABLE else rules.SUM_TIME_UP)
        self._take_the_best()
        self._give_back()
        if order.leaves:
            self._resume(self.market, order)

    def _take_the_best(self) -> None:
        """From the best price on: held responses, away markets, the book, other exposed orders."""
        order, contra = self.order, self._contra
        while order.leaves:
            level, venue = best_level(order, contra), next_venue(order, contra)
            worst = self._no_worse_than(reach(order, contra), level.price if level else 0)
            other = next(facing(order), None)
            other_price = 0 if other is None else other.step_up_price()
            if self._take_response(self._no_worse_than(worst, other_price), None):
                continue
            if other is not None and (level is None or self.side * (level.price - other_price) > 0):
                other.meet(order)
            elif venue and (level is None or level.price == contra.best_away):
                route(self.market, order, contra, venue)
            elif level is not None:
                take(self.market, order, level, False)
            else:
                break
            enforce(self.market)

    def abort(self) -> None:
        self._give_back()
        if is_immediate(self.order.ticket):
            self.market.cancel(self.order, rules.SUM_HALTED)
        else:
            self.market.enqueue(self.order)

    def _give_back(self) -> None:
        self.let_order_go()
        self.order.displayed = 0
        self.close(self._is_filled)

    def _take_response(self, worst: int, rule: Rule | None) -> bool:
        """The best of them, if it can trade at `worst` or better without going under the bid."""
        level, own = self._held.top(), self.book.side(self.side)
        if level is None:
            return False
        price = response_price(own, own.national(), level.price)
        if self.side * (worst - price) < 0:
            return False
        self._take_level(level, price, rule)
        return True

    def _plan(self, level: Level, quantity: int) -> list[Share | Conflict]:
        order = self.order
        return plan(level, order.ticket, quantity, False, order.timestamp, order.last_price != 0)

    def _take_level(self, level: Level, price: int, rule: Rule | None) -> None:
        self._follow(self._plan(level, self.order.leaves), price, rule)
        enforce(self.market)

    def _follow(self, steps: list[Share | Conflict], price: int, rule: Rule | None) -> None:
        for step in steps:
            if isinstance(step, Share):
                step.rule = rule or step.rule
                self._trade(step, price)
            else:
                prevent(self.market, self.order, step, price)
        replenish(self.market, [step for step in steps if isinstance(step, Share)])

    def _trade(self, share: Share, price: int) -> None:
        trade(self.market, self.order, share, price, Via(Mechanism.SUM, self.id), Condition.REGULAR)
        self._is_filled = not self.order.leaves


def expose(market: Market, order: Order, kind: type[StepUp], resume: Resume) -> None:
    order.book.close_ended()  # such as this order's own, before it was modified
    order.timestamp = market.next_timestamp()
    price, period = order.book.side(-order.side).national(), order.book.series.option_class.sum_ms
    kind(market, market.next_order_id(), order, price, resume).announce(rules.SUM_STARTED, period)


def review_exposures(book: Book, side: Side) -> None:
    """The best of them takes what has come to rest, and those no longer marketable end."""
    while (best := _best_exposed(side)) is not None and _step_up_of(best).take_book():
        pass
    national, limits = book.side(-side.side).national(), side.line(Line.EXPOSED_LIMITS)
    due = limits.down_to(1 - side.side * national) if national else list(limits.forwards())
    for order in oldest_first(due):
        if order.auction is not None:
            order.auction.review()


def _best_exposed(side: Side) -> Order | None:
    """An all-or-none order looks at the book for itself."""
    for order in side.line(Line.EXPOSED).forwards():
        if not order.ticket.terms.all_or_none:
            return order
    return None


def exposed(book: Book, side: int, worst: int) -> Iterator[StepUp]:
    """Those on a side that would trade at `worst` or better, best and then oldest first."""
    for order in book.side(side).line(Line.EXPOSED).forwards():
        auction = _step_up_of(order)
        if side * (auction.step_up_price() - worst) < 0:
            return
        yield auction


def facing(order: Order) -> Iterator[StepUp]:
    """The exposed orders that an incoming order can trade with."""
    for each in exposed(order.book, -order.side, reach(order, order.book.side(-order.side))):
        if each.order.leaves <= order.leaves or not each.order.ticket.terms.all_or_none:
            yield each


def _step_up_of(order: Order) -> StepUp:
    assert isinstance(order.auction, StepUp)
    return order.auction
