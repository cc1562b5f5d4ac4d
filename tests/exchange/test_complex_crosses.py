"""Complex AIM, SAM, QCC and customer crosses: Rules 21.22 and 21.23. The SBBO is 2.70-3.50."""

import pytest

from exchange.model import events, rules
from exchange.model.events import Condition
from exchange.model.tickets import BUY, SELL
from tests.support.market import CUSTOMER, FIRM, px
from tests.support.spreads import against, both, covered, legs_of, spreads_today, why_ended


@pytest.fixture
def market():
    return spreads_today()


def conditions(market):
    return {trade.condition for trade in market.notices(events.Traded)}


@pytest.mark.parametrize("side", [BUY, SELL])
def test_the_stop_price_lies_within_the_sbbo_and_inside_a_customers_leg(market, side):
    def refusals(*prices):
        return [market.cross(side, 50, price).refusal for price in prices]

    outside, at_customer = rules.STOP_OUTSIDE_SBBO, rules.STOP_AT_CUSTOMER_LEG
    assert refusals("2.69", "2.70", "3.50", "3.51") == [outside, None, None, outside]
    market.advance(100)
    market.leg("C50", BUY, 1, "6.00", capacity=CUSTOMER)
    market.leg("C55", BUY, 1, "3.00", capacity=CUSTOMER)
    assert refusals("2.70", "2.71", "3.49", "3.50") == [at_customer, None, None, at_customer]
    assert refusals("3.005") == [rules.NET_NOT_IN_PENNIES]


@pytest.mark.parametrize(
    ("resting", "agency", "price", "is_accepted"),
    [
        (FIRM, FIRM, "3.00", False),
        (FIRM, FIRM, "3.01", True),
        (FIRM, CUSTOMER, "3.00", True),
        (FIRM, CUSTOMER, "2.99", False),
        (CUSTOMER, CUSTOMER, "3.00", False),
        (CUSTOMER, CUSTOMER, "3.01", True),
    ],
)
def test_the_stop_price_improves_on_the_agency_side(market, resting, agency, price, is_accepted):
    market.buy(1, "3.00", capacity=resting)
    refusal = market.cross(BUY, 50, price, capacity=agency).refusal
    assert refusal is (None if is_accepted else rules.STOP_BEHIND_COMPLEX)


def test_a_complex_aim_allocates_as_a_bam_does(market):
    agency = market.cross(BUY, 100, "3.10")
    better, customer = market.sell(10, "3.05"), market.sell(10, "3.10", capacity=CUSTOMER)
    large, small = market.respond(60, "3.10"), market.respond(20, "3.10")
    market.advance(100)
    at_the_stop = [(customer, 10), (agency.contras[0], 40), (large, 30), (small, 10)]
    assert against(agency) == [(better, 10, "3.05"), *((*each, "3.10") for each in at_the_stop)]
    assert conditions(market) == {Condition.COMPLEX_AUCTION}


def test_a_complex_aim_auto_matches_down_to_a_limit_of_zero():
    market = spreads_today({"C50": 1, "P50": -1}, [("6.00", "6.50")] * 2)
    agency = market.cross(BUY, 100, "0.10", auto_match=True, auto_match_limit=0)
    first, second = market.respond(10, "-0.01"), market.respond(10, "0.00")
    market.advance(100)
    initiator = agency.contras[0]
    matched = [(initiator, 10, "0.00"), (second, 10, "0.00")]
    assert against(agency) == [(first, 10, "-0.01"), *matched, (initiator, 70, "0.10")]


def test_ten_contra_parties_share_a_complex_aim(market):
    agency = market.cross(SELL, 55, "3.10", contras=range(1, 11))
    market.advance(100)
    assert [each.filled for each in agency.contras] == [*range(1, 11)]


def test_a_complex_cross_never_legs(market):
    agency = market.cross(BUY, 50, "3.50")
    market.advance(100)
    assert against(agency) == [(agency.contras[0], 50, "3.50")]
    assert legs_of(agency) == [("C50", 50, "6.50"), ("C55", -50, "3.00")]


@pytest.mark.parametrize(("capacity", "price"), [(FIRM, "2.70"), (CUSTOMER, "2.71")])
def test_a_response_through_the_sbbo_trades_at_it(market, capacity, price):
    market.leg("C50", BUY, 1, "6.00", capacity=capacity)
    agency = market.cross(BUY, 50, "3.10")
    market.respond(50, "2.00")
    market.advance(100)
    assert agency.fills == [(50, price)]


@pytest.mark.parametrize(
    ("leg", "price", "capacity", "ending"),
    [
        (None, "3.10", FIRM, None),
        (None, "3.10", CUSTOMER, rules.BAM_ENDS_FOR_CUSTOMER),
        (None, "3.11", FIRM, rules.BAM_ENDS_OUTSIDE_BBO),
        ("C50", "6.40", FIRM, None),
        ("C50", "6.40", CUSTOMER, rules.COA_ENDS_FOR_CUSTOMER),
        ("C50", "6.41", FIRM, rules.COA_ENDS_FOR_SBBO),
    ],
)
def test_an_order_that_rests_past_the_stop_ends_a_complex_aim(market, leg, price, capacity, ending):
    agency = market.cross(BUY, 50, "3.10")
    if leg:
        market.leg(leg, BUY, 1, price, capacity=capacity)
    else:
        market.buy(1, price, capacity=capacity)
    assert agency.fills == ([(50, "3.10")] if ending else [])
    assert not ending or why_ended(agency) is ending


