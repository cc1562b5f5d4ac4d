"""What the names in a path stand for. A handler asks for one by its argument's type."""

from functools import partial
from typing import Annotated

from exchange.model.listing import Instrument, Series, Stock
from exchange.model.members import Firm
from gateways.control.bodies import ApiError
from gateways.control.context import Context


def find_series(context: Context, symbol: str) -> Series:
    series = context.engine.listing.named(symbol)
    if series is None:
        raise ApiError(f"symbol {symbol!r} is not listed", 404)
    return series


def find_instrument(context: Context, symbol: str) -> Instrument:
    return context.engine.strategy(symbol) or find_series(context, symbol)


def find_class(context: Context, underlying: str) -> list[Series]:
    if underlying not in context.engine.listing.by_underlying:
        raise ApiError(f"underlying {underlying!r} is not listed", 404)
    return context.engine.listing.by_underlying[underlying]


def _underlying(context: Context, underlying: str) -> str:
    find_class(context, underlying)
    return underlying


def _stock(context: Context, underlying: str) -> Stock:
    find_class(context, underlying)
    if underlying not in context.engine.listing.stocks:
        raise ApiError(f"{underlying!r} has no stock: it is an index, or a series has its name")
    return context.engine.listing.stocks[underlying]


def find_firm(context: Context, name: str) -> Firm:
    if name not in context.firms:
        raise ApiError(
            f"firm {name!r} is not defined: use one of {', '.join([*context.firms][:30])}", 404
        )
    return context.firms[name]


def _number(name: str, context: Context, text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 20):
        raise ApiError(f"{name} must be a decimal number")
    return int(text)


ListedSeries = Annotated[Series, find_series]
ListedUnderlying = Annotated[str, _underlying]
ListedStock = Annotated[Stock, _stock]
DefinedFirm = Annotated[Firm, find_firm]
OrderId = Annotated[int, partial(_number, "order_id")]
ExecId = Annotated[int, partial(_number, "exec_id")]
