"""Commands as plain data. Every name and position here is part of the stored format."""

from dataclasses import fields
from typing import Any, Final

from exchange.engine import Engine
from exchange.model import commands as c
from exchange.model.limits import Limit, Lockout, Trigger
from exchange.model.listing import Instrument, Leg, Series
from exchange.model.members import Capacity, Firm, Port
from exchange.model.tickets import (
    NO_MEMO,
    Memo,
    Modifier,
    OrderType,
    Position,
    Prevention,
    PriceAdjust,
    Routing,
    Terms,
    Ticket,
    TimeInForce,
)
from protocol.generated.records import INSTRUCTION_NAMES, Instructions

_MAX_TERMS: Final = 4096
_PLAIN_TERMS: Final = Terms("", Capacity.FIRM)
_TERMS_NAMES: Final = [
    each.name for each in fields(_PLAIN_TERMS) if each.init and each.name != "echo"
]
_ENUMS: Final[dict[str, Any]] = {
    "capacity": Capacity,
    "order_type": OrderType,
    "time_in_force": TimeInForce,
    "routing": Routing,
    "price_adjust": PriceAdjust,
    "position": Position,
}
_ECHO_NAMES: Final = {attribute: name for name, attribute in INSTRUCTION_NAMES.items()}
_MEMO_NAMES: Final = ("Account", "ClearingOptionalData", "EchoText", "Symbol")
_MASS_CANCEL_NAMES: Final = [each.name for each in fields(c.MassCancel) if each.name != "port"]


class Encoder:
    """For one file. Terms are written out when first used, and after that go by a number."""

    def __init__(self) -> None:
        self._numbers: dict[Terms, int] = {}

    def terms(self, terms: Terms) -> Any:
        number = self._numbers.get(terms)
        if number is not None:
            return number
        if len(self._numbers) >= _MAX_TERMS:
            self._numbers.clear()
        number = self._numbers[terms] = len(self._numbers)
        given = [n for n in _TERMS_NAMES if getattr(terms, n) != getattr(_PLAIN_TERMS, n)]
        values = {name: getattr(terms, name) for name in ("efid", "capacity", *given)}
        if (own := terms.prevention) is not None:
            values["prevention"] = own.modifier, own.by_efid, own.trading_group
        if isinstance(terms.echo, Instructions):
            values["echo"] = _encode_echo(terms.echo)
        return number, values

    def ticket(self, ticket: Ticket) -> Any:
        return (
            ticket.port.key,
            ticket.cl_ord_id,
            ticket.series.symbol,
            ticket.side,
            ticket.quantity,
            ticket.price,
            self.terms(ticket.terms),
            ticket.orig_cl_ord_id,
            _encode_memo(ticket.memo),
        )

    def command(self, command: c.Command) -> tuple[Any, ...]:
        if isinstance(command, c.QuoteUpdate):
            quotes = [
                (q.series.symbol if q.series else "", q.side, q.price, q.size, self.terms(q.terms))
                for q in command.quotes
            ]
            return (
                "quotes",
                command.port.key,
                command.id,
                quotes,
                command.reduces,
                _encode_memo(command.memo),
            )
        if isinstance(command, c.NewOrder):
            return "order", self.ticket(command.ticket), command.reset and _reset(command.reset)
        if isinstance(command, c.CancelOrder):
            return "cancel", command.ticket.port.key, command.ticket.cl_ord_id
        if isinstance(command, c.ModifyOrder):
            return (
                "modify",
                self.ticket(command.ticket),
                command.cancel_on_reject,
                command.has_swept,
            )
        if isinstance(command, c.NewCross):
            how = (
                command.is_qcc,
                command.auto_match,
                command.auto_match_limit,
                command.last_priority,
            )
            return "cross", [self.ticket(each) for each in command.tickets], how
        return _encode_other(command)


def _encode_echo(given: Instructions) -> dict[str, Any]:
    """A DrillThruProtection of zero is kept, since it differs from none."""
    values = {name: getattr(given, attribute) for attribute, name in _ECHO_NAMES.items()}
    return {k: v for k, v in values.items() if v or (k == "DrillThruProtection" and v is not None)}


def _decode_echo(values: dict[str, Any]) -> Instructions:
    given = Instructions()
    for name, value in values.items():
        if name in INSTRUCTION_NAMES:
            setattr(given, INSTRUCTION_NAMES[name], value)
    return given


def _encode_memo(memo: Memo) -> object:
    if memo is NO_MEMO:
        return None
    return memo.account, memo.clearing_data, memo.echo_text, memo.osi_root


