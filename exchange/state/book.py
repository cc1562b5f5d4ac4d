"""One instrument: its orders, wherever they wait, and the quotes of the away markets.

An order knows its book and its auction, and they know it, so the three share this module.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left, insort
from collections.abc import Iterator
from enum import IntEnum, auto
from itertools import islice
from typing import Final

from mypy_extensions import i64

from exchange.model.events import Mechanism, OpeningIndicated, Status, Tally
from exchange.model.listing import Instrument
from exchange.model.prices import MAX_PRICE
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, SELL, Ticket, is_immediate
from exchange.state.crowd import Crowd
from exchange.state.ranking import Ranking
from exchange.state.timers import Timer
from exchange.state.watchers import Watchers

_NOTHING_TRADED: Final = Tally()
UNCHANGED: Final = -2 * MAX_PRICE  # as a rank, which is the side times a price
CROWDED: Final = 32  # a level with more orders than this is indexed


class Order:
    """A live order. `Market` changes it, and reports each change."""

    __slots__ = (
        "auction",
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
        "level",
        "limit",
        "modifies",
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
        self.level: Level | None = None  # that it rests or is queued at
        self.own_limit = limit_of(ticket)  # which a single Price Adjust lowers for good
        self.limit = self.own_limit  # as capped by the drill-through price
        self.is_held = False  # as a stop or an at-the-close order that is not yet elected
        self.has_swept = False  # an ISO, until it waits: its sweep says nothing of later quotes
        self.last_price = 0  # that it rested at, or was queued with
        self.auction: Auction | None = None  # that it is the subject of, or responds to
        self.is_locked = False  # as one side of a running BAM or SAM, which only a halt cancels
        self.feed_id = order_id
        self.on_feed = False
        self.tally = _NOTHING_TRADED
        self.leg_tallies: dict[Instrument, Tally] | None = None
        self.filed = timestamp  # when it took its ClOrdID, which ranks it among its port's
        self.has_changed = False  # since it was last stored
        self.modifies = 0  # today
        self.had_credit = False  # Rule 21.20 .04(b)
        self.drill_timer: Timer | None = None
        self.expiry_timer: Timer | None = None  # or, while it is held for the close, for that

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
    limit = _market_limit(ticket)
    if is_immediate(ticket):
        return limit
    return ticket.series.option_class.ticks.round(limit, -ticket.side)  # as it may rest there


def _market_limit(ticket: Ticket) -> int:
    strike = ticket.series.bid_ceiling
    return 1 if ticket.side == SELL else MAX_PRICE if strike is None else strike - 1


def opening_limit(order: Order) -> int:
    """An opening is in pennies, so there a market order goes beyond the class's last tick."""
    ticket = order.ticket
    is_free = ticket.terms.is_market and not ticket.series.legs and order.limit == limit_of(ticket)
    return _market_limit(ticket) if is_free else order.limit


def price_in_bbo(order: Order) -> int:
    """Where it rests, unless it is all or none, which is no part of the BBO."""
    return 0 if order.ticket.terms.all_or_none else order.price


def oldest_first(orders: list[Order]) -> list[Order]:
    return sorted(orders, key=lambda order: order.timestamp)


class Level:
    """The orders at one price, oldest first."""

    __slots__ = ("_crowd", "customers", "is_all_or_none", "others", "price")

    def __init__(self, price: int) -> None:
        self.price = price
        self.is_all_or_none = False  # and then it is one order, as another meets it
        self.customers: dict[Order, None] = {}
        self.others: dict[Order, None] = {}
        self._crowd: Crowd[Order] | None = None

    def add(self, order: Order) -> None:
        (self.customers if order.ticket.terms.is_customer else self.others)[order] = None
        if self._crowd is not None:
            self._crowd.add(order, order.ticket, order.timestamp)
            self.recount(order)

    def recount(self, order: Order) -> None:
        if self._crowd is not None:
            self._crowd.resize(order, order.displayed, order.leaves)

    def remove(self, order: Order) -> None:
        del (self.customers if order.ticket.terms.is_customer else self.others)[order]
        if self._crowd is not None:
            self._crowd.remove(order)

    def crowd(self) -> Crowd[Order] | None:
        """Made when it is first asked for, and only if a scan would take long."""
        if self._crowd is None and len(self.customers) + len(self.others) > CROWDED:
            self._crowd = Crowd()
            for order in oldest_first(self.orders()):
                self.add(order)
        return self._crowd

    def orders(self) -> list[Order]:
        return [*self.customers, *self.others]

    def by_time(self, newest_first: bool = False) -> Iterator[Order]:
        crowd = self.crowd()
        if crowd is not None:
            return crowd.by_time.backwards() if newest_first else crowd.by_time.forwards()
        return iter(oldest_first(self.orders())[:: -1 if newest_first else 1])

    def size(self, displayed: bool = False, of_customers: bool = False) -> int:
        crowd = self.crowd()
        if crowd is None:
            orders = list(self.customers) if of_customers else self.orders()
            return sum(order.displayed if displayed else order.leaves for order in orders)
        groups = [group for name, group in crowd.groups.items() if not (of_customers and name)]
        return sum(group.displayed if displayed else group.leaves for group in groups)


