"""Work grows in proportion to the input. It is counted in lines run, so no test here is timed."""

import sys
from itertools import islice, permutations, product

import pytest

from exchange import engine
from exchange.model.tickets import BUY, SELL, Modifier, Prevention, PriceAdjust, Routing
from tests.support.market import CUSTOMER, FOK, IOC, MAKER, POST_ONLY, ROUTABLE, Market
from tests.support.spreads import Spreads

pytestmark = pytest.mark.skipif(
    not engine.__file__.endswith(".py"), reason="it counts Python lines"
)
CASES = []


def case(*variants):
    return lambda play: CASES.extend(
        pytest.param(play, each, id=f"{play.__name__}-{index}")
        for index, each in enumerate(variants or [{}])
    )


def own(modifier):
    return {"port": "A", "prevention": Prevention(modifier)}


@case(
    *(
        {"modifier": modifier, "rulebook": rulebook}
        for modifier in (Modifier.CANCEL_SMALLEST, Modifier.CANCEL_OLDEST, Modifier.DECREMENT)
        for rulebook in ("edgx", "arca")
    )
)
def own_orders_among_others(n, modifier, rulebook):
    market = Market(rulebook=rulebook)
    for _ in range(n):
        market.sell(2, "1.00", port="B")
    for _ in range(n):
        market.sell(1, "1.00", **own(modifier))
    market.buy(2 * n + 2, "1.00", **own(modifier))


@case(
    {},
    {"capacity": CUSTOMER},
    {"capacity": MAKER},
    {"max_floor": 1},
    {"rulebook": "arca"},
    {"rulebook": "arca", "capacity": MAKER},
)
def small_takers_at_a_deep_price(n, rulebook="edgx", **terms):
    market = Market(rulebook=rulebook, primary_market_maker="MMAA", priority_quotes=True)
    for number in range(4 * n):
        market.sell(2 + number % 7, "1.00", port=("MMAA", "B")[number % 2], **terms)
    for number in range(n):
        market.buy(1 + number % 7, "1.00", tif=IOC, **own(Modifier.CANCEL_NEWEST))
        market.buy(900_000, "1.00", tif=FOK, port="A")
        market.cross(BUY, 1, "1.00")
        market.advance(100)


@case({}, {"routing": POST_ONLY}, {"price_adjust": PriceAdjust.MULTIPLE})
def adjusted_orders(n, **terms):
    market = Market()
    market.away("1.00", "1.05")
    for _ in range(n):
        market.buy(1, "1.10", port="A", **terms)
        market.sell(1, "1.20", port="B").cancel()
    market.away("1.00", "1.08")


