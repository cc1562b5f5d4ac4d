"""A resting all-or-none order takes as soon as the other side has enough."""

from exchange.model.prices import MAX_PRICE
from exchange.simple.foresight import can_fill, levels_facing
from exchange.simple.matching import work
from exchange.state.book import UNCHANGED, Book, Level, Order, Side, oldest_first, size_range
from exchange.state.market import Market
from exchange.trading.all_or_none import Room
from exchange.trading.execution import reach


def fill_a_whole(market: Market, book: Book) -> bool:
    """Returns whether one did. Of two that could take each other, the later does."""
    sides = (book.bids, book.offers)
    for side in sides:
        bounds = side.national(), side.best_away, side.has_customer_at(side.best)
        if bounds != side.bounds_seen or book.auctions:  # which may have freed any of them
            side.bounds_seen = bounds
            book.bids.best_change = book.offers.best_change = MAX_PRICE
    due = [order for side in sides if (order := _first_fillable(side, book.side(-side.side)))]
    if not due:
        book.bids.best_change = book.offers.best_change = UNCHANGED
        return False
    order = oldest_first(due)[-1]
    market.lift(order)
    work(market, order, None)
    return True


def _first_fillable(own: Side, contra: Side) -> Order | None:
    """Among those that reach a price at which the other side has changed."""
    for level in own.wholes.best_first() if own.wholes is not None else ():
        first = next(level.by_time())
        worst = reach(first, contra)
        is_near = any(levels_facing(first, contra, worst, Room(MAX_PRICE)))
        if contra.side * level.price > contra.best_change or not is_near:
            break  # nor is any at a worse price
        if order := _first_at(level, first, contra, worst):
            return order
    return None


def _first_at(level: Level, first: Order, contra: Side, worst: int) -> Order | None:
    (smallest, largest), most = size_range(level), 0
    for each in levels_facing(first, contra, worst, Room(largest)):
        most += each.size()
        if most >= largest:
            break
    failed: set[int] = set()  # the sizes of plain orders, which are all alike
    for order in level.by_time() if smallest <= most else ():
        is_plain = order.ticket.terms.prevention is None and not order.ticket.port.is_bulk
        if order.leaves <= most and not (is_plain and order.leaves in failed):
            if can_fill(order, contra, order.leaves):
                return order
            failed.update([order.leaves] * is_plain)
    return None
