"""The price protections of Rule 21.17(a) to (e). A check that lacks its reference price passes."""

from dataclasses import replace
from typing import Final

from exchange.model import rules
from exchange.model.listing import Protections
from exchange.model.prices import DOLLAR, no_further, percent_of
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, OrderType, Ticket, TimeInForce
from exchange.state.book import Book
from exchange.state.market import Market

_PERCENT_BAND_FROM: Final = 100 * DOLLAR


def check_limit_order(market: Market, book: Book, ticket: Ticket) -> Rule | None:
    if fails_put_check(ticket):
        return rules.PUT_CHECK
    return rules.FAT_FINGER if _is_fat_finger(market, book, ticket) else None


def fails_put_check(ticket: Ticket) -> bool:
    """Rule 21.17(c)."""
    ceiling = ticket.series.bid_ceiling
    return ceiling is not None and ticket.side == BUY and ticket.price >= ceiling


def _is_fat_finger(market: Market, book: Book, ticket: Ticket) -> bool:
    """Rule 21.17(b)."""
    is_early = market.now < market.day.open
    reference = book.closing_midpoint if is_early else book.side(-ticket.side).national()
    through = ticket.side * (ticket.price - reference)
    if reference == 0 or through <= 0:
        return False
    settings = ticket.series.option_class.protections
    return through > fat_finger(settings, ticket.price, reference, is_early)


def fat_finger(settings: Protections, limit: int, reference: int, is_early: bool) -> int:
    """How far through `reference` an order may be priced. Its own price picks the band."""
    price = abs(limit)
    if price > _PERCENT_BAND_FROM:
        percent = settings.pre_open_fat_finger_percent if is_early else settings.fat_finger_percent
        return percent_of(abs(reference), percent)
    return (settings.pre_open_fat_finger if is_early else settings.fat_finger).at(price)


def check_market_order(book: Book, ticket: Ticket, checks_width: bool = True) -> Rule | None:
    """Rule 21.17(e), then (a). A sell that passes with no bid must go through `without_bid`."""
    bid, offer = book.bids.national(), book.offers.national()
    settings, terms = ticket.series.option_class.protections, ticket.terms
    if ticket.side == BUY and not offer:
        return rules.NO_OFFER
    if ticket.side != BUY and not bid:
        can_rest = not (terms.is_fill_or_kill or terms.all_or_none or terms.minimum)
        return None if can_rest and 0 < offer <= settings.no_bid_offer else rules.NO_BID
    if not (bid and offer and checks_width):
        return None
    return rules.NBBO_TOO_WIDE if offer - bid > widest_market(settings, bid, offer) else None


def widest_market(settings: Protections, bid: int, offer: int) -> int:
    """Rule 21.17(a)."""
    allowed = percent_of((bid + offer) // 2, settings.width_percent)
    return min(max(allowed, settings.width_min), settings.width_max)


def bulk_fat_finger(settings: Protections, reference: int) -> int:
    """Rule 21.17(f): how far through the NBBO a quote may be priced."""
    allowed = percent_of(reference, settings.bulk_fat_finger_percent)
    return min(max(allowed, settings.bulk_fat_finger_min), settings.bulk_fat_finger_max)


def without_bid(ticket: Ticket) -> Ticket:
    """Rule 21.17(e): what a market sell becomes in a series that has no bid."""
    terms = replace(
        ticket.terms, order_type=OrderType.LIMIT, time_in_force=TimeInForce.DAY, stop_price=0
    )
    return replace(ticket, price=ticket.series.option_class.ticks.lowest, terms=terms)


def cap_at_drill_through(ticket: Ticket, limit: int, reference: int) -> int:
    """Rule 21.17(d). `reference` is the far side of the NBBO at entry, or the last step."""
    side, option_class = ticket.side, ticket.series.option_class
    if not reference or side * (limit - reference) <= 0:
        return limit
    price = reference + side * option_class.protections.drill_through.at(reference)
    return no_further(side, limit, option_class.ticks.round(price, side))
