"""The steps that an incoming order takes: a price level here, an away quote, and the refills."""

from exchange.model import rules
from exchange.model.events import ROUTED_IDS, Condition, Liquidity, Restated, Traded
from exchange.model.rules import Rule
from exchange.state.book import Level, Order, Side, oldest_first
from exchange.state.market import Market
from exchange.state.timers import NEVER
from exchange.state.waiting import file_adjusted, is_adjusted
from exchange.trading.all_or_none import Room, wholes_facing
from exchange.trading.prevention import plan, prevent
from exchange.trading.shares import Share


def reach(order: Order, contra: Side) -> int:
    """The worst price that an order may take here. Only an ISO trades through an away quote."""
    away = contra.best_away
    is_better_away = away and order.side * (order.limit - away) > 0
    return away if is_better_away and not order.has_swept else order.limit


def best_level(order: Order, contra: Side) -> Level | None:
    """Our best price, if the order may take it; or a better all-or-none order that it can fill."""
    best, worst = contra.best, reach(order, contra)
    level = contra.levels[best] if best and order.side * (worst - best) >= 0 else None
    if contra.wholes is None:
        return level
    worst = worst if level is None else best - order.side
    return next(wholes_facing(order, contra, worst, Room(order.leaves)), level)


def waiting_since(order: Order) -> int:
    """To an exposed or a waiting all-or-none order, a resting one may be the newer: 21.1(g)."""
    has_waited = order.auction is not None or (order.ticket.terms.all_or_none and order.last_price)
    return order.timestamp if has_waited else NEVER


def take(market: Market, order: Order, level: Level, at_nbbo: bool) -> None:
    """Rule 21.8: trades at one price, and then refills the reserve orders that it used up.

    A level is left behind only when it is empty, so that is when the order has finished.
    """
    market.hide(order)
    steps = plan(
        level, order.ticket, order.leaves, at_nbbo, waiting_since(order), order.last_price != 0
    )
    for step in steps:
        if not isinstance(step, Share):
            prevent(market, order, step, level.price)
            continue
        resting, quantity, price = step.order, step.quantity, level.price
        exec_id, ticket = market.next_exec_id(), order.ticket
        condition = Condition.ISO if order.has_swept else Condition.REGULAR
        trade = print_of(market, step, exec_id, price, condition)
        market.fill(
            resting, exec_id, quantity, price, Liquidity.ADDED, step.rule, ticket, step.basis
        )
        market.fill(order, exec_id, quantity, price, Liquidity.REMOVED, rules.TAKES, resting.ticket)
        market.print_trade(order.book, trade)
    replenish(market, [step for step in steps if isinstance(step, Share)])


def print_of(
    market: Market, share: Share, exec_id: int, price: int, condition: Condition
) -> Traded:
    """Draws a share, and returns its print. An all-or-none order may trade off its own price."""
    order, feed_id = share.order, draw(share)
    left = order.displayed if feed_id and order.price != price else None
    series = order.ticket.series
    return Traded(market.now, series, feed_id, exec_id, share.quantity, price, condition, left)


def draw(share: Share) -> int:
    """Takes a share out of its order's display. Returns its id on the feed, if it has one."""
    order = share.order
    if share.from_reserve:
        return 0
    order.displayed -= share.quantity
    if not order.rests:
        return 0
    order.on_feed = order.displayed != 0  # the execution itself takes it off
    return order.feed_id


def replenish(market: Market, shares: list[Share]) -> None:
    refill(market, [share.order for share in shares])


def refill(market: Market, orders: list[Order]) -> None:
    """Rule 21.1(d)(1): a used-up display refills, with a new timestamp and a new id on the feed."""
    for order in oldest_first([order for order in orders if order.rests]):
        if order.displayed:
            continue
        terms, price = order.ticket.terms, order.price
        size = terms.max_floor
        if terms.display_range:
            size += market.draw(-terms.display_range, terms.display_range)
        order.book.side(order.side).remove(order)
        order.feed_id = market.next_order_id()
        market.rest(order, price, min(size, order.leaves), rules.REPLENISHED)
        if is_adjusted(order):
            file_adjusted(order)  # under its new timestamp
        market.events.append(restatement(market, order, rules.REPLENISHED))


def restatement(market: Market, order: Order, rule: Rule) -> Restated:
    liquidity = Liquidity.ADDED if order.rests else None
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


def next_venue(order: Order, contra: Side) -> str:
    """The away venue that the order would route to now, if any."""
    terms, best = order.ticket.terms, contra.best_away
    if order.has_swept and terms.destination in contra.away:  # a directed ISO passes the others
        best = contra.away[terms.destination][0]
    if terms.is_routable and best and order.side * (order.limit - best) >= 0:
        for venue, quote in contra.away.items():
            if quote[0] == best and terms.destination in ("", venue):
                return venue
    return ""


def route(market: Market, order: Order, contra: Side, venue: str) -> int:
    """Rule 21.9: takes one away quote. Returns the quantity that traded."""
    price, size = contra.away[venue]
    quantity, exec_id = min(size, order.leaves), ROUTED_IDS + market.next_exec_id()
    contra.quote_away(venue, price, size - quantity)
    market.hide(order)
    market.fill(order, exec_id, quantity, price, Liquidity.ROUTED, rules.ROUTED, None).venue = venue
    trade = Traded(market.now, order.ticket.series, 0, exec_id, quantity, price, Condition.REGULAR)
    market.print_trade(order.book, trade)
    order.book.routed_volume += quantity
    return quantity
