"""Bulk ports: Rules 21.1(j)(3), 21.6(a) and 21.17(f)-(g)."""

import pytest

from exchange.model import events, rules
from exchange.model.tickets import BUY, SELL, Modifier, Prevention, Routing
from tests.support.market import CUSTOMER, FIRM, GTC, MAKER, POST_ONLY, PUT, ROUTABLE, Market, kinds

BOOK_ONLY = {"routing": Routing.BOOK_ONLY}


def test_one_bid_and_one_offer_per_series_efid_and_port(market):
    first = market.quote((BUY, 10, "1.00"), (SELL, 10, "1.10"))
    second = market.quote((BUY, 12, "1.01"))
    market.quote((BUY, 1, "0.99"), efid="MMAA2")
    market.quote((BUY, 2, "0.98"), port="MMAA/bulk2")
    assert (first.rules, second.rules) == ([rules.QUOTE_NEW] * 2, [rules.QUOTE_MOVED])
    assert second.ids == first.ids[:1]
    assert (market.bids, market.offers) == (
        [(12, "1.01"), (1, "0.99"), (2, "0.98")],
        [(10, "1.10")],
    )


def test_an_update_changes_the_quote_in_place(market):
    market.quote((BUY, 10, "1.00"))
    assert kinds(market.quote((BUY, 10, "1.01")).batch) == [
        "QuotesAcknowledged",
        "Modified",
        "Displayed",
    ]
    assert market.log[-1].replaces


@pytest.mark.parametrize(
    ("size", "rule", "is_first"),
    [
        (9, rules.QUOTE_REDUCED, True),
        (10, rules.QUOTE_UNCHANGED, True),
        (11, rules.QUOTE_MOVED, False),
    ],
)
def test_priority(size, rule, is_first):
    market = Market(rulebook="arca")
    market.quote((BUY, 10, "1.00"))
    later = market.buy(10, "1.00")
    assert market.quote((BUY, size, "1.00")).rules == [rule]
    market.sell(1, "1.00")
    assert later.filled == (not is_first)


def test_a_size_replaces_what_is_left_unless_it_is_a_reduction(market):
    market.quote((BUY, 10, "1.00"))
    market.sell(4, "1.00")
    assert market.quote((BUY, 10, "1.00")).rules == [rules.QUOTE_MOVED]
    assert market.quote((BUY, 3, "1.00"), reduces=True).rules == [rules.QUOTE_REDUCED]
    assert market.bids == [(7, "1.00")]
    results = market.quote((BUY, 9, "1.00"), (BUY, 1, "1.00"), reduces=True).rules
    assert (results, market.bids) == ([rules.QUOTE_WITHDRAWN, rules.QUOTE_UNKNOWN], [])


def test_a_new_posting_instruction_gets_a_new_order_id(market):
    first, second = market.quote((BUY, 10, "1.00")), market.quote((BUY, 10, "1.00"), **BOOK_ONLY)
    assert (second.rules, second.ids > first.ids) == ([rules.QUOTE_MOVED], True)
    assert market.bids == [(10, "1.00")]


def test_quotes_are_day_orders(market):
    market.quote((BUY, 10, "1.00"))
    assert [e.rule for e in market.advance(to="16:00") if isinstance(e, events.Cancelled)] == [
        rules.DAY_OVER
    ]
    assert market.quote((BUY, 10, "1.00")).rules == [rules.MARKET_CLOSED]


@pytest.mark.parametrize("terms", [{"port": "A/bulk"}, {"capacity": FIRM}])
def test_book_only_is_for_appointed_market_makers(market, terms):
    assert market.quote((BUY, 10, "1.00"), **terms, **BOOK_ONLY).rules == [rules.NOT_APPOINTED]
    assert market.quote((BUY, 10, "1.00"), **terms).rules == [rules.QUOTE_NEW]


def test_post_only_is_refused_at_our_quote_and_the_away_quote(market):
    market.sell(5, "1.05")
    market.away(bid="1.00")
    assert market.quote((BUY, 5, "1.05"), (SELL, 5, "1.00")).rules == [rules.QUOTE_CANNOT_POST] * 2
    assert (market.bids, market.offers) == ([], [(5, "1.05")])


def test_book_only_trades_up_to_the_away_quote_and_the_rest_is_cancelled(market):
    offers = [market.sell(2, price) for price in ("1.02", "1.03", "1.04")]
    market.away(ask="1.03")
    update = market.quote((BUY, 10, "1.05"), **BOOK_ONLY)
    assert (update.rules, [order.filled for order in offers]) == (
        [rules.QUOTE_NEW_REMOVING],
        [2, 2, 0],
    )
    assert (update.batch[-1].rule, update.batch[-1].quantity, market.bids) == (
        rules.WOULD_LOCK,
        6,
        [],
    )
    assert market.quote((BUY, 10, "1.05"), **BOOK_ONLY).rules == [rules.QUOTE_LOCKS_AWAY]


