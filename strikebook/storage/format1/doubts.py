"""Keeps recorded commands from acting on the wrong thing, once a replay has begun to differ.

Commands name trades, strategies and auctions by ids, which a corrected rule may have shifted.
"""

from collections.abc import Mapping

from exchange.model import events
from exchange.model.calendar import format_time
from exchange.model.commands import Command, ModifyOrder, NewOrder
from exchange.state.market import Market


class Doubts:
    def __init__(self, market: Market) -> None:
        self.dropped: list[str] = []
        """In words, the commands that could not be applied."""
        self._market = market
        self._has_differed = False
        self._trades: set[int] = set()  # that may not be those that had their ids
        self._sure_symbols: set[str] | None = None  # of strategies, once any is in doubt
        self._batch: list[events.Event] = []

    def see(self, batch: list[events.Event]) -> None:
        self._batch += batch

    def end_batch(self, sent: Mapping[str, int], different: set[str], reports: int) -> None:
        """`reports` counts the sequenced BOE messages that the replay has made of it."""
        batch, self._batch, missing = self._batch, [], sent["BOE"] - reports
        self._has_differed |= "fills" in different or missing != 0
        if "fills" in different:
            self._trades.update(e.exec_id for e in batch if isinstance(e, events.Execution))
        for _ in range(min(missing, sum(isinstance(e, events.Rejected) for e in batch))):
            self._market.next_order_id()  # it is now refused, but later orders keep their ids
        asked = [
            e for e in batch if isinstance(e, events.StrategyAccepted | events.StrategyRejected)
        ]
        if asked and missing and any(name.startswith("complex_pitch") for name in different):
            if missing > 0 and [type(each) for each in asked] == [events.StrategyRejected]:
                self._market.next_strategy_symbol()  # likewise
            elif self._sure_symbols is None:
                new = {e.series.symbol for e in batch if isinstance(e, events.StrategyListed)}
                self._sure_symbols = self._market.books.keys() - new

    def allows(self, kind: str, values: list[object], command: Command | None, time: int) -> bool:
        if not self._has_differed:
            return True
        if kind == "bust" and (command is None or values[0] in self._trades):
            what = f"the break of execution {values[0]}"
        elif kind in ("order", "modify") and (command is None or self._is_in_doubt(command)):
            assert isinstance(values[0], list)
            what = f"the {kind} {values[0][1]!r} of {values[0][0]} in strategy {values[0][2]}"
        else:
            return True
        self.dropped.append(f"{what}, at {format_time(time)}")
        return False

    def _is_in_doubt(self, command: Command) -> bool:
        assert isinstance(command, NewOrder | ModifyOrder)
        series, sure = command.ticket.series, self._sure_symbols
        return bool(series.legs) and sure is not None and series.symbol not in sure
