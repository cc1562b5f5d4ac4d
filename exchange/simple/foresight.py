"""What an incoming order is sure to do, worked out before it has changed anything."""

from collections.abc import Iterator
from heapq import merge

from exchange.auctions.step_up import StepUp, exposed
from exchange.model.tickets import Ticket
from exchange.state.book import Level, Order, Side
from exchange.state.market import Market
from exchange.trading.all_or_none import Room, wholes_facing
from exchange.trading.execution import reach, waiting_since
from exchange.trading.prevention import plan
from exchange.trading.shares import Share


def can_fill(order: Order, contra: Side, required: int) -> bool:
    """Rules 21.1(d)(3) and (f)(5), with match trade prevention played through."""
    worst, size = reach(order, contra), 0
    for level in levels_facing(order, contra, worst, Room(order.leaves)):
        size += level.size()
        if size >= required:
            fills = _play(order, contra, worst, order.leaves)[0]
            return sum(fill[1] for fill in fills) >= required
    return False


def is_sure_to_rest(market: Market, order: Order, contra: Side) -> bool:
    """Whether it outlasts all that it can take, here and away, and its own firm's risk limits."""
    ticket, worst = order.ticket, reach(order, contra)
    routed: list[tuple[Ticket, int, int]] = []
    if ticket.terms.is_routable:
        worst, quotes = order.limit, contra.away.values()
        routed = [(ticket, e[1], e[0]) for e in quotes if order.side * (worst - e[0]) >= 0]
    if any(wholes_facing(order, contra, worst, Room(order.leaves))):
        return False  # which of those it meets depends on what it has left by then
    fills, left = _play(order, contra, worst, order.leaves - sum(fill[1] for fill in routed))
    monitor = market.monitors.get(ticket.port.firm)
    if left <= 0 or monitor is None:
        return left > 0
    own = [(ticket, fill[1], fill[2]) for fill in fills]
    own += [fill for fill in fills if fill[0].port.firm is ticket.port.firm]
    return not monitor.would_trip(ticket, own + routed, market.now)


def _play(
    order: Order, contra: Side, worst: int, left: int
) -> tuple[list[tuple[Ticket, int, int]], int]:
    """Each contra's ticket, with the size and price that it would trade; and what is left."""
    fills, nbbo, room, since = [], contra.national(), Room(left), waiting_since(order)
    for level in levels_facing(order, contra, worst, room):
        if room.left < 1:
            break
        is_at_nbbo, was_posted = level.price == nbbo, order.last_price != 0
        for step in plan(level, order.ticket, room.left, is_at_nbbo, since, was_posted):
            if isinstance(step, Share):
                fills.append((step.order.ticket, step.quantity, level.price))
                room.left -= step.quantity
            else:
                room.left -= step.taker_loses
    return fills, room.left


def levels_facing(order: Order, contra: Side, worst: int, room: Room) -> Iterator[Level]:
    """In the order of a sweep. At one price: the book, all-or-none orders, and exposed ones."""
    if not order.book.auctions and contra.wholes is None:
        return contra.down_to(worst)
    wholes = wholes_facing(order, contra, worst, room)
    met = map(StepUp.as_level, exposed(order.book, -order.side, worst))
    return iter(merge(contra.down_to(worst), wholes, met, key=lambda e: order.side * e.price))
