from random import Random

import pytest

from exchange.complex.leg_prices import LegQuote, net_ranges, price_legs
from exchange.model.prices import DOLLAR, PENNY
from tests.support.audit.leg_prices import protects_customers, valid_prices


def total(quotes, prints):
    return sum(
        (1 if quote.ratio > 0 else -1) * price * contracts
        for quote, leg in zip(quotes, prints, strict=True)
        for price, contracts in leg
    )


def test_the_filings_three_by_two_splits_the_leg_without_the_customer():
    quotes = [LegQuote(3, 100 * PENNY, 105 * PENNY, True), LegQuote(-2, 80 * PENNY, 95 * PENNY)]
    assert price_legs(quotes, 111 * PENNY) == [[(10_000, 3)], [(9400, 1), (9500, 1)]]
    assert price_legs(quotes, 110 * PENNY) is None


@pytest.mark.parametrize("seed", range(4))
def test_leg_prices_agree_with_brute_force(seed):
    random = Random(seed)
    for _ in range(250):
        quotes = []
        for _ in range(random.randint(2, 4)):
            bid = random.choice([0, 1, 20]) * PENNY
            ratio, offer = random.choice([1, 2, 3, 5, 7]), bid + random.randint(1, 3) * PENNY
            customers = bool(bid) and random.random() < 0.3, random.random() < 0.3
            quotes.append(LegQuote(ratio * random.choice((1, -1)), bid, offer, *customers, bid))
        net = sum(random.randint(*sorted((q.ratio * q.bid, q.ratio * q.offer))) for q in quotes)
        net -= net % PENNY
        valid = list(valid_prices([q.ratio for q in quotes], plain(quotes), net))
        prints = price_legs(quotes, net)
        assert (prints is not None) == bool(valid), (quotes, net)
        if prints:
            prices = [[price for price, _ in leg] for leg in prints]
            assert prices in valid
            assert total(quotes, prints) == net
            assert [sum(n for _, n in leg) for leg in prints] == [abs(q.ratio) for q in quotes]
            assert sum(map(len, prices)) == min(sum(map(len, each)) for each in valid)


@pytest.mark.parametrize("net", [-700 * DOLLAR, -PENNY, 0, 37 * PENNY, 700 * DOLLAR])
@pytest.mark.parametrize("ratios", [(1, -1), (3, -2), (67, -59), (1, -2, 1, 3, -3, 2) * 2])
def test_legs_without_markets_take_any_net_price_unsplit(ratios, net):
    quotes = [LegQuote(ratio, 0, 0) for ratio in ratios]
    prints = price_legs(quotes, net)
    assert total(quotes, prints) == net
    assert all(len(leg) == 1 and leg[0][0] > 0 for leg in prints)


def test_the_largest_ratios_are_priced():
    quotes = [LegQuote(99_999, DOLLAR, 9 * DOLLAR), LegQuote(-99_998, DOLLAR, 9 * DOLLAR)]
    assert total(quotes, price_legs(quotes, 12_345 * PENNY)) == 12_345 * PENNY


def random_quotes(random, count, ratios, widest):
    for _ in range(count):
        bid = random.choice([0, 1, 20]) * PENNY
        customers = bool(bid) and random.random() < 0.4, random.random() < 0.4
        ratio, offer = random.choice(ratios), bid + random.randint(1, widest) * PENNY
        yield LegQuote(ratio * random.choice((1, -1)), bid, offer, *customers, bid)


def plain(quotes):
    return [
        (q.bid, q.offer, [q.bid] * q.customer_bids + [q.offer] * q.customer_offers) for q in quotes
    ]


@pytest.mark.parametrize("seed", range(2))
def test_the_ranges_hold_exactly_the_net_prices_that_have_leg_prices(seed):
    random = Random(seed)
    for _ in range(60):
        quotes = list(random_quotes(random, random.randint(2, 3), [1, 2, 3, 5, 7], 3))
        ends = [sorted((q.ratio * q.bid, q.ratio * q.offer)) for q in quotes]
        ranges, ratios = net_ranges(quotes), [q.ratio for q in quotes]
        for net in range(
            sum(e[0] for e in ends) - PENNY, sum(e[1] for e in ends) + 2 * PENNY, PENNY
        ):
            is_valid = any(valid_prices(ratios, plain(quotes), net))
            assert any(low <= net <= high for low, high in ranges) == is_valid, (quotes, net)


@pytest.mark.parametrize("count", [2, 3, 12])
def test_large_ratios_are_priced_throughout_their_ranges(count):
    random = Random(count)
    for _ in range(80 // count):
        quotes = list(random_quotes(random, count, range(33_333, 99_999), 30))
        for low, high in net_ranges(quotes)[:2]:
            for net in (
                low,
                low + PENNY * (high > low),
                random.randrange(low, high + 1, PENNY),
                high,
            ):
                prints = price_legs(quotes, net)
                assert total(quotes, prints) == net
                prices = [[price for price, _ in leg] for leg in prints]
                assert all(
                    q.bid <= e <= q.offer
                    for q, own in zip(quotes, prices, strict=True)
                    for e in own
                )
                assert protects_customers(plain(quotes), prices)


@pytest.mark.parametrize("ratios", [(1000, -1467), (99_999, -99_998), (1000, -1467, 2003)])
def test_large_ratios_are_not_split_needlessly(ratios):
    quotes = [LegQuote(ratio, 6 * DOLLAR, 9 * DOLLAR, worth=6 * DOLLAR) for ratio in ratios]
    net = sum(ratio * price for ratio, price in zip(ratios, (89_900, 60_100, 77_700), strict=False))
    assert [len(leg) for leg in price_legs(quotes, net)] == [1] * len(ratios)
