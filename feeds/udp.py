"""The socket that feeds are sent from, and the ports that they are sent to."""

import socket
from contextlib import ExitStack
from ipaddress import IPv4Address
from time import monotonic

import structlog

from feeds.publisher import FEEDS

log = structlog.get_logger()

# A feed's port is fixed by its unit and its place in FEEDS, whatever else the venue has.
PORTS_PER_FEED = 4  # live and gap, on two lines
PORTS_PER_UNIT = 32
WARNING_SECONDS = 1.0  # between two, so that a network that flaps cannot flood the log


def port_offset(feed: str, unit: int) -> int:
    return (unit - 1) * PORTS_PER_UNIT + FEEDS.index(feed) * PORTS_PER_FEED


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(count)]
        for probe in probes:
            probe.bind(("", 0))
        return [probe.getsockname()[1] for probe in probes]


def open_socket(address: str, interface: str, ttl: int) -> socket.socket:
    with ExitStack() as on_error:
        udp = on_error.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        udp.bind((interface, 0))
        if IPv4Address(address).is_multicast:
            udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(interface))
            udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, ttl)
            udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_LOOP, 1)
        on_error.pop_all()
        return udp


class Sender:
    """Sends to one multicast group or unicast address. Raises `OSError` if it cannot be set up."""

    def __init__(self, address: str, interface: str, ttl: int) -> None:
        self.address = address
        self._is_down = False
        self._next_warning = 0.0
        with open_socket(address, interface, ttl) as probe:
            probe.connect((address, 9))  # sends nothing, but fails if there is no route
        self._socket = open_socket(address, interface, ttl)
        self.source: tuple[str, int] = self._socket.getsockname()

    def send(self, packet: bytes, port: int) -> None:
        try:
            self._socket.sendto(packet, (self.address, port))
        except OSError as error:  # UDP may lose packets; trading goes on
            if not self._is_down and monotonic() >= self._next_warning:
                self._is_down, self._next_warning = True, monotonic() + WARNING_SECONDS
                log.error("feed packets are being lost", address=self.address, why=str(error))
        else:
            if self._is_down:
                self._is_down = False
                log.info("feed packets are going out again", address=self.address)

    def close(self) -> None:
        self._socket.close()
