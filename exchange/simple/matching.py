"""An incoming order in continuous trading: it takes what it may, here and away, and then rests."""

from exchange import rules
from exchange.events import Liquidity, Placement
from exchange.market import Market
from exchange.risk.controls import enforce
from exchange.rules import Rule
from exchange.simple.book import Order, Side
from exchange.simple.execution import best_level, next_venue, reach, restatement, route, take
from exchange.simple.posting import post
from exchange.simple.prevention import plan
from exchange.simple.protections import cap_at_drill_through
from exchange.simple.shares import Share


def enter(market: Market, order: Order, notice: Placement | None) -> None:
    """Works an order as if it were new. `notice` is completed with where the order ends up.

    An order that enters again, after a halt, keeps any drill-through price that it has.
    """
    # No drill-through price applies to a quote: Rule 21.17(d).
    reference = 0 if order.ticket.quote_id else order.book.side(-order.side).national()
    order.limit = cap_at_drill_through(order.ticket, order.limit, reference)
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
        routed = _sweep(market, order, contra, nbbo, required)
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


def _available(order: Order, contra: Side, nbbo: int) -> int:
    """How much the order would trade here, with match trade prevention played through."""
    worst, left, traded = reach(order, contra), order.leaves, 0
    for level in contra.best_first():
        if not left or order.side * (worst - level.price) < 0:
            break
        for step in plan(level, order.ticket, left, level.price == nbbo, order.avoids_makers):
            if isinstance(step, Share):
                traded += step.quantity
                left -= step.quantity
            else:
                left -= step.taker_loses
    return traded


def _sweep(market: Market, order: Order, contra: Side, nbbo: int, required: int) -> int:
    """Takes the best price again and again, ours before an equal one away (Rules 21.8, 21.9).

    Returns the quantity that traded away.
    """
    routed, promised = 0, order.tally.quantity + required
    while order.leaves:
        if level := best_level(order, contra):
            take(market, order, level, level.price == nbbo)
        elif venue := next_venue(order, contra):
            routed += route(market, order, contra, venue)
        else:
            break
        # A risk trip must not take away what a fill-or-kill or a minimum was tested against.
        if order.tally.quantity >= promised:
            enforce(market)
    return routed


def _why_unfilled(order: Order, contra: Side) -> Rule:
    next_price = contra.national()
    if next_price and order.side * (order.limit - next_price) < 0:
        if order.side * (order.own_limit - next_price) >= 0:
            return rules.DRILL_THROUGH_STOP
        if order.ticket.terms.is_market:
            return rules.PUT_CHECK  # nothing else gives a market order a limit of its own
    return rules.MARKET_REMAINDER if order.ticket.terms.is_market else rules.IOC_REMAINDER
