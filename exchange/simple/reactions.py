"""What follows from a move in a series' prices: openings, reprices, re-routes and elections."""

from collections import deque

from exchange.auctions.step_up import review_exposures
from exchange.model import rules
from exchange.model.commands import Luld
from exchange.model.events import Status
from exchange.simple.entry import release_elected
from exchange.simple.indications import has_indications, schedule_indication
from exchange.simple.matching import work_again
from exchange.simple.opening import try_opening
from exchange.simple.resting_wholes import fill_a_whole
from exchange.state.book import Book, Line, Order, Side, oldest_first
from exchange.state.market import Market
from exchange.trading.execution import next_venue
from exchange.trading.posting import display_price, locked_price


def settle(market: Market, book: Book) -> None:
    """Runs until nothing more follows. A loop, not recursion: stops may cascade to any depth."""
    if book.opening_timer is not None:
        book.sale_high = book.sale_low = 0
        try_opening(market, book)
    if book.status in (Status.QUEUING, Status.HALTED) and has_indications(book):
        schedule_indication(market, book)
    elected: deque[tuple[Order, int]] = deque()  # each with its drill-through reference
    while book.is_trading:
        seen = len(market.events)
        if book.auctions:
            review_exposures(book, book.bids)
            review_exposures(book, book.offers)
            book.review_auctions()
        if book.bids.lines or book.offers.lines:
            elected.extend([(e, book.side(-e.side).national()) for e in _elect(market, book)])
            if _move_resting(market, book):
                continue
        if book.has_wholes() and fill_a_whole(market, book):
            continue
        if elected:
            order, reference = elected.popleft()
            if order.leaves:
                release_elected(market, order, reference)
        elif len(market.events) == seen:
            break
    book.sale_high = book.sale_low = 0


def _elect(market: Market, book: Book) -> list[Order]:
    """Rule 21.1(d)(11)-(12). A sale elects as it occurs; the NBBO does for as long as it stands."""
    in_limit_state = market.luld.get(book.series.option_class.underlying) is Luld.LIMIT
    elected: list[Order] = []
    for side, sale in ((book.bids, book.sale_high), (book.offers, book.sale_low)):
        triggers = [side.side * price for price in (sale, side.national()) if price]
        if triggers:
            elected += side.line(Line.STOP_LIMITS).down_to(-max(triggers))
            if not in_limit_state:
                elected += side.line(Line.STOPS).down_to(-max(triggers))
        if market.now >= market.last_call(book.series):
            elected += side.line(Line.LIMIT_ON_CLOSE).forwards()
            if not in_limit_state:
                elected += side.line(Line.MARKET_ON_CLOSE).forwards()
    book.sale_high = book.sale_low = 0
    elected = oldest_first(elected)
    for order in elected:
        market.lift(order)
        terms = order.ticket.terms
        if terms.is_at_the_close:
            market.timers.cancel(order.expiry_timer)
            market.note(order, rules.ELECTED_FOR_CLOSE)
        else:
            market.note(order, rules.STOP_ELECTED if terms.is_market else rules.STOP_LIMIT_ELECTED)
    return elected


def _move_resting(market: Market, book: Book) -> bool:
    if _reprice(market, book):
        return True
    return _reroute(market, book, book.bids) or _reroute(market, book, book.offers)


def _reprice(market: Market, book: Book) -> bool:
    """Rule 21.1(i): moves each adjusted order that can now do better. Returns whether any could."""
    due: list[Order] = []
    for side in (book.bids, book.offers):
        for line in (Line.ADJUSTED, Line.POST_ONLY_ADJUSTED):
            for order in side.line(line).backwards():
                if not _can_improve(order):
                    break  # nor can those that rest at better prices
                due.append(order)
    for order in oldest_first(due):
        if order.price and _can_improve(order):
            work_again(market, order, rules.REPRICED)
    return bool(due)


def _can_improve(order: Order) -> bool:
    target = display_price(order, locked_price(order, order.book.side(-order.side)))
    return order.side * (target - order.price) > 0


def _reroute(market: Market, book: Book, side: Side) -> bool:
    """BOE 7, RoutingInst S and X: routes an order that an away quote has locked or crossed."""
    contra, due = book.side(-side.side), list[Order]()
    if not (contra.has_new_away and contra.best_away):
        return False
    for line, least in ((Line.ROUTE_IF_LOCKED, 0), (Line.ROUTE_IF_CROSSED, 1)):
        for order in side.line(line).forwards():
            if side.side * (order.price - contra.best_away) < least:
                break
            if next_venue(order, contra):
                due.append(order)
                break
    contra.has_new_away = bool(due)
    if due:
        first = min(due, key=lambda order: (-side.side * order.price, order.timestamp))
        work_again(market, first, rules.REROUTED)
    return bool(due)
