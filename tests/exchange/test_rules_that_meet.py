"""The simple book's rules hold wherever an order waits: in a SUM, a BAM, a queue or a reprice."""

import pytest

from exchange.model import commands, events, rules
from exchange.model.limits import Limit, Trigger
from exchange.model.tickets import BUY, SELL, Modifier, Prevention, PriceAdjust, Routing
from tests.support.market import CUSTOMER, GTC, IOC, MAKER, POST_ONLY, ROUTABLE, Market, px

NEWEST, OLDEST = Modifier.CANCEL_NEWEST, Modifier.CANCEL_OLDEST
BULK = {"port": "MMAA/bulk", "capacity": MAKER}


def own(modifier, group=""):
    return {"port": "A", "prevention": Prevention(modifier, False, group)}


def limit(market, firm, amount, trigger=Trigger.VOLUME):
    market.apply(commands.SetRiskLimits(market.firm(firm), [Limit(True, trigger, amount)]))


def exposed(**terms):
    market = Market()
    market.away("1.00", "1.05")
    return market, market.buy(10, "1.10", **{"routing": ROUTABLE, "asks_exposure": True} | terms)


def respond(market, size, price, **terms):
    return market.sell(size, price, auction_id=market.notices()[0].auction_id, **terms)


def test_a_response_that_was_held_back_never_prints_under_the_bid():
    market, order = exposed()
    market.away("1.00", "1.09")
    bid, response = market.buy(1, "1.08"), respond(market, 10, "0.10")
    assert order.fills == []
    bid.cancel()
    assert order.trades == [(response, 10, "1.00")]


def test_a_response_does_not_trade_through_an_away_bid_that_has_risen():
    market, order = exposed()
    market.away("1.07", "1.09")
    worse, better = respond(market, 9, "1.08"), respond(market, 4, "1.02")
    assert order.fills == []
    market.advance(100)
    assert order.trades == [(better, 4, "1.07"), (worse, 6, "1.08")]


def test_a_response_does_not_go_ahead_of_a_customer_at_the_exposed_price():
    market, order = exposed()
    market.away("1.00", "1.07")
    market.buy(1, "1.05", capacity=CUSTOMER)
    response = respond(market, 10, "1.05")
    market.advance(100)
    assert order.trades == [(response, 10, "1.06")]


@pytest.mark.parametrize("how", ["post only", "response", "held response", "worse offer"])
@pytest.mark.parametrize(
    ("first", "second", "survivor"), [(NEWEST, NEWEST, 0), (OLDEST, NEWEST, 0), (NEWEST, OLDEST, 1)]
)
def test_the_later_order_is_the_incoming_one_even_if_the_exposed_one_takes(
    how, first, second, survivor
):
    market, order = exposed(**own(first))
    market.away("1.00", "1.09")
    later = {
        "post only": lambda: market.sell(10, "1.05", routing=POST_ONLY, **own(second)),
        "response": lambda: respond(market, 10, "1.05", **own(second)),
        "held response": lambda: respond(market, 10, "1.07", **own(second)),
        "worse offer": lambda: market.sell(10, "1.07", **own(second)),
    }[how]()
    market.advance(100)
    loser, rule = (order, rules.CANCEL_OLDEST) if survivor else (later, rules.CANCEL_NEWEST)
    [cancel] = loser.events(events.Cancelled)
    assert (cancel.rule, cancel.prevented.liquidity) == (rule, "added" if survivor else "removed")
    assert (order, later)[survivor].cancelled in (None, rules.RESPONSE_UNFILLED)


def test_an_exposed_order_is_the_incoming_one_to_what_rested_before_it():
    market = Market()
    market.away("1.00", "1.05", size=1)
    earlier = market.sell(5, "1.07", **own(OLDEST))
    order = market.buy(10, "1.10", routing=ROUTABLE, asks_exposure=True, **own(NEWEST))
    market.advance(100)
    assert (order.cancelled, earlier.cancelled) == (rules.CANCEL_NEWEST, None)


def test_the_best_exposed_order_takes_an_offer_first():
    market, older = exposed()
    market.away("1.00", "1.07")
    better = market.buy(10, "1.10", routing=ROUTABLE, asks_exposure=True)
    market.sell(12, "1.05", routing=POST_ONLY)
    assert (better.filled, older.filled) == (10, 2)


def test_an_exposure_ends_against_another_before_it_routes_at_a_worse_price():
    market, order = exposed()
    market.advance(50)
    market.away("1.06", "1.09")
    seller = market.sell(4, "1.00", routing=ROUTABLE, asks_exposure=True)
    offer, response = market.sell(1, "1.08"), respond(market, 2, "1.07")
    market.advance(50)
    assert order.trades == [
        (seller, 4, "1.06"),
        (response, 2, "1.07"),
        (offer, 1, "1.08"),
        ("CBOE", 3, "1.09"),
    ]


