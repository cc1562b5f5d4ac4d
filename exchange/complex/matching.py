"""A complex order in open trading: it takes complex orders and the legs, and then rests."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from exchange.auctions.endings import end_paired_auctions
from exchange.complex.book import ComplexBook, in_priority, needs_whole
from exchange.complex.due import available
from exchange.complex.protections import check_market_order
from exchange.complex.rulebook import ComplexRulebook
from exchange.complex.sweep import Sweep
from exchange.model import rules
from exchange.model.prices import MAX_PRICE
from exchange.state.book import Order
from exchange.state.market import Market
from exchange.state.waiting import file_adjusted
from exchange.trading.execution import restatement
from exchange.trading.posting import start_drill_timer


def work(
    market: Market,
    rulebook: ComplexRulebook,
    book: ComplexBook,
    order: Order,
    timestamp: int = 0,
    unplaced: Sequence[Order] = (),
) -> None:
    """Rule 21.20(c)(5): trades an order, new or resting, as far as it can; the rest is posted.

    It rests with a new timestamp, unless one is given. `unplaced` are contra orders that enter
    the book along with it, in order of priority.
    """
    terms, side, limit = order.ticket.terms, order.side, order.limit
    if not order.leaves:
        return

    def contras() -> Iterator[Order]:
        placed = book.contras(side, limit, order.leaves)
        if not unplaced:
            return placed
        return in_priority(placed, takewhile(lambda e: side * (limit - e.own_limit) >= 0, unplaced))

    if terms.is_post_only:
        contra, price = book.side(-side).top(), rulebook.display_price(book, order)[0]
        moves = not order.rests or price != order.price
        if moves and contra is not None and side * (price - contra.price) >= 0:
            market.cancel(order, rules.COMPLEX_WOULD_REMOVE)
    elif (
        unplaced
        or not needs_whole(order)
        or available(book, side, limit, order.leaves, order.leaves) >= order.leaves
    ):
        Sweep(rulebook, book, order, contras).run(market)
    if not order.leaves:
        return
    if terms.is_immediate:
        why = rules.WHOLE_UNFILLED if terms.is_market and terms.all_or_none else rules.IOC_REMAINDER
        market.cancel(order, rules.FILL_OR_KILL if terms.is_fill_or_kill else why)
    elif not terms.all_or_none:
        _display(market, rulebook, book, order, timestamp)
    elif order.id not in book.queue:
        market.keep_unseen(order)
        market.note(order, rulebook.cites.all_or_none)
        if order.limit != order.own_limit:
            start_drill_timer(market, order)


def _display(
    market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order, timestamp: int
) -> None:
    price, rule = rulebook.display_price(book, order)
    if order.ticket.terms.is_market:
        is_unbounded = abs(price) == MAX_PRICE
        refusal = rules.NO_PRICE_TO_REST if is_unbounded else check_market_order(book, order, price)
        if refusal is not None:
            market.cancel(order, refusal)
            return
    if book.auctions and end_paired_auctions(order, price):
        work(market, rulebook, book, order, timestamp)  # as their trades may have changed its lot
        return
    if rule is rules.COMPLEX_DRILL_THROUGH:
        start_drill_timer(market, order)
    if not order.rests or order.price != price:
        moves = order.rests
        market.lift(order)
        shown = order.next_display() if order.ticket.terms.max_floor else order.leaves
        market.rest(order, price, shown, rule, timestamp)
        if moves:
            market.events.append(restatement(market, order, rulebook.cites.repriced))
    if price != order.own_limit:
        file_adjusted(order)
