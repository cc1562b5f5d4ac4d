"""Drill-through in the 2026 edition: BOE 2.11.101, "Drill-Through Protection"."""

import pytest

from exchange.model import events, rules
from exchange.model.editions import TODAY
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, SELL, PriceAdjust
from tests.support.market import CUSTOMER, FOK, GTC, IOC, POST_ONLY, PUT, ROUTABLE, Market, today
from tests.support.spreads import Spreads, against


def steps(order):
    return [format_price(e.display_price) for e in order.events(events.Restated)]


def test_it_steps_each_second_to_its_limit_and_stays(edition, by_edition):
    market = Market(edition=edition)
    market.sell(1, "1.00")
    order = market.buy(5, "1.35")
    assert market.bids == by_edition([(4, "1.15")], [(4, "1.10")])
    market.advance(999)
    assert steps(order) == []
    market.advance(1)
    assert steps(order) == by_edition([], ["1.20"])
    market.advance(60_000)
    assert steps(order) == by_edition([], ["1.20", "1.30", "1.35"])
    assert order.cancelled is by_edition(rules.DRILL_THROUGH_OVER, None)


@pytest.mark.parametrize(
    ("offer", "first", "second"),
    [
        ("4.90", "5.00", "5.10"),
        ("5.00", "5.10", "5.30"),
        ("20.00", "20.20", "20.50"),
        ("50.00", "50.30", "50.70"),
        ("100.00", "100.40", "100.90"),
    ],
)
def test_the_step_goes_by_the_price_that_it_starts_from(offer, first, second):
    market = today()
    market.sell(1, offer)
    market.buy(2)
    assert market.bids == [(1, first)]
    market.advance(1000)
    assert market.bids == [(1, second)]


def test_a_step_off_the_tick_is_widened():
    market = today(ticks="standard")
    market.sell(1, "2.85")
    order = market.buy(2)
    market.advance(2000)
    assert steps(order) == ["3.10", "3.20"]


def test_a_step_takes_what_it_reaches():
    market = today()
    offers = [market.sell(1, price) for price in ("1.00", "1.15", "1.25")]
    order = market.buy(3, "1.40")
    market.advance(1000)
    assert order.trades == [(offers[0], 1, "1.00"), (offers[1], 1, "1.15")]


@pytest.mark.parametrize(
    ("terms", "is_exposed"),
    [({}, True), ({"routing": ROUTABLE}, True), ({"declines_exposure": True}, False)],
)
def test_a_step_that_would_lock_an_away_quote_starts_a_sum(terms, is_exposed):
    market = today()
    market.away(ask="1.20")
    market.sell(1, "1.00")
    order = market.buy(5, "1.40", **terms)
    market.advance(1000)
    notices = [(e.mechanism, e.price, e.end - e.time) for e in market.notices()]
    assert notices == [("sum", 12_000, 10_000_000)] * is_exposed
    market.advance(10)
    if "routing" in terms:
        assert order.trades[1:] == [("CBOE", 4, "1.20")]
    else:
        assert market.bids == [(4, "1.19")]


def test_an_arca_class_has_no_sum_to_start():
    market = today(rulebook="arca")
    market.away(ask="1.20")
    market.sell(1, "1.00")
    market.buy(5, "1.40")
    market.advance(1000)
    assert (market.notices(), market.bids) == ([], [(4, "1.19")])


def test_a_post_only_order_steps_without_taking_or_being_exposed():
    market = today()
    offer = market.sell(1, "1.00")
    market.buy(5, "1.40", routing=POST_ONLY, price_adjust=PriceAdjust.MULTIPLE)
    offer.cancel()
    market.away(ask="1.15")
    market.advance(1000)
    assert (market.notices(), market.bids) == ([], [(5, "1.14")])
    market.advance(5000)
    market.away()
    assert market.bids == [(5, "1.20")]
    market.advance(1000)
    assert market.bids == [(5, "1.30")]


