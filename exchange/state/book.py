"""One instrument: its orders, wherever they wait, and the quotes of the away markets.

An order knows its book and its auction, and they know it, so the three share this module.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left, insort
from collections.abc import Iterator
from itertools import islice
from typing import Final

from mypy_extensions import i64

from exchange.model.events import Mechanism, OpeningIndicated, Status, Tally
from exchange.model.listing import Instrument
from exchange.model.prices import MAX_PRICE
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, SELL, Ticket
from exchange.state.timers import Timer

_NOTHING_TRADED: Final = Tally()


class Order:
    """A live order. `Market` changes it, and reports each change."""

    __slots__ = (
        "auction",
        "avoids_makers",
        "book",
        "displayed",
        "drill_timer",
        "expiry_timer",
        "feed_id",
        "filed",
        "had_credit",
        "has_changed",
        "has_swept",
        "id",
        "is_held",
        "is_locked",
        "last_price",
        "leaves",
        "leg_tallies",
        "limit",
        "on_feed",
        "own_limit",
        "price",
        "rests",
        "side",
        "tally",
        "ticket",
        "timestamp",
    )

    def __init__(self, order_id: int, ticket: Ticket, book: Book, timestamp: int) -> None:
        self.id = order_id
        self.ticket = ticket
        self.book = book
        self.side: i64 = ticket.side
        self.timestamp = timestamp
        self.leaves = ticket.quantity
        self.displayed = 0
        self.rests = False
        self.price = 0  # of the level that it rests at; zero while it does not
        self.own_limit = limit_of(ticket)  # which a single Price Adjust lowers for good
        self.limit = self.own_limit  # as capped by the drill-through price
        self.is_held = False  # as a stop that is not yet elected
        self.avoids_makers = False  # from a bulk port, until it first rests: Rule 21.1(j)(3)
        self.has_swept = False  # an ISO, until it waits: its sweep says nothing of later quotes
        self.last_price = 0  # that it rested at
        self.auction: Auction | None = None  # that it is the subject of, or responds to
        self.is_locked = False  # as one side of a running BAM, which only a halt cancels
        self.feed_id = order_id
        self.on_feed = False
        self.tally = _NOTHING_TRADED
        self.leg_tallies: dict[Instrument, Tally] | None = None
        self.filed = timestamp  # when it took its ClOrdID, which ranks it among its port's
        self.has_changed = False  # since it was last stored
        self.had_credit = False  # Rule 21.20 .04(b)
        self.drill_timer: Timer | None = None
        self.expiry_timer: Timer | None = None

    def __repr__(self) -> str:
        return f"<{self.ticket.cl_ord_id}: {self.leaves} left>"

    def next_display(self) -> int:
        """What is left of its display, or a fresh one."""
        return min(self.displayed or self.ticket.terms.max_floor or self.leaves, self.leaves)


def limit_of(ticket: Ticket) -> int:
    """The worst price that an order may trade at. Rule 21.17(c) gives some market orders one."""
    if ticket.price:
        return ticket.price
    if ticket.series.legs:
        return ticket.side * MAX_PRICE if ticket.terms.is_market else 0
    if ticket.side == SELL:
        return 1
    strike = ticket.series.bid_ceiling
    return MAX_PRICE if strike is None else strike - 1


def oldest_first(orders: list[Order]) -> list[Order]:
    return sorted(orders, key=lambda order: order.timestamp)


class Level:
    """The orders at one price, oldest first."""

    __slots__ = ("customers", "others", "price")

    def __init__(self, price: int) -> None:
        self.price = price
        self.customers: dict[Order, None] = {}
        self.others: dict[Order, None] = {}

    def add(self, order: Order) -> None:
        (self.customers if order.ticket.terms.is_customer else self.others)[order] = None

    def remove(self, order: Order) -> None:
        del (self.customers if order.ticket.terms.is_customer else self.others)[order]

    def orders(self) -> list[Order]:
        return [*self.customers, *self.others]

    def copy(self) -> Level:
        level = Level(self.price)
        level.customers, level.others = self.customers.copy(), self.others.copy()
        return level


class Side:
    """The bids or the offers of a series: ours, the away markets', and the stops."""

    def __init__(self, side: int) -> None:
        self.side: i64 = side
        self.best = 0
        self.levels: dict[int, Level] = {}
        self._ranks: list[int] = []  # side * price, so that the best is last
        self.best_away = 0
        self.away: dict[str, tuple[int, int]] = {}  # price and size, by venue
        self.stops: list[tuple[int, int, Order]] = []  # the next to be elected is last

    def add(self, order: Order) -> None:
        level = self.levels.get(order.price)
        if level is None:
            level = self.levels[order.price] = Level(order.price)
            rank = self.side * order.price
            if not self._ranks or rank > self._ranks[-1]:
                self._ranks.append(rank)
                self.best = order.price
            else:
                insort(self._ranks, rank)
        level.add(order)

    def remove(self, order: Order) -> None:
        level = self.levels[order.price]
        level.remove(order)
        if not (level.others or level.customers):
            del self.levels[order.price]
            if order.price == self.best:
                self._ranks.pop()
                self.best = self.side * self._ranks[-1] if self._ranks else 0
            else:
                del self._ranks[bisect_left(self._ranks, self.side * order.price)]

    def best_first(self) -> Iterator[Level]:
        for rank in reversed(self._ranks):
            yield self.levels[self.side * rank]

    def top(self) -> Level | None:
        """For a strategy, whose `best` can be zero with orders there."""
        return self.levels[self.best] if self._ranks else None

    def has_customer_at(self, price: int) -> bool:
        return price in self.levels and bool(self.levels[price].customers)

    def national(self) -> int:
        """This side of the NBBO."""
        own, away = self.best, self.best_away
        return own if own and (not away or self.side * (own - away) >= 0) else away

    def quote_away(self, venue: str, price: int, size: int) -> None:
        if price and size:
            self.away[venue] = (price, size)
        else:
            self.away.pop(venue, None)
        ranks = [self.side * quote[0] for quote in self.away.values()]
        self.best_away = self.side * max(ranks) if ranks else 0

    def hold(self, order: Order) -> None:
        insort(self.stops, (-self.side * order.ticket.terms.stop_price, order.id, order))

    def unhold(self, order: Order) -> None:
        key = (-self.side * order.ticket.terms.stop_price, order.id)
        del self.stops[bisect_left(self.stops, key, key=lambda stop: (stop[0], stop[1]))]


