"""The codes of stored events.

A record is its size in two bytes, its kind, and then the fields in the order that `event_writer`
gives them. A TIME record sets the time of those that follow.
"""

from typing import Final

from exchange.model.events import Condition, Liquidity, Mechanism

TIME: Final = 1
ACCEPTED: Final = 2
MODIFIED: Final = 3
RESTATED: Final = 4
SHOWN: Final = 5
CANCELLED: Final = 6
FILLED: Final = 7
LEG_FILLED: Final = 8
BUSTED: Final = 9
DONE_FOR_DAY: Final = 10
CARRIED: Final = 11
NOTED: Final = 12
REJECTED: Final = 13
MODIFY_REJECTED: Final = 14
CANCEL_REJECTED: Final = 15
CROSS_REJECTED: Final = 16
CROSS_ACCEPTED: Final = 17
CROSS_CANCELLED: Final = 18
STRATEGY_ACCEPTED: Final = 19
TRADED: Final = 20
TRADE_BROKEN: Final = 21
REFUSED: Final = 22
CORRECTED: Final = 23
TRADE_CORRECTED: Final = 24

QUOTE_REJECTED: Final = 25
# A value goes by its place in one of these, so a new one is added at the end.
LIQUIDITIES: Final[tuple[Liquidity | None, ...]] = (
    None,
    Liquidity.ADDED,
    Liquidity.REMOVED,
    Liquidity.ROUTED,
    Liquidity.AUCTION,
)
MECHANISMS: Final[tuple[Mechanism | None, ...]] = (
    None,
    Mechanism.BAM,
    Mechanism.CUSTOMER_CROSS,
    Mechanism.QCC,
    Mechanism.SUM,
    Mechanism.COA,
    Mechanism.SAM,
)
CONDITIONS: Final[tuple[Condition, ...]] = (
    Condition.REGULAR,
    Condition.ISO,
    Condition.OPENING,
    Condition.AUCTION,
    Condition.AUCTION_ISO,
    Condition.CROSS,
    Condition.CROSS_ISO,
    Condition.COMPLEX,
    Condition.LEGGED,
    Condition.COMPLEX_AUCTION,
    Condition.COMPLEX_CROSS,
    Condition.WITH_STOCK,
    Condition.AUCTION_WITH_STOCK,
    Condition.CROSS_WITH_STOCK,
)
