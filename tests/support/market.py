"""The engine in process, with a manual clock, for tests that read like the rulebook's examples."""

from dataclasses import replace
from datetime import datetime
from itertools import count
from types import SimpleNamespace

from exchange.busts import find_trade
from exchange.engine import Engine
from exchange.model import commands, events
from exchange.model.calendar import MILLISECOND, to_nanoseconds
from exchange.model.editions import FILINGS, TODAY
from exchange.model.limits import Limit, Trigger
from exchange.model.listing import Listing, OptionClass, Series
from exchange.model.members import Capacity, Firm, Port, Sweep
from exchange.model.prices import TICKS, format_price, parse_price
from exchange.model.tickets import (
    BUY,
    SELL,
    OrderType,
    Position,
    PriceAdjust,
    Routing,
    Terms,
    Ticket,
    TimeInForce,
)
from tests.support.audit.auditor import Auditor

CUSTOMER, MAKER, FIRM = Capacity.CUSTOMER, Capacity.MARKET_MAKER, Capacity.FIRM
BROKER, CLS = Capacity.BROKER_DEALER, TimeInForce.CLS
DAY, IOC, FOK = TimeInForce.DAY, TimeInForce.IOC, TimeInForce.FOK
GTC, GTD, OPG = TimeInForce.GTC, TimeInForce.GTD, TimeInForce.OPG
POST_ONLY, ROUTABLE = Routing.POST_ONLY, Routing.ROUTABLE
CALL = "XYZ   270319C00050000"
PUT = "XYZ   270319P00005000"


def at(text):
    """A US Eastern time. A bare time of day is on Monday 2027-03-01."""
    return to_nanoseconds(datetime.fromisoformat(text if "T" in text else f"2027-03-01T{text}"))


def px(text):
    return parse_price(text) if text else 0


def set_edition(option_class, edition):
    option_class.edition = edition
    for name, value in edition.protections.items():
        setattr(option_class.protections, name, value)
    if edition is not FILINGS:
        option_class.sum_ms = edition.sum_ms


class Handle:
    """An order as its owner sees it, from events alone."""

    def __init__(self, market, ticket):
        self.market, self.sent, self.id, self.refusal = market, ticket, None, None

    def __repr__(self):
        return self.sent.cl_ord_id

    def events(self, kind=events.OrderEvent):
        own = (e for e in self.market.log if isinstance(e, events.OrderEvent))
        return [e for e in own if e.order_id == self.id and isinstance(e, kind)]

    @property
    def ticket(self):
        return self.events()[-1].ticket

    @property
    def fills(self):
        return [(e.quantity, format_price(e.price)) for e in self.events(events.Filled)]

    @property
    def filled(self):
        return sum(quantity for quantity, _ in self.fills)

    @property
    def trades(self):
        """The contra order, or the away venue, with each fill's size and price."""
        sides = [
            e for e in self.market.log if isinstance(e, events.Filled) and e.order_id != self.id
        ]
        contras = {e.exec_id: self.market.handles.get(e.order_id) for e in sides}
        return [
            (e.venue or contras[e.exec_id], e.quantity, format_price(e.price))
            for e in self.events(events.Filled)
        ]

    @property
    def cancelled(self):
        return next((e.rule for e in self.events(events.Cancelled)), None)

    def cancel(self):
        return self.market.apply(commands.CancelOrder(self.ticket))

    def modify(self, quantity=None, price=..., name=None, cancel_on_reject=False, **terms):
        """Returns the rule under which the modify was accepted or refused."""
        old = self.ticket
        ticket = replace(
            old,
            cl_ord_id=name or f"m{next(self.market.names)}",
            orig_cl_ord_id=old.cl_ord_id,
            quantity=old.quantity if quantity is None else quantity,
            price=old.price if price is ... else px(price),
            terms=replace(old.terms, **terms),
        )
        return self.market.apply(commands.ModifyOrder(ticket, cancel_on_reject))[0].rule