def test_a_day_market_order_steps_and_rests_at_the_last_price(edition, by_edition):
    market = Market(edition=edition)
    market.buy(1, "0.25")
    order = market.sell(5)
    market.advance(60_000)
    assert steps(order) == by_edition([], ["0.05", "0.01"])
    assert market.offers == by_edition([], [(4, "0.01")])
    market.advance(to="16:00")
    assert order.cancelled is by_edition(rules.MARKET_REMAINDER, rules.DAY_OVER)


@pytest.mark.parametrize("terms", [{"tif": IOC}, {"min_quantity": 1}])
def test_an_ioc_market_order_stops_at_the_first_step(terms):
    market = today()
    for price in ("1.00", "1.10", "1.11"):
        market.sell(1, price)
    order = market.buy(5, **terms)
    assert (order.filled, order.cancelled) == (2, rules.DRILL_THROUGH_STOP)
    assert market.buy(5, tif=FOK).cancelled is rules.FILL_OR_KILL


def test_a_market_buy_of_a_put_stops_a_tick_under_its_strike():
    market = today(osi=PUT, ticks="standard")
    market.sell(1, "4.70")
    market.buy(2)
    market.advance(9000)
    assert market.bids == [(1, "4.90")]


def test_where_no_tick_is_under_the_strike_it_does_not_rest():
    market = today(osi="XYZ   270319P00000010")
    market.sell(1, "0.05")
    assert market.buy(1).cancelled is rules.PUT_CHECK


def test_a_limit_state_cancels_a_market_order_at_its_next_step():
    market = today()
    market.sell(1, "1.00")
    market.sell(1, "9.00", series=market.sibling)
    at_market = market.buy(2)
    market.sell(1, "1.15")
    limit = market.buy(2, "1.50")
    market.luld("limit")
    market.advance(1000)
    assert (at_market.cancelled, steps(limit)) == (rules.LULD_STATE, ["1.35"])


def test_a_halt_stops_the_steps_and_the_opening_starts_them_afresh():
    market = today()
    market.sell(1, "1.00")
    order = market.buy(5, "1.50")
    market.halt()
    market.advance(5000)
    assert (steps(order), market.bids) == ([], [(4, "1.10")])
    market.resume()
    assert market.bids == [(4, "1.50")]


def test_a_carried_order_does_not_step_in_the_night():
    market = today("15:59:59.5")
    market.sell(1, "1.00")
    order = market.buy(5, "1.50", tif=GTC)
    market.advance(to="2027-03-02T09:30")
    assert (order.cancelled, market.bids) == (None, [(4, "1.50")])


def test_a_halt_in_a_sum_queues_a_market_order():
    market = today()
    market.away(ask="1.00")
    order = market.buy(5, routing=ROUTABLE, asks_exposure=True)
    market.halt()
    assert order.cancelled is None


def test_elected_stops_skip_the_width_and_fat_finger_checks(edition, by_edition):
    market = Market(edition=edition)
    market.buy(1, "0.05")
    market.sell(2, "9.00")
    stops = [market.buy(1, stop="2.00"), market.buy(1, "10.51", stop="2.00")]
    market.sale("2.00")
    assert [each.cancelled for each in stops] == by_edition(
        [rules.NBBO_TOO_WIDE, rules.FAT_FINGER], [None, None]
    )
    assert [each.filled for each in stops] == by_edition([0, 0], [1, 1])


def test_but_not_the_put_check_or_those_for_an_empty_side():
    market = today(osi=PUT)
    stops = [market.buy(1, "5.00", stop="2.00"), market.buy(1, stop="2.00")]
    limit = market.buy(1, "2.50", stop="2.00")
    market.sale("2.00")
    assert [each.cancelled for each in stops] == [rules.PUT_CHECK, rules.NO_OFFER]
    assert (limit.cancelled, market.bids) == (None, [(1, "2.50")])


