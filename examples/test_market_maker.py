"""Tests of market_maker.py, on Strikebook's fixture. Run them with: pytest examples"""

import pytest
from market_maker import MarketMaker

CALL = "XYZC50"


@pytest.fixture
def exchange(strikebook_shared_exchange):
    return strikebook_shared_exchange


@pytest.fixture
def maker(exchange):
    with MarketMaker(exchange.info["bulk"], CALL, "2.00") as maker:
        exchange.wait_for_order(side="sell", price="2.05")
        yield maker


def test_it_quotes_inside_the_market(exchange, maker):
    exchange.seed(CALL, bids=[(5, "1.90")], asks=[(5, "2.10")])
    book = exchange.book(CALL)
    assert book.bids == [(10, "1.95"), (5, "1.90")]
    assert book.asks == [(10, "2.05"), (5, "2.10")]


def test_it_leans_against_what_it_has_bought(exchange, maker):
    exchange.hit_bid(CALL)
    exchange.wait_for_order(side="sell", price="2.04")
    assert exchange.fills("MAKE") == [("buy", 10, CALL, "1.95")]
    assert exchange.book(CALL).bids == [(10, "1.94")]


def test_it_stops_selling_at_its_limit(exchange, maker):
    for next_bid in ("1.96", "1.97", "1.98"):
        exchange.lift_offer(CALL)
        exchange.wait_for_order(side="buy", price=next_bid)
    assert exchange.positions("MAKE") == {CALL: -30}
    assert exchange.book(CALL).asks == []


def test_a_bid_through_the_away_offer_is_rejected(exchange):
    exchange.away(CALL, "1.00", "1.10")
    with MarketMaker(exchange.info["bulk"], CALL, "2.00"):
        bid = exchange.wait_for_order(side="buy", status="rejected")
    assert "the highest price allowed is 1.15" in bid.story


def test_its_quotes_end_at_the_close(exchange, maker):
    exchange.jump_to("16:00")
    assert [quote.status for quote in exchange.orders("MAKE")] == ["cancelled", "cancelled"]
    assert exchange.book(CALL) == ([], [])
