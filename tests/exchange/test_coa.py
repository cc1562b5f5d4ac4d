"""Rule 21.20(d). The SBBO is 2.70-3.50."""

import pytest

from exchange.model import events, rules
from exchange.model.tickets import BUY, SELL
from tests.support.market import CUSTOMER, FIRM, GTC, IOC, MAKER, px
from tests.support.spreads import Spreads, against, why_ended


@pytest.mark.parametrize(
    ("price", "terms", "starts"),
    [
        ("3.00", {"coa": None}, True),
        ("3.00", {"coa": None, "tif": GTC}, True),
        ("3.00", {"coa": False}, False),
        ("3.00", {"coa": None, "tif": IOC}, False),
        ("3.00", {"coa": True, "tif": IOC}, True),
        ("3.00", {"coa": None, "complex_only": True}, True),
        ("3.00", {"coa": True, "capacity": MAKER}, False),
        ("2.70", {"coa": True}, True),
        ("2.69", {"coa": True}, False),
        ("3.55", {"coa": True}, True),
    ],
)
def test_which_orders_start_a_coa(price, terms, starts):
    market = Spreads(coa_capacities=frozenset([FIRM]))
    market.buy(1, price, **terms)
    assert market.running == starts


def test_a_coa_must_beat_the_complex_book_and_a_customer_in_the_sbbo():
    market = Spreads()
    market.leg("C55", SELL, 1, "3.30", capacity=CUSTOMER)
    market.buy(1, "2.70", coa=True)
    market.buy(1, "2.80")
    market.buy(1, "2.80", coa=True)
    assert market.running == 0
    market.buy(1, "2.81", coa=True)
    assert market.running == 1


def test_the_notice_the_interval_and_the_remainder():
    market = Spreads()
    order, ioc = market.buy(7, "3.20", coa=True), market.buy(7, "3.20", coa=True, tif=IOC)
    market.sell(2, coa=True)
    assert [(e.quantity, e.price) for e in market.notices()] == [
        (7, 32_000),
        (7, 32_000),
        (2, 27_000),
    ]
    market.advance(99)
    assert (market.running, market.bids) == (3, [])
    market.advance(1)
    assert (market.bids, order.fills, ioc.cancelled) == (
        [(5, "3.20")],
        [(2, "3.20")],
        rules.IOC_REMAINDER,
    )


def test_coa_responses():
    market = Spreads()
    order = market.buy(9, "3.20", coa=True)
    raised, cut, gone, last = (market.respond(5, "3.10") for _ in range(4))
    raised.modify(quantity=6)
    cut.modify(quantity=1)
    gone.cancel()
    assert market.respond(5, "3.21").cancelled is rules.COA_RESPONSE_PRICE
    assert market.respond(5, "3.10", BUY).refusal is rules.COA_RESPONSE_SIDE
    assert (market.offers, order.fills) == ([], [])
    market.advance(100)
    assert against(order) == [(cut, 1, "3.10"), (last, 5, "3.10"), (raised, 3, "3.10")]
    assert raised.cancelled is rules.COA_RESPONSE_UNFILLED
    assert market.respond(1, "3.10").refusal is rules.AUCTION_UNKNOWN


def test_coa_allocation():
    market = Spreads()
    before = market.sell(2, "3.50")
    order = market.buy(14, "3.50", coa=True)
    response, during = market.respond(2, "3.50"), market.sell(2, "3.50")
    better = market.respond(1, "3.49", port="MMAA/bulk")
    market.leg("C55", BUY, 3, "3.00", capacity=CUSTOMER)
    market.advance(100)
    at_the_sbbo = [("legs", 3), (before, 2), (response, 2), (during, 2), ("legs", 4)]
    assert against(order) == [(better, 1, "3.49"), *((*each, "3.50") for each in at_the_sbbo)]


def test_responses_through_the_sbbo_rank_by_their_limits_and_trade_at_its_edge():
    market = Spreads()
    order = market.buy(2, "3.20", coa=True)
    first, second = market.respond(1, "2.65"), market.respond(1, "2.60")
    market.advance(100)
    assert against(order) == [(second, 1, "2.70"), (first, 1, "2.70")]


