"""Runs each command's events past all the invariants, and keeps those that hold for any order."""

from collections import defaultdict

from exchange.model import commands, events, rules
from exchange.model.events import Mechanism
from exchange.model.listing import Stock
from exchange.model.tickets import BUY, SELL, OrderType, Position, TimeInForce
from tests.support.audit.auctions import AuctionAuditor
from tests.support.audit.ledger import Ledger, is_one_party, is_today
from tests.support.audit.reports import check_auction_prints, check_report, check_unseen
from tests.support.audit.series import SeriesAuditor, check_display
from tests.support.audit.strategies import StrategyAuditor

_TRIPS = (rules.CLASS_TRIPPED, rules.FIRM_TRIPPED)
_CROSSES = (Mechanism.BAM, Mechanism.SAM, Mechanism.CUSTOMER_CROSS, Mechanism.QCC)
_HURRIED = (TimeInForce.IOC, TimeInForce.FOK)


def _opens(ticket, series, live):
    """A leg's ticket does not say which leg it is, so its order must be found."""
    if not ticket.terms.leg_positions:
        return ticket.terms.position is Position.OPEN
    whole = next((e.ticket for e in live.values() if e.ticket.terms is ticket.terms), None)
    legs = zip(whole.series.legs, ticket.terms.leg_positions, strict=True) if whole else []
    return any(leg.series is series and position is Position.OPEN for leg, position in legs)


