"""EDGX Rule 21.20."""

from exchange.complex import protections
from exchange.complex.book import ComplexBook
from exchange.complex.edgx.coa import Coa, asks_for_coa, start_coa, starts_coa
from exchange.complex.leg_markets import LegMarkets
from exchange.complex.matching import work
from exchange.complex.rulebook import Citations, ComplexRulebook
from exchange.model import rules
from exchange.model.prices import MAX_PRICE, PENNY
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, SELL, Ticket, TimeInForce
from exchange.state.book import Line, Order, oldest_first
from exchange.state.market import Market
from exchange.trading.equilibrium import Interest, best_prices, limits_of, midpoint


class Edgx(ComplexRulebook):
    def __init__(self) -> None:
        cites = Citations(
            rules.COMPLEX_OPENING,
            rules.COMPLEX_MATCH,
            rules.LEGGED,
            rules.COMPLEX_REPRICED,
            rules.COMPLEX_WHOLE,
        )
        super().__init__(cites, customers_first=True, ranks_by_entry=False)

    def check_order(self, market: Market, book: ComplexBook, ticket: Ticket) -> Rule | None:
        terms = ticket.terms
        has_later_orders = book.series.option_class.edition.has_later_orders
        if (terms.is_fill_or_kill or terms.all_or_none) and not has_later_orders:
            return rules.COMPLEX_CONTINGENCY
        if terms.is_fill_or_kill:
            return rules.COMPLEX_FILL_OR_KILL
        if terms.complex_only and terms.time_in_force not in (TimeInForce.DAY, TimeInForce.IOC):
            return rules.COMPLEX_ONLY_TIME
        if terms.is_market:
            return rules.COA_LULD if book.series.option_class.underlying in market.luld else None
        refusal = protections.check_limit_order(market, book, ticket)
        if refusal is None and terms.is_post_only and book.is_trading and _locks(book, ticket):
            return rules.COMPLEX_WOULD_REMOVE
        return refusal

    def protect(self, book: ComplexBook, order: Order) -> None:
        protections.cap_at_drill_through(book, order)

    def arrive(self, market: Market, book: ComplexBook, order: Order) -> None:
        """(c)(5)(A) and (d)(5)(C)(i)."""
        if starts_coa(book, order):
            start_coa(market, self, book, order)
            return
        beaten = (
            book.side(order.side).line(Line.AUCTIONED).down_to(1 - order.side * order.own_limit)
        )
        for auctioned in oldest_first(beaten):
            if isinstance(auctioned.auction, Coa):
                market.hide(order)
                auctioned.auction.conclude(rules.COA_ENDS_FOR_COMPLEX)
        work(market, self, book, order)

    def may_leg(self, book: ComplexBook, ticket: Ticket) -> bool:
        """(b)(1) and (c)(2)(F)."""
        terms, legs = ticket.terms, len(book.ratios)
        if book.stock is not None:
            return False
        if terms.complex_only or legs > book.series.option_class.max_legging_legs:
            return False
        is_exempt = legs == 2 and terms.is_customer and asks_for_coa(terms)
        return is_exempt or not book.shape.is_one_directional

    def check_execution(self, book: ComplexBook, order: Order, price: int) -> Rule | None:
        """.04(e) holds for a limit order too."""
        refusal = protections.check_market_order(book, order, price)
        return refusal or protections.check_maximum_value(book, price)

    def edge(self, book: ComplexBook, side: int) -> int | None:
        """(c)(4)(A)."""
        sbbo = book.sbbo(-side)
        return None if sbbo is None else sbbo.clear_price(-side)

    def is_managed(self, ticket: Ticket) -> bool:
        return True

    def display_price(self, book: ComplexBook, order: Order) -> tuple[int, Rule]:
        """(c)(4) and .04(f)."""
        side, sbbo = order.side, book.sbbo(-order.side)
        price, rule = order.own_limit, rules.COMPLEX_POSTED
        if sbbo is not None and side * (price - sbbo.clear_price(-side)) >= sbbo.has_customer:
            price, rule = sbbo.clear_price(-side), rules.MANAGED
        if side * (price - order.limit) > 0:
            return order.limit, rules.COMPLEX_DRILL_THROUGH
        return price, rule

    def opening_price(self, book: ComplexBook, interest: Interest) -> int | None:
        """(c)(2)(C) and (D)."""
        limits, bid, offer = limits_of(interest), book.snbbo(BUY), book.snbbo(SELL)
        step = book.series.increment()
        tied = best_prices(interest, -MAX_PRICE, MAX_PRICE, weighs_imbalance=True, step=step)
        if not limits or tied is None:
            return None
        if bid is not None and offer is not None:
            tie_breaker = midpoint(bid, offer, 1, step)
        else:  # market orders alone make no price a potential opening price
            tie_breaker = midpoint(max(tied[0], min(limits)), min(tied[1], max(limits)), 1, step)
        price = _clear_of_customers(book, min(max(tie_breaker, tied[0]), tied[1]))
        is_outside = (bid is not None and price < bid) or (offer is not None and price > offer)
        return None if is_outside else price

    def waits_to_open(self, book: ComplexBook) -> bool:
        return True


def _locks(book: ComplexBook, ticket: Ticket) -> bool:
    side, sbbo = ticket.side, book.sbbo(-ticket.side)
    locks_legs = sbbo is not None and side * (ticket.price - sbbo.price) >= 0
    return locks_legs or any(book.side(-side).down_to(ticket.price))


def _clear_of_customers(book: ComplexBook, price: int) -> int:
    """Moves a price inside the SBBO if a Priority Customer there leaves it no leg prices."""
    widest = PENNY * max(abs(ratio) for ratio in book.ratios)
    for side in (BUY, SELL):
        sbbo = book.sbbo(side)
        if sbbo is not None and sbbo.has_customer and 0 <= side * (price - sbbo.price) < widest:
            inside = LegMarkets(book, side, True).first_price(price, sbbo.price + side * widest)
            if inside is not None:
                return inside
    return price
