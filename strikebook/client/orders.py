"""An asyncio BOE client, for either dialect."""

import asyncio
import struct
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import suppress
from itertools import count
from time import monotonic, time_ns
from typing import Any, Literal, Self

from protocol import boe2, boe3
from protocol.boe2.common import LATER, RETURN_BITFIELDS, UNIT_SEQUENCES
from protocol.fields import Fields
from protocol.wire import MalformedError
from strikebook.client.messages import Message, Price, from_wire, split_address, to_wire

Side = Literal["buy", "sell"]
TimeInForce = Literal["day", "gtc", "opg", "ioc", "fok", "gtd"]

_SIDES = {"buy": "1", "sell": "2"}
_TIMES_IN_FORCE = {"day": "0", "gtc": "1", "opg": "2", "ioc": "3", "fok": "4", "gtd": "6"}
_VERSIONS = {"boe2": boe2, "boe3": boe3}
_RETURNED = """Side Price Symbol OrderQty OrigClOrdID LeavesQty DisplayPrice WorkingPrice
    BaseLiquidityIndicator SubLiquidityIndicator SecondaryOrderID ContraTrader ContraCapacity
    ClearingFirm MassCancelID Subreason MultilegReportingType SecondaryExecID
    CorrectedSize""".split()  # noqa: SIM905
_HEARTBEAT_SECONDS = 1.0
_PATIENCE_SECONDS = 10.0


class LoginError(ConnectionError):
    """The exchange refused the login. `status` is its LoginResponseStatus."""

    def __init__(self, status: str, text: str) -> None:
        super().__init__(f"login refused with status {status}: {text}")
        self.status = status


