"""The contra orders that a complex order is yet to meet, read only as far as they are needed."""

from collections import deque
from collections.abc import Callable, Iterator

from exchange.complex.book import needs_whole, price_of
from exchange.state.book import Order
from exchange.state.ranking import in_handfuls

Contras = Callable[[], Iterator[Order]]
"""Gives the orders that may trade, as they now stand, in order of priority."""


class Waiting:
    """At one price: displayed size by time, then reserve by time, and then all or none."""

    def __init__(self, contras: Contras) -> None:
        self._unread = in_handfuls(contras)
        self._read: deque[Order] = deque()
        self._behind: set[Order] = set()  # that have been moved back, to offer their reserves
        self._supposed: set[Order] = set()  # whose displays a trial has taken
        self.spent: set[Order] = set()

    def within(self, left: int) -> Iterator[Order]:
        """Those that could trade with an order that has `left`, which only ever falls."""
        index = 0
        while self._has(index):
            order = self._read[index]
            is_too_large = needs_whole(order) and order.leaves > left
            if not order.leaves or is_too_large or order in self.spent:
                del self._read[index]
            elif order not in self._behind and not self._shows(order):
                self._move_back(index)
            else:
                yield order
                index += 1

    def size(self, order: Order) -> int:
        """What it offers now: its display, or after that its reserve."""
        if not order.rests:
            return order.leaves
        return order.displayed if self._shows(order) else order.leaves - order.displayed

    def suppose_taken(self, orders: list[Order]) -> None:
        """For a trial, which changes no order."""
        for order in orders:
            is_more = self.size(order) < order.leaves and self._shows(order)
            (self._supposed if is_more else self.spent).add(order)

    def _shows(self, order: Order) -> bool:
        return not order.rests or (order.displayed != 0 and order not in self._supposed)

    def _move_back(self, index: int) -> None:
        order = self._read[index]
        del self._read[index]
        if len(self._read) > index + 1 and self._is_beside(self._read[-2], order):
            index = len(self._read) - 1  # which saves passing them all again
        while self._has(index) and self._is_beside(self._read[index], order):
            index += 1
        self._read.insert(index, order)
        self._behind.add(order)

    def _is_beside(self, other: Order, order: Order) -> bool:
        return price_of(other) == price_of(order) and not needs_whole(other)

    def _has(self, index: int) -> bool:
        if index == len(self._read) and (order := next(self._unread, None)) is not None:
            self._read.append(order)
        return index < len(self._read)
