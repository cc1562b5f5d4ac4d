"""Rule 21.1(d) and (f)."""

from itertools import pairwise

from exchange.model import events, rules
from exchange.model.tickets import OrderType, PriceAdjust
from tests.support.market import (
    CUSTOMER,
    FOK,
    GTD,
    IOC,
    OPG,
    POST_ONLY,
    ROUTABLE,
    Market,
    at,
    kinds,
)


def test_reserve_refills_with_a_new_id_once_its_display_is_gone(market):
    order = market.sell(25, "1.00", max_floor=10)
    market.buy(9, "1.00")
    assert market.offers == [(1, "1.00")]
    market.buy(1, "1.00")
    [refill] = order.events(events.Restated)
    assert (market.offers, refill.rule, refill.leaves) == ([(10, "1.00")], rules.REPLENISHED, 15)
    assert refill.feed_id > order.id
    market.buy(10, "1.00")
    assert market.offers == [(5, "1.00")]


def test_a_refill_goes_to_the_back(market):
    market.sell(20, "1.00", max_floor=5, capacity=CUSTOMER)
    later = market.sell(5, "1.00", capacity=CUSTOMER)
    market.buy(5, "1.00")
    assert market.buy(1, "1.00").trades == [(later, 1, "1.00")]


def test_reserve_size_trades_before_the_taker_rests(market):
    market.sell(30, "1.00", max_floor=5)
    assert market.buy(40, "1.01").fills == [(5, "1.00"), (25, "1.00")]
    assert (market.bids, market.offers) == ([(10, "1.01")], [])


def refills(seed):
    market, sizes = Market(seed=seed), []
    market.sell(5000, "1.00", max_floor=10, display_range=2)
    for _ in range(60):
        sizes.append(market.offers[0][0])
        market.buy(sizes[-1], "1.00")
    return sizes


def test_random_refills_stay_in_range_and_follow_the_seed():
    assert (refills(1)[0], set(refills(1))) == (10, {8, 9, 10, 11, 12})
    assert refills(1) == refills(1) != refills(2)


def test_an_ioc_remainder_never_reaches_the_feed(market):
    market.sell(4, "1.00")
    seen = len(market.log)
    assert market.buy(10, "1.00", tif=IOC).cancelled is rules.IOC_REMAINDER
    assert kinds(market.log[seen:]) == ["Accepted", "Filled", "Filled", "Traded", "Cancelled"]


def test_fill_or_kill_counts_all_prices_and_reserve(market):
    market.sell(4, "1.00")
    market.sell(6, "1.01", max_floor=1)
    seen = len(market.log)
    assert market.buy(11, "1.01", tif=FOK).cancelled is rules.FILL_OR_KILL
    assert kinds(market.log[seen:]) == ["Accepted", "Cancelled"]
    assert market.buy(10, "1.01", tif=FOK).filled == 10


def test_fill_or_kill_neither_routes_nor_trades_through(market):
    market.sell(10, "1.02")
    market.away(ask="1.01")
    assert market.buy(5, "1.02", tif=FOK, routing=ROUTABLE).cancelled is rules.FILL_OR_KILL


def test_minimum_quantity_adds_up_several_orders(market):
    market.sell(3, "1.00")
    market.sell(3, "1.01")
    assert market.buy(10, "1.01", tif=IOC, min_quantity=7).cancelled is rules.MINIMUM_UNMET
    assert market.buy(10, "1.01", tif=IOC, min_quantity=6).filled == 6


def test_minimum_quantity_counts_only_on_book_only_ioc(market):
    market.sell(3, "1.00")
    assert market.buy(10, "1.00", tif=IOC, min_quantity=7, routing=ROUTABLE).filled == 3
    market.sell(3, "1.00")
    assert market.buy(10, "1.00", min_quantity=7).filled == 3


def test_a_market_order_does_not_rest(market):
    market.sell(3, "1.00")
    market.sell(3, "1.10")
    order = market.buy(10)
    assert (order.fills, order.cancelled) == ([(3, "1.00"), (3, "1.10")], rules.MARKET_REMAINDER)


def test_no_market_orders_in_a_limit_or_straddle_state(market):
    market.sell(3, "1.00")
    for state in ("limit", "straddle"):
        market.luld(state)
        assert (market.buy(1).refusal, market.buy(1, "0.50").refusal) == (rules.LULD_STATE, None)
    market.luld("normal")
    assert market.buy(1).filled == 1


def test_post_only_never_removes(market):
    market.sell(5, "1.05")
    assert market.buy(5, "1.10", routing=POST_ONLY).fills == []
    assert market.bids == [(5, "1.04")]


