"""Whether a member may enter a ticket at all, be it an order, a quote, a response or a cross."""

from exchange.model import rules
from exchange.model.events import Status
from exchange.model.listing import Instrument
from exchange.model.members import Capacity
from exchange.model.rules import Rule
from exchange.model.tickets import Position, Routing, Terms, Ticket, TimeInForce
from exchange.state.book import Book
from exchange.state.market import Market


def check_member(
    market: Market, book: Book, ticket: Ticket, is_modify: bool = False
) -> Rule | None:
    if not book.is_trading and book.status is Status.CLOSED:
        return rules.SERIES_EXPIRED if market.has_expired(ticket.series) else rules.MARKET_CLOSED
    if ticket.series.closing_only and not _may_trade_closing_only(ticket):
        return rules.CLOSING_ONLY
    monitor = market.monitors.get(ticket.port.firm)
    return None if monitor is None else monitor.bars(ticket, is_modify)


def _may_trade_closing_only(ticket: Ticket) -> bool:
    terms = ticket.terms
    if not ticket.series.legs:
        return _may_take(terms, terms.position)
    legs = zip(ticket.series.legs, terms.leg_positions, strict=True)
    return all(_may_take(terms, position) for leg, position in legs if leg.series.closing_only)


def _may_take(terms: Terms, position: Position) -> bool:
    """Just market makers may open a position, by IOC or Post Only (BOE 7, OpenClose)."""
    if position is not Position.OPEN:
        return position is Position.CLOSE
    is_maker = terms.is_market_maker or terms.capacity is Capacity.AWAY_MARKET_MAKER
    may_post = terms.is_post_only and not terms.leg_positions  # BOE 4.1.3
    return is_maker and (may_post or terms.time_in_force is TimeInForce.IOC)


def restricted_openings(ticket: Ticket) -> list[Instrument]:
    """The series in which it must meet no other opening order."""
    return openings(ticket) if ticket.series.option_class.edition.parts_opening_orders else []


def openings(ticket: Ticket) -> list[Instrument]:
    """The closing-only series in which it opens a position."""
    series, terms = ticket.series, ticket.terms
    if not series.closing_only:
        return []
    if not series.legs:
        return [series] if terms.position is Position.OPEN else []
    legs = zip(series.legs, terms.leg_positions, strict=True)
    return [e.series for e, position in legs if e.series.closing_only and position is Position.OPEN]


def both_open(ticket: Ticket, other: Ticket) -> bool:
    """BOE 7, OpenClose."""
    return any(series in restricted_openings(other) for series in restricted_openings(ticket))


def check_bulk_port(ticket: Ticket) -> Rule | None:
    """Rule 21.1(j)(3)(A)(ii) and (B)(i): Post Only, or Book Only from an appointed market maker."""
    terms = ticket.terms
    if ticket.series.legs and not ticket.series.option_class.edition.bulk_takes_complex:
        return rules.COMPLEX_ON_BULK_PORT
    if terms.is_post_only:
        return None
    if ticket.series.legs:
        return rules.BULK_COMPLEX_ROUTING
    if terms.routing is not Routing.BOOK_ONLY:
        return rules.BULK_ROUTING
    is_appointed = ticket.series.option_class.underlying in ticket.port.firm.appointments
    return None if terms.is_market_maker and is_appointed else rules.NOT_APPOINTED
