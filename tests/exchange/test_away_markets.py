"""The NBBO, Price Adjust (Rule 21.1(i)) and routing (Rule 21.9)."""

import pytest

from exchange.model import events, rules
from exchange.model.tickets import PriceAdjust, Routing
from tests.support.market import CUSTOMER, IOC, POST_ONLY, ROUTABLE, Market


def test_book_only_stops_at_the_away_quote(market):
    market.sell(2, "1.05")
    market.sell(2, "1.06")
    market.away(ask="1.05")
    assert market.buy(10, "1.10").fills == [(2, "1.05")]
    assert (market.bids, market.offers) == ([(8, "1.04")], [(2, "1.06")])


@pytest.mark.parametrize(
    ("form", "prices"),
    [(PriceAdjust.SINGLE, ["1.05", "1.05"]), (PriceAdjust.MULTIPLE, ["1.07", "1.10"])],
)
def test_price_adjust(market, form, prices):
    market.away(ask="1.05")
    order = market.buy(5, "1.10", price_adjust=form)
    assert order.events(events.Accepted)[0].display_price == 10_400
    for ask, price in zip(("1.08", "1.20"), prices, strict=True):
        market.away(ask=ask)
        assert market.bids == [(5, price)]
    restated = order.events(events.Restated)
    assert [event.rule for event in restated] == [rules.REPRICED] * len(set(prices))


def test_price_adjust_mirrors_for_a_sell_and_follows_the_ticks():
    market = Market(ticks="standard")
    market.away(bid="3.00")
    market.sell(5, "2.90")
    assert market.offers == [(5, "3.10")]
    market.away(bid="2.95")
    assert market.offers == [(5, "3.00")]


def test_a_resting_order_does_not_back_away(market):
    market.buy(5, "1.04", price_adjust=PriceAdjust.MULTIPLE)
    assert market.away(ask="1.02") == []


def test_a_reprice_takes_a_new_timestamp(market):
    market.away(ask="1.05")
    first = market.buy(5, "1.10", capacity=CUSTOMER)
    swept = market.buy(5, "1.05", capacity=CUSTOMER, iso=True)
    market.away(ask="1.08")
    assert [order for order, _, _ in market.sell(10, "1.05").trades] == [swept, first]


def test_a_repriced_order_trades_with_what_it_reaches(market):
    market.away(ask="1.05")
    offer, order = market.sell(2, "1.06"), market.buy(5, "1.10", price_adjust=PriceAdjust.MULTIPLE)
    market.away(ask="1.08")
    assert (order.trades, market.bids) == ([(offer, 2, "1.06")], [(3, "1.07")])


def test_post_only_follows_our_own_offer(market):
    offer = market.sell(5, "1.05")
    market.buy(5, "1.10", routing=POST_ONLY)
    offer.cancel()
    assert market.bids == [(5, "1.05")]


def test_an_order_with_no_price_to_rest_at_is_cancelled(market):
    market.away(ask="0.01")
    assert market.buy(5, "0.01").cancelled is rules.WOULD_LOCK
    market.away(ask="1.00")
    assert market.buy(5, "1.00", price_adjust=PriceAdjust.NONE).cancelled is rules.WOULD_LOCK


def test_routing_takes_each_price_here_first_and_then_away(market):
    market.away(ask="1.01", size=3)
    market.away(ask="1.03", size=4, venue="ISE")
    near, far = market.sell(2, "1.01"), market.sell(2, "1.02")
    order = market.buy(12, "1.03", routing=ROUTABLE)
    expected = [(near, 2, "1.01"), ("CBOE", 3, "1.01"), (far, 2, "1.02"), ("ISE", 4, "1.03")]
    assert (order.trades, market.bids) == (expected, [(1, "1.03")])
    assert [event.rule for event in order.events(events.Restated)] == [rules.RETURNED]


def test_an_away_quote_shrinks_by_what_is_routed(market):
    market.away(ask="1.00", size=10)
    assert [market.buy(7, "1.00", routing=ROUTABLE, tif=IOC).filled for _ in range(3)] == [7, 3, 0]


def test_a_routed_execution_id_starts_with_r_in_base_36(market):
    market.away(ask="1.00")
    [fill] = market.buy(1, "1.00", routing=ROUTABLE).events(events.Filled)
    assert int("R00000000", 36) <= fill.exec_id < int("S00000000", 36)


def test_a_directed_route_goes_to_its_venue_alone(market):
    market.away(ask="1.00", size=3)
    market.away(ask="1.00", size=3, venue="ISE")
    order = market.buy(10, "1.00", routing=ROUTABLE, destination="ISE")
    assert (order.trades, market.bids) == ([("ISE", 3, "1.00")], [(7, "0.99")])


@pytest.mark.parametrize(
    ("routing", "when_locked", "when_crossed"),
    [(ROUTABLE, 0, 0), (Routing.SUPER_AGGRESSIVE, 2, 4), (Routing.AGGRESSIVE, 0, 2)],
)
def test_resting_orders_that_route_again(market, routing, when_locked, when_crossed):
    order = market.buy(10, "1.00", routing=routing)
    market.away(ask="1.00", size=2)
    assert order.filled == when_locked
    market.away(ask="0.99", size=2)
    assert (order.filled, market.bids) == (when_crossed, [(10 - when_crossed, "1.00")])
