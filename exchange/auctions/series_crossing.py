"""Crosses on the simple book: Rules 21.19, 21.21 and 21.1(d)(10). Comments speak of a buy."""

from exchange.auctions.auction import response_price, trade
from exchange.auctions.crossing import Crossing, via_of
from exchange.auctions.step_up import exposed
from exchange.model import rules
from exchange.model.events import Condition, Mechanism, Via
from exchange.model.members import Firm
from exchange.model.prices import no_further
from exchange.model.rules import Rule
from exchange.model.tickets import Ticket
from exchange.state.book import Auction, Order
from exchange.trading.protections import fails_put_check
from exchange.trading.shares import Share
from exchange.trading.shortlist import NONE, Shortlist


class SeriesCrossing(Crossing):
    def check_party(self, ticket: Ticket) -> Rule | None:
        return rules.PUT_CHECK if fails_put_check(ticket) else None

    def crosses_at_once(self, agency: Ticket) -> bool:
        """Rule 21.19(c)(3): not if another rests opposite at their price."""
        return not self.book.side(-agency.side).has_customer_at(agency.price)

    def check_price(self, agency: Ticket, mechanism: Mechanism) -> Rule | None:
        bids, offers, stop = self.book.bids, self.book.offers, agency.price
        if mechanism is Mechanism.CUSTOMER_CROSS:
            is_inside = _is_within(stop, bids.best, offers.best)
            return None if is_inside else rules.CUSTOMER_CROSS_OUTSIDE_BBO
        bid, offer = bids.national(), offers.national()
        if bid > offer > 0:
            return rules.BAM_NBBO_CROSSED
        if agency.terms.iso:  # Rule 21.19(b)(6): it has swept the away quotes
            bid, offer = bids.best, offers.best
        if not _is_within(stop, bid, offer):
            return rules.BAM_OUTSIDE_NBBO
        sides = [bids, offers] if mechanism is Mechanism.SAM else [self.book.side(agency.side)]
        return rules.BAM_CUSTOMER_AT_STOP if any(e.has_customer_at(stop) for e in sides) else None

    def obstacle(self, agency: Ticket, mechanism: Mechanism) -> Rule | None:
        """Rules 21.19(c)(2) and 21.1(d)(10)."""
        bids, offers, price = self.book.bids, self.book.offers, agency.price
        meets_customer = bids.has_customer_at(price) or offers.has_customer_at(price)
        if mechanism is Mechanism.CUSTOMER_CROSS:
            return rules.CUSTOMER_CROSS_BLOCKED if meets_customer else None
        if not agency.series.option_class.ticks.allows(price):
            return rules.OFF_TICK
        if not _is_within(price, bids.national(), offers.national()):
            return rules.QCC_OUTSIDE_NBBO
        return rules.QCC_BLOCKED if meets_customer else None

    def best(self, side: int) -> int | None:
        return self.book.side(side).national() or None

    def priority_quotes(self, agency: Order) -> dict[Firm, int]:
        """Rule 21.19(b)(4)(B)(iii): each firm's size at the Initial NBO, as far as it can count."""
        far, sizes = self.book.side(-agency.side), dict[Firm, int]()
        if self.book.series.option_class.priority_quotes and 0 < far.best == far.national():
            for order in Shortlist(far.levels[far.best], agency.leaves, False, NONE).others:
                firm = order.ticket.port.firm
                sizes[firm] = sizes.get(firm, 0) + order.displayed
        return sizes

    def offers(self, auction: Auction, initial_near: int | None) -> dict[int, list[Order]]:
        side, stop, far = auction.side, auction.price, self.book.side(-auction.side)
        offers = [(response, response.limit) for response in auction.responses.values()]
        # Rule 21.19(b)(3): an unrelated order takes part even while it is exposed for a step up.
        offers += [(each.order, each.as_level().price) for each in exposed(self.book, -side, stop)]
        own = self.book.side(side)
        for level in far.wholes.down_to(stop) if far.wholes is not None else ():
            price = response_price(own, own.national(), level.price)  # the bid may have risen
            offers += [(order, price) for order in level.orders()]
        by_price = {level.price: list[Order]() for level in far.down_to(stop)}
        for order, offered in offers:
            if side * (offered - stop) <= 0:
                price = response_price(own, initial_near or 0, offered)
                by_price.setdefault(no_further(side, price, stop), []).append(order)
        return by_price

    def resting(self, auction: Auction, price: int) -> list[Order]:
        level, most = self.book.side(-auction.side).levels.get(price), auction.order.ticket.quantity
        return [] if level is None else Shortlist(level, most, False, NONE).orders()

    def trade(self, agency: Order, shares: list[Share], price: int, via: Via) -> None:
        is_iso = agency.ticket.terms.iso and via.mechanism is not Mechanism.QCC
        if via.auction_id:
            condition = Condition.AUCTION_ISO if is_iso else Condition.AUCTION
        else:
            condition = Condition.CROSS_ISO if is_iso else Condition.CROSS
        for share in shares:
            trade(self.market, agency, share, price, via_of(share, via), condition)


def _is_within(price: int, bid: int, offer: int) -> bool:
    return bid <= price <= (offer or price)
