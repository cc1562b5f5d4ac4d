"""Checks of single fields, which every kind of request shares."""

import re
from collections.abc import Iterable, Mapping
from typing import Final, TypeVar

from exchange.model.listing import Instrument, Listing, Series
from exchange.model.prices import MAX_PRICE, format_price
from exchange.model.tickets import Prevention
from gateways.boe import codes
from gateways.boe.session.state import Sender
from protocol.wire import is_printable

T = TypeVar("T")
PORT_ATTRIBUTES: Final = "BOE 10"
_IDENTIFIER_BYTES: Final = bytes(
    33 <= code <= 126 and chr(code) not in '",;@|' for code in range(256)
)
PREVENT_MATCH = re.compile(f"[{''.join(codes.MODIFIERS)}][FM][0-9A-Za-z]?")


class RefusalError(Exception):
    """A request that can be read, but not accepted."""

    def __init__(
        self, text: str, code: str = codes.INVALID, subreason: str = "", is_exact: bool = False
    ) -> None:
        """Quotes and resets have reason codes of their own. `is_exact` says that `code` is one."""
        super().__init__(text)
        self.code = code
        self.subreason = subreason
        self.is_exact = is_exact
        self.paragraph = ""
        self.grounds = ""

    def citing(self, paragraph: str, grounds: str = "") -> "RefusalError":
        """For its story: a source other than its message's own section, and what decided it."""
        self.paragraph, self.grounds = paragraph, grounds
        return self


def unsupported(feature: str) -> RefusalError:
    return RefusalError(f"Not supported: {feature}", codes.ADMIN)


def decode(table: Mapping[str, T], name: str, code: str) -> T:
    try:
        return table[code]
    except KeyError:
        raise _not_among(table, name, code) from None


def check_choice(name: str, code: str, choices: tuple[str, ...]) -> None:
    if code not in choices:
        raise _not_among(choices, name, code)


def _not_among(choices: Iterable[str], name: str, code: str) -> RefusalError:
    problem = f"{name} {code!a} is not valid" if code else f"{name} is required"
    return RefusalError(f"{problem}: use {' '.join(choices).strip()}")


def read_side(name: str, code: str) -> int:
    side = codes.SIDES.get(code)
    if side is None:
        raise _not_among(codes.SIDES, name, code)
    return side


def is_identifier(value: str) -> bool:
    return value != "" and 0 not in value.encode("latin-1").translate(_IDENTIFIER_BYTES)


def check_identifier(session: Sender, name: str, value: str) -> None:
    if not is_identifier(value) or (session.dialect.reserves_tilde and value.startswith("~")):
        raise RefusalError(f"{name} has a forbidden character" if value else f"{name} is required")


def unprintable(name: str) -> RefusalError:
    return RefusalError(f"{name} must be printable ASCII")


def check_printable(fields: list[tuple[str, str]]) -> None:
    for name, value in fields:
        if not is_printable(value):
            raise unprintable(name)


def check_quantity(session: Sender, quantity: int) -> None:
    limit = session.settings.max_order_size
    if quantity > limit:
        text = f"OrderQty is over this port's limit of {limit}"
        raise RefusalError(text, codes.SIZE_EXCEEDED).citing(PORT_ATTRIBUTES, f"it is {quantity}")
    if not quantity:
        raise RefusalError("OrderQty must be at least 1")


def check_price(name: str, price: int) -> None:
    if price <= 0:
        raise RefusalError(f"{name} is required, and must be above zero")
    if price > MAX_PRICE:
        raise RefusalError(f"{name} is above {format_price(MAX_PRICE)}")


def read_efid(session: Sender, given: str) -> str:
    efid = given or session.settings.default_efid
    if not efid:
        raise RefusalError("ClearingFirm is required: this port has no default")
    if efid not in session.efids:
        problem = "allowed on this port" if efid in session.port.firm.efids else "this firm's"
        raise RefusalError(f"ClearingFirm {efid!a} is not {problem}", codes.ADMIN)
    return efid


def read_prevention(code: str) -> Prevention | None:
    if not code:
        return None
    if not PREVENT_MATCH.fullmatch(code):
        raise RefusalError(f"PreventMatch {code!a} is not valid: try NF")
    return Prevention(codes.MODIFIERS[code[0]], code[1] == "M", code[2:])


def read_series(
    listing: Listing, session: Sender, symbol: str, expiry: int, strike: int, kind: str
) -> Series:
    """Finds a series by its Cboe symbol, or by its OSI root, expiry, strike and PutOrCall."""
    if not (expiry or strike or kind):
        series = listing.series.get(symbol)
    elif not (expiry and strike and kind in ("0", "1")):
        text = "OSI needs MaturityDate, StrikePrice and PutOrCall 0 or 1"
        raise RefusalError(text, codes.UNKNOWN_SYMBOL)
    else:
        series = listing.find_osi(symbol, expiry, kind == "0", strike)
    if series is None:
        problem = "has no such series" if expiry else "is not listed"
        text = f"Symbol {symbol!a} {problem}" if symbol else "Symbol is required"
        raise RefusalError(text, codes.UNKNOWN_SYMBOL)
    check_unit(session, series)
    return series


def check_unit(session: Sender, series: Instrument) -> None:
    if series.unit not in session.units:
        text = f"{series.symbol} is on unit {series.unit}, not this port's"
        raise RefusalError(text, codes.UNKNOWN_SYMBOL)


def read_underlying(listing: Listing, session: Sender, root: str) -> str:
    """A RiskRoot names a class, by its underlying or by one of its OSI roots."""
    option_class = listing.classes.get(root) or listing.by_root.get(root)
    if (
        option_class is None
        or listing.unit_of_root.get(root, option_class.unit) not in session.units
    ):
        raise RefusalError(f"RiskRoot {root!a} is not traded on this port", codes.UNKNOWN_SYMBOL)
    return option_class.underlying


def osi_root(session: Sender, symbol: str, expiry: int) -> str:
    """What reports must give in place of the Cboe symbol, if anything."""
    return symbol if expiry and session.dialect.echoes_osi else ""
