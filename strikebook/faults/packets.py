"""One line of one feed, with whatever is to go wrong on it."""

import asyncio
from dataclasses import dataclass
from random import Random

from feeds.channel import Send
from feeds.publisher import UNSEQUENCED
from gateways.control import faults as kinds
from protocol.feed import split_packet

_DEFINITIONS = (0x2E, 0x9A)  # these loop all day, so they would use up a count


@dataclass
class Armed:
    """Shared by all the units that it is for."""

    fault: kinds.PacketFault
    left: int
    random: Random


class FaultyLine:
    def __init__(self, feed: str, send: Send) -> None:
        self.armed: list[Armed] = []
        self._is_sequenced = feed not in UNSEQUENCED
        self._send = send
        self._overtaken: bytes | None = None
        self._timers: dict[object, asyncio.TimerHandle] = {}

    def send(self, packet: bytes) -> None:
        if not (self.armed or self._overtaken) or not self._counts(packet):
            self._send(packet)
        elif self._overtaken:
            self._send(packet)
            self._release("overtaken", self._overtaken)
        else:
            self._harm(self._draw(), packet)

    def clear(self) -> None:
        """Packets still held back are lost."""
        for timer in self._timers.values():
            timer.cancel()
        self.armed, self._overtaken, self._timers = [], None, {}

    def _counts(self, packet: bytes) -> bool:
        header, frames = split_packet(packet)
        if self._is_sequenced:
            return bool(frames and header["Hdr Sequence"])
        return any(frame[1] not in _DEFINITIONS for frame in frames)

    def _draw(self) -> kinds.PacketFault | None:
        self.armed = [each for each in self.armed if each.left]
        for each in self.armed:
            if each.random.random() * 100 < each.fault.percent:
                each.left -= 1
                return each.fault
        return None

    def _harm(self, fault: kinds.PacketFault | None, packet: bytes) -> None:
        match fault:
            case None:
                self._send(packet)
            case kinds.DuplicatePackets():
                self._send(packet)
                self._send(packet)
            case kinds.DelayPackets():
                self._hold(object(), packet, fault.ms)
            case kinds.ReorderPackets():
                self._overtaken = packet
                self._hold("overtaken", packet, fault.ms)

    def _hold(self, key: object, packet: bytes, ms: int) -> None:
        loop = asyncio.get_running_loop()
        self._timers[key] = loop.call_later(ms / 1000, self._release, key, packet)

    def _release(self, key: object, packet: bytes) -> None:
        self._timers.pop(key).cancel()
        if key == "overtaken":
            self._overtaken = None
        self._send(packet)
