"""Conditions that only an unusual order meets: each test has one order on either side of one."""

import pytest

from exchange.model import commands, events, rules
from exchange.model.editions import FILINGS, TODAY
from exchange.model.tickets import BUY, SELL, Modifier, Position, Prevention, PriceAdjust, Routing
from tests.exchange.test_complex_protections import refusal
from tests.support.market import CUSTOMER, FOK, GTC, IOC, MAKER, POST_ONLY, ROUTABLE, Market, at, px
from tests.support.spreads import Spreads, against, arca

STEPS_UP = {"routing": ROUTABLE, "asks_exposure": True}


@pytest.mark.parametrize(
    "legs",
    [
        {"C50": 1, "P55": -1},
        {"C50": 1, "JUNC55": -1},
        {"C50": 1, "C55": -1, "P50": 1, "P55": -1},
        {"C50": 1, "C55": -1, "JUNP50": -1, "P55": 1},
        {"C50": 1, "C55": 1, "P50": -1, "P55": -1},
        {"C50": 1, "C55": -1, "P50": -1, "P60": 1},
        {"C50": 1, "C55": -1, "JUNP50": -1, "JUNP55": 1},
        {"C50": 1, "C55": -1, "C60": 1, "C70": -1, "P50": -1, "P55": 1, "P60": -1, "P70": 1},
    ],
)
def test_what_only_resembles_a_vertical_or_a_box_has_no_maximum_value(legs):
    assert refusal(legs, BUY, "30.00") is None


@pytest.mark.parametrize("body", ["P55", "JUNC55"])
def test_what_only_resembles_a_butterfly_is_no_debit_strategy(body):
    assert refusal({"C50": 1, body: -2, "C60": 1}, BUY, "-0.01") is None


def test_two_buys_are_no_pair():
    assert refusal({"P50": 1, "P55": 1, "C50": 1, "C55": -1}, BUY, "-0.01") is rules.DEBIT_AT_CREDIT


def exposed(size=10, limit="1.10"):
    market = Market()
    market.away("1.00", "1.05")
    return market, market.buy(size, limit, **STEPS_UP)


def respond(market, size, price, **terms):
    return market.sell(size, price, auction_id=market.notices()[0].auction_id, **terms)


def rules_of(order):
    return [event.rule for event in order.events(events.Filled)]


def test_a_response_is_told_whether_it_traded_at_once_or_by_allocation():
    market, _ = exposed()
    quick, held = respond(market, 2, "1.05"), respond(market, 2, "1.06")
    market.away("1.00", "1.08")
    market.advance(100)
    assert (rules_of(quick), rules_of(held)) == ([rules.SUM_AT_ONCE], [rules.PRO_RATA])


def test_a_reserve_that_an_exposure_takes_is_refilled():
    market, order = exposed(size=3, limit="1.05")
    market.sell(10, "1.04", routing=POST_ONLY, max_floor=3)
    assert (order.filled, market.offers) == (3, [(3, "1.04")])


def test_a_trip_by_one_response_spares_the_next_price():
    market, order = exposed()
    market.limit_volume("B", 2)
    first, second = respond(market, 2, "1.06", port="B"), respond(market, 2, "1.07", port="B")
    market.away("1.00", "1.08")
    market.advance(100)
    assert (first.filled, second.filled, order.filled) == (2, 0, 10)


def test_an_exposure_at_its_limit_runs_on_after_a_response():
    market, order = exposed(limit="1.05")
    market.away("1.05", "1.05")
    market.buy(1, "1.04", capacity=CUSTOMER)
    response = respond(market, 2, "1.05")
    market.away("1.00", "1.05")
    assert (response.filled, order.filled, len(market.engine.market.auctions)) == (2, 2, 1)


def test_a_response_at_the_exposed_price_trades_once_the_bid_lets_it():
    market, order = exposed()
    market.away("1.06", "1.07", venue="PHLX")
    response = respond(market, 2, "1.05")
    assert response.filled == 0
    market.away(venue="PHLX")
    assert order.fills == [(2, "1.05")]


def test_on_arca_reserve_trades_by_time_within_one_order():
    market = Market(rulebook="arca")
    first, second = market.sell(10, "1.00", max_floor=1), market.sell(10, "1.00", max_floor=1)
    market.buy(6, "1.00")
    assert (first.filled, second.filled) == (5, 1)


