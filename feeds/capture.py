"""Writes the exchange's traffic as a pcap, with the headers that the kernel would have given it."""

import asyncio
import socket
from collections.abc import Callable
from time import time
from typing import Any, BinaryIO

import dpkt
import structlog

log = structlog.get_logger()

Address = tuple[str, int]
Scrub = Callable[[bytes], tuple[bytes, bytes]]
"""Splits a member's bytes into whole messages, with passwords blanked, and an unfinished rest."""

_MAX_SEGMENT = 60_000
_FLUSH_SECONDS = 0.25


class Capture:
    def __init__(self, file: BinaryIO, raises: bool = False) -> None:
        """Unless it `raises`, a failed write ends the capture with a line in the log."""
        self._raises = raises
        self._file = file
        self._writer = dpkt.pcap.Writer(file, snaplen=65_535)
        self._flusher: asyncio.TimerHandle | None = None
        self._has_stopped = False

    def udp(self, source: Address, target: Address, data: bytes, at: float | None = None) -> None:
        datagram = dpkt.udp.UDP(sport=source[1], dport=target[1], ulen=8 + len(data), data=data)
        self.write(source, target, dpkt.ip.IP_PROTO_UDP, datagram, at)

    def write(
        self, source: Address, target: Address, kind: int, body: Any, at: float | None = None
    ) -> None:
        if self._has_stopped:
            return
        hosts = {"src": socket.inet_aton(source[0]), "dst": socket.inet_aton(target[0])}
        frame = dpkt.ethernet.Ethernet(data=dpkt.ip.IP(p=kind, data=body, **hosts))
        self._attempt(lambda: self._writer.writepkt(bytes(frame), time() if at is None else at))

    def keep_flushing(self) -> None:
        self._attempt(self._file.flush)
        self._flusher = asyncio.get_running_loop().call_later(_FLUSH_SECONDS, self.keep_flushing)

    def close(self) -> None:
        if self._flusher:
            self._flusher.cancel()
        self._attempt(self._file.close)
        self._has_stopped = True

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            if self._raises:
                raise
            if not self._has_stopped:
                log.error("the capture has stopped; trading goes on", why=error.strerror)
            self._has_stopped = True


class _TappedTransport:
    def __init__(self, transport: Any, record: Callable[[bytes], None]) -> None:
        self._transport = transport
        self._record = record

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)

    def write(self, data: bytes) -> None:
        self._record(data)
        self._transport.write(data)


class Tap(asyncio.Protocol):
    """Stands between a TCP connection and its protocol."""

    def __init__(self, capture: Capture, scrub: Scrub, inner: asyncio.Protocol) -> None:
        self._capture = capture
        self._scrub = scrub
        self._inner = inner
        self._unfinished = b""
        self._next = [0, 0]  # TCP sequence numbers: the member's, and ours

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        ends = [transport.get_extra_info(name) for name in ("peername", "sockname")]
        self._ends: list[Address] = [end or ("0.0.0.0", 0) for end in ends]
        self._segment(0, dpkt.tcp.TH_SYN)
        self._segment(1, dpkt.tcp.TH_SYN | dpkt.tcp.TH_ACK)
        self._segment(0, dpkt.tcp.TH_ACK)
        tapped: Any = _TappedTransport(transport, lambda data: self._record(1, data))
        self._inner.connection_made(tapped)

    def data_received(self, data: bytes) -> None:
        whole, self._unfinished = self._scrub(self._unfinished + data)
        self._record(0, whole)
        self._inner.data_received(data)

    def eof_received(self) -> bool | None:
        return self._inner.eof_received()

    def connection_lost(self, exc: Exception | None) -> None:
        self._inner.connection_lost(exc)
        for sender in (0, 1):
            self._segment(sender, dpkt.tcp.TH_FIN | dpkt.tcp.TH_ACK)

    def pause_writing(self) -> None:
        self._inner.pause_writing()

    def resume_writing(self) -> None:
        self._inner.resume_writing()

    def _record(self, sender: int, data: bytes) -> None:
        for at in range(0, len(data), _MAX_SEGMENT):
            self._segment(sender, dpkt.tcp.TH_ACK | dpkt.tcp.TH_PUSH, data[at : at + _MAX_SEGMENT])

    def _segment(self, sender: int, flags: int, data: bytes = b"") -> None:
        source, target, numbers = self._ends[sender], self._ends[1 - sender], self._next
        segment = dpkt.tcp.TCP(sport=source[1], dport=target[1], flags=flags, data=data)
        segment.seq, segment.ack = numbers[sender], numbers[1 - sender]
        size = len(data) + bool(flags & (dpkt.tcp.TH_SYN | dpkt.tcp.TH_FIN))
        numbers[sender] = (numbers[sender] + size) % 2**32
        self._capture.write(source, target, dpkt.ip.IP_PROTO_TCP, segment)