def test_stops_elected_together_share_one_reference_price(edition, by_edition):
    market = Market(edition=edition)
    for price in ("1.00", "1.10", "1.20"):
        market.sell(1, price)
    first, second = market.buy(1, stop="0.90"), market.buy(2, stop="0.95")
    market.sale("0.95")
    assert first.fills == [(1, "1.00")]
    assert second.fills == by_edition([(1, "1.10"), (1, "1.20")], [(1, "1.10")])
    assert steps(second) == by_edition([], ["1.10"])


def test_even_when_the_first_has_emptied_the_other_side():
    market = today()
    market.sell(1, "1.00")
    market.buy(1, stop="0.95")
    market.buy(2, stop="0.95")
    market.sale("0.95")
    assert market.bids == [(2, "1.10")]


def test_a_later_stop_joins_a_running_drill_through_at_its_back():
    market = today(rulebook="arca")  # where time alone ranks them
    market.sell(1, "1.00")
    market.sell(9, "1.90")
    running = market.buy(2, "1.50")
    late, low = market.buy(1, stop="1.60"), market.buy(1, "1.05", stop="1.60")
    market.advance(600)
    market.sale("1.60")
    assert market.bids == [(2, "1.10"), (1, "1.05")]
    market.advance(400)
    assert (market.bids[0], steps(low)) == ((2, "1.20"), [])
    assert market.sell(2, "1.20").trades == [(running, 1, "1.20"), (late, 1, "1.20")]


def test_those_that_step_together_stay_ahead_of_a_stop_that_they_elect():
    market = today(rulebook="arca")
    market.sell(1, "1.00")
    market.sell(1, "1.20")
    first, second = market.buy(3, stop="0.90"), market.buy(1, stop="0.90")
    third = market.buy(1, stop="1.20")
    market.sale("0.90")
    market.advance(1000)
    assert [trade[0] for trade in market.sell(3, "1.20").trades] == [first, second, third]


def test_orders_in_two_books_step_at_one_instant():
    market, orders = today(), []
    for series in (market.series, market.sibling, market.series):
        market.sell(1, "1.15" if orders[1:] else "1.00", series=series)
        orders.append(market.buy(2, "1.50", series=series))
    market.advance(1000)
    assert [steps(order) for order in orders] == [["1.20"], ["1.20"], ["1.35"]]


def test_the_complex_drill_through_is_repeated(edition, by_edition):
    market = Spreads(edition=edition)  # 3.50 offered: 3% is 0.10, and 5% is 0.17
    market.quote_away("C50", "6.00", "6.50")
    market.makers["C50", SELL].cancel()
    order = market.buy(1, "4.00")
    assert market.bids == by_edition([(1, "3.60")], [(1, "3.67")])
    market.advance(9000)
    assert steps(order) == by_edition([], ["3.85", "4.00"])
    assert order.cancelled is by_edition(rules.COMPLEX_DRILL_OVER, None)


@pytest.mark.parametrize(("offer", "rests_at"), [("3.10", "0.12"), ("9.00", "6.25")])
def test_its_step_is_from_two_cents_to_a_quarter(offer, rests_at):
    market = Spreads({"C50": 1, "C70": -1}, ((None, None), ("3.00", None)), edition=TODAY)
    market.quote_away("C50", None, offer)
    market.buy(1)
    assert market.bids == [(1, rests_at)]


def test_a_complex_order_with_its_own_buffer_rests_just_once():
    market = Spreads(edition=TODAY)
    market.quote_away("C50", "6.00", "6.50")
    market.makers["C50", SELL].cancel()
    order = market.buy(1, "4.00", drill_through=500)
    assert market.bids == [(1, "3.55")]
    market.advance(1000)
    assert order.cancelled is rules.COMPLEX_DRILL_OVER


def test_a_complex_step_legs():
    market = Spreads(edition=TODAY)
    market.leg("C50", SELL, 5, "6.80", port="A")
    market.leg("C55", BUY, 5, "3.00")
    order = market.buy(15, "4.00")
    assert against(order) == [("legs", 10, "3.50")]
    market.advance(1000)
    assert against(order)[1:] == [("legs", 5, "3.80")]


