"""Rule 21.8, and Arca's Rule 6.76A."""

from fractions import Fraction
from math import floor
from random import Random

import pytest

from exchange.model import events, rules
from exchange.trading.shares import pro_rata
from tests.support.market import CUSTOMER, FIRM, MAKER, Market, kinds


def test_best_price_first_at_the_resting_price(market):
    worse, better = market.sell(5, "1.02"), market.sell(5, "1.01")
    assert market.buy(12, "1.05").trades == [(better, 5, "1.01"), (worse, 5, "1.02")]
    assert (market.bids, market.offers) == ([(2, "1.05")], [])


def test_a_trade_is_reported_in_full_and_in_order(market):
    market.sell(5, "1.00")
    seen = len(market.log)
    market.buy(8, "1.00")
    assert kinds(market.log[seen:]) == ["Accepted", "Filled", "Filled", "Traded", "Displayed"]


def test_customer_trades_before_a_larger_earlier_quote(market):
    maker = market.sell(100, "1.00", capacity=MAKER)
    customer = market.sell(5, "1.00", capacity=CUSTOMER)
    assert market.buy(10, "1.00").trades == [(customer, 5, "1.00"), (maker, 5, "1.00")]


def test_customers_go_by_time_and_a_fill_keeps_their_place(market):
    first, second = (market.sell(size, "1.00", capacity=CUSTOMER) for size in (5, 50))
    market.buy(3, "1.00")
    assert market.buy(4, "1.00").trades == [(first, 2, "1.00"), (second, 2, "1.00")]


@pytest.mark.parametrize(
    ("quantity", "sizes", "shares"),
    [
        (10, [30, 20, 10], [5, 3, 2]),
        (5, [10, 10, 10], [2, 2, 1]),
        (10, [43, 34, 23], [5, 3, 2]),
        (10, [55, 26, 19], [6, 3, 1]),
        (1, [1, 1, 2], [0, 0, 1]),
    ],
)
def test_pro_rata(market, quantity, sizes, shares):
    resting = [market.sell(size, "1.00") for size in sizes]
    market.buy(quantity, "1.00")
    assert [order.filled for order in resting] == shares


def led(**settings):
    return Market(primary_market_maker="MMAA", **settings)


def test_primary_market_maker_gets_40_percent_among_several():
    market = led()
    resting = [
        market.sell(10, "1.00", capacity=CUSTOMER),
        market.sell(50, "1.00", capacity=MAKER, port="MMAA"),
        market.sell(100, "1.00"),
        market.sell(50, "1.00"),
    ]
    market.buy(60, "1.00")
    assert [order.filled for order in resting] == [10, 20, 20, 10]


@pytest.mark.parametrize(
    ("size", "other", "quantity", "due"),
    [
        (20, 80, 11, 7),  # 60% of 11 is 6.6
        (90, 10, 20, 18),  # its pro-rata share is more
        (4, 96, 20, 4),  # capped at its size
    ],
)
def test_entitlement_against_one_other_order(size, other, quantity, due):
    market = led()
    rival, primary = (
        market.sell(other, "1.00"),
        market.sell(size, "1.00", capacity=MAKER, port="MMAA"),
    )
    market.buy(quantity, "1.00")
    assert (primary.filled, rival.filled) == (due, quantity - due)


def quoted(market, **primary):
    return [
        market.sell(20, "1.00", **{"capacity": MAKER, "port": "MMAA", **primary}),
        market.sell(20, "1.00", capacity=MAKER, port="MMBB"),
        market.sell(20, "1.00", capacity=MAKER, port="AWAY"),
    ]


@pytest.mark.parametrize(
    ("quantity", "directed_to", "shares"),
    [
        (30, "MMBB", [9, 12, 9]),
        (30, "AWAY", [12, 9, 9]),  # not appointed
        (30, "MMCC", [12, 9, 9]),  # not at the price
        (5, "", [5, 0, 0]),
        (5, "MMAA", [5, 0, 0]),
        (5, "MMBB", [2, 2, 1]),
        (6, "", [2, 2, 2]),
    ],
)
def test_directed_and_small_orders(quantity, directed_to, shares):
    market = led()
    resting = quoted(market)
    market.buy(quantity, "1.00", directed_to=directed_to)
    assert [order.filled for order in resting] == shares


def test_entitlement_needs_market_maker_capacity():
    market = led()
    resting = quoted(market, capacity=FIRM)
    market.buy(30, "1.00")
    assert [order.filled for order in resting] == [10, 10, 10]


def test_entitlement_needs_the_nbbo_at_arrival():
    market = led()
    resting = quoted(market)
    market.sell(1, "0.99")
    market.buy(31, "1.00")
    assert [order.filled for order in resting] == [10, 10, 10]


def test_reserve_trades_after_all_displayed_size(market):
    resting = [market.buy(n, "1.00", max_floor=f) for n, f in ((100, 10), (50, 10), (20, 0))]
    market.sell(60, "1.00")
    assert [order.filled for order in resting] == [24, 16, 20]


