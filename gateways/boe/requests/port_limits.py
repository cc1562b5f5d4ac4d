"""The port attributes that can refuse a well-formed order or quote (v2 section 10)."""

from typing import Final

from exchange.engine import Engine
from exchange.model import commands
from exchange.model.prices import DOLLAR, format_price
from exchange.model.tickets import Ticket
from gateways.boe import codes
from gateways.boe.requests.quotes import QuoteRefusalError
from gateways.boe.requests.validation import PORT_ATTRIBUTES, RefusalError
from gateways.boe.session.state import Sender

MULTIPLIER: Final = 100
_NO_DROP = "No DROP session is connected for this firm"


def check_port_limits(engine: Engine, session: Sender, command: commands.Command) -> None:
    if isinstance(command, commands.NewOrder):
        _check_order(engine, session, command.ticket)
    elif isinstance(command, commands.NewCross):
        _check_order(engine, session, command.tickets[0])
    elif isinstance(command, commands.ModifyOrder):
        _check_value(engine, session, command.ticket)
    elif isinstance(command, commands.QuoteUpdate):
        quotes = [] if command.reduces else [e for e in command.quotes if e.size and e.price]
        for each in quotes:
            if _is_too_dear(session, each.price, each.size):
                worth = _worth(each.price, each.size)
                raise QuoteRefusalError("n", _too_dear(session)).citing(PORT_ATTRIBUTES, worth)
        if quotes and session.drop is not None and session.drop.is_lost():
            raise QuoteRefusalError("a", _NO_DROP).citing(PORT_ATTRIBUTES)


def _check_order(engine: Engine, session: Sender, ticket: Ticket) -> None:
    if session.drop is not None and session.drop.is_lost():
        raise RefusalError(_NO_DROP, codes.ADMIN).citing(PORT_ATTRIBUTES)
    _check_value(engine, session, ticket)
    duplicates = session.duplicates
    if duplicates is not None and ticket.terms.efid in duplicates.disabled:
        text = "Duplicative orders have disabled this EFID on this port"
        raise RefusalError(text, codes.ADMIN).citing(PORT_ATTRIBUTES)
    if duplicates is not None and not duplicates.allow(ticket):
        error = RefusalError("Duplicative order: too many alike in a row", codes.ADMIN)
        raise error.citing(PORT_ATTRIBUTES, f"it stops {session.settings.duplicate_orders}")


def _check_value(engine: Engine, session: Sender, ticket: Ticket) -> None:
    price = ticket.price or ticket.terms.stop_price
    if ticket.terms.is_market and not price:
        price = engine.market_price(ticket.series, ticket.side)
    if _is_too_dear(session, price, ticket.quantity):
        error = RefusalError(_too_dear(session), codes.MARKET_ACCESS)
        raise error.citing(PORT_ATTRIBUTES, _worth(price, ticket.quantity))


def _too_dear(session: Sender) -> str:
    return f"Over this port's limit of ${session.settings.max_order_value // DOLLAR} an order"


def _worth(price: int, quantity: int) -> str:
    return f"it is worth ${format_price(abs(price) * quantity * MULTIPLIER)}"


def _is_too_dear(session: Sender, price: int, quantity: int) -> bool:
    return 0 < session.settings.max_order_value < abs(price) * quantity * MULTIPLIER
