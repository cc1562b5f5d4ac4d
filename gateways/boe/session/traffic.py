"""What has crossed the BOE ports: counts for the metrics, and the latest frames for the console."""

from bisect import bisect_left
from collections import deque
from typing import Final

from exchange.model.events import Refusal
from exchange.model.members import Port
from exchange.past import Refused
from protocol.boe import START_SIZE

LATENCY_BOUNDS: Final = [25e-6, 50e-6, 1e-4, 25e-5, 5e-4, 1e-3, 25e-4, 0.01, 0.05, 0.25, 1.0]
KEPT_BATCHES: Final = 200
KEPT_REFUSALS: Final = 30
KEPT_BYTES: Final = 8192  # of each, in whole frames


class Traffic:
    """Every key comes from a bounded set, whatever members send."""

    def __init__(self) -> None:
        self.received: dict[str, int] = {}  # by message
        self.sent: dict[str, int] = {}
        self.rejects: dict[tuple[str, str], int] = {}  # by message and reason code
        self.latencies = [0] * (len(LATENCY_BOUNDS) + 1)
        self.seconds = 0.0
        self.batches = 0
        self.latest: deque[tuple[int, int, Port, bool, bytes]] = deque(maxlen=KEPT_BATCHES)
        """Each batch's number, time and port, whether the member sent it, and its last frames."""
        self.refusals: deque[Refusal | Refused] = deque(maxlen=KEPT_REFUSALS)

    def reject(self, name: str, code: str) -> None:
        self.rejects[name, code] = self.rejects.get((name, code), 0) + 1

    def note_refusal(self, refusal: Refusal | Refused) -> None:
        self.refusals.append(refusal)

    def time(self, seconds: float) -> None:
        self.latencies[bisect_left(LATENCY_BOUNDS, seconds)] += 1
        self.seconds += seconds

    def keep(self, now: int, port: Port, is_inbound: bool, frames: bytes) -> None:
        start = last = 0
        while len(frames) - start > KEPT_BYTES:
            last = start
            start += START_SIZE + frames[start + 2] + 256 * frames[start + 3]
        self.batches += 1
        self.latest.append((self.batches, now, port, is_inbound, frames[last:] if last else frames))
