"""What only a simulator offers: faults on demand, a busier market, and a fresh start."""

from gateways.control.answers import Done, Pace
from gateways.control.bodies import ApiError, Rate
from gateways.control.context import Context, Simulation
from gateways.control.faults import Fault
from gateways.control.route import Routes
from gateways.control.routes.clock import play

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


@routes.add("GET", "/v1/background", "How busy the simulated market is")
async def pace(context: Context) -> Pace:
    simulation = _simulation(context)
    return Pace(simulation.rate, simulation.reached, simulation.is_keeping_up)


@routes.add("PUT", "/v1/background", "Set its quote changes a second")
async def set_pace(context: Context, body: Rate) -> Pace:
    simulation = _simulation(context)
    simulation.set_rate(body.updates_per_second)
    if not context.sequencer.clock.running:
        await play(context, (None for _ in iter(simulation.step, False)))
    return await pace(context)


def _simulation(context: Context) -> Simulation:
    if context.simulation is None:
        raise ApiError(
            "this venue has no simulated traders: give its file a [background] table", 409
        )
    return context.simulation
