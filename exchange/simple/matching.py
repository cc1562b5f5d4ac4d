"""An incoming order in continuous trading: it takes what it may, here and away, and then rests."""

from exchange.auctions.endings import end_auctions, ends_auctions
from exchange.auctions.step_up import StepUp, expose, facing
from exchange.auctions.whole_step_up import step_up_for
from exchange.model import rules
from exchange.model.events import Liquidity, Placement
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket, is_immediate
from exchange.risk.controls import enforce
from exchange.simple.foresight import can_fill, is_sure_to_rest
from exchange.state.book import Order, Side, price_in_bbo
from exchange.state.market import Market
from exchange.trading.allocation import RULEBOOKS
from exchange.trading.execution import best_level, next_venue, restatement, route, take
from exchange.trading.posting import post, resting_price
from exchange.trading.protections import cap_at_drill_through


def enter(market: Market, order: Order, notice: Placement | None, vacated: int = 0) -> None:
    """Works an order as if it were new. `notice` is completed with where the order ends up."""
    ticket = order.ticket
    # No drill-through price applies to a quote: Rule 21.17(d).
    reference = 0 if ticket.quote_id else order.book.side(-order.side).national()
    order.limit = cap_at_drill_through(ticket, order.limit, reference)
    work(market, order, notice, vacated, ticket.terms.steps_up and has_step_up(ticket))


def has_step_up(ticket: Ticket) -> bool:
    return RULEBOOKS[ticket.series.option_class.rulebook].has_simple_auctions()


def work_again(market: Market, order: Order, rule: Rule, steps_up: bool = False) -> None:
    """Moves a resting order, and tells its owner."""
    vacated = price_in_bbo(order)
    market.lift(order)
    if order.ticket.terms.all_or_none:
        order.timestamp = market.next_timestamp()  # as it is now the incoming order
    notice = restatement(market, order, rule)
    market.events.append(notice)
    work(market, order, notice, vacated, steps_up)


def work(
    market: Market, order: Order, notice: Placement | None, vacated: int = 0, steps_up: bool = False
) -> None:
    """Trades an order that is off the book up to its limit, and disposes of the rest.

    `vacated` is the price that it has just been lifted from, if any.
    """
    terms, book, contra = order.ticket.terms, order.book, order.book.side(-order.side)
    meets_auctions = bool(book.auctions or book.auctioning) and not terms.all_or_none
    if meets_auctions:
        _end_auctions_on_receipt(market, order, contra, vacated, steps_up)
    nbbo = contra.national()
    required = order.leaves if terms.is_fill_or_kill or terms.all_or_none else terms.minimum
    may_take = not required or can_fill(order, contra, required)
    if not (may_take or terms.all_or_none):
        market.cancel(order, rules.FILL_OR_KILL if terms.is_fill_or_kill else rules.MINIMUM_UNMET)
        return
    filled, routed = order.tally.quantity, 0
    is_near = _reaches(order, nbbo) or bool(book.auctions) or contra.wholes is not None
    if may_take and is_near and not terms.is_post_only:
        routed = _sweep(market, order, contra, nbbo, required, steps_up)
    if order.leaves and steps_up and _reaches(order, contra.best_away):
        expose(market, order, step_up_for(order), resume)
        if book.has_wholes():
            market.touch(book)
    elif order.leaves and (is_immediate(order.ticket) or not order.limit):
        market.cancel(order, _why_unfilled(order, contra))
    elif order.leaves:
        if meets_auctions:
            _end_auctions_by_resting(order, contra, vacated)
        if order.leaves:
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
        exposed = next(facing(order), None) if order.book.auctions else None
        if order.has_swept and (venue := _better_destination(order, contra, exposed)):
            routed += route(market, order, contra, venue)
        elif exposed and (
            level is None or order.side * (level.price - exposed.step_up_price()) > 0
        ):
            exposed.meet(order)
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


def _better_destination(order: Order, contra: Side, exposed: StepUp | None) -> str:
    """A directed ISO's venue, if its price is better than any here."""
    venue, prices = (
        next_venue(order, contra),
        [contra.best, exposed.step_up_price() if exposed else 0],
    )
    is_better = venue and all(order.side * (e - contra.away[venue][0]) > 0 for e in prices if e)
    return venue if is_better else ""


def _end_auctions_by_resting(order: Order, contra: Side, vacated: int) -> None:
    """Their trades may take away the offer that a Post Only order was to be adjusted to."""
    while order.leaves:
        if not end_auctions(order, resting_price(order, contra), vacated):
            return


def _end_auctions_on_receipt(
    market: Market, order: Order, contra: Side, vacated: int, steps_up: bool
) -> None:
    """Rule 21.19(b)(2), "upon receipt": an auction goes before an order that nothing can stop.

    Any other order trades first, and ends the auction only if it then does rest.
    """
    terms = order.ticket.terms
    if is_immediate(order.ticket) or (terms.is_routable and terms.destination):
        return
    if steps_up and _reaches(order, contra.best_away):
        return
    price = order.limit if terms.is_routable else resting_price(order, contra)
    if ends_auctions(order, price, vacated) and is_sure_to_rest(market, order, contra):
        end_auctions(order, price, vacated)


def _why_unfilled(order: Order, contra: Side) -> Rule:
    if order.ticket.terms.all_or_none:
        return rules.WHOLE_UNFILLED
    next_price = contra.national()
    if next_price and order.side * (order.limit - next_price) < 0:
        if order.side * (order.own_limit - next_price) >= 0:
            return rules.DRILL_THROUGH_STOP
        if order.ticket.terms.is_market:
            return rules.PUT_CHECK  # nothing else gives a market order a limit of its own
    return rules.MARKET_REMAINDER if order.ticket.terms.is_market else rules.IOC_REMAINDER
