"""The feeds' codes for the engine's terms, and when a short message will do."""

from typing import Final

from exchange.model.events import Condition, Mechanism, Status
from exchange.model.tickets import BUY, Terms
from protocol import complex_pitch, pitch

MAX_CONTRACTS: Final = 2**32 - 1  # a sum over many orders can outgrow its field
MAX_SHORT_QUANTITY: Final[int] = pitch.MAX_SHORT_QUANTITY
_STEP: Final[int] = pitch.SHORT_PRICES.step
_HIGHEST: Final[int] = pitch.SHORT_PRICES[-1]
_LOWEST_NET: Final[int] = complex_pitch.SHORT_PRICES[0]
_HIGHEST_NET: Final[int] = complex_pitch.SHORT_PRICES[-1]

CONDITIONS: Final = {
    Condition.REGULAR: "I",
    Condition.ISO: "S",
    Condition.OPENING: "O",
    Condition.AUCTION: "a",
    Condition.AUCTION_ISO: "b",
    Condition.CROSS: "c",
    Condition.CROSS_ISO: "d",
    Condition.COMPLEX: "f",
    Condition.LEGGED: "j",
    Condition.COMPLEX_AUCTION: "g",
    Condition.COMPLEX_CROSS: "h",
    Condition.WITH_STOCK: "n",
    Condition.AUCTION_WITH_STOCK: "k",
    Condition.CROSS_WITH_STOCK: "o",
}
STATUSES: Final = {
    Status.QUEUING: "Q",
    Status.OPENING: "R",
    Status.TRADING: "T",
    Status.HALTED: "H",
    Status.CLOSED: "H",
}
AUCTION_TYPES: Final = {
    Mechanism.BAM: "B",
    Mechanism.SUM: "T",
    Mechanism.COA: "C",
    Mechanism.SAM: "S",
}
ALL_OR_NONE_AUCTION_TYPES: Final = {Mechanism.SUM: "A", Mechanism.COA: "O"}


def side_code(side: int) -> str:
    return "B" if side == BUY else "S"


def customer_code(terms: Terms) -> str:
    """Rule 21.15(c)(2)."""
    return "C" if terms.is_customer else "N"


def is_short(quantity: int, price: int, is_complex: bool) -> bool:
    if quantity > MAX_SHORT_QUANTITY or price % _STEP:
        return False
    return _LOWEST_NET <= price <= _HIGHEST_NET if is_complex else 0 <= price <= _HIGHEST
