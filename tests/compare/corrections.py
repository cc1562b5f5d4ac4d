"""What has changed on purpose since the release, put into the release's own source.

Most are corrected fills, and a few only reorder one command's messages. Each is a file, a piece of
it, and what replaces that piece. Rarer corrections are left out, so a seed other than the usual two
may show a difference that is one of them.
"""

_PREVENT_IN_OPENING = """
def prevent_in_opening(market, orders, price):
    from exchange.simple.prevention import is_same_party, prevent, resolve

    orders = oldest_first(eligible(orders, BUY, price) + eligible(orders, SELL, price))
    seen = len(market.events)
    for index, order in enumerate(orders):
        for other in orders[:index]:
            is_live = order.leaves and other.leaves and order.side != other.side
            if is_live and is_same_party(order.ticket, other.ticket):
                prevent(market, order, resolve(order.ticket, order.leaves, other), price)
    return len(market.events) > seen


def try_opening(market: Market, book: Book) -> bool:
    while could_trade(list(book.queue.values())) and (price := opening_price(book)):
        if not prevent_in_opening(market, list(book.queue.values()), price):
            break
"""
_BY_PRICE = """
    if book.series.legs:
        from heapq import merge

        rank = lambda e: (-e.side * e.own_limit, e.ticket.terms.all_or_none, e.timestamp)
        sides = [sorted([e for e in queue if e.leaves and e.side == s], key=rank) for s in (1, -1)]
        queue = list(merge(*sides, key=lambda each: each.timestamp))
    for order in queue:
        if order.leaves:
"""

_TRADES_FIRST = """
    from collections import deque
    from exchange.complex.leg_markets import LegMarkets
    from exchange.complex.matching import Sweep

    def can_trade(order):
        legs = LegMarkets(book, order.side, rulebook.customers_first)
        contras = deque(book.contras(order.side, order.limit))
        step = Sweep(rulebook, book, order, contras)._next(legs, contras, order.leaves)
        return order.leaves and step and not order.ticket.terms.is_post_only

    before, due = len(market.events), _due(book)
    for side in dict.fromkeys(order.side for order in filter(can_trade, due)):
        for order in filter(can_trade, [each for each in due if each.side == side]):
            work(market, rulebook, book, order)
    for order in _due(book) if len(market.events) == before else []:
"""
_DROP_TAGS = """
    from exchange.model.calendar import trading_day_at

    changed, why = {}, None
    if is_break:
        changed[150] = "1" if fill.leaves else "2"
    if terms.carries_over and (is_break or not fill):
        changed[17] = f"N-{trading_day_at(activity.time).date:%y%m%d}-{number}"
    if exec_type == "D":
        reason = getattr(activity.rule.reason, "name", "")
        why = {"REPRICE": 3, "WASH": 5, "RELOAD": 4, "RETURNED": 4, "REROUTE": 4}.get(reason, 1)
    tags = [(tag, changed.get(tag, value)) for tag, value in tags]
"""
_TAKER_DECIDES = "prevent(market, order, resolve(order.ticket, order.leaves, contra), "
_LATER_DECIDES = (
    "older, newer = sorted((order, contra), key=lambda each: each.timestamp); "
    "prevent(market, newer, resolve(newer.ticket, newer.leaves, older), "
)

_STEP_UP_MEETS_LATER = """
    def _meets_later(self, market, level):
        from exchange.simple.prevention import is_same_party, resolve

        for other in level.orders():
            is_later = other.timestamp > self.order.timestamp
            if is_later and is_same_party(other.ticket, self.order.ticket):
                prevent(market, other, resolve(other.ticket, other.leaves, self.order), level.price)
                return True
        return False

    def _take_level(self, market: Market, level: Level, rule: Rule | None) -> None:
        if self._meets_later(market, level):
            return
"""

