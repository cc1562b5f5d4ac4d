"""A book as a cross finds it. This is all that differs between a series and a strategy."""

from abc import ABC, abstractmethod

from exchange.model.events import Mechanism, Via
from exchange.model.members import Firm
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.state.book import Auction, Book, Order
from exchange.state.market import Market
from exchange.trading.shares import Share


class Crossing(ABC):
    """Comments speak of an agency order to buy."""

    def __init__(self, market: Market, book: Book) -> None:
        self.market = market
        self.book = book

    # On entry

    def contracts(self, agency: Ticket) -> int:
        """Of a complex order, those of its smallest option leg."""
        return agency.quantity * min([abs(leg.ratio) for leg in agency.series.legs], default=1)

    @abstractmethod
    def check_party(self, ticket: Ticket) -> Rule | None:
        """Why a party to a cross, or a response to one, is rejected, if it is."""

    @abstractmethod
    def crosses_at_once(self, agency: Ticket) -> bool:
        """Whether Priority Customers do, rather than start an auction."""

    @abstractmethod
    def check_price(self, agency: Ticket, mechanism: Mechanism) -> Rule | None:
        """Why an auction or a customer cross is rejected at its price, if it is."""

    @abstractmethod
    def obstacle(self, agency: Ticket, mechanism: Mechanism) -> Rule | None:
        """Why a QCC or a customer cross is cancelled once it has been accepted, if it is."""

    @abstractmethod
    def best(self, side: int) -> int | None:
        """A side of the NBBO, or for a strategy of the SBBO."""

    def priority_quotes(self, agency: Order) -> dict[Firm, int]:
        return {}

    def accept(self, agency: Order) -> None:  # noqa: B027
        """Called once the cross has been accepted."""

    # In an auction

    def is_passed_in_a_leg(self, auction: Auction, order: Order, price: int) -> Rule | None:
        """Whether an order ends the auction by coming to rest in another book."""
        return None

    @abstractmethod
    def offers(self, auction: Auction, initial_near: int | None) -> dict[int, list[Order]]:
        """Each price at or inside the stop, with what trades there besides `resting`."""

    def resting(self, auction: Auction, price: int) -> list[Order]:
        """Asked as each price's turn comes, since a risk trip may have thinned the book."""
        return []

    def check_print(self, price: int) -> Rule | None:
        """Why nothing can now trade at a price, if nothing can."""
        return None

    @abstractmethod
    def trade(self, agency: Order, shares: list[Share], price: int, via: Via) -> None:
        """Trades the agency order with shares of the other side, all at one price."""


def via_of(share: Share, via: Via) -> Via:
    is_outside = not share.order.is_locked and 0 < via.auction_id < share.order.id
    return Via(via.mechanism, via.auction_id, is_outside)
