"""NYSE Arca Rule 6.91."""

from exchange.complex.arca.coa import divert
from exchange.complex.book import ComplexBook
from exchange.complex.matching import work
from exchange.complex.rulebook import Citations, ComplexRulebook
from exchange.model import rules
from exchange.model.prices import PENNY
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, SELL, Ticket, TimeInForce
from exchange.state.book import Order
from exchange.state.market import Market
from exchange.trading.equilibrium import Interest, best_prices, midpoint


class Arca(ComplexRulebook):
    def __init__(self) -> None:
        cites = Citations(
            rules.ARCA_OPENING,
            rules.ARCA_MATCH,
            rules.ARCA_LEGGED,
            rules.ARCA_REPRICED,
            rules.ALL_OR_NONE,
        )
        super().__init__(cites, customers_first=False, ranks_by_entry=True)

    def check_order(self, market: Market, book: ComplexBook, ticket: Ticket) -> Rule | None:
        """(b)."""
        terms = ticket.terms
        if terms.is_market or terms.is_post_only or terms.complex_only:
            return rules.ARCA_LIMIT_ONLY
        if terms.time_in_force in (TimeInForce.GTD, TimeInForce.OPG):
            return rules.ARCA_TIME_IN_FORCE
        return rules.ONE_DIRECTIONAL if book.shape.is_one_directional else None

    def protect(self, book: ComplexBook, order: Order) -> None:
        """(a)(2): away prices do not count, so there is no drill-through price."""

    def arrive(self, market: Market, book: ComplexBook, order: Order) -> None:
        if not divert(market, self, book, order, is_new=True):
            work(market, self, book, order)

    def may_leg(self, book: ComplexBook, ticket: Ticket) -> bool:
        return book.stock is None

    def check_execution(self, book: ComplexBook, order: Order, price: int) -> Rule | None:
        return None

    def edge(self, book: ComplexBook, side: int) -> int | None:
        """(b)(1)."""
        bbo = book.sbbo(-side)
        return None if bbo is None else bbo.price - side * PENNY

    def is_managed(self, ticket: Ticket) -> bool:
        return ticket.port.pnp_plus

    def display_price(self, book: ComplexBook, order: Order) -> tuple[int, Rule]:
        """(a)(1) and (b)(1)."""
        edge = self.edge(book, order.side) if self.is_managed(order.ticket) else None
        if edge is not None and order.side * (order.limit - edge) >= PENNY:  # it would lock
            return edge, rules.PNP_PLUS
        return order.limit, rules.ARCA_RANKED

    def opening_price(self, book: ComplexBook, interest: Interest) -> int | None:
        """(a)(2)(i)(B)."""
        bid, offer = book.snbbo(BUY), book.snbbo(SELL)
        if bid is None or offer is None:
            return None
        step = book.series.increment()
        tied = best_prices(interest, bid, offer, weighs_imbalance=False, step=step)
        return None if tied is None else min(max(midpoint(bid, offer, -1, step), tied[0]), tied[1])

    def waits_to_open(self, book: ComplexBook) -> bool:
        """Only for "the initial uncrossed Complex NBBO"."""
        bid, offer = book.snbbo(BUY), book.snbbo(SELL)
        return bid is not None and offer is not None and bid > offer
