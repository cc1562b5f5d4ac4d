"""The market's state, and the few moves that every rule is made of. Each move reports itself."""

from collections.abc import Sequence
from random import Random
from typing import Final

from exchange.model.calendar import SECOND, TradingDay, trading_day_at
from exchange.model.commands import Luld
from exchange.model.events import (
    Basis,
    Cancelled,
    Displayed,
    Event,
    Execution,
    Filled,
    Liquidity,
    Noted,
    Prevented,
    Reduced,
    Removed,
    Status,
    StatusChanged,
    Traded,
)
from exchange.model.listing import Instrument, Listing, OptionClass, Stock
from exchange.model.members import Firm, Port
from exchange.model.prices import MAX_PRICE
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket, repeats_drill_through
from exchange.state.book import Auction, Book, Line, Order, opening_limit
from exchange.state.changes import Changes
from exchange.state.monitor import Monitor, Scope
from exchange.state.timers import Alarm, Timer, Timers
from exchange.state.waiting import file_held, file_queued, file_resting

Legs = frozenset[tuple[Instrument, int]]
"""What tells a strategy from another: its legs and their ratios, in any order."""
# Both start above 32 bits, so that a client that truncates an id finds out at once.
_FIRST_ORDER_ID: Final = 10**12 + 1
_FIRST_EXEC_ID: Final = 10**11 + 1
_BEFORE_THE_CLOSE: Final = 180 * SECOND


