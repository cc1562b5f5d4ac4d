"""Risk limits as the control API and the venue file write them."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, to_builtins

from exchange.model.limits import Limit, Trigger
from exchange.state.monitor import Monitor

_AMOUNT = Meta(ge=1, le=10**12, description="a whole number above zero")
_WINDOW = Meta(ge=1, le=86_400_000, description="a whole number from 1 to 86400000")


class RiskLimit(Struct, forbid_unknown_fields=True, omit_defaults=True):
    scope: Literal["class", "firm"]
    trigger: Literal["volume", "notional", "count", "percent"]
    limit: Annotated[int, _AMOUNT]
    window_ms: Annotated[int, _WINDOW] | None = None
    session: str = ""


class RiskLimits(Struct, forbid_unknown_fields=True):
    limits: list[RiskLimit]


def read_limits(limits: list[RiskLimit], ports: list[str]) -> list[Limit]:
    """`ports` are the names of the firm's sessions. Raises `ValueError` on any other."""
    for each in limits:
        if each.session not in ("", "*", *ports):
            choices = ", ".join(dict.fromkeys(["*", *ports]))
            raise ValueError(f"session {each.session!r} is not this firm's: use one of {choices}")
    return [
        Limit(
            each.scope == "class",
            Trigger(each.trigger),
            each.limit,
            each.window_ms or 0,
            each.session,
        )
        for each in limits
    ]


def describe(monitor: Monitor) -> dict[str, Any]:
    lockouts = sorted({(e.efid, e.underlying, e.custom_group) for e in monitor.lockouts})
    return {
        "limits": [_written(limit) for limit in monitor.limits],
        "trips": [
            {
                "underlying": scope.underlying or None,
                "session": scope.port and scope.port.name,
                "limit": _written(limit),
            }
            for scope, limit in monitor.trips.items()
        ],
        "lockouts": [
            {"efid": efid, "underlying": underlying or None, "custom_group": group or None}
            for efid, underlying, group in lockouts
        ],
    }


def _written(limit: Limit) -> Any:
    scope: Any = "class" if limit.per_class else "firm"
    trigger: Any = limit.trigger.value
    return to_builtins(
        RiskLimit(scope, trigger, limit.amount, limit.window_ms or None, limit.session)
    )
