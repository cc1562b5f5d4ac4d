"""Each thing that Cboe refuses: refused under strict, and otherwise accepted with a warning."""

import pytest
from structlog.testing import capture_logs

from gateways.boe import objections
from gateways.boe.requests import strictness
from strikebook.errors import UserError
from tests.gateways.test_crosses import cross, party
from tests.gateways.test_quotes import mass_cancel, quote
from tests.support.market import at
from tests.support.wire import names

NOW = at("09:45")
STAMPED = {"SendTime": NOW}
QUOTED = {"ClearingAccount": "MM1", **STAMPED}
MAKES = {"Capacity": "M", "ClearingAccount": "MM1"}
BID = ("1", 5, "1.00")
FIRM = 'maker_accounts = ["MM1"]'


def order(**fields):
    return lambda member: member.order("buy", 1, "1.00", **fields)


def quoting(**fields):
    return lambda member: quote(member, BID, **QUOTED | fields)


def then(action):
    def act(member):
        member.order("buy", 1, "1.00", ClOrdID="a", RoutingInst="B")
        return action(member)

    return act


def spread(positions):
    def act(member):
        symbol = member.strategy((1, "XYZC50"), (-1, "XYZC55"))["Symbol"]
        return member.complex("buy", 1, symbol, "1.00", positions)

    return act


def crossing(**fields):
    parties = [party("a", "1", 100, "C"), party("c", "2", 100) | fields]
    return lambda member: cross(member, parties=parties)


def purging(**fields):
    return lambda member: member.send("Purge Orders", MassCancelID="p", **fields)


def eleven_times(member):
    return [mass_cancel(member, "AS", MassCancelID="m", **STAMPED) for _ in range(11)][-1]


CLOSED = {"Symbol": "XYZC60"}
# The dialects, the port, the request, the objection and the reject's code.
CASES = [
    ("23", "bulk", quoting(ClearingAccount=""), objections.QUOTE_ACCOUNT, "C"),
    ("23", "bulk", quoting(ClearingAccount="MM2"), objections.QUOTE_ACCOUNT, "C"),
    ("23", "bulk", quoting(SendTime=0), objections.QUOTE_SEND_TIME, "t"),
    ("2", "bulk", quoting(Capacity="F"), objections.QUOTE_CAPACITY, "c"),
    ("23", "bulk", quoting(Account="A B"), objections.QUOTE_SPACE, "a"),
    ("23", "order", order(Capacity="M"), objections.MAKER_ACCOUNT, "A"),
    ("23", "order", crossing(Capacity="M"), objections.MAKER_ACCOUNT, "A"),
    ("2", "order", then(lambda m: m.cancel("a")), objections.CANCEL_SEND_TIME, "Z"),
    (
        "23",
        "order",
        lambda m: mass_cancel(m, "AS", MassCancelID="m"),
        objections.CANCEL_SEND_TIME,
        "Z",
    ),
    ("23", "purge", purging(MassCancelInst="AS"), objections.CANCEL_SEND_TIME, "Z"),
    ("23", "bulk", order(RoutingInst="P", TimeInForce="1"), objections.BULK_TIME_IN_FORCE, "A"),
    (
        "23",
        "bulk",
        order(RoutingInst="P", TimeInForce="6", ExpireTime=at("2027-03-02T00:00")),
        objections.BULK_TIME_IN_FORCE,
        "A",
    ),
    ("23", "order", order(OpenClose=""), objections.NO_POSITION, "Z"),
    ("23", "order", spread(["O", ""]), objections.NO_POSITION, "Z"),
    ("23", "order", crossing(OpenClose=""), objections.NO_POSITION, "Z"),
    ("23", "order", order(Capacity="N", RoutingInst="P", **CLOSED), objections.CLOSING_ONLY, "c"),
    (
        "23",
        "order",
        order(Capacity="N", RoutingInst="B", TimeInForce="3", **CLOSED),
        objections.CLOSING_ONLY,
        "c",
    ),
    ("23", "order", order(TimeInForce="3", **MAKES, **CLOSED), objections.CLOSING_ONLY, "c"),
    ("23", "order", order(ExecInst="f"), objections.ROUTABLE_ISO, "Z"),
    ("23", "order", order(RoutingFirmID="NONE"), objections.ROUTING_FIRM, "Z"),
    (
        "23",
        "order",
        then(lambda m: m.modify("a", "b", 1, "1.01", RoutingFirmID="NONE")),
        objections.ROUTING_FIRM,
        "Z",
    ),
    (
        "3",
        "order",
        then(lambda m: m.cancel("a", RoutingFirmID="NONE")),
        objections.ROUTING_FIRM,
        "Z",
    ),
    ("23", "order", order(Account="A B"), objections.ACCOUNT_SPACE, "Z"),
    (
        "2",
        "order",
        lambda m: m.send("Cancel Order", MassCancel="3", MassCancelID="m", **STAMPED),
        objections.OLD_MASS_CANCEL,
        "Z",
    ),
    ("2", "purge", purging(MassCancel="3", **STAMPED), objections.OLD_MASS_CANCEL, "Z"),
    (
        "2",
        "purge",
        purging(MassCancelInst="AS", MassCancelLockout="", **STAMPED),
        objections.OLD_MASS_CANCEL,
        "Z",
    ),
    ("2", "order", order(MaxRemovePct=0), objections.MAX_REMOVE_PCT, "Z"),
    ("23", "order", order(RoutingInst="Q"), objections.PARTIAL_POST_ONLY, "Z"),
    (
        "2",
        "order",
        then(lambda m: m.modify("a", "b", 1, "1.01", FrequentTraderID="")),
        objections.MODIFIED_TRADER,
        "Z",
    ),
    (
        "2",
        "order",
        then(lambda m: mass_cancel(m, "AM", MassCancelID="m", **STAMPED)),
        objections.STYLE_M_ID,
        "Z",
    ),
    ("2", "order", eleven_times, objections.REPEATED_CANCEL, "K"),
]


