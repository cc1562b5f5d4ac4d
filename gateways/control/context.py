"""What a handler works with. A call that changes the market is a command like any other."""

import asyncio
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol

from exchange.engine import Engine
from exchange.model.commands import Command
from exchange.model.members import Firm, Port
from exchange.past import Past, PastError, Sieve
from exchange.sequencer import Sequencer
from gateways.boe.gateway import Gateway
from gateways.control.bodies import ApiError
from gateways.control.desk import Desk
from gateways.control.faults import Fault
from gateways.control.metrics import Metrics
from gateways.control.trades import Positions
from gateways.fix.gateway import FixGateway


class Host(Protocol):
    """What only the server around the API can do."""

    stopping: asyncio.Event
    why_no_reset: str  # blank if a reset is allowed

    def inject(self, fault: Fault) -> None: ...

    async def apply_received(self) -> None: ...

    async def reset(self) -> None: ...

    def console_file(self, name: str) -> bytes: ...

    async def console_snapshot(self, query: Mapping[str, str]) -> bytes: ...


class Simulation(Protocol):
    """The simulated traders. Their rates are of quote changes, a second."""

    reached: int | None

    @property
    def rate(self) -> int | None: ...

    @property
    def is_keeping_up(self) -> bool: ...

    def set_rate(self, rate: int) -> None: ...

    def next_stop(self, moment: int) -> int: ...

    def step(self) -> bool: ...


@dataclass
class Context:
    host: Host
    info: dict[str, Any]
    firms: dict[str, Firm]
    ports: list[Port]
    describe: Callable[[], dict[str, Any]]  # passed in, since a route cannot import all routes
    sequencer: Sequencer = field(init=False)
    engine: Engine = field(init=False)
    past: Past = field(init=False)
    gateway: Gateway = field(init=False)
    fix: FixGateway = field(init=False)
    desk: Desk = field(init=False)
    positions: Positions = field(init=False)
    metrics: Metrics = field(init=False)
    simulation: Simulation | None = field(init=False)

    def attach(
        self,
        gateway: Gateway,
        fix: FixGateway,
        desk: Desk,
        past: Past,
        metrics: Metrics,
        simulation: Simulation | None,
    ) -> None:
        """Points it at an exchange: at start-up, and after each reset."""
        self.gateway = gateway
        self.fix = fix
        self.desk = desk
        self.positions = Positions()
        self.sequencer = gateway.sequencer
        self.engine = gateway.sequencer.engine
        self.past = past
        self.metrics = metrics
        self.simulation = simulation

    async def submit(self, command: Command) -> None:
        self.sequencer.submit(command)
        await self.write_out()

    async def write_out(self) -> None:
        self.sequencer.flush()
        if self.sequencer.has_failed:
            raise ApiError("the exchange has stopped, and this call was not kept: see its log", 503)
        await asyncio.sleep(0)  # uvloop hands queued writes to the kernel between iterations

    async def sift(self, sieve: Sieve) -> None:
        """Reads today's events, between other work."""
        await self.write_out()
        with reading():
            for _ in self.past.sift(sieve):
                await asyncio.sleep(0)


@contextmanager
def reading() -> Iterator[None]:
    try:
        yield
    except PastError as error:
        raise ApiError(f"the journal cannot be read: {error}", 503) from None
