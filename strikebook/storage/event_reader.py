"""Reads what `event_writer` wrote. It runs no rule."""

from typing import Any, Final

import msgspec
from librt.strings import read_i64_le

from exchange.model import events
from exchange.model.commands import NewStrategy
from exchange.model.listing import Leg, Series, Stock, StockLeg, Strategy
from exchange.model.tickets import Ticket
from exchange.past import Refused, Shown, Sieve, Subject
from strikebook.storage import event_kinds as kinds
from strikebook.storage.fields import Fields
from strikebook.storage.tickets import Names

_REFUSALS: Final[dict[int, type[events.Refusal]]] = {
    kinds.REJECTED: events.Rejected,
    kinds.MODIFY_REJECTED: events.ModifyRejected,
    kinds.CANCEL_REJECTED: events.CancelRejected,
    kinds.CROSS_REJECTED: events.CrossRejected,
    kinds.QUOTE_REJECTED: events.QuoteRejected,
}
_SUBJECTS: Final[dict[int, Subject]] = {
    kinds.ACCEPTED: Subject.ORDERS,
    kinds.MODIFIED: Subject.ORDERS,
    kinds.CARRIED: Subject.ORDERS,
    kinds.CANCELLED: Subject.ORDERS,
    kinds.FILLED: Subject.FILLS,
    kinds.LEG_FILLED: Subject.FILLS,
    kinds.BUSTED: Subject.BUSTS,
    kinds.CORRECTED: Subject.BUSTS,
    kinds.REFUSED: Subject.REJECTS,
    **dict.fromkeys(_REFUSALS, Subject.REJECTS),
}


def read_events(
    names: Names, data: bytes, needle: bytes = b"", only: bytes = b""
) -> list[events.Event]:
    """With a `needle`, just those whose records hold it; with `only`, just those of these kinds."""
    found: list[events.Event] = []
    at = time = 0
    while at < len(data):
        start, kind = at, data[at + 2]
        at += data[at] + 256 * data[at + 1]
        if kind == kinds.TIME:
            time = read_i64_le(data, start + 3)
        elif (not only or kind in only) and needle in (record := data[start:at]):
            found.append(_event(names, kind, time, Fields(names, record, 3)))
    return found


def sift_events(names: Names, data: bytes, place: int, sieve: Sieve) -> None:
    """`place` is where `data` is in the day, and each event's own goes in its `stored_at`."""
    at = time = 0
    while at < len(data):
        start, kind = at, data[at + 2]
        at += data[at] + 256 * data[at + 1]
        if kind == kinds.TIME:
            time = read_i64_le(data, start + 3)
        elif place + start >= sieve.start and _passes(sieve, kind, data, start, at):
            event = _event(names, kind, time, Fields(names, data[start:at], 3))
            event.stored_at = place + start
            sieve.take(event)


def _passes(sieve: Sieve, kind: int, data: bytes, start: int, end: int) -> bool:
    is_of_order = kind <= kinds.NOTED or kind == kinds.CORRECTED
    if is_of_order and sieve.order_ids and int(read_i64_le(data, start + 3)) in sieve.order_ids:
        return True
    subject = _SUBJECTS.get(kind)
    return subject is not None and subject in sieve.subjects and sieve.needle in data[start:end]


def read_event(names: Names, data: bytes, at: int, time: int) -> events.Event:
    record = data[at : at + data[at] + 256 * data[at + 1]]
    return _event(names, record[2], time, Fields(names, record, 3))


def _event(names: Names, kind: int, time: int, fields: Fields) -> events.Event:
    if kind == kinds.SHOWN:
        return Shown(
            time, fields.number(), names.named(fields.size()), fields.size(), fields.number()
        )
    if kind <= kinds.NOTED or kind == kinds.CORRECTED:
        return _order_event(names, kind, time, fields)
    if kind in _REFUSALS:
        rule = names.named(fields.size())
        ticket, texts = fields.ticket(), fields.rest().decode().partition("\0")
        if kind == kinds.CROSS_REJECTED:
            return events.CrossRejected(time, ticket, rule, texts[0], texts[2])
        return _REFUSALS[kind](time, ticket, rule, texts[0])
    if kind in (kinds.CROSS_ACCEPTED, kinds.CROSS_CANCELLED):
        number, parties = fields.number(), _parties(fields)
        if kind == kinds.CROSS_ACCEPTED:
            return events.CrossAccepted(time, parties[0][0], number, parties)
        return events.CrossCancelled(time, parties[0][0], names.named(number), parties)
    if kind in (kinds.TRADED, kinds.TRADE_BROKEN, kinds.TRADE_CORRECTED):
        exec_id, quantity, price = fields.number(), fields.size(), fields.number()
        condition = kinds.CONDITIONS[fields.byte()] if kind == kinds.TRADED else None
        series = names.directory.instrument(fields.rest().decode())
        if kind == kinds.TRADE_CORRECTED:
            return events.TradeCorrected(time, series, exec_id, quantity, price)
        if condition is None:
            return events.TradeBroken(time, series, exec_id, quantity, price)
        return events.Traded(time, series, 0, exec_id, quantity, price, condition)
    port, values = names.named(fields.size()), msgspec.msgpack.decode(fields.rest())
    if kind == kinds.REFUSED:
        return Refused(time, port, *values)
    return _strategy_accepted(names, time, port, values)