def test_book_only_rests_what_it_does_not_take(market):
    market.sell(2, "1.02")
    market.quote((BUY, 10, "1.00"), **BOOK_ONLY)
    assert market.quote((BUY, 10, "1.03"), **BOOK_ONLY).rules == [rules.QUOTE_MOVED_REMOVING]
    assert market.bids == [(8, "1.03")]


def test_book_only_never_takes_from_a_market_maker(market):
    maker, customer = (
        market.sell(10, "1.00", capacity=MAKER),
        market.sell(3, "1.00", capacity=CUSTOMER),
    )
    update = market.quote((BUY, 10, "1.00"), **BOOK_ONLY)
    assert (customer.filled, maker.filled, market.bids) == (3, 0, [])
    assert (update.batch[-1].rule, update.batch[-1].quantity) == (rules.AGAINST_MARKET_MAKER, 7)
    assert market.quote((BUY, 10, "1.00"), **BOOK_ONLY).rules == [rules.AGAINST_MARKET_MAKER]


def test_the_ports_match_trade_prevention_comes_before_the_market_maker_bar(market):
    terms = {"prevention": Prevention(Modifier.CANCEL_OLDEST), **BOOK_ONLY}
    market.quote((SELL, 10, "1.00"), **terms)
    market.quote((BUY, 5, "1.00"), **terms)
    assert (market.bids, market.offers) == ([(5, "1.00")], [])


@pytest.mark.parametrize(
    ("offer", "highest", "too_high"),
    [("0.50", "0.55", "0.56"), ("3.30", "3.46", "3.47"), ("40.00", "41.00", "41.01")],
)
def test_bulk_fat_finger(market, offer, highest, too_high):
    market.sell(100, offer)
    results = market.quote((BUY, 1, too_high), (BUY, 1, highest), **BOOK_ONLY).rules
    assert results == [rules.BULK_FAT_FINGER, rules.QUOTE_NEW_REMOVING]


def test_before_the_opening_quotes_queue_unchecked_and_then_trade_with_anyone():
    market = Market(start="09:00")
    market.away("1.00", "1.10")
    assert market.quote((BUY, 5, "9.00")).rules == [rules.QUOTE_NEW]
    maker = market.sell(5, "1.00", capacity=MAKER)
    market.advance(to="09:30")
    assert maker.fills == [(5, "1.05")]


@pytest.mark.parametrize(
    ("price", "terms", "rule"),
    [
        ("1.005", {}, rules.OFF_TICK),
        ("1.10", {}, rules.QUOTE_CANNOT_POST),
        ("1.01", {"capacity": FIRM}, rules.QUOTE_CAPACITY_FIXED),
    ],
)
def test_a_rejected_update_cancels_the_resting_quote(market, price, terms, rule):
    market.quote((BUY, 10, "1.00"), (SELL, 10, "1.10"))
    assert market.quote((BUY, 10, price), **terms).rules == [rule]
    assert (market.bids, market.offers) == ([], [(10, "1.10")])


def test_the_put_check_and_drill_through_do_not_apply():
    market = Market(osi=PUT)
    market.sell(1, "19.00")
    market.quote((BUY, 10, "19.90"), **BOOK_ONLY)
    market.advance(5000)
    assert market.bids == [(9, "19.90")]


def test_stops_wait_for_the_whole_update(market):
    stop = market.buy(5, stop="1.10")
    market.quote((BUY, 5, "1.10"), (SELL, 5, "1.20"))
    assert stop.fills == [(5, "1.20")]


@pytest.mark.parametrize(
    ("terms", "refusal"),
    [
        ({"port": "A/bulk", "routing": POST_ONLY, "tif": GTC}, None),
        ({"port": "A/bulk", "capacity": MAKER}, rules.NOT_APPOINTED),
        ({"port": "MMAA/bulk", "capacity": MAKER, "stop": "2.00"}, None),
        ({"port": "MMAA/bulk", "capacity": MAKER, "routing": ROUTABLE}, rules.BULK_ROUTING),
    ],
)
def test_single_orders_on_a_bulk_port(market, terms, refusal):
    assert market.buy(1, "1.00", **terms).refusal is refusal


def test_a_single_order_on_a_bulk_port_never_takes_from_a_market_maker(market):
    market.sell(2, "0.99")
    market.sell(10, "1.00", capacity=MAKER)
    order = market.buy(5, "1.00", port="MMAA/bulk", capacity=MAKER)
    assert (order.filled, order.cancelled) == (2, rules.AGAINST_MARKET_MAKER)
    assert market.buy(5, "1.00", port="MMAA", capacity=MAKER).filled == 5


def test_any_change_of_posting_instruction_gives_a_new_order_id():
    market = Market()
    first, second = (market.quote((BUY, 5, "1.00"), posting=code) for code in "PR")
    assert first.ids != second.ids
