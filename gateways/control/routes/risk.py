"""A firm's risk limits, and what they have stopped."""

from exchange.model import commands
from gateways.control.answers import Done, Lockout, Risk, Trip
from gateways.control.bodies import ApiError
from gateways.control.context import Context
from gateways.control.lookups import DefinedFirm
from gateways.control.risk import RiskLimits, read_limits, write_limit
from gateways.control.route import Routes

routes = Routes()


@routes.add("GET", "/v1/risk/{firm}", "A firm's limits, trips and lockouts")
async def read(context: Context, firm: DefinedFirm) -> Risk:
    monitor = context.engine.risk(firm)
    lockouts = sorted({(e.efid, e.underlying, e.custom_group) for e in monitor.lockouts})
    return Risk(
        limits=[write_limit(limit) for limit in monitor.limits],
        trips=[
            Trip(
                scope.underlying or None,
                scope.port.name if scope.port else None,
                write_limit(limit),
            )
            for scope, limit in monitor.trips.items()
        ],
        lockouts=[
            Lockout(efid, underlying or None, group or None) for efid, underlying, group in lockouts
        ],
    )


@routes.add("PUT", "/v1/risk/{firm}", "Replace a firm's limits")
async def replace(context: Context, firm: DefinedFirm, body: RiskLimits) -> Done:
    try:
        limits = read_limits(body.limits, [e.name for e in context.ports if e.firm is firm])
    except ValueError as error:
        raise ApiError(str(error)) from None
    await context.submit(commands.SetRiskLimits(firm, limits))
    return Done()


@routes.add("POST", "/v1/risk/{firm}/reset", "Clear a firm's counts, trips and lockouts")
async def reset(context: Context, firm: DefinedFirm) -> Done:
    context.gateway.enable_efids(firm)
    context.fix.note_enabled()
    await context.submit(commands.ClearRisk(firm))
    return Done()
