"""The Bats Auction Mechanism, Rule 21.19(a) and (b), and complex AIM, Rule 21.22.

Comments speak of an agency order to buy.
"""

from dataclasses import dataclass
from typing import Final

from exchange.auctions.bam_allocation import Interest
from exchange.auctions.crossing import Crossing
from exchange.auctions.paired import PairedAuction
from exchange.model import rules
from exchange.model.commands import NewCross
from exchange.model.events import Basis, Mechanism
from exchange.model.members import Firm
from exchange.model.prices import PENNY
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.risk.controls import enforce
from exchange.state.book import Order
from exchange.trading.shares import Allocation, Share, pro_rata

SMALL_SIZE: Final = 50


def check_bam(crossing: Crossing, agency: Ticket) -> Rule | None:
    refusal = crossing.check_price(agency, Mechanism.BAM)
    if crossing.contracts(agency) >= SMALL_SIZE or refusal not in (
        None,
        rules.BAM_CUSTOMER_AT_STOP,
    ):
        return refusal
    side, near, far = agency.side, crossing.best(agency.side), crossing.best(-agency.side)
    if near is not None and far == near + side * PENNY and side * (agency.price - near) > 0:
        return rules.BAM_MUST_IMPROVE
    is_busy = any(isinstance(each, PairedAuction) for each in crossing.book.auctions.values())
    return refusal or (rules.BAM_OVERLAP if is_busy else None)


@dataclass(frozen=True)
class BamTerms:
    """What is fixed when a BAM starts."""

    auto_match: bool
    auto_match_limit: int | None
    goes_last: bool
    priority: dict[Firm, int]


def start_bam(crossing: Crossing, request: NewCross, orders: list[Order]) -> int:
    """Returns the auction's id."""
    agency, all_customers = orders[0], all(order.ticket.terms.is_customer for order in orders)
    terms = BamTerms(
        request.auto_match,
        request.auto_match_limit,
        request.last_priority and not all_customers,  # (b)(1)(B)(ii)
        crossing.priority_quotes(agency),
    )
    auction_id, near = crossing.market.next_order_id(), crossing.best(agency.side)
    Bam(crossing, auction_id, orders, near, terms).start(rules.BAM_STARTED)
    return auction_id


class Bam(PairedAuction):
    def __init__(
        self,
        crossing: Crossing,
        auction_id: int,
        orders: list[Order],
        initial_near: int | None,
        terms: BamTerms,
    ) -> None:
        super().__init__(crossing, auction_id, Mechanism.BAM, orders, initial_near)
        self.terms = terms

    def conclude(self, why: Rule) -> None:
        """Only on a strategy can it go unfilled: the legs or the stock may leave the stop price."""
        self.market.note(self.order, why)
        obstacle, drawn = self.crossing.check_print(self.price), list[Share]()
        for price, gathered in self.gather():
            if not self.order.leaves:
                break
            shares = self._allocate(price, self.interest(price, gathered))
            self.trade(shares, price)
            drawn += shares
            enforce(self.market)
        if obstacle is None or not self.order.leaves:
            self.finish(drawn, rules.INITIATOR_UNFILLED)
        elif drawn:
            self.finish(drawn, obstacle)
        else:
            self.call_off(obstacle)

    def _allocate(self, price: int, interest: Interest) -> list[Share]:
        balance, limit = self.order.leaves, self.terms.auto_match_limit
        allocation, spare = Allocation(balance), [order.leaves for order in self.initiator]
        matches = self.terms.auto_match and (limit is None or self.side * (price - limit) >= 0)
        is_final = price == self.price or (matches and 2 * interest.total >= balance)

        allocation.by_time(interest.customers, rules.BAM_CUSTOMER)
        if is_final and interest.others and not self.terms.goes_last:
            due, rule = interest.entitlement()
            self._give_initiator(allocation, spare, due, rule)
        elif matches and not is_final:
            self._give_initiator(allocation, spare, interest.total, rules.AUTO_MATCH)
        interest.allocate_after_initiator(allocation, self.terms.priority)
        if is_final:
            self._give_initiator(allocation, spare, allocation.left, rules.INITIATOR_REST)
        elif (wholes := interest.allocate_all_or_none(allocation)) and matches:
            self._give_initiator(allocation, spare, wholes, rules.AUTO_MATCH)
        return allocation.shares

    def _give_initiator(
        self, allocation: Allocation, spare: list[int], due: int, rule: Rule
    ) -> None:
        """Several contra parties share the initiator's contracts pro rata."""
        basis = Basis(allocation.left)
        for index, quantity in enumerate(pro_rata(min(due, allocation.left), list(spare))):
            allocation.give(self.initiator[index], quantity, rule, basis)
            spare[index] -= quantity
