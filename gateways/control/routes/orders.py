"""Orders and their trades."""

from collections.abc import Iterator
from contextlib import contextmanager

import msgspec

from exchange.busts import find_trade
from exchange.past import PastError
from gateways.control import stories
from gateways.control.answers import Done, Story
from gateways.control.bodies import ApiError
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
    context.sequencer.catch_up()
    with _reading():
        trade = find_trade(exec_id, context.past.today, context.past.prints)
    if trade is None:
        await context.write_out()
        raise ApiError(f"execution {exec_id} is not one of today's, or is already broken", 404)
    context.sequencer.follow(trade)
    await context.write_out()
    return Done()


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except PastError as error:
        raise ApiError(f"the journal cannot be read: {error}", 503) from None
