"""Rule 21.5, and the BOE rules for entering, modifying and cancelling."""

import gc

import pytest

from exchange.model import commands, events, rules
from exchange.model.members import Capacity, Sweep
from exchange.model.prices import TICKS, format_price, parse_price
from exchange.model.tickets import OrderType, Position
from exchange.state.book import Order
from tests.support.market import CUSTOMER, GTC, GTD, IOC, MAKER, POST_ONLY, Market, at, kinds


@pytest.mark.parametrize(
    ("ticks", "good", "bad"),
    [
        ("standard", ["0.05", "2.95", "3.00", "3.10"], ["0.01", "2.99", "3.05"]),
        ("penny", ["0.01", "2.99", "3.00", "3.05"], ["0.005", "3.01"]),
        ("penny_all", ["0.01", "3.01", "655.36"], ["1.0001", "3.015"]),
    ],
)
def test_ticks(ticks, good, bad):
    market = Market(ticks=ticks)
    assert [market.buy(1, price).refusal for price in good] == [None] * len(good)
    assert [market.buy(1, price).refusal for price in bad] == [rules.OFF_TICK] * len(bad)


def test_rounding_to_a_tick_crosses_the_three_dollar_break():
    standard = TICKS["standard"]
    assert [standard.round(p, 1) for p in (29_600, 30_000, 30_001)] == [30_000, 30_000, 31_000]
    assert [standard.round(p, -1) for p in (29_999, 30_999)] == [29_500, 30_000]


def test_every_cent_survives_as_text():
    for cents in range(100_000):
        text = f"{cents // 100}.{cents % 100:02d}"
        assert (parse_price(text), format_price(cents * 100)) == (cents * 100, text)
    assert (parse_price("-.5"), format_price(-5_010)) == (-5_000, "-0.501")


@pytest.mark.parametrize("text", ["", ".", "1e2", "1.00001", "1,05", "NaN", " 1", "\u0661"])
def test_what_is_not_a_price(text):
    with pytest.raises(ValueError, match="not a price"):
        parse_price(text)


def test_cl_ord_id_is_unique_among_a_ports_live_orders(market):
    first = market.buy(1, "1.00", port="A", name="x")
    assert market.buy(1, "0.90", port="A", name="x").refusal is rules.DUPLICATE_ID
    assert market.buy(1, "0.90", port="A/2", name="x").refusal is None
    market.sell(1, "1.00")
    assert kinds(first.cancel()) == ["CancelRejected"]
    assert first.modify(5) is rules.UNKNOWN_ORDER
    assert market.buy(1, "0.90", port="A", name="x").refusal is None


def test_ended_orders_are_freed(market):
    def alive():
        gc.collect()
        return sum(isinstance(each, Order) for each in gc.get_objects())

    before = alive()
    for _ in range(50):
        market.buy(1, "1.00", tif=GTD, expire_time=at("15:00"))
        market.sell(1, "1.00")
        market.buy(1, "1.00", tif=GTD, expire_time=at("15:00")).cancel()
    assert alive() == before


def two_customers(market, **terms):
    return [market.buy(10, "1.00", capacity=CUSTOMER, **terms) for _ in range(2)]


@pytest.mark.parametrize(
    ("change", "keeps"),
    [
        ({"quantity": 9}, True),
        ({"max_floor": 4}, True),
        ({"quantity": 9, "max_floor": 4}, True),
        ({"quantity": 11}, False),
        ({"quantity": 11, "max_floor": 4}, False),
        ({}, False),
    ],
)
def test_what_keeps_priority(market, change, keeps):
    first, second = two_customers(market)
    assert first.modify(**change) is (rules.KEEPS_PRIORITY if keeps else rules.LOSES_PRIORITY)
    assert market.sell(1, "1.00").trades == [(first if keeps else second, 1, "1.00")]


def test_a_new_price_loses_priority(market):
    first, second = two_customers(market)
    first.modify(9, "0.99")
    first.modify(8, "1.00")
    assert market.sell(1, "1.00").trades == [(second, 1, "1.00")]


def test_a_modify_applies_the_change_in_quantity_to_what_is_left(market):
    order = market.buy(10, "1.00")
    market.sell(6, "1.00")
    order.modify(12)
    assert market.bids == [(6, "1.00")]
    assert order.modify(6) is rules.MODIFIED_TO_NOTHING
    assert (market.bids, market.engine.count_orders()) == ([], 0)


