"""A subscriber that misses nothing. It is also a reference for writing a feed handler."""

import asyncio
import socket
from collections.abc import AsyncIterator, Mapping
from contextlib import ExitStack, suppress
from typing import Any, Self

from feeds.recovery import read_packet
from protocol import recovery
from protocol.feed import split_packet
from protocol.fields import Fields
from protocol.packets import build_packet
from protocol.wire import MalformedError
from strikebook.client.feeds import decode, join
from strikebook.client.messages import Message, split_address, to_wire
from strikebook.client.orders import LoginError

_GAP_COUNT = 100  # the most that one request may ask for
_SPIN_BEYOND = 20_000  # missing messages: a spin is quicker than asking for more
_GRACE_SECONDS = 0.005  # for the other line to bring what one has lost
_RESEND_SECONDS = 0.1
_SKEW_SECONDS = 0.3  # between two lines
_STALE_SECONDS = 1.0
_HEARTBEAT_SECONDS = 1.0
_PATIENCE_SECONDS = 10.0


class _Link:
    """A connection to a gap request proxy or a spin server."""

    def __init__(self, address: str, login: Fields) -> None:
        self._address = split_address(address)
        self._login = login
        self._frames: list[bytes] = []

    async def __aenter__(self) -> Self:
        self._reader, self._writer = await asyncio.open_connection(*self._address)
        self._beats = asyncio.create_task(self._beat())
        try:
            self.send("Login", self._login)
            status = (await self.until("Login Response"))[0]["Status"]
            if status != "A":
                raise LoginError(status, 'it needs a session with port = "feed" that is not in use')
        except BaseException:
            await self.__aexit__()
            raise
        return self

    async def __aexit__(self, *exception: object) -> None:
        self._beats.cancel()
        self._writer.close()

    def send(self, name: str, fields: Fields) -> None:
        self._writer.write(build_packet(0, 0, [recovery.BY_NAME[name].encode(fields)]))

    async def until(self, name: str) -> tuple[Fields, list[bytes]]:
        """The next message of that name, and the feed messages that came before it."""
        wanted, passed = recovery.BY_NAME[name], list[bytes]()
        while True:
            while not self._frames:
                try:
                    async with asyncio.timeout(_PATIENCE_SECONDS):
                        self._frames = (await read_packet(self._reader))[::-1]
                except (asyncio.IncompleteReadError, MalformedError):
                    raise ConnectionError("the exchange closed the connection") from None
            frame = self._frames.pop()
            if frame[1] == wanted.code:
                return wanted.decode(frame), passed
            if frame[1] not in recovery.MESSAGES:
                passed.append(frame)

    async def _beat(self) -> None:
        while not self._writer.is_closing():
            await asyncio.sleep(_HEARTBEAT_SECONDS)
            self._writer.write(build_packet(0, 0, []))


