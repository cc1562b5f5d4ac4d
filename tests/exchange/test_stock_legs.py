"""Stock legs: Arca Rule 6.62(h), and EDGX Rule 21.20 today."""

from itertools import product

import pytest

from exchange.complex.leg_prices import LegQuote
from exchange.complex.stock import StockValues
from exchange.model import commands, events, rules
from exchange.model.events import Condition
from exchange.model.tickets import BUY, SELL
from tests.support.market import CUSTOMER, IOC, px
from tests.support.spreads import against, both, covered, legs_of


def ratios(answer):
    return list(answer.strategy.ratios().values())


@pytest.mark.parametrize(
    ("asked", "listed"),
    [
        ((-2, 200), [-1, 100]),
        ((-4, 200), [-2, 100]),
        ((-2, 100), [-2, 100]),
        ((-3, 150), [-3, 150]),
        ((-6, 900), [-2, 300]),
    ],
)
def test_ratios_are_reduced_only_while_the_shares_stay_in_hundreds(asked, listed):
    assert ratios(covered().define({"XYZ": asked[1], "C55": asked[0]})) == listed


def test_the_stock_tells_one_strategy_from_another():
    market = covered()
    same, *others = [
        market.define(legs).strategy
        for legs in (
            {"XYZ": 300, "C50": -3},
            {"C50": -1, "XYZ": 200},
            {"C50": 1, "C55": -1},
            {"C50": 1, "C55": -1, "XYZ": 100},
        )
    ]
    assert (same, len({same, *others})) == (market.series, 4)


@pytest.mark.parametrize(
    ("legs", "refusal"),
    [
        ({"C55": -8, "XYZ": 100}, None),
        ({"C55": -9, "XYZ": 100}, rules.TOO_FEW_SHARES),
        ({"C55": -1, "XYZ": 13}, None),
        ({"C55": -1, "XYZ": 12}, rules.TOO_FEW_SHARES),
        ({"C55": -8, "P50": 23, "XYZ": 100}, None),
        ({"C55": -1, "P50": 4, "XYZ": 100}, rules.RATIO_TOO_WIDE),
        ({"C55": 1, "XYZ": -100}, None),
        ({"P50": 1, "XYZ": 100}, None),
        ({"P50": -1, "XYZ": -100}, None),
        ({"C55": 1, "XYZ": 100}, rules.STOCK_NOT_OFFSET),
        ({"P50": -1, "XYZ": 100}, rules.STOCK_NOT_OFFSET),
        ({"C50": 1, "C55": 1, "XYZ": 100}, None),
        ({"XYZ": 100}, rules.TOO_MANY_LEGS),
        ({"C55": -1, "ABC": 100}, rules.LEGS_OF_TWO_CLASSES),
    ],
)
def test_what_may_go_with_stock(legs, refusal):
    assert getattr(covered().define(legs), "rule", None) is refusal


def test_the_stock_counts_among_the_legs():
    market = covered(max_legs=2)
    assert market.define({"C50": 1, "C55": -1, "XYZ": 100}).rule is rules.TOO_MANY_LEGS


@both
@pytest.mark.parametrize(
    ("net", "call", "stock"),
    [
        ("48.00", "2.00", "50.00"),
        ("48.03", "1.97", "50.00"),
        ("48.0025", "2.00", "50.0025"),
        ("48.0075", "1.99", "49.9975"),
        ("48.0575", "1.95", "50.0075"),
        ("47.94", "2.05", "49.99"),
    ],
)
def test_the_stock_prints_nearest_its_midpoint(rulebook, net, call, stock):
    market = covered(rulebook=rulebook)
    market.sell(3, net)
    order = market.buy(3, net)
    assert (order.fills, legs_of(order)) == ([(3, net)], [("C50", -3, call), ("stock", 300, stock)])


def test_shares_count_in_hundreds_in_the_net_price():
    market = covered({"P50": 2, "XYZ": 150}, [("1.00", "1.10")])
    assert market.engine.sbbo(market.series) == (px("76.985"), px("77.215"))
    market.sell(2, "77.10")
    assert legs_of(market.buy(2, "77.10")) == [("P50", 4, "1.05"), ("stock", 300, "50.00")]


def test_the_stock_leaves_its_midpoint_before_an_option_is_split():
    market = covered({"C50": -2, "XYZ": 100})
    market.sell(1, "46.01")
    assert legs_of(market.buy(1, "46.01")) == [("C50", -2, "1.99"), ("stock", 100, "49.99")]
    market.quote_stock("50.00", "50.00")
    market.sell(1, "46.01")
    split = [("C50", -1, "1.99"), ("C50", -1, "2.00"), ("stock", 100, "50.00")]
    assert legs_of(market.buy(1, "46.01")) == split


def test_a_net_price_that_no_stock_price_makes_trades_at_the_next_that_one_does():
    market = covered({"C50": -1, "XYZ": 200})
    market.sell(1, "98.0001")
    assert market.buy(1, "98.0001", tif=IOC).fills == []
    assert legs_of(market.buy(1, "98.01")) == [("C50", -1, "2.00"), ("stock", 200, "50.0001")]