class Auction(ABC):
    """A running auction, as its book and its orders know it. `exchange.auctions` has the rules."""

    def __init__(self, auction_id: int, mechanism: Mechanism, order: Order, price: int) -> None:
        self.id = auction_id
        self.mechanism = mechanism
        self.order = order
        self.book = order.book
        self.side = order.side
        self.price = price
        self.responses: dict[int, Order] = {}
        self.is_over = False

    def check_response(self, ticket: Ticket) -> Rule | None:
        return None

    @abstractmethod
    def respond(self, response: Order) -> None:
        """Takes a response that has been accepted."""

    def release(self, order: Order) -> None:
        """Lets go of an order that is ending, or being modified."""
        self.responses.pop(order.id, None)

    def is_ended_by(self, order: Order, price: int) -> Rule | None:
        """Whether an unrelated order that is about to rest at `price` ends the auction first."""
        return None

    def review(self) -> None:  # noqa: B027
        """Reacts to whatever has just happened in the series."""

    @abstractmethod
    def time_up(self) -> None:
        """Concludes the auction at the end of its period."""

    @abstractmethod
    def conclude(self, why: Rule) -> None:
        """Ends the auction, with its trades."""

    @abstractmethod
    def abort(self) -> None:
        """Ends the auction with no trade, for a halt."""


class Book:
    def __init__(self, series: Instrument, status: Status) -> None:
        self.series = series
        self.status = status
        self.is_trading = status is Status.TRADING
        self.is_halted = False  # outlasts the close, which `status` does not
        self.bids = Side(BUY)
        self.offers = Side(SELL)
        self.queue: dict[int, Order] = {}
        self.adjusted: dict[int, Order] = {}  # resting short of their limits: Rule 21.1(i)
        self.adjusted_for = (0, 0, 0, 0)  # the prices that they were last checked against
        self.opening_timer: Timer | None = None  # runs while the opening waits for a price
        self.reopens = False  # its next opening follows a halt
        self.indication_timer: Timer | None = None
        self.last_indication: OpeningIndicated | None = None
        self.auctions: dict[int, Auction] = {}
        self.strategies: list[Book] = []  # all that have this series as a leg
        self.followers: dict[str, Book] = {}  # those of them with orders
        self.leg_auctions: dict[int, Auction] = {}  # of theirs, that an order here can end
        self.volume = 0  # today's
        self.last_sale = 0
        self.last_exec_id = 0  # behind the last sale, if it was ours
        self.sale_before = 0  # which a bust of that trade brings back
        self.sale_high = 0  # of the sales that the stops have not yet been checked against
        self.sale_low = 0
        self.previous_close = series.previous_close
        self.closing_midpoint = series.previous_close

    def side(self, side: int) -> Side:
        return self.bids if side == BUY else self.offers

    def resting(self) -> list[Order]:
        levels = [*self.bids.levels.values(), *self.offers.levels.values()]
        return oldest_first([order for level in levels for order in level.orders()])

    def orders(self) -> list[Order]:
        stops = [stop[2] for stop in self.bids.stops + self.offers.stops]
        return oldest_first([*self.resting(), *self.queue.values(), *stops])

    def depth(self, side: int, levels: int | None = None) -> list[tuple[int, int]]:
        """Displayed size by price, best first."""
        return [
            (level.price, sum(order.displayed for order in level.orders()))
            for level in islice(self.side(side).best_first(), levels)
        ]

    def reacts(self) -> bool:
        """Whether anything here waits on the series' prices."""
        if self.adjusted or self.auctions or self.followers or self.bids.stops or self.offers.stops:
            return True
        return not self.is_trading
