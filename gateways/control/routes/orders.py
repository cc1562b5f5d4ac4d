"""Orders and their trades."""

import msgspec

from exchange.model import commands
from gateways.control.answers import Done, Story
from gateways.control.bodies import ApiError
from gateways.control.context import Context
from gateways.control.lookups import ExecId, OrderId
from gateways.control.route import Routes

routes = Routes()


@routes.add("GET", "/v1/orders/{order_id}", "What happened to an order, and why")
async def story(context: Context, order_id: OrderId) -> Story:
    told = context.stories.tell(order_id)
    if told is None:
        raise ApiError(f"order {order_id} is unknown, or ended too long ago", 404)
    return msgspec.convert(told, Story)


@routes.add("POST", "/v1/trades/{exec_id}/bust", "Break one of today's trades")
async def bust(context: Context, exec_id: ExecId) -> Done:
    if not context.engine.executions(exec_id):
        raise ApiError(f"execution {exec_id} is not one of today's, or is already broken", 404)
    await context.submit(commands.BustTrade(exec_id))
    return Done()
