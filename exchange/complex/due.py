"""The resting complex orders that can now trade or must move, found without visiting the rest."""

from collections.abc import Iterator

from exchange.complex.book import ComplexBook, by_priority, by_time, in_priority
from exchange.complex.leg_markets import LegMarkets
from exchange.complex.rulebook import ComplexRulebook
from exchange.model.prices import MAX_PRICE
from exchange.state.book import Ladder, Line, Order, size_range
from exchange.state.market import Market


def traders(
    market: Market, rulebook: ComplexRulebook, book: ComplexBook, side: int
) -> Iterator[Order]:
    """In order of priority. The book must not change while this is read."""
    displayed = _displayed(market, rulebook, book, side)
    has_news = book.side(-side).stirred_in == market.turn or _have_legs_moved(market, book)
    return (
        in_priority(displayed, _all_or_none(book, side)) if book.queue and has_news else displayed
    )


def movers(market: Market, rulebook: ComplexRulebook, book: ComplexBook, side: int) -> list[Order]:
    """Rule 21.20(c)(4)(B): those that the leg markets have passed, or have left behind."""
    own = book.side(side)
    if not _have_legs_moved(market, book):
        return []
    edge, found = rulebook.edge(book, side), []
    for order in own.line(Line.ADJUSTED).backwards():
        if edge is not None and side * (edge - order.price) <= 0:
            break
        found.append(order)
    if edge is not None:
        found += [each for each in by_time(own, edge + side) if rulebook.is_managed(each.ticket)]
    return by_priority(found)


def _have_legs_moved(market: Market, book: ComplexBook) -> bool:
    legs = book.leg_books if book.stock is None else [*book.leg_books, book.stock]
    return any(market.turn in (leg.bids.stirred_in, leg.offers.stirred_in) for leg in legs)


def _displayed(
    market: Market, rulebook: ComplexRulebook, book: ComplexBook, side: int
) -> Iterator[Order]:
    own, contra, sbbo = book.side(side), book.side(-side).top(), book.sbbo(-side)
    if not own.levels:
        return
    reach = MAX_PRICE if own.line(Line.ADJUSTED) else side * own.best  # as ranks, here and below
    may_match = contra is not None and reach >= side * contra.price
    may_leg = sbbo is not None and reach >= side * sbbo.price and _have_legs_moved(market, book)
    if not (may_match or may_leg):
        return
    legs, never = LegMarkets(book, side, rulebook.customers_first), MAX_PRICE + 1
    price = None if contra is None else legs.first_price(contra.price, side * reach)
    matches = never if price is None else side * price
    legging = side * legs.price if may_leg and legs.units else never
    if min(matches, legging) == never:
        return
    for order in _reaching(book, side, min(matches, legging)):
        limit, ticket = side * order.limit, order.ticket
        can_trade = limit >= matches or (limit >= legging and rulebook.may_leg(book, ticket))
        if can_trade and not ticket.terms.is_post_only:
            yield order


def _reaching(book: ComplexBook, side: int, rank: int) -> Iterator[Order]:
    """Those that rest at a rank or better, and then the managed ones, whose limits may be."""
    yield from by_time(book.side(side), side * rank)
    for order in book.side(side).line(Line.ADJUSTED).forwards():
        if side * order.price < rank:
            yield order


def _all_or_none(book: ComplexBook, side: int) -> Iterator[Order]:
    """Those for which the other side may be large enough."""
    for level in book.side(side).queue(all_or_none=True).best_first():
        smallest, largest = size_range(level)
        most = available(book, side, level.price, smallest, largest)
        if smallest <= most:
            for order in level.by_time():
                if order.leaves <= most:
                    yield order
        elif not _reaches_anything(book, side, level.price):
            return


def _reaches_anything(book: ComplexBook, side: int, limit: int) -> bool:
    best, sbbo = book.best_price(-side), book.sbbo(-side)
    prices = [best, None if sbbo is None else sbbo.price]
    return any(price is not None and side * (limit - price) >= 0 for price in prices)


def available(book: ComplexBook, side: int, limit: int, least: int, size: int) -> int:
    """At least as many units as an order with this limit, sized from `least` to `size`, finds."""
    far = book.side(-side)
    units = _size(far, limit) + _in_the_legs(book, side, limit)
    if units + far.most_unseen < least:
        return units + far.most_unseen
    hidden = far.queue(all_or_none=True).down_to(limit)
    return units + sum(level.size() for level in hidden if size_range(level)[0] <= size)


def _in_the_legs(book: ComplexBook, side: int, limit: int) -> int:
    sbbo = book.sbbo(-side)
    if sbbo is None or side * (limit - sbbo.price) < 0:
        return 0
    slack, legs = side * (limit - sbbo.price), []
    for index, leg in enumerate(book.legs_on(-side)):
        contracts = abs(book.ratios[index])
        legs.append(_size(leg, leg.best - leg.side * (slack // contracts)) // contracts)
    return min(legs)


def _size(ladder: Ladder, price: int) -> int:
    return sum(level.size() for level in ladder.down_to(price))
