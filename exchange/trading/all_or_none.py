"""Resting all-or-none orders, as another order meets them. Comments speak of an incoming buy."""

from collections.abc import Iterator

from exchange.model.prices import no_further
from exchange.state.book import Level, Order, Side, size_range


class Room:
    """What an order has left to fill. Whoever reads `wholes_facing` may lower it on the way."""

    def __init__(self, left: int) -> None:
        self.left = left


def wholes_facing(order: Order, contra: Side, worst: int, room: Room) -> Iterator[Level]:
    """Those that fit and would trade at `worst` or better, by price and then time.

    Such an offer may rest under the bid, but never trades there. Each is given as a level of its
    own, at the price where it would trade. The book must not change while this is read.
    """
    if contra.wholes is None:
        return
    floor = _floor(order)
    for level in contra.wholes.down_to(worst):
        price = no_further(contra.side, level.price, floor or level.price)
        if order.side * (price - worst) > 0:
            return
        smallest = size_range(level)[0]
        for whole in level.by_time():
            if smallest > room.left:
                break
            if whole.leaves <= room.left:
                yield alone(whole, price)


def _floor(order: Order) -> int:
    """The best bid, or a tick above a Priority Customer there."""
    own = order.book.side(order.side)
    bid = own.national()
    price = bid + order.side if own.has_customer_at(bid) else bid
    if not bid:
        return 0
    # Under a customer's offer at the lowest tick there is no price, which no limit reaches.
    return order.ticket.series.option_class.ticks.round(price, order.side) or -1


def alone(order: Order, price: int) -> Level:
    level = Level(price)
    level.is_all_or_none = order.ticket.terms.all_or_none
    level.add(order)
    return level
