"""Rule 21.17(a) to (e), with the amounts of BOE 1.6.5."""

import pytest

from exchange.model import rules
from exchange.model.tickets import PriceAdjust
from tests.support.market import FOK, IOC, PUT, ROUTABLE, Market


@pytest.mark.parametrize(
    ("bid", "widest", "too_wide"),
    [("1.00", "6.00", "6.01"), ("4.00", "12.00", "12.01"), ("20.00", "30.00", "30.01")],
)
def test_nbbo_width(market, bid, widest, too_wide):
    market.away(bid, widest)
    assert market.buy(1).refusal is None
    market.away(bid, too_wide)
    assert (market.buy(1).refusal, market.sell(1).refusal) == (rules.NBBO_TOO_WIDE,) * 2


@pytest.mark.parametrize(
    ("offer", "highest", "too_high"),
    [
        ("1.00", "1.50", "1.51"),
        ("1.25", "2.00", "2.01"),  # the order's price picks the band
        ("6.00", "7.00", "7.01"),
        ("12.00", "13.50", "13.51"),
        ("30.00", "32.00", "32.01"),
        ("60.00", "63.00", "63.01"),
        ("200.10", "208.10", "208.11"),
    ],
)
def test_fat_finger(market, offer, highest, too_high):
    market.away(ask=offer)
    assert market.buy(1, highest, tif=IOC).refusal is None
    assert market.buy(1, too_high).refusal is rules.FAT_FINGER


def test_fat_finger_on_a_sell_and_on_a_modify(market):
    assert market.buy(1, "900.00", tif=IOC).refusal is None  # no offer, so no check
    market.away(bid="1.00")
    assert market.sell(1, "0.49").refusal is rules.FAT_FINGER
    assert market.sell(1, "1.10").modify(price="0.49") is rules.FAT_FINGER


def test_fat_finger_before_the_open_uses_yesterdays_closing_midpoint(market):
    market.away("0.40", "0.60")
    market.advance(to="2027-03-02T08:00")
    market.away("5.00", "5.10")
    assert (market.buy(1, "1.50").refusal, market.buy(1, "1.51").refusal) == (
        None,
        rules.FAT_FINGER,
    )


def test_put_check():
    market = Market(osi=PUT)
    assert (market.buy(1, "5.00").refusal, market.sell(1, "5.00").refusal) == (
        rules.PUT_CHECK,
        None,
    )
    market.sell(1, "4.99")
    order = market.buy(2)
    assert (order.fills, order.cancelled) == ([(1, "4.99")], rules.PUT_CHECK)


def test_put_check_skips_adjusted_options():
    assert Market(osi="XYZ1  270319P00005000").buy(1, "5.00").refusal is None


def test_drill_through_rests_once_and_then_cancels(market):
    for price in ("1.00", "1.15", "1.16"):
        market.sell(1, price)
    order = market.buy(5, "1.40")
    assert (order.fills, market.bids) == ([(1, "1.00"), (1, "1.15")], [(3, "1.15")])
    market.advance(1999)
    assert order.cancelled is None
    market.advance(1)
    assert (order.cancelled, market.bids) == (rules.DRILL_THROUGH_OVER, [])


def test_an_order_at_exactly_its_drill_through_price_stays(market):
    market.sell(1, "1.00")
    market.buy(5, "1.15")
    assert market.advance(5000) == []


@pytest.mark.parametrize(
    ("bid", "limit", "rests"),
    [
        ("1.99", "1.50", "1.84"),
        ("2.00", "1.50", "1.70"),
        ("5.01", "4.50", "4.61"),
        ("101.00", "99.00", "100.00"),
    ],
)
def test_drill_through_amounts(market, bid, limit, rests):
    market.buy(1, bid)
    market.sell(2, limit)
    assert market.offers == [(1, rests)]


def test_an_off_tick_drill_through_price_rounds_away_from_the_nbbo():
    market = Market(ticks="standard")
    market.sell(1, "2.85")
    market.buy(2, "3.50")
    assert market.bids == [(1, "3.20")]


def test_drill_through_limits_market_orders_and_routing(market):
    market.away(ask="1.00", size=1)
    market.away(ask="1.16", venue="ISE")
    order = market.buy(5, routing=ROUTABLE)
    assert (order.fills, order.cancelled) == ([(1, "1.00")], rules.DRILL_THROUGH_STOP)


def test_multiple_price_adjust_goes_no_further_than_the_drill_through_price(market):
    market.away(ask="1.00")
    order = market.buy(5, "1.40", price_adjust=PriceAdjust.MULTIPLE)
    market.advance(5000)
    market.away(ask="2.00")
    assert market.bids == [(5, "1.15")]
    market.advance(2000)
    assert order.cancelled is rules.DRILL_THROUGH_OVER


def test_a_new_price_ends_the_drill_through_period(market):
    market.sell(1, "1.00")
    market.buy(5, "1.40").modify(price="1.10")
    assert market.advance(5000) == []


def test_no_bid():
    market = Market(ticks="standard")
    assert market.sell(5).refusal is rules.NO_BID
    market.away(ask="0.55")
    assert market.sell(5).refusal is rules.NO_BID
    market.away(ask="0.50")
    assert market.sell(5, tif=FOK).refusal is rules.NO_BID
    order = market.sell(5, tif=IOC)
    assert market.offers == [(5, "0.05")]
    market.advance(to="16:00")
    assert order.cancelled is rules.DAY_OVER


def test_no_offer(market):
    market.away(bid="1.00")
    assert market.buy(5).refusal is rules.NO_OFFER


def test_a_stop_meets_the_protections_when_elected(market):
    market.away(ask="1.20")
    order = market.buy(1, "3.00", stop="1.10")
    assert order.refusal is None
    market.sale("1.10")
    assert order.cancelled is rules.FAT_FINGER
