"""Starts an exchange in a process of its own, and connects to it with a bare socket."""

import json
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from gateways.boe.dialects import Dialect

PATIENCE_SECONDS = 120


def symbols(count: int) -> list[str]:
    return [f"{number:06X}" for number in range(0xA00000, 0xA00000 + count)]


def _venue(folder: Path, dialect: Dialect, series: int) -> Path:
    rows = [
        f"{name},XYZ   270319C{n + 1:07d}0,XYZ,1,False" for n, name in enumerate(symbols(series))
    ]
    header = "Cboe Symbol,OSI Symbol,Underlying,Matching Unit,Closing Only"
    (folder / "series.csv").write_text("\n".join([header, *rows]))
    sessions = [
        f'[[sessions]]\nfirm = "LOAD"\nusername = "LOAD"\nport = "{port}"\n'
        f'protocol = "{dialect.name}"\nrate_limit = 0\n'
        for port in ("order", "bulk")
    ]
    (folder / "venue.toml").write_text(
        'series_file = "series.csv"\n[clock]\nstart = 2027-03-01T09:45:00\n'
        '[feeds]\naddress = "127.0.0.1"\n[[firms]]\nid = "LOAD"\nappointments = ["XYZ"]\n'
        + "".join(sessions)
    )
    return folder / "venue.toml"


@contextmanager
def served(folder: Path, dialect: Dialect, series: int, *options: str | Path) -> Iterator[Any]:
    """Yields the info file's contents once the exchange is ready, and kills it afterwards."""
    info, config = folder / "info.json", _venue(folder, dialect, series)
    info.unlink(missing_ok=True)
    command = [sys.executable, "-m", "strikebook", "serve", "--config", config, "--info", info]
    with subprocess.Popen(
        [*command, *options], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as server:
        try:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not info.exists():
                if server.poll() is not None or time.monotonic() > deadline:
                    raise SystemExit("the exchange did not start")
                time.sleep(0.01)
            yield json.loads(info.read_text()) | {"pid": server.pid}
        finally:
            server.kill()


@contextmanager
def connected(address: str, dialect: Dialect) -> Iterator["Link"]:
    number = int(address.split(":")[1])
    with socket.create_connection(("127.0.0.1", number), PATIENCE_SECONDS) as link:
        yield Link(link, dialect)


@contextmanager
def exchange(dialect: Dialect, series: int, port: str) -> Iterator["Link"]:
    with (
        TemporaryDirectory() as name,
        served(Path(name), dialect, series) as info,
        connected(info[port], dialect) as link,
    ):
        yield link


class Link:
    def __init__(self, link: socket.socket, dialect: Dialect) -> None:
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket, self.dialect = link, dialect
        user = {"Username": "LOAD", "SessionID": "LOAD", "SessionSubID": "0001"}
        self.stream(self.frame("Login Request", ReplayInstruction="S", **user))

    def beat(self) -> None:
        self.socket.sendall(self.frame("Client Heartbeat"))

    def frame(self, name: str, **fields: Any) -> bytes:
        message = self.dialect.inbound.by_name[name]
        return message.encode({**fields, message.bitfields_name: message.bitfields_for(fields)})

    def stream(self, data: bytes) -> tuple[float, bytes]:
        """Sends `data` while reading. Returns the seconds to its last answer, and the answers."""
        mark = b"the-end-of-the-run"
        data += self.frame("Cancel Order", OrigClOrdID=mark.decode())
        size = self.dialect.message("Cancel Rejected").plain.size
        sender = threading.Thread(target=self.socket.sendall, args=[data])
        answers, started = bytearray(), time.perf_counter()
        sender.start()
        while mark not in answers[-size - 32 : -size + 64]:
            if not (chunk := self.socket.recv(2**20)):
                raise SystemExit("the exchange hung up")
            answers += chunk
        seconds = time.perf_counter() - started
        sender.join()
        return seconds, bytes(answers)

    def count(self, answers: bytes, name: str) -> int:
        wanted = self.dialect.message(name).code
        return sum(code == wanted for code, _ in self.dialect.outbound.split(answers))