class OrderClient:
    """One BOE session: `async with` logs in, keeps up heartbeats, and logs out.

    Nothing is replayed unless `sequences` is given: the last number received from each unit,
    or `{}` for the whole day. A previous client's `sequences` resumes where it stopped.
    Quotes and Capacity M orders clear to `maker_account`, which is by default the username.
    """

    def __init__(
        self,
        address: str,
        *,
        username: str,
        sub_id: str,
        password: str,
        protocol: Literal["boe2", "boe3"] = "boe3",
        sequences: Mapping[int, int] | None = None,
        maker_account: str | None = None,
    ) -> None:
        if protocol not in _VERSIONS:
            raise ValueError(f"protocol must be boe2 or boe3, not {protocol!r}")
        self.sequences: dict[int, int] = dict(sequences or {})
        self._address = split_address(address)
        self._is_v2 = protocol == "boe2"
        self._inbound, self._outbound = _VERSIONS[protocol].INBOUND, _VERSIONS[protocol].OUTBOUND
        self._identity = username, sub_id, password
        self._maker_account = username if maker_account is None else maker_account
        self._replays = sequences is not None
        self._sequence = 0
        self._ids = count(time_ns() // 1000)
        self._last_sent = 0.0
        self._messages: asyncio.Queue[Message | None] = asyncio.Queue()
        self._awaited: dict[str, asyncio.Future[Message]] = {}
        self._tasks: list[asyncio.Task[None]] = []

    async def __aenter__(self) -> Self:
        login = self._login_request()
        unread = [self._messages.get_nowait() for _ in range(self._messages.qsize())]
        for message in filter(None, unread):  # less the mark of an earlier connection's end
            self._messages.put_nowait(message)
        self._reader, self._writer = await asyncio.open_connection(*self._address)
        try:
            self._write(login)
            async with asyncio.timeout(_PATIENCE_SECONDS):
                self._take_login_response(await self._read())
            self._tasks = [asyncio.create_task(self._beat())]
            while (message := await self._read()).name != "Replay Complete":
                self._keep(message)
        except BaseException:
            self._abandon()
            raise
        self._tasks.append(asyncio.create_task(self._listen()))
        return self

    async def __aexit__(self, *exception: object) -> None:
        with suppress(ConnectionError, TimeoutError):
            self.send("Logout Request")
            await asyncio.wait_for(self._tasks[-1], _PATIENCE_SECONDS)
        self._abandon()

    def send(self, name: str, /, **fields: Any) -> None:
        """Sends any message, by its name and its fields' names in the specification."""
        if self._writer.is_closing():
            raise ConnectionError("the session has ended")
        message = self._inbound.by_name.get(name)
        if message is None:
            raise ValueError(f"this dialect has no message {name!r}")
        if any("ClearingOptionalData" in party for party in fields.get("Groups", ())):
            message = self._inbound.of_revision(LATER).get(name, message)
        values = to_wire(message, fields)
        if message.bitfields_name:
            items = [
                i for v in values.values() if isinstance(v, list) for i in v if isinstance(i, dict)
            ]
            names = [*values, *(key for item in items for key in item)]
            values[message.bitfields_name] = message.bitfields_for(names)
        try:
            frame = message.encode(
                values | {"SequenceNumber": message.sequenced * (self._sequence + 1)}
            )
        except struct.error:
            raise ValueError(f"a number is too large, or negative, for {name}") from None
        self._sequence += message.sequenced
        self._write(frame)

    def new_order(
        self,
        side: Side,
        quantity: int,
        symbol: str,
        price: Price | None = None,
        *,
        capacity: str = "C",
        time_in_force: TimeInForce = "day",
        **fields: Any,
    ) -> str:
        """Sends a limit order, or with no price a market order. Returns its ClOrdID."""
        order = self._order(side, quantity, symbol, capacity, time_in_force)
        order |= {"OpenClose": "O", **_priced(price, fields)}
        self.send("New Order", **order)
        return str(order["ClOrdID"])

    async def create_strategy(
        self, legs: Iterable[tuple[Side, int, str]], **fields: Any
    ) -> Message:
        """Defines a strategy by its legs, each (side, ratio, symbol), and returns the answer.

        The answer's Symbol is the one to trade, unless its name ends in "Rejected". It also comes
        through `receive`, in its turn.
        """
        prefix, name = "Leg" if self._is_v2 else "", fields.pop("ClOrdID", self._next_id())
        fields["Legs"] = [
            {
                f"{prefix}Symbol": symbol,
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
        auction_id: int = 0,
        **fields: Any,
    ) -> str:
        """Sends an order for a strategy, or a response to its auction. Returns the ClOrdID.

        `price` is the net price, and `positions` has an O (open) or a C (close) for each leg.
        """
        order = self._order(side, quantity, symbol, capacity, time_in_force)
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
            "Symbol": symbol,
            "Capacity": capacity,
            "TimeInForce": _code("time_in_force", _TIMES_IN_FORCE, time_in_force),
            **self._account(capacity),
        }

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
        contra_capacity: str = "F",
        **fields: Any,
    ) -> str:
        """Starts a BAM for an agency order on `side`, stopped at `price`. Returns the CrossID.

        The two orders' ClOrdIDs are the CrossID followed by "a" and by "c".
        """
        name, agency = fields.pop("CrossID", self._next_id()), _code("side", _SIDES, side)
        parties = (("a", agency, capacity), ("c", "2" if agency == "1" else "1", contra_capacity))
        cross = {
            "CrossID": name,
            "CrossType": "1",
            "CrossPrioritization": agency,
            "Price": price,
            "OrderQty": quantity,
            "Symbol": symbol,
            "Groups": [
                {
                    "ClOrdID": name + suffix,
                    "Side": code,
                    "Capacity": role,
                    "AllocQty": quantity,
                    "OpenClose": "O",
                    **self._account(role),
                }
                for suffix, code, role in parties
            ],
        }
        self.send("New Order Cross", **cross | fields)
        return str(name)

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
                    name: symbol,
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

    async def receive(self) -> Message:
        """The next message, heartbeats aside. Raises `ConnectionError` once there are no more."""
        message = await self._messages.get()
        if message is None:
            self._messages.put_nowait(None)
            raise ConnectionError("the session has ended")
        return message

    async def __aiter__(self) -> AsyncIterator[Message]:
        with suppress(ConnectionError):
            while True:
                yield await self.receive()

    def _next_id(self) -> str:
        return f"{next(self._ids):x}"

    def _login_request(self) -> bytes:
        message = self._inbound.by_name["Login Request"]
        names = "Username" if self._is_v2 else "SessionID", "SessionSubID", "Password"
        fields = to_wire(message, dict(zip(names, self._identity, strict=True)))
        units = [{"UnitNumber": unit, "UnitSequence": n} for unit, n in self.sequences.items()]
        if self._is_v2:
            skip = int(not self._replays)
            first = {
                "ParamGroupType": UNIT_SEQUENCES,
                "NoUnspecifiedUnitReplay": skip,
                "Units": units,
            }
            fields["ParamGroups"] = [first, *self._return_bitfields()]
        else:
            fields |= {"ReplayInstruction": "R" if self._replays else "S", "Units": units}
        return bytes(message.encode(fields))

    def _return_bitfields(self) -> list[Fields]:
        return [
            {"ParamGroupType": RETURN_BITFIELDS, "MessageType": each.code, "ReturnBitfields": bits}
            for each in self._outbound.messages
            if (bits := list(each.bitfields_for(_RETURNED)))
        ]

    def _take_login_response(self, response: Message) -> None:
        if response.name != "Login Response":
            raise ConnectionError(f"expected a Login Response, but got {response}")
        if response["LoginResponseStatus"] != "A":
            raise LoginError(response["LoginResponseStatus"], response["LoginResponseText"])
        self._sequence = response["LastReceivedSequenceNumber" if self._is_v2 else "ClientSequence"]
        if not self._replays:
            self.sequences = {
                each["UnitNumber"]: each["UnitSequence"] for each in response["Units"]
            }

    async def _read(self) -> Message:
        try:
            header = await self._reader.readexactly(self._outbound.header_size)
            size, code = self._outbound.peek(header)
            frame = header + await self._reader.readexactly(size - len(header))
            message, fields = self._outbound.decode(code, frame)
        except asyncio.IncompleteReadError:
            raise ConnectionError("the exchange closed the connection") from None
        except MalformedError as error:
            raise ConnectionError(f"this is not a BOE port: {error}") from None
        return from_wire(message, fields, fields["MatchingUnit"], fields["SequenceNumber"])

    def _keep(self, message: Message) -> None:
        if message.sequence:
            self.sequences[message.unit] = message.sequence
        if "Complex Instrument" in message.name:
            answer = self._awaited.pop(message["ClOrdID"], None)
            if answer is not None and not answer.done():
                answer.set_result(message)
        if message.name != "Server Heartbeat":
            self._messages.put_nowait(message)

    async def _listen(self) -> None:
        try:
            with suppress(ConnectionError):
                while True:
                    self._keep(await self._read())
        finally:
            self._end()

    async def _beat(self) -> None:
        while not self._writer.is_closing():
            if monotonic() - self._last_sent >= _HEARTBEAT_SECONDS:
                self.send("Client Heartbeat")
            await asyncio.sleep(self._last_sent + _HEARTBEAT_SECONDS - monotonic())

    def _write(self, frame: bytes) -> None:
        self._writer.write(frame)
        self._last_sent = monotonic()

    def _abandon(self) -> None:
        for task in self._tasks:
            task.cancel()
        self._end()

    def _end(self) -> None:
        self._messages.put_nowait(None)
        self._writer.close()
        for answer in self._awaited.values():
            if not answer.done():
                answer.set_exception(ConnectionError("the session has ended"))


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
