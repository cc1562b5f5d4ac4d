"""Turns New Order Cross into a command."""

from dataclasses import replace

from exchange.engine import Engine
from exchange.model.commands import Command, NewCross
from exchange.model.listing import Series
from exchange.model.prices import PENNY
from exchange.model.tickets import Ticket
from gateways.boe import codes
from gateways.boe.requests.terms import read_terms
from gateways.boe.requests.validation import (
    RefusalError,
    check_identifier,
    check_price,
    check_quantity,
    decode,
    read_series,
    symbology,
    unsupported,
)
from gateways.boe.session.state import Session
from protocol.fields import Fields

MAX_PARTIES = 11
_AUTO_MATCH = {"": "", "0": "", "1": "all", "2": "limit", "3": "all", "4": "limit"}
_SHARED = ("CrossID", "CrossType", "CrossPrioritization", "RoutingFirmID", "ClearingOptionalData")
_AGENCY_ONLY = (
    "ExecInst",
    "AttributedQuote",
    "ClientIDAttr",
    "TargetPartyID",
    "PreventMatch",
    "Compression",
)


def new_cross(engine: Engine, session: Session, fields: Fields) -> Command:
    check_identifier(session, "CrossID", fields["CrossID"])
    if fields["CrossType"] == "3":
        raise unsupported("solicitation auctions (SAM)")
    if fields.get("ExecInst") == "s":
        raise unsupported("sweep crosses")
    is_qcc = decode({"1": False, "2": True}, "CrossType", fields["CrossType"])
    side = decode(codes.SIDES, "CrossPrioritization", fields["CrossPrioritization"])
    check_price("Price", fields["Price"])
    check_quantity(session, fields["OrderQty"])
    if fields.get("PreventMatch", "")[:1] not in "NO":
        raise RefusalError("A cross's PreventMatch must start with N or O")
    series = read_series(engine.listing, session, fields.get("Symbol", ""), fields)
    if not 2 <= len(fields["Groups"]) <= MAX_PARTIES:
        raise RefusalError(f"A cross has an agency order and 1 to {MAX_PARTIES - 1} contra parties")
    tickets = [
        _party(session, fields, party, series, is_agency=index == 0)
        for index, party in enumerate(fields["Groups"])
    ]
    if [ticket.side for ticket in tickets] != [side] + [-side] * (len(tickets) - 1):
        raise RefusalError("The agency takes the prioritized side, and contras the other")
    if not fields["OrderQty"] == tickets[0].quantity == sum(each.quantity for each in tickets[1:]):
        raise RefusalError("Each side's AllocQty must add up to OrderQty")
    return _with_submission(NewCross(tickets, is_qcc), fields)


def _party(
    session: Session, cross: Fields, party: Fields, series: Series, is_agency: bool
) -> Ticket:
    check_identifier(session, "ClOrdID", party["ClOrdID"])
    side, give_up = decode(codes.SIDES, "Side", party["Side"]), party["GiveUpFirmID"]
    if not party["AllocQty"]:
        raise RefusalError("AllocQty must be at least 1")
    if give_up and not give_up.isalnum():
        raise RefusalError("GiveUpFirmID must be an EFID")
    given = {name: cross.get(name) for name in _SHARED + (_AGENCY_ONLY if is_agency else ())}
    given |= party | symbology(session, cross) | {"RoutingInst": "B"}
    # A contra party may clear through another firm, which the agency order may not.
    given["ClearingFirm"] = give_up if is_agency else session.port.firm.efids[0]
    terms = read_terms(session, given)
    efid = terms.echo["ClearingFirm"] = terms.echo["GiveUpFirmID"] = give_up or terms.efid
    terms = replace(terms, efid=efid, cross_id=cross["CrossID"])
    return Ticket(
        session.port, party["ClOrdID"], series, side, party["AllocQty"], cross["Price"], terms
    )


def _with_submission(cross: NewCross, fields: Fields) -> NewCross:
    """Rule 21.19(b)(1)(A) and (B): single price, auto-match or Last Priority."""
    matching = decode(_AUTO_MATCH, "AutoMatch", fields.get("AutoMatch", ""))
    last = decode(
        {"": False, "0": False, "1": True}, "LastPriority", fields.get("LastPriority", "")
    )
    if matching and last:
        raise RefusalError("No Last Priority with auto-match [21.19(b)(1)(B)(iii)]")
    if cross.is_qcc and (matching or last):
        raise RefusalError("AutoMatch and LastPriority are not for a QCC")
    if matching == "limit":
        limit, agency = fields.get("AutoMatchPrice", 0), cross.tickets[0]
        check_price("AutoMatchPrice", limit)
        if limit % PENNY or agency.side * (limit - agency.price) > 0:
            raise RefusalError("AutoMatchPrice must be in pennies, at or better than Price")
        cross.auto_match_limit = limit
    cross.auto_match, cross.last_priority = bool(matching), last
    return cross
