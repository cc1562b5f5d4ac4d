"""Market and limit on close orders: TimeInForce 7 of BOE 2.11.101."""

import pytest

from exchange.model import rules
from tests.support.market import CLS, today


@pytest.mark.parametrize(
    ("day", "closes_late", "moment"),
    [("2027-03-01", False, "15:57"), ("2027-03-01", True, "16:12"), ("2026-11-27", False, "12:57")],
)
def test_they_wait_unseen_until_three_minutes_before_the_close(day, closes_late, moment):
    market = today(f"{day}T09:45", closes_late=closes_late)
    market.sell(8, "1.00")
    limit, plain = market.buy(5, "1.00", tif=CLS), market.buy(2, tif=CLS)
    market.advance(to=f"{day}T{moment[:-1]}{int(moment[-1]) - 1}:59.999")
    last = market.buy(5, "1.00", tif=CLS)
    assert (market.bids, market.offers) == ([], [(8, "1.00")])
    market.advance(1)
    assert ([each.filled for each in (limit, plain, last)], market.bids) == (
        [5, 2, 1],
        [(4, "1.00")],
    )
    assert market.buy(1, "1.00", tif=CLS).refusal is rules.TOO_LATE_FOR_CLOSE
    market.advance(180_000)
    assert last.cancelled is rules.DAY_OVER


def test_they_skip_the_width_and_fat_finger_checks_and_share_a_drill_through_price():
    market = today()
    market.away("0.05", "20.00")
    for price in ("6.00", "6.20", "6.21"):
        market.sell(1, price)
    plain, limit = market.buy(1, tif=CLS), market.buy(2, "15.00", tif=CLS)
    market.advance(to="15:57")
    assert (plain.fills, limit.fills, market.bids) == ([(1, "6.00")], [(1, "6.20")], [(1, "6.20")])


def test_they_can_be_modified_and_cancelled_while_they_wait():
    market = today()
    moved, gone = market.buy(5, "1.00", tif=CLS), market.buy(5, "1.00", tif=CLS)
    moved.modify(7, "1.02")
    moved.modify(6)
    gone.cancel()
    assert market.bids == []
    market.advance(to="15:57")
    assert market.bids == [(6, "1.02")]


def test_like_stops_they_wait_out_a_halt_and_a_market_order_a_limit_state():
    market = today()
    market.sell(10, "1.00")
    limit, plain = market.buy(1, "1.00", tif=CLS), market.buy(1, tif=CLS)
    market.halt()
    market.luld("limit")
    market.advance(to="15:58")
    assert limit.filled == 0
    market.resume()
    assert (limit.filled, plain.filled) == (1, 0)
    market.luld("normal")
    assert plain.filled == 1
