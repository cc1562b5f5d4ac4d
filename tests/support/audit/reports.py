"""The invariants of what members and feeds are told about a trade."""

from exchange.model import events, rules
from exchange.model.events import Liquidity, Mechanism, Status

_UNSEEN = (rules.SUM_STARTED, rules.COA_STARTED, rules.RFR_SENT, rules.RANKED_WITH_RESPONSES)


def check_report(fill, ledger):
    if not isinstance(fill, events.Filled):
        return
    order = ledger.live[fill.order_id]
    is_shown, is_moving = (
        order.price is not None,
        order.place == "entering" or order in ledger.moving,
    )
    assert not (is_shown and is_moving), "it traded while the feed showed its old price"
    if fill.via and fill.via.mechanism is Mechanism.SUM and is_shown:
        assert fill.liquidity is Liquidity.ADDED
    else:
        is_auction = bool(fill.via) or ledger.statuses[fill.ticket.series] is Status.OPENING
        assert (fill.liquidity is Liquidity.AUCTION) == is_auction


def check_unseen(noted, order):
    assert noted.rule not in _UNSEEN or order.price is None, "an auction's order is on the feed"


def check_auction_prints(batch):
    traded = {
        e.exec_id for e in batch if isinstance(e, events.Filled) and e.via and e.via.auction_id
    }
    assert traded == {e.exec_id for e in batch if isinstance(e, events.AuctionTraded)}
