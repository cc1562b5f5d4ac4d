"""Risk limits as the control API and the venue file write them."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from exchange.model.limits import Limit, Trigger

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


def write_limit(limit: Limit) -> RiskLimit:
    scope: Literal["class", "firm"] = "class" if limit.per_class else "firm"
    return RiskLimit(
        scope, limit.trigger.value, limit.amount, limit.window_ms or None, limit.session
    )
