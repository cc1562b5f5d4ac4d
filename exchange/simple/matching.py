"""An incoming order in continuous trading: it takes what it may, here and away, and then rests."""

from collections.abc import Iterable

from exchange.auctions.step_up import expose, facing
from exchange.model import rules
from exchange.model.events import Liquidity, Placement
from exchange.model.rules import Rule
from exchange.model.tickets import PriceAdjust
from exchange.risk.controls import enforce
from exchange.state.book import Level, Order, Side
from exchange.state.market import Market
from exchange.trading.allocation import RULEBOOKS
from exchange.trading.execution import best_level, next_venue, reach, restatement, route, take
from exchange.trading.posting import display_price, locked_price, post
from exchange.trading.prevention import plan
from exchange.trading.protections import cap_at_drill_through
from exchange.trading.shares import Share


def enter(market: Market, order: Order, notice: Placement | None) -> None:
    """Works an order as if it were new. `notice` is completed with where the order ends up.

    An order that enters again, after a halt, keeps any drill-through price that it has.
    """
    ticket = order.ticket
    # No drill-through price applies to a quote: Rule 21.17(d).
    reference = 0 if ticket.quote_id else order.book.side(-order.side).national()
    order.limit = cap_at_drill_through(ticket, order.limit, reference)
    rulebook = RULEBOOKS[ticket.series.option_class.rulebook]
    work(market, order, notice, ticket.terms.steps_up and rulebook.has_simple_auctions())


def work(market: Market, order: Order, notice: Placement | None, steps_up: bool = False) -> None:
    """Trades an order that is off the book up to its limit, and disposes of the rest."""
    terms, contra = order.ticket.terms, order.book.side(-order.side)
    if order.book.auctions or order.book.leg_auctions:
        _end_auctions(market, order, contra, steps_up)
    nbbo = contra.national()
    required = order.leaves if terms.is_fill_or_kill else terms.minimum
    if required and _foresee(order, contra, reach(order, contra))[0] < required:
        market.cancel(order, rules.FILL_OR_KILL if terms.is_fill_or_kill else rules.MINIMUM_UNMET)
        return
    filled, routed = order.tally.quantity, 0
    if not terms.is_post_only and (_reaches(order, nbbo) or order.book.auctions):
        routed = _sweep(market, order, contra, nbbo, required, steps_up)
    if order.leaves and steps_up and _reaches(order, contra.best_away):
        expose(market, order, resume)
    elif order.leaves and terms.is_immediate:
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


def resume(market: Market, order: Order) -> None:
    work(market, order, None)
    if order.price:
        market.events.append(restatement(market, order, rules.RETURNED))


def _reaches(order: Order, price: int) -> bool:
    return price != 0 and order.side * (order.limit - price) >= 0


def _sweep(
    market: Market, order: Order, contra: Side, nbbo: int, required: int, steps_up: bool
) -> int:
    """Takes the best price again and again, ours before an equal one away (Rules 21.8, 21.9).

    Returns the quantity that traded away.
    """
    routed, promised = 0, order.tally.quantity + required
    while order.leaves:
        level = best_level(order, contra)
        exposed = facing(order) if order.book.auctions else None
        if exposed and (
            level is None or order.side * (level.price - exposed[0].step_up_price()) > 0
        ):
            exposed[0].meet(order)
        elif level is not None:
            take(market, order, level, level.price == nbbo)
        elif not steps_up and (venue := next_venue(order, contra)):
            routed += route(market, order, contra, venue)
        else:
            break
        # A risk trip must not take away what a fill-or-kill or a minimum was tested against.
        if order.tally.quantity >= promised:
            enforce(market)
    return routed


def _foresee(order: Order, contra: Side, worst: int) -> tuple[int, int]:
    """What would trade here up to `worst`, and what would be left, with MTP played through."""
    levels: Iterable[Level] = contra.best_first()
    if order.book.auctions:
        exposed = [auction.as_level() for auction in facing(order)]
        levels = sorted([*levels, *exposed], key=lambda level: order.side * level.price)
    nbbo, traded, left = contra.national(), 0, order.leaves
    for level in levels:
        if not left or order.side * (worst - level.price) < 0:
            break
        for step in plan(level, order.ticket, left, level.price == nbbo, order.avoids_makers):
            if isinstance(step, Share):
                traded += step.quantity
                left -= step.quantity
            else:
                left -= step.taker_loses
    return traded, left


def _end_auctions(market: Market, order: Order, contra: Side, steps_up: bool) -> None:
    """Rules 21.19(b)(2) and 21.20(d)(5)(C): what an order ends by resting concludes before it."""
    price = _resting_price(order, contra, steps_up)
    for auction in [*order.book.auctions.values(), *order.book.leg_auctions.values()]:
        why = auction.is_ended_by(order, price) if price and not auction.is_over else None
        if why is not None:
            market.hide(order)  # if it was modified, its old price no longer stands
            auction.conclude(why)


def _resting_price(order: Order, contra: Side, steps_up: bool) -> int:
    """Where the order would come to rest if it were worked now, or zero if nothing of it would."""
    terms = order.ticket.terms
    if terms.is_immediate or (steps_up and _reaches(order, contra.best_away)):
        return 0
    if terms.is_routable and not terms.destination:
        away = sum(size for price, size in contra.away.values() if _reaches(order, price))
        return order.limit if _foresee(order, contra, order.limit)[1] > away else 0
    if not (terms.is_post_only or _foresee(order, contra, reach(order, contra))[1]):
        return 0
    locked = locked_price(order, contra)
    return 0 if locked and terms.price_adjust is PriceAdjust.NONE else display_price(order, locked)


def _why_unfilled(order: Order, contra: Side) -> Rule:
    next_price = contra.national()
    if next_price and order.side * (order.limit - next_price) < 0:
        if order.side * (order.own_limit - next_price) >= 0:
            return rules.DRILL_THROUGH_STOP
        if order.ticket.terms.is_market:
            return rules.PUT_CHECK  # nothing else gives a market order a limit of its own
    return rules.MARKET_REMAINDER if order.ticket.terms.is_market else rules.IOC_REMAINDER
