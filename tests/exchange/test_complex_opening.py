"""Rule 21.20(c)(2)(A) to (D), and halts under Interpretation .05."""

import pytest

from exchange.model import events, rules
from exchange.model.members import Sweep
from exchange.model.tickets import BUY, SELL
from tests.support.market import CUSTOMER, IOC, OPG, px
from tests.support.spreads import Spreads, against


def opened(market):
    found = [e for e in market.notices(events.Opened) if e.series.legs]
    return [(e.quantity, e.price) for e in found]


@pytest.mark.parametrize(
    ("buys", "sells", "size", "price"),
    [
        ([(10, "3.40"), (10, "3.30")], [(20, "3.30")], 20, "3.30"),  # the most volume
        ([(10, "3.40"), (5, "3.20")], [(10, "3.00")], 10, "3.21"),  # the least imbalance
        ([(10, "3.40")], [(10, "2.80")], 10, "3.10"),  # the SNBBO's midpoint
        ([(10, "3.00")], [(10, "2.80")], 10, "3.00"),  # the nearest to it
        ([(10, None)], [(10, "3.30")], 10, "3.30"),
    ],
)
def test_the_equilibrium_price(buys, sells, size, price):
    market = Spreads(start="09:00")
    for side, orders in ((BUY, buys), (SELL, sells)):
        for order in orders:
            market.order(side, *order)
    market.advance(to="09:30")
    assert opened(market) == [(size, px(price))]


@pytest.mark.parametrize(
    ("quotes", "price"), [([("6.00", "6.51"), ("3.00", "3.30")], "3.11"), ((), "3.03")]
)
def test_a_midpoint_rounds_up_and_without_an_snbbo_is_of_the_possible_prices(quotes, price):
    market = Spreads(quotes=quotes, start="09:00")
    order, _ = market.buy(1, "3.25"), market.sell(1, "2.80")
    market.advance(to="09:30")
    assert order.fills == [(1, price)]


def test_the_opening_goes_by_price_and_time_and_the_rest_enters_the_book():
    market = Spreads(start="09:00")
    early, late, better = market.buy(5, "3.10"), market.buy(5, "3.10"), market.buy(5, "3.20")
    only, seller = market.buy(5, "3.10", tif=OPG), market.sell(12, "3.10")
    assert (market.bids, market.buy(1, "3.10", tif=IOC).refusal) == ([], rules.NOT_WHILE_QUEUING)
    market.advance(to="09:30")
    assert against(seller) == [(better, 5, "3.10"), (early, 5, "3.10"), (late, 2, "3.10")]
    assert (only.cancelled, market.bids, market.notices()) == (
        rules.OPG_REMAINDER,
        [(3, "3.10")],
        [],
    )


def test_the_equilibrium_price_steps_inside_a_customer():
    market = Spreads(quotes=[("6.00", "6.01"), ("3.00", None)], start="09:00")
    market.leg("C55", SELL, 1, "3.10", capacity=CUSTOMER)
    order = market.buy(10, "2.95")
    market.sell(30, "2.90")
    market.sell(30, "2.91")  # so that 2.90, the SBBO's bid, leaves the least imbalance
    market.advance(to="09:30")
    assert order.fills == [(10, "2.91")]


@pytest.mark.parametrize(("buy", "sell"), [(None, None), ("3.58", "3.55")])
def test_with_no_acceptable_price_it_opens_after_a_wait(buy, sell):
    market = Spreads(start="09:00")
    order, _ = market.buy(1, buy), market.sell(1, sell)
    market.advance(to="09:30:29.999")
    assert (market.status, order.fills) == ("queuing", [])
    market.advance(1)
    assert (market.status, against(order), opened(market)) == ("trading", [("legs", 1, "3.50")], [])


def test_it_opens_as_soon_as_the_snbbo_lets_it():
    market = Spreads(start="09:00")
    order, _ = market.buy(1, "3.58"), market.sell(1, "3.55")
    market.advance(to="09:30:05")
    market.makers["C50", SELL].modify(price="6.60")
    assert order.fills == [(1, "3.55")]


def test_it_waits_for_every_leg():
    market = Spreads(start="09:00")
    market.halt()
    order, _ = market.buy(1, "3.10"), market.sell(1, "3.10")
    market.advance(to="10:00")
    assert (market.status, order.fills) == ("halted", [])
    market.resume()
    assert order.fills == [(1, "3.10")]


def test_indications_come_every_five_seconds_while_orders_wait():
    market = Spreads(quotes=(), start="09:00")
    first = market.buy(7, "3.10")
    market.advance(5000)
    second = market.sell(4, "3.10")
    market.advance(10_000)
    first.cancel()
    second.cancel()
    market.advance(60_000)
    shown = [e.indication for e in market.notices(events.OpeningIndicated)]
    assert [(e.price, e.buy_size, e.sell_size) for e in shown] == [(0, 0, 0)] + [(31_000, 7, 4)] * 2


def test_a_halt_in_one_leg_suspends_the_strategy():
    market = Spreads()
    market.port("B", cancel_on_halt=Sweep.ALL)
    resting, swept = market.sell(5, "3.10"), market.sell(5, "3.10", port="B")
    market.halt()
    order, ioc = market.buy(2, "3.20", coa=True), market.buy(1, "3.20", tif=IOC)
    assert (swept.cancelled, ioc.cancelled) == (rules.CANCEL_ON_HALT, rules.COMPLEX_HALTED)
    assert (order.fills, market.notices(), market.offers) == ([], [], [(5, "3.10")])
    market.resume()
    assert (against(order), market.offers) == ([(resting, 2, "3.10")], [(3, "3.10")])
    assert market.notices(events.Opened)[0].is_reopening


def test_an_old_drill_through_price_does_not_bind_the_reopening():
    market = Spreads()
    order = market.buy(5, "4.20", coa=True)
    market.halt()
    market.makers["C50", SELL].modify(price="7.50")
    market.makers["C50", BUY].modify(price="6.80")
    market.sell(5, "3.80")
    market.resume()
    assert order.fills == [(5, "4.00")]
