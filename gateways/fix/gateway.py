"""The DROP port: gives each session the activity that it may see, connected or not."""

import asyncio
from collections.abc import Callable
from time import monotonic

from exchange.activity import Recorder
from exchange.model import events
from exchange.model.members import Firm
from exchange.past import Past
from gateways.fix.connection import DropListener
from gateways.fix.session import DropSettings
from protocol.passwords import LoginGuard
from protocol.places import Places

TICK_SECONDS = 0.1


class DropGateway(DropListener):
    def __init__(
        self,
        settings: list[DropSettings],
        past: Past,
        commit: Callable[[], None],
        guard: LoginGuard,
        places: Places,
    ) -> None:
        super().__init__(settings, past, commit, guard, places)
        self.activities = Recorder({firm for each in settings for firm in each.firms})
        self._ticker: asyncio.TimerHandle | None = None

    def start(self) -> None:
        self._ticker = asyncio.get_running_loop().call_later(TICK_SECONDS, self._tick)

    def stop(self) -> None:
        if self._ticker:
            self._ticker.cancel()
        self._log_out("The exchange is shutting down")

    def hang_up(self) -> None:
        for connection in list(self.connections):
            connection.hang_up()

    def _tick(self) -> None:
        self.start()
        for connection in list(self.connections):
            connection.tick(monotonic())
        if self.due:
            self.commit()

    def reports(self, firm: Firm) -> bool:
        """Whether a standard session, and not one with every event, is taking its trades."""
        return any(firm in e.settings.firms and not e.settings.every_event for e in self.live)

    def _log_out(self, text: str) -> None:
        for connection in list(self.connections):
            connection.log_out(text)

    def start_new_day(self) -> None:
        for session in self.sessions.values():
            session.start_new_day()

    def publish(self, batch: list[events.Event]) -> None:
        if batch and isinstance(batch[0], events.DayEnded):
            self._log_out("End of day: sequence numbers start again at 1")
            self.start_new_day()
        for activity in self.activities.record(batch):
            for session in self.sessions.values():
                if session.settings.wants(activity):
                    session.add(activity)
                    if session in self.live:
                        self.live[session].send_reports()

    def flush(self) -> None:
        for connection in self.due:
            connection.flush()
        self.due.clear()
