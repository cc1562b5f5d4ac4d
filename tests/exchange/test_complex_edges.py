"""Complex orders at their edges: missing quotes, exact boundaries, and what is reported."""

import pytest

from exchange.complex.leg_prices import LegQuote, price_legs
from exchange.model import commands, events, rules
from exchange.model.listing import Protections
from exchange.model.prices import PENNY
from exchange.model.tickets import BUY, SELL, Modifier, Prevention
from tests.support.market import CUSTOMER, FIRM, FOK, MAKER, POST_ONLY, kinds, px
from tests.support.spreads import (
    NO_C50_OFFER,
    NO_C55_OFFER,
    Spreads,
    against,
    arca,
    both,
    legs_of,
    why_ended,
)


def own(modifier=Modifier.CANCEL_NEWEST):
    return {"port": "A", "prevention": Prevention(modifier)}


@both
@pytest.mark.parametrize(
    ("settings", "starts"),
    [
        ({"max_coa_legs": 2}, True),
        ({"max_coa_legs": 1}, False),
        ({"coa_capacities": frozenset([MAKER])}, False),
    ],
)
def test_the_class_decides_who_may_start_a_coa(rulebook, settings, starts):
    market = Spreads(rulebook=rulebook, **settings)
    market.buy(1, "3.00", coa=True, capacity=FIRM)
    assert market.running == starts


@pytest.mark.parametrize(
    ("quotes", "away", "price"),
    [
        (NO_C50_OFFER, None, None),  # nothing bounds it
        (NO_C50_OFFER, "6.50", "3.60"),  # just its drill-through price
        ((("6.00", "6.50"), ("3.00", "3.30")), "6.20", "3.29"),
        (NO_C55_OFFER, None, "3.50"),
    ],
)
def test_the_price_in_a_market_orders_notice(quotes, away, price):
    market = Spreads(quotes=quotes)
    market.quote_away("C50", None, away)
    market.buy(1, coa=True)
    assert [notice.price for notice in market.notices()] == ([px(price)] if price else [])


def test_a_response_meets_the_rules_for_any_complex_order():
    market = Spreads()
    market.buy(1, "3.00", coa=True)
    assert market.respond(1, "3.00", **own(Modifier.DECREMENT)).refusal is rules.COMPLEX_MTP


def test_a_limit_state_spares_the_coa_of_a_limit_order():
    market = Spreads()
    market.buy(1, "3.00", coa=True)
    market.luld("limit")
    assert market.running == 1


@pytest.mark.parametrize(
    ("leg", "side", "price", "capacity", "ends"),
    [
        ("C50", BUY, "6.00", CUSTOMER, True),
        ("C50", BUY, "6.00", FIRM, False),
        ("C50", BUY, "5.99", CUSTOMER, False),
        ("C50", SELL, "6.40", CUSTOMER, False),
        ("C55", BUY, "3.10", FIRM, False),
    ],
)
def test_only_the_coas_own_side_of_the_sbbo_ends_it(leg, side, price, capacity, ends):
    market = Spreads()
    market.buy(1, "2.70", coa=True)
    market.leg(leg, side, 1, price, capacity=capacity)
    assert market.running == (not ends)


def test_a_first_offer_in_a_leg_can_end_it():
    market = Spreads(quotes=NO_C55_OFFER)
    market.buy(1, "2.60", coa=True)
    market.leg("C55", SELL, 1, "3.30")
    assert market.running == 0


def test_a_coa_whose_order_an_earlier_one_has_tripped_is_not_concluded():
    market = Spreads()
    market.limit_volume("A", 1)
    market.buy(1, "2.80", coa=True, port="A")
    market.respond(1, "2.80")
    second = market.buy(1, "2.81", coa=True, port="A")
    market.leg("C50", BUY, 1, "6.40")
    assert kinds(second.events()) == ["Accepted", "Noted", "Cancelled"]


@both
def test_an_order_that_is_modified_to_end_a_coa_leaves_the_feed_first(rulebook):
    market = Spreads(rulebook=rulebook)
    resting = market.buy(1, "2.90")
    order = market.buy(1, "3.00", coa=True)
    market.respond(1, "3.00")
    seen = len(market.log)
    resting.modify(price="3.10")
    assert (kinds(market.log[seen:])[:3], order.filled) == (["Modified", "Removed", "Noted"], 1)


@both
@pytest.mark.parametrize("price", ["3.10", "3.50"])
def test_so_does_one_that_is_modified_to_trade(rulebook, price):
    market = Spreads(rulebook=rulebook)
    order = market.buy(2, "3.00")
    if price == "3.10":
        market.sell(1, price)
    order.modify(price=price)
    assert order.fills[0][1] == price