class Auditor:
    def __init__(self):
        self.ledger = Ledger()
        self.live, self.inside = self.ledger.live, self.ledger.inside
        self.series, self.complex = SeriesAuditor(self.ledger), StrategyAuditor(self.ledger)
        self._auctions = AuctionAuditor(self.ledger, self.complex.can_print)
        self.auctions = self._auctions.running
        self.scans_books = True
        self.volume = 0
        self.time = 0

    def audit(self, command, batch):
        self.ledger.begin(command)
        self.series.begin(command)
        self.complex.begin(command)
        fills = defaultdict(list)
        touched = {command.series} if isinstance(command, commands.AwayQuote) else set()
        touched |= {command.stock} if isinstance(command, commands.StockQuote) else set()
        for event in batch:
            assert event.time >= self.time, "time went backwards"
            self.time = event.time
            self.complex.follow(event)
            self._auctions.follow(event)
            if isinstance(event, events.OrderEvent):
                self._check_order_event(event, fills)
                touched.add(event.ticket.series)
            elif isinstance(event, events.Traded):
                self._check_print(event, fills.pop(event.exec_id))
            elif isinstance(event, events.Displayed):
                check_display(event, self.live[event.order_id])
            elif isinstance(event, events.StatusChanged):
                touched.add(event.series)
                if event.status is events.Status.OPENING and not event.series.legs:
                    self.series.note_opening(event.series)
            self.ledger.follow(event)
            if isinstance(event, (events.Accepted, events.Modified)):
                (self.complex if event.ticket.series.legs else self.series).note_entry(event)
        for sides in fills.values():
            assert isinstance(sides[0].ticket.series, Stock), "a fill was not published"
            self._check_sides(sides[0], sides)
        self._check_wholes(batch)
        self._check_immediates(batch)
        self._check_quotes(command, batch)
        self._check_trips(batch)
        check_auction_prints(batch)
        self._auctions.check_batch(batch)
        if not self.scans_books:
            return
        for series in touched.union(*(self.complex.with_leg[each] for each in touched)):
            if series.legs:
                self.complex.check_book(series)
            elif not isinstance(series, Stock):
                self.series.check_book(series, self.time)

    def compare(self, engine, batch):
        """The events tell all: the engine's books are the ledger's, and no trip is left undone."""
        assert (engine.count_orders(), engine.market.tripped) == (len(self.live), [])
        touched = {e.ticket.series for e in batch if isinstance(e, events.OrderEvent)}
        for series in touched if self.scans_books else ():
            for side in (BUY, SELL):
                levels = sorted(self.ledger.levels[series, side].items(), reverse=side == BUY)
                shown = [(price, sum(e.displayed for e in own.values())) for price, own in levels]
                assert engine.depth(series, side) == shown

    def _check_order_event(self, event, fills):
        may_be_late = isinstance(event, (events.LegFilled, events.Busted))
        assert may_be_late or event.order_id not in self.ledger.ended, f"it came back: {event}"
        if isinstance(event, events.Execution):
            fills[event.exec_id].append(event)
            assert event.quantity > 0
            self._check_parties(event)
            check_report(event, self.ledger)
            if isinstance(event, events.Filled) and not event.ticket.series.legs:
                self.series.check_fill(event)
        elif isinstance(event, events.Cancelled) and event.prevented:
            self._check_prevention(event)
        elif isinstance(event, events.Noted):
            check_unseen(event, self.live[event.order_id])
        elif event.rule is rules.DRILL_THROUGH_STEP:
            self.series.note_step(event)

    def _check_parties(self, fill):
        """Rule 21.1(g). A cross's modifier holds against responses alone."""
        if fill.contra is None:
            return
        is_cross = fill.via is not None and fill.via.mechanism in _CROSSES
        is_exempt = is_cross and not (fill.ticket.terms.auction_id or fill.contra.terms.auction_id)
        assert is_exempt or not is_one_party(fill.ticket, fill.contra), "a wash trade"
        series = fill.ticket.series
        if series.closing_only and is_today(series) and not series.legs:
            assert not (
                _opens(fill.ticket, series, self.live) and _opens(fill.contra, series, self.live)
            ), "two opening orders traded"

    def _check_prevention(self, cancel):
        order, other = self.live[cancel.order_id], self.live.get(cancel.prevented.contra_id)
        if other is None or {order.place, other.place} & {"queued"}:
            return  # which enters as if new, with no event to say so
        if any(e.place == "entering" and e.ticket.terms.is_held for e in (order, other)):
            return  # as does an elected order
        is_newer = order.arrived > other.arrived
        if {order.place, other.place} == {"entering", "rests"} and not order.ticket.series.legs:
            is_newer = order.place == "entering"  # though it may have made the other refill
        assert cancel.rule is not (rules.CANCEL_OLDEST if is_newer else rules.CANCEL_NEWEST), (
            "match trade prevention cancelled the wrong order"
        )

    def _check_print(self, trade, sides):
        assert not isinstance(trade.series, Stock), "the stock printed on an options feed"
        self._check_sides(trade, sides)
        self.volume += trade.quantity

    def _check_sides(self, trade, sides):
        assert {(fill.quantity, fill.price) for fill in sides} == {(trade.quantity, trade.price)}
        is_legged = sides[0].ticket.series.legs and sides[0].contra is None
        assert sum(fill.ticket.side for fill in sides) == 0 or sides[0].venue or is_legged

    def _check_wholes(self, batch):
        """An all-or-none order, and either side of a SAM, trades in full or not at all."""
        last = {e.order_id: e for e in batch if isinstance(e, events.Filled)}
        for fill in last.values():
            terms = fill.ticket.terms
            assert not (terms.all_or_none and fill.leaves), "all or none was part-filled"
            is_solicited = terms.cross_id and fill.via.mechanism is Mechanism.SAM
            assert not (is_solicited and fill.leaves), "a side of a SAM was part-filled"

    def _check_quotes(self, command, batch):
        if isinstance(command, commands.QuoteUpdate):
            [ack] = [event for event in batch if isinstance(event, events.QuotesAcknowledged)]
            assert len(ack.results) == len(command.quotes)
            for series in {quote.series for quote in command.quotes}:
                quotes = [
                    e.ticket for e in self.ledger.orders[series].values() if e.ticket.quote_id
                ]
                places = {(t.port, t.terms.efid, t.side) for t in quotes}
                assert len(places) == len(quotes), "two quotes on one side"

    def _check_trips(self, batch):
        cancels = [e.ticket for e in batch if isinstance(e, events.Cancelled) and e.rule in _TRIPS]
        if tripped := {(ticket.port, ticket.series.option_class) for ticket in cancels}:
            for ticket in [each.ticket for each in self.live.values()]:
                is_covered = (ticket.port, ticket.series.option_class) in tripped
                assert ticket.terms.cross_id or not is_covered, "a trip left an order behind"

    def _check_immediates(self, batch):
        for event in batch:
            if isinstance(event, events.Accepted) and event.ticket.terms.is_immediate:
                ticket, order = event.ticket, self.live.get(event.order_id)
                is_stop = ticket.terms.order_type is OrderType.STOP or ticket.terms.is_at_the_close
                steps = is_today(ticket.series) and ticket.terms.time_in_force not in _HURRIED
                steps = steps and not ticket.terms.all_or_none
                if (
                    order
                    and self.ledger.is_trading(ticket.series)
                    and not (is_stop or steps or ticket.terms.auction_id)
                ):
                    assert order.place in ("auctioned", "waiting"), "an immediate order stayed"
        filled = defaultdict(int)
        for fill in batch:
            if isinstance(fill, events.Filled) and fill.liquidity is not events.Liquidity.ADDED:
                filled[fill.order_id, fill.ticket] += fill.quantity
        for (order_id, ticket), quantity in filled.items():
            terms = ticket.terms
            is_whole = terms.is_fill_or_kill or terms.all_or_none
            assert not (is_whole and order_id in self.live), "all or none was part-filled"
            is_new = any(isinstance(e, events.Accepted) and e.order_id == order_id for e in batch)
            least = ticket.quantity if is_whole else terms.minimum
            assert quantity >= least or not is_new, "less than its minimum was filled"
