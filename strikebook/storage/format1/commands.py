"""Reads the commands of format 1."""

from typing import Any, Final

from exchange.busts import find_trade
from exchange.engine import Engine
from exchange.model import commands as c
from exchange.model.limits import Lockout
from exchange.model.listing import Instrument, Leg, Series
from exchange.model.members import Firm, Port
from exchange.model.tickets import NO_MEMO, Memo, Terms, Ticket
from exchange.past import Past
from strikebook.storage.restore import read_limit
from strikebook.storage.terms import decode_terms

_MEMO_NAMES: Final = ("Account", "ClearingOptionalData", "EchoText", "Symbol")


class Decoder:
    """Raises `KeyError` for a series, firm or port that the venue lacks."""

    def __init__(
        self, engine: Engine, firms: dict[str, Firm], ports: list[Port], past: Past
    ) -> None:
        self.firms = firms
        self.ports = {port.key: port for port in ports}
        self._engine = engine
        self._series = engine.listing.series
        self._past = past
        self._terms: dict[int, tuple[Terms, Memo]] = {}

    def instrument(self, symbol: str) -> Instrument:
        return self._series.get(symbol) or self._engine.strategy(symbol) or self._series[symbol]

    def terms(self, given: Any) -> tuple[Terms, Memo]:
        """They are written out when first used, and after that go by a number."""
        if not isinstance(given, int):
            texts = [given[1].get("echo", {}).get(name, "") for name in _MEMO_NAMES]
            self._terms[given[0]] = decode_terms(given[1]), Memo(*texts) if any(texts) else NO_MEMO
        return self._terms[given if isinstance(given, int) else given[0]]

    def ticket(self, given: Any) -> Ticket:
        port, name, symbol, side, quantity, price, number, original = given
        (terms, memo), series = self.terms(number), self.instrument(symbol)
        return Ticket(
            self.ports[port], name, series, side, quantity, price, terms, original, "", memo
        )

    def command(self, kind: str, values: list[Any]) -> c.Command | None:
        """None for one that names nothing, and so changes nothing."""
        if kind == "quotes":
            given = [(each, *self.terms(each[4])) for each in values[2]]
            quotes = [
                c.Quote(self._series[q[0]] if q[0] else None, q[1], q[2], q[3], terms)
                for q, terms, _ in given
            ]
            memo = given[0][2] if given else NO_MEMO
            return c.QuoteUpdate(self.ports[values[0]], values[1], quotes, values[3], memo)
        if kind in ("order", "modify"):
            symbol = values[0][2]
            if symbol not in self._series and self._engine.strategy(symbol) is None:
                self.terms(values[0][6])  # later commands may go by its number
                return None
            if kind == "modify":
                return c.ModifyOrder(self.ticket(values[0]), values[1], values[2])
            return c.NewOrder(self.ticket(values[0]), values[1] and self._reset(values[1]))
        if kind == "cancel":
            ticket = self._engine.ticket(self.ports[values[0]], values[1])
            return None if ticket is None else c.CancelOrder(ticket)
        if kind == "bust":
            return find_trade(values[0], self._past.today, self._past.prints)
        if kind == "cross":
            cross = c.NewCross([self.ticket(each) for each in values[0]], *values[1])
            cross.auto_match_limit = cross.auto_match_limit or None  # for which it has zero
            return cross
        return self._other(kind, values)

    def _other(self, kind: str, values: list[Any]) -> c.Command:
        if kind == "start":
            return c.Start()
        if kind == "away":
            return c.AwayQuote(self._series[values[0]], values[1], *values[2])
        if kind == "sale":
            return c.AwaySale(self._series[values[0]], values[1], values[2])
        if kind == "strategy":
            legs = [Leg(self._series[each[0]], each[1]) for each in values[2]]
            by_osi = frozenset(self._series[each[0]] for each in values[2] if each[2])
            return c.NewStrategy(self.ports[values[0]], values[1], legs, by_osi)
        if kind == "mass_cancel":
            given = values[1] | {"custom_groups": tuple(values[1]["custom_groups"])}
            given["receipt"] = c.Receipt(given["receipt"])
            return c.MassCancel(self.ports[values[0]], **given)
        if kind == "reset_risk":
            return self._reset(values[0])
        if kind == "limits":
            return c.SetRiskLimits(self.firms[values[0]], [read_limit(each) for each in values[1]])
        if kind == "clear_risk":
            return c.ClearRisk(self.firms[values[0]])
        if kind == "disconnect":
            return c.Disconnect(self.ports[values[0]])
        if kind == "luld":
            return c.SetLuld(values[0], c.Luld(values[1]))
        if kind not in ("halt", "resume", "list"):
            raise ValueError(f"there is no command {kind!r}")
        series: list[Series] = [self._series[symbol] for symbol in values[0]]
        if kind == "list":
            return c.ListSeries(series)
        return c.Halt(series) if kind == "halt" else c.Resume(series)

    def _reset(self, given: Any) -> c.ResetRisk:
        lockouts = [Lockout(*each) for each in given[2]]
        return c.ResetRisk(self.ports[given[0]], given[1], lockouts, given[3])
