"""A complex order in open trading: it takes complex orders and the legs, and then rests."""

from functools import partial
from itertools import takewhile

from exchange.complex.book import ComplexBook, price_of, priority
from exchange.complex.due import traders
from exchange.complex.protections import check_market_order
from exchange.complex.rulebook import ComplexRulebook
from exchange.complex.sweep import Sweep
from exchange.model import rules
from exchange.model.prices import MAX_PRICE
from exchange.state.book import Order
from exchange.state.market import Market
from exchange.state.ranking import in_handfuls
from exchange.state.waiting import file_adjusted
from exchange.trading.execution import restatement
from exchange.trading.posting import start_drill_timer


def work(
    market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order, timestamp: int = 0
) -> None:
    """Rule 21.20(c)(5): trades an order, new or resting, as far as it can; the rest is posted.

    It rests with a new timestamp, unless one is given.
    """
    terms = order.ticket.terms
    if not terms.is_post_only:
        contras = partial(book.contras, order.side, order.limit, order.leaves)
        Sweep(rulebook, book, order, contras).run(market)
    elif (contra := next(book.contras(order.side, order.limit), None)) is not None:
        price = rulebook.display_price(book, order)[0]
        moves = not order.rests or price != order.price
        if moves and order.side * (price - price_of(contra)) >= 0:
            market.cancel(order, rules.COMPLEX_WOULD_REMOVE)
    if not order.leaves:
        return
    if terms.is_immediate:
        market.cancel(order, rules.FILL_OR_KILL if terms.is_fill_or_kill else rules.IOC_REMAINDER)
    elif not terms.all_or_none:
        _display(market, rulebook, book, order, timestamp)
    elif order.id not in book.queue:
        market.enqueue(order)
        market.note(order, rules.ALL_OR_NONE)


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
    if rule is rules.COMPLEX_DRILL_THROUGH:
        start_drill_timer(market, order)
    if not order.rests or order.price != price:
        moves = order.rests
        market.lift(order)
        market.rest(order, price, order.leaves, rule, timestamp)
        if moves:
            market.events.append(restatement(market, order, rulebook.cites.repriced))
    if price != order.own_limit:
        file_adjusted(order)


def let_better_orders_trade(
    market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order
) -> None:
    """Before one that has waited goes on: the legs may just have reached those ranked above it."""
    for resting in in_handfuls(partial(traders, market, rulebook, book, order.side)):
        if priority(resting) > priority(order):
            return
        if resting.leaves:
            work(market, rulebook, book, resting)


def resume(market: Market, rulebook: ComplexRulebook, book: ComplexBook, order: Order) -> None:
    """Works an order that was acknowledged earlier, and tells its owner of an unexpected price."""
    entered = order.timestamp
    work(market, rulebook, book, order, entered if rulebook.ranks_by_entry else 0)
    if order.rests and order.price != order.own_limit:
        market.events.append(restatement(market, order, rulebook.cites.repriced))
    if order.rests and order.level is not None and rulebook.ranks_by_entry:
        newest = order.level.by_time(newest_first=True)
        for later in reversed(list(takewhile(lambda each: each.timestamp > entered, newest))):
            book.side(order.side).remove(later)  # the feed must show it behind, too
            market.rest(later, later.price, later.leaves, rules.ARCA_RANKED, later.timestamp)
