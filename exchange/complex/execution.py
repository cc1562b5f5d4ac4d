"""Complex trades: a package for each complex order, its legs, and their prints on the feeds."""

from dataclasses import dataclass, replace

from exchange.complex.book import ComplexBook
from exchange.complex.leg_markets import LegMarkets
from exchange.complex.leg_prices import Prints
from exchange.model.events import (
    AuctionTraded,
    Basis,
    Condition,
    LegFilled,
    Liquidity,
    Mechanism,
    Tally,
    Traded,
    Via,
)
from exchange.model.listing import Instrument, Stock
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.state.book import Order
from exchange.state.market import Market
from exchange.trading.allocation import RULEBOOKS
from exchange.trading.execution import draw
from exchange.trading.shares import Share


@dataclass(slots=True)
class Occasion:
    """Why a trade takes place."""

    rule: Rule
    via: Via | None = None
    is_opening: bool = False
    basis: Basis | None = None


@dataclass(slots=True)
class _Print:
    leg: int
    exec_id: int
    quantity: int
    price: int
    share: Share | None = None  # of the simple order on the other side, if legged


@dataclass(slots=True)
class _Package:
    exec_id: int
    units: int
    price: int
    occasion: Occasion
    prints: list[_Print]


def match(
    market: Market,
    book: ComplexBook,
    taker: Order,
    maker: Order,
    units: int,
    priced: tuple[int, Prints],
    occasion: Occasion,
) -> None:
    """Trades two complex orders with each other."""
    package = _Package(market.next_exec_id(), units, priced[0], occasion, [])
    for leg, prices in enumerate(priced[1]):
        for price, contracts in prices:
            package.prints.append(_Print(leg, market.next_exec_id(), contracts * units, price))
    condition = _condition(book, occasion.via)
    trade = _print(market, maker, package, Condition.OPENING if occasion.is_opening else condition)
    _draw(maker, trade)
    _trade_unseen(market, taker, package)
    _fill(market, maker, package, Liquidity.ADDED, taker.ticket)
    _fill(market, taker, package, Liquidity.REMOVED, maker.ticket)
    _publish(market, package, trade)
    for each in package.prints:
        if each.leg < len(book.leg_books):  # the stock prints on no options feed
            _print_leg(market, book, each, 0, condition)


def _condition(book: ComplexBook, via: Via | None) -> Condition:
    if via is None or via.mechanism is Mechanism.COA:
        return Condition.COMPLEX if book.stock is None else Condition.WITH_STOCK
    if via.auction_id:
        return Condition.COMPLEX_AUCTION if book.stock is None else Condition.AUCTION_WITH_STOCK
    return Condition.COMPLEX_CROSS if book.stock is None else Condition.CROSS_WITH_STOCK


def leg_in(
    market: Market,
    book: ComplexBook,
    order: Order,
    legs: LegMarkets,
    units: int,
    nbbo: list[int],
    occasion: Occasion,
) -> list[Share]:
    """Trades every leg at once, each by the simple book's allocation (Rule 21.20(c)(3)(B)).

    `nbbo` has each leg's national price as the order arrived, where entitlements apply. The
    simple orders' shares are returned, to be refilled once the order has finished.
    """
    package = _Package(market.next_exec_id(), units, legs.price, occasion, [])
    rulebook = RULEBOOKS[book.series.option_class.rulebook]
    tickets = [_leg_ticket(order.ticket, leg.series, leg.ratio) for leg in book.series.legs]
    for leg, level in enumerate(legs.levels):
        taker = tickets[leg] if level.price == nbbo[leg] else None
        for share in rulebook.allocate(level, units * abs(book.ratios[leg]), taker):
            exec_id = market.next_exec_id()
            package.prints.append(_Print(leg, exec_id, share.quantity, level.price, share))
    trade = _print(market, order, package, Condition.LEGGED)
    if order.rests and order.displayed == order.leaves:
        _draw(order, trade)
    else:
        _trade_unseen(market, order, package)
    _fill(market, order, package, Liquidity.REMOVED, None)
    _publish(market, package, trade)
    shares = []
    for each in package.prints:
        assert each.share is not None
        share, feed_id = each.share, draw(each.share)
        market.fill(
            share.order,
            each.exec_id,
            each.quantity,
            each.price,
            Liquidity.ADDED,
            share.rule,
            tickets[each.leg],
            share.basis,
        )
        _print_leg(market, book, each, feed_id, Condition.LEGGED)
        shares.append(share)
    return shares


