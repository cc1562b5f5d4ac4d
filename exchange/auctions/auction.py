"""What every kind of auction has: an id, a notice, hidden responses, a timer and an end."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Final

from exchange.model import rules
from exchange.model.calendar import MILLISECOND
from exchange.model.events import (
    AuctionCancelled,
    AuctionStarted,
    AuctionTraded,
    Basis,
    Condition,
    Liquidity,
    Mechanism,
    Via,
)
from exchange.model.prices import PENNY, no_further
from exchange.model.rules import Rule
from exchange.state.book import Auction, Line, Order, Side
from exchange.state.market import Market
from exchange.state.timers import Alarm, Timer
from exchange.trading.execution import print_of
from exchange.trading.shares import Share


@dataclass(frozen=True)
class Wording:
    """The paragraphs that one kind of auction cites for the steps that all kinds share."""

    time_up: Rule = rules.AUCTION_TIME_UP
    response_held: Rule = rules.RESPONSE_HELD
    response_unfilled: Rule = rules.RESPONSE_UNFILLED


_SIMPLE: Final = Wording()


class TimedAuction(Auction):
    """Making one runs no rule, so that a stored one can be brought back. `announce` starts it."""

    def __init__(
        self,
        market: Market,
        auction_id: int,
        mechanism: Mechanism,
        order: Order,
        price: int,
        wording: Wording = _SIMPLE,
    ) -> None:
        super().__init__(auction_id, mechanism, order, price)
        self.market = market
        self.timer: Timer | None = None
        self._wording = wording
        order.auction = self
        market.auctions[self.id] = self
        self.book.add_auction(self)

    def announce(self, rule: Rule, period_ms: int, quantity: int = 0) -> None:
        """With a `quantity`, the notice shows that in place of all that is left."""
        order, end = self.order, self.market.now + period_ms * MILLISECOND
        self.timer = self.market.timers.at(end, Alarm.AUCTION, self)
        self.market.changes.add_book(self.book)
        self.market.hide(order)
        self.market.note(order, rule, self.price)
        self.market.events.append(
            AuctionStarted(
                self.market.now,
                self.book.series,
                self.id,
                self.mechanism,
                order.ticket,
                quantity or order.leaves,
                self.price,
                end,
            )
        )

    def respond(self, response: Order) -> None:
        if response.side == self.side:
            self.market.cancel(response, rules.RESPONSE_SAME_SIDE)
            return
        response.displayed = response.leaves
        self.add_response(response)
        self.market.note(response, self._wording.response_held)
        self.consider(response)

    @abstractmethod
    def consider(self, response: Order) -> None:
        """Acts on a response that has just arrived."""

    def time_up(self) -> None:
        self.conclude(self._wording.time_up)

    def line_up(self, line: Line, rank: int = 0) -> None:
        self.book.side(self.side).line_up(line, self.order, rank, self.id)

    def let_order_go(self) -> None:
        self.book.side(self.side).leave_lines(self.order)
        self.order.auction, self.is_over = None, True

    def close(self, is_filled: bool) -> None:
        self.is_over = True
        self.market.timers.cancel(self.timer)
        self.market.changes.add_book(self.book)
        del self.market.auctions[self.id]
        self.book.remove_auction(self)
        for response in list(self.responses.values()):
            self.market.cancel(response, self._wording.response_unfilled)
        if not is_filled:
            self.market.events.append(AuctionCancelled(self.market.now, self.book.series, self.id))


def trade(
    market: Market, order: Order, share: Share, price: int, via: Via, condition: Condition
) -> None:
    """Trades an auctioned or crossed order with one share of the other side."""
    contra, quantity, series = share.order, share.quantity, order.ticket.series
    exec_id, pool = market.next_exec_id(), Basis(share.basis.pool)
    printed = print_of(market, share, exec_id, price, condition)
    is_posted = via.mechanism is Mechanism.SUM and contra.rests
    for each, other, basis in ((contra, order, share.basis), (order, contra, pool)):
        fill = market.fill(
            each, exec_id, quantity, price, Liquidity.AUCTION, share.rule, other.ticket, basis
        )
        fill.via = via
        if is_posted and each is contra:
            fill.liquidity = Liquidity.ADDED
    market.print_trade(order.book, printed)
    if via.auction_id:
        market.events.append(
            AuctionTraded(market.now, series, via.auction_id, exec_id, quantity, price)
        )


def response_price(own: Side, national: int, offered: int) -> int:
    """Rule 21.19(b)(1)(K): the price of a response to an order on side `own`.

    It does not cross that side of the NBBO, and stays a penny short of a Priority Customer there.
    """
    bound = national + own.side * PENNY if own.has_customer_at(national) else national
    return no_further(-own.side, offered, bound) if national else offered
