"""Rule 21.20, Interpretations .04 and .06."""

import pytest

from exchange.model import rules
from exchange.model.listing import Protections
from exchange.model.tickets import BUY, SELL
from tests.support.market import IOC, px
from tests.support.spreads import Spreads


def refusal(legs, side, price, **settings):
    return Spreads(legs, (), **settings).order(side, 1, price).refusal


@pytest.mark.parametrize(
    ("legs", "nature"),
    [
        ({"C50": 1, "C55": -1}, "debit"),
        ({"C50": -1, "C55": 1}, "credit"),
        ({"P55": 1, "P50": -1}, "debit"),
        ({"P50": 1, "P55": -1}, "credit"),
        ({"JUNC50": 1, "C50": -1}, "debit"),
        ({"JUNP50": -1, "P50": 1}, "credit"),
        ({"C50": 1, "C55": -2, "C60": 1}, "debit"),
        ({"C50": -1, "C60": 2, "C70": -1}, "credit"),
        ({"C50": 1, "C70": -2, "C75": 1}, "debit"),
        ({"C50": 1, "C55": -2, "C70": 1}, None),
        ({"P50": 1, "P55": -2, "P70": 1}, "debit"),
        ({"P55": 1, "P70": -2, "P50": 1}, "credit"),
        ({"P50": 1, "P70": -2, "P75": 1}, None),
        ({"C50": 1, "C55": -1, "P55": 1, "P50": -1}, "debit"),
        ({"C50": 1, "C55": -1, "P50": 1}, "debit"),
        ({"C50": 2, "C55": -1}, "debit"),
        ({"C50": 1, "C55": -2}, None),
        ({"C50": 1, "P50": -1}, None),
        ({"C50": 1, "JUNC55": -1}, None),
        ({"C50": 1, "C55": -1, "C60": -1, "C70": 1}, None),
    ],
)
def test_debit_and_credit_strategies_are_told_apart(legs, nature):
    found = [refusal(legs, side, price) for side in (BUY, SELL) for price in ("-0.01", "0.01")]
    assert (
        found
        == {
            "debit": [rules.DEBIT_AT_CREDIT, None, rules.CREDIT_AT_DEBIT, None],
            "credit": [None, rules.CREDIT_AT_DEBIT, None, rules.DEBIT_AT_CREDIT],
            None: [None] * 4,
        }[nature]
    )


def test_a_european_index_calendar_is_neither():
    assert refusal({"JUNC50": 1, "C50": -1}, BUY, "-0.01", european_index=True) is None


def test_the_debit_credit_buffer():
    settings = {"protections": Protections(debit_credit_buffer=px("0.10"))}
    found = [refusal({"JUNC50": 1, "C50": -1}, BUY, p, **settings) for p in ("-0.10", "-0.11")]
    assert found == [None, rules.DEBIT_AT_CREDIT]


def test_responses_meet_the_debit_credit_check():
    market = Spreads()
    market.buy(1, "3.00", coa=True)
    assert market.respond(1, "-0.01").refusal is rules.CREDIT_AT_DEBIT


def test_a_strategy_that_only_buys_costs_a_penny_a_contract():
    legs = {"C50": 1, "P50": 2}
    found = [refusal(legs, BUY, price) for price in ("-0.01", "0.00", "0.02", "0.03")]
    assert found == [rules.BUY_STRATEGY] * 3 + [None]
    assert refusal(legs, SELL, "0.02") is None
    assert refusal({"C50": -1, "P50": -2}, SELL, "-0.02") is rules.BUY_STRATEGY


@pytest.mark.parametrize(
    ("legs", "most"),
    [
        ({"C50": 1, "C55": -1}, "5.05"),
        ({"P50": 1, "P70": -1}, "-20.20"),
        ({"C50": 1, "C60": -2, "C70": 1}, "10.10"),
        ({"C50": 1, "P50": -1, "C55": -1, "P55": 1}, "5.05"),
    ],
)
def test_maximum_value(legs, most):
    beyond = most[:-1] + str(int(most[-1]) + 1)
    for side in (BUY, SELL):
        assert [refusal(legs, side, p) for p in (most, beyond)] == [None, rules.MAXIMUM_VALUE]


def test_a_skewed_butterfly_has_no_maximum_value():
    assert refusal({"C50": 1, "C70": -2, "C75": 1}, BUY, "30.00") is None


def test_a_market_order_stops_at_the_maximum_value():
    market = Spreads(quotes=[(None, "8.05"), ("3.00", None)])
    market.leg("C50", SELL, 5, "8.06")
    market.leg("C55", BUY, 5, "3.00")
    order = market.buy(15)
    assert (order.fills, order.cancelled) == ([(10, "5.05")], rules.MAXIMUM_VALUE)


def test_a_market_order_does_not_go_from_credit_to_debit():
    market = Spreads({"C50": 1, "P50": -1}, ())
    for price in ("-0.01", "0.00", "0.01"):
        market.sell(1, price)
    order = market.buy(3)
    assert (order.fills, order.cancelled) == ([(1, "-0.01"), (1, "0.00")], rules.CREDIT_TO_DEBIT)


def test_a_market_order_for_a_credit_strategy_does_not_pay():
    market = Spreads({"C50": -1, "C55": 1}, [("3.00", None), (None, "3.01")])
    order = market.buy(1)
    assert (order.fills, order.cancelled) == ([], rules.CREDIT_AT_DEBIT)


@pytest.mark.parametrize(
    ("offer", "buffer", "rests"),
    [
        ("3.50", None, "0.52"),
        ("5.50", None, "2.57"),
        ("7.50", None, "4.60"),
        ("5.50", "0.30", "2.80"),
    ],
)
def test_the_drill_through_price(offer, buffer, rests):
    market = Spreads({"C50": 1, "P50": -1}, ())
    market.quote_away("C50", None, offer)
    market.quote_away("P50", "3.00", None)
    limit = f"{float(offer) - 2.6:.2f}"
    order = market.buy(1, limit, drill_through=buffer and px(buffer))
    market.advance(1999)
    assert market.bids == [(1, rests)]
    market.advance(1)
    assert order.cancelled is rules.COMPLEX_DRILL_OVER


def test_legging_stops_at_the_drill_through_price():
    market = Spreads()
    market.leg("C55", BUY, 20, "3.00")
    for price in ("6.60", "6.61"):
        market.leg("C50", SELL, 10, price)
    assert market.buy(30, "3.70", tif=IOC).fills == [(10, "3.50"), (10, "3.60")]


def test_complex_fat_finger():
    market = Spreads()
    assert [market.buy(1, p).refusal for p in ("4.25", "4.26")] == [None, rules.COMPLEX_FAT_FINGER]
    assert [market.sell(1, p).refusal for p in ("2.00", "1.99")] == [None, rules.COMPLEX_FAT_FINGER]
    market.firm("B", complex_fat_finger=px("0.05"))
    found = [market.buy(1, price, port="B").refusal for price in ("3.55", "3.56")]
    assert found == [None, rules.COMPLEX_FAT_FINGER]


def test_complex_size_limits():
    market = Spreads({"C50": 1, "C55": -3}, ())
    market.firm("B", max_complex_size=50)
    assert [market.buy(n, "1.00", port="B").refusal for n in (50, 51)] == [
        None,
        rules.COMPLEX_TOO_LARGE,
    ]
    assert [market.buy(n, "1.00").refusal for n in (333_333, 333_334)] == [
        None,
        rules.COMPLEX_TOO_LARGE,
    ]
