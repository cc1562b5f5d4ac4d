"""Bulk messages, Rule 21.1(j)(3)(A). A quote is an order that its next update changes in place."""

from collections.abc import Callable

from exchange.auctions.endings import ends_auctions
from exchange.auctions.step_up import exposed
from exchange.model import rules
from exchange.model.commands import Quote, QuoteUpdate
from exchange.model.events import (
    Accepted,
    Modified,
    QuoteRejected,
    QuoteResult,
    QuotesAcknowledged,
    Refusal,
)
from exchange.model.listing import Series
from exchange.model.prices import no_further
from exchange.model.rules import Rule
from exchange.model.tickets import BUY, Terms, Ticket
from exchange.simple.matching import work
from exchange.state.book import Book, Order
from exchange.state.market import Market
from exchange.trading.all_or_none import Room, wholes_facing
from exchange.trading.eligibility import check_bulk_port, check_member
from exchange.trading.posting import resting_price
from exchange.trading.prevention import Conflict, plan
from exchange.trading.protections import bulk_fat_finger

Refuse = Callable[[Market, type[Refusal], Ticket, Rule], None]


def update_quotes(market: Market, update: QuoteUpdate, refuse: Refuse) -> None:
    """The quotes apply in order, and nothing else happens until the last has."""
    results: list[QuoteResult] = []
    market.events.append(QuotesAcknowledged(market.now, update.port, update.id, results))
    for quote in update.quotes:
        if quote.series is None:
            results.append(QuoteResult(0, rules.QUOTE_SYMBOL_UNKNOWN))
        else:
            results.append(_apply(market, update, quote, quote.series, refuse))


def _apply(
    market: Market, update: QuoteUpdate, quote: Quote, series: Series, refuse: Refuse
) -> QuoteResult:
    # Rule 21.6(a): one bid and one offer for each series, EFID and port.
    key = f"{quote.terms.efid} {series.symbol} {'1' if quote.side == BUY else '-1'}"
    resting, size = market.find(update.port, key), quote.size
    if update.reduces and size:
        size = 0 if resting is None else resting.leaves - size
    if size <= 0 or not quote.price:
        if resting is None:
            return QuoteResult(0, rules.QUOTE_UNKNOWN)
        market.cancel(resting, rules.QUOTE_WITHDRAWN).is_quiet = True
        return QuoteResult(resting.id, rules.QUOTE_WITHDRAWN)

    ticket = Ticket(
        update.port,
        key,
        series,
        quote.side,
        size,
        quote.price,
        quote.terms,
        "",
        update.id,
        update.memo,
    )
    book = market.book(series)
    if (
        resting
        and _keeps_priority(resting, ticket)
        and not check_member(market, book, ticket, True)
    ):
        rule = rules.QUOTE_REDUCED if size < resting.leaves else rules.QUOTE_UNCHANGED
        resting.ticket = ticket
        market.events.append(Modified(market.now, ticket, resting.id, rule, size))
        market.resize(resting, size, size, rule)
        return QuoteResult(resting.id, rule, resting.price != 0)

    refusal = _check(market, book, ticket, resting)
    if refusal is None:
        return _place(market, book, ticket, resting)
    refuse(market, QuoteRejected, ticket, refusal)
    if resting is not None:
        market.cancel(resting, rules.QUOTE_UPDATE_FAILED)
    return QuoteResult(0, refusal)


def _keeps_priority(resting: Order, ticket: Ticket) -> bool:
    old = resting.ticket
    if ticket.price != old.price or ticket.quantity > resting.leaves:
        return False
    if (
        ticket.quantity == resting.leaves
        and not ticket.series.option_class.edition.keeps_unchanged_quotes
    ):
        return False
    is_alike = ticket.terms is old.terms or ticket.terms.echo == old.terms.echo
    return is_alike and ticket.memo.account == old.memo.account


