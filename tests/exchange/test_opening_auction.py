"""The opening auction of the 2026 edition, Rule 21.7."""

import pytest

from exchange.model import events, rules
from exchange.model.editions import TODAY
from exchange.model.events import Indication, Status
from exchange.model.members import ForcedOpen
from exchange.model.tickets import BUY, SELL, Modifier, Position, Prevention
from tests.support.market import FIRM, MAKER, OPG, POST_ONLY, PUT, Market, at, px, today
from tests.support.spreads import Spreads


def opened(market):
    return [
        (e.quantity, e.price) for e in market.notices(events.Opened) if e.series is market.series
    ]


def open_with(market, orders, away=("1.00", "1.20")):
    market.away(*away)
    for side, size, price in orders:
        market.order(side, size, price)
    market.advance(to="09:30")
    return opened(market)


def test_the_price_is_the_one_with_the_most_volume(edition, by_edition):
    orders = [(BUY, 10, "1.18"), (SELL, 4, "1.05"), (SELL, 6, "1.18")]
    assert open_with(Market("09:00", edition=edition), orders) == by_edition(
        [(4, px("1.10"))], [(10, px("1.18"))]
    )


@pytest.mark.parametrize(
    ("orders", "price"),
    [
        ([(BUY, 5, "1.15"), (BUY, 3, "1.12"), (SELL, 5, "1.02")], "1.13"),  # the least imbalance
        ([(BUY, 8, "1.15"), (SELL, 5, "1.02")], "1.15"),  # a buy imbalance
        ([(BUY, 5, "1.15"), (SELL, 8, "1.02")], "1.02"),  # a sell imbalance
        ([(BUY, 5, "1.15"), (SELL, 5, "1.02")], "1.10"),  # the midpoint
        ([(BUY, 5, "1.06"), (SELL, 5, "1.02")], "1.06"),  # the nearest to it
        ([(BUY, 5, "1.15"), (BUY, 2, "1.12"), (SELL, 5, "1.02"), (SELL, 2, "1.13")], "1.10"),
        ([(BUY, 8, None), (SELL, 5, None)], "1.20"),  # within the away quotes
        ([(BUY, 5, None), (SELL, 8, None)], "1.00"),
    ],
)
def test_then_the_imbalance_its_side_and_the_midpoint(orders, price):
    assert open_with(today("09:00"), orders) == [(5, px(price))]


@pytest.mark.parametrize(("side", "price"), [(BUY, "1.35"), (SELL, "0.86")])
def test_the_collar_is_around_the_makers_midpoint(side, price):
    market = today("09:00")
    market.quote((BUY, 1, "1.00"), (SELL, 1, "1.21"))  # 1.105, and 0.25 either way
    assert open_with(market, [(side, 9, None), (-side, 5, None)], ()) == [(6, px(price))]


def test_a_tie_about_a_half_penny_midpoint_goes_up():
    orders = [(BUY, 5, None), (SELL, 5, None)]
    assert open_with(today("09:00"), orders, ("1.00", "1.05")) == [(5, px("1.03"))]


def test_a_market_buy_of_a_put_counts_only_under_the_strike():
    orders = [(BUY, 9, None), (SELL, 5, "4.90")]
    assert open_with(today("09:00", osi=PUT), orders, ("4.90", "5.10")) == [(5, px("4.99"))]


@pytest.mark.parametrize(
    ("away", "opens"),
    [
        (("1.00", "1.50"), True),
        (("1.00", "1.51"), False),
        ((None, "0.50"), True),
        ((None, "0.51"), False),
        (("1.00", None), False),
        (("1.10", "1.10"), True),
        (("1.11", "1.10"), False),
    ],
)
def test_it_waits_for_a_composite_market_that_is_narrow_and_not_crossed(away, opens):
    market = today("09:00")
    open_with(market, [(BUY, 1, None), (SELL, 1, None)], away)
    assert market.status is (Status.TRADING if opens else Status.QUEUING)
    market.away("1.00", "1.20")
    assert (market.status, opened(market)[0][0]) == (Status.TRADING, 1)


@pytest.mark.parametrize(("away", "opens"), [((), True), (("1.11", "1.10"), False)])
def test_if_nothing_could_trade_only_a_crossed_one_holds_it_up(away, opens):
    market = today("09:00")
    assert open_with(market, [(BUY, 1, "1.00")], away) == [(0, 0)] * opens


@pytest.mark.parametrize(
    ("terms", "counts"),
    [({}, True), ({"port": "A/bulk"}, False), ({"capacity": FIRM}, False)],
)
def test_only_an_appointed_makers_quotes_count(terms, counts):
    market = today("09:00")
    market.buy(1, "1.00", port="MMBB", capacity=MAKER)
    market.sell(1, "1.20", port="MMBB", capacity=MAKER)
    assert open_with(market, [(BUY, 1, "1.10"), (SELL, 1, "1.10")], ()) == []
    market.quote((BUY, 1, "0.95"), (SELL, 1, "1.25"), **terms)
    assert opened(market) == [(1, px("1.10"))] * counts


def test_the_best_of_the_makers_and_the_away_markets_counts():
    market = today("09:00")
    market.quote((BUY, 1, "1.10"), (SELL, 1, "3.00"))
    market.quote((BUY, 1, "0.10"), port="MMBB/bulk")
    assert open_with(market, [(BUY, 5, "1.30"), (SELL, 5, "1.11")], ("0.50", "1.30")) == [
        (5, px("1.20"))
    ]


