"""All-or-none orders on the simple book, and on EDGX's complex book."""

import pytest

from exchange.model import events, rules
from exchange.model.tickets import BUY, SELL, Modifier, Prevention
from tests.support.market import CUSTOMER, FIRM, FOK, IOC, POST_ONLY, ROUTABLE, px, today
from tests.support.spreads import against, both, spreads_today

AON = {"all_or_none": True}


@pytest.fixture
def market():
    return today()


@both
def test_all_or_none_takes_in_full_or_not_at_all(rulebook):
    market = today(rulebook=rulebook)
    market.sell(4, "1.00")
    market.sell(5, "1.01", max_floor=1)
    assert market.buy(10, "1.01", tif=IOC, **AON).cancelled is rules.WHOLE_UNFILLED
    assert market.buy(10, **AON).cancelled is rules.WHOLE_UNFILLED
    assert market.buy(9, "1.01", **AON).fills == [(4, "1.00"), (1, "1.01"), (4, "1.01")]


def test_all_or_none_is_no_part_of_the_bbo(market):
    market.away("0.90", "1.05")
    market.buy(10, "1.10", routing=ROUTABLE, **AON)
    small = market.sell(5, "1.00")
    assert (market.bids, market.offers, small.fills) == ([], [(5, "1.00")], [])
    assert market.engine.all_or_none(market.series, BUY) == [(px("1.10"), 10)]


@both
def test_all_or_none_comes_last_at_its_price(rulebook):
    market = today(rulebook=rulebook)
    whole = market.sell(5, "1.00", capacity=CUSTOMER, **AON)
    firm, worse = market.sell(4, "1.00", max_floor=1), market.sell(9, "1.01")
    trades = [(firm, 1, "1.00"), (firm, 3, "1.00"), (whole, 5, "1.00"), (worse, 1, "1.01")]
    assert market.buy(10, "1.01").trades == trades


def test_all_or_none_is_passed_over_by_an_order_that_is_too_small(market):
    large, small = market.sell(10, "1.00", **AON), market.sell(3, "1.00", **AON)
    firm = market.sell(20, "1.01")
    assert market.buy(9, "1.01").trades == [(small, 3, "1.00"), (firm, 6, "1.01")]
    assert market.buy(10, "1.01", tif=FOK).trades == [(large, 10, "1.00")]


def test_resting_all_or_none_takes_once_there_is_enough(market):
    whole = market.buy(10, "1.05", **AON)
    first, second = market.sell(6, "1.04"), market.sell(7, "1.05")
    assert whole.trades == [(first, 6, "1.04"), (second, 4, "1.05")]
    assert market.offers == [(3, "1.05")]


def test_all_or_none_never_trades_through_an_away_quote(market):
    market.sell(10, "1.05")
    market.away(ask="1.04")
    whole = market.buy(10, "1.05", **AON)
    assert whole.fills == []
    market.away(ask="1.05")
    assert whole.fills == [(10, "1.05")]


@pytest.mark.parametrize(("capacity", "price"), [(FIRM, "1.05"), (CUSTOMER, "1.10")])
def test_all_or_none_under_the_bid_trades_at_it_or_a_tick_above_a_customer(capacity, price):
    market = today(ticks="standard")
    market.buy(1, "1.05", capacity=capacity)
    market.sell(10, "1.00", **AON)
    assert market.buy(10, "1.00", tif=IOC).fills == []
    assert market.buy(10, "1.10").fills == [(10, price)]
    assert market.notices(events.Traded)[0].remaining == 0


def test_two_all_or_none_orders_of_one_size_pass_over_a_small_one(market):
    market.sell(3, "1.00")
    whole = market.sell(10, "1.00", **AON)
    assert market.buy(10, "1.00", **AON).trades == [(whole, 10, "1.00")]


def test_a_risk_trip_and_trade_prevention_never_leave_all_or_none_part_filled(market):
    own = {"port": "A", "prevention": Prevention(Modifier.CANCEL_NEWEST)}
    market.limit_volume("B", 1)
    market.sell(5, "1.00", port="B")
    mine = market.sell(5, "1.01", **own)
    whole = market.buy(10, "1.02", **own, **AON)
    market.sell(5, "1.02", port="B")
    assert whole.fills == []
    mine.cancel()
    assert whole.fills == [(5, "1.00"), (5, "1.02")]


