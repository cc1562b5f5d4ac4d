"""An incoming order in continuous trading: it takes what it may, here and away, and then rests."""

from typing import Final

from exchange import rules
from exchange.events import Condition, Liquidity, Placement, Restated, Traded
from exchange.market import Market
from exchange.rules import Rule
from exchange.simple.book import Order, Side
from exchange.simple.posting import post
from exchange.simple.prevention import plan, prevent
from exchange.simple.protections import cap_at_drill_through
from exchange.simple.shares import Share

# Written in base 36, a routed execution's id starts with R (PITCH, "Execution IDs").
_ROUTED_IDS: Final = 27 * 36**8


def enter(market: Market, order: Order, notice: Placement | None) -> None:
    """Works an order as if it were new. `notice` is completed with where the order ends up."""
    if order.drill_timer:
        market.timers.cancel(order.drill_timer)
        order.drill_timer = None
    reference = order.book.side(-order.side).national()
    order.limit = cap_at_drill_through(order.ticket, order.own_limit, reference)
    work(market, order, notice)


def work(market: Market, order: Order, notice: Placement | None) -> None:
    """Trades an order that is off the book up to its limit, and disposes of the rest."""
    terms, contra = order.ticket.terms, order.book.side(-order.side)
    nbbo = contra.national()
    required = order.leaves if terms.is_fill_or_kill else terms.minimum
    if required and _available(order, contra, nbbo) < required:
        market.cancel(order, rules.FILL_OR_KILL if terms.is_fill_or_kill else rules.MINIMUM_UNMET)
        return
    filled, routed = order.tally.quantity, 0
    if nbbo and order.side * (order.limit - nbbo) >= 0 and not terms.is_post_only:
        routed = _sweep(market, order, contra, nbbo)
    if order.leaves and terms.is_immediate:
        market.cancel(order, _why_unfilled(order, contra))
    elif order.leaves:
        post(market, order, contra)
    if routed and order.price:
        market.events.append(restatement(market, order, rules.RETURNED))
    if notice is not None:
        notice.display_price, notice.feed_id = order.price, order.feed_id
        if order.tally.quantity - filled > routed:
            notice.liquidity = Liquidity.REMOVED
        elif routed:
            notice.liquidity = Liquidity.ROUTED
        elif order.price:
            notice.liquidity = Liquidity.ADDED


def restatement(market: Market, order: Order, rule: Rule) -> Restated:
    liquidity = Liquidity.ADDED if order.price else None
    return Restated(
        market.now,
        order.ticket,
        order.id,
        rule,
        order.leaves,
        order.price,
        order.feed_id,
        liquidity,
    )


def _reach(order: Order, contra: Side) -> int:
    """The worst price that the order may take here. Only an ISO trades through an away quote."""
    away = contra.best_away
    if away and order.side * (order.limit - away) > 0 and not order.ticket.terms.iso:
        return away
    return order.limit


def _available(order: Order, contra: Side, nbbo: int) -> int:
    """How much the order would trade here, with match trade prevention played through."""
    reach, left, traded = _reach(order, contra), order.leaves, 0
    for level in contra.best_first():
        if not left or order.side * (reach - level.price) < 0:
            break
        for step in plan(level, order.ticket, left, level.price == nbbo):
            if isinstance(step, Share):
                traded += step.quantity
                left -= step.quantity
            else:
                left -= step.taker_loses
    return traded


def _sweep(market: Market, order: Order, contra: Side, nbbo: int) -> int:
    """Takes the best price again and again, ours before an equal one away (Rules 21.8, 21.9).

    Returns the quantity that traded away.
    """
    routed = 0
    depleted: list[Order] = []
    while order.leaves:
        best = contra.best
        if best and order.side * (_reach(order, contra) - best) >= 0:
            market.hide(order)
            for step in plan(contra.levels[best], order.ticket, order.leaves, best == nbbo):
                if isinstance(step, Share):
                    _execute(market, order, step, depleted)
                else:
                    prevent(market, order, step)
            continue
        venue = next_venue(order, contra)
        if not venue:
            break
        routed += _route(market, order, contra, venue)
    replenish(market, depleted)
    return routed


def _execute(market: Market, taker: Order, share: Share, depleted: list[Order]) -> None:
    resting, quantity = share.order, share.quantity
    price, exec_id, feed_id = resting.price, market.next_exec_id(), 0
    if not share.from_reserve:
        feed_id = resting.feed_id
        resting.displayed -= quantity
        if not resting.displayed:
            resting.on_feed = False  # the execution itself takes it off
            depleted.append(resting)
    ticket = taker.ticket
    market.fill(resting, exec_id, quantity, price, Liquidity.ADDED, share.rule, ticket, share.basis)
    market.fill(taker, exec_id, quantity, price, Liquidity.REMOVED, rules.TAKES, resting.ticket)
    condition = Condition.ISO if ticket.terms.iso else Condition.REGULAR
    market.events.append(
        Traded(market.now, ticket.series, feed_id, exec_id, quantity, price, condition)
    )
    market.record_sale(taker.book, price)


def next_venue(order: Order, contra: Side) -> str:
    """The away venue that the order would route to now, if any."""
    terms, best = order.ticket.terms, contra.best_away
    if terms.is_routable and best and order.side * (order.limit - best) >= 0:
        for venue, quote in contra.away.items():
            if quote[0] == best and terms.destination in ("", venue):
                return venue
    return ""


def _route(market: Market, order: Order, contra: Side, venue: str) -> int:
    price, size = contra.away[venue]
    quantity, exec_id = min(size, order.leaves), _ROUTED_IDS + market.next_exec_id()
    contra.quote_away(venue, price, size - quantity)
    market.hide(order)
    market.fill(order, exec_id, quantity, price, Liquidity.ROUTED, rules.ROUTED, None).venue = venue
    series = order.ticket.series
    market.events.append(Traded(market.now, series, 0, exec_id, quantity, price, Condition.REGULAR))
    market.record_sale(order.book, price)
    return quantity


def replenish(market: Market, depleted: list[Order]) -> None:
    """Rule 21.1(d)(1): a used-up display refills, with a new timestamp and a new id on the feed."""
    for order in depleted:
        if not order.leaves:
            continue
        terms, book, price = order.ticket.terms, order.book, order.price
        size = terms.max_floor
        if terms.display_range:
            size += market.random.randint(-terms.display_range, terms.display_range)
        book.side(order.side).remove(order)
        order.feed_id = market.next_order_id()
        market.rest(order, price, min(size, order.leaves), rules.REPLENISHED)
        market.events.append(restatement(market, order, rules.REPLENISHED))


def _why_unfilled(order: Order, contra: Side) -> Rule:
    next_price = contra.national()
    if next_price and order.side * (order.limit - next_price) < 0:
        if order.side * (order.own_limit - next_price) >= 0:
            return rules.DRILL_THROUGH_STOP
        if order.ticket.terms.is_market:
            return rules.PUT_CHECK  # nothing else gives a market order a limit of its own
    return rules.MARKET_REMAINDER if order.ticket.terms.is_market else rules.IOC_REMAINDER
