"""A market that makes as many quote changes as it is asked to, or follows a recorded day."""

from math import exp, sqrt
from typing import Final

from exchange.model.calendar import MILLISECOND, SECOND, TradingDay, to_eastern
from exchange.model.events import Status
from exchange.sequencer import TURN_EVENTS
from strikebook.demo.chains import Chain, Contract
from strikebook.demo.crowd import Crowd
from strikebook.demo.makers import Makers

CHANGES_PER_VISIT: Final = 64  # by the broker, who then may trade or start an auction
_JUMP: Final = 2 * SECOND  # a longer gap between steps is not made up for
_TRADING_DAY: Final = 23_400 * SECOND
_TRADING_YEAR: Final = 252.0 * 23_400 * 1e9
_DAY: Final = 86_400 * SECOND
_SPOT_PERIOD: Final = 10 * MILLISECOND
_IN_TURN: Final = 4  # one pick in so many goes round all the series, so that none is left stale
_RESTING_SPREADS: Final = 20_000 * SECOND  # over the rate, how long the broker leaves one


class BusyMarket:
    def __init__(self, crowd: Crowd, chains: list[Chain], now: int) -> None:
        self.rate = 0
        self.changes = 0  # that it has made for the rate
        self.is_moving = False
        self._crowd, self._makers = crowd, Makers(crowd)
        self._sequencer, self._engine = crowd.sequencer, crowd.sequencer.engine
        self._chains = chains
        self._live: list[Contract] = []
        self._weighted: list[Contract] = []
        self._stale: list[Contract] = []
        self._rows: dict[int, list[Contract]] = {}  # by when each one's next row is played
        self._row_times: list[int] = []  # the latest first
        self._is_recorded = all(each.is_recorded for each in chains)
        self._time, self._day = now, 0
        self._credit = 0  # the changes that are due, times SECOND
        self._picks = self._next_visit = 0
        self._schedule_rows()

    def _schedule_rows(self) -> None:
        """A row from the close is played just before it, while its trade still can be."""
        played: dict[tuple[int, bool], int] = {}
        for contract in [each for chain in self._chains for each in chain.contracts]:
            is_late = contract.series.option_class.closes_late
            for row in contract.rows:
                if (row.time, is_late) not in played:
                    day = TradingDay(to_eastern(row.time).date())
                    played[row.time, is_late] = min(
                        row.time, (day.late_close if is_late else day.close) - SECOND
                    )
                self._rows.setdefault(played[row.time, is_late], []).append(contract)
        self._row_times = sorted(self._rows, reverse=True)
        for due in self._rows.values():
            due.reverse()

    def set_rate(self, rate: int, now: int) -> None:
        self.rate, self._credit, self._time = rate, 0, now
        self._crowd.broker.patience = min(60 * SECOND, _RESTING_SPREADS // max(rate, 1))
        for chain in self._chains:
            if chain.time != chain.start:  # it has not moved while the rate was zero
                chain.time = now

    def next_row_time(self) -> int:
        return self._row_times[-1] if self._row_times else 0

    def step(self, now: int, keeps_rate: bool) -> bool:
        """Returns whether more is due, as it stops after a turn's worth of events."""
        last = self._sequencer.events + TURN_EVENTS
        elapsed, self._time = now - self._time, now
        self.is_moving = self.rate > 0 and self._engine.phase is Status.TRADING
        if self._engine.phase is Status.TRADING:
            if self._day != self._engine.day.open or (elapsed > _JUMP and self._moves_prices()):
                self._begin(now)
            elif elapsed <= _JUMP:
                self._credit = min(self._credit + elapsed * self.rate, (self.rate + 10) * SECOND)
        if self._crowd.has_resumed:
            self._come_back()
        while self._sequencer.events < last and not self._sequencer.has_failed:
            if self._stale:
                self._requote(self._stale.pop(), now)
            elif self._row_times and self._row_times[-1] <= now:
                self._play_row()
            elif keeps_rate and self._credit >= SECOND and self.is_moving and self._live:
                self._credit -= max(1, self._move(now)) * SECOND
                last -= 1  # so that a turn ends even if nothing can be quoted
            else:
                return False
        return not self._sequencer.has_failed

    def _moves_prices(self) -> bool:
        return self.rate > 0 and not self._is_recorded

    def _begin(self, now: int) -> None:
        """A new day, or a jump in time: every series is quoted afresh."""
        self._day, self._credit, today = self._engine.day.open, 0, self._engine.day.date
        self._live = [
            e for chain in self._chains for e in chain.contracts if e.series.expiry >= today
        ]
        self._stale = list(reversed(self._live))
        for chain in self._chains:
            self._walk(chain, now)
            self._crowd.quote_stock(chain.underlying, chain.spot * chain.growth)
        self._weighted = [each for each in self._live for _ in range(each.weight(now))]

    def _come_back(self) -> None:
        """A halt has cancelled every quote in its class."""
        crowd = self._crowd
        for contract in reversed(self._live):
            if contract.series in crowd.halted and self._can_quote(contract):
                self._stale.append(contract)
        crowd.halted = {e: None for e in crowd.halted if self._engine.status(e) is Status.HALTED}
        crowd.has_resumed = False

    def _walk(self, chain: Chain, now: int) -> None:
        span = now - chain.time
        if span >= _SPOT_PERIOD and self.rate and not chain.is_recorded:
            traded = span // _DAY * _TRADING_DAY + min(span % _DAY, _TRADING_DAY)
            shock: float = self._crowd.random.gauss(
                0.0, chain.volatility * sqrt(traded / _TRADING_YEAR)
            )
            chain.growth, chain.time = min(max(chain.growth * exp(shock), 0.01), 100.0), now
            self._crowd.quote_stock(chain.underlying, chain.spot * chain.growth)

    def _can_quote(self, contract: Contract) -> bool:
        status = self._engine.status(contract.series)
        return status is not Status.CLOSED and status is not Status.HALTED

    def _requote(self, contract: Contract, now: int) -> int:
        if not self._can_quote(contract):
            contract.bid = contract.ask = 0  # so that it is quoted whole when it is next picked
            return 0
        bid, ask = contract.prices(now)
        return self._makers.show(
            contract, bid, ask, contract.quote.bid_size, contract.quote.ask_size
        )

    def _move(self, now: int) -> int:
        self._picks += 1
        if self._picks % _IN_TURN:
            chance: float = self._crowd.random.random()
            contract = self._weighted[int(chance * len(self._weighted))]
        else:
            contract = self._live[self._picks // _IN_TURN % len(self._live)]
        self._walk(contract.chain, now)
        bid, ask = contract.prices(now)
        if bid != contract.bid or ask != contract.ask or not self._can_quote(contract):
            count = self._requote(contract, now)
        else:
            count = self._makers.resize(contract, contract.chain.is_recorded)
        self.changes += count
        if count and self.changes >= self._next_visit and not contract.chain.is_recorded:
            self._next_visit = self.changes + CHANGES_PER_VISIT
            self._crowd.broker.step(contract.series)
        return count

    def _play_row(self) -> None:
        due = self._rows[self._row_times[-1]]
        contract = due.pop()
        if not due:
            del self._rows[self._row_times.pop()]
        row = contract.rows.pop()
        contract.quote, chain = row, contract.chain
        if row.spot and row.spot != chain.spot:
            chain.spot = float(row.spot)
            self._crowd.quote_stock(chain.underlying, chain.spot)
        if row.volume and self._engine.status(contract.series) is Status.TRADING:
            self._makers.print(contract, row.volume, row.last)
        self._requote(contract, self._time)