def test_an_exposed_bulk_order_takes_a_makers_response_but_not_its_quote():
    market, order = exposed(routing=Routing.BOOK_ONLY, **BULK)
    response = respond(market, 3, "1.05", capacity=MAKER)
    market.quote((SELL, 5, "1.05"), port="MMBB/bulk")
    assert (order.trades, order.cancelled) == ([(response, 3, "1.05")], rules.AGAINST_MARKET_MAKER)


def test_a_repriced_bulk_order_does_not_take_from_a_market_maker():
    market = Market()
    market.away("1.00", "1.05")
    order = market.buy(5, "1.10", price_adjust=PriceAdjust.MULTIPLE, **BULK)
    market.quote((SELL, 5, "1.07"), port="MMBB/bulk")
    market.away("1.00", "1.09")
    assert (order.fills, order.cancelled) == ([], rules.AGAINST_MARKET_MAKER)


def test_nor_does_a_quote_that_leaves_the_opening_queue():
    market = Market(start="09:29")
    market.quote((SELL, 5, "1.07"), port="MMBB/bulk")
    market.quote((BUY, 5, "1.07"), routing=Routing.BOOK_ONLY)
    market.advance(to="09:31")
    assert (market.bids, market.offers) == ([], [(5, "1.07")])


def test_in_an_opening_each_order_meets_its_own_earlier_ones_oldest_first():
    market = Market(start="09:29")
    market.away("1.00", "1.10")
    apart, out_of_reach = (
        market.sell(1, "1.00", **own(NEWEST, "2")),
        market.sell(1, "1.20", **own(NEWEST)),
    )
    first, second = (
        market.sell(3, "1.05", **own(NEWEST, "1")),
        market.sell(4, "1.00", **own(NEWEST)),
    )
    other, buy = market.sell(9, "1.05"), market.buy(6, "1.05", **own(Modifier.CANCEL_SMALLEST, "1"))
    market.advance(to="09:30")
    assert [each.cancelled for each in (first, second)] == [rules.CANCEL_SMALLEST] * 2
    assert first.events()[-1].prevented.contra_id == buy.id
    assert market.log.index(first.events()[-1]) < market.log.index(second.events()[-1])
    assert (buy.trades, out_of_reach.cancelled) == ([(apart, 1, "1.05"), (other, 5, "1.05")], None)


def test_a_bam_caps_a_firms_reserve_with_its_display():
    market = Market()
    market.away("1.00", "1.10")
    market.cross(BUY, 100, "1.05")
    offers = [market.sell(size, "1.04", max_floor=10) for size in (1000, 100)]
    market.advance(100)
    assert [offer.filled for offer in offers] == [50, 50]


def test_in_a_bam_a_customers_reserve_is_behind_displays_and_ahead_of_other_reserve():
    market = Market()
    market.away("1.00", "1.10")
    market.cross(BUY, 50, "1.05")
    firm = market.sell(100, "1.04", max_floor=20)
    customer = market.sell(100, "1.04", max_floor=10, capacity=CUSTOMER)
    market.advance(100)
    assert (customer.filled, firm.filled) == (30, 20)


def test_a_bam_response_of_the_agency_orders_party_is_cancelled_and_a_resting_order_is_not():
    market = Market()
    market.away("1.00", "1.10")
    party = {"efid": "SAME", "prevention": Prevention(NEWEST, by_efid=True)}
    tickets = [
        market.ticket(BUY, 10, "1.05", port="INIT", cross_id="x", **party),
        market.ticket(SELL, 10, "1.05", port="INIT", cross_id="x"),
    ]
    market.apply(commands.NewCross(tickets))
    response, resting = respond(market, 5, "1.03", **party), market.sell(4, "1.04", **party)
    assert response.cancelled is rules.CANCEL_NEWEST
    market.advance(100)
    assert (response.fills, resting.fills) == ([], [(4, "1.04")])


def bam(market):
    market.away("1.00", "1.10")
    return market.cross(BUY, 20, "1.05")


def test_a_bam_ends_when_a_trip_leaves_an_order_to_rest(market):
    limit(market, "MMAA", 5)
    market.sell(5, "1.06", port="MMAA")
    market.sell(5, "1.07", port="MMAA")
    agency = bam(market)
    market.buy(10, "1.07", capacity=CUSTOMER)
    assert (agency.filled, market.bids) == (20, [(5, "1.07")])


@pytest.mark.parametrize(
    ("trigger", "amount", "ends"),
    [
        (Trigger.VOLUME, 5, False),
        (Trigger.VOLUME, 6, True),
        (Trigger.COUNT, 1, False),
        (Trigger.NOTIONAL, 6, True),
    ],
)
def test_it_runs_on_when_the_orders_own_trip_keeps_it_from_resting(market, trigger, amount, ends):
    limit(market, "A", amount, trigger)
    market.sell(5, "1.06")
    agency = bam(market)
    market.buy(10, "1.07", port="A")
    assert (agency.filled, bool(market.bids)) == (20 * ends, ends)


