"""The invariants of complex orders: their legs, bounds and priority, and nothing left undone."""

from collections import defaultdict
from fractions import Fraction
from math import ceil

from exchange.model import commands, events, rules
from exchange.model.events import Mechanism, Status
from exchange.model.prices import PENNY
from exchange.model.tickets import BUY, SELL
from tests.support.audit.ledger import FAR, is_one_party, is_today
from tests.support.audit.leg_prices import has_valid_prices, protects_customers

_REFILL = (events.Displayed, events.Restated)


def is_edgx(series):
    return series.option_class.rulebook == "edgx"


def may_leg(ticket):
    """Rule 21.20(b)(1) and (c)(2)(F)."""
    terms, legs = ticket.terms, ticket.series.legs
    if ticket.series.stock_leg:
        return False
    is_one_way = len({leg.side for leg in legs}) == 1
    is_barred = is_one_way and (len(legs) > 2 or len({e.series.is_put for e in legs}) == 1)
    asks_coa = not terms.is_immediate if terms.asks_coa is None else terms.asks_coa
    is_exempt = len(legs) == 2 and terms.is_customer and asks_coa
    return (is_exempt or not is_barred) and not (terms.complex_only or terms.is_post_only)


def net_price(strategy, side, price_of):
    """What the legs' prices make on one side. None if an offer is missing."""
    prices = [price_of(leg.series, side * leg.side) for leg in strategy.legs]
    legs = list(zip(strategy.legs, prices, strict=True))
    if any(not price and side * leg.side == SELL for leg, price in legs):
        return None
    net, stock = sum(leg.ratio * price for leg, price in legs), strategy.stock_leg
    if stock is None:
        return net
    price = price_of(stock.stock, side * stock.side)
    return net + side * ceil(Fraction(side * stock.shares * price, 100)) if price else None


def offered_at(order):
    return order.limit if order.price is None else order.price


def is_drawn(order):
    return order.price is not None and not order.displayed


def may_have_drilled(order):
    """While its period runs, its drill-through price stands for its limit, even over a halt."""
    return order.rule in (rules.COMPLEX_DRILL_THROUGH, rules.MANAGED)