@both
def test_a_halt_queues_a_coas_order_which_then_rests(rulebook):
    market = Spreads(rulebook=rulebook)
    order = market.buy(1, "3.00", coa=True)
    market.halt()
    assert order.events()[-1].rule is rules.COMPLEX_QUEUED
    market.resume()
    assert (market.bids, order.events(events.Restated)) == ([(1, "3.00")], [])


def test_an_order_that_comes_back_to_another_price_is_told_so():
    market = Spreads()
    order = market.buy(1, "3.55", coa=True, complex_only=True)
    market.advance(100)
    assert [e.display_price for e in order.events(events.Restated)] == [px("3.50")]


def test_on_edgx_a_coas_remainder_goes_behind_what_came_meanwhile():
    market = Spreads()
    market.buy(1, "3.00", coa=True)
    later = market.buy(1, "3.00")
    market.advance(100)
    assert against(market.sell(1, "3.00")) == [(later, 1, "3.00")]


def test_an_acknowledgment_says_how_a_complex_order_began():
    market = Spreads()
    orders = [market.buy(1, "3.00"), market.buy(1, "3.50"), market.buy(1, "3.10", coa=True)]
    assert [each.events()[0].liquidity for each in orders] == ["added", "removed", None]


def test_each_leg_keeps_its_own_running_total():
    market = Spreads()
    order = market.buy(2, "3.00")
    market.sell(1, "3.00")
    market.sell(1, "3.00")
    assert [e.tally.quantity for e in order.events(events.LegFilled)] == [1, 1, 2, 2]


def test_a_resting_order_that_takes_is_reduced_or_removed_on_the_feed():
    for size, told in ((1, ["Removed"]), (3, ["Reduced"])):
        market = Spreads()
        customer = market.leg("C50", SELL, 1, "6.50", capacity=CUSTOMER)
        market.sell(1, "3.50")
        market.buy(size, "3.50", complex_only=True)
        changes = [e for e in customer.cancel() if isinstance(e, (events.Removed, events.Reduced))]
        assert kinds([e for e in changes if e.series.legs]) == told


def test_a_trade_at_zero_is_no_credit():
    market = Spreads({"C50": 1, "P50": -1}, (("3.00", "3.30"), ("3.00", "3.30")))
    market.sell(1, "0.00")
    market.sell(1, "0.05")
    assert market.buy(2).filled == 2


@pytest.mark.parametrize(
    ("setup", "price"),
    [
        (lambda m: m.quote_away("C55", "3.00", None), "3.00"),
        (lambda m: m.apply(commands.AwaySale(m.find("C55"), px("2.00"), 1)), "2.00"),
        (lambda m: setattr(m.engine.market.books["XYZC55"], "previous_close", px("2.50")), "2.50"),
    ],
)
def test_a_leg_with_no_offer_prints_near_its_bid_last_sale_or_close(setup, price):
    market = Spreads(quotes=((None, None), (None, None)))
    setup(market)
    market.apply(commands.AwaySale(market.find("C50"), px(price) + px("1.00"), 1))
    market.sell(1, "1.00")
    assert legs_of(market.buy(1, "1.00"))[1] == ("C55", -1, price)


@pytest.mark.parametrize(
    ("net", "prices"), [(100, (100, 100)), (101, (101, 101)), (102, (100, 99))]
)
def test_legs_print_near_their_worth(net, prices):
    quotes = [LegQuote(ratio, 90 * PENNY, 110 * PENNY, worth=100 * PENNY) for ratio in (3, -2)]
    assert price_legs(quotes, net * PENNY) == [[(prices[0] * PENNY, 3)], [(prices[1] * PENNY, 2)]]


def test_a_leg_with_no_offer_improves_on_its_bid_for_a_customer_in_another():
    quotes = [LegQuote(1, 100 * PENNY, 101 * PENNY, True, True), LegQuote(-1, 50 * PENNY, 0)]
    assert price_legs(quotes, 50 * PENNY) == [[(101 * PENNY, 1)], [(51 * PENNY, 1)]]


def test_on_arca_a_customers_offer_has_no_say_in_leg_prices():
    market = arca({"C50": 2, "C55": -1}, (("6.00", None), ("3.00", "3.30")))
    market.leg("C50", SELL, 1, "6.50", capacity=CUSTOMER)
    market.sell(1, "10.00")
    assert market.buy(1, "10.00").filled == 1


