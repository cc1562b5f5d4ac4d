"""Fills a new exchange from its stored state. No rule is run."""

from datetime import date
from fractions import Fraction
from typing import Any

from exchange.auctions.auction import TimedAuction
from exchange.auctions.bam import Bam, BamTerms
from exchange.auctions.sam import Sam
from exchange.auctions.whole_step_up import step_up_for
from exchange.complex.arca.coa import ArcaCoa
from exchange.complex.book import ComplexBook
from exchange.complex.crossing import crossing_on
from exchange.complex.edgx.coa import Coa
from exchange.complex.rulebooks import rulebook_of
from exchange.complex.strategies import add_strategy
from exchange.complex.watching import watch_legs
from exchange.model.calendar import TradingDay
from exchange.model.commands import Luld
from exchange.model.events import Indication, OpeningIndicated, Status
from exchange.model.limits import Limit, Lockout, Trigger
from exchange.model.members import Firm, Port
from exchange.simple.matching import resume
from exchange.state.book import Book, Order
from exchange.state.market import Market
from exchange.state.monitor import Counter, Monitor, Scope
from exchange.state.timers import Alarm, Timer
from strikebook.storage.market_records import read_strategy
from strikebook.storage.order_records import StoredOrder
from strikebook.storage.state import State
from strikebook.storage.tickets import Names


def restore_market(
    market: Market, state: State, names: Names, firms: dict[str, Firm]
) -> dict[str, Any]:
    """What the venue no longer has is left out. If an order needs it, `KeyError` names it.

    Returns the records that say so, or it would come back stale if the venue had it again.
    """
    saved, series, ports = state.parts["market"], market.listing.series, names.directory.ports
    market.now, market.phase = state.time, Status(saved["phase"])
    market.day = TradingDay(date.fromisoformat(saved["date"]), market.listing.edition.hours)
    market.set_counters(state.counters)
    market.random.setstate((3, (*state.parts["random"], state.parts["draws"]), None))
    market.listed = [series[symbol] for symbol in state.parts["listed"] if symbol in series]
    market.luld = {underlying: Luld(value) for underlying, value in saved["luld"].items()}
    market.strategies_created = {firms[k]: v for k, v in saved["strategies"].items() if k in firms}
    market.orders = {ports[key]: {} for key in saved["ports"] if key in ports}
    if saved["timer"] is not None:
        market.day_timer = _timer(market, saved["timer"][1:], Alarm(saved["timer"][0]), None)
    for firm, record in state.monitors.items():
        if firm in firms:
            _restore_monitor(market.monitor(firms[firm]), record, ports)

    lost = {symbol: _restore_book(market, record) for symbol, record in state.books.items()}
    try:
        stored = [StoredOrder(market, names, record) for record in state.orders.values()]
    except KeyError as error:
        raise KeyError(lost.get(error.args[0]) or error.args[0]) from None
    for each in sorted(stored, key=lambda each: each.order.filed):
        ticket = each.order.ticket
        market.orders[ports[ticket.port.key]][ticket.cl_ord_id] = each.order
        if ticket.quote_id:
            market.count_quote(ticket.port, 1)
    stored.sort(key=lambda each: each.order.timestamp)
    for each in stored:
        each.place()
    _restore_auctions(market, state, stored, firms)
    for book in market.books.values():
        if isinstance(book, ComplexBook) and book.follows_since:
            watch_legs(book)
    ends: dict[str, Any] = {
        "books": [(symbol,) for symbol, needed in lost.items() if needed],
        "monitors": {firm: {} for firm in state.monitors if firm not in firms},
    }
    ends = {part: records for part, records in ends.items() if records}
    if len(market.listed) < len(state.parts["listed"]):
        ends["listed"] = [each.symbol for each in market.listed]
    return ends


def _timer(market: Market, saved: Any, alarm: Alarm, subject: object) -> Timer | None:
    return None if saved is None else market.timers.add(Timer(saved[0], saved[1], alarm, subject))


