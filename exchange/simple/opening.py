"""The opening of a series, at 09:30 and after a halt (Rule 21.7)."""

from exchange.model import rules
from exchange.model.calendar import MILLISECOND
from exchange.model.events import Condition, Liquidity, Opened, Status, Traded
from exchange.model.members import ForcedOpen
from exchange.model.tickets import BUY, SELL
from exchange.risk.controls import enforce
from exchange.simple.entry import release
from exchange.simple.opening_prices import pricing_of
from exchange.state.book import Book, Level, Order, oldest_first
from exchange.state.market import Market
from exchange.state.timers import Alarm
from exchange.trading.allocation import RULEBOOKS
from exchange.trading.execution import draw
from exchange.trading.prevention import part_opening_orders, prevent_in_opening
from exchange.trading.shares import Share


def begin_opening(market: Market, book: Book) -> None:
    """Opens the series now if it can, and otherwise waits a while for a valid price."""
    requeue(market, book)
    if not try_opening(market, book):
        wait_to_open(market, book)


def requeue(market: Market, book: Book) -> None:
    for order in book.resting():
        market.lift(order)
        market.enqueue(order)


def wait_to_open(market: Market, book: Book) -> None:
    market.set_status(book, Status.QUEUING)
    wait = book.series.option_class.protections.opening_wait_ms * MILLISECOND
    book.opening_timer = market.timers.at(market.now + wait, Alarm.OPENING_WAIT, book)
    market.changes.add_book(book)


def try_opening(market: Market, book: Book) -> bool:
    price = pricing_of(book).price(book)
    while price and _keep_apart(market, book, price):
        price = pricing_of(book).price(book)
    if price is not None:
        open_series(market, book, price)
    return book.is_trading


def _keep_apart(market: Market, book: Book, price: int) -> bool:
    """The orders that may not meet at a price. Returns whether any gave way, which may move it."""
    seen = len(market.events)
    prevent_in_opening(market, _reaching(book, BUY, price) + _reaching(book, SELL, price), price)
    if book.series.closing_only:
        part_opening_orders(market, _reaching(book, BUY, price) + _reaching(book, SELL, price))
    return len(market.events) > seen


def _reaching(book: Book, side: int, price: int) -> list[Order]:
    return eligible(list(book.queue.values()), side, price)


def force_opening(market: Market, book: Book) -> None:
    """The wait is over, so the queue enters with no cross. BOE 10 lets a port keep out of that."""
    for order in oldest_first(list(book.queue.values())):
        wish = order.ticket.port.cancel_on_forced_open
        if wish is ForcedOpen.ALL or (wish is ForcedOpen.MARKET and order.ticket.terms.is_market):
            market.cancel(order, rules.FORCED_OPEN)
    open_series(market, book, 0)


def stop_waiting(market: Market, book: Book) -> None:
    market.timers.cancel(book.opening_timer)
    market.timers.cancel(book.indication_timer)
    book.opening_timer = book.indication_timer = book.last_indication = None


def suspend(market: Market, book: Book) -> None:
    """What survives a halt stays displayed, and cannot trade, until the re-opening."""
    stop_waiting(market, book)
    book.reopens = book.reopens or book.is_trading
    market.set_status(book, Status.HALTED)
    for auction in list(book.auctions.values()):
        auction.abort()
    for order in book.orders():
        if order.ticket.terms.is_swept_by(order.ticket.port.cancel_on_halt):
            market.cancel(order, rules.CANCEL_ON_HALT)
        elif order.rests:
            market.uncap(order)
        elif order.ticket.terms.all_or_none and order.id in book.queue:
            market.lift(order)
            market.enqueue(order)  # which frees it from its drill-through price
    if book.series.option_class.edition.shows_every_opening:
        market.touch(book)


def eligible(orders: list[Order], side: int, price: int) -> list[Order]:
    """Those that would trade at `price`, oldest first. All-or-none orders take no part."""
    own = [order for order in orders if order.side == side and not order.ticket.terms.all_or_none]
    return oldest_first([order for order in own if side * (order.limit - price) >= 0])


def open_series(market: Market, book: Book, price: int) -> None:
    stop_waiting(market, book)
    market.set_status(book, Status.OPENING)
    report_opening(market, book, price, _cross(market, book, price) if price else 0)
    enforce(market)
    for order in start_trading(market, book):
        if order.leaves:
            release(market, order)


def report_opening(market: Market, book: Book, price: int, volume: int) -> None:
    if volume or book.series.option_class.edition.shows_every_opening:
        price = price if volume else 0
        market.events.append(Opened(market.now, book.series, book.reopens, price, volume))


def start_trading(market: Market, book: Book) -> list[Order]:
    """Cancels what was for the opening only. Returns the rest of the queue, oldest first."""
    market.set_status(book, Status.TRADING)
    book.reopens = False
    queue = oldest_first(list(book.queue.values()))
    for order in queue:
        if order.ticket.terms.is_at_the_open:
            market.cancel(order, rules.OPG_REMAINDER)
        else:
            market.lift(order)
    market.touch(book)
    return queue


def _cross(market: Market, book: Book, price: int) -> int:
    """Returns the volume."""
    buys, sells = _reaching(book, BUY, price), _reaching(book, SELL, price)
    volume = min(sum(order.leaves for order in buys), sum(order.leaves for order in sells))
    buying, selling = _allocate(market, book, buys, volume), _allocate(market, book, sells, volume)
    while buying:
        buy, sell = buying[-1], selling[-1]
        quantity, exec_id = min(buy.quantity, sell.quantity), market.next_exec_id()
        for shares, contra in ((buying, sell.order.ticket), (selling, buy.order.ticket)):
            share = shares[-1]
            market.fill(
                share.order, exec_id, quantity, price, Liquidity.AUCTION, rules.OPENING, contra
            )
            share.quantity -= quantity
            if not share.quantity:
                shares.pop()
        trade = Traded(market.now, book.series, 0, exec_id, quantity, price, Condition.OPENING)
        market.print_trade(book, trade)
    return volume


def _allocate(market: Market, book: Book, orders: list[Order], volume: int) -> list[Share]:
    """Market orders, then the best limits, each by the class's allocation; in reverse."""
    levels: dict[tuple[bool, int], Level] = {}
    for order in orders:
        order.displayed = order.next_display()
        is_market = order.ticket.terms.is_market
        rank = (not is_market, 0 if is_market else -order.side * order.limit)
        levels.setdefault(rank, Level(0)).add(order)
    rulebook = RULEBOOKS[book.series.option_class.rulebook]
    shares: list[Share] = []
    for rank in sorted(levels):
        allocated = rulebook.allocate(levels[rank], volume, None)
        volume -= sum(share.quantity for share in allocated)
        shares += allocated
    for share in shares:
        draw(share)
        if not (share.from_reserve or share.order.displayed):
            share.order.timestamp = market.next_timestamp()  # its refill: Rule 21.1(d)(1)
    return shares[::-1]
