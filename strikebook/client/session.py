"""One BOE session, in either dialect: its login, heartbeats, sequence numbers and messages."""

import asyncio
import struct
from collections.abc import AsyncIterator, Mapping
from contextlib import suppress
from itertools import count
from time import time_ns
from typing import Any, Literal, Self

from exchange.model.listing import as_osi
from protocol import boe2, boe3
from protocol.boe2.common import LATER, RETURN_BITFIELDS, UNIT_SEQUENCES
from protocol.fields import Fields
from protocol.wire import MalformedError
from strikebook.client.messages import Message, from_wire, split_address, to_wire

_VERSIONS = {"boe2": boe2, "boe3": boe3}
_RETURNED = """Side Price Symbol OrderQty OrigClOrdID LeavesQty DisplayPrice WorkingPrice
    BaseLiquidityIndicator SubLiquidityIndicator SecondaryOrderID ContraTrader ContraCapacity
    ClearingFirm MassCancelID Subreason MultilegReportingType SecondaryExecID
    CorrectedSize LegCFICode""".split()  # noqa: SIM905
_HEARTBEAT_SECONDS = 1.0
_PATIENCE_SECONDS = 10.0


class LoginError(ConnectionError):
    """The exchange refused the login. `status` is its LoginResponseStatus."""

    def __init__(self, status: str, text: str) -> None:
        super().__init__(f"login refused with status {status}: {text}")
        self.status = status


class OrderSession:
    """`async with` logs in, keeps up heartbeats, and logs out."""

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
        symbols: Mapping[str, str] | None = None,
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
        self._symbols = {as_osi(osi): symbol for osi, symbol in (symbols or {}).items()}
        self._sequence = 0
        self._ids = count(time_ns() // 1000)
        self._last_sent = 0.0
        self._messages: asyncio.Queue[Message | None] = asyncio.Queue()
        self._awaited: dict[str, asyncio.Future[Message]] = {}
        self._tasks: list[asyncio.Task[None]] = []

    async def __aenter__(self) -> Self:
        login, self._clock = self._login_request(), asyncio.get_running_loop().time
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
            if self._clock() - self._last_sent >= _HEARTBEAT_SECONDS:
                self.send("Client Heartbeat")
            await asyncio.sleep(self._last_sent + _HEARTBEAT_SECONDS - self._clock())

    def _write(self, frame: bytes) -> None:
        self._writer.write(frame)
        self._last_sent = self._clock()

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