def _restore_book(market: Market, record: list[Any]) -> str:
    """Returns the symbol of a series that it needs and the venue lacks, if any."""
    symbol, status, sales, day, away, timers, _, legs = record
    listing = market.listing
    for needed in [symbol] if legs is None else [leg[0] for leg in legs[1]]:
        if listing.find(needed) is None:
            return str(needed)
    book: Book
    if legs is None:
        book = market.book(listing.series.get(symbol) or listing.stocks[symbol])
    else:
        book = add_strategy(market, read_strategy(listing, symbol, legs[1]))
        if legs[0]:
            book.follow_legs(legs[0])
    book.status, book.is_halted, book.reopens = Status(status[0]), status[1], status[2]
    book.is_trading = book.status is Status.TRADING
    book.away_sale_follows = status[3] if isinstance(status[3], int) else 0
    if (shown := status[4]) is not None:
        indication = Indication(*shown[2])
        book.last_indication = OpeningIndicated(shown[0], book.series, shown[1], indication)
    book.last_sale, book.last_exec_id, book.away_sale, book.sale_high, book.sale_low = sales
    book.previous_close, book.closing_midpoint, book.volume, book.routed_volume = [*day, 0][:4]
    for side, quotes in zip((book.bids, book.offers), away, strict=True):
        for venue, quote in quotes:
            side.quote_away(venue, quote[0], quote[1])
    book.opening_timer = _timer(market, timers[0], Alarm.OPENING_WAIT, book)
    book.indication_timer = _timer(market, timers[1], Alarm.INDICATION, book)
    return ""


def _restore_auctions(
    market: Market, state: State, stored: list[StoredOrder], firms: dict[str, Firm]
) -> None:
    """`stored` is oldest first."""
    orders = {e.order.id: e.order for e in stored if e.auction_id or e.order.is_locked}
    records = [auction for book in state.books.values() for auction in book[6]]
    for record in sorted(records, key=lambda record: record[1]):
        auction = _auction(market, record, orders, firms)
        auction.timer = _timer(market, record[4], Alarm.AUCTION, auction)
    for each in stored:
        if each.auction_id:
            running = each.order.auction = market.auctions[each.auction_id]
            if each.responds:
                running.add_response(each.order)
            elif isinstance(running, ArcaCoa) and each.order is not running.order:
                running.waiting[each.order.id] = each.order


def _auction(
    market: Market, record: list[Any], orders: dict[int, Order], firms: dict[str, Firm]
) -> TimedAuction:
    kind, auction_id, order_id, price, _, own = record
    order = orders[order_id]
    book = order.book
    if kind in ("bam", "sam"):
        crossing, parties = crossing_on(market, book), [order, *[orders[each] for each in own[0]]]
        if kind == "sam":
            return Sam(crossing, auction_id, parties, own[1])
        how, priority = own[1], {firms[firm]: size for firm, size in own[2]}
        limit = how[1] if book.series.legs else how[1] or None  # a series' zero stands for none
        return Bam(crossing, auction_id, parties, how[3], BamTerms(how[0], limit, how[2], priority))
    if not isinstance(book, ComplexBook):
        return step_up_for(order)(market, auction_id, order, price, resume)
    if kind == "coa":
        return Coa(market, auction_id, rulebook_of(book), book, order, price)
    auction = ArcaCoa(market, auction_id, rulebook_of(book), book, order, price)
    auction.near, auction.far, auction.last_near, auction.started = own
    return auction


def read_limit(saved: list[Any]) -> Limit:
    return Limit(saved[0], Trigger(saved[1]), saved[2], saved[3], saved[4])


def _restore_monitor(monitor: Monitor, record: dict[str, Any], ports: dict[str, Port]) -> None:
    monitor.limits = [read_limit(each) for each in record["limits"]]
    for limit, scope, window_end, total in record["counts"].values():
        if not scope[0] or scope[0] in ports:
            counter = Counter(window_end)
            counter.total = Fraction(int(total[0], 16), int(total[1], 16))
            monitor.counters[read_limit(limit), Scope(ports.get(scope[0]), scope[1])] = counter
    for scope, limit in record["trips"]:
        if not scope[0] or scope[0] in ports:
            monitor.trips[Scope(ports.get(scope[0]), scope[1])] = read_limit(limit)
    monitor.lockouts = {Lockout(e[0], e[1], e[2], e[3]) for e in record["lockouts"]}
