"""Wires a venue's engine, gateways and feeds to their sockets."""

import asyncio
import errno
import gc
import socket
from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import gettempdir
from typing import Any

import structlog
from aiohttp import web

from feeds.gaps import GapLimits, GapProxy, Gaps
from feeds.publisher import RECOVERABLE, Publisher
from feeds.recovery import Door
from feeds.recovery import Server as RecoveryServer
from feeds.spins import SpinServer
from gateways.boe.gateway import LISTENERS
from gateways.boe.session.connection import Connection
from gateways.control.access import Access
from gateways.control.api import ControlApi
from gateways.control.callers import MAX_CALLERS, Caller
from gateways.control.faults import Fault
from gateways.fix.switch import Switch
from protocol.passwords import scrub_fix, scrub_order_entry, scrub_recovery
from protocol.places import Files
from strikebook.console.content import Console, read_file
from strikebook.core import Core
from strikebook.errors import UserError
from strikebook.faults.injector import Injector
from strikebook.sockets import BACKLOG, Sockets, allow_more_files, count_spare_files, places_for
from strikebook.storage.folder import locked
from strikebook.storage.recovery import Launch, start
from strikebook.venue.lines import Key
from strikebook.venue.load import Venue

log = structlog.get_logger()
FAREWELL_SECONDS = 1.0
_NO_RESET_WITH_DATA = (
    "a reset would contradict the journal of --data: restart with an empty folder instead"
)
Watch = Callable[[str, asyncio.Protocol], asyncio.Protocol]
"""May stand in front of a new order entry or recovery connection, given its listener's name."""


