"""Continual evaluation, Rules 21.20(c)(5)(B) and 6.91(a)(2)(iii): a strategy follows its legs."""

from functools import partial
from itertools import chain

from exchange.complex.book import ComplexBook
from exchange.complex.due import movers, traders
from exchange.complex.matching import work
from exchange.complex.opening import schedule_indication, try_opening
from exchange.complex.rulebooks import rulebook_of
from exchange.complex.strategies import status_of
from exchange.complex.watching import watch_legs
from exchange.model.events import Status
from exchange.model.tickets import BUY, SELL
from exchange.simple.opening import stop_waiting, suspend
from exchange.state.market import Market
from exchange.state.ranking import in_handfuls


def evaluate(market: Market, book: ComplexBook) -> None:
    _follow_status(market, book)
    while book.is_trading:
        seen = len(market.events)
        book.review_auctions()
        _trade(market, book)
        if len(market.events) == seen:
            _reprice(market, book)
        if len(market.events) == seen:
            break
    if book.status in (Status.QUEUING, Status.HALTED):
        schedule_indication(market, book)
    if book.follows_since:
        book.leave_legs_if_idle()
        watch_legs(book)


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


def _trade(market: Market, book: ComplexBook) -> None:
    rulebook, runs = rulebook_of(book), []
    for side in (BUY, SELL):
        due = in_handfuls(partial(traders, market, rulebook, book, side))
        first = next(due, None)
        if first is not None:
            runs.append((first, due))
    # Of two resting orders that can now trade, the later one takes.
    for first, due in sorted(runs, key=lambda run: -run[0].timestamp):
        idle = set[tuple[int, int]]()  # if an all-or-none order cannot trade, nor can its like
        for order in chain([first], due):
            seen, likeness = len(market.events), (order.limit, order.leaves)
            is_plain = order.ticket.terms.all_or_none and order.ticket.terms.prevention is None
            if not (is_plain and likeness in idle):
                work(market, rulebook, book, order)
                if len(market.events) > seen:
                    idle.clear()
                elif is_plain:
                    idle.add(likeness)


def _reprice(market: Market, book: ComplexBook) -> None:
    rulebook = rulebook_of(book)
    sides = [movers(market, rulebook, book, side) for side in (BUY, SELL)]
    sides.sort(key=lambda orders: -orders[0].timestamp if orders else 0)
    for order in sides[0] + sides[1]:
        work(market, rulebook, book, order)
