"""The state of books, auctions, risk monitors and the market itself, as plain data."""

from typing import Any

from exchange.auctions.auction import TimedAuction
from exchange.auctions.bam import Bam
from exchange.auctions.sam import Sam
from exchange.complex.arca.coa import ArcaCoa
from exchange.complex.book import ComplexBook
from exchange.complex.edgx.coa import Coa
from exchange.model.limits import Limit
from exchange.model.listing import Leg, Listing, Series, Stock, StockLeg, Strategy
from exchange.state.book import Auction, Book
from exchange.state.market import Market
from exchange.state.monitor import Monitor, Scope
from exchange.state.timers import Timer


def market_record(market: Market) -> dict[str, Any]:
    timer = market.day_timer
    return {
        "date": market.day.date.isoformat(),
        "phase": str(market.phase),
        "timer": None if timer is None else (str(timer.alarm), timer.deadline, timer.serial),
        "luld": {underlying: str(state) for underlying, state in market.luld.items()},
        "strategies": {firm.id: count for firm, count in market.strategies_created.items()},
        "ports": [port.key for port in market.orders],
    }


def book_record(book: Book) -> tuple[Any, ...]:
    """Its symbol, and then groups: status, sales, away quotes, timers, auctions and legs."""
    last, shown = book.last_indication, None
    if last is not None:
        own = last.indication
        figures = own.price, own.buy_size, own.sell_size, own.bid, own.offer
        shown = last.time, last.is_reopening, (*figures, own.needs_price, own.uncollared)
    legs = None
    if isinstance(book, ComplexBook):
        legs = (
            book.follows_since,
            [(leg.symbol, ratio) for leg, ratio in book.series.ratios().items()],
        )
    return (
        book.series.symbol,
        (str(book.status), book.is_halted, book.reopens, book.away_sale_follows, shown),
        (book.last_sale, book.last_exec_id, book.away_sale, book.sale_high, book.sale_low),
        (book.previous_close, book.closing_midpoint, book.volume, book.routed_volume),
        (list(book.bids.away.items()), list(book.offers.away.items())),
        (_timer(book.opening_timer), _timer(book.indication_timer)),
        [_auction(auction) for auction in book.auctions.values()],
        legs,
    )


def read_strategy(listing: Listing, symbol: str, saved: list[Any]) -> Strategy:
    """From the legs in its book's record, all of which the listing must have."""
    legs, stock_leg = list[Leg](), None
    for name, ratio in saved:
        leg = listing.find(name)
        if isinstance(leg, Stock):
            stock_leg = StockLeg(leg, ratio)
        else:
            assert isinstance(leg, Series)
            legs.append(Leg(leg, ratio))
    return Strategy(symbol, tuple(legs), stock_leg)


def _timer(timer: Timer | None) -> tuple[int, int] | None:
    return None if timer is None else (timer.deadline, timer.serial)


def _auction(auction: Auction) -> tuple[Any, ...]:
    """Its responses are known by their own records."""
    own: Any = None
    assert isinstance(auction, TimedAuction)
    if isinstance(auction, Bam):
        terms, kind = auction.terms, "bam"
        how = terms.auto_match, terms.auto_match_limit, terms.goes_last, auction.initial_near
        priority = [(firm.id, size) for firm, size in terms.priority.items()]
        own = [order.id for order in auction.initiator], how, priority
    elif isinstance(auction, Sam):
        kind, own = "sam", ([order.id for order in auction.initiator], auction.initial_near)
    elif isinstance(auction, ArcaCoa):
        kind, own = "arca_coa", (auction.near, auction.far, auction.last_near, auction.started)
    else:
        kind = "coa" if isinstance(auction, Coa) else "sum"
    return kind, auction.id, auction.order.id, auction.price, _timer(auction.timer), own


def monitor_record(monitor: Monitor, is_whole: bool) -> dict[str, Any]:
    """Unless it is whole, it has only what has changed since the last one that was not."""
    keys = list(monitor.counters) if is_whole else list(monitor.recounted)
    record: dict[str, Any] = {"counts": [_count(monitor, key[0], key[1]) for key in keys]}
    if is_whole or monitor.has_changed:
        lockouts = [(e.efid, e.unit, e.underlying, e.custom_group) for e in monitor.lockouts]
        record["limits"] = [_limit(limit) for limit in monitor.limits]
        record["trips"] = [(_scope(scope), _limit(limit)) for scope, limit in monitor.trips.items()]
        record["lockouts"] = sorted(lockouts)
    if not is_whole:
        monitor.recounted.clear()
        monitor.has_changed = False
    return record


def _count(monitor: Monitor, limit: Limit, scope: Scope) -> tuple[Any, ...]:
    """A total of percentages can have thousands of digits, which only hexadecimal text allows."""
    counter = monitor.counters.get((limit, scope))
    if counter is None:
        return _limit(limit), _scope(scope)
    total = hex(counter.total.numerator), hex(counter.total.denominator)
    return _limit(limit), _scope(scope), counter.window_end, total


def _limit(limit: Limit) -> tuple[Any, ...]:
    return limit.per_class, str(limit.trigger), limit.amount, limit.window_ms, limit.session


def _scope(scope: Scope) -> tuple[str, str]:
    return "" if scope.port is None else scope.port.key, scope.underlying