@case({}, {"asks_exposure": True}, {"routing": Routing.AGGRESSIVE})
def stops_elected_together(n, **terms):
    market = Market()
    market.away("1.00", "1.05", size=n // 2)
    for _ in range(n):
        market.buy(1, "1.05", stop="1.02", port="A", **{"routing": ROUTABLE} | terms)
    market.sale("1.02")
    market.advance(100)


@case({}, {"routing": Routing.AGGRESSIVE})
def orders_that_an_away_quote_locks(n, **terms):
    market = Market()
    for _ in range(n):
        market.buy(1, "1.05", port="A", **terms)
    for _ in range(n):
        market.away("1.00", "1.05")


@case()
def stops_held_by_a_limit_state(n):
    market = Market()
    market.away("1.00", "1.05")
    market.luld("limit")
    for _ in range(n):
        market.buy(1, stop="1.00", port="A")


@case()
def overlapping_bams(n):
    market = Market()
    market.away("1.00", "1.10")
    for _ in range(n):
        market.cross(BUY, 50, "1.05")
        market.buy(1, "1.05", port="A")
    market.advance(100)


@case()
def held_responses(n):
    market = Market()
    market.away("1.00", "1.05", size=1)
    market.buy(n, "1.10", routing=ROUTABLE, asks_exposure=True)
    auction = market.notices()[0].auction_id
    for _ in range(n):
        market.sell(1, "1.06", auction_id=auction, port="A")
    market.advance(100)


@case()
def a_queue_that_waits_for_a_price(n):
    market = Market(start="09:29")
    market.sell(1, "1.00")
    market.buy(1, "1.00")
    market.advance(to="09:30")
    for _ in range(n):
        market.buy(1, "1.00", **own(Modifier.CANCEL_OLDEST))
        market.sell(1, "1.00", **own(Modifier.CANCEL_OLDEST))
    market.away("0.99", "1.01")


def many_strategies(market, n):
    names = ["C55", "C60", "C70", "C75", "P50", "P55", "P60", "P70", "P75", "JUNC50", "JUNP50"]
    for name in names[1:]:
        market.leg(name, BUY, 10, "3.00")
        market.leg(name, SELL, 10, "3.30")
    for (one, other), ratio in islice(product(permutations(names, 2), (1, 2, 3)), n):
        if one < other:
            yield market.define({"C50": 1, one: -ratio, other: ratio}).strategy


@case(
    *product(["5.00", "6.01"], [{"price": "1.00"}]),
    ("6.60", {"price": "9.00", "complex_only": True, "drill_through": 10**6}),
    ("6.50", {"price": "9.00", "complex_only": True, "drill_through": 10**6}),
)
def strategies_that_share_a_leg(n, leg_price, terms):
    market = Spreads()
    market.firms["A"].complex_fat_finger = 10**6
    for strategy in many_strategies(market, n):
        assert market.buy(1, series=strategy, port="A", **terms).refusal is None
    for _ in range(n):
        market.leg("C50", BUY if leg_price < "6.50" else SELL, 1, leg_price, port="B").cancel()


@case(
    {"price": "3.00"},
    {"price": "3.60", "complex_only": True},
    {"price": "3.00", "all_or_none": True, "rulebook": "arca"},
    {"price": "3.60", "all_or_none": True, "rulebook": "arca"},
    {"price": "3.00", "coa": True},
)
def complex_orders_at_one_price(n, rulebook="edgx", **terms):
    market = Spreads(rulebook=rulebook)
    for number in range(n):
        market.buy(50 + number, port="A", **terms)
        market.leg("C50", SELL, 1, "6.50", port="B").cancel()
    for _ in range(n):
        market.sell(1, "3.00", tif=IOC, port="B")
    market.halt()
    market.resume()


@case({}, {"coa": True})
def small_complex_takers(n, **terms):
    market = Spreads(quotes=(("6.00", "6.50"), ("3.00", "3.30")))
    for _ in range(2 * n):
        market.sell(1, "3.40", port="B")
        market.leg("C50", SELL, 1, "6.50", port="B")
        market.leg("C55", BUY, 1, "3.00", port="B")
    for _ in range(3 * n):
        market.buy(1, "3.50", **own(Modifier.CANCEL_NEWEST), **terms)
        market.advance(100)


@case()
def a_strategy_that_waits_for_a_price(n):
    market = Spreads()
    market.halt()
    market.buy(1, "2.60")
    market.sell(1, "2.60")
    market.resume()
    for _ in range(n):
        market.buy(1, "2.60", port="A")
    assert market.status == "queuing"


@case({}, {"tif": IOC})
def orders_that_wait_for_an_arca_coa(n, **terms):
    market = Spreads(rulebook="arca")
    market.buy(1, "3.10", coa=True)
    for _ in range(n):
        market.buy(1, "3.00", coa=True, port="A", **terms)
        market.buy(1, "3.00", port="B")
    market.advance(100)


@case([False], [True])
def whole_orders_that_cannot_fill(n, differ_in_price):
    market = Spreads(rulebook="arca")
    market.sell(900_000, "3.10", all_or_none=True)
    for number in range(n):
        price = f"{4 + number * differ_in_price}.00"
        market.buy(50 + number, price, all_or_none=True, port="A")
    for _ in range(n * (not differ_in_price)):
        market.buy(1, "3.00", port="B")
    for _ in range(n * (not differ_in_price)):
        market.sell(900_000, "3.00", tif=FOK, port="C")


@case()
def exposures_with_held_responses(n):
    market = Market()
    market.away("1.00", "1.05", size=1)
    for _ in range(n):
        market.buy(1, "1.10", routing=ROUTABLE, asks_exposure=True, port="A")
        market.sell(1, "1.06", auction_id=market.log[-1].auction_id, port="B")
        market.buy(1, "0.50", port="A")


@case()
def orders_directed_to_a_venue_that_does_not_lock_them(n):
    market = Market()
    for _ in range(n):
        market.buy(1, "1.05", routing=Routing.SUPER_AGGRESSIVE, destination="ISE", port="A")
    market.away("1.00", "1.05")
    for _ in range(n):
        market.buy(1, "0.50", port="A")


def lines_run(play, n, variant):
    count = 0

    def trace(frame, event, arg):
        nonlocal count
        count += 1
        return trace

    def enter(frame, event, arg):
        return trace if frame.f_globals["__name__"].startswith("exchange.") else None

    before = sys.gettrace()
    sys.settrace(enter)
    try:
        play(n, **variant) if isinstance(variant, dict) else play(n, *variant)
    finally:
        sys.settrace(before)
    return count


@pytest.mark.parametrize(("play", "variant"), CASES)
def test_three_times_the_input_is_about_three_times_the_work(play, variant, monkeypatch):
    monkeypatch.setattr(Market, "is_audited", False)  # the auditor does scan
    small, large = (lines_run(play, n, variant) for n in (40, 120))
    assert large < 3.6 * small
