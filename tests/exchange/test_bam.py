"""Rule 21.19: BAM and customer crosses. And QCC, Rule 21.1(d)(10)."""

import pytest

from exchange.model import commands, events, rules
from exchange.model.limits import Limit, Trigger
from exchange.model.tickets import BUY, SELL, Modifier, Prevention
from tests.support.market import CUSTOMER, IOC, MAKER, POST_ONLY, Market, kinds


def quoted(**settings):
    market = Market(**settings)
    market.away("1.00", "1.10")
    return market


@pytest.fixture
def market():
    return quoted()


def respond(agency, size, price, **terms):
    return agency.market.order(-agency.sent.side, size, price, auction_id=agency.auction, **terms)


def outcome(agency):
    agency.market.advance(100)
    return agency.trades


@pytest.mark.parametrize(
    ("away", "size", "price", "refusal"),
    [
        (("1.00", "1.10"), 10, "1.10", None),
        (("1.00", "1.10"), 10, "1.00", None),
        (("1.00", "1.10"), 10, "1.11", rules.BAM_OUTSIDE_NBBO),
        (("1.00", "1.10"), 10, "0.99", rules.BAM_OUTSIDE_NBBO),
        (("1.00", "1.10"), 10, "1.055", rules.NOT_IN_PENNIES),
        (("1.00", "1.01"), 49, "1.01", rules.BAM_MUST_IMPROVE),
        (("1.00", "1.01"), 49, "1.00", None),
        (("1.00", "1.01"), 50, "1.01", None),
        (("1.00", "1.00"), 10, "1.00", None),
        (("1.02", "1.00"), 10, "1.01", rules.BAM_NBBO_CROSSED),
    ],
)
def test_eligibility(away, size, price, refusal):
    market = Market(ticks="standard")
    market.away(*away)
    assert market.cross(BUY, size, price).refusal is refusal


def test_not_before_the_opening_during_a_halt_or_under_arca():
    halted = quoted()
    halted.halt()
    markets = [quoted(start="09:00"), halted, quoted(rulebook="arca")]
    expected = [rules.CROSS_BEFORE_OPEN, rules.CROSS_WHILE_HALTED, rules.NO_BAM]
    assert [each.cross(BUY, 10, "1.05").refusal for each in markets] == expected


def test_the_stop_price_must_beat_a_customer_on_the_agencys_side(market):
    market.buy(1, "1.02")
    assert market.cross(BUY, 50, "1.02").refusal is None
    market.advance(100)
    market.buy(1, "1.02", capacity=CUSTOMER)
    assert [market.cross(BUY, 50, p).refusal for p in ("1.02", "1.03")] == [
        rules.BAM_CUSTOMER_AT_STOP,
        None,
    ]


def test_only_auctions_of_fifty_or_more_overlap(market):
    assert [market.cross(BUY, n, "1.05").refusal for n in (49, 49, 50, 50)] == [
        None,
        rules.BAM_OVERLAP,
        None,
        None,
    ]
    market.advance(100)
    assert market.cross(SELL, 1, "1.05").refusal is None


def test_the_notice_and_the_period(market):
    agency = market.cross(BUY, 10, "1.05")
    [notice] = market.notices()
    assert (notice.auction_id, notice.quantity, notice.price, notice.end) == (
        agency.auction,
        10,
        10_500,
        market.now + 10**8,
    )
    assert (market.advance(99), market.bids) == ([], [])
    market.advance(1)
    assert agency.trades == [(agency.contras[0], 10, "1.05")]


def test_nothing_but_a_halt_cancels_either_side(market):
    agency, port = market.cross(BUY, 10, "1.05"), market.port("INIT")
    for order in (agency, agency.contras[0]):
        assert (order.cancel()[0].rule, order.modify(5, cancel_on_reject=True)) == (
            rules.BAM_LOCKED,
        ) * 2
    market.apply(commands.Disconnect(port))
    market.apply(commands.MassCancel(port, [1], is_purge=True))
    market.apply(commands.SetRiskLimits(port.firm, [Limit(False, Trigger.COUNT, 1)]))
    market.sell(1, "1.09", port="INIT")
    market.buy(1, "1.09")
    assert outcome(agency) == [(agency.contras[0], 10, "1.05")]


def test_a_halt_cancels_everything_without_a_trade(market):
    agency = market.cross(BUY, 10, "1.05")
    response = respond(agency, 10, "1.02")
    batch = market.halt()
    assert kinds(batch) == [
        "StatusChanged",
        "CrossCancelled",
        *["Cancelled"] * 3,
        "AuctionCancelled",
    ]
    assert (outcome(agency), response.cancelled) == ([], rules.RESPONSE_UNFILLED)


