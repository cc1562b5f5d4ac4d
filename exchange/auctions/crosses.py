"""New Order Cross: starts a BAM, or crosses at once as a customer cross or a QCC."""

from exchange.auctions.auction import trade
from exchange.auctions.bam import cancel_cross, check_bam, start_bam
from exchange.model import rules
from exchange.model.commands import NewCross
from exchange.model.events import (
    Accepted,
    Basis,
    Condition,
    CrossAccepted,
    CrossRejected,
    Mechanism,
    Via,
)
from exchange.model.prices import PENNY
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.risk.controls import enforce
from exchange.state.book import Book, Order
from exchange.state.market import Market
from exchange.trading.allocation import RULEBOOKS
from exchange.trading.eligibility import check_member
from exchange.trading.protections import fails_put_check
from exchange.trading.shares import Share

QCC_SIZE = 1000


def new_cross(market: Market, request: NewCross) -> None:
    agency = request.tickets[0]
    book = market.book(agency.series)
    mechanism = _mechanism(book, request)
    refusal = _check_parties(market, book, request.tickets) or _check(book, agency, mechanism)
    if refusal:
        market.events.append(CrossRejected(market.now, agency, refusal))
        return

    orders = [market.admit(ticket, book) for ticket in request.tickets]
    accepted = CrossAccepted(market.now, agency, 0, [(order.ticket, order.id) for order in orders])
    market.events.append(accepted)
    for order in orders:
        market.events.append(
            Accepted(market.now, order.ticket, order.id, rules.ACCEPTED, order.leaves)
        )
    if mechanism is Mechanism.BAM:
        accepted.auction_id = start_bam(market, request, orders)
    elif obstacle := _obstacle(book, agency, mechanism):
        cancel_cross(market, orders, obstacle)
    else:
        _cross(market, orders, mechanism)


def _mechanism(book: Book, request: NewCross) -> Mechanism:
    """Rule 21.19(c): customers cross at once, unless (3) another rests opposite at their price."""
    if request.is_qcc:
        return Mechanism.QCC
    agency = request.tickets[0]
    all_customers = all(ticket.terms.is_customer for ticket in request.tickets)
    if all_customers and not book.side(-agency.side).has_customer_at(agency.price):
        return Mechanism.CUSTOMER_CROSS
    return Mechanism.BAM


def _check_parties(market: Market, book: Book, tickets: list[Ticket]) -> Rule | None:
    names: set[str] = set()
    for ticket in tickets:
        if ticket.cl_ord_id in names or market.find(ticket.port, ticket.cl_ord_id):
            return rules.DUPLICATE_ID
        names.add(ticket.cl_ord_id)
        if refusal := check_member(market, book, ticket):
            return refusal
        if fails_put_check(ticket):
            return rules.PUT_CHECK
    if not book.is_trading:
        return rules.CROSS_WHILE_HALTED if book.is_halted else rules.CROSS_BEFORE_OPEN
    return None


def _check(book: Book, agency: Ticket, mechanism: Mechanism) -> Rule | None:
    if mechanism is Mechanism.QCC:
        return rules.QCC_TOO_SMALL if agency.quantity < QCC_SIZE else None
    if not RULEBOOKS[agency.series.option_class.rulebook].has_simple_auctions():
        return rules.NO_BAM
    if agency.price % PENNY:
        return rules.NOT_IN_PENNIES
    if mechanism is Mechanism.BAM:
        return check_bam(book, agency)
    is_inside = _is_within(agency.price, book.bids.best, book.offers.best)
    return None if is_inside else rules.CUSTOMER_CROSS_OUTSIDE_BBO


def _obstacle(book: Book, agency: Ticket, mechanism: Mechanism) -> Rule | None:
    """Rules 21.19(c)(2) and 21.1(d)(10): why an accepted cross is cancelled instead."""
    price = agency.price
    meets_customer = book.bids.has_customer_at(price) or book.offers.has_customer_at(price)
    if mechanism is Mechanism.CUSTOMER_CROSS:
        return rules.CUSTOMER_CROSS_BLOCKED if meets_customer else None
    if not agency.series.option_class.ticks.allows(price):
        return rules.OFF_TICK
    if not _is_within(price, book.bids.national(), book.offers.national()):
        return rules.QCC_OUTSIDE_NBBO
    return rules.QCC_BLOCKED if meets_customer else None


def _is_within(price: int, bid: int, offer: int) -> bool:
    return bid <= price <= (offer or price)


def _cross(market: Market, orders: list[Order], mechanism: Mechanism) -> None:
    agency = orders[0]
    rule = rules.QCC if mechanism is Mechanism.QCC else rules.CUSTOMER_CROSS
    is_iso = agency.ticket.terms.iso and mechanism is Mechanism.CUSTOMER_CROSS
    for contra in orders[1:]:
        contra.displayed = contra.leaves
        share = Share(contra, contra.leaves, rule, Basis(agency.leaves))
        condition = Condition.CROSS_ISO if is_iso else Condition.CROSS
        trade(market, agency, share, agency.ticket.price, Via(mechanism), condition)
    enforce(market)
