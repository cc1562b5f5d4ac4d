"""What BAM and SAM share, on a series or a strategy. Comments speak of an agency order to buy."""

from exchange.auctions.auction import TimedAuction
from exchange.auctions.bam_allocation import Interest
from exchange.auctions.crossing import Crossing
from exchange.model import rules
from exchange.model.events import CrossCancelled, Mechanism, Via
from exchange.model.rules import Rule
from exchange.model.tickets import Modifier, Ticket
from exchange.state.book import Line, Order, oldest_first
from exchange.state.market import Market
from exchange.trading.execution import replenish
from exchange.trading.prevention import is_same_party
from exchange.trading.shares import Share


class PairedAuction(TimedAuction):
    """An agency order, with the contra parties that stop it at their price: Rule 21.19(b)."""

    def __init__(
        self,
        crossing: Crossing,
        auction_id: int,
        mechanism: Mechanism,
        orders: list[Order],
        initial_near: int | None,
    ) -> None:
        super().__init__(crossing.market, auction_id, mechanism, orders[0], orders[0].ticket.price)
        self.crossing = crossing
        self.initiator = orders[1:]
        self.initial_near = initial_near  # the agency order's own side of the Initial NBBO
        self.line_up(Line.AUCTIONED, -self.side * self.price)

    def start(self, rule: Rule) -> None:
        for order in (self.order, *self.initiator):
            order.is_locked = True
        self.announce(rule, self.book.series.option_class.bam_ms)

    def check_response(self, ticket: Ticket) -> Rule | None:
        if ticket.port.firm is self.order.ticket.port.firm:
            return rules.RESPONSE_BY_INITIATOR
        prevention = ticket.terms.prevention
        if prevention is not None and prevention.modifier is not Modifier.CANCEL_NEWEST:
            return rules.RESPONSE_MTP
        return self.crossing.check_party(ticket)

    def consider(self, response: Order) -> None:
        """(b)(7). A cross's modifier holds against responses alone (BOE 7, PreventMatch)."""
        if any(is_same_party(response.ticket, o.ticket) for o in (self.order, *self.initiator)):
            self.market.cancel(response, rules.CANCEL_NEWEST)

    def is_ended_by(self, order: Order, price: int) -> Rule | None:
        """(b)(2)(B) and (C)."""
        if order.book is not self.book:
            return self.crossing.is_passed_in_a_leg(self, order, price)
        beyond = self.side * (price - self.price)
        if order.side != self.side or beyond < 0:
            return None
        if beyond:
            return rules.BAM_ENDS_OUTSIDE_BBO
        return rules.BAM_ENDS_FOR_CUSTOMER if order.ticket.terms.is_customer else None

    def abort(self) -> None:
        """(b)(2)(E)."""
        self.call_off(rules.BAM_HALTED)

    def call_off(self, rule: Rule) -> None:
        cancel_cross(self.market, [self.order, *self.initiator], rule)
        self.close(is_filled=False)

    def gather(self) -> list[tuple[int, list[Order]]]:
        """Each price at or inside the stop at which a trade can print, best first."""
        by_price = self.crossing.offers(self, self.initial_near)
        if self.crossing.check_print(self.price) is None:
            by_price.setdefault(self.price, [])
        return sorted(by_price.items(), key=lambda each: self.side * each[0])

    def interest(self, price: int, gathered: list[Order]) -> Interest:
        orders = [order for order in gathered if order.leaves] + self.crossing.resting(self, price)
        return Interest(oldest_first(orders), self.order.ticket.quantity)

    def trade(self, shares: list[Share], price: int) -> None:
        if shares:
            self.crossing.trade(self.order, shares, price, Via(self.mechanism, self.id))

    def finish(self, drawn: list[Share], unfilled: Rule) -> None:
        """Cancels what is left of the cross, and refills the reserve orders that traded."""
        is_filled = not self.order.leaves
        for order in (self.order, *self.initiator):
            if order.leaves:
                self.market.cancel(order, unfilled)
        replenish(self.market, drawn)
        self.close(is_filled)


def cancel_cross(market: Market, orders: list[Order], rule: Rule) -> None:
    parties = [(order.ticket, order.id) for order in orders]
    market.events.append(CrossCancelled(market.now, orders[0].ticket, rule, parties))
    for order in orders:
        market.cancel(order, rule).is_quiet = True