def warnings(exchange):
    return [(e["text"], e["count"]) for e in exchange.call("GET", "/v1/warnings")["warnings"]]


def reason(answers):
    return next((v for k, v in answers[0].items() if k.endswith("RejectReason") and v != " "), None)


@pytest.fixture
def venue(start):
    def venue(dialect, **options):
        unit = {"unit": 1} if dialect == "boe3" else {}
        return start(dialect, **{"firm": FIRM, "cancel_on_disconnect": "day"} | unit | options)

    return venue


@pytest.mark.parametrize("strict", [False, True])
def test_what_cboe_refuses(venue, dialect, edition, strict):
    exchange = venue(dialect, edition=edition.name, strict=strict)
    for versions, port, send, objection, code in CASES:
        if dialect[-1] in versions:
            answers = send(member := exchange.login(port=port))
            expected = (code, []) if strict else (None, [(objection.text, 1)])
            assert (reason(answers), warnings(exchange)) == expected, objection.text
            assert answers[0].get("Text", objection.text) == objection.text
            member.socket.close()
            exchange.call("POST", "/v1/reset")


def test_what_it_takes_is_taken_in_silence(venue, dialect, edition):
    exchange = venue(dialect, edition=edition.name, strict=True)
    bulk, member = exchange.login(port="bulk"), exchange.login()
    exchange.away(ask="1.05")
    member.order("buy", 1, "1.05")
    auction = {"AuctionId" if member.is_v2 else "AuctionID": 10**12 + 2}
    answers = [
        bulk.order("sell", 1, "1.05", TimeInForce="3", **auction),
        quoting()(bulk),
        order(RoutingInst="P", TimeInForce="6", ExpireTime=at("23:59:59"))(bulk),
        member.exchange(),
        order(Capacity="N", OpenClose="", RoutingFirmID="BBBZ")(member),
        order(ExecInst="f", RoutingInst="B")(member),
        order(ExecInst="f", RoutingInst="P")(member),
        order(RoutingInst="P", **MAKES, **CLOSED)(member),
        order(RoutingInst="B", TimeInForce="3", **MAKES, **CLOSED)(member),
        then(lambda m: m.cancel("a", **STAMPED if m.is_v2 else {}))(member),
        purging(MassCancelInst="AB", **STAMPED)(exchange.login(port="purge")),
    ]
    assert list(map(reason, answers)) == [None] * len(answers)


def test_without_maker_accounts_any_will_do(venue, dialect):
    member = venue(dialect, firm="", strict=True).login()
    [refusal] = order(Capacity="M")(member)
    assert (refusal["OrderRejectReason"], refusal.get("Subreason", "L")) == ("A", "L")
    assert reason(order(Capacity="M", ClearingAccount="ANY")(member)) is None


@pytest.mark.parametrize("strict", [False, True])
def test_a_v3_quote_on_a_convenience_port(start, strict):
    exchange = start("boe3", strict=strict, cancel_on_disconnect="day")
    assert reason(quoting()(exchange.login(port="bulk"))) == ("F" if strict else None)
    assert warnings(exchange) == [(objections.QUOTE_PORT.text, 1)] * (not strict)


