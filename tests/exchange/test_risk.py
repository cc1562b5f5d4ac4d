"""The risk monitor (Rule 21.16), mass cancels and lockouts."""

import pytest

from exchange.model import commands, rules
from exchange.model.limits import Limit, Lockout, Trigger
from exchange.model.tickets import BUY, SELL
from tests.support.market import FOK, GTC, ROUTABLE, Market


def watched(trigger, amount, per_class=True, market=None, **more):
    market = market or Market()
    market.apply(
        commands.SetRiskLimits(market.firm("MMAA"), [Limit(per_class, trigger, amount, **more)])
    )
    return market


def hit(market, size, resting=100, price="2.00", port="MMAA", **terms):
    """Trades `size` against a fresh order of the watched firm. Returns whether that tripped it."""
    order = market.sell(resting, price, port=port, **terms)
    market.buy(size, price, **terms)
    order.cancel()
    return market.buy(1, "0.01", port=port, **terms).refusal is not None


@pytest.mark.parametrize(
    ("trigger", "amount", "sizes"),
    [
        (Trigger.VOLUME, 10, [4, 5, 1]),
        (Trigger.COUNT, 3, [50, 50, 1]),
        (Trigger.NOTIONAL, 20, [4, 5, 1]),
    ],
)
def test_reaching_the_limit_trips_it(trigger, amount, sizes):
    market = watched(trigger, amount)
    assert [hit(market, size) for size in sizes] == [False, False, True]


def test_percentages_add_up_exactly():
    market = watched(Trigger.PERCENT, 100)
    assert [hit(market, 1, resting=3) for _ in range(3)] == [False, False, True]


def test_a_percentage_is_of_the_size_at_the_last_update_and_sides_do_not_net():
    market = watched(Trigger.PERCENT, 100)
    market.quote((BUY, 10, "1.00"), (SELL, 100, "1.10"))
    market.sell(5, "1.00")
    market.quote((SELL, 4, "1.10"))
    market.buy(1, "1.10")
    assert market.bids == [(5, "1.00")]
    market.buy(1, "1.10")
    assert (market.bids, market.offers) == ([], [])


def test_a_window_opens_with_a_trade_and_does_not_roll():
    market = watched(Trigger.VOLUME, 10, window_ms=1000)
    market.advance(500)
    trips = []
    for wait, size in [(0, 1), (999, 8), (1, 8), (999, 2)]:
        market.advance(wait)
        trips.append(hit(market, size))
    assert trips == [False, False, False, True]


def test_without_a_window_the_count_lasts_the_day_and_no_longer():
    market = watched(Trigger.VOLUME, 10)
    hit(market, 9)
    market.advance(to="15:00")
    assert hit(market, 1)
    market.advance(to="2027-03-02T10:00")
    assert not hit(market, 9)


@pytest.mark.parametrize(
    ("per_class", "rule"), [(True, rules.CLASS_TRIPPED), (False, rules.FIRM_TRIPPED)]
)
def test_a_trip_cancels_and_refuses_within_its_scope(per_class, rule):
    market = watched(Trigger.VOLUME, 10, per_class)
    stop = market.buy(1, stop="9.00", port="MMAA/2", series=market.sibling)
    elsewhere = market.buy(1, "1.00", port="MMAA", series=market.unrelated)
    hit(market, 10)
    assert (stop.cancelled, elsewhere.cancelled) == (rule, None if per_class else rule)
    assert market.quote((BUY, 1, "1.00")).rules == [rule]
    assert market.buy(1, "1.00").refusal is None


def test_a_firm_wide_count_spans_classes():
    for per_class in (True, False):
        market = watched(Trigger.VOLUME, 10, per_class)
        hit(market, 5)
        assert hit(market, 5, series=market.unrelated) is not per_class


def test_a_count_per_port():
    market = watched(Trigger.VOLUME, 10, session="*")
    assert [hit(market, 6, port=port) for port in ("MMAA", "MMAA/2", "MMAA")] == [
        False,
        False,
        True,
    ]
    assert not hit(market, 1, port="MMAA/2")
    market = watched(Trigger.VOLUME, 10, session="MMAA/2")
    assert [hit(market, 10, port=port) for port in ("MMAA", "MMAA/2")] == [False, True]


def test_the_tripping_price_level_stands_and_the_next_is_spared():
    market = watched(Trigger.VOLUME, 5)
    offers = [market.sell(10, price, port="MMAA") for price in ("1.00", "1.00", "1.01")]
    market.buy(30, "1.01")
    assert ([order.filled for order in offers], market.bids) == ([10, 10, 0], [(10, "1.01")])