def test_the_close_concludes_it():
    market = quoted(start="15:59:59.950")
    agency = market.cross(BUY, 10, "1.05")
    response = respond(agency, 10, "1.04")
    market.advance(50)
    assert (agency.trades, market.status) == ([(response, 10, "1.04")], "closed")


@pytest.mark.parametrize(
    ("price", "terms", "ends"),
    [
        ("1.05", {"capacity": CUSTOMER}, True),
        ("1.05", {}, False),
        ("1.04", {"capacity": CUSTOMER}, False),
        ("1.06", {}, True),
        ("1.20", {"routing": POST_ONLY}, True),  # adjusted to 1.09
        ("1.06", {"tif": IOC}, False),
    ],
)
def test_an_order_on_the_agencys_side_may_end_it(market, price, terms, ends):
    agency = market.cross(BUY, 10, "1.05")
    market.buy(1, price, **terms)
    assert agency.filled == 10 * ends


def test_an_order_that_trades_in_full_does_not_end_it_and_a_quote_does(market):
    market.sell(5, "1.08")
    agency = market.cross(BUY, 10, "1.05")
    assert (market.buy(5, "1.08").filled, agency.filled) == (5, 0)
    market.quote((BUY, 1, "1.06"))
    assert agency.filled == 10


def test_the_auction_trades_before_the_order_that_ends_it(market):
    agency = market.cross(BUY, 10, "1.05")
    offer = market.sell(5, "1.04")
    assert (market.buy(8, "1.06").fills, agency.trades[0]) == ([], (offer, 5, "1.04"))


def test_an_unrelated_order_opposite_trades_outside_and_then_takes_part(market):
    bid = market.buy(3, "1.01")
    agency = market.cross(BUY, 10, "1.05")
    unrelated, posted = market.sell(7, "1.01"), market.sell(2, "1.03", routing=POST_ONLY)
    assert (unrelated.trades, agency.filled) == ([(bid, 3, "1.01")], 0)
    assert outcome(agency) == [
        (unrelated, 4, "1.01"),
        (posted, 2, "1.03"),
        (agency.contras[0], 4, "1.05"),
    ]
    assert market.offers == []


def test_responses_are_hidden_and_can_be_changed(market):
    agency = market.cross(BUY, 10, "1.05")
    moved, withdrawn, worse = (respond(agency, 4, price) for price in ("1.05", "1.02", "1.06"))
    assert (market.offers, market.buy(1, "1.05", tif=IOC).fills) == ([], [])
    moved.modify(3, "1.03")
    withdrawn.cancel()
    assert outcome(agency) == [(moved, 3, "1.03"), (agency.contras[0], 7, "1.05")]
    assert (worse.cancelled, agency.contras[0].cancelled) == (
        rules.RESPONSE_UNFILLED,
        rules.INITIATOR_UNFILLED,
    )
    assert respond(agency, 1, "1.05").refusal is rules.AUCTION_UNKNOWN


def test_responses_that_are_refused(market):
    agency = market.cross(BUY, 10, "1.05")
    assert respond(agency, 1, "1.05", port="INIT/2").refusal is rules.RESPONSE_BY_INITIATOR
    assert respond(agency, 1, "1.05", series=market.sibling).refusal is rules.AUCTION_UNKNOWN
    assert (
        respond(agency, 1, "1.05", prevention=Prevention(Modifier.CANCEL_OLDEST)).refusal
        is rules.RESPONSE_MTP
    )
    assert (
        respond(
            agency, 1, "1.05", prevention=Prevention(Modifier.CANCEL_NEWEST), port="A/bulk"
        ).refusal
        is None
    )
    assert market.buy(1, "1.05", auction_id=agency.auction).cancelled is rules.RESPONSE_SAME_SIDE


@pytest.mark.parametrize(("terms", "price"), [({}, "1.00"), ({"capacity": CUSTOMER}, "1.01")])
def test_a_response_through_the_initial_nbbo_trades_at_its_edge(market, terms, price):
    market.buy(1, "1.00", **terms)
    agency = market.cross(BUY, 10, "1.05")
    market.away("0.50", "1.10")
    response = respond(agency, 10, "0.10")
    assert outcome(agency) == [(response, 10, price)]


def shares(agency, *orders):
    agency.market.advance(100)
    assert agency.filled == agency.sent.quantity
    return [order.filled for order in (*agency.contras, *orders)]


