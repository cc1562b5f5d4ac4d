"""Prices, as integers of 1/10,000 dollar. Zero stands for no price."""

import re
from typing import Final

DOLLAR: Final = 10_000
PENNY: Final = 100
MAX_PRICE: Final = 1_000_000 * DOLLAR - PENNY
_TICK_BREAK: Final = 3 * DOLLAR
_DECIMAL: Final = re.compile(r"(-?)([0-9]{0,12})(?:\.([0-9]{1,4})0*)?")


def parse_price(text: str) -> int:
    match = _DECIMAL.fullmatch(text)
    if not match or not (match[2] or match[3]):
        raise ValueError(f"{text!r} is not a price such as 1.05, with at most four decimals")
    price = int(match[2] or 0) * DOLLAR + int((match[3] or "").ljust(4, "0"))
    return -price if match[1] else price


def format_price(price: int) -> str:
    """Two decimals, or up to four where the price needs them."""
    dollars, rest = divmod(abs(price), DOLLAR)
    decimals = f"{rest:04d}".rstrip("0").ljust(2, "0")
    return f"{'-' if price < 0 else ''}{dollars}.{decimals}"


def no_further(side: int, price: int, bound: int) -> int:
    """The lower of two prices for a buy, which is side 1, and the higher for a sell."""
    return side * min(side * price, side * bound)


def percent_of(price: int, percent: int) -> int:
    """A percentage buffer, rounded down to a penny."""
    return price * percent // 100 // PENNY * PENNY


def average_price(notional: int, quantity: int) -> int:
    """Rounded half up."""
    return (2 * notional + quantity) // (2 * quantity)


class Ticks:
    """A class's minimum increments, Rule 21.5."""

    def __init__(self, name: str, under_three_dollars: int, from_three_dollars: int) -> None:
        self.name = name
        self.lowest = under_three_dollars
        self._high = from_three_dollars

    def at(self, price: int) -> int:
        return self.lowest if price < _TICK_BREAK else self._high

    def allows(self, price: int) -> bool:
        return price % self.at(price) == 0

    def round(self, price: int, direction: int) -> int:
        """The nearest tick at or above (`direction` 1), or at or below (-1), a price."""
        return price + direction * (-direction * price % self.at(price))


TICKS: Final = {
    "standard": Ticks("standard", 5 * PENNY, 10 * PENNY),
    "penny": Ticks("penny", PENNY, 5 * PENNY),
    "penny_all": Ticks("penny_all", PENNY, PENNY),
}


BAND_ENDS: Final = (2 * DOLLAR - 1, 5 * DOLLAR, 10 * DOLLAR, 20 * DOLLAR, 50 * DOLLAR, 100 * DOLLAR)


class Bands:
    """An amount that depends on a price. `amounts` has one entry for each of the specs' ranges."""

    def __init__(self, amounts: list[int]) -> None:
        self.amounts = amounts

    def at(self, price: int) -> int:
        band = 0
        for bound in BAND_ENDS:
            if price <= bound:
                break
            band += 1
        return self.amounts[band]


def in_cents(*amounts: int) -> Bands:
    return Bands([amount * PENNY for amount in amounts])
