"""Rule 21.7: queuing, openings and halts."""

import pytest

from exchange.model import events, rules
from exchange.model.members import Sweep
from exchange.model.tickets import Modifier, Prevention
from tests.support.market import CUSTOMER, FOK, GTC, IOC, MAKER, OPG, PUT, Market, kinds


@pytest.fixture
def early():
    return Market(start="08:00")


def statuses(batch, market):
    return [
        e.status for e in batch if isinstance(e, events.StatusChanged) and e.series is market.series
    ]


def test_queued_orders_are_hidden_and_do_not_trade(early):
    buy, _ = early.buy(5, "1.10"), early.sell(5, "1.00")
    assert (early.status, buy.fills, early.bids) == ("queuing", [], [])
    assert {early.buy(1, "1.00", tif=tif).refusal for tif in (IOC, FOK)} == {
        rules.NOT_WHILE_QUEUING
    }
    assert buy.modify(4) is rules.KEEPS_PRIORITY
    assert kinds(buy.cancel()) == ["Cancelled"]


def test_a_series_with_nothing_to_trade_opens_at_once(early):
    early.buy(5, "1.00")
    at_the_open = early.sell(5, "1.10", tif=OPG)
    assert statuses(early.advance(to="09:30"), early) == ["opening", "trading"]
    assert (early.bids, at_the_open.cancelled) == ([(5, "1.00")], rules.OPG_REMAINDER)


@pytest.mark.parametrize(
    ("away", "sale", "close", "price"),
    [
        (("1.00", "1.05"), "1.01", 10_200, "1.03"),  # the midpoint, rounded up
        (("1.00", "1.48"), None, 0, "1.24"),
        (("1.00", "1.50"), "1.10", 10_200, "1.10"),  # the midpoint is 0.25 from both sides
        (("1.00", "1.50"), "0.99", 14_000, "1.40"),
        (("1.00", None), "0.99", 15_000, "1.50"),
        ((None, "1.20"), "1.20", 0, "1.20"),
        ((None, None), None, 9_000, "0.90"),
    ],
)
def test_opening_price(away, sale, close, price):
    market = Market(start="08:00", series={"previous_close": close})
    market.away(*away)
    if sale:
        market.sale(sale)
    buy, sell = market.buy(5, "1.80"), market.sell(5, "0.80")
    market.advance(to="09:30")
    assert buy.trades == [(sell, 5, price)]
    assert buy.events(events.Filled)[0].liquidity == "auction"


def test_market_orders_then_better_limits_then_the_allocation():
    market = Market(start="08:00", primary_market_maker="MMAA")
    market.away("1.00", "1.10")
    buys = [
        market.buy(10, "1.05", capacity=MAKER, port="MMAA"),
        market.buy(30, "1.05"),
        market.buy(2, "1.05", capacity=CUSTOMER),
        market.buy(3, "1.06"),
        market.buy(4),
        market.buy(9, "1.04", capacity=CUSTOMER),
    ]
    sell = market.sell(17, "1.05")
    market.advance(to="09:30")
    expected = [(buys[4], 4), (buys[3], 3), (buys[2], 2), (buys[0], 2), (buys[1], 6)]
    assert [(order, size) for order, size, _ in sell.trades] == expected
    assert market.bids == [(32, "1.05"), (9, "1.04")]


def test_reserve_size_trades_in_the_opening(early):
    early.away("1.00", "1.10")
    early.sell(50, "1.02", max_floor=5)
    assert (buy := early.buy(40, "1.08")).filled == 0
    early.advance(to="09:30")
    assert (buy.filled, early.bids, early.offers) == (40, [], [(5, "1.02")])


def test_what_the_opening_price_leaves_crossed_trades_as_it_enters(early):
    early.away("1.00", "1.10")
    sell, buy = early.sell(5, "1.07"), early.buy(5, "1.08")
    early.advance(to="09:30")
    assert buy.trades == [(sell, 5, "1.07")]


def test_a_market_buy_of_a_put_does_not_open_at_its_strike():
    market = Market(start="08:00", osi=PUT)
    market.away("4.90", "5.10")
    _, buy = market.sell(1, "4.95"), market.buy(1)
    market.advance(to="09:30")
    assert buy.fills == [(1, "4.95")]  # on entering the book, and not at the midpoint of 5.00


def test_without_a_price_the_opening_waits_for_an_away_quote(early):
    buy, _ = early.buy(5, "1.10"), early.sell(5, "1.00")
    early.advance(to="09:30:29")
    assert early.status == "queuing"
    early.away("1.00", "1.08")
    assert (early.status, buy.fills) == ("trading", [(5, "1.04")])
    assert early.advance(5000) == []


