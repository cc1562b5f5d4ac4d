"""The prices at which queued orders would trade the most."""

from exchange.model.prices import MAX_PRICE, PENNY
from exchange.model.tickets import BUY
from exchange.state.book import Book, Order, opening_limit

Interest = list[tuple[int, int, int]]
"""What waits for an opening: sides, limits and sizes."""


def queued_interest(book: Book) -> Interest:
    queues = [book.bids.queue(), book.offers.queue()]
    return [(queue.side, e.price, e.size()) for queue in queues for e in queue.levels.values()]


def interest_of(orders: list[Order]) -> Interest:
    taking_part = [order for order in orders if not order.ticket.terms.all_or_none]
    return [(order.side, opening_limit(order), order.leaves) for order in taking_part]


def is_queue_crossed(book: Book) -> bool:
    bid, offer = book.bids.queue().top(), book.offers.queue().top()
    return bid is not None and offer is not None and bid.price >= offer.price


def is_crossed(interest: Interest) -> bool:
    bids = [limit for side, limit, _ in interest if side == BUY]
    offers = [limit for side, limit, _ in interest if side != BUY]
    return bool(bids and offers) and max(bids) >= min(offers)


def size_at(interest: Interest, side: int, price: int) -> int:
    return sum(e[2] for e in interest if e[0] == side and side * (e[1] - price) >= 0)


def best_prices(
    interest: Interest, low: int, high: int, weighs_imbalance: bool, step: int = PENNY
) -> tuple[int, int] | None:
    """The range, within `low` to `high`, with the most volume and then the least imbalance.

    It has no holes: buying only falls with the price, and selling only rises.
    """
    changes = {low: [0, 0]}  # from each price up: the buying that ends, and the selling that starts
    buying = 0
    for side, limit, size in interest:
        if side == BUY:
            buying += size
            changes.setdefault(max(limit + step, low), [0, 0])[0] += size
        else:
            changes.setdefault(max(limit, low), [0, 0])[1] += size
    starts = sorted(price for price in changes if price <= high)
    selling, best, found = 0, (0, 0), (0, 0)
    for index, start in enumerate(starts):
        buying, selling = buying - changes[start][0], selling + changes[start][1]
        end = starts[index + 1] - step if index + 1 < len(starts) else high
        merit = (min(buying, selling), -abs(buying - selling) if weighs_imbalance else 0)
        if merit >= best:
            best, found = merit, (found[0] if merit == best else start, end)
    return found if best[0] else None


def limits_of(interest: Interest) -> list[int]:
    return [each[1] for each in interest if abs(each[1]) != MAX_PRICE]


def midpoint(low: int, high: int, direction: int, step: int = PENNY) -> int:
    """Rounded to a step: up for `direction` 1, and down for -1."""
    return -direction * (-direction * (low + high) // (2 * step)) * step
