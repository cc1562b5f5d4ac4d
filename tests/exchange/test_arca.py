"""Arca Rule 6.91. The Complex BBO is 2.70-3.50, with ten on each leg."""

import pytest

from exchange.complex.arca.allocation import size_pro_rata
from exchange.model import events, rules
from exchange.model.tickets import BUY, SELL, Modifier, Prevention
from tests.support.market import CUSTOMER, FOK, GTC, GTD, IOC, OPG, POST_ONLY, px
from tests.support.spreads import Spreads, against, why_ended


def arca(*args, **settings):
    return Spreads(*args, rulebook="arca", coa_ms=500, **settings)


@pytest.fixture
def market():
    return arca()


def test_arca_ranks_by_price_and_time(market):
    first, _ = market.sell(5, "3.10"), market.sell(5, "3.10", capacity=CUSTOMER)
    best = market.sell(1, "3.09")
    assert against(market.buy(3, "3.10")) == [(best, 1, "3.09"), (first, 2, "3.10")]


def test_arca_ignores_away_prices_but_not_its_own(market):
    market.quote_away("C50", "6.00", "6.10")
    market.sell(1, "3.60")
    assert against(market.buy(1, "3.60")) == [("legs", 1, "3.50")]


@pytest.mark.parametrize(
    ("buy", "sell", "fills"),
    [
        ("3.40", "2.80", [(5, "3.10")]),  # the midpoint is 3.105
        ("3.00", "2.80", [(5, "3.00")]),
        ("3.40", "3.25", [(5, "3.25")]),
        ("3.70", "3.60", [(5, "3.51")]),  # outside the Complex NBBO: no auction, so it legs
    ],
)
def test_the_arca_opening(buy, sell, fills):
    market = arca(quotes=[("6.00", "6.51"), ("3.00", "3.30")], start="09:00")
    order, _ = market.buy(5, buy), market.sell(5, sell)
    market.advance(to="09:29:59")
    assert order.fills == []
    market.advance(to="09:30")
    assert order.fills == fills


def test_the_arca_opening_fills_better_prices_first_and_posts_the_rest():
    market = arca(start="09:00")
    at_price, better, seller = market.buy(5, "3.10"), market.buy(5, "3.20"), market.sell(7, "3.00")
    market.advance(to="09:30")
    assert against(seller) == [(better, 5, "3.10"), (at_price, 2, "3.10")]
    assert market.bids == [(3, "3.10")]


def test_a_resting_arca_order_legs_when_the_leg_markets_reach_it(market):
    order = market.buy(5, "3.40", tif=GTC)
    market.leg("C50", SELL, 3, "6.38")
    assert (against(order), market.bids) == ([("legs", 3, "3.38")], [(2, "3.40")])


@pytest.mark.parametrize(
    ("price", "terms", "rule"),
    [
        (None, {}, rules.ARCA_LIMIT_ONLY),
        ("3.00", {"routing": POST_ONLY}, rules.ARCA_LIMIT_ONLY),
        ("3.00", {"complex_only": True}, rules.ARCA_LIMIT_ONLY),
        ("3.00", {"tif": GTD}, rules.ARCA_TIME_IN_FORCE),
        ("3.00", {"tif": OPG}, rules.ARCA_TIME_IN_FORCE),
    ],
)
def test_arca_order_types(price, terms, rule):
    assert arca(start="09:00").buy(1, price, **terms).refusal is rule


@pytest.mark.parametrize(
    ("legs", "is_rejected"),
    [
        ({"C50": 1, "C55": 1}, True),
        ({"P50": -1, "P55": -2}, True),
        ({"C50": 1, "P50": 1}, False),
        ({"C50": 1, "P50": 1, "C55": 1}, True),
        ({"C50": 1, "P50": 1, "C55": -1}, False),
    ],
)
def test_one_directional_strategies(legs, is_rejected):
    assert (arca(legs, ()).buy(1, "1.00").refusal is rules.ONE_DIRECTIONAL) == is_rejected


def test_pnp_plus_rests_a_penny_inside_and_follows():
    market = arca({"C50": 1, "C55": -2}, [("6.00", "6.50"), ("2.00", "2.30")])
    market.port("P", pnp_plus=True)
    odd = market.leg("C55", BUY, 1, "2.10")
    market.buy(1, "2.35", port="P")
    assert market.bids == [(1, "2.29")]
    odd.modify(price="2.08")
    assert market.bids == [(1, "2.33")]
    odd.cancel()
    assert market.bids == [(1, "2.35")]


