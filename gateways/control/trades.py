"""Today's trades and positions, read from the store. A break takes a trade out of both."""

import asyncio
from collections import Counter, defaultdict
from datetime import date

from exchange.model import events
from exchange.model.calendar import format_time
from exchange.model.listing import Instrument
from exchange.model.prices import format_price
from exchange.model.tickets import BUY
from exchange.past import Sieve, Subject
from gateways.control.answers import Trade


class TradeList(Sieve):
    """A package is listed only under its strategy's symbol, as its legs are the trades."""

    def __init__(self, only: Instrument | None, firm: str, after: int, limit: int) -> None:
        symbol = "" if only is None else only.symbol
        # A package is broken by its legs, which have other symbols.
        super().__init__({Subject.FILLS, Subject.BUSTS}, "" if only and only.legs else symbol)
        self.stopped_at = 0  # the last trade that it took, if there are later ones
        self._trades: dict[int, Trade] = {}
        self._halves: set[int] = set()  # as all of one party's legs may come before the other's
        self._symbol, self._firm = symbol, firm
        self._after, self._most = after % events.ROUTED_IDS, limit + 1

    def take(self, event: events.Event) -> None:
        if isinstance(event, events.Busted):
            self._bust(event)
        elif isinstance(event, events.Execution) and self._is_wanted(event):
            self._add(event)

    def trades(self) -> list[Trade]:
        return [self._trades[e] for e in sorted(self._trades, key=lambda e: e % events.ROUTED_IDS)]

    def _is_wanted(self, fill: events.Execution) -> bool:
        series, parties = fill.ticket.series, filter(None, (fill.ticket, fill.contra))
        if self._symbol not in ("", series.symbol) or (series.legs and not self._symbol):
            return False
        is_own = not self._firm or any(each.port.firm.id == self._firm for each in parties)
        return is_own and fill.exec_id % events.ROUTED_IDS > self._after

    def _add(self, fill: events.Execution) -> None:
        trade, ticket = self._trades.get(fill.exec_id), fill.ticket
        if trade is None:
            if self.stopped_at or len(self._trades) >= self._most:
                self.stopped_at = self.stopped_at or next(reversed(self._trades))
                self.subjects = self.subjects if self._halves else {Subject.BUSTS}
                return
            trade = self._trades[fill.exec_id] = Trade(
                exec_id=str(fill.exec_id),
                time=format_time(fill.time),
                symbol=ticket.series.symbol,
                price=format_price(fill.price),
                size=fill.quantity,
                away_venue=fill.venue or None,
            )
        if not fill.venue:
            self._halves ^= {fill.exec_id}
        if isinstance(fill, events.LegFilled):
            trade.package_id = str(fill.package_id)
        if ticket.side == BUY:
            trade.buyer, trade.buy_order_id = ticket.port.firm.id, str(fill.order_id)
        else:
            trade.seller, trade.sell_order_id = ticket.port.firm.id, str(fill.order_id)

    def _bust(self, bust: events.Busted) -> None:
        if not bust.quantity:
            self._trades.pop(bust.fill.exec_id, None)
            self._trades.pop(getattr(bust.fill, "package_id", 0), None)
        elif trade := self._trades.get(bust.fill.exec_id):
            trade.size, trade.price = bust.quantity, format_price(bust.price)


class Positions(Sieve):
    """It goes on from where it last stopped."""

    def __init__(self) -> None:
        super().__init__({Subject.FILLS, Subject.BUSTS})
        self.lock = asyncio.Lock()
        self.starts_at_record = False
        self._day = date.min
        self._net: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def go_on(self, day: date) -> None:
        if day != self._day:
            self._day, self.start = day, 0
            self._net.clear()

    def take(self, event: events.Event) -> None:
        assert isinstance(event, (events.Execution, events.Busted))
        self.start, ticket = event.stored_at + 1, event.ticket
        was = event.fill.quantity if isinstance(event, events.Busted) else 0
        if not ticket.series.legs:
            net = self._net[ticket.port.firm.id]
            net[ticket.series.symbol] += ticket.side * (event.quantity - was)

    def of(self, firm: str) -> dict[str, int]:
        return {symbol: net for symbol, net in sorted(self._net[firm].items()) if net}
