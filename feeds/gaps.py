"""A feed's gap request proxy, and its retransmissions."""

import asyncio
from collections import Counter
from dataclasses import dataclass
from time import time

import structlog

from exchange.past import PastError
from feeds.channel import Channel
from feeds.history import History
from feeds.recovery import Client, Conversation, Door, Login, Server
from protocol.generated import recovery
from protocol.generated.feed_records import RecoveryRequest

log = structlog.get_logger()

DELAY_SECONDS = 0.002  # requests that come this close together share one retransmission


@dataclass(frozen=True)
class GapLimits:
    count: int = 100
    per_second: int = 320
    per_minute: int = 1500
    per_day: int = 100_000


class Gaps:
    """What all of one feed's proxies share: its units, and each session's allowances."""

    def __init__(self, channels: dict[int, Channel], limits: GapLimits) -> None:
        self.answers: Counter[str] = Counter()
        self._channels = channels
        self._limits = limits
        self._used: dict[tuple[Login, str], tuple[object, int]] = {}
        self._due: dict[tuple[Channel, History], set[int]] = {}

    def request(self, login: Login, unit: int, first: int, count: int) -> str:
        status = self._request(login, unit, first, count)
        self.answers[status] += 1
        return status

    def _request(self, login: Login, unit: int, first: int, count: int) -> str:
        channel, limits = self._channels.get(unit), self._limits
        if channel is None or channel.history is None:
            return "I"
        if not channel.is_in_session:
            return "U"
        if count > limits.count:
            return "C"
        if not channel.history.has(first, count):
            return "O"
        today, now = next(iter(self._channels.values())).history, int(time())
        windows = {"D": today, "M": now // 60, "S": now}
        used = {}
        for status, limit in zip(
            "DMS", (limits.per_day, limits.per_minute, limits.per_second), strict=True
        ):
            window, requests = self._used.get((login, status), (None, 0))
            used[login, status] = (
                windows[status],
                1 + (requests if window == windows[status] else 0),
            )
            if used[login, status][1] > limit:
                return status
        self._used |= used
        if not self._due:
            asyncio.get_running_loop().call_later(DELAY_SECONDS, self._resend)
        self._due.setdefault((channel, channel.history), set()).update(range(first, first + count))
        return "A"

    def _resend(self) -> None:
        due, self._due = self._due, {}
        for (channel, history), wanted in due.items():
            for first in sorted(each for each in wanted if each - 1 not in wanted):
                count = next(n for n in range(len(wanted) + 1) if first + n not in wanted)
                try:
                    if channel.history is history:
                        channel.resend(first, history.read(first, count))
                except PastError as error:
                    log.error("the journal cannot be read for a gap fill", why=str(error))


class GapProxy(Server):
    def __init__(self, door: Door, gaps: Gaps) -> None:
        super().__init__(door)
        self._gaps = gaps

    def converse(self, client: Client, login: Login) -> Conversation:
        return _Requests(client, login, self._gaps)


@dataclass
class _Requests(Conversation):
    client: Client
    login: Login
    gaps: Gaps

    def take(self, request: RecoveryRequest) -> None:
        if request.name == "Gap Request":
            gap = request.unit, request.sequence, request.count
            self.client.send(recovery.gap_response, *gap, self.gaps.request(self.login, *gap))