def test_fill_or_kill_counts_complex_orders_and_every_level_of_the_legs(market):
    market.sell(2, "3.40")
    market.leg("C50", SELL, 5, "6.55")
    market.leg("C55", BUY, 3, "2.95")
    killed = market.buy(16, "3.60", tif=FOK)
    assert (killed.fills, killed.cancelled) == ([], rules.FILL_OR_KILL)
    assert market.buy(15, "3.60", tif=FOK).fills == [(2, "3.40"), (10, "3.50"), (3, "3.60")]


def test_fill_or_kill_leaves_out_what_mtp_blocks(market):
    mtp = {"port": "A", "prevention": Prevention(Modifier.CANCEL_OLDEST)}
    own, _ = market.sell(5, "3.00", **mtp), market.sell(3, "3.00")
    assert (market.buy(4, "3.00", tif=FOK, **mtp).fills, own.cancelled) == ([], None)


def test_all_or_none_waits_hidden_and_last_at_its_price(market):
    whole = market.sell(5, "3.10", all_or_none=True)
    shown = market.sell(2, "3.10")
    assert market.offers == [(2, "3.10")]
    first = market.buy(4, "3.10")
    assert (against(first), whole.fills) == ([(shown, 2, "3.10")], [])
    second = market.buy(3, "3.10")
    assert against(whole) == [(first, 2, "3.10"), (second, 3, "3.10")]


def test_all_or_none_is_tried_again_when_the_legs_change(market):
    order = market.buy(12, "3.50", all_or_none=True)
    market.leg("C50", SELL, 2, "6.50")
    assert order.fills == []
    market.leg("C55", BUY, 2, "3.00")
    assert order.fills == [(12, "3.50")]


def test_a_coa_order_first_takes_complex_orders_inside_the_bbo(market):
    inside, _ = market.sell(2, "3.49"), market.sell(2, "3.50")
    order = market.buy(9, "3.50", coa=True)
    assert (against(order), market.notices()[0].quantity) == ([(inside, 2, "3.49")], 7)


@pytest.mark.parametrize(
    ("price", "resting", "ticks", "starts"),
    [
        ("2.70", None, None, False),
        ("2.71", None, None, True),
        ("3.00", "3.00", None, False),
        ("3.01", "3.00", None, True),
        ("3.39", None, 10, False),
        ("3.40", None, 10, True),
    ],
)
def test_the_conditions_for_an_arca_coa(price, resting, ticks, starts):
    market = arca(coa_ticks=ticks)
    if resting:
        market.buy(1, resting)
    market.buy(1, price, coa=True)
    assert market.running == starts


def test_an_arca_coa_needs_valid_leg_prices():
    market = arca({"C50": 1, "P50": 1}, [(None, "0.05"), (None, "0.05")])
    market.buy(1, "0.01", coa=True)
    assert market.running == 0
    market.buy(1, "0.02", coa=True)
    assert market.running == 1


def test_rfr_responses_and_the_interval(market):
    order = market.buy(5, "3.20", coa=True)
    changed, gone, worse = (
        market.respond(5, "3.15"),
        market.respond(5, "3.00"),
        market.respond(5, "3.30"),
    )
    assert market.respond(1, "3.00", BUY).refusal is rules.RFR_RESPONSE_SIDE
    changed.modify(quantity=3, price="3.10")
    gone.cancel()
    market.advance(499)
    assert (order.fills, market.offers, worse.cancelled) == ([], [], None)
    market.advance(1)
    assert (against(order), market.bids) == ([(changed, 3, "3.10")], [(2, "3.20")])
    assert worse.cancelled is rules.RFR_RESPONSE_UNFILLED


def test_size_pro_rata():
    assert size_pro_rata(10, [9, 7, 5]) == [4, 3, 3]
    assert size_pro_rata(10, [100, 10]) == [5, 5]
    assert size_pro_rata(1, [1, 1]) == [1, 0]


def test_arca_coa_allocation(market):
    order = market.buy(22, "3.50", coa=True)
    at_the_bbo, best = market.respond(5, "3.50"), market.respond(2, "3.00")
    improving = [market.respond(3, "3.40"), market.sell(4, "3.40")]
    market.advance(500)
    assert against(order) == [
        (best, 2, "3.00"),
        (improving[0], 3, "3.40"),
        (improving[1], 4, "3.40"),
        ("legs", 10, "3.50"),
        (at_the_bbo, 3, "3.50"),
    ]


