"""Each event's message on PITCH and Complex PITCH. The other feeds carry some of the same."""

from collections.abc import Callable
from typing import Any, Final

from exchange.model import events
from exchange.model.events import Condition, Mechanism, Status
from exchange.model.listing import Instrument
from exchange.model.tickets import BUY
from protocol import complex_pitch, pitch
from protocol.message import Message

Encoders = dict[type[events.BookEvent], Callable[[Any, int], bytes]]
"""By the type of event: a function of it and the time offset. It may give no bytes."""

_MAX_SHORT_QUANTITY: Final[int] = pitch.MAX_SHORT_QUANTITY
MAX_CONTRACTS: Final = 2**32 - 1  # a sum over many orders can outgrow its field
CONDITIONS: Final = {
    Condition.REGULAR: "I",
    Condition.ISO: "S",
    Condition.OPENING: "O",
    Condition.AUCTION: "a",
    Condition.AUCTION_ISO: "b",
    Condition.CROSS: "c",
    Condition.CROSS_ISO: "d",
    Condition.COMPLEX: "f",
    Condition.LEGGED: "j",
}
_STATUSES = {
    Status.QUEUING: "Q",
    Status.OPENING: "R",
    Status.TRADING: "T",
    Status.HALTED: "H",
    Status.CLOSED: "H",
}
_AUCTION_TYPES = {Mechanism.BAM: "B", Mechanism.SUM: "T", Mechanism.COA: "C"}
_HIDDEN_IDS = 2**56  # far from any order id, so that a hidden trade points at no order


class Wire:
    """The busiest messages of PITCH, or of Complex PITCH."""

    def __init__(self, messages: Any) -> None:
        prices = messages.SHORT_PRICES
        self._lowest: int = prices[0]
        self._highest: int = prices[-1]
        self._step: int = prices.step
        self.add_short = _flagged(messages.ADD_SHORT, 6)
        self.add_long = _flagged(messages.ADD_LONG, 6)
        self.add_expanded = _flagged(messages.ADD_EXPANDED, 6)
        self.modify_short = _flagged(messages.MODIFY_SHORT, 4)
        self.modify_long = _flagged(messages.MODIFY_LONG, 4)

    def is_short(self, quantity: int, price: int) -> bool:
        fits = quantity <= _MAX_SHORT_QUANTITY and self._lowest <= price <= self._highest
        return fits and not price % self._step


def _flagged(message: Message, at: int) -> Callable[..., bytes]:
    """An encoder that takes flags as argument number `at`, whether or not it sends them."""
    pack = message.plain.pack
    if "Add Flags" in message.kinds or "Modify Flags" in message.kinds:
        return pack
    return lambda *values: pack(*values[:at], *values[at + 1 :])


SIMPLE: Final = Wire(pitch)
COMPLEX: Final = Wire(complex_pitch)
_delete: Final = pitch.DELETE.plain.pack


def _wire(series: Instrument) -> Any:
    return complex_pitch if series.legs else pitch


def _removed(event: events.Removed, offset: int) -> bytes:
    return _delete(offset, event.feed_id)


def _displayed(event: events.Displayed, offset: int) -> bytes:
    quantity, price, terms = event.quantity, event.price, event.ticket.terms
    wire, flags = COMPLEX if event.series.legs else SIMPLE, pitch.FIRM_QUOTE
    is_short = wire.is_short(quantity, price)
    if event.replaces:
        flags |= pitch.KEEPS_PRIORITY if event.keeps_priority else 0
        modify = wire.modify_short if is_short else wire.modify_long
        return modify(offset, event.feed_id, quantity, price, flags)
    side, symbol = "B" if event.ticket.side == BUY else "S", event.series.symbol
    if terms.is_customer or terms.attributed_efid or terms.attributed_client:
        who = "C" if terms.is_customer else "N"  # Rule 21.15(c)(2)
        efid, client = terms.attributed_efid, terms.attributed_client
        return wire.add_expanded(
            offset, event.feed_id, side, quantity, symbol, price, flags, efid, who, client
        )
    add = wire.add_short if is_short else wire.add_long
    return add(offset, event.feed_id, side, quantity, symbol, price, flags)


def _reduced(event: events.Reduced, offset: int) -> bytes:
    is_short = event.quantity <= pitch.MAX_SHORT_QUANTITY
    message = pitch.REDUCE_SHORT if is_short else pitch.REDUCE_LONG
    return message.plain.pack(offset, event.feed_id, event.quantity)