def test_all_or_none_steps_through_its_drill_through_prices(market):
    market.sell(1, "1.00")
    market.sell(9, "1.15")
    whole = market.buy(10, "1.15", **AON)
    market.advance(999)
    assert market.engine.all_or_none(market.series, BUY) == [(px("1.10"), 10)]
    market.advance(1)
    assert whole.fills == [(1, "1.00"), (9, "1.15")]


def test_all_or_none_takes_no_part_in_an_opening():
    market = today("09:00")
    market.away("1.00", "1.10")
    whole, firm = market.buy(5, "1.10", **AON), market.buy(5, "1.05")
    market.sell(10, "1.05")
    market.advance(to="09:30")
    assert market.notices(events.Opened)[0].quantity == 5
    assert (firm.filled, whole.events(events.Filled)[0].liquidity != "auction") == (5, True)


def test_an_exposed_all_or_none_order_waits_for_responses_that_fill_it(market):
    market.away(ask="1.05")
    whole = market.buy(10, "1.05", routing=ROUTABLE, asks_exposure=True, **AON)
    respond = {"auction_id": market.notices()[0].auction_id}
    first, unrelated = market.sell(4, "1.05", **respond), market.sell(3, "1.04")
    assert whole.fills == []
    last = market.sell(3, "1.05", **respond)
    assert whole.trades == [(unrelated, 3, "1.04"), (first, 4, "1.05"), (last, 3, "1.05")]


def test_after_its_exposure_all_or_none_rests_and_is_never_routed(market):
    market.away(ask="1.05", size=100)
    whole = market.buy(10, "1.05", routing=ROUTABLE, asks_exposure=True, **AON)
    response = market.sell(9, "1.05", auction_id=market.notices()[0].auction_id)
    market.advance(10)
    assert (whole.fills, response.cancelled) == ([], rules.RESPONSE_UNFILLED)
    assert market.engine.all_or_none(market.series, BUY) == [(px("1.05"), 10)]


def test_in_a_bam_all_or_none_trades_last_at_a_better_price(market):
    agency = market.cross(BUY, 50, "1.10")
    market.sell(46, "1.09", **AON)
    whole, firm = market.sell(10, "1.09", **AON), market.sell(5, "1.09")
    market.sell(10, "1.10", **AON)
    assert market.sell(1, "1.09", auction_id=agency.auction, **AON).refusal is rules.WHOLE_RESPONSE
    market.advance(100)
    assert agency.trades == [
        (firm, 5, "1.09"),
        (whole, 10, "1.09"),
        (agency.contras[0], 35, "1.10"),
    ]


def test_all_or_none_ends_no_auction(market):
    agency = market.cross(BUY, 50, "1.10")
    market.buy(10, "1.15", capacity=CUSTOMER, **AON)
    assert agency.fills == []


def test_complex_all_or_none_waits_hidden_and_comes_last():
    market = spreads_today()
    whole, firm = market.sell(5, "3.10", **AON), market.sell(2, "3.10")
    assert market.offers == [(2, "3.10")]
    assert against(market.buy(6, "3.10", tif=IOC)) == [(firm, 2, "3.10")]
    assert against(market.buy(6, "3.10")) == [(whole, 5, "3.10")]
    assert market.buy(1, "3.00", tif=FOK).refusal is rules.COMPLEX_FILL_OR_KILL


@both
def test_a_hidden_order_may_complete_what_another_needs(rulebook):
    market = spreads_today(rulebook=rulebook)
    whole, firm = market.sell(10, "3.10", **AON), market.buy(5, "3.10")
    other = market.buy(5, "3.10", **AON)
    assert against(whole) == [(firm, 5, "3.10"), (other, 5, "3.10")]


