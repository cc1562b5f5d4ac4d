"""Rewrites a scenario in other names for its series and classes."""

import re
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from exchange.model.listing import Listing, as_osi
from strikebook.certify.scenario import AnyAction, Scenario, Step
from strikebook.certify.transcript import Pattern, plain
from strikebook.errors import UserError

Rename = Callable[[str], str]


def in_own_symbols(scenario: Scenario, listing: Listing) -> Scenario:
    """With each OSI symbol turned into the series' symbol on the wire."""

    def own(name: str) -> str:
        series = listing.named(name)
        return series.symbol if series else as_osi(name) or name

    steps = [renamed(step, own, own) for step in scenario.steps]
    for step in steps:
        _check_listed(step)
    series = [replace(each, symbol=own(each.symbol)) for each in scenario.series]
    return replace(scenario, series=series, steps=steps)


def _check_listed(step: Step) -> None:
    """An OSI symbol that is left would never match, unless the step is about its reject."""
    patterns = [step.when, *step.expect, *step.forbid]
    if not any("Rejected" in str(each["message"]) for each in patterns):
        for name in re.findall(r"'([^']+)'", str(patterns)):
            if as_osi(name):
                raise UserError(f"step {step.name!r}: {name!r} is not listed: add it to the series")


def renamed(step: Step, symbol: Rename, root: Rename) -> Step:
    def pattern(given: Pattern) -> Pattern:
        ways = {"symbol": symbol, "riskroot": root}
        return {key: _each(ways.get(plain(key), str), value) for key, value in given.items()}

    def action(given: AnyAction) -> AnyAction:
        changes: dict[str, Any] = {}
        if name := getattr(given, "symbol", ""):
            changes["symbol"] = symbol(name)
        if legs := getattr(given, "legs", None):
            changes["legs"] = {symbol(name): ratio for name, ratio in legs.items()}
        return replace(given, **changes)

    return replace(
        step,
        when=pattern(step.when),
        do=[action(each) for each in step.do],
        expect=[pattern(each) for each in step.expect],
        forbid=[pattern(each) for each in step.forbid],
    )


def _each(rename: Rename, value: Any) -> Any:
    if isinstance(value, list):
        return [_each(rename, each) for each in value]
    return rename(value) if isinstance(value, str) else value
