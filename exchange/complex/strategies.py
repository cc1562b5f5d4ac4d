"""Creating strategies, Rule 21.20(a)(5) and (7). Each lasts a day, or as long as it has orders."""

from math import gcd
from typing import Final

from exchange.complex.book import ComplexBook
from exchange.model import rules
from exchange.model.commands import NewStrategy
from exchange.model.events import (
    Status,
    StatusChanged,
    StrategyAccepted,
    StrategyListed,
    StrategyRejected,
)
from exchange.model.listing import Leg, Strategy
from exchange.model.rules import Rule
from exchange.state.book import Book
from exchange.state.market import Market

_WIDEST_RATIO: Final = 3


def new_strategy(market: Market, request: NewStrategy) -> None:
    """The same legs, in any order or multiple, give the strategy that the first request made."""
    port, created = request.port, market.strategies_created.get(request.port.firm, 0)
    divisor = gcd(*[leg.ratio for leg in request.legs])
    legs = tuple(Leg(leg.series, leg.ratio // divisor) for leg in request.legs)
    refusal = _check(market, request, legs)
    if refusal:
        market.events.append(StrategyRejected(market.now, port, request, refusal, created))
        return
    book = market.strategies.get(legs[0].series.option_class.underlying, {}).get(frozenset(legs))
    if book is None:
        book = add_strategy(market, Strategy(market.next_strategy_symbol(), legs))
        market.events.append(StrategyListed(market.now, book.series))
        market.events.append(StatusChanged(market.now, book.series, book.status))
        created = market.strategies_created[port.firm] = created + 1
        market.changes.has_market = True
    assert isinstance(book.series, Strategy)
    market.events.append(StrategyAccepted(market.now, port, request, book.series, created))


def _check(market: Market, request: NewStrategy, legs: tuple[Leg, ...]) -> Rule | None:
    if market.find(request.port, request.cl_ord_id) is not None:
        return rules.DUPLICATE_ID
    if len(legs) < 2 or len(legs) > legs[0].series.option_class.max_legs:
        return rules.TOO_MANY_LEGS
    option_class, sizes = legs[0].series.option_class, [abs(leg.ratio) for leg in legs]
    if any(leg.series.option_class is not option_class for leg in legs):
        return rules.LEGS_OF_TWO_CLASSES
    if len({leg.series for leg in legs}) < len(legs):
        return rules.LEG_REPEATED
    if max(sizes) > _WIDEST_RATIO * min(sizes):
        return rules.RATIO_TOO_WIDE
    if any(market.has_expired(leg.series) for leg in legs):
        return rules.SERIES_EXPIRED
    if market.phase_of(option_class) is Status.CLOSED:
        return rules.MARKET_CLOSED
    known = market.strategies.get(option_class.underlying, {})
    is_full = len(known) >= option_class.max_strategies and frozenset(legs) not in known
    return rules.TOO_MANY_STRATEGIES if is_full else None


def add_strategy(market: Market, strategy: Strategy) -> ComplexBook:
    leg_books = [market.book(leg.series) for leg in strategy.legs]
    book = market.books[strategy.symbol] = ComplexBook(strategy, leg_books, status_of(leg_books))
    market.changes.add_book(book)
    book.is_halted = book.status is Status.HALTED
    book.reopens = any(leg.reopens for leg in leg_books)
    for leg in leg_books:
        leg.strategies.append(book)
    market.strategies.setdefault(strategy.option_class.underlying, {})[frozenset(strategy.legs)] = (
        book
    )
    return book


def status_of(leg_books: list[Book]) -> Status:
    """Rule 21.20(c)(2)(B) and .05(a): a strategy can trade only while all its legs do."""
    statuses = [leg.status for leg in leg_books]
    for status in (Status.CLOSED, Status.HALTED, Status.QUEUING):
        if status in statuses:
            return status
    return Status.TRADING


def announce_strategies(market: Market) -> None:
    strategies = [book.series for book in market.books.values() if book.series.legs]
    market.events += [StrategyListed(market.now, strategy) for strategy in strategies]


def drop_idle_strategies(market: Market) -> None:
    market.strategies_created.clear()
    for known in market.strategies.values():
        for legs, book in list(known.items()):
            if not book.queue:
                del known[legs], market.books[book.series.symbol]
    for book in market.books.values():
        if book.strategies:
            book.strategies = [e for e in book.strategies if e.series.symbol in market.books]
