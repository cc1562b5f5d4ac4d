"""Displayed size by price, built from any of the depth or top-of-book feeds."""

from collections import Counter, defaultdict
from decimal import Decimal

from exchange.model.listing import as_osi
from protocol.pitch import ALL_OR_NONE
from strikebook.client.messages import Message

_WHOLE = " all or none"


class Books:
    """One unit's books. `apply` takes each of its messages, once and in order."""

    def __init__(self) -> None:
        self.statuses: dict[str, str] = {}
        self._sizes: defaultdict[tuple[str, str], Counter[Decimal]] = defaultdict(Counter)
        self._orders: dict[int, tuple[str, str, Decimal, int]] = {}

        self._by_osi: dict[str | None, str] = {}

    def levels(
        self, symbol: str, side: str, all_or_none: bool = False
    ) -> list[tuple[Decimal, int]]:
        """Best first. `side` is B or S. All-or-none orders are kept apart from the firm quotes.

        `symbol` may be an OSI symbol, once the feed has mapped it.
        """
        symbol = self._by_osi.get(as_osi(symbol) or "", symbol)
        return sorted(self._sizes[symbol, side + _WHOLE * all_or_none].items(), reverse=side == "B")

    def apply(self, message: Message) -> None:
        name, fields = message.name, message.fields
        symbol = fields.get("Symbol") or fields.get("Complex Instrument Id", "")
        kind = _WHOLE if fields.get("Bit Fields", fields.get("Add Flags", 0)) & ALL_OR_NONE else ""
        if name == "Unit Clear":
            self._sizes.clear()
            self._orders.clear()
        elif name == "Symbol Mapping":
            self._by_osi[as_osi(fields["OSI Symbol"])] = fields["Feed Symbol"]
        elif name == "Trading Status":
            self.statuses[symbol] = fields["Trading Status"]
        elif name.startswith("Single Side"):
            self._set(symbol, fields["Side"] + kind, fields["Price"], fields["Quantity"])
        elif name.startswith("Two Side"):
            self._set(symbol, "B" + kind, fields["Bid Price"], fields["Bid Quantity"])
            self._set(symbol, "S" + kind, fields["Ask Price"], fields["Ask Quantity"])
        elif name.startswith("Add Order"):
            side, price, size = fields["Side Indicator"] + kind, fields["Price"], fields["Quantity"]
            self._put(fields["Order Id"], symbol, side, price, size)
        elif fields.get("Order Id") in self._orders:
            symbol, side, price, size = self._orders.pop(fields["Order Id"])
            self._change(symbol, side, price, -size)
            if name.startswith("Modify"):
                price, size = fields["Price"], fields["Quantity"]
            else:
                size -= fields.get("Executed Quantity") or fields.get("Canceled Quantity", size)
            self._put(fields["Order Id"], symbol, side, price, size)

    def _set(self, symbol: str, side: str, price: Decimal, size: int) -> None:
        self._sizes[symbol, side] = Counter({price: size} if size else {})

    def _put(self, order_id: int, symbol: str, side: str, price: Decimal, size: int) -> None:
        if size:
            self._orders[order_id] = symbol, side, price, size
            self._change(symbol, side, price, size)

    def _change(self, symbol: str, side: str, price: Decimal, size: int) -> None:
        sizes = self._sizes[symbol, side]
        sizes[price] += size
        if not sizes[price]:
            del sizes[price]
