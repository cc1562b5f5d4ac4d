"""The listing, and its books, strategies and auctions."""

from collections.abc import Iterable, Mapping
from itertools import islice

from exchange.auctions.auction import TimedAuction
from exchange.model.calendar import format_time
from exchange.model.listing import Instrument
from exchange.model.listing import Series as Listed
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, SELL
from gateways.control.answers import (
    Auction,
    Auctions,
    Book,
    Leg,
    Level,
    Listing,
    Sbbo,
    Series,
    Strategies,
    Strategy,
)
from gateways.control.bodies import ApiError
from gateways.control.context import Context
from gateways.control.lookups import find_class, find_instrument, find_series
from gateways.control.queries import Query
from gateways.control.route import Routes

routes = Routes()


@routes.add("GET", "/v1/books/{symbol}", "Displayed size by price, best first")
async def book(context: Context, symbol: str) -> Book:
    engine = context.engine
    series = find_instrument(context, symbol)

    def levels(side: int) -> list[Level]:
        return [Level(format_price(price), size) for price, size in engine.depth(series, side)]

    return Book(engine.status(series), bids=levels(BUY), asks=levels(SELL))


@routes.add("GET", "/v1/strategies", "Every strategy, with its legs and SBBO")
async def strategies(context: Context) -> Strategies:
    return Strategies([_strategy(context, each) for each in context.engine.strategies()])


def _strategy(context: Context, strategy: Instrument) -> Strategy:
    legs = [Leg(leg.symbol, ratio) for leg, ratio in strategy.ratios().items()]
    bid, ask = (None if net is None else format_price(net) for net in context.engine.sbbo(strategy))
    return Strategy(strategy.symbol, legs, Sbbo(bid, ask))


@routes.add("GET", "/v1/series", "What is listed", "underlying symbol limit after")
async def listing(context: Context, query: Mapping[str, str]) -> Listing:
    asked = Query(query)
    every: Iterable[Listed] = context.engine.listing.series.values()
    if underlying := asked.text("underlying"):
        every = find_class(context, underlying)
    if symbol := asked.text("symbol"):
        every = [find_series(context, symbol)]
    rest: Iterable[Listed] = iter(every)  # which `in` then moves on
    if (after := asked.text("after")) and find_series(context, after) not in rest:
        raise ApiError(f"after must be the symbol of one of these series, not {after!r}")
    found = [
        Series(each.symbol, each.osi, each.option_class.underlying, each.unit, each.closing_only)
        for each in islice(rest, asked.limit + 1)
    ]
    return Listing(*asked.page(found, lambda series: series.symbol))


@routes.add("GET", "/v1/auctions", "The auctions that are running, oldest first")
async def auctions(context: Context) -> Auctions:
    context.sequencer.catch_up()
    await context.write_out()
    return Auctions([_auction(each) for each in context.engine.auctions()])


def _auction(auction: TimedAuction) -> Auction:
    assert auction.timer is not None
    return Auction(
        str(auction.id),
        str(auction.mechanism),
        auction.book.series.symbol,
        "buy" if auction.side == BUY else "sell",
        auction.order.leaves,
        format_price(auction.price),
        format_time(auction.timer.deadline),
    )
