"""Rule 21.20(c)(1), by brute force. A quote is a bid, an offer, and the customers' prices."""

from itertools import product

from exchange.model.prices import PENNY

_WIDEST_SEARCH = 40 * PENNY


def protects_customers(quotes, prices):
    """(c)(1)(B). Each leg has its one or two prices."""
    legs = list(zip(quotes, prices, strict=True))
    improves = [any(bid < price < offer for price in own) for (bid, offer, _), own in legs]
    return all(
        any(improves[:index] + improves[index + 1 :])
        for index, (quote, own) in enumerate(legs)
        if set(own) & set(quote[2])
    )


def valid_prices(ratios, quotes, net):
    """Each way to price the legs with at most one of them split."""

    def price(ratio, total):
        low, dearer = divmod(abs(total) // PENNY, abs(ratio))
        return [low * PENNY, (low + 1) * PENNY][: 1 + bool(dearer)]

    def totals(ratio, bid, offer, is_split):
        low, high = sorted((ratio * max(bid, PENNY), ratio * offer))
        return range(low, high + 1, PENNY if is_split else abs(ratio) * PENNY)

    for last in range(len(ratios)):
        ways = [totals(r, *quotes[n][:2], n == last) for n, r in enumerate(ratios)]
        for others in product(*ways[:last], *ways[last + 1 :]):
            if (rest := net - sum(others)) in ways[last]:
                chosen = [*others[:last], rest, *others[last:]]
                prices = [price(*each) for each in zip(ratios, chosen, strict=True)]
                if protects_customers(quotes, prices):
                    yield prices


def has_valid_prices(ratios, quotes, net):
    """It may miss some, where a leg's market is very wide."""
    near = [(low, min(high, low + _WIDEST_SEARCH), customers) for low, high, customers in quotes]
    ends = [sorted((r * max(q[0], PENNY), r * q[1])) for r, q in zip(ratios, near, strict=True)]
    is_within = sum(e[0] for e in ends) <= net <= sum(e[1] for e in ends)
    return is_within and any(valid_prices(ratios, near, net))
