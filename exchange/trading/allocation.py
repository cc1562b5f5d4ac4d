"""Who trades at one price. This is where the rulebooks differ on the simple book."""

from abc import ABC, abstractmethod
from typing import Final

from exchange.model import rules
from exchange.model.events import Basis
from exchange.model.tickets import Ticket
from exchange.state.book import Level, Order, oldest_first
from exchange.state.crowd import group_of
from exchange.trading.shares import Allocation, Share, pro_rata
from exchange.trading.shortlist import NONE, Shortlist

SMALL_ORDER_SIZE: Final = 5


class Rulebook(ABC):
    def has_simple_auctions(self) -> bool:
        """BAM and SUM."""
        return True

    @abstractmethod
    def allocate(
        self, level: Level, quantity: int, taker: Ticket | None, without: set[Order] = NONE
    ) -> list[Share]:
        """Divides up to `quantity` among a level's orders, in order of priority.

        `taker` is given only where entitlements apply: in continuous trading, at the price that
        was the NBBO when the order arrived.
        """

    @abstractmethod
    def tiers(self, level: Level) -> tuple[list[Order], list[Order]]:
        """The orders whose displays go by time, and then those that share what is left."""


class Edgx(Rulebook):
    def allocate(
        self, level: Level, quantity: int, taker: Ticket | None, without: set[Order] = NONE
    ) -> list[Share]:
        """Rule 21.8: customers, one entitlement, pro rata, and then the reserves likewise."""
        allocation, listed = Allocation(quantity), Shortlist(level, quantity, True, without)
        if listed.customers:
            allocation.by_time(listed.customers, rules.CUSTOMER_PRIORITY)
            if not allocation.left:
                return allocation.shares
        sharing, omitted = listed.others, sum(listed.omitted.values()) if listed.omitted else 0
        if taker is not None:
            sharing, omitted = _entitle(allocation, listed, omitted, taker)
        allocation.pro_rata(sharing, rules.PRO_RATA, omitted=omitted)
        if allocation.left:
            allocation.by_time(listed.customers, rules.CUSTOMER_RESERVE, reserve=True)
            allocation.pro_rata(listed.others, rules.RESERVE_PRO_RATA, reserve=True)
        return allocation.shares

    def tiers(self, level: Level) -> tuple[list[Order], list[Order]]:
        return list(level.customers), list(level.others)


def _entitle(
    allocation: Allocation, listed: Shortlist, omitted: int, taker: Ticket
) -> tuple[list[Order], int]:
    """Gives a market maker its entitlement, if one has it.

    Returns the orders that share the rest, and the size of those that are not listed. The
    entitlement is never below the pro-rata share, so they can always absorb the rest.
    """
    option_class, orders = taker.series.option_class, listed.others
    primary, named = option_class.primary_market_maker, taker.terms.directed_to
    entitled = _making_markets(orders, named)
    rule = rules.DIRECTED
    if not entitled or option_class.underlying not in entitled[0].ticket.port.firm.appointments:
        entitled, rule = _making_markets(orders, primary), rules.PRIMARY
    if not entitled:
        return orders, omitted

    pool, sizes = allocation.left, [order.displayed for order in entitled]
    ids = {order.id for order in entitled}
    others = [order for order in orders if order.displayed and order.id not in ids]
    if taker.quantity <= SMALL_ORDER_SIZE and entitled[0].ticket.port.firm.id == primary:
        due, rule = pool, rules.SMALL_ORDER
    else:
        plain = pro_rata(pool, [order.displayed for order in orders], omitted)
        percent = 60 if len(others) == 1 else 40
        share = sum(plain[index] for index, order in enumerate(orders) if order.id in ids)
        due = max(share, (pool * percent + 50) // 100)
    total = sum(order.displayed for order in orders) + omitted
    own_omitted = listed.omitted.get(group_of(entitled[0].ticket), 0)
    for index, quantity in enumerate(pro_rata(due, sizes, own_omitted)):
        allocation.give(entitled[index], quantity, rule, Basis(pool, sizes[index], total))
    return others, omitted - own_omitted


class Arca(Rulebook):
    def has_simple_auctions(self) -> bool:
        return False

    def allocate(
        self, level: Level, quantity: int, taker: Ticket | None, without: set[Order] = NONE
    ) -> list[Share]:
        """Arca Rule 6.76A: the lead market maker's guarantee, then time, then reserve by time."""
        allocation = Allocation(quantity)
        orders = Shortlist(level, quantity, False, without).orders()
        allocation.by_time(
            _guarantee(allocation, orders, taker) if taker else orders, rules.TIME_PRIORITY
        )
        allocation.by_time(orders, rules.RESERVE_BY_TIME, reserve=True)
        return allocation.shares

    def tiers(self, level: Level) -> tuple[list[Order], list[Order]]:
        return oldest_first(level.orders()), []


def _guarantee(allocation: Allocation, orders: list[Order], taker: Ticket) -> list[Order]:
    """Applies the guarantee where it beats time priority. Returns who shares the rest."""
    lead = _making_markets(orders, taker.series.option_class.primary_market_maker)
    if not lead:
        return orders
    ahead = [o for o in orders if o.ticket.terms.is_customer and o.timestamp < lead[0].timestamp]
    pool = allocation.left - sum(order.displayed for order in ahead)
    due = pool if taker.quantity <= SMALL_ORDER_SIZE and not ahead else pool * 40 // 100
    due = min(due, sum(order.displayed for order in lead))
    by_time = Allocation(allocation.left)
    by_time.by_time(orders, rules.TIME_PRIORITY)
    served = {order.id for order in lead}
    if due <= sum(share.quantity for share in by_time.shares if share.order.id in served):
        return orders
    allocation.by_time(ahead, rules.TIME_PRIORITY)
    for order in lead:
        quantity = min(due, order.displayed)
        allocation.give(order, quantity, rules.LEAD_GUARANTEE, Basis(pool))
        due -= quantity
    served.update(order.id for order in ahead)
    return [order for order in orders if order.id not in served]


def _making_markets(orders: list[Order], firm: str) -> list[Order]:
    if not firm:
        return []
    own = [order for order in orders if order.ticket.port.firm.id == firm]
    return [order for order in own if order.displayed and order.ticket.terms.is_market_maker]


RULEBOOKS: Final[dict[str, Rulebook]] = {"edgx": Edgx(), "arca": Arca()}
