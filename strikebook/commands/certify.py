"""`strikebook certify`."""

import asyncio
import re
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import fill

import uvloop
from msgspec.structs import replace

from strikebook.captures.source import Source
from strikebook.certify import reports
from strikebook.certify.casting import Casting, merged
from strikebook.certify.checks import Result
from strikebook.certify.examiner import checklist
from strikebook.certify.recording import grade
from strikebook.certify.scenario import Scenario, load_scenarios
from strikebook.certify.sitting import Sitting, sit
from strikebook.certify.stage import AWAY_MARKET, stage, stage_as_is
from strikebook.errors import UserError
from strikebook.logs import log_errors_only
from strikebook.venue.load import Overrides, Venue, load_venue
from strikebook.venue.parse import suggest

SUITE_SECONDS = 120
DAY_SECONDS = 86_400
_GLUE = "\0"  # in place of the spaces in an OSI symbol, while lines are broken


@dataclass(frozen=True)
class Request:
    """What the command line asks for."""

    config: Path | None
    overrides: Overrides
    suites: list[str]
    is_as_is: bool = False
    series: list[str] = field(default_factory=list)
    skips: list[str] = field(default_factory=list)
    junit: Path | None = None
    html: Path | None = None


def _load(request: Request, names: list[str]) -> tuple[Venue, list[Scenario]]:
    """Under --as-is, the scenarios are in the venue's own symbols."""
    if request.series and not request.is_as_is:
        raise UserError("--series puts a step on one of your own series: add --as-is")
    venue = load_venue(request.config, None, request.overrides)
    scenarios = load_scenarios(names, venue.listing.edition)
    steps = [step for each in scenarios for step in each.steps]
    known = [*dict.fromkeys(step.name for step in steps), "open orders", "positions", "books"]
    for name in request.skips:
        if name not in known:
            raise UserError(f"--skip: these suites have no step {name!r}: {suggest(name, known)}")
    if not request.is_as_is:
        return venue, scenarios
    skipped = [step for step in steps if step.name in request.skips]
    casting = Casting(venue, scenarios, request.series, skipped)
    return venue, [casting.scenario(each) for each in scenarios]


def list_suites(request: Request) -> None:
    _print_checklists(request, _load(request, request.suites or ["all"])[1])


def _print_checklists(request: Request, scenarios: list[Scenario]) -> None:
    for number, scenario in enumerate(scenarios):
        print(reports.printable(f"{scenario.name}: {scenario.about}"))
        if scenario.series:
            bid, offer = AWAY_MARKET
            print(f"  The away markets quote each of its series at {bid} bid, {offer} offered.")
        required = [part.replace("_", " ") for part in scenario.reconcile]
        for index, check in enumerate(checklist(scenario)):
            if not number or index < len(scenario.steps) or check.name in required:
                ask = "Skipped." if check.name in request.skips else check.ask
                line = reports.printable(f"  {check.name:18} {ask}")
                line = re.sub(r" +(?=[0-9]{6}[CP][0-9]{8})", lambda e: _GLUE * len(e[0]), line)
                print(fill(line, 100, subsequent_indent=" " * 21).replace(_GLUE, " "))
        print("  And all of conduct.\n" if number else "", flush=True)


def certify(request: Request, command: list[str], timeout: float | None) -> int:
    if not request.suites:
        raise UserError("name a suite with --suite: strikebook certify --list shows them")
    venue, scenarios = _load(request, request.suites)
    if request.is_as_is:
        whole = merged(scenarios)
        staged = _without_skipped(whole, request.skips)
        sittings = [
            Sitting(stage_as_is(venue, request.config, staged), whole, scenarios, request.skips)
        ]
    else:
        sittings = [
            Sitting(stage(request.config, each, request.overrides), each, (), request.skips)
            for each in scenarios
        ]
    usual = SUITE_SECONDS * len(scenarios) // len(sittings) if command else DAY_SECONDS
    with _reporting(request, [*map(Path, request.suites + command)]) as results:
        if request.is_as_is and command:
            _print_checklists(request, scenarios)
        results += uvloop.run(_sit_all(sittings, command, timeout or usual))
    return int(any(result.failures for result in results))


def _without_skipped(scenario: Scenario, skips: list[str]) -> Scenario:
    """A skipped step may have been left without its series."""
    return replace(scenario, steps=[step for step in scenario.steps if step.name not in skips])


def certify_capture(request: Request, path: Path, command: list[str]) -> int:
    if command or request.is_as_is or request.series or request.skips:
        raise UserError(
            "--from-capture grades a recording: it takes no program, --as-is, --series or --skip"
        )
    if others := set(request.suites) - {"conduct"}:
        raise UserError(f"a recording shows only conduct: leave out --suite {min(others)}")
    venue = load_venue(request.config, None, request.overrides) if request.config else None
    is_strict = request.overrides.strict or bool(venue and venue.file.strict)
    with _reporting(request, [path]) as results:
        results.append(grade(source := Source(path), venue, is_strict))
        print(reports.as_text(results[0]), flush=True)
        source.warn()
    return int(bool(results[0].failures))


@contextmanager
def _reporting(request: Request, inputs: list[Path]) -> Iterator[list[Result]]:
    writers: list[tuple[Path | None, Callable[[list[Result]], str]]]
    writers = [(request.junit, reports.as_junit), (request.html, reports.as_html)]
    taken = {each.resolve() for each in [*inputs, request.config] if each}
    for path, _ in writers:
        if path is not None:
            if path.resolve() in taken:
                raise UserError(f"{path}: the report would overwrite an input: name another file")
            _write(path, "")  # so that a stale report cannot pass for this run's
    log_errors_only()
    yield (results := list[Result]())
    for path, render in writers:
        if path is not None:
            _write(path, render(results))


async def _sit_all(sittings: list[Sitting], command: list[str], seconds: float) -> list[Result]:
    task, results = asyncio.current_task(), []
    assert task is not None
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(number, task.cancel)
    try:
        for sitting in sittings:
            for result in (await sit(sitting, command, seconds)).by_suite():
                results.append(result)
                print(reports.as_text(result), flush=True)
    except asyncio.CancelledError:
        raise UserError("interrupted, so the run is not graded") from None
    return results


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise UserError(f"{path}: cannot write it ({error.strerror}): name another") from None
