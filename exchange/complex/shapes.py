"""What kind of spread a strategy is, for Rule 21.20 .04. All is from its buyer's side."""

from collections.abc import Callable, Hashable
from typing import Final

from exchange.model.listing import Leg, Series, Strategy

DEBIT: Final = 1
CREDIT: Final = -1


class Shape:
    def __init__(self, strategy: Strategy) -> None:
        legs = sorted(strategy.legs, key=lambda leg: (leg.series.strike, leg.series.expiry))
        sides = {leg.side for leg in legs}
        self.direction = legs[0].side if len(sides) == 1 else 0
        """The side of all its legs, if they share one."""
        is_one_kind = len({leg.series.is_put for leg in legs}) == 1
        self.is_one_directional = self.direction != 0 and (len(legs) > 2 or is_one_kind)
        """As Rules 21.20(c)(2)(F) and 6.91(b)(4) describe: a straddle or strangle is not."""
        self.nature = _butterfly_nature(legs) or _paired_nature(legs)
        """DEBIT, CREDIT, or zero if it cannot be told."""
        self.maximum_value = _maximum_value(legs)
        """Zero unless it is a vertical, a true butterfly or a box."""
        if strategy.stock_leg is not None:  # which none of these checks describes
            self.direction = self.nature = self.maximum_value = 0
            self.is_one_directional = False


def _is_one_expiry(legs: list[Leg]) -> bool:
    return len({(leg.series.root, leg.series.expiry) for leg in legs}) == 1


def _is_spread(legs: list[Leg], ratios: list[int]) -> bool:
    """Whether legs of one kind and expiry have these ratios, or their reverse, by strike."""
    is_one_kind = len({leg.series.is_put for leg in legs}) == 1
    return is_one_kind and _is_one_expiry(legs) and [e.ratio * legs[0].side for e in legs] == ratios


def _butterfly_nature(legs: list[Leg]) -> int:
    """.04(c)(2)(A) and (B)."""
    if not _is_spread(legs, [1, -2, 1]):
        return 0
    low, middle, high = [leg.series.strike for leg in legs]
    skew = 2 * middle - low - high
    return legs[0].side if (skew <= 0 if legs[0].series.is_put else skew >= 0) else 0


def _paired_nature(legs: list[Leg]) -> int:
    """.04(c)(2)(C). Pairing goes contract by contract, so a ratio leaves loners."""
    left = {leg.series: leg.ratio for leg in legs}
    natures: set[int] = set()
    for lower, higher in _pair(left, lambda series: series.expiry):
        natures.add(higher.side if higher.series.is_put else lower.side)
    if not legs[0].series.option_class.european_index:
        natures.update(farther.side for _, farther in _pair(left, lambda series: series.strike))
    natures.update(DEBIT if ratio > 0 else CREDIT for ratio in left.values() if ratio)
    return natures.pop() if len(natures) == 1 else 0


def _pair(left: dict[Series, int], common: Callable[[Series], Hashable]) -> list[tuple[Leg, Leg]]:
    """Pairs each buy or sell with the next opposite one that has the same `common`."""
    pairs, series = [], list(left)
    for index, first in enumerate(series):
        for second in series[index + 1 :]:
            is_alike = (first.root, first.is_put) == (second.root, second.is_put)
            if is_alike and common(first) == common(second) and left[first] * left[second] < 0:
                size = min(abs(left[first]), abs(left[second])) * (1 if left[first] > 0 else -1)
                pairs.append((Leg(first, size), Leg(second, -size)))
                left[first] -= size
                left[second] += size
    return pairs


def _maximum_value(legs: list[Leg]) -> int:
    """.04(a) and (e)(1)."""
    strikes = [leg.series.strike for leg in legs]
    if _is_spread(legs, [1, -1]) or _is_box(legs):
        return strikes[-1] - strikes[0]
    if _is_spread(legs, [1, -2, 1]) and 2 * strikes[1] == strikes[0] + strikes[2]:
        return strikes[1] - strikes[0]
    return 0


def _is_box(legs: list[Leg]) -> bool:
    calls = [leg for leg in legs if not leg.series.is_put]
    puts = [(leg.series.strike, -leg.ratio) for leg in legs if leg.series.is_put]
    is_mirrored = puts == [(leg.series.strike, leg.ratio) for leg in calls]
    return is_mirrored and _is_one_expiry(legs) and _is_spread(calls, [1, -1])
