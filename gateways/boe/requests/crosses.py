"""Turns New Order Cross into a command."""

from dataclasses import replace

from exchange.engine import Engine
from exchange.model.commands import Command, NewCross
from exchange.model.listing import Series
from exchange.model.prices import PENNY
from exchange.model.tickets import Memo, Ticket
from gateways.boe.requests.terms import read_terms
from gateways.boe.requests.validation import (
    RefusalError,
    check_identifier,
    check_price,
    check_printable,
    check_quantity,
    decode,
    osi_root,
    read_series,
    read_side,
    unsupported,
)
from gateways.boe.session.state import Session
from protocol.generated import requests
from protocol.generated.records import Instructions, Party

MAX_PARTIES = 11
_AUTO_MATCH = {"": "", "0": "", "1": "all", "2": "limit", "3": "all", "4": "limit"}


def new_cross(engine: Engine, session: Session, request: requests.NewOrderCross) -> Command:
    check_identifier(session, "CrossID", request.cross_id)
    if request.cross_type == "3":
        raise unsupported("solicitation auctions (SAM)")
    if request.exec_inst == "s":
        raise unsupported("sweep crosses")
    is_qcc = decode({"1": False, "2": True}, "CrossType", request.cross_type)
    side = read_side("CrossPrioritization", request.cross_prioritization)
    check_price("Price", request.price)
    check_quantity(session, request.order_qty)
    if request.prevent_match[:1] not in "NO":
        raise RefusalError("A cross's PreventMatch must start with N or O")
    series = read_series(
        engine.listing,
        session,
        request.symbol,
        request.maturity_date,
        request.strike_price,
        request.put_or_call,
    )
    if not 2 <= len(request.groups) <= MAX_PARTIES:
        raise RefusalError(f"A cross has an agency order and 1 to {MAX_PARTIES - 1} contra parties")
    tickets = [
        _party(session, request, party, series, is_agency=index == 0)
        for index, party in enumerate(request.groups)
    ]
    if [ticket.side for ticket in tickets] != [side] + [-side] * (len(tickets) - 1):
        raise RefusalError("The agency takes the prioritized side, and contras the other")
    if not request.order_qty == tickets[0].quantity == sum(each.quantity for each in tickets[1:]):
        raise RefusalError("Each side's AllocQty must add up to OrderQty")
    return _with_submission(NewCross(tickets, is_qcc), request)


def _party(
    session: Session, cross: requests.NewOrderCross, party: Party, series: Series, is_agency: bool
) -> Ticket:
    check_identifier(session, "ClOrdID", party.cl_ord_id)
    side, give_up = read_side("Side", party.side), party.give_up_firm_id
    if not party.alloc_qty:
        raise RefusalError("AllocQty must be at least 1")
    if give_up and not give_up.isalnum():
        raise RefusalError("GiveUpFirmID must be an EFID")
    given, settings = _instructions(cross, party, is_agency), session.settings
    memo = Memo(
        party.account or settings.default_account,
        # BOE 2.10.11 has one for all the parties.
        party.clearing_optional_data
        or cross.clearing_optional_data
        or settings.default_clearing_data,
        osi_root=osi_root(session, cross.symbol, cross.maturity_date),
    )
    _check_text(given, memo)
    # A contra party may clear through another firm, which the agency order may not.
    given.clearing_firm = give_up if is_agency else session.efids[0]
    terms = read_terms(session, given)
    efid = given.clearing_firm = given.give_up_firm_id = give_up or terms.efid
    terms = replace(terms, efid=efid, cross_id=cross.cross_id)
    return Ticket(
        session.port, party.cl_ord_id, series, side, party.alloc_qty, cross.price, terms, memo=memo
    )


def _instructions(cross: requests.NewOrderCross, party: Party, is_agency: bool) -> Instructions:
    given = Instructions()
    given.cross_id, given.cross_type = cross.cross_id, cross.cross_type
    given.cross_prioritization = cross.cross_prioritization
    given.routing_firm_id, given.routing_inst = cross.routing_firm_id, "B"
    given.alloc_qty, given.give_up_firm_id = party.alloc_qty, party.give_up_firm_id
    given.capacity, given.open_close = party.capacity, party.open_close
    given.cmta_number, given.clearing_account = party.cmta_number, party.clearing_account
    given.frequent_trader_id = party.frequent_trader_id
    if is_agency:
        given.exec_inst, given.prevent_match = cross.exec_inst, cross.prevent_match
        given.attributed_quote, given.client_id_attr = cross.attributed_quote, cross.client_id_attr
        given.target_party_id, given.compression = cross.target_party_id, cross.compression
    return given


def _check_text(given: Instructions, memo: Memo) -> None:
    check_printable(
        [
            ("RoutingFirmID", given.routing_firm_id),
            ("ClearingOptionalData", memo.clearing_data),
            ("ExecInst", given.exec_inst),
            ("AttributedQuote", given.attributed_quote),
            ("ClientIDAttr", given.client_id_attr),
            ("TargetPartyID", given.target_party_id),
            ("PreventMatch", given.prevent_match),
            ("Compression", given.compression),
            ("Capacity", given.capacity),
            ("OpenClose", given.open_close),
            ("GiveUpFirmID", given.give_up_firm_id),
            ("Account", memo.account),
            ("ClearingAccount", given.clearing_account),
            ("FrequentTraderID", given.frequent_trader_id),
        ]
    )


def _with_submission(cross: NewCross, request: requests.NewOrderCross) -> NewCross:
    """Rule 21.19(b)(1)(A) and (B): single price, auto-match or Last Priority."""
    matching = decode(_AUTO_MATCH, "AutoMatch", request.auto_match)
    last = decode({"": False, "0": False, "1": True}, "LastPriority", request.last_priority)
    if matching and last:
        raise RefusalError("No Last Priority with auto-match [21.19(b)(1)(B)(iii)]")
    if cross.is_qcc and (matching or last):
        raise RefusalError("AutoMatch and LastPriority are not for a QCC")
    if matching == "limit":
        limit, agency = request.auto_match_price, cross.tickets[0]
        check_price("AutoMatchPrice", limit)
        if limit % PENNY or agency.side * (limit - agency.price) > 0:
            raise RefusalError("AutoMatchPrice must be in pennies, at or better than Price")
        cross.auto_match_limit = limit
    cross.auto_match, cross.last_priority = bool(matching), last
    return cross