def test_one_that_the_legs_hold_back_does_not_step():
    market = Spreads(edition=TODAY)
    market.quote_away("C50", "6.00", "6.50")
    market.makers["C50", SELL].cancel()
    market.buy(1, "4.00", complex_only=True)
    offer = market.leg("C50", SELL, 5, "6.60")
    market.advance(9000)
    assert market.bids == [(1, "3.60")]
    offer.cancel()
    assert market.bids == [(1, "3.67")]
    market.advance(1000)
    assert market.bids == [(1, "3.85")]


@pytest.mark.parametrize(("side", "last"), [(BUY, "4.91"), (SELL, "0.01")])
def test_a_complex_market_order_rests_at_the_last_price_allowed(side, last):
    market = Spreads(quotes=(), edition=TODAY)
    market.quote_away("C50", "3.15", "7.25")
    market.quote_away("C55", "3.00", "3.10")  # 4.25 offered: 4.46, 4.68, 4.91, and 5.15 is too dear
    order = market.order(side, 1)
    market.advance(60_000)
    assert (order.cancelled, market.depth(side)) == (None, [(1, last)])


@pytest.mark.parametrize(
    ("bid", "limit", "prices"),
    [
        ("3.03", "-0.05", ["0.01", "-0.01", "-0.03", "-0.05"]),
        ("3.04", None, ["0.02", "0.01", "0.01", "0.01"]),
        ("3.02", None, ["0.00", "-0.02", "-0.04", "-0.06"]),
        ("2.90", None, ["-0.12", "-0.14", "-0.16", "-0.18"]),
    ],
)
def test_only_a_market_sell_that_has_a_credit_stops_at_a_penny(bid, limit, prices):
    market = Spreads({"C50": 1, "JUNC55": -1}, (), edition=TODAY)
    market.quote_away("C50", bid, None)
    market.quote_away("JUNC55", None, "3.00")
    market.sell(1, limit)
    for price in prices:
        assert market.offers == [(1, price)]
        market.advance(1000)


def test_a_complex_step_may_bring_an_order_within_reach_of_a_later_leg_quote():
    market = Spreads(edition=TODAY)
    market.quote_away("C50", "6.00", "6.50")
    market.makers["C50", SELL].cancel()
    market.leg("C50", SELL, 1, "9.00")
    order = market.buy(1, "3.85")
    market.advance(1000)
    market.leg("C50", SELL, 1, "6.85")
    assert against(order) == [("legs", 1, "3.85")]


@pytest.mark.parametrize(
    ("rulebook", "asks", "is_exposed"),
    [("edgx", True, True), ("edgx", False, False), ("arca", True, False)],
)
def test_an_elected_stop_steps_up_as_any_order_would(rulebook, asks, is_exposed):
    market = today(rulebook=rulebook)
    market.away("1.00", "1.05")
    stop = market.buy(1, "1.10", stop="1.03", routing=ROUTABLE, asks_exposure=asks)
    market.sale("1.03")
    assert (bool(market.notices()), stop.filled) == (is_exposed, 0 if is_exposed else 1)


def test_an_elected_stop_that_rests_at_its_limit_is_not_restated(edition):
    market = Market(edition=edition)
    stop = market.buy(1, "1.10", stop="1.03")
    market.sale("1.03")
    assert (market.bids, steps(stop)) == ([(1, "1.10")], [])


def test_a_step_in_another_series_does_not_let_a_new_stop_go_ahead():
    market = today()
    market.sell(1, "1.00")
    market.sell(1, "1.00", series=market.sibling)
    first = market.buy(10, "1.45", capacity=CUSTOMER)
    market.buy(10, "1.45", series=market.sibling)
    joined, late = (market.buy(10, stop=each, capacity=CUSTOMER) for each in ("1.05", "1.20"))
    market.advance(1000)
    market.sell(15, "1.20")
    assert (first.filled, joined.filled, late.filled) == (10, 6, 0)