@pytest.mark.parametrize(("offered", "filled"), [(9, 0), (10, 10)])
def test_a_coa_fills_all_or_none_in_full_or_not_at_all(offered, filled):
    market = spreads_today()
    whole = market.buy(10, "3.10", coa=True, **AON)
    market.respond(offered, "3.10")
    assert market.respond(10, "3.10", **AON).refusal is rules.WHOLE_RESPONSE
    market.advance(100)
    assert whole.filled == filled


def test_complex_all_or_none_legs_only_in_full_and_within_its_drill_through_price():
    market = spreads_today()
    market.leg("C50", SELL, 5, "6.70")
    market.leg("C55", BUY, 5, "3.00")
    whole = market.buy(15, "3.70", **AON)
    market.advance(999)
    assert whole.fills == []
    market.advance(1)
    assert against(whole) == [("legs", 10, "3.50"), ("legs", 5, "3.70")]


@pytest.mark.parametrize("coa", [False, True])
def test_all_or_none_foresees_its_own_order_behind_a_customer_on_a_leg(coa):
    market, own = spreads_today(), {"port": "A", "prevention": Prevention(Modifier.CANCEL_NEWEST)}
    market.leg("C50", SELL, 2, "6.50", capacity=CUSTOMER)
    market.sell(5, "3.50", **own)
    whole = market.buy(10, "3.50", coa=coa, **own, **AON)
    market.advance(100)
    assert whole.fills == []


@pytest.mark.parametrize(("capacity", "price"), [(FIRM, "3.20"), (CUSTOMER, "3.21")])
def test_complex_all_or_none_trades_under_no_displayed_bid(capacity, price):
    market = spreads_today()
    market.buy(5, "3.20", capacity=capacity)
    whole, firm = market.sell(10, "3.00", **AON), market.sell(1, "3.21")
    assert market.buy(10, "3.10", tif=IOC).fills == []
    trades = [(whole, 10, price), (firm, 1, "3.21")]
    assert against(market.buy(11, "3.21")) == (trades if capacity is FIRM else trades[::-1])


def test_in_a_bam_all_or_none_trades_under_no_bid_that_has_come_since(market):
    market.away("1.00", "1.20")
    market.cross(BUY, 100, "1.10")
    market.buy(5, "1.05", capacity=CUSTOMER)
    whole = market.sell(50, "1.00", **AON)
    market.advance(100)
    assert whole.fills == [(50, "1.06")]


@pytest.mark.parametrize(
    ("size", "filled", "solicited"), [(500, 500, 0), (499, 0, 0), (501, 0, 500)]
)
def test_a_customers_all_or_none_order_stands_in_a_sams_way_if_it_fits(
    market, size, filled, solicited
):
    agency = market.solicit(BUY, 500, "1.10")
    whole = market.sell(size, "1.10", capacity=CUSTOMER, **AON)
    market.advance(100)
    assert (whole.filled, agency.contras[0].filled) == (filled, solicited)


def test_resting_all_or_none_is_older_than_what_came_after_it(market):
    own = {"port": "A", "prevention": Prevention(Modifier.CANCEL_NEWEST)}
    whole, later = market.buy(10, "1.10", **own, **AON), market.sell(5, "1.05", **own)
    market.sell(12, "1.08", routing=POST_ONLY)
    assert (whole.fills, later.cancelled) == ([(10, "1.08")], rules.CANCEL_NEWEST)


def test_an_unrelated_order_that_is_large_enough_meets_exposed_all_or_none(market):
    market.away("1.00", "1.05")
    whole = market.buy(10, "1.05", asks_exposure=True, **AON)
    assert [market.sell(size, "1.05", tif=IOC).filled for size in (9, 11)] == [0, 10]
    assert whole.fills == [(10, "1.05")]


def test_exposed_orders_may_fill_resting_all_or_none(market):
    market.away("1.00", "1.05")
    whole = market.buy(10, "1.00", **AON)
    for _ in range(2):
        market.sell(5, "1.00", routing=ROUTABLE, asks_exposure=True)
    assert whole.fills == [(5, "1.00")] * 2


def test_a_size_cut_may_let_all_or_none_fill(market):
    market.sell(5, "1.00")
    whole = market.buy(10, "1.00", **AON)
    whole.modify(5)
    assert whole.fills == [(5, "1.00")]