def test_a_complex_aim_whose_stop_price_cannot_print_is_cancelled(market):
    agency = market.cross(BUY, 50, "3.40")
    market.leg("C50", SELL, 1, "6.30")
    response = market.respond(20, "3.25")
    market.advance(100)
    assert (against(agency), agency.cancelled) == ([(response, 20, "3.25")], rules.NO_LEG_PRICES)
    assert (agency.contras[0].fills, market.running) == ([], 0)


def test_a_halt_in_a_leg_cancels_a_complex_aim(market):
    agency = market.cross(BUY, 50, "3.10")
    market.halt()
    assert (agency.cancelled, market.running) == (rules.BAM_HALTED, 0)


def test_size_is_that_of_the_smallest_leg():
    market = spreads_today({"C50": 2, "C55": -3})
    refusals = [market.solicit(BUY, size, "3.00").refusal for size in (249, 250)]
    assert refusals == [rules.SAM_TOO_SMALL, None]
    refusals = [market.cross(BUY, size, "3.00").refusal for size in (24, 25)]
    assert refusals == [rules.BAM_OVERLAP, None]
    refusals = [market.cross(BUY, size, "3.00", is_qcc=True).refusal for size in (499, 500)]
    assert refusals == [rules.QCC_TOO_SMALL, None]


@pytest.mark.parametrize(
    ("better", "customer", "fills"),
    [(499, 0, [(500, "3.10")]), (500, 0, [(500, "3.09")]), (498, 1, [])],
)
def test_a_complex_sam_trades_in_full_or_not_at_all(market, better, customer, fills):
    agency = market.solicit(BUY, 500, "3.10")
    market.respond(better, "3.09")
    if customer:
        market.sell(customer, "3.10", capacity=CUSTOMER)
    market.advance(100)
    assert (agency.fills, agency.contras[0].filled) == (fills, 500 * (better == 499))


def test_customers_cross_a_strategy_at_once_but_not_at_another_customers_price(market):
    def cross(price):
        return market.cross(BUY, 5, price, contra_capacity=CUSTOMER)

    market.sell(1, "3.20", capacity=CUSTOMER)
    assert (cross("3.19").fills, market.notices()) == ([(5, "3.19")], [])
    assert cross("3.20").cancelled is rules.CUSTOMER_CROSS_BLOCKED
    assert cross("3.21").refusal is rules.CUSTOMER_CROSS_OUTSIDE_BBO
    assert cross("2.69").refusal is rules.STOP_OUTSIDE_SBBO
    assert conditions(market) == {Condition.COMPLEX_CROSS}


@both
def test_a_complex_qcc_prints_within_each_nbbo_and_never_at_a_customers_price(rulebook):
    market = spreads_today(rulebook=rulebook)
    market.quote_away("C50", "6.10", "6.20")
    market.quote_away("C55", "3.10", "3.20")

    def qcc(price):
        return market.cross(BUY, 1000, price, is_qcc=True)

    assert legs_of(qcc("3.10")) == [("C50", 1000, "6.20"), ("C55", -1000, "3.10")]
    assert qcc("3.11").cancelled is rules.QCC_OUTSIDE_NBBO
    market.leg("C55", BUY, 1, "3.10", capacity=CUSTOMER)
    assert qcc("3.10").cancelled is rules.QCC_BLOCKED
    assert legs_of(qcc("3.09")) == [("C50", 1000, "6.20"), ("C55", -1000, "3.11")]


def test_a_complex_qcc_lies_inside_the_complex_book(market):
    market.buy(1, "3.00")
    market.sell(1, "3.02")
    outcomes = [market.cross(BUY, 1000, e, is_qcc=True).cancelled for e in ("3.00", "3.01", "3.02")]
    assert outcomes == [rules.QCC_OUTSIDE_BOOK, None, rules.QCC_OUTSIDE_BOOK]


@pytest.mark.parametrize(
    ("how", "condition"),
    [
        ({}, Condition.AUCTION_WITH_STOCK),
        (
            {"is_solicited": True, "contra_capacity": CUSTOMER, "capacity": FIRM},
            Condition.AUCTION_WITH_STOCK,
        ),
        ({"is_qcc": True}, Condition.CROSS_WITH_STOCK),
        ({"contra_capacity": CUSTOMER}, Condition.CROSS_WITH_STOCK),
    ],
)
def test_every_cross_may_have_stock(how, condition):
    market = covered()
    agency = market.cross(BUY, 1000, "48.0025", **how)
    market.advance(100)
    assert legs_of(agency) == [("C50", -1000, "2.00"), ("stock", 100_000, "50.0025")]
    assert conditions(market) == {condition}


def test_a_cross_with_stock_needs_its_quote_from_start_to_end():
    market = covered()
    agency = market.cross(BUY, 50, "48.00")
    market.quote_stock()
    market.advance(100)
    assert (agency.fills, agency.cancelled) == ([], rules.NO_STOCK_QUOTE)
    assert market.cross(BUY, 50, "48.00").refusal is rules.NO_STOCK_QUOTE
    assert market.cross(BUY, 1000, "48.00", is_qcc=True).cancelled is rules.NO_STOCK_QUOTE
    assert market.notices()[0].price == px("48.00")