class Market:
    def __init__(self, listing: Listing, seed: int, now: int) -> None:
        self.listing = listing
        self.listed = list(listing.series.values())  # in the order in which they were announced
        self.random = Random(seed)
        self.now = now
        self.day: TradingDay = trading_day_at(now, listing.edition.hours)
        self.phase = Status.CLOSED
        self.timers = Timers()
        self.events: list[Event] = []
        self.books: dict[str, Book] = {}  # made on first use, so an idle series costs nothing
        self.orders: dict[Port, dict[str, Order]] = {}
        self.quotes: dict[Port, int] = {}  # how many of them are quotes
        self.luld: dict[str, Luld] = {}  # only underlyings that are not in the normal state
        self.strategies: dict[str, dict[Legs, Book]] = {}  # by underlying
        self.strategies_created: dict[Firm, int] = {}  # today
        self.auctions: dict[int, Auction] = {}
        self.monitors: dict[Firm, Monitor] = {}
        self.tripped: list[tuple[Firm, Scope]] = []  # and not yet enforced
        self.unsettled: dict[str, Book] = {}  # books that must react to this command
        self.turn = 0  # counts the commands
        self.changes = Changes()
        self.day_timer: Timer | None = None  # for the day's next phase
        self._order_id = _FIRST_ORDER_ID - 1
        self._exec_id = _FIRST_EXEC_ID - 1
        self._timestamp = 0
        self._strategy_number = 0

    def counters(self) -> tuple[int, int, int, int, int]:
        """The last order id, execution id, timestamp, strategy number and timer's serial."""
        created = self.timers.created
        return self._order_id, self._exec_id, self._timestamp, self._strategy_number, created

    def set_counters(self, counters: Sequence[int]) -> None:
        self._order_id, self._exec_id, self._timestamp, self._strategy_number = counters[:4]
        self.timers.created = counters[4]

    def draw(self, low: int, high: int) -> int:
        self.changes.has_random = True
        return self.random.randint(low, high)

    def await_phase(self, deadline: int, alarm: Alarm) -> None:
        self.day_timer, self.changes.has_market = self.timers.at(deadline, alarm), True

    def next_order_id(self) -> int:
        self._order_id += 1
        return self._order_id

    def next_exec_id(self) -> int:
        self._exec_id += 1
        return self._exec_id

    def next_strategy_symbol(self) -> str:
        while True:
            self._strategy_number += 1
            symbol = f"{0xC00000 + self._strategy_number:06X}"
            if self.listing.find(symbol) is None:
                return symbol

    def next_timestamp(self) -> int:
        """Time priority is a count, since many orders can share one instant."""
        self._timestamp += 1
        return self._timestamp

    def book(self, series: Instrument) -> Book:
        book = self.books.get(series.symbol)
        if book is None:
            book = self.books[series.symbol] = Book(series, self.idle_status(series))
            self.changes.add_book(book)
        return book

    def idle_status(self, series: Instrument) -> Status:
        if isinstance(series, Stock):
            return Status.TRADING  # elsewhere, and on no hours of ours
        return Status.CLOSED if self.has_expired(series) else self.phase_of(series.option_class)

    def phase_of(self, option_class: OptionClass) -> Status:
        is_late = self.day_timer is not None and self.day_timer.alarm is Alarm.LATE_CLOSE
        return Status.CLOSED if is_late and not option_class.closes_late else self.phase

    def last_call(self, series: Instrument) -> int:
        """When at-the-close orders are elected: BOE 7, TimeInForce."""
        close = self.day.late_close if series.option_class.closes_late else self.day.close
        return close - _BEFORE_THE_CLOSE

    def takes_cancels(self, now: int) -> bool:
        is_day = self.day.morning <= now < self.day.last_cancels
        return is_day or self.listing.edition.takes_cancels_overnight

    def has_expired(self, series: Instrument) -> bool:
        return series.expiry < self.day.date

    def has_lapsed(self, series: Instrument) -> bool:
        """A strategy of an earlier day, which has no book."""
        return bool(series.legs) and series.symbol not in self.books

    def find(self, port: Port, cl_ord_id: str) -> Order | None:
        orders = self.orders.get(port)
        return None if orders is None else orders.get(cl_ord_id)

    def cancellable(self, port: Port) -> list[Order]:
        return [order for order in self.orders.get(port, {}).values() if not order.is_locked]

    def monitor(self, firm: Firm) -> Monitor:
        """The firm's, for a change."""
        self.changes.firms[firm] = None
        monitor = self.monitors.setdefault(firm, Monitor())
        monitor.has_changed = True
        return monitor

    def set_status(self, book: Book, status: Status) -> None:
        if book.status is not status:
            self.changes.add_book(book)
            was_halted, book.status = book.status is Status.HALTED, status
            book.is_trading = status is Status.TRADING
            self.events.append(StatusChanged(self.now, book.series, status, was_halted))
            for strategy in book.strategies:
                self.unsettled[strategy.series.symbol] = strategy

    def touch(self, book: Book) -> None:
        if book.reacts():
            self.unsettled[book.series.symbol] = book

    def note(self, order: Order, rule: Rule, price: int | None = None) -> None:
        self.events.append(Noted(self.now, order.ticket, order.id, rule, price))

    def admit(self, ticket: Ticket, book: Book) -> Order:
        order = Order(self.next_order_id(), ticket, book, self.next_timestamp())
        self.changes.add_order(order)
        orders = self.orders.get(ticket.port)
        if orders is None:
            orders = self.orders[ticket.port] = {}
            self.changes.has_market = True
        orders[ticket.cl_ord_id] = order
        if ticket.quote_id:
            self.count_quote(ticket.port, 1)
        return order

    def count_quote(self, port: Port, change: int) -> None:
        if count := self.quotes.pop(port, 0) + change:
            self.quotes[port] = count

    def reissue(self, order: Order, ticket: Ticket) -> None:
        """Replaces an order's ticket, and with it perhaps its ClOrdID."""
        orders = self.orders[ticket.port]
        if ticket.cl_ord_id != order.ticket.cl_ord_id:
            orders[ticket.cl_ord_id] = orders.pop(order.ticket.cl_ord_id)
            order.filed = self.next_timestamp()
        order.ticket = ticket
        self.changes.add_order(order)

    def rest(
        self, order: Order, price: int, displayed: int, rule: Rule, timestamp: int = 0
    ) -> None:
        """Puts an order at the back of a price level, with a new timestamp unless one is given."""
        self.changes.add_order(order)
        order.price = order.last_price = price
        order.rests, order.has_swept = True, False
        order.displayed, order.timestamp = displayed, timestamp or self.next_timestamp()
        file_resting(order)
        self._display(order, rule, keeps_priority=False)
        self._stir(order)

    def resize(self, order: Order, leaves: int, displayed: int, rule: Rule) -> None:
        """Changes an order's size without moving it."""
        self.changes.add_order(order)
        shown = order.displayed
        order.leaves, order.displayed = leaves, min(displayed, leaves)
        if order.rests and order.displayed < shown:
            cut = shown - order.displayed
            self.events.append(Reduced(self.now, order.ticket.series, order.feed_id, cut))
        elif order.rests and order.displayed > shown:
            self._display(order, rule, keeps_priority=True)
        self._recount(order)
        contra = order.book.side(-order.side)
        contra.stirred_in = self.turn  # all or none may now find enough there
        if order.ticket.terms.all_or_none:
            contra.best_change = MAX_PRICE

    def enqueue(self, order: Order) -> None:
        self.uncap(order)
        order.limit = opening_limit(order)
        self.keep_unseen(order)

    def keep_unseen(self, order: Order) -> None:
        """Puts an order in the queue at its limit as it stands."""
        self.changes.add_order(order)
        self.hide(order)
        order.has_swept = False
        file_queued(order)
        order.book.side(order.side).stirred_in = self.turn  # an all-or-none contra may now fill
        self.touch(order.book)

    def uncap(self, order: Order) -> None:
        """An order gets a new drill-through price after an opening, unless its one period runs."""
        if repeats_drill_through(order.ticket):
            self.timers.cancel(order.drill_timer)
            order.drill_timer = None
        if order.drill_timer is None:
            self.changes.add_order(order)
            order.book.side(order.side).leave_line(Line.DRILLED, order)
            order.limit = order.own_limit

    def hold(self, order: Order) -> None:
        order.is_held, order.has_swept = True, False
        file_held(order)
        self.touch(order.book)

    def lift(self, order: Order) -> None:
        """Takes an order from wherever it waits. The feed shows it until `hide` or `rest`."""
        self.changes.add_order(order)
        self._stir(order)
        side = order.book.side(order.side)
        if side.lines:
            side.leave_lines(order)
        if order.rests:
            if order.ticket.terms.all_or_none:
                side.remove_whole(order)
            else:
                side.remove(order)
            order.price, order.rests = 0, False
        elif order.auction is not None:
            order.auction.release(order)
            order.auction = None
        elif order.level is not None:
            side.queue(order.ticket.terms.all_or_none).remove(order)
            del order.book.queue[order.id]
        order.is_held = False

    def _recount(self, order: Order) -> None:
        if order.level is not None:
            order.level.recount(order)
        self._stir(order)

    def _stir(self, order: Order) -> None:
        """Has the order's book react to a change in it, and the strategies that watch its price."""
        book = order.book
        if book.reacts():
            self.unsettled[book.series.symbol] = book
            side = book.side(order.side)
            side.stirred_in = self.turn
            if order.rests:
                side.best_change = max(side.best_change, order.side * order.price)
                if side.watchers is not None:
                    side.watchers.stir(order.side * order.price)

    def hide(self, order: Order) -> None:
        if order.on_feed:
            order.on_feed = False
            self.events.append(Removed(self.now, order.ticket.series, order.feed_id))

    def cancel(self, order: Order, rule: Rule, prevented: Prevented | None = None) -> Cancelled:
        event = Cancelled(self.now, order.ticket, order.id, rule, order.leaves, prevented)
        self.events.append(event)
        self.retire(order)
        return event

    def retire(self, order: Order) -> None:
        """Ends an order, which frees its ClOrdID."""
        self.lift(order)
        self.hide(order)
        order.leaves = order.displayed = 0
        del self.orders[order.ticket.port][order.ticket.cl_ord_id]
        if order.ticket.quote_id:
            self.count_quote(order.ticket.port, -1)
        if order.drill_timer or order.expiry_timer:
            self.timers.cancel(order.drill_timer)
            self.timers.cancel(order.expiry_timer)

    def fill(
        self,
        order: Order,
        exec_id: int,
        quantity: int,
        price: int,
        liquidity: Liquidity,
        rule: Rule,
        contra: Ticket | None,
        basis: Basis | None = None,
    ) -> Filled:
        """Books one side of a trade."""
        self.changes.add_order(order)
        order.leaves -= quantity
        order.tally = order.tally.plus(quantity, price)
        event = Filled(
            self.now,
            order.ticket,
            order.id,
            rule,
            exec_id,
            quantity,
            price,
            order.leaves,
            liquidity,
            order.tally,
            contra,
            "",
            basis,
        )
        self.report(event)
        if not order.leaves:
            self.retire(order)
        elif order.level is not None:
            self._recount(order)
        return event

    def report(self, execution: Execution) -> None:
        self.events.append(execution)
        ticket = execution.ticket
        monitor = self.monitors.get(ticket.port.firm)
        if monitor is not None:
            self.changes.firms[ticket.port.firm] = None
            for scope in monitor.count(ticket, execution.quantity, execution.price, self.now):
                self.tripped.append((ticket.port.firm, scope))

    def print_trade(self, book: Book, trade: Traded) -> None:
        self.events.append(trade)
        book.volume += trade.quantity
        self.record_sale(book, trade.price, trade.exec_id)

    def record_sale(self, book: Book, price: int, exec_id: int = 0) -> None:
        """Takes in a consolidated last sale, which may elect stops or price an opening."""
        self.changes.add_book(book)
        book.last_sale, book.last_exec_id = price, exec_id
        if not exec_id:
            book.away_sale, book.away_sale_follows = price, self._exec_id
        if book.bids.lines or book.offers.lines:
            book.sale_high = max(book.sale_high, price)
            book.sale_low = min(book.sale_low or price, price)
        self.touch(book)

    def expire_at(self, order: Order, deadline: int) -> None:
        """Rule 21.1(f)(1)."""
        order.expiry_timer = self.timers.at(deadline, Alarm.EXPIRY, order)

    def _display(self, order: Order, rule: Rule, keeps_priority: bool) -> None:
        self.events.append(
            Displayed(
                self.now,
                order.ticket.series,
                order.feed_id,
                order.displayed,
                order.price,
                order.ticket,
                order.id,
                rule,
                order.on_feed,
                keeps_priority,
            )
        )
        order.on_feed = True