CORRECTIONS = [
    # What comes after an exposed order is the incoming one, and its modifier decides.
    (
        "exchange/auctions/step_up.py",
        "\n    def _take_level(self, market: Market, level: Level, rule: Rule | None) -> None:\n",
        _STEP_UP_MEETS_LATER,
    ),
    (
        "exchange/auctions/step_up.py",
        "        self._is_filled = False\n",
        "        self._is_filled, order.timestamp = False, market.next_timestamp()\n",
    ),
    (
        "exchange/auctions/step_up.py",
        "take(market, order, level, level.price == self.price)",
        "self._meets_later(market, level) or take(market, order, level, False)",
    ),
    # Of two complex orders, the later one's modifier decides.
    ("exchange/complex/matching.py", _TAKER_DECIDES, _LATER_DECIDES),
    ("exchange/complex/arca_coa.py", _TAKER_DECIDES, _LATER_DECIDES),
    # A COA ranks an order at its drill-through price by its original limit.
    ("exchange/complex/coa.py", "self.side * each.limit,", "self.side * each.own_limit,"),
    # A leg's reserve is refilled only once the complex order has finished.
    (
        "exchange/complex/execution.py",
        "    replenish(market, shares)\n",
        "    vars(market).setdefault('drawn', []).extend(shares)\n",
    ),
    (
        "exchange/complex/matching.py",
        "\n    def fills(self)",
        "        from exchange.simple.execution import replenish\n"
        "        replenish(market, vars(market).pop('drawn', []))\n\n    def fills(self)",
    ),
    # Complex orders that can trade do so before the others are repriced.
    ("exchange/complex/evaluation.py", "\n    for order in _due(book):\n", _TRADES_FIRST),
    # Under Cancel Oldest too, own orders are met one at a time, which can change their order.
    (
        "exchange/simple/prevention.py",
        "if conflict.modifier is Modifier.CANCEL_OLDEST:",
        "if False:",
    ),
    # A series with orders that route again reacts to its prices, and so delays its strategies.
    (
        "exchange/simple/book.py",
        "        return not self.is_trading\n",
        "        routes_again = any(each.ticket.terms.routes_again for each in self.resting())\n"
        "        return routes_again or not self.is_trading\n",
    ),
    # Match trade prevention applies to openings.
    (
        "exchange/simple/opening.py",
        "\ndef try_opening(market: Market, book: Book) -> bool:\n",
        _PREVENT_IN_OPENING,
    ),
    (
        "exchange/complex/opening.py",
        "    return len(book.queue) < before\n",
        "    from exchange.simple.opening import prevent_in_opening as prevent\n"
        "    return len(book.queue) < before or prevent(market, _participants(book), price)\n",
    ),
    # After a complex opening, the best price enters first.
    (
        "exchange/simple/opening.py",
        "\n    for order in queue:\n        if order.leaves:\n",
        _BY_PRICE,
    ),
    # A bulk port never takes from a market maker.
    ("exchange/market.py", "order.avoids_makers = order.has_swept", "order.has_swept"),
    (
        "exchange/simple/quotes.py",
        "    if book.is_trading:\n",
        "    order.avoids_makers = True\n    if book.is_trading:\n",
    ),
    # An order that ends an auction by moving stays on the feed meanwhile.
    ("exchange/simple/matching.py", "market.hide(order)  # if it was", "pass  # if it was"),
    # A drill-through price that was never reached ends with open trading.
    (
        "exchange/market.py",
        "        order.book.queue[order.id] = order\n",
        "        order.book.queue[order.id] = order\n"
        "        order.limit = order.own_limit if order.drill_timer is None else order.limit\n",
    ),
    # A refused Logon gets no message, and what DROP does not take a Business Message Reject.
    (
        "gateways/fix/connection.py",
        '            self._write(fix.encode("5", [*header, (58, error)]))\n',
        "",
    ),
    (
        "gateways/fix/connection.py",
        '"3", [(45, sequence), (372, kind), (373, 11), (58, "DROP is read-only")]',
        '"j", [(45, sequence), (58, "Unsupported Message Type"), (372, kind), (380, 3)]',
    ),
    # On DROP, a break has its fill's ExecType, a restatement a reason, and a carried order a date.
    ("gateways/fix/reports.py", "    return tags + (", _DROP_TAGS + "    return tags + ("),
    ("gateways/fix/reports.py", "[(58, activity.rule)])", "[(58, activity.rule), (378, why)])"),
]


def correct(folder):
    for name, wrong, right in CORRECTIONS:
        text = (folder / name).read_text()
        assert wrong in text, f"{name} lacks {wrong!r}"
        (folder / name).write_text(text.replace(wrong, right))
