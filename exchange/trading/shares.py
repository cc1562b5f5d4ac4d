"""The two ways to divide a quantity among orders: by time, and pro rata."""

from collections.abc import Iterable
from dataclasses import dataclass

from mypy_extensions import mypyc_attr

from exchange.model.events import Basis
from exchange.model.rules import Rule
from exchange.state.book import Order


@mypyc_attr(acyclic=True)
@dataclass(slots=True, init=False)
class Share:
    order: Order
    quantity: int
    rule: Rule
    basis: Basis
    from_reserve: bool = False

    def __init__(
        self, order: Order, quantity: int, rule: Rule, basis: Basis, from_reserve: bool = False
    ) -> None:
        self.order = order
        self.quantity = quantity
        self.rule = rule
        self.basis = basis
        self.from_reserve = from_reserve


def pro_rata(quantity: int, sizes: list[int], omitted: int = 0) -> list[int]:
    """Rule 21.8(c), for sizes listed oldest first.

    Shares round down. The contracts left go one each to the sizes that lost a fraction: first
    those that lost a half or more, then the others, each group by size and then by age.
    `omitted` is the sum of further sizes that are known to be too small for a share.
    """
    total = sum(sizes) + omitted
    if quantity >= total:
        return sizes
    shares = [quantity * size // total for size in sizes]
    left = quantity - sum(shares)
    if left:
        claims = [
            (2 * (quantity * size % total) < total, -size, index)
            for index, size in enumerate(sizes)
            if quantity * size % total
        ]
        claims.sort()
        for claim in claims[:left]:
            shares[claim[2]] += 1
    return shares


@mypyc_attr(acyclic=True)
class Allocation:
    """Hands out a quantity, one tier of orders at a time."""

    def __init__(self, quantity: int) -> None:
        self.left = quantity
        self.shares: list[Share] = []

    def by_time(self, orders: Iterable[Order], rule: Rule, reserve: bool = False) -> None:
        basis = Basis(self.left)
        for order in orders:
            if not self.left:
                return
            self.give(order, min(self.left, size_of(order, reserve)), rule, basis, reserve)

    def pro_rata(
        self, orders: list[Order], rule: Rule, reserve: bool = False, omitted: int = 0
    ) -> None:
        pool = self.left
        sizes = [size_of(order, reserve) for order in orders]
        total = sum(sizes) + omitted
        for index, quantity in enumerate(pro_rata(pool, sizes, omitted)):
            if quantity:
                self.give(orders[index], quantity, rule, Basis(pool, sizes[index], total), reserve)

    def give(
        self, order: Order, quantity: int, rule: Rule, basis: Basis, reserve: bool = False
    ) -> None:
        if quantity:
            self.left -= quantity
            self.shares.append(Share(order, quantity, rule, basis, reserve))


def size_of(order: Order, reserve: bool) -> int:
    return order.leaves - order.displayed if reserve else order.displayed
