"""A deep price is indexed. A slow twin, written from Rules 21.8 and 6.76A, must agree with it."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from exchange.model import events, rules
from exchange.model.tickets import BUY, Modifier, Prevention
from tests.support.market import CUSTOMER, FIRM, IOC, MAKER, Market


def pro_rata(quantity, sizes):
    total = sum(sizes.values())
    exact = {key: Fraction(min(quantity, total) * size, total or 1) for key, size in sizes.items()}
    shares = Counter({key: int(share) for key, share in exact.items()})
    short = [key for key in sizes if exact[key] % 1]
    short.sort(key=lambda key: (exact[key] % 1 < 0.5, -sizes[key]))
    return shares + Counter(short[: min(quantity, total) - shares.total()])


def by_time(quantity, sizes):
    shares = Counter()
    for key, size in sizes.items():
        shares[key] = min(size, quantity - shares.total())
    return +shares


def is_primary(order):
    return order.ticket.terms.is_market_maker and order.ticket.port.firm.id == "MMAA"


def on_edgx(quantity, orders):
    shares = by_time(quantity, {e.id: e.displayed for e in orders if e.ticket.terms.is_customer})
    rest = quantity - shares.total()
    others = {e.id: e.displayed for e in orders if not e.ticket.terms.is_customer}
    if entitled := {e.id: e.displayed for e in orders if is_primary(e)}:
        plain = pro_rata(rest, others)
        percent = 60 if len(others) - len(entitled) == 1 else 40
        due = max(sum(plain[key] for key in entitled), int(Fraction(rest * percent, 100) + 0.5))
        shares += pro_rata(rest if quantity <= 5 else due, entitled)
    sharing = {key: size for key, size in others.items() if key not in entitled}
    shares += pro_rata(quantity - shares.total(), sharing)
    hidden = {e.id: e.leaves - e.displayed for e in orders}
    shares += by_time(quantity - shares.total(), {k: hidden[k] for k in hidden if k not in others})
    return shares + pro_rata(quantity - shares.total(), {key: hidden[key] for key in others})


def on_arca(quantity, orders):
    shown, lead = {e.id: e.displayed for e in orders}, [e for e in orders if is_primary(e)]
    shares = by_time(quantity, shown)
    if lead:
        ahead = [e for e in orders[: orders.index(lead[0])] if e.ticket.terms.is_customer]
        first = by_time(quantity, {e.id: e.displayed for e in ahead})
        due = quantity if quantity <= 5 and not ahead else (quantity - first.total()) * 2 // 5
        guarantee = by_time(due, {e.id: e.displayed for e in lead})
        if guarantee.total() > sum(shares[e.id] for e in lead):
            shares, served = first + guarantee, {e.id for e in ahead + lead}
            shares += by_time(
                quantity - shares.total(), {k: shown[k] for k in shown if k not in served}
            )
    return shares + by_time(
        quantity - shares.total(), {e.id: e.leaves - e.displayed for e in orders}
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("rulebook", "twin"), [("edgx", on_edgx), ("arca", on_arca)])
def test_the_index_allocates_as_the_rule_does(seed, rulebook, twin):
    market, random = Market(rulebook=rulebook, primary_market_maker="MMAA"), Random(seed)
    pick = random.choice
    for _ in range(60):
        market.log.clear()
        book = market.engine.market.book(market.series)
        while len(book.resting()) < pick([20, 70]):
            port, capacity = pick(["MMAA", "MMBB", "A"]), pick([MAKER, FIRM] * 8 + [CUSTOMER])
            size, floor = pick([1, 2, 3, 7, 7, 20, 90]), pick([0, 0, 0, 2])
            market.sell(size, "1.00", port=port, capacity=capacity, max_floor=floor)
        quantity = pick([1, 2, 5, 6, 11, 30, 30, 150, 1500])
        wanted = twin(quantity, book.resting())
        taker = market.buy(quantity, "1.00", tif=IOC)
        got = Counter()
        for fill in market.notices(events.Filled):
            got[fill.order_id] += fill.quantity * (fill.order_id != taker.id)
        assert +got == wanted
        assert sum(size for size, _ in market.offers) == sum(e.displayed for e in book.resting())


def own(modifier):
    return {"port": "A", "prevention": Prevention(modifier)}


def test_an_order_meets_any_number_of_its_own_and_then_trades_with_the_rest(market):
    mine = [market.sell(1, "1.00", **own(Modifier.CANCEL_NEWEST)) for _ in range(50)]
    others = [market.sell(size, "1.00") for size in (30, 10)]
    market.buy(70, "1.00", **own(Modifier.DECREMENT))
    assert ({each.cancelled for each in mine}, market.bids) == ({rules.DECREMENT}, [])
    assert [each.filled for each in others] == [15, 5]


@pytest.mark.parametrize("settings", [{"rulebook": "arca"}, {}])
def test_by_time_it_meets_just_those_that_it_reaches(settings):
    market, mine = Market(**settings), []
    for _ in range(40):
        mine.append(market.sell(1, "1.00", capacity=CUSTOMER, **own(Modifier.CANCEL_NEWEST)))
        market.sell(1, "1.00", capacity=CUSTOMER)
    assert market.buy(30, "1.00", **own(Modifier.CANCEL_OLDEST)).filled == 30
    assert [each.cancelled for each in mine] == [rules.CANCEL_OLDEST] * 30 + [None] * 10


def test_it_stops_at_the_first_of_its_own_that_it_does_not_survive(market):
    sizes = [*[1] * 30, 500, *[1] * 10]
    mine = [market.sell(size, "1.00", **own(Modifier.CANCEL_NEWEST)) for size in sizes]
    market.sell(1, "1.00")
    assert market.buy(500, "1.00", **own(Modifier.CANCEL_SMALLEST)).fills == []
    assert [each.cancelled is not None for each in mine] == [True] * 31 + [False] * 10


def test_a_bam_at_a_deep_price_goes_by_firm_and_then_by_time(market):
    market.away("1.00", "1.10")
    market.cross(BUY, 20, "1.05")
    first, second = ([market.sell(1, "1.04", port=port) for _ in range(40)] for port in "AB")
    market.advance(100)
    assert [e.filled for e in first] == [e.filled for e in second] == [1] * 10 + [0] * 30
