"""Wires a venue's engine, gateways and feeds to their sockets."""

import asyncio
import errno
import socket
from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial
from typing import Any

import structlog
from aiohttp import web

from exchange.clock import Clock
from exchange.commands import Command, SetRiskLimits
from exchange.engine import Engine
from exchange.sequencer import Sequencer
from feeds import udp
from feeds.publisher import FEEDS, Publisher
from gateways.boe.connection import Connection
from gateways.boe.gateway import LISTENERS, Gateway
from gateways.control.api import ControlApi
from gateways.control.metrics import Metrics
from gateways.control.stories import Stories
from strikebook.demo.background import Background
from strikebook.errors import UserError
from strikebook.venue.load import Venue

log = structlog.get_logger()
LOOPBACK = "127.0.0.1"
FAREWELL_SECONDS = 1.0


class Server:
    """A running exchange, from `async with` until it exits."""

    def __init__(self, venue: Venue) -> None:
        self.venue = venue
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
        # Every socket is claimed first, so that a venue that cannot start sends nothing.
        sockets = {name: self._listen(stack, name) for name in (*LISTENERS, "drop", "control")}
        publisher = self._open_feeds(stack)

        clock = Clock(venue.start, running=file.clock.mode == "running")
        sequencer = Sequencer(Engine(venue.listing, file.seed, venue.start), clock, self._fail)
        gateway, stories = Gateway(sequencer, venue.sessions), Stories()
        self.gateway = gateway
        metrics = Metrics(gateway, publisher.count_packets)
        # Feeds first: a member that has its answer can count on the feed having gone out.
        sequencer.subscribers += [publisher, gateway, stories, metrics]
        background = file.background and Background(
            sequencer, file.background, venue.firms, file.seed
        )
        if background:
            sequencer.subscribers.insert(0, background)

        async def stop_trading() -> None:
            if background:
                background.stop()
            gateway.stop()
            sequencer.flush()
            sequencer.stop()
            publisher.stop(clock.now())
            await gateway.drain(FAREWELL_SECONDS)

        stack.push_async_callback(stop_trading)
        sequencer.start()
        for firm, limits in venue.limits.items():
            sequencer.submit(SetRiskLimits(venue.firms[firm], limits))
        gateway.start()
        publisher.start()
        if background:
            background.start()

        loop = asyncio.get_running_loop()
        factories: dict[str, Callable[[], asyncio.Protocol]] = {"drop": _NotServed}
        factories |= {name: partial(Connection, gateway, name) for name in LISTENERS}
        for name, factory in factories.items():
            stack.callback((await loop.create_server(factory, sock=sockets[name])).close)
        after_advance = background.step if background else lambda: None
        ports = [each.port for each in venue.sessions]
        api = ControlApi(sequencer, stories, metrics, self.info, venue.firms, ports, after_advance)
        runner = web.AppRunner(api.app, access_log=None, shutdown_timeout=FAREWELL_SECONDS)
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        await web.SockSite(runner, sockets["control"]).start()

    def _listen(self, stack: AsyncExitStack, name: str) -> socket.socket:
        listen = self.venue.file.listen
        host, number = listen.host, getattr(listen, name)
        if name == "control" and not host.startswith("127."):
            host = LOOPBACK  # it has no authentication
        try:
            listener = stack.enter_context(socket.create_server((host, number), backlog=1024))
        except (OSError, ValueError, TypeError) as error:
            code = getattr(error, "errno", None)
            if code in (errno.EADDRINUSE, errno.EACCES):
                state = "already in use" if code == errno.EADDRINUSE else "not permitted"
                cure = (
                    f"stop what holds it, or set listen.{name} to another port (0 takes a free one)"
                )
                raise self._cannot(f"port {number} on {host} is {state}: {cure}") from None
            cure = f'set listen.host to an address of this machine, such as "{LOOPBACK}"'
            raise self._cannot(f"cannot listen on {host!r}: {cure}") from None
        bound, number = listener.getsockname()
        address = f"{LOOPBACK if bound == '0.0.0.0' else bound}:{number}"
        self.info[name] = f"http://{address}" if name == "control" else address
        return listener

    def _open_feeds(self, stack: AsyncExitStack) -> Publisher:
        feeds, listing = self.venue.file.feeds, self.venue.listing
        try:
            sender = udp.Sender(feeds.address, feeds.interface, feeds.ttl)
        except OSError as error:
            raise self._cannot(
                f"cannot send to {feeds.address} from {feeds.interface} ({error.strerror}): set "
                f'feeds.interface to an address of this machine, or feeds.address to "{LOOPBACK}"'
            ) from None
        stack.callback(sender.close)
        lines = [(feed, unit) for feed in FEEDS for unit in listing.units]
        fixed = [feeds.base_port + udp.port_offset(*line) for line in lines]
        ports = dict(
            zip(lines, fixed if feeds.base_port else udp.free_ports(len(lines)), strict=True)
        )
        self.info["feeds"] = [
            {"feed": feed, "unit": unit, "live": f"{feeds.address}:{number}"}
            for (feed, unit), number in ports.items()
        ]
        return Publisher(listing, lambda feed, unit: partial(sender.send, port=ports[feed, unit]))

    def _cannot(self, text: str) -> UserError:
        return UserError(f"{self.venue.name}: {text}")

    def _fail(self, command: Command, error: Exception) -> None:
        log.critical("the engine failed, so the exchange stops", command=command, exc_info=error)
        self.has_failed = True
        self.stopping.set()


class _NotServed(asyncio.Protocol):
    """Holds the drop port, whose FIX service is not built."""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        log.warning("connection closed: FIX DROP is not supported")
        transport.close()
