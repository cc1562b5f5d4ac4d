"""Rule 21.20(a) to (c): strategies, the complex book, legging and managed interest."""

import pytest

from exchange.model import commands, events, rules
from exchange.model.limits import Limit, Trigger
from exchange.model.members import Sweep
from exchange.model.tickets import BUY, SELL, Modifier, Position, Prevention
from tests.support.market import CUSTOMER, FIRM, FOK, GTC, IOC, MAKER, POST_ONLY, px
from tests.support.spreads import Spreads, against, legs_of

ONE_BY_TWO = {"legs": {"C50": 1, "C55": -2}, "quotes": [("6.00", "6.50"), ("2.00", "2.30")]}


def test_the_same_legs_in_any_order_or_multiple_are_one_strategy():
    market = Spreads()
    again, reverse = market.define({"C55": -3, "C50": 3}), market.define({"C50": -1, "C55": 1})
    assert (again.strategy, again.created) == (market.series, 1)
    assert (reverse.strategy is market.series, reverse.created) == (False, 2)


@pytest.mark.parametrize(
    ("legs", "rule"),
    [
        ([("C50", 1)], rules.TOO_MANY_LEGS),
        ([], rules.TOO_MANY_LEGS),
        ([("C50", 1), ("C55", -1), ("C60", 1), ("C70", -1)], rules.TOO_MANY_LEGS),
        ([("C50", 1), ("C50", -1)], rules.LEG_REPEATED),
        ([("C50", 1), ("ABCC50", -1)], rules.LEGS_OF_TWO_CLASSES),
        ([("C50", 10), ("C55", -31)], rules.RATIO_TOO_WIDE),
        ([("C50", 1), ("C55", -3)], rules.TOO_MANY_STRATEGIES),
    ],
)
def test_strategies_that_are_refused(legs, rule):
    assert Spreads(max_legs=3, max_strategies=1).define(legs).rule is rule


def test_a_strategy_outlasts_the_day_only_with_orders():
    market = Spreads()
    idle, carried = market.define({"C50": 1, "C60": -1}).strategy, market.buy(5, "2.80", tif=GTC)
    listed = [e for e in market.advance(to="2027-03-02T09:31") if type(e) is events.StrategyListed]
    assert [e.series for e in listed] == [market.series]
    assert (market.bids, carried.cancelled) == ([(5, "2.80")], None)
    assert market.buy(1, "1.00", series=idle).refusal is rules.STRATEGY_LAPSED


def test_a_gtc_order_expires_with_its_first_leg():
    market = Spreads({"JUNC50": 1, "C50": -1}, ())
    order = market.buy(1, "0.50", tif=GTC)
    market.advance(to="2027-03-19T16:00")
    assert order.cancelled is rules.OPTION_EXPIRED


def test_the_sbbo_counts_no_bid_as_zero_and_needs_an_offer():
    market = Spreads(quotes=[("6.00", "6.50"), (None, None)])
    assert market.engine.sbbo(market.series) == (None, px("6.50"))
    assert market.buy(1, "4.00").fills == []
    market = Spreads(**ONE_BY_TWO)
    assert market.engine.sbbo(market.series) == (px("1.40"), px("2.50"))


def test_price_and_then_time_with_no_favour_for_customers():
    market = Spreads()
    first, customer = market.sell(5, "3.10"), market.sell(5, "3.10", capacity=CUSTOMER)
    best = market.sell(5, "3.09")
    assert against(market.buy(12, "3.20")) == [
        (best, 5, "3.09"),
        (first, 5, "3.10"),
        (customer, 2, "3.10"),
    ]
    assert market.offers == [(3, "3.10")]


@pytest.mark.parametrize("price", ["-0.10", "0.00", "0.10"])
def test_credit_even_and_debit_prices_all_trade(price):
    market = Spreads({"C50": 1, "P50": -1}, [("2.00", "2.40"), ("2.00", "2.40")])
    market.sell(5, price)
    assert market.offers == [(5, price)]
    order = market.buy(2, price)
    assert (order.fills, market.offers) == ([(2, price)], [(3, price)])
    assert sum(size * px(each) for _, size, each in legs_of(order)) == 2 * px(price)


