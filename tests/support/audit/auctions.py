"""The invariants of auctions: their bounds, their allocations, and when they end."""

from collections import Counter, defaultdict
from itertools import permutations

from exchange.model import events, rules
from exchange.model.events import Liquidity, Mechanism
from exchange.model.prices import PENNY
from tests.support.audit.ledger import FAR
from tests.support.audit.strategies import is_edgx, net_price, offered_at

_ENDED_BY_RESTING = (
    rules.BAM_ENDS_FOR_CUSTOMER,
    rules.BAM_ENDS_OUTSIDE_BBO,
    rules.COA_ENDS_FOR_SBBO,
    rules.COA_ENDS_FOR_CUSTOMER,
)
_TRIPS = (rules.CLASS_TRIPPED, rules.FIRM_TRIPPED)
_PAIRED = (Mechanism.BAM, Mechanism.SAM)


class Running:
    def __init__(self, notice, order, ledger):
        self.notice, self.order, self.side, self.series = notice, order, order.side, notice.series
        self.filled, self.by_rule = 0, Counter()
        if self.series.legs:
            self.near, self.far = (
                net_price(self.series, s * self.side, ledger.best) for s in (1, -1)
            )
        else:
            self.near = ledger.national(self.series, self.side)
        self.claims = {}  # by price, and then by claimant: displayed size and all size
        self.shares = defaultdict(Counter)


