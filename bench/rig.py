"""Starts an exchange in a process of its own, and connects to it with bare sockets."""

import json
import re
import socket
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from gateways.boe.dialects import V3, Dialect
from protocol.boe2.common import RETURN_BITFIELDS

PATIENCE_SECONDS = 300
SERIES_A_CLASS = 100_000


@dataclass(frozen=True)
class Build:
    """An installation of Strikebook, and the dialect to speak to it."""

    python: str
    dialect: Dialect = V3


def symbols(count: int) -> list[str]:
    return [f"{number:06X}" for number in range(0xA00000, 0xA00000 + count)]


def write_venue(
    folder: Path,
    dialect: Dialect,
    series: int,
    sessions: int = 1,
    more: str = "",
    clock: str = "running",
) -> None:
    roots = [f"XY{chr(ord('A') + n // SERIES_A_CLASS)}" for n in range(series)]
    rows = [
        f"{name},{root:6}270319C{(n % SERIES_A_CLASS + 1) * 500:08d},{root},1,False"
        for n, (name, root) in enumerate(zip(symbols(series), roots, strict=True))
    ]
    header = "Cboe Symbol,OSI Symbol,Underlying,Matching Unit,Closing Only"
    (folder / "series.csv").write_text("\n".join([header, *rows]))
    tables = [
        f'[[sessions]]\nfirm = "LOAD"\nusername = "LOAD"\nsub_id = "{number:04d}"\n'
        f'port = "{port}"\nprotocol = "{dialect.name}"\nrate_limit = 0\n'
        "max_open_orders = 2_000_000\n"
        for port, count in (("order", sessions), ("bulk", 1))
        for number in range(1, count + 1)
    ]
    (folder / "venue.toml").write_text(
        f'series_file = "series.csv"\n[clock]\nmode = "{clock}"\nstart = 2027-03-01T09:45:00\n'
        '[feeds]\naddress = "127.0.0.1"\n[[firms]]\nid = "LOAD"\nappointments = ["XYA"]\n'
        + "".join([*tables, more])
    )


@dataclass
class Exchange:
    info: dict[str, Any]
    pid: int
    dialect: Dialect
    seconds_to_ready: float
    stack: ExitStack = field(repr=False)

    def address(self, port: str) -> tuple[str, int]:
        return _loopback(self.info[port])

    def connect(self, port: str = "order", session: int = 1) -> "Link":
        own = socket.create_connection(self.address(port), PATIENCE_SECONDS)
        return Link(self.stack.enter_context(own), self.dialect, session)

    def memory(self, kind: str = "VmRSS") -> int:
        """In bytes. VmHWM is the peak."""
        found = re.search(rf"{kind}:\s+(\d+)", Path(f"/proc/{self.pid}/status").read_text())
        assert found is not None
        return int(found[1]) * 1024


def _loopback(address: str) -> tuple[str, int]:
    return "127.0.0.1", int(address.rsplit(":", 1)[1])


@contextmanager
def served(
    build: Build, folder: Path, files: int = 0, is_stored: bool = True
) -> Iterator[Exchange]:
    """Runs the folder's venue with its journal, and kills it afterwards. `files` limits it."""
    (info := folder / "info.json").unlink(missing_ok=True)
    command = [build.python, "-m", "strikebook", "serve", "--config", "venue.toml"]
    command += ["--info", info.name, *["--data", "data"] * is_stored]
    if files:
        command = ["sh", "-c", f'ulimit -n {files} && exec "$@"', "sh", *command]
    started, quiet = time.perf_counter(), subprocess.DEVNULL
    with ExitStack() as stack:
        server = stack.enter_context(
            subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
        )
        stack.callback(server.kill)
        while not info.exists():
            if server.poll() is not None or time.perf_counter() - started > PATIENCE_SECONDS:
                raise SystemExit("the exchange did not start")
            time.sleep(0.005)
        seconds, addresses = time.perf_counter() - started, json.loads(info.read_text())
        for line in addresses["feeds"]:  # or the kernel would answer each packet with an error
            stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)).bind(_loopback(line["live"]))
        yield Exchange(addresses, server.pid, build.dialect, seconds, stack)