def test_legging_stops_at_the_customers_only_for_a_complex_order_at_that_price():
    for offer, steps in ((None, [5]), ("3.51", [5]), ("3.50", [2, 1, 2])):
        market = Spreads()
        market.leg("C50", SELL, 2, "6.50", capacity=CUSTOMER)
        if offer:
            market.sell(1, offer)
        assert [size for size, _ in market.buy(5, "3.51").fills] == steps


def test_an_own_order_in_a_leg_stops_legging_alone():
    market = arca()
    market.leg("C50", SELL, 1, "6.50", **own())
    offer = market.sell(3, "3.10")
    assert market.buy(5, "3.50", tif=FOK, **own()).cancelled is rules.FILL_OR_KILL
    assert offer.fills == []
    assert market.buy(2, "3.50", tif=FOK, **own()).filled == 2


def test_a_whole_order_counts_on_all_that_shares_a_price_with_its_own_order():
    market = arca()
    order = market.buy(5, "3.20", coa=True, all_or_none=True, **own())
    market.respond(5, "3.10", **own())
    other = market.respond(5, "3.10")
    market.advance(100)
    assert against(order) == [(other, 5, "3.10")]


def test_a_trip_takes_effect_once_a_whole_order_has_filled():
    market = arca()
    market.limit_volume("B", 2)
    bystander = market.sell(1, "3.40", port="B")
    market.sell(1, "3.10", port="B")
    assert market.buy(1, "3.10", tif=FOK).filled == 1
    assert bystander.cancelled is rules.CLASS_TRIPPED


def test_an_all_or_none_order_is_taken_by_one_of_just_its_size():
    market = arca()
    whole = market.sell(5, "3.10", all_or_none=True)
    order = market.buy(5, "3.20")
    assert (against(order), order.events(events.Filled)[0].liquidity) == (
        [(whole, 5, "3.10")],
        "removed",
    )


def test_it_waits_for_a_missing_offer_and_for_smaller_orders_to_add_up():
    market = arca(quotes=NO_C50_OFFER)
    whole = market.buy(5, "3.10", all_or_none=True)
    market.sell(2, "3.10")
    market.sell(3, "3.10")
    assert whole.filled == 5


def test_in_an_arca_coa_all_or_none_and_responses_at_the_initial_bbo_go_by_time():
    market = arca(quotes=(("6.00", "6.50"), (None, "3.30")))
    market.leg("C55", BUY, 1, "3.00")
    order = market.buy(9, "3.50", coa=True)
    wholes = [market.respond(size, "3.10", all_or_none=True) for size in (3, 9)]
    plain = market.respond(1, "3.10")
    late = [market.respond(4, "3.50") for _ in "12"]
    market.advance(100)
    assert against(order) == [
        (plain, 1, "3.10"),
        (wholes[0], 3, "3.10"),
        ("legs", 1, "3.50"),
        (late[0], 4, "3.50"),
    ]


def test_two_all_or_none_responses_do_not_share_a_price():
    market = arca()
    market.buy(6, "3.20", coa=True)
    wholes = [market.respond(4, "3.10", all_or_none=True) for _ in "12"]
    market.advance(100)
    assert [each.filled for each in wholes] == [4, 0]


def test_an_order_at_an_arca_coas_limit_is_ranked_with_its_responses_unseen():
    market = arca()
    market.buy(1, "3.20", coa=True)
    assert (market.sell(1, "3.20").events()[-1].rule, market.offers) == (
        rules.RANKED_WITH_RESPONSES,
        [],
    )


def test_an_arca_order_that_fills_on_entry_starts_no_coa():
    market = arca()
    market.sell(1, "3.10")
    assert (market.buy(1, "3.20", coa=True).filled, market.notices()) == (1, [])


def test_when_an_arca_coas_order_is_cancelled_those_that_waited_go_on_oldest_side_first():
    market = arca()
    order = market.buy(1, "3.00", coa=True)
    first, gone = market.sell(1, "3.40", coa=True), market.sell(1, "3.30", coa=True)
    market.buy(1, "2.90", coa=True)
    gone.cancel()
    order.cancel()
    assert [notice.ticket for notice in market.notices()] == [order.sent, first.sent]


def test_a_response_that_the_legs_had_already_reached_does_not_end_an_arca_coa():
    market = arca()
    order = market.buy(1, "3.00", coa=True)
    market.respond(1, "2.70")
    market.leg("C50", SELL, 1, "6.49")
    assert market.running == 1
    market.leg("C50", BUY, 1, "6.01")
    assert why_ended(order) is rules.RFR_ENDS_FOR_OWN_LEGS


def test_pnp_plus_a_penny_short_of_the_legs_rests_as_any_order():
    market = arca()
    market.port("P", pnp_plus=True)
    market.buy(1, "3.49", port="P")
    assert market.notices(events.Displayed)[-1].rule is rules.ARCA_RANKED