def test_a_modify_through_the_touch_trades(market):
    offer, order = market.sell(4, "1.05"), market.buy(10, "1.00")
    seen = len(market.log)
    order.modify(price="1.06")
    assert kinds(market.log[seen:]) == [
        "Modified",
        "Removed",
        "Filled",
        "Filled",
        "Traded",
        "Displayed",
    ]
    assert (order.trades, market.bids) == ([(offer, 4, "1.05")], [(6, "1.06")])


def test_only_limit_to_market_changes_the_order_type(market):
    market.sell(4, "1.05")
    order = market.buy(10, "1.00")
    assert order.modify(order_type=OrderType.STOP_LIMIT, stop_price=1) is rules.ORDER_TYPE_FIXED
    order.modify(price=None, order_type=OrderType.MARKET)
    assert (order.fills, order.cancelled) == ([(4, "1.05")], rules.MARKET_REMAINDER)


def test_a_modify_may_reuse_its_cl_ord_id_only_to_reduce(market):
    order = market.buy(10, "1.00", port="A", name="x")
    market.buy(10, "1.00", port="A", name="y")
    assert order.modify(9, name="x") is rules.KEEPS_PRIORITY
    assert order.modify(8, "1.01", name="x") is rules.DUPLICATE_ID
    assert order.modify(8, name="y") is rules.DUPLICATE_ID


def test_a_refused_modify_cancels_the_order_only_if_asked(market):
    order = market.buy(10, "1.00")
    assert (order.modify(price="1.005"), order.cancelled) == (rules.OFF_TICK, None)
    order.modify(price="1.005", cancel_on_reject=True)
    assert order.cancelled is rules.MODIFY_FAILED


def test_a_new_max_floor_shows_at_once(market):
    order = market.buy(30, "1.00", max_floor=10)
    order.modify(max_floor=4)
    assert (market.bids, market.log[-1].quantity) == ([(4, "1.00")], 6)
    order.modify(max_floor=0)
    assert (market.bids, market.log[-1].keeps_priority) == ([(30, "1.00")], True)


def test_a_size_cut_comes_out_of_reserve_first(market):
    order = market.buy(30, "1.00", max_floor=10)
    order.modify(12)
    assert market.bids == [(10, "1.00")]
    order.modify(7)
    assert market.bids == [(7, "1.00")]


@pytest.mark.parametrize(("sweep", "count"), [(Sweep.ALL, 4), (Sweep.DAY, 3), (Sweep.NONE, 0)])
def test_cancel_on_disconnect_reaches_every_order(market, sweep, count):
    port = market.port("A", cancel_on_disconnect=sweep)
    market.buy(1, "1.00", port="A")
    market.buy(1, "1.00", port="A", tif=GTC)
    market.buy(1, port="A", stop="2.00")
    market.apply(commands.Halt([market.sibling]))
    market.buy(1, "1.00", port="A", series=market.sibling)
    other = market.buy(1, "1.00", port="A/2")
    assert kinds(market.apply(commands.Disconnect(port))).count("Cancelled") == count
    assert other.cancelled is None


def test_cancel_on_disconnect_spares_a_closed_series(market):
    market.buy(1, "1.00", port="A", tif=GTC)
    market.advance(to="16:01")
    assert market.apply(commands.Disconnect(market.port("A"))) == []


@pytest.mark.parametrize(
    ("terms", "accepted"),
    [
        ({"position": Position.CLOSE}, True),
        ({}, False),
        ({"tif": IOC}, False),
        ({"capacity": MAKER}, False),
        ({"capacity": MAKER, "tif": IOC}, True),
        ({"capacity": Capacity.AWAY_MARKET_MAKER, "routing": POST_ONLY}, True),
        ({"capacity": MAKER, "tif": IOC, "position": Position.NONE}, False),
    ],
)
def test_closing_only(terms, accepted):
    market = Market(series={"closing_only": True})
    assert market.buy(1, "1.00", **terms).refusal is (None if accepted else rules.CLOSING_ONLY)


def test_a_bust_tells_both_sides_and_leaves_the_book_alone(market):
    seller, buyer = market.sell(10, "1.00"), market.buy(4, "1.00")
    exec_id = buyer.events(events.Filled)[0].exec_id
    batch = market.bust(exec_id)
    assert kinds(batch) == ["Busted", "Busted", "TradeBroken"]
    assert [event.order_id for event in batch[:2]] == [seller.id, buyer.id]
    assert (market.offers, market.find_trade(exec_id)) == ([(6, "1.00")], None)