def test_a_bulk_session_that_does_not_cancel_on_disconnect(start, dialect):
    with pytest.raises(UserError, match=r"sessions\[1\].cancel_on_disconnect: under strict"):
        start(dialect, strict=True, cancel_on_disconnect="none")
    exchange = start(dialect)
    exchange.login(port="bulk")
    assert warnings(exchange) == [(objections.KEEPS_QUOTES.text, 1)]


def test_the_1296th_modify_of_a_day_even_over_a_restart(venue, dialect, tmp_path):
    exchange = venue(dialect, strict=True, data=tmp_path)
    member = exchange.login()
    member.order("buy", 1, "1.00", ClOrdID="0", TimeInForce="1")
    assert strictness.MAX_MODIFIES == 1295
    change = {"OrderQty": 1, "Price": "1.00"}
    frames = [
        member.frame("Modify Order", OrigClOrdID=str(n), ClOrdID=str(n + 1), **change)
        for n in range(1295)
    ]
    assert set(names(member.exchange(b"".join(frames)))) == {"Order Modified"}
    exchange.stop()
    exchange = venue(dialect, strict=True, data=tmp_path)
    member = exchange.login(replay="S")
    assert reason(member.modify("1295", "1296", 1, "1.00")) == ("A" if member.is_v2 else None)
    exchange.advance(to="2027-03-02T09:45:00")
    last = "1295" if member.is_v2 else "1296"
    assert reason(exchange.login(replay="S").modify(last, "new", 1, "1.00")) is None


@pytest.mark.parametrize("strict", [False, True])
def test_layouts_that_cboe_cannot_read(start, dialect, strict):
    exchange = start(dialect, edition="2026", strict=strict)
    member = exchange.login()
    if member.is_v2:
        fields = {"CrossID": "x", "CrossType": "1", "CrossPrioritization": "1", "Price": "1.05"}
        fields |= {"OrderQty": 60, "Symbol": "XYZC50", "ClearingOptionalData": "OLD"}
        parties = [party("a", "1", 60, "C"), party("c", "2", 60)]
        frame, objection = (
            member.frame("New Order Cross", Groups=parties, **fields),
            objections.OLD_CROSS_LAYOUT,
        )
    else:
        symbol = member.strategy((1, "XYZC50"), (-1, "XYZC55"))["Symbol"]
        fields = {"ClOrdID": "c", "Side": "1", "OrderQty": 1, "Price": "1.00", "Capacity": "F"}
        legs = [{"LegPositionEffect": "O"}] * 2
        frame = member.frame("New Complex Order", "1.0.10", Symbol=symbol, Legs=legs, **fields)
        objection = objections.PROVISIONAL_LAYOUT
    member.socket.sendall(frame)
    answer = member.receive()
    if strict:
        assert answer.pick("LogoutReason", "LogoutReasonText") == ("!", objection.text)
    else:
        assert ("Acknowledgment" in answer.name, warnings(exchange)) == (
            True,
            [(objection.text, 1)],
        )


def test_a_warning_is_logged_once_for_each_kind_and_session_and_counted(start):
    exchange = start("boe3")
    first, second = exchange.login(), exchange.login("BBBB")
    with capture_logs() as lines:
        for member in (first, first, second, first):
            order(OpenClose="")(member)
    assert [(e["session"], e["cure"]) for e in lines] == [
        (f"{name}/0001", objections.NO_POSITION.cure) for name in ("AAAA", "BBBB")
    ]
    answer = exchange.call("GET", "/v1/warnings?limit=1")
    assert answer["more"]
    assert answer["warnings"] == [
        {
            "session": "AAAA/0001",
            "port": "order",
            "text": "OpenClose is required, unless the Capacity is M or N",
            "source": "BOE 2.11.101, List of Optional Fields, OpenClose",
            "cure": "send O or C, for each leg of a complex order too",
            "count": 3,
        }
    ]
    rest = exchange.call("GET", "/v1/warnings?after=1")
    assert ([e["session"] for e in rest["warnings"]], rest["more"]) == (["BBBB/0001"], False)
    assert exchange.request("GET", "/v1/warnings?limit=-1")[0] == 400
    assert 'strikebook_warnings_total{text="OpenClose' in exchange.call("GET", "/metrics")
    assert [e["count"] for e in exchange.call("GET", "/console/snapshot")["warnings"]] == [3, 1]


def test_every_text_fits_in_a_v3_reject():
    known = [each for each in vars(objections).values() if isinstance(each, objections.Objection)]
    assert max(len(each.text) for each in known) < 60
