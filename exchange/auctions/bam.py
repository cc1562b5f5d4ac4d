"""The Bats Auction Mechanism, Rule 21.19(a) and (b). Comments speak of an agency order to buy."""

from dataclasses import dataclass

from exchange.auctions.auction import TimedAuction, response_price, trade
from exchange.auctions.bam_allocation import Interest
from exchange.auctions.step_up import exposed
from exchange.model import rules
from exchange.model.commands import NewCross
from exchange.model.events import Basis, Condition, CrossCancelled, Mechanism, Via
from exchange.model.members import Firm
from exchange.model.prices import PENNY, no_further
from exchange.model.rules import Rule
from exchange.model.tickets import Modifier, Ticket
from exchange.risk.controls import enforce
from exchange.state.book import Book, Line, Order, Side, oldest_first
from exchange.state.market import Market
from exchange.trading.execution import replenish
from exchange.trading.prevention import is_same_party
from exchange.trading.shares import Allocation, Share, pro_rata
from exchange.trading.shortlist import NONE, Shortlist

SMALL_SIZE = 50


def check_bam(book: Book, agency: Ticket) -> Rule | None:
    side, stop = agency.side, agency.price
    own, far = book.side(side), book.side(-side)
    near_nbbo, far_nbbo = own.national(), far.national()
    if near_nbbo and far_nbbo and side * (near_nbbo - far_nbbo) > 0:
        return rules.BAM_NBBO_CROSSED
    # (b)(6): an ISO has swept the away quotes, so only our own bound it.
    low, high = (own.best, far.best) if agency.terms.iso else (near_nbbo, far_nbbo)
    if (low and side * (stop - low) < 0) or (high and side * (stop - high) > 0):
        return rules.BAM_OUTSIDE_NBBO
    is_penny_wide = near_nbbo and side * (far_nbbo - near_nbbo) == PENNY
    if agency.quantity < SMALL_SIZE and is_penny_wide and side * (stop - far_nbbo) >= 0:
        return rules.BAM_MUST_IMPROVE
    if own.has_customer_at(stop):
        return rules.BAM_CUSTOMER_AT_STOP
    is_busy = own.line(Line.AUCTIONED) or far.line(Line.AUCTIONED)
    return rules.BAM_OVERLAP if is_busy and agency.quantity < SMALL_SIZE else None


@dataclass(frozen=True)
class BamTerms:
    """What is fixed when a BAM starts."""

    auto_match: bool
    auto_match_limit: int
    goes_last: bool
    initial_near: int  # the agency order's own side of the Initial NBBO
    priority: dict[Firm, int]


def start_bam(market: Market, request: NewCross, orders: list[Order]) -> int:
    """Returns the auction's id."""
    agency = orders[0]
    option_class, book = agency.ticket.series.option_class, agency.book
    far = book.side(-agency.side)
    all_customers = all(order.ticket.terms.is_customer for order in orders)
    terms = BamTerms(
        request.auto_match,
        request.auto_match_limit,
        request.last_priority and not all_customers,  # (b)(1)(B)(ii)
        book.side(agency.side).national(),
        _priority_quotes(far, agency.leaves) if option_class.priority_quotes else {},
    )
    for order in orders:
        order.is_locked, order.displayed = True, order.leaves
    auction = Bam(market, market.next_order_id(), orders, terms)
    auction.announce(rules.BAM_STARTED, option_class.bam_ms)
    return auction.id


def _priority_quotes(far: Side, most: int) -> dict[Firm, int]:
    """(b)(4)(B)(iii): each firm's size at the Initial NBO, counted as far as `most`."""
    sizes: dict[Firm, int] = {}
    if far.best and far.best == far.national():
        for order in Shortlist(far.levels[far.best], most, False, NONE).others:
            firm = order.ticket.port.firm
            sizes[firm] = sizes.get(firm, 0) + order.displayed
    return sizes


