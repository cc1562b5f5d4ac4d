"""Trade breaks. A break undoes the trade, not the order: no contracts return to the book."""

from exchange.model import rules
from exchange.model.events import Busted, Execution, LegFilled, TradeBroken
from exchange.state.market import Market


def bust(market: Market, exec_id: int) -> None:
    """A package is broken leg by leg, and only the legs are reported to members (BOE 4.2.17)."""
    fills = market.trades.pop(exec_id, [])
    if not fills:
        return
    first = fills[0]
    for fill in fills:
        _untally(market, fill)
        if not fill.ticket.series.legs:
            market.events.append(Busted(market.now, fill.ticket, fill.order_id, rules.BUSTED, fill))
    book = market.book(first.ticket.series)
    if book.last_exec_id == exec_id:
        book.last_sale = book.sale_before
    market.events.append(TradeBroken(market.now, book.series, exec_id, first.quantity, first.price))
    for leg_id in market.packages.pop(exec_id, []):
        bust(market, leg_id)


def _untally(market: Market, fill: Execution) -> None:
    for order in market.orders[fill.ticket.port].values():
        if order.id != fill.order_id:
            continue
        if isinstance(fill, LegFilled) and order.leg_tallies is not None:
            leg = fill.ticket.series
            order.leg_tallies[leg] = order.leg_tallies[leg].plus(-fill.quantity, fill.price)
        else:
            order.tally = order.tally.plus(-fill.quantity, fill.price)