def _parties(fields: Fields) -> list[tuple[Ticket, int]]:
    parties: list[tuple[Ticket, int]] = []
    while fields.has_more():
        order_id = fields.number()
        parties.append((fields.ticket(), order_id))
    return parties


def _strategy_accepted(names: Names, time: int, port: Any, values: Any) -> events.Event:
    """One that has lapsed, and so cannot be replayed, is just a moment in time."""
    strategy, legs, by_osi = names.directory.instrument(values[0]), list[Leg](), set[Series]()
    stock_leg, stock_is_last = None, True
    for symbol, ratio, is_by_osi in values[3]:
        series = names.directory.instrument(symbol)
        if isinstance(series, Series):
            legs.append(Leg(series, ratio))
            by_osi.update([series] if is_by_osi else [])
        elif isinstance(series, Stock):
            stock_leg, stock_is_last = StockLeg(series, ratio), bool(legs)
    if not isinstance(strategy, Strategy):
        return events.Event(time)
    request = NewStrategy(port, values[2], legs, frozenset(by_osi), stock_leg, stock_is_last)
    return events.StrategyAccepted(time, port, request, strategy, values[1])


def _order_event(names: Names, kind: int, time: int, fields: Fields) -> events.OrderEvent:
    order_id, rule, ticket = fields.number(), names.named(fields.size()), fields.ticket()
    if kind in (kinds.ACCEPTED, kinds.MODIFIED, kinds.RESTATED):
        placed = {kinds.ACCEPTED: events.Accepted, kinds.MODIFIED: events.Modified}
        event = placed.get(kind, events.Restated)(time, ticket, order_id, rule, fields.size())
        if fields.has_more():
            event.display_price, event.feed_id = fields.number(), fields.number()
            event.liquidity = kinds.LIQUIDITIES[fields.byte()]
        if isinstance(event, events.Restated):
            event.prevented = _prevented(fields)
        return event
    if kind == kinds.CANCELLED:
        return events.Cancelled(time, ticket, order_id, rule, fields.size(), _prevented(fields))
    if kind == kinds.DONE_FOR_DAY:
        return events.DoneForDay(time, ticket, order_id, rule, fields.size())
    if kind == kinds.CARRIED:
        return events.Carried(time, ticket, order_id, rule, fields.size(), fields.tally())
    if kind == kinds.NOTED:
        price = fields.number() if fields.has_more() else None
        return events.Noted(time, ticket, order_id, rule, price)
    if kind in (kinds.BUSTED, kinds.CORRECTED):
        corrected = (fields.size(), fields.number()) if kind == kinds.CORRECTED else (0, 0)
        tally, leaves, was_cancelled = fields.tally(), fields.size(), bool(fields.byte())
        traded_at, inner = fields.number(), fields.rest()
        fill = _order_event(names, inner[2], traded_at, Fields(names, inner, 3))
        assert isinstance(fill, events.Execution)
        return events.Busted(
            time, ticket, order_id, rule, fill, tally, leaves, was_cancelled, *corrected
        )
    trade = fields.number(), fields.size(), fields.number(), fields.size()
    filled = events.LegFilled if kind == kinds.LEG_FILLED else events.Filled
    execution = filled(time, ticket, order_id, rule, *trade, _liquidity(fields), fields.tally())
    return _with_circumstances(names, execution, fields)


def _liquidity(fields: Fields) -> events.Liquidity:
    liquidity = kinds.LIQUIDITIES[fields.byte()]
    assert liquidity is not None
    return liquidity


def _prevented(fields: Fields) -> events.Prevented | None:
    if not fields.has_more():
        return None
    contra_id, quantity, price = fields.number(), fields.size(), fields.number()
    liquidity = _liquidity(fields)
    return events.Prevented(contra_id, fields.ticket(), quantity, price, liquidity)


def _with_circumstances(names: Names, fill: events.Execution, fields: Fields) -> events.Execution:
    if fields.byte():
        fill.basis = events.Basis(fields.number(), fields.number(), fields.number())
    mechanism = kinds.MECHANISMS[fields.byte()]
    if mechanism is not None:
        fill.via = events.Via(mechanism, fields.number(), bool(fields.byte()))
    if isinstance(fill, events.LegFilled):
        fill.package_id, fill.leg = fields.number(), fields.byte()
    if fields.byte():
        fill.contra = fields.ticket()
    else:
        fill.venue = names.named(fields.size())
    return fill
