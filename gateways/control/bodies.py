"""The control API's request bodies, and the errors that bad ones get."""

from datetime import datetime
from typing import Annotated, Literal, TypeVar

import msgspec
from aiohttp import web
from aiohttp.http import HttpProcessingError

from exchange.model.commands import Luld
from exchange.model.prices import MAX_PRICE, PENNY, parse_price

MAX_UPDATES = 1_000_000  # a second
Size = Annotated[int, msgspec.Meta(ge=0, le=999_999_999)]
T = TypeVar("T")


class ApiError(Exception):
    def __init__(self, text: str, status: int = 400) -> None:
        super().__init__(text)
        self.status = status


class Body(msgspec.Struct, forbid_unknown_fields=True):
    pass


class Advance(Body):
    ms: Annotated[int, msgspec.Meta(ge=0)] | None = None
    to: datetime | None = None


class Away(Body):
    venue: Annotated[str, msgspec.Meta(pattern=r"\A[A-Za-z0-9]{1,4}\Z")]
    bid: str | None = None
    bid_size: Size | None = None
    ask: str | None = None
    ask_size: Size | None = None


class Stock(Body):
    bid: str | None = None
    ask: str | None = None


class Sale(Body):
    price: str
    size: Annotated[int, msgspec.Meta(ge=1, le=999_999_999)]


class Correction(Body):
    price: str | None = None
    size: Annotated[int, msgspec.Meta(ge=1, le=999_999_999)] | None = None


class Target(Body):
    underlying: str | None = None
    symbol: str | None = None


class Rate(Body):
    updates_per_second: Annotated[int, msgspec.Meta(ge=0, le=MAX_UPDATES)]


class LuldState(Body):
    state: Luld


class Leg(Body):
    symbol: str
    ratio: Annotated[int, msgspec.Meta(ge=-999_999, le=999_999)] = 1
    side: Literal["buy", "sell"] | None = None


class Order(Body, kw_only=True):
    firm: str
    side: Literal["buy", "sell"]
    quantity: Annotated[int, msgspec.Meta(ge=1, le=999_999)]
    symbol: str | None = None
    legs: Annotated[list[Leg], msgspec.Meta(max_length=16)] | dict[str, int] | None = None
    price: str | None = None
    capacity: str = "F"
    tif: Literal["day", "gtc", "opg", "ioc", "fok", "gtd", "cls"] = "day"
    auction_id: str | int | None = None
    cl_ord_id: Annotated[str, msgspec.Meta(max_length=20)] | None = None
    open_close: Literal["O", "C"] = "O"
    routing: str = "B"
    all_or_none: bool = False
    max_floor: Annotated[int, msgspec.Meta(ge=0, le=999_999)] = 0
    stop_price: str | None = None
    expires: datetime | None = None
    cross: Literal["aim", "sam", "qcc"] | None = None


async def read(request: web.Request, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(await request.read(), type=kind)
    except (msgspec.MsgspecError, UnicodeError, RecursionError) as error:
        raise ApiError(f"bad request body: {error}") from None
    except (web.RequestPayloadError, HttpProcessingError):
        text = "it is not what its Content-Encoding or Transfer-Encoding says"
        raise ApiError(f"bad request body: {text}") from None


def price(name: str, text: str, is_stock: bool = False) -> int:
    try:
        value = parse_price(text)
    except ValueError as error:
        raise ApiError(f"{name}: {error}") from None
    if not 0 <= value <= MAX_PRICE or (value % PENNY and not is_stock):
        kind = "a price" if is_stock else "a whole number of cents,"
        raise ApiError(f"{name} must be {kind} from 0.00 to 999999.99")
    return value


def quote_side(name: str, text: str | None, size: int | None) -> tuple[int, int]:
    """A side's price and size. With no price, the side is cleared."""
    if text is None:
        return 0, 0
    value = price(name, text)
    if value and size is None:
        raise ApiError(f"{name} needs {name}_size")
    return value, size or 0