@pytest.mark.parametrize(
    ("size", "responses", "expected"),
    [
        (100, [100], [50, 50]),
        (101, [100], [50, 51]),
        (100, [100, 50], [40, 40, 20]),
        (100, [10, 10], [80, 10, 10]),
        (100, [900, 100], [40, 30, 30]),  # capped at the agency order's size
        (1, [1], [0, 1]),
    ],
)
def test_single_price_at_the_stop(market, size, responses, expected):
    agency = market.cross(SELL, size, "1.05")
    assert shares(agency, *(respond(agency, n, "1.05") for n in responses)) == expected


def test_a_firm_counts_once_and_is_capped_as_one(market):
    agency = market.cross(BUY, 100, "1.05")
    own = [respond(agency, 30, "1.05", port="A"), market.sell(170, "1.05", port="A/2")]
    assert shares(agency, *own) == [50, 30, 20]
    agency = market.cross(BUY, 100, "1.05")
    assert shares(agency, respond(agency, 100, "1.05")) == [40, 30]


def test_better_prices_then_customers_then_the_entitlement_on_the_initial_size(market):
    agency = market.cross(BUY, 100, "1.05")
    firm, better = respond(agency, 100, "1.05"), respond(agency, 20, "1.03")
    customers = [
        respond(agency, 10, "1.05", capacity=CUSTOMER),
        market.sell(5, "1.05", capacity=CUSTOMER),
    ]
    expected = [
        (better, 20),
        (customers[0], 10),
        (customers[1], 5),
        (agency.contras[0], 50),
        (firm, 15),
    ]
    assert [(order, size) for order, size, _ in outcome(agency)] == expected


def test_the_entitlement_is_no_more_than_customers_leave(market):
    agency = market.cross(BUY, 100, "1.05")
    assert shares(
        agency, respond(agency, 70, "1.05", capacity=CUSTOMER), respond(agency, 50, "1.05")
    ) == [30, 70, 0]


@pytest.mark.parametrize(("size", "expected"), [(100, [0, 100]), (70, [30, 70])])
def test_last_priority(market, size, expected):
    agency = market.cross(BUY, 100, "1.05", last_priority=True)
    assert shares(agency, respond(agency, size, "1.05")) == expected


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        (0, [(10, "1.02"), (20, "1.03"), (40, "1.04")]),  # 60 done, and 40% of 100 at the last
        (10_300, [(20, "1.03"), (40, "1.04")]),
        (10_500, []),
    ],
)
def test_auto_match(market, limit, expected):
    agency = market.cross(BUY, 100, "1.05", auto_match=True, auto_match_limit=limit)
    for size, price in [(10, "1.02"), (20, "1.03"), (40, "1.04"), (40, "1.04")]:
        respond(agency, size, price)
    market.advance(100)
    assert (agency.filled, agency.contras[0].fills) == (100, expected)


def test_auto_match_matches_customers_and_ends_at_the_stop(market):
    agency = market.cross(BUY, 100, "1.05", auto_match=True)
    respond(agency, 10, "1.03", capacity=CUSTOMER)
    assert shares(agency, respond(agency, 100, "1.05")) == [60, 30]
    assert agency.contras[0].fills == [(10, "1.03"), (50, "1.05")]


def test_at_the_final_price_of_an_auto_match_the_initiator_takes_the_rest(market):
    agency = market.cross(BUY, 100, "1.05", auto_match=True)
    assert shares(agency, respond(agency, 25, "1.03"), respond(agency, 25, "1.03")) == [50, 25, 25]
    assert {price for _, price in agency.fills} == {"1.03"}


@pytest.mark.parametrize(
    ("priority_quotes", "expected"), [(True, [0, 34, 16]), (False, [0, 25, 25])]
)
def test_priority_quotes(priority_quotes, expected):
    market = quoted(priority_quotes=priority_quotes)
    market.sell(20, "1.10", port="MMAA", capacity=MAKER)
    agency = market.cross(BUY, 50, "1.05")
    # With priority: 20 first, and then 30 over 30 and 35.
    sizes = (50, 35) if priority_quotes else (50, 50)
    assert (
        shares(
            agency,
            respond(agency, sizes[0], "1.04", port="MMAA"),
            respond(agency, sizes[1], "1.04"),
        )
        == expected
    )


def test_no_market_maker_entitlement_and_reserve_comes_last():
    market = quoted(primary_market_maker="MMAA")
    primary, reserve = (
        market.sell(10, "1.05", port="MMAA", capacity=MAKER),
        market.sell(90, "1.05", max_floor=30),
    )
    assert shares(market.cross(BUY, 40, "1.05"), primary, reserve) == [16, 6, 18]
    assert shares(market.cross(BUY, 100, "1.05"), primary, reserve) == [40, 10, 74]
    assert market.offers == [(16, "1.05")]


