"""Classes that close late, half days, and the ends of the day in each edition."""

import pytest

from exchange.model import commands, events, rules
from exchange.model.events import Status
from exchange.model.listing import Series
from exchange.model.tickets import BUY
from tests.support.market import GTC, Market, at
from tests.support.spreads import Spreads


@pytest.mark.parametrize(
    ("day", "hour"),
    [("2027-03-01", "16"), ("2026-11-27", "13"), ("2026-12-24", "13"), ("2026-12-23", "16")],
)
def test_each_class_closes_at_its_own_time(edition, day, hour):
    market = Market(f"{day}T12:00", closes_late=True, edition=edition)
    late, usual = market.buy(1, "1.00"), market.buy(1, "1.00", series=market.unrelated)
    market.advance(to=f"{day}T{hour}:14:59")
    assert (late.cancelled, market.engine.status(market.sibling)) == (None, Status.TRADING)
    assert usual.events(events.Cancelled)[0].time == at(f"{day}T{hour}:00")
    assert market.buy(1, "1.00", series=market.unrelated).refusal is rules.MARKET_CLOSED
    closes = [e.series.symbol for e in market.advance(1000) if isinstance(e, events.StatusChanged)]
    assert (closes, late.cancelled) == (["XYZC50", "XYZC55"], rules.DAY_OVER)


@pytest.mark.parametrize(("start", "status"), [("16:00", Status.TRADING), ("16:15", Status.CLOSED)])
def test_starting_between_the_two_closes(start, status):
    market = Market(start, closes_late=True)
    assert [e.status for e in market.notices(events.StatusChanged)] == [
        status,
        status,
        Status.CLOSED,
    ]
    added = [
        Series(e.option_class, f"NEW{e.unit}", e.osi) for e in (market.series, market.unrelated)
    ]
    listed = [e.series.symbol for e in market.apply(commands.ListSeries(added))]
    assert listed == ["NEW1"] * (status is Status.TRADING)


def test_an_auction_in_a_late_class_runs_over_the_usual_close():
    market = Market("15:59:59.95", closes_late=True)
    agency = market.cross(BUY, 50, "1.05")
    market.advance(100)
    assert agency.events(events.Filled)[0].time == at("16:00:00.05")


@pytest.mark.parametrize("is_late", [True, False])
def test_a_strategy_closes_with_its_class(is_late):
    market = Spreads(start="15:00", closes_late=is_late)
    market.unrelated.option_class.closes_late = market.listing.has_late_classes = True
    market.advance(to="16:05")
    assert market.status is (Status.TRADING if is_late else Status.CLOSED)
    assert isinstance(market.define({"C50": 1, "C60": -1}), events.StrategyAccepted) is is_late


def test_the_ends_of_the_day(edition, by_edition):
    market = Market(edition=edition)
    market.buy(1, "1.00", tif=GTC)
    batch = market.advance(to="2027-03-02T07:30")
    times = {type(e): e.time for e in batch}
    assert times[events.DayEnded] == at(by_edition("16:45", "17:30"))
    assert times[events.Carried] == at("2027-03-02T" + by_edition("07:30", "07:15"))
    assert (times[events.StatusChanged], market.status) == (at("2027-03-02T07:30"), Status.QUEUING)


@pytest.mark.parametrize(
    ("time", "is_late"),
    [
        ("16:44:59", False),
        ("16:45", True),
        ("2027-03-02T07:14:59", True),
        ("2027-03-02T07:15", False),
    ],
)
def test_cancels_overnight(edition, by_edition, time, is_late):
    market = Market(edition=edition)
    first, second = market.buy(1, "1.00", tif=GTC), market.buy(1, "1.00", tif=GTC)
    market.advance(to=time)
    is_refused = by_edition(False, is_late)
    assert first.cancel()[0].rule is (rules.CANCELS_OVER if is_refused else rules.USER_CANCEL)
    assert second.modify(2, cancel_on_reject=True) is rules.MARKET_CLOSED
    assert second.cancelled is (None if is_refused else rules.MODIFY_FAILED)


@pytest.mark.parametrize("start", ["07:14", "07:20"])
def test_no_order_is_taken_before_queuing_begins(edition, start):
    market = Market(start, edition=edition)
    market.advance(to="07:29")
    assert market.buy(1, "1.00").refusal is rules.MARKET_CLOSED
    market.advance(to="07:30")
    assert market.buy(1, "1.00").refusal is None
