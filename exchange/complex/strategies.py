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
from exchange.model.listing import LOT, Leg, StockLeg, Strategy
from exchange.model.rules import Rule
from exchange.state.book import Book
from exchange.state.market import Legs, Market

_WIDEST_RATIO: Final = 3
_MOST_CONTRACTS_A_LOT: Final = 8


def new_strategy(market: Market, request: NewStrategy) -> None:
    """The same legs, in any order or multiple, give the strategy that the first request made."""
    port, created = request.port, market.strategies_created.get(request.port.firm, 0)
    legs, stock_leg = _in_lowest_terms(request.legs, request.stock_leg)
    refusal = _check(market, request, legs, stock_leg)
    if refusal:
        market.events.append(StrategyRejected(market.now, port, request, refusal, created))
        return
    known = market.strategies.get(legs[0].series.option_class.underlying, {})
    book = known.get(_key(legs, stock_leg))
    if book is None:
        book = add_strategy(market, Strategy(market.next_strategy_symbol(), legs, stock_leg))
        market.events.append(StrategyListed(market.now, book.series))
        market.events.append(StatusChanged(market.now, book.series, book.status))
        created = market.strategies_created[port.firm] = created + 1
        market.changes.has_market = True
    assert isinstance(book.series, Strategy)
    market.events.append(StrategyAccepted(market.now, port, request, book.series, created))


def _in_lowest_terms(
    legs: list[Leg], stock_leg: StockLeg | None
) -> tuple[tuple[Leg, ...], StockLeg | None]:
    """With stock, only as far as the shares stay a multiple of 100."""
    divisor = gcd(*[leg.ratio for leg in legs])
    if stock_leg is not None:
        divisor = 1 if stock_leg.shares % LOT else gcd(divisor, stock_leg.shares // LOT)
        stock_leg = StockLeg(stock_leg.stock, stock_leg.shares // divisor)
    return tuple([Leg(leg.series, leg.ratio // divisor) for leg in legs]), stock_leg


def _key(legs: tuple[Leg, ...], stock_leg: StockLeg | None) -> Legs:
    return frozenset(Strategy("", legs, stock_leg).ratios().items())


def _check_stock(legs: tuple[Leg, ...], stock_leg: StockLeg) -> Rule | None:
    """Arca Rule 6.62(h)."""
    if stock_leg.stock.option_class is not legs[0].series.option_class:
        return rules.LEGS_OF_TWO_CLASSES
    if min(abs(leg.ratio) for leg in legs) * LOT > _MOST_CONTRACTS_A_LOT * abs(stock_leg.shares):
        return rules.TOO_FEW_SHARES
    offsets = (legs[0].side == stock_leg.side) == legs[0].series.is_put
    return None if offsets or len(legs) > 1 else rules.STOCK_NOT_OFFSET


def _check(
    market: Market, request: NewStrategy, legs: tuple[Leg, ...], stock_leg: StockLeg | None
) -> Rule | None:
    if market.find(request.port, request.cl_ord_id) is not None:
        return rules.DUPLICATE_ID
    count = len(legs) + (stock_leg is not None)
    if count < 2 or count > legs[0].series.option_class.max_legs:
        return rules.TOO_MANY_LEGS
    option_class, sizes = legs[0].series.option_class, [abs(leg.ratio) for leg in legs]
    unit = legs[0].series.unit
    if any(e.series.option_class is not option_class or e.series.unit != unit for e in legs):
        return rules.LEGS_OF_TWO_CLASSES
    if len({leg.series for leg in legs}) < len(legs):
        return rules.LEG_REPEATED
    if max(sizes) > _WIDEST_RATIO * min(sizes):
        return rules.RATIO_TOO_WIDE
    if stock_leg is not None and (refusal := _check_stock(legs, stock_leg)):
        return refusal
    if any(market.has_expired(leg.series) for leg in legs):
        return rules.SERIES_EXPIRED
    if market.phase_of(option_class) is Status.CLOSED:
        return rules.MARKET_CLOSED
    known = market.strategies.get(option_class.underlying, {})
    is_full = len(known) >= option_class.max_strategies and _key(legs, stock_leg) not in known
    return rules.TOO_MANY_STRATEGIES if is_full else None


def add_strategy(market: Market, strategy: Strategy) -> ComplexBook:
    leg_books = [market.book(leg.series) for leg in strategy.legs]
    stock = None if strategy.stock_leg is None else market.book(strategy.stock_leg.stock)
    book = ComplexBook(strategy, leg_books, stock, status_of(leg_books))
    market.books[strategy.symbol] = book
    market.changes.add_book(book)
    book.is_halted = book.status is Status.HALTED
    book.reopens = any(leg.reopens for leg in leg_books)
    for leg in leg_books if stock is None else [*leg_books, stock]:
        leg.strategies.append(book)
    known = market.strategies.setdefault(strategy.option_class.underlying, {})
    known[_key(strategy.legs, strategy.stock_leg)] = book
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
