"""Multicast PITCH 2.41.66, as EDGX Options sends it."""

from typing import Any, Final

import construct as c

from protocol.feed import declare, declared_in
from protocol.fields import U8, U16, U32, U64, Cents, Number, reserved, spaced
from protocol.message import Message

LONG_PRICE = Number(c.Int64ul, places=4)
SHORT_PRICE = Cents(c.Int16ul)
SHORT_PRICES = range(0, 0x10000 * Cents.factor, Cents.factor)
MAX_SHORT_QUANTITY = 0xFFFF
FIRM_QUOTE: Final = 0b01  # Add Flags: bit 0 is always set. Modify Flags: the order is displayed
ALL_OR_NONE: Final = 0b1000  # Add Flags, and the Bit Fields of TOP
KEEPS_PRIORITY: Final = 0b10  # Modify Flags

_CODE = spaced(1)
_OFFSET = "Time Offset" / U32
_ORDER = (_OFFSET, "Order Id" / U64)
_SIDE = "Side Indicator" / _CODE
_SHORT = (_SIDE, "Quantity" / U16, "Symbol" / spaced(6), "Price" / SHORT_PRICE)
_LONG = (_SIDE, "Quantity" / U32, "Symbol" / spaced(6), "Price" / LONG_PRICE)
_EXPANDED = (_SIDE, "Quantity" / U32, "Symbol" / spaced(8), "Price" / LONG_PRICE)
_EXECUTION_ID = "Execution Id" / U64
_CONDITION = "Trade Condition" / _CODE
_AUCTION_ID = "Auction ID" / U64
ATTRIBUTION = (
    "ParticipantID" / spaced(4),
    "Customer Indicator" / _CODE,
    "Client ID" / spaced(4),
    reserved(5, b" "),
)


# The complex feeds have these too, with their own field names and signed prices.


def declare_executed_at_price(price: Any) -> Message:
    return declare(
        "Order Executed at Price/Size",
        0x24,
        *_ORDER,
        "Executed Quantity" / U32,
        "Remaining Quantity" / U32,
        _EXECUTION_ID,
        "Price" / price,
        _CONDITION,
    )


def declare_trading_status(symbol: str) -> Message:
    return declare(
        "Trading Status",
        0x31,
        _OFFSET,
        symbol / spaced(6),
        reserved(2, b" "),
        "Trading Status" / _CODE,
        reserved(1, b" "),
        "GTH Trading Status" / _CODE,
        reserved(1, b" "),
    )


def declare_auction_update(symbol: str, price: Any, condition: Any) -> Message:
    return declare(
        "Options Auction Update",
        0xD1,
        _OFFSET,
        symbol / spaced(8),
        "Auction Type" / _CODE,
        "Reference Price" / price,
        "Buy Contracts" / U32,
        "Sell Contracts" / U32,
        "Indicative Price" / price,
        "Auction Only Price" / price,
        "Opening Condition" / condition,
        "Composite Market Bid Price" / price,
        "Composite Market Offer Price" / price,
    )


def declare_auction_summary(symbol: str, price: Any) -> Message:
    return declare(
        "Auction Summary",
        0x96,
        _OFFSET,
        symbol / spaced(8),
        "Auction Type" / _CODE,
        "Price" / price,
        "Quantity" / U32,
    )


def declare_auction_notification(symbol: str, price: Any, size: str) -> Message:
    return declare(
        "Auction Notification",
        0xAD,
        _OFFSET,
        symbol / spaced(6),
        _AUCTION_ID,
        "Auction Type" / _CODE,
        "Side" / _CODE,
        "Price" / price,
        size / U32,
        "Customer Indicator" / _CODE,
        "ParticipantID" / spaced(4),
        "Auction End Offset" / U32,
        "Client ID" / spaced(4),
    )


def declare_auction_trade(price: Any, size: str) -> Message:
    return declare(
        "Auction Trade",
        0xAF,
        _OFFSET,
        _AUCTION_ID,
        _EXECUTION_ID,
        "Price" / price,
        size / U32,
    )


TIME = declare("Time", 0x20, "Time" / U32)
UNIT_CLEAR = declare("Unit Clear", 0x97, _OFFSET)
TRANSACTION_BEGIN = declare("Transaction Begin", 0xBC, _OFFSET)
TRANSACTION_END = declare("Transaction End", 0xBD, _OFFSET)
END_OF_SESSION = declare("End of Session", 0x2D, "Timestamp" / U32)

ADD_LONG = declare("Add Order (Long)", 0x21, *_ORDER, *_LONG, "Add Flags" / U8)
ADD_SHORT = declare("Add Order (Short)", 0x22, *_ORDER, *_SHORT, "Add Flags" / U8)
ADD_EXPANDED = declare(
    "Add Order (Expanded)",
    0x2F,
    *_ORDER,
    *_EXPANDED,
    "Add Flags" / U8,
    *ATTRIBUTION,
)
EXECUTED = declare(
    "Order Executed", 0x23, *_ORDER, "Executed Quantity" / U32, _EXECUTION_ID, _CONDITION
)
EXECUTED_AT_PRICE = declare_executed_at_price(LONG_PRICE)
REDUCE_LONG = declare("Reduce Size (Long)", 0x25, *_ORDER, "Canceled Quantity" / U32)
REDUCE_SHORT = declare("Reduce Size (Short)", 0x26, *_ORDER, "Canceled Quantity" / U16)
MODIFY_LONG = declare(
    "Modify Order (Long)",
    0x27,
    *_ORDER,
    "Quantity" / U32,
    "Price" / LONG_PRICE,
    "Modify Flags" / U8,
)
MODIFY_SHORT = declare(
    "Modify Order (Short)",
    0x28,
    *_ORDER,
    "Quantity" / U16,
    "Price" / SHORT_PRICE,
    "Modify Flags" / U8,
)
DELETE = declare("Delete Order", 0x29, *_ORDER)
TRADE_LONG = declare("Trade (Long)", 0x2A, *_ORDER, *_LONG, _EXECUTION_ID, _CONDITION)
TRADE_SHORT = declare("Trade (Short)", 0x2B, *_ORDER, *_SHORT, _EXECUTION_ID, _CONDITION)
TRADE_EXPANDED = declare("Trade (Expanded)", 0x30, *_ORDER, *_EXPANDED, _EXECUTION_ID, _CONDITION)
TRADE_BREAK = declare("Trade Break", 0x2C, _OFFSET, _EXECUTION_ID)

SYMBOL_MAPPING = declare(
    "Symbol Mapping",
    0x2E,
    "Feed Symbol" / spaced(6),
    "OSI Symbol" / spaced(21),
    "Symbol Condition" / _CODE,
    "Underlying" / spaced(8),
    sequenced=False,
)
TRADING_STATUS = declare_trading_status("Symbol")
WIDTH_UPDATE = declare(
    "Width Update",
    0xD2,
    _OFFSET,
    "Underlying" / spaced(8),
    "Width Type" / _CODE,
    "Multiplier" / Number(c.Int32ul, places=1),
)

AUCTION_UPDATE = declare_auction_update("Symbol", LONG_PRICE, _CODE)
AUCTION_SUMMARY = declare_auction_summary("Symbol", LONG_PRICE)
AUCTION_NOTIFICATION = declare_auction_notification("Symbol", LONG_PRICE, "Contracts")
AUCTION_CANCEL = declare("Auction Cancel", 0xAE, _OFFSET, _AUCTION_ID)
AUCTION_TRADE = declare_auction_trade(LONG_PRICE, "Contracts")

MESSAGES = declared_in(globals())
