"""Rule 21.19(b)(4): who trades with an agency order at one price."""

from exchange.model import rules
from exchange.model.events import Basis
from exchange.model.members import Firm
from exchange.model.rules import Rule
from exchange.state.book import Order
from exchange.trading.shares import Allocation, pro_rata, size_of


class Interest:
    """The responses and resting orders at one price, oldest first."""

    def __init__(self, orders: list[Order], agency_size: int) -> None:
        self._wholes = [order for order in orders if order.ticket.terms.all_or_none]
        orders = [order for order in orders if not order.ticket.terms.all_or_none]
        self.customers = [order for order in orders if order.ticket.terms.is_customer]
        self.others = [order for order in orders if not order.ticket.terms.is_customer]
        self.total = sum(order.leaves for order in orders)
        self._agency_size = agency_size
        self._by_firm: dict[Firm, list[Order]] = {}
        for order in self.others:
            self._by_firm.setdefault(order.ticket.port.firm, []).append(order)
        # (b)(1)(G) and (H): a firm counts once at a price, for at most the agency order's size.
        self._room = dict.fromkeys(self._by_firm, agency_size)

    def entitlement(self) -> tuple[int, Rule]:
        """(b)(1)(A): of the agency order's initial size, by the number of competing firms."""
        if len(self._by_firm) > 1:
            return self._agency_size * 40 // 100, rules.INITIATOR_40
        return self._agency_size * 50 // 100, rules.INITIATOR_50

    def allocate_after_initiator(self, allocation: Allocation, priority: dict[Firm, int]) -> None:
        """(b)(4)(B)(iii) and (iv): Priority Quotes, then everyone, then reserve size."""
        shown = {order: size_of(order, False) for order in self.others}
        caps = {firm: min(room, priority.get(firm, 0)) for firm, room in self._room.items()}
        self._among_firms(allocation, shown, caps, rules.PRIORITY_QUOTE, False)
        self._among_firms(allocation, shown, self._room, rules.BAM_PRO_RATA, False)
        allocation.by_time(self.customers, rules.CUSTOMER_RESERVE, reserve=True)
        hidden = {order: size_of(order, True) for order in self.others}
        self._among_firms(allocation, hidden, self._room, rules.RESERVE_PRO_RATA, True)

    def allocate_all_or_none(self, allocation: Allocation) -> int:
        """They come last, by time, each if it fits. Returns what they take."""
        pool = allocation.left
        for order in self._wholes:
            if order.leaves <= allocation.left:
                allocation.give(order, order.leaves, rules.WHOLE_LAST, Basis(pool))
        return pool - allocation.left

    def _among_firms(
        self,
        allocation: Allocation,
        unfilled: dict[Order, int],
        caps: dict[Firm, int],
        rule: Rule,
        reserve: bool,
    ) -> None:
        """Pro rata among the firms, and by time within each."""
        firms = self._by_firm.items()
        sizes = [min(caps[firm], sum(unfilled[order] for order in own)) for firm, own in firms]
        pool, total = allocation.left, sum(sizes)
        shares = pro_rata(pool, sizes)
        for index, firm in enumerate(self._by_firm):
            due, basis = shares[index], Basis(pool, sizes[index], total)
            self._room[firm] -= due
            for order in self._by_firm[firm]:
                quantity = min(due, unfilled[order])
                allocation.give(order, quantity, rule, basis, reserve)
                unfilled[order] -= quantity
                due -= quantity
