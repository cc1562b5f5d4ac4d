"""Quotes, directed ISOs, closing-only series and lockouts in the 2026 edition."""

import pytest

from exchange.model import commands, events, rules
from exchange.model.editions import TODAY
from exchange.model.tickets import BUY, SELL, Position, PriceAdjust, Routing
from tests.support.market import CUSTOMER, IOC, MAKER, POST_ONLY, ROUTABLE, Market, today
from tests.support.spreads import Spreads, against

SLIDES = {"price_adjust": PriceAdjust.SINGLE}
TAKES = {"routing": Routing.BOOK_ONLY}
CLOSING_ONLY = {"series": {"closing_only": True}}
OPENS = {"capacity": MAKER, "position": Position.OPEN}
CLOSES = {"position": Position.CLOSE}


def test_a_quote_that_slides_is_price_adjusted():
    market = today()
    market.away(ask="1.05")
    assert market.quote((BUY, 5, "1.10"), **SLIDES).rules == [rules.QUOTE_NEW]
    assert market.bids == [(5, "1.04")]
    market.away(ask="1.20")
    assert market.bids == [(5, "1.05")]


@pytest.mark.parametrize(
    ("offer", "price", "rule"),
    [("1.05", "1.11", rules.BULK_FAT_FINGER), ("0.01", "0.01", rules.QUOTE_CANNOT_POST)],
)
def test_unless_it_is_too_far_through_or_has_no_price_to_slide_to(offer, price, rule):
    market = today()
    market.sell(1, offer)
    assert market.quote((BUY, 5, price), **SLIDES).rules == [rule]


def test_a_book_only_quote_removes_nothing_behind_a_better_away_quote():
    market = today()
    market.sell(1, "1.06")
    market.away(ask="1.05")
    assert market.quote((BUY, 5, "1.07"), **SLIDES, **TAKES).rules == [rules.QUOTE_NEW]
    assert (market.bids, market.offers) == ([(5, "1.04")], [(1, "1.06")])


def test_once_posted_it_may_take_from_a_market_maker(edition, by_edition):
    market = Market(edition=edition)
    market.away(ask="1.05")
    market.sell(1, "1.06", capacity=MAKER)
    terms = {"port": "MMAA/bulk", "capacity": MAKER, "price_adjust": PriceAdjust.MULTIPLE}
    order = market.buy(1, "1.06", **terms)
    market.away()
    assert (order.filled, order.cancelled) == by_edition((0, rules.AGAINST_MARKET_MAKER), (1, None))


def test_or_as_it_leaves_the_opening_queue(edition, by_edition):
    market = Market("09:00", edition=edition)
    maker = market.sell(1, "1.06", capacity=MAKER)
    market.quote((BUY, 1, "1.06"), **TAKES)
    market.advance(to="09:31")
    assert maker.filled == by_edition(0, 1)


def test_but_not_as_it_is_updated():
    market = today()
    market.sell(1, "1.05")
    maker = market.sell(1, "1.06", capacity=MAKER)
    market.quote((BUY, 2, "1.00"), **TAKES)
    market.quote((BUY, 2, "1.06"), **TAKES)
    assert (maker.filled, market.bids) == (0, [])


def test_an_unchanged_quote_loses_its_priority(edition, by_edition):
    market = Market(rulebook="arca", edition=edition)
    market.quote((BUY, 5, "1.00"))
    later = market.buy(5, "1.00")
    assert market.quote((BUY, 4, "1.00")).rules == [rules.QUOTE_REDUCED]
    assert market.quote((BUY, 4, "1.00")).rules == [
        by_edition(rules.QUOTE_UNCHANGED, rules.QUOTE_MOVED)
    ]
    market.sell(1, "1.00")
    assert later.filled == by_edition(0, 1)


