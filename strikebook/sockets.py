"""Claims a venue's sockets, all before anything is sent, and says where they are."""

import errno
import os
import resource
import socket
from contextlib import AsyncExitStack, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import structlog

from feeds import udp
from feeds.channel import Line
from gateways.control.access import is_loopback
from protocol.places import Places
from strikebook.errors import UserError
from strikebook.venue.lines import Key
from strikebook.venue.load import Venue

if TYPE_CHECKING:
    from feeds.capture import Capture

LOOPBACK = "127.0.0.1"
SERVICES = ("order", "bulk", "purge", "drop", "control")
BACKLOG = 1024
RESERVED_FILES = 40
WANTED_FILES = (65_536, 10_240)  # macOS refuses the first, whatever its hard limit says


def allow_more_files() -> None:
    """Each unit has eight listeners, and a usual soft limit is 256 or 1,024."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    for wanted in WANTED_FILES:
        allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        with suppress(OSError, ValueError):
            if 0 <= soft < allowed:
                resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
            return


def places_for(listener: str, limit: int) -> Places:
    def warn(count: int) -> None:
        text = "too many idle connections, so the oldest are closed"
        structlog.get_logger().warning(text, port=listener, closed=count)

    return Places(limit, warn)


def count_spare_files() -> int:
    """How many connections may be open, with some files kept for the journal and for newcomers."""
    allowed = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    in_use = len(os.listdir("/dev/fd")) if os.path.isdir("/dev/fd") else 0
    spare = (allowed if allowed > 0 else WANTED_FILES[0]) - in_use
    return spare - min(RESERVED_FILES, spare // 2)


class Sockets:
    def __init__(self, venue: Venue, stack: AsyncExitStack) -> None:
        self.capture: Capture | None = None
        self.is_muted = True  # until the exchange has started, and after a failure
        self._venue = venue
        self._stack = stack
        self._senders: dict[str, udp.Sender] = {}
        listen = venue.file.listen
        self.token = os.environ.get("STRIKEBOOK_TOKEN") or listen.control_token
        self.services: dict[str, socket.socket] = {}
        for name in SERVICES:
            host = self._control_host() if name == "control" else listen.host
            self.services[name] = self._listen(host, getattr(listen, name), f"listen.{name}")
        self.info: dict[str, Any] = {name: _address(e) for name, e in self.services.items()}
        self.info |= {"control": f"http://{self.info['control']}", "feeds": []}
        self.lines: dict[Key, list[Line]] = {}
        self.recovery: dict[Key, dict[str, socket.socket]] = {}
        self._open_feeds()

    def _control_host(self) -> str:
        listen = self._venue.file.listen
        if listen.control_host is None:
            return listen.host if is_loopback(listen.host) else LOOPBACK
        if not (is_loopback(listen.control_host) or self.token):
            cure = "set listen.control_token, or STRIKEBOOK_TOKEN"
            raise self._cannot(f"listen.control_host is not loopback, so it needs a token: {cure}")
        return listen.control_host

    def _open_feeds(self) -> None:
        plans, host = self._venue.lines, self._venue.file.listen.host
        addresses = [each for plan in plans.values() for each in plan.addresses.values()]
        for group, _ in addresses:  # first, or a sender might take a port that is chosen below
            self._open_sender(group)
        free = udp.free_ports(sum(not port for _, port in addresses))
        for key, plan in plans.items():
            targets = {
                name: (at, port or free.pop()) for name, (at, port) in plan.addresses.items()
            }
            sends = {
                name: partial(self._send, self._senders[at], port)
                for name, (at, port) in targets.items()
            }
            self.lines[key] = [
                Line(sends[f"live{b}"], sends.get(f"gap{b}"))
                for b in ("", "_b")
                if f"live{b}" in sends
            ]
            listeners = self.recovery[key] = {
                name: self._listen_for_recovery(host, port, name, name in plan.named)
                for name, port in plan.listeners.items()
            }
            entry = {"feed": key[0], "firm" if key[0] == "drop" else "unit": key[1]}
            entry |= {name: f"{at}:{port}" for name, (at, port) in targets.items()}
            self.info["feeds"].append(entry | {name: _address(e) for name, e in listeners.items()})

    def _listen_for_recovery(
        self, host: str, port: int, name: str, is_named: bool
    ) -> socket.socket:
        """A TCP port that only follows from a UDP one is not worth failing for."""
        try:
            return self._listen(host, port, f"feeds.lines' {name}")
        except UserError:
            if is_named or not port:
                raise
        structlog.get_logger().warning(
            "port in use, so a free one is taken", service=name, port=port
        )
        return self._listen(host, 0, name)

    def _open_sender(self, host: str) -> None:
        feeds = self._venue.file.feeds
        if host not in self._senders:
            try:
                self._senders[host] = udp.Sender(host, feeds.interface, feeds.ttl)
            except OSError as error:
                if error.errno == errno.EMFILE:
                    raise
                raise self._cannot(
                    f"cannot send to {host} from {feeds.interface} ({error.strerror}): set "
                    "feeds.interface to an address of this machine, or feeds.address to "
                    f'"{LOOPBACK}"'
                ) from None
            self._stack.callback(self._senders[host].close)

    def _send(self, sender: udp.Sender, port: int, packet: bytes) -> None:
        if self.is_muted:
            return
        sender.send(packet, port)
        if self.capture is not None:
            self.capture.udp(sender.source, (sender.address, port), packet)

    def _listen(self, host: str, number: int, key: str) -> socket.socket:
        try:
            return self._stack.enter_context(socket.create_server((host, number), backlog=BACKLOG))
        except (OSError, ValueError, TypeError) as error:
            code = getattr(error, "errno", None)
            if code == errno.EMFILE:
                raise
            if code in (errno.EADDRINUSE, errno.EACCES):
                state = "already in use" if code == errno.EADDRINUSE else "not permitted"
                cure = f"stop what holds it, or set {key} to another port (0 takes a free one)"
                raise self._cannot(f"port {number} on {host} is {state}: {cure}") from None
            cure = f'set listen.host to an address of this machine, such as "{LOOPBACK}"'
            raise self._cannot(f"cannot listen on {host!r}: {cure}") from None

    def _cannot(self, text: str) -> UserError:
        return UserError(f"{self._venue.name}: {text}")


def _address(listener: socket.socket) -> str:
    host, number = listener.getsockname()
    return f"{LOOPBACK if host == '0.0.0.0' else host}:{number}"
