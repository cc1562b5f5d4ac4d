"""Compares what the member believes with what is so."""

from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

import msgspec

from exchange.engine import Engine
from exchange.model import events
from exchange.model.members import Port
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, SELL
from exchange.sequencer import Subscriber
from strikebook.certify.checks import Check, Verdict
from strikebook.certify.scenario import Part, Scenario
from strikebook.venue.schema import Table

_ASKS: dict[Part, str] = {
    "open_orders": "the ClOrdID and open quantity of each live order",
    "positions": "each series' net contracts and any stock's shares, counting a replayed "
    "fill once and a busted one never",
    "books": "the books that you built from the feed, applying each message once and in order",
}
MAX_SHOWN = 5
Levels = list[tuple[str, int]]


class Level(Table):
    price: Decimal
    size: int


class Book(Table):
    bids: list[Level] = msgspec.field(default_factory=list)
    asks: list[Level] = msgspec.field(default_factory=list)


class State(Table):
    open_orders: dict[str, int] | None = None
    positions: dict[str, int] | None = None
    books: dict[str, Book] | None = None


def reconciliation_checks(scenario: Scenario) -> dict[Part, Check]:
    return {
        part: Check(
            part.replace("_", " "),
            f"{'Write' if part in scenario.reconcile else 'Optionally, write'} {part} to the file "
            f"at STRIKEBOOK_STATE: {ask}.",
            "the client that `strikebook examples` writes out",
        )
        for part, ask in _ASKS.items()
    }


class Reconciliation(Subscriber):
    def __init__(
        self, engine: Engine, ports: set[Port], scenario: Scenario, watched: list[str]
    ) -> None:
        """`watched` are the symbols whose books must be given, if any are."""
        self.checks = reconciliation_checks(scenario)
        self._engine = engine
        self._ports = ports
        self._scenario = scenario
        self._watched = watched
        self._has_entered = False
        self._positions: Counter[str] = Counter()
        self._left_with: dict[Port, dict[str, int]] = {}
        self._books_at_logout: dict[str, list[Levels]] = {}

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            if isinstance(event, events.OrderEvent) and event.ticket.port in self._ports:
                self._has_entered = True
            if isinstance(event, (events.Execution, events.Busted)):
                was = event.fill.quantity if isinstance(event, events.Busted) else 0
                ticket = event.ticket
                if ticket.port in self._ports and not ticket.series.legs:
                    self._positions[ticket.series.symbol] += ticket.side * (event.quantity - was)

    def note_login(self, port: Port) -> None:
        self._left_with.pop(port, None)

    def note_logout(self, port: Port) -> None:
        """The member cannot see what cancel on disconnect does next."""
        self._left_with[port] = self._open_orders(port)
        self._books_at_logout = {symbol: self._book(symbol) for symbol in self._engine.market.books}

    def finish(self, path: Path) -> None:
        try:
            state = msgspec.json.decode(path.read_bytes(), type=State) if path.exists() else State()
        except (OSError, msgspec.MsgspecError, UnicodeError, RecursionError) as error:
            for check in self.checks.values():
                check.fail(f"The file cannot be read: {str(error)!a}.")
            return
        for part, check in self.checks.items():
            if check.verdict is Verdict.SKIPPED:
                continue
            if (claimed := getattr(state, part)) is not None:
                if differences := self._compare(part, claimed):
                    more = f"; and {len(differences) - MAX_SHOWN} more" * (
                        len(differences) > MAX_SHOWN
                    )
                    check.fail("; ".join(differences[:MAX_SHOWN]) + f"{more}.")
                elif not (self._has_entered or part in self._scenario.reconcile or claimed):
                    check.leave_untested("no order was accepted")
                check.succeed()
            elif part in self._scenario.reconcile:
                check.fail("Not attempted: it is not in the file.")
            else:
                check.leave_untested("the program did not write it to STRIKEBOOK_STATE")

    def _compare(self, part: Part, claimed: dict[str, Any]) -> list[str]:
        truth: dict[str, Any]
        nothing: Any = 0
        if part != "open_orders":
            claimed = {self._symbol(name): value for name, value in claimed.items()}
        if part == "positions":
            truth = dict(self._positions)
        elif part == "open_orders":
            own = [self._left_with.get(port, self._open_orders(port)) for port in self._ports]
            truth = {name: leaves for orders in own for name, leaves in orders.items()}
        else:
            claimed, nothing = {name: _levels(book) for name, book in claimed.items()}, [[], []]
            symbols = {*claimed, *self._watched}
            truth = {symbol: self._book(symbol) for symbol in symbols}
            truth |= {k: v for k, v in self._books_at_logout.items() if claimed.get(k) == v}
        pairs = {k: (claimed.get(k, nothing), truth.get(k, nothing)) for k in [*claimed, *truth]}
        return [
            f"{name!a} is given as {given}, but is {true}"
            for name, (given, true) in sorted(pairs.items())
            if given != true
        ]

    def _symbol(self, name: str) -> str:
        series = self._engine.listing.named(name)
        return name if series is None else series.symbol

    def _open_orders(self, port: Port) -> dict[str, int]:
        orders = self._engine.market.orders.get(port, {})
        return {name: order.leaves for name, order in orders.items() if not order.ticket.quote_id}

    def _book(self, symbol: str) -> list[Levels]:
        engine = self._engine
        series = engine.strategy(symbol) or engine.listing.series.get(symbol)
        sides = [engine.depth(series, side) if series else [] for side in (BUY, SELL)]
        return [[(_text(Decimal(format_price(p))), size) for p, size in side] for side in sides]


def _levels(book: Book) -> list[Levels]:
    return [[(_text(e.price), e.size) for e in side] for side in (book.bids, book.asks)]


def _text(price: Decimal) -> str:
    """One spelling for each price."""
    is_price = price.is_finite() and abs(price.adjusted()) < 20
    return f"{price.normalize():f}" if is_price else str(price)