@pytest.mark.parametrize(("price", "ends"), [("1.06", True), ("1.05", False)])
def test_a_quote_that_ends_an_auction_may_remove_liquidity(edition, by_edition, price, ends):
    market = Market(edition=edition)
    market.cross(BUY, 50, "1.05")
    removing = by_edition(False, ends)
    assert market.quote((BUY, 1, price)).rules == [
        rules.QUOTE_NEW_REMOVING if removing else rules.QUOTE_NEW
    ]


def test_so_may_one_that_ends_a_coa():
    market = Spreads(edition=TODAY)
    market.buy(1, "2.80", coa=True)
    strategy, market.series = market.series, market.find("C50")
    assert market.quote((BUY, 1, "6.20")).rules == [rules.QUOTE_NEW_REMOVING]
    assert market.engine.depth(strategy, BUY) == [(28_000, 1)]


def test_an_ioc_quote_replaces_the_last_and_never_rests():
    market = today()
    offer = market.sell(2, "1.05")
    market.away(ask="1.06")
    market.quote((BUY, 9, "1.00"))
    answer = market.quote((BUY, 5, "1.08"), tif=IOC, posting="I", **TAKES)
    assert (answer.rules, offer.filled, market.bids) == ([rules.QUOTE_IOC], 2, [])
    assert market.quote((BUY, 5, "1.08"), tif=IOC, posting="I", **TAKES).rules == [rules.QUOTE_IOC]
    market.halt()
    assert market.quote((BUY, 5, "1.00"), tif=IOC, **TAKES).rules == [rules.NOT_WHILE_QUEUING]


def test_a_bulk_port_takes_post_only_complex_orders(edition, by_edition):
    market = Spreads(edition=edition)
    terms = {"port": "MMAA/bulk", "capacity": MAKER}
    refusals = [
        market.buy(1, "3.00", routing=e, **terms).refusal for e in (POST_ONLY, Routing.BOOK_ONLY)
    ]
    assert refusals == by_edition(
        [rules.COMPLEX_ON_BULK_PORT] * 2, [None, rules.BULK_COMPLEX_ROUTING]
    )


def test_a_directed_iso_takes_its_venue_and_our_book_in_order_of_price():
    market = today()
    market.away(ask="1.00", venue="ISE")
    market.away(ask="1.03", size=2)
    near, equal, far = (market.sell(1, price) for price in ("1.02", "1.03", "1.04"))
    order = market.buy(9, "1.05", iso=True, routing=ROUTABLE, destination="CBOE")
    assert order.trades == [
        (near, 1, "1.02"),
        (equal, 1, "1.03"),
        ("CBOE", 2, "1.03"),
        (far, 1, "1.04"),
    ]
    assert market.bids == [(4, "1.05")]


def test_a_directed_order_that_is_no_iso_does_not_pass_a_better_venue():
    market = today()
    market.away(ask="1.00", venue="ISE")
    market.away(ask="1.03")
    assert market.buy(9, "1.05", routing=ROUTABLE, destination="CBOE").filled == 0


def test_two_opening_orders_never_trade_in_a_closing_only_series(edition, by_edition):
    market = Market(edition=edition, **CLOSING_ONLY)
    opening = market.sell(10, "1.00", routing=POST_ONLY, **OPENS)
    closing, behind = market.sell(2, "1.00", **CLOSES), market.sell(2, "1.01", **CLOSES)
    order = market.buy(6, "1.01", tif=IOC, **OPENS)
    assert (opening.filled, closing.filled, behind.filled) == by_edition((5, 1, 0), (0, 2, 0))
    assert order.cancelled is by_edition(None, rules.BOTH_OPENING)
    assert market.buy(1, "1.00", **CLOSES).filled == 1


def test_one_that_closing_orders_can_fill_is_filled():
    market = today(**CLOSING_ONLY)
    market.sell(10, "1.00", routing=POST_ONLY, **OPENS)
    closing = market.sell(2, "1.00", **CLOSES)
    order = market.buy(2, "1.00", tif=IOC, **OPENS)
    assert (order.trades, order.cancelled) == ([(closing, 2, "1.00")], None)