@contextmanager
def exchange(build: Build, series: int, sessions: int = 1) -> Iterator[Exchange]:
    with TemporaryDirectory() as name:
        write_venue(Path(name), build.dialect, series, sessions)
        with served(build, Path(name)) as running:
            yield running


def _returns(dialect: Dialect) -> dict[str, Any]:
    """In v2, asks for about as many fields as v3 always sends."""
    wanted = ("Side", "Price", "Symbol", "ClearingFirm", "LeavesQty", "BaseLiquidityIndicator")
    reports = map(dialect.message, ("Order Acknowledgment", "Order Execution", "Order Cancelled"))
    groups = [
        {"ParamGroupType": RETURN_BITFIELDS, "MessageType": each.code, "ReturnBitfields": bits}
        for each in reports
        if (bits := list(each.bitfields_for(wanted)))
    ]
    return {"ParamGroups": groups} if groups else {}


class Link:
    """A session. A thread keeps up its heartbeats whenever nothing else is being sent."""

    MARK = b"the-end-of-the-run"

    def __init__(self, link: socket.socket, dialect: Dialect, session: int) -> None:
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket, self.dialect, self.sending = link, dialect, threading.Lock()
        self.mark = self.frame("Cancel Order", OrigClOrdID=self.MARK.decode())
        refusal = dialect.message("Cancel Rejected")
        self._mark_to_end = refusal.plain.size - refusal.spans["ClOrdID"][0]
        self._unread = bytearray()
        self.stream(self.login(session))
        threading.Thread(target=self._beat, daemon=True).start()

    def login(self, session: int) -> bytes:
        user = {"Username": "LOAD", "SessionID": "LOAD", "SessionSubID": f"{session:04d}"}
        return self.frame("Login Request", ReplayInstruction="S", **user, **_returns(self.dialect))

    def _beat(self) -> None:
        while self.socket.fileno() >= 0:
            try:
                self.send(self.frame("Client Heartbeat"))
            except OSError:
                return
            time.sleep(2)

    def frame(self, name: str, **fields: Any) -> bytes:
        message = self.dialect.inbound.by_name[name]
        items = [key for value in fields.values() if isinstance(value, list) for key in value[0]]
        bitfields = message.bitfields_for([*fields, *items])
        return message.encode({**fields, message.bitfields_name: bitfields})

    def send(self, data: bytes) -> None:
        with self.sending:
            self.socket.sendall(data)

    def read_to_mark(self) -> bytes:
        data, start = self._unread, 0
        while (at := data.find(self.MARK, start)) < 0 or at + self._mark_to_end > len(data):
            start = max(0, len(data) - self._mark_to_end)
            if not (chunk := self.socket.recv(2**18)):
                raise SystemExit("the exchange hung up")
            data += chunk
        self._unread = data[at + self._mark_to_end :]
        return bytes(data[: at + self._mark_to_end])

    def stream(self, data: bytes) -> tuple[float, bytes]:
        """Sends `data` while reading. Returns the seconds to its last answer, and the answers."""
        sender = threading.Thread(target=self.send, args=[data + self.mark])
        started = time.perf_counter()
        sender.start()
        answers = self.read_to_mark()
        seconds = time.perf_counter() - started
        sender.join()
        return seconds, answers

    def expect(self, answers: bytes, name: str, count: int) -> None:
        outbound, wanted = self.dialect.outbound, self.dialect.message(name).code
        found = [frame for code, frame in outbound.split(answers) if code == wanted]
        if len(found) != count:
            raise SystemExit(f"the run did not go as planned: {len(found)} of {name}, not {count}")
