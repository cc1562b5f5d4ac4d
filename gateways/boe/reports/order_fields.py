"""What every report repeats of the order that it is about."""

from datetime import date

from exchange.model.listing import Instrument, Series, Stock
from exchange.model.tickets import SELL, Terms, Ticket
from gateways.boe import codes
from protocol.generated.records import Instructions, OrderFields


def instructions_of(terms: Terms) -> Instructions:
    given = terms.echo
    assert isinstance(given, Instructions)
    return given


def order_fields(ticket: Ticket) -> OrderFields:
    terms, memo = ticket.terms, ticket.memo
    order = OrderFields(instructions_of(terms))
    order.cl_ord_id = ticket.quote_id or ticket.cl_ord_id
    order.orig_cl_ord_id = ticket.orig_cl_ord_id
    order.symbol = memo.osi_root or ticket.series.symbol
    order.side = side_of(ticket)
    order.order_qty = ticket.quantity
    order.price = ticket.price
    # The engine can turn a market order into a Day limit order: Rule 21.17(e).
    order.ord_type = codes.ORDER_TYPE_CODES[terms.order_type]
    order.time_in_force = codes.TIME_IN_FORCE_CODES[terms.time_in_force]
    order.account = memo.account
    order.clearing_optional_data = memo.clearing_data
    order.echo_text = memo.echo_text
    return with_osi(order, ticket.series) if memo.osi_root else order


def side_of(ticket: Ticket) -> str:
    """A stock leg that sells says whether it sells short."""
    given = ticket.terms.echo
    if ticket.side == SELL and isinstance(ticket.series, Stock) and isinstance(given, Instructions):
        return given.equity_leg_short_sell or codes.side_code(SELL)
    return codes.side_code(ticket.side)


def with_osi(order: OrderFields, series: Instrument) -> OrderFields:
    if isinstance(series, Series):
        order.maturity_date, order.strike_price = date_number(series.expiry), series.strike
        order.put_or_call = "0" if series.is_put else "1"
    return order


def date_number(day: date) -> int:
    """YYYYMMDD."""
    return day.year * 10_000 + day.month * 100 + day.day


def cfi_code(series: Instrument) -> str:
    if isinstance(series, Stock):
        return "E"
    return "OP" if isinstance(series, Series) and series.is_put else "OC"
