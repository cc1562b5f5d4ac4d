"""Where the rulebooks differ on complex orders. Books, leg prices and trades are common to both."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from exchange.complex.book import ComplexBook
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.state.book import Order
from exchange.state.market import Market
from exchange.trading.equilibrium import Interest


@dataclass(frozen=True)
class Citations:
    """The paragraphs that a rulebook cites for the steps that both share."""

    opening: Rule
    match: Rule
    legged: Rule
    repriced: Rule
    all_or_none: Rule


class ComplexRulebook(ABC):
    def __init__(self, cites: Citations, customers_first: bool, ranks_by_entry: bool) -> None:
        self.cites = cites
        self.customers_first = customers_first
        """At one price: the legs' Priority Customers, complex orders, and then the legs' other
        orders. Otherwise the leg markets come first whole, and customers have no say in prices."""
        self.ranks_by_entry = ranks_by_entry
        """An order that waited, in an auction say, keeps the time at which it was entered."""

    @abstractmethod
    def check_order(self, market: Market, book: ComplexBook, ticket: Ticket) -> Rule | None:
        """Why an order is rejected, if it is."""

    @abstractmethod
    def protect(self, book: ComplexBook, order: Order) -> None:
        """Tightens the limit of an order that is entering open trading."""

    @abstractmethod
    def arrive(self, market: Market, book: ComplexBook, order: Order) -> None:
        """Takes a new order in open trading: into an auction, or to trade and rest."""

    @abstractmethod
    def may_leg(self, book: ComplexBook, ticket: Ticket) -> bool:
        """Whether an order may trade with the leg markets."""

    @abstractmethod
    def check_execution(self, book: ComplexBook, order: Order, price: int) -> Rule | None:
        """Why an order is cancelled when it is about to trade at a price, if it is."""

    @abstractmethod
    def edge(self, book: ComplexBook, side: int) -> int | None:
        """The best price at which the leg markets now let a managed order rest."""

    @abstractmethod
    def is_managed(self, ticket: Ticket) -> bool:
        """Whether an order rests no further than that."""

    @abstractmethod
    def display_price(self, book: ComplexBook, order: Order) -> tuple[int, Rule]:
        """Where an order that cannot trade now rests, and why there."""

    @abstractmethod
    def opening_price(self, book: ComplexBook, interest: Interest) -> int | None:
        """The price at which crossed orders would open, if there is an acceptable one."""

    @abstractmethod
    def waits_to_open(self, book: ComplexBook) -> bool:
        """Whether crossed orders with no opening price wait a while for one."""
