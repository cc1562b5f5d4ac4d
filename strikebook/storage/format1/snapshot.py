"""The market between two days, as the head of a file of format 1 has it.

It is small, since nothing is displayed, no auction runs and no risk is counted then.
"""

from graphlib import TopologicalSorter
from typing import Any, cast

from exchange import day
from exchange.complex.book import ComplexBook
from exchange.complex.strategies import add_strategy
from exchange.model.commands import Luld
from exchange.model.events import Tally
from exchange.model.listing import Leg, Strategy
from exchange.state.book import Book, Order
from exchange.state.market import Market
from exchange.state.waiting import file_held, file_queued
from strikebook.storage.format1.commands import Decoder
from strikebook.storage.restore import read_limit


def restore(market: Market, state: dict[str, Any], decoder: Decoder) -> None:
    """Fills a new market. What the venue no longer has is left out, unless an order needs it."""
    market.set_counters([*state["counters"], 0])
    market.random.setstate((3, tuple(state["random"]), None))
    market.luld = {underlying: Luld(value) for underlying, value in state["luld"].items()}
    for firm, limits in state["limits"].items():
        if firm in decoder.firms:
            market.monitor(decoder.firms[firm]).set_limits([read_limit(each) for each in limits])
    books = [e for e in state["books"] if e["legs"] or e["symbol"] in market.listing.series]
    for saved in books:
        _restore_book(market, saved)
    ranks = TopologicalSorter[str]()  # one order of the strategies that agrees with each leg's
    for saved in books:
        for at, symbol in enumerate(saved["followers"]):
            ranks.add(symbol, *saved["followers"][max(0, at - 1) : at])
    for rank, symbol in enumerate(ranks.static_order(), 1):
        cast(ComplexBook, market.books[symbol]).follow_legs(rank)

    orders = []
    for key, own in state["orders"]:
        if own or key in decoder.ports:
            restored = [_restore_order(market, saved, decoder) for saved in own]
            market.orders[decoder.ports[key]] = {e.ticket.cl_ord_id: e for e in restored}
            for filed, order in enumerate(restored):
                order.filed = filed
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
        file_held(order)
    else:
        file_queued(order)
    return order
