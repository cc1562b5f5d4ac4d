"""Follows one suite: keeps the transcript, sets off its steps, and ticks them."""

import asyncio
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path
from time import monotonic
from typing import Any

from gateways.boe.session.connection import END_OF_DAY, TIMEOUT_SECONDS
from gateways.control.bodies import ApiError
from strikebook.captures.filters import osi_of
from strikebook.certify.checks import Check, Result, Verdict, judge_strictness
from strikebook.certify.conduct import Conduct, conduct_checks
from strikebook.certify.counterparty import Counterparty
from strikebook.certify.reconciliation import Reconciliation, reconciliation_checks
from strikebook.certify.scenario import Action, Cut, Scenario, Step, Wait
from strikebook.certify.symbols import in_own_symbols
from strikebook.certify.tap import Tap
from strikebook.certify.transcript import Link, Seen, describe
from strikebook.certify.witness import Witness
from strikebook.client.messages import Message
from strikebook.server import Server

TURN_SECONDS = 0.4  # for a member to take up a step, before another suite's gets its message
BUSY_SECONDS = 1.5  # in which a step that has been set off is left to run


def checklist(scenario: Scenario) -> list[Check]:
    steps = [Check(step.name, step.ask, step.source) for step in scenario.steps]
    return [*steps, *conduct_checks().values(), *reconciliation_checks(scenario).values()]


@dataclass(eq=False)
class _Progress:
    step: Step
    check: Check
    last: Seen | None = None  # the last message that moved it on
    met: int = 0  # of its expectations
    set_off_at: float = -inf

    @property
    def is_waiting(self) -> bool:
        return self.check.verdict is Verdict.WAITING


_Due = tuple[_Progress, Iterator[Action], Tap, Seen]


