"""The auctions that an order ends by resting: Rules 21.19(b)(2) and 21.20(d)(5)(C)."""

from collections.abc import Iterator
from contextlib import contextmanager

from exchange.state.book import Auction, Book, Line, Order


def ends_auctions(order: Order, price: int, vacated: int) -> bool:
    with _as_before(order, vacated):
        return bool(_passed(order, price))


def end_auctions(order: Order, price: int, vacated: int) -> bool:
    """Concludes them, oldest first. Returns whether there were any.

    `vacated` is the price that the order is moving from, if any.
    """
    with _as_before(order, vacated):
        return _conclude(_passed(order, price), order, price)


def end_paired_auctions(order: Order, price: int) -> bool:
    """The same for a complex order, which ends only its own strategy's complex AIM and SAM."""
    passed = []
    for auctioned in order.book.side(order.side).line(Line.AUCTIONED).down_to(-order.side * price):
        if auctioned.auction is not None and auctioned.auction.is_ended_by(order, price):
            passed.append(auctioned.auction)
    return _conclude(sorted(passed, key=lambda auction: auction.id), order, price)


def _conclude(passed: list[Auction], order: Order, price: int) -> bool:
    for auction in passed:
        why = None if auction.is_over or not order.leaves else auction.is_ended_by(order, price)
        if why is not None:
            auction.conclude(why)
    return bool(passed)


@contextmanager
def _as_before(order: Order, vacated: int) -> Iterator[None]:
    """A move is one step, so until the new price stands the old one bounds an auction's trades.

    The auctions are all on the order's own side, so none of them trades with its stand-in.
    """
    side, stand_in = order.book.side(order.side), Order(0, order.ticket, order.book, 0)
    if vacated:
        side.add(stand_in, vacated)
    yield
    if vacated:
        side.remove(stand_in)


def _passed(order: Order, price: int) -> list[Auction]:
    if not price:  # it would be cancelled instead
        return []
    book, best = order.book, order.book.side(order.side).best
    found = _passed_in(book, order, price)
    beyond = order.side * (price - best) if best else 1
    # Rule 21.20(d)(5)(C): it must improve the SBBO, unless it is a customer's, which may join it.
    if beyond > 0 or (beyond == 0 and order.ticket.terms.is_customer):
        for strategy in book.auctioning:
            found += _passed_in(strategy, order, price)
    return sorted(found, key=lambda auction: auction.id)


def _passed_in(book: Book, order: Order, price: int) -> list[Auction]:
    found = []
    for side in (book.bids, book.offers):
        for auctioned in side.line(Line.AUCTIONED).forwards():
            auction = auctioned.auction
            assert auction is not None
            if auction.is_ended_by(order, price) is None:
                break
            found.append(auction)
    return found