def test_contra_parties_share_pro_rata(market):
    agency = market.cross(BUY, 100, "1.05", contras=[60, 30, 10])
    assert shares(agency, respond(agency, 100, "1.05")) == [30, 15, 5, 50]


def test_overlapping_auctions_conclude_in_turn_with_their_own_responses(market):
    first = market.cross(BUY, 50, "1.05")
    market.advance(10)
    second = market.cross(BUY, 50, "1.05")
    resting, response = market.sell(30, "1.04"), respond(second, 10, "1.03")
    market.advance(100)
    assert (first.trades[0], second.trades[0]) == ((resting, 30, "1.04"), (response, 10, "1.03"))


def test_an_iso_may_trade_outside_the_nbbo_but_not_our_own_quote(market):
    market.sell(1, "1.20")
    assert market.cross(BUY, 10, "1.21", iso=True).refusal is rules.BAM_OUTSIDE_NBBO
    agency = market.cross(BUY, 10, "1.15", iso=True)
    assert outcome(agency) == [(agency.contras[0], 10, "1.15")]
    assert market.notices(events.Traded)[0].condition == "auction_iso"


def customers(market, price, **how):
    return market.cross(BUY, 10, price, contra_capacity=CUSTOMER, **how)


def test_customers_cross_at_once_at_or_inside_our_bbo(market):
    market.buy(1, "1.02")
    market.sell(1, "1.08")
    for price in ("1.02", "1.05", "1.08"):
        agency = customers(market, price)
        assert (agency.trades, agency.auction) == ([(agency.contras[0], 10, price)], 0)
    assert customers(market, "1.09").refusal is rules.CUSTOMER_CROSS_OUTSIDE_BBO
    assert market.notices() == []


def test_a_customer_cross_is_cancelled_by_a_customer_on_its_side(market):
    market.buy(1, "1.05", capacity=CUSTOMER)
    agency = customers(market, "1.05")
    assert (agency.cancelled, agency.contras[0].cancelled) == (rules.CUSTOMER_CROSS_BLOCKED,) * 2


def test_a_customer_opposite_turns_the_cross_into_an_auction_without_last_priority(market):
    resting = market.sell(2, "1.05", capacity=CUSTOMER)
    agency = customers(market, "1.05", last_priority=True)
    assert shares(agency, resting, respond(agency, 10, "1.05")) == [5, 2, 3]


@pytest.mark.parametrize(
    ("price", "customer", "cancelled"),
    [
        ("1.05", None, None),
        ("1.10", None, None),
        ("1.15", None, rules.QCC_OUTSIDE_NBBO),
        ("1.04", None, rules.OFF_TICK),
        ("1.05", BUY, rules.QCC_BLOCKED),
        ("1.05", SELL, rules.QCC_BLOCKED),
    ],
)
def test_qcc(price, customer, cancelled):
    market = quoted(ticks="standard")
    if customer:
        market.order(customer, 1, "1.05", capacity=CUSTOMER)
    agency = market.cross(BUY, 1000, price, contras=[600, 400], is_qcc=True)
    assert (agency.cancelled, agency.fills) == (
        cancelled,
        [] if cancelled else [(600, price), (400, price)],
    )


def test_a_qcc_needs_a_thousand_contracts(market):
    assert market.cross(BUY, 999, "1.05", is_qcc=True).refusal is rules.QCC_TOO_SMALL


def test_a_risk_trip_in_an_auction_spares_the_later_prices():
    market = Market()
    market.apply(commands.SetRiskLimits(market.firm("MMAA"), [Limit(True, Trigger.VOLUME, 10)]))
    agency = market.cross(BUY, 100, "1.05")
    offers = [market.sell(10, p, port="MMAA", auction_id=agency.auction) for p in ("1.02", "1.03")]
    market.advance(100)
    assert (agency.fills, offers[1].cancelled) == (
        [(10, "1.02"), (90, "1.05")],
        rules.CLASS_TRIPPED,
    )


def test_an_exposed_order_takes_part():
    market = Market()
    market.away("1.00", "1.10")
    agency = market.cross(BUY, 100, "1.05")
    market.advance(50)
    exposed = market.sell(15, "1.00", asks_exposure=True)
    market.advance(50)
    assert agency.trades == [(exposed, 15, "1.00"), (agency.contras[0], 85, "1.05")]


def test_a_small_iso_must_still_improve_a_penny_wide_nbbo():
    market = Market()
    market.away("1.04", "1.05")
    assert market.cross(BUY, 10, "1.05", iso=True).refusal is rules.BAM_MUST_IMPROVE