def _traded(event: events.Traded, offset: int) -> bytes:
    quantity, exec_id, condition = event.quantity, event.exec_id, CONDITIONS[event.condition]
    if event.feed_id and event.remaining is None:
        return pitch.EXECUTED.plain.pack(offset, event.feed_id, quantity, exec_id, condition)
    wire = _wire(event.series)
    values: tuple[Any, ...]
    if event.feed_id:
        message = wire.EXECUTED_AT_PRICE
        values = event.feed_id, quantity, event.remaining, exec_id, event.price
    else:
        is_short = (COMPLEX if event.series.legs else SIMPLE).is_short(quantity, event.price)
        message = wire.TRADE_SHORT if is_short else wire.TRADE_LONG
        values = _HIDDEN_IDS + exec_id, "B", quantity, event.series.symbol, event.price, exec_id
    encoded: bytes = message.plain.pack(offset, *values, condition)
    return encoded


def _broken(event: events.TradeBroken, offset: int) -> bytes:
    """Complex PITCH has no such message: a package's legs are broken on PITCH."""
    return b"" if event.series.legs else pitch.TRADE_BREAK.plain.pack(offset, event.exec_id)


def _status(event: events.StatusChanged, offset: int) -> bytes:
    if event.series.legs and event.status is Status.OPENING:
        return b""  # the complex feeds have no code for it
    return pitch.TRADING_STATUS.plain.pack(offset, event.series.symbol, _STATUSES[event.status], "")


def definition(strategy: Instrument, offset: int) -> bytes:
    legs = [
        {"Leg Symbol": leg.series.symbol, "Leg Ratio": leg.ratio, "Leg Security Type": "O"}
        for leg in strategy.legs
    ]
    underlying = strategy.option_class.underlying
    return complex_pitch.DEFINITION.plain.pack(offset, strategy.symbol, underlying, "O", legs)


def _started(event: events.AuctionStarted, offset: int) -> bytes:
    terms = event.ticket.terms
    encoded: bytes = _wire(event.series).AUCTION_NOTIFICATION.plain.pack(
        offset,
        event.series.symbol,
        event.auction_id,
        "O" if terms.all_or_none or terms.is_fill_or_kill else _AUCTION_TYPES[event.mechanism],
        "B" if event.ticket.side == BUY else "S",
        event.price,
        event.quantity,
        "C" if terms.is_customer else "N",
        terms.attributed_efid,
        offset + event.end - event.time,
        terms.attributed_client,
    )
    return encoded


def _auction_traded(event: events.AuctionTraded, offset: int) -> bytes:
    encoded: bytes = _wire(event.series).AUCTION_TRADE.plain.pack(
        offset, event.auction_id, event.exec_id, event.price, event.quantity
    )
    return encoded


def _indicated(event: events.OpeningIndicated, offset: int) -> bytes:
    shown, start = event.indication, (offset, event.series.symbol, _opening_type(event))
    sizes = min(shown.buy_size, MAX_CONTRACTS), min(shown.sell_size, MAX_CONTRACTS)
    if event.series.legs:
        return complex_pitch.AUCTION_UPDATE.plain.pack(*start, 0, *sizes, shown.price, 0, "", 0, 0)
    condition, price, away = "O", shown.price, (shown.away_bid, shown.away_offer)
    if shown.needs_price:
        condition = "C" if 0 < shown.away_offer < shown.away_bid else "Q"
    return pitch.AUCTION_UPDATE.plain.pack(*start, price, *sizes, price, price, condition, *away)


def _opened(event: events.Opened, offset: int) -> bytes:
    quantity = min(event.quantity, MAX_CONTRACTS)
    encoded: bytes = _wire(event.series).AUCTION_SUMMARY.plain.pack(
        offset, event.series.symbol, _opening_type(event), event.price, quantity
    )
    return encoded


def _opening_type(event: events.Opened | events.OpeningIndicated) -> str:
    return "H" if event.is_reopening else "O"


OPENINGS: Encoders = {events.OpeningIndicated: _indicated, events.Opened: _opened}
AUCTIONS: Encoders = {
    events.AuctionStarted: _started,
    events.AuctionTraded: _auction_traded,
    events.AuctionCancelled: lambda event, at: pitch.AUCTION_CANCEL.plain.pack(
        at, event.auction_id
    ),
}
INSTRUMENTS: Encoders = {
    events.StatusChanged: _status,
    events.StrategyListed: lambda event, offset: definition(event.series, offset),
}
ORDERS: Encoders = {
    events.Displayed: _displayed,
    events.Reduced: _reduced,
    events.Removed: _removed,
    events.Traded: _traded,
    events.TradeBroken: _broken,
}
