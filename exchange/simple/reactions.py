"""What follows from a move in a series' prices: openings, reprices, re-routes and elected stops."""

from collections import deque

from exchange.model import rules
from exchange.model.commands import Luld
from exchange.model.events import Status
from exchange.model.rules import Rule
from exchange.model.tickets import OrderType, Routing
from exchange.simple.entry import release
from exchange.simple.indications import schedule_indication
from exchange.simple.matching import work
from exchange.simple.opening import try_opening
from exchange.state.book import Book, Order, Side, oldest_first
from exchange.state.market import Market
from exchange.trading.execution import next_venue, restatement
from exchange.trading.posting import display_price, locked_price


def settle(market: Market, book: Book) -> None:
    """Runs until nothing more follows. A loop, not recursion: stops may cascade to any depth."""
    if book.opening_timer is not None:
        book.sale_high = book.sale_low = 0
        try_opening(market, book)
    if book.status in (Status.QUEUING, Status.HALTED) and (book.queue or book.last_indication):
        schedule_indication(market, book)
    elected: deque[Order] = deque()
    while book.is_trading:
        seen = len(market.events)
        for auction in list(book.auctions.values()):
            if auction.id in book.auctions:
                auction.review()
        elected.extend(_elect(market, book))
        if _reprice(market, book) or any(
            _reroute(market, book, s) for s in (book.bids, book.offers)
        ):
            continue
        if elected:
            order = elected.popleft()
            if order.leaves:
                release(market, order, is_elected=True)
        elif len(market.events) == seen:
            break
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
        is_market = order.ticket.terms.is_market
        market.note(order, rules.STOP_ELECTED if is_market else rules.STOP_LIMIT_ELECTED)
    return elected


def _reprice(market: Market, book: Book) -> bool:
    """Rule 21.1(i): moves each adjusted order that can now do better. Returns whether any could."""
    prices = (book.bids.best, book.bids.best_away, book.offers.best, book.offers.best_away)
    if not book.adjusted or prices == book.adjusted_for:
        return False
    book.adjusted_for, moved = prices, False
    for order in oldest_first(list(book.adjusted.values())):
        target = display_price(order, locked_price(order, book.side(-order.side)))
        if order.price and order.side * (target - order.price) > 0:
            _work_again(market, order, rules.REPRICED)
            moved = True
    return moved


def _reroute(market: Market, book: Book, side: Side) -> bool:
    """BOE 7, RoutingInst S and X: routes an order that an away quote has locked or crossed."""
    contra = book.side(-side.side)
    for level in side.best_first():
        through = side.side * (level.price - contra.best_away)
        if not contra.best_away or through < 0:
            break
        for order in oldest_first(level.orders()):
            terms = order.ticket.terms
            is_due = through > 0 or terms.routing is Routing.SUPER_AGGRESSIVE
            if terms.routes_again and is_due and next_venue(order, contra):
                _work_again(market, order, rules.REROUTED)
                return True
    return False


def _work_again(market: Market, order: Order, rule: Rule) -> None:
    market.lift(order)
    notice = restatement(market, order, rule)
    market.events.append(notice)
    work(market, order, notice)
