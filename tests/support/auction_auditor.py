"""The invariants of auctions, checked from events alone."""

from collections import Counter
from dataclasses import dataclass, field

from exchange.model import events, rules
from exchange.model.events import Mechanism


@dataclass
class Running:
    notice: events.AuctionStarted
    order_id: int
    filled: int = 0
    by_rule: Counter = field(default_factory=Counter)


def audit_auctions(auctions, responses, live, batch):
    """`auctions` and `responses` are kept for those that run. `live` is as after the batch."""
    order_id = 0
    for event in batch:
        if isinstance(event, events.Noted):
            order_id = event.order_id
        elif isinstance(event, events.Placement) and event.ticket.terms.auction_id:
            responses[event.order_id] = event.ticket.terms.auction_id
        elif isinstance(event, events.AuctionStarted):
            auctions[event.auction_id] = Running(event, order_id)
        elif isinstance(event, events.Displayed):
            terms = event.ticket.terms
            assert (terms.auction_id, terms.cross_id) == (0, ""), "a hidden order was displayed"
        elif isinstance(event, events.AuctionCancelled):
            ended = auctions.pop(event.auction_id)
            if ended.notice.mechanism is Mechanism.BAM:
                halts = [e for e in batch if getattr(e, "status", None) == "halted"]
                assert (bool(halts), ended.filled) == (True, 0), "a BAM was cancelled"
        elif isinstance(event, events.Filled) and event.via and event.via.auction_id:
            _audit_fill(auctions, event)
    for running in auctions.values():
        assert running.order_id in live, "an auction outlived its order"
        assert not batch or batch[-1].time <= running.notice.end, "an auction overran"
        assert running.notice.mechanism is not Mechanism.BAM or not running.filled, (
            "a BAM part-filled"
        )
    for order_id in [each for each in responses if responses[each] not in auctions]:
        assert order_id not in live, "a response outlived its auction"
        del responses[order_id]


def _audit_fill(auctions, fill):
    running = auctions[fill.via.auction_id]
    notice = running.notice
    if fill.order_id != running.order_id:
        return
    running.filled += fill.quantity
    running.by_rule[fill.rule] += fill.quantity
    if notice.mechanism is Mechanism.BAM:
        assert notice.ticket.side * (notice.price - fill.price) >= 0, "worse than the stop price"
        assert running.by_rule[rules.INITIATOR_40] * 100 <= notice.quantity * 40
        assert running.by_rule[rules.INITIATOR_50] * 100 <= notice.quantity * 50
        assert not (running.by_rule[rules.INITIATOR_40] and running.by_rule[rules.INITIATOR_50])
        assert fill.leaves == notice.quantity - running.filled
    if not fill.leaves:
        del auctions[fill.via.auction_id]
