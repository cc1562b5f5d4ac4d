"""The opening of a strategy at its edges: missing quotes, exact boundaries, and indications."""

import pytest

from exchange.model import events, rules
from exchange.model.tickets import BUY, SELL
from tests.support.market import CUSTOMER, GTC, at, px
from tests.support.spreads import (
    NO_C50_OFFER,
    NO_C55_OFFER,
    Spreads,
    arca,
    both,
)


def open_with(market, *orders, away=None):
    """Returns the price of the opening cross, if there was one."""
    market.halt()
    if away:
        market.quote_away("C50", *away)
    for side, price in orders:
        market.order(side, 1, price)
    market.resume()
    return next((e.price for e in market.notices(events.Opened) if e.series.legs), None)


@pytest.mark.parametrize("quotes", [NO_C50_OFFER, NO_C55_OFFER])
def test_with_one_side_of_the_snbbo_edgx_opens_between_the_orders_and_arca_at_once(quotes):
    orders = (BUY, "3.20"), (SELL, "3.00")
    assert open_with(Spreads(quotes=quotes), *orders) == px("3.10")
    market = arca(quotes=quotes)
    assert (open_with(market, *orders), market.status, market.bids) == (None, "trading", [])


@both
@pytest.mark.parametrize(("away", "price"), [(("6.40", "6.10"), "3.10"), (("6.41", "6.10"), None)])
def test_a_locked_snbbo_opens_at_its_price_and_a_crossed_one_waits(rulebook, away, price):
    market = Spreads(rulebook=rulebook)
    assert open_with(market, (BUY, "3.20"), (SELL, "3.00"), away=away) == (price and px(price))
    assert market.status == ("trading" if price else "queuing")


@pytest.mark.parametrize(
    ("price", "opens"), [("2.80", True), ("2.79", False), ("3.40", True), ("3.41", False)]
)
def test_an_equilibrium_price_must_be_at_or_within_the_snbbo(price, opens):
    opened = open_with(Spreads(), (BUY, price), (SELL, price), away=("6.10", "6.40"))
    assert opened == (px(price) if opens else None)


@pytest.mark.parametrize(("side", "price"), [(BUY, "2.70"), (SELL, "3.50")])
def test_there_is_no_cross_if_stepping_inside_a_customer_leaves_one_side_out(side, price):
    market = Spreads()
    market.leg("C50", side, 1, "6.00" if side == BUY else "6.50", capacity=CUSTOMER)
    assert (open_with(market, (BUY, price), (SELL, price)), market.status) == (None, "queuing")


def test_the_arca_opening_may_be_at_the_top_of_the_nbbo():
    assert open_with(arca(), (BUY, "3.60"), (SELL, "3.50")) == px("3.50")


def test_an_indication_counts_only_what_would_trade_and_comes_for_resting_orders_too():
    market = Spreads()
    market.sell(2, "3.20")
    market.sell(7, "3.40")
    market.halt()
    market.advance(5000)
    market.buy(3, "3.20")
    market.advance(5000)
    sizes = [
        (e.indication.buy_size, e.indication.sell_size)
        for e in market.notices(events.OpeningIndicated)
    ]
    assert sizes == [(0, 0), (3, 2)]


@pytest.mark.parametrize(("bids", "beats"), [(1, True), (0, False)])
def test_a_halted_strategy_has_a_beat_only_with_orders(bids, beats):
    market = Spreads()
    for _ in range(bids):
        market.buy(1, "3.00")
    market.halt()
    assert (market.engine.deadline < at("16:00")) == beats


def test_the_wait_to_open_ends_with_the_opening_and_with_the_close():
    market = Spreads(start="15:59:50")
    market.halt()
    market.buy(1, "2.60", tif=GTC)
    market.sell(1, "2.60", tif=GTC)
    market.resume()
    market.advance(60_000)
    assert market.status == "closed"
    market = Spreads()
    open_with(market, (BUY, "3.40"), (SELL, "3.40"), away=("6.00", "6.10"))
    market.quote_away("C50", None, None)
    assert market.engine.deadline == at("16:00")


def test_the_opening_enforces_trips_and_the_protections_of_market_orders():
    market = Spreads(quotes=(("8.50", "9.00"), ("3.00", "3.30")))
    market.halt()
    order, _ = market.buy(1), market.sell(1, "5.00")
    market.resume()
    assert order.cancelled is rules.MAXIMUM_VALUE
    market = Spreads()
    market.limit_volume("A", 2)
    market.halt()
    order, _ = market.buy(2, "3.10", port="A"), market.sell(1, "3.10")
    market.resume()
    assert (order.filled, order.cancelled) == (1, rules.CLASS_TRIPPED)


def test_an_order_gets_its_drill_through_price_as_the_strategy_opens():
    market = Spreads()
    open_with(market, (BUY, "3.40"), away=("6.00", "6.10"))
    assert market.bids == [(1, "3.19")]


def test_a_strategy_that_waits_at_the_close_is_not_forced_open():
    market = Spreads(start="15:59:50")
    assert open_with(market, (BUY, "3.60"), (SELL, "3.55")) is None
    market.advance(60_000)
    assert market.status == "closed"
