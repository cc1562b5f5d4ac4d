"""The UDP datagrams and TCP segments in a pcap or pcapng file."""

import gzip
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path
from typing import Any

import dpkt

from strikebook.captures import pcapng
from strikebook.errors import UserError

_DAMAGE = (dpkt.Error, ValueError, struct.error, IndexError, EOFError, zlib.error, MemoryError)


def _raw(data: bytes) -> Any:
    return (dpkt.ip6.IP6 if data[0] >> 4 == 6 else dpkt.ip.IP)(data)


def _cooked(header_size: int, type_at: int) -> Callable[[bytes], Any]:
    """Linux's "any" device. Dressed as Ethernet, so that VLAN tags are read alike."""
    return lambda data: (
        dpkt.ethernet.Ethernet(bytes(12) + data[type_at : type_at + 2] + data[header_size:]).data
    )


_LINKS: dict[int, Callable[[bytes], Any]] = {
    0: lambda data: _raw(data[4:]),  # BSD loopback
    1: lambda data: dpkt.ethernet.Ethernet(data).data,
    12: _raw,
    101: _raw,
    108: lambda data: _raw(data[4:]),
    113: _cooked(16, 14),
    228: _raw,
    229: _raw,
    276: _cooked(20, 0),
}


@dataclass(slots=True)
class Packet:
    time: float
    flow: tuple[str, str]  # source and destination, each with its port
    data: bytes
    sequence: int | None = None  # only for TCP
    is_syn: bool = False


def read_packets(path: Path, warn: Callable[[str], None]) -> Iterator[Packet]:
    try:
        with path.open("rb") as plain:
            file = gzip.open(plain) if plain.peek(2)[:2] == b"\x1f\x8b" else plain  # noqa: SIM115
            frames = _frames(path, file)
            try:
                for time, link, frame in frames:
                    if link not in _LINKS:
                        warn(
                            f"{path}: packets of link type {link} are skipped: it is not supported"
                        )
                    elif packet := _packet(time, frame, _LINKS[link]):
                        yield packet
            except _DAMAGE:
                warn(f"{path}: the file is cut short or damaged after the last message shown")
    except OSError as error:
        raise UserError(f"{path}: cannot read it: {error.strerror or error}") from None


def _frames(path: Path, file: Any) -> Iterator[tuple[float, int, bytes]]:
    try:
        if file.peek(4)[:4] == pcapng.SECTION:
            return pcapng.frames(file)
        reader = dpkt.pcap.Reader(file)
    except _DAMAGE:
        raise UserError(f"{path}: this is not a pcap or pcapng file") from None
    return ((float(time), reader.datalink(), frame) for time, frame in reader)


def _packet(time: float, frame: bytes, link: Callable[[bytes], Any]) -> Packet | None:
    try:
        ip = link(frame)
    except (*_DAMAGE, AttributeError):  # dpkt trips over some IPv6 extension headers
        return None
    body = ip.data if isinstance(ip, (dpkt.ip.IP, dpkt.ip6.IP6)) else None
    if not isinstance(body, (dpkt.udp.UDP, dpkt.tcp.TCP)):
        return None
    flow = f"{ip_address(ip.src)}:{body.sport}", f"{ip_address(ip.dst)}:{body.dport}"
    if isinstance(body, dpkt.udp.UDP):
        return Packet(time, flow, bytes(body.data))
    return Packet(time, flow, bytes(body.data), body.seq, bool(body.flags & dpkt.tcp.TH_SYN))