def _leg_ticket(ticket: Ticket, leg: Instrument, ratio: int) -> Ticket:
    side, quantity = ticket.side if ratio > 0 else -ticket.side, ticket.quantity * abs(ratio)
    return replace(ticket, series=leg, side=side, quantity=quantity)


def _print(market: Market, order: Order, package: _Package, condition: Condition) -> Traded:
    series = order.book.series
    return Traded(market.now, series, 0, package.exec_id, package.units, package.price, condition)


def _draw(order: Order, trade: Traded) -> None:
    """Takes a print's units out of an order's display, unless they come from its reserve."""
    if order.rests and order.displayed:
        order.displayed -= trade.quantity
        order.on_feed, trade.feed_id = order.displayed != 0, order.feed_id
        trade.remaining = None if order.price == trade.price else order.displayed


def _trade_unseen(market: Market, order: Order, package: _Package) -> None:
    """For an order that takes. If it rests, it goes on showing no more than it will have left."""
    left = order.leaves - package.units
    if not order.rests:
        market.hide(order)
    elif left:
        market.resize(order, order.leaves, min(order.displayed, left), package.occasion.rule)


def _fill(
    market: Market, order: Order, package: _Package, liquidity: Liquidity, contra: Ticket | None
) -> None:
    occasion, legs = package.occasion, list(order.book.series.ratios().items())
    if occasion.via is not None or occasion.is_opening:
        liquidity = Liquidity.AUCTION
    order.had_credit = order.had_credit or order.side * package.price < 0
    tallies = order.leg_tallies = order.leg_tallies or {leg: Tally() for leg, _ in legs}
    leaves = [order.leaves * abs(ratio) for _, ratio in legs]
    fill = market.fill(
        order, package.exec_id, package.units, package.price, liquidity, occasion.rule, contra
    )
    fill.via, fill.basis = occasion.via, occasion.basis
    for each in package.prints:
        leg, ratio = legs[each.leg]
        leaves[each.leg] -= each.quantity
        tallies[leg] = tallies[leg].plus(each.quantity, each.price)
        report = LegFilled(
            market.now,
            _leg_ticket(order.ticket, leg, ratio),
            order.id,
            occasion.rule,
            each.exec_id,
            each.quantity,
            each.price,
            leaves[each.leg],
            liquidity,
            tallies[leg],
            contra if each.share is None else each.share.order.ticket,
            via=fill.via,
        )
        report.package_id, report.leg = package.exec_id, each.leg
        if isinstance(leg, Stock):
            market.events.append(report)  # the risk monitor counts options alone
        else:
            market.report(report)


def _publish(market: Market, package: _Package, trade: Traded) -> None:
    book = market.book(trade.series)
    book.volume += trade.quantity
    market.changes.add_book(book)
    market.events.append(trade)
    via = package.occasion.via
    if via is not None and (auction_id := via.auction_id):
        market.events.append(
            AuctionTraded(
                market.now, trade.series, auction_id, trade.exec_id, trade.quantity, trade.price
            )
        )


def _print_leg(
    market: Market, book: ComplexBook, each: _Print, feed_id: int, condition: Condition
) -> None:
    leg = book.leg_books[each.leg]
    market.print_trade(
        leg,
        Traded(market.now, leg.series, feed_id, each.exec_id, each.quantity, each.price, condition),
    )
