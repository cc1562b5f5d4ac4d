"""The exchange's clock."""

import asyncio
from collections.abc import Iterator
from time import monotonic

from exchange.model.calendar import LAST_YEAR, MILLISECOND, SECOND, format_time, to_nanoseconds
from exchange.sequencer import TURN_EVENTS
from gateways.control.answers import Clock
from gateways.control.bodies import Advance, ApiError
from gateways.control.context import Context
from gateways.control.route import Routes

MAX_ADVANCE_DAYS = 1100  # every day on the way is played through
PAUSE_SECONDS = 0.001  # between turns: enough for a new connection to be accepted and answered
PAUSE_SHARE = 0.2  # of the last turn, so that it is enough on a slow machine too
routes = Routes()


@routes.add("GET", "/v1/clock", "The exchange's time")
async def read(context: Context) -> Clock:
    clock = context.sequencer.clock
    return Clock(format_time(clock.now()), "running" if clock.running else "manual")


@routes.add("POST", "/v1/clock/advance", "Move the clock, by ms or to a time")
async def advance(context: Context, body: Advance) -> Clock:
    now = context.sequencer.clock.now()
    if body.ms is not None and body.to is None:
        moment = now + body.ms * MILLISECOND
    elif body.to is not None and body.ms is None:
        if body.to.year > LAST_YEAR:
            raise ApiError(f"the clock cannot pass the year {LAST_YEAR}")
        moment = to_nanoseconds(body.to)
    else:
        raise ApiError('give either "ms" or "to"')
    if moment < now:
        raise ApiError(f"the clock cannot go back: it is {format_time(now)}")
    if moment - now > MAX_ADVANCE_DAYS * 86_400 * SECOND:
        raise ApiError(f"the clock advances at most {MAX_ADVANCE_DAYS} days in one call")
    await play(context, _advancing(context, moment))
    return await read(context)


def _advancing(context: Context, moment: int) -> Iterator[None]:
    """Yields after each turn's worth of work."""
    sequencer, simulation = context.sequencer, context.simulation
    context.gateway.cancel_for_lost_drops()  # a time-out that has just begun counts from now
    stop, turn_ends = 0, sequencer.events + TURN_EVENTS
    while stop < moment and not sequencer.has_failed:
        stop = moment if simulation is None else simulation.next_stop(moment)
        while not sequencer.advance_towards(stop):
            yield None
        context.gateway.cancel_for_lost_drops()
        while simulation is not None and simulation.step():
            yield None
        if stop < moment and sequencer.events >= turn_ends:
            yield None
            turn_ends = sequencer.events + TURN_EVENTS


async def play(context: Context, turns: Iterator[None]) -> None:
    """Lets members be served between the turns."""
    began = monotonic()
    for _ in turns:
        context.sequencer.flush()
        await asyncio.sleep(max(PAUSE_SECONDS, (monotonic() - began) * PAUSE_SHARE))
        began = monotonic()
        if context.host.stopping.is_set():
            reached = format_time(context.sequencer.clock.now())
            raise ApiError(f"the exchange is stopping: the clock has reached {reached}", 503)
    await context.write_out()
