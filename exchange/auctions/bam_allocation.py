"""Rule 21.19(b)(4): who trades with a BAM agency order at one price."""

from exchange.model import rules
from exchange.model.events import Basis
from exchange.model.members import Firm
from exchange.model.rules import Rule
from exchange.state.book import Order
from exchange.trading.shares import Allocation, pro_rata


class Interest:
    """The responses and resting orders at one price, oldest first."""

    def __init__(self, orders: list[Order], agency_size: int) -> None:
        self.customers = [order for order in orders if order.ticket.terms.is_customer]
        self.others = [order for order in orders if not order.ticket.terms.is_customer]
        self.total = sum(order.leaves for order in orders)
        self._agency_size = agency_size
        self._open = {order.id: order.displayed for order in self.others}
        self._by_firm: dict[Firm, list[Order]] = {}
        for order in self.others:
            self._by_firm.setdefault(order.ticket.port.firm, []).append(order)
        # (b)(1)(G) and (H): a firm counts once at a price, for at most the agency order's size.
        self._sizes = {
            firm: min(agency_size, sum(order.displayed for order in own))
            for firm, own in self._by_firm.items()
        }

    def entitlement(self) -> tuple[int, Rule]:
        """(b)(1)(A): of the agency order's initial size, by the number of competing firms."""
        if len(self._by_firm) > 1:
            return self._agency_size * 40 // 100, rules.INITIATOR_40
        return self._agency_size * 50 // 100, rules.INITIATOR_50

    def allocate_after_initiator(self, allocation: Allocation, priority: dict[Firm, int]) -> None:
        """(b)(4)(B)(iii) and (iv): Priority Quotes, then everyone, then reserve size."""
        claims = {firm: min(size, priority.get(firm, 0)) for firm, size in self._sizes.items()}
        self._among_firms(allocation, claims, rules.PRIORITY_QUOTE)
        self._among_firms(allocation, dict(self._sizes), rules.BAM_PRO_RATA)
        allocation.by_time(self.customers, rules.CUSTOMER_RESERVE, reserve=True)
        allocation.pro_rata(self.others, rules.RESERVE_PRO_RATA, reserve=True)

    def _among_firms(self, allocation: Allocation, claims: dict[Firm, int], rule: Rule) -> None:
        pool, sizes = allocation.left, list(claims.values())
        shares = pro_rata(pool, sizes)
        for index, firm in enumerate(claims):
            due, basis = shares[index], Basis(pool, sizes[index], sum(sizes))
            self._sizes[firm] -= due
            for order in self._by_firm[firm]:
                quantity = min(due, self._open[order.id])
                allocation.give(order, quantity, rule, basis)
                self._open[order.id] -= quantity
                due -= quantity
