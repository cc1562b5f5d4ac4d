"""Trades that must not happen: match trade prevention (Rule 21.1(g)), and the bars on
bulk ports and on opening orders.
"""

from collections import deque
from dataclasses import dataclass, replace
from typing import Final

from exchange.model import rules
from exchange.model.events import Basis, Liquidity, Prevented, Restated
from exchange.model.rules import Rule
from exchange.model.tickets import Modifier, Ticket
from exchange.state.book import Level, Order, oldest_first
from exchange.state.crowd import party_of
from exchange.state.market import Market
from exchange.state.timers import NEVER
from exchange.trading.allocation import RULEBOOKS
from exchange.trading.eligibility import both_open, restricted_openings
from exchange.trading.shares import Share
from exchange.trading.shortlist import NONE

_DECREMENTS: Final = (Modifier.DECREMENT, Modifier.DECREMENT_LEAVES)
_RULES: Final = {
    Modifier.CANCEL_NEWEST: rules.CANCEL_NEWEST,
    Modifier.CANCEL_OLDEST: rules.CANCEL_OLDEST,
    Modifier.DECREMENT: rules.DECREMENT,
    Modifier.DECREMENT_LEAVES: rules.DECREMENT,
    Modifier.CANCEL_BOTH: rules.CANCEL_BOTH,
    Modifier.CANCEL_SMALLEST: rules.CANCEL_SMALLEST,
}
_MOST_SHARES_REDONE: Final = 256  # which takes at least 32 orders at the price


@dataclass(slots=True)
class Conflict:
    """A trade that must not happen, and the contracts that each order loses instead."""

    resting: Order
    modifier: Modifier | None  # None when the taker is barred
    taker_loses: int
    resting_loses: int
    is_reversed: bool = False  # the taker has waited, and the other is the incoming order
    bar: Rule = rules.AGAINST_MARKET_MAKER


def is_same_party(taker: Ticket, resting: Ticket) -> bool:
    """Both carry a modifier at one identifier level, and no trading group sets them apart."""
    ours, theirs = taker.terms.prevention, resting.terms.prevention
    if ours is None or theirs is None or party_of(taker) != party_of(resting):
        return False
    return not ours.trading_group or theirs.trading_group in ("", ours.trading_group)


def has_own_order(level: Level, taker: Ticket) -> bool:
    if taker.terms.prevention is None:
        return False
    crowd = level.crowd()
    orders = level.orders() if crowd is None else crowd.parties.get(party_of(taker), {})
    return any(is_same_party(taker, order.ticket) for order in orders)


def _avoids_makers(taker: Ticket, was_posted: bool) -> bool:
    """Rule 21.1(j)(3)(A)(vi) and (B)(ii): on entry, and unless the edition frees it, later too."""
    if not (taker.port.is_bulk or taker.quote_id):
        return False
    return not (was_posted and taker.series.option_class.edition.frees_posted_orders)


def _is_barred(taker: Ticket, resting: Ticket, avoids_makers: bool) -> bool:
    if avoids_makers and resting.terms.is_market_maker and not resting.terms.auction_id:
        return True
    return is_same_party(taker, resting)


def plan(
    level: Level,
    taker: Ticket,
    quantity: int,
    at_nbbo: bool,
    timestamp: int = NEVER,
    was_posted: bool = False,
) -> list[Share | Conflict]:
    """What an order would do at one price. Changes nothing. One that has waited gives its time.

    A resting order conflicts only if it would have had a share. The orders ranked above it
    still trade; those sharing pro rata with it do so only if the taker survives. An opening
    order passes over those that it may not trade with, and goes no further than their price.
    """
    rulebook = RULEBOOKS[taker.series.option_class.rulebook]
    steps: list[Share | Conflict] = []
    gone = passed = NONE
    if taker.series.closing_only and restricted_openings(taker):
        gone = passed = {order for order in level.orders() if both_open(taker, order.ticket)}
    while True:
        if level.is_all_or_none:
            shares = _whole_shares(level, quantity, gone)
        else:
            shares = rulebook.allocate(level, quantity, taker if at_nbbo else None, gone)
        blocked = _first_blocked(taker, shares, _avoids_makers(taker, was_posted))
        if blocked < 0:
            steps += shares
            if passed and (left := quantity - sum(share.quantity for share in shares)):
                steps.append(Conflict(next(iter(passed)), None, left, 0, bar=rules.BOTH_OPENING))
            return steps
        barred = shares[blocked]
        ahead = [s for s in shares[:blocked] if not (s.basis.total and s.rule is barred.rule)]
        reaching = quantity - sum(share.quantity for share in ahead)
        conflicts = [resolve(taker, timestamp, reaching, barred.order)]
        if conflicts[0].taker_loses == reaching:
            return [*steps, *ahead, conflicts[0]]
        if len(steps) * len(shares) >= _MOST_SHARES_REDONE:
            conflicts = _meet_all(level, taker, timestamp, quantity, gone) or conflicts
        steps += conflicts
        quantity -= sum(conflict.taker_loses for conflict in conflicts)
        gone = gone | {conflict.resting for conflict in conflicts}