def size_range(level: Level) -> tuple[int, int]:
    """The smallest and the largest of a price's all-or-none orders."""
    crowd, orders = level.crowd(), list[Order]()
    if crowd is None:
        orders = level.orders()
    else:
        for group in crowd.groups.values():
            orders += [next(group.by_size.forwards()), next(group.by_size.backwards())]
    return min(order.leaves for order in orders), max(order.leaves for order in orders)


class Ladder:
    """Orders on one side, by price."""

    def __init__(self, side: int) -> None:
        self.side: i64 = side
        self.best = 0
        self.levels: dict[int, Level] = {}
        self._ranks: list[int] = []  # side * price, so that the best is last

    def add(self, order: Order, price: int) -> None:
        level = self.levels.get(price)
        if level is None:
            level = self.levels[price] = Level(price)
            rank = self.side * price
            if not self._ranks or rank > self._ranks[-1]:
                self._ranks.append(rank)
                self.best = price
            else:
                insort(self._ranks, rank)
        level.add(order)
        order.level = level

    def remove(self, order: Order) -> None:
        level, order.level = order.level, None
        assert level is not None
        level.remove(order)
        if not (level.others or level.customers):
            del self.levels[level.price]
            if level.price == self.best:
                self._ranks.pop()
                self.best = self.side * self._ranks[-1] if self._ranks else 0
            else:
                del self._ranks[bisect_left(self._ranks, self.side * level.price)]

    def best_first(self) -> Iterator[Level]:
        for rank in reversed(self._ranks):
            yield self.levels[self.side * rank]

    def down_to(self, price: int) -> Iterator[Level]:
        """Those at this price or a better one, best first."""
        for level in self.best_first():
            if self.side * (level.price - price) < 0:
                return
            yield level

    def top(self) -> Level | None:
        """For a strategy, whose `best` can be zero with orders there."""
        return self.levels[self.best] if self._ranks else None


class Line(IntEnum):
    """What an order waits for. In each line, the first to be affected comes first."""

    STOPS = auto()
    STOP_LIMITS = auto()
    MARKET_ON_CLOSE = auto()
    LIMIT_ON_CLOSE = auto()
    ADJUSTED = auto()  # short of its limit, for the price that it would lock to move away
    POST_ONLY_ADJUSTED = auto()  # which our own quote holds back too
    DRILLED = auto()  # at its drill-through price, and complex or due to step again
    QUOTED = auto()  # queued, and an appointed market maker's quote
    ROUTE_IF_LOCKED = auto()
    ROUTE_IF_CROSSED = auto()
    AUCTIONED = auto()  # in a BAM, a SAM or a COA, which an order at a better price ends
    EXPOSED = auto()  # in a SUM, by its price
    EXPOSED_LIMITS = auto()
    WATCHFUL = auto()  # in an auction that looks at every change


HELD_LINES: Final = (Line.STOPS, Line.STOP_LIMITS, Line.MARKET_ON_CLOSE, Line.LIMIT_ON_CLOSE)
_NOBODY: Final[Ranking[Order]] = Ranking()