def test_a_contra_order_at_the_initial_bbo_ends_it_and_takes_part(market):
    order = market.buy(5, "3.20", coa=True)
    market.respond(5, "3.00")
    incoming = market.sell(8, "2.70")
    assert why_ended(order) is rules.RFR_ENDS_FOR_CONTRA
    assert against(incoming) == [(order, 5, "2.70"), ("legs", 3, "2.70")]


def test_an_executable_contra_order_is_ranked_with_the_responses(market):
    order = market.buy(10, "3.20", coa=True)
    response, incoming = market.respond(9, "3.10"), market.sell(7, "3.10")
    ioc = market.sell(5, "3.10", tif=IOC)
    assert (market.running, order.fills) == (1, [])
    market.advance(500)
    assert against(order) == [(response, 4, "3.10"), (incoming, 3, "3.10"), (ioc, 3, "3.10")]
    assert (market.offers, ioc.cancelled) == ([(4, "3.10")], rules.IOC_REMAINDER)


def test_a_contra_order_that_is_not_executable_rests(market):
    market.buy(5, "3.20", coa=True)
    market.sell(5, "3.21")
    assert (market.running, market.offers) == (1, [(5, "3.21")])


def test_contra_coa_orders_start_their_own_in_price_and_time(market):
    market.buy(5, "3.00", coa=True, tif=IOC)
    for size, price in ((1, "3.30"), (2, "3.20"), (3, "3.20")):
        market.sell(size, price, coa=True, tif=IOC)
    assert market.running == 1
    market.advance(1500)
    assert [notice.quantity for notice in market.notices()] == [5, 2, 3, 1]


def test_a_better_order_on_its_side_ends_it_and_takes_what_is_left(market):
    order = market.buy(5, "3.20", coa=True)
    response, beyond = market.respond(7, "3.10"), market.respond(1, "3.25")
    later = market.buy(9, "3.25")
    assert (order.fills, why_ended(order)) == ([(5, "3.10")], rules.RFR_ENDS_FOR_BETTER)
    assert against(later) == [(response, 2, "3.10"), (beyond, 1, "3.25")]
    assert (market.bids, market.running) == ([(6, "3.25")], 0)


def test_an_equal_order_ends_it_only_at_the_initial_contra_bbo(market):
    order = market.buy(5, "3.55", coa=True)
    market.buy(1, "3.49")
    assert (market.running, market.bids) == (1, [(1, "3.49")])
    later = market.buy(9, "3.50")
    assert why_ended(order) is rules.RFR_ENDS_FOR_MARKETABLE
    assert (order.fills, later.fills) == ([(5, "3.50")], [(5, "3.50")])


def test_coa_orders_on_its_side_follow_on(market):
    market.buy(5, "3.20", coa=True)
    market.respond(6, "3.10")
    market.buy(2, "3.00", coa=True, tif=IOC)
    market.buy(4, "3.30", coa=True, tif=IOC)  # ends the first, and has 3 left for its own
    market.advance(500)
    assert [(e.quantity, e.price) for e in market.notices()] == [
        (5, 32_000),
        (3, 33_000),
        (2, 30_000),
    ]


@pytest.mark.parametrize(
    ("update", "response", "why"),
    [
        (("C50", BUY, 1, "6.40"), "3.10", rules.RFR_ENDS_FOR_OWN_LEGS),
        (("C50", BUY, 1, "6.39"), "3.10", None),
        (("C50", BUY, 1, "6.45"), "3.20", None),  # above the order, but short of the response
    ],
)
def test_leg_updates_on_its_side(market, update, response, why):
    order = market.buy(5, "3.10", coa=True)
    market.respond(5, response)
    market.leg(*update)
    assert (market.running, order.fills) == ((0, [(5, "3.10")]) if why else (1, []))
    assert why is None or why_ended(order) is why


def test_leg_updates_on_the_other_side(market):
    order = market.buy(5, "3.20", coa=True)
    market.leg("C50", SELL, 9, "6.01")
    market.makers["C55", SELL].cancel()
    market.leg("C55", BUY, 9, "3.30")
    assert (market.running, order.fills) == (1, [])  # 2.71
    market.leg("C55", BUY, 9, "3.31")
    assert (why_ended(order), order.fills) == (rules.RFR_ENDS_FOR_CONTRA_LEGS, [(5, "2.70")])


