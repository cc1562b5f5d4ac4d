"""The CSV files of `strikebook history`."""

import csv
from collections.abc import Callable
from typing import Any, TextIO

from exchange.activity import Activity, Kind, Recorder
from exchange.model import events
from exchange.model.calendar import format_time
from exchange.model.listing import Series, Stock
from exchange.model.prices import format_price
from exchange.model.tickets import BUY
from exchange.past import Refused
from gateways.boe.codes import SIDES
from gateways.control.stories import REQUESTS

_TRADES = """time event exec_id symbol osi price quantity condition buy_firm buy_order_id
    sell_firm sell_order_id package_id away_venue"""
_ORDERS = """time event order_id firm efid session cl_ord_id orig_cl_ord_id account symbol side
    capacity order_type time_in_force price quantity leaves exec_id last_quantity last_price
    rule text"""
_REJECTS = "time firm session request id orig_cl_ord_id symbol rule text"
Print = events.Traded | events.TradeBroken | events.TradeCorrected
_PRINTS = {events.Traded: "trade", events.TradeBroken: "break", events.TradeCorrected: "correction"}
_NEW_ORDERS = ("New Order", "New Complex Order")


def as_text(value: str) -> str:
    """A leading apostrophe keeps a spreadsheet from taking a member's text for a formula."""
    return (
        f"'{value}" if value.lstrip()[:1] in tuple("=+-@'") or value[:1] in ("\t", "\r") else value
    )


class Tables:
    def __init__(self, trades: TextIO, orders: TextIO, rejects: TextIO) -> None:
        self._recorder = Recorder(set(), follows_quotes=True)
        self._trade: Callable[[list[Any]], object] = csv.writer(trades).writerow
        self._order: Callable[[list[Any]], object] = csv.writer(orders).writerow
        self._reject: Callable[[list[Any]], object] = csv.writer(rejects).writerow
        self._reject(_REJECTS.split())
        self._trade(_TRADES.split())
        self._order(_ORDERS.split())

    def add(self, batch: list[events.Event]) -> None:
        parties: dict[int, list[Activity]] = {}
        for event in batch:
            if isinstance(event, (Refused, events.Refusal)):
                self._reject(_reject_row(event))
            if isinstance(event, Refused) and event.request.startswith(_NEW_ORDERS):
                self._order(_rejected_order_row(event))
            elif isinstance(event, events.TicketEvent) and (
                activity := self._recorder.activity(event)
            ):
                self._order(_order_row(activity))
                if activity.execution is not None:
                    parties.setdefault(activity.execution.exec_id, []).append(activity)
        for event in batch:
            # A package is left out, as its legs are the trades.
            printed = _stock_print(event) or event
            if isinstance(printed, Print) and not printed.series.legs:
                self._trade(_trade_row(printed, parties[printed.exec_id]))


def _stock_print(event: events.Event) -> events.Traded | None:
    """The stock has none of its own, so the buyer's fill stands for it."""
    if not isinstance(event, events.LegFilled) or event.ticket.side != BUY:
        return None
    stock, figures = event.ticket.series, (event.exec_id, event.quantity, event.price)
    if not isinstance(stock, Stock):
        return None
    return events.Traded(event.time, stock, 0, *figures, events.Condition.WITH_STOCK)


def _trade_row(event: Print, parties: list[Activity]) -> list[Any]:
    series = event.series
    row: list[Any] = [format_time(event.time), _PRINTS[type(event)], event.exec_id]
    row += [series.symbol, series.osi if isinstance(series, Series) else ""]
    fill = parties[0].execution
    # A break takes back the trade as it stood, which a correction may have changed.
    figures = fill if fill and isinstance(event, events.TradeBroken) else event
    row += [format_price(figures.price), figures.quantity, getattr(event, "condition", "")]
    for side in (BUY, -BUY):
        party = next((each for each in parties if each.ticket.side == side), None)
        row += [as_text(party.ticket.port.firm.id), party.order_id] if party else ["", ""]
    return [*row, max(each.package_id for each in parties) or "", fill.venue if fill else ""]


def _order_row(activity: Activity) -> list[Any]:
    ticket, terms, fill = activity.ticket, activity.ticket.terms, activity.execution
    names = (ticket.quote_id or ticket.cl_ord_id, ticket.orig_cl_ord_id, ticket.memo.account)
    is_leg = activity.kind is Kind.FILL and isinstance(fill, events.LegFilled)
    return [
        format_time(activity.time),
        "leg" if is_leg else activity.kind,
        activity.order_id or "",
        *map(as_text, (ticket.port.firm.id, terms.efid, ticket.port.name, *names)),
        ticket.series.symbol,
        "buy" if ticket.side == BUY else "sell",
        terms.capacity,
        "quote" if ticket.quote_id else terms.order_type,
        terms.time_in_force,
        "" if terms.is_market else format_price(ticket.price),
        ticket.quantity,
        activity.leaves,
        *((fill.exec_id, fill.quantity, format_price(fill.price)) if fill else ("", "", "")),
        activity.rule.paragraph,
        activity.rule.text,
    ]


def _rejected_order_row(event: Refused) -> list[Any]:
    """Its fields are as the member sent them."""
    side = {BUY: "buy", -BUY: "sell"}.get(SIDES.get(event.side, 0), "")
    names = event.efid, event.port.name, event.id, "", event.account, event.symbol
    row = [format_time(event.time), Kind.REJECTED, "", *map(as_text, (event.port.firm.id, *names))]
    row += [side, "", "", "", format_price(event.price)]
    return [*row, event.quantity, 0, "", "", "", event.paragraph, as_text(event.text)]


def _reject_row(event: Refused | events.Refusal) -> list[Any]:
    if isinstance(event, Refused):
        port, ids = event.port, (event.id, event.original_id, event.symbol)
        request, why = event.request, (event.paragraph, event.text)
    else:
        ticket, request = event.ticket, REQUESTS[type(event)]
        port, why = ticket.port, (event.rule.paragraph, event.rule.text)
        name = ticket.terms.cross_id or ticket.quote_id or ticket.cl_ord_id
        ids = name, ticket.orig_cl_ord_id, ticket.series.symbol
        if isinstance(event, events.CancelRejected):
            ids = "", ticket.cl_ord_id, ticket.series.symbol
    return [format_time(event.time), *map(as_text, (port.firm.id, port.name, request, *ids, *why))]