class Examiner:
    def __init__(
        self,
        server: Server,
        scenario: Scenario,
        suites: Sequence[Scenario] = (),
        skips: Container[str] = (),
    ) -> None:
        """With `suites`, `scenario` is what they were merged into. `skips` name steps."""
        self._server, self._started = server, monotonic()
        listing, silence = server.venue.listing, server.venue.file.limits.silence_s
        scenario = in_own_symbols(scenario, listing)
        self._transcript: list[Seen] = []
        self._links: list[Link] = []
        self._logins: dict[Link, Message] = {}
        self._symbols: dict[tuple[object, str], list[str]] = {}  # by session and request id
        self._due: list[_Due] = []
        self._acting = 0  # steps that are part of the way through their actions
        self._is_over = False
        self.last_request = 0.0  # in the sitting's seconds, as is the next
        self.first_login: float | None = None
        owners = [own.name for own in suites for _ in own.steps] or [""] * len(scenario.steps)
        self._steps = [
            _Progress(step, Check(step.name, step.ask, step.source, suite=owner))
            for step, owner in zip(scenario.steps, owners, strict=True)
        ]
        steps = [each.check for each in self._steps]
        for each in [each for each in self._steps if each.step.name in skips]:
            each.check.leave_untested("skipped by --skip")
            self._steps.remove(each)
        ports = {each.port for each in server.venue.sessions}
        self._conduct = Conduct(self._transcript, not 0 < silence <= TIMEOUT_SECONDS)
        shown = [own for own in suites if "books" in own.reconcile] if suites else [scenario]
        watched = [each.symbol for own in shown for each in own.series]
        self._truth = Reconciliation(server.core.engine, ports, scenario, watched)
        self._counterparty = Counterparty(server, scenario)
        witness = Witness(self._conduct, ports, lambda: self.seconds)
        server.core.sequencer.subscribers += [witness, self._truth, self._counterparty]
        server.watch = self._watch
        server.why_no_reset = "a reset would void the certification that is running"
        for name, check in self._truth.checks.items():
            if check.name in skips or name in skips:
                check.leave_untested("skipped by --skip")
        checks = [*self._conduct.checks.values(), *self._truth.checks.values()]
        self.result = Result(scenario.name, steps + checks, self._transcript)

    @property
    def seconds(self) -> float:
        return monotonic() - self._started

    @property
    def has_steps(self) -> bool:
        return bool(self._steps)

    @property
    def is_done(self) -> bool:
        """Whether every step is. With none, whether heartbeats have had time to show."""
        if not self._steps:
            return (
                self.first_login is not None
                and self.seconds > self.first_login + TIMEOUT_SECONDS + 1
            )
        waiting = [e for e in self._steps if e.is_waiting and (e.step.expect or e.last is None)]
        return not (self._due or self._acting or waiting)

    def excuse(self) -> None:
        """The sitting is being ended, so those that are still connected need not log out."""
        for link in self._links:
            link.is_excused = link.is_open

    @property
    def is_connected(self) -> bool:
        return any(link.is_open for link in self._links)

    @property
    def has_left(self) -> bool:
        return bool(self._conduct.last_links) and not self.is_connected

    @property
    def has_logged_out(self) -> bool:
        return all(link.said_goodbye for link in self._conduct.last_links.values())

    def _watch(self, port: str, inner: asyncio.Protocol) -> asyncio.Protocol:
        self._links.append(Link(len(self._links) + 1, port))
        return Tap(self._links[-1], inner, self)

    def see(self, tap: Tap, is_from_member: bool, message: Message) -> None:
        if self._is_over:
            return
        link = tap.link
        seconds = (tap.arrived if is_from_member else monotonic()) - self._started
        self._follow_session(link, message)
        symbols = self._symbols_of(link, is_from_member, message)
        seen = Seen(len(self._transcript), seconds, link, is_from_member, message, symbols)
        seen.is_early, seen.is_lost = not link.is_replayed, not link.is_open
        self._transcript.append(seen)
        self._conduct.see(seen)
        if is_from_member and not seen.name.endswith("Heartbeat"):
            self.last_request = seconds
        if not seen.is_lost:
            self._set_off([each for each in self._steps if self._advance(each, seen)], tap, seen)

    def _follow_session(self, link: Link, message: Message) -> None:
        if message.name == "Login Request":
            self._logins.setdefault(link, message)
        elif message.fields.get("LoginResponseStatus") == "A":
            login = self._logins[link].fields
            name = f"{login.get('Username') or login['SessionID']}/{login['SessionSubID']}"
            sessions = self._server.venue.sessions
            link.session = next(e for e in sessions if e.port.key == f"{link.port} {name}")
            self._truth.note_login(link.session.port)
            self.first_login = self.first_login or self.seconds
        elif message.name == "Replay Complete":
            link.is_replayed = True
        elif message.fields.get("LogoutReason") == END_OF_DAY:
            link.said_goodbye = True
        elif message.name == "Logout Request":
            link.said_goodbye = True
            if link.session:
                self._truth.note_logout(link.session.port)

    def _symbols_of(self, link: Link, is_from_member: bool, message: Message) -> list[str]:
        """An answer in BOE v2 names no symbol unless asked to, and then perhaps only a root."""
        fields, owner = message.fields, link.session and link.session.port
        parts = [fields, *(e for k in ("Quotes", "Legs", "Groups") for e in fields.get(k, []))]
        names = "Symbol", "QuoteSymbol", "LegSymbol"
        symbols = [
            e
            for part in parts
            for name in names
            if part.get(name)
            for e in self._symbol(part, name)
        ]
        keys = "OrigClOrdID", "ClOrdID", "QuoteUpdateID", "CrossID"
        ids = [(owner, part[key]) for part in parts for key in keys if part.get(key)]
        if strategy := self._server.core.engine.strategy(fields.get("Symbol", "")):
            symbols += [leg.series.symbol for leg in strategy.legs]
        is_root = not is_from_member and fields.get("Symbol") in self._server.venue.listing.by_root
        if is_root or not symbols:
            symbols = next((self._symbols[e] for e in ids if e in self._symbols), symbols)
        if is_from_member:
            self._symbols |= dict.fromkeys(ids, symbols)
        return symbols

    def _symbol(self, part: Mapping[str, Any], name: str) -> list[str]:
        """The Cboe symbol, also of a series that is named by its OSI parts."""
        osi = osi_of(part, name)
        series = self._server.venue.listing.with_osi(osi or "")
        return [series.symbol] if series else [str(part[name]), *[osi or ""] * bool(osi)]

    def _advance(self, progress: _Progress, seen: Seen) -> bool:
        """Returns whether the message sets the step off."""
        step, check, was_set_off = progress.step, progress.check, progress.last is not None
        if was_set_off and progress.is_waiting:
            if any(map(seen.matches, step.forbid)):
                check.fail(f"This {seen.name} must not come here.", seen.index)
            elif progress.met < len(step.expect) and seen.matches(step.expect[progress.met]):
                progress.last, progress.met = seen, progress.met + 1
                if progress.met == len(step.expect):
                    check.succeed()
        return seen.matches(step.when) and not (was_set_off and step.once)

    def _set_off(self, steps: list[_Progress], tap: Tap, seen: Seen) -> None:
        """Where suites share a message, it goes to one at a time, until the member takes one up."""
        if not steps or self._is_over:
            return
        first = min(
            steps, key=lambda e: (not e.is_waiting, self.seconds - e.set_off_at < BUSY_SECONDS)
        )
        own = [each for each in steps if each.check.suite == first.check.suite]
        loop = asyncio.get_running_loop()
        for each in own:
            each.last, each.set_off_at = each.last or seen, self.seconds
            self._due.append((each, iter(each.step.do), tap, seen))
        loop.call_soon(self.act)

        def pass_on() -> None:
            rest = [
                e for e in steps if e not in own and e.is_waiting and e.set_off_at < seen.seconds
            ]
            if first.is_waiting and not first.met:
                self._set_off(rest, tap, seen)

        if len(own) < len(steps):
            loop.call_later(TURN_SECONDS, pass_on)

    def act(self) -> None:
        """Never from inside a write of the exchange's, which must end before the next command."""
        while self._due and not self._is_over:
            due = progress, actions, tap, seen = self._due.pop(0)
            check = progress.check
            for action in actions:
                if isinstance(action, Wait):
                    self._acting += 1
                    asyncio.get_running_loop().call_later(action.ms / 1000, self._resume, due)
                    break
                try:
                    if isinstance(action, Cut):
                        tap.cut()
                    else:
                        self._counterparty.do(action, seen)
                except (ValueError, ApiError) as error:
                    if progress.is_waiting and not check.finding:  # a later attempt may yet pass
                        check.finding = f"The exchange could not play its part: {error}."
                        check.at = seen.index
                self._server.core.sequencer.flush()
            else:
                if not (progress.step.expect or progress.step.forbid or check.finding):
                    check.succeed()

    def _resume(self, due: _Due) -> None:
        self._acting -= 1
        self._due.append(due)
        self.act()

    def finish(self, state: Path) -> Result:
        self._is_over = True
        for each in self._steps:
            step, check = each.step, each.check
            if check.verdict is not Verdict.WAITING:
                continue
            if check.finding:
                check.fail(check.finding, check.at)
            elif each.last is None:
                check.fail(f"Not attempted: there was no {describe(step.when)}.")
            elif each.met < len(step.expect):
                check.fail(f"No {describe(step.expect[each.met])} followed.", each.last.index)
            check.succeed()
        self._conduct.finish(self._links)
        self._truth.finish(state)
        met = self._server.core.gateway.objections
        judge_strictness(
            self.result, met.accepted, met.refused if self._server.venue.file.strict else None
        )
        self.result.seconds = self.seconds
        return self.result
