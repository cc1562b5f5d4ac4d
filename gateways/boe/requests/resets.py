"""Turns Reset Risk, and the RiskReset field of a v2 order, into commands."""

from exchange.engine import Engine
from exchange.model.commands import Command, ResetRisk
from exchange.model.limits import Lockout
from exchange.model.tickets import Ticket
from gateways.boe import codes
from gateways.boe.requests.validation import RefusalError, read_underlying
from gateways.boe.session.state import Sender
from protocol.generated import requests


class ResetRefusalError(RefusalError):
    """Carries a RiskResetResult."""

    def __init__(self, text: str, code: str) -> None:
        super().__init__(text, code, is_exact=True)


def reset_risk(engine: Engine, session: Sender, request: requests.ResetRisk) -> Command:
    kinds, root, target = request.risk_reset, request.risk_root, request.target_matching_unit
    _check_kinds(session, kinds)
    efid = request.clearing_firm or (session.settings.default_efid if session.dialect.is_v2 else "")
    if efid not in session.efids:
        raise ResetRefusalError("ClearingFirm is not this firm's", "c")
    if root and session.dialect.is_v2:
        target = 0
    if target and (root or target not in session.units):
        raise ResetRefusalError("TargetMatchingUnit is not valid", "M")
    try:
        underlying = (
            read_underlying(engine.listing, session, root) if set(kinds) & set("ST") else ""
        )
    except RefusalError as error:
        raise ResetRefusalError(str(error), "U") from None

    group = request.custom_group_id
    units = [target] if target else list(session.units)
    subjects = {"S": underlying, "T": underlying, "C": group}
    fresh = "".join(
        kind
        for kind in dict.fromkeys(kinds)
        if session.repeats.allow(
            (kind, efid, subjects.get(kind), target), 1, session.dialect.reset_seconds
        )
    )
    if not fresh:
        raise ResetRefusalError("The same reset came just before", " ")
    reset = _reset(session, fresh, efid, units, underlying, group)
    reset.status_id = request.risk_status_id
    return reset


def reset_with_order(session: Sender, kinds: str, ticket: Ticket) -> ResetRisk:
    try:
        _check_kinds(session, kinds)
    except ResetRefusalError as error:
        raise RefusalError(str(error), codes.ADMIN) from None
    underlying, terms = ticket.series.option_class.underlying, ticket.terms
    return _reset(session, kinds, terms.efid, list(session.units), underlying, terms.custom_group)


def _check_kinds(session: Sender, kinds: str) -> None:
    if not kinds or not set(kinds) <= set("SFCGTE"):
        raise ResetRefusalError("RiskReset must be made of S, F, C, G, T and E", "E")
    if set(kinds) & set("FG") and not session.settings.firm_risk_reset:
        raise ResetRefusalError("This port may not reset firm-wide risk", "D")


def _reset(
    session: Sender, kinds: str, efid: str, units: list[int], underlying: str, group: int
) -> ResetRisk:
    """S and F zero the counts and lift the lockout. T, E and C only lift a lockout."""
    counts = [name for kind, name in (("S", underlying), ("F", "")) if kind in kinds]
    lifted = {"S": (underlying, 0), "T": (underlying, 0), "F": ("", 0), "E": ("", 0)}
    if group:
        lifted["C"] = ("", group)
    lockouts = [
        Lockout(efid, unit, *lifted[kind]) for kind in kinds if kind in lifted for unit in units
    ]
    return ResetRisk(session.port, counts, lockouts)
