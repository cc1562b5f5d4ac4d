"""Multicast TOP 1.2.54 and Complex TOP 1.1.54: the messages that they do not share with PITCH."""

from typing import Any

from protocol import complex_pitch, pitch
from protocol.feed import declare, declared_in
from protocol.fields import U8, U16, U32, U64, spaced


class TopMessages:
    def __init__(self, symbol: str, short_price: Any, long_price: Any) -> None:
        start = ("Time Offset" / U32, symbol / spaced(6))
        single, double = (
            (*start, "Side" / spaced(1), "Bit Fields" / U8),
            (*start, "Bit Fields" / U8),
        )
        short, long = (short_price, U16), (long_price, U32)
        self.single_short = declare(
            "Single Side Update Expanded (Short)", 0xD4, *single, *_side("", *short)
        )
        self.single_long = declare(
            "Single Side Update Expanded (Long)", 0xD5, *single, *_side("", *long)
        )
        self.double_short = declare(
            "Two Side Update Expanded (Short)",
            0xD6,
            *double,
            *_side("Bid ", *short),
            *_side("Ask ", *short),
        )
        self.double_long = declare(
            "Two Side Update Expanded (Long)",
            0xD7,
            *double,
            *_side("Bid ", *long),
            *_side("Ask ", *long),
        )
        self.trade = declare(
            "Top Trade",
            0xB8,
            *start,
            "Quantity" / U32,
            "Price" / long_price,
            "Execution Id" / U64,
            "Total Volume" / U32,
            "Trade Condition" / spaced(1),
        )


def _side(prefix: str, price: Any, size: Any) -> list[Any]:
    return [
        f"{prefix}Price" / price,
        f"{prefix}Quantity" / size,
        f"{prefix}Customer Quantity" / size,
    ]


SIMPLE = TopMessages("Symbol", pitch.SHORT_PRICE, pitch.LONG_PRICE)
COMPLEX = TopMessages(complex_pitch.INSTRUMENT, complex_pitch.SHORT_PRICE, complex_pitch.LONG_PRICE)
MESSAGES = pitch.MESSAGES | declared_in(vars(SIMPLE))
COMPLEX_MESSAGES = complex_pitch.MESSAGES | declared_in(vars(COMPLEX))
