"""Trade breaks and corrections. They change the trade, not the order: no contracts come back.

The engine does not keep the day's trades, so the command is made from the stored events.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from exchange.model import events, rules
from exchange.model.commands import Command
from exchange.model.events import (
    ROUTED_IDS,
    Busted,
    Execution,
    LegFilled,
    Tally,
    TradeBroken,
    TradeCorrected,
    Traded,
)
from exchange.model.listing import Instrument, Series
from exchange.state.book import Book
from exchange.state.market import Market

Search = Callable[[int, int], list[events.Event]]
"""Gives at least today's events about an order id, or about an execution id. The other is zero."""
Prints = Callable[[Instrument], Iterable[events.Event]]
"""Gives at least today's trades, breaks and corrections in a series, newest first."""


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
        if isinstance(event, Busted) and isinstance(event.fill, LegFilled) and not event.quantity:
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
    corrections: dict[int, TradeCorrected] = field(default_factory=dict)  # the latest, by id
    quantity: int = 0  # with the price, what a single trade is corrected to; zero for a break
    price: int = 0

    def as_it_stands(self, fill: Execution) -> Execution:
        known = self.corrections.get(fill.exec_id)
        return fill if known is None else fill.corrected(known.quantity, known.price)


def find_trade(exec_id: int, search: Search, prints: Prints) -> BustTrade | None:
    """None unless it is one of today's trades, and is not yet broken."""
    past = search(0, exec_id) if exec_id else []
    trade = _sides(past, exec_id)
    if not trade:
        return None
    legs = [e.exec_id for e in past if isinstance(e, LegFilled) and e.package_id == exec_id]
    found = {exec_id: past} | {leg: search(0, leg) for leg in dict.fromkeys(legs)}
    trades = [_sides(own, each) for each, own in found.items()]
    corrections = {
        e.exec_id: e for own in found.values() for e in own if isinstance(e, TradeCorrected)
    }
    orders = dict.fromkeys([fill.order_id for sides in trades for fill in sides])
    standings = {order_id: Standing(search(order_id, 0), order_id) for order_id in orders}
    trades = [sides for sides in trades if sides]
    broken, last_sales = {sides[0].exec_id for sides in trades}, dict[Instrument, Traded]()
    for series in dict.fromkeys([sides[0].ticket.series for sides in trades]):
        if (
            isinstance(series, Series)
            and (sale := _last_sale(prints(series), series, broken)) is not None
        ):
            last_sales[series] = sale
    return BustTrade(trades, standings, last_sales, corrections)


def _last_sale(past: Iterable[events.Event], series: Instrument, broken: set[int]) -> Traded | None:
    prices: dict[int, int] = {}
    for event in past:
        if isinstance(event, TradeBroken):
            broken.add(event.exec_id)
        elif isinstance(event, TradeCorrected):
            prices.setdefault(event.exec_id, event.price)
        elif isinstance(event, Traded) and event.series is series and event.exec_id not in broken:
            price = prices.get(event.exec_id, event.price)
            return Traded(
                event.time, series, 0, event.exec_id, event.quantity, price, event.condition
            )
    return None


def _sides(past: list[events.Event], exec_id: int) -> list[Execution]:
    if any(isinstance(event, TradeBroken) and event.exec_id == exec_id for event in past):
        return []
    return [event for event in past if isinstance(event, Execution) and event.exec_id == exec_id]


def bust(market: Market, request: BustTrade) -> None:
    """A package is broken leg by leg, and only the legs are reported to members (BOE 4.2.17)."""
    for fills in request.trades:
        for fill in [request.as_it_stands(each) for each in fills]:
            _retally(market, fill, request)
            if not fill.ticket.series.legs:
                market.events.append(_busted(market, fill, request))
        book = market.book(fills[0].ticket.series)
        market.changes.add_book(book)
        (_correct if request.quantity else _break)(market, book, fills[0], request)


def _correct(market: Market, book: Book, printed: Execution, request: BustTrade) -> None:
    if book.last_exec_id == printed.exec_id:
        book.last_sale = request.price
        market.touch(book)
    now, exec_id = market.now, printed.exec_id
    market.events.append(TradeCorrected(now, book.series, exec_id, request.quantity, request.price))


def _break(market: Market, book: Book, printed: Execution, request: BustTrade) -> None:
    """The feeds take back what they printed, which no correction has changed."""
    exec_id, quantity = printed.exec_id, printed.quantity
    if book.last_exec_id == exec_id:
        _bring_back(book, request.last_sales.get(book.series))
        market.touch(book)
    if isinstance(book.series, Series):  # no other's volume is on a feed that can take it back
        book.volume -= quantity
        book.routed_volume -= quantity if printed.venue else 0
    market.events.append(TradeBroken(market.now, book.series, exec_id, quantity, printed.price))


def _bring_back(book: Book, ours: Traded | None) -> None:
    """The last sale is again the later of ours and the away markets'."""
    if ours is None or (book.away_sale and ours.exec_id % ROUTED_IDS <= book.away_sale_follows):
        book.last_sale, book.last_exec_id = book.away_sale, 0
    else:
        book.last_sale, book.last_exec_id = ours.price, ours.exec_id


def _amended(tally: Tally, fill: Execution, request: BustTrade) -> Tally:
    return tally.plus(-fill.quantity, fill.price).plus(request.quantity, request.price)


def _busted(market: Market, fill: Execution, request: BustTrade) -> Busted:
    standing = request.standings[fill.order_id]
    series, leaves = fill.ticket.series, standing.leaves
    tally = standing.tallies[series] = _amended(standing.tallies[series], fill, request)
    if isinstance(fill, LegFilled) and standing.strategy is not None:
        leaves *= abs(standing.strategy.ratios()[series])
    rule = rules.CORRECTED if request.quantity else rules.BUSTED
    busted = Busted(
        market.now, fill.ticket, fill.order_id, rule, fill, tally, leaves, standing.is_cancelled
    )
    busted.quantity, busted.price = request.quantity, request.price
    return busted


def _retally(market: Market, fill: Execution, request: BustTrade) -> None:
    for order in market.orders.get(fill.ticket.port, {}).values():
        if order.id != fill.order_id:
            continue
        market.changes.add_order(order)
        if isinstance(fill, LegFilled) and order.leg_tallies is not None:
            leg = fill.ticket.series
            order.leg_tallies[leg] = _amended(order.leg_tallies[leg], fill, request)
        else:
            order.tally = _amended(order.tally, fill, request)
            if order.tally.quantity == order.tally.day_quantity:  # or an earlier day's may stand
                order.had_credit = bool(request.standings[order.id].credits - {fill.exec_id})
