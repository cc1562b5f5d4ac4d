"""Seeded random sessions over every feature, audited after each command."""

from dataclasses import replace
from random import Random

from exchange.busts import find_trade
from exchange.engine import Engine
from exchange.model import commands, events
from exchange.model.calendar import MILLISECOND, SECOND
from exchange.model.editions import FILINGS, TODAY
from exchange.model.limits import Limit, Lockout, Trigger
from exchange.model.listing import Listing, OptionClass, Series
from exchange.model.members import Capacity, Firm, ForcedOpen, Port, Sweep
from exchange.model.prices import PENNY, TICKS
from exchange.model.tickets import (
    BUY,
    SELL,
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
from feeds.channel import Line
from feeds.publisher import Publisher
from protocol.generated.records import Instructions
from tests.support.audit.auditor import Auditor
from tests.support.market import at, set_edition
from tests.support.past import Keeper
from tests.support.pitch_book import PitchBook, TopBook
from tests.support.random_complex import ComplexMoves

START = at("2027-03-10T09:25:00")  # a few days before the clocks change, and before an expiry
THIN = "ABCC99"  # cheap, seldom traded and not quoted away, so that a side is often empty
HOUR = 3600 * SECOND


def _listing(edition):
    xyz = OptionClass(
        "XYZ", 1, TICKS["penny_all"], primary_market_maker="MMAA", priority_quotes=True
    )
    xyz.complex_capacities -= {Capacity.JOINT_BACK_OFFICE}
    abc = OptionClass("ABC", 2, TICKS["standard"], max_strategies=1, closes_late=True)
    qrs = OptionClass("QRS", 2, TICKS["penny"], "arca", "MMBB", coa_ms=500)
    for option_class in (xyz, abc, qrs):
        set_edition(option_class, edition)
    series = [
        Series(xyz, "XYZC50", "XYZ   291221C00050000"),
        Series(xyz, "XYZP3", "XYZ   291221P00003100", previous_close=300 * PENNY),
        Series(xyz, "XYZC60", "XYZ   270312C00060000", closing_only=True),
        Series(abc, "ABCC50", "ABC   291221C00050000"),
        Series(abc, "ABCC99", "ABC   291221C00099000"),
        Series(qrs, "QRSC20", "QRS   291221C00020000"),
        Series(qrs, "QRSC21", "QRS   291221C00021000"),
        Series(xyz, "XYZC51", "XYZ   291221C00050050"),
    ]
    return Listing([xyz, abc, qrs], series)


class RandomSession:
    """An odd seed has the 2026 edition."""

    wholes = 8  # the percentage of its simple orders that are all or none

    def __init__(self, seed):
        self.seed, self.random, self.now = seed, Random(seed), START
        self.edition = TODAY if seed % 2 else FILINGS
        self.listing = self.make_listing()
        self.engine, self.auditor, self.feed = (
            Engine(self.listing, seed, START),
            Auditor(),
            PitchBook(),
        )
        self.complex_feed, self.tops = PitchBook(True), (TopBook(), TopBook(True))
        self.series = list(self.listing.series.values())
        self.stocks, self.is_today = set(self.listing.stocks.values()), self.edition is TODAY
        self.times = [each for each in TimeInForce if each is not TimeInForce.CLS]
        everything = frozenset(self.listing.classes)
        firms = [Firm(name, (name, name[:3] + "2"), everything) for name in ("MMAA", "MMBB")]
        firms += [Firm(name, (name, name[:3] + "2")) for name in ("FRMA", "FRMB")]
        self.ports = [
            Port(
                f"{firm.id}/{sweep}",
                firm,
                sweep,
                sweep,
                sweep is Sweep.DAY,
                pnp_plus=sweep is Sweep.NONE,
                cancel_on_forced_open=ForcedOpen.MARKET
                if sweep is Sweep.DAY
                else ForcedOpen(sweep),
                modifies_in_lockout=self.edition is TODAY and sweep is Sweep.DAY,
            )
            for firm in firms
            for sweep in Sweep
        ]
        self.seen = set()  # the rules that came up
        self.applied = self.orders_sent = 0
        self._exec_id = 0
        self.firms = firms
        self.bulk_ports = [Port(f"{firm.id}/bulk", firm, is_bulk=True) for firm in firms[:3]]
        self.ports += self.bulk_ports
        self.keeper = Keeper(START, self.engine, self.ports)
        self.publisher = Publisher(self.listing, self._lines, self.keeper.store)
        self.moves = {
            self.quote: 150,
            self.cross: 45,
            self.respond: 70,
            self.mass_cancel: 3,
            self.set_limits: 1,
            self.reset_risk: 25,
            self.new_order: 560,
            self.cancel: 170,
            self.modify: 120,
            self.quote_away: 80,
            self.sell_away: 15,
            self.wait: 40,
            self.blink: 40,
            self.halt_or_resume: 6,
            self.luld: 3,
            self.disconnect: 3,
            self.bust: 3,
            self.dump_thin: 6,
            self.near_the_close: 0.4 * self.is_today,
        }
        self.complex = ComplexMoves(self)
        self.moves |= self.complex.weights

    def make_listing(self):
        return _listing(self.edition)

    def _lines(self, feed, unit):
        readers = {"pitch": self.feed, "complex_pitch": self.complex_feed}
        readers |= {"top": self.tops[0], "complex_top": self.tops[1]}
        return [Line(readers[feed].take if feed in readers else lambda packet: None)]

    def run(self, steps):
        try:
            self.apply(commands.Start())
            for move in self.random.choices(list(self.moves), list(self.moves.values()), k=steps):
                move()
            self.finish()
        except Exception as error:
            error.add_note(f"seed {self.seed}, command {self.applied}")
            raise
        return self

    def apply(self, command):
        self.applied += 1
        batch = self.engine.apply(command, self.now)
        self.auditor.audit(command, batch)
        self.auditor.compare(self.engine, batch)
        self.seen.update(event.rule for event in batch if hasattr(event, "rule"))
        self.observe(batch)
        return batch

    def observe(self, batch):
        self.publisher.publish(batch)
        self.publisher.flush()
        self.keeper.keep(batch, self.now)
        self.seen.update(r.rule for event in batch for r in getattr(event, "results", ()))
        self._exec_id = next(
            (e.exec_id for e in batch if isinstance(e, events.Traded)), self._exec_id
        )
        touched = {e.ticket.series for e in batch if isinstance(e, events.TicketEvent)}
        everything = self.series + self.engine.strategies()
        for series in everything if self.applied % 100 == 0 else touched - self.stocks:
            feed, top = (
                self.complex_feed if series.legs else self.feed,
                self.tops[bool(series.legs)],
            )
            for side in (BUY, SELL):
                assert feed.depth(series.symbol, side) == self.engine.depth(series, side)
                assert top.inside[series.symbol, side] == self.auditor.inside(series, side)
                self._check_wholes(feed, top, series, side)

    def _check_wholes(self, feed, top, series, side):
        name, wholes = f"{series.symbol} AON", self.engine.all_or_none(series, side)
        assert feed.depth(name, side) == wholes
        firm = self.auditor.inside(series, side)[0]
        is_shown = wholes and (not firm or side * (wholes[0][0] - firm) >= 0)
        assert top.inside[name, side][:2] == (wholes[0] if is_shown else (0, 0))

    def finish(self):
        """Every order that is left can be cancelled, and then nothing is."""
        while not self.engine.takes_cancels(self.now):
            self.advance(HOUR)
        self.apply(commands.Halt(self.series))
        while self.auditor.live:
            self.apply(commands.CancelOrder(next(iter(self.auditor.live.values())).ticket))
        self.check_emptied()

    def check_emptied(self):
        assert (self.feed.orders, self.complex_feed.orders) == ({}, {})
        assert self.feed.volume + self.complex_feed.volume == self.auditor.volume

    def chance(self, percent):
        return self.random.random() * 100 < percent

    def price(self, series, side):
        """Near 3.00, where ticks change; near nothing in one series; now and then far off."""
        middle = 20 * PENNY if series.symbol == THIN else 300 * PENNY
        step = series.option_class.ticks.lowest * (12 if self.chance(8) else 1)
        price = middle + round(self.random.gauss(-side * 1.5, 3)) * step
        ticks = series.option_class.ticks
        return max(ticks.lowest, price if self.chance(2) else ticks.round(price, -side))

    def terms(self, port, series, side):
        pick, chance = self.random.choice, self.chance
        kind = pick(list(OrderType)) if chance(16) else OrderType.LIMIT
        is_stop = kind in (OrderType.STOP, OrderType.STOP_LIMIT)
        is_market = kind in (OrderType.MARKET, OrderType.STOP)
        lasting = [TimeInForce.DAY, TimeInForce.GTC, TimeInForce.GTD]
        times = list(TimeInForce) if self.is_today else self.times
        tif = pick(lasting if is_stop else times) if chance(40) else TimeInForce.DAY
        is_whole = self.is_today and chance(self.wholes)
        floor = self.random.randint(2, 8) if chance(15) and not (is_market or is_whole) else 0
        lifetime, iso = pick([SECOND, 60 * SECOND, 30 * HOUR]), chance(6)
        may_post = not (is_market or is_whole)
        is_directed = chance(50) if iso and self.edition is TODAY else chance(5) and not iso
        return Terms(
            efid=pick(port.firm.efids),
            capacity=pick([Capacity.CUSTOMER, Capacity.MARKET_MAKER, pick(list(Capacity))]),
            order_type=kind,
            time_in_force=tif,
            routing=pick([r for r in Routing if r is not Routing.POST_ONLY or may_post]),
            all_or_none=is_whole,
            destination="ISE" if is_directed else "",
            price_adjust=pick(list(PriceAdjust)),
            position=pick([Position.OPEN, Position.CLOSE]),
            iso=iso,
            min_quantity=self.random.randint(1, 20) if chance(25) else 0,
            max_floor=floor,
            display_range=self.random.randrange(floor) if floor else 0,
            stop_price=self.price(series, -side) if is_stop else 0,
            expire_time=self.now + lifetime if tif is TimeInForce.GTD else 0,
            prevention=Prevention(pick(list(Modifier)), chance(30), pick(["", "", "1", "2"]))
            if chance(40)
            else None,
            directed_to=pick(["MMAA", "MMBB", "FRMA"]) if chance(20) else "",
            asks_exposure=chance(40),
            declines_exposure=chance(30),
            custom_group=pick([0, 1]),
            attributed_efid=port.firm.id if chance(5) else "",
        )

    def quantity(self):
        return self.random.randint(1, self.random.choice([5, 20, 20, 100]))

    def ticket(self, series, side):
        port = self.random.choice(self.ports)
        terms = self.terms(port, series, side)
        price = 0 if terms.is_market else self.price(series, side)
        return Ticket(port, self.name(), series, side, self.quantity(), price, terms)

    def name(self):
        return str(self.random.randrange(2000))  # few enough to collide now and then

    def live_ticket(self):
        orders = [order for order in self.auditor.live.values() if not order.ticket.quote_id]
        return self.random.choice(orders).ticket if orders else None

    def new_order(self):
        [series] = self.random.choices(
            self.series, [1 if s.symbol == THIN else 9 for s in self.series]
        )
        ticket = self.ticket(series, self.random.choice((BUY, SELL)))
        self.orders_sent += 1
        self.apply(commands.NewOrder(ticket))

    def dump_thin(self):
        terms = Terms("FRMA", Capacity.FIRM, OrderType.MARKET)
        ticket = Ticket(self.ports[6], self.name(), self.listing.series[THIN], SELL, 50, 0, terms)
        self.apply(commands.NewOrder(ticket))

    def bid_until_expiry(self):
        terms = Terms("FRMA", Capacity.FIRM, time_in_force=TimeInForce.GTC, position=Position.CLOSE)
        series = self.listing.series["XYZC60"]
        self.apply(
            commands.NewOrder(Ticket(self.ports[8], self.name(), series, BUY, 1, PENNY, terms))
        )

    def cross(self):
        pick = self.random.choice
        series, side = pick(self.series), pick((BUY, SELL))
        quotes = [self.engine.depth(series, each) for each in (BUY, SELL)]
        price = pick([level[0][0] for level in quotes if level] or [self.price(series, side)])
        price = max(PENNY, price + pick([0, 0, PENNY, -PENNY]) + self.chance(2))
        self.send_cross(series, side, price, max(PENNY, price - side * 2 * PENNY))

    def send_cross(self, series, side, price, limit):
        pick, port = self.random.choice, self.random.choice(self.ports[:-3])
        submissions = [{}, {"last_priority": True}, {"auto_match": True}, {"is_qcc": True}]
        submissions.append({"auto_match": True, "auto_match_limit": limit})
        how = pick(submissions + [{"is_solicited": True}] * 2 * self.is_today)
        usual = [20, 250, 500] if "is_solicited" in how else [3, 20, 60, 1000]
        sizes = [pick(usual) for _ in range(self.random.randint(1, 3))]
        all_customers, iso = self.chance(25), self.chance(15) and not series.legs
        firm = Capacity.BROKER_DEALER if self.chance(90) else Capacity.FIRM
        shared = {"iso": iso, "position": Position.CLOSE, "cross_id": "x"}
        shared["leg_positions"] = (Position.CLOSE,) * len(series.legs)

        def party(direction, size):
            capacity = Capacity.CUSTOMER if all_customers or self.chance(30) else firm
            terms = Terms(port.firm.id, capacity, **shared)
            return Ticket(port, self.name(), series, direction, size, price, terms)

        tickets = [party(side, sum(sizes)), *(party(-side, size) for size in sizes)]
        self.apply(commands.NewCross(tickets, **how))

    def respond(self):
        if not self.auditor.auctions:
            return
        pick = self.random.choice
        auction, port = pick(list(self.auditor.auctions.values())).notice, pick(self.ports)
        side = auction.ticket.side * (1 if self.chance(5) else -1)
        opens = self.chance(20)
        positions = (Position.OPEN if opens else Position.CLOSE,) * len(auction.series.legs)
        terms = Terms(
            port.firm.id,
            pick([Capacity.CUSTOMER, Capacity.MARKET_MAKER, Capacity.FIRM]),
            position=Position.OPEN if opens else Position.CLOSE,
            time_in_force=TimeInForce.IOC if opens else TimeInForce.DAY,
            prevention=Prevention(pick(list(Modifier))) if self.chance(15) else None,
            auction_id=auction.auction_id + self.chance(2),
            leg_positions=positions,
            all_or_none=self.is_today and self.chance(2),
        )
        price = auction.price + side * self.random.randint(-3, 4) * PENNY
        price = price if positions else max(PENNY, price)
        size = self.random.randint(1, pick([5, auction.quantity + 5]))
        self.apply(
            commands.NewOrder(Ticket(port, self.name(), auction.series, side, size, price, terms))
        )

    def quote(self):
        port, pick = self.random.choice(self.bulk_ports), self.random.choice
        posting = pick("PPPRRBNI" if self.edition is TODAY else "RRRRRNN")
        terms = Terms(
            port.firm.id,
            Capacity.FIRM if self.chance(5) else Capacity.MARKET_MAKER,
            time_in_force=TimeInForce.IOC if posting == "I" else TimeInForce.DAY,
            routing=Routing.POST_ONLY if posting in "PR" else Routing.BOOK_ONLY,
            price_adjust=PriceAdjust.SINGLE if posting in "PB" else PriceAdjust.NONE,
            posting=posting,
            prevention=Prevention(Modifier.CANCEL_OLDEST) if port.firm.id == "MMAA" else None,
        )
        terms.echo = Instructions()
        terms.echo.capacity, terms.echo.posting_instruction = str(terms.capacity), posting
        quotes, listed = [], self.listing.by_underlying[pick(list(self.listing.classes))]
        for _ in range(1 if posting == "I" else self.random.randint(1, 4)):
            series, side = pick(listed), pick((BUY, SELL))
            size = 0 if self.chance(10) or series.symbol == THIN else pick([5, 10, 40])
            quotes.append(
                commands.Quote(
                    None if self.chance(1) else series, side, self.price(series, side), size, terms
                )
            )
        self.apply(commands.QuoteUpdate(port, self.name(), quotes, self.chance(5)))

    def mass_cancel(self):
        port, pick = self.random.choice(self.ports), self.random.choice
        scope = pick([{}, {"underlying": "XYZ"}, {"custom_groups": (1,)}])
        flags = {name: self.chance(30) for name in ("is_purge", "locks_out", "spares_carried")}
        self.apply(commands.MassCancel(port, [1, 2], efid=port.firm.id, **scope, **flags))

    def set_limits(self):
        pick = self.random.choice
        limit = Limit(
            self.chance(60), pick(list(Trigger)), pick([40, 400]), pick([0, 1000]), pick(["", "*"])
        )
        self.apply(commands.SetRiskLimits(pick(self.firms), [limit] * self.chance(60)))

    def reset_risk(self):
        port = self.random.choice(self.ports)
        if self.chance(50):
            self.apply(commands.ClearRisk(port.firm))
        else:
            self.apply(commands.ResetRisk(port, ["", "XYZ"], [Lockout(port.firm.id, 1)], "id"))

    def cancel(self):
        if ticket := self.live_ticket():
            is_by_exchange = ticket.quantity % 7 == 0
            self.apply(
                (commands.ExchangeCancel if is_by_exchange else commands.CancelOrder)(ticket)
            )

    def modify(self):
        if not (old := self.live_ticket()):
            return
        terms, price = old.terms, old.price
        if not terms.is_market and self.chance(50):
            price = (self.complex if old.series.legs else self).price(old.series, old.side)
        if old.series.legs and terms.max_floor and self.chance(30):
            terms = replace(terms, max_floor=self.random.randrange(8), display_range=0)
        elif terms.auction_id or terms.cross_id or old.series.legs:
            pass  # it keeps its terms
        elif terms.stop_price and self.chance(40):
            terms = replace(terms, stop_price=self.price(old.series, -old.side))
        elif price and self.chance(15) and not terms.all_or_none:
            terms = replace(terms, max_floor=self.random.randrange(8), display_range=0)
        elif self.chance(5) and not (terms.is_post_only or terms.max_floor or terms.stop_price):
            terms, price = replace(terms, order_type=OrderType.MARKET), 0
        quantity = max(0, old.quantity + self.random.randint(-6, 4))
        name = old.cl_ord_id if self.chance(15) else self.name()
        ticket = Ticket(old.port, name, old.series, old.side, quantity, price, terms, old.cl_ord_id)
        self.apply(commands.ModifyOrder(ticket, self.chance(30)))

    def quote_away(self):
        series = self.random.choice([each for each in self.series if each.symbol != THIN])
        bid, ask = (0 if self.chance(20) else self.price(series, side) for side in (BUY, SELL))
        venue = self.random.choice(["CBOE", "ISE"])
        self.apply(commands.AwayQuote(series, venue, bid, self.quantity(), ask, self.quantity()))

    def sell_away(self):
        series = self.random.choice(self.series)
        self.apply(commands.AwaySale(series, self.price(series, BUY), 1))

    def blink(self):
        self.advance(self.random.randrange(60 * MILLISECOND))

    def wait(self):
        """Mostly a moment. A leap carries the session through closes, nights and weekends."""
        phase = self.engine.phase
        leap = {"trading": (1.2, 5 * HOUR), "queuing": (30, HOUR), "closed": (95, 20 * HOUR)}[phase]
        longest = leap[1] if self.chance(leap[0]) else self.random.choice([120, 1500]) * MILLISECOND
        self.advance(self.random.randrange(longest))

    def near_the_close(self):
        """To just before the at-the-close orders are elected, or else past the close."""
        left = self.engine.day.close - 181 * SECOND - self.now
        self.advance(left if left > 0 else 200 * SECOND)

    def advance(self, nanoseconds):
        """Stops short at a change of phase, so that each phase gets its share of commands."""
        end, phase = self.now + nanoseconds, self.engine.phase
        while self.engine.deadline <= end and self.engine.phase is phase:
            self.now = self.engine.deadline
            self.apply(commands.Wake())
        if self.engine.phase is phase:
            self.now = end

    def halt_or_resume(self):
        if self.chance(40):
            self.apply(commands.Halt([self.random.choice(self.series)]))
        else:
            self.apply(commands.Resume(self.series))

    def luld(self):
        state = self.random.choice([*commands.Luld, commands.Luld.NORMAL])
        self.apply(commands.SetLuld("XYZ", state))

    def disconnect(self):
        port = self.random.choice(self.ports)
        self.apply(
            commands.LoseDrop(port, Sweep.DAY) if self.chance(25) else commands.Disconnect(port)
        )

    def bust(self):
        if trade := find_trade(self._exec_id, self.keeper.store.today, self.keeper.store.prints):
            self.amend(trade)

    def amend(self, trade):
        """Breaks it, or corrects it."""
        fill = trade.trades[0][0]
        if self.chance(40) and not fill.ticket.series.legs:
            trade.quantity = self.random.randint(1, fill.quantity)
            trade.price = fill.price + self.random.randint(0, 2) * PENNY
        self.apply(trade)
