"""The port attributes that can refuse a well-formed order or quote (v2 section 10)."""

from typing import Final

from exchange.engine import Engine
from exchange.model import commands
from exchange.model.prices import DOLLAR
from exchange.model.tickets import Ticket
from gateways.boe import codes
from gateways.boe.requests.quotes import QuoteRefusalError
from gateways.boe.requests.validation import RefusalError
from gateways.boe.session.state import Session

MULTIPLIER: Final = 100


def check_port_limits(engine: Engine, session: Session, command: commands.Command) -> None:
    if isinstance(command, commands.NewOrder):
        _check_order(engine, session, command.ticket)
    elif isinstance(command, commands.NewCross):
        _check_order(engine, session, command.tickets[0])
    elif isinstance(command, commands.ModifyOrder):
        _check_value(engine, session, command.ticket)
    elif isinstance(command, commands.QuoteUpdate):
        quotes = [] if command.reduces else [e for e in command.quotes if e.size and e.price]
        if any(_is_too_dear(session, each.price, each.size) for each in quotes):
            raise QuoteRefusalError("n")
        if quotes and session.drop is not None and session.drop.is_lost():
            raise QuoteRefusalError("a")


def _check_order(engine: Engine, session: Session, ticket: Ticket) -> None:
    if session.drop is not None and session.drop.is_lost():
        raise RefusalError("No DROP session is connected for this firm", codes.ADMIN)
    _check_value(engine, session, ticket)
    duplicates = session.duplicates
    if duplicates is not None and ticket.terms.efid in duplicates.disabled:
        raise RefusalError("Duplicative orders have disabled this EFID on this port", codes.ADMIN)
    if duplicates is not None and not duplicates.allow(ticket):
        raise RefusalError("Duplicative order: too many alike in a row", codes.ADMIN)


def _check_value(engine: Engine, session: Session, ticket: Ticket) -> None:
    price = ticket.price or ticket.terms.stop_price
    if ticket.terms.is_market and not price:
        price = engine.market_price(ticket.series, ticket.side)
    if _is_too_dear(session, price, ticket.quantity):
        text = f"Over this port's limit of ${session.settings.max_order_value // DOLLAR} an order"
        raise RefusalError(text, codes.MARKET_ACCESS)


def _is_too_dear(session: Session, price: int, quantity: int) -> bool:
    return 0 < session.settings.max_order_value < abs(price) * quantity * MULTIPLIER