def test_net_prices_and_legs_are_in_pennies_whatever_the_tick():
    market = Spreads(ticks="standard")
    assert market.buy(1, "3.015").refusal is rules.NET_NOT_IN_PENNIES
    market.sell(1, "3.01")
    assert market.buy(1, "3.01").fills == [(1, "3.01")]


def test_no_leg_trades_at_zero():
    market = Spreads({"C50": 1, "C55": 1}, [(None, "0.05"), (None, "0.05")])
    market.sell(1, "0.01")
    assert legs_of(market.buy(1, "0.02")) == [("C50", 1, "0.01"), ("C55", 1, "0.01")]


def test_a_customers_price_needs_another_leg_inside_its_bbo():
    market = Spreads(quotes=[("6.00", "6.01"), ("3.00", "3.01")])
    for side, price in ((BUY, "6.00"), (SELL, "6.01")):
        market.leg("C50", side, 1, price, capacity=CUSTOMER)
    seller, buyer = market.sell(1, "3.00"), market.buy(1, "3.00")
    assert buyer.fills == []
    market.makers["C55", SELL].modify(price="3.02")
    assert against(buyer) == [(seller, 1, "3.00")]
    assert legs_of(buyer) == [("C50", 1, "6.01"), ("C55", -1, "3.01")]


def test_at_one_price_customers_on_the_legs_then_complex_orders_then_the_legs():
    market = Spreads()
    resting = market.sell(4, "3.50")
    customer = market.leg("C50", SELL, 3, "6.50", capacity=CUSTOMER)
    order = market.buy(10, "3.50")
    assert against(order) == [("legs", 3, "3.50"), (resting, 4, "3.50"), ("legs", 3, "3.50")]
    assert (customer.filled, market.makers["C50", SELL].filled) == (3, 3)


def test_a_better_leg_market_goes_before_a_complex_order():
    market = Spreads()
    resting = market.sell(5, "3.52")
    order = market.buy(15, "3.55")
    assert against(order) == [("legs", 10, "3.50"), (resting, 5, "3.52")]


def test_legging_goes_level_by_level_in_ratio_and_takes_reserve():
    market = Spreads(**ONE_BY_TWO)
    market.leg("C55", BUY, 5, "2.01", max_floor=1)
    order = market.buy(9, "2.50")
    assert order.fills == [(2, "2.48")]  # one contract is left at 2.01, in the way of 2.00
    assert legs_of(order) == [("C50", 2, "6.50"), ("C55", -1, "2.01"), ("C55", -3, "2.01")]
    assert market.bids == [(7, "2.48")]


def test_entitlements_apply_to_legging():
    market = Spreads(quotes=[(None, None), ("3.00", "3.30")], primary_market_maker="MMAA")
    primary = market.leg("C50", SELL, 10, "6.50", port="MMAA", capacity=MAKER)
    other = market.leg("C50", SELL, 90, "6.50")
    market.buy(10, "3.50")
    assert (primary.filled, other.filled) == (6, 4)


@pytest.mark.parametrize(
    ("legs", "terms", "may_leg"),
    [
        ({"C50": 1, "C55": 1}, {}, False),
        ({"P50": -1, "P55": -1}, {}, False),
        ({"C50": 1, "C55": 1}, {"capacity": CUSTOMER}, False),
        ({"C50": 1, "C55": 1}, {"coa": True}, False),
        ({"C50": 1, "C55": 1}, {"capacity": CUSTOMER, "coa": True}, True),
        ({"C50": 1, "P50": 1}, {}, True),
        ({"C50": 1, "P50": 1, "C55": 1}, {"capacity": CUSTOMER, "coa": True}, False),
        ({"C50": 1, "P50": 1, "P55": -1, "C60": 1}, {}, True),
        ({"C50": 1, "P50": 1, "P55": -1, "C60": 1, "C70": 1}, {}, False),
        ({"C50": 1, "P50": 1}, {"complex_only": True}, False),
    ],
)
def test_which_orders_may_leg(legs, terms, may_leg):
    market = Spreads(legs, [("1.00", "1.10")] * 5)
    order = market.buy(1, tif=IOC, **terms)
    market.advance(100)
    assert order.filled == may_leg