@pytest.mark.parametrize(
    ("size", "terms", "seller", "goes_first"),
    [
        (6, {}, "B", True),
        (5, {}, "B", False),
        (6, {"tif": IOC}, "B", False),
        (6, {}, "A", False),  # it would count on both sides, and trip
        (15, {"routing": ROUTABLE}, "B", False),
        (16, {"routing": ROUTABLE, "port": "C"}, "B", True),
        (16, {"routing": ROUTABLE}, "B", False),  # what it routes would trip it
        (6, {"price_adjust": PriceAdjust.NONE}, "B", False),
        (16, {"routing": ROUTABLE, "asks_exposure": True, "port": "C"}, "B", False),
        (16, {"routing": ROUTABLE, "destination": "CBOE", "port": "C"}, "B", False),
    ],
)
def test_an_auction_goes_first_only_before_an_order_that_must_rest(
    market, size, terms, seller, goes_first
):
    limit(market, "A", 10)
    agency, offer = bam(market), market.sell(5, "1.04", port=seller)
    order = market.buy(size, "1.10", **{"port": "A"} | terms)
    assert offer.trades == [(agency if goes_first else order, 5, "1.04")]


def test_an_order_that_routes_in_full_to_one_venue_does_not_end_a_bam(market):
    agency = bam(market)
    assert market.buy(10, "1.10", routing=ROUTABLE, destination="CBOE").filled == 10
    assert agency.filled == 0


def test_nor_does_one_that_routes_and_then_meets_an_exposure(market):
    agency = bam(market)
    market.away("1.08", "1.10")
    seller = market.sell(10, "1.00", routing=ROUTABLE, asks_exposure=True)
    market.away("1.06", "1.07")
    order = market.buy(15, "1.09", routing=ROUTABLE)
    assert order.trades == [("CBOE", 10, "1.07"), (seller, 5, "1.08")]
    assert agency.filled == 0


def test_a_post_only_order_ends_each_bam_that_it_passes_as_they_clear_its_way(market):
    low = bam(market)
    high, offer = market.cross(BUY, 50, "1.07"), market.sell(5, "1.07")
    market.buy(1, "1.08", routing=POST_ONLY)
    assert (low.filled, high.filled, offer.filled, market.bids) == (20, 0, 0, [(1, "1.06")])


def trade(market, price):
    market.sell(1, price)
    return market.buy(1, price).events(events.Filled)[0].exec_id


def reopening_price(market):
    market.halt()
    market.sell(1, "0.01")
    market.buy(1, "0.01").modify(price="9.00")
    market.resume()
    return [each.price for each in market.notices(events.Opened)]


@pytest.mark.parametrize(
    ("sales", "busts", "price"),
    [
        (["1.00", "5.00", "5.00"], [1, 2], "1.00"),
        (["1.00", "5.00", "5.00"], [2, 1], "1.00"),
        (["1.00", "2.00", "5.00"], [1], "5.00"),
        (["1.00", "away 3.00", "5.00", "5.00"], [3, 2], "3.00"),
        (["away 3.00", "1.00", "5.00"], [2], "1.00"),
        (["1.00", "away 3.00"], [0], "3.00"),
        (["5.00", "5.00"], [1, 0], "2.50"),
    ],
)
def test_a_broken_trade_is_no_last_sale(sales, busts, price):
    market = Market(series={"previous_close": px("2.50")})
    ids = [market.sale(e[5:]) if e.startswith("away") else trade(market, e) for e in sales]
    for index in busts:
        market.bust(ids[index])
    assert reopening_price(market) == [px(price)]


def test_a_break_does_not_bring_back_yesterdays_away_sale(market):
    market.sale("3.00")
    trade(market, "2.00")
    market.advance(to="2027-03-02T09:45")
    market.bust(trade(market, "5.00"))
    assert reopening_price(market) == [px("2.00")]


def test_a_break_can_give_a_waiting_opening_its_price(market):
    trade(market, "1.00")
    wild = trade(market, "5.00")
    market.halt()
    market.away(ask="2.00")
    buy, _ = market.buy(1, "1.00"), market.sell(1, "1.00")
    market.resume()
    assert market.status == "queuing"
    market.bust(wild)
    assert buy.fills == [(1, "1.00")]


@pytest.mark.parametrize("overnight", [False, True])
def test_a_drill_through_price_that_was_never_reached_ends_with_open_trading(market, overnight):
    market.away("1.00", "1.05")
    order = market.buy(1, "1.50", price_adjust=PriceAdjust.MULTIPLE, tif=GTC)  # capped at 1.20
    market.advance(to="2027-03-02T09:00") if overnight else market.halt()
    market.away("1.30", "1.40")
    market.sell(1, "1.35")
    market.advance(5000)
    assert market.notices(events.OpeningIndicated)[-1].indication.buy_size == 1
    market.advance(to="2027-03-02T09:30") if overnight else market.resume()
    assert order.fills == [(1, "1.35")]