def test_post_only_without_price_adjust_is_cancelled(market):
    terms = {"routing": POST_ONLY, "price_adjust": PriceAdjust.NONE}
    market.sell(5, "1.05")
    assert market.buy(5, "1.05", **terms).cancelled is rules.WOULD_REMOVE
    market.away(ask="1.03")
    assert market.buy(5, "1.03", **terms).cancelled is rules.WOULD_LOCK
    assert market.buy(5, "1.02", **terms).cancelled is None


def test_an_iso_trades_through_and_does_not_route(market):
    market.away(ask="1.00")
    market.sell(5, "1.05")
    order = market.buy(8, "1.05", iso=True, routing=ROUTABLE)
    assert (order.fills, market.bids) == ([(5, "1.05")], [(3, "1.05")])
    assert [e.condition for e in market.log if isinstance(e, events.Traded)] == ["iso"]


def test_a_stop_is_elected_by_a_last_sale_at_its_price(market):
    market.sell(5, "1.20")
    stop = market.buy(5, stop="1.10")
    market.sale("1.09")
    assert (stop.fills, market.bids) == ([], [])
    market.sale("1.10")
    assert stop.fills == [(5, "1.20")]


def test_a_stop_limit_is_elected_by_the_nbbo_and_may_rest(market):
    market.sell(5, "0.80", stop="0.90")
    market.away(ask="0.91")
    assert market.offers == []
    market.away(ask="0.90")
    assert market.offers == [(5, "0.80")]


def test_a_stop_that_the_nbbo_has_reached_is_elected_on_entry(market):
    market.away(bid="1.10")
    market.buy(5, "1.15", stop="1.10")
    assert market.bids == [(5, "1.15")]


def test_any_price_of_a_sweep_elects(market):
    market.away(ask="1.00", size=1)
    market.sell(1, "1.10")
    market.sell(5, "2.00", stop="0.99")
    market.buy(5, "0.50", stop="1.10")
    market.buy(2, "1.10", routing=ROUTABLE)
    assert (market.bids, market.offers) == ([(5, "0.50")], [])


def test_stops_elected_together_enter_oldest_first(market):
    market.sell(5, "1.20")
    first, second = market.buy(5, stop="1.10"), market.buy(5, stop="1.05")
    market.sale("1.10")
    assert (first.filled, second.cancelled) == (5, rules.NO_OFFER)


def test_stops_cascade_to_any_depth(market):
    market.auditor = None  # which scans the book
    prices = [f"{cents // 100}.{cents % 100:02d}" for cents in range(100, 1600)]
    for stop, limit in pairwise(prices):
        market.sell(1, limit)
        market.buy(1, limit, stop=stop)
    market.sale("1.00")
    assert (market.offers, market.engine.count_orders()) == ([], 0)


def test_a_limit_state_holds_stops_but_not_stop_limits(market):
    market.sell(10, "1.20")
    stop, stop_limit = market.buy(5, stop="1.10"), market.buy(5, "1.20", stop="1.10")
    market.luld("limit")
    market.away(bid="1.10")
    assert (stop.filled, stop_limit.filled) == (0, 5)
    market.luld("normal")
    assert stop.filled == 5


def test_a_held_stop_can_be_modified_and_cancelled(market):
    market.sell(10, "1.20")
    moved, cancelled = market.buy(5, stop="1.10"), market.buy(5, stop="1.10")
    assert moved.modify(stop_price=11_500) is rules.KEEPS_PRIORITY
    cancelled.cancel()
    market.sale("1.10")
    assert (moved.filled, cancelled.cancelled) == (0, rules.USER_CANCEL)
    market.sale("1.15")
    assert (moved.filled, cancelled.filled) == (5, 0)


def test_an_iso_is_one_only_on_entry(market):
    market.away(ask="1.05")
    order = market.buy(10, "1.06", iso=True)
    market.sell(5, "1.15")
    order.modify(price="1.15")
    assert (order.fills, market.bids) == ([], [(10, "1.04")])


def test_an_elected_stop_limit_is_modified_as_a_limit_order(market):
    order = market.buy(5, "1.00", stop="1.10")
    as_limit = {"order_type": OrderType.LIMIT, "stop_price": 0}
    assert order.modify(4, **as_limit) is rules.ORDER_TYPE_FIXED
    market.sale("1.10")
    assert order.modify(4, **as_limit) is rules.KEEPS_PRIORITY


def test_good_till_date_ends_at_its_time(market):
    assert market.buy(1, "1.00", tif=GTD, expire_time=market.now).refusal is rules.EXPIRE_TIME_PAST
    order = market.buy(1, "1.00", tif=GTD, expire_time=at("09:45:01"))
    assert market.advance(999) == []
    assert [event.time for event in market.advance(5000)] == [at("09:45:01")] * 2
    assert order.cancelled is rules.GTD_OVER


def test_at_the_open_is_refused_once_open(market):
    assert market.buy(1, "1.00", tif=OPG).refusal is rules.ALREADY_OPEN
