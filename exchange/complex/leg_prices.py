"""Turns a net price into leg prices, Rule 21.20(c)(1). Inside, all amounts are whole pennies."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd
from typing import Final

from exchange.model.prices import MAX_PRICE, PENNY

Prints = list[list[tuple[int, int]]]
"""For each leg, its one or two prices, each with its contracts for one unit of the strategy.
Any stock comes last, with its shares."""

_Range = tuple[int, int]
_MOST_TRIES: Final = 1000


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
    ranges, improvers = _ranges(quotes, _ceiling(quotes, net)), _improvers(quotes)
    splits = [index for index, quote in enumerate(quotes) if abs(quote.ratio) > 1]
    for split in [-1, *splits]:
        for improver in improvers:
            totals = _solve(quotes, _limits(quotes, ranges, improver), split, net)
            if totals is not None:
                return [_prints(abs(q.ratio), totals[index]) for index, q in enumerate(quotes)]
    return None


def net_ranges(quotes: list[LegQuote]) -> list[_Range]:
    """The net prices that have leg prices, as ranges that may overlap.

    No range has a hole: the largest leg that can move, once split, spans any other's step.
    """
    found, ranges = [], _ranges(quotes, MAX_PRICE // PENNY)
    for improver in _improvers(quotes):
        limits = _limits(quotes, ranges, improver)
        if all(low <= high for low, high in limits):
            ends = [e if quotes[n].ratio > 0 else (-e[1], -e[0]) for n, e in enumerate(limits)]
            found.append((sum(e[0] for e in ends) * PENNY, sum(e[1] for e in ends) * PENNY))
    return found


def _improvers(quotes: list[LegQuote]) -> list[int]:
    has_customers = any(quote.customer_bids or quote.customer_offers for quote in quotes)
    return [-1, *range(len(quotes))] if has_customers else [-1]


def _ceiling(quotes: list[LegQuote], net: int) -> int:
    """For a leg with no offer: high enough to balance all the others."""
    known = sum(abs(q.ratio) * (max(q.bid, q.offer, q.worth) // PENNY + 2) for q in quotes)
    return min(abs(net) + 2 * known, MAX_PRICE // PENNY)


def _ranges(quotes: list[LegQuote], ceiling: int) -> list[_Range]:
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
    counts = _make_up(net - _dot(steps, floors), steps, rooms, wishes, split)
    if counts is None:
        return None
    return [abs(step * (floors[index] + counts[index])) for index, step in enumerate(steps)]


def _make_up(
    target: int, steps: list[int], rooms: list[int], wishes: list[int], split: int
) -> list[int] | None:
    """Counts of `steps`, each from zero to its room, that add up to `target`, near the wishes."""
    if not 0 <= target <= _dot(steps, rooms):
        return None
    gap = target - _dot(steps, wishes)
    slack = [rooms[index] - wish if gap > 0 else wish for index, wish in enumerate(wishes)]
    whole = _dot(steps, slack) or 1
    near = [wish + gap * slack[index] // whole for index, wish in enumerate(wishes)]
    # If there is an answer, there is one this close: a longer way has steps that cancel out.
    reach = 2 * max(steps) + len(steps)
    lows = [max(0, count - reach) for count in near]
    spans = [min(rooms[index], count + reach) - lows[index] for index, count in enumerate(near)]
    # The split leg is chosen last, so that it takes up whatever the others leave.
    legs = sorted(range(len(steps)), key=lambda index: index != split)
    search = _Search([(steps[e], spans[e], near[e] - lows[e]) for e in legs])
    counts = search.counts(len(legs) - 1, target - _dot(steps, lows))
    if counts is None:
        return None
    for place, index in enumerate(legs):
        lows[index] += counts[place]
    return lows


class _Search:
    """Chooses counts from the last leg back, each as near to its wish as those before it allow.

    With two legs, or with the largest split, the first choice is right. Among more legs with large
    ratios it may stop early, and then a leg is split that need not have been.
    """

    def __init__(self, legs: list[tuple[int, int, int]]) -> None:
        """Each leg is its step, its highest count, and the count that is wished for."""
        self._legs = legs
        self._most, self._divisors = [0], [0]  # of what the legs before each can make
        for step, span, _ in legs:
            self._most.append(self._most[-1] + step * span)
            self._divisors.append(gcd(self._divisors[-1], step if span else 0))
        self._failed: set[tuple[int, int]] = set()
        self._tries = 0

    def counts(self, leg: int, left: int) -> list[int] | None:
        if leg < 0:
            return []
        self._tries += 1
        if (leg, left) in self._failed:
            return None
        for count in self._choices(leg, left):
            if self._tries > _MOST_TRIES:
                break
            found = self.counts(leg - 1, left - self._legs[leg][0] * count)
            if found is not None:
                return [*found, count]
        self._failed.add((leg, left))
        return None

    def _choices(self, leg: int, left: int) -> Iterator[int]:
        """The counts that leave an amount within the earlier legs' reach and on their divisor."""
        step, span, wish = self._legs[leg]
        divisor = self._divisors[leg] or 1
        low, high = max(0, -((self._most[leg] - left) // step)), min(span, left // step)
        common = gcd(step, divisor)
        if left % common:
            return
        period, wish = divisor // common, min(max(wish, low), high)
        below = wish - (wish - left // common * pow(step // common, -1, period)) % period
        above = below + period
        while below >= low or above <= high:
            if below >= low and (above > high or wish - below <= above - wish):
                yield below
                below -= period
            else:
                yield above
                above += period


def _dot(weights: list[int], counts: list[int]) -> int:
    return sum(weight * counts[index] for index, weight in enumerate(weights))


def _prints(contracts: int, total: int) -> list[tuple[int, int]]:
    price, dearer = divmod(total, contracts)
    both = [(price * PENNY, contracts - dearer), ((price + 1) * PENNY, dearer)]
    return both if dearer else both[:1]
