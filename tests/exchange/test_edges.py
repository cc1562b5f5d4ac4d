"""The simple book at its edges: missing quotes, exact boundaries, sells, and what is reported."""

import pytest

from exchange.model import commands, events, rules
from exchange.model.tickets import BUY, SELL, Modifier, Prevention, PriceAdjust, Routing
from tests.support.market import (
    CUSTOMER,
    GTC,
    GTD,
    IOC,
    POST_ONLY,
    PUT,
    ROUTABLE,
    Market,
    at,
    kinds,
)

STEPS_UP = {"routing": ROUTABLE, "asks_exposure": True}
OWN = {"port": "A", "prevention": Prevention(Modifier.CANCEL_NEWEST)}


def story(order):
    return [event.rule for event in order.events(events.Noted)]


def respond(market, size, price, **terms):
    notice = market.notices()[0]
    return market.order(-notice.ticket.side, size, price, auction_id=notice.auction_id, **terms)


def test_stories_name_each_wait(market):
    market.away("1.00", "1.10")
    stop, agency = market.buy(1, "1.01", stop="1.05"), market.cross(BUY, 5, "1.05")
    response = respond(market, 5, "1.05")
    market.advance(100)
    exposed = market.buy(1, "1.10", **STEPS_UP)
    market.advance(100)
    market.halt()
    assert [story(each) for each in (stop, agency, response, exposed, market.buy(1, "1.00"))] == [
        [rules.STOP_HELD, rules.STOP_LIMIT_ELECTED],
        [rules.BAM_STARTED, rules.AUCTION_TIME_UP],
        [rules.RESPONSE_HELD],
        [rules.SUM_STARTED, rules.SUM_TIME_UP],
        [rules.QUEUED],
    ]


@pytest.mark.parametrize("start", ["09:45", "09:29:59"])
def test_a_market_sell_with_no_bid_becomes_a_day_order_that_no_longer_expires(start):
    market = Market(start=start)
    market.away(ask="0.50")
    order = market.sell(1, tif=GTD, expire_time=at("10:00"))
    market.advance(to="10:01")
    assert (story(order)[-1], market.offers) == (rules.NO_BID_LIMIT, [(1, "0.01")])


def test_a_market_sell_with_a_bid_stays_one(market):
    market.away("0.05", "0.10")
    assert market.sell(1).cancelled is rules.MARKET_REMAINDER


def test_after_a_halt_an_order_is_restated_only_if_its_price_is_news(market):
    market.away("1.00", "1.05")
    adjusted = market.buy(1, "1.10", price_adjust=PriceAdjust.MULTIPLE)
    market.halt()
    plain = market.buy(1, "1.00")
    market.resume()
    assert adjusted.events(events.Restated) == plain.events(events.Restated) == []


def test_an_acknowledgment_says_how_the_order_began(market):
    market.away("1.00", "1.05", size=1)
    market.sell(1, "1.04")
    orders = [market.buy(1, price, routing=ROUTABLE) for price in ("1.04", "1.05", "1.01")]
    assert [each.events()[0].liquidity for each in orders] == ["removed", "routed", "added"]
    assert kinds(orders[1].events()) == ["Accepted", "Filled"]


@pytest.mark.parametrize(
    ("price", "offer", "rule"),
    [
        ("1.21", "1.21", rules.DRILL_THROUGH_STOP),
        ("1.21", "1.22", rules.IOC_REMAINDER),
        ("1.21", None, rules.IOC_REMAINDER),
    ],
)
def test_why_an_ioc_stopped(market, price, offer, rule):
    market.sell(1, "1.05")
    if offer:
        market.sell(1, offer)
    assert market.buy(2, price, tif=IOC).cancelled is rule


@pytest.mark.parametrize("away", [None, "0.85"])
def test_a_market_order_that_runs_out_names_no_protection(market, away):
    market.buy(1, "1.00")
    market.away(away)
    assert market.sell(2).cancelled is rules.MARKET_REMAINDER


def test_nor_is_the_put_check_named_where_an_away_offer_is_within_reach():
    market = Market(osi=PUT)
    market.away("4.90", "4.99")
    assert market.buy(1).cancelled is rules.MARKET_REMAINDER


def test_an_arca_class_exposes_nothing():
    market = Market(rulebook="arca")
    market.away("1.00", "1.05")
    assert (market.buy(1, "1.05", **STEPS_UP).filled, market.notices()) == (1, [])


