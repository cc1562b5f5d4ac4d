"""A venue's engine with everything that follows its events. It has no sockets of its own."""

from collections.abc import Callable, Mapping

from exchange.clock import Clock
from exchange.engine import Engine
from exchange.model.listing import Series
from exchange.past import Past
from exchange.sequencer import Sequencer
from feeds.channel import Line
from feeds.publisher import Publisher
from gateways.boe.gateway import Gateway
from gateways.control.desk import Desk
from gateways.control.metrics import Metrics
from gateways.control.prints import Prints
from gateways.fix.gateway import FixGateway
from protocol.passwords import LoginGuard
from strikebook.demo.background import Background
from strikebook.sockets import places_for
from strikebook.venue.lines import Key
from strikebook.venue.load import Venue


class Core:
    def __init__(
        self,
        venue: Venue,
        lines: Mapping[Key, list[Line]],
        on_failure: Callable[[str, Exception], None],
        past: Past,
        start: int,
        listed: list[Series] | None = None,
    ) -> None:
        """`listed` is what was listed at `start`, if that is not the whole listing."""
        file, limits = venue.file, venue.file.limits
        self.venue = venue
        self.past = past
        self.guard = LoginGuard(limits.failed_logins)
        self.engine = Engine(venue.listing, file.seed, start, listed)
        self.clock = Clock(start, running=file.clock.mode == "running")
        sequencer = self.sequencer = Sequencer(self.engine, self.clock, on_failure)
        drops = {
            firm: lines["drop", firm.id]
            for firm in venue.firms.values()
            if ("drop", firm.id) in lines
        }
        self.publisher = Publisher(
            venue.listing, lambda *key: lines[key], past, drops, file.feeds.gap_range
        )
        places = {name: places_for(name, limits.connections) for name in ("boe", "drop")}
        boe, fix = ([e for e in venue.sessions if e.is_fix is own] for own in (False, True))
        self.gateway = Gateway(sequencer, past, boe, self.guard, places["boe"])
        if file.journal.fsync:  # which costs more for each batch than a large one does
            self.gateway.turns.size = 16
        self.fix = FixGateway(self.gateway, past, fix, venue.drops, places["drop"], file.strict)
        self.prints = Prints()
        self.metrics = Metrics(self.gateway, self.fix, self.prints, self.publisher.count_packets)
        # Feeds first: a member that has its answer can count on the feed having gone out.
        sequencer.subscribers += [self.publisher, self.gateway, self.prints]
        if self.fix.sessions:
            sequencer.subscribers.append(self.fix)
        self.desk = Desk(sequencer, venue.firms.values())
        self.ports = [*(each.port for each in venue.sessions), *self.desk.ports.values()]
        self.background = None
        if file.background:
            self.background = Background(sequencer, venue)
            self.ports += self.background.ports

    def start(self) -> None:
        self.gateway.watch_drops(self.fix.reports)
        self.gateway.start()
        self.fix.start()
        self.publisher.start()
        if self.background:
            self.sequencer.traders.append(self.background.crowd)
            self.background.start()

    def stop(self, ends_day: bool) -> None:
        """Logs members out. The feeds end their session unless a journal will resume it."""
        if self.background:
            self.background.stop()
        self.gateway.stop()
        self.fix.stop()
        self.sequencer.flush()
        self.sequencer.stop()
        self.publisher.stop(
            self.clock.now() if ends_day and not self.sequencer.has_failed else None
        )

    def abandon(self, why: str) -> None:
        """Sends nothing more of what the last commands caused."""
        self.publisher.stop(None)
        self.gateway.abandon(why)
        self.fix.hang_up()