def test_orders_that_cross_outside_the_collar_enter_without_a_cross():
    market = today("09:00")
    assert open_with(market, [(BUY, 1, "1.30"), (SELL, 1, "1.25")]) == [(0, 0)]
    assert (market.bids, market.offers) == ([(1, "1.19")], [(1, "1.25")])


@pytest.mark.parametrize(
    ("wish", "cancelled"),
    [(ForcedOpen.NONE, [0, 0]), (ForcedOpen.MARKET, [0, 1]), (ForcedOpen.ALL, [1, 1])],
)
def test_a_port_may_have_its_orders_cancelled_at_a_forced_opening(edition, wish, cancelled):
    market = Market("09:00", edition=edition)
    market.port("A", cancel_on_forced_open=wish)
    market.sell(5, "1.00")
    orders = [market.buy(1, "1.00", port="A"), market.buy(1, port="A")]
    market.advance(to="09:30:29.999")
    assert market.status is Status.QUEUING
    market.advance(1)
    assert [order.cancelled is rules.FORCED_OPEN for order in orders] == cancelled
    assert [1 - order.filled for order in orders] == cancelled


def updates(batch):
    kinds = events.OpeningIndicated, events.OpeningRepeated
    return "".join("ur"[isinstance(e, kinds[1])] for e in batch if isinstance(e, kinds))


def test_a_queued_series_has_updates_even_if_it_is_not_crossed(edition, by_edition):
    market = Market("09:00", edition=edition)
    market.away("1.00", "1.20")
    order = market.buy(1, "1.05")
    assert updates(market.advance(65_000)) == by_edition("", "u" + "r" * 11 + "u")
    market.away("1.00", "1.25")
    assert updates(market.advance(10_000)) == by_edition("", "ur")
    order.cancel()
    assert updates(market.advance(99_000)) == by_edition("", "r")


@pytest.mark.parametrize("side", [BUY, SELL])
def test_so_has_a_halted_one_whose_quotes_still_rest(side):
    market = today()
    market.port("MMAA/bulk")
    market.quote((side, 1, "1.00"))
    market.halt()
    [update] = market.advance(5000)
    prices = (px("1.00"), 0)[::side]
    assert (update.is_reopening, update.indication) == (
        True,
        Indication(0, 0, 0, *prices, False, 0),
    )


@pytest.mark.parametrize(
    ("away", "expected"),
    [
        (("1.00", "1.20"), Indication(12_000, 9, 2, 10_000, 12_000, False, 13_000)),
        (("1.00", "2.00"), Indication(0, 0, 0, 10_000, 20_000, True, 13_000)),
    ],
)
def test_an_update_has_the_price_with_and_without_the_collar(away, expected):
    market = today("09:00")
    market.away(*away)
    for side, size, price in [(BUY, 9, "1.30"), (SELL, 2, "1.10"), (SELL, 4, "1.25")]:
        market.order(side, size, price)
    assert market.advance(5000)[0].indication == expected


def test_market_orders_alone_have_no_price_without_the_collar_but_the_midpoint():
    market = today("09:00")
    market.away("1.00", "1.20")
    market.buy(9)
    market.sell(2)
    assert market.advance(5000)[0].indication.uncollared == px("1.10")


def test_every_opening_has_a_summary(edition, by_edition):
    market = Market("09:00", edition=edition)
    market.advance(to="09:30")
    summaries = [
        (e.series.symbol, e.time, e.price, e.quantity) for e in market.notices(events.Opened)
    ]
    symbols = by_edition([], ["XYZC50", "XYZC55", "ABCC50"])
    assert summaries == [(symbol, at("09:30"), 0, 0) for symbol in symbols]


def test_a_strategys_too():
    market = Spreads(edition=TODAY)
    market.halt()
    market.resume()
    assert opened(market) == [(0, 0)]


@pytest.mark.parametrize("is_closing_only", [False, True])
def test_orders_that_may_not_meet_do_not_set_the_price(is_closing_only):
    market = today("09:00", series={"closing_only": is_closing_only})
    if is_closing_only:
        apart = {"capacity": MAKER, "position": Position.OPEN, "routing": POST_ONLY}
    else:
        apart = {"port": "A", "prevention": Prevention(Modifier.CANCEL_NEWEST)}
    market.sell(100, "1.39", **apart)
    market.buy(100, "1.39", **apart)
    market.buy(5, position=Position.CLOSE)
    market.sell(5, "1.10", position=Position.CLOSE)
    assert open_with(market, [], ("1.00", "1.40")) == [(5, px("1.20"))]


def test_a_market_order_opens_beyond_the_last_tick_and_then_rests_on_it():
    market = today("09:00", ticks="standard")
    assert open_with(market, [(BUY, 5, None), (SELL, 5, None)], (None, "0.05")) == [(5, px("0.03"))]
    market = today("09:00", ticks="standard")
    market.sell(9, tif=OPG)
    assert open_with(market, [(BUY, 5, "0.10")], (None, "0.10")) == [(5, px("0.01"))]
    market = today("09:00", ticks="standard", osi=PUT)
    orders = [(BUY, 8, None), (SELL, 5, "4.80")]
    assert open_with(market, orders, ("4.80", "5.10")) == [(5, px("4.99"))]
    assert market.bids == [(3, "4.90")]
