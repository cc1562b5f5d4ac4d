"""The UDP DROP feed. Cboe has none, so this layout is Strikebook's own: see docs/drop.md."""

from protocol import complex_pitch, pitch
from protocol.feed import declare
from protocol.fields import U32, U64, spaced

REPORT = declare(
    "Drop Report",
    0xE0,
    "Time Offset" / U32,
    "Report Type" / spaced(1),
    "ClOrdID" / spaced(20),
    "OrigClOrdID" / spaced(20),
    "Order Id" / U64,
    "EFID" / spaced(4),
    "Symbol" / spaced(6),
    "Side" / spaced(1),
    "Price" / complex_pitch.LONG_PRICE,
    "Order Quantity" / U32,
    "Leaves Quantity" / U32,
    "Execution Id" / U64,
    "Last Quantity" / U32,
    "Last Price" / complex_pitch.LONG_PRICE,
    "Liquidity" / spaced(1),
    "Package Id" / U64,
)
MESSAGES = {
    each.code: each for each in (pitch.TIME, pitch.UNIT_CLEAR, pitch.END_OF_SESSION, REPORT)
}
