"""Quotes and trades at other venues, and the stocks' quotes."""

from exchange.model import commands
from gateways.control import bodies
from gateways.control.answers import Done
from gateways.control.bodies import ApiError, Away, Sale, Stock
from gateways.control.context import Context
from gateways.control.lookups import ListedSeries, ListedStock
from gateways.control.route import Routes

routes = Routes()


@routes.add("PUT", "/v1/away/{symbol}", "Replace an away venue's quote")
async def quote(context: Context, symbol: ListedSeries, body: Away) -> Done:
    bid = bodies.quote_side("bid", body.bid, body.bid_size)
    ask = bodies.quote_side("ask", body.ask, body.ask_size)
    await context.submit(commands.AwayQuote(symbol, body.venue, *bid, *ask))
    return Done()


@routes.add("POST", "/v1/away/{symbol}/trades", "Report a last sale elsewhere")
async def sale(context: Context, symbol: ListedSeries, body: Sale) -> Done:
    price = bodies.price("price", body.price)
    if not price:
        raise ApiError("price must be above zero")
    await context.submit(commands.AwaySale(symbol, price, body.size))
    return Done()


@routes.add("PUT", "/v1/stocks/{underlying}", "Replace the stock's own quote, for stock legs")
async def stock(context: Context, underlying: ListedStock, body: Stock) -> Done:
    bid = 0 if body.bid is None else bodies.price("bid", body.bid, is_stock=True)
    ask = 0 if body.ask is None else bodies.price("ask", body.ask, is_stock=True)
    if bool(bid) != bool(ask):
        raise ApiError('give both "bid" and "ask", or neither to withdraw the quote')
    if bid > ask:
        raise ApiError("bid must not be above ask")
    await context.submit(commands.StockQuote(underlying, bid, ask))
    return Done()
