"""The port attributes of BOE section 10, as session keys."""

import pytest

from strikebook.errors import UserError
from tests.gateways.test_crosses import cross
from tests.gateways.test_quotes import quote
from tests.gateways.test_strict import reason
from tests.support.fix import Fix
from tests.support.wire import names, venue_text


def with_keys(start, dialect, **keys):
    """For AAAA's order session alone."""
    text = venue_text(dialect).replace(
        "rate_limit = 0\n", "".join(f"{k} = {v}\n" for k, v in keys.items()), 1
    )
    return start(dialect, text)


def test_default_routing_and_price_sliding(start, dialect):
    exchange = start(dialect, default_routing="B", default_price_sliding="m")
    member = exchange.login()
    exchange.away(ask="1.05")
    member.order("buy", 1, "1.10")
    member.order("buy", 2, "1.10", DisplayIndicator="V")
    member.order("buy", 4, "1.10", DisplayIndicator="P")
    exchange.away(ask="1.08")
    assert exchange.book()[0] == [(3, "1.07"), (4, "1.05")]
    member.exchange()
    assert member.order("buy", 1, "1.10", RoutingInst="RL")[1]["BaseLiquidityIndicator"] == "X"


def test_default_account_and_clearing_data(start):
    exchange = start("boe2", default_account="HOUSE", default_clearing_optional_data="DESK")
    member, fields = exchange.login(), ("Account", "ClearingOptionalData")
    assert member.order("buy", 1, "1.00")[0].pick(*fields) == ("HOUSE", "DESK")
    assert member.order("buy", 1, "1.00", Account="OWN")[0].pick(*fields) == ("OWN", "DESK")
    cross(member)
    exchange.advance(ms=100)
    assert {m.pick(*fields) for m in member.exchange()} == {("HOUSE", "DESK")}


def test_attribution_x_cannot_be_overridden(start, dialect):
    exchange = start(dialect, default_attribution="X")
    member, pitch = exchange.login(), exchange.subscribe()
    member.order("buy", 1, "1.00", AttributedQuote="Y")
    assert names(pitch.drain()) == ["Add Order (Short)"]
    assert reason(member.order("buy", 1, "1.00", AttributedQuote="?")) == "Z"


@pytest.mark.parametrize("change", [{"Price": "1.005"}, {"OrderQty": 999_999}])
@pytest.mark.parametrize(("asked", "cancels"), [(None, True), ("N", False)])
def test_cancel_on_reject(start, dialect, change, asked, cancels):
    member = start(dialect, cancel_on_reject=True).login()
    member.order("buy", 1, "1.00", ClOrdID="a")
    fields = {"OrigClOrdID": "a", "ClOrdID": "b", "OrderQty": 1, "Price": "1.00"} | change
    answers = member.send("Modify Order", CancelOrigOnReject=asked, **fields)
    assert names(answers) == ["Modify Rejected"] + ["Order Cancelled"] * cancels


def test_allowed_efids(start, dialect):
    exchange = start(dialect, allowed_efids=["AAAZ"])
    member = exchange.login()
    assert member.order("buy", 1, "1.00")[0]["ClearingFirm"] == "AAAZ"
    assert reason(member.order("buy", 1, "1.00", ClearingFirm="AAAA")) == "A"
    assert reason(quote(exchange.login(port="bulk"), ("1", 1, "1.00"), ClearingFirm="AAAA")) == "C"


def test_a_purge_port_purges_only_its_allowed_efids(start, dialect):
    text = venue_text(dialect).replace(
        'port = "purge"\n', 'port = "purge"\nallowed_efids = ["AAAZ"]\n', 1
    )
    exchange = start(dialect, text)
    member, purger = exchange.login(), exchange.login(port="purge")
    for size, efid in ((1, "AAAA"), (2, "AAAZ")):
        member.order("buy", size, "1.00", ClearingFirm=efid)
    assert (
        reason(
            purger.send("Purge Orders", MassCancelInst="FS", MassCancelID="p", ClearingFirm="AAAA")
        )
        == "A"
    )
    purger.send("Purge Orders", MassCancelInst="AS", MassCancelID="p")
    assert exchange.book()[0] == [(1, "1.00")]


