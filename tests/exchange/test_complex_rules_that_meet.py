"""Complex orders keep their bounds and priority on every path. The SBBO is 2.70-3.50."""

import pytest

from exchange.model import commands, events, rules
from exchange.model.limits import Limit, Trigger
from exchange.model.tickets import BUY, SELL, Modifier, Prevention, PriceAdjust, Routing
from tests.support.market import CUSTOMER, MAKER, px
from tests.support.spreads import Spreads, against, legs_of, why_ended

NEWEST, OLDEST = Modifier.CANCEL_NEWEST, Modifier.CANCEL_OLDEST
both = pytest.mark.parametrize("rulebook", ["edgx", "arca"])


def own(modifier):
    return {"port": "A", "prevention": Prevention(modifier)}


def arca(*args, **settings):
    return Spreads(*args, rulebook="arca", coa_ms=500, **settings)


@pytest.mark.parametrize(("price", "fills"), [("5.90", []), ("5.06", []), ("5.05", [(1, "5.05")])])
def test_a_response_stays_within_the_spreads_value(price, fills):
    market = Spreads(quotes=(("6.00", "9.00"), ("3.00", "3.30")))
    order = market.sell(1, "3.00", coa=True)
    response = market.respond(1, price)
    market.advance(100)
    assert (order.fills, response.refusal) == (fills, None if fills else rules.MAXIMUM_VALUE)


@pytest.mark.parametrize(("rulebook", "fills"), [("edgx", []), ("arca", [(1, "5.60")])])
def test_a_limit_order_does_not_leg_outside_the_spreads_value(rulebook, fills):
    market = Spreads(quotes=(("8.90", "9.00"), ("3.00", "3.30")), rulebook=rulebook)
    order = market.sell(1, "5.00")
    assert (order.fills, order.cancelled) == (fills, None if fills else rules.MAXIMUM_VALUE)


@both
@pytest.mark.parametrize("is_response", [True, False])
@pytest.mark.parametrize(
    ("first", "second", "rule"),
    [(OLDEST, NEWEST, rules.CANCEL_NEWEST), (NEWEST, OLDEST, rules.CANCEL_OLDEST)],
)
def test_what_comes_during_a_coa_is_the_incoming_order(rulebook, is_response, first, second, rule):
    market = Spreads(rulebook=rulebook)
    order = market.buy(5, "3.20", coa=True, **own(first))
    later = (market.respond if is_response else market.sell)(5, "3.10", **own(second))
    market.advance(100)
    loser, survivor = (later, order) if second is NEWEST else (order, later)
    assert (loser.cancelled, survivor.fills) == (rule, [])
    assert survivor.cancelled is None or survivor.cancelled.reason == "no_liquidity"


@both
def test_match_trade_prevention_applies_to_a_complex_opening(rulebook):
    market = Spreads(rulebook=rulebook)
    market.halt()
    buy, other = market.buy(5, "3.30", **own(OLDEST)), market.sell(2, "3.20")
    newer = market.sell(5, "2.90", **own(NEWEST))
    market.resume()
    assert (against(buy), newer.cancelled) == ([(other, 2, "3.20")], rules.CANCEL_NEWEST)


def raise_the_bid(market, how, price):
    if how == "modify":
        return market.makers["C50", BUY].modify(price=price)
    if how == "reprice":
        return market.quote_away("C50", "5.00", "6.41")
    terms = {"capacity": MAKER, "price_adjust": PriceAdjust.NONE}
    routing = Routing.BOOK_ONLY if how == "reissue" and price != "6.00" else Routing.POST_ONLY
    ticket = market.ticket(BUY, 1, "1", port="MMAA/bulk", routing=routing, **terms)
    quote = commands.Quote(market.find("C50"), BUY, px(price), 10, ticket.terms)
    return market.apply(commands.QuoteUpdate(ticket.port, "q", [quote], False))


