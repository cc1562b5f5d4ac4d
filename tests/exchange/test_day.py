"""The trading day and the calendar."""

import time
from datetime import UTC, datetime

import pytest

from exchange.model import events, rules
from exchange.model.calendar import to_nanoseconds
from tests.support.market import GTC, GTD, Market, at


def phases(market, to):
    batch = market.advance(to=to)
    return [
        (e.status, e.time)
        for e in batch
        if isinstance(e, events.StatusChanged) and e.series is market.series
    ]


@pytest.mark.parametrize(
    ("start", "status"),
    [
        ("07:29:59", "closed"),
        ("07:30", "queuing"),
        ("09:30", "trading"),
        ("15:59:59", "trading"),
        ("16:00", "closed"),
        ("2027-03-06T12:00", "closed"),
        ("2027-03-26T12:00", "closed"),  # Good Friday
    ],
)
def test_starting_at_any_time(start, status):
    market = Market(start=start, osi="XYZ   271217C00050000")
    assert market.status == status
    assert market.buy(1, "1.00").refusal is (rules.MARKET_CLOSED if status == "closed" else None)


@pytest.mark.parametrize("zone", ["UTC", "Asia/Tokyo", "America/Los_Angeles"])
@pytest.mark.parametrize(
    ("friday", "monday", "open_in_utc"),
    [
        ("2027-03-12", "2027-03-15", 13),
        ("2027-11-05", "2027-11-08", 14),
        ("2027-03-25", "2027-03-29", 13),
    ],
)
def test_weekends_holidays_and_clock_changes(monkeypatch, zone, friday, monday, open_in_utc):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", zone)
        time.tzset()
        market = Market(start=f"{friday}T15:00", osi="XYZ   271217C00050000")
        seen = phases(market, f"{monday}T10:00")
    time.tzset()
    opens = to_nanoseconds(
        datetime.fromisoformat(monday).replace(hour=open_in_utc, minute=30, tzinfo=UTC)
    )
    assert seen[1:] == [("queuing", opens - 7200 * 10**9), ("opening", opens), ("trading", opens)]


def test_the_close_cancels_day_orders_and_carries_the_rest(market):
    day, stop = market.buy(1, "1.00"), market.buy(1, stop="2.00")
    lasting = market.buy(10, "1.01", tif=GTC)
    dated = market.buy(1, "0.90", tif=GTD, expire_time=at("2027-03-02T10:00"))
    at_the_close = market.buy(1, "0.90", tif=GTD, expire_time=at("16:00"))
    market.sell(4, "1.01")
    market.advance(to="16:00")
    assert (day.cancelled, stop.cancelled) == (rules.DAY_OVER, rules.DAY_OVER)
    assert (at_the_close.cancelled, at_the_close.events(events.DoneForDay)) == (rules.GTD_OVER, [])
    assert (market.bids, lasting.events(events.DoneForDay)[0].leaves) == ([], 6)
    assert lasting.modify(9) is rules.MARKET_CLOSED
    market.advance(to="2027-03-02T09:30")
    [carried] = lasting.events(events.Carried)
    assert (carried.time, carried.leaves, carried.tally.quantity) == (at("2027-03-02T07:30"), 6, 4)
    assert market.bids == [(6, "1.01"), (1, "0.90")]
    market.sell(1, "1.01")
    assert lasting.events(events.Filled)[-1].tally == events.Tally(5, 50_500, 1, 10_100)
    market.advance(to="2027-03-02T10:00")
    assert dated.cancelled is rules.GTD_OVER


def test_a_carried_order_can_be_cancelled_after_the_close(market):
    order = market.buy(1, "1.00", tif=GTC)
    market.advance(to="16:30")
    order.cancel()
    assert order.cancelled is rules.USER_CANCEL


def test_yesterdays_last_sale_is_the_previous_close(market):
    market.sale("1.07")
    market.advance(to="2027-03-02T08:00")
    buy, _ = market.buy(1, "1.20"), market.sell(1, "1.00")
    market.advance(to="2027-03-02T09:30")
    assert buy.fills == [(1, "1.07")]


def test_a_series_trades_through_its_expiry_day_and_no_longer():
    market = Market(start="2027-03-19T15:00")
    order = market.buy(1, "1.00", tif=GTC)
    assert phases(market, "2027-03-22T10:00") == [("closed", at("2027-03-19T16:00"))]
    assert (order.cancelled, market.buy(1, "1.00").refusal) == (
        rules.OPTION_EXPIRED,
        rules.SERIES_EXPIRED,
    )
