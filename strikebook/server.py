"""Wires a venue's engine, gateways and feeds to their sockets."""

import asyncio
import socket
from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial
from pathlib import Path
from typing import Any

import structlog
from aiohttp import web

from exchange.clock import Clock
from exchange.commands import Command, SetRiskLimits
from exchange.engine import Engine
from exchange.sequencer import Sequencer
from feeds.gaps import GapLimits, GapProxy, Gaps
from feeds.publisher import RECOVERABLE, Publisher
from feeds.recovery import Server as RecoveryServer
from feeds.spins import SpinServer
from gateways.boe.connection import Connection
from gateways.boe.gateway import LISTENERS, Gateway
from gateways.control.api import ControlApi
from gateways.control.metrics import Metrics
from gateways.control.stories import Stories
from gateways.fix.connection import DropConnection
from gateways.fix.gateway import DropGateway
from protocol.passwords import scrub_boe, scrub_recovery
from strikebook.demo.background import Background
from strikebook.errors import UserError
from strikebook.sockets import Sockets
from strikebook.venue.lines import Key
from strikebook.venue.load import Venue

log = structlog.get_logger()
FAREWELL_SECONDS = 1.0


class Server:
    """A running exchange, from `async with` until it exits."""

    def __init__(self, venue: Venue, capture: Path | None = None) -> None:
        self.venue = venue
        self._capture = capture
        self.info: dict[str, Any] = {}
        self.stopping = asyncio.Event()
        self.has_failed = False
        self._stack = AsyncExitStack()

    async def __aenter__(self) -> "Server":
        async with AsyncExitStack() as stack:
            await self._start(stack)
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._stack.aclose()

    async def _start(self, stack: AsyncExitStack) -> None:
        venue, file = self.venue, self.venue.file
        sockets = self._sockets = Sockets(venue, stack)
        self.info = sockets.info
        if self._capture is not None:
            self._start_capture(stack, self._capture)
        lines = sockets.lines
        drop_lines = {
            f: lines["drop", f.id] for f in venue.firms.values() if ("drop", f.id) in lines
        }
        publisher = Publisher(
            venue.listing, lambda *key: lines[key], drop_lines, file.feeds.gap_range
        )

        clock = Clock(venue.start, running=file.clock.mode == "running")
        sequencer = Sequencer(Engine(venue.listing, file.seed, venue.start), clock, self._fail)
        gateway, stories = Gateway(sequencer, venue.sessions), Stories()
        self.gateway = gateway
        metrics = Metrics(gateway, publisher.count_packets)
        # Feeds first: a member that has its answer can count on the feed having gone out.
        sequencer.subscribers += [publisher, gateway, stories, metrics]
        drop = DropGateway(venue.drops)
        if venue.drops:
            sequencer.subscribers.append(drop)
        background = file.background and Background(
            sequencer, file.background, venue.firms, file.seed
        )
        if background:
            sequencer.subscribers.insert(0, background)

        async def stop_trading() -> None:
            if background:
                background.stop()
            gateway.stop()
            drop.stop()
            sequencer.flush()
            sequencer.stop()
            publisher.stop(clock.now())
            await gateway.drain(FAREWELL_SECONDS)
            drop.hang_up()

        stack.push_async_callback(stop_trading)
        sequencer.start()
        for firm, limits in venue.limits.items():
            sequencer.submit(SetRiskLimits(venue.firms[firm], limits))
        gateway.start()
        drop.start()
        publisher.start()
        if background:
            background.start()

        for name in LISTENERS:
            connect = partial(Connection, gateway, name)
            await self._serve(stack, sockets.services[name], connect, scrub_boe)
        await self._serve(stack, sockets.services["drop"], partial(DropConnection, drop))
        for (key, name), server in self._recovery_servers(publisher).items():
            stack.callback(server.stop)
            await self._serve(stack, sockets.recovery[key][name], server.protocol, scrub_recovery)
        after_advance = background.step if background else lambda: None
        ports = [each.port for each in venue.sessions]
        api = ControlApi(sequencer, stories, metrics, self.info, venue.firms, ports, after_advance)
        runner = web.AppRunner(api.app, access_log=None, shutdown_timeout=FAREWELL_SECONDS)
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        await web.SockSite(runner, sockets.services["control"]).start()

    def _recovery_servers(self, publisher: Publisher) -> dict[tuple[Key, str], RecoveryServer]:
        feeds, logins, units = self.venue.file.feeds, self.venue.feed_logins, publisher.units
        allowances = feeds.gaps_per_second, feeds.gaps_per_minute, feeds.gaps_per_day
        servers: dict[tuple[Key, str], RecoveryServer] = {}
        for feed in RECOVERABLE:
            channels = {number: unit.channels[feed] for number, unit in units.items()}
            gaps = Gaps(channels, GapLimits(feeds.gap_count, *allowances))
            for number, channel in channels.items():
                instruments = partial(units[number].instruments, feed)
                servers[(feed, number), "gap_proxy"] = GapProxy(logins, gaps)
                servers[(feed, number), "spin"] = SpinServer(logins, channel, instruments)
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

        server = await asyncio.get_running_loop().create_server(protocol, sock=listener)
        stack.callback(server.close)

    def _start_capture(self, stack: AsyncExitStack, path: Path) -> None:
        from feeds.capture import Capture

        try:
            self._sockets.capture = Capture(path.open("wb"))
        except OSError as error:
            raise UserError(f"{path}: cannot write it ({error.strerror}): name another") from None
        stack.callback(self._sockets.capture.close)
        self._sockets.capture.keep_flushing()

    def _fail(self, command: Command, error: Exception) -> None:
        log.critical("the engine failed, so the exchange stops", command=command, exc_info=error)
        self.has_failed = True
        self.stopping.set()