@pytest.mark.parametrize("how", ["quote", "reissue", "modify", "reprice"])
def test_a_coa_ends_against_the_market_as_it_was_before_the_move(how):
    market = Spreads(quotes=(("6.00" * (how == "modify"), "6.50"), ("3.00", "3.30")))
    if how == "reprice":
        market.quote_away("C50", "5.00", "6.01")
        market.leg("C50", BUY, 10, "6.40", price_adjust=PriceAdjust.MULTIPLE)
    elif how != "modify":
        raise_the_bid(market, how, "6.00")
    order = market.buy(1, "2.80", coa=True)
    market.respond(1, "2.00")
    raise_the_bid(market, how, "6.40")
    assert (order.fills, legs_of(order)) == (
        [(1, "2.70")],
        [("C50", 1, "6.00"), ("C55", -1, "3.30")],
    )
    assert market.engine.depth(market.find("C50"), BUY) == [(px("6.40"), 10)]


def test_a_coa_ends_when_a_trip_leaves_a_leg_order_to_rest():
    market = Spreads()
    market.apply(commands.SetRiskLimits(market.firm("B"), [Limit(True, Trigger.VOLUME, 5)]))
    for price in ("6.20", "6.21"):
        market.leg("C50", SELL, 5, price, port="B")
    order = market.buy(1, "2.80", coa=True)
    market.leg("C50", BUY, 10, "6.21")
    assert why_ended(order) is rules.COA_ENDS_FOR_SBBO


@both
@pytest.mark.parametrize("side", [BUY, SELL])
def test_after_an_opening_the_best_price_legs_first(rulebook, side):
    market = Spreads(rulebook=rulebook)
    prices = ("3.30", "3.40", "3.40") if side == BUY else ("2.90", "2.80", "2.80")
    orders = [market.order(side, 10, price) for price in prices]
    market.halt()
    market.leg("C50", -side, 10, "6.30" if side == BUY else "6.20")
    market.resume()
    assert [order.filled for order in orders] == [0, 10, 0]


def test_even_when_both_are_held_to_one_drill_through_price():
    market = Spreads()
    market.halt()
    orders = [market.buy(10, price) for price in ("3.70", "3.80")]
    market.resume()
    assert [order.filled for order in orders] == [0, 10]


def test_an_arca_coa_shares_pro_rata_what_a_better_leg_leaves():
    market = arca()
    order = market.buy(100, "3.20", coa=True)
    small, large = market.respond(40, "3.10"), market.respond(85, "3.10")
    market.leg("C50", SELL, 1, "6.05")
    market.advance(500)
    assert against(order) == [("legs", 1, "3.05"), (small, 32, "3.10"), (large, 67, "3.10")]


def test_size_pro_rata_caps_at_the_auctioned_quantity_at_every_price():
    market = arca()
    market.buy(100, "3.20", coa=True)
    responses = [market.respond(*each) for each in ((70, "3.00"), (50, "3.10"), (400, "3.10"))]
    market.advance(500)
    assert [response.filled for response in responses] == [70, 10, 20]


def test_an_order_that_ends_an_arca_coa_takes_a_better_resting_offer_first():
    market = arca()
    resting, behind = market.sell(2, "3.25"), market.sell(9, "3.50")
    market.buy(1, "3.20", coa=True)
    response = market.respond(3, "3.30")
    order = market.buy(6, "3.50", coa=True)
    assert against(order) == [(resting, 2, "3.25"), (response, 3, "3.30")]
    assert (behind.fills, market.running) == ([], 1)


def test_orders_that_waited_for_an_arca_coa_go_on_by_price():
    market = arca()
    bid = market.buy(1, "3.15")
    market.buy(1, "3.20", coa=True)
    market.respond(1, "3.00")
    market.sell(1, "3.15")
    better = market.sell(1, "3.05")
    market.advance(500)
    assert against(bid) == [(better, 1, "3.15")]