class Side(Ladder):
    """The bids or the offers of a series: those that rest, those that wait, and those away."""

    def __init__(self, side: int) -> None:
        super().__init__(side)
        self.best_away = 0
        self.away: dict[str, tuple[int, int]] = {}  # price and size, by venue
        self.lines: dict[Line, Ranking[Order]] = {}  # none is empty
        self.wholes: Ladder | None = None  # the all-or-none orders that rest, outside the BBO
        # Since the other side's were last tried: the best rank at which an order here has changed.
        self.best_change = MAX_PRICE
        self.bounds_seen = (0, 0, False)
        self.most_unseen = 0  # no less than the size of the all-or-none orders in its queue
        self.watchers: Watchers[Book] | None = None
        self.stirred_in = 0  # the last command that changed an order here, if anything reacts
        self.has_new_away = False  # since orders were last checked for routing again
        self._queues: list[Ladder] | None = None

    def add_whole(self, order: Order) -> None:
        if self.wholes is None:
            self.wholes = Ladder(self.side)
        self.wholes.add(order, order.price)

    def remove_whole(self, order: Order) -> None:
        assert self.wholes is not None
        self.wholes.remove(order)
        if not self.wholes.levels:
            self.wholes = None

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
        self.has_new_away = True

    def queue(self, all_or_none: bool = False) -> Ladder:
        """The queued orders by their limits. All-or-none ones stay there in open trading."""
        if self._queues is None:
            self._queues = [Ladder(self.side), Ladder(self.side)]
        return self._queues[all_or_none]

    def line(self, line: Line) -> Ranking[Order]:
        return self.lines.get(line, _NOBODY)

    def line_up(self, line: Line, order: Order, rank: int, serial: int) -> None:
        if line not in self.lines:
            self.lines[line] = Ranking()
        self.lines[line].put(order, rank, serial)

    def leave_line(self, line: Line, order: Order) -> None:
        self.line(line).discard(order)
        if not self.line(line):
            self.lines.pop(line, None)

    def leave_lines(self, order: Order) -> None:
        for line in list(self.lines):
            self.leave_line(line, order)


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

    def add_response(self, response: Order) -> None:
        """Runs no rule."""
        response.auction, self.responses[response.id] = self, response

    def release(self, order: Order) -> None:
        """Lets go of an order that is ending, or being modified."""
        self.responses.pop(order.id, None)
        if order is self.order and not self.is_over:
            self.is_over = True  # and closed by `review`, once the trade in hand is complete
            self.book.ended[self.id] = self

    def is_ended_by(self, order: Order, price: int) -> Rule | None:
        """Whether an unrelated order that is about to rest at `price` ends the auction first.

        If it does not, it ends none at a better price either.
        """
        return None

    def review(self) -> None:  # noqa: B027
        """Called once it has lost its order, and on each change if that is in `Line.WATCHFUL`."""

    def enter_limit_state(self) -> None:  # noqa: B027
        """Called when the underlying enters a Limit or a Straddle state."""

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
        self.opening_timer: Timer | None = None  # runs while the opening waits for a price
        self.reopens = False  # its next opening follows a halt
        self.indication_timer: Timer | None = None
        self.last_indication: OpeningIndicated | None = None
        self.auctions: dict[int, Auction] = {}
        self.ended: dict[int, Auction] = {}  # by the loss of their orders, and not yet closed
        self.strategies: list[Book] = []  # all that have this series or stock as a leg
        self.followers = 0  # how many of them have orders
        self.auctioning: dict[Book, None] = {}  # those with auctions that an order here can end
        self.volume = 0  # today's
        self.routed_volume = 0  # the part of it that traded away
        self.last_sale = 0
        self.last_exec_id = 0  # behind the last sale, if it was ours
        self.away_sale = 0  # today's last, which stands again if our later ones are broken
        self.away_sale_follows = 0  # the last execution id before it
        self.sale_high = 0  # of the sales that the stops have not yet been checked against
        self.sale_low = 0
        self.previous_close = series.previous_close
        self.closing_midpoint = series.previous_close

    def side(self, side: int) -> Side:
        return self.bids if side == BUY else self.offers

    def resting(self) -> list[Order]:
        ladders = [self.bids, self.offers, self.bids.wholes, self.offers.wholes]
        levels = [level for each in ladders if each is not None for level in each.levels.values()]
        return oldest_first([order for level in levels for order in level.orders()])

    def orders(self) -> list[Order]:
        lines = [side.line(e) for side in (self.bids, self.offers) for e in HELD_LINES]
        stops = [order for line in lines for order in line.forwards()]
        return oldest_first([*self.resting(), *self.queue.values(), *stops])

    def depth(self, side: int, levels: int | None = None) -> list[tuple[int, int]]:
        """Displayed size by price, best first."""
        return [
            (level.price, level.size(displayed=True))
            for level in islice(self.side(side).best_first(), levels)
        ]

    def has_wholes(self) -> bool:
        return self.bids.wholes is not None or self.offers.wholes is not None

    def add_auction(self, auction: Auction) -> None:
        self.auctions[auction.id] = auction

    def remove_auction(self, auction: Auction) -> None:
        del self.auctions[auction.id]
        self.ended.pop(auction.id, None)

    def close_ended(self) -> None:
        for auction_id in sorted(self.ended):
            if auction_id in self.ended:
                self.ended[auction_id].review()

    def review_auctions(self) -> None:
        self.close_ended()
        for side in (self.bids, self.offers):
            for order in list(side.line(Line.WATCHFUL).forwards()):
                if order.auction is not None:
                    order.auction.review()

    def reacts(self) -> bool:
        """Whether anything here waits on the series' prices."""
        if self.bids.lines or self.offers.lines or self.auctions or self.followers:
            return True
        return not self.is_trading or self.has_wholes()
