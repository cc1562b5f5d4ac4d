"""Which changes in its legs a strategy must hear of. It is not visited for any other."""

from exchange.complex.book import ComplexBook
from exchange.model.prices import PENNY
from exchange.model.tickets import BUY, SELL
from exchange.state.book import Book, Line, Side
from exchange.state.watchers import ANY_PRICE, Watchers


def watch_legs(book: ComplexBook) -> None:
    """Called once the strategy has done all that it can. Runs no rule."""
    waits_to_open = book.opening_timer is not None
    watches_all = _is_unsettled(book) if book.is_trading else waits_to_open
    for side in (BUY, SELL):
        best = book.best_price(side) if book.is_trading else None
        is_pegged = watches_all or (best is not None and _is_at_the_legs(book, side, best))
        for index, leg in enumerate(book.legs_on(-side)):
            rank = None if best is None else _rank(book, side, best, leg, abs(book.ratios[index]))
            watchers = leg.watchers = leg.watchers or Watchers()
            _show(leg, watchers)
            watchers.watch_prices(book, book.follows_since, rank)
            watchers.watch_quotes(book, is_pegged, waits_to_open)


def woken_by(leg: Book) -> list[Book]:
    """The strategies that the latest changes in a series may affect."""
    woken: list[Book] = []
    for side in (leg.bids, leg.offers):
        if side.watchers is not None:
            _show(side, side.watchers)
            woken += side.watchers.wake()
    return woken


def in_turn(woken: list[Book], legs: dict[Book, int]) -> list[Book]:
    """By the first of its legs to have changed, whichever woke it, and then as they came."""

    def turn(book: Book) -> tuple[int, int]:
        assert isinstance(book, ComplexBook)
        return min([legs[leg] for leg in book.leg_books if leg in legs]), book.follows_since

    return sorted(woken, key=turn)


def _show(leg: Side, watchers: Watchers[Book]) -> None:
    watchers.see(leg.best, leg.has_customer_at(leg.best), leg.national())


def _is_unsettled(book: ComplexBook) -> bool:
    """An Arca COA looks at the legs, or orders may stay crossed for want of leg prices."""
    if book.bids.line(Line.WATCHFUL) or book.offers.line(Line.WATCHFUL):
        return True
    bid, offer = book.best_price(BUY), book.best_price(SELL)
    if bid is None or offer is None:
        return False
    return bid >= offer or bool(book.bids.line(Line.ADJUSTED) or book.offers.line(Line.ADJUSTED))


def _is_at_the_legs(book: ComplexBook, side: int, best: int) -> bool:
    sbbo = book.sbbo(-side)
    if sbbo is None:  # which an offer's absence explains, or else a price beyond all bounds
        return all(leg.offers.best for leg in book.leg_books)
    return side * (best - sbbo.price) > -PENNY or bool(book.side(side).line(Line.ADJUSTED))


def _rank(book: ComplexBook, side: int, best: int, leg: Side, contracts: int) -> int | None:
    """The worst place in one side of a leg at which a change could let an order on `side` trade."""
    sbbo, top, own = book.sbbo(-side), leg.top(), book.side(side)
    if top is None and leg.side == SELL:
        return ANY_PRICE
    if sbbo is None:
        return None
    rank, whole = leg.side * leg.best, own.queue(all_or_none=True).top() if book.queue else None
    if whole is not None and side * (whole.price - sbbo.price) >= 0:
        return rank - side * (whole.price - sbbo.price) // contracts  # as deep as it may go
    gap = side * (sbbo.price - best) // PENNY * PENNY  # a customer holds it a whole penny away
    if gap > 0 and not own.line(Line.ADJUSTED):
        # The gap cannot close unless at least one leg improves by its share of it.
        return rank - -gap // sum(abs(ratio) for ratio in book.ratios)
    return rank if top is not None and top.size() < contracts else None