def test_nor_do_they_leg_ahead_of_a_better_resting_order():
    market = arca()
    resting = market.sell(5, "2.90")
    market.buy(1, "2.85", coa=True)
    market.respond(1, "2.80")
    waiting = market.sell(5, "2.95", coa=True, all_or_none=True)
    market.leg("C50", BUY, 5, "6.25")
    assert (against(resting), waiting.fills) == ([("legs", 5, "2.95")], [])


def test_a_coa_ranks_an_order_at_its_drill_through_price_by_its_original_limit():
    market = Spreads()
    market.quote_away("C50", "6.20", "6.50")  # so the SNBBO's bid is 2.90, and the buffer 0.08
    order = market.buy(1, "3.00", coa=True)
    market.respond(1, "2.55")
    drilled = market.sell(1, "2.40", complex_only=True)
    market.advance(100)
    assert against(order) == [(drilled, 1, "2.82")]


def test_but_one_that_cannot_trade_there_does_not_hide_a_response():
    market = Spreads()
    market.quote_away("C50", "6.45", "6.50")
    order = market.buy(1, "3.20", coa=True)
    market.sell(1, "2.50", complex_only=True, drill_through=0)  # it rests at 3.15
    market.quote_away("C50", None, None)
    market.leg("C50", SELL, 1, "6.10")  # and the legs now offer at 3.10
    response = market.respond(1, "3.00")
    market.advance(100)
    assert against(order) == [(response, 1, "3.00")]


def test_a_reserve_is_not_refilled_until_the_complex_order_has_finished():
    market = Spreads(quotes=(("6.00", "6.50"), (None, "3.30")))
    customer = market.leg("C50", SELL, 100, "6.50", capacity=CUSTOMER, max_floor=5)
    for price in ("3.00", "2.99", "2.98"):
        market.leg("C55", BUY, 5, price)
    assert market.buy(15, "3.52").filled == 15
    assert (market.makers["C50", SELL].filled, customer.filled) == (10, 5)
    assert market.engine.depth(market.find("C50"), SELL) == [(px("6.50"), 5)]


def test_legging_reaches_a_customers_reserve_and_then_gives_way_to_complex_orders():
    market = Spreads(quotes=(("6.00", None), (None, "3.30")))
    market.leg("C55", BUY, 100, "3.00")
    market.leg("C50", SELL, 50, "6.50", max_floor=3)
    market.leg("C50", SELL, 6, "6.50", capacity=CUSTOMER, max_floor=2)
    offer = market.sell(5, "3.50")
    assert against(market.buy(15, "3.50")) == [
        ("legs", 2, "3.50"),
        ("legs", 7, "3.50"),
        (offer, 5, "3.50"),
        ("legs", 1, "3.50"),
    ]


def test_orders_in_a_large_ratio_trade():
    market = Spreads({"C50": 1000, "C55": -1467}, (("6.00", "6.30"), ("3.00", "3.30")))
    market.buy(1, "1561.66")
    legs = legs_of(market.sell(1, "1561.66"))
    assert sum(-contracts * px(price) for _, contracts, price in legs) == px("1561.66")


def test_the_first_valid_price_is_found_however_far_a_customer_pushes_it():
    market = Spreads({"C50": 1000, "C55": -1467}, (("6.00", "6.01"), (None, "3.01")))
    market.leg("C55", BUY, 1, "3.00", capacity=CUSTOMER)
    market.buy(1, "1609.00", drill_through=10**6)  # the SBBO's offer, less a penny, has none
    assert market.sell(1, "1590.00").fills == [(1, "1594.33")]


@pytest.mark.parametrize("against_legs", [False, True])
def test_an_all_or_none_order_trades_once_it_is_cut_to_fit(against_legs):
    market = arca()
    if not against_legs:
        market.sell(10, "3.10")
    order = market.buy(11, "3.50" if against_legs else "3.10", all_or_none=True)
    order.modify(10)
    assert order.filled == 10


