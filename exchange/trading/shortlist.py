"""The orders at a price that could get a share of a quantity, found without visiting the rest.

By time, only the first few that add up to the quantity can. Pro rata, only the largest can, and no
more of them than there are contracts: below one whole contract, the larger has the better claim.
"""

from typing import Final

from mypy_extensions import mypyc_attr

from exchange.state.book import Level, Order, oldest_first
from exchange.state.crowd import Group, group_of

NONE: Final[set[Order]] = set()
_NOTHING_OMITTED: Final[dict[str, int]] = {}


@mypyc_attr(acyclic=True)
class Shortlist:
    """Both lists are oldest first. They are whole wherever reserve size could be reached."""

    def __init__(self, level: Level, quantity: int, is_pro_rata: bool, without: set[Order]) -> None:
        self.customers: list[Order] = []
        self.others: list[Order] = []
        self.omitted = _NOTHING_OMITTED  # the displayed size of the others left out, by group
        is_all_in = is_pro_rata and not level.customers and quantity >= len(level.others)
        crowd = None if is_all_in else level.crowd()
        if crowd is None:
            self.customers = [order for order in level.customers if order not in without]
            self.others = [order for order in level.others if order not in without]
            return
        for name, group in crowd.groups.items():
            found = _oldest(group, quantity, without)
            if not name:
                self.customers = found
            elif is_pro_rata:
                self.others.extend({*found, *_largest(group, quantity + 1, without)})
            else:
                self.others.extend(found)
        self.others = oldest_first(self.others)
        self.omitted = {name: group.displayed for name, group in crowd.groups.items() if name}
        for order in [*self.others, *without]:
            if not order.ticket.terms.is_customer:
                self.omitted[group_of(order.ticket)] -= order.displayed

    def orders(self) -> list[Order]:
        return oldest_first(self.customers + self.others)


def _oldest(group: Group[Order], quantity: int, without: set[Order]) -> list[Order]:
    found = []
    for order in group.by_time.forwards():
        if quantity <= 0:
            break
        if order not in without:
            found.append(order)
            quantity -= order.displayed
    return found


def _largest(group: Group[Order], count: int, without: set[Order]) -> list[Order]:
    found: list[Order] = []
    for order in group.by_size.forwards():
        if len(found) == count:
            break
        if order not in without:
            found.append(order)
    return found
