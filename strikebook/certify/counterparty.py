"""The exchange's side of a scenario: a firm that trades, and an operator."""

from itertools import count

from msgspec.structs import replace

from exchange.busts import find_trade
from exchange.model import commands, events
from exchange.model.listing import Instrument, Leg, Series, StockLeg
from exchange.model.members import Capacity, Port
from exchange.model.prices import parse_price
from exchange.model.tickets import BUY, SELL, Position, Terms, Ticket, TimeInForce
from exchange.sequencer import Subscriber
from gateways.boe.codes import SIDES
from gateways.boe.session.state import Settings
from gateways.control.faults import SessionFault
from gateways.control.risk import read_limits
from strikebook.certify import scenario as s
from strikebook.certify.stage import AWAY_MARKET
from strikebook.certify.transcript import Seen
from strikebook.server import Server

_SIDES = {"buy": BUY, "sell": SELL}


class Counterparty(Subscriber):
    """Its methods raise `ValueError` for an action that cannot be carried out."""

    def __init__(self, server: Server, scenario: s.Scenario) -> None:
        self._server, self._engine = server, server.core.engine
        self._submit = server.core.sequencer.submit
        self._port = Port("counterparty", [*server.venue.firms.values()][-1], listener="order")
        self._ids = count(1)
        self._own: list[events.Event] = []
        self._last_trade = 0
        self._resting: dict[Instrument, str] = {}  # its last order in each strategy
        bid, ask = map(parse_price, AWAY_MARKET)
        for each in scenario.series:
            self._submit(commands.AwayQuote(self._series(each.symbol), "CBOE", bid, 10, ask, 10))
        for quote in scenario.stocks:
            stock, prices = self._engine.listing.stocks[quote.underlying], (quote.bid, quote.ask)
            self._submit(commands.StockQuote(stock, *map(parse_price, prices)))

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            owner = event.ticket if isinstance(event, events.TicketEvent) else event
            if getattr(owner, "port", None) is self._port:
                self._own.append(event)
                if isinstance(event, events.Filled):
                    self._last_trade = event.exec_id

    def do(self, action: s.Action, seen: Seen) -> None:
        self._own.clear()
        past = self._server.core.past
        match action:
            case s.Trade():
                self._trade(action.percent, seen)
            case s.Order():
                self._order(action)
            case s.Auction():
                self._auction(action)
            case s.Bust() if trade := find_trade(self._last_trade, past.today, past.prints):
                self._submit(trade)
            case s.Halt():
                self._submit(commands.Halt([self._series(action.symbol)]))
            case s.Resume():
                self._submit(commands.Resume([self._series(action.symbol)]))
            case s.Risk():
                port = _session(seen).port
                usual = self._server.venue.limits.get(port.firm.id, [])
                self._submit(
                    commands.SetRiskLimits(port.firm, read_limits(action.limits, []) or usual)
                )
            case s.Inject(fault=SessionFault(username="") as fault):
                own = _session(seen)
                named = replace(fault, username=own.username, sub_id=own.sub_id, port=own.listener)
                self._server.faults.inject(named)
            case s.Inject():
                self._server.faults.inject(action.fault)
        for event in self._own:
            if isinstance(event, (events.Refusal, events.StrategyRejected)):
                raise ValueError(f"the counterparty was refused: {event.rule.text}")

    def _trade(self, percent: int, seen: Seen) -> None:
        port, targets = _session(seen).port, []
        for quote in seen.get("Quotes", []):
            series = self._engine.listing.series.get(quote.get("Symbol") or quote["QuoteSymbol"])
            if series and quote["OrderQty"] and quote["Side"] in SIDES:
                price = parse_price(f"{quote['Price']:f}")
                targets.append((series, SIDES[quote["Side"]], quote["OrderQty"], price))
        order = self._engine.ticket(port, seen.get("ClOrdID", ""))
        others: list[tuple[Instrument, int, int, int]] = (
            [(order.series, order.side, order.quantity, order.price)] if order else []
        )
        for instrument, side, quantity, price in [*targets, *others]:
            if price or instrument.legs:
                size = max(1, quantity * percent // 100)
                ticket = self._ticket(instrument, -side, size, price, TimeInForce.IOC)
                self._submit(commands.NewOrder(ticket))

    def _order(self, order: s.Order) -> None:
        if found := self._instrument(order):
            instrument, side, price = found
            if not instrument.legs:
                price = instrument.option_class.ticks.round(price, -1)  # a firm's may be coarse
            # Left from an earlier attempt, it would keep this one from starting an auction.
            elif earlier := self._engine.ticket(self._port, self._resting.get(instrument, "")):
                self._submit(commands.ExchangeCancel(earlier))
            ticket = self._ticket(instrument, side, order.quantity, price)
            self._resting[instrument] = ticket.cl_ord_id
            self._submit(commands.NewOrder(ticket))

    def _auction(self, auction: s.Auction) -> None:
        if not (found := self._instrument(auction)):
            return
        (instrument, side, price), name = found, str(next(self._ids))
        is_solicited, positions = auction.kind == "sam", (Position.OPEN,) * len(instrument.legs)
        contra = Capacity.BROKER_DEALER if is_solicited else Capacity.FIRM
        tickets = [
            Ticket(
                self._port,
                f"{name}{capacity}",
                instrument,
                direction,
                auction.quantity,
                price,
                Terms(self._port.firm.efids[0], capacity, cross_id=name, leg_positions=positions),
            )
            for direction, capacity in ((side, Capacity.CUSTOMER), (-side, contra))
        ]
        self._submit(commands.NewCross(tickets, is_solicited=is_solicited))

    def _instrument(self, action: s.Order | s.Auction) -> tuple[Instrument, int, int] | None:
        """With the side and price to trade it at. None if its strategy was refused."""
        side, price = _SIDES[action.side], parse_price(action.price)
        if not action.legs:
            return self._series(action.symbol), side, price
        request = commands.NewStrategy(self._port, str(next(self._ids)), [])
        for symbol, ratio in action.legs.items():
            if symbol in self._engine.listing.stocks:
                request.stock_leg = StockLeg(self._engine.listing.stocks[symbol], ratio)
            else:
                request.legs.append(Leg(self._series(symbol), ratio))
        self._submit(request)
        if not isinstance(answer := self._own[-1], events.StrategyAccepted):
            return None
        first = next(leg for leg in answer.strategy.legs if leg.series is request.legs[0].series)
        sign = first.side * request.legs[0].side  # the member may have defined it the other way
        return answer.strategy, side * sign, price * sign

    def _ticket(
        self,
        instrument: Instrument,
        side: int,
        quantity: int,
        price: int,
        time_in_force: TimeInForce = TimeInForce.DAY,
    ) -> Ticket:
        terms = Terms(
            self._port.firm.efids[0],
            Capacity.FIRM,
            time_in_force=time_in_force,
            leg_positions=(Position.OPEN,) * len(instrument.legs),
        )
        return Ticket(self._port, str(next(self._ids)), instrument, side, quantity, price, terms)

    def _series(self, symbol: str) -> Series:
        return self._engine.listing.series[symbol]


def _session(seen: Seen) -> Settings:
    if seen.link.session is None:
        raise ValueError("it needs a `when` that matches a message of a logged-in BOE session")
    return seen.link.session
