"""The numbers that decided a reject, put into words while the market still shows them."""

from typing import Final

from exchange.complex.auction import largest_size
from exchange.complex.book import ComplexBook
from exchange.complex.protections import possible_prices
from exchange.model import rules
from exchange.model.calendar import format_time
from exchange.model.events import Refusal
from exchange.model.limits import Limit
from exchange.model.prices import BAND_ENDS, PENNY, format_price
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, SELL, Ticket
from exchange.state.book import Book
from exchange.state.market import Market
from exchange.trading.protections import bulk_fat_finger, fat_finger, widest_market

_BY_THE_CLOCK: Final = (
    rules.MARKET_CLOSED,
    rules.CANCELS_OVER,
    rules.NOT_WHILE_QUEUING,
    rules.CROSS_BEFORE_OPEN,
    rules.ALREADY_OPEN,
)
_BY_THE_MARKET: Final = (
    rules.NO_BID,
    rules.NO_OFFER,
    rules.QUOTE_CANNOT_POST,
    rules.QUOTE_LOCKS_AWAY,
    rules.AGAINST_MARKET_MAKER,
    rules.BAM_NBBO_CROSSED,
    rules.BAM_MUST_IMPROVE,
    rules.BAM_OUTSIDE_NBBO,
    rules.BAM_CUSTOMER_AT_STOP,
    rules.CUSTOMER_CROSS_OUTSIDE_BBO,
    rules.COMPLEX_WOULD_REMOVE,
    rules.STOP_OUTSIDE_SBBO,
    rules.STOP_AT_CUSTOMER_LEG,
    rules.STOP_BEHIND_COMPLEX,
    rules.NO_LEG_PRICES,
)
_BY_AN_AUCTION: Final = (
    rules.BAM_OVERLAP,
    rules.BAM_LOCKED,
    rules.SAM_LOCKED,
    rules.AUCTION_UNKNOWN,
    rules.RESPONSE_BY_INITIATOR,
    rules.RESPONSE_SAME_SIDE,
    rules.COA_RESPONSE_SIDE,
    rules.COA_RESPONSE_PRICE,
    rules.RFR_RESPONSE_SIDE,
)


def refuse(market: Market, kind: type[Refusal], ticket: Ticket, rule: Rule) -> None:
    market.events.append(kind(market.now, ticket, rule, grounds_of(market, ticket, rule)))


def grounds_of(market: Market, ticket: Ticket, rule: Rule) -> str:
    """Blank where the rule's own words, and the ticket, say it all."""
    book = market.books.get(ticket.series.symbol)
    if book is None:
        return ""
    if rule in _BY_THE_MARKET:
        return _markets(book)
    if rule in _BY_THE_CLOCK:
        return f"the time is {_time(market.now)}, and {ticket.series.symbol} is {book.status}"
    if rule in _BY_AN_AUCTION:
        return _auctions(book)
    if isinstance(book, ComplexBook):
        return _of_strategy(market, book, ticket, rule) or _of_any(market, ticket, rule)
    return _of_series(market, book, ticket, rule) or _of_any(market, ticket, rule)


def _of_any(market: Market, ticket: Ticket, rule: Rule) -> str:
    series = ticket.series
    if rule is rules.DUPLICATE_ID:
        holder = market.find(ticket.port, ticket.cl_ord_id)
        return "" if holder is None else f"order {holder.id} has it, with {holder.leaves} left"
    if rule is rules.CLASS_TRIPPED or rule is rules.FIRM_TRIPPED:
        underlying = series.option_class.underlying if rule is rules.CLASS_TRIPPED else ""
        trips = market.monitor(ticket.port.firm).trips
        return ", ".join([_limit(trips[e]) for e in trips if e.underlying == underlying])
    if rule is rules.CLASS_LOCKED_OUT or rule is rules.FIRM_LOCKED_OUT:
        return f"a mass cancel or purge locked out {ticket.terms.efid} on unit {series.unit}"
    if rule is rules.SERIES_EXPIRED:
        return f"it expired on {series.expiry}"
    if rule is rules.EXPIRE_TIME_PAST:
        return f"it is {format_time(ticket.terms.expire_time)}, at {format_time(market.now)}"
    if rule is rules.TOO_LATE_FOR_CLOSE:
        return f"the time is {_time(market.now)}, not before {_time(market.last_call(series))}"
    if rule is rules.LULD_STATE or rule is rules.COA_LULD:
        underlying = series.option_class.underlying
        return f"{underlying} is in a {market.luld.get(underlying)} state"
    if rule is rules.CLOSING_ONLY:
        return f"Capacity {ticket.terms.capacity} may only close a position in it"
    if rule is rules.SAM_TOO_SMALL or rule is rules.QCC_TOO_SMALL:
        least = min([abs(leg.ratio) for leg in series.legs] or [1]) * ticket.quantity
        return f"it has {least}"
    if rule is rules.NOT_IN_PENNIES or rule is rules.NET_NOT_IN_PENNIES:
        return _nearest(ticket.price - ticket.price % PENNY, PENNY)
    return ""