def test_a_taker_that_trips_goes_no_further():
    market = watched(Trigger.VOLUME, 5)
    market.away(ask="1.00", size=5)
    market.sell(10, "1.01")
    order = market.buy(30, "1.01", port="MMAA", routing=ROUTABLE)
    assert (order.filled, order.cancelled) == (5, rules.CLASS_TRIPPED)


def test_a_trip_never_leaves_a_fill_or_kill_half_done():
    market = watched(Trigger.VOLUME, 5)
    offers = [market.sell(10, price, port="MMAA") for price in ("1.00", "1.01")]
    assert market.buy(15, "1.01", tif=FOK).filled == 15
    assert offers[1].cancelled is rules.CLASS_TRIPPED


def test_an_opening_trade_counts():
    market = watched(Trigger.VOLUME, 5, market=Market(start="09:00"))
    market.away("1.00", "1.10")
    order, _ = market.sell(10, "1.00", port="MMAA"), market.buy(5, "1.10")
    market.advance(to="09:30")
    assert (order.filled, order.cancelled) == (5, rules.CLASS_TRIPPED)


def test_a_reset_lifts_its_own_scope_and_zeroes_the_count():
    market = watched(Trigger.VOLUME, 10)
    hit(market, 10)
    market.apply(commands.ResetRisk(market.port("MMAA"), ["", "ABC"], []))
    assert market.buy(1, "1.00", port="MMAA").refusal is rules.CLASS_TRIPPED
    market.apply(commands.ResetRisk(market.port("MMAA"), ["XYZ"], []))
    assert [hit(market, size) for size in (9, 1)] == [False, True]


@pytest.mark.parametrize(
    ("filters", "cancelled"),
    [
        ({}, "plain efid class group gtc stop routed"),
        ({"is_purge": True}, "plain efid class group gtc stop routed port"),
        ({"efid": "A2"}, "efid"),
        ({"underlying": "ABC"}, "class"),
        ({"units": [2]}, "class"),
        ({"custom_groups": (7, 8)}, "group"),
        ({"routing_firm": "R"}, "routed"),
        ({"spares_carried": True}, "plain efid class group stop routed"),
        ({"includes_simple": False}, ""),
    ],
)
def test_mass_cancel_filters(market, filters, cancelled):
    orders = {
        "plain": {},
        "efid": {"efid": "A2"},
        "class": {"series": market.unrelated},
        "group": {"custom_group": 7},
        "gtc": {"tif": GTC},
        "stop": {"stop": "2.00"},
        "routed": {"routing_firm": "R"},
        "port": {"port": "A/2"},
        "stranger": {"port": "B"},
    }
    handles = {
        name: market.buy(1, "1.00", **{"port": "A"} | terms) for name, terms in orders.items()
    }
    batch = market.apply(commands.MassCancel(market.port("A"), **{"units": [1, 2]} | filters))
    assert [name for name, order in handles.items() if order.cancelled] == cancelled.split()
    assert sum(batch[-1].counts.values()) == len(cancelled.split())


@pytest.mark.parametrize(
    ("scope", "lockout", "rule", "free"),
    [
        ({}, Lockout("A", 1), rules.FIRM_LOCKED_OUT, {"efid": "A2"}),
        ({"underlying": "XYZ"}, Lockout("A", 1, "XYZ"), rules.CLASS_LOCKED_OUT, {"efid": "A2"}),
        (
            {"custom_groups": (7,)},
            Lockout("A", 1, "", 7),
            rules.FIRM_LOCKED_OUT,
            {"custom_group": 8},
        ),
    ],
)
def test_lockouts(market, scope, lockout, rule, free):
    terms = {"port": "A/2", "custom_group": 7}
    survivor = market.buy(5, "1.00", **terms)
    market.apply(commands.MassCancel(market.port("A"), [1, 2], efid="A", locks_out=True, **scope))
    assert (market.buy(1, "1.00", **terms).refusal, survivor.modify(6)) == (rule, rule)
    assert market.buy(1, "1.00", **terms | free).refusal is None
    survivor.cancel()
    assert survivor.cancelled is rules.USER_CANCEL
    market.apply(commands.ResetRisk(market.port("A"), [], [lockout]))
    assert market.buy(1, "1.00", **terms).refusal is None
