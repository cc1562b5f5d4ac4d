"""Today's trades, and the positions that they add up to."""

from collections.abc import Mapping

from exchange.busts import BustTrade, find_trade
from exchange.model.listing import Stock
from gateways.control import answers
from gateways.control.answers import Done
from gateways.control.bodies import ApiError, Correction, price
from gateways.control.context import Context, reading
from gateways.control.lookups import DefinedFirm, ExecId, find_firm, find_instrument
from gateways.control.queries import Query
from gateways.control.route import Routes
from gateways.control.trades import TradeList

routes = Routes()


@routes.add(
    "GET", "/v1/trades", "Today's trades that stand, oldest first", "symbol firm limit after"
)
async def trades(context: Context, query: Mapping[str, str]) -> answers.Trades:
    asked, stocks = Query(query), context.engine.listing.stocks
    name = asked.text("symbol")
    only = (stocks.get(name) or find_instrument(context, name)) if name else None
    firm = asked.text("firm") and find_firm(context, asked.text("firm")).id
    found = TradeList(only, firm, asked.number("after", 0), asked.limit)
    await context.sift(found)
    page, more, last = asked.page(found.trades(), lambda trade: trade.exec_id)
    if found.stopped_at and not more:  # so many were broken that the page is short
        more, last = True, str(found.stopped_at)
    return answers.Trades(page, more, last)


@routes.add("GET", "/v1/positions/{firm}", "A firm's net contracts, from today's trades")
async def positions(context: Context, firm: DefinedFirm) -> answers.Positions:
    kept = context.positions
    async with kept.lock:
        kept.go_on(context.engine.day.date)
        await context.sift(kept)
        return answers.Positions(kept.of(firm.id))


@routes.add("POST", "/v1/trades/{exec_id}/bust", "Break one of today's trades")
async def bust(context: Context, exec_id: ExecId) -> Done:
    context.sequencer.follow(await _find(context, exec_id))
    await context.write_out()
    return Done()


@routes.add("POST", "/v1/trades/{exec_id}/correct", "Correct a trade's price or size")
async def correct(context: Context, exec_id: ExecId, body: Correction) -> Done:
    if body.price is None and body.size is None:
        raise ApiError('give "price", "size" or both')
    if body.price is not None:
        price("price", body.price, is_stock=True)  # as far as it can be checked without the trade
    trade = await _find(context, exec_id)
    printed = trade.trades[0][0]
    is_stock = isinstance(printed.ticket.series, Stock)
    wanted = None if body.price is None else price("price", body.price, is_stock)
    standing = trade.as_it_stands(printed)
    trade.quantity, trade.price = (
        body.size or standing.quantity,
        standing.price if wanted is None else wanted,
    )
    if printed.ticket.series.legs:
        raise ApiError(f"execution {exec_id} is a package: correct its legs, each by its own id")
    if not trade.price:
        raise ApiError("price must be above zero: to undo a trade, bust it")
    if trade.quantity > printed.quantity:
        raise ApiError(f"size must not be above the {printed.quantity} that traded")
    if (trade.quantity, trade.price) == (standing.quantity, standing.price):
        raise ApiError("the trade already has that price and size")
    context.sequencer.follow(trade)
    await context.write_out()
    return Done()


async def _find(context: Context, exec_id: int) -> BustTrade:
    """Yields only to refuse, so that the trade stands as it was found."""
    context.sequencer.catch_up()
    with reading():
        trade = find_trade(exec_id, context.past.today, context.past.prints)
    if trade is None:
        await context.write_out()
        raise ApiError(f"execution {exec_id} is not one of today's, or is already broken", 404)
    return trade
