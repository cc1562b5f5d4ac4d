"""The Solicitation Auction Mechanism, Rules 21.21 and 21.23. Comments speak of an agency buy."""

from typing import Final

from exchange.auctions.crossing import Crossing
from exchange.auctions.paired import PairedAuction
from exchange.model import rules
from exchange.model.events import Basis, Mechanism
from exchange.model.members import Capacity
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.risk.controls import enforce
from exchange.state.book import Order
from exchange.trading.shares import Allocation, Share

SAM_SIZE: Final = 500
_Trades = dict[int, list[Share]]  # by price


def check_sam(crossing: Crossing, tickets: list[Ticket]) -> Rule | None:
    agency, solicited = tickets[0], [ticket.terms for ticket in tickets[1:]]
    if crossing.contracts(agency) < SAM_SIZE:
        return rules.SAM_TOO_SMALL
    if any(e.capacity is Capacity.FIRM and e.efid == agency.terms.efid for e in solicited):
        return rules.SAM_OWN_ORDER
    if agency.terms.is_customer and any(terms.is_customer for terms in solicited):
        return rules.SAM_OF_CUSTOMERS
    return crossing.check_price(agency, Mechanism.SAM)


def start_sam(crossing: Crossing, orders: list[Order]) -> int:
    """Returns the auction's id."""
    auction_id, near = crossing.market.next_order_id(), crossing.best(orders[0].side)
    Sam(crossing, auction_id, orders, near).start(rules.SAM_STARTED)
    return auction_id


class Sam(PairedAuction):
    def __init__(
        self, crossing: Crossing, auction_id: int, orders: list[Order], initial_near: int | None
    ) -> None:
        super().__init__(crossing, auction_id, Mechanism.SAM, orders, initial_near)

    def conclude(self, why: Rule) -> None:
        self.market.note(self.order, why)
        gathered = self.gather()
        has_customer = self._has_customer(gathered)
        trades = self._with_others(gathered, includes_stop=has_customer)
        obstacle = rules.SAM_BLOCKED if has_customer else self.crossing.check_print(self.price)
        if trades is None and obstacle is not None:
            self.call_off(obstacle)
            return
        trades = trades or self._with_solicited()
        for price, shares in trades.items():
            self.trade(shares, price)
        enforce(self.market)  # only now, as the agency order trades in full or not at all
        self.finish([share for own in trades.values() for share in own], rules.SOLICITED_UNFILLED)

    def _has_customer(self, gathered: list[tuple[int, list[Order]]]) -> bool:
        """On the book, at the stop price or better. All or none counts unless it is too large."""
        if any(level.customers for level in self.book.side(-self.side).down_to(self.price)):
            return True
        wholes = [e for _, orders in gathered for e in orders if e.ticket.terms.all_or_none]
        return any(e.ticket.terms.is_customer and e.leaves <= self.order.leaves for e in wholes)

    def _with_others(
        self, gathered: list[tuple[int, list[Order]]], includes_stop: bool
    ) -> _Trades | None:
        """The trades with responses and the book, if they fill the whole agency order."""
        left, trades = self.order.leaves, dict[int, list[Share]]()
        for price, orders in gathered:
            if left and (includes_stop or price != self.price):
                interest, allocation = self.interest(price, orders), Allocation(left)
                allocation.by_time(interest.customers, rules.BAM_CUSTOMER)
                interest.allocate_after_initiator(allocation, {})
                interest.allocate_all_or_none(allocation)
                trades[price], left = allocation.shares, allocation.left
        return None if left else trades

    def _with_solicited(self) -> _Trades:
        basis = Basis(self.order.leaves)
        return {self.price: [Share(e, e.leaves, rules.SOLICITED, basis) for e in self.initiator]}
