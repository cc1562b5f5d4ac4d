"""Continual evaluation, Rules 21.20(c)(5)(B) and 6.91(a)(2)(iii): a strategy follows its legs."""

from exchange.complex.book import ComplexBook, by_priority
from exchange.complex.matching import work
from exchange.complex.opening import schedule_indication, try_opening
from exchange.complex.rulebooks import rulebook_of
from exchange.complex.strategies import status_of
from exchange.model.events import Status
from exchange.model.tickets import BUY, SELL
from exchange.simple.opening import stop_waiting, suspend
from exchange.state.book import Order
from exchange.state.market import Market


def evaluate(market: Market, book: ComplexBook) -> None:
    _follow_status(market, book)
    while book.is_trading:
        seen = len(market.events)
        for auction in list(book.auctions.values()):
            if auction.id in book.auctions:
                auction.review()
        _work_due(market, book)
        if len(market.events) == seen:
            break
    if book.status in (Status.QUEUING, Status.HALTED):
        schedule_indication(market, book)
    book.leave_legs_if_idle()


def _follow_status(market: Market, book: ComplexBook) -> None:
    status = status_of(book.leg_books)
    book.is_halted = status is Status.HALTED
    if status is book.status:
        return
    if status is Status.TRADING:
        try_opening(market, book)
    elif status is Status.HALTED:
        suspend(market, book)
    else:
        stop_waiting(market, book)
        market.set_status(book, status)
    if not book.is_trading:
        for order in book.orders():
            if order.drill_timer is None:  # it gets a new drill-through price after the opening
                order.limit = order.own_limit
                market.changes.add_order(order)


def _work_due(market: Market, book: ComplexBook) -> None:
    """If one order can do nothing, then neither can the next that is just like it."""
    rulebook, idle = rulebook_of(book), set[object]()
    for order in _due(book):
        ticket, seen = order.ticket, len(market.events)
        prices = order.side, order.price, order.limit, order.own_limit, order.drill_timer
        kind = rulebook.may_leg(book, ticket), ticket.terms.is_post_only, ticket.port.pnp_plus
        likeness = order.id if book.queue or ticket.terms.is_market else (prices, kind)
        if order.leaves and likeness not in idle:
            work(market, rulebook, book, order)
            if len(market.events) > seen:
                idle.clear()
            else:
                idle.add(likeness)


def _due(book: ComplexBook) -> list[Order]:
    """The orders that might now trade or move, in order of priority on each side."""
    due = {**book.adjusted, **book.queue}
    for side in (BUY, SELL):
        if book.side(side).levels:
            sbbo, top = book.sbbo(-side), book.side(-side).top()
            ranks = [side * contra.price for contra in (sbbo, top) if contra is not None]
            for level in book.side(side).best_first():
                if not ranks or side * level.price < min(ranks):
                    break
                due.update({order.id: order for order in level.orders()})
    if not due:
        return []
    sides = [by_priority([e for e in due.values() if e.side == side]) for side in (BUY, SELL)]
    # Of two resting orders that can now trade, the later one takes.
    sides.sort(key=lambda orders: -orders[0].timestamp if orders else 0)
    return sides[0] + sides[1]