def test_customer_reserve_is_behind_other_displayed_size_and_ahead_of_other_reserve(market):
    other = market.buy(50, "1.00", max_floor=10)
    customer = market.buy(20, "1.00", max_floor=5, capacity=CUSTOMER)
    trades = [(order, size) for order, size, _ in market.sell(35, "1.00").trades]
    assert trades == [(customer, 5), (other, 10), (customer, 15), (other, 5)]


def test_arca_goes_by_time_with_no_customer_priority():
    market = Market(rulebook="arca")
    first = market.sell(20, "1.00", max_floor=5)
    second = market.sell(5, "1.00", capacity=CUSTOMER)
    trades = [(order, size) for order, size, _ in market.buy(12, "1.00").trades]
    assert trades == [(first, 5), (second, 5), (first, 2)]


@pytest.mark.parametrize(
    ("customer", "quantity", "shares"),
    [(0, 21, [13, 8]), (0, 5, [0, 5]), (0, 60, [30, 30]), (4, 14, [6, 4, 4])],
)
def test_arca_lead_market_maker(customer, quantity, shares):
    market = led(rulebook="arca")
    resting = [market.sell(30, "1.00")]
    resting += [market.sell(customer, "1.00", capacity=CUSTOMER)] if customer else []
    resting.append(market.sell(50, "1.00", capacity=MAKER, port="MMAA"))
    market.buy(quantity, "1.00")
    assert [order.filled for order in resting] == shares


def slow_pro_rata(quantity, sizes):
    quantity = min(quantity, sum(sizes))
    exact = [Fraction(quantity * size, sum(sizes) or 1) for size in sizes]
    shares = [floor(share) for share in exact]
    by_size_then_age = sorted(range(len(sizes)), key=lambda i: -sizes[i])
    halves = [i for i in by_size_then_age if exact[i] % 1 >= Fraction(1, 2)]
    rest = [i for i in by_size_then_age if 0 < exact[i] % 1 < Fraction(1, 2)]
    for index in (halves + rest)[: quantity - sum(shares)]:
        shares[index] += 1
    return shares


def slow_allocation(quantity, orders):
    """The five steps of the rule, spelled out. An order is (kind, shown, hidden)."""
    got = [0] * len(orders)

    def left():
        return quantity - sum(got)

    def share(pool, indexes, column):
        for index, part in zip(
            indexes, slow_pro_rata(pool, [orders[i][column] for i in indexes]), strict=True
        ):
            got[index] += part

    def of(*wanted):
        return [index for index, order in enumerate(orders) if order[0] in wanted]

    for index in of("customer"):
        got[index] += min(left(), orders[index][1])
    if of("primary"):
        everyone = of("primary", "other")
        plain = dict(
            zip(everyone, slow_pro_rata(left(), [orders[i][1] for i in everyone]), strict=True)
        )
        rate = Fraction(60 if len(of("other")) == 1 else 40, 100)
        due = max(sum(plain[i] for i in of("primary")), floor(left() * rate + Fraction(1, 2)))
        share(left() if quantity <= 5 else due, of("primary"), 1)
    share(left(), of("other"), 1)
    for index in of("customer"):
        got[index] += min(left(), orders[index][2])
    share(left(), of("primary", "other"), 2)
    return got


def test_the_engine_agrees_with_a_slow_allocator():
    rng = Random(1)
    terms = {"customer": {"capacity": CUSTOMER}, "primary": {"capacity": MAKER, "port": "MMAA"}}
    for _ in range(1500):
        orders = [
            (
                rng.choice(["customer", "primary", "other", "other"]),
                rng.randint(1, 30),
                rng.choice([0, 0, 25, 7]),
            )
            for _ in range(rng.randint(1, 6))
        ]
        market, quantity = led(), rng.randint(1, rng.choice([8, 40, 150]))
        resting = [
            market.sell(shown + hidden, "1.00", max_floor=shown, **terms.get(kind, {}))
            for kind, shown, hidden in orders
        ]
        market.buy(quantity, "1.00")
        assert [o.filled for o in resting] == slow_allocation(quantity, orders), (quantity, orders)


def test_shares_add_up_and_never_exceed_a_size():
    rng = Random(2)
    for _ in range(3000):
        sizes = [rng.randint(0, rng.choice([2, 999_999])) for _ in range(rng.randint(1, 9))]
        quantity = rng.randint(0, sum(sizes))
        shares = pro_rata(quantity, sizes)
        assert sum(shares) == quantity
        assert all(share <= size for share, size in zip(shares, sizes, strict=True))


def test_a_fill_carries_its_rule_and_numbers(market):
    mine, _ = market.sell(35, "1.05"), market.sell(65, "1.05")
    market.buy(20, "1.05")
    [fill] = mine.events(events.Filled)
    assert (fill.quantity, fill.rule, fill.basis) == (7, rules.PRO_RATA, events.Basis(20, 35, 100))
