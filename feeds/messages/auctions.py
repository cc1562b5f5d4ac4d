"""Auctions and openings."""

from librt.strings import BytesWriter

from exchange.model import events
from feeds.messages.codes import (
    ALL_OR_NONE_AUCTION_TYPES,
    AUCTION_TYPES,
    MAX_CONTRACTS,
    customer_code,
    side_code,
)
from protocol.generated import complex_pitch, pitch


def write(out: BytesWriter, event: events.AuctionEvent, at: int) -> None:
    is_complex = bool(event.series.legs)
    if isinstance(event, events.AuctionStarted):
        _started(out, event, at)
    elif isinstance(event, events.AuctionTraded):
        trade = complex_pitch.auction_trade if is_complex else pitch.auction_trade
        trade(out, at, event.auction_id, event.exec_id, event.price, event.quantity)
    elif isinstance(event, events.AuctionCancelled):
        pitch.auction_cancel(out, at, event.auction_id)
    elif isinstance(event, events.OpeningIndicated):
        _indicated(out, event, at)
    else:
        assert isinstance(event, events.Opened)
        summary = complex_pitch.auction_summary if is_complex else pitch.auction_summary
        size = min(event.quantity, MAX_CONTRACTS)
        summary(out, at, event.series.symbol, _opening_type(event.is_reopening), event.price, size)


def _started(out: BytesWriter, event: events.AuctionStarted, at: int) -> None:
    terms = event.ticket.terms
    is_whole = terms.all_or_none or terms.is_fill_or_kill
    notify = complex_pitch.auction_notification if event.series.legs else pitch.auction_notification
    notify(
        out,
        at,
        event.series.symbol,
        event.auction_id,
        (ALL_OR_NONE_AUCTION_TYPES if is_whole else AUCTION_TYPES)[event.mechanism],
        side_code(event.ticket.side),
        event.price,
        event.quantity,
        customer_code(terms),
        terms.attributed_efid,
        at + event.end - event.time,
        terms.attributed_client,
    )


def _indicated(out: BytesWriter, event: events.OpeningIndicated, at: int) -> None:
    shown, symbol, kind = event.indication, event.series.symbol, _opening_type(event.is_reopening)
    price, bid, offer = shown.price, shown.bid, shown.offer
    buys, sells = min(shown.buy_size, MAX_CONTRACTS), min(shown.sell_size, MAX_CONTRACTS)
    if event.series.legs:
        unused = " " if event.series.option_class.edition.has_captured_filler else ""
        complex_pitch.options_auction_update(
            out, at, symbol, kind, 0, buys, sells, price, 0, unused, 0, 0
        )
        return
    condition = ("C" if 0 < offer < bid else "Q") if shown.needs_price else "O"
    uncollared = price if shown.uncollared is None else shown.uncollared
    pitch.options_auction_update(
        out, at, symbol, kind, price, buys, sells, price, uncollared, condition, bid, offer
    )


def _opening_type(is_reopening: bool) -> str:
    return "H" if is_reopening else "O"
