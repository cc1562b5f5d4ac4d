"""Quote updates at their edges."""

from dataclasses import replace

import pytest

from exchange.model import commands, rules
from exchange.model.tickets import BUY, SELL, Memo, Routing
from tests.support.market import (
    MAKER,
    POST_ONLY,
    Market,
)


def update(market, size, price, reduces=False, series=..., memo=None):
    given = {"capacity": MAKER, "routing": POST_ONLY}
    terms = market.ticket(BUY, 1, "1", port="MMAA/bulk", echo=given, **given).terms
    quote = commands.Quote(market.series if series is ... else series, BUY, price, size, terms)
    request = commands.QuoteUpdate(market.port("MMAA/bulk"), "q", [quote], reduces)
    return market.apply(replace(request, memo=memo) if memo else request)[0].results[0].rule


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"size": 0, "price": 10_000, "reduces": True}, rules.QUOTE_WITHDRAWN),
        ({"size": 5, "price": 0}, rules.QUOTE_WITHDRAWN),
        ({"size": 5, "price": -10_000}, rules.OFF_TICK),
        ({"size": 5, "price": 10_000, "series": None}, rules.QUOTE_SYMBOL_UNKNOWN),
        ({"size": 5, "price": 10_000, "memo": Memo("OTHER")}, rules.QUOTE_MOVED),
    ],
)
def test_what_an_update_does_to_a_quote(market, change, rule):
    update(market, 5, 10_000)
    assert update(market, **change) is rule


def test_a_quote_that_outlasts_a_lockout_cannot_be_kept_by_an_update(market):
    update(market, 5, 10_000)
    lockout = commands.MassCancel(market.port("MMAA"), [1], efid="MMAA", locks_out=True)
    market.apply(lockout)
    assert update(market, 5, 10_000) is rules.FIRM_LOCKED_OUT


@pytest.mark.parametrize(
    ("halts", "rule"), [(False, rules.QUOTE_NEW_REMOVING), (True, rules.QUOTE_NEW)]
)
def test_a_quote_removes_at_the_offer_but_not_in_a_halt(halts, rule):
    market = Market()
    market.sell(1, "1.05")
    market.cross(SELL, 50, "1.05")
    if halts:
        market.halt()
    assert market.quote((BUY, 1, "1.05"), routing=Routing.BOOK_ONLY).rules == [rule]