def _of_series(market: Market, book: Book, ticket: Ticket, rule: Rule) -> str:
    side, option_class = ticket.side, ticket.series.option_class
    if rule is rules.OFF_TICK and ticket.price > 0:
        tick = option_class.ticks.at(ticket.price)
        nearest = _nearest(ticket.price - ticket.price % tick, tick)
        return f"the tick at this price is {format_price(tick)}, so {nearest}"
    if rule is rules.PUT_CHECK:
        return f"the strike is {format_price(ticket.series.bid_ceiling or 0)}"
    if rule is rules.NBBO_TOO_WIDE:
        bid, offer = book.bids.national(), book.offers.national()
        most = widest_market(option_class.protections, bid, offer)
        widths = f"{format_price(offer - bid)} wide, and may be {format_price(most)}"
        return f"{_nbbo(book)}, which is {widths}"
    if rule is rules.BULK_FAT_FINGER:
        far = book.side(-side).national()
        band = bulk_fat_finger(option_class.protections, far)
        return f"{_nbbo(book)}, {_band(side, band, _on_tick(ticket, far + side * band))}"
    if rule is not rules.FAT_FINGER:
        return ""
    is_early = market.now < market.day.open
    reference = book.closing_midpoint if is_early else book.side(-side).national()
    start = f"the closing midpoint was {format_price(reference)}" if is_early else _nbbo(book)
    return f"{start}, {_fat_finger(ticket, reference, is_early)}"


def _fat_finger(ticket: Ticket, reference: int, is_early: bool) -> str:
    """An order's own price picks its band, so the furthest price that passes may have another."""
    settings, side = ticket.series.option_class.protections, ticket.side
    edges = [sign * (edge + step) for edge in BAND_ENDS for step in (0, 1) for sign in (1, -1)]
    ends = [reference + side * fat_finger(settings, each, reference, is_early) for each in edges]
    allowed = [
        price
        for price in [_on_tick(ticket, each) for each in (reference, *edges, *ends)]
        if side * (price - reference) <= fat_finger(settings, price, reference, is_early)
    ]
    bound = max(allowed) if side == BUY else min(allowed)
    own, other = [fat_finger(settings, each, reference, is_early) for each in (ticket.price, bound)]
    return _band(side, own, bound) + f", where the band is {format_price(other)}" * (other != own)


def _of_strategy(market: Market, book: ComplexBook, ticket: Ticket, rule: Rule) -> str:
    side, settings = ticket.side, ticket.series.option_class.protections
    if rule is rules.COMPLEX_FAT_FINGER:
        reference, band = book.snbbo(-side) or 0, ticket.port.firm.complex_fat_finger
        snbbo = _quote("the SNBBO", book.snbbo(BUY), book.snbbo(SELL))
        if band is None:
            return f"{snbbo}, {_fat_finger(ticket, reference, market.now < market.day.open)}"
        return f"{snbbo}, {_band(side, band, _on_tick(ticket, reference + side * band))}"
    if rule is rules.MAXIMUM_VALUE:
        low, high = possible_prices(book)
        most = format_price(book.shape.maximum_value)
        return (
            f"it is worth at most {most}, so a price is {format_price(low)} to {format_price(high)}"
        )
    if rule is rules.DEBIT_AT_CREDIT or rule is rules.CREDIT_AT_DEBIT:
        return f"the buffer is {format_price(settings.debit_credit_buffer)}"
    if rule is rules.BUY_STRATEGY:
        return f"its legs need {format_price(PENNY * abs(sum(book.ratios)))}"
    if rule is rules.COMPLEX_TOO_LARGE:
        return f"the most for this strategy is {largest_size(book, ticket.port.firm)}"
    return ""


def _on_tick(ticket: Ticket, bound: int) -> int:
    series, side = ticket.series, ticket.side
    if series.legs:
        return bound - side * (side * bound % series.increment())
    return series.option_class.ticks.round(max(bound, 1), -side)


def _band(side: int, band: int, bound: int) -> str:
    limit = f"the {'highest' if side == BUY else 'lowest'} price allowed is {format_price(bound)}"
    return f"the band is {format_price(band)}, and {limit}"


def _nearest(lower: int, tick: int) -> str:
    if not lower:
        return f"the nearest price above zero is {format_price(tick)}"
    return f"the nearest prices are {format_price(lower)} and {format_price(lower + tick)}"


def _markets(book: Book) -> str:
    if not isinstance(book, ComplexBook):
        own = _quote("this exchange's BBO", book.bids.best or None, book.offers.best or None)
        return f"{_nbbo(book)}, and {own}"
    legs = [None if e is None else e.price for e in (book.sbbo(BUY), book.sbbo(SELL))]
    tops = [None if e is None else e.price for e in (book.bids.top(), book.offers.top())]
    own = _quote("the complex book", tops[0], tops[1])
    return f"{_quote('the SBBO', legs[0], legs[1])}, and {own}"


def _nbbo(book: Book) -> str:
    return _quote("the NBBO", book.bids.national() or None, book.offers.national() or None)


def _quote(name: str, bid: int | None, offer: int | None) -> str:
    bids = "no bid" if bid is None else f"{format_price(bid)} bid"
    return f"{name} is {bids}, {'no offer' if offer is None else f'{format_price(offer)} offered'}"


def _auctions(book: Book) -> str:
    running = [
        f"auction {number} is to {'buy' if each.side == BUY else 'sell'} {each.order.leaves} "
        f"at {format_price(each.price)}, for {each.order.ticket.port.firm.id}"
        for number, each in book.auctions.items()
    ]
    return "; ".join(running[:3]) or f"no auction is running in {book.series.symbol}"


def _limit(limit: Limit) -> str:
    window = f"in {limit.window_ms} ms" if limit.window_ms else "a day"
    return f"the {limit.trigger} limit of {limit.amount} {window} was reached"


def _time(moment: int) -> str:
    return format_time(moment)[11:23]
