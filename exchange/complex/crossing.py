"""Crosses on a strategy: Rules 21.22 and 21.23, and complex QCC. They never leg.

Comments speak of an agency order to buy.
"""

from exchange.auctions.crossing import Crossing, via_of
from exchange.auctions.series_crossing import SeriesCrossing
from exchange.complex.auction import check_complex_terms
from exchange.complex.book import ComplexBook, price_of
from exchange.complex.edgx.coa import check_auction_party
from exchange.complex.entry import check_capacity_and_price
from exchange.complex.execution import Occasion, match
from exchange.complex.leg_markets import LegMarkets
from exchange.complex.leg_prices import Prints
from exchange.complex.rulebooks import rulebook_of
from exchange.model import rules
from exchange.model.events import Mechanism, Via
from exchange.model.prices import PENNY, no_further
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, SELL, Ticket
from exchange.state.book import Auction, Book, Order, Side
from exchange.state.market import Market
from exchange.trading.shares import Share


def crossing_on(market: Market, book: Book) -> Crossing:
    if isinstance(book, ComplexBook):
        return StrategyCrossing(market, book)
    return SeriesCrossing(market, book)


class StrategyCrossing(Crossing):
    def __init__(self, market: Market, book: ComplexBook) -> None:
        super().__init__(market, book)
        self.strategy = book

    def check_party(self, ticket: Ticket) -> Rule | None:
        book, option_class = self.strategy, ticket.series.option_class
        if not ticket.terms.auction_id and (refusal := check_capacity_and_price(book, ticket)):
            return refusal
        is_edgx = option_class.rulebook == "edgx"
        return check_auction_party(book, ticket) if is_edgx else check_complex_terms(book, ticket)

    def crosses_at_once(self, agency: Ticket) -> bool:
        return True

    def check_price(self, agency: Ticket, mechanism: Mechanism) -> Rule | None:
        side, stop = agency.side, agency.price
        for each in (BUY, SELL):
            sbbo = self.strategy.sbbo(each)
            if sbbo is not None and each * (stop - sbbo.clear_price(each)) < 0:
                is_outside = each * (stop - sbbo.price) < 0
                return rules.STOP_OUTSIDE_SBBO if is_outside else rules.STOP_AT_CUSTOMER_LEG
        own, far = self.book.side(side).top(), self.book.side(-side).top()
        if own is not None:
            may_join = agency.terms.is_customer and not own.customers
            if side * (stop - own.price) < (0 if may_join else 1):
                return rules.STOP_BEHIND_COMPLEX
        if mechanism is Mechanism.CUSTOMER_CROSS and far and side * (stop - far.price) > 0:
            return rules.CUSTOMER_CROSS_OUTSIDE_BBO
        return self.check_print(stop)

    def obstacle(self, agency: Ticket, mechanism: Mechanism) -> Rule | None:
        price, sides = agency.price, (self.book.bids, self.book.offers)
        if mechanism is Mechanism.CUSTOMER_CROSS:
            is_blocked = any(side.has_customer_at(price) for side in sides)
            return rules.CUSTOMER_CROSS_BLOCKED if is_blocked else None
        if any(any(side.down_to(price)) for side in sides):
            return rules.QCC_OUTSIDE_BOOK
        if self._prints(price, mechanism) is not None:
            return None
        if self._lacks_stock_quote():
            return rules.NO_STOCK_QUOTE
        is_within = self._national_prints(price, minds_customers=False) is not None
        return rules.QCC_BLOCKED if is_within else rules.QCC_OUTSIDE_NBBO

    def best(self, side: int) -> int | None:
        sbbo = self.strategy.sbbo(side)
        return None if sbbo is None else sbbo.price

    def accept(self, agency: Order) -> None:
        self.strategy.follow_legs(agency.timestamp)
        self.market.touch(self.book)

    def is_passed_in_a_leg(self, auction: Auction, order: Order, price: int) -> Rule | None:
        return self.strategy.is_passed_in_a_leg(auction, order, price)

    def offers(self, auction: Auction, initial_near: int | None) -> dict[int, list[Order]]:
        """Each order trades at its own price, or the nearest that has valid leg prices."""
        book, side, stop = self.strategy, auction.side, auction.price
        legs, floor = LegMarkets(book, side, True), self._floor(side, initial_near)
        prices: dict[int, int | None] = {}
        by_price: dict[int, list[Order]] = {}
        for order in [*auction.responses.values(), *book.contras(side, stop)]:
            offered = price_of(order)
            if side * (offered - stop) > 0:
                continue
            if floor is not None and not order.rests:
                offered = no_further(side, no_further(-side, offered, floor), stop)
            if offered not in prices:
                prices[offered] = legs.first_price(offered, stop)
            price = prices[offered]
            if price is not None and not rulebook_of(book).check_execution(book, order, price):
                by_price.setdefault(price, []).append(order)
        return by_price

    def _floor(self, side: int, initial_near: int | None) -> int | None:
        """A hidden offer trades under no bid, and a penny above a Priority Customer's."""
        bids = [self.strategy.sbbo(side), self.strategy.displayed(side)]
        ranks = [side * bid.clear_price(side) for bid in bids if bid is not None]
        ranks += [] if initial_near is None else [side * initial_near]
        return side * max(ranks) if ranks else None

    def check_print(self, price: int) -> Rule | None:
        if LegMarkets(self.strategy, BUY, True).first_price(price, price) is not None:
            return None
        return rules.NO_STOCK_QUOTE if self._lacks_stock_quote() else rules.NO_LEG_PRICES

    def trade(self, agency: Order, shares: list[Share], price: int, via: Via) -> None:
        prints = self._prints(price, via.mechanism)
        assert prints is not None
        for share in shares:
            occasion, units = (
                Occasion(share.rule, via_of(share, via), basis=share.basis),
                share.quantity,
            )
            match(self.market, self.strategy, agency, share.order, units, (price, prints), occasion)

    def _lacks_stock_quote(self) -> bool:
        return self.strategy.stock is not None and not self.strategy.stock.bids.best_away

    def _prints(self, price: int, mechanism: Mechanism) -> Prints | None:
        if mechanism is Mechanism.QCC:
            return self._national_prints(price, minds_customers=True)
        return LegMarkets(self.strategy, BUY, True).prints(price)

    def _national_prints(self, price: int, minds_customers: bool) -> Prints | None:
        """Each leg within its NBBO, and never at a Priority Customer's price."""
        legs = LegMarkets(self.strategy, BUY, False)
        for quote, leg in zip(legs.quotes, self.strategy.leg_books, strict=True):
            quote.bid = _national_bound(leg.bids, minds_customers)
            quote.offer = _national_bound(leg.offers, minds_customers)
            if leg.offers.national() and quote.offer < max(quote.bid, PENNY):
                return None
        return legs.prints(price)


def _national_bound(leg: Side, minds_customers: bool) -> int:
    price = leg.national()
    price += leg.side if minds_customers and leg.has_customer_at(price) else 0
    return price + leg.side * (-leg.side * price % PENNY)