def test_nor_is_an_order_exposed_once_filled_or_with_no_away_quote(market):
    market.buy(1, "1.00", **STEPS_UP)
    market.away(ask="1.05")
    market.sell(1, "1.05")
    assert (market.buy(1, "1.05", **STEPS_UP).filled, market.notices()) == (1, [])


@pytest.fixture(params=[BUY, SELL])
def exposure(request):
    """An order exposed at 1.05, with a limit five cents beyond. `price` counts cents that way."""
    market, side = Market(), request.param

    def price(cents):
        return f"1.{5 + side * cents:02d}"

    def away(near, far):
        market.away(*[None if each is None else price(each) for each in (near, far)][::side])

    away(-5, 0)
    market.side, market.price, market.quote_both = side, price, away
    market.exposed = market.order(side, 10, price(5), **STEPS_UP, **OWN)
    return market


@pytest.mark.parametrize(("far", "ends"), [(5, False), (None, True)])
def test_an_exposure_lasts_while_its_limit_reaches_the_market(exposure, far, ends):
    exposure.quote_both(-5, far)
    assert (rules.SUM_NOT_MARKETABLE in story(exposure.exposed)) == ends


def test_it_ends_once_the_market_is_a_penny_beyond(market):
    market.away("1.00", "1.05")
    order = market.buy(1, "1.06", **STEPS_UP)
    market.away("1.00", "1.07")
    assert story(order)[-1] is rules.SUM_NOT_MARKETABLE


def test_it_takes_a_post_only_order_and_only_that_one_adds_liquidity(exposure):
    other = exposure.order(-exposure.side, 4, exposure.price(0), routing=POST_ONLY)
    flags = [each.events(events.Filled)[0].liquidity for each in (exposure.exposed, other)]
    assert flags == ["auction", "added"]


@pytest.mark.parametrize(("cents", "is_first"), [(1, True), (0, True), (-1, False)])
def test_a_resting_order_at_its_price_or_better_goes_before_it(exposure, cents, is_first):
    exposure.quote_both(-5, 3)
    resting = exposure.order(exposure.side, 1, exposure.price(cents))
    exposure.order(-exposure.side, 1, exposure.price(-2))
    assert (resting.filled, exposure.exposed.filled) == (is_first, not is_first)


def test_an_unrelated_order_of_its_own_party_is_cancelled(exposure):
    assert (
        exposure.order(-exposure.side, 1, exposure.price(0), **OWN).cancelled is rules.CANCEL_NEWEST
    )


def test_an_order_that_is_modified_into_it_leaves_the_feed_first(exposure):
    other = exposure.order(-exposure.side, 4, exposure.price(3))
    other.modify(price=exposure.price(0))
    assert other.filled == 4


def test_after_a_halt_it_enters_again(exposure):
    exposure.halt()
    exposure.resume()
    assert len(exposure.notices()) == 2


def test_its_own_trip_stops_it_between_prices(exposure):
    exposure.limit_volume("A", 4)
    exposure.quote_both(-5, 4)
    for cents in (2, 3):
        exposure.order(-exposure.side, 4, exposure.price(cents))
    exposure.advance(100)
    assert (exposure.exposed.filled, exposure.exposed.cancelled) == (4, rules.CLASS_TRIPPED)


@pytest.mark.parametrize(("offer", "meets_other_first"), [(None, True), ("1.06", False)])
def test_at_the_end_the_book_goes_before_another_exposure_at_its_price(offer, meets_other_first):
    market = Market()
    market.away("1.00", "1.05")
    order = market.buy(1, "1.10", **STEPS_UP)
    market.advance(50)
    market.away("1.06", "1.09")
    other = market.sell(1, "1.00", **STEPS_UP)
    market.away("1.00", "1.09")
    if offer:
        market.sell(1, offer)
    market.advance(50)
    assert (order.fills, other.filled) == ([(1, "1.06")], meets_other_first)


def test_a_resting_order_that_is_modified_into_an_exposure_leaves_the_feed(market):
    market.away("1.00", "1.05")
    market.buy(1, "1.01", **STEPS_UP).modify(price="1.05")
    assert (market.bids, len(market.notices())) == ([], 1)


def test_an_order_that_may_step_up_but_does_not_ends_a_bam_first(market):
    market.away("1.00", "1.10")
    agency, offer = market.cross(BUY, 10, "1.05"), market.sell(5, "1.04")
    market.buy(8, "1.06", asks_exposure=True, destination="CBOE")
    assert offer.trades == [(agency, 5, "1.04")]


