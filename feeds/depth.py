"""An instrument's displayed size by price, as the TOP feeds follow it."""

from mypy_extensions import i64, mypyc_attr

from exchange.model.tickets import BUY, SELL
from feeds.messages.codes import MAX_CONTRACTS


@mypyc_attr(acyclic=True)
class Level:
    __slots__ = ("customers", "price", "size")

    def __init__(self, price: int) -> None:
        self.price = price
        self.size = 0
        self.customers = 0  # the Priority Customers' part of that


class Side:
    """`price`, `size` and `customers` are the best level's, as last published."""

    __slots__ = ("best", "customers", "has_moved", "levels", "price", "side", "size")

    def __init__(self, side: int) -> None:
        self.side: i64 = side
        self.levels: dict[int, Level] = {}
        self.best = Level(0)  # or, once that level is empty, one that no level betters
        self.has_moved = False
        self.price = self.size = self.customers = 0

    def level(self, price: int) -> Level:
        level = self.levels.get(price)
        if level is None:
            level = Level(price)
            if not self.levels or self.side * (price - self.best.price) >= 0:
                self.best = level
            self.levels[price] = level
        return level

    def change(self, level: Level, size: int, is_customer: bool) -> None:
        level.size += size
        if is_customer:
            level.customers += size
        if level is self.best:
            self.has_moved = True
        if not level.size:
            del self.levels[level.price]

    def refresh(self) -> bool:
        """Returns whether what is to be published has changed."""
        best, self.has_moved = self.best, False
        if not best.size:
            for level in self.levels.values():
                if not best.size or self.side * (level.price - best.price) > 0:
                    best = level
            self.best = best
        price = best.price if best.size else 0
        size, customers = min(best.size, MAX_CONTRACTS), min(best.customers, MAX_CONTRACTS)
        if price == self.price and size == self.size and customers == self.customers:
            return False
        self.price, self.size, self.customers = price, size, customers
        return True


class Wholes:
    """A side's all-or-none orders. TOP shows the best, while it is as good as the firm quote."""

    def __init__(self, firm: Side) -> None:
        self.orders = Side(firm.side)
        self.shown = (0, 0, 0)  # its price, size and customers' part, as last published
        self._firm = firm

    def refresh(self) -> bool:
        """Called after the firm side's. Returns whether what is to be published has changed."""
        own, firm, last = self.orders, self._firm, self.shown
        own.refresh()
        is_shown = not firm.size or own.side * (own.price - firm.price) >= 0
        self.shown = (own.price, own.size, own.customers) if is_shown else (0, 0, 0)
        return self.shown != last


class Depth:
    __slots__ = ("bids", "offers", "symbol", "volume", "wholes")

    def __init__(self, symbol: str) -> None:
        self.symbol = symbol
        self.bids = Side(BUY)
        self.offers = Side(SELL)
        self.volume = 0
        self.wholes: dict[int, Wholes] | None = None  # by side, once it has had any

    def side_for(self, side: int, is_all_or_none: bool) -> Side:
        if not is_all_or_none:
            return self.bids if side == BUY else self.offers
        if self.wholes is None:
            self.wholes = {BUY: Wholes(self.bids), SELL: Wholes(self.offers)}
        return self.wholes[side].orders


@mypyc_attr(acyclic=True)
class Shown:
    """One displayed order."""

    __slots__ = ("_is_customer", "_level", "_side", "book", "size")

    def __init__(self, book: Depth, side: Side, is_customer: bool, price: int, size: int) -> None:
        self.book = book
        self.size = size
        self._side = side
        self._is_customer = is_customer
        self._level = side.level(price)
        side.change(self._level, size, is_customer)

    def cut(self, quantity: int) -> None:
        self.size -= quantity
        self._side.change(self._level, -quantity, self._is_customer)

    def show(self, price: int, size: int) -> None:
        """For an order that has been cut to nothing."""
        self._level, self.size = self._side.level(price), size
        self._side.change(self._level, size, self._is_customer)
