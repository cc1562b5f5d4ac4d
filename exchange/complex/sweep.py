"""One complex order's way through the contra orders and the leg markets, best price first."""

from collections.abc import Iterator
from dataclasses import dataclass

from exchange.complex.book import ComplexBook, needs_whole, price_of
from exchange.complex.contras import Contras, Waiting
from exchange.complex.execution import Occasion, leg_in, match
from exchange.complex.leg_markets import LegMarkets
from exchange.complex.leg_prices import LegQuote, Prints
from exchange.complex.rulebook import ComplexRulebook
from exchange.model import rules
from exchange.model.prices import no_further
from exchange.model.rules import Rule
from exchange.risk.controls import enforce
from exchange.state.book import Order
from exchange.state.market import Market
from exchange.trading.eligibility import both_open
from exchange.trading.execution import refill
from exchange.trading.prevention import has_own_order, is_same_party, keep_apart, resolve


@dataclass(slots=True)
class Step:
    units: int
    price: int
    contras: list[Order]  # none for the leg markets


class Sweep:
    def __init__(
        self, rulebook: ComplexRulebook, book: ComplexBook, order: Order, contras: Contras
    ) -> None:
        self.may_leg = rulebook.may_leg(book, order.ticket)
        self.order = order
        self._rulebook = rulebook
        self._book = book
        self._contras = contras
        self._priced: tuple[list[LegQuote], int] | None = None
        self._prints: Prints | None = None

    def run(self, market: Market, matching: Occasion | None = None) -> None:
        book, order, cites = self._book, self.order, self._rulebook.cites
        is_whole = needs_whole(order)
        if is_whole and not self._fills():
            return
        matching = matching or Occasion(cites.match)
        legging, waiting = Occasion(cites.legged, matching.via), Waiting(self._contras)
        nbbo = [leg.national() for leg in book.legs_on(-order.side)]
        drawn: list[Order] = []
        while order.leaves:
            legs = LegMarkets(book, order.side, self._rulebook.customers_first)
            step = self._next(legs, waiting, order.leaves)
            if step is None:
                break
            if self._is_stopped(market, legs, step):
                continue
            if step.contras:
                self._match(market, legs, step, matching)
                drawn += step.contras
            else:
                shares = leg_in(market, book, order, legs, step.units, nbbo, legging)
                drawn += [share.order for share in shares]
            # A risk trip must not take away what a fill-or-kill or an AON was tested against.
            if not (is_whole and order.leaves):
                enforce(market)
        refill(market, drawn)

    def sharing(self, first: Order, waiting: Iterator[Order]) -> list[Order]:
        """The orders that trade together with the best. `waiting` has those behind it."""
        return [first]

    def divide(self, step: Step, occasion: Occasion) -> list[tuple[int, Occasion]]:
        """The units of each of a step's contras."""
        return [(step.units, occasion)]

    def goes_before_legs(self, contra: Order) -> bool:
        """At the legs' own price: Rules 21.20(d)(7) and 6.91(a)(2)(ii)."""
        return self._rulebook.customers_first

    def _match(self, market: Market, legs: LegMarkets, step: Step, matching: Occasion) -> None:
        if self._priced != (legs.quotes, step.price):  # the search may be a long one
            self._priced, self._prints = (legs.quotes, step.price), legs.prints(step.price)
        prints = self._prints
        assert prints is not None
        for index, (units, occasion) in enumerate(self.divide(step, matching)):
            if units:
                contra, priced = step.contras[index], (step.price, prints)
                match(market, self._book, self.order, contra, units, priced, occasion)

    def _fills(self) -> bool:
        """Whether the whole order would trade. Changes nothing."""
        order, waiting, left, taken = self.order, Waiting(self._contras), self.order.leaves, 0
        has_credit = False
        while left:
            legs = LegMarkets(self._book, order.side, self._rulebook.customers_first, taken)
            step = self._next(legs, waiting, left)
            if step is None:
                return False
            barred = self._barred(legs, step)
            if barred is not None and barred[0] is not order:
                waiting.spent.add(barred[0])
                continue
            is_debit = has_credit and order.side * step.price > 0  # Rule 21.20 .04(b)
            own = self._own(step)
            if barred or is_debit or any(self._loses_to(each, left) for each in own):
                return False
            waiting.spent.update(own)
            if not own:
                waiting.suppose_taken(step.contras)
                taken += 0 if step.contras else step.units
                left -= step.units
                has_credit |= order.ticket.terms.is_market and order.side * step.price < 0
        return True

    def _loses_to(self, own: Order, left: int) -> bool:
        return resolve(self.order.ticket, self.order.timestamp, left, own).taker_loses != 0

    def _next(self, legs: LegMarkets, waiting: Waiting, left: int) -> Step | None:
        side, limit = self.order.side, self.order.limit
        found = self._next_contras(legs, waiting, left)
        if not (self.may_leg and legs.units) or side * (limit - legs.price) < 0:
            return found
        if found is not None and (
            found.price != legs.price or self.goes_before_legs(found.contras[0])
        ):
            return found
        units = min(left, legs.units)
        if legs.customer_units:
            first = next(waiting.within(left), None)
            if first is not None and side * (legs.price - price_of(first)) >= 0:
                units = min(units, legs.customer_units)  # and then it is the complex orders' turn
        return Step(units, legs.price, [])

    def _next_contras(self, legs: LegMarkets, waiting: Waiting, left: int) -> Step | None:
        """A contra order trades at its own price, or the nearest that has valid leg prices."""
        contras, side, held_up = waiting.within(left), self.order.side, None
        for contra in contras:
            offered = self._offered(contra)
            price = legs.first_price(offered, self.order.limit)
            if held_up is not None and side * (offered - held_up.price) > 0:
                break
            if offered != price_of(contra):  # so a displayed order at that price goes first
                held_up = held_up or (
                    None if price is None else Step(contra.leaves, price, [contra])
                )
            elif price is not None and not (held_up and needs_whole(contra)):
                sharing = self.sharing(contra, contras)
                return Step(min(left, sum(waiting.size(each) for each in sharing)), price, sharing)
            elif price is None and offered == contra.own_limit:
                break  # those behind it offer no price that it does not
        return held_up

    def _offered(self, contra: Order) -> int:
        """On EDGX a hidden offer trades under no displayed bid, and a penny above a customer's."""
        side, top = self.order.side, self._book.displayed(self.order.side)
        if top is None or not (needs_whole(contra) and self._rulebook.customers_first):
            return price_of(contra)
        return no_further(-side, price_of(contra), top.clear_price(side))

    def _is_stopped(self, market: Market, legs: LegMarkets, step: Step) -> bool:
        """Cancels whichever orders must not take this step, if any must not."""
        order, own, barred = self.order, self._own(step), self._barred(legs, step)
        if barred is not None:
            market.cancel(barred[0], barred[1])
            return True
        for contra in own:
            if order.leaves:
                keep_apart(market, order, contra, step.price)
        return bool(own)

    def _barred(self, legs: LegMarkets, step: Step) -> tuple[Order, Rule] | None:
        for party in [self.order, *step.contras]:
            refusal = self._rulebook.check_execution(self._book, party, step.price)
            if refusal is not None:
                return party, refusal
        if self._book.series.closing_only and (barred := self._barred_opening(legs, step)):
            return barred, rules.BOTH_OPENING
        meets_itself = not step.contras and self._meets_itself(legs)
        return (self.order, rules.LEGGING_MTP) if meets_itself else None

    def _barred_opening(self, legs: LegMarkets, step: Step) -> Order | None:
        """Only an IOC may open, so a contra that does is in this order's auction, and gives way."""
        ticket = self.order.ticket
        if step.contras:
            return next((each for each in step.contras if both_open(ticket, each.ticket)), None)
        there = [each for level in legs.levels for each in level.others]
        return self.order if any(both_open(ticket, each.ticket) for each in there) else None

    def _own(self, step: Step) -> list[Order]:
        return [each for each in step.contras if is_same_party(self.order.ticket, each.ticket)]

    def _meets_itself(self, legs: LegMarkets) -> bool:
        """Rule 21.20(b)(3)."""
        return any(has_own_order(level, self.order.ticket) for level in legs.levels)
