"""Books and strategies."""

from exchange.model.listing import Instrument
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, SELL
from gateways.control.answers import Book, Leg, Level, Sbbo, Strategies, Strategy
from gateways.control.context import Context
from gateways.control.lookups import find_series
from gateways.control.route import Routes

routes = Routes()


@routes.add("GET", "/v1/books/{symbol}", "Displayed size by price, best first")
async def book(context: Context, symbol: str) -> Book:
    engine = context.engine
    series = engine.strategy(symbol) or find_series(context, symbol)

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
