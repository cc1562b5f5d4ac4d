"""Every route of the control API, with a module for each subject."""

from gateways.control.routes import (
    away,
    clock,
    console,
    halts,
    market,
    orders,
    risk,
    service,
    simulation,
    warnings,
)

_SUBJECTS = (console, service, clock, market, orders, away, halts, risk, simulation, warnings)
ROUTES = tuple(route for subject in _SUBJECTS for route in subject.routes)
