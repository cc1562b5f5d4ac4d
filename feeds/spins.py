"""One unit's spin server. An image is built and sent in small steps, between other work."""

import asyncio
from collections import deque
from collections.abc import Callable, Coroutine, Iterator
from contextlib import suppress
from itertools import islice
from time import monotonic
from typing import Any

import structlog

from exchange.past import PastError
from feeds.channel import Channel
from feeds.history import BLOCK_MESSAGES, History
from feeds.recovery import Client, Conversation, Door, Login, Server
from protocol.generated import recovery
from protocol.generated.feed_records import RecoveryRequest
from protocol.packets import fill_packets

log = structlog.get_logger()

IMAGE_SECONDS = 1.0
IMAGES_KEPT = 10


Definitions = Callable[[], tuple[int, Iterator[bytes]]]


class SpinServer(Server):
    def __init__(self, door: Door, channel: Channel, definitions: Definitions) -> None:
        super().__init__(door)
        self._channel = channel
        self._definitions = definitions

    def converse(self, client: Client, login: Login) -> Conversation:
        return _Spins(client, self._channel, self._definitions)


class _Spins(Conversation):
    def __init__(self, client: Client, channel: Channel, definitions: Definitions) -> None:
        self._client = client
        self._channel = channel
        self._definitions = definitions
        self._history: History | None = None
        self._images: deque[int] = deque(maxlen=IMAGES_KEPT)
        self._early: int | None = None  # a request that waits for the next image
        self._spin: asyncio.Task[None] | None = None
        self._announce()

    def tick(self) -> None:
        if monotonic() >= self._next_image:
            self._announce()

    def end(self) -> None:
        if self._spin:
            self._spin.cancel()
        if self._history:
            for holder in (self, self._client):  # of the images on offer, and of one being built
                self._history.holds.pop(holder, None)

    def _announce(self) -> None:
        history, self._next_image = self._channel.history, monotonic() + IMAGE_SECONDS
        assert history is not None
        if history is not self._history:  # a new day
            self._history = history
            self._images.clear()
        self._images.append(history.last)
        history.holds[self] = self._images[0]
        self._client.send(recovery.spin_image_available, history.last)
        if self._early is not None:
            wanted, self._early = self._early, None
            if not self._start_spin(wanted):
                self._client.send(recovery.spin_response, wanted, 0, "O")

    def take(self, request: RecoveryRequest) -> None:
        if self._channel.history is not self._history:
            self._announce()
        is_busy = self._early is not None or not (self._spin is None or self._spin.done())
        if request.name == "Spin Request":
            if is_busy:
                self._client.send(recovery.spin_response, request.sequence, 0, "S")
            elif not self._start_spin(request.sequence):
                self._early = request.sequence
        elif request.name == "Instrument Definition Request":
            if is_busy or request.sequence:
                status = "S" if is_busy else "O"
                self._client.send(recovery.instrument_definition_response, 0, 0, status)
            else:
                self._start(self._define())

    def _start_spin(self, wanted: int) -> bool:
        sequence = next((each for each in self._images if each >= wanted), None)
        if sequence is not None and self._history is not None:
            self._history.holds[self._client] = sequence
            self._start(self._send_image(self._history, sequence, wanted))
        return sequence is not None

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        self._spin = asyncio.create_task(work)

    async def _send_image(self, history: History, sequence: int, wanted: int) -> None:
        hold = self._client
        try:
            while history.advance(sequence):  # noqa: ASYNC110 (it works, rather than waits)
                await asyncio.sleep(0)
            image, at = history.image.copy(), history.imaged
            history.holds.pop(hold, None)
            while at < sequence:
                at = history.apply(image, at, sequence)
                await asyncio.sleep(0)
        except PastError as error:
            log.error("the journal cannot be read for a spin", why=str(error))
            self._client.send(recovery.spin_response, wanted, 0, "O")
            return
        finally:
            history.holds.pop(hold, None)
        self._client.send(recovery.spin_response, sequence, len(image.orders), "A")
        await self._stream(image.messages())
        self._client.send(recovery.spin_finished, wanted)

    async def _define(self) -> None:
        count, messages = self._definitions()
        self._client.send(recovery.instrument_definition_response, 0, count, "A")
        await self._stream(messages)
        self._client.send(recovery.instrument_definition_finished)

    async def _stream(self, messages: Iterator[bytes]) -> None:
        with suppress(ConnectionError):
            while block := list(islice(messages, BLOCK_MESSAGES)):
                for body, count in fill_packets(b"".join(block)):
                    self._client.write(self._channel.unit, body, count)
                await self._client.writer.drain()
                await asyncio.sleep(0)
