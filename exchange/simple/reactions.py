"""What follows from a move in a series' prices: openings, reprices, re-routes and elected stops."""

from collections import deque

from exchange import rules
from exchange.commands import Luld
from exchange.market import Market
from exchange.rules import Rule
from exchange.simple.book import Book, Order, oldest_first
from exchange.simple.entry import release
from exchange.simple.matching import next_venue, restatement, work
from exchange.simple.opening import try_opening
from exchange.simple.posting import display_price, locked_price
from exchange.tickets import OrderType, Routing


def settle(market: Market, book: Book) -> None:
    """Runs until nothing more follows. A loop, not recursion: stops may cascade to any depth."""
    if book.opening_timer is not None:
        book.sale_high = book.sale_low = 0
        try_opening(market, book)
    elected: deque[Order] = deque()
    while book.is_trading:
        elected.extend(_elect(market, book))
        if book.followers and _follow(market, book):
            continue
        if not elected:
            break
        order = elected.popleft()
        if order.leaves:
            release(market, order, is_elected=True)
    book.sale_high = book.sale_low = 0


def _elect(market: Market, book: Book) -> list[Order]:
    """Rule 21.1(d)(11)-(12). A sale elects as it occurs; the NBBO does for as long as it stands."""
    in_limit_state = market.luld.get(book.series.option_class.underlying) is Luld.LIMIT
    elected: list[Order] = []
    for side, sale in ((book.bids, book.sale_high), (book.offers, book.sale_low)):
        triggers = [side.side * price for price in (sale, side.national()) if price]
        for rank, _, order in reversed(side.stops):
            if not triggers or max(triggers) < -rank:
                break
            if not (in_limit_state and order.ticket.terms.order_type is OrderType.STOP):
                elected.append(order)
    book.sale_high = book.sale_low = 0
    elected = oldest_first(elected)
    for order in elected:
        market.lift(order)
        market.note(order, rules.STOP_ELECTED)
    return elected


def _follow(market: Market, book: Book) -> bool:
    """Works again each resting order that can now do better. Returns whether any could."""
    moved = False
    for order in oldest_first(list(book.followers.values())):
        rule = _reason_to_move(order) if order.leaves else None
        if rule is not None:
            moved = True
            market.lift(order)
            notice = restatement(market, order, rule)
            market.events.append(notice)
            work(market, order, notice)
    return moved


def _reason_to_move(order: Order) -> Rule | None:
    terms, contra = order.ticket.terms, order.book.side(-order.side)
    if terms.routes_again and next_venue(order, contra):
        through = order.side * (order.price - contra.best_away)
        if through > 0 or (through == 0 and terms.routing is Routing.SUPER_AGGRESSIVE):
            return rules.REROUTED
    better = order.side * (display_price(order, locked_price(order, contra)) - order.price) > 0
    return rules.REPRICED if better else None