def test_a_managed_order_follows_the_sbbo_to_its_limit_and_legs_when_it_can():
    market = Spreads(**ONE_BY_TWO)
    odd = market.leg("C55", BUY, 1, "2.10")
    order = market.buy(100, "2.34")
    assert market.bids == [(100, "2.30")]
    customer = market.leg("C50", SELL, 1, "6.50", capacity=CUSTOMER)
    assert market.bids == [(100, "2.29")]
    customer.cancel()
    odd.modify(price="2.09")
    assert market.bids == [(100, "2.32")]
    odd.modify(price="2.05")
    assert market.bids == [(100, "2.34")]
    market.leg("C55", BUY, 5, "2.08")
    assert (order.fills, market.bids) == ([(2, "2.34")], [(98, "2.34")])
    assert [e.display_price for e in order.events(events.Restated)] == [
        22_900,
        23_000,
        23_200,
        23_400,
    ]


def test_a_managed_order_trades_at_its_display_price():
    market = Spreads()
    managed = market.buy(5, "3.55", complex_only=True)
    assert against(market.sell(2, "3.00")) == [(managed, 2, "3.50")]


def test_a_quote_update_is_whole_before_a_strategy_reacts():
    market = Spreads()
    order, strategy = market.buy(5, "3.40"), market.series
    market.series = market.find("C50")
    market.quote((SELL, 5, "6.40"), (SELL, 5, "6.45"))
    assert order.fills == []
    market.quote((SELL, 5, "6.39"))
    assert (order.fills, market.engine.depth(strategy, BUY)) == ([(5, "3.39")], [])


def test_a_market_order_legs_and_then_rests_within_its_protection():
    market = Spreads()
    order = market.buy(12)
    assert (order.fills, market.bids) == ([(10, "3.50")], [(2, "3.60")])
    market.advance(2000)
    assert order.cancelled is rules.COMPLEX_DRILL_OVER
    assert market.buy(1).cancelled is rules.NO_PRICE_TO_REST


def test_an_ioc_does_not_rest():
    market = Spreads()
    assert (market.buy(12, "3.50", tif=IOC).cancelled, market.bids) == (rules.IOC_REMAINDER, [])


def test_post_only_is_rejected_if_it_would_trade_or_lock_and_never_takes():
    market = Spreads()
    assert market.buy(1, "3.50", routing=POST_ONLY).refusal is rules.COMPLEX_WOULD_REMOVE
    market.sell(1, "3.30")
    assert market.buy(1, "3.30", routing=POST_ONLY).refusal is rules.COMPLEX_WOULD_REMOVE
    order = market.buy(1, "3.29", routing=POST_ONLY, coa=True)
    market.leg("C50", SELL, 5, "6.25")
    assert (order.fills, market.bids, market.notices()) == ([], [(1, "3.25")], [])


@pytest.mark.parametrize(
    ("terms", "rule"),
    [
        ({"tif": FOK}, rules.COMPLEX_CONTINGENCY),
        ({"all_or_none": True}, rules.COMPLEX_CONTINGENCY),
        ({"complex_only": True, "tif": GTC}, rules.COMPLEX_ONLY_TIME),
        ({"prevention": Prevention(Modifier.DECREMENT)}, rules.COMPLEX_MTP),
        ({"capacity": MAKER}, rules.COMPLEX_CAPACITY),
        ({"port": "MMAA/bulk", "routing": POST_ONLY}, rules.COMPLEX_ON_BULK_PORT),
    ],
)
def test_complex_orders_that_are_refused(terms, rule):
    assert Spreads(complex_capacities=frozenset([FIRM])).buy(1, "3.00", **terms).refusal is rule


def test_a_closing_only_leg_must_close():
    market = Spreads({"C50": 1, "CLOSE": -1}, ())
    assert market.buy(1, "1.00").refusal is rules.CLOSING_ONLY
    assert market.buy(1, "1.00", capacity=MAKER, routing=POST_ONLY).refusal is rules.CLOSING_ONLY
    assert market.buy(1, "1.00", leg_positions=(Position.OPEN, Position.CLOSE)).refusal is None