class Server:
    """A running exchange, from `async with` until it exits. It is the control API's `Host`."""

    def __init__(self, venue: Venue, capture: Path | None = None, data: Path | None = None) -> None:
        self.venue = venue
        self._capture = capture
        self._data = data
        self._silence = venue.file.limits.silence_s
        self._recovery: dict[tuple[Key, str], RecoveryServer] = {}
        self.info: dict[str, Any] = {}
        self.stopping = asyncio.Event()
        self.has_failed = False
        self.watch: Watch = lambda listener, protocol: protocol
        self.why_no_reset = _NO_RESET_WITH_DATA if data else ""
        self._console = Console(lambda: self.core)
        self._stack = AsyncExitStack()
        self._callers = places_for("control", MAX_CALLERS)
        self._readers = places_for("feed", venue.file.limits.connections)

    async def __aenter__(self) -> "Server":
        async with AsyncExitStack() as stack:
            allow_more_files()
            try:
                await self._start(stack)
            except OSError as error:
                if error.errno != errno.EMFILE:
                    raise
                cure = "raise the limit, as with ulimit -n 10240"
                raise UserError(f"{self.venue.name}: too many open files: {cure}") from None
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._stack.aclose()

    async def _start(self, stack: AsyncExitStack) -> None:
        venue = self.venue
        if self._data is not None:
            stack.enter_context(locked(self._data))
        sockets = self._sockets = Sockets(venue, stack)
        self.info = sockets.info
        if self._capture is not None:
            self._start_capture(stack, self._capture)
        self.faults = Injector(sockets.lines, venue.file.seed)
        access = Access(sockets.token, tuple(venue.file.listen.control_names))
        api = self._api = ControlApi(
            self, self.info, venue.firms, [each.port for each in venue.sessions], access
        )
        self._spare_files = count_spare_files()
        self._start_trading(stack)

        for name in LISTENERS:
            await self._serve(
                stack, sockets.services[name], partial(self._entering, name), scrub_order_entry
            )
        await self._serve(
            stack, sockets.services["drop"], lambda: self.core.fix.connect("drop"), scrub_fix
        )
        for key, name in self._recovery:
            connect = partial(self._recovering, key, name)
            await self._serve(stack, sockets.recovery[key][name], connect, scrub_recovery)
        runner = web.AppRunner(api.app, access_log=None, shutdown_timeout=FAREWELL_SECONDS)
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        places, http = self._callers, runner.server
        assert http is not None
        await self._serve(stack, sockets.services["control"], lambda: Caller(places, http()))

    def _entering(self, listener: str) -> asyncio.Protocol:
        core = self.core
        boe = Connection(core.gateway, listener)
        if not core.fix.by_port:
            return self.watch(listener, boe)
        return self.watch(listener, Switch(boe, partial(core.fix.connect, listener)))

    def _recovering(self, key: Key, listener: str) -> asyncio.Protocol:
        return self.watch(listener, self._recovery[key, listener].protocol())

    def _start_trading(self, stack: AsyncExitStack) -> None:
        self._launch = Launch(self.venue, self._sockets.lines, self._fail, self._go_live)
        self._recorder = start(self._data, self._launch)
        stack.callback(lambda: self._recorder.close())
        stack.push_async_callback(self._stop_trading)
        self._open()

    def _go_live(self, core: Core) -> None:
        self.core, self._sockets.is_muted = core, False

    def _open(self) -> None:
        core = self.core
        self._api.context.attach(
            core.gateway, core.fix, core.desk, core.past, core.metrics, core.background
        )
        self.faults.attach(core)
        self._door = Door(self.venue.feed_logins, core.guard, self._readers)
        self._recovery = self._recovery_servers(core.publisher)
        self.allow_silence(self._silence)
        listeners = [core.gateway.places, core.fix.places, self._readers, self._callers]
        self.files = Files(self._spare_files, listeners)
        core.start()
        core.sequencer.flush()

    def allow_silence(self, seconds: float) -> None:
        """For a BOE session. With 0 for ever, and for FIX, gap and spin sessions too."""
        self._silence = self.core.gateway.silence = seconds
        self._door.is_patient = self.core.fix.is_patient = not seconds

    def _close(self) -> Core:
        self.faults.clear()
        for server in self._recovery.values():
            server.stop()
        self.core.stop(ends_day=self._data is None)
        return self.core

    async def _stop_trading(self) -> None:
        await self.apply_received()
        await _see_off(self._close())

    def inject(self, fault: Fault) -> None:
        self.faults.inject(fault)

    async def apply_received(self) -> None:
        await self.core.gateway.turns.catch_up()

    async def reset(self) -> None:
        old = self._close()  # with no await until `_open`, so that no connection finds it closed
        recorder, self._recorder = (
            self._recorder,
            start(None, replace(self._launch, follows_reset=True)),
        )
        self._open()
        await _see_off(old)
        recorder.close()
        del old, recorder
        gc.collect()  # `serve` would leave it until it is quiet

    def console_file(self, name: str) -> bytes:
        return read_file(name)

    async def console_snapshot(self, query: Mapping[str, str]) -> bytes:
        return await self._console.snapshot(query)

    def _recovery_servers(self, publisher: Publisher) -> dict[tuple[Key, str], RecoveryServer]:
        feeds, units = self.venue.file.feeds, publisher.units
        door = self._door
        allowances = feeds.gaps_per_second, feeds.gaps_per_minute, feeds.gaps_per_day
        servers: dict[tuple[Key, str], RecoveryServer] = {}
        for feed in RECOVERABLE:
            channels = {number: unit.channels[feed] for number, unit in units.items()}
            gaps = Gaps(channels, GapLimits(feeds.gap_count, *allowances))
            self.core.metrics.gap_requests[feed] = gaps.answers
            for number, channel in channels.items():
                instruments = partial(units[number].instruments, feed)
                servers[(feed, number), "gap_proxy"] = GapProxy(door, gaps)
                servers[(feed, number), "spin"] = SpinServer(door, channel, instruments)
        return servers

    async def _serve(
        self,
        stack: AsyncExitStack,
        listener: socket.socket,
        factory: Callable[[], asyncio.Protocol],
        scrub: Callable[[bytes], tuple[bytes, bytes]] | None = None,
    ) -> None:
        """With `scrub`, the listener's traffic goes into any capture."""
        capture, protocol = self._sockets.capture, factory
        if capture is not None and scrub is not None:
            from feeds.capture import Tap

            def protocol() -> asyncio.Protocol:
                return Tap(capture, scrub, factory())

        server = await asyncio.get_running_loop().create_server(
            protocol, sock=listener, backlog=BACKLOG
        )
        stack.callback(server.close)

    def _start_capture(self, stack: AsyncExitStack, path: Path) -> None:
        from feeds.capture import Capture

        try:
            self._sockets.capture = Capture(path.open("wb"))
        except OSError as error:
            raise UserError(f"{path}: cannot write it ({error.strerror}): name another") from None
        stack.callback(self._sockets.capture.close)
        self._sockets.capture.keep_flushing()

    def _fail(self, cause: str, error: Exception) -> None:
        if isinstance(error, OSError):
            log.critical(
                "the journal cannot be written, so the exchange stops: make room, and restart",
                folder=str(self._data or gettempdir()),
                why=error.strerror,
            )
        else:
            log.critical("the engine failed, so the exchange stops", command=cause, exc_info=error)
        self.has_failed = self._sockets.is_muted = True
        self.core.abandon("The exchange has stopped, and kept nothing unanswered")
        for server in self._recovery.values():
            server.stop()
        self.stopping.set()


async def _see_off(core: Core) -> None:
    await core.gateway.drain(FAREWELL_SECONDS)
    await core.fix.drain(FAREWELL_SECONDS)
    core.fix.hang_up()
