"""Turns mass cancels and purges into commands (v2 sections 4.1.5 and 4.1.9, and MassCancelInst)."""

import re

from exchange.engine import Engine
from exchange.model.commands import Command, MassCancel, Receipt
from gateways.boe import codes
from gateways.boe.dialects import V2
from gateways.boe.requests.validation import (
    RefusalError,
    check_printable,
    decode,
    read_efid,
    read_underlying,
)
from gateways.boe.session.state import Session
from protocol.fields import Fields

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


def mass_cancel(engine: Engine, session: Session, fields: Fields) -> Command:
    if fields.get("OrigClOrdID"):
        raise RefusalError("OrigClOrdID must be empty on a mass cancel")
    if fields.get("MassCancel") and fields.get("MassCancelInst"):
        raise RefusalError("Give MassCancel or MassCancelInst, not both")
    return _read(engine, session, fields, is_purge=False)


def purge(engine: Engine, session: Session, fields: Fields) -> Command:
    return _read(engine, session, fields, is_purge=True)


def _read(engine: Engine, session: Session, fields: Fields, is_purge: bool) -> MassCancel:
    check_printable(fields)
    by_firm, style, lockout, instruments, carried = list(_instruction(fields, is_purge))
    efid = _efid(session, fields, is_purge) if by_firm == "F" else ""
    if lockout == "L" and not efid:
        raise RefusalError("A lockout needs filter F and a ClearingFirm")
    _check_style(session, style, fields.get("MassCancelID", ""), is_purge)
    groups, root = fields.get("CustomGroupIDs", ()), fields.get("RiskRoot", "")
    if len(groups) > MAX_CUSTOM_GROUPS or 0 in groups:
        raise RefusalError(f"Give at most {MAX_CUSTOM_GROUPS} CustomGroupIDs, and none of them 0")
    if groups and root:
        raise RefusalError("Give RiskRoot or CustomGroupIDs, not both")
    request = MassCancel(
        port=session.port,
        units=_units(session, fields),
        id=fields.get("MassCancelID", ""),
        is_purge=is_purge,
        efid=efid,
        routing_firm=fields.get("RoutingFirmID", "") if efid else "",
        underlying=read_underlying(engine.listing, session, root) if root else "",
        custom_groups=groups,
        includes_simple=instruments != "C",
        includes_complex=instruments != "S",
        spares_carried=carried == "P",
        locks_out=lockout == "L",
        reports_each=_STYLES[style][0],
        receipt=_STYLES[style][1],
    )
    identity = (efid, request.underlying, groups, lockout, instruments, carried)
    limit = session.dialect.identical_cancels_a_second
    if not session.repeats.allow(identity, limit, 1.0):
        raise RefusalError(f"Over {limit} identical requests a second", codes.RATE_EXCEEDED)
    return request


def _instruction(fields: Fields, is_purge: bool) -> str:
    """All five characters of MassCancelInst, from either that field or v2's older ones."""
    text: str = fields.get("MassCancelInst", "")
    if not text and fields.get("MassCancel"):
        text = decode(_LEGACY, "MassCancel", fields["MassCancel"])
        if is_purge and fields.get("MassCancelID"):
            text = text.replace("M", "B")
        lockout = fields.get("MassCancelLockout") or "0"
        text += decode({"0": "N", "1": "L"}, "MassCancelLockout", lockout)
    if not _INSTRUCTION.fullmatch(text):
        raise RefusalError(f"MassCancelInst {text!a} is not valid: try AS")
    return text + _DEFAULTS[len(text) :]


def _efid(session: Session, fields: Fields, is_purge: bool) -> str:
    """A blank ClearingFirm lifts the filter, but for the cases that the specs single out."""
    given = fields.get("ClearingFirm")
    if given or not fields.get("MassCancelInst"):
        return read_efid(session, given or "")
    if given is None or not (is_purge or session.dialect is V2):
        raise RefusalError("Filter F needs a ClearingFirm")
    return ""


def _check_style(session: Session, style: str, cancel_id: str, is_purge: bool) -> None:
    is_v3 = session.dialect is not V2
    if style in "AI" and not (is_purge and is_v3):
        raise RefusalError(f"Acknowledgment style {style} is only for BOE v3 purges")
    if style != "M" and not cancel_id:
        raise RefusalError("This acknowledgment style needs a MassCancelID")
    if style == "M" and cancel_id and is_v3 and not is_purge:
        raise RefusalError("Acknowledgment style M takes no MassCancelID")
    if cancel_id.endswith(" "):
        raise RefusalError("MassCancelID must not end in a space")


def _units(session: Session, fields: Fields) -> list[int]:
    target = fields.get("TargetMatchingUnit")
    if not target:
        return list(session.history)
    if target not in session.history or fields.get("RiskRoot"):
        raise RefusalError("The unit must be this port's, and not given with RiskRoot")
    return [target]
