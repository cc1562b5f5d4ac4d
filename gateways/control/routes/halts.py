"""Halts, and the underlying's Limit Up-Limit Down state."""

from exchange.model import commands
from exchange.model.listing import Series
from gateways.control.answers import Done
from gateways.control.bodies import ApiError, LuldState, Target
from gateways.control.context import Context
from gateways.control.lookups import ListedUnderlying, find_class, find_series
from gateways.control.route import Routes

routes = Routes()


@routes.add("POST", "/v1/halt", "Halt an underlying or a symbol")
async def halt(context: Context, body: Target) -> Done:
    await context.submit(commands.Halt(_targets(context, body)))
    return Done()


@routes.add("POST", "/v1/resume", "End a halt")
async def resume(context: Context, body: Target) -> Done:
    await context.submit(commands.Resume(_targets(context, body)))
    return Done()


@routes.add("PUT", "/v1/luld/{underlying}", "Set the Limit Up-Limit Down state")
async def luld(context: Context, underlying: ListedUnderlying, body: LuldState) -> Done:
    await context.submit(commands.SetLuld(underlying, body.state))
    return Done()


def _targets(context: Context, body: Target) -> list[Series]:
    if body.symbol is not None and body.underlying is None:
        return [find_series(context, body.symbol)]
    if body.underlying is not None and body.symbol is None:
        return find_class(context, body.underlying)
    raise ApiError('give either "underlying" or "symbol"')
