"""An asyncio subscriber to a feed."""

import asyncio
import socket
from collections.abc import AsyncIterator
from contextlib import ExitStack
from ipaddress import IPv4Address
from typing import Self

from protocol import feeds
from protocol.feed import split_packet
from protocol.packets import sequence_after
from protocol.wire import MalformedError
from strikebook.client.messages import Message, from_wire, split_address

_RECEIVE_BUFFER = 8 * 2**20


def join(address: tuple[str, int], interface: str) -> socket.socket:
    with ExitStack() as on_error:
        udp = on_error.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        udp.setblocking(False)
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _RECEIVE_BUFFER)
        if IPv4Address(address[0]).is_multicast:
            udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            group = socket.inet_aton(address[0]) + socket.inet_aton(interface)
            udp.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)
        udp.bind(address)
        on_error.pop_all()
    return udp


class FeedClient:
    """`async with` joins the feed at a `live` address from the info file, multicast or unicast.

    `feed` is its name there, which says how to read its messages.
    `missed` counts the sequenced messages that were lost since joining.
    """

    def __init__(self, address: str, *, feed: str = "pitch", interface: str = "127.0.0.1") -> None:
        if feed not in feeds.MESSAGES:
            raise ValueError(f"feed must be one of {', '.join(feeds.MESSAGES)}, not {feed!r}")
        self._feed = feed
        self.missed = 0
        self._address = split_address(address)
        self._interface = interface
        self._expected: dict[int, int] = {}  # by unit
        self._messages: asyncio.Queue[Message] = asyncio.Queue()

    async def __aenter__(self) -> Self:
        self._socket = udp = join(self._address, self._interface)
        asyncio.get_running_loop().add_reader(udp, self._read)
        return self

    async def __aexit__(self, *exception: object) -> None:
        asyncio.get_running_loop().remove_reader(self._socket)
        self._socket.close()

    async def receive(self) -> Message:
        return await self._messages.get()

    async def __aiter__(self) -> AsyncIterator[Message]:
        while True:
            yield await self.receive()

    def _read(self) -> None:
        try:
            header, frames = split_packet(self._socket.recv(65_535))
        except (BlockingIOError, MalformedError):
            return  # if a real packet was damaged, the next sequence number shows the loss
        unit, sequence = header["Hdr Unit"], header["Hdr Sequence"]
        if sequence:
            self.missed += max(0, sequence - self._expected.get(unit, sequence))
            self._expected[unit] = sequence_after(sequence, len(frames))
        for index, frame in enumerate(frames):
            self._messages.put_nowait(
                decode(self._feed, frame, unit, sequence and sequence_after(sequence, index))
            )


def decode(feed: str, frame: bytes, unit: int, sequence: int) -> Message:
    try:
        message = feeds.MESSAGES[feed][frame[1]]
        return from_wire(message, message.decode_older(frame), unit, sequence)
    except (KeyError, MalformedError):
        return Message("Unknown", {"Bytes": frame.hex()}, unit, sequence)