def test_post_only_may_queue_at_any_price_and_fails_the_other_checks_first():
    market = Spreads()
    assert market.buy(1, "5.50", routing=POST_ONLY).refusal is rules.MAXIMUM_VALUE
    market.halt()
    assert market.buy(1, "3.50", routing=POST_ONLY).refusal is None
    assert Spreads(quotes=NO_C50_OFFER).buy(1, "3.50", routing=POST_ONLY).refusal is None


@pytest.mark.parametrize(("offer", "stays"), [("3.40", False), ("3.41", True)])
def test_post_only_is_cancelled_if_a_reprice_would_lock_a_complex_order(offer, stays):
    market = Spreads()
    order, leg = market.buy(1, "3.40", routing=POST_ONLY), market.leg("C50", SELL, 1, "6.30")
    market.sell(1, offer, routing=POST_ONLY)
    leg.cancel()
    assert order.cancelled is (None if stays else rules.COMPLEX_WOULD_REMOVE)


def test_and_if_it_would_lock_one_at_zero_as_it_leaves_the_queue():
    market = Spreads({"C50": 1, "P50": -1}, (("3.00", "3.30"), ("3.00", "3.30")))
    market.quote_away("C50", "3.31", "3.40")
    market.apply(commands.Halt([market.find("P50")]))
    market.sell(1, "0.00", drill_through=10**4)
    order = market.buy(1, "0.00", routing=POST_ONLY)
    market.apply(commands.Resume([market.find("P50")]))
    market.advance(30_000)
    assert order.cancelled is rules.COMPLEX_WOULD_REMOVE


def test_a_managed_order_goes_to_its_limit_when_the_sbbo_loses_its_offer():
    market = Spreads()
    market.buy(1, "3.55", complex_only=True)
    market.makers["C50", SELL].cancel()
    assert market.bids == [(1, "3.55")]


def test_the_snbbo_counts_no_bid_as_zero():
    market = Spreads({"C50": 1, "P50": -1}, (("6.00", "6.50"), (None, "3.30")))
    assert market.buy(1, "9.00").refusal is rules.COMPLEX_FAT_FINGER


@pytest.mark.parametrize(
    ("legs", "side", "price", "refusal"),
    [
        ({"C50": -1, "C55": 1}, BUY, "0.00", None),
        ({"C50": 1, "C55": -1}, BUY, "-0.05", None),
        ({"C50": 1, "C55": -1}, BUY, "-0.06", rules.MAXIMUM_VALUE),
        ({"C50": 1, "P50": 1}, BUY, "-0.10", None),
        ({"C50": 1, "P50": 1}, BUY, "-0.11", rules.BUY_STRATEGY),
        ({"C50": 1, "P55": -1}, BUY, "20.00", None),  # neither these nor the next are spreads
        ({"C50": 1, "JUNC55": -1}, BUY, "20.00", None),
        ({"C50": 1, "C55": -1, "P50": 1, "P55": -1}, BUY, "20.00", None),
        ({"C50": 1, "C55": 1, "P50": -1, "P55": -1}, BUY, "20.00", None),
        ({"C50": 1, "C55": -1, "JUNP50": -1, "P55": 1}, BUY, "20.00", None),
        ({"P50": 1, "P55": -2, "P60": 1}, BUY, "-0.50", rules.DEBIT_AT_CREDIT),
        ({"C50": -1, "C55": -1, "P50": -1}, BUY, "0.50", rules.CREDIT_AT_DEBIT),
        ({"P50": 1, "P55": 1, "C50": 1}, BUY, "0.50", None),
    ],
)
def test_the_price_checks_at_their_bounds(legs, side, price, refusal):
    buffer = 0 if price == "0.00" else 20 * PENNY
    settings = Protections(debit_credit_buffer=buffer, buy_strategy_buffer=10 * PENNY)
    assert Spreads(legs, (), protections=settings).order(side, 1, price).refusal is refusal


def test_the_regular_fat_finger_band_applies_from_the_opening_instant():
    market = Spreads(start="09:30")
    assert market.buy(1, "4.26").refusal is rules.COMPLEX_FAT_FINGER


def test_strategies_may_reach_the_limits_and_are_counted_by_the_day():
    market = Spreads(max_legs=2, max_strategies=1)
    assert kinds(market.notices(events.StrategyListed)) == ["StrategyListed"]
    assert market.define({"C55": -1, "C50": 1}).strategy is market.series
    market.advance(to="17:00")
    assert market.engine.count_strategies(market.firm("A")) == 0
