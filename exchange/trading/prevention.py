"""Trades that must not happen: match trade prevention (Rule 21.1(g)), and the bulk-port bar."""

from dataclasses import dataclass, replace
from typing import Final

from exchange.model import rules
from exchange.model.events import Liquidity, Prevented, Restated
from exchange.model.tickets import Modifier, Ticket
from exchange.state.book import Level, Order
from exchange.state.market import Market
from exchange.trading.allocation import RULEBOOKS
from exchange.trading.shares import Share

_DECREMENTS: Final = (Modifier.DECREMENT, Modifier.DECREMENT_LEAVES)
_RULES: Final = {
    Modifier.CANCEL_NEWEST: rules.CANCEL_NEWEST,
    Modifier.CANCEL_OLDEST: rules.CANCEL_OLDEST,
    Modifier.DECREMENT: rules.DECREMENT,
    Modifier.DECREMENT_LEAVES: rules.DECREMENT,
    Modifier.CANCEL_BOTH: rules.CANCEL_BOTH,
    Modifier.CANCEL_SMALLEST: rules.CANCEL_SMALLEST,
}


@dataclass(slots=True)
class Conflict:
    """A trade that must not happen, and the contracts that each order loses instead."""

    resting: Order
    modifier: Modifier | None  # None when a bulk port meets a market maker
    taker_loses: int
    resting_loses: int


def is_same_party(taker: Ticket, resting: Ticket) -> bool:
    """Both carry a modifier at one identifier level, and no trading group sets them apart."""
    ours, theirs = taker.terms.prevention, resting.terms.prevention
    if ours is None or theirs is None or ours.by_efid != theirs.by_efid:
        return False
    if ours.trading_group and theirs.trading_group and ours.trading_group != theirs.trading_group:
        return False
    if ours.by_efid:
        return taker.terms.efid == resting.terms.efid
    return taker.port.firm is resting.port.firm


def plan(
    level: Level, taker: Ticket, quantity: int, at_nbbo: bool, avoids_makers: bool
) -> list[Share | Conflict]:
    """What an incoming order would do at one price. Changes nothing.

    A resting order conflicts only if it would have had a share. The orders ranked above it
    still trade; those sharing pro rata with it do so only if the incoming order survives.
    """
    rulebook = RULEBOOKS[taker.series.option_class.rulebook]
    steps: list[Share | Conflict] = []
    while True:
        shares = rulebook.allocate(level, quantity, taker if at_nbbo else None)
        blocked = _first_blocked(taker, shares, avoids_makers)
        if blocked < 0:
            return [*steps, *shares]
        barred = shares[blocked]
        ahead = [s for s in shares[:blocked] if not (s.basis.total and s.rule is barred.rule)]
        reaching = quantity - sum(share.quantity for share in ahead)
        conflict = resolve(taker, reaching, barred.order)
        if conflict.taker_loses == reaching:
            return [*steps, *ahead, conflict]
        conflicts = [conflict]
        if conflict.modifier is Modifier.CANCEL_OLDEST:
            conflicts = [resolve(taker, quantity, each) for each in _own(level, taker, shares)]
        steps += conflicts
        quantity -= conflict.taker_loses
        level = level.copy()
        for each in conflicts:
            level.remove(each.resting)


def _own(level: Level, taker: Ticket, shares: list[Share]) -> list[Order]:
    """The taker's own orders that are sure to be reached, so that one pass can cancel them all."""
    orders = level.orders()
    if not all(is_same_party(taker, order.ticket) for order in orders):
        orders = [share.order for share in shares if not share.from_reserve]
    return [order for order in orders if is_same_party(taker, order.ticket)]


def _first_blocked(taker: Ticket, shares: list[Share], avoids_makers: bool) -> int:
    if avoids_makers or taker.terms.prevention is not None:
        for index, share in enumerate(shares):
            resting = share.order.ticket
            if is_same_party(taker, resting) or (avoids_makers and resting.terms.is_market_maker):
                return index
    return -1


def resolve(taker: Ticket, size: int, resting: Order) -> Conflict:
    """The incoming order's modifier decides. At least one of the two orders ends."""
    ours, theirs = taker.terms.prevention, resting.ticket.terms.prevention
    if ours is None or theirs is None or not is_same_party(taker, resting.ticket):
        return Conflict(resting, None, size, 0)
    modifier, other = ours.modifier, resting.leaves
    if modifier is Modifier.CANCEL_NEWEST:
        return Conflict(resting, modifier, size, 0)
    if modifier is Modifier.CANCEL_OLDEST:
        return Conflict(resting, modifier, 0, other)
    if modifier is Modifier.CANCEL_SMALLEST:
        return Conflict(
            resting, modifier, size if size <= other else 0, other if other <= size else 0
        )
    # (g)(3): a resting order is decremented only if its owner is ready for a restatement.
    is_ready = theirs.modifier in _DECREMENTS or resting.ticket.port.mtp_decrement_override
    if modifier in _DECREMENTS and (is_ready or size >= other):
        return Conflict(resting, modifier, min(size, other), min(size, other))
    return Conflict(resting, modifier, size, other)


def prevent(market: Market, taker: Order, conflict: Conflict, price: int) -> None:
    resting = conflict.resting
    if conflict.modifier is None:
        market.cancel(taker, rules.AGAINST_MARKET_MAKER)
        return
    quantity = min(taker.leaves, resting.leaves)
    for_resting = Prevented(taker.id, taker.ticket, quantity, price, Liquidity.ADDED)
    for_taker = Prevented(resting.id, resting.ticket, quantity, price, Liquidity.REMOVED)
    _deduct(market, resting, conflict.resting_loses, conflict.modifier, for_resting)
    _deduct(market, taker, conflict.taker_loses, conflict.modifier, for_taker)


def _deduct(
    market: Market, order: Order, lost: int, modifier: Modifier, prevented: Prevented
) -> None:
    rule = _RULES[modifier]
    if lost == order.leaves:
        market.cancel(order, rule, prevented)
    elif lost:
        if modifier is Modifier.DECREMENT:
            market.reissue(order, replace(order.ticket, quantity=order.ticket.quantity - lost))
        leaves = order.leaves - lost
        market.events.append(
            Restated(
                market.now, order.ticket, order.id, rule, leaves, order.price, 0, None, prevented
            )
        )
        market.resize(order, leaves, order.displayed, rule)
