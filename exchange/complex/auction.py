"""What the two rulebooks' Complex Order Auctions share."""

from abc import abstractmethod

from exchange.auctions.auction import TimedAuction, Wording
from exchange.complex.book import ComplexBook
from exchange.complex.resumption import Resumption
from exchange.complex.rulebook import ComplexRulebook
from exchange.model import rules
from exchange.model.events import Mechanism
from exchange.model.listing import LOT
from exchange.model.members import Firm
from exchange.model.rules import Rule
from exchange.model.tickets import Modifier, Ticket
from exchange.state.book import Order
from exchange.state.market import Market

MAX_LEG_CONTRACTS = 999_999
_MODIFIERS = (Modifier.CANCEL_NEWEST, Modifier.CANCEL_OLDEST, Modifier.CANCEL_BOTH)


def check_complex_terms(book: ComplexBook, ticket: Ticket) -> Rule | None:
    """What holds for every complex order and response: Rule 21.20(b)(3) and .06(b)."""
    prevention = ticket.terms.prevention
    if prevention is not None and prevention.modifier not in _MODIFIERS:
        return rules.COMPLEX_MTP
    is_too_large = ticket.quantity > largest_size(book, ticket.port.firm)
    return rules.COMPLEX_TOO_LARGE if is_too_large else None


def largest_size(book: ComplexBook, firm: Firm) -> int:
    widest = max(abs(ratio) for ratio in book.ratios)
    most = min(firm.max_complex_size, MAX_LEG_CONTRACTS // widest)
    if book.series.stock_leg is not None:
        most = min(most, MAX_LEG_CONTRACTS * LOT // abs(book.series.stock_leg.shares))
    return most


class ComplexAuction(TimedAuction):
    def __init__(
        self,
        market: Market,
        auction_id: int,
        rulebook: ComplexRulebook,
        book: ComplexBook,
        order: Order,
        price: int,
        wording: Wording,
    ) -> None:
        super().__init__(market, auction_id, Mechanism.COA, order, price, wording)
        self.rulebook = rulebook
        self.strategy = book

    def review(self) -> None:
        if self.is_over:
            self.close(is_filled=False)
            self.follow_on()

    def conclude(self, why: Rule) -> None:
        order = self.order
        self.market.note(order, why)
        self.let_order_go()
        wanted = order.tally.quantity + order.leaves
        self.allocate()
        self.close(order.tally.quantity == wanted)
        if order.leaves:
            resumption = Resumption(self.market, self.rulebook, self.strategy)
            resumption.resume(order)
            resumption.finish()
        self.follow_on()

    @abstractmethod
    def allocate(self) -> None:
        """Makes the auction's trades."""

    def follow_on(self) -> None:
        """Sees to the orders that waited for the auction to end."""

    def abort(self) -> None:
        """Rule 21.20 .05(b)."""
        self.close(is_filled=False)
        if self.order.auction is self:
            self.let_order_go()
            set_aside(self.market, self.order)


def set_aside(market: Market, order: Order) -> None:
    """Rule 21.20(c)(2)(A) and .05(a): an order in a strategy that is not trading."""
    if order.ticket.terms.is_immediate:
        market.cancel(order, rules.COMPLEX_HALTED)
    else:
        market.enqueue(order)
        market.note(order, rules.COMPLEX_QUEUED)
