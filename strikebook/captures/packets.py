"""The UDP datagrams and TCP segments in captured frames, through any tunnels and fragments."""

import struct
from dataclasses import dataclass
from functools import lru_cache
from ipaddress import ip_address

import dpkt

from strikebook.captures import losses
from strikebook.captures.losses import Losses
from strikebook.captures.pcapng import Frame

Flow = tuple[str, str]
"""The source and the destination, each with its port."""
_IPV4, _IPV6, _ETHERNET, _ERSPAN_II, _ERSPAN_III = 0x0800, 0x86DD, 0x6558, 0x88BE, 0x22EB
_VLANS = (0x8100, 0x88A8, 0x9100, 0x9200)
_TCP, _UDP, _GRE, _FRAGMENT = 6, 17, 47, 44
_IP_IN_IP = {4: _IPV4, 41: _IPV6}
_EXTENSIONS = (0, 43, 60)  # IPv6's hop-by-hop, routing and destination headers
_VXLAN_PORTS, _GENEVE_PORT = (4789, 8472), 6081
_RAW_LINKS = {0: 4, 12: 0, 101: 0, 108: 4, 228: 0, 229: 0}  # with the bytes before the IP header
_TYPED_LINKS = {
    1: (12, 14),
    113: (14, 16),
    276: (0, 20),
}  # where the EtherType is, and what it names
_MAX_DEPTH = 8
_MAX_UNFINISHED = 4096


@dataclass(slots=True)
class Packet:
    time: int  # in nanoseconds
    is_precise: bool  # to finer than a microsecond
    flow: Flow
    data: bytes
    missing: int = 0  # bytes that the capture cut from its end
    sequence: int | None = None  # only for TCP
    is_syn: bool = False
    is_end: bool = False  # a FIN or a reset


@dataclass(slots=True)
class _Datagram:
    hosts: bytes  # the source's address, and the destination's
    protocol: int
    data: bytes
    missing: int


@lru_cache(4096)
def _flow(hosts: bytes, source: int, target: int) -> Flow:
    half = len(hosts) // 2
    return f"{ip_address(hosts[:half])}:{source}", f"{ip_address(hosts[half:])}:{target}"