class Bam(TimedAuction):
    def __init__(
        self, market: Market, auction_id: int, orders: list[Order], terms: BamTerms
    ) -> None:
        super().__init__(market, auction_id, Mechanism.BAM, orders[0], orders[0].ticket.price)
        self.initiator = orders[1:]
        self.terms = terms
        self.line_up(Line.AUCTIONED, -self.side * self.price)

    def check_response(self, ticket: Ticket) -> Rule | None:
        if ticket.port.firm is self.order.ticket.port.firm:
            return rules.RESPONSE_BY_INITIATOR
        prevention = ticket.terms.prevention
        is_allowed = prevention is None or prevention.modifier is Modifier.CANCEL_NEWEST
        return None if is_allowed else rules.RESPONSE_MTP

    def consider(self, response: Order) -> None:
        """(b)(7). A cross's modifier holds against responses alone (BOE 7, PreventMatch)."""
        if any(is_same_party(response.ticket, o.ticket) for o in (self.order, *self.initiator)):
            self.market.cancel(response, rules.CANCEL_NEWEST)

    def is_ended_by(self, order: Order, price: int) -> Rule | None:
        """(b)(2)(B) and (C)."""
        beyond = self.side * (price - self.price)
        if order.side != self.side or beyond < 0:
            return None
        if beyond:
            return rules.BAM_ENDS_OUTSIDE_BBO
        return rules.BAM_ENDS_FOR_CUSTOMER if order.ticket.terms.is_customer else None

    def abort(self) -> None:
        """(b)(2)(E)."""
        cancel_cross(self.market, [self.order, *self.initiator], rules.BAM_HALTED)
        self.close(is_filled=False)

    def conclude(self, why: Rule) -> None:
        self.market.note(self.order, why)
        by_price, drawn = self._gather(), list[Share]()
        condition = Condition.AUCTION_ISO if self.order.ticket.terms.iso else Condition.AUCTION
        for price in sorted(by_price, key=lambda each: self.side * each):
            if not self.order.leaves:
                break
            for share in self._allocate(price, self._interest(price, by_price[price])):
                is_outside = not share.order.is_locked and share.order.id > self.id
                trade(
                    self.market,
                    self.order,
                    share,
                    price,
                    Via(Mechanism.BAM, self.id, is_outside),
                    condition,
                )
                drawn.append(share)
            enforce(self.market)
        for order in self.initiator:
            if order.leaves:
                self.market.cancel(order, rules.INITIATOR_UNFILLED)
        replenish(self.market, drawn)
        self.close(is_filled=True)

    def _gather(self) -> dict[int, list[Order]]:
        """Each price at or inside the stop, with the hidden interest that trades at it."""
        side, by_price = self.side, {self.price: list[Order]()}
        # (b)(3): an unrelated order takes part even while it is exposed for a step up.
        offers = [(response, response.limit) for response in self.responses.values()]
        exposures = exposed(self.book, -side, self.price)
        offers += [(each.order, each.as_level().price) for each in exposures]
        for response, offered in offers:
            if side * (offered - self.price) <= 0:
                price = response_price(self.book.side(side), self.terms.initial_near, offered)
                by_price.setdefault(no_further(side, price, self.price), []).append(response)
        for level in self.book.side(-side).down_to(self.price):
            by_price.setdefault(level.price, [])
        return by_price

    def _interest(self, price: int, hidden: list[Order]) -> list[Order]:
        orders = [order for order in hidden if order.leaves]
        level = self.book.side(-self.side).levels.get(price)
        if level is not None:
            orders += Shortlist(level, self.order.ticket.quantity, False, NONE).orders()
        return oldest_first(orders)

    def _allocate(self, price: int, orders: list[Order]) -> list[Share]:
        balance, limit = self.order.leaves, self.terms.auto_match_limit
        interest, allocation = Interest(orders, self.order.ticket.quantity), Allocation(balance)
        matches = self.terms.auto_match and (not limit or self.side * (price - limit) >= 0)
        is_final = price == self.price or (matches and 2 * interest.total >= balance)
        spare = [order.leaves for order in self.initiator]

        allocation.by_time(interest.customers, rules.BAM_CUSTOMER)
        if is_final and interest.others and not self.terms.goes_last:
            due, rule = interest.entitlement()
            self._give_initiator(allocation, spare, due, rule)
        elif matches and not is_final:
            self._give_initiator(allocation, spare, interest.total, rules.AUTO_MATCH)
        interest.allocate_after_initiator(allocation, self.terms.priority)
        if is_final:
            self._give_initiator(allocation, spare, allocation.left, rules.INITIATOR_REST)
        return allocation.shares

    def _give_initiator(
        self, allocation: Allocation, spare: list[int], due: int, rule: Rule
    ) -> None:
        """Several contra parties share the initiator's contracts pro rata."""
        basis = Basis(allocation.left)
        for index, quantity in enumerate(pro_rata(min(due, allocation.left), list(spare))):
            allocation.give(self.initiator[index], quantity, rule, basis)
            spare[index] -= quantity


def cancel_cross(market: Market, orders: list[Order], rule: Rule) -> None:
    parties = [(order.ticket, order.id) for order in orders]
    market.events.append(CrossCancelled(market.now, orders[0].ticket, rule, parties))
    for order in orders:
        market.cancel(order, rule).is_quiet = True