def test_an_order_that_cannot_rest_ends_no_bam_to_sell(market):
    market.away("1.00", "1.10")
    agency = market.cross(SELL, 10, "1.05")
    market.sell(1, "1.00", price_adjust=PriceAdjust.NONE)
    assert agency.filled == 0


@pytest.mark.parametrize("side", [BUY, SELL])
@pytest.mark.parametrize("away", [("1.00", None), (None, "1.10"), (None, None)])
def test_a_bam_needs_neither_side_of_the_nbbo(side, away):
    market = Market(priority_quotes=True)
    market.away(*away)
    agency = market.cross(side, 10, "1.05")
    response = respond(market, 10, "1.04" if side == BUY else "1.06")
    market.advance(100)
    assert response.fills == agency.fills == [(10, "1.04" if side == BUY else "1.06")]


def test_a_lone_penny_offer_is_not_a_penny_wide_market(market):
    market.away(ask="0.01")
    assert market.cross(BUY, 10, "0.01").refusal is None


def test_a_small_bam_waits_for_one_on_the_other_side_too(market):
    market.cross(SELL, 50, "1.05")
    assert market.cross(BUY, 10, "1.05").refusal is rules.BAM_OVERLAP


def test_a_quote_behind_the_nbbo_has_no_priority():
    market = Market(priority_quotes=True)
    market.away("1.00", "1.08")
    market.sell(10, "1.10", port="A")
    market.cross(BUY, 10, "1.05")
    responses = [respond(market, 10, "1.04", port=port) for port in "AB"]
    market.advance(100)
    assert [each.filled for each in responses] == [5, 5]


def test_only_what_came_during_a_bam_is_outside_interest(market):
    earlier = market.sell(2, "1.05")
    agency, later = market.cross(BUY, 10, "1.05"), market.sell(2, "1.04")
    market.advance(100)
    fills = [each.events(events.Filled)[0] for each in (earlier, later, agency.contras[0])]
    assert [fill.via.is_outside for fill in fills] == [False, True, False]


@pytest.mark.parametrize(
    ("side", "size", "shares"),
    [(BUY, 10, [10, 10]), (SELL, 10, [10, 10]), (BUY, 9, [9, 11]), (BUY, 15, [10, 10])],
)
def test_auto_match_with_no_limit(market, side, size, shares):
    agency = market.cross(side, 20, "1.05", auto_match=True)
    response = respond(market, size, "1.04" if side == BUY else "1.06")
    market.advance(100)
    assert [response.filled, agency.contras[0].filled] == shares


def test_the_price_at_which_matching_just_fills_the_order_is_the_final_one(market):
    agency = market.cross(BUY, 20, "1.05", auto_match=True)
    for port in "AB":
        respond(market, 5, "1.04", port=port)
    market.advance(100)
    fills = agency.contras[0].events(events.Filled)
    assert [(e.quantity, e.rule) for e in fills] == [
        (8, rules.INITIATOR_40),
        (2, rules.INITIATOR_REST),
    ]


@pytest.mark.parametrize("names", [("x", "x"), ("taken", "y")])
def test_each_party_to_a_cross_needs_a_free_id(market, names):
    market.buy(1, "1.00", port="INIT", name="taken")
    tickets = [
        market.ticket(side, 5, "1.05", port="INIT", cross_id="c", name=name)
        for side, name in zip((BUY, SELL), names, strict=True)
    ]
    assert market.apply(commands.NewCross(tickets))[0].rule is rules.DUPLICATE_ID


@pytest.mark.parametrize(
    ("how", "condition"),
    [({"iso": True}, "cross_iso"), ({}, "cross"), ({"iso": True, "is_qcc": True}, "cross")],
)
def test_how_a_cross_prints_and_that_it_counts_for_risk(market, how, condition):
    market.limit_volume("INIT", 10)
    resting = market.buy(1, "0.50", port="INIT")
    market.cross(BUY, 1000, "1.05", contra_capacity=CUSTOMER, **how)
    assert market.notices(events.Traded)[0].condition == condition
    assert resting.cancelled is rules.CLASS_TRIPPED


def test_an_order_that_an_auction_trips_ends_no_more_of_them(market):
    market.limit_volume("A", 5)
    first = market.cross(BUY, 50, "1.05")
    respond(market, 5, "1.04", port="A")
    second = market.cross(BUY, 50, "1.05")
    assert market.buy(1, "1.06", port="A").cancelled is rules.CLASS_TRIPPED
    assert (first.filled, second.filled) == (50, 0)


