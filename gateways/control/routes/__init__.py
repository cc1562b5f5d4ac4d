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
    sessions,
    simulation,
    trades,
    warnings,
)

_SUBJECTS = (
    console,
    service,
    clock,
    market,
    orders,
    trades,
    sessions,
    away,
    halts,
    risk,
    simulation,
    warnings,
)
ROUTES = tuple(route for subject in _SUBJECTS for route in subject.routes)
