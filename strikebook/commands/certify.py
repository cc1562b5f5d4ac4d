"""`strikebook certify`."""

import asyncio
import signal
from collections.abc import Callable
from pathlib import Path
from textwrap import fill

import uvloop

from exchange.model.editions import Edition
from strikebook.certify import reports
from strikebook.certify.checks import Result
from strikebook.certify.examiner import checklist
from strikebook.certify.scenario import Scenario, load_scenarios
from strikebook.certify.sitting import sit
from strikebook.certify.stage import AWAY_MARKET, stage
from strikebook.errors import UserError
from strikebook.logs import log_errors_only
from strikebook.venue.load import Overrides, Venue, load_venue


def _edition(config: Path | None, overrides: Overrides) -> Edition:
    return load_venue(config, None, overrides).listing.edition


def list_suites(config: Path | None, overrides: Overrides, names: list[str]) -> None:
    scenarios = load_scenarios(names or ["all"], _edition(config, overrides))
    for number, scenario in enumerate(scenarios):
        print(reports.printable(f"{scenario.name}: {scenario.about}"))
        if scenario.series:
            print(f"  Its symbols are {AWAY_MARKET[0]} bid and {AWAY_MARKET[1]} offered elsewhere.")
        required = [part.replace("_", " ") for part in scenario.reconcile]
        for index, check in enumerate(checklist(scenario)):
            if not number or index < len(scenario.steps) or check.name in required:
                line = reports.printable(f"  {check.name:18} {check.ask}")
                print(fill(line, 100, subsequent_indent=" " * 21))
        print("  And all of conduct.\n" if number else "")


def certify(
    config: Path | None,
    overrides: Overrides,
    names: list[str],
    command: list[str],
    seconds: float,
    junit: Path | None,
    html: Path | None,
) -> int:
    if not names:
        raise UserError("name a suite with --suite: strikebook certify --list shows them")
    scenarios = load_scenarios(names, _edition(config, overrides))
    sittings = [(stage(config, scenario, overrides), scenario) for scenario in scenarios]
    writers: list[tuple[Path | None, Callable[[list[Result]], str]]]
    writers = [(junit, reports.as_junit), (html, reports.as_html)]
    inputs = {each.resolve() for each in [*map(Path, names + command), config] if each}
    for path, _ in writers:
        if path is not None:
            if path.resolve() in inputs:
                raise UserError(f"{path}: the report would overwrite an input: name another file")
            _write(path, "")  # so that a stale report cannot pass for this run's
    log_errors_only()
    results = uvloop.run(_sit_all(sittings, command, seconds))
    for path, render in writers:
        if path is not None:
            _write(path, render(results))
    return int(any(result.failures for result in results))


async def _sit_all(
    sittings: list[tuple[Venue, Scenario]], command: list[str], seconds: float
) -> list[Result]:
    task, results = asyncio.current_task(), []
    assert task is not None
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(number, task.cancel)
    try:
        for venue, scenario in sittings:
            results.append(await sit(venue, scenario, command, seconds))
            print(reports.as_text(results[-1]), flush=True)
    except asyncio.CancelledError:
        raise UserError("interrupted, so the run is not graded") from None
    return results


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise UserError(f"{path}: cannot write it ({error.strerror}): name another") from None
