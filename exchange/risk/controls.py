"""What the risk controls do to orders: trips, mass cancels and purges, and their resets."""

from exchange.model import rules
from exchange.model.commands import MassCancel, ResetRisk
from exchange.model.events import MassCancelled, RiskWasReset
from exchange.model.limits import Lockout
from exchange.model.members import Firm, Port
from exchange.model.tickets import Ticket
from exchange.state.book import Order
from exchange.state.market import Market


def enforce(market: Market) -> None:
    """Rule 21.16: cancels what the latest executions have tripped. Those executions stand."""
    while market.tripped:
        firm, scope = market.tripped.pop(0)
        rule = rules.CLASS_TRIPPED if scope.underlying else rules.FIRM_TRIPPED
        for order in _orders_of(market, firm):
            if scope.covers(order.ticket):
                market.cancel(order, rule)


def mass_cancel(market: Market, request: MassCancel) -> None:
    port = request.port
    orders = _orders_of(market, port.firm) if request.is_purge else market.cancellable(port)
    rule = rules.MASS_CANCEL_CLASS if request.underlying else rules.MASS_CANCEL
    if request.custom_groups:
        rule = rules.MASS_CANCEL_GROUP
    counts: dict[tuple[Port, int], int] = {}
    for order in orders:
        if _selects(request, order.ticket):
            market.cancel(order, rule).is_quiet = not request.reports_each
            key = (order.ticket.port, order.ticket.series.unit)
            counts[key] = counts.get(key, 0) + 1
    if request.locks_out:
        market.monitor(port.firm).lockouts.update(
            Lockout(request.efid, unit, request.underlying, group)
            for unit in request.units
            for group in request.custom_groups or (0,)
        )
    market.events.append(MassCancelled(market.now, port, request, counts))


def _selects(request: MassCancel, ticket: Ticket) -> bool:
    terms, series = ticket.terms, ticket.series
    return (
        (request.includes_complex if series.legs else request.includes_simple)
        and series.unit in request.units
        and request.underlying in ("", series.option_class.underlying)
        and request.efid in ("", terms.efid)
        and (not request.allowed_efids or terms.efid in request.allowed_efids)
        and request.routing_firm in ("", terms.routing_firm)
        and (not request.custom_groups or terms.custom_group in request.custom_groups)
        and not (request.spares_carried and terms.carries_over)
    )


def reset_risk(market: Market, request: ResetRisk) -> None:
    monitor = market.monitor(request.port.firm)
    for underlying in request.counts:
        monitor.reset(request.port, underlying)
    monitor.lockouts.difference_update(request.lockouts)
    if request.status_id is not None:
        market.events.append(RiskWasReset(market.now, request.port, request.status_id))


def _orders_of(market: Market, firm: Firm) -> list[Order]:
    ports = [port for port in market.orders if port.firm is firm]
    return [order for port in ports for order in market.cancellable(port)]