def _encode_other(command: c.Command) -> tuple[Any, ...]:
    if isinstance(command, (c.Wake, c.Start)):
        return ("wake" if isinstance(command, c.Wake) else "start",)
    if isinstance(command, c.AwayQuote):
        sides = command.bid, command.bid_size, command.ask, command.ask_size
        return "away", command.series.symbol, command.venue, sides
    if isinstance(command, c.AwaySale):
        return "sale", command.series.symbol, command.price, command.size
    if isinstance(command, c.NewStrategy):
        legs = [(e.series.symbol, e.ratio, e.series in command.named_by_osi) for e in command.legs]
        return "strategy", command.port.key, command.cl_ord_id, legs
    if isinstance(command, c.MassCancel):
        return "mass_cancel", command.port.key, {n: getattr(command, n) for n in _MASS_CANCEL_NAMES}
    if isinstance(command, c.ResetRisk):
        return "reset_risk", _reset(command)
    if isinstance(command, c.SetRiskLimits):
        return "limits", command.firm.id, encode_limits(command.limits)
    if isinstance(command, c.ClearRisk):
        return "clear_risk", command.firm.id
    if isinstance(command, c.Disconnect):
        return "disconnect", command.port.key
    if isinstance(command, (c.Halt, c.Resume, c.ListSeries)):
        kind = {c.Halt: "halt", c.Resume: "resume", c.ListSeries: "list"}[type(command)]
        return kind, [series.symbol for series in command.series]
    if isinstance(command, c.SetLuld):
        return "luld", command.underlying, command.state
    assert isinstance(command, c.BustTrade)
    return "bust", command.exec_id


def _reset(reset: c.ResetRisk) -> Any:
    lockouts = [(e.efid, e.unit, e.underlying, e.custom_group) for e in reset.lockouts]
    return reset.port.key, reset.counts, lockouts, reset.status_id


def encode_limits(limits: list[Limit]) -> Any:
    return [(e.per_class, e.trigger, e.amount, e.window_ms, e.session) for e in limits]


def decode_limits(limits: Any) -> list[Limit]:
    return [Limit(each[0], Trigger(each[1]), *each[2:]) for each in limits]


class Decoder:
    """Raises `KeyError` for a series, firm or port that the venue lacks."""

    def __init__(self, engine: Engine, firms: dict[str, Firm], ports: list[Port]) -> None:
        self.firms = firms
        self.ports = {port.key: port for port in ports}
        self._engine = engine
        self._series = engine.listing.series
        self._terms: dict[int, Terms] = {}
        self._memos: dict[int, Memo] = {}

    def instrument(self, symbol: str) -> Instrument:
        return self._series.get(symbol) or self._engine.strategy(symbol) or self._series[symbol]

    def terms(self, given: Any) -> Terms:
        if isinstance(given, int):
            return self._terms[given]
        values = {k: _ENUMS[k](v) if k in _ENUMS else v for k, v in given[1].items()}
        if own := values.get("prevention"):
            values["prevention"] = Prevention(Modifier(own[0]), own[1], own[2])
        values["leg_positions"] = tuple(Position(e) for e in values.get("leg_positions", ()))
        echo = values.pop("echo", {})
        if echo:
            values["echo"] = _decode_echo(echo)
        texts = [echo.get(name, "") for name in _MEMO_NAMES]
        self._memos[given[0]] = Memo(*texts) if any(texts) else NO_MEMO
        terms = self._terms[given[0]] = Terms(**values)
        return terms

    def _memo(self, given: list[Any], terms: Any) -> Memo:
        """The first journals have none, and keep those fields in the echo of the terms."""
        if not given:
            return self._memos[terms if isinstance(terms, int) else terms[0]]
        return Memo(*given[0]) if given[0] else NO_MEMO

    def ticket(self, given: Any) -> Ticket:
        port, name, symbol, side, quantity, price, number, original = given[:8]
        series, terms = self.instrument(symbol), self.terms(number)
        memo = self._memo(given[8:], number)
        return Ticket(
            self.ports[port], name, series, side, quantity, price, terms, original, "", memo
        )

    def command(self, kind: str, values: list[Any]) -> c.Command | None:
        """None for one that was refused for naming nothing, and so changed nothing."""
        if kind == "quotes":
            quotes = [
                c.Quote(self._series[q[0]] if q[0] else None, q[1], q[2], q[3], self.terms(q[4]))
                for q in values[2]
            ]
            memo = self._memo(values[4:], values[2][0][4])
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
        if kind == "cross":
            return c.NewCross([self.ticket(each) for each in values[0]], *values[1])
        return self._other(kind, values)

    def _other(self, kind: str, values: list[Any]) -> c.Command:
        if kind in ("wake", "start"):
            return c.Wake() if kind == "wake" else c.Start()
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
            return c.SetRiskLimits(self.firms[values[0]], decode_limits(values[1]))
        if kind == "clear_risk":
            return c.ClearRisk(self.firms[values[0]])
        if kind == "disconnect":
            return c.Disconnect(self.ports[values[0]])
        if kind == "luld":
            return c.SetLuld(values[0], c.Luld(values[1]))
        if kind == "bust":
            return c.BustTrade(values[0])
        if kind not in ("halt", "resume", "list"):
            raise ValueError(f"there is no command {kind!r}")
        series: list[Series] = [self._series[symbol] for symbol in values[0]]
        if kind == "list":
            return c.ListSeries(series)
        return c.Halt(series) if kind == "halt" else c.Resume(series)

    def _reset(self, given: Any) -> c.ResetRisk:
        lockouts = [Lockout(*each) for each in given[2]]
        return c.ResetRisk(self.ports[given[0]], given[1], lockouts, given[3])
