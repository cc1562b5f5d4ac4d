"""Sets the gateways, the feeds and the console going from a restored market."""

from collections.abc import Iterator

from exchange.model import events, rules
from exchange.state.market import Market
from strikebook.core import Core
from strikebook.storage import event_kinds as kinds
from strikebook.storage import layout
from strikebook.storage.day import Day
from strikebook.storage.event_reader import read_events
from strikebook.storage.state import State

_TRADES = bytes(
    [kinds.FILLED, kinds.LEG_FILLED, kinds.TRADED, kinds.TRADE_BROKEN, kinds.TRADE_CORRECTED]
)


def resume_sessions(core: Core, state: State) -> None:
    for session in core.gateway.sessions:
        if session.port.key in state.sessions:
            session.load(state.sessions[session.port.key])
    for username, sub_id, step, value in state.drops:
        if (username, sub_id) in core.fix.sessions:
            core.fix.sessions[username, sub_id].change(step, value)
    for own in core.engine.market.orders.values():
        for order in own.values():
            if order.tally.quantity or order.tally.notional:
                core.fix.activities.resume(order.id, order.ticket, order.tally)
                core.publisher.drops.activities.resume(order.id, order.ticket, order.tally)


def resume_feeds(core: Core, day: Day) -> None:
    """For a day that is in progress."""
    market, prints = core.engine.market, core.prints
    volumes = {book.series: (book.volume, book.routed_volume) for book in market.books.values()}
    core.publisher.resume(market.now, market.day.date, volumes, _displayed(market))
    # The console's latest trades come from the last megabyte or two.
    for records in day.file.chunks(day.milestones[-2:][0][0]):
        for _, payload in records:
            if payload[0] == layout.BATCH:
                prints.publish(read_events(day.names, layout.Batch(payload).events(), only=_TRADES))
    prints.volumes = {series: volume[0] for series, volume in volumes.items()}
    prints.trades = prints.contracts = 0


def _displayed(market: Market) -> Iterator[events.Displayed]:
    for own in market.orders.values():
        for order in own.values():
            if order.on_feed:
                shown, ticket = (order.feed_id, order.displayed, order.price), order.ticket
                yield events.Displayed(0, ticket.series, *shown, ticket, order.id, rules.POSTED)
