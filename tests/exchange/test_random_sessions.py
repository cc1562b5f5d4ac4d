from dataclasses import replace
from functools import partial

import pytest

from exchange.model import commands, events, rules
from tests.support.audit.auditor import Auditor
from tests.support.dense_session import DenseSession
from tests.support.market import CUSTOMER, Market
from tests.support.random_session import HOUR, RandomSession

# These need prices or timing that the generator does not produce. Each has a test of its own.
OUT_OF_REACH = {
    rules.UNKNOWN_ORDER,
    rules.EXPIRE_TIME_PAST,
    rules.ORDER_TYPE_FIXED,
    rules.NBBO_TOO_WIDE,
    rules.AUCTION_AT_CLOSE,
}


@pytest.mark.parametrize("seed", range(6))
def test_invariants_hold(seed):
    assert RandomSession(seed).run(4000).auditor.volume > 1000


@pytest.mark.slow
def test_pitch_rebuilds_the_book_after_100_000_orders():
    session = RandomSession(99)
    session.moves[session.new_order] *= 6
    session.auditor.scans_books = False  # which are deep here; the other sessions do it
    assert session.run(125_000).orders_sent >= 100_000


@pytest.mark.slow
def test_the_sessions_reach_every_rule():
    unseen = {rule for rule in vars(rules).values() if isinstance(rule, rules.Rule)} - OUT_OF_REACH
    for seed in range(100, 120):
        hurried = RandomSession(seed)
        hurried.moves |= {partial(hurried.advance, 24 * HOUR): 10, hurried.bid_until_expiry: 50}
        for session, steps in (
            (hurried, 3000),
            (DenseSession(seed), 3000),
            (RandomSession(seed), 8000),
        ):
            session.auditor.scans_books = False
            if unseen:
                unseen -= session.run(steps).seen
    assert unseen == set()


def audit(log):
    auditor = Auditor()
    auditor.audit(commands.Wake(), log)


def test_the_auditor_catches_doctored_events():
    market = Market()
    customer = market.sell(5, "1.00", capacity=CUSTOMER)
    market.sell(5, "1.00")
    market.buy(7, "1.00")
    audit(market.log)
    first = next(i for i, event in enumerate(market.log) if isinstance(event, events.Filled))
    before, fill = market.log[:first], market.log[first]
    other = next(e for e in market.log if isinstance(e, events.Filled) and e.quantity == 2)
    for doctored, complaint in [
        ([replace(fill, leaves=1)], "contracts were lost"),
        ([replace(fill, price=9900)], "through its limit"),
        ([other], "Priority Customer was passed over"),
        ([fill], "not published"),
        ([fill, customer.events()[-1]], "came back"),
    ]:
        with pytest.raises(AssertionError, match=complaint):
            audit(before + doctored)