def _whole_shares(level: Level, quantity: int, gone: set[Order]) -> list[Share]:
    orders = [order for order in level.orders() if order.leaves <= quantity and order not in gone]
    return [Share(order, order.leaves, rules.WHOLE_LAST, Basis(quantity)) for order in orders]


def _first_blocked(taker: Ticket, shares: list[Share], avoids_makers: bool) -> int:
    if taker.terms.prevention is not None or avoids_makers:
        for index, share in enumerate(shares):
            if _is_barred(taker, share.order.ticket, avoids_makers):
                return index
    return -1


def _meet_all(
    level: Level, taker: Ticket, timestamp: int, quantity: int, gone: set[Order]
) -> list[Conflict]:
    """The conflicts that the taker survives, in one pass: to allocate after each is quadratic.

    Here every own order in the pro-rata tier counts, even one that would be too small for a share.
    """
    by_time, sharing = RULEBOOKS[taker.series.option_class.rulebook].tiers(level)
    conflicts = []
    for index, order in enumerate(by_time + sharing):
        if quantity <= 0:
            break
        if order in gone:
            continue
        if is_same_party(taker, order.ticket):
            conflict = resolve(taker, timestamp, quantity, order)
            if conflict.taker_loses < quantity:
                conflicts.append(conflict)
                quantity -= conflict.taker_loses
            else:
                break
        elif index < len(by_time):
            quantity -= order.displayed
    return conflicts


def resolve(taker: Ticket, timestamp: int, size: int, resting: Order) -> Conflict:
    """The later of the two is the incoming order, whose modifier decides. At least one ends."""
    if not is_same_party(taker, resting.ticket):
        return Conflict(resting, None, size, 0)
    if resting.timestamp > timestamp:
        modifier, newer_loses, older_loses = _losses(resting.ticket, resting.leaves, taker, size)
        return Conflict(resting, modifier, older_loses, newer_loses, True)
    modifier, newer_loses, older_loses = _losses(taker, size, resting.ticket, resting.leaves)
    return Conflict(resting, modifier, newer_loses, older_loses)


def _losses(newer: Ticket, size: int, older: Ticket, other: int) -> tuple[Modifier, int, int]:
    ours, theirs = newer.terms.prevention, older.terms.prevention
    assert ours is not None
    assert theirs is not None
    modifier = ours.modifier
    if modifier is Modifier.CANCEL_NEWEST:
        return modifier, size, 0
    if modifier is Modifier.CANCEL_OLDEST:
        return modifier, 0, other
    if modifier is Modifier.CANCEL_SMALLEST:
        return modifier, size if size <= other else 0, other if other <= size else 0
    # (g)(3): a resting order is decremented only if its owner is ready for a restatement.
    is_ready = theirs.modifier in _DECREMENTS or older.port.mtp_decrement_override
    if modifier in _DECREMENTS and (is_ready or size >= other):
        return modifier, min(size, other), min(size, other)
    return modifier, size, other


def keep_apart(market: Market, order: Order, other: Order, price: int) -> None:
    """Applies match trade prevention to two orders of one party."""
    prevent(market, order, resolve(order.ticket, order.timestamp, order.leaves, other), price)


def prevent_in_opening(market: Market, orders: list[Order], price: int) -> bool:
    """Each order that reaches the opening price meets its party's earlier ones, oldest first.

    Returns whether any did.
    """
    earlier: dict[tuple[str, int], dict[str, deque[Order]]] = {}  # and then by trading group
    seen = len(market.events)
    for order in oldest_first(orders):
        party, prevention = party_of(order.ticket), order.ticket.terms.prevention
        if prevention is None:
            continue
        groups = list(earlier.get((party, -order.side), {}).values())
        while order.leaves:
            groups = [e for e in groups if e and is_same_party(order.ticket, e[0].ticket)]
            if not groups:
                break
            oldest = min(groups, key=lambda group: group[0].timestamp)
            keep_apart(market, order, oldest[0], price)
            if not oldest[0].leaves:
                oldest.popleft()
        if order.leaves:
            own = earlier.setdefault((party, order.side), {})
            own.setdefault(prevention.trading_group, deque()).append(order)
    return len(market.events) > seen


def part_opening_orders(market: Market, orders: list[Order]) -> None:
    """Of those that reach the opening price, cancels each that would meet an earlier one."""
    opening = [order for order in oldest_first(orders) if restricted_openings(order.ticket)]
    for order in opening:
        if order.side != opening[0].side:
            market.cancel(order, rules.BOTH_OPENING)


def prevent(market: Market, taker: Order, conflict: Conflict, price: int) -> None:
    if conflict.modifier is None:
        market.cancel(taker, conflict.bar)
        return
    older, older_loses = conflict.resting, conflict.resting_loses
    newer, newer_loses = taker, conflict.taker_loses
    if conflict.is_reversed:
        older, older_loses, newer, newer_loses = newer, newer_loses, older, older_loses
    quantity = min(newer.leaves, older.leaves)
    for_older = Prevented(newer.id, newer.ticket, quantity, price, Liquidity.ADDED)
    for_newer = Prevented(older.id, older.ticket, quantity, price, Liquidity.REMOVED)
    _deduct(market, older, older_loses, conflict.modifier, for_older)
    _deduct(market, newer, newer_loses, conflict.modifier, for_newer)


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
