"""Which changes in a leg make the engine look at a strategy. The SBBO is 2.70-3.50."""

import pytest

from exchange.model.tickets import BUY, SELL
from tests.support.market import CUSTOMER
from tests.support.spreads import Spreads, against

ONLY = {"complex_only": True}
WHOLE = {"all_or_none": True, "rulebook": "arca"}


def is_woken(market, action):
    changes = market.engine.market.changes
    changes.is_wanted = True
    changes.clear()
    action()
    return market.engine.market.books[market.series.symbol] in changes.books


@pytest.mark.parametrize(
    ("price", "terms", "change", "wakes"),
    [
        # Far away, until a leg has come half of the way.
        ("3.00", {}, ("C50", SELL, "6.26"), False),
        ("3.00", {}, ("C50", SELL, "6.25"), True),
        ("3.00", {}, ("C55", BUY, "3.25"), True),
        ("3.00", {}, ("C50", BUY, "6.49"), False),
        ("3.00", WHOLE, ("C50", SELL, "6.49"), False),
        # At the legs' price and unable to leg: only when that price or its customers change.
        ("3.50", ONLY, ("C50", SELL, "6.50"), False),
        ("3.50", ONLY, ("C50", SELL, "6.49"), True),
        ("3.50", ONLY, ("C50", SELL, "6.50", CUSTOMER), True),
        ("3.60", ONLY, ("C50", SELL, "6.51"), False),
        ("3.60", ONLY, ("C50", BUY, "6.01"), False),
        # All or none: as deep as its limit could go.
        ("3.50", WHOLE, ("C50", SELL, "6.50"), True),
        ("3.50", WHOLE, ("C50", SELL, "6.51"), False),
        ("3.60", WHOLE, ("C50", SELL, "6.60"), True),
        ("3.60", WHOLE, ("C50", SELL, "6.61"), False),
    ],
)
def test_a_leg_wakes_a_strategy_only_if_it_could_matter(price, terms, change, wakes):
    terms = dict(terms)
    market = Spreads(rulebook=terms.pop("rulebook", "edgx"))
    market.buy(50, price, **terms)
    leg, side, price, *capacity = change
    own = {"capacity": capacity[0]} if capacity else {}
    assert is_woken(market, lambda: market.leg(leg, side, 1, price, **own)) == wakes


@pytest.mark.parametrize(("size", "wakes"), [(1, True), (2, False)])
def test_more_size_wakes_it_only_where_a_leg_was_short_of_its_ratio(size, wakes):
    market = Spreads({"C50": 2, "C55": -1}, (("6.00", None), ("3.00", "3.30")))
    market.leg("C50", SELL, size, "6.50")
    market.buy(1, "10.00", **ONLY)
    assert is_woken(market, lambda: market.leg("C50", SELL, 1, "6.50")) == wakes


def test_a_missing_bid_counts_as_zero_in_the_way_to_go():
    market = Spreads(quotes=(("6.00", "6.50"), (None, "3.30")))
    market.buy(1, "3.50")
    assert not is_woken(market, lambda: market.leg("C55", BUY, 1, "1.49"))
    assert is_woken(market, lambda: market.leg("C55", BUY, 1, "1.50"))


def test_a_missing_offer_wakes_it_at_any_price_and_the_other_leg_does_not():
    market = Spreads(quotes=(("6.00", None), ("3.00", "3.30")))
    order = market.buy(1, "3.50")
    assert not is_woken(market, lambda: market.leg("C55", BUY, 1, "3.10"))
    market.leg("C50", SELL, 1, "6.60")
    assert against(order) == [("legs", 1, "3.50")]


def test_a_halted_strategy_is_not_woken_and_one_that_waits_to_open_hears_of_away_quotes():
    market = Spreads()
    market.halt()
    order, _ = market.buy(1, "3.40"), market.sell(1, "3.40")
    assert not is_woken(market, lambda: market.leg("C50", SELL, 1, "6.49"))
    market.quote_away("C50", "6.00", "6.10")
    market.resume()
    assert market.status == "queuing"
    market.quote_away("C50", "6.00", "6.50")
    assert order.fills == [(1, "3.40")]


@pytest.mark.parametrize("side", [BUY, SELL])
def test_an_arca_coa_hears_of_its_legs_on_either_side(side):
    market = Spreads(rulebook="arca")
    market.order(side, 1, "3.10", coa=True)
    market.respond(1, "3.10")
    market.leg("C50", side, 1, "6.40" if side == BUY else "6.10")
    assert market.running == 0


@pytest.mark.parametrize("side", [BUY, SELL])
def test_a_managed_order_behind_a_customer_follows_when_the_customer_leaves(side):
    market = Spreads()
    customer = market.leg("C50", -side, 1, "6.50" if side == BUY else "6.00", capacity=CUSTOMER)
    market.order(side, 1, "3.55" if side == BUY else "2.65", **ONLY)
    customer.cancel()
    assert market.depth(side) == [(1, "3.50" if side == BUY else "2.70")]


def test_a_strategy_with_only_offers_goes_on_following_its_legs():
    market = Spreads()
    order = market.sell(1, "3.00")
    market.leg("C50", BUY, 1, "6.30")
    assert against(order) == [("legs", 1, "3.00")]


def test_a_price_that_moves_and_comes_back_in_one_command_is_followed_both_ways():
    market = Spreads()
    market.buy(1, "3.55", drill_through=10**4, **ONLY)
    market.leg("C50", SELL, 10, "6.54")
    market.leg("C55", BUY, 10, "3.00")
    market.leg("C50", SELL, 1, "6.50", stop="6.50")
    market.buy(10, "3.50")
    assert market.bids == [(1, "3.50")]
