"""Picks messages by name, symbol or order, following those that name theirs only by an id."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from exchange.model.listing import as_osi
from exchange.model.prices import DOLLAR, parse_price
from protocol import boe2, boe3, feeds, recovery
from protocol.fix.messages import KINDS
from strikebook.captures.messages import Seen
from strikebook.errors import UserError
from strikebook.venue.parse import suggest

_LAYOUTS = [
    *(m for each in (boe2, boe3) for way in (each.INBOUND, each.OUTBOUND) for m in way.messages),
    *(message for known in feeds.MESSAGES.values() for message in known.values()),
    *recovery.MESSAGES.values(),
]
NAMES = sorted(
    {"Heartbeat", "Unknown", *(e.name for e in _LAYOUTS), *(e.name for e in KINDS.values())}
)
_SYMBOLS = (
    "Symbol",
    "QuoteSymbol",
    "LegSymbol",
    "Leg Symbol",
    "Feed Symbol",
    "Complex Instrument Id",
)
_REQUESTS = ("ClOrdID", "OrigClOrdID", "QuoteUpdateID", "CrossID")
_IDS = {
    **dict.fromkeys(("OrderID", "Order Id", "SecondaryOrderID"), "order"),
    **dict.fromkeys(("AuctionID", "AuctionId", "Auction ID", "Auction Id"), "auction"),
    **dict.fromkeys(("ExecID", "ExecRefID", "Execution Id"), "execution"),
}


def _folded(name: str) -> str:
    return "".join(filter(str.isalnum, name)).lower()


def _spellings(name: str) -> set[str]:
    """A name stands for its long and short layouts too."""
    return {_folded(name), _folded(name.partition(" (")[0].removesuffix(" V2"))}


def parts_of(fields: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    """The message's own fields, and each of its quotes', legs' and parties'."""
    yield fields
    for value in fields.values():
        if isinstance(value, list):
            yield from (item for item in value if isinstance(item, Mapping))


def osi_of(part: Mapping[str, Any], name: str = "Symbol") -> str | None:
    """The OSI symbol of a series that a BOE message gives in parts."""
    prefix = name.removesuffix("Symbol")
    expiry, strike = part.get(f"{prefix}MaturityDate"), part.get(f"{prefix}StrikePrice")
    expiry = expiry or part.get("MaturityMonthYear", "") + part.get("MaturityDay", "").zfill(2)
    if not (expiry != "00" and strike and part.get(name)):
        return None
    if isinstance(strike, str):  # as in FIX
        try:
            expiry, strike = int(expiry), Decimal(parse_price(strike)) / DOLLAR
        except ValueError:
            return None
    is_put = part.get("PutOrCall") == "0" or part.get(f"{prefix}CFICode") == "OP"
    return f"{part[name]:6}{expiry % 10**6:06d}{'CP'[is_put]}{int(strike * 1000):08d}"


class Filter:
    """A message must pass each kind of filter that is given, by any of its values."""

    def __init__(self, names: Sequence[str], symbols: Sequence[str], orders: Sequence[str]) -> None:
        known = {spelling for name in NAMES for spelling in _spellings(name)}
        for name in names:
            if _folded(name) not in known:
                raise UserError(f"no message is called {name!r}: {suggest(name, NAMES)}")
        self._names = {_folded(name) for name in names}
        self._symbols = {as_osi(name) or name for name in symbols}
        self._orders = set(orders)
        self._in_symbols: set[tuple[str, object]] = set()  # the ids that stand for them
        self._of_orders: set[tuple[str, object]] = set()

    def learn(self, seen: Seen) -> None:
        """A series has two names, and the feeds may show an order before its member is told."""
        fields = seen.message.fields
        if self._orders:
            self._is_of_orders(seen, list(parts_of(fields)))
        if seen.message.name == "Symbol Mapping":
            both = {fields["Feed Symbol"], as_osi(fields["OSI Symbol"]) or ""}
            self._symbols |= both if both & self._symbols else set()

    def passes(self, seen: Seen) -> bool:
        self.learn(seen)
        parts = list(parts_of(seen.message.fields))
        is_in_symbols = not self._symbols or self._is_in_symbols(seen, parts)
        is_of_orders = not self._orders or self._is_of_orders(seen, parts)
        is_named = not self._names or bool(self._names & _spellings(seen.message.name))
        return is_in_symbols and is_of_orders and is_named

    def _is_in_symbols(self, seen: Seen, parts: list[Mapping[str, Any]]) -> bool:
        named = {osi_of(e, key) or e[key] for e in parts for key in _SYMBOLS if e.get(key)}
        named.update([e.get("Symbol", "") for e in parts if named and seen.protocol == "fix"])
        ids = _ids(seen, parts)
        # An answer in BOE v2 may name just a root.
        goes_by_id = not named or (
            (seen.frame or seen.protocol == "fix") and not seen.is_from_member
        )
        is_about = bool(named & self._symbols or (goes_by_id and ids & self._in_symbols))
        if is_about:
            self._in_symbols |= ids
        elif seen.is_from_member:
            self._in_symbols -= ids  # a ClOrdID may be used again
        return is_about

    def _is_of_orders(self, seen: Seen, parts: list[Mapping[str, Any]]) -> bool:
        ids = {each for each in _ids(seen, parts) if each[0] not in ("auction", "execution")}
        is_named = any(part.get(key) in self._orders for part in parts for key in _REQUESTS)
        if is_named or ids & self._of_orders:
            self._of_orders |= ids
            return True
        return False


def _ids(seen: Seen, parts: list[Mapping[str, Any]]) -> set[tuple[str, object]]:
    """A member's own ids hold within its connection, and the exchange's everywhere."""
    connection = " ".join(sorted(seen.packet.flow))
    ids: set[tuple[str, object]] = {
        (connection, e[k]) for e in parts for k in _REQUESTS if e.get(k)
    }
    for kind, value in [(kind, e[key]) for e in parts for key, kind in _IDS.items() if e.get(key)]:
        with suppress(ValueError):  # FIX has them in base 36
            ids.update(
                []
                if value == "NONE"
                else [(kind, int(value, 36) if isinstance(value, str) else value)]
            )
    return ids
