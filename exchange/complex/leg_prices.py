"""Turns a net price into leg prices, Rule 21.20(c)(1). Inside, all amounts are whole pennies."""

from dataclasses import dataclass
from typing import Final

from exchange.model.prices import MAX_PRICE, PENNY

Prints = list[list[tuple[int, int]]]
"""For each leg, its one or two prices, each with its contracts for one unit of the strategy."""

_Range = tuple[int, int]
_SEARCH_BITS: Final = 2**18  # enough to be exhaustive while no ratio is above 70


@dataclass(slots=True)
class LegQuote:
    """A leg's BBO. Zero stands for no bid or no offer."""

    ratio: int
    bid: int
    offer: int
    customer_bids: bool = False
    customer_offers: bool = False
    worth: int = 0  # where its price should be, if the choice is free


def price_legs(quotes: list[LegQuote], net: int) -> Prints | None:
    """Positive prices within each BBO that add up to `net`, if there are any.

    A leg prints at a Priority Customer's price only if another prints strictly inside its BBO.
    One leg is split over two adjacent pennies if, and only if, nothing else will do.
    """
    net //= PENNY
    ranges = _ranges(quotes, net)
    has_customers = any(quote.customer_bids or quote.customer_offers for quote in quotes)
    improvers = [-1, *range(len(quotes))] if has_customers else [-1]
    splits = [index for index, quote in enumerate(quotes) if abs(quote.ratio) > 1]
    for split in [-1, *splits]:
        for improver in improvers:
            totals = _solve(quotes, _limits(quotes, ranges, improver), split, net)
            if totals is not None:
                return [_prints(abs(q.ratio), totals[index]) for index, q in enumerate(quotes)]
    return None


def net_range(quotes: list[LegQuote]) -> tuple[int, int]:
    """The lowest and the highest net price that the legs' BBOs allow."""
    ends = [(q.ratio * (q.bid or PENNY), q.ratio * (q.offer or MAX_PRICE)) for q in quotes]
    return sum(min(low, high) for low, high in ends), sum(max(low, high) for low, high in ends)


def _ranges(quotes: list[LegQuote], net: int) -> list[_Range]:
    """A leg with no offer gets a ceiling that is high enough to balance all the others."""
    known = sum(abs(q.ratio) * (max(q.bid, q.offer, q.worth) // PENNY + 2) for q in quotes)
    ceiling = min(abs(net) + 2 * known, MAX_PRICE // PENNY)
    return [(q.bid // PENNY or 1, q.offer // PENNY or ceiling) for q in quotes]


def _limits(quotes: list[LegQuote], ranges: list[_Range], improver: int) -> list[_Range]:
    """What each leg's contracts may cost in all, if leg `improver` improves its BBO (or none)."""
    limits = []
    for index, quote in enumerate(quotes):
        size = abs(quote.ratio)
        low, high = ranges[index][0] * size, ranges[index][1] * size
        if improver in (-1, index):
            step = int(improver == index)  # one contract inside the BBO is enough
            low += size if quote.customer_bids else step * bool(quote.bid)
            high -= size if quote.customer_offers else step * bool(quote.offer)
            if step and quote.offer and quote.offer - quote.bid <= PENNY:
                high = 0
        limits.append((low, high))
    return limits


def _solve(quotes: list[LegQuote], limits: list[_Range], split: int, net: int) -> list[int] | None:
    """Each leg's total: a multiple of its ratio, unless it is the leg that is split."""
    steps, floors, rooms, wishes = list[int](), list[int](), list[int](), list[int]()
    for index, quote in enumerate(quotes):
        step, (low, high) = 1 if index == split else abs(quote.ratio), limits[index]
        if quote.ratio < 0:
            low, high = -high, -low
        first, last = -(-low // step), high // step
        if first > last:
            return None
        steps.append(step)
        floors.append(first)
        rooms.append(last - first)
        wishes.append(min(max(quote.ratio * (quote.worth // PENNY) // step, first), last) - first)
    counts = _make_up(net - _dot(steps, floors), steps, rooms, wishes)
    if counts is None:
        return None
    return [abs(step * (floors[index] + counts[index])) for index, step in enumerate(steps)]


def _make_up(
    target: int, steps: list[int], rooms: list[int], wishes: list[int]
) -> list[int] | None:
    """Counts of `steps`, each from zero to its room, that add up to `target`, near the wishes."""
    if not 0 <= target <= _dot(steps, rooms):
        return None
    gap = target - _dot(steps, wishes)
    slack = [rooms[index] - wish if gap > 0 else wish for index, wish in enumerate(wishes)]
    whole = _dot(steps, slack) or 1
    near = [wish + gap * slack[index] // whole for index, wish in enumerate(wishes)]
    # If there is an answer, there is one this close: a longer way has steps that cancel out.
    reach = min(2 * max(steps) + len(steps), _SEARCH_BITS // (2 * sum(steps)) + 1)
    lows = [max(0, count - reach) for count in near]
    spans = [min(rooms[index], count + reach) - lows[index] for index, count in enumerate(near)]

    sums = [1]  # bit n of sums[k] is set if the first k legs can make n
    for index, step in enumerate(steps):
        reachable = 0
        for count in range(spans[index] + 1):
            reachable |= sums[-1] << step * count
        sums.append(reachable)
    left = target - _dot(steps, lows)
    if left < 0 or not sums[-1] >> left & 1:
        return None
    for index in reversed(range(len(steps))):
        step, wanted = steps[index], near[index] - lows[index]
        most = min(spans[index], left // step)
        count = min(
            (abs(n - wanted), n) for n in range(most + 1) if sums[index] >> left - step * n & 1
        )[1]
        near[index], left = lows[index] + count, left - step * count
    return near


def _dot(weights: list[int], counts: list[int]) -> int:
    return sum(weight * counts[index] for index, weight in enumerate(weights))


def _prints(contracts: int, total: int) -> list[tuple[int, int]]:
    price, dearer = divmod(total, contracts)
    both = [(price * PENNY, contracts - dearer), ((price + 1) * PENNY, dearer)]
    return both if dearer else both[:1]
