"""A new cross, simple or complex: it starts an auction, or trades at once."""

from typing import Final

from exchange.auctions.bam import check_bam, start_bam
from exchange.auctions.crossing import Crossing
from exchange.auctions.paired import cancel_cross
from exchange.auctions.sam import check_sam, start_sam
from exchange.model import rules
from exchange.model.commands import NewCross
from exchange.model.events import Accepted, Basis, CrossAccepted, Mechanism, Via
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.risk.controls import enforce
from exchange.state.book import Order
from exchange.trading.allocation import RULEBOOKS
from exchange.trading.eligibility import check_member
from exchange.trading.shares import Share

QCC_SIZE: Final = 1000


def new_cross(crossing: Crossing, request: NewCross) -> Rule | None:
    """Returns why it is rejected, if it is."""
    market, agency = crossing.market, request.tickets[0]
    mechanism = _mechanism(crossing, request)
    refusal = _check_parties(crossing, request.tickets) or _check(crossing, request, mechanism)
    if refusal:
        return refusal

    orders = [market.admit(ticket, crossing.book) for ticket in request.tickets]
    accepted = CrossAccepted(market.now, agency, 0, [(order.ticket, order.id) for order in orders])
    market.events.append(accepted)
    for order in orders:
        order.displayed = order.leaves
        market.events.append(
            Accepted(market.now, order.ticket, order.id, rules.ACCEPTED, order.leaves)
        )
    crossing.accept(orders[0])
    if mechanism is Mechanism.BAM:
        accepted.auction_id = start_bam(crossing, request, orders)
    elif mechanism is Mechanism.SAM:
        accepted.auction_id = start_sam(crossing, orders)
    elif obstacle := crossing.obstacle(agency, mechanism):
        cancel_cross(market, orders, obstacle)
    else:
        _cross(crossing, orders, mechanism)
    return None


def _mechanism(crossing: Crossing, request: NewCross) -> Mechanism:
    if request.is_qcc or request.is_solicited:
        return Mechanism.QCC if request.is_qcc else Mechanism.SAM
    all_customers = all(ticket.terms.is_customer for ticket in request.tickets)
    is_at_once = all_customers and crossing.crosses_at_once(request.tickets[0])
    return Mechanism.CUSTOMER_CROSS if is_at_once else Mechanism.BAM


def _check_parties(crossing: Crossing, tickets: list[Ticket]) -> Rule | None:
    market, book, names = crossing.market, crossing.book, set[str]()
    for ticket in tickets:
        if ticket.cl_ord_id in names or market.find(ticket.port, ticket.cl_ord_id):
            return rules.DUPLICATE_ID
        names.add(ticket.cl_ord_id)
        if refusal := check_member(market, book, ticket) or crossing.check_party(ticket):
            return refusal
    if not book.is_trading:
        return rules.CROSS_WHILE_HALTED if book.is_halted else rules.CROSS_BEFORE_OPEN
    return None


def _check(crossing: Crossing, request: NewCross, mechanism: Mechanism) -> Rule | None:
    agency = request.tickets[0]
    if mechanism is Mechanism.QCC:
        return rules.QCC_TOO_SMALL if crossing.contracts(agency) < QCC_SIZE else None
    if not RULEBOOKS[agency.series.option_class.rulebook].has_simple_auctions():
        return rules.NO_BAM
    if agency.price % agency.series.increment():
        return rules.NOT_IN_PENNIES
    if mechanism is Mechanism.BAM:
        return check_bam(crossing, agency)
    if mechanism is Mechanism.SAM:
        return check_sam(crossing, request.tickets)
    return crossing.check_price(agency, mechanism)


def _cross(crossing: Crossing, orders: list[Order], mechanism: Mechanism) -> None:
    agency = orders[0]
    rule = rules.QCC if mechanism is Mechanism.QCC else rules.CUSTOMER_CROSS
    shares, left = [], agency.leaves
    for contra in orders[1:]:
        shares.append(Share(contra, contra.leaves, rule, Basis(left)))
        left -= contra.leaves
    crossing.trade(agency, shares, agency.ticket.price, Via(mechanism))
    enforce(crossing.market)
