"""An asyncio BOE client, for either dialect."""

import asyncio
from collections.abc import Iterable, Mapping, Sequence
from time import time_ns
from typing import Any, Literal

from exchange.model.listing import as_osi
from strikebook.client.messages import Message, Price
from strikebook.client.session import LoginError, OrderSession

__all__ = ["LoginError", "OrderClient"]

Side = Literal["buy", "sell"]
TimeInForce = Literal["day", "gtc", "opg", "ioc", "fok", "gtd", "cls"]
CrossKind = Literal["aim", "qcc", "sam"]

_SIDES = {"buy": "1", "sell": "2"}
_TIMES_IN_FORCE = {
    "day": "0",
    "gtc": "1",
    "opg": "2",
    "ioc": "3",
    "fok": "4",
    "gtd": "6",
    "cls": "7",
}
_CROSS_TYPES = {"aim": "1", "qcc": "2", "sam": "3"}
_PARTY_FIELDS = """ClOrdID OpenClose GiveUpFirmID Account CMTANumber ClearingAccount
    ClearingOptionalData FrequentTraderID EquityPartyId EquityPartyID
    EquityLegShortSell""".split()  # noqa: SIM905
_MOST_IN_EFFECTS = 12  # in v2, more legs need LegPositionEffectsExt


class OrderClient(OrderSession):
    """One BOE session: `async with` logs in, keeps up heartbeats, and logs out.

    Nothing is replayed unless `sequences` is given: the last number received from each unit,
    or `{}` for the whole day. A previous client's `sequences` resumes where it stopped.
    Quotes and Capacity M orders clear to `maker_account`, which is by default the username.
    A series may be named by its OSI symbol. For quotes, `symbols` must map that to its Cboe symbol.
    """

    def new_order(
        self,
        side: Side,
        quantity: int,
        symbol: str,
        price: Price | None = None,
        *,
        capacity: str = "C",
        time_in_force: TimeInForce = "day",
        all_or_none: bool = False,
        **fields: Any,
    ) -> str:
        """Sends a limit order, or with no price a market order. Returns its ClOrdID."""
        order = self._order(side, quantity, symbol, capacity, time_in_force)
        order |= {"ExecInst": "G"} if all_or_none else {}
        order |= {"OpenClose": "O", **_priced(price, fields)}
        self.send("New Order", **order)
        return str(order["ClOrdID"])

    async def create_strategy(
        self, legs: Iterable[tuple[Side, int, str]], **fields: Any
    ) -> Message:
        """Defines a strategy by its legs, each (side, ratio, symbol), and returns the answer.

        A stock leg has the underlying as its symbol, and shares as its ratio. The answer's Symbol
        is the one to trade, unless its name ends in "Rejected". It also comes through `receive`,
        in its turn.
        """
        prefix, name = "Leg" if self._is_v2 else "", fields.pop("ClOrdID", self._next_id())
        fields["Legs"] = [
            {
                **{prefix + k: v for k, v in self._series(symbol, is_leg=True).items()},
                f"{prefix}RatioQty": ratio,
                f"{prefix}Side": _code("side", _SIDES, side),
            }
            for side, ratio, symbol in legs
        ]
        self.send("New Complex Instrument", ClOrdID=name, **fields)
        answer = self._awaited[name] = asyncio.Future[Message]()
        return await answer

    def new_complex_order(
        self,
        side: Side,
        quantity: int,
        symbol: str,
        price: Price | None = None,
        *,
        positions: str,
        capacity: str = "C",
        time_in_force: TimeInForce = "day",
        all_or_none: bool = False,
        auction_id: int = 0,
        **fields: Any,
    ) -> str:
        """Sends an order for a strategy, or a response to its auction. Returns the ClOrdID.

        `price` is the net price, and `positions` has an O (open) or a C (close) for each option
        leg, and then an N for any stock.
        """
        order = self._order(side, quantity, symbol, capacity, time_in_force)
        order |= {"ExecInst": "G"} if all_or_none else {}
        order["Legs"] = [{"LegPositionEffect": code} for code in positions]
        order["AuctionId" if self._is_v2 else "AuctionID"] = auction_id
        if "DrillThruProtection" in fields and not self._is_v2:
            order["UseDrillThruOverride"] = "Y"
        order |= _priced(price, fields)
        self.send("New Complex Order", **order)
        return str(order["ClOrdID"])

    def _order(
        self, side: Side, quantity: int, symbol: str, capacity: str, time_in_force: TimeInForce
    ) -> dict[str, Any]:
        return {
            "ClOrdID": self._next_id(),
            "Side": _code("side", _SIDES, side),
            "OrderQty": quantity,
            **self._series(symbol),
            "Capacity": capacity,
            "TimeInForce": _code("time_in_force", _TIMES_IN_FORCE, time_in_force),
            **self._account(capacity),
        }

    def _series(self, symbol: str, is_leg: bool = False) -> dict[str, Any]:
        """An OSI symbol goes in its parts, unless the exchange's own symbol for it is known."""
        osi = as_osi(symbol)
        if osi is None or osi in self._symbols:
            return {"Symbol": self._quoted(symbol)}
        kind = {"CFICode": f"O{osi[12]}"} if is_leg else {"PutOrCall": "01"[osi[12] == "C"]}
        parts = {"MaturityDate": int(f"20{osi[6:12]}"), "StrikePrice": f"{osi[13:18]}.{osi[18:]}"}
        return {"Symbol": osi[:6].rstrip(), **parts, **kind}

    def _quoted(self, symbol: str) -> str:
        osi = as_osi(symbol)
        if osi is not None and osi not in self._symbols:
            raise ValueError(f"a quote has no room for {osi!r}: pass its Cboe symbol in `symbols`")
        return symbol if osi is None else self._symbols[osi]

    def _account(self, capacity: str) -> dict[str, str]:
        return {"ClearingAccount": self._maker_account} if capacity == "M" else {}

    def modify(self, cl_ord_id: str, quantity: int, price: Price | None, **fields: Any) -> str:
        """Changes an order's total quantity and its price. Returns its new ClOrdID."""
        change = {"ClOrdID": self._next_id(), "OrigClOrdID": cl_ord_id, "OrderQty": quantity}
        change |= _priced(price, fields)
        self.send("Modify Order", **change)
        return str(change["ClOrdID"])

    def cancel(self, cl_ord_id: str, **fields: Any) -> None:
        stamp = {"SendTime": time_ns()} if self._is_v2 else {}
        self.send("Cancel Order", OrigClOrdID=cl_ord_id, **stamp | fields)

    def cross(
        self,
        side: Side,
        quantity: int,
        symbol: str,
        price: Price,
        *,
        capacity: str = "C",
        contra_capacity: str | None = None,
        kind: CrossKind = "aim",
        positions: str = "",
        contras: Sequence[int] = (),
        contra_fields: Mapping[str, Any] | None = None,
        **fields: Any,
    ) -> str:
        """Crosses an agency order on `side`, stopped at `price`. Returns the CrossID.

        An "aim" is a BAM. With `positions`, as for `new_complex_order`, `symbol` is a strategy.
        `contras` splits the other side among several parties, by size. Their Capacity is by
        default F, but B in a SAM, which may not solicit the firm's own order. The ClOrdIDs are the
        CrossID followed by "a" for the agency order, and by "c", "c2", "c3" and so on.
        A field that each party has, such as Account, is the agency order's, and `contra_fields`
        are those of the others.
        """
        name, agency = fields.pop("CrossID", self._next_id()), _code("side", _SIDES, side)
        other, role = "2" if agency == "1" else "1", contra_capacity or "BF"[kind != "sam"]
        own = {k: fields.pop(k) for k in [*fields] if self._is_a_partys(k, bool(positions))}
        parties = [self._party(f"{name}a", agency, capacity, quantity, positions) | own]
        for number, size in enumerate(contras or [quantity], 1):
            suffix = f"c{number}" if number > 1 else "c"
            party = self._party(name + suffix, other, role, size, positions)
            parties.append(party | dict(contra_fields or {}))
        cross = {
            "CrossID": name,
            "CrossType": _code("kind", _CROSS_TYPES, kind),
            "CrossPrioritization": agency,
            "Price": price,
            "OrderQty": quantity,
            **self._series(symbol),
            "Groups": parties,
        }
        if positions and not self._is_v2:
            cross["Legs"] = [{"LegPositionEffect": code} for code in positions * len(parties)]
        self.send("New Order Cross Multileg" if positions else "New Order Cross", **cross | fields)
        return str(name)

    def _is_a_partys(self, name: str, is_multileg: bool) -> bool:
        """BOE 2.10.11 has one ClearingOptionalData for all of a simple cross."""
        is_shared = name == "ClearingOptionalData" and self._is_v2 and not is_multileg
        return name in _PARTY_FIELDS and not is_shared

    def _party(self, name: str, side: str, role: str, size: int, positions: str) -> dict[str, Any]:
        party = {"ClOrdID": name, "Side": side, "Capacity": role, "AllocQty": size}
        if not positions:
            party["OpenClose"] = "O"
        elif self._is_v2:
            is_long = len(positions) > _MOST_IN_EFFECTS
            party["LegPositionEffectsExt" if is_long else "LegPositionEffects"] = positions
        return party | self._account(role)

    def respond(
        self, auction_id: int, side: Side, quantity: int, symbol: str, price: Price, **terms: Any
    ) -> str:
        """Responds to an auction. `terms` are as for `new_order`. Returns the ClOrdID."""
        terms["AuctionId" if self._is_v2 else "AuctionID"] = auction_id
        return self.new_order(side, quantity, symbol, price, **terms)

    def quote(
        self,
        quotes: Iterable[tuple[Side, int, str, Price]],
        *,
        post_only: bool = True,
        **fields: Any,
    ) -> str:
        """On a bulk port, sets up to 20 quotes, each (side, size, symbol, price), in one class.

        A size of 0 withdraws a quote. Returns the QuoteUpdateID.
        """
        name = "Symbol" if self._is_v2 else "QuoteSymbol"
        update = {
            "QuoteUpdateID": self._next_id(),
            "PostingInstruction": "P" if post_only else "B",
            "SessionEligibility": "R",
            "ClearingAccount": self._maker_account,
            "SendTime": time_ns(),
            "Quotes": [
                {
                    name: self._quoted(symbol),
                    "Side": _code("side", _SIDES, side),
                    "OpenClose": "O",
                    "Price": price,
                    "OrderQty": size,
                }
                for side, size, symbol, price in quotes
            ],
            **({"Capacity": "M"} if self._is_v2 else {}),
            **fields,
        }
        self.send("Quote Update", **update)
        return str(update["QuoteUpdateID"])

    def purge(
        self, *, underlying: str = "", efid: str = "", lockout: bool = False, **fields: Any
    ) -> str:
        """On a purge port, cancels the firm's orders and quotes. Returns the MassCancelID."""
        request = {
            "MassCancelID": self._next_id(),
            "MassCancelInst": f"{'F' if efid else 'A'}B{'L' if lockout else 'N'}",
            "ClearingFirm": efid,
            "RiskRoot": underlying,
            "SendTime": time_ns(),
            **fields,
        }
        self.send("Purge Orders", **request)
        return str(request["MassCancelID"])

    def reset_risk(self, efid: str, *, underlying: str = "", **fields: Any) -> str:
        """Lifts one class's trips and lockouts, or the firm-wide ones. Returns the RiskStatusID."""
        request = {"RiskStatusID": self._next_id(), "RiskReset": "S" if underlying else "F"}
        request |= {"ClearingFirm": efid, "RiskRoot": underlying, **fields}
        self.send("Reset Risk", **request)
        return request["RiskStatusID"]


def _code(name: str, codes: dict[str, str], value: str) -> str:
    if value not in codes:
        raise ValueError(f"{name} must be one of {', '.join(codes)}, not {value!r}")
    return codes[value]


def _priced(price: Price | None, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Adds the Price, and the OrdType that follows from it and from any StopPx."""
    is_stop = "StopPx" in fields
    if price is None:
        return {"OrdType": "3" if is_stop else "1", **fields}
    return {"OrdType": "4" if is_stop else "2", "Price": price, **fields}
