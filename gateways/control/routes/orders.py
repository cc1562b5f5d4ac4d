"""Orders and their trades."""

from collections.abc import Iterator
from contextlib import contextmanager

import msgspec

from exchange.busts import BustTrade, find_trade
from exchange.model.listing import Stock
from exchange.past import PastError
from gateways.control import stories
from gateways.control.answers import Done, Story
from gateways.control.bodies import ApiError, Correction, price
from gateways.control.context import Context
from gateways.control.lookups import ExecId, OrderId
from gateways.control.route import Routes

routes = Routes()


@routes.add("GET", "/v1/orders/{order_id}", "What happened to an order, and why")
async def story(context: Context, order_id: OrderId) -> Story:
    with _reading():
        told = await stories.tell(context.past, order_id)
    if told is None:
        raise ApiError(f"order {order_id} is unknown, or ended too long ago", 404)
    return msgspec.convert(told, Story)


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
    with _reading():
        trade = find_trade(exec_id, context.past.today, context.past.prints)
    if trade is None:
        await context.write_out()
        raise ApiError(f"execution {exec_id} is not one of today's, or is already broken", 404)
    return trade


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except PastError as error:
        raise ApiError(f"the journal cannot be read: {error}", 503) from None