@pytest.mark.parametrize(
    ("modifier", "bids", "offers"),
    [
        (Modifier.CANCEL_NEWEST, [], [(5, "3.00")]),
        (Modifier.CANCEL_OLDEST, [(3, "3.00")], []),
        (Modifier.CANCEL_BOTH, [], []),
    ],
)
def test_mtp_on_the_complex_book(modifier, bids, offers):
    market = Spreads()
    market.sell(5, "3.00", port="A", prevention=Prevention(Modifier.CANCEL_NEWEST))
    assert market.buy(3, "3.00", port="A", prevention=Prevention(modifier)).fills == []
    assert (market.bids, market.offers) == (bids, offers)


def test_mtp_when_legging_cancels_the_complex_order_whatever_its_modifier():
    market, mtp = Spreads(), {"port": "A", "prevention": Prevention(Modifier.CANCEL_OLDEST)}
    own = market.leg("C55", BUY, 1, "3.00", **mtp)
    order = market.buy(3, "3.50", **mtp)
    assert (order.fills, order.cancelled, own.cancelled) == ([], rules.LEGGING_MTP, None)


def test_a_size_cut_keeps_priority_and_a_new_price_trades():
    market = Spreads()
    first, second = market.sell(5, "3.10"), market.sell(5, "3.10")
    first.modify(quantity=2)
    order = market.buy(3, "3.00")
    order.modify(price="3.10")
    assert against(order) == [(first, 2, "3.10"), (second, 1, "3.10")]


@pytest.mark.parametrize(
    ("trigger", "reached"),
    [(Trigger.VOLUME, 6), (Trigger.COUNT, 2), (Trigger.NOTIONAL, 21), (Trigger.PERCENT, 40)],
)
def test_the_risk_monitor_counts_legs_but_the_percentage_of_the_package(trigger, reached):
    for limit, cancelled in ((reached, rules.CLASS_TRIPPED), (reached + 1, None)):
        market = Spreads(**ONE_BY_TWO)
        market.apply(commands.SetRiskLimits(market.firm("A"), [Limit(True, trigger, limit)]))
        market.makers["C50", SELL].modify(quantity=2)
        order = market.buy(5, "2.50", port="A")  # 2 at 6.50, and 4 at 2.00
        assert (order.filled, order.cancelled) == (2, cancelled)


def test_a_trip_on_one_leg_does_not_stop_the_others():
    market = Spreads(quotes=())
    market.apply(commands.SetRiskLimits(market.firm("MMAA"), [Limit(True, Trigger.VOLUME, 1)]))
    quotes = [
        market.leg(*each, port="MMAA")
        for each in (("C50", SELL, 9, "6.50"), ("C55", BUY, 9, "3.00"))
    ]
    market.buy(5, "3.50")
    assert [(each.filled, each.cancelled) for each in quotes] == [(5, rules.CLASS_TRIPPED)] * 2


def test_mass_cancels_and_disconnects_reach_complex_orders():
    market = Spreads()
    port = market.port("B", cancel_on_disconnect=Sweep.ALL)
    simple, resting = market.leg("C50", BUY, 1, "5.00", port="B"), market.buy(1, "2.80", port="B")
    market.apply(commands.MassCancel(port, [1], includes_simple=False))
    assert (simple.cancelled, resting.cancelled) == (None, rules.MASS_CANCEL)
    auctioned = market.buy(1, "2.80", port="B", coa=True)
    market.apply(commands.MassCancel(port, [1], includes_complex=False))
    assert (simple.cancelled, auctioned.cancelled) == (rules.MASS_CANCEL, None)
    market.apply(commands.Disconnect(port))
    assert (auctioned.cancelled, market.running) == (rules.DISCONNECTED, 0)


def test_busting_a_package_breaks_each_leg():
    market = Spreads()
    order = market.buy(2, "3.50")
    market.bust(order.events(events.Filled)[0].exec_id)
    assert [e.fill for e in order.events(events.Busted)] == order.events(events.LegFilled)
    assert len(market.makers["C55", BUY].events(events.Busted)) == 1


def test_an_idle_strategy_is_not_visited():
    market = Spreads()
    leg = market.engine.market.books["XYZC50"]
    order = market.buy(1, "3.00")
    assert leg.reacts()
    order.cancel()
    assert not leg.reacts()
