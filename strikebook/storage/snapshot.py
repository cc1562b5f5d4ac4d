"""The market between two days, as plain data. Every name here is part of the stored format.

It is small, since nothing is displayed, no auction runs and no risk is counted then.
"""

from typing import Any

from exchange import day
from exchange.complex.strategies import add_strategy
from exchange.model.commands import Luld
from exchange.model.events import Tally
from exchange.model.listing import Leg, Strategy
from exchange.state.book import Book, Order
from exchange.state.market import Market
from strikebook.storage.codec import Decoder, Encoder, decode_limits, encode_limits


def take(market: Market, encoder: Encoder) -> dict[str, Any]:
    books = [book for book in market.books.values() if not market.has_expired(book.series)]
    return {
        "counters": market.counters(),
        "random": market.random.getstate()[1],
        "luld": market.luld,
        "limits": {
            firm.id: encode_limits(each.limits)
            for firm, each in market.monitors.items()
            if each.limits
        },
        "books": [_book(book) for book in books],
        "orders": [
            (port.key, [_order(order, encoder) for order in orders.values()])
            for port, orders in market.orders.items()
        ],
    }


def _book(book: Book) -> dict[str, Any]:
    return {
        "symbol": book.series.symbol,
        "legs": [(leg.series.symbol, leg.ratio) for leg in book.series.legs],
        "halted": book.is_halted,
        "away": (book.bids.away, book.offers.away),
        "previous_close": book.previous_close,
        "closing_midpoint": book.closing_midpoint,
        "followers": list(book.followers),
    }


def _order(order: Order, encoder: Encoder) -> dict[str, Any]:
    legs = order.leg_tallies or {}
    return {
        "id": order.id,
        "ticket": encoder.ticket(order.ticket),
        "timestamp": order.timestamp,
        "leaves": order.leaves,
        "displayed": order.displayed,
        "limits": (order.own_limit, order.limit),
        "last_price": order.last_price,
        "feed_id": order.feed_id,
        "held": order.is_held,
        "had_credit": order.had_credit,
        "traded": (order.tally.quantity, order.tally.notional),
        "legs_traded": [(each.quantity, each.notional) for each in legs.values()],
    }


def restore(market: Market, state: dict[str, Any], decoder: Decoder) -> None:
    """Fills a new market. What the venue no longer has is left out, unless an order needs it."""
    market.set_counters(state["counters"])
    market.random.setstate((3, tuple(state["random"]), None))
    market.luld = {underlying: Luld(value) for underlying, value in state["luld"].items()}
    for firm, limits in state["limits"].items():
        if firm in decoder.firms:
            market.monitor(decoder.firms[firm]).set_limits(decode_limits(limits))
    books = [e for e in state["books"] if e["legs"] or e["symbol"] in market.listing.series]
    for saved in books:
        _restore_book(market, saved)
    for saved in books:
        followers = {symbol: market.books[symbol] for symbol in saved["followers"]}
        market.books[saved["symbol"]].followers = followers

    orders = []
    for key, own in state["orders"]:
        if own or key in decoder.ports:
            restored = [_restore_order(market, saved, decoder) for saved in own]
            market.orders[decoder.ports[key]] = {e.ticket.cl_ord_id: e for e in restored}
            orders += restored
    for order in sorted(orders, key=lambda each: each.id):
        if order.ticket.terms.expire_time:
            market.expire_at(order, order.ticket.terms.expire_time)
    day.await_morning(market)


def _restore_book(market: Market, saved: dict[str, Any]) -> None:
    listed = market.listing.series
    book: Book
    if saved["legs"]:
        legs = tuple(Leg(listed[symbol], ratio) for symbol, ratio in saved["legs"])
        book = add_strategy(market, Strategy(saved["symbol"], legs))
    else:
        book = market.book(listed[saved["symbol"]])
    book.is_halted = saved["halted"]
    book.previous_close, book.closing_midpoint = saved["previous_close"], saved["closing_midpoint"]
    for side, quotes in zip((book.bids, book.offers), saved["away"], strict=True):
        for venue, quote in quotes.items():
            side.quote_away(venue, quote[0], quote[1])


def _restore_order(market: Market, saved: dict[str, Any], decoder: Decoder) -> Order:
    ticket = decoder.ticket(saved["ticket"])
    book = market.books[ticket.series.symbol]
    order = Order(saved["id"], ticket, book, saved["timestamp"])
    order.leaves, order.displayed = saved["leaves"], saved["displayed"]
    order.own_limit, order.limit = saved["limits"]
    order.last_price, order.feed_id = saved["last_price"], saved["feed_id"]
    order.is_held, order.had_credit = saved["held"], saved["had_credit"]
    order.tally = Tally(*saved["traded"])
    if saved["legs_traded"]:
        legs = zip(ticket.series.legs, saved["legs_traded"], strict=True)
        order.leg_tallies = {leg.series: Tally(*traded) for leg, traded in legs}
    if order.is_held:
        book.side(order.side).hold(order)
    else:
        book.queue[order.id] = order
    return order