def test_nor_do_they_in_an_opening():
    market = today("09:00", **CLOSING_ONLY)
    market.away("0.90", "1.10")
    first = market.buy(2, "1.00", routing=POST_ONLY, **OPENS)
    second = market.sell(2, "1.00", routing=POST_ONLY, **OPENS)
    closing = market.sell(1, "1.00", **CLOSES)
    market.advance(to="09:30")
    assert (first.trades, second.cancelled) == ([(closing, 1, "1.00")], rules.BOTH_OPENING)


def test_nor_in_a_sum():
    market = today(**CLOSING_ONLY)
    market.away(ask="1.00")
    market.buy(2, "1.00", tif=IOC, asks_exposure=True, **OPENS)
    auction = market.notices()[0].auction_id
    assert (
        market.sell(2, "1.00", tif=IOC, auction_id=auction, **OPENS).refusal is rules.BOTH_OPENING
    )
    assert market.sell(2, "1.00", auction_id=auction, **CLOSES).filled == 2


@pytest.mark.parametrize(("position", "filled"), [(Position.OPEN, 0), (Position.CLOSE, 1)])
def test_nor_by_legging(position, filled):
    market = Spreads({"C50": 1, "CLOSE": -1}, (("6.00", "6.50"),), edition=TODAY)
    market.leg("CLOSE", BUY, 5, "1.00", routing=POST_ONLY, **OPENS)
    order = market.buy(1, "5.50", tif=IOC, capacity=MAKER, leg_positions=(Position.OPEN, position))
    assert (order.filled, order.cancelled) == (filled, None if filled else rules.BOTH_OPENING)


def test_nor_as_an_order_that_is_ranked_with_an_arca_coas_responses():
    market = Spreads({"C50": 1, "CLOSE": -1}, (("6.00", "6.50"),), rulebook="arca", edition=TODAY)
    market.leg("CLOSE", BUY, 5, "1.00", **CLOSES)
    market.leg("CLOSE", SELL, 5, "1.20", **CLOSES)
    order = market.buy(1, "5.20", tif=IOC, capacity=MAKER, coa=True)
    other = market.sell(1, "5.10", tif=IOC, capacity=MAKER)
    market.advance(1000)
    assert (against(order), other.cancelled) == ([], rules.BOTH_OPENING)


@pytest.mark.parametrize("is_spared", [True, False])
@pytest.mark.parametrize("scope", [{}, {"underlying": "XYZ"}])
def test_a_lockout_may_spare_modifies(is_spared, scope):
    market = today()
    market.port("MMAA/bulk", modifies_in_lockout=is_spared)
    order = market.buy(5, "1.00", port="MMAA/bulk", routing=POST_ONLY, capacity=CUSTOMER)
    market.quote((BUY, 5, "1.00"), (SELL, 5, "1.10"))
    market.apply(
        commands.MassCancel(market.port("MMAA"), [1], efid="MMAA", locks_out=True, **scope)
    )
    locked = rules.CLASS_LOCKED_OUT if scope else rules.FIRM_LOCKED_OUT
    assert market.buy(5, "1.00", port="MMAA/bulk", routing=POST_ONLY).refusal is locked
    answers = [order.modify(price="1.01"), *market.quote((BUY, 4, "1.00"), (SELL, 5, "1.11")).rules]
    spared = [rules.LOSES_PRIORITY, rules.QUOTE_REDUCED, rules.QUOTE_MOVED]
    assert answers == (spared if is_spared else [locked] * 3)


def test_a_quote_that_moves_during_a_halt_is_not_restated_at_the_opening(market):
    market.quote((BUY, 5, "1.00"))
    market.halt()
    market.quote((BUY, 5, "1.01"))
    assert not any(isinstance(event, events.Restated) for event in market.resume())