class Market:
    is_audited = True

    def __init__(
        self,
        start="09:45",
        ticks="penny_all",
        osi=CALL,
        series=None,
        seed=7,
        more=(),
        edition=FILINGS,
        **settings,
    ):
        self.option_class = OptionClass("XYZ", ticks=TICKS[ticks], **settings)
        self.series = Series(self.option_class, "XYZC50", osi, **(series or {}))
        self.sibling = Series(self.option_class, "XYZC55", "XYZ   270319C00055000")
        unrelated = OptionClass("ABC", unit=2)
        self.unrelated = Series(unrelated, "ABCC50", "ABC   270319C00050000")
        for option_class in (self.option_class, unrelated):
            set_edition(option_class, edition)
        others = [Series(self.option_class, *each) for each in more]
        self.listing = listing = Listing(
            [self.option_class, unrelated], [self.series, self.sibling, self.unrelated, *others]
        )
        self.now = at(start)
        self.engine = Engine(listing, seed, self.now)
        self.log, self.handles, self.firms, self.ports, self.names = [], {}, {}, {}, count(1)
        self.auditor = Auditor() if self.is_audited else None
        self.apply(commands.Start())

    def apply(self, command):
        batch = self.engine.apply(command, self.now)
        if self.auditor:
            self.auditor.audit(command, batch)
            self.auditor.compare(self.engine, batch)
        self.log += batch
        return batch

    def find_trade(self, exec_id):
        return find_trade(exec_id, lambda *ids: self.log, lambda series: reversed(self.log))

    def bust(self, exec_id):
        return self.apply(self.find_trade(exec_id))

    def firm(self, name, **settings):
        """Firms whose ids start with MM are appointed market makers."""
        if name not in self.firms:
            appointments = frozenset(["XYZ", "ABC"] if name.startswith("MM") else [])
            self.firms[name] = Firm(name, (name, f"{name}2"), appointments, **settings)
        return self.firms[name]

    def port(self, name, **settings):
        """A port is named for its firm, as in "A" or "A/2"."""
        if name not in self.ports:
            settings = {"cancel_on_halt": Sweep.NONE, "is_bulk": "/bulk" in name, **settings}
            self.ports[name] = Port(name, self.firm(name.split("/")[0]), **settings)
        return self.ports[name]

    def ticket(self, side, quantity, price=None, *, port=None, name=None, series=None, **terms):
        number = next(self.names)
        port, stop = self.port(port or f"F{number}"), terms.pop("stop", None)
        kinds = (
            (OrderType.STOP, OrderType.STOP_LIMIT) if stop else (OrderType.MARKET, OrderType.LIMIT)
        )
        defaults = {
            "efid": port.firm.id,
            "capacity": FIRM,
            "order_type": kinds[price is not None],
            "time_in_force": terms.pop("tif", DAY),
            "stop_price": px(stop),
        }
        name, series = name or f"o{number}", series or self.series
        return Ticket(port, name, series, side, quantity, px(price), Terms(**defaults | terms))

    def order(self, *args, **kwargs):
        handle = Handle(self, self.ticket(*args, **kwargs))
        for event in self.apply(commands.NewOrder(handle.sent)):
            if isinstance(event, events.Rejected):
                handle.refusal = event.rule
            elif isinstance(event, events.Accepted):
                handle.id, self.handles[event.order_id] = event.order_id, handle
        return handle

    def buy(self, *args, **kwargs):
        return self.order(BUY, *args, **kwargs)

    def sell(self, *args, **kwargs):
        return self.order(SELL, *args, **kwargs)

    def quote(self, *quotes, port="MMAA/bulk", reduces=False, **terms):
        """Each quote is (side, size, price)."""
        given = {"capacity": MAKER, "routing": POST_ONLY, "price_adjust": PriceAdjust.NONE} | terms
        shared = self.ticket(BUY, 1, "1", port=port, echo=given, **given).terms
        items = [
            commands.Quote(self.series, side, px(price), size, shared)
            for side, size, price in quotes
        ]
        batch = self.apply(commands.QuoteUpdate(self.port(port), "q", items, reduces))
        ids, outcomes = [r.order_id for r in batch[0].results], [r.rule for r in batch[0].results]
        return SimpleNamespace(batch=batch, ids=ids, rules=outcomes)

    def cross(
        self,
        side,
        quantity,
        price,
        contras=None,
        capacity=CUSTOMER,
        contra_capacity=FIRM,
        iso=False,
        **how,
    ):
        """Returns the agency order, with its `contras` and its auction's id."""
        positions = (Position.OPEN,) * len(self.series.legs)
        shared = {"port": "INIT", "cross_id": "x", "leg_positions": positions}
        tickets = [self.ticket(side, quantity, price, capacity=capacity, iso=iso, **shared)]
        for size in contras or [quantity]:
            tickets.append(self.ticket(-side, size, price, capacity=contra_capacity, **shared))
        agency, *agency.contras = handles = [Handle(self, ticket) for ticket in tickets]
        first = self.apply(commands.NewCross(tickets, **how))[0]
        if isinstance(first, events.CrossRejected):
            agency.refusal = first.rule
            return agency
        agency.auction = first.auction_id
        for handle, (_, order_id) in zip(handles, first.parties, strict=True):
            handle.id, self.handles[order_id] = order_id, handle
        return agency

    def solicit(self, side, quantity, price, contra_capacity=BROKER, **how):
        return self.cross(
            side, quantity, price, contra_capacity=contra_capacity, is_solicited=True, **how
        )

    def notices(self, kind=events.AuctionStarted):
        return [event for event in self.log if isinstance(event, kind)]

    def away(self, bid=None, ask=None, size=10, venue="CBOE"):
        return self.apply(commands.AwayQuote(self.series, venue, px(bid), size, px(ask), size))

    def sale(self, price):
        return self.apply(commands.AwaySale(self.series, px(price), 1))

    def halt(self):
        return self.apply(commands.Halt([self.series]))

    def resume(self):
        return self.apply(commands.Resume([self.series]))

    def limit_volume(self, firm, amount):
        self.apply(commands.SetRiskLimits(self.firm(firm), [Limit(True, Trigger.VOLUME, amount)]))

    def luld(self, state):
        return self.apply(commands.SetLuld("XYZ", commands.Luld(state)))

    def advance(self, ms=0, to=None):
        """Returns the events on the way."""
        end, seen = at(to) if to else self.now + ms * MILLISECOND, len(self.log)
        while self.engine.deadline <= end:
            self.now = self.engine.deadline
            self.apply(commands.Wake())
        self.now = end
        return self.log[seen:]

    def depth(self, side):
        return [(size, format_price(price)) for price, size in self.engine.depth(self.series, side)]

    @property
    def bids(self):
        return self.depth(BUY)

    @property
    def offers(self):
        return self.depth(SELL)

    @property
    def status(self):
        return self.engine.status(self.series)


def kinds(batch):
    return [type(event).__name__ for event in batch]


def today(*args, **settings):
    return Market(*args, edition=TODAY, **settings)
