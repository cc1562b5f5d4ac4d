"""Writes the events that stories, breaks, history and a v2 replay are later made from."""

from typing import Final

import msgspec
from librt.strings import BytesWriter, write_i64_le, write_u32_le, write_u64_le

from exchange.model import events
from exchange.model.tickets import Ticket
from exchange.past import Refused, refusal_of
from protocol.wire import patch_u16
from strikebook.storage import event_kinds as kinds
from strikebook.storage.tickets import Names

_LIQUIDITIES: Final = {each: code for code, each in enumerate(kinds.LIQUIDITIES)}
_MECHANISMS: Final = {each: code for code, each in enumerate(kinds.MECHANISMS)}
_CONDITIONS: Final = {each: code for code, each in enumerate(kinds.CONDITIONS)}
_STARTS: Final = tuple([bytes([0, 0, kind]) for kind in range(256)])
_REFUSALS: Final[dict[type[events.Event], int]] = {
    events.Rejected: kinds.REJECTED,
    events.ModifyRejected: kinds.MODIFY_REJECTED,
    events.CancelRejected: kinds.CANCEL_REJECTED,
    events.CrossRejected: kinds.CROSS_REJECTED,
    events.QuoteRejected: kinds.QUOTE_REJECTED,
}


def write_tally(out: BytesWriter, tally: events.Tally) -> None:
    write_i64_le(out, tally.quantity)
    _write_notional(out, tally.notional)
    write_i64_le(out, tally.day_quantity)
    _write_notional(out, tally.day_notional)


def _write_notional(out: BytesWriter, notional: int) -> None:
    """In twelve bytes, since a quote goes on trading all day."""
    write_i64_le(out, notional >> 32)
    write_u32_le(out, notional & 0xFFFF_FFFF)


