"""Rule 21.1(g)."""

import pytest

from exchange.model import events, rules
from exchange.model.tickets import Modifier, Prevention
from tests.support.market import CUSTOMER, FOK, IOC, kinds

NEWEST, OLDEST, BOTH = Modifier.CANCEL_NEWEST, Modifier.CANCEL_OLDEST, Modifier.CANCEL_BOTH
SMALLEST, DECREMENT = Modifier.CANCEL_SMALLEST, Modifier.DECREMENT


def mtp(modifier, *details, port="A"):
    return {"port": port, "prevention": Prevention(modifier, *details)}


@pytest.mark.parametrize(
    ("incoming", "size", "resting", "bid_left", "offer_left"),
    [
        (NEWEST, 4, OLDEST, 0, 10),
        (OLDEST, 4, NEWEST, 4, 0),
        (BOTH, 4, NEWEST, 0, 0),
        (SMALLEST, 4, NEWEST, 0, 10),
        (SMALLEST, 10, NEWEST, 0, 0),
        (SMALLEST, 14, NEWEST, 14, 0),
        (DECREMENT, 4, DECREMENT, 0, 6),
        (DECREMENT, 10, DECREMENT, 0, 0),
        (DECREMENT, 14, NEWEST, 4, 0),
        (DECREMENT, 4, NEWEST, 0, 0),  # the exception in (g)(3)
    ],
)
def test_modifiers(market, incoming, size, resting, bid_left, offer_left):
    market.sell(10, "1.00", **mtp(resting))
    assert market.buy(size, "1.00", **mtp(incoming)).fills == []
    left = [sum(size for size, _ in side) for side in (market.bids, market.offers)]
    assert left == [bid_left, offer_left]


def test_the_decrement_override_lifts_the_exception(market):
    market.port("A", mtp_decrement_override=True)
    market.sell(10, "1.00", **mtp(NEWEST))
    market.buy(4, "1.00", **mtp(DECREMENT))
    assert market.offers == [(6, "1.00")]


@pytest.mark.parametrize(
    ("modifier", "quantity"), [(DECREMENT, 6), (Modifier.DECREMENT_LEAVES, 10)]
)
def test_a_decrement_restates_the_order(market, modifier, quantity):
    resting = market.sell(10, "1.00", **mtp(modifier))
    taker = market.buy(4, "1.00", **mtp(modifier))
    [restated] = resting.events(events.Restated)
    assert (restated.ticket.quantity, restated.leaves) == (quantity, 6)
    assert (restated.prevented.contra_id, restated.prevented.quantity) == (taker.id, 4)


@pytest.mark.parametrize(
    ("resting", "incoming", "trades"),
    [
        (mtp(NEWEST), mtp(NEWEST, port="A/2") | {"efid": "A2"}, False),
        (mtp(NEWEST), mtp(NEWEST, port="B"), True),
        ({"port": "A"}, mtp(NEWEST), True),
        (mtp(NEWEST), {"port": "A"}, True),
        (mtp(NEWEST, True), mtp(NEWEST, True), False),
        (mtp(NEWEST, True), mtp(NEWEST, True) | {"efid": "A2"}, True),
        (mtp(NEWEST, True), mtp(NEWEST, False), True),
        (mtp(NEWEST, False, "1"), mtp(NEWEST, False, "1"), False),
        (mtp(NEWEST, False, "1"), mtp(NEWEST, False, "2"), True),
        (mtp(NEWEST, False, "1"), mtp(NEWEST), False),
    ],
)
def test_unique_identifiers(market, resting, incoming, trades):
    market.sell(1, "1.00", **resting)
    assert market.buy(1, "1.00", **incoming).filled == trades


def test_what_ranks_above_the_own_order_still_trades(market):
    better = market.sell(2, "0.99")
    own = market.sell(10, "1.00", **mtp(NEWEST))
    customer = market.sell(3, "1.00", capacity=CUSTOMER)
    taker = market.buy(10, "1.00", **mtp(NEWEST))
    assert taker.trades == [(better, 2, "0.99"), (customer, 3, "1.00")]
    assert (taker.cancelled, own.cancelled) == (rules.CANCEL_NEWEST, None)


def test_an_own_order_that_is_not_reached_is_left_alone(market):
    own = market.sell(10, "1.00", **mtp(NEWEST))
    market.sell(5, "1.00", capacity=CUSTOMER)
    assert (market.buy(5, "1.00", **mtp(BOTH)).filled, own.cancelled) == (5, None)


def test_the_others_share_the_order_once_the_oldest_is_cancelled(market):
    resting = [
        market.sell(30, "1.00"),
        market.sell(60, "1.00", **mtp(NEWEST)),
        market.sell(10, "1.00"),
    ]
    market.buy(20, "1.00", **mtp(OLDEST))
    assert [order.filled for order in resting] == [15, 0, 5]


@pytest.mark.parametrize("terms", [{"tif": FOK}, {"tif": IOC, "min_quantity": 10}])
@pytest.mark.parametrize(("modifier", "behind"), [(OLDEST, 4), (NEWEST, 50), (DECREMENT, 50)])
def test_an_order_that_would_fall_short_changes_nothing(market, terms, modifier, behind):
    market.sell(5, "0.99")
    market.sell(3, "1.00", **mtp(DECREMENT))
    market.sell(behind, "1.01")
    seen = len(market.log)
    market.buy(10, "1.01", **mtp(modifier), **terms)
    assert kinds(market.log[seen:]) == ["Accepted", "Cancelled"]


def test_fill_or_kill_may_cancel_the_oldest_on_its_way(market):
    own = market.sell(3, "1.00", **mtp(NEWEST))
    market.sell(10, "1.01")
    assert market.buy(10, "1.01", tif=FOK, **mtp(OLDEST)).filled == 10
    assert own.cancelled is rules.CANCEL_OLDEST
