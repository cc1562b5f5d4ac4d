"""Lets each book that a command has touched react, until nothing more follows."""

from exchange.complex.book import ComplexBook
from exchange.complex.evaluation import evaluate
from exchange.complex.watching import in_turn, woken_by
from exchange.simple.reactions import settle
from exchange.state.book import Book
from exchange.state.market import Market


def settle_all(market: Market) -> None:
    """A strategy reacts after the series that moved it, and may move others by legging."""
    unsettled = market.unsettled
    while unsettled:
        legs: dict[Book, int] = {}
        woken: list[Book] = []
        for symbol in list(unsettled):
            book = unsettled[symbol]
            market.changes.add_book(book)
            if isinstance(book, ComplexBook):
                if any(leg.series.symbol in unsettled for leg in book.leg_books):
                    continue
                evaluate(market, book)
            else:
                settle(market, book)
                if book.followers:
                    legs[book] = len(legs)
                    woken += [e for e in woken_by(book) if e.series.symbol not in unsettled]
            del unsettled[symbol]
        if woken:
            unsettled.update({each.series.symbol: each for each in in_turn(woken, legs)})