def _place(market: Market, book: Book, ticket: Ticket, order: Order | None) -> QuoteResult:
    vacated = 0 if order is None else order.price
    removes = book.is_trading and _may_remove(book, ticket, vacated)
    if ticket.terms.is_immediate:
        rule = rules.QUOTE_IOC
    elif order is None:
        rule = rules.QUOTE_NEW_REMOVING if removes else rules.QUOTE_NEW
    else:
        rule = rules.QUOTE_MOVED_REMOVING if removes else rules.QUOTE_MOVED
    if order is not None and _changes_posting(order.ticket.terms, ticket.terms):
        market.cancel(order, rules.QUOTE_REISSUED).is_quiet = True
        order = None
    if order is None:
        order = market.admit(ticket, book)
        market.events.append(Accepted(market.now, ticket, order.id, rule, ticket.quantity))
    else:
        market.lift(order)
        order.ticket, order.leaves, order.displayed = ticket, ticket.quantity, 0
        order.limit = order.own_limit = ticket.price
        order.last_price = 0
        market.events.append(Modified(market.now, ticket, order.id, rule, ticket.quantity))
    if book.is_trading:
        work(market, order, None, vacated)
    else:
        order.timestamp = market.next_timestamp()
        market.enqueue(order)
    return QuoteResult(order.id, rule, order.price != 0)


def _may_remove(book: Book, ticket: Ticket, vacated: int) -> bool:
    side, contra = ticket.side, book.side(-ticket.side)
    if not ticket.terms.is_post_only:
        worst = no_further(side, ticket.price, contra.best_away or ticket.price)
        if contra.best and side * (worst - contra.best) >= 0:
            return True
        if book.auctions and next(exposed(book, -side, worst), None) is not None:
            return True
        if contra.wholes is not None and any(
            wholes_facing(Order(0, ticket, book, 0), contra, worst, Room(ticket.quantity))
        ):
            return True
    if not (
        (book.auctions or book.auctioning) and book.series.option_class.edition.foretells_early_ends
    ):
        return False
    trial = Order(0, ticket, book, 0)
    return ends_auctions(trial, resting_price(trial, contra), vacated)


def _changes_posting(old: Terms, new: Terms) -> bool:
    return old is not new and (old.routing, old.posting) != (new.routing, new.posting)


def _check(market: Market, book: Book, ticket: Ticket, resting: Order | None) -> Rule | None:
    refusal = check_member(market, book, ticket, resting is not None) or check_bulk_port(ticket)
    if refusal:
        return refusal
    if resting is not None and resting.ticket.terms.capacity is not ticket.terms.capacity:
        return rules.QUOTE_CAPACITY_FIXED
    if ticket.price < 0 or not ticket.series.option_class.ticks.allows(ticket.price):
        return rules.OFF_TICK
    if book.is_trading:
        return _check_marketable(book, ticket)
    return rules.NOT_WHILE_QUEUING if ticket.terms.is_immediate else None


def _check_marketable(book: Book, ticket: Ticket) -> Rule | None:
    """Rules 21.17(f) and 21.1(j)(3)(A)(iv) to (vi), for a quote that could not even begin."""
    contra = book.side(-ticket.side)
    nbbo = contra.national()
    through = ticket.side * (ticket.price - nbbo)
    if not nbbo or through < 0:
        return None
    if through > bulk_fat_finger(ticket.series.option_class.protections, nbbo):
        return rules.BULK_FAT_FINGER
    terms = ticket.terms
    if terms.is_post_only or contra.best != nbbo:
        if terms.is_immediate or resting_price(Order(0, ticket, book, 0), contra):
            return None
        return rules.QUOTE_CANNOT_POST if terms.is_post_only else rules.QUOTE_LOCKS_AWAY
    first = plan(contra.levels[contra.best], ticket, ticket.quantity, True)[0]
    return first.bar if isinstance(first, Conflict) and first.modifier is None else None