@pytest.mark.parametrize("side", [BUY, SELL])
def test_a_resting_order_routes_again_on_either_side_and_only_to_a_quote(market, side):
    order = market.order(side, 2, "1.05", routing=Routing.SUPER_AGGRESSIVE)
    market.away(*(("1.00", "1.05") if side == BUY else ("1.05", "1.10")), size=1)
    market.away()
    assert (order.fills, market.depth(side)) == ([(1, "1.05")], [(1, "1.05")])


def test_a_reprice_that_trips_a_firm_spares_its_other_adjusted_orders(market):
    market.limit_volume("A", 1)
    market.away("1.00", "1.05")
    orders = [market.buy(1, "1.10", port="A", price_adjust=PriceAdjust.MULTIPLE) for _ in "12"]
    market.sell(5, "1.06")
    market.away("1.00", "1.09")
    assert [kinds(each.events())[-1] for each in orders] == ["Filled", "Cancelled"]


def test_nor_is_a_post_only_order_repriced_once_an_older_one_has_taken_its_room(market):
    market.away("1.00", "1.05")
    seller = market.sell(1, "1.00", routing=POST_ONLY, price_adjust=PriceAdjust.MULTIPLE)
    market.away("1.00", "1.00")
    buyer = market.buy(1, "1.10", routing=POST_ONLY, price_adjust=PriceAdjust.MULTIPLE)
    market.away("0.90", "1.20")
    assert (len(seller.events(events.Restated)), buyer.events(events.Restated)) == (1, [])


@pytest.mark.parametrize("price", ["1.00", "3.00"])
def test_with_only_an_away_bid_the_last_sale_opens_at_or_above_it(price):
    market = Market(start="09:29")
    market.away("1.00")
    market.sale(price)
    order, _ = market.buy(1), market.sell(1, "0.01")
    market.advance(to="09:30")
    assert order.fills == [(1, price)]


def test_a_halt_ends_the_wait_for_an_opening_price_and_it_is_still_a_re_opening(market):
    market.halt()
    market.buy(1, "1.00")
    market.sell(1, "1.00")
    market.resume()
    market.halt()
    market.advance(31_000)
    assert market.status == "halted"
    market.sale("1.00")
    market.resume()
    assert market.notices(events.Opened)[0].is_reopening


def test_an_opening_with_no_queue_still_elects_stops():
    market = Market(start="09:29")
    market.away("1.00", "1.10")
    market.buy(1, "1.01", stop="1.00")
    market.advance(to="09:30")
    assert market.bids == [(1, "1.01")]


@pytest.mark.parametrize(("bought", "is_first"), [(1, True), (2, False), (3, False)])
def test_only_a_refill_in_the_opening_costs_an_order_its_place(bought, is_first):
    market = Market(start="09:29", rulebook="arca")
    market.away("1.00", "1.10")
    reserve = market.sell(9, "1.05", max_floor=2)
    market.sell(5, "1.05")
    market.buy(bought, "1.05")
    market.advance(to="09:30")
    assert (market.buy(1, "1.05").trades[0][0] is reserve) == is_first


def indications(market):
    return [(e.time, e.indication.needs_price) for e in market.notices(events.OpeningIndicated)]


@pytest.mark.parametrize(("offer", "told"), [("1.00", True), ("1.01", False), (None, False)])
def test_only_orders_that_lock_or_cross_are_indicated(offer, told):
    market = Market(start="09:00")
    if offer:
        market.buy(1, "1.00")
    market.sell(1, offer or "1.00")
    market.advance(5000)
    assert bool(indications(market)) == told


def test_the_end_of_a_cross_is_told_once_at_the_next_beat():
    market = Market(start="09:00")
    orders = [market.buy(1, "1.00"), market.sell(1, "1.00")]
    market.advance(6000)
    for order in orders:
        order.cancel()
    market.advance(1000)
    market.buy(1, "1.00").cancel()
    market.advance(4000)
    assert market.engine.deadline == at("09:30")
    assert indications(market) == [(at("09:00:05"), True), (at("09:00:10"), False)]


def test_nothing_is_indicated_overnight(market):
    market.buy(1, "1.00", tif=GTC)
    market.advance(to="16:01")
    market.away("1.00", "1.10")
    assert market.engine.deadline == at("16:45")
