"""Trade breaks. A break undoes the trade, not the order: no contracts return to the book.

The engine does not keep the day's trades, so the command is made from the stored events.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from exchange.model import events, rules
from exchange.model.commands import Command
from exchange.model.events import Busted, Execution, LegFilled, Tally, TradeBroken, Traded
from exchange.model.listing import Instrument
from exchange.state.book import Book
from exchange.state.market import Market
from exchange.trading.execution import ROUTED_IDS

Search = Callable[[int, int], list[events.Event]]
"""Gives at least today's events about an order id, or about an execution id. The other is zero."""
Prints = Callable[[Instrument], Iterable[events.Event]]
"""Gives at least today's trades and breaks in a series, newest first."""


class Standing:
    """Where an order's events have left it. A break may come long after it has ended."""

    def __init__(self, past: list[events.Event], order_id: int) -> None:
        self.tallies: dict[Instrument, Tally] = {}  # its own, and those of its legs
        self.leaves = 0
        self.is_cancelled = False
        self.strategy: Instrument | None = None
        self.credits: set[int] = set()  # its packages at a net credit that stand
        for event in past:
            if isinstance(event, events.OrderEvent) and event.order_id == order_id:
                self._follow(event)

    def _follow(self, event: events.OrderEvent) -> None:
        if isinstance(event, (Execution, events.Carried, Busted)):
            self.tallies[event.ticket.series] = event.tally
        if event.ticket.series.legs:
            self.strategy = event.ticket.series
            if isinstance(event, Execution) and event.ticket.side * event.price < 0:
                self.credits.add(event.exec_id)
        if isinstance(event, Busted) and isinstance(event.fill, LegFilled):
            self.credits.discard(event.fill.package_id)
        if isinstance(event, events.Cancelled):
            self.leaves, self.is_cancelled = 0, True
        elif isinstance(
            event, (events.Filled, events.Placement, events.Carried, events.DoneForDay)
        ):
            self.leaves = event.leaves


@dataclass(slots=True)
class BustTrade(Command):
    trades: list[list[Execution]]  # the sides of the trade, and then those of a package's legs
    standings: dict[int, Standing]  # by order id
    last_sales: dict[Instrument, Traded]  # the latest of ours that will still stand


def find_trade(exec_id: int, search: Search, prints: Prints) -> BustTrade | None:
    """None unless it is one of today's trades, and is not yet broken."""
    past = search(0, exec_id) if exec_id else []
    trade = _sides(past, exec_id)
    if not trade:
        return None
    legs = [e.exec_id for e in past if isinstance(e, LegFilled) and e.package_id == exec_id]
    trades = [trade, *[_sides(search(0, leg), leg) for leg in dict.fromkeys(legs)]]
    orders = dict.fromkeys([fill.order_id for sides in trades for fill in sides])
    standings = {order_id: Standing(search(order_id, 0), order_id) for order_id in orders}
    trades = [sides for sides in trades if sides]
    broken, last_sales = {sides[0].exec_id for sides in trades}, dict[Instrument, Traded]()
    for series in dict.fromkeys([sides[0].ticket.series for sides in trades]):
        if not series.legs and (sale := _last_sale(prints(series), series, broken)) is not None:
            last_sales[series] = sale
    return BustTrade(trades, standings, last_sales)


def _last_sale(past: Iterable[events.Event], series: Instrument, broken: set[int]) -> Traded | None:
    for event in past:
        if isinstance(event, TradeBroken):
            broken.add(event.exec_id)
        elif isinstance(event, Traded) and event.series is series and event.exec_id not in broken:
            return event
    return None


def _sides(past: list[events.Event], exec_id: int) -> list[Execution]:
    if any(isinstance(event, TradeBroken) and event.exec_id == exec_id for event in past):
        return []
    return [event for event in past if isinstance(event, Execution) and event.exec_id == exec_id]


def bust(market: Market, request: BustTrade) -> None:
    """A package is broken leg by leg, and only the legs are reported to members (BOE 4.2.17)."""
    for fills in request.trades:
        for fill in fills:
            _untally(market, fill, request.standings[fill.order_id])
            if not fill.ticket.series.legs:
                market.events.append(_busted(market, fill, request.standings[fill.order_id]))
        first = fills[0]
        book = market.book(first.ticket.series)
        market.changes.add_book(book)
        if book.last_exec_id == first.exec_id:
            _bring_back(book, request.last_sales.get(book.series))
            market.touch(book)
        if not book.series.legs:  # the complex feeds have no way to take volume back
            book.volume -= first.quantity
        broken = TradeBroken(market.now, book.series, first.exec_id, first.quantity, first.price)
        market.events.append(broken)


def _bring_back(book: Book, ours: Traded | None) -> None:
    """The last sale is again the later of ours and the away markets'."""
    if ours is None or (book.away_sale and ours.exec_id % ROUTED_IDS <= book.away_sale_follows):
        book.last_sale, book.last_exec_id = book.away_sale, 0
    else:
        book.last_sale, book.last_exec_id = ours.price, ours.exec_id


def _busted(market: Market, fill: Execution, standing: Standing) -> Busted:
    series, leaves = fill.ticket.series, standing.leaves
    tally = standing.tallies[series] = standing.tallies[series].plus(-fill.quantity, fill.price)
    if isinstance(fill, LegFilled) and standing.strategy is not None:
        leaves *= abs(standing.strategy.legs[fill.leg].ratio)
    was_cancelled = standing.is_cancelled
    return Busted(
        market.now, fill.ticket, fill.order_id, rules.BUSTED, fill, tally, leaves, was_cancelled
    )


def _untally(market: Market, fill: Execution, standing: Standing) -> None:
    for order in market.orders.get(fill.ticket.port, {}).values():
        if order.id != fill.order_id:
            continue
        market.changes.add_order(order)
        if isinstance(fill, LegFilled) and order.leg_tallies is not None:
            leg = fill.ticket.series
            order.leg_tallies[leg] = order.leg_tallies[leg].plus(-fill.quantity, fill.price)
        else:
            order.tally = order.tally.plus(-fill.quantity, fill.price)
            if order.tally.quantity == order.tally.day_quantity:  # or an earlier day's may stand
                order.had_credit = bool(standing.credits - {fill.exec_id})