def test_a_better_complex_order_ends_the_coas_that_it_beats():
    market = Spreads()
    lower = market.buy(5, "3.10", coa=True)
    market.respond(9, "3.05")
    market.buy(5, "3.20", coa=True)
    market.buy(1, "3.10")
    assert market.running == 2
    later = market.buy(1, "3.11")
    assert (lower.fills, why_ended(lower)) == ([(5, "3.05")], rules.COA_ENDS_FOR_COMPLEX)
    assert (market.running, later.fills) == (1, [])


@pytest.mark.parametrize(
    ("order", "capacity", "why"),
    [
        (("C50", BUY, 1, "6.10"), FIRM, None),
        (("C50", BUY, 1, "6.11"), FIRM, rules.COA_ENDS_FOR_SBBO),
        (("C55", SELL, 1, "3.19"), FIRM, rules.COA_ENDS_FOR_SBBO),
        (("C50", BUY, 1, "6.09"), CUSTOMER, None),
        (("C50", BUY, 1, "6.10"), CUSTOMER, rules.COA_ENDS_FOR_CUSTOMER),
        (("C50", SELL, 1, "6.01"), CUSTOMER, None),
    ],
)
def test_a_simple_order_may_end_a_coa_before_it_rests(order, capacity, why):
    market = Spreads()
    auctioned = market.buy(1, "2.80", coa=True)
    market.respond(1, "2.75")
    market.leg(*order, capacity=capacity)
    assert auctioned.fills == ([(1, "2.75")] if why else [])
    assert why is None or why_ended(auctioned) is why


def test_a_customer_joining_the_sbbo_at_its_price_ends_a_coa():
    market = Spreads()
    order = market.buy(1, "2.70", coa=True)
    market.respond(1, "2.70")
    market.leg("C50", BUY, 1, "6.00", capacity=CUSTOMER)
    assert order.fills == [(1, "2.70")]


def test_a_response_counts_only_in_its_own_coa():
    market = Spreads()
    first = market.buy(1, "3.20", coa=True)
    market.respond(5, "3.00")
    second, unrelated = market.buy(5, "3.20", coa=True), market.sell(2, "3.10")
    market.advance(100)
    assert (first.fills, against(second)) == ([(1, "3.00")], [(unrelated, 2, "3.10")])


def test_cancelling_or_repricing_the_order_cancels_its_coa():
    market = Spreads()
    order = market.buy(5, "3.20", coa=True)
    response = market.respond(5, "3.00")
    order.modify(quantity=4)
    assert response.cancelled is None
    order.modify(price="3.25")
    order.cancel()
    assert (response.cancelled, order.fills) == (rules.COA_RESPONSE_UNFILLED, [])
    assert [type(e).__name__[7:] for e in market.notices(events.AuctionEvent)] == [
        "Started",
        "Cancelled",
    ] * 2
    assert market.notices()[1].price == px("3.25")


@pytest.mark.parametrize("state", ["limit", "straddle"])
def test_a_limit_state_ends_the_coa_of_a_market_order(state):
    market = Spreads()
    order = market.buy(1, coa=True)
    response, _ = market.respond(1, "3.00"), market.buy(1, "3.00", coa=True)
    market.luld(state)
    assert (order.cancelled, response.cancelled) == (rules.COA_LULD, rules.COA_RESPONSE_UNFILLED)
    assert (market.running, market.buy(1).refusal) == (1, rules.COA_LULD)


def test_a_halt_ends_a_coa_without_a_trade():
    market = Spreads()
    order, ioc = market.buy(1, "3.20", coa=True), market.buy(1, "3.20", coa=True, tif=IOC)
    response = market.respond(1, "3.00", index=0)
    market.halt()
    assert (response.cancelled, ioc.cancelled) == (
        rules.COA_RESPONSE_UNFILLED,
        rules.COMPLEX_HALTED,
    )
    market.resume()
    assert (order.fills, market.bids) == ([], [(1, "3.20")])


def test_the_close_concludes_a_coa():
    market = Spreads(start="15:59:59.950")
    order = market.buy(2, "3.20", coa=True)
    market.respond(1, "3.00")
    market.advance(50)
    assert (order.fills, order.cancelled, market.status) == (
        [(1, "3.00")],
        rules.DAY_OVER,
        "closed",
    )
