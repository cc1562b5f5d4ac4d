"""Puts the steps of some suites on a firm's own series, to be taken in one sitting."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from msgspec.structs import replace

from exchange.model.listing import Series
from exchange.model.prices import DOLLAR
from gateways.control.faults import PacketFault
from strikebook.certify import scenario as s
from strikebook.certify.symbols import renamed
from strikebook.errors import UserError
from strikebook.venue.load import Venue
from strikebook.venue.parse import suggest

SITTING = "conduct"  # what is left of the sitting when each suite has been given its steps
_LOWEST_PUT = 2 * DOLLAR  # a lower strike could not be bought at the steps' prices


def mentions(step: s.Step, name: str) -> bool:
    return repr(name) in repr([step.when, step.do, step.expect, step.forbid]) or bool(
        re.search(rf"\b{re.escape(name)}\b", step.ask)
    )


class Casting:
    def __init__(
        self, venue: Venue, scenarios: list[s.Scenario], chosen: list[str], skipped: list[s.Step]
    ) -> None:
        """`chosen` are the words of --series. The other steps take the venue's series in order."""
        self._venue = venue
        self._roles = {each.symbol: each for own in scenarios for each in own.series}
        self._steps = [step for own in scenarios for step in own.steps]
        self.cast: dict[str, Series] = {}
        given = dict(self._read(word) for word in chosen)
        for name in self._roles:
            if name not in given and (listed := venue.listing.named(name)):
                given[name] = listed
        if len(set(given.values())) < len(given):
            raise UserError("--series: two steps are on one series: give each its own")
        if missing := self._fill(given, list(self._roles)):  # so that --skip moves no other step
            taken = [step for step in self._steps if not any(step is each for each in skipped)]
            needed = [name for name in self._roles if any(mentions(e, name) for e in taken)]
            missing = self._fill(given, needed)
        if missing:
            raise UserError(
                f"{venue.name}: no series is left for {missing}, which needs "
                f"{self._needs(missing)}. These suites take {len(self._roles)} series: list more, "
                "choose fewer suites, or leave steps out with --skip"
            )
        self._check_classes()

    def _read(self, word: str) -> tuple[str, Series]:
        name, _, symbol = word.partition("=")
        if name not in self._roles or not symbol:
            known = suggest(name, list(self._roles))
            raise UserError(
                f"--series {word!r} must be a step's series and yours, as in CFILL=SYMBOL: {known}"
            )
        series = self._venue.listing.named(symbol)
        if series is None:
            raise UserError(f"--series {name}: {symbol!r} is not listed in {self._venue.name}")
        if series.expiry < self._venue.first_day.date:
            raise UserError(f"--series {name}: {symbol!r} expired on {series.expiry}")
        if series.closing_only and not self._roles[name].closing_only:
            raise UserError(f"--series {name}: {symbol!r} is for closing only: choose another")
        return name, series

    def _fill(self, given: dict[str, Series], names: list[str]) -> str:
        """Returns the name of one that it cannot place, if any."""
        self.cast = dict(given)
        for name in [each for each in names if each not in given]:
            partners = [e for e in names if self._roles[e].same_class_as == name and e not in given]
            for series in self._free(name):
                self.cast[name] = series
                if all(next(self._free(each), None) for each in partners):
                    break
                del self.cast[name]
            else:
                return name
        return ""

    def _free(self, name: str) -> Iterator[Series]:
        role, listing, taken = self._roles[name], self._venue.listing, set(self.cast.values())
        kin = [role.same_class_as, *(k for k, e in self._roles.items() if e.same_class_as == name)]
        classes = [self.cast[each].option_class.underlying for each in kin if each in self.cast]
        units = {each.unit for each in self._venue.sessions if each.listener == "order"}
        needs_edgx, today = self._needs_edgx(name), self._venue.first_day.date
        for series in listing.by_underlying[classes[0]] if classes else listing.series.values():
            is_sound = series.expiry >= today and not (
                series.is_put and series.strike < _LOWEST_PUT
            )
            has_stock = not series.is_put and series.option_class.underlying in listing.stocks
            if (
                is_sound
                and series not in taken
                and (role.closing_only or not series.closing_only)
                and (has_stock or not role.is_call)
                and (series.option_class.rulebook == "edgx" or not needs_edgx)
                and (not units or units & {0, series.unit})
            ):
                yield series

    def _needs_edgx(self, name: str) -> bool:
        """Arca's rulebook has no BAM, and another COA."""
        own = [each for each in self._steps if mentions(each, name) and each.when.get("symbol")]
        return any(
            re.search("Cross|Complex|AuctionID", str([each.when, each.expect]))
            for each in own
            if not (each.do and each.when["symbol"] == name and each.when["message"] == "New Order")
        )

    def _needs(self, name: str) -> str:
        role = self._roles[name]
        kind = "a call on a stock" if role.is_call else "a series"
        where = f"the class of {role.same_class_as}" if role.same_class_as else "an EDGX class"
        return f"{kind} in {where}" if role.same_class_as or self._needs_edgx(name) else kind

    def _check_classes(self) -> None:
        for name, series in self.cast.items():
            other = self.cast.get(self._roles[name].same_class_as)
            if other is not None and other.option_class is not series.option_class:
                pair = f"{self._roles[name].same_class_as} and {name}"
                raise UserError(f"--series: {pair} are one strategy's legs: put them in one class")
            if self._roles[name].is_call and series.is_put:
                raise UserError(f"--series {name}: {series.osi!r} is a put: choose a call")

    def scenario(self, given: s.Scenario) -> s.Scenario:
        """In the firm's own symbols."""
        own = [each for each in given.series if each.symbol in self.cast]
        stocks = [
            replace(
                stock,
                underlying=self._classes_for(
                    stock.underlying, [e for e in own if e.is_call] or own
                )[stock.underlying],
            )
            for stock in given.stocks
            if any(each.underlying == stock.underlying for each in own)
        ]
        return replace(
            given,
            about=self._words(given.about, {}, own),
            series=[replace(each, symbol=self.cast[each.symbol].symbol) for each in own],
            stocks=stocks,
            steps=[self._step(step, own) for step in given.steps],
        )

    def _classes_for(self, underlying: str, roles: list[s.Series]) -> dict[str, str]:
        """What a scenario's underlying stands for, among these of its series."""
        return {
            each.underlying: self.cast[each.symbol].option_class.underlying
            for each in reversed(roles)
            if underlying in ("", each.underlying)
        }

    def _step(self, step: s.Step, own: list[s.Series]) -> s.Step:
        roles = [each for each in own if mentions(step, each.symbol)]
        classes = self._classes_for("", [*roles, *own])
        names = classes | {each.symbol: self.cast[each.symbol].symbol for each in own}
        step = renamed(step, lambda name: names.get(name, name), lambda name: names.get(name, name))
        for pattern in chain([step.when], step.expect):  # a class is also known by its roots
            if (root := pattern.get("RiskRoot")) in classes.values():
                listed = self._venue.listing.by_underlying[str(root)]
                pattern["RiskRoot"] = list({str(root), *(each.root for each in listed)})
        unit = self.cast[roles[0].symbol].unit if roles else None
        actions = [_on_unit(each, unit) for each in step.do]
        ask = self._words(step.ask, classes, own)
        on_feed = unit and any(a is not b for a, b in zip(actions, step.do, strict=True))
        return replace(step, ask=ask + f" It is on unit {unit}." * bool(on_feed), do=actions)

    def _words(self, text: str, classes: dict[str, str], own: list[s.Series]) -> str:
        names = classes | {each.symbol: label(self.cast[each.symbol]) for each in own}
        return re.sub(r"\b\w+\b", lambda word: names.get(word[0], word[0]), text)


def label(series: Series) -> str:
    return f"{series.osi} ({series.symbol})"


def _on_unit(action: Any, unit: int | None) -> Any:
    """Or else the fault would wait for a packet on every other unit too."""
    fault = getattr(action, "fault", None)
    if isinstance(fault, PacketFault) and fault.unit is None:
        return replace(action, fault=replace(fault, unit=unit))
    return action


def merged(scenarios: list[s.Scenario]) -> s.Scenario:
    """For the stage. Nothing must be reconciled, as the program may know nothing of that."""
    return s.Scenario(
        name=SITTING,
        series=list({each.symbol: each for own in scenarios for each in own.series}.values()),
        stocks=[each for own in scenarios for each in own.stocks],
        ports=list(dict.fromkeys(port for own in scenarios for port in own.ports)),
        keep_orders=any(own.keep_orders for own in scenarios),
        steps=[step for own in scenarios for step in own.steps],
    )
