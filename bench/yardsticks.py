"""What this machine can do at all. Run as a program, it is the echo server."""

import asyncio
import socket
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import uvloop


class Liquibook:
    """Matching only: a C++ book for each series, with no listener."""

    def __init__(self) -> None:
        import liquibook

        self._order, self._ioc = liquibook.SimpleOrder, liquibook.oc_immediate_or_cancel
        self._books: defaultdict[str, Any] = defaultdict(liquibook.DepthOrderBook)
        self._orders: dict[str, tuple[Any, Any]] = {}

    def take(self, requests: list[Any]) -> float:
        """The seconds that they take."""
        books, orders, new = self._books, self._orders, self._order
        started = time.perf_counter()
        for request in requests:
            if type(request) is str:
                book, order = orders.pop(request)
                book.cancel(order)
            else:
                name, symbol, side, size, price, _, crosses, _ = request
                book, order = books[symbol], new(side > 0, price, size)
                orders[name] = book, order
                book.add(order, self._ioc if crosses else 0)
        return time.perf_counter() - started


@contextmanager
def echo() -> Iterator[tuple[socket.socket, int]]:
    """A connection to a bare uvloop echo server, and that server's process id."""
    with subprocess.Popen([sys.executable, "-m", __name__], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout is not None
            with socket.create_connection(("127.0.0.1", int(server.stdout.readline()))) as link:
                link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                yield link, server.pid
        finally:
            server.kill()


class _Echo(asyncio.Protocol):
    def connection_made(self, transport: Any) -> None:
        self._write = transport.write

    def data_received(self, data: bytes) -> None:
        self._write(data)


async def _serve() -> None:
    server = await asyncio.get_running_loop().create_server(_Echo, "127.0.0.1", 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await asyncio.sleep(600)


if __name__ == "__main__":
    uvloop.run(_serve())
