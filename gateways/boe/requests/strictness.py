"""Finds what Cboe would refuse in a request that the filings accept. One list serves `strict` and
its warnings, in either edition.
"""

from typing import Final

from exchange.engine import Engine
from exchange.model import commands
from exchange.model.calendar import to_eastern
from exchange.model.members import Firm
from exchange.model.tickets import Position, Routing, Ticket, TimeInForce
from exchange.trading.eligibility import openings
from gateways.boe import objections
from gateways.boe.objections import Objection
from gateways.boe.reports.order_fields import instructions_of
from gateways.boe.requests.mass_cancels import identity_of
from gateways.boe.requests.terms import is_maker
from gateways.boe.session.state import Sender
from protocol.boe3.common import PROVISIONAL
from protocol.generated import requests
from protocol.wire import Request

MAX_MODIFIES: Final = 1295
IDENTICAL_CANCELS: Final = 10


def of_layout(session: Sender, request: Request) -> Objection | None:
    """Cboe could not even read it."""
    if request.revision == PROVISIONAL:
        return objections.PROVISIONAL_LAYOUT
    if isinstance(request, requests.NewOrderCross) and request.clearing_optional_data:
        # An edition that cannot read the later layout leaves no other to send.
        return None if session.dialect.unknown_revision else objections.OLD_CROSS_LAYOUT
    return None


def of_request(
    engine: Engine, session: Sender, request: Request, command: commands.Command
) -> list[Objection]:
    """`command` is what the request has become. Under `strict`, the first is the answer."""
    found: list[Objection] = []
    if isinstance(command, commands.NewOrder):
        _order(found, engine, session, command.ticket)
    elif isinstance(request, requests.QuoteUpdate):
        _quote(found, session, request)
    elif isinstance(request, requests.CancelOrder):
        _cancel(found, session, request, command)
    elif isinstance(command, commands.ModifyOrder) and isinstance(request, requests.ModifyOrder):
        _modify(found, engine, session, request, command.ticket)
    elif isinstance(command, commands.NewCross):
        for ticket in command.tickets:
            _order(found, engine, session, ticket)
        return list(dict.fromkeys(found))
    return found


def _order(found: list[Objection], engine: Engine, session: Sender, ticket: Ticket) -> None:
    terms = ticket.terms
    given = instructions_of(terms)
    if terms.is_market_maker and not _is_registered(ticket.port.firm, given.clearing_account):
        found.append(objections.MAKER_ACCOUNT)
    if ticket.port.is_bulk and not (terms.auction_id or _ends_today(engine, ticket)):
        found.append(objections.BULK_TIME_IN_FORCE)
    has_none = (
        Position.NONE in terms.leg_positions
        if terms.leg_positions
        else terms.position is Position.NONE
    )
    if has_none and not is_maker(terms):
        found.append(objections.NO_POSITION)
    if ticket.series.closing_only and _opens_unduly(ticket):
        found.append(objections.CLOSING_ONLY)
    _iso(found, ticket)
    _routing_firm(found, session, terms.routing_firm)
    if " " in ticket.memo.account:
        found.append(objections.ACCOUNT_SPACE)
    if given.max_remove_pct is not None:
        found.append(objections.MAX_REMOVE_PCT)
    if terms.is_post_only and given.routing_inst.startswith("Q"):
        found.append(objections.PARTIAL_POST_ONLY)


def _is_registered(firm: Firm, account: str) -> bool:
    return account.strip() != "" if firm.maker_accounts is None else account in firm.maker_accounts


def _ends_today(engine: Engine, ticket: Ticket) -> bool:
    terms, day = ticket.terms, engine.day
    if terms.time_in_force is TimeInForce.GTD:
        return terms.expire_time <= day.end or to_eastern(terms.expire_time).date() == day.date
    return terms.time_in_force is TimeInForce.DAY


def _opens_unduly(ticket: Ticket) -> bool:
    """Of the orders that the filings let open, which are market makers' IOC and Post Only ones."""
    terms = ticket.terms
    if not (is_maker(terms) and openings(ticket)):
        return False
    if terms.time_in_force is TimeInForce.IOC and not terms.is_post_only:
        return not terms.is_market_maker or terms.routing is not Routing.BOOK_ONLY
    return terms.is_post_only and not terms.is_market_maker


def _iso(found: list[Objection], ticket: Ticket) -> None:
    terms = ticket.terms
    if terms.iso and not (
        terms.routing is Routing.BOOK_ONLY or terms.is_post_only or terms.destination
    ):
        found.append(objections.ROUTABLE_ISO)


def _routing_firm(found: list[Objection], session: Sender, efid: str) -> None:
    if efid and efid not in session.settings.members:
        found.append(objections.ROUTING_FIRM)


def _quote(found: list[Objection], session: Sender, request: requests.QuoteUpdate) -> None:
    if not (session.dialect.is_v2 or session.settings.unit):
        found.append(objections.QUOTE_PORT)
    if request.capacity is not None and request.capacity != "M":
        found.append(objections.QUOTE_CAPACITY)
    if not _is_registered(session.port.firm, request.clearing_account):
        found.append(objections.QUOTE_ACCOUNT)
    if not request.send_time:
        found.append(objections.QUOTE_SEND_TIME)
    if " " in request.account:
        found.append(objections.QUOTE_SPACE)


def _modify(
    found: list[Objection],
    engine: Engine,
    session: Sender,
    request: requests.ModifyOrder,
    ticket: Ticket,
) -> None:
    if (
        session.dialect.is_v2
        and engine.count_modifies(ticket.port, ticket.orig_cl_ord_id) >= MAX_MODIFIES
    ):
        found.append(objections.TOO_MANY_MODIFIES)
    if request.exec_inst:
        _iso(found, ticket)
    _routing_firm(found, session, request.routing_firm_id)
    if request.frequent_trader_id is not None:
        found.append(objections.MODIFIED_TRADER)


def _cancel(
    found: list[Objection],
    session: Sender,
    request: requests.CancelOrder,
    command: commands.Command,
) -> None:
    mass = command if isinstance(command, commands.MassCancel) else None
    is_purge = mass is not None and mass.is_purge
    # A v2 purge always has MassCancel's byte, which is now reserved.
    has_old = request.mass_cancel if is_purge else request.mass_cancel is not None
    if has_old or request.mass_cancel_lockout is not None:
        found.append(objections.OLD_MASS_CANCEL)
    if not request.send_time and (mass is not None or session.dialect.is_v2):
        found.append(objections.CANCEL_SEND_TIME)
    _routing_firm(found, session, request.routing_firm_id)
    if mass is None:
        return
    if mass.id and mass.receipt is commands.Receipt.NONE and not is_purge:
        found.append(objections.STYLE_M_ID)
    if not session.repeats.allow(("at Cboe", identity_of(mass, True)), IDENTICAL_CANCELS, 1.0):
        found.append(objections.REPEATED_CANCEL)