class StrategyAuditor:
    def __init__(self, ledger):
        self.ledger = ledger
        self.packages = 0
        self.with_leg = defaultdict(set)
        self._open = None  # the package whose legs are being reported, with them and the quotes
        self._exec_id = 0
        self._legged = None  # the order that legged last, if only refills have followed
        self._has_refilled = False
        self._drilling = set()
        self._limits = {}  # of the contra parties that auto-match

    def quotes(self, strategy):
        ledger, found = self.ledger, []
        for leg in strategy.legs:
            bid, offer = ledger.best(leg.series, BUY), ledger.best(leg.series, SELL)
            sides = ((BUY, bid), (SELL, offer)) if is_edgx(strategy) else ()
            customers = [e[1] for e in sides if ledger.has_customer(leg.series, *e)]
            found.append((bid, offer or FAR, customers))
        return found

    def can_print(self, strategy, net):
        return any(self._stock_prices(strategy, self.quotes(strategy), net))

    def _stock_prices(self, strategy, quotes, net):
        """Each price of the stock that leaves the options valid ones. Without stock, just one."""
        ratios, stock = [leg.ratio for leg in strategy.legs], strategy.stock_leg
        bid, ask = (self.ledger.best(stock.stock, e) for e in (BUY, SELL)) if stock else (1, 1)
        for price in range(bid, ask + 1) if bid else ():
            rest = 100 * net - (stock.shares * price if stock else 0)
            if rest % (100 * PENNY) == 0 and has_valid_prices(ratios, quotes, rest // 100):
                yield price

    def begin(self, command):
        if isinstance(command, commands.NewCross) and command.auto_match:
            self._limits.update(dict.fromkeys(command.tickets[1:], command.auto_match_limit))
        self._legged = None
        if isinstance(command, commands.Wake):  # a step that the legs hold back has no event
            for order in self._drilling:
                order.cap = None
            self._drilling.clear()

    def note_entry(self, event):
        """Rule 21.20 .04(f)."""
        ticket, order = event.ticket, self.ledger.live.get(event.order_id)
        if order and order.place == "entering" and is_edgx(ticket.series):
            reference = net_price(ticket.series, -ticket.side, self.ledger.national)
            if not (ticket.terms.auction_id or ticket.terms.cross_id) and self.ledger.is_trading(
                ticket.series
            ):
                order.cap = order.side * FAR
                if reference is not None:
                    buffer = ticket.terms.drill_through
                    percent, most = (5, 25) if is_today(ticket.series) else (3, 10)
                    usual = min(max(abs(reference) * percent // 100 // PENNY, 2), most) * PENNY
                    order.cap = reference + order.side * (usual if buffer is None else buffer)

    def follow(self, event):
        """Called before the ledger takes the event in."""
        if isinstance(event, events.LegFilled):
            package, legs, _ = self._open
            assert (event.package_id, event.order_id) == (package.exec_id, package.order_id)
            legs[event.ticket.series].append(event)
            return
        if self._open and not isinstance(event, events.Removed):
            self._check_legs(*self._open)
            self._open = None
        if isinstance(event, events.Filled) and event.ticket.series.legs:
            self._open = event, defaultdict(list), self.quotes(event.ticket.series)
            self._check_package(event)
        elif isinstance(event, events.Displayed) and event.series.legs:
            order, self._legged = self.ledger.live[event.order_id], None
            # At that price it may be the legs that hold it now, and let it go with no event.
            is_capped = event.rule is rules.COMPLEX_DRILL_THROUGH or event.price == order.cap
            if is_capped and is_today(event.series) and event.ticket.terms.drill_through is None:
                self._drilling.add(order)
        elif isinstance(event, events.Noted) and event.rule is rules.COMPLEX_WHOLE:
            order = self.ledger.live[event.order_id]
            if event.ticket.terms.drill_through is None and not self._is_surely_free(order):
                self._drilling.add(order)
        elif isinstance(event, events.StrategyListed):
            for leg in event.series.ratios():
                self.with_leg[leg].add(event.series)
        elif self._legged and isinstance(event, _REFILL) and event.rule is rules.REPLENISHED:
            self._has_refilled = True
        elif self._has_refilled:
            self._legged, self._has_refilled = None, False

    def _check_legs(self, package, fills, quotes):
        ticket, strategy, net = package.ticket, package.ticket.series, 0
        for leg, (bid, offer, _) in zip(strategy.legs, quotes, strict=True):
            own = fills[leg.series]
            assert self.ledger.is_trading(leg.series)
            assert sum(e.quantity for e in own) == abs(leg.ratio) * package.quantity, "out of ratio"
            assert {e.ticket.side for e in own} == {ticket.side * leg.side}
            assert all(max(bid, PENNY) <= e.price <= offer for e in own), "a leg is outside its BBO"
            for order, left in self.ledger.moving.items():
                if order.ticket.series is leg.series and order.leaves:
                    is_through = any(order.side * (left - e.price) > 0 for e in own)
                    assert not is_through, "a leg printed through an order that was moving"
            net += leg.side * sum(e.quantity * e.price for e in own)
        is_qcc = package.via and package.via.mechanism is Mechanism.QCC
        if strategy.stock_leg:
            net += self._check_stock(package, fills, None if is_qcc else quotes)
        assert net == package.price * package.quantity, "the legs do not add up"
        if is_qcc:
            self._check_qcc(package, fills)
        elif package.contra:
            prices = [[e.price for e in fills[leg.series]] for leg in strategy.legs]
            assert protects_customers(quotes, prices), "went ahead of a Priority Customer"

    def _check_stock(self, package, fills, quotes):
        """Returns its part of the net."""
        strategy = package.ticket.series
        leg = strategy.stock_leg
        [fill], (bid, ask) = fills[leg.stock], (self.ledger.best(leg.stock, e) for e in (BUY, SELL))
        assert fill.quantity == abs(leg.shares) * package.quantity, "out of ratio"
        assert fill.ticket.side == package.ticket.side * leg.side
        assert 0 < bid <= fill.price <= ask, "the stock is outside its quote"
        if quotes and all(abs(each.ratio) == 1 for each in strategy.legs):
            others = self._stock_prices(strategy, quotes, package.price)
            nearest = min((abs(2 * each - bid - ask) for each in others), default=FAR)
            assert abs(2 * fill.price - bid - ask) <= nearest, (
                "the stock could be nearer its midpoint"
            )
        return Fraction(leg.side * fill.quantity * fill.price, 100)

    def _check_qcc(self, package, fills):
        ledger, strategy = self.ledger, package.ticket.series
        for leg, side in ((leg, side) for leg in strategy.legs for side in (BUY, SELL)):
            national = ledger.national(leg.series, side)
            for fill in fills[leg.series]:
                assert not national or side * (fill.price - national) >= 0, "outside a leg's NBBO"
                assert not ledger.has_customer(leg.series, side, fill.price), (
                    "at a customer's price"
                )
        for side in (BUY, SELL):
            assert all(side * (package.price - e.price) > 0 for e in ledger.shown(strategy, side))

    def _check_package(self, fill):
        order, strategy = self.ledger.live[fill.order_id], fill.ticket.series
        self.packages += 1
        assert self.ledger.statuses[strategy] in (Status.TRADING, Status.OPENING)
        limit = self._limits.get(fill.ticket, order.limit)
        assert limit is None or order.side * (limit - fill.price) >= 0, "traded through its limit"
        assert order.cap is None or order.side * (order.cap - fill.price) >= 0, "drilled through"
        assert self._is_possible(strategy, fill.price), "outside the spread's possible value"
        is_first, self._exec_id = fill.exec_id != self._exec_id, fill.exec_id
        if fill.contra is None:
            is_resumed = self._has_refilled and self._legged is order
            assert not is_resumed, "a reserve was refilled before the order had finished"
            self._legged, self._has_refilled = order, False
            self._check_legging(order, fill)
        elif self.ledger.statuses[strategy] is Status.OPENING:
            others = [e for e in self._beside(order) if not (e.is_whole or may_have_drilled(e))]
            self._check_ahead(order, others)
        elif is_first and (not fill.via or fill.via.mechanism is Mechanism.COA):
            self._check_maker(order, fill)

    def _is_possible(self, strategy, price):
        """Rule 21.20 .04(e), for a vertical of calls."""
        legs = sorted(strategy.legs, key=lambda leg: leg.series.strike)
        kinds = {(leg.series.is_put, leg.series.expiry) for leg in legs}
        is_checked = is_edgx(strategy) and not strategy.stock_leg
        if is_checked and sorted(e.ratio for e in legs) == [-1, 1] and len(kinds) == 1:
            most = legs[1].series.strike - legs[0].series.strike
            buffer = min(max(most // 100 // PENNY, 3), 50) * PENNY
            worth = price * legs[0].ratio * (-1 if legs[0].series.is_put else 1)
            return -buffer <= worth <= most + buffer
        return True

    def _beside(self, order):
        orders = self.ledger.orders[order.ticket.series].values()
        return [each for each in orders if each.side == order.side and each is not order]

    def _check_ahead(self, order, others):
        is_passed = any(order.side * (each.limit - order.limit) > 0 for each in others)
        assert not is_passed, "a better-ranked complex order was passed over"

    def _check_legging(self, order, fill):
        strategy, side = order.ticket.series, order.side
        assert may_leg(order.ticket), "it may not leg"
        for contra in self.ledger.shown(strategy, -side):
            is_better = side * (fill.price - contra.price) > 0
            assert not (is_better and self.can_print(strategy, contra.price)), "legged too soon"
        if order.place == "auctioned":
            return
        national = net_price(strategy, -side, self.ledger.national)
        is_protected = is_edgx(strategy) and (national is None or fill.price != national)
        for other in self._beside(order):
            if not may_leg(other.ticket) or other.is_whole:
                continue
            if other.price is not None and side * (other.price - fill.price) >= 0:
                assert side * (other.price - offered_at(order)) <= 0, "legged out of turn"
            elif other.place == "queued" and not (is_protected or may_have_drilled(other)):
                assert side * (other.limit - order.limit) <= 0, "legged out of turn"

    def _check_maker(self, maker, fill):
        strategy, side = maker.ticket.series, maker.side
        auction_id = fill.via.auction_id if fill.via else 0
        if maker.is_whole and is_edgx(strategy):
            bids = [each.price for each in self.ledger.shown(strategy, -side)]
            assert all(side * (fill.price - each) <= 0 for each in bids), (
                "all or none traded through"
            )
        rivals = [
            each
            for each in self._beside(maker)
            if (each.price is not None or 0 < each.ticket.terms.auction_id == auction_id)
            and not each.is_whole
        ]
        if auction_id and is_edgx(strategy):  # (d)(7): by their original limits
            taker = self.ledger.owner(fill.contra)
            worst = min(-side * taker.limit, FAR if taker.cap is None else -side * taker.cap)
            rivals = [each for each in rivals if -side * offered_at(each) <= worst]
            rivals = [e for e in rivals if not (is_drawn(e) and e.price == offered_at(maker))]
            self._check_ahead(
                maker,
                [
                    each
                    for each in rivals
                    if side * (offered_at(each) - fill.price) >= 0
                    or self.can_print(strategy, offered_at(each))
                ],
            )
            return
        for rival in rivals:
            ahead = side * (offered_at(rival) - offered_at(maker))
            is_older = rival.arrived < maker.arrived and fill.rule is not rules.SIZE_PRO_RATA
            if is_drawn(rival) != is_drawn(maker):  # displayed size goes before reserve
                is_older = is_drawn(maker)
            is_passed = ahead > 0 or (ahead == 0 and (is_older or maker.is_whole))
            assert not is_passed, "a better-ranked complex order was passed over"

    def check_book(self, strategy):
        ledger = self.ledger
        if not (ledger.orders[strategy] and ledger.is_trading(strategy)):
            return
        prices = {side: net_price(strategy, -side, ledger.best) for side in (BUY, SELL)}
        for order in ledger.orders[strategy].values():
            terms, legs = order.ticket.terms, prices[order.side]
            if order.price is not None:
                self._check_display(order, legs)
            elif order.place == "hidden":
                is_barred = legs is not None and not self._is_possible(strategy, legs)
                if is_edgx(strategy) and (is_barred or not self._is_surely_free(order)):
                    continue
                assert not self._could_fill(order), "an all-or-none order was left that could trade"
            else:
                is_apart = (
                    terms.auction_id or terms.cross_id or order.place in ("auctioned", "waiting")
                )
                assert is_apart, f"{order.id} is nowhere"
                continue
            reach = order.limit if order.rule is rules.PNP_PLUS else offered_at(order)
            if legs is not None and order.side * (reach - legs) >= 0:
                assert not self._could_leg(order), f"{order.id} was left, but could leg"
        self._check_crossed(strategy)

    def _is_surely_free(self, order):
        """Of its drill-through price, which no event tells while it is hidden."""
        return order.cap is not None and order.side * (order.cap - order.limit) >= 0

    def _check_display(self, order, legs):
        """Rules 21.20(c)(4) and 6.91(b)(1)."""
        strategy, side = order.ticket.series, order.side
        if not (is_edgx(strategy) or order.ticket.port.pnp_plus):
            assert order.price == order.limit
            return
        wanted, far = order.limit, [(leg.series, -side * leg.side) for leg in strategy.legs]
        has_customer = any(self.ledger.has_customer(*e, self.ledger.best(*e)) for e in far)
        if legs is not None and is_edgx(strategy):
            wanted = side * min(side * wanted, side * legs - PENNY * has_customer)
        elif legs is not None and side * (wanted - legs) >= 0:
            wanted = legs - side * PENNY
        if order.cap is not None:
            wanted = side * min(side * wanted, side * order.cap)
        is_known = order.cap is not None or not is_edgx(strategy)
        short = side * (wanted - order.price)
        assert short == 0 or (short > 0 and not is_known), "a managed order was not repriced"

    def _could_leg(self, order):
        ticket, units = order.ticket, order.leaves if order.is_whole else 1
        for leg in ticket.series.legs:
            there = self.ledger.at_best(leg.series, -order.side * leg.side)
            if sum(each.leaves for each in there) < units * abs(leg.ratio):
                return False
        return may_leg(ticket) and not (order.is_whole and ticket.terms.prevention)

    def _could_fill(self, order):
        strategy, side, found = order.ticket.series, order.side, 0
        contras = [
            each
            for each in self.ledger.orders[strategy].values()
            if each.side != side
            and (each.price is not None or each.place == "hidden")
            and side * (order.limit - offered_at(each)) >= 0
        ]
        if any(is_one_party(order.ticket, each.ticket) for each in contras):
            return False
        bids = [each.price for each in self.ledger.shown(strategy, side)]
        is_unsure = [
            not self._is_surely_free(each) or any(side * (e - each.limit) > -PENNY for e in bids)
            for each in contras
            if each.is_whole
        ]
        if is_edgx(strategy) and any(is_unsure):
            return False
        if order.ticket.terms.prevention:  # which any leg may stop
            return False
        wholes = [each.leaves for each in contras if each.is_whole]
        for contra in contras:
            counts = not contra.is_whole or (len(contras) == 1 and wholes == [order.leaves])
            if counts and self.can_print(strategy, offered_at(contra)):
                found += contra.leaves
        return found >= order.leaves

    def _check_crossed(self, strategy):
        ledger = self.ledger
        if not (ledger.levels[strategy, BUY] and ledger.levels[strategy, SELL]):
            return
        bid, offer = ledger.best(strategy, BUY), ledger.best(strategy, SELL)
        tops = [ledger.at_best(strategy, side) for side in (BUY, SELL)]
        if not all(order.ticket.terms.is_post_only for top in tops for order in top):
            step = 17 if strategy.stock_leg else PENNY
            for net in range(offer, min(bid, offer + 5 * step) + 1, step):
                assert not self.can_print(strategy, net), "orders were left that could trade"
