"""What gap request proxies and spin servers share: the login, heartbeats and framing."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from time import monotonic
from typing import Concatenate, ParamSpec

import structlog
from librt.strings import BytesWriter

from feeds.channel import HEARTBEAT_SECONDS
from protocol import recovery as declared
from protocol.feed import UNIT_HEADER, split_packet
from protocol.generated import recovery
from protocol.generated.feed_records import RecoveryRequest
from protocol.packets import pack
from protocol.passwords import LoginGuard
from protocol.places import Places
from protocol.wire import MalformedError, MisfitError

log = structlog.get_logger()

P = ParamSpec("P")
LOGIN_SECONDS = 5.0
SILENCE_SECONDS = 10.0  # two of the heartbeats that are due every five
TICK_SECONDS = 0.05
MAX_UNREAD_BYTES = 2**20


@dataclass(frozen=True)
class Login:
    username: str
    sub_id: str
    password: str = field(repr=False)
    disabled: bool = False


@dataclass
class Door:
    """What all of a venue's recovery servers share."""

    logins: list[Login]
    guard: LoginGuard
    places: Places
    is_patient: bool = False  # a silent client stays


class Client:
    """One logged-in connection."""

    def __init__(self, writer: asyncio.StreamWriter) -> None:
        self.writer = writer
        self.last_sent = monotonic()

    def send(
        self, write: Callable[Concatenate[BytesWriter, P], None], *args: P.args, **kwargs: P.kwargs
    ) -> None:
        """Sends the message that one of the generated functions writes."""
        out = BytesWriter()
        write(out, *args, **kwargs)
        self.write(0, out.getvalue(), 1)

    def write(self, unit: int, messages: bytes, count: int) -> None:
        transport = self.writer.transport
        if transport.get_write_buffer_size() > MAX_UNREAD_BYTES:
            transport.abort()
        elif not transport.is_closing():
            self.writer.write(pack(unit, 0, messages, count))
            self.last_sent = monotonic()


class Conversation(ABC):
    @abstractmethod
    def take(self, request: RecoveryRequest) -> None:
        """Answers a request. One that is for the other kind of server is ignored."""

    def tick(self) -> None:  # noqa: B027
        """Called often, while the connection lasts."""

    def end(self) -> None:  # noqa: B027
        """Called when it has ended."""


class Server(ABC):
    def __init__(self, door: Door) -> None:
        self._door = door
        self._in_use: set[Login] = set()
        self._tasks: set[asyncio.Task[None]] = set()

    @abstractmethod
    def converse(self, client: Client, login: Login) -> Conversation:
        """Begins with a client whose login was accepted."""

    def protocol(self) -> asyncio.Protocol:
        return asyncio.StreamReaderProtocol(asyncio.StreamReader(), self._accept)

    def stop(self) -> None:
        for task in self._tasks:
            task.cancel()

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if self._is_full():
            writer.close()
            return
        client = Client(writer)
        self._door.places.wait(client, writer.transport.abort)
        task = asyncio.create_task(self._serve(reader, client))
        self._tasks.add(task)
        task.add_done_callback(partial(self._forget, client))

    def _is_full(self) -> bool:
        if self._door.places.is_full:
            log.warning("too many connections", port="feed")
        return self._door.places.is_full

    def _forget(self, client: Client, task: asyncio.Task[None]) -> None:
        self._door.places.leave(client)
        self._tasks.discard(task)

    async def _serve(self, reader: asyncio.StreamReader, client: Client) -> None:
        try:
            with suppress(ConnectionError, asyncio.IncompleteReadError):
                async with _patience(LOGIN_SECONDS):
                    while not (requests := await _read(reader)):
                        pass
                if not self._is_full() and (login := self._log_in(client, requests[0])):
                    self._door.places.take(client)
                    await self._run(reader, client, login, requests[1:])
        except (MalformedError, TimeoutError) as error:
            log.warning("feed connection closed", why=str(error) or "no heartbeat or message")
        finally:
            if client.writer.transport.get_write_buffer_size():
                client.writer.transport.abort()
            client.writer.close()

    def _log_in(self, client: Client, request: RecoveryRequest) -> Login | None:
        if request.name != "Login":
            raise MalformedError("the first message must be a Login")
        users = [each for each in self._door.logins if each.username == request.username]
        login = next((each for each in users if each.sub_id == request.session_sub_id), None)
        if login is None:
            status = "S" if users else "N"
        elif self._door.guard.refusal(login, request.password, login.password, monotonic()):
            status = "N"
        else:
            status = "S" if login.disabled else "B" if login in self._in_use else "A"
        client.send(recovery.login_response, status)
        if status != "A":
            log.warning("feed login refused", status=status)
        return login if status == "A" else None

    async def _run(
        self,
        reader: asyncio.StreamReader,
        client: Client,
        login: Login,
        requests: list[RecoveryRequest],
    ) -> None:
        self._in_use.add(login)
        conversation = self.converse(client, login)
        ticker = asyncio.create_task(_tick(client, conversation))
        try:
            while True:
                for request in requests:
                    conversation.take(request)
                await asyncio.sleep(0)  # a flood of requests must not hold up matching
                async with _patience(SILENCE_SECONDS, self._door):
                    requests = await _read(reader)
        finally:
            ticker.cancel()
            conversation.end()
            self._in_use.discard(login)


@asynccontextmanager
async def _patience(seconds: float, door: Door | None = None) -> AsyncIterator[None]:
    """A time-out that lets waiting input in first, in case it was the exchange that stalled."""
    loop = asyncio.get_running_loop()

    def run_out() -> None:
        if door is None or not door.is_patient:
            timeout.reschedule(loop.time() + TICK_SECONDS)

    async with asyncio.timeout(None) as timeout:
        alarm = loop.call_later(seconds, run_out)
        try:
            yield
        finally:
            alarm.cancel()


async def _tick(client: Client, conversation: Conversation) -> None:
    while True:
        await asyncio.sleep(TICK_SECONDS)
        conversation.tick()
        if monotonic() - client.last_sent >= HEARTBEAT_SECONDS:
            client.write(0, b"", 0)


async def read_packet(reader: asyncio.StreamReader) -> list[bytes]:
    header = await reader.readexactly(UNIT_HEADER.size)
    rest = UNIT_HEADER.decode(header)[0]["Hdr Length"] - len(header)
    return split_packet(header + await reader.readexactly(max(rest, 0)))[1]


async def _read(reader: asyncio.StreamReader) -> list[RecoveryRequest]:
    """One packet's messages. A heartbeat has none, and one that is no request has no name."""
    requests = []
    for frame in await read_packet(reader):
        known = declared.MESSAGES.get(frame[1])
        if known and len(frame) < known.plain.size:
            raise MalformedError(f"{known.name} is too short at {len(frame)} bytes")
        try:
            requests.append(recovery.read(frame[1], frame))
        except MisfitError:
            requests.append(RecoveryRequest())
    return requests
