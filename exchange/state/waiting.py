"""Files an order wherever it waits. No rule is run, so a stored order comes back the same way."""

from exchange.model.tickets import Routing, Ticket
from exchange.state.book import Line, Order

_ADJUSTED_LINES = (Line.ADJUSTED, Line.POST_ONLY_ADJUSTED, Line.DRILLED)


def file_resting(order: Order) -> None:
    side, terms = order.book.side(order.side), order.ticket.terms
    if terms.all_or_none:
        side.add_whole(order)
    else:
        side.add(order, order.price)
    if terms.routes_again:
        is_aggressive = terms.routing is Routing.AGGRESSIVE
        line = Line.ROUTE_IF_CROSSED if is_aggressive else Line.ROUTE_IF_LOCKED
        side.line_up(line, order, order.side * order.price, order.timestamp)


def file_adjusted(order: Order) -> None:
    """One that rests short of its limit: Rules 21.1(i), 21.17(d), 21.20(c)(4) and 6.91(b)(1)."""
    side, line = order.book.side(order.side), Line.ADJUSTED
    if order.ticket.series.legs:
        side.leave_lines(order)
        if order.drill_timer is not None and order.price == order.limit:
            line = Line.DRILLED
    elif order.price == order.limit:
        side.line_up(Line.DRILLED, order, order.side * order.price, order.id)
        return
    elif order.ticket.terms.is_post_only:
        line = Line.POST_ONLY_ADJUSTED
    side.line_up(line, order, order.side * order.price, order.timestamp)


def is_adjusted(order: Order) -> bool:
    side = order.book.side(order.side)
    return bool(side.lines) and any(side.line(line).has(order) for line in _ADJUSTED_LINES)


def file_held(order: Order) -> None:
    terms = order.ticket.terms
    if terms.is_at_the_close:
        line = Line.MARKET_ON_CLOSE if terms.is_market else Line.LIMIT_ON_CLOSE
    else:
        line = Line.STOPS if terms.is_market else Line.STOP_LIMITS
    order.book.side(order.side).line_up(line, order, -order.side * terms.stop_price, order.id)


def file_queued(order: Order) -> None:
    side, all_or_none = order.book.side(order.side), order.ticket.terms.all_or_none
    if all_or_none:
        order.displayed = order.leaves  # which is the size that a deep level ranks it by
        side.most_unseen = order.leaves + (side.most_unseen if side.queue(True).levels else 0)
    order.book.queue[order.id] = order
    side.queue(all_or_none).add(order, order.limit)
    if is_makers_quote(order.ticket):
        side.line_up(Line.QUOTED, order, order.side * order.limit, order.id)


def is_makers_quote(ticket: Ticket) -> bool:
    is_appointed = ticket.series.option_class.underlying in ticket.port.firm.appointments
    return is_appointed and ticket.terms.is_market_maker and ticket.quote_id != ""
