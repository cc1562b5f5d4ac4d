"""Rule 21.18, and what is published before an opening."""

import pytest

from exchange.model import events, rules
from exchange.model.tickets import SELL, Routing
from tests.support.market import CUSTOMER, FOK, IOC, POST_ONLY, ROUTABLE, Market, at, kinds


@pytest.fixture
def market():
    market = Market()
    market.away("1.00", "1.05", size=4)
    return market


def exposed(market, size=10, price="1.10", **terms):
    return market.buy(size, price, **{"routing": ROUTABLE, "asks_exposure": True} | terms)


def respond(market, size, price, **terms):
    return market.sell(size, price, auction_id=market.notices()[-1].auction_id, **terms)


def test_it_trades_here_is_exposed_once_and_then_routes(market):
    here = market.sell(2, "1.05")
    market.away(ask="1.07", size=1, venue="ISE")
    order = exposed(market)
    assert [(n.quantity, n.price) for n in market.notices()] == [(8, 10_500)]
    assert (market.advance(99), market.bids) == ([], [])
    market.advance(1)
    assert order.trades == [(here, 2, "1.05"), ("CBOE", 4, "1.05"), ("ISE", 1, "1.07")]
    assert (market.bids, len(market.notices()), len(market.notices(events.AuctionCancelled))) == (
        [(3, "1.10")],
        1,
        1,
    )


@pytest.mark.parametrize(
    "terms",
    [
        {"price": "1.04"},
        {"asks_exposure": False},
        {"tif": FOK},
        {"iso": True},
        {"routing": POST_ONLY},
        {"destination": "CBOE"},
        {"routing": Routing.BOOK_ONLY, "min_quantity": 1},
    ],
)
def test_what_is_not_exposed(market, terms):
    exposed(market, **terms)
    assert market.notices() == []


def test_a_book_only_order_that_asks_is_exposed_and_then_adjusted(market):
    order = exposed(market, routing=Routing.BOOK_ONLY)
    held = respond(market, 5, "1.06")
    market.advance(100)
    assert (order.fills, market.bids, held.cancelled) == (
        [],
        [(10, "1.04")],
        rules.RESPONSE_UNFILLED,
    )
    assert order.events(events.Restated)[0].display_price == 10_400


def test_a_response_at_the_price_or_better_trades_at_once(market):
    order = exposed(market)
    responses = [
        respond(market, size, price) for size, price in ((3, "1.05"), (3, "1.03"), (9, "0.90"))
    ]
    assert order.trades == [
        (responses[0], 3, "1.05"),
        (responses[1], 3, "1.03"),
        (responses[2], 4, "1.00"),
    ]
    assert (responses[2].cancelled, market.notices(events.AuctionCancelled)) == (
        rules.RESPONSE_UNFILLED,
        [],
    )
    assert market.advance(100) == []


def test_an_unrelated_order_trades_at_once(market):
    bid, order = market.buy(5, "1.02"), exposed(market)
    assert market.sell(1, "1.06").fills == []
    assert market.sell(3, "1.05", tif=FOK).trades == [(order, 3, "1.05")]
    assert market.sell(9, "1.02").trades == [(order, 7, "1.05"), (bid, 2, "1.02")]


def test_a_post_only_order_at_the_price_is_taken(market):
    order = exposed(market)
    offer = market.sell(4, "1.05", routing=POST_ONLY)
    assert (order.trades, offer.events(events.Filled)[0].liquidity) == (
        [(offer, 4, "1.05")],
        "added",
    )


def test_at_the_end_each_price_goes_to_responses_then_away_then_the_book(market):
    book = market.sell(5, "1.07")
    market.away(ask="1.07", size=1, venue="ISE")
    order = exposed(market, 20)
    small, large = respond(market, 2, "1.07"), respond(market, 4, "1.07")
    customer, too_dear = respond(market, 1, "1.07", capacity=CUSTOMER), respond(market, 9, "1.08")
    assert (order.fills, too_dear.cancelled) == ([], rules.SUM_WORSE_THAN_BOOK)
    market.advance(100)
    expected = [("CBOE", 4), (customer, 1), (small, 2), (large, 4), ("ISE", 1), (book, 5)]
    assert [(contra, size) for contra, size, _ in order.trades] == expected


def test_a_better_away_quote_lowers_the_price_that_trades_at_once(market):
    order = exposed(market)
    market.away("1.00", "1.03")
    respond(market, 5, "1.05")
    assert order.fills == []


def test_it_ends_early_when_no_longer_marketable(market):
    order = exposed(market)
    response = respond(market, 3, "1.08")
    market.away("1.00", "1.11")
    assert (order.trades, market.bids) == ([(response, 3, "1.08")], [(7, "1.10")])


def test_a_cancel_ends_it_and_a_new_price_starts_it_again(market):
    order = exposed(market)
    response, seen = respond(market, 3, "1.08"), len(market.log)
    order.modify(8)
    assert kinds(market.log[seen:]) == ["Modified"]
    order.modify(price="1.09")
    assert kinds(market.log[seen + 1 :]) == [
        "Modified",
        "Cancelled",
        "AuctionCancelled",
        "Noted",
        "AuctionStarted",
    ]
    assert (response.fills, kinds(order.cancel())) == ([], ["Cancelled", "AuctionCancelled"])


def test_a_halt_ends_it_with_no_trade(market):
    day, immediate = exposed(market), exposed(market, tif=IOC)
    respond(market, 3, "1.08")
    market.halt()
    market.advance(100)
    assert (day.fills, day.cancelled, immediate.fills, immediate.cancelled) == (
        [],
        None,
        [],
        rules.SUM_HALTED,
    )


def test_opening_updates_and_the_summary():
    market = Market(start="09:27:01")
    market.buy(10, "1.10")
    market.advance(10_000)
    market.sell(4, "1.00")
    market.advance(10_000)
    market.away("1.00", "1.10")
    market.advance(to="09:30")
    waiting = events.Indication(0, 0, 0, 0, 0, needs_price=True)
    priced = events.Indication(10_500, 10, 4, 10_000, 11_000, needs_price=False)
    assert [
        (event.time, event.indication) for event in market.notices(events.OpeningIndicated)
    ] == [
        (at("09:27:15"), waiting),
        *((at(time), priced) for time in ("09:27:25", "09:28:25", "09:29:25")),
    ]
    assert [(e.is_reopening, e.price, e.quantity) for e in market.notices(events.Opened)] == [
        (False, 10_500, 4)
    ]
    assert market.advance(120_000) == []


def test_a_response_does_not_trade_through_our_own_bid():
    market = Market()
    market.away("1.00", "1.05")
    order = market.buy(5, "1.10", asks_exposure=True)
    market.away("1.00", "1.09")
    market.buy(1, "1.08")
    response = market.sell(5, "1.05", auction_id=market.notices()[0].auction_id)
    market.advance(100)
    assert order.trades == [(response, 5, "1.08")]


def test_a_quote_that_fills_an_exposed_order_is_an_auction_trade():
    for routing, result in (
        (Routing.BOOK_ONLY, rules.QUOTE_NEW_REMOVING),
        (POST_ONLY, rules.QUOTE_NEW),
    ):
        market = Market()
        market.away("1.00", "1.05")
        market.buy(5, "1.10", asks_exposure=True)
        assert market.quote((SELL, 5, "1.05"), routing=routing).rules == [result]
        assert [type(e) for e in market.notices(events.AuctionEvent)][1:] == [events.AuctionTraded]