class AuctionAuditor:
    def __init__(self, ledger, can_print):
        self.ledger, self._can_print = ledger, can_print
        self.running = {}
        self._responses = {}
        self._noted = 0
        self._over = []

    def follow(self, event):
        """Called before the ledger takes the event in."""
        if isinstance(event, events.Noted):
            self._noted = event.order_id
        elif isinstance(event, events.Placement) and event.ticket.terms.auction_id:
            self._responses[event.order_id] = event.ticket.terms.auction_id
        elif isinstance(event, events.AuctionStarted):
            order = self.ledger.live[self._noted]
            self.running[event.auction_id] = Running(event, order, self.ledger)
        elif isinstance(event, events.AuctionCancelled):
            ended = self.running.pop(event.auction_id)
            self._over.append(ended)
            if ended.notice.mechanism is Mechanism.BAM and not ended.series.legs:
                is_halted = self.ledger.statuses[ended.series] == "halted"
                assert (is_halted, ended.filled) == (True, 0), "a BAM was cancelled"
        elif isinstance(event, events.Filled) and event.via and event.via.auction_id:
            running = self.running[event.via.auction_id]
            if event.order_id == running.order.id:
                self._check_own_fill(running, event)
            elif running.notice.mechanism is Mechanism.SUM:
                self._check_step_up(running, event)
            elif running.notice.mechanism in _PAIRED:
                self._check_paired_contra(running, event)
            elif not is_edgx(running.series):
                self._check_arca_contra(running, event)

    def _check_own_fill(self, running, fill):
        notice = running.notice
        running.filled += fill.quantity
        running.by_rule[fill.rule] += fill.quantity
        if notice.mechanism in _PAIRED:
            assert running.side * (notice.price - fill.price) >= 0, "worse than the stop price"
            assert running.by_rule[rules.INITIATOR_40] * 100 <= notice.quantity * 40
            assert running.by_rule[rules.INITIATOR_50] * 100 <= notice.quantity * 50
            assert not (running.by_rule[rules.INITIATOR_40] and running.by_rule[rules.INITIATOR_50])
            assert fill.leaves == notice.quantity - running.filled
        if not fill.leaves:
            self._over.append(self.running.pop(notice.auction_id))

    def _check_step_up(self, running, fill):
        """Rule 21.18. A resting order trades at its own price, and an ISO has swept the others."""
        ledger, series, side = self.ledger, running.series, running.side
        offer = ledger.national(series, -side)
        assert not offer or side * (offer - fill.price) >= 0, "stepped up through a better offer"
        if fill.liquidity is Liquidity.ADDED:
            return
        bid = (ledger.best if fill.ticket.terms.iso else ledger.national)(series, side)
        assert not bid or side * (fill.price - bid) >= 0, "stepped up through a better bid"
        assert not ledger.has_customer(series, side, fill.price), "stepped up past a customer"
        if fill.ticket.terms.auction_id:
            for rival in self._responses_to(running):
                assert side * (fill.ticket.price - rival.limit) <= 0, "a response was passed over"

    def _responses_to(self, running):
        orders = self.ledger.orders[running.series].values()
        return [e for e in orders if e.ticket.terms.auction_id == running.notice.auction_id]

    def _check_paired_contra(self, running, fill):
        ledger, series, side, stop = self.ledger, running.series, running.side, running.notice.price
        is_sam = running.notice.mechanism is Mechanism.SAM
        if is_sam and fill.ticket.terms.cross_id:
            self._check_solicited(running, fill)
        elif series.legs:
            better = [e for e in ledger.shown(series, -side) if side * (fill.price - e.price) > 0]
            better = [e for e in better if not e.ticket.terms.is_market]  # which .04 may bar
            assert not any(self._can_print(series, e.price) for e in better), "passed over"
            if fill.ticket.terms.auction_id and running.near is not None:
                floor = min(side * running.near, side * stop)
                assert side * fill.price >= floor, "a response traded through the initial SBBO"
        else:
            self._check_bam_contra(running, fill)

    def _check_solicited(self, running, fill):
        """It crosses only with no customer in the way, and too little that is better."""
        series, side, stop = running.series, running.side, running.notice.price
        assert (fill.price, running.by_rule.keys() - {rules.SOLICITED}) == (stop, set())
        there = [e for e in self.ledger.shown(series, -side) if side * (stop - e.price) >= 0]
        assert not any(e.ticket.terms.is_customer for e in there), "solicited ahead of a customer"
        better = [e for e in there if e.price != stop and not e.ticket.terms.is_market]
        size = sum(e.leaves for e in better if not series.legs or self._can_print(series, e.price))
        assert size < running.notice.quantity, "solicited, though the book could do better"

    def _check_bam_contra(self, running, fill):
        ledger, side, terms = self.ledger, running.side, fill.ticket.terms
        floor = side * min(side * running.near, side * running.notice.price)
        if terms.auction_id and running.near:
            assert side * (fill.price - floor) >= 0, "a response traded through the Initial NBBO"
        best = ledger.best(running.series, -side)
        assert not best or side * (best - fill.price) >= 0, "a better price was passed over"
        if terms.all_or_none:
            assert best != fill.price, "all or none did not come last at its price"
            return
        if terms.cross_id or terms.is_customer or running.series.option_class.priority_quotes:
            return
        if fill.price not in running.claims:
            claims = running.claims[fill.price] = defaultdict(lambda: [0, 0])
            there = ledger.levels[running.series, -side].get(fill.price, {}).values()
            hidden = [e for e in ledger.orders[running.series].values() if e.price is None]
            unsure = {e.ticket.port.firm for e in hidden if e.side != side}
            for order in there:
                if not (order.ticket.terms.is_customer or order.ticket.port.firm in unsure):
                    claims[order.ticket.port.firm][0] += order.displayed
                    claims[order.ticket.port.firm][1] += order.leaves
        running.shares[fill.price][fill.ticket.port.firm] += fill.quantity

    def _check_arca_contra(self, running, fill):
        """Rule 6.91(c)(7)(A)."""
        maker, side = self.ledger.live[fill.order_id], running.side
        price, far = offered_at(maker), side * FAR if running.far is None else running.far
        if maker.is_whole or side * (far - price) <= 0:
            return
        assert fill.rule is rules.SIZE_PRO_RATA, "an improving price was not shared pro rata"

    def check_batch(self, batch):
        for ended in self._over:
            self._check_shares(ended)
        self._over.clear()
        for index, event in enumerate(batch):
            if isinstance(event, events.Noted) and event.rule in _ENDED_BY_RESTING:
                self._check_early_end(event, batch[index:], batch)
        for running in self.running.values():
            assert running.order.leaves, "an auction outlived its order"
            assert not batch or batch[-1].time <= running.notice.end, "an auction overran"
            is_bam = running.notice.mechanism in _PAIRED
            assert not (is_bam and running.filled), "a BAM part-filled"
            assert not self._is_due(running), f"a {running.notice.mechanism} ran on past its end"
        for order_id in [e for e in self._responses if self._responses[e] not in self.running]:
            assert order_id not in self.ledger.live, "a response outlived its auction"
            del self._responses[order_id]

    def _check_shares(self, ended):
        """Rule 21.19(b)(1)(H): a firm gets no less than one whose capped sizes are no larger."""
        most = ended.notice.quantity
        for price, claims in ended.claims.items():
            capped = {
                e: (min(s, most), min(n, most) - min(s, most)) for e, (s, n) in claims.items()
            }
            for firm, other in permutations(capped, 2):
                if capped[firm][0] >= capped[other][0] and capped[firm][1] >= capped[other][1]:
                    rounding = ended.shares[price][other] - ended.shares[price][firm]
                    assert rounding <= 2, "a firm counted for more than the agency order"

    def _check_early_end(self, noted, rest, batch):
        """The order that ends an auction rests, unless the auctions' own trades trip its firm."""
        series = noted.ticket.series
        watched = {series, *(leg.series for leg in series.legs)}
        if any(isinstance(e, events.Displayed) and e.series in watched for e in rest):
            return
        traded = {e.ticket.port.firm for e in rest if isinstance(e, events.Execution)}
        auctioned = {e.ticket.port.firm for e in batch if isinstance(e, events.Execution) and e.via}
        has_legged = bool(series.legs)
        cancels = [e for e in rest if isinstance(e, events.Cancelled) and e.rule in _TRIPS]
        is_tripped = any(
            e.ticket.port.firm in (traded if has_legged else auctioned) for e in cancels
        )
        assert is_tripped, "an auction was ended by an order that never rested"

    def _is_due(self, running):
        ledger, series, side, price = (
            self.ledger,
            running.series,
            running.side,
            running.notice.price,
        )
        if running.notice.mechanism in _PAIRED:
            if any(side * (each - price) > 0 for each in ledger.levels[series, side]):
                return True
            if ledger.has_customer(series, side, price) or not series.legs:
                return ledger.has_customer(series, side, price)
        if running.notice.mechanism is Mechanism.SUM:
            return self._could_step_up(running)
        if is_edgx(series):
            near = net_price(series, side, ledger.best)
            is_limited = ledger.luld.get(series.option_class.underlying, "normal") != "normal"
            is_passed = near is not None and side * (near - price) > 0
            is_passed = is_passed and not series.stock_leg  # whose quote ends no auction
            return is_passed or (is_limited and running.order.ticket.terms.is_market)
        far = net_price(series, -side, ledger.best)
        return None not in (far, running.near) and side * (running.near - far) >= 0

    def _could_step_up(self, running):
        """It is no longer marketable, or something is left that should have traded at once."""
        ledger, series, side = self.ledger, running.series, running.side
        offer, bid = ledger.national(series, -side), ledger.national(series, side)
        if not offer or side * (running.order.limit - offer) < 0:
            return True
        most = side * min(side * running.notice.price, side * offer)
        if running.order.is_whole:
            there = [e for e in ledger.shown(series, -side) if side * (most - e.price) >= 0]
            is_plain = not (
                running.order.ticket.terms.prevention or running.order.ticket.port.is_bulk
            )
            return is_plain and sum(e.leaves for e in there) >= running.order.leaves
        if ledger.best(series, -side) == most:
            return True
        floor = bid + side * PENNY * ledger.has_customer(series, side, bid)
        is_possible = not bid or side * (most - floor) >= 0
        return is_possible and any(
            side * (most - e.limit) >= 0 for e in self._responses_to(running)
        )
