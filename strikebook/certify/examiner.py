"""Follows one suite: keeps the transcript, sets off its steps, and ticks them."""

import asyncio
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Any

from exchange.model.members import Port
from exchange.model.prices import DOLLAR
from gateways.boe.objections import Objection
from gateways.boe.session.connection import END_OF_DAY
from gateways.control.bodies import ApiError
from strikebook.certify.checks import Check, Result, Verdict
from strikebook.certify.conduct import Conduct
from strikebook.certify.counterparty import Counterparty
from strikebook.certify.reconciliation import Reconciliation, reconciliation_checks
from strikebook.certify.scenario import Action, Cut, Scenario, Step, Wait
from strikebook.certify.tap import Tap
from strikebook.certify.transcript import Link, Seen, describe
from strikebook.client.messages import Message
from strikebook.server import Server


def checklist(scenario: Scenario) -> list[Check]:
    steps = [Check(step.name, step.ask, step.source) for step in scenario.steps]
    return [*steps, *Conduct(set(), []).checks.values(), *reconciliation_checks(scenario).values()]


@dataclass
class _Progress:
    step: Step
    check: Check
    last: Seen | None = None  # the last message that moved it on
    met: int = 0  # of its expectations


class Examiner:
    def __init__(self, server: Server, scenario: Scenario) -> None:
        self._server, self._started = server, monotonic()
        self._transcript: list[Seen] = []
        self._links: list[Link] = []
        self._logins: dict[Link, Message] = {}
        self._symbols: dict[tuple[object, str], list[str]] = {}  # by session and request id
        self._due: list[tuple[Step, Iterator[Action], Tap, Seen]] = []
        self._is_over = False
        self._steps = [_Progress(e, Check(e.name, e.ask, e.source)) for e in scenario.steps]
        ports = {each.port for each in server.venue.sessions}
        self._conduct = Conduct(ports, self._transcript)
        self._truth = Reconciliation(server.core.engine, ports, scenario)
        self._counterparty = Counterparty(server, scenario)
        server.core.sequencer.subscribers += [self._conduct, self._truth, self._counterparty]
        server.watch = self._watch
        server.why_no_reset = "a reset would void the certification that is running"
        checks = [*self._conduct.checks.values(), *self._truth.checks.values()]
        steps = [each.check for each in self._steps]
        self.result = Result(scenario.name, steps + checks, self._transcript)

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
        for progress in [] if seen.is_lost else self._steps:
            self._advance(progress, tap, seen)

    def _follow_session(self, link: Link, message: Message) -> None:
        if message.name == "Login Request":
            self._logins.setdefault(link, message)
        elif message.fields.get("LoginResponseStatus") == "A":
            login = self._logins[link].fields
            name = f"{login.get('Username') or login['SessionID']}/{login['SessionSubID']}"
            sessions = self._server.venue.sessions
            link.session = next(e for e in sessions if e.port.key == f"{link.port} {name}")
            self._truth.note_login(link.session.port)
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
        symbols = [self._symbol(part, name) for part in parts for name in names if part.get(name)]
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

    def _symbol(self, part: Mapping[str, Any], name: str) -> str:
        """The Cboe symbol, also of a series that is named by its OSI parts."""
        prefix, listing = name.removesuffix("Symbol"), self._server.venue.listing
        expiry, strike = part.get(f"{prefix}MaturityDate"), part.get(f"{prefix}StrikePrice")
        is_put = part.get("PutOrCall") == "0" or part.get(f"{prefix}CFICode") == "OP"
        if expiry and strike:
            series = listing.find_osi(part[name], expiry, is_put, int(strike * DOLLAR))
            return series.symbol if series else str(part[name])
        return str(part[name])

    def _advance(self, progress: _Progress, tap: Tap, seen: Seen) -> None:
        step, check, was_set_off = progress.step, progress.check, progress.last is not None
        if was_set_off and check.verdict is Verdict.WAITING:
            if any(map(seen.matches, step.forbid)):
                check.fail(f"This {seen.name} must not come here.", seen.index)
            elif progress.met < len(step.expect) and seen.matches(step.expect[progress.met]):
                progress.last, progress.met = seen, progress.met + 1
                if progress.met == len(step.expect):
                    check.succeed()
        if seen.matches(step.when) and not (was_set_off and step.once):
            progress.last = progress.last or seen
            self._due.append((step, iter(step.do), tap, seen))
            asyncio.get_running_loop().call_soon(self.act)

    def act(self) -> None:
        """Never from inside a write of the exchange's, which must end before the next command."""
        while self._due and not self._is_over:
            due = step, actions, tap, seen = self._due.pop(0)
            for action in actions:
                if isinstance(action, Wait):
                    asyncio.get_running_loop().call_later(action.ms / 1000, self._resume, due)
                    break
                try:
                    if isinstance(action, Cut):
                        tap.cut()
                    else:
                        self._counterparty.do(action, seen)
                except (ValueError, ApiError) as error:
                    self._fail_step(step, f"The exchange could not play its part: {error}.", seen)
                self._server.core.sequencer.flush()

    def _resume(self, due: tuple[Step, Iterator[Action], Tap, Seen]) -> None:
        self._due.append(due)
        self.act()

    def _fail_step(self, step: Step, finding: str, seen: Seen) -> None:
        check = next(each.check for each in self._steps if each.step is step)
        if check.verdict is Verdict.WAITING and not check.finding:
            check.finding, check.at = finding, seen.index  # a later attempt may yet pass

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
        self._judge_strictness()
        self.result.seconds = monotonic() - self._started
        return self.result

    def _judge_strictness(self) -> None:
        met = self._server.core.gateway.objections
        self.result.warnings = _listed(met.accepted)
        if self._server.venue.file.strict:
            check = Check("strict", "Send nothing that Cboe refuses.", "")
            if met.refused:
                check.fail("\n".join(_listed(met.refused)))
            check.succeed()
            self.result.checks.append(check)


def _listed(counts: dict[tuple[Port, Objection], int]) -> list[str]:
    lines = []
    for (port, objection), count in counts.items():
        times = "once" if count == 1 else f"{count} times"
        lines.append(f"{port.name} on the {port.listener} port, {times}. {objection.explained()}.")
    return lines
