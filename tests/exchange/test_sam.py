"""Solicitation auctions, Rule 21.21. The market is 1.00 bid and 1.20 offered elsewhere."""

import pytest

from exchange.model import events, rules
from exchange.model.events import Mechanism
from exchange.model.tickets import BUY, SELL
from tests.support.market import BROKER, CUSTOMER, FIRM, today


@pytest.fixture
def market():
    market = today()
    market.away("1.00", "1.20")
    return market


def respond(market, agency, quantity, price, **terms):
    return market.order(-agency.sent.side, quantity, price, auction_id=agency.auction, **terms)


@pytest.mark.parametrize(
    ("quantity", "price", "parties", "refusal"),
    [
        (500, "1.00", {}, None),
        (500, "1.20", {}, None),
        (499, "1.10", {}, rules.SAM_TOO_SMALL),
        (500, "0.99", {}, rules.BAM_OUTSIDE_NBBO),
        (500, "1.21", {}, rules.BAM_OUTSIDE_NBBO),
        (500, "1.105", {}, rules.NOT_IN_PENNIES),
        (500, "1.10", {"contra_capacity": FIRM}, rules.SAM_OWN_ORDER),
        (500, "1.10", {"contra_capacity": CUSTOMER}, rules.SAM_OF_CUSTOMERS),
        (500, "1.10", {"contra_capacity": CUSTOMER, "capacity": BROKER}, None),
    ],
)
def test_what_a_sam_must_be(market, quantity, price, parties, refusal):
    assert market.solicit(BUY, quantity, price, **parties).refusal is refusal


@pytest.mark.parametrize("side", [BUY, SELL])
def test_a_sam_stops_a_penny_inside_a_customer_on_either_side(market, side):
    market.buy(1, "1.05", capacity=CUSTOMER)
    market.sell(1, "1.15", capacity=CUSTOMER)
    refusals = [market.solicit(side, 500, e).refusal for e in ("1.05", "1.06", "1.14", "1.15")]
    assert refusals == [rules.BAM_CUSTOMER_AT_STOP, None, None, rules.BAM_CUSTOMER_AT_STOP]


def test_arca_has_no_sam():
    assert today(rulebook="arca").solicit(BUY, 500, "1.10").refusal is rules.NO_BAM


def test_with_too_little_at_better_prices_the_solicited_order_crosses_in_full(market):
    agency = market.solicit(BUY, 500, "1.10", contras=[300, 200])
    responses = [respond(market, agency, 499, "1.09"), respond(market, agency, 500, "1.10")]
    market.advance(99)
    assert (agency.fills, market.notices()[0].mechanism) == ([], Mechanism.SAM)
    market.advance(1)
    assert agency.trades == [(agency.contras[0], 300, "1.10"), (agency.contras[1], 200, "1.10")]
    assert [each.cancelled for each in responses] == [rules.RESPONSE_UNFILLED] * 2


@pytest.mark.parametrize(("side", "prices"), [(BUY, ("1.08", "1.09")), (SELL, ("1.12", "1.11"))])
def test_better_prices_that_fill_it_all_take_it_from_the_solicited_order(market, side, prices):
    agency = market.solicit(side, 500, "1.10")
    best = market.order(-side, 100, prices[0])
    large, small = respond(market, agency, 450, prices[1]), respond(market, agency, 150, prices[1])
    customer = respond(market, agency, 80, prices[1], capacity=CUSTOMER)
    market.advance(100)
    rest = [(customer, 80, prices[1]), (large, 240, prices[1]), (small, 80, prices[1])]
    assert agency.trades == [(best, 100, prices[0]), *rest]
    assert (agency.contras[0].fills, agency.contras[0].cancelled) == ([], rules.SOLICITED_UNFILLED)


def test_with_a_customer_in_the_way_the_stop_price_counts_too(market):
    agency = market.solicit(BUY, 500, "1.10")
    customer = market.sell(10, "1.10", capacity=CUSTOMER)
    better, equal = respond(market, agency, 200, "1.09"), respond(market, agency, 290, "1.10")
    market.advance(100)
    assert agency.trades == [(better, 200, "1.09"), (customer, 10, "1.10"), (equal, 290, "1.10")]


@pytest.mark.parametrize("price", ["1.09", "1.10"])
def test_a_customer_in_the_way_with_too_little_cancels_both_sides(market, price):
    agency = market.solicit(BUY, 500, "1.10")
    market.sell(10, price, capacity=CUSTOMER)
    respond(market, agency, 489, "1.10")
    market.advance(100)
    assert {agency.cancelled, agency.contras[0].cancelled} == {rules.SAM_BLOCKED}
    assert (agency.fills, market.offers) == ([], [(10, price)])
    assert [len(market.notices(e)) for e in (events.CrossCancelled, events.AuctionCancelled)] == [
        1,
        1,
    ]


@pytest.mark.parametrize(
    ("price", "capacity", "filled"),
    [("1.10", FIRM, 0), ("1.10", CUSTOMER, 500), ("1.11", FIRM, 500)],
)
def test_a_sam_ends_early_as_a_bam_does(market, price, capacity, filled):
    agency = market.solicit(BUY, 500, "1.10")
    market.buy(1, price, capacity=capacity)
    assert agency.filled == filled


def test_only_a_halt_cancels_a_sam(market):
    agency = market.solicit(BUY, 500, "1.10")
    assert agency.contras[0].cancel()[0].rule is rules.SAM_LOCKED
    market.halt()
    assert (agency.fills, agency.cancelled) == ([], rules.BAM_HALTED)


def test_a_risk_trip_does_not_leave_a_sam_part_filled(market):
    market.limit_volume("A", 1)
    agency = market.solicit(BUY, 500, "1.10")
    for price in ("1.08", "1.09"):
        respond(market, agency, 250, price, port="A")
    market.advance(100)
    assert agency.fills == [(250, "1.08"), (250, "1.09")]


def test_reserve_and_all_or_none_size_count_towards_filling_a_sam(market):
    agency = market.solicit(BUY, 500, "1.10")
    whole, reserve = (
        market.sell(100, "1.09", all_or_none=True),
        market.sell(400, "1.09", max_floor=5),
    )
    market.advance(100)
    assert agency.trades == [(reserve, 5, "1.09"), (reserve, 395, "1.09"), (whole, 100, "1.09")]