def test_a_halt_sets_aside_all_that_waited_on_an_arca_coa(market):
    order, ranked = market.buy(5, "3.20", coa=True), market.sell(5, "3.00")
    market.halt()
    assert (order.fills, market.running) == ([], 0)
    market.resume()
    assert against(order) == [(ranked, 5, "3.10")]


def test_an_all_or_none_coa_trades_whole_or_not_at_all(market):
    order = market.buy(5, "3.20", coa=True, all_or_none=True)
    market.respond(4, "3.00")
    market.advance(500)
    assert (order.fills, order.cancelled, market.bids) == ([], None, [])


# The same orders under both rulebooks: each of these gives EDGX's outcome, and then Arca's.


def both(scenario, **settings):
    return [scenario(Spreads(**settings)), scenario(arca(**settings))]


def test_both_simple_allocation():
    def scenario(market):
        offers = [market.leg("C60", SELL, 10, "1.00") for _ in range(2)]
        market.leg("C60", BUY, 10, "1.00")
        return [each.filled for each in offers]

    assert both(scenario) == [[5, 5], [10, 0]]


def test_both_priority_at_the_leg_markets_price():
    def scenario(market):
        resting = market.sell(5, "3.50")
        market.buy(12, "3.50")
        return resting.filled

    assert both(scenario) == [5, 2]


def test_both_at_a_customers_price():
    def scenario(market):
        market.leg("C55", BUY, 1, "3.10", capacity=CUSTOMER)
        market.sell(1, "0.30")
        return market.buy(1, "0.30").filled

    assert both(scenario, legs={"C50": 1, "C55": -2}) == [0, 1]


def test_both_through_the_leg_markets():
    def scenario(market):
        market.leg("C55", BUY, 1, "3.10")
        market.buy(1, "0.32")
        return market.bids

    assert both(scenario, legs={"C50": 1, "C55": -2}) == [[(1, "0.30")], [(1, "0.32")]]


def test_both_order_types():
    def scenario(market):
        return market.buy(1).filled, market.buy(1, "3.50", tif=FOK).filled

    assert both(scenario) == [(1, 0), (0, 1)]


def test_both_one_directional():
    found = both(lambda market: market.buy(1, "9.50").refusal, legs={"C50": 1, "C55": 1})
    assert found == [None, rules.ONE_DIRECTIONAL]


def test_both_price_checks():
    assert both(lambda market: market.buy(1, "5.50").refusal) == [rules.MAXIMUM_VALUE, None]


def test_both_opening():
    def scenario(market):
        market.buy(1, "3.40")
        market.sell(1, "2.80")
        market.advance(to="09:30")
        return market.notices(events.Opened)[0].price

    settings = {"quotes": [("6.00", "6.51"), ("3.00", "3.30")], "start": "09:00"}
    assert both(scenario, **settings) == [px("3.11"), px("3.10")]


def test_both_coa_start():
    def scenario(market):
        market.buy(1, "2.80", coa=None)
        by_default = market.running
        market.buy(1, "3.00", coa=True)
        market.buy(1, "3.00", coa=True)
        return by_default, market.running

    assert both(scenario) == [(1, 3), (0, 1)]


def test_both_coa_allocation():
    def scenario(market):
        market.buy(10, "3.20", coa=True)
        responses = [market.respond(size, "3.10") for size in (9, 7, 5)]
        market.advance(500)
        return [each.filled for each in responses]

    assert both(scenario) == [[9, 1, 0], [4, 3, 3]]


def test_a_coa_order_that_ends_a_coa_gets_its_own_before_it_legs(market):
    market.buy(5, "3.20", coa=True)
    later = market.buy(8, "3.50", coa=True)
    assert (later.fills, [notice.quantity for notice in market.notices()]) == ([], [5, 8])


def test_an_all_or_none_follows_the_pro_rata_at_its_price(market):
    market.sell(1000, "3.05", all_or_none=True)
    order = market.buy(10, "3.20", coa=True)
    small = market.sell(2, "3.06", all_or_none=True)
    responses = [market.respond(10, "3.10") for _ in range(2)]
    market.advance(500)
    assert against(order) == [(small, 2, "3.06"), *((each, 4, "3.10") for each in responses)]


def test_a_coas_remainder_ranks_by_its_time_of_entry(market):
    first, second = market.buy(5, "3.20", coa=True), market.buy(5, "3.20")
    shown = [e.order_id for e in market.advance(500) if isinstance(e, events.Displayed)]
    assert (shown, against(market.sell(5, "3.20"))) == ([first.id, second.id], [(first, 5, "3.20")])
