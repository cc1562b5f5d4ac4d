"""The opening of a series, at 09:30 and after a halt (Rule 21.7)."""

from exchange.model import rules
from exchange.model.calendar import MILLISECOND
from exchange.model.events import Condition, Liquidity, Opened, Status, Traded
from exchange.model.prices import PENNY
from exchange.model.tickets import BUY, SELL
from exchange.risk.controls import enforce
from exchange.simple.entry import release
from exchange.state.book import Book, Level, Order, oldest_first
from exchange.state.market import Market
from exchange.state.timers import Alarm
from exchange.trading.allocation import RULEBOOKS
from exchange.trading.execution import draw
from exchange.trading.prevention import prevent_in_opening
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
    if not is_queue_crossed(book):
        open_series(market, book, 0)
    elif price := opening_price(book):
        open_series(market, book, price)
    return book.is_trading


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
        elif order.rests and order.drill_timer is None:
            order.limit = order.own_limit  # as when it is queued
            market.changes.add_order(order)


def opening_price(book: Book) -> int:
    """The first valid one of: the away midpoint, today's last sale, the previous close."""
    bid, offer = book.bids.best_away, book.offers.best_away
    midpoint = -((bid + offer) // (-2 * PENNY)) * PENNY if bid and offer else 0  # rounded up
    near = book.series.option_class.protections.opening_range.at(bid)
    for price in (midpoint, book.last_sale, book.previous_close):
        if not price or price < bid or (offer and price > offer):
            continue
        if not (bid and offer) or min(price - bid, offer - price) < near:
            return price
    return 0


def is_queue_crossed(book: Book) -> bool:
    bid, offer = book.bids.queue().top(), book.offers.queue().top()
    return bid is not None and offer is not None and bid.price >= offer.price


def could_trade(orders: list[Order]) -> bool:
    bids = [order.limit for order in orders if order.side == BUY]
    offers = [order.limit for order in orders if order.side == SELL]
    return bool(bids and offers) and max(bids) >= min(offers)


def eligible(orders: list[Order], side: int, price: int) -> list[Order]:
    """Those that would trade at `price`, oldest first."""
    return oldest_first([o for o in orders if o.side == side and side * (o.limit - price) >= 0])


def open_series(market: Market, book: Book, price: int) -> None:
    stop_waiting(market, book)
    market.set_status(book, Status.OPENING)
    if price:
        _cross(market, book, price)
        enforce(market)
    for order in start_trading(market, book):
        if order.leaves:
            release(market, order, is_elected=False)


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


def _cross(market: Market, book: Book, price: int) -> None:
    queue = list(book.queue.values())
    prevent_in_opening(market, eligible(queue, BUY, price) + eligible(queue, SELL, price), price)
    queue = list(book.queue.values())
    buys, sells = eligible(queue, BUY, price), eligible(queue, SELL, price)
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
    if volume:
        market.events.append(Opened(market.now, book.series, book.reopens, price, volume))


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