def test_the_largest_order_value(start, dialect):
    exchange = start(dialect, max_order_value=500)
    member, bulk = exchange.login(), exchange.login(port="bulk")
    assert reason(member.order("buy", 5, "1.00", ClOrdID="a")) is None
    assert reason(member.order("buy", 5, "1.01")) == "m"
    assert reason(member.modify("a", "b", 6, "1.00")) == "m"
    assert reason(cross(member)) == "m"
    assert [reason(quote(bulk, ("1", size, "1.00"))) for size in (5, 6)] == [None, "n"]
    exchange.away("0.90", "2.50")
    assert [reason(member.order("buy", n, OrdType="1", RoutingInst="B")) for n in (2, 3)] == [
        None,
        "m",
    ]
    assert reason(member.order("buy", 2, OrdType="3", StopPx="3.00")) == "m"


@pytest.mark.parametrize(("action", "afterwards"), [("reject", None), ("disable", "A")])
def test_duplicative_order_protection(start, dialect, action, afterwards):
    exchange = start(dialect, duplicate_orders=3, duplicate_action=action)
    member = exchange.login()
    sent = [reason(member.order("buy", size, "1.00")) for size in (1, 1, 2, 2, 2, 2, 3)]
    assert sent == [None, None, None, None, "A", "A", afterwards]
    assert reason(member.order("buy", 1, "1.00", ClearingFirm="AAAZ")) is None
    exchange.call("POST", "/v1/risk/AAAA/reset")
    assert reason(member.order("buy", 2, "1.00")) is None


def test_a_disabled_efid_and_its_reset_outlast_restarts(start, tmp_path):
    keys = {"duplicate_orders": 2, "duplicate_action": "disable", "data": tmp_path}
    exchange = start("boe3", **keys)
    member = exchange.login()
    assert [reason(member.order("buy", 1, "1.00")) for _ in range(2)] == [None, "A"]
    for answer in ("A", None):
        exchange.stop()
        exchange = start("boe3", **keys)
        member = exchange.login()
        assert reason(member.order("buy", 3, "1.00", ClOrdID="again")) == answer
        member.leave()
        exchange.call("POST", "/v1/risk/AAAA/reset")


@pytest.mark.parametrize("returns", [False, True])
def test_after_a_night_drop_has_until_after_the_opening(start, returns):
    exchange = with_keys(start, "boe3", drop_timeout_s=30, cancel_on_drop_disconnect='"all"')
    Fix(exchange)
    exchange.login().order("buy", 2, "1.00", TimeInForce="1")
    exchange.advance(to="2027-03-02T09:30:29")
    assert exchange.book()[0] == [(2, "1.00")]
    if returns:
        Fix(exchange)
    exchange.advance(ms=1000)
    assert exchange.book()[0] == [(2, "1.00")] * returns


def test_cancel_on_drop_disconnect(start, dialect):
    exchange = with_keys(start, dialect, drop_timeout_s=30, cancel_on_drop_disconnect='"day"')
    member, drop = exchange.login(), Fix(exchange)
    exchange.advance(ms=60_000)
    member.order("buy", 1, "1.00", ClOrdID="day")
    member.order("buy", 2, "1.00", TimeInForce="1")
    drop.send("5")
    while drop.receive():
        pass
    assert reason(member.order("buy", 4, "1.00", TimeInForce="1")) is None
    exchange.advance(ms=30_000)
    assert exchange.book()[0] == [(6, "1.00")]
    assert member.receive().pick("ClOrdID", "CancelReason") == ("day", "A")
    assert (reason(member.order("buy", 1, "1.00")), exchange.book()[0]) == ("A", [(6, "1.00")])
    Fix(exchange, sequence=drop.sequence)
    assert reason(member.order("buy", 1, "1.00")) is None


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"allowed_efids": '["BBBB"]'}, "allowed_efids: 'BBBB' is not defined"),
        ({"allowed_efids": '["AAAZ"]', "default_efid": '"AAAA"'}, "default_efid: 'AAAA'"),
        ({"cancel_on_drop_disconnect": '"all"'}, "needs drop_timeout_s"),
        ({"default_routing": '"Z"'}, "a RoutingInst such as"),
        ({"default_account": '"A B"'}, "with no spaces"),
    ],
)
def test_keys_that_cannot_work_are_errors(start, keys, complaint):
    with pytest.raises(UserError, match=complaint):
        with_keys(start, "boe3", **keys)