class RecoveringFeedClient:
    """One unit of a sequenced feed: every message once, and in order.

    `line` is its entry in the info file, and the login is a `feed` session's. The book starts
    with Unit Clear and a spin. Both come again if a loss is too large or too old to be resent.
    Lines A and B are arbitrated. `gaps` and `spins` count the requests that were needed.
    """

    def __init__(
        self,
        line: Mapping[str, Any],
        *,
        username: str,
        sub_id: str,
        password: str,
        interface: str = "127.0.0.1",
    ) -> None:
        if "spin" not in line:
            raise ValueError(f"the {line['feed']} feed has no gap request proxy or spin server")
        login = {"Username": username, "SessionSubId": sub_id, "Password": password}
        self.gaps = self.spins = 0
        self._line, self._interface = line, interface
        self._login = to_wire(recovery.BY_NAME["Login"], login)
        self._next = 0  # zero while there is no book to apply messages to
        self._highest = 0
        self._early: dict[int, bytes] = {}
        self._stale_since = 0.0
        self._days = 0
        self._muted_until = 0.0
        self._opened: set[str] = set()  # the lines that have begun the day
        self._has_news = asyncio.Event()
        self._messages: asyncio.Queue[Message | Exception] = asyncio.Queue()
        self._stack = ExitStack()

    async def __aenter__(self) -> Self:
        loop, names = asyncio.get_running_loop(), ("live", "live_b", "gap", "gap_b")
        with ExitStack() as stack:
            # Join first: whatever comes during the spin is needed afterwards.
            for name in (name for name in names if name in self._line):
                udp = stack.enter_context(join(split_address(self._line[name]), self._interface))
                loop.add_reader(udp, self._read, udp, name)
                stack.callback(loop.remove_reader, udp)
            await self._spin()
            stack.callback(asyncio.create_task(self._recover()).cancel)
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *exception: object) -> None:
        self._stack.close()

    async def receive(self) -> Message:
        """Raises `ConnectionError` once a loss cannot be recovered."""
        message = await self._messages.get()
        if isinstance(message, Exception):
            self._messages.put_nowait(message)
            raise message
        return message

    async def __aiter__(self) -> AsyncIterator[Message]:
        while True:
            yield await self.receive()

    def _read(self, udp: socket.socket, name: str) -> None:
        with suppress(BlockingIOError, MalformedError):
            self._take(udp.recv(65_535), name)

    def _take(self, packet: bytes, name: str) -> None:
        header, frames = split_packet(packet)
        first, is_live = header["Hdr Sequence"], name.startswith("live")
        if header["Hdr Unit"] != self._line["unit"]:
            return
        if not first:
            if is_live and not frames and self._next > 1:  # only so between days
                self._turn_day()
            for frame in frames:
                self._deliver(frame, 0)
            return
        if is_live and first == 1 and frames:
            self._open_day(name)
        if _now() < self._muted_until and name not in self._opened:
            return
        if is_live:
            self._watch_for_restart(first + len(frames))
            self._highest = max(self._highest, first + len(frames) - 1)
        for sequence, frame in enumerate(frames, first):
            if sequence >= self._next:
                self._early[sequence] = frame
        self._release()

    def _turn_day(self) -> None:
        """For a moment the other lines may still carry yesterday's numbers, so none is heard."""
        self._next, self._highest, self._early = int(self._next > 0), 0, {}
        self._muted_until, self._opened = _now() + _SKEW_SECONDS, set()
        self._days += 1

    def _open_day(self, name: str) -> None:
        is_copy = self._opened and name not in self._opened and _now() < self._muted_until
        if not is_copy:
            self._turn_day()
        self._opened.add(name)

    def _watch_for_restart(self, end: int) -> None:
        """Numbers that stay behind ours mean a new day, whose End of Session was lost."""
        if end >= self._next:
            self._stale_since = 0.0
        elif not self._stale_since:
            self._stale_since = _now()
        elif _now() - self._stale_since > _STALE_SECONDS:
            self._next = 0

    def _release(self) -> None:
        while self._next in self._early:
            message = self._deliver(self._early.pop(self._next), self._next)
            self._next += 1
            if message.name == "End of Session":
                self._turn_day()
        self._has_news.set()

    def _deliver(self, frame: bytes, sequence: int) -> Message:
        message = decode(self._line["feed"], frame, self._line["unit"], sequence)
        self._messages.put_nowait(message)
        return message

    async def _recover(self) -> None:
        try:
            async with _Link(self._line["gap_proxy"], self._login) as proxy:
                while True:
                    while self._highest < self._next:
                        self._has_news.clear()
                        await self._has_news.wait()
                    await asyncio.sleep(_GRACE_SECONDS)
                    if not await self._fill_gaps(proxy):
                        await self._spin()
        except OSError as error:
            self._messages.put_nowait(ConnectionError(f"cannot recover: {error}"))

    async def _fill_gaps(self, proxy: _Link) -> bool:
        """Asks for what is missing, a request for each hundred. False if only a spin will do."""
        first, last, status = self._next, self._highest, "A"
        if not first or last - first - len(self._early) > _SPIN_BEYOND:
            return False
        while first <= last and status == "A":
            if first < self._next or first in self._early:
                first += 1
                continue
            count = min(_GAP_COUNT, last - first + 1)
            self.gaps += 1
            proxy.send(
                "Gap Request", {"Unit": self._line["unit"], "Sequence": first, "Count": count}
            )
            status, first = (await proxy.until("Gap Response"))[0]["Status"], first + count
        with suppress(TimeoutError):
            async with asyncio.timeout(_RESEND_SECONDS):
                while 0 < self._next <= last:
                    self._has_news.clear()
                    await self._has_news.wait()
        return status in "AS"  # the allowance for a second is soon renewed

    async def _spin(self) -> None:
        self._next, self._highest, self._early, self._stale_since = 0, 0, {}, 0.0
        async with _Link(self._line["spin"], self._login) as server:
            answer, day = {"Status": ""}, self._days
            while answer["Status"] != "A" or day != self._days:
                day = self._days
                server.send("Spin Request", (await server.until("Spin Image Available"))[0])
                answer = (await server.until("Spin Response"))[0]
                if answer["Status"] == "A":
                    _, image = await server.until("Spin Finished")
        self.spins += 1
        self._messages.put_nowait(Message("Unit Clear", {}, self._line["unit"]))
        for frame in image:
            self._deliver(frame, 0)
        self._next = int(answer["Sequence"]) + 1
        self._early = {n: frame for n, frame in self._early.items() if n >= self._next}
        self._release()


def _now() -> float:
    return asyncio.get_running_loop().time()
