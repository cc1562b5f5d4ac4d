"""Reserve orders on EDGX's complex book. The SBBO is 2.70-3.50."""

import pytest

from exchange.model import events, rules
from exchange.model.tickets import SELL
from tests.support.market import IOC
from tests.support.spreads import against, spreads_today


@pytest.fixture
def market():
    return spreads_today()


def test_complex_displays_go_by_time_and_then_reserves(market):
    first, second = market.sell(20, "3.10", max_floor=5), market.sell(10, "3.10", max_floor=2)
    plain, whole = market.sell(3, "3.10"), market.sell(1, "3.10", all_or_none=True)
    assert market.offers == [(10, "3.10")]
    sizes = [(first, 5), (second, 2), (plain, 3), (first, 15), (second, 8), (whole, 1)]
    assert against(market.buy(34, "3.10")) == [(*each, "3.10") for each in sizes]


def test_a_complex_refill_goes_to_the_back_under_a_new_id(market):
    reserve, plain = market.sell(20, "3.10", max_floor=5), market.sell(3, "3.10")
    market.buy(6, "3.10")
    [refill] = reserve.events(events.Restated)
    assert (refill.rule, refill.feed_id != reserve.id) == (rules.REPLENISHED, True)
    assert against(market.buy(3, "3.10")) == [(plain, 2, "3.10"), (reserve, 1, "3.10")]


def test_a_complex_reserve_goes_before_a_worse_price_and_fills_all_or_none(market):
    reserve, worse = market.sell(8, "3.10", max_floor=1), market.sell(2, "3.11")
    assert market.buy(11, "3.11", all_or_none=True, tif=IOC).fills == []
    trades = [(reserve, 1, "3.10"), (reserve, 7, "3.10"), (worse, 2, "3.11")]
    assert against(market.buy(10, "3.11", all_or_none=True)) == trades


def test_a_complex_reserve_refills_at_a_price_of_zero():
    market = spreads_today({"C50": 1, "P50": -1}, [("6.00", "6.50")] * 2)
    market.sell(8, "0.00", max_floor=3)
    market.buy(3, "0.00")
    assert market.offers == [(3, "0.00")]


def test_a_resting_complex_reserve_legs_for_its_whole_size(market):
    reserve = market.buy(12, "3.40", max_floor=3)
    market.leg("C50", SELL, 10, "6.40")
    assert (against(reserve), market.bids) == ([("legs", 10, "3.40")], [(2, "3.40")])


def test_a_coa_shows_only_the_display_but_fills_the_reserve_too(market):
    reserve = market.buy(20, "3.10", max_floor=5, coa=True)
    market.respond(12, "3.10")
    market.advance(100)
    assert (market.notices()[0].quantity, reserve.filled, market.bids) == (5, 12, [(5, "3.10")])