@pytest.mark.parametrize(("status_id", "answers"), [("r", ["r"]), (None, [])])
def test_a_reset_is_acknowledged_only_if_it_asks(market, status_id, answers):
    batch = market.apply(commands.ResetRisk(market.port("A"), [""], [], status_id))
    assert [e.status_id for e in batch if isinstance(e, events.RiskWasReset)] == answers


@pytest.mark.parametrize(("start", "rule"), [("09:29:59.999", None), ("09:30", rules.FAT_FINGER)])
def test_the_fat_finger_check_uses_the_nbbo_from_half_past_nine(start, rule):
    market = Market(start)
    market.away("1.00", "1.05")
    assert market.buy(1, "1.60").refusal is rule


@pytest.mark.parametrize(("price", "rule"), [("100.00", rules.FAT_FINGER), ("100.01", None)])
def test_the_percentage_applies_only_above_a_hundred(market, price, rule):
    market.away("96.00", "96.50")  # 3.00 is allowed up to 100.00, and then 4%, which is 3.86
    assert market.buy(1, price).refusal is rule


def test_with_no_bid_a_market_sell_with_a_minimum_is_rejected(market):
    market.away(None, "0.05")
    terms = {"tif": IOC, "routing": Routing.BOOK_ONLY, "min_quantity": 2}
    assert market.sell(5, **terms).refusal is rules.NO_BID


def test_a_market_sell_has_no_drill_through_price_at_zero(market):
    market.buy(1, "0.15")
    market.buy(1, "0.01")
    order = market.sell(3)
    assert (order.filled, order.cancelled) == (2, rules.MARKET_REMAINDER)


@pytest.mark.parametrize("marked", ["resting", "incoming"])
def test_trade_prevention_needs_a_modifier_on_both_orders(market, marked):
    mark = {marked: {"prevention": Prevention(Modifier.CANCEL_BOTH)}}
    taker = {"port": "MMAA/bulk", "capacity": MAKER, "routing": Routing.BOOK_ONLY}
    market.sell(5, "1.00", port="MMAA", **mark.get("resting", {}))
    assert market.buy(5, "1.00", **taker, **mark.get("incoming", {})).filled == 5


def test_cancel_both_takes_all_of_a_larger_incoming_order(market):
    own = {"port": "A", "prevention": Prevention(Modifier.CANCEL_BOTH)}
    market.sell(2, "1.00", **own)
    market.buy(5, "1.00", **own)
    assert (market.bids, market.offers) == ([], [])


def test_a_quote_on_an_order_port_does_not_take_from_a_market_maker(market):
    offer = market.sell(5, "1.00", capacity=MAKER, port="MMBB")
    market.quote((BUY, 5, "1.00"), port="MMAA", routing=Routing.BOOK_ONLY)
    assert offer.filled == 0


def test_a_firms_order_on_an_order_port_does(market):
    offer = market.sell(5, "1.00", capacity=MAKER, port="MMBB")
    market.buy(5, "1.00", port="A", prevention=Prevention(Modifier.CANCEL_BOTH))
    assert offer.filled == 5


def test_a_routable_order_goes_to_the_best_venue_first_whichever_quoted_first(market):
    market.away("1.00", "1.07", venue="PHLX")
    market.away("1.00", "1.05")
    assert market.buy(15, "1.07", routing=ROUTABLE).trades == [
        ("CBOE", 10, "1.05"),
        ("PHLX", 5, "1.07"),
    ]


def test_book_only_that_would_lock_both_markets_is_told_of_the_away_one(market):
    market.away("1.00", "1.05")
    market.sell(1, "1.05")
    order = market.buy(2, "1.05", price_adjust=PriceAdjust.NONE)
    assert (order.filled, order.cancelled) == (1, rules.WOULD_LOCK)


@pytest.mark.parametrize("side", [BUY, SELL])
def test_a_one_sided_close_leaves_no_midpoint_for_the_morning(market, side):
    market.order(side, 1, "4.00", tif=GTC)
    market.advance(to="2027-03-02T08:00")
    assert [market.buy(1, "9.00").refusal, market.sell(1, "0.05").refusal] == [None, None]


def test_of_two_alike_all_or_none_orders_the_second_is_tried_if_the_first_is_prevented():
    market, own = arca(), {"port": "A", "prevention": Prevention(Modifier.CANCEL_NEWEST)}
    market.sell(3, "3.10", **own)
    market.buy(5, "3.10", all_or_none=True, **own)
    second = market.buy(5, "3.10", all_or_none=True)
    market.sell(2, "3.10")
    assert second.filled == 5


