"""What only a simulator offers: faults on demand, and a fresh start."""

from gateways.control.answers import Done
from gateways.control.bodies import ApiError
from gateways.control.context import Context
from gateways.control.faults import Fault
from gateways.control.route import Routes

routes = Routes()


@routes.add("POST", "/v1/faults", "Inject a fault, or clear them all")
async def inject(context: Context, body: Fault) -> Done:
    context.host.inject(body)
    await context.write_out()
    return Done()


@routes.add("POST", "/v1/reset", "Go back to the state at start-up")
async def reset(context: Context) -> Done:
    if context.host.why_no_reset:
        raise ApiError(context.host.why_no_reset, 409)
    await context.write_out()
    await context.host.reset()
    return Done()
