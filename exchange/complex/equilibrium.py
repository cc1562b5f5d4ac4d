"""The prices at which queued orders would trade the most."""

from exchange.model.prices import MAX_PRICE, PENNY
from exchange.model.tickets import BUY
from exchange.state.book import Order


def best_prices(
    orders: list[Order], low: int, high: int, weighs_imbalance: bool
) -> tuple[int, int] | None:
    """The range, within `low` to `high`, with the most volume and then the least imbalance.

    It has no holes: buying only falls with the price, and selling only rises.
    """
    changes = {low: [0, 0]}  # from each price up: the buying that ends, and the selling that starts
    buying = 0
    for order in orders:
        if order.side == BUY:
            buying += order.leaves
            changes.setdefault(max(order.limit + PENNY, low), [0, 0])[0] += order.leaves
        else:
            changes.setdefault(max(order.limit, low), [0, 0])[1] += order.leaves
    starts = sorted(price for price in changes if price <= high)
    selling, best, found = 0, (0, 0), (0, 0)
    for index, start in enumerate(starts):
        buying, selling = buying - changes[start][0], selling + changes[start][1]
        end = starts[index + 1] - PENNY if index + 1 < len(starts) else high
        merit = (min(buying, selling), -abs(buying - selling) if weighs_imbalance else 0)
        if merit >= best:
            best, found = merit, (found[0] if merit == best else start, end)
    return found if best[0] else None


def limits_of(orders: list[Order]) -> list[int]:
    return [order.limit for order in orders if abs(order.limit) != MAX_PRICE]


def midpoint(low: int, high: int, direction: int) -> int:
    """Rounded to a penny: up for `direction` 1, and down for -1."""
    return -direction * (-direction * (low + high) // (2 * PENNY)) * PENNY