def test_a_plain_order_trades_after_an_all_or_none_order_like_it_could_not():
    market = arca()
    whole, plain = market.buy(5, "3.40", all_or_none=True), market.buy(5, "3.40")
    market.leg("C50", SELL, 2, "6.40")
    assert (whole.filled, against(plain)) == (0, [("legs", 2, "3.40")])


def test_strategies_that_share_a_leg_both_follow_it():
    market = Spreads()
    first = market.buy(1, "3.40")
    market.leg("C60", BUY, 10, "3.00")
    market.series = market.define({"C50": 1, "C60": -1}).strategy
    second = market.buy(1, "3.40")
    market.leg("C50", SELL, 2, "6.40")
    assert (first.filled, second.filled) == (1, 1)


def test_of_two_strategies_that_one_update_frees_the_earlier_legs_first():
    market = Spreads()
    first = market.buy(1, "3.40")
    market.leg("C60", BUY, 10, "3.00")
    market.series = market.define({"C50": 1, "C60": -1}).strategy
    second = market.buy(1, "3.49")
    terms = market.ticket(BUY, 1, "1", capacity=MAKER, port="MMAA", routing=POST_ONLY).terms
    quotes = [("C50", SELL, "6.49"), ("C55", BUY, "3.09")]
    update = [commands.Quote(market.find(n), side, px(at), 1, terms) for n, side, at in quotes]
    market.apply(commands.QuoteUpdate(market.port("MMAA/bulk"), "q", update, False))
    assert (first.filled, second.filled) == (1, 0)


@pytest.mark.parametrize("side", [BUY, SELL])
def test_an_order_that_waits_on_an_arca_coa_is_told_and_may_be_cancelled(side):
    market = arca()
    first = market.buy(5, "3.20", coa=True)
    waiting = market.order(side, 5, "3.10", coa=True)
    assert len(waiting.events(events.Noted)) == 1
    waiting.cancel()
    market.advance(2000)
    assert (len(market.notices()), first.filled, market.bids) == (1, 0, [(5, "3.20")])


def test_a_waiting_coa_order_that_can_start_none_rests():
    market = arca()
    market.buy(5, "3.20", coa=True)
    market.buy(2, "3.10", coa=True)  # once the first rests, this is no better than its own side
    market.advance(2000)
    assert (len(market.notices()), market.bids) == (1, [(5, "3.20"), (2, "3.10")])


def test_two_arca_orders_that_come_back_at_one_price_are_shown_in_their_order_of_entry():
    market = arca()
    market.buy(5, "3.20", coa=True)
    waiting = market.buy(2, "3.10", coa=True)
    later = market.buy(3, "3.10")
    market.advance(2000)
    shown = [e.order_id for e in market.notices(events.Displayed) if e.price == px("3.10")]
    assert shown[-2:] == [waiting.id, later.id]


def test_a_book_only_quote_short_of_an_exposure_removes_nothing():
    market, _ = exposed()
    assert market.quote((SELL, 1, "1.06"), routing=Routing.BOOK_ONLY).rules == [rules.QUOTE_NEW]


def test_an_order_routes_again_only_for_a_new_away_quote(market):
    market.away("1.00", "1.05")
    order = market.buy(5, "1.04", routing=Routing.SUPER_AGGRESSIVE)
    market.away("1.00", None)
    assert order.filled == 0
    market.away("1.00", "1.04")
    assert order.trades == [("CBOE", 5, "1.04")]


def test_with_only_an_away_bid_a_series_opens_at_the_last_sale():
    market = Market("09:00")
    market.away("1.00", None)
    market.sale("3.00")
    buyer, _ = market.buy(1, "3.10"), market.sell(1, "2.90")
    market.advance(to="09:30:01")
    assert buyer.fills == [(1, "3.00")]


def test_an_exposure_at_its_limit_runs_on_while_a_response_is_held_back():
    market, order = exposed(limit="1.05")
    market.away("1.06", "1.07", venue="PHLX")
    respond(market, 2, "1.05")
    market.away("1.07", "1.08", venue="PHLX")
    assert (order.filled, len(market.engine.market.auctions)) == (0, 1)


def test_a_purge_with_allowed_efids_reaches_those_alone(market):
    orders = [market.buy(1, "1.00", port="A", efid=each) for each in ("A", "A2")]
    market.apply(commands.MassCancel(market.port("A/purge"), [1], "", True, allowed_efids=("A2",)))
    assert [order.cancelled is not None for order in orders] == [False, True]


