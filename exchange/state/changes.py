"""Which parts of the market have changed, for whoever stores them."""

from exchange.model.members import Firm
from exchange.state.book import Book, Order


class Changes:
    def __init__(self) -> None:
        self.is_wanted = False
        self.orders: list[Order] = []
        self.books: dict[Book, None] = {}
        self.firms: dict[Firm, None] = {}  # for their risk monitors
        self.has_market = False  # the little that belongs to no order, book or firm
        self.has_random = False
        self.has_listing = False

    def add_order(self, order: Order) -> None:
        if self.is_wanted and not order.has_changed:
            order.has_changed = True
            self.orders.append(order)

    def add_book(self, book: Book) -> None:
        if self.is_wanted:
            self.books[book] = None

    def clear(self) -> None:
        for order in self.orders:
            order.has_changed = False
        self.orders.clear()
        self.books.clear()
        self.firms.clear()
        self.has_market = self.has_random = self.has_listing = False