class Unwrapper:
    def __init__(self, lost: Losses) -> None:
        self._lost = lost
        self._fragments: dict[tuple[bytes, int, int], dict[int, tuple[bytes, bool]]] = {}

    def packet(self, frame: Frame) -> Packet | None:
        time, is_precise, link, data = frame
        try:
            if link in _TYPED_LINKS:
                at, start = _TYPED_LINKS[link]
                kind, data = _u16(data, at), data[start:]
            elif link in _RAW_LINKS:
                data = data[_RAW_LINKS[link] :]
                kind = _IPV6 if data[0] >> 4 == 6 else _IPV4
            else:
                self._lost.add(losses.of_link(link))
                return None
            for _ in range(_MAX_DEPTH):
                datagram = self._datagram(kind, data)
                if datagram is None:
                    return None
                if (inner := _tunnelled(datagram)) is None:
                    return self._transport(time, is_precise, datagram)
                kind, data = inner
        except (IndexError, struct.error, ValueError, dpkt.Error):
            pass
        self._lost.add(losses.UNREADABLE)
        return None

    def finish(self) -> None:
        self._lost.add(losses.FRAGMENTS, len(self._fragments))

    def _datagram(self, kind: int, data: bytes) -> _Datagram | None:
        if kind == _ETHERNET:
            kind, data = _u16(data, 12), data[14:]
        while kind in _VLANS:
            kind, data = _u16(data, 2), data[4:]
        if kind not in (_IPV4, _IPV6):  # MPLS, PPPoE and SNAP are rare, and dpkt knows them
            inner = dpkt.ethernet.Ethernet(bytes(12) + kind.to_bytes(2) + data).data
            if not isinstance(inner, (dpkt.ip.IP, dpkt.ip6.IP6)):
                return None
            data = bytes(inner)
        return self._ipv6(data) if data[0] >> 4 == 6 else self._ipv4(data)

    def _ipv4(self, data: bytes) -> _Datagram | None:
        first, size, name, offset, protocol = struct.unpack_from("!BxHHHxB", data)
        size = size or len(data)  # which segmentation offload leaves blank
        start = 4 * (first & 15)
        datagram = _Datagram(data[12:20], protocol, data[start:size], max(0, size - len(data)))
        if offset & 0x3FFF:
            return self._join(datagram, name, 8 * (offset & 0x1FFF), is_last=not offset & 0x2000)
        return datagram

    def _ipv6(self, data: bytes) -> _Datagram | None:
        size, protocol, start = 40 + (_u16(data, 4) or len(data) - 40), data[6], 40
        while protocol in _EXTENSIONS:
            protocol, start = data[start], start + 8 + 8 * data[start + 1]
        datagram = _Datagram(data[8:40], protocol, data[start:size], max(0, size - len(data)))
        if protocol != _FRAGMENT:
            return datagram
        datagram.protocol, offset, name = struct.unpack_from("!BxHI", datagram.data)
        datagram.data = datagram.data[8:]
        return self._join(datagram, name, offset & 0xFFF8, is_last=not offset & 1)

    def _join(self, piece: _Datagram, name: int, offset: int, is_last: bool) -> _Datagram | None:
        """The whole, once this is the last of its fragments to come."""
        key = piece.hosts, piece.protocol, name
        pieces = self._fragments.setdefault(key, {})
        if piece.missing:
            self._lost.add(losses.CUT)
        else:
            pieces[offset] = piece.data, is_last
        whole = b""
        for start, (data, ends) in sorted(pieces.items()):
            if start > len(whole):
                break
            whole += data[len(whole) - start :]
            if ends:
                del self._fragments[key]
                return _Datagram(piece.hosts, piece.protocol, whole, 0)
        if len(self._fragments) > _MAX_UNFINISHED:
            del self._fragments[next(iter(self._fragments))]
            self._lost.add(losses.FRAGMENTS)
        return None

    def _transport(self, time: int, is_precise: bool, datagram: _Datagram) -> Packet | None:
        data = datagram.data
        if datagram.protocol not in (_TCP, _UDP):
            return None
        if datagram.missing:
            self._lost.add(losses.CUT)
        flow = _flow(datagram.hosts, _u16(data, 0), _u16(data, 2))
        if datagram.protocol == _UDP:
            return Packet(time, is_precise, flow, data[8:], datagram.missing)
        sequence, words, flags = struct.unpack_from("!4xI4xBB", data)
        start, size = 4 * (words >> 4), len(data) + datagram.missing
        missing = size - max(start, len(data))
        ends = bool(flags & (dpkt.tcp.TH_FIN | dpkt.tcp.TH_RST))
        is_syn = bool(flags & dpkt.tcp.TH_SYN)
        return Packet(time, is_precise, flow, data[start:], max(0, missing), sequence, is_syn, ends)


def _u16(data: bytes, at: int) -> int:
    return data[at] << 8 | data[at + 1]


def _tunnelled(datagram: _Datagram) -> tuple[int, bytes] | None:
    """The EtherType and bytes of what a mirror or an overlay has wrapped in it."""
    data = datagram.data
    if datagram.protocol in _IP_IN_IP:
        return _IP_IN_IP[datagram.protocol], data
    if datagram.protocol == _GRE:
        kind, has_sequence = _u16(data, 2), data[0] & 0x10
        data = data[4 + 4 * (data[0] & 0xB0).bit_count() :]  # a checksum, a key and a sequence
        if kind == _ERSPAN_II:  # type I has no sequence number, and no header of its own
            return _ETHERNET, data[8:] if has_sequence else data
        return (_ETHERNET, data[12 + 8 * (data[11] & 1) :]) if kind == _ERSPAN_III else (kind, data)
    # A feed may use any port. Its packets start with their length, which these do not.
    if datagram.protocol == _UDP and _u16(data, 2) in (*_VXLAN_PORTS, _GENEVE_PORT):
        if len(data) < 30 or data[8] + 256 * data[9] == len(data) - 8 + datagram.missing:
            return None
        if _u16(data, 2) == _GENEVE_PORT:
            return _u16(data, 10), data[16 + 4 * (data[8] & 0x3F) :]
        return _ETHERNET, data[16:]
    return None