def test_auto_match_for_a_sell_needs_no_limit(market):
    market.away("1.00", "1.10")
    agency = market.cross(SELL, 20, "1.02", auto_match=True)
    market.buy(3, "1.05", auction_id=agency.auction)
    market.advance(100)
    assert agency.contras[0].fills == [(3, "1.05"), (14, "1.02")]


def test_orders_that_open_only_in_an_ordinary_leg_may_meet():
    market = Spreads({"C50": 1, "CLOSE": -1}, edition=TODAY)
    positions = {"leg_positions": (Position.OPEN, Position.CLOSE)}
    seller = market.sell(1, "3.10", **positions)
    assert against(market.buy(1, "3.10", **positions)) == [(seller, 1, "3.10")]


def test_a_post_only_complex_order_moves_up_as_far_as_it_meets_nothing():
    market = Spreads()
    order = market.buy(1, "3.40", routing=POST_ONLY)
    offer = market.leg("C50", SELL, 1, "6.30")
    market.sell(1, "3.40")
    offer.modify(price="6.35")
    assert (order.cancelled, market.bids) == (None, [(1, "3.35")])


def test_an_arca_opening_leaves_the_orders_at_a_price_in_their_order_of_entry():
    market = arca()
    market.halt()
    orders = [market.buy(1, "3.00") for _ in range(3)]
    orders[0].modify(quantity=2)
    market.resume()
    assert [each[0] for each in against(market.sell(4, "3.00"))] == [*orders[1:], orders[0]]


def test_a_fill_or_kill_counts_a_last_contract_at_a_further_price(market):
    market.sell(4, "1.00")
    market.sell(1, "1.01")
    assert market.buy(5, "1.01", tif=FOK).filled == 5


def test_a_quote_with_no_price_withdraws_the_last(market):
    market.quote((BUY, 5, "1.00"))
    market.quote((BUY, 5, None))
    assert market.bids == []


@pytest.mark.parametrize("side", [BUY, SELL])
def test_the_width_check_needs_both_sides(market, side):
    market.order(-side, 1, "20.00")
    assert market.order(side, 1).filled == 1


def test_a_one_sided_away_market_sets_no_range_for_an_opening():
    market = Market("09:00")
    market.away(None, "5.00")
    market.sale("2.00")
    buyer, _ = market.buy(1, "2.10"), market.sell(1, "1.90")
    market.advance(to="09:30:01")
    assert buyer.fills == [(1, "2.00")]


def test_a_sell_may_be_adjusted_to_the_highest_price(market):
    market.away("999999.98", None)
    market.sell(1, "999999.98")
    assert market.offers == [(1, "999999.99")]


@pytest.mark.parametrize(("offer", "has_price"), [("999999.98", True), ("999999.99", False)])
def test_a_synthetic_price_stays_under_the_highest_price(offer, has_price):
    market = Spreads(quotes=((None, offer),))
    book = market.engine.market.books[market.series.symbol]
    assert (book.sbbo(SELL) is not None, book.snbbo(SELL) is not None) == (has_price, has_price)


def test_at_the_stop_price_an_initiator_that_meets_only_customers_has_one_fill(market):
    market.away("1.00", "1.10")
    agency = market.cross(BUY, 20, "1.05", auto_match=True)
    market.sell(3, "1.05", auction_id=agency.auction, capacity=CUSTOMER)
    market.advance(100)
    assert agency.contras[0].fills == [(17, "1.05")]


def test_the_end_of_a_cross_is_told_at_the_next_beat_when_both_sides_go_at_once():
    market = Market("09:00")
    market.away("1.00", "1.10")
    market.buy(1, "1.10", port="A")
    market.sell(1, "1.00", port="A")
    market.advance(5000)
    market.apply(commands.MassCancel(market.port("A"), [1]))
    market.advance(5000)
    assert [e.indication.price for e in market.notices(events.OpeningIndicated)] == [px("1.05"), 0]


@pytest.mark.parametrize(("edition", "orders"), [(FILINGS, 1), (TODAY, 0)])
def test_a_halt_with_nothing_to_tell_sets_no_timer(edition, orders):
    market = Market(edition=edition)
    for _ in range(orders):
        market.buy(1, "1.00")
    market.halt()
    market.away("0.90", "1.10")
    assert market.engine.deadline == at("16:00")


def test_a_complex_market_order_at_its_last_price_sets_no_timer():
    market = Spreads(quotes=(), edition=TODAY)
    market.quote_away("C50", "3.15", None)
    market.quote_away("C55", None, "3.10")
    market.sell(1)
    market.advance(60_000)
    assert (market.offers, market.engine.deadline) == ([(1, "0.01")], at("16:00"))
