"""The invariants of complex orders, checked from events alone."""

from collections import defaultdict
from itertools import product

from exchange.model import events, rules
from exchange.model.events import Status
from exchange.model.prices import PENNY
from exchange.model.tickets import BUY, SELL

FAR = 10**9  # stands in for an offer that is missing


def protects_customers(quotes, prices):
    """Rule 21.20(c)(1)(B). A quote is (bid, offer, customer prices); each leg has its prices."""
    legs = list(zip(quotes, prices, strict=True))
    improves = [any(bid < price < offer for price in own) for (bid, offer, _), own in legs]
    return all(
        any(improves[:index] + improves[index + 1 :])
        for index, (quote, own) in enumerate(legs)
        if set(own) & set(quote[2])
    )


def valid_prices(ratios, quotes, net):
    """By brute force, each way to price the legs with at most one of them split."""

    def ways(ratio, bid, offer):
        size = abs(ratio)
        for total in range(size * max(bid, PENNY), size * offer + 1, PENNY):
            low, dearer = divmod(total // PENNY, size)
            yield total * (ratio // size), [low * PENNY, (low + 1) * PENNY][: 1 + bool(dearer)]

    options = [dict(ways(r, *quote[:2])) for r, quote in zip(ratios, quotes, strict=True)]
    for totals in product(*options[:-1]):
        if (last := net - sum(totals)) in options[-1]:
            prices = [leg[total] for leg, total in zip(options, [*totals, last], strict=True)]
            if sum(len(own) > 1 for own in prices) <= 1 and protects_customers(quotes, prices):
                yield prices


class ComplexAuditor:
    def __init__(self, auditor):
        self.auditor = auditor
        self.packages = 0
        self._open = None  # the package whose legs are being reported, with them and the quotes
        self._strategies = defaultdict(set)  # by leg

    def quotes(self, strategy):
        sees_customers, found = strategy.option_class.rulebook == "edgx", []
        for leg in strategy.legs:
            bid, offer = (self.auditor.inside(leg.series, side) for side in (BUY, SELL))
            customers = [each[0] for each in (bid, offer) if each[2] and sees_customers]
            found.append((bid[0], offer[0] or FAR, customers))
        return found

    def follow(self, event):
        if isinstance(event, events.LegFilled):
            package, legs, _ = self._open
            assert (event.package_id, event.order_id) == (package.exec_id, package.order_id)
            legs[event.ticket.series].append(event)
            return
        if self._open and not isinstance(event, events.Removed):
            self._check_package(*self._open)
            self._open = None
        if isinstance(event, events.Filled) and event.ticket.series.legs:
            self._open = event, defaultdict(list), self.quotes(event.ticket.series)
        elif isinstance(event, events.StrategyListed):
            for leg in event.series.legs:
                self._strategies[leg.series].add(event.series)

    def _check_package(self, package, fills, quotes):
        ticket, strategy, net = package.ticket, package.ticket.series, 0
        self.packages += 1
        assert self.auditor.statuses[strategy.symbol] in (Status.TRADING, Status.OPENING)
        assert ticket.terms.is_market or ticket.side * (ticket.price - package.price) >= 0
        assert package.contra or not (ticket.terms.complex_only or ticket.terms.is_post_only)
        for leg, (bid, offer, _) in zip(strategy.legs, quotes, strict=True):
            own = fills[leg.series]
            assert self.auditor.statuses[leg.series.symbol] is Status.TRADING
            assert sum(e.quantity for e in own) == abs(leg.ratio) * package.quantity, "out of ratio"
            assert {e.ticket.side for e in own} == {ticket.side * leg.side}
            assert all(max(bid, PENNY) <= e.price <= offer for e in own), "a leg is outside its BBO"
            net += leg.side * sum(e.quantity * e.price for e in own)
        assert net == package.price * package.quantity, "the legs do not add up"
        if package.contra:
            prices = [[e.price for e in fills[leg.series]] for leg in strategy.legs]
            assert protects_customers(quotes, prices), "went ahead of a Priority Customer"

    def check_books(self, touched):
        for strategy in set().union(*({s} if s.legs else self._strategies[s] for s in touched)):
            if self.auditor.statuses[strategy.symbol] is Status.TRADING:
                bids, offers = (
                    [e for e, _ in self.auditor.shown[strategy.symbol, side].values()]
                    for side in (BUY, SELL)
                )
                for shown in bids + offers:
                    assert not self._could_leg(shown), f"{shown.order_id} was left, but could leg"
                if bids and offers:
                    self._check_crossed(strategy, bids, offers)

    def _could_leg(self, shown):
        ticket, terms, strategy = shown.ticket, shown.ticket.terms, shown.series
        net, legs = 0, strategy.legs
        is_one_way = len({leg.side for leg in legs}) == 1
        is_barred = is_one_way and (len(legs) > 2 or len({e.series.is_put for e in legs}) == 1)
        if is_barred and len(legs) == 2 and terms.is_customer and terms.asks_coa is not False:
            is_barred = False
        if is_barred or terms.complex_only or terms.is_post_only:
            return False
        for leg in legs:
            far = -ticket.side * leg.side
            best = self.auditor.best(leg.series.symbol, far)
            there = [e for e, _ in self.auditor.shown[leg.series.symbol, far].values()]
            size = sum(self.auditor.live[e.order_id].leaves for e in there if e.price == best)
            if size < abs(leg.ratio):
                return False
            net += leg.ratio * best
        # A managed order rests short of its limit, but may have a drill-through price.
        limit = ticket.price if shown.rule is rules.PNP_PLUS else shown.price
        return ticket.side * (limit - net) >= 0

    def _check_crossed(self, strategy, bids, offers):
        bid, offer = max(e.price for e in bids), min(e.price for e in offers)
        quotes, ratios = self.quotes(strategy), [leg.ratio for leg in strategy.legs]
        if bid >= offer:
            near = [
                (low, min(high, low + 40 * PENNY), customers) for low, high, customers in quotes
            ]
            for net in range(offer, min(bid, offer + 5 * PENNY) + 1, PENNY):
                assert not any(valid_prices(ratios, near, net)), "orders were left that could trade"
