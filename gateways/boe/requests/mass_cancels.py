"""Turns mass cancels and purges into commands (v2 sections 4.1.5 and 4.1.9, and MassCancelInst)."""

import re

from exchange.engine import Engine
from exchange.model.commands import Command, MassCancel, Receipt
from gateways.boe import codes
from gateways.boe.requests.validation import (
    RefusalError,
    decode,
    read_efid,
    read_underlying,
    unprintable,
)
from gateways.boe.session.state import Sender
from protocol.generated import requests

MAX_CUSTOM_GROUPS = 10
_INSTRUCTION = re.compile("[AF]([MSBAI]([NL]([BSC][CP]?)?)?)?")
_DEFAULTS = "AMNBC"
_LEGACY = {"1": "AM", "2": "FM", "3": "AS", "4": "FS"}
_STYLES = {  # whether each cancel is reported, and what follows
    "M": (True, Receipt.NONE),
    "S": (False, Receipt.TOTAL),
    "B": (True, Receipt.TOTAL),
    "A": (False, Receipt.BY_PORT),
    "I": (False, Receipt.BY_UNIT),
}


def mass_cancel(
    engine: Engine, session: Sender, request: requests.CancelOrder, is_purge: bool
) -> Command:
    if request.orig_cl_ord_id:
        raise RefusalError("OrigClOrdID must be empty on a mass cancel")
    if request.mass_cancel and request.mass_cancel_inst and not is_purge:
        raise RefusalError("Give MassCancel or MassCancelInst, not both")
    if name := request.unprintable():
        raise unprintable(name)
    by_firm, style, lockout, instruments, carried = list(_instruction(request, is_purge))
    efid = _efid(session, request, is_purge) if by_firm == "F" else ""
    if lockout == "L" and not efid:
        raise RefusalError("A lockout needs filter F and a ClearingFirm")
    _check_style(session, style, request.mass_cancel_id, is_purge)
    groups, root = request.custom_group_ids, request.risk_root
    if len(groups) > MAX_CUSTOM_GROUPS or 0 in groups:
        raise RefusalError(f"Give at most {MAX_CUSTOM_GROUPS} CustomGroupIDs, and none of them 0")
    if groups and root:
        raise RefusalError("Give RiskRoot or CustomGroupIDs, not both")
    command = MassCancel(
        port=session.port,
        units=_units(engine, session, request),
        id=request.mass_cancel_id,
        is_purge=is_purge,
        efid=efid,
        routing_firm=request.routing_firm_id if efid else "",
        underlying=read_underlying(engine.listing, session, root) if root else "",
        custom_groups=groups,
        includes_simple=instruments != "C",
        includes_complex=instruments != "S",
        spares_carried=carried == "P",
        locks_out=lockout == "L",
        reports_each=_STYLES[style][0],
        receipt=_STYLES[style][1],
        allowed_efids=session.settings.allowed_efids if is_purge else (),
    )
    identity = identity_of(command, session.dialect.purges_differ_by_unit)
    limit = session.dialect.identical_cancels_a_second
    if not session.repeats.allow(identity, limit, 1.0):
        raise RefusalError(f"Over {limit} identical requests a second", codes.RATE_EXCEEDED)
    return command


def identity_of(command: MassCancel, by_unit: bool) -> tuple[object, ...]:
    """What identical requests have in common."""
    filters = command.includes_simple, command.includes_complex, command.spares_carried
    units = tuple(command.units) if by_unit else ()
    return (
        command.efid,
        command.underlying,
        command.custom_groups,
        command.locks_out,
        filters,
        units,
    )


def _instruction(request: requests.CancelOrder, is_purge: bool) -> str:
    """All five characters of MassCancelInst, from either that field or v2's older ones."""
    text = request.mass_cancel_inst
    if not text and request.mass_cancel:
        text = decode(_LEGACY, "MassCancel", request.mass_cancel)
        if is_purge and request.mass_cancel_id:
            text = text.replace("M", "B")
        lockout = request.mass_cancel_lockout or "0"
        text += decode({"0": "N", "1": "L"}, "MassCancelLockout", lockout)
    if not _INSTRUCTION.fullmatch(text):
        raise RefusalError(f"MassCancelInst {text!a} is not valid: try AS")
    return text + _DEFAULTS[len(text) :]


def _efid(session: Sender, request: requests.CancelOrder, is_purge: bool) -> str:
    """A blank ClearingFirm lifts the filter, but for the cases that the specs single out."""
    given = request.clearing_firm
    if given or not request.mass_cancel_inst:
        return read_efid(session, given or "")
    if given is None or not (is_purge or session.dialect.is_v2):
        raise RefusalError("Filter F needs a ClearingFirm")
    return ""


def _check_style(session: Sender, style: str, cancel_id: str, is_purge: bool) -> None:
    is_v3 = not session.dialect.is_v2
    if style in "AI" and not (is_purge and session.dialect.has_purge_styles):
        whose = "" if is_v3 is not session.dialect.has_purge_styles else "BOE v3 "
        raise RefusalError(f"Acknowledgment style {style} is only for {whose}purges")
    if style != "M" and not cancel_id:
        raise RefusalError("This acknowledgment style needs a MassCancelID")
    if style == "M" and cancel_id and is_v3 and not is_purge:
        raise RefusalError("Acknowledgment style M takes no MassCancelID")
    if cancel_id.endswith(" "):
        raise RefusalError("MassCancelID must not end in a space")


def _units(engine: Engine, session: Sender, request: requests.CancelOrder) -> list[int]:
    target, listing, root = request.target_matching_unit, engine.listing, request.risk_root
    unit = 0 if target else listing.unit_of_root.get(root, 0)
    if unit and unit != listing.by_root[root].unit:
        return [unit]  # a root that is apart from the rest of its class
    if not target:
        return list(session.units)
    if target not in session.units or request.risk_root:
        raise RefusalError("The unit must be this port's, and not given with RiskRoot")
    return [target]