def test_an_all_or_none_order_trades_once_a_deeper_price_makes_it_whole():
    market = arca()
    market.leg("C55", BUY, 10, "3.00")
    order = market.buy(15, "3.55", all_or_none=True)
    market.leg("C50", SELL, 5, "6.56")
    assert order.fills == []
    market.leg("C50", SELL, 5, "6.55")
    assert order.fills == [(10, "3.50"), (5, "3.55")]


def test_an_all_or_none_coa_order_is_not_part_filled_by_its_own_response():
    market = arca()
    order = market.buy(10, "3.20", coa=True, all_or_none=True, **own(NEWEST))
    market.respond(4, "3.00")
    market.respond(6, "3.10")
    market.respond(6, "3.10", **own(OLDEST))
    market.advance(500)
    assert (order.fills, order.cancelled) == ([], None)


@pytest.mark.parametrize(("was_whole", "shown"), [(True, [(9, "3.10")]), (False, [])])
def test_a_modify_that_changes_all_or_none_enters_the_order_anew(was_whole, shown):
    market = arca()
    order = market.buy(10, "3.10", all_or_none=was_whole)
    assert (order.modify(9, all_or_none=not was_whole), market.bids) == (
        rules.LOSES_PRIORITY,
        shown,
    )
    assert order.cancel()[0].quantity == 9
    assert Spreads().buy(10, "3.10").modify(9, all_or_none=True) is rules.COMPLEX_CONTINGENCY


def test_all_or_none_orders_that_are_alike_all_go_before_a_worse_price():
    market = arca()
    orders = [market.buy(5, "3.40", all_or_none=True) for _ in range(2)] + [market.buy(5, "3.30")]
    market.leg("C50", SELL, 10, "6.30")
    assert [order.filled for order in orders] == [5, 5, 0]


def test_after_an_opening_no_order_legs_past_an_earlier_and_better_one():
    market = arca()
    offer = market.sell(10, "3.10")
    market.halt()
    order, late = market.buy(10, "3.50", all_or_none=True), market.sell(1, "3.09")
    market.resume()
    assert against(order) == [(late, 1, "3.09"), (offer, 9, "3.10")]


@pytest.mark.parametrize("overtaken", [False, True])
def test_after_a_forced_opening_the_later_order_is_still_the_incoming_one(overtaken):
    market = Spreads()
    market.quote_away("C50", "6.00", "6.10")
    market.halt()
    older, newer = market.buy(5, "3.15", **own(NEWEST)), market.sell(5, "3.15", **own(NEWEST))
    if overtaken:
        market.buy(1, "3.16")
    market.resume()
    market.advance(30_000)
    assert (older.cancelled, newer.cancelled) == (None, rules.CANCEL_NEWEST)


def test_a_reprice_does_not_make_an_order_one_that_came_during_an_arca_coa():
    market = arca({"C50": 2, "C55": -3})
    market.port("P", pnp_plus=True)
    market.sell(1, "2.50", port="P")
    market.buy(1, "2.20", coa=True)
    market.leg("C50", BUY, 1, "6.20")
    market.leg("C55", SELL, 1, "3.29")
    assert market.running == 1


@pytest.mark.parametrize(("broken", "cancelled"), [(0, None), (1, rules.CREDIT_TO_DEBIT)])
def test_only_a_credit_that_stands_counts(broken, cancelled):
    market = Spreads({"C50": 1, "P50": -1}, (("3.00", "3.30"), ("3.00", "3.30")))
    market.sell(1, "-0.05")
    market.sell(1, "0.00")
    market.leg("C50", SELL, 1, "3.15")
    market.leg("P50", BUY, 1, "3.15")
    order = market.buy(5, complex_only=True, drill_through=10**4)
    market.bust(order.events(events.Filled)[broken].exec_id)
    market.leg("C50", BUY, 1, "3.15")
    assert order.cancelled is cancelled