@pytest.mark.parametrize(("shares", "ratio"), [*product([100, -100, 47, -150, 200, 730], [1, -3])])
def test_the_first_net_price_is_the_one_that_trying_them_all_finds(shares, ratio):
    bid, ask, quotes = 500_030, 500_190, [LegQuote(ratio, 19_900, 20_100)]
    totals = range(*sorted((ratio * 19_900, ratio * 20_100)), 100)
    values = [shares * each // 100 for each in range(bid, ask + 1) if shares * each % 100 == 0]
    nets = {total + value for total in [*totals, totals.stop] for value in values}
    stock = StockValues(shares, bid, ask)
    for net, side in product(range(min(nets) - 3, max(nets) + 4, 7), (BUY, SELL)):
        wanted = min((side * each for each in nets if side * each >= side * net), default=None)
        assert stock.first_price(quotes, side, net) == (wanted and side * wanted)
        assert (stock.prints(quotes, net) is not None) == (net in nets)


@both
def test_nothing_trades_until_the_stock_has_a_quote(rulebook):
    market = covered(stock=(), rulebook=rulebook)
    sell, buy = market.sell(1, "48.00"), market.buy(1, "48.00")
    assert (buy.fills, market.engine.sbbo(market.series)) == ([], (None, None))
    market.quote_stock("49.99", "50.01")
    assert against(buy) == [(sell, 1, "48.00")]


@both
def test_an_order_with_stock_never_legs(rulebook):
    market = covered(rulebook=rulebook)
    order = market.buy(1, "48.10", capacity=CUSTOMER)
    assert (order.fills, market.bids) == ([], [(1, "48.06" if rulebook == "edgx" else "48.10")])


def test_a_managed_order_follows_the_stock():
    market = covered()
    market.buy(1, "48.10")
    market.quote_stock("49.9725", "49.9825")
    assert market.bids == [(1, "48.0325")]
    market.leg("C50", BUY, 1, "1.95", capacity=CUSTOMER)
    assert market.bids == [(1, "48.0225")]


def test_a_lone_option_leg_never_prints_at_a_priority_customers_price():
    market = covered()
    market.leg("C50", BUY, 1, "2.00", capacity=CUSTOMER)
    market.sell(1, "48.00")
    assert legs_of(market.buy(1, "48.00")) == [("C50", -1, "2.01"), ("stock", 100, "50.01")]


@both
def test_a_coa_with_stock_is_in_four_decimals(rulebook):
    market = covered(rulebook=rulebook)
    order = market.buy(5, "48.0125", coa=True)
    response = market.respond(5, "48.0101")
    market.advance(1000)
    assert against(order) == [(response, 5, "48.0101")]


@both
def test_a_strategy_with_stock_opens_in_four_decimals(rulebook):
    market = covered(rulebook=rulebook)
    market.apply(halt := commands.Halt([market.find("C50")]))
    buy = market.buy(5, "48.0030")
    market.sell(5, "48.0010")
    market.apply(commands.Resume(halt.series))
    assert buy.fills == [(5, "48.001")]


def test_the_stock_is_no_print_and_counts_for_no_risk_limit():
    market = covered()
    market.limit_volume("A", 50)
    resting = market.sell(2, "48.00", port="A")
    market.buy(1, "48.00")
    prints = [(e.series.symbol, e.condition) for e in market.notices(events.Traded)]
    assert prints == [(each, Condition.WITH_STOCK) for each in (market.series.symbol, "XYZC50")]
    assert resting.cancelled is None


def test_a_broken_package_takes_its_stock_with_it():
    market = covered()
    market.sell(3, "48.00")
    order = market.buy(5, "48.00")
    market.bust(order.events(events.Filled)[0].exec_id)
    broken = [
        (e.ticket.series.symbol, e.leaves, e.tally.quantity) for e in order.events(events.Busted)
    ]
    assert broken == [("XYZC50", 2, 0), ("XYZ", 200, 0)]
    assert market.find_trade(order.events(events.LegFilled)[1].exec_id) is None


def test_an_order_has_at_most_999_999_lots_of_stock():
    market = covered({"C50": -1, "XYZ": 1000})
    refusals = [market.buy(size, "498.00").refusal for size in (99_999, 100_000)]
    assert refusals == [None, rules.COMPLEX_TOO_LARGE]


@pytest.mark.parametrize(
    ("limit", "bid", "shown"), [("48.055", "1.95", "48.05"), ("48.045", "1.96", "48.04")]
)
def test_a_customer_on_a_leg_holds_an_order_with_stock_a_whole_penny_away(limit, bid, shown):
    market = covered()
    market.buy(1, limit)
    market.leg("C50", BUY, 1, bid, capacity=CUSTOMER)
    assert market.bids == [(1, shown)]
