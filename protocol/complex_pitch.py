"""Complex PITCH 2.1.61 and the Complex Auction feed 2.2.41: what differs from PITCH.

Prices are signed, and an instrument goes by its Complex Instrument Id.
"""

import construct as c

from protocol import pitch
from protocol.feed import declare, declared_in
from protocol.fields import U8, U16, U32, U64, Cents, Number, Text, group, spaced

LONG_PRICE = Number(c.Int64sl, places=4)
SHORT_PRICE = Cents(c.Int16sl)
SHORT_PRICES = range(-0x8000 * Cents.factor, 0x8000 * Cents.factor, Cents.factor)
INSTRUMENT = "Complex Instrument Id"

_CODE = spaced(1)
_OFFSET = "Time Offset" / U32
_ORDER = (_OFFSET, "Order Id" / U64)
_SIDE = "Side Indicator" / _CODE
_FILLER = "Reserved" / U8  # 0 in the examples, and 1 in Cboe's own packets
_PRICE = "Price" / LONG_PRICE
_SHORT = (_SIDE, "Quantity" / U16, INSTRUMENT / spaced(6), "Price" / SHORT_PRICE)
_LONG = (_SIDE, "Quantity" / U32, INSTRUMENT / spaced(6), _PRICE)
_EXECUTION = ("Execution Id" / U64, "Trade Condition" / _CODE)
_LEG = c.Struct(
    "Leg Symbol" / spaced(8), "Leg Ratio" / Number(c.Int32sl), "Leg Security Type" / _CODE
)

DEFINITION = declare(
    "Complex Instrument Definition Expanded",
    0x9A,
    _OFFSET,
    INSTRUMENT / spaced(6),
    "Complex Instrument Underlying" / spaced(8),
    "Complex Instrument Type" / Text(4),
    *group("Leg Count", "Legs", _LEG),
)
ADD_LONG = declare("Add Order (Long)", 0x21, *_ORDER, *_LONG, _FILLER)
ADD_SHORT = declare("Add Order (Short)", 0x22, *_ORDER, *_SHORT, _FILLER)
ADD_EXPANDED = declare(
    "Add Order (Expanded)",
    0x2F,
    *_ORDER,
    _SIDE,
    "Quantity" / U32,
    INSTRUMENT / spaced(8),
    _PRICE,
    _FILLER,
    *pitch.ATTRIBUTION,
)
EXECUTED_AT_PRICE = pitch.declare_executed_at_price(LONG_PRICE)
MODIFY_LONG = declare("Modify Order (Long)", 0x27, *_ORDER, "Quantity" / U32, _PRICE, _FILLER)
MODIFY_SHORT = declare(
    "Modify Order (Short)", 0x28, *_ORDER, "Quantity" / U16, "Price" / SHORT_PRICE, _FILLER
)
TRADE_LONG = declare("Trade (Long)", 0x2A, *_ORDER, *_LONG, *_EXECUTION)
TRADE_SHORT = declare("Trade (Short)", 0x2B, *_ORDER, *_SHORT, *_EXECUTION)
TRADING_STATUS = pitch.declare_trading_status(INSTRUMENT)
AUCTION_UPDATE = pitch.declare_auction_update(INSTRUMENT, LONG_PRICE, Text(1))
AUCTION_SUMMARY = pitch.declare_auction_summary(INSTRUMENT, LONG_PRICE)
AUCTION_NOTIFICATION = pitch.declare_auction_notification(INSTRUMENT, LONG_PRICE, "Quantity")
AUCTION_TRADE = pitch.declare_auction_trade(LONG_PRICE, "Quantity")

MESSAGES = pitch.MESSAGES | declared_in(globals())