class EventWriter:
    def __init__(self, names: Names) -> None:
        self.out = BytesWriter()
        self._names = names
        self._time = 0

    def take(self) -> bytes:
        data, self._time = self.out.getvalue(), 0
        self.out.truncate(0)
        return data

    def write(self, batch: list[events.Event]) -> None:
        """Those that only a feed needs are left out, as the feed's own bytes are kept."""
        out = self.out
        for event in batch:
            if event.time != self._time:
                self._time = event.time
                out.write(b"\x0b\x00\x01")
                write_i64_le(out, event.time)
            start = event.stored_at = len(out)
            if isinstance(event, events.OrderEvent):
                self._order_event(event)
            elif isinstance(event, events.Displayed):
                out.write(_STARTS[kinds.SHOWN])
                write_u64_le(out, event.order_id)
                write_u32_le(out, self._names.number_of_rule(event.rule))
                write_u32_le(out, event.quantity)
                write_i64_le(out, event.price)
            elif isinstance(event, events.Removed) or not self._other(event):
                continue
            patch_u16(out, start, len(out) - start)

    def _begin(self, kind: int, event: events.OrderEvent) -> None:
        self.out.write(_STARTS[kind])
        write_u64_le(self.out, event.order_id)
        write_u32_le(self.out, self._names.number_of_rule(event.rule))
        self._names.write_ticket(self.out, event.ticket)

    def _order_event(self, event: events.OrderEvent) -> None:
        out = self.out
        if isinstance(event, events.Placement):
            self._placement(event)
        elif isinstance(event, events.Cancelled):
            self._begin(kinds.CANCELLED, event)
            write_u32_le(out, event.quantity)
            self._prevented(event.prevented)
        elif isinstance(event, events.Execution):
            self._execution(event)
        elif isinstance(event, events.Busted):
            self._begin(kinds.CORRECTED if event.quantity else kinds.BUSTED, event)
            if event.quantity:
                write_u32_le(out, event.quantity)
                write_i64_le(out, event.price)
            write_tally(out, event.tally)
            write_u32_le(out, event.leaves)
            out.append(event.was_cancelled)
            write_i64_le(out, event.fill.time)
            self._execution(event.fill)
        elif isinstance(event, events.DoneForDay):
            self._begin(kinds.DONE_FOR_DAY, event)
            write_u32_le(out, event.leaves)
        elif isinstance(event, events.Carried):
            self._begin(kinds.CARRIED, event)
            write_u32_le(out, event.leaves)
            write_tally(out, event.tally)
        else:
            assert isinstance(event, events.Noted)
            self._begin(kinds.NOTED, event)
            if event.price is not None:
                write_i64_le(out, event.price)

    def _placement(self, event: events.Placement) -> None:
        out, kind = self.out, kinds.RESTATED
        if isinstance(event, events.Accepted):
            kind = kinds.ACCEPTED
        elif isinstance(event, events.Modified):
            kind = kinds.MODIFIED
        self._begin(kind, event)
        write_u32_le(out, event.leaves)
        if event.feed_id or event.liquidity is not None or kind == kinds.RESTATED:
            write_i64_le(out, event.display_price)
            write_u64_le(out, event.feed_id)
            out.append(_LIQUIDITIES[event.liquidity])
            if isinstance(event, events.Restated):
                self._prevented(event.prevented)

    def _prevented(self, prevented: events.Prevented | None) -> None:
        if prevented is not None:
            write_u64_le(self.out, prevented.contra_id)
            write_u32_le(self.out, prevented.quantity)
            write_i64_le(self.out, prevented.price)
            self.out.append(_LIQUIDITIES[prevented.liquidity])
            self._names.write_ticket(self.out, prevented.contra)

    def _execution(self, fill: events.Execution) -> None:
        out, basis, via = self.out, fill.basis, fill.via
        self._begin(kinds.LEG_FILLED if isinstance(fill, events.LegFilled) else kinds.FILLED, fill)
        write_u64_le(out, fill.exec_id)
        write_u32_le(out, fill.quantity)
        write_i64_le(out, fill.price)
        write_u32_le(out, fill.leaves)
        out.append(_LIQUIDITIES[fill.liquidity])
        write_tally(out, fill.tally)
        out.append(basis is not None)
        if basis is not None:
            write_u64_le(out, basis.pool)
            write_u64_le(out, basis.size)
            write_u64_le(out, basis.total)
        out.append(0 if via is None else _MECHANISMS[via.mechanism])
        if via is not None:
            write_u64_le(out, via.auction_id)
            out.append(via.is_outside)
        if isinstance(fill, events.LegFilled):
            write_u64_le(out, fill.package_id)
            out.append(fill.leg)
        out.append(fill.contra is not None)
        if fill.contra is None:
            write_u32_le(out, self._names.number_of(fill.venue))
        else:
            self._names.write_ticket(out, fill.contra)

    def _other(self, event: events.Event) -> bool:
        """Returns whether it is of a kind that is kept."""
        out, names = self.out, self._names
        if isinstance(event, events.Traded):
            self._trade(kinds.TRADED, event.exec_id, event.quantity, event.price)
            out.append(_CONDITIONS[event.condition])
            out.write(event.series.symbol.encode())
        elif isinstance(event, events.TradeBroken):
            self._trade(kinds.TRADE_BROKEN, event.exec_id, event.quantity, event.price)
            out.write(event.series.symbol.encode())
        elif isinstance(event, events.TradeCorrected):
            self._trade(kinds.TRADE_CORRECTED, event.exec_id, event.quantity, event.price)
            out.write(event.series.symbol.encode())
        elif isinstance(event, events.Refusal):
            out.write(_STARTS[_REFUSALS[type(event)]])
            write_u32_le(out, names.number_of_rule(event.rule))
            names.write_ticket(out, event.ticket)
            out.write(event.grounds.encode())
            if isinstance(event, events.CrossRejected):
                out.write(f"\0{event.names}".encode())
        elif isinstance(event, events.StrategyRejected):
            self._refused(refusal_of(event))
        elif isinstance(event, events.CrossAccepted):
            self._cross(kinds.CROSS_ACCEPTED, event.auction_id, event.parties)
        elif isinstance(event, events.CrossCancelled):
            self._cross(kinds.CROSS_CANCELLED, names.number_of_rule(event.rule), event.parties)
        elif isinstance(event, events.StrategyAccepted):
            request = event.request
            legs = [
                (e.series.symbol, e.ratio, e.series in request.named_by_osi) for e in request.legs
            ]
            if (stock_leg := request.stock_leg) is not None:
                place = len(legs) if request.stock_is_last else 0
                legs.insert(place, (stock_leg.stock.symbol, stock_leg.shares, False))
            answer = event.strategy.symbol, event.created, request.cl_ord_id, legs
            self._plain(kinds.STRATEGY_ACCEPTED, names.number_of(event.port), answer)
        elif isinstance(event, Refused):
            self._refused(event)
        else:
            return False
        return True

    def _refused(self, event: Refused) -> None:
        ids = event.request, event.text, event.id, event.original_id, event.efid, event.account
        order = event.symbol, event.side, event.quantity, event.price
        values = (*ids, *order, event.paragraph, event.grounds, event.parties)
        self._plain(kinds.REFUSED, self._names.number_of(event.port), values)

    def _trade(self, kind: int, exec_id: int, quantity: int, price: int) -> None:
        self.out.write(_STARTS[kind])
        write_u64_le(self.out, exec_id)
        write_u32_le(self.out, quantity)
        write_i64_le(self.out, price)

    def _cross(self, kind: int, number: int, parties: list[tuple[Ticket, int]]) -> None:
        self.out.write(_STARTS[kind])
        write_u64_le(self.out, number)
        for ticket, order_id in parties:
            write_u64_le(self.out, order_id)
            self._names.write_ticket(self.out, ticket)

    def _plain(self, kind: int, port: int, values: object) -> None:
        self.out.write(_STARTS[kind])
        write_u32_le(self.out, port)
        self.out.write(msgspec.msgpack.encode(values))
