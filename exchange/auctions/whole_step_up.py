"""The Step Up Mechanism for an all-or-none order. Comments speak of an exposed order to buy."""

from heapq import merge

from exchange.auctions.auction import response_price
from exchange.auctions.step_up import Resume, StepUp
from exchange.model import rules
from exchange.model.rules import Rule
from exchange.risk.controls import enforce
from exchange.state.book import Level, Line, Order
from exchange.state.market import Market
from exchange.trading.all_or_none import Room, wholes_facing
from exchange.trading.execution import reach
from exchange.trading.prevention import Conflict
from exchange.trading.shares import Share


class WholeStepUp(StepUp):
    """It trades only once the responses and the book together can fill it, and is never routed."""

    def __init__(
        self, market: Market, auction_id: int, order: Order, price: int, resume: Resume
    ) -> None:
        super().__init__(market, auction_id, order, price, resume)
        self.line_up(Line.WATCHFUL)

    def _watch(self) -> None:
        """Any change may make enough, so it is always watchful."""

    def consider(self, response: Order) -> None:
        """One that is worse than our own quote stays, as that quote alone may be too small."""
        self._step_up()

    def _step_up(self) -> None:
        if not self.is_over:
            self._fill(self._no_worse_than(self.price, self._contra.best_away), rules.SUM_AT_ONCE)

    def _take_the_best(self) -> None:
        self._fill(reach(self.order, self._contra), None)

    def _fill(self, worst: int, rule: Rule | None) -> None:
        left, plans = self.order.leaves, list[tuple[int, list[Share | Conflict]]]()
        for price, level in self._offers(worst):
            steps = self._plan(level, left) if left else []
            if any(isinstance(step, Conflict) and step.taker_loses for step in steps):
                return
            left -= sum(step.quantity for step in steps if isinstance(step, Share))
            plans.append((price, steps))
        if not left:
            for price, steps in plans:
                self._follow(steps, price, rule)
            enforce(self.market)

    def _offers(self, worst: int) -> list[tuple[int, Level]]:
        """Best first. At one price: responses, the book, and then other all-or-none orders."""
        own, order = self.book.side(self.side), self.order
        held = [
            (response_price(own, own.national(), e.price), e) for e in self._held.down_to(worst)
        ]
        held = [each for each in held if self.side * (worst - each[0]) >= 0]
        booked = [(level.price, level) for level in self._contra.down_to(worst)]
        wholes = [
            (e.price, e) for e in wholes_facing(order, self._contra, worst, Room(order.leaves))
        ]
        return list(merge(held, booked, wholes, key=lambda each: self.side * each[0]))


def step_up_for(order: Order) -> type[StepUp]:
    return WholeStepUp if order.ticket.terms.all_or_none else StepUp