def test_after_thirty_seconds_the_queue_is_released_oldest_first(early):
    buy, _ = early.buy(5, "1.10"), early.sell(5, "1.00")
    early.advance(to="09:30:29.999")
    assert buy.fills == []
    early.advance(1)
    assert (early.status, buy.fills) == ("trading", [(5, "1.10")])


def test_the_opening_trade_elects_stops(early):
    early.away("1.00", "1.10")
    early.buy(3, "1.02", stop="1.05")
    early.buy(5, "1.05")
    early.sell(5, "1.05")
    early.advance(to="09:30")
    assert early.bids == [(3, "1.02")]


@pytest.mark.parametrize(("sweep", "left"), [(Sweep.ALL, 0), (Sweep.DAY, 1), (Sweep.NONE, 3)])
def test_cancel_on_halt(market, sweep, left):
    market.port("A", cancel_on_halt=sweep)
    market.buy(1, "1.00", port="A")
    market.buy(1, "1.00", port="A", tif=GTC)
    market.buy(1, port="A", stop="2.00")
    market.halt()
    assert market.engine.count_orders() == left


def test_orders_queue_during_a_halt_and_cross_at_the_re_opening(market):
    market.away("1.00", "1.10")
    sell = market.sell(5, "1.03")
    assert statuses(market.halt(), market) == ["halted"]
    buy = market.buy(8, "1.08")
    assert (buy.fills, market.bids, market.offers) == ([], [], [(5, "1.03")])
    assert market.buy(1, "1.08", tif=IOC).refusal is rules.NOT_WHILE_HALTED
    assert market.buy(1, "1.08", series=market.sibling, tif=IOC).refusal is None
    assert statuses(market.resume(), market) == ["opening", "trading"]
    assert (buy.trades, market.bids) == ([(sell, 5, "1.05")], [(3, "1.08")])


def test_a_halt_keeps_time_priority(market):
    first, _ = (market.buy(5, "1.00", capacity=CUSTOMER) for _ in range(2))
    market.halt()
    market.buy(5, "1.00", capacity=CUSTOMER)
    market.resume()
    assert market.sell(1, "1.00").trades == [(first, 1, "1.00")]


def test_a_halt_lasts_through_the_open_and_the_night(early):
    early.halt()
    early.advance(to="2027-03-02T08:00")
    assert early.status == "halted"
    early.resume()
    assert early.status == "queuing"


def test_a_halt_does_not_lift_a_drill_through_price(market):
    market.sell(1, "1.00")
    market.sell(5, "1.30")
    order = market.buy(10, "1.45")
    market.halt()
    market.resume()
    assert (order.filled, market.bids) == (1, [(9, "1.15")])
    market.advance(2000)
    assert order.cancelled is rules.DRILL_THROUGH_OVER


def test_a_modify_during_a_halt_ends_the_drill_through_period(market):
    market.sell(1, "1.00")
    order = market.buy(10, "1.45")
    market.halt()
    order.modify(price="0.50")
    market.advance(3000)
    assert order.cancelled is None


def test_a_display_used_up_in_the_opening_refills_at_the_back(early):
    early.away("0.95", "1.05")
    early.sell(100, "1.00", max_floor=10, capacity=CUSTOMER)
    second = early.sell(20, "1.00", capacity=CUSTOMER)
    early.buy(10, "1.00")
    early.advance(to="09:30")
    assert early.buy(10, "1.00").trades == [(second, 10, "1.00")]


def test_a_halt_does_not_top_up_a_display(market):
    market.sell(100, "1.00", max_floor=10)
    market.buy(7, "1.00")
    market.halt()
    market.resume()
    assert market.offers == [(3, "1.00")]


def test_a_new_price_after_a_re_opening_is_restated(market):
    market.away(ask="1.05")
    adjusted, plain = market.buy(5, "1.10"), market.buy(5, "1.00")
    market.halt()
    market.away(ask="1.08")
    market.resume()
    assert [event.display_price for event in adjusted.events(events.Restated)] == [10_500]
    assert plain.events(events.Restated) == []


def test_a_busted_trade_prices_no_opening_and_leaves_the_tally(market):
    market.sale("1.00")
    seller = market.sell(5, "1.40")
    market.bust(market.buy(2, "1.40").events(events.Filled)[0].exec_id)
    market.halt()
    seller.modify(price="0.90")
    market.buy(1, "1.50")
    market.resume()
    assert seller.events(events.Filled)[-1].tally == events.Tally(1, 10_000, 1, 10_000)


def test_match_trade_prevention_applies_to_the_cross(early):
    own = {"port": "A", "prevention": Prevention(Modifier.CANCEL_BOTH)}
    early.away("1.00", "1.10")
    buy, sell = early.buy(5, "1.05", **own), early.sell(5, "1.05", **own)
    early.advance(to="09:30")
    assert (buy.fills, buy.cancelled, sell.cancelled) == ([], rules.CANCEL_BOTH, rules.CANCEL_BOTH)
