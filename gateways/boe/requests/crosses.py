"""Turns New Order Cross and New Order Cross Multileg into a command."""

from dataclasses import replace

from exchange.engine import Engine
from exchange.model.commands import Command, NewCross
from exchange.model.listing import Instrument
from exchange.model.prices import MAX_PRICE, format_price
from exchange.model.tickets import Memo, Ticket
from gateways.boe import codes
from gateways.boe.requests.legs import check_effects, read_legs, read_strategy
from gateways.boe.requests.terms import read_terms
from gateways.boe.requests.validation import (
    RefusalError,
    check_choice,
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
from gateways.boe.session.state import Sender
from protocol.generated import requests
from protocol.generated.records import Instructions, Party

MAX_PARTIES = 11
_AUTO_MATCH = {"": "", "0": "", "1": "all", "2": "limit", "3": "all", "4": "limit"}


def new_cross(
    engine: Engine, session: Sender, request: requests.NewOrderCross, is_multileg: bool
) -> Command:
    is_later = session.dialect.has_later_orders
    if is_multileg and not is_later:
        raise unsupported("New Order Cross Multileg")
    check_identifier(session, "CrossID", request.cross_id)
    if request.cross_type == "3" and not is_later:
        raise unsupported("solicitation auctions (SAM)")
    if request.exec_inst == "s":
        raise unsupported("sweep crosses")
    if request.exec_inst == "G" and is_later:
        raise RefusalError("A cross cannot be all or none")
    check_choice("CrossType", request.cross_type, ("1", "2", "3") if is_later else ("1", "2"))
    side = read_side("CrossPrioritization", request.cross_prioritization)
    _check_price("Price", request.price, is_multileg)
    check_quantity(session, request.order_qty)
    if request.prevent_match[:1] not in "NO":
        raise RefusalError("A cross's PreventMatch must start with N or O")
    series = (_strategy if is_multileg else _series)(engine, session, request)
    if not 2 <= len(request.groups) <= MAX_PARTIES:
        raise RefusalError(f"A cross has an agency order and 1 to {MAX_PARTIES - 1} contra parties")
    tickets = [_party(session, request, index, series) for index in range(len(request.groups))]
    if [ticket.side for ticket in tickets] != [side] + [-side] * (len(tickets) - 1):
        raise RefusalError("The agency takes the prioritized side, and contras the other")
    if not request.order_qty == tickets[0].quantity == sum(each.quantity for each in tickets[1:]):
        raise RefusalError("Each side's AllocQty must add up to OrderQty")
    cross = NewCross(tickets, request.cross_type == "2", is_solicited=request.cross_type == "3")
    return _with_submission(cross, request)


def _check_price(name: str, price: int, is_net: bool) -> None:
    if not is_net:
        check_price(name, price)
    elif abs(price) >= MAX_PRICE:
        raise RefusalError(f"A net {name} must be within {format_price(MAX_PRICE)} of zero")


def _series(engine: Engine, session: Sender, cross: requests.NewOrderCross) -> Instrument:
    osi = cross.maturity_date, cross.strike_price, cross.put_or_call
    return read_series(engine.listing, session, cross.symbol, *osi)


def _strategy(engine: Engine, session: Sender, cross: requests.NewOrderCross) -> Instrument:
    """These fields decide nothing here: a cross never legs, and a QCC's hedge is elsewhere."""
    check_choice("SessionEligibility", cross.session_eligibility, ("", "R", "A", "B"))
    check_choice("UseDrillThruOverride", cross.use_drill_thru_override, ("", "N", "Y"))
    if not 0 <= cross.drill_thru_protection <= MAX_PRICE:
        raise RefusalError("DrillThruProtection must be a price, and not negative")
    check_choice("EquityTradeVenue", cross.equity_trade_venue, ("", *codes.EQUITY_VENUES))
    return read_strategy(engine, session, cross.symbol)


def _effects(cross: requests.NewOrderCross, index: int, strategy: Instrument) -> str:
    """A party's LegPositionEffects: in v3 its part of one list, and in v2 one of two fields."""
    party, (each, odd) = cross.groups[index], divmod(len(cross.legs), len(cross.groups))
    if odd:
        raise RefusalError("AllocLegCnt must be AllocCnt times the number of legs")
    effects = party.leg_position_effects_ext.rstrip() or party.leg_position_effects.rstrip()
    if each:
        own = cross.legs[index * each : (index + 1) * each]
        effects = "".join([leg.leg_position_effect or " " for leg in own])
    if effects:
        check_effects(strategy, len(effects))
    check_printable([("LegPositionEffects", effects)])
    return effects


def _party(
    session: Sender, cross: requests.NewOrderCross, index: int, series: Instrument
) -> Ticket:
    party, is_agency = cross.groups[index], index == 0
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
    if series.legs:
        read_legs(session, series, given, _effects(cross, index, series))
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
    given.equity_party_id = party.equity_party_id
    given.equity_leg_short_sell = party.equity_leg_short_sell
    given.equity_ex_destination = cross.equity_ex_destination
    given.cross_initiator = cross.cross_initiator
    given.cross_on_behalf_of_id = cross.cross_on_behalf_of_id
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
            ("EquityPartyId", given.equity_party_id),
            ("EquityLegShortSell", given.equity_leg_short_sell),
            ("EquityExDestination", given.equity_ex_destination),
            ("CrossInitiator", given.cross_initiator),
            ("CrossOnBehalfOfID", given.cross_on_behalf_of_id),
        ]
    )


def _with_submission(cross: NewCross, request: requests.NewOrderCross) -> NewCross:
    """Rule 21.19(b)(1)(A) and (B): single price, auto-match or Last Priority."""
    matching = decode(_AUTO_MATCH, "AutoMatch", request.auto_match)
    last = decode({"": False, "0": False, "1": True}, "LastPriority", request.last_priority)
    if matching and last:
        raise RefusalError("No Last Priority with auto-match [21.19(b)(1)(B)(iii)]")
    if (cross.is_qcc or cross.is_solicited) and (matching or last):
        kind = "QCC" if cross.is_qcc else "SAM"
        raise RefusalError(f"AutoMatch and LastPriority are not for a {kind}")
    if matching == "limit":
        limit, agency = request.auto_match_price, cross.tickets[0]
        _check_price("AutoMatchPrice", limit, bool(agency.series.legs))
        if limit % agency.series.increment() or agency.side * (limit - agency.price) > 0:
            raise RefusalError("AutoMatchPrice must be in pennies, at or better than Price")
        cross.auto_match_limit = limit
    cross.auto_match, cross.last_priority = bool(matching), last
    return cross
